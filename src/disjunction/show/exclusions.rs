//! Writing what a variable cannot be: `not(a | b)` in its place, or `dif` goals if it has two.

use rustc_hash::FxHashSet;

use super::shared::replace_parts;
use crate::disjunction::{DisjunctionId, OpenDisjunction, chain};
use crate::term::repeats::repeats_naming_disjunctions;
use crate::term::{Heap, Symbol, Tag, Term, sym};

/// Each unbound variable that has exclusions, with the constants that it cannot be.
fn excluded(heap: &Heap, open: &[OpenDisjunction]) -> Vec<(Term, Vec<Term>)> {
    let mut excluded: Vec<(Term, Vec<Term>)> = Vec::new();
    for open in open.iter().filter(|open| open.disjunction == DisjunctionId::EXCLUSION) {
        let (variable, constant) =
            (heap.dereference(heap.argument(open.arguments, 0)), heap.argument(open.arguments, 1));
        match excluded.iter_mut().find(|each| each.0 == variable) {
            Some((_, constants)) if constants.contains(&constant) => {}
            Some((_, constants)) => constants.push(constant),
            None => excluded.push((variable, vec![constant])),
        }
    }
    excluded.retain(|each| each.0.is(Tag::Variable));
    excluded
}

fn none_of(heap: &mut Heap, constants: &[Term]) -> Term {
    let constants = chain(heap, sym::BAR, constants);
    heap.new_compound(sym::NOT, &[constants])
}

/// Binds each variable that has exclusions to `not(a | b)`.
pub fn write_exclusions(heap: &mut Heap, open: &[OpenDisjunction]) {
    for (variable, constants) in excluded(heap, open) {
        let exclusion = none_of(heap, &constants);
        heap.bind_unchecked(variable, exclusion);
    }
}

/// Binds each variable that has exclusions to a mark, `'$exclude'(NewVariable, Constants)`. Two
/// places that have the same mark still share a variable, so they are not taken to be independent.
pub(crate) fn mark_exclusions(heap: &mut Heap, open: &[OpenDisjunction]) {
    for (variable, constants) in excluded(heap, open) {
        let parts = [heap.new_variable(), heap.new_list(&constants, Term::NIL)];
        let mark = heap.new_compound(sym::EXCLUDE, &parts);
        heap.bind_unchecked(variable, mark);
    }
}

/// Replaces each mark in `term` by `not(a | b)`. Written twice, that would say that two places may
/// differ; they get the mark's variable then, and the `dif` goals that are returned.
pub(crate) fn spell_exclusions(heap: &mut Heap, term: Term) -> Vec<Term> {
    let (repeats, mut named, mut goals) =
        (repeats_naming_disjunctions(heap, &[term]), FxHashSet::default(), Vec::new());
    replace_parts(heap, term, |heap, part| {
        let [variable, constants] = heap.destructure(part, sym::EXCLUDE)?;
        let (constants, end) = heap.items(constants);
        (end == Term::NIL && !constants.is_empty()).then_some(())?;
        if repeats.get(&part) != Some(&true) {
            return Some(none_of(heap, &constants));
        } else if named.insert(part) {
            let dif = |constant| heap.new_compound(Symbol::new("dif"), &[variable, constant]);
            goals.extend(constants.into_iter().map(dif));
        }
        Some(variable)
    });
    goals
}
