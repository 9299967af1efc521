//! Counting readings: the fold over the natural numbers.
//!
//! Two choices that make the same of the visible terms count once, so a sum over disjuncts is right
//! only if no result can come from two of them. That is so if every two disjuncts clash, and all
//! that they can change is visible: `(sg | pl)` has two readings. But `(X = a | Y = b)` overlaps
//! where something else makes `X = a, Y = b`. For a component like that, the results are listed
//! and compared.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::{Plan, Semiring, best_leaf, fold};
use crate::disjunction::components::{pivot, unknowns_of};
use crate::disjunction::open::first_disjunction;
use crate::disjunction::propagate::{Depth, is_viable};
use crate::disjunction::{Checker, Constraints, OpenDisjunction};
use crate::term::{Fit, Heap, Interner, Term, fit};
use crate::text::{Exhausted, thresholds};

/// See [`Checker::count`].
pub fn count(
    checker: &mut Checker,
    heap: &mut Heap,
    interner: &mut Interner,
    open: &mut [OpenDisjunction],
    visible: Option<&[Term]>,
) -> Result<BigUint, Exhausted> {
    let one = BigUint::from(1u8);
    if open.is_empty() {
        return Ok(one);
    }
    let visible_parts = visible.map(|visible| heap.reachable_parts(visible));
    let mut counting = Counting { interner, visible_parts, visible_in_component: Vec::new() };
    fold(&mut counting, checker, heap, open, one)
}

struct Counting<'a> {
    interner: &'a mut Interner,
    /// The parts in which two readings must differ to count as two. `None` stands for all parts.
    visible_parts: Option<FxHashSet<Term>>,
    /// The visible unknowns of the component that was planned last.
    visible_in_component: Vec<Term>,
}

impl Semiring for Counting<'_> {
    type Value = BigUint;

    fn zero() -> BigUint {
        BigUint::ZERO
    }

    fn add(sum: &mut BigUint, other: BigUint) {
        *sum += other;
    }

    fn multiply(product: &mut BigUint, other: BigUint) {
        *product *= other;
    }

    fn plan(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
        component: &[OpenDisjunction],
    ) -> Result<Plan<BigUint>, Exhausted> {
        if first_disjunction(component).is_none() {
            return Ok(Plan::Skip);
        }
        let mut unknowns = unknowns_of(heap, component);
        let total = unknowns.len();
        if let Some(visible) = &self.visible_parts {
            unknowns.retain(|unknown| visible.contains(unknown));
        }
        let is_all_visible = unknowns.len() == total;
        self.visible_in_component = unknowns;

        if is_all_visible && let Some(position) = find_exclusive(checker, heap, component)? {
            return Ok(match component {
                [alone] if best_leaf(checker, alone).is_some() => {
                    Plan::Known(checker.alive(alone).count().into())
                }
                _ => Plan::SumOver(position),
            });
        }

        let constraints = Constraints::from(component.to_vec());
        let visible = &self.visible_in_component;
        let most = thresholds().listed_readings;
        match checker.outcomes(heap, self.interner, &constraints, visible, most)? {
            Some(outcomes) => Ok(Plan::Known(outcomes.len().into())),
            None => Err(Exhausted::Readings),
        }
    }

    fn value_of_branch(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
        mut rest: Constraints,
    ) -> Result<BigUint, Exhausted> {
        count(checker, heap, self.interner, &mut rest.open, Some(&self.visible_in_component))
    }
}

/// The position of a disjunction whose disjuncts exclude each other. Only the pivot and the first
/// disjunction are tried.
fn find_exclusive(
    checker: &mut Checker,
    heap: &mut Heap,
    component: &[OpenDisjunction],
) -> Result<Option<usize>, Exhausted> {
    let pivot = pivot(component);
    let first = first_disjunction(component).filter(|&first| Some(first) != pivot);
    for position in [pivot, first].into_iter().flatten() {
        if is_exclusive(checker, heap, &component[position])? {
            return Ok(Some(position));
        }
    }
    Ok(None)
}

/// Whether every two disjuncts clash, so that no reading can come from both.
fn is_exclusive(
    checker: &mut Checker,
    heap: &mut Heap,
    open: &OpenDisjunction,
) -> Result<bool, Exhausted> {
    for later in checker.alive(open) {
        let snapshot = heap.snapshot();
        let mut overlaps = false;
        if checker.apply(heap, open, later, &mut Vec::new())? {
            for earlier in checker.alive(open).take_while(|&earlier| earlier < later) {
                checker.spend(1)?;
                let terms = &checker.disjunct(open.choice(earlier)).description.terms;
                overlaps |= match fit(terms, heap, open.arguments) {
                    Fit::Unifies => true,
                    Fit::Clashes => false,
                    Fit::Unknown => is_viable(checker, heap, open, earlier, Depth::Top)?,
                };
            }
        }
        heap.rollback(snapshot);

        if overlaps {
            return Ok(false);
        }
    }
    Ok(true)
}
