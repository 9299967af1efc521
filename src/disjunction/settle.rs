//! Settling the disjunctions that nothing can reach any more: which they are, and how good the best
//! of their readings is.

use std::ops::Add;

use super::components::{independent, pivot};
use super::{Checker, Constraints, DisjunctionId, OpenDisjunction};
use crate::term::{Heap, Term};
use crate::text::Exhausted;

/// How far back a disjunction's double is looked for. Missing one only makes fewer states equal.
const MAX_COMPARED: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Weights {
    Kept,
    Ignored,
}

impl Checker<'_> {
    /// Takes out the disjunctions that `roots` cannot reach, and puts the others in an order that
    /// depends only on what they say. Their places in the grammar are forgotten where possible, so
    /// that more descriptions are equal; with `by_shape`, so are their weights.
    pub fn split_off_unreachable(
        &self,
        heap: &mut Heap,
        constraints: &mut Constraints,
        roots: &[Term],
        weights: Weights,
    ) -> Vec<OpenDisjunction> {
        let by_shape = weights == Weights::Ignored;
        const UNREACHABLE: u32 = u32::MAX;
        let (open, mut kept) = (&mut constraints.open, 0);
        if open.is_empty() || !roots.iter().any(|root| root.is_pointer()) {
            return open.split_off(0);
        }
        heap.with_groups(|heap, members| {
            members.add(heap, roots);
            open.iter().for_each(|open| members.add(heap, heap.arguments(open.arguments)));
            for (member, open) in (1..).zip(&mut *open) {
                open.key = UNREACHABLE;
                if members.first(member) == 0 {
                    let numbers = heap.arguments(open.arguments).iter();
                    let numbers =
                        numbers.filter_map(|&it| members.number_in_first(heap.dereference(it)));
                    open.key = numbers.min().map_or(0, |first| first + 1);
                    open.disjunction = self.first_alike(open.disjunction, by_shape);
                    kept += 1;
                }
            }
        });
        if open.len() == 1 {
            return if kept == 1 { Vec::new() } else { open.split_off(0) };
        }
        open.sort_by_key(|open| (open.key, (open.key != UNREACHABLE).then_some(open.disjunction)));
        let unreachable = if kept < open.len() { open.split_off(kept) } else { Vec::new() };
        if open.windows(2).all(|pair| pair[0].disjunction != pair[1].disjunction) {
            return unreachable;
        }
        let values = |open: &OpenDisjunction| {
            heap.arguments(open.arguments).iter().map(|&it| heap.dereference(it))
        };
        let mut kept = 1;
        for next in 1..open.len() {
            let each = &open[next];
            let alike =
                open[..kept].iter().rev().take_while(|other| other.disjunction == each.disjunction);
            let is_repeated = (by_shape || each.disjunction == DisjunctionId::EXCLUSION)
                && alike.take(MAX_COMPARED).any(|other| values(other).eq(values(each)));
            if !is_repeated {
                open.swap(kept, next);
                kept += 1;
            }
        }
        open.truncate(kept);
        unreachable
    }

    /// The first disjunction that says the same, if it has the same weights too or they do not matter.
    #[inline]
    fn first_alike(&self, disjunction: DisjunctionId, by_shape: bool) -> DisjunctionId {
        let shape = if disjunction == DisjunctionId::EXCLUSION {
            disjunction
        } else {
            self.disjunction(disjunction).shape
        };
        if by_shape || shape == disjunction || self.weigh_the_same(disjunction, shape) {
            shape
        } else {
            disjunction
        }
    }

    /// For disjunctions of one shape.
    fn weigh_the_same(&self, one: DisjunctionId, other: DisjunctionId) -> bool {
        one == other
            || self.disjunction(one).disjuncts.iter().zip(&*self.disjunction(other).disjuncts).all(
                |(one, other)| {
                    let mut nested =
                        one.description.disjunctions.iter().zip(&other.description.disjunctions);
                    one.log_preference == other.log_preference
                        && nested.all(|(&one, &other)| self.weigh_the_same(one, other))
                },
            )
    }

    /// The best that a consistent choice can give, for disjunctions that have been checked. It is
    /// the sum of the `measure` of each log preference.
    pub fn best<T: Copy + Default + PartialOrd + Add<Output = T>>(
        &mut self,
        heap: &mut Heap,
        open: &mut [OpenDisjunction],
        measure: fn(f64) -> T,
    ) -> Result<Option<T>, Exhausted> {
        let mut total = T::default();
        for group in independent(heap, open) {
            if let [alone] = group
                && let Some((_, disjunct)) = self.best_leaf(alone)
            {
                total = total + measure(disjunct.log_preference);
                continue;
            }
            let (Some(position), mut best) = (pivot(group), None) else { continue };
            for index in self.alive(&group[position]) {
                let below = |this: &mut Self, heap: &mut Heap, mut rest: Constraints| {
                    let best = this.best(heap, &mut rest.open, measure)?;
                    Ok(best.map(|best| this.preferences(&rest).map(measure).fold(best, T::add)))
                };
                let found = self.suppose(heap, group, (position, index), below)?.flatten();
                best = if found > best { found } else { best };
            }
            let Some(best) = best else { return Ok(None) };
            total = total + best;
        }
        Ok(Some(total))
    }

    /// The log preference of each disjunct that has been taken.
    pub(crate) fn preferences(&self, constraints: &Constraints) -> impl Iterator<Item = f64> {
        let taken = constraints.taken.iter();
        taken.map(|&(disjunction, index)| {
            self.disjunction(disjunction).disjuncts[index].log_preference
        })
    }

    /// No choice at a disjunction has a lower log preference than this.
    pub fn worst(&self, disjunction: DisjunctionId) -> f64 {
        if disjunction == DisjunctionId::EXCLUSION {
            return 0.0;
        }
        let with_nested = |each: &super::Disjunct| {
            each.log_preference.max(-1e4)
                + each
                    .description
                    .disjunctions
                    .iter()
                    .map(|&disjunction| self.worst(disjunction))
                    .sum::<f64>()
        };
        self.disjunction(disjunction).disjuncts.iter().map(with_nested).fold(0.0, f64::min)
    }
}
