//! The shortcuts of `fit` against the unifier.

use fastrand::Rng;

use super::{random_term, random_variables};
use crate::term::{Copier, Fit, FlatArguments, Heap, Stored, Term, fit, sym, unify_flat};

fn random_terms(rng: &mut Rng, heap: &mut Heap, count: usize) -> Vec<Term> {
    let variables = random_variables(rng, heap);
    let depth = rng.usize(..3);
    (0..count).map(|_| random_term(rng, heap, &variables, depth)).collect()
}

/// What `unify` makes of `term`, if it succeeds. The heap is left as it was.
fn outcome(heap: &mut Heap, term: Term, unify: &dyn Fn(&mut Heap) -> bool) -> Option<Stored> {
    let snapshot = heap.snapshot();
    let mut outcome = None;
    if unify(heap) {
        outcome = Some(Copier::default().variant(heap, &[term], usize::MAX).unwrap());
    }
    heap.rollback(snapshot);
    outcome
}

#[test]
fn trying_in_place_agrees_with_building_and_unifying() {
    let mut answers = [0; 2];
    for seed in 0..20_000 {
        let rng = &mut Rng::with_seed(seed);
        let heap = &mut Heap::default();
        let count = rng.usize(1..4);
        let ours = random_terms(rng, heap, count);
        let theirs = random_terms(rng, heap, count);
        for &term in &ours {
            heap.is_ground(term);
        }
        let stored = heap.store(&ours);
        let [ours, theirs] = [ours, theirs].map(|terms| heap.new_compound(sym::OPEN, &terms));

        let before = outcome(heap, theirs, &|_| true);
        let expected = outcome(heap, theirs, &|heap| heap.unify(ours, theirs));
        if stored.size() == count {
            let applied = outcome(heap, theirs, &|heap| unify_flat(&stored, heap, theirs));
            assert_eq!(applied, expected, "seed {seed}");
        }

        let by_cells =
            FlatArguments::of(heap, theirs).map_or(Fit::Unknown, |flat| flat.fit(&stored));
        for answer in [by_cells, fit(&stored, heap, theirs)] {
            if answer != Fit::Unknown {
                let fits = answer == Fit::Unifies;
                assert_eq!(fits, expected.is_some(), "seed {seed}");
                answers[usize::from(fits)] += 1;
            }
        }
        assert_eq!(outcome(heap, theirs, &|_| true), before, "seed {seed} left a binding");
    }
    assert!(answers.iter().all(|&count| count > 2000), "too few were answered: {answers:?}");
}
