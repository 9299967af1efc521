//! Doing to a parse's waiting constraints what goals did to those of the chart.
//!
//! No goal is run a second time, so the chart records each suspension that it woke, as its solution
//! left it. The parse has a suspension of its own for the same `freeze/2`, which may hold variables
//! from deep inside a daughter. That counterpart is found, unified with the record, and removed.

use super::split::{comparable_slots, unify_all};
use crate::disjunction::{Changes, Constraints, OpenDisjunction, Verdict, Waiting};
use crate::grammar::Progress;
use crate::term::{Heap, Stored, Term};

/// The state of a parse in which one rule is being applied again.
pub struct WaitingReplay<'a> {
    pub heap: &'a mut Heap,
    /// The constraints of the whole parse so far.
    pub constraints: &'a mut Constraints,
    pub progress: &'a mut Progress,
}

impl WaitingReplay<'_> {
    /// Takes in hand the counterparts of the suspensions that the chart found due. Returns `false`
    /// if the record does not hold of this parse.
    pub fn begin_waking(&mut self, slots: &Stored) -> bool {
        let count = self.progress.slots.len();
        let Some(roots) = self.adopt(slots, count + 1) else { return false };

        let (goals, _) = self.heap.items(roots[count]);
        let mut found = Vec::new();
        for goal in goals {
            let recorded = Waiting::of(self.heap, goal);
            self.unify_counterpart(recorded, &mut found);
        }
        self.progress.begin_waking(roots[count]);
        true
    }

    /// Removes the suspensions that a goal woke, and adds the constraints that it left. Returns
    /// `false` if its solution does not hold of this parse.
    pub fn apply_changes(&mut self, solution: &Stored) -> bool {
        // The slots are followed by the open disjunctions, and then by the changes.
        let Some(roots) = self.adopt(solution, self.progress.slots.len() + 2) else { return false };
        let Changes { woken, added } = Changes::of_term(self.heap, roots[roots.len() - 1]);

        let mut found = Vec::new();
        for recorded in woken {
            self.unify_counterpart(recorded, &mut found);
        }
        self.constraints.apply(self.heap, &Changes { woken: found, added });
        true
    }

    /// Builds the first `count` roots of a record, and unifies the rule's slots with those there.
    fn adopt(&mut self, record: &Stored, count: usize) -> Option<Vec<Term>> {
        self.constraints.open.append(&mut self.progress.constraints.open);
        let roots = self.heap.load_roots(record, count).to_vec();
        let slots = comparable_slots(self.heap, &self.progress.slots, &roots);
        unify_all(self.heap, &slots).then_some(roots)
    }

    /// Unifies a recorded suspension with the likeliest of the parse's that is not among `found`,
    /// and adds that there. There is none if the chart's was a copy that a call had passed down.
    fn unify_counterpart(&mut self, recorded: Waiting, found: &mut Vec<Waiting>) {
        let mut slots = self.progress.slots.to_vec();
        slots.retain(|&slot| slot != Term::UNSET);
        let visible = self.heap.unknowns(&slots);

        let mut best: Option<(Mismatch, Waiting)> = None;
        for candidate in self.constraints.due(self.heap) {
            if !found.contains(&candidate)
                && let Some(mismatch) = self.mismatch(candidate, recorded, &visible)
                && best.is_none_or(|(least, _)| mismatch < least)
            {
                best = Some((mismatch, candidate));
            }
        }
        if let Some((_, counterpart)) = best {
            unify(self.heap, counterpart, recorded);
            found.push(counterpart);
        }
    }

    /// What unifying two suspensions would disturb, or `None` if they do not unify.
    fn mismatch(&mut self, ours: Waiting, recorded: Waiting, visible: &[Term]) -> Option<Mismatch> {
        let heap = &mut *self.heap;
        let is_undecided = !ours.is_ready(heap);
        let snapshot = heap.snapshot();
        let unifies = unify(heap, ours, recorded);
        let mismatch = Mismatch {
            violates_constraint: self.constraints.open.iter().any(|open| is_violated(heap, open)),
            lost_unknowns: visible.len().abs_diff(heap.unknowns(visible).len()),
            is_undecided,
        };
        heap.rollback(snapshot);
        unifies.then_some(mismatch)
    }
}

/// The signs that a suspension is not the one that was recorded, the weightier first. The true
/// counterpart has neither of the first two, since the rule's variables are already as the chart had them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mismatch {
    violates_constraint: bool,
    /// How many unknowns of the rule's variables would be bound, or made one.
    lost_unknowns: usize,
    /// Whether only the choice of a disjunct could wake it.
    is_undecided: bool,
}

fn unify(heap: &mut Heap, one: Waiting, other: Waiting) -> bool {
    one.terms().into_iter().zip(other.terms()).all(|(one, other)| heap.unify(one, other))
}

fn is_violated(heap: &mut Heap, open: &OpenDisjunction) -> bool {
    open.as_waiting(heap).is_some_and(|it| matches!(it.verdict(heap), Verdict::Violated))
}
