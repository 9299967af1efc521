//! Whether some disjunctions have a reading at all: the fold over truth values.
//!
//! A check looks at one disjunction at a time, so it can pass disjunctions that have no reading
//! together, such as `(X = a | X = b), (X = c | X = d)`. Only a search can tell. This one stops at
//! the first reading of each component.

use super::{Plan, Semiring, fold};
use crate::disjunction::checker::Branch;
use crate::disjunction::propagate::{Depth, propagate};
use crate::disjunction::{Checker, Constraints, OpenDisjunction};
use crate::term::{FlatArguments, Heap};
use crate::text::Exhausted;

/// See [`Checker::is_satisfiable`].
pub fn is_satisfiable(
    checker: &mut Checker,
    heap: &mut Heap,
    open: &[OpenDisjunction],
) -> Result<bool, Exhausted> {
    // One disjunction on distinct variables needs no check.
    if let [alone] = open
        && has_leaf(checker, alone)
        && FlatArguments::of(heap, alone.arguments).is_some_and(|flat| flat.are_all_unbound())
    {
        return Ok(true);
    }

    let snapshot = heap.snapshot();
    let mut constraints = Constraints::from(open.to_vec());
    let mut has_reading = propagate(checker, heap, &mut constraints, Depth::Top)?;
    if has_reading {
        has_reading = is_solvable(checker, heap, &mut constraints.open)?;
    }
    heap.rollback(snapshot);
    Ok(has_reading)
}

/// See [`Checker::is_solvable`].
pub fn is_solvable(
    checker: &mut Checker,
    heap: &mut Heap,
    open: &mut [OpenDisjunction],
) -> Result<bool, Exhausted> {
    fold(&mut Satisfiable, checker, heap, open, true)
}

/// Whether some reading of `open` takes this branch.
pub fn can_choose(
    checker: &mut Checker,
    heap: &mut Heap,
    open: &[OpenDisjunction],
    branch: Branch,
) -> Result<bool, Exhausted> {
    let has_reading = checker.suppose(heap, open, branch, |checker, heap, mut rest| {
        is_solvable(checker, heap, &mut rest.open)
    })?;
    Ok(has_reading == Some(true))
}

/// Whether a disjunct is alive that has no disjunction or waiting constraint inside it.
#[inline]
fn has_leaf(checker: &Checker, open: &OpenDisjunction) -> bool {
    checker.alive(open).any(|disjunct| checker.disjunct(open.choice(disjunct)).is_leaf())
}

struct Satisfiable;

impl Semiring for Satisfiable {
    type Value = bool;

    #[inline]
    fn zero() -> bool {
        false
    }

    #[inline]
    fn add(sum: &mut bool, other: bool) {
        *sum |= other;
    }

    #[inline]
    fn multiply(product: &mut bool, other: bool) {
        *product &= other;
    }

    #[inline]
    fn settles_sum(sum: &bool) -> bool {
        *sum
    }

    #[inline]
    fn settles_product(product: &bool) -> bool {
        !*product
    }

    #[inline]
    fn plan(
        &mut self,
        checker: &mut Checker,
        _: &mut Heap,
        component: &[OpenDisjunction],
    ) -> Result<Plan<bool>, Exhausted> {
        Ok(match component {
            // The check has shown that the leaf fits, and there is nothing else for it to clash
            // with.
            [alone] if has_leaf(checker, alone) => Plan::Known(true),
            _ => Plan::sum_over_pivot(component),
        })
    }

    #[inline]
    fn value_of_branch(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
        mut rest: Constraints,
    ) -> Result<bool, Exhausted> {
        is_solvable(checker, heap, &mut rest.open)
    }
}
