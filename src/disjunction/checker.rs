//! The [`Checker`], through which all work on open disjunctions is done.
//!
//! It knows the disjunctions that ids refer to, and the budget that the work is charged to. The
//! first half of this file has the moves that every search is made of: taking a disjunct, and
//! supposing one for a while. The second half lists the questions that can be asked, each of which
//! is answered in a module of its own.
//!
//! Some methods need disjunctions that *have been checked*: [`Checker::check`] has succeeded on
//! them, at any strength, and nothing has been bound since. Each disjunct that is alive then fits
//! the definite part when it is taken alone.

use std::ops::Add;

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::propagate::{self, Depth};
use super::{
    Choice, Constraints, Disjunct, Disjunction, DisjunctionId, OpenDisjunction, Rank, Strength,
    Weighed, Weights, fold, one_of, readings, split, unreachable,
};
use crate::term::{Heap, Interned, Interner, Term};
use crate::text::{Budget, Exhausted, Span, thresholds, with_stack};

/// Works on the disjunctions of one grammar. It is cheap to make.
pub struct Checker<'a> {
    disjunctions: &'a [Disjunction],
    /// Disjunctions that were made for one parse. Their ids follow those of the grammar's.
    extra_disjunctions: &'a [Disjunction],
    budget: &'a mut Budget,
    suppositions: usize,
}

/// A way for a search to go on: one disjunct of one disjunction in a list.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    /// The position of the disjunction in the list.
    pub position: usize,
    pub disjunct: usize,
}

// The moves of a search.
impl<'a> Checker<'a> {
    #[inline]
    pub fn new(
        disjunctions: &'a [Disjunction],
        extra_disjunctions: &'a [Disjunction],
        budget: &'a mut Budget,
    ) -> Self {
        Checker { disjunctions, extra_disjunctions, budget, suppositions: 0 }
    }

