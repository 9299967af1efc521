//! Summing over the readings of a description without listing them: what they weigh together, and
//! how much of that each disjunct has a part in.

use std::collections::BTreeMap;

use super::components::{components, pivot};
use super::{Checker, Constraints, DisjunctionId};
use crate::term::Heap;
use crate::text::Exhausted;

/// How often each disjunct is expected to be taken, by its disjunction and its index there.
#[deprecated = "use BTreeMap<Choice, f64>, from Weighed::into_uses()"]
pub type Uses = BTreeMap<(DisjunctionId, usize), f64>;

/// Some readings, each with a chance in proportion to its score.
pub struct Weighed {
    /// The logarithm of the sum of their scores.
    pub log_total: f64,
    #[deprecated = "use into_uses(), and Weighed::unit() for a product to start from"]
    pub uses: Uses,
}

impl Weighed {
    pub fn unit() -> Weighed {
        Weighed { log_total: 0.0, uses: Uses::new() }
    }

    pub fn into_uses(self) -> BTreeMap<super::Choice, f64> {
        self.uses.into_iter().map(|(choice, uses)| (choice.into(), uses)).collect()
    }

    /// No reading at all.
    pub fn none() -> Weighed {
        Weighed { log_total: f64::NEG_INFINITY, uses: Uses::new() }
    }

    /// Adds readings that are alternatives to these.
    pub fn or(&mut self, other: Weighed) {
        if other.log_total == f64::NEG_INFINITY {
            return;
        }
        let most = self.log_total.max(other.log_total);
        let (ours, theirs) = ((self.log_total - most).exp(), (other.log_total - most).exp());
        self.log_total = most + (ours + theirs).ln();
        self.uses.values_mut().for_each(|uses| *uses *= ours / (ours + theirs));
        self.add_uses(other.uses, theirs / (ours + theirs));
    }

    /// Combines each of these with each of some readings that are independent of them.
    pub fn and(&mut self, other: Weighed) {
        self.log_total += other.log_total;
        self.add_uses(other.uses, 1.0);
    }

    fn add_uses(&mut self, uses: Uses, share: f64) {
        uses.into_iter().for_each(|(key, uses)| *self.uses.entry(key).or_default() += share * uses);
    }
}

impl Checker<'_> {
    /// All consistent choices of disjuncts, for constraints that have been checked.
    pub fn weigh(
        &mut self,
        heap: &mut Heap,
        constraints: Constraints,
    ) -> Result<Weighed, Exhausted> {
        let mut all = Weighed { log_total: constraints.log_preference, uses: Uses::new() };
        for choice in constraints.written_choices(self.disjunctions, self.extra_disjunctions) {
            *all.uses.entry(choice).or_default() += 1.0;
        }
        for component in components(heap, constraints.open) {
            let group = component.open;
            let Some(position) = pivot(&group) else { continue };
            let mut sum = Weighed::none();
            for index in self.alive(&group[position]) {
                if let Some(part) = self.suppose(heap, &group, (position, index), Self::weigh)? {
                    sum.or(part);
                }
            }
            all.and(sum);
        }
        Ok(all)
    }
}
