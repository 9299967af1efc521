//! The record that a rule keeps of its own application when it runs as a Prolog clause.
//!
//! The solver builds no forest, so each translated rule has an extra argument that lists what the
//! rule read and did. For `np --> [the], n` the list has three items: the rule, the word `the`, and
//! the phrase `n` with a list of its own. The chart turns such a *derivation* into a tree.
//!
//! The items are terms, because clauses build them. [`DerivationItem`] is their typed view.

use crate::disjunction::{Choice, Constraints, DisjunctionId};
use crate::grammar::{NonterminalId, RuleId};
use crate::term::{Heap, Term, sym};

/// One item of a derivation.
pub enum DerivationItem {
    /// The rule or the entry that was applied. It comes first.
    Rule(RuleId),
    /// A word that was read.
    Word(Term),
    /// The words that ordinary clauses have read: those in the list `input` before its suffix
    /// `rest`.
    Words { input: Term, rest: Term },
    /// A daughter, with the list of its own items.
    Phrase { nonterminal: NonterminalId, category: Term, derivation: Term },
    /// The category was not derived here: a type-0 rule had pushed it back onto the input.
    PushedBack,
    /// The rule has left the list `rest` by putting symbols in front of its suffix `left`.
    Pushback { rest: Term, left: Term },
    /// A factor of the weight.
    Weight(Term),
    /// A goal to run when the parse is read out.
    Deferred(Term),
    /// A term to unify with the number of words before this point.
    Position(Term),
    /// A term to record on the tree.
    Annotation(Term),
    /// A disjunct that was taken, by its index in its disjunction.
    Choice { disjunction: DisjunctionId, index: usize },
    /// A waiting constraint that must still hold, as the whole term `'$exclude'(Subject, Demand)`.
    Waiting(Term),
}

impl DerivationItem {
    /// Reads an item. Returns `None` if the term is not one.
    pub fn of(heap: &Heap, term: Term) -> Option<DerivationItem> {
        let term = heap.dereference(term);
        let arguments = heap.arguments(term);
        let name = if term.is_constant() {
            term.symbol()
        } else if arguments.is_empty() {
            return None;
        } else {
            heap.functor(term).name()
        };

        let number = |term| heap.dereference(term).payload() as u32;
        Some(match (name, arguments) {
            (sym::RULE_USED, &[rule]) => Self::Rule(RuleId(number(rule))),
            (sym::WORD, &[word]) => Self::Word(word),
            (sym::WORD, &[input, rest]) => Self::Words { input, rest },
            (sym::NODE, &[nonterminal, category, derivation]) => Self::Phrase {
                nonterminal: NonterminalId(number(nonterminal)),
                category,
                derivation,
            },
            (sym::PENDING, []) => Self::PushedBack,
            (sym::PENDING, &[rest, left]) => Self::Pushback { rest, left },
            (sym::WEIGHT, &[weight]) => Self::Weight(weight),
            (sym::DEFERRED, &[goal]) => Self::Deferred(goal),
            (sym::POSITION, &[position, _]) => Self::Position(position),
            (sym::ANNOTATION, &[annotation]) => Self::Annotation(annotation),
            (sym::OPEN, &[disjunction, index]) => Self::Choice {
                disjunction: DisjunctionId(number(disjunction)),
                index: number(index) as usize,
            },
            (sym::EXCLUDE, [_, _]) => Self::Waiting(term),
            _ => return None,
        })
    }

    /// Builds an item for each disjunct in `taken`, and one for each waiting constraint that is
    /// left in `rest`.
    pub fn of_choices(heap: &mut Heap, taken: &[Choice], rest: &Constraints) -> Vec<Term> {
        let mut items = Vec::new();
        for &Choice { disjunction, disjunct } in taken {
            let arguments = [Term::index(disjunction.0 as usize), Term::index(disjunct)];
            items.push(heap.new_compound(sym::OPEN, &arguments));
        }
        items.extend(rest.waiting_goals(heap));
        items
    }
}
