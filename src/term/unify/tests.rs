//! The unifier's work grows with the number of cells, and its results are those of the textbook's.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::Steps;
use crate::term::tests::{random_term, random_variables};
use crate::term::{Copier, Heap, Symbol, Tag, Term};
use crate::text::Thresholds;

/// Builds two terms of a size that is proportional to the given one.
type Problem = fn(&mut Heap, usize) -> [Term; 2];

#[derive(PartialEq)]
enum Outcome {
    Unifies,
    Fails,
}

fn compound(heap: &mut Heap, arguments: &[Term]) -> Term {
    heap.new_compound(Symbol::new("f"), arguments)
}

fn structure(heap: &mut Heap, [first, rest]: [Term; 2]) -> Term {
    heap.new_structure([(Symbol::new("first"), first), (Symbol::new("rest"), rest)])
}

fn variables(heap: &mut Heap, count: usize) -> Vec<Term> {
    (0..count).map(|_| heap.new_variable()).collect()
}

/// A variable, wrapped `depth` times.
fn nest(heap: &mut Heap, depth: usize, wrap: fn(&mut Heap, Term) -> Term) -> Term {
    let innermost = heap.new_variable();
    (0..depth).fold(innermost, |inner, _| wrap(heap, inner))
}

fn first_and_rest(heap: &mut Heap, rest: Term) -> Term {
    let first = heap.new_variable();
    structure(heap, [first, rest])
}

/// Checks the outcome, and that four times the size takes little more than four times the steps.
#[track_caller]
fn assert_linear(problem: Problem, expected: Outcome) {
    let [small, large] = [5_000, 20_000].map(|size| {
        let heap = &mut Heap::default();
        let [left, right] = problem(heap, size);
        let mut steps = Steps::default();
        assert_eq!(heap.unify_counting(left, right, &mut steps), expected == Outcome::Unifies);
        assert!(steps.taken >= size, "the steps are not counted");
        steps.taken
    });
    assert!(large <= 5 * small, "{small} steps, and then {large}");
}

#[test]
fn deep_structures_and_lists_take_linear_work() {
    assert_linear(
        |heap, size| [(); 2].map(|()| nest(heap, size, first_and_rest)),
        Outcome::Unifies,
    );
    assert_linear(
        |heap, size| {
            [(); 2].map(|()| {
                let items = variables(heap, size);
                heap.new_list(&items, Term::NIL)
            })
        },
        Outcome::Unifies,
    );
}

#[test]
fn parts_that_are_shared_count_once() {
    assert_linear(
        |heap, size| [(); 2].map(|()| nest(heap, size, |heap, it| compound(heap, &[it, it]))),
        Outcome::Unifies,
    );
    assert_linear(
        |heap, size| [(); 2].map(|()| nest(heap, size, |heap, it| structure(heap, [it, it]))),
        Outcome::Unifies,
    );
}

#[test]
fn many_variables_can_be_bound_to_one_large_term() {
    assert_linear(
        |heap, size| {
            let large = nest(heap, size, first_and_rest);
            [variables(heap, size), vec![large; size]].map(|parts| compound(heap, &parts))
        },
        Outcome::Unifies,
    );
    // f(X1, X2, ...) = f(f(X0, X0), f(X1, X1), ...), whose solution is exponential as a text.
    assert_linear(
        |heap, size| {
            let all = variables(heap, size + 1);
            let pairs: Vec<Term> =
                all[..size].iter().map(|&it| compound(heap, &[it, it])).collect();
            [compound(heap, &all[1..]), compound(heap, &pairs)]
        },
        Outcome::Unifies,
    );
}

#[test]
fn chains_of_bindings_stay_short() {
    fn one_against_all(heap: &mut Heap, mut parts: Vec<Term>) -> [Term; 2] {
        parts.reverse();
        [compound(heap, &vec![parts[0]; parts.len()]), compound(heap, &parts)]
    }
    let problems: [Problem; 3] = [
        |heap, size| {
            let parts = variables(heap, size);
            one_against_all(heap, parts)
        },
        |heap, size| {
            let parts = (0..size).map(|_| nest(heap, 1, first_and_rest)).collect();
            one_against_all(heap, parts)
        },
        |heap, size| {
            let parts =
                (0..size).map(|_| nest(heap, 1, |heap, it| compound(heap, &[it]))).collect();
            one_against_all(heap, parts)
        },
    ];
    for problem in problems {
        assert_linear(problem, Outcome::Unifies);
    }
}

#[test]
fn a_long_cycle_is_found_with_linear_work() {
    assert_linear(
        |heap, size| {
            let inner = nest(heap, size, first_and_rest);
            [first_and_rest(heap, inner), inner]
        },
        Outcome::Fails,
    );
}

/// Robinson's algorithm, with an occurs check before each binding and each merge.
fn unify_naively(heap: &mut Heap, left: Term, right: Term) -> bool {
    let left = heap.dereference(left);
    let right = heap.dereference(right);
    let lies_in = |part, whole| heap.unknowns(&[whole]).contains(&part);
    if left == right {
        return true;
    }
    if lies_in(left, right) || lies_in(right, left) {
        return false;
    }

    let mut pairs = Vec::new();
    match (left.tag(), right.tag()) {
        (Tag::Variable, _) => heap.replace(left, right),
        (_, Tag::Variable) => heap.replace(right, left),
        (Tag::Compound, Tag::Compound) if heap.functor(left) == heap.functor(right) => {
            pairs.extend(heap.parts(left).zip(heap.parts(right)));
        }
        (Tag::Structure, Tag::Structure) => {
            let mut features = BTreeMap::new();
            for &[name, value] in heap.features(left).iter().chain(heap.features(right)) {
                pairs.extend(features.insert(name.symbol(), value).map(|other| (other, value)));
            }
            let union = heap.new_structure(features);
            heap.replace(left, union);
            heap.replace(right, union);
        }
        _ => return false,
    }
    pairs.into_iter().all(|(left, right)| unify_naively(heap, left, right))
}

#[test]
fn results_are_those_of_the_naive_algorithm() {
    let mut rng = Rng::with_seed(1);
    let mut unified = 0;
    for _ in 0..8_000 {
        let heap = &mut Heap::default();
        // The terms share these parts, which makes cycles common.
        let mut parts = random_variables(&mut rng, heap);
        parts.push(random_term(&mut rng, heap, &parts, 1));
        let [left, right] = [(); 2].map(|()| {
            let arguments = [(); 2].map(|()| random_term(&mut rng, heap, &parts, 2));
            compound(heap, &arguments)
        });

        let mut outcome = |unify: &dyn Fn(&mut Heap) -> bool| {
            let snapshot = heap.snapshot();
            let variant =
                |heap| Copier::default().variant(heap, &[left, right], usize::MAX).unwrap();
            let result = if unify(heap) { Some(variant(heap)) } else { None };
            heap.rollback(snapshot);
            result
        };
        let expected = outcome(&|heap| unify_naively(heap, left, right));
        for steps_unified_blindly in [0, 5, 100] {
            let thresholds = Thresholds { steps_unified_blindly, ..Thresholds::LOWEST };
            assert_eq!(thresholds.during(|| outcome(&|heap| heap.unify(left, right))), expected);
        }
        unified += usize::from(expected.is_some());
    }
    assert!(unified > 500, "only {unified} pairs unify");
}
