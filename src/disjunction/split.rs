//! Listing the cases of some terms, for work that cannot be done on a packed description.
//!
//! A goal such as `{ N == sg }` must see a value, and not a disjunction. So the disjunctions that
//! can change its terms are decided in every consistent way, depth first and in the order in which
//! they are written. All other disjunctions stay open, and are only tested for having a reading.

use rustc_hash::FxHashSet;

use super::checker::Branch;
use super::{Checker, Constraints};
use crate::term::{Heap, Interned, Interner, Term};
use crate::text::{Exhausted, thresholds};

/// See [`Checker::split`].
pub(super) fn split(
    checker: &mut Checker,
    heap: &mut Heap,
    constraints: &Constraints,
    roots: &[Term],
    visit: &mut dyn FnMut(&mut Heap, &Constraints) -> bool,
) -> Result<bool, Exhausted> {
    let open = &constraints.open;
    let Some(position) = constraints.first_in_sight(heap, roots) else {
        if !checker.is_satisfiable(heap, open)? {
            return Ok(true);
        }
        return Ok(visit(heap, constraints));
    };

    for disjunct in checker.alive(&open[position]) {
        let branch = Branch { position, disjunct };
        let split_rest = |checker: &mut Checker, heap: &mut Heap, rest: Constraints| {
            split(checker, heap, &rest, roots, visit)
        };
        let goes_on =
            checker.suppose_after(heap, constraints.decisions(), open, branch, split_rest)?;
        if goes_on == Some(false) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// See [`Checker::outcomes`].
pub(super) fn outcomes(
    checker: &mut Checker,
    heap: &mut Heap,
    interner: &mut Interner,
    constraints: &Constraints,
    visible: &[Term],
    most: usize,
) -> Result<Option<FxHashSet<Interned>>, Exhausted> {
    let mut outcomes = FxHashSet::default();
    let mut failure = None;
    let is_complete = split(checker, heap, constraints, visible, &mut |heap, rest| {
        match outcome(heap, interner, rest, visible) {
            Ok(outcome) => {
                outcomes.insert(outcome);
            }
            Err(limit) => failure = Some(limit),
        }
        failure.is_none() && outcomes.len() <= most
    })?;
    failure.map_or(Ok(is_complete.then_some(outcomes)), Err)
}

/// A number for what `visible` is now, with the waiting constraints that still hold of it. Two
/// cases look the same if they get the same number.
pub(super) fn outcome(
    heap: &mut Heap,
    interner: &mut Interner,
    constraints: &Constraints,
    visible: &[Term],
) -> Result<Interned, Exhausted> {
    let waiting = constraints.waiting_to_compare(heap, visible).waiting_goals(heap);
    let roots = [visible, &waiting].concat();
    let interned = interner.intern_by_meaning(heap, &roots, thresholds().reading_cells);
    interned.map_err(|_| Exhausted::ReadingSize)
}
