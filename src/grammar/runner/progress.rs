//! The state of a rule while it is being applied.

use smallvec::SmallVec;

use super::{Event, Input};
use crate::disjunction::Constraints;
use crate::grammar::{DAUGHTERS_SLOT, Pc, Rule, Step};
use crate::term::{Heap, Pattern, Stored, Tag, Term};

/// A rule that is being applied: where its dot is, and what its variables are bound to. The terms
/// are on a heap that the caller holds.
#[derive(Clone, Default)]
pub struct Progress {
    /// The next step.
    pub pc: Pc,
    /// The value of each variable, or `Term::UNSET` before its first use.
    pub slots: SmallVec<[Term; 32]>,
    /// The disjunctions and waiting constraints that are still open.
    pub constraints: Constraints,
    /// What its caller has passed down, if anything.
    pub input: Option<Input>,
    pub log_weight: f64,
    /// Whether it has brought in a disjunction of its own, or has split one.
    pub is_disjunctive: bool,
    /// Whether whoever runs it has no other way to try afterwards.
    pub is_last: bool,
    /// Whether suspensions are being woken before the next step. Their list is then in one further
    /// slot, where it is split, stored and restored as the values of any goal are.
    pub is_waking: bool,
    /// What was done since something was last read, so that a parse can be read out.
    pub events: Vec<Event>,
    /// The loops that were entered since something was last read. They may not go round again.
    pub(super) rounds: SmallVec<[Pc; 2]>,
    /// No step before this one may read, because an `any_order` is being closed.
    pub(super) silent_until: Pc,
}

/// The pattern that is just the variable in `slot`.
#[inline]
pub(super) fn variable(slot: usize) -> Pattern {
    Pattern::leaf(Term::new(Tag::Slot, slot))
}

impl Progress {
    /// A rule at the step `pc`, with nothing bound.
    #[inline]
    pub fn new(rule: &Rule, pc: Pc) -> Progress {
        let slots = SmallVec::from_elem(Term::UNSET, rule.slot_count());
        Progress { pc, slots, ..Progress::default() }
    }

    /// Does what `new` does, but keeps the memory that this one has.
    #[inline]
    pub fn restart(&mut self, rule: &Rule, pc: Pc) {
        self.pc = pc;
        self.slots.clear();
        self.slots.extend(std::iter::repeat_n(Term::UNSET, rule.slot_count()));
        self.constraints.clear();
        self.input = None;
        self.log_weight = 0.0;
        self.is_disjunctive = false;
        self.is_last = false;
        self.is_waking = false;
        self.events.clear();
        self.rounds.clear();
        self.silent_until = Pc::default();
    }

    /// The list of what the chart has kept of the rule's daughters.
    #[inline]
    pub fn daughters(&self) -> Term {
        let kept = self.slots[DAUGHTERS_SLOT];
        if kept == Term::UNSET { Term::NIL } else { kept }
    }

    /// The values of some slots. A slot that has none gets a new variable.
    pub fn values(
        &mut self,
        heap: &mut Heap,
        slots: impl IntoIterator<Item = usize>,
    ) -> SmallVec<[Term; 8]> {
        slots.into_iter().map(|slot| variable(slot).build(heap, &mut self.slots)).collect()
    }

    /// The slots that a step can see: one for each occurrence of a variable in it. While
    /// suspensions are woken before it, this is their slot instead.
    pub fn seen_slots(&self, step: &Step) -> SmallVec<[usize; 8]> {
        let mut slots = SmallVec::new();
        if self.is_waking {
            slots.push(self.slots.len() - 1);
        } else {
            step.visit_slots(|slot| slots.push(slot));
        }
        slots
    }

    /// The values of the [`Progress::seen_slots`].
    pub fn seen(&mut self, step: &Step, heap: &mut Heap) -> SmallVec<[Term; 8]> {
        self.values(heap, self.seen_slots(step))
    }

    /// Puts a list of suspensions in a slot of its own, until they have been woken.
    pub fn begin_waking(&mut self, suspensions: Term) {
        self.slots.push(suspensions);
        self.is_waking = true;
    }

    pub fn end_waking(&mut self) {
        self.slots.pop();
        self.is_waking = false;
    }

    /// Copies the slots, and after them `constraints`, off the heap.
    pub fn store(&self, heap: &mut Heap, constraints: &Constraints) -> Stored {
        let mut roots = self.slots.clone();
        roots.push(constraints.to_term(heap));
        heap.store_here(&roots)
    }

    /// A copy of this progress, with the slots and the open disjunctions that `store` kept.
    pub fn restored(&self, heap: &mut Heap, stored: &Stored) -> Progress {
        let mut copy = self.clone();
        let count = self.slots.len();
        let roots = heap.load_roots(stored, count + 1);
        copy.slots.copy_from_slice(&roots[..count]);
        let open = roots[count];

        copy.constraints.open.clear();
        copy.constraints.add_term(heap, open);
        copy
    }
}
