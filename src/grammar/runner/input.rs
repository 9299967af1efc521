//! What a caller passes down to a rule, and how the rule's goals come to see it.
//!
//! The input is kept beside the rule, and is not unified into it. So the mother says only what the
//! rule and its daughters say, and is the same for every call. The two are put together only under
//! a snapshot: to see whether the rule can still answer its call, and to make the calls of its own.
//!
//! A goal that can look at the input *imports* the values of its variables, and those do become
//! part of the rule. Called as `n(sg, nom)`, the rule `n(N, _) --> [sheep], {N \== du}` has the
//! mother `n(sg, _)`. The goal is also told what waits on those values, but that stays the caller's.
//!
//! The gaps in front of a phrase are part of its input, so a goal sees a pushback symbol as the
//! rules above have left it.

use super::{Progress, Strict};
use crate::disjunction::{Checker, Constraints, Waiting};
use crate::grammar::{GAPS_SLOT, Grammar};
use crate::term::{Heap, Term, sym};
use crate::text::{Budget, Exhausted};

/// A call on the heap. It shares no variable with the rule that answers it.
#[derive(Clone, Copy)]
pub struct Input {
    pub category: Term,
    /// The constraints on the category, as `Constraints::to_term` writes them.
    pub open: Term,
    /// The list of the gaps in front of the phrase, or `Term::UNSET` if the call does not say.
    pub gaps: Term,
}

/// What a phrase does to the list of gaps.
#[derive(Clone, Copy)]
pub struct Gaps {
    pub before: Term,
    pub after: Term,
}

impl Gaps {
    #[inline]
    pub fn of(heap: &Heap, term: Term) -> Option<Gaps> {
        let [before, after] = heap.destructure(term, sym::THREAD)?;
        Some(Gaps { before, after })
    }

    pub fn to_term(self, heap: &mut Heap) -> Term {
        heap.new_compound(sym::THREAD, &[self.before, self.after])
    }
}

impl Input {
    /// Unifies the call's gaps with those that a phrase finds before it. `gaps` is the term of the
    /// phrase's [`Gaps`], if it has any.
    fn meet_gaps(self, heap: &mut Heap, gaps: Term) -> bool {
        self.gaps == Term::UNSET
            || Gaps::of(heap, gaps).is_none_or(|gaps| heap.unify(gaps.before, self.gaps))
    }

    /// Whether a category with these gaps and constraints can answer the call. This binds nothing.
    pub fn admits(
        self,
        grammar: &Grammar,
        heap: &mut Heap,
        budget: &mut Budget,
        [category, gaps]: [Term; 2],
        constraints: &Constraints,
    ) -> Result<bool, Exhausted> {
        let snapshot = heap.snapshot();
        let mut together = Constraints::from(constraints.open.clone());
        together.add_term(heap, self.open);
        let mut checker = Checker::new(&grammar.disjunctions, &[], budget);
        let admits = heap.unify(self.category, category)
            && self.meet_gaps(heap, gaps)
            && checker.is_satisfiable(heap, &together.open)?;
        heap.rollback(snapshot);
        Ok(admits)
    }
}

impl Progress {
    /// Makes the input a part of the rule for good. Returns `false` if the head clashes with it.
    pub fn take_input(&mut self, grammar: &Grammar, heap: &mut Heap) -> bool {
        let Some(input) = self.input.take() else { return true };
        self.constraints.add_term(heap, input.open);
        let gaps = &mut self.slots[GAPS_SLOT];
        if input.gaps != Term::UNSET && *gaps == Term::UNSET {
            *gaps = Gaps { before: input.gaps, after: input.gaps }.to_term(heap);
        }
        if !input.meet_gaps(heap, *gaps) {
            return false;
        }

        // An entry has no head before it ends.
        let finish = grammar.finish(grammar.rule_at(self.pc));
        finish.is_none_or(|finish| Strict(heap).read(&finish.head, input.category, &mut self.slots))
    }

    /// A copy of the rule that has taken its input, unless they clash. The caller must roll the
    /// heap back before it goes on with the original.
    pub fn with_input(&self, grammar: &Grammar, heap: &mut Heap) -> Option<Progress> {
        let mut copy = self.clone();
        copy.take_input(grammar, heap).then_some(copy)
    }

    /// Whether the head, as it is now, unifies with the input. This binds nothing.
    #[inline]
    pub fn fits_input(&self, grammar: &Grammar, heap: &mut Heap) -> bool {
        if self.input.is_none() {
            return true;
        }
        let snapshot = heap.snapshot();
        let fits = self.with_input(grammar, heap).is_some();
        heap.rollback(snapshot);
        fits
    }

    /// Whether the input ties a variable of the present step to a disjunction, as the call `p(X, X)` may.
    pub(super) fn input_shows_disjunction(&self, grammar: &Grammar, heap: &mut Heap) -> bool {
        if self.input.is_none() || self.constraints.open.is_empty() {
            return false;
        }
        let snapshot = heap.snapshot();
        let shows = self.with_input(grammar, heap).is_some_and(|mut with_input| {
            let seen = with_input.seen(grammar.step(self.pc), heap);
            with_input.constraints.first_in_sight(heap, &seen).is_some()
        });
        heap.rollback(snapshot);
        shows
    }

    /// Gives the variables of the present step the values that the input gives them. The result has
    /// copies of what else waits on those once the input is known. It is `None` if the rule can no
    /// longer answer its call.
    pub(super) fn import(
        &mut self,
        grammar: &Grammar,
        heap: &mut Heap,
        budget: &mut Budget,
    ) -> Result<Option<Constraints>, Exhausted> {
        let mut waiting = Constraints::default();
        if self.input.is_none() {
            return Ok(Some(waiting));
        }
        let mut seen = self.seen(grammar.step(self.pc), heap);
        // A suspension that the step may wake sees its own values.
        let wakeable = self.constraints.waiting_on(heap, &seen).suspensions(heap);
        seen.extend(wakeable.into_iter().flat_map(Waiting::terms));

        let snapshot = heap.snapshot();
        let mut checker = Checker::new(&grammar.disjunctions, &[], budget);
        let mut values = None;
        if let Some(mut with_input) = self.with_input(grammar, heap)
            && checker.is_satisfiable(heap, &with_input.constraints.open)?
        {
            // The goal gets the rule's own suspensions themselves, unless the input wakes them.
            let mut asleep = self.constraints.suspensions(heap);
            asleep.retain(|suspension| !suspension.is_ready(heap));
            with_input.constraints.remove_waiting(heap, &asleep);
            let copies = with_input.constraints.waiting_on(heap, &seen).to_term(heap);
            values = Some(heap.store_here(&[&seen[..], &[copies]].concat()));
        }
        heap.rollback(snapshot);

        let Some(values) = values else { return Ok(None) };
        let values = heap.load_roots(&values, seen.len() + 1).to_vec();
        waiting.add_term(heap, values[seen.len()]);
        let fits = seen.iter().zip(values).all(|(&ours, value)| heap.unify(ours, value));
        Ok(fits.then_some(waiting))
    }
}
