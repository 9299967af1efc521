//! Subsumption against two references: sets of paths, and the definition by unification.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{random_term, random_variables};
use crate::term::{
    Counterparts, Heap, SubsumptionPolicy, Symbol, Term, View, subsumes, unify_one_way,
};

const SEEDS: u64 = 5000;

struct NoExceptions;

impl SubsumptionPolicy for NoExceptions {
    fn decide(&mut self, _: &mut Heap, _: Counterparts) -> Option<bool> {
        None
    }
}

/// A general and a specific term, which now and then share their variables.
fn random_pair(seed: u64, heap: &mut Heap) -> [Term; 2] {
    let rng = &mut Rng::with_seed(seed);
    let mut variables = random_variables(rng, heap);
    let general = random_term(rng, heap, &variables, 2);
    if rng.u8(..4) > 0 {
        variables = random_variables(rng, heap);
    }
    [general, random_term(rng, heap, &variables, 3)]
}

/// All that a term says as a tree: which paths it has, and what stands at the end of each.
fn facts(heap: &Heap, term: Term, path: &str) -> BTreeSet<String> {
    let mut all = BTreeSet::from([path.to_owned()]);
    match heap.view(term) {
        View::Variable(_) => {}
        View::Compound(name, arguments) => {
            for (index, &argument) in arguments.iter().enumerate() {
                let step = format!("{path} {name}/{}:{index}", arguments.len());
                all.extend(facts(heap, argument, &step));
            }
        }
        View::Structure(features) => {
            all.insert(format!("{path} is a structure"));
            for &[name, value] in features {
                all.extend(facts(heap, value, &format!("{path} {name:?}")));
            }
        }
        constant => {
            all.insert(format!("{path} is {constant:?}"));
        }
    }
    all
}

fn assert_varied(holding: u64) {
    assert!((SEEDS / 10..SEEDS * 9 / 10).contains(&holding), "too tame: {holding} hold");
}

#[test]
fn a_term_subsumes_those_that_have_all_its_paths() {
    let mut holding = 0;
    for seed in 0..SEEDS {
        let heap = &mut Heap::default();
        let [general, specific] = random_pair(seed, heap);
        let expected = facts(heap, general, "").is_subset(&facts(heap, specific, ""));
        assert_eq!(subsumes(heap, general, specific, &mut NoExceptions), expected, "seed {seed}");
        holding += u64::from(expected);
    }
    assert_varied(holding);
}

#[test]
fn unifying_one_way_agrees_with_the_iso_definition() {
    let mut holding = 0;
    for seed in 0..SEEDS {
        let heap = &mut Heap::default();
        let [general, specific] = random_pair(seed, heap);
        let before = heap.variables(specific);
        let list = heap.new_list(&before, Term::NIL);

        let snapshot = heap.snapshot();
        let unifies = heap.unify(general, specific);
        let after: Vec<Term> = before.iter().map(|&variable| heap.dereference(variable)).collect();
        let expected = unifies && heap.variables(list) == after;
        heap.rollback(snapshot);

        assert_eq!(unify_one_way(heap, general, specific), expected, "seed {seed}");
        holding += u64::from(expected);
    }
    assert_varied(holding);
}

#[test]
fn shared_subterms_are_compared_once() {
    let heap = &mut Heap::default();
    let name = Symbol::new("f");
    let mut terms = [heap.new_variable(), Term::NIL];
    for _ in 0..200 {
        terms = terms.map(|term| heap.new_compound(name, &[term, term]));
    }
    let [general, specific] = terms;
    assert!(subsumes(heap, general, specific, &mut NoExceptions));
    assert!(!subsumes(heap, specific, general, &mut NoExceptions));
}
