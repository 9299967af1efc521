//! Counting readings: as products and sums where that is exact, and otherwise by listing them.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::check::first_disjunction;
use super::components::{Component, components, pivot};
use super::places;
use super::{Checker, Constraints, OpenDisjunction};
use crate::term::{Heap, Interned, Interner, Term};
use crate::text::Exhausted;

/// The most readings of dependent disjunctions that are listed in order to tell equal ones apart.
const MAX_LISTED_READINGS: usize = 200_000;

impl Checker<'_> {
    /// The number of different things that consistent choices make of `visible`, or without that of
    /// their own arguments, for disjunctions that have been checked.
    pub fn count(
        &mut self,
        heap: &mut Heap,
        interner: &mut Interner,
        open: Vec<OpenDisjunction>,
        visible: Option<&[Term]>,
    ) -> Result<BigUint, Exhausted> {
        let mut total = BigUint::from(1u8);
        if open.is_empty() {
            return Ok(total);
        }
        let seen = visible.map(|visible| places(heap, visible));
        for Component { open: group, places: mut shown } in components(heap, open) {
            if first_disjunction(&group).is_none() {
                continue;
            }
            let all = shown.len();
            shown.retain(|place| seen.as_ref().is_none_or(|seen| seen.contains(place)));
            let exclusive = if shown.len() == all { self.exclusive(heap, &group)? } else { None };
            let Some(position) = exclusive else {
                let listed =
                    self.outcomes(heap, interner, &group.into(), &shown, MAX_LISTED_READINGS)?;
                total *= listed.ok_or(Exhausted::Readings)?.len();
                continue;
            };
            if group.len() == 1 && self.best_leaf(&group[0]).is_some() {
                total *= self.alive(&group[0]).count();
                continue;
            }
            let mut sum = BigUint::ZERO;
            for index in self.alive(&group[position]) {
                let below = |this: &mut Self, heap: &mut Heap, rest: Constraints| {
                    this.count(heap, interner, rest.open, Some(&shown))
                };
                sum += self.suppose(heap, &group, (position, index), below)?.unwrap_or_default();
            }
            total *= sum;
        }
        Ok(total)
    }

    /// The position of a disjunction over whose disjuncts a component's readings can be summed.
    fn exclusive(
        &mut self,
        heap: &mut Heap,
        group: &[OpenDisjunction],
    ) -> Result<Option<usize>, Exhausted> {
        let (pivot, first) = (pivot(group), first_disjunction(group));
        for position in pivot.into_iter().chain(first.filter(|_| first != pivot)) {
            if self.are_exclusive(heap, &group[position])? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    /// The different things that consistent choices make of `visible`, unless there are too many.
    pub fn outcomes(
        &mut self,
        heap: &mut Heap,
        interner: &mut Interner,
        constraints: &Constraints,
        visible: &[Term],
        most: usize,
    ) -> Result<Option<FxHashSet<Interned>>, Exhausted> {
        let mut outcomes = FxHashSet::default();
        let complete = self.split(heap, constraints, visible, &mut |heap, rest| {
            outcome(heap, interner, rest, visible).is_some_and(|interned| {
                outcomes.insert(interned);
                outcomes.len() <= most
            })
        })?;
        Ok(complete.then_some(outcomes))
    }

    /// Whether every two disjuncts clash, so that no reading can come from both.
    fn are_exclusive(
        &mut self,
        heap: &mut Heap,
        open: &OpenDisjunction,
    ) -> Result<bool, Exhausted> {
        for first in self.alive(open) {
            let outer = heap.snapshot();
            let mut exclusive = true;
            if self.apply(heap, open, first, &mut Vec::new())? {
                for second in self.alive(open).take_while(|&second| second < first) {
                    self.budget.spend(1)?;
                    let description =
                        &self.disjunction(open.disjunction).disjuncts[second].description;
                    exclusive &= !match description.terms.fits(heap, open.arguments) {
                        Some(fits) => fits,
                        None => self.is_viable(heap, open, second, false)?,
                    };
                }
            }
            heap.rollback(outer);
            if !exclusive {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// What `visible` is now, with the exclusions that still hold of it. `None` if it is too large.
pub(crate) fn outcome(
    heap: &mut Heap,
    interner: &mut Interner,
    constraints: &Constraints,
    visible: &[Term],
) -> Option<Interned> {
    let exclusions = constraints.exclusions_on(heap, visible).exclusions(heap);
    interner.intern(heap, &[visible, &exclusions].concat(), 1 << 24).ok()
}
