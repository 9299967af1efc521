//! Which of several equally near misses is told first.
//!
//! Best is a fault that is put down to a word, and then one that a word of like spelling would not
//! have. After that come fewer faults, a disagreement of two words, and the word that most of the
//! misses blame.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::ledger::{Origin, Side};
use super::replay::{Failure, Fault, Miss};
use crate::corpus::Lattice;
use crate::grammar::{Grammar, NonterminalId, Rule, Step};
use crate::term::{Heap, Symbol, Tag, Term};

/// Whether two words share the first half of the shorter, as the forms of one word tend to.
fn are_alike(one: &str, other: &str) -> bool {
    let shared = one.chars().zip(other.chars()).take_while(|pair| pair.0 == pair.1).count();
    shared > 0 && 2 * shared >= one.chars().count().min(other.chars().count())
}

/// Whether a rule's mother leaves room for a value at a feature, at whatever depth that stands.
fn allows(grammar: &Grammar, rule: &Rule, feature: Symbol, value: Term) -> bool {
    let (mut heap, nonterminal) = (Heap::default(), grammar.nonterminal(rule.head));
    let roots = match grammar.step(rule.end - 1) {
        Step::Entry { description, .. } => {
            description.instantiate(&mut heap, nonterminal.arity + 1, &mut Vec::new()).to_vec()
        }
        Step::Finish(finish) => Vec::from_iter(finish.head.build(
            nonterminal,
            &mut heap,
            &mut vec![Term::UNSET; rule.slot_count()],
        )),
        _ => Vec::new(),
    };
    let mut fits = true;
    heap.visit_open(&roots, &mut Default::default(), |place| {
        fits &=
            heap.feature(place, feature).is_none_or(|own| own == value || own.is(Tag::Variable));
    });
    fits
}

/// Whether a word has no entry that allows a value, but a word of like spelling has.
fn has_other_form(
    grammar: &Grammar,
    (id, word, feature, value): (NonterminalId, &str, Symbol, Term),
) -> bool {
    let mut found = false;
    for rule in grammar.nonterminal(id).rules.iter().map(|&rule| grammar.rule(rule)) {
        let Step::Word(first) = grammar.step(rule.start) else { continue };
        let other = if first.root().is(Tag::Atom) { first.root().symbol().name() } else { "" };
        if (other == word || !found && are_alike(word, other))
            && allows(grammar, rule, feature, value)
        {
            if other == word {
                return false;
            }
            found = true;
        }
    }
    found
}

pub fn sort(grammar: &Grammar, lattice: &Lattice, misses: &mut [Miss]) {
    let mut votes = FxHashMap::<u32, usize>::default();
    for miss in misses.iter() {
        let blamed = miss.matters().flat_map(|matter| miss.blamed(&matter[0]));
        blamed.for_each(|words| *votes.entry(words.start).or_default() += 1);
    }
    let mut known = FxHashMap::default();
    let mut could_have = |miss: &Miss, origin: &Origin, wanted: &Side| {
        let vertices = miss.words_of(origin)?;
        let word = lattice.words[lattice.leaving(vertices.start)]
            .iter()
            .find(|word| word.to == vertices.end)?;
        let question = (
            miss.derivation.phrases[origin.phrase?].nonterminal,
            lattice.text(word),
            origin.feature?,
            wanted.constant?,
        );
        Some(*known.entry(question).or_insert_with(|| has_other_form(grammar, question)))
    };
    misses.sort_by_cached_key(|miss| {
        let mut is_of_form = |fault: &Fault| match &fault.failure {
            Failure::Clash(clash) => (0..2).any(|at| {
                could_have(miss, miss.main_origin(&clash.sides[at]), &clash.sides[1 - at])
                    == Some(true)
            }),
            Failure::Disjunction(..) => true,
            Failure::Goal { .. } => false,
        };
        let blamed: Vec<_> = miss.matters().map(|matter| miss.blamed(&matter[0])).collect();
        (
            blamed.iter().all(Vec::is_empty),
            miss.matters().filter(|matter| !matter.iter().any(&mut is_of_form)).count(),
            blamed.len(),
            blamed.iter().all(|words| words.len() < 2),
            Reverse(
                blamed.iter().flatten().filter_map(|words| votes.get(&words.start)).max().copied(),
            ),
            miss.faults.len(),
        )
    });
}
