//! The relations whose closures are the FIRST and FOLLOW sets.
//!
//! The rule `s --> np, vp` says that `np` is a *left corner* of `s`, that `vp` *follows* `np`, and
//! that `vp` is a *right corner* of `s`. Nullable daughters are skipped over.
//!
//! The sets themselves are not stored, since a large grammar has too many words for that. The
//! relations are kept by symbol instead, and the chart's look-ahead closes them for each word that
//! it meets. The word is in FIRST of all that it is a left corner of, directly or not. It is in
//! FOLLOW of whatever it or those nonterminals follow, and of the right corners of that.

use smallvec::SmallVec;

use super::nullable::Nullable;
use crate::grammar::{Grammar, Mode, NonterminalId, Rule, Step};
use crate::term::ConstantMap;

/// A set of nonterminals, in the order of their ids.
type Nonterminals = SmallVec<[NonterminalId; 4]>;

/// The nonterminals that one symbol, a word or a nonterminal, is directly related to.
#[derive(Clone, Default)]
pub struct SymbolRelations {
    /// Those that have a rule that can begin with it.
    pub left_corner_of: Nonterminals,
    /// Those that it can come straight after, in some rule.
    pub follows: Nonterminals,
}

/// The relations of all the symbols of a grammar.
#[derive(Default)]
pub struct FirstFollow {
    /// For each nonterminal, whether it can be empty. A procedural one is assumed to.
    pub nullable: Vec<bool>,
    pub of_nonterminal: Vec<SymbolRelations>,
    pub of_word: ConstantMap<SymbolRelations>,
    /// Those of the terminals that are not given words, such as `[Word]`.
    pub of_any_word: SymbolRelations,
    /// Those that hold whatever the input is, even at its end. They come from procedural
    /// nonterminals and from pushback, whose use of the input cannot be foreseen.
    pub of_anything: SymbolRelations,
    /// For each nonterminal, those that one of its rules can end with.
    pub right_corners: Vec<Nonterminals>,
}

impl FirstFollow {
    /// The modes of the grammar's nonterminals must be known.
    pub(in crate::grammar) fn of(grammar: &Grammar) -> FirstFollow {
        let is_procedural = |id| grammar.nonterminal(id).mode == Mode::Procedural;
        let nullable =
            Nullable::assuming(grammar, grammar.nonterminal_ids().map(is_procedural).collect());

        let count = grammar.nonterminals.len();
        let mut relations = FirstFollow {
            of_nonterminal: vec![SymbolRelations::default(); count],
            right_corners: vec![Nonterminals::new(); count],
            ..FirstFollow::default()
        };
        let procedural = grammar.nonterminal_ids().filter(|&id| is_procedural(id));
        relations.of_anything.left_corner_of.extend(procedural);
        for rule in grammar.rules.iter().filter(|rule| !is_procedural(rule.head)) {
            relations.add_rule(grammar, rule, &nullable);
        }

        relations.sort();
        relations.nullable = nullable.into_flags();
        relations
    }

    fn add_rule(&mut self, grammar: &Grammar, rule: &Rule, nullable: &Nullable) {
        // After a rule with pushback, the input itself may go on in any way.
        let has_pushback = grammar.finish(rule).is_some_and(|finish| !finish.pushback.is_empty());

        nullable.visit_next_steps(rule.start, |_, first| match first {
            Step::Finish(_) if has_pushback => add(&mut self.of_anything.left_corner_of, rule.head),
            _ => self.update(first, |symbol| add(&mut symbol.left_corner_of, rule.head)),
        });

        for (pc, step) in grammar.steps(rule) {
            let Step::Call(category) = step else { continue };
            let daughter = category.nonterminal;
            nullable.visit_next_steps(pc.next(), |_, next| match next {
                Step::Finish(_) if has_pushback => add(&mut self.of_anything.follows, daughter),
                Step::Finish(_) => add(&mut self.right_corners[rule.head.index()], daughter),
                _ => self.update(next, |symbol| add(&mut symbol.follows, daughter)),
            });
        }
    }

    /// Changes the relations of each symbol that `step` can read.
    fn update(&mut self, step: &Step, change: impl Fn(&mut SymbolRelations)) {
        if let Step::Call(category) = step {
            change(&mut self.of_nonterminal[category.nonterminal.index()]);
            return;
        }

        let words = step.keys();
        if words.is_empty() && step.reads_word() {
            change(&mut self.of_any_word);
        }
        for word in words {
            change(self.of_word.get_or_add(word, SymbolRelations::default));
        }
    }

    fn sort(&mut self) {
        let given = self.of_nonterminal.iter_mut().chain(self.of_word.values_mut());
        for symbol in given.chain([&mut self.of_any_word, &mut self.of_anything]) {
            make_set(&mut symbol.left_corner_of);
            make_set(&mut symbol.follows);
        }
        for right_corners in &mut self.right_corners {
            make_set(right_corners);
        }
    }
}

/// Adds a nonterminal, unless it was the last to be added. `make_set` removes the other repeats.
fn add(nonterminals: &mut Nonterminals, id: NonterminalId) {
    if nonterminals.last() != Some(&id) {
        nonterminals.push(id);
    }
}

fn make_set(nonterminals: &mut Nonterminals) {
    nonterminals.sort_unstable();
    nonterminals.dedup();
}
