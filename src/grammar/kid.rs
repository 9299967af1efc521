//! SHIM: delete this file once nothing names `Kid`.
#![allow(deprecated)]

use crate::disjunction::{Constraints, DisjunctionId};
use crate::grammar::{NonterminalId, RuleId};
use crate::term::{Heap, Term, sym};

/// One item of a `Kids` list.
#[deprecated = "use DerivationItem, whose variants have named fields"]
pub enum Kid {
    Rule(RuleId),
    Word(Term),
    /// The words from one list to its suffix, which clauses have read.
    Words(Term, Term),
    /// A nonterminal, its category and its own kids.
    Phrase(NonterminalId, Term, Term),
    /// The category was one that a type-0 rule left in front of the input.
    WasPending,
    Weight(Term),
    Deferred(Term),
    Position(Term),
    Annotation(Term),
    /// A disjunct that was taken, by its disjunction and its index there.
    Choice(DisjunctionId, usize),
    /// The whole `'$exclude'(Value, Constant)`.
    Exclusion(Term),
}

impl Kid {
    pub fn of(heap: &Heap, term: Term) -> Option<Kid> {
        let term = heap.dereference(term);
        let index = |term| heap.dereference(term).payload() as u32;
        let name = if term.is_constant() {
            term.symbol()
        } else {
            heap.arguments(term).first().map(|_| heap.functor(term).name())?
        };
        Some(match (name, heap.arguments(term)) {
            (sym::RULE_USED, &[rule]) => Kid::Rule(RuleId(index(rule))),
            (sym::WORD, &[word]) => Kid::Word(word),
            (sym::WORD, &[from, to]) => Kid::Words(from, to),
            (sym::NODE, &[nonterminal, category, kids]) => {
                Kid::Phrase(NonterminalId(index(nonterminal)), category, kids)
            }
            (sym::PENDING, []) => Kid::WasPending,
            (sym::WEIGHT, &[weight]) => Kid::Weight(weight),
            (sym::DEFERRED, &[goal]) => Kid::Deferred(goal),
            (sym::POSITION, &[position]) => Kid::Position(position),
            (sym::ANNOTATION, &[annotation]) => Kid::Annotation(annotation),
            (sym::OPEN, &[disjunction, disjunct]) => {
                Kid::Choice(DisjunctionId(index(disjunction)), index(disjunct) as usize)
            }
            (sym::EXCLUDE, [_, _]) => Kid::Exclusion(term),
            _ => return None,
        })
    }

    /// The kids for some choices, and for the exclusions that are left after them.
    pub fn of_choices(
        heap: &mut Heap,
        taken: &[(DisjunctionId, usize)],
        rest: &Constraints,
    ) -> Vec<Term> {
        let choice = |&(disjunction, index): &(DisjunctionId, usize)| {
            heap.new_compound(sym::OPEN, &[disjunction.0 as usize, index].map(Term::index))
        };
        let mut kids: Vec<Term> = taken.iter().map(choice).collect();
        kids.extend(rest.exclusions(heap));
        kids
    }
}
