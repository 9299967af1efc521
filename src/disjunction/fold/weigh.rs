//! What the readings weigh together, and how much of that each disjunct has a part in. This is the
//! expectation step for learning preferences.
//!
//! A reading's score is the product of the preferences of its disjuncts, and its chance is its
//! share of the total score. If agreement leaves two readings with the scores 0.3 and 0.1, then a
//! disjunct that only the first takes is expected to be used 0.75 times, and one that both take
//! once. Totals are kept as logarithms, since they can be very small.

use std::collections::BTreeMap;

use super::{Plan, Semiring, fold};
use crate::disjunction::{Checker, Choice, Constraints, OpenDisjunction};
use crate::term::Heap;
use crate::text::Exhausted;

/// A summary of some readings.
pub struct Weighed {
    /// The logarithm of the sum of their scores.
    pub log_total: f64,
    /// How often each disjunct is expected to be taken.
    uses: BTreeMap<Choice, f64>,
}

impl Weighed {
    /// No reading at all. This is where a sum by [`Weighed::or`] starts.
    pub fn none() -> Weighed {
        Weighed { log_total: f64::NEG_INFINITY, uses: BTreeMap::new() }
    }

    /// One reading, which takes no disjunct. This is where a product by [`Weighed::and`] starts.
    pub fn unit() -> Weighed {
        Weighed { log_total: 0.0, uses: BTreeMap::new() }
    }

    /// Adds readings that are alternatives to these.
    pub fn or(&mut self, other: Weighed) {
        if other.log_total == f64::NEG_INFINITY {
            return;
        }
        // Both totals are divided by the larger, so that neither underflows.
        let log_larger = self.log_total.max(other.log_total);
        let ours = (self.log_total - log_larger).exp();
        let theirs = (other.log_total - log_larger).exp();
        let total = ours + theirs;

        self.log_total = log_larger + total.ln();
        for uses in self.uses.values_mut() {
            *uses *= ours / total;
        }
        self.add_uses(other, theirs / total);
    }

    /// Combines each of these readings with each of some that are independent of them.
    pub fn and(&mut self, other: Weighed) {
        self.log_total += other.log_total;
        self.add_uses(other, 1.0);
    }

    /// How often each disjunct is expected to be taken. One that no reading takes is left out.
    pub fn into_uses(self) -> BTreeMap<Choice, f64> {
        self.uses
    }

    fn add_uses(&mut self, other: Weighed, share: f64) {
        for (choice, uses) in other.uses {
            *self.uses.entry(choice).or_default() += share * uses;
        }
    }
}

/// See [`Checker::weigh`].
pub fn weigh(
    checker: &mut Checker,
    heap: &mut Heap,
    mut constraints: Constraints,
) -> Result<Weighed, Exhausted> {
    let mut decided = Weighed { log_total: constraints.log_preference, uses: BTreeMap::new() };
    for choice in checker.choices_as_written(&constraints) {
        *decided.uses.entry(choice).or_default() += 1.0;
    }
    fold(&mut Weighing, checker, heap, &mut constraints.open, decided)
}

struct Weighing;

impl Semiring for Weighing {
    type Value = Weighed;

    fn zero() -> Weighed {
        Weighed::none()
    }

    fn add(sum: &mut Weighed, other: Weighed) {
        sum.or(other);
    }

    fn multiply(product: &mut Weighed, other: Weighed) {
        product.and(other);
    }

    fn plan(
        &mut self,
        _: &mut Checker,
        _: &mut Heap,
        component: &[OpenDisjunction],
    ) -> Result<Plan<Weighed>, Exhausted> {
        Ok(Plan::sum_over_pivot(component))
    }

    fn value_of_branch(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
        rest: Constraints,
    ) -> Result<Weighed, Exhausted> {
        weigh(checker, heap, rest)
    }
}
