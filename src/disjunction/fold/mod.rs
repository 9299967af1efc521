//! Folding over all the readings of some disjunctions, without listing them.
//!
//! A reading of independent components is a reading of each, so their values are *multiplied*. A
//! reading of one component takes exactly one disjunct of its pivot, so the values for those
//! disjuncts are *added*. With the pivot decided, the rest may fall into components again:
//!
//! ```text
//! value(open) = product, over the components of open, of
//!                   sum, over the disjuncts of the component's pivot, of
//!                       value(what the disjunct leaves open), with the disjunct's own value
//! ```
//!
//! A [`Semiring`] says what adding and multiplying mean:
//!
//! | module    | value                             | add     | multiply |
//! |-----------|-----------------------------------|---------|----------|
//! | `satisfy` | whether there is a reading        | or      | and      |
//! | `best`    | the highest log preference        | maximum | plus     |
//! | `count`   | the number of readings            | plus    | times    |
//! | `weigh`   | total weight, and expected uses   | plus    | times    |

mod best;
mod count;
mod satisfy;
mod weigh;

use super::checker::Branch;
use super::components::{components_in_place, pivot};
use super::{Checker, Constraints, OpenDisjunction};
use crate::term::Heap;
use crate::text::Exhausted;
pub(super) use best::{best, best_leaf, worst};
pub(super) use count::count;
pub(super) use satisfy::{can_choose, is_satisfiable, is_solvable};
pub use weigh::Weighed;
pub(super) use weigh::weigh;

/// What to work out about a set of readings.
trait Semiring {
    type Value;

    /// The value of no readings.
    fn zero() -> Self::Value;

    /// Includes readings that are alternatives to those of `sum`.
    fn add(sum: &mut Self::Value, other: Self::Value);

    /// Combines each reading of `product` with each of some that are independent of them.
    fn multiply(product: &mut Self::Value, other: Self::Value);

    /// Whether no further alternative can change this sum, so that they need not be tried.
    fn settles_sum(_sum: &Self::Value) -> bool {
        false
    }

    /// Whether no further component can change this product.
    fn settles_product(_product: &Self::Value) -> bool {
        false
    }

    /// Decides how to find the value of a component.
    fn plan(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
        component: &[OpenDisjunction],
    ) -> Result<Plan<Self::Value>, Exhausted>;

    /// The value of one branch of the component that was planned last. The branch's bindings are in
    /// place, and `rest` has its choices and what it leaves open. This calls [`fold`] again.
    fn value_of_branch(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
        rest: Constraints,
    ) -> Result<Self::Value, Exhausted>;
}

/// How the value of a component is found.
enum Plan<V> {
    /// It would not change the product.
    Skip,
    /// It is known without a search.
    Known(V),
    /// It is the sum over the disjuncts of the disjunction at this position.
    SumOver(usize),
}

impl<V> Plan<V> {
    /// The usual plan. A component without a pivot has only waiting constraints, and so has one
    /// reading.
    #[inline]
    fn sum_over_pivot(component: &[OpenDisjunction]) -> Plan<V> {
        pivot(component).map_or(Plan::Skip, Plan::SumOver)
    }
}

/// Multiplies `product` by the value of disjunctions that have been checked. It reorders them.
fn fold<S: Semiring>(
    semiring: &mut S,
    checker: &mut Checker,
    heap: &mut Heap,
    open: &mut [OpenDisjunction],
    mut product: S::Value,
) -> Result<S::Value, Exhausted> {
    for component in components_in_place(heap, open) {
        let value = match semiring.plan(checker, heap, component)? {
            Plan::Skip => continue,
            Plan::Known(value) => value,
            Plan::SumOver(position) => sum_over(semiring, checker, heap, component, position)?,
        };
        S::multiply(&mut product, value);
        if S::settles_product(&product) {
            break;
        }
    }
    Ok(product)
}

/// Adds up the branches for the disjunction at `position`. One that clashes adds nothing.
fn sum_over<S: Semiring>(
    semiring: &mut S,
    checker: &mut Checker,
    heap: &mut Heap,
    component: &[OpenDisjunction],
    position: usize,
) -> Result<S::Value, Exhausted> {
    let mut sum = S::zero();
    for disjunct in checker.alive(&component[position]) {
        let branch = Branch { position, disjunct };
        let value = checker.suppose(heap, component, branch, |checker, heap, rest| {
            semiring.value_of_branch(checker, heap, rest)
        })?;
        if let Some(value) = value {
            S::add(&mut sum, value);
        }
        if S::settles_sum(&sum) {
            break;
        }
    }
    Ok(sum)
}
