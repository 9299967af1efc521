//! How good the best reading is: the fold that takes maxima and sums, as Viterbi's algorithm does.
//!
//! For `(a @ 3 | b @ 1), (c @ 1 | d @ 1)` on different variables, it is `ln 0.75 + ln 0.5`.

use std::ops::Add;

use super::{Plan, Semiring, fold};
use crate::disjunction::readings::{LOG_OF_ZERO, rank};
use crate::disjunction::{Checker, Choice, Constraints, DisjunctionId, OpenDisjunction};
use crate::term::Heap;
use crate::text::Exhausted;

/// See [`Checker::best`].
pub fn best<T: Copy + Default + PartialOrd + Add<Output = T>>(
    checker: &mut Checker,
    heap: &mut Heap,
    open: &mut [OpenDisjunction],
    measure: fn(f64) -> T,
) -> Result<Option<T>, Exhausted> {
    fold(&mut Best { measure }, checker, heap, open, Some(T::default()))
}

/// The first of the most preferred disjuncts that are alive, provided that all of them are leaves.
/// Preferences of equal rank count as equal.
pub fn best_leaf(checker: &Checker, open: &OpenDisjunction) -> Option<Choice> {
    let mut best = None;
    let mut best_preference = f64::NEG_INFINITY;
    for index in checker.alive(open) {
        let choice = open.choice(index);
        let disjunct = checker.disjunct(choice);
        if !disjunct.is_leaf() {
            return None;
        }
        let preference = disjunct.log_preference;
        let is_better = preference > best_preference && rank(preference) > rank(best_preference);
        if best.is_none() || is_better {
            best = Some(choice);
            best_preference = preference;
        }
    }
    best
}

/// See [`Checker::worst`]. This recurses once for each level of nesting in the grammar's text.
pub fn worst(checker: &Checker, id: DisjunctionId) -> f64 {
    if id.is_exclusion() {
        return 0.0;
    }
    let mut lowest: f64 = 0.0;
    for disjunct in checker.disjunction(id).disjuncts.iter() {
        let nested = disjunct.description.disjunctions.iter();
        let of_nested: f64 = nested.map(|&nested| worst(checker, nested)).sum();
        // The factor leaves room for what a sum with so large a number loses in rounding.
        lowest = lowest.min(disjunct.log_preference.max(2.0 * LOG_OF_ZERO) + of_nested);
    }
    lowest
}

struct Best<T> {
    /// Turns a log preference into the kind of number that is summed.
    measure: fn(f64) -> T,
}

impl<T: Copy + Default + PartialOrd + Add<Output = T>> Semiring for Best<T> {
    /// `None` stands for no reading, and is less than any score.
    type Value = Option<T>;

    fn zero() -> Option<T> {
        None
    }

    fn add(best: &mut Option<T>, other: Option<T>) {
        if other > *best {
            *best = other;
        }
    }

    fn multiply(total: &mut Option<T>, other: Option<T>) {
        *total = total.zip(other).map(|(total, other)| total + other);
    }

    fn settles_product(total: &Option<T>) -> bool {
        total.is_none()
    }

    fn plan(
        &mut self,
        checker: &mut Checker,
        _: &mut Heap,
        component: &[OpenDisjunction],
    ) -> Result<Plan<Option<T>>, Exhausted> {
        if let [alone] = component
            && let Some(choice) = best_leaf(checker, alone)
        {
            let score = (self.measure)(checker.disjunct(choice).log_preference);
            return Ok(Plan::Known(Some(score)));
        }
        Ok(Plan::sum_over_pivot(component))
    }

    fn value_of_branch(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
        mut rest: Constraints,
    ) -> Result<Option<T>, Exhausted> {
        let Some(of_open) = best(checker, heap, &mut rest.open, self.measure)? else {
            return Ok(None);
        };
        Ok(Some(checker.preferences(&rest).map(self.measure).fold(of_open, T::add)))
    }
}
