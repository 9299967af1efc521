//! Writing what a variable cannot be.
//!
//! A variable that occurs once is replaced by `not(a | b)`. Written twice, that would say that the
//! two values may differ, so a repeated variable stays, and gets the goals `dif(X, a), dif(X, b)`.
//!
//! How often a variable occurs is known only when the whole term has been put together. Until then
//! it is bound to a *marker*, `'$exclude'(NewVariable, Values)`.

use rustc_hash::FxHashSet;

use super::terms::{chain, replace_parts};
use crate::disjunction::OpenDisjunction;
use crate::term::{Heap, Term, repeats_naming_disjunctions, sym};

/// An unbound variable, with all the values that it cannot be.
struct Excluded {
    variable: Term,
    values: Vec<Term>,
}

/// Binds each variable that has exclusions to `not(a | b)`, however often it occurs.
pub fn write_exclusions(heap: &mut Heap, open: &[OpenDisjunction]) {
    for Excluded { variable, values } in by_variable(heap, open) {
        let negation = none_of(heap, &values);
        heap.bind_unchecked(variable, negation);
    }
}

/// Binds each variable that has exclusions to a marker. The marker has a variable in it, so two
/// values that share it are still seen to depend on each other.
pub(super) fn mark_exclusions(heap: &mut Heap, open: &[OpenDisjunction]) {
    for Excluded { variable, values } in by_variable(heap, open) {
        let stand_in = heap.new_variable();
        let values = heap.new_list(&values, Term::NIL);
        let marker = heap.new_compound(sym::EXCLUDE, &[stand_in, values]);
        heap.bind_unchecked(variable, marker);
    }
}

/// Replaces each marker in `term` by `not(a | b)` or by its variable, and gives the `dif` goals.
pub(super) fn spell_exclusions(heap: &mut Heap, term: Term) -> Vec<Term> {
    let repeats = repeats_naming_disjunctions(heap, &[term]);
    let mut markers_with_goals = FxHashSet::default();
    let mut goals = Vec::new();
    replace_parts(heap, term, &mut |heap, part| {
        let [variable, values] = heap.destructure(part, sym::EXCLUDE)?;
        let (values, tail) = heap.items(values);
        if tail != Term::NIL || values.is_empty() {
            return None;
        }
        if repeats.get(&part) != Some(&true) {
            return Some(none_of(heap, &values));
        }

        if markers_with_goals.insert(part) {
            for value in values {
                goals.push(as_goal(heap, variable, value));
            }
        }
        Some(variable)
    });
    goals
}

/// The exclusions that still wait, gathered by their variables, in order.
fn by_variable(heap: &mut Heap, open: &[OpenDisjunction]) -> Vec<Excluded> {
    let mut all: Vec<Excluded> = Vec::new();
    for open in open {
        let Some(waiting) = open.as_waiting(heap) else { continue };
        let Some((variable, value)) = waiting.as_excluded_value(heap) else { continue };
        let Some(excluded) = all.iter_mut().find(|excluded| excluded.variable == variable) else {
            all.push(Excluded { variable, values: vec![value] });
            continue;
        };
        let stored = heap.store(&[value]);
        if excluded.values.iter().all(|&earlier| heap.store(&[earlier]) != stored) {
            excluded.values.push(value);
        }
    }
    all
}

/// Builds `dif(Variable, constant)`, or `Variable = not({...})`.
fn as_goal(heap: &mut Heap, variable: Term, value: Term) -> Term {
    if heap.dereference(value).is_constant() {
        return heap.new_compound(sym::DIF, &[variable, value]);
    }
    let negation = none_of(heap, &[value]);
    heap.new_compound(sym::UNIFY, &[variable, negation])
}

/// Builds `not(a | b)`.
fn none_of(heap: &mut Heap, values: &[Term]) -> Term {
    let alternatives = chain(heap, sym::OPEN, values);
    heap.new_compound(sym::EXCLUDE, &[alternatives])
}