    /// The disjunction with this id, which must not be that of a waiting constraint.
    #[inline]
    pub fn disjunction(&self, id: DisjunctionId) -> &'a Disjunction {
        let index = id.0 as usize;
        match self.disjunctions.get(index) {
            Some(disjunction) => disjunction,
            None => one_of::disjunction(id)
                .unwrap_or_else(|| &self.extra_disjunctions[index - self.disjunctions.len()]),
        }
    }

    #[inline]
    pub(super) fn disjunct(&self, choice: Choice) -> &'a Disjunct {
        &self.disjunction(choice.disjunction).disjuncts[choice.disjunct]
    }

    /// The disjuncts of the grammar that `constraints` have taken.
    pub(super) fn choices_as_written(&self, constraints: &Constraints) -> Vec<Choice> {
        constraints.choices_as_written(self.disjunctions, self.extra_disjunctions)
    }

    /// The log preference of each disjunct that has been taken.
    pub(super) fn preferences(&self, constraints: &Constraints) -> impl Iterator<Item = f64> {
        constraints.choices().map(|choice| self.disjunct(choice).log_preference)
    }

    /// The indices of the disjuncts that are alive. A waiting constraint has none.
    #[inline]
    pub fn alive<'o>(&self, open: &'o OpenDisjunction) -> impl Iterator<Item = usize> + use<'o> {
        let count =
            if open.is_waiting() { 0 } else { self.disjunction(open.disjunction).disjuncts.len() };
        let mut from = 0;
        std::iter::from_fn(move || {
            let index = open.dead.next_alive(from);
            from = index + 1;
            (index < count).then_some(index)
        })
    }

    /// Charges work to the budget.
    #[inline]
    pub(super) fn spend(&mut self, units: usize) -> Result<(), Exhausted> {
        self.budget.spend(units as u64)
    }

    /// Unifies a disjunction's arguments with one of its disjuncts, and adds the disjunctions
    /// inside that to `nested`. Gives `false` on a clash.
    #[inline]
    pub(super) fn apply(
        &mut self,
        heap: &mut Heap,
        open: &OpenDisjunction,
        disjunct: usize,
        nested: &mut Vec<OpenDisjunction>,
    ) -> Result<bool, Exhausted> {
        self.spend(1)?;
        Ok(self.disjunct(open.choice(disjunct)).description.apply(heap, open.arguments, nested))
    }

    /// Applies one disjunct of a disjunction that is no longer among `constraints`, and records the
    /// choice there. Gives `false` on a clash.
    pub fn take(
        &mut self,
        heap: &mut Heap,
        open: &OpenDisjunction,
        disjunct: usize,
        constraints: &mut Constraints,
    ) -> Result<bool, Exhausted> {
        let choice = open.choice(disjunct);
        constraints.log_preference += self.disjunct(choice).log_preference;
        constraints.record(choice);
        self.apply(heap, open, disjunct, &mut constraints.open)
    }

    /// Decides the disjunction at `position`, and whatever that forces. Gives `false` on a clash.
    pub fn choose(
        &mut self,
        heap: &mut Heap,
        constraints: &mut Constraints,
        position: usize,
        disjunct: usize,
    ) -> Result<bool, Exhausted> {
        let open = constraints.open.remove(position);
        self.take_and_propagate(heap, &open, disjunct, constraints)
    }

    fn take_and_propagate(
        &mut self,
        heap: &mut Heap,
        open: &OpenDisjunction,
        disjunct: usize,
        rest: &mut Constraints,
    ) -> Result<bool, Exhausted> {
        if !self.take(heap, open, disjunct, rest)? {
            return Ok(false);
        }
        propagate::propagate(self, heap, rest, Depth::Top)
    }

    /// Makes one choice among `open`, runs `then`, and undoes the choice. Gives `None` if the
    /// choice leads to a clash. `then` gets what is left open, with this choice and those that it
    /// forces on record.
    #[inline]
    pub(super) fn suppose<T>(
        &mut self,
        heap: &mut Heap,
        open: &[OpenDisjunction],
        branch: Branch,
        then: impl FnOnce(&mut Self, &mut Heap, Constraints) -> Result<T, Exhausted>,
    ) -> Result<Option<T>, Exhausted> {
        self.suppose_after(heap, Constraints::default(), open, branch, then)
    }

    /// As [`Checker::suppose`], but the record goes on from the choices of `earlier`.
    pub(super) fn suppose_after<T>(
        &mut self,
        heap: &mut Heap,
        earlier: Constraints,
        open: &[OpenDisjunction],
        Branch { position, disjunct }: Branch,
        then: impl FnOnce(&mut Self, &mut Heap, Constraints) -> Result<T, Exhausted>,
    ) -> Result<Option<T>, Exhausted> {
        if self.suppositions >= thresholds().suppositions {
            return Err(Exhausted::Choices);
        }
        self.spend(open.len())?;
        let mut rest = earlier;
        rest.open = [&open[..position], &open[position + 1..]].concat();

        let snapshot = heap.snapshot();
        self.suppositions += 1;
        let result = match self.take_and_propagate(heap, &open[position], disjunct, &mut rest) {
            Ok(true) => with_stack(|| then(self, heap, rest)).map(Some),
            Ok(false) => Ok(None),
            Err(exhausted) => Err(exhausted),
        };
        self.suppositions -= 1;
        heap.rollback(snapshot);
        result
    }
}

