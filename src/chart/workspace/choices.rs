//! The features of a token that can be read in several ways.
//!
//! A token holds each of CoNLL-U's features as one atom. When a rule reads the token, such a value
//! becomes a disjunction of the spellings that the grammar has a use for:
//!
//! | in the input   | spellings                                                                  |
//! |----------------|----------------------------------------------------------------------------|
//! | `Case=Acc,Nom` | `acc` and `nom`; also `'acc,nom'`, if the grammar has that atom            |
//! | `Person=3`     | `3`, if the grammar gives that to a feature; `'3'`, unless nothing can tell |
//!
//! A feature that the grammar never names stays as it is. A grammar that calls `atom_number/2` makes
//! its numbers itself, and is offered none.

use rustc_hash::FxHashSet;

use super::{TokenId, Workspace};
use crate::disjunction::{MAX_CONSTANTS, OpenDisjunction};
use crate::grammar::{Grammar, Step};
use crate::syntax::Statement;
use crate::term::{Heap, Symbol, Tag, Term};

/// The features that hold a token's text and tags, which are never lists or numbers.
const VERBATIM: [&str; 8] =
    ["word", "lemma", "tag", "subtag", "detail", "conjugation", "form", "reading"];

/// What a grammar could do with the spellings of a value.
pub struct Uses {
    /// The constants that it gives to features.
    values: FxHashSet<Term>,
    /// Whether it has a goal that looks at its arguments, and so might expect an atom.
    has_looking_goals: bool,
}

impl Workspace {
    /// As [`Workspace::token_value`], with a variable for each value that has several spellings.
    /// Their disjunctions are added to `open`.
    #[inline]
    pub fn token_with_choices(&mut self, id: TokenId, open: &mut Vec<OpenDisjunction>) -> Term {
        let word = self.token_value(id);
        if !word.is(Tag::Structure) || self.tokens.get(id).spelling.is_none() {
            return word;
        }
        let uses = self.spelling_uses.get_or_insert_with(|| Uses::of(&self.grammar));
        uses.open(&self.grammar, &mut self.machine.heap, word, open)
    }
}

impl Uses {
    fn of(grammar: &Grammar) -> Uses {
        let looks = |step: &Step| match step {
            Step::Goal(goal) => !goal.mode_sensitive_slots.is_empty(),
            step => matches!(step, Step::Deferred(_)),
        };
        let of_words = grammar.feature_uses.iter().filter(|used| used.name.name() != "index");
        let mut values: FxHashSet<Term> = of_words.filter_map(|used| used.value()).collect();
        if grammar.statements.iter().any(converts_atoms) {
            values.retain(|value| value.is(Tag::Atom));
        }
        Uses {
            values,
            has_looking_goals: grammar.code.iter().any(|instruction| looks(&instruction.step)),
        }
    }

    /// Builds a token anew. This recurses once, into the feature that holds the next token.
    fn open(
        &self,
        grammar: &Grammar,
        heap: &mut Heap,
        token: Term,
        open: &mut Vec<OpenDisjunction>,
    ) -> Term {
        let mut features = Vec::new();
        for [name, value] in heap.features(token).to_vec() {
            let name = name.symbol();
            let mut value = heap.dereference(value);
            if value.is(Tag::Structure) {
                value = self.open(grammar, heap, value, open);
            } else if value.is(Tag::Atom)
                && grammar.vocabulary.names_feature(name)
                && !VERBATIM.contains(&&*name.text())
            {
                match self.spellings(grammar, value.symbol())[..] {
                    [only] => value = only,
                    ref several if several.len() <= MAX_CONSTANTS => {
                        value = heap.new_variable();
                        open.push(OpenDisjunction::one_of(heap, value, several));
                    }
                    _ => {}
                }
            }
            features.push((name, value));
        }
        heap.new_structure(features)
    }

    /// The constants that a value can be read as. There is at least one.
    fn spellings(&self, grammar: &Grammar, whole: Symbol) -> Vec<Term> {
        let is_named = |atom: Symbol| {
            self.values.contains(&Term::atom(atom)) || grammar.vocabulary.knows(&atom.text())
        };
        let text = whole.text();
        if text.split(',').any(str::is_empty) {
            return vec![Term::atom(whole)];
        }

        let mut spellings = Vec::new();
        for part in text.split(',') {
            let atom = Symbol::transient(part);
            let number = part.parse().ok().filter(|number: &i64| number.to_string() == part);
            let number = number.and_then(Term::integer).filter(|it| self.values.contains(it));
            spellings.extend(number);
            if number.is_none() || self.has_looking_goals || is_named(atom) {
                spellings.push(Term::atom(atom));
            }
        }
        if text.contains(',') && is_named(whole) {
            spellings.push(Term::atom(whole));
        }
        spellings
    }
}

/// Whether a rule or a clause calls `atom_number/2`, which would raise an error on a number.
fn converts_atoms(statement: &Statement) -> bool {
    let (Statement::Rule { body, .. } | Statement::Clause { body: Some(body), .. }) = statement
    else {
        return false;
    };
    let mut converts = false;
    body.walk(&mut |node| {
        converts |= node.callable().is_some_and(|(name, _)| name.name() == "atom_number");
    });
    converts
}
