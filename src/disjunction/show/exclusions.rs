//! Writing what a variable cannot be.
//!
//! A variable that occurs once is replaced by `not(a | b)`. Written twice, that would say that the
//! two values may differ, so a repeated variable stays, and gets the goals `dif(X, a), dif(X, b)`.
//!
//! How often a variable occurs is known only when the whole term has been put together. Until then
//! it is bound to a *marker*, `'$exclude'(NewVariable, Constants)`.

use rustc_hash::FxHashSet;

use super::terms::{chain, replace_parts};
use crate::disjunction::OpenDisjunction;
use crate::disjunction::open::Exclusion;
use crate::term::{Heap, Symbol, Tag, Term, repeats_naming_disjunctions, sym};

/// An unbound variable, with all the constants that it cannot be.
struct Excluded {
    variable: Term,
    constants: Vec<Term>,
}

/// Binds each variable that has exclusions to `not(a | b)`, however often it occurs.
pub fn write_exclusions(heap: &mut Heap, open: &[OpenDisjunction]) {
    for Excluded { variable, constants } in by_variable(heap, open) {
        let negation = none_of(heap, &constants);
        heap.bind_unchecked(variable, negation);
    }
}

/// Binds each variable that has exclusions to a marker. The marker has a variable in it, so two
/// values that share it are still seen to depend on each other.
pub(super) fn mark_exclusions(heap: &mut Heap, open: &[OpenDisjunction]) {
    for Excluded { variable, constants } in by_variable(heap, open) {
        let stand_in = heap.new_variable();
        let constants = heap.new_list(&constants, Term::NIL);
        let marker = heap.new_compound(sym::EXCLUDE, &[stand_in, constants]);
        heap.bind_unchecked(variable, marker);
    }
}

/// Replaces each marker in `term` by `not(a | b)` or by its variable, and gives the `dif` goals.
pub(super) fn spell_exclusions(heap: &mut Heap, term: Term) -> Vec<Term> {
    let repeats = repeats_naming_disjunctions(heap, &[term]);
    let mut markers_with_goals = FxHashSet::default();
    let mut goals = Vec::new();
    replace_parts(heap, term, &mut |heap, part| {
        let [variable, constants] = heap.destructure(part, sym::EXCLUDE)?;
        let (constants, tail) = heap.items(constants);
        if tail != Term::NIL || constants.is_empty() {
            return None;
        }
        if repeats.get(&part) != Some(&true) {
            return Some(none_of(heap, &constants));
        }

        if markers_with_goals.insert(part) {
            for constant in constants {
                goals.push(heap.new_compound(Symbol::new("dif"), &[variable, constant]));
            }
        }
        Some(variable)
    });
    goals
}

/// The exclusions that still wait, gathered by their variables, in order.
fn by_variable(heap: &Heap, open: &[OpenDisjunction]) -> Vec<Excluded> {
    let mut all: Vec<Excluded> = Vec::new();
    for Exclusion { term, constant } in open.iter().filter_map(|open| open.as_exclusion(heap)) {
        if !term.is(Tag::Variable) {
            continue;
        }
        match all.iter_mut().find(|excluded| excluded.variable == term) {
            Some(excluded) if excluded.constants.contains(&constant) => {}
            Some(excluded) => excluded.constants.push(constant),
            None => all.push(Excluded { variable: term, constants: vec![constant] }),
        }
    }
    all
}

/// Builds `not(a | b)`.
fn none_of(heap: &mut Heap, constants: &[Term]) -> Term {
    let alternatives = chain(heap, sym::BAR, constants);
    heap.new_compound(sym::NOT, &[alternatives])
}