// The questions. Unless it says otherwise, a method here leaves no bindings behind.
impl Checker<'_> {
    /// Kills the disjuncts that a check of this strength can refute, and takes each that is left
    /// alone in its disjunction, with its bindings. Gives `false` if a disjunction has none left.
    #[inline]
    pub fn check(
        &mut self,
        heap: &mut Heap,
        constraints: &mut Constraints,
        strength: Strength,
    ) -> Result<bool, Exhausted> {
        propagate::check(self, heap, constraints, strength)
    }

    /// The places of the disjuncts that no reading has, or `None` if there is no reading at all.
    pub fn dead_disjuncts(
        &mut self,
        heap: &mut Heap,
        open: &[OpenDisjunction],
    ) -> Result<Option<Vec<Span>>, Exhausted> {
        propagate::dead_disjuncts(self, heap, open)
    }

    /// Whether there is a reading.
    #[inline]
    pub fn is_satisfiable(
        &mut self,
        heap: &mut Heap,
        open: &[OpenDisjunction],
    ) -> Result<bool, Exhausted> {
        fold::is_satisfiable(self, heap, open)
    }

    /// As [`Checker::is_satisfiable`], for disjunctions that have been checked. It reorders them.
    #[inline]
    pub fn is_solvable(
        &mut self,
        heap: &mut Heap,
        open: &mut [OpenDisjunction],
    ) -> Result<bool, Exhausted> {
        fold::is_solvable(self, heap, open)
    }

    /// The score of the best reading of disjunctions that have been checked, or `None` if there is
    /// no reading. A reading's score is the sum of the `measure`s of its log preferences.
    pub fn best<T: Copy + Default + PartialOrd + Add<Output = T>>(
        &mut self,
        heap: &mut Heap,
        open: &mut [OpenDisjunction],
        measure: fn(f64) -> T,
    ) -> Result<Option<T>, Exhausted> {
        fold::best(self, heap, open, measure)
    }

    /// A lower bound for the log preference of any way of deciding a disjunction.
    pub fn worst(&self, disjunction: DisjunctionId) -> f64 {
        fold::worst(self, disjunction)
    }

    /// The number of different things that the readings of checked disjunctions make of `visible`.
    /// With `None`, all their own arguments are visible.
    pub fn count(
        &mut self,
        heap: &mut Heap,
        interner: &mut Interner,
        mut open: Vec<OpenDisjunction>,
        visible: Option<&[Term]>,
    ) -> Result<BigUint, Exhausted> {
        fold::count(self, heap, interner, &mut open, visible)
    }

    /// The total weight of the readings of checked constraints, and the share of each disjunct.
    pub fn weigh(
        &mut self,
        heap: &mut Heap,
        constraints: Constraints,
    ) -> Result<Weighed, Exhausted> {
        fold::weigh(self, heap, constraints)
    }

    /// Calls `visit` for each consistent way of deciding the disjunctions that can change `roots`,
    /// with the bindings in place, until it answers `false`. Tells whether all were visited.
    #[inline]
    pub fn split(
        &mut self,
        heap: &mut Heap,
        constraints: &Constraints,
        roots: &[Term],
        visit: &mut dyn FnMut(&mut Heap, &Constraints) -> bool,
    ) -> Result<bool, Exhausted> {
        split::split(self, heap, constraints, roots, visit)
    }

    /// The different things that the readings make of `visible`, unless there are more than `most`.
    pub fn outcomes(
        &mut self,
        heap: &mut Heap,
        interner: &mut Interner,
        constraints: &Constraints,
        visible: &[Term],
        most: usize,
    ) -> Result<Option<FxHashSet<Interned>>, Exhausted> {
        split::outcomes(self, heap, interner, constraints, visible, most)
    }

    /// Makes the choices of the reading that [`Readings`](super::Readings) would give first, and
    /// leaves their bindings in place. Gives its rank, and its waiting constraints and preference.
    pub fn choose_best(
        &mut self,
        heap: &mut Heap,
        open: &mut [OpenDisjunction],
    ) -> Result<Option<(Rank, Constraints)>, Exhausted> {
        readings::choose_best(self, heap, open)
    }

    /// Takes out and gives the disjunctions that `roots` cannot reach, and brings those that stay
    /// into a form that depends only on what they say.
    #[inline]
    pub fn split_off_unreachable(
        &self,
        heap: &mut Heap,
        constraints: &mut Constraints,
        roots: &[Term],
        weights: Weights,
    ) -> Vec<OpenDisjunction> {
        unreachable::split_off(self, heap, &mut constraints.open, roots, weights)
    }
}
