//! The transitions of the automaton, and the traces that record how each came about.
//!
//! A state says which items are left, but not which item of the state before each one came from,
//! nor which way it took through its rule's forks and goals. Reading a parse out needs both, so a
//! transition keeps a [`Trace`] for each item of its target. Following the traces back from a
//! completed item gives all the steps of one application of a rule.

use std::ops::Index;

use super::catalogue::FactorId;
use super::states::StateId;
pub use super::states::TransitionId;
use crate::chart::arena::{Arena, IdRange, define_id};
use crate::grammar::{Event, Pc};

define_id! {
    /// A [`Trace`].
    TraceId
}

define_id! {
    /// An [`Event`] in some trace.
    EventId
}

/// The way to a state, from the start of a call or on reading one symbol.
pub struct Transition {
    /// The target.
    pub state: StateId,
    /// What all the items of the target have gathered in common.
    pub factor: FactorId,
    /// The traces, in the order of their targets.
    pub(super) traces: IdRange<TraceId>,
    /// Whether applications that differ in their disjuncts became one here.
    pub merges_readings: bool,
    /// A further transition on the same category, for rules that have instantiated their daughters
    /// differently. A transition on a word has none.
    pub sibling: Option<TransitionId>,
}

/// Where a rule stood before a transition.
#[derive(Clone, Copy)]
pub enum Source {
    /// The rule starts, in the transition to a root state, and reads nothing.
    Start,
    /// The rule starts by reading a given word, with the step `pc`. It had no item before.
    FirstWord { pc: Pc },
    /// The item at `offset` in the former state reads a symbol, with the step `pc`.
    Item { offset: u32, pc: Pc },
}

impl Source {
    /// The step that read the transition's symbol, if it has one.
    #[inline]
    pub fn reading_step(self) -> Option<Pc> {
        match self {
            Source::Start => None,
            Source::FirstWord { pc } | Source::Item { pc, .. } => Some(pc),
        }
    }
}

/// One way in which a transition made an item or a completed item of its target.
#[derive(Clone, Copy)]
pub struct Trace {
    /// The offset of what was made, counting the state's items and then its completed items.
    pub(super) target: u32,
    pub source: Source,
    /// What the rule did after reading.
    pub(super) events: IdRange<EventId>,
    /// How much less this way weighs than the best, as a preference. The parse has the best weight,
    /// but a reading that comes about only in this way has not.
    pub loss: FactorId,
}

/// All transitions. Index it with a transition's id.
#[derive(Default)]
pub struct Transitions {
    transitions: Arena<TransitionId, Transition>,
    traces: Arena<TraceId, Trace>,
    events: Arena<EventId, Event>,
}

impl Transitions {
    pub fn is_empty(&self) -> bool {
        self.transitions.is_empty()
    }

    pub(super) fn trace_count(&self) -> usize {
        self.traces.len()
    }

    pub(super) fn event_count(&self) -> usize {
        self.events.len()
    }

    /// The traces by which a transition made what lies at the offset `target` in its state. The
    /// best is first.
    #[inline]
    pub fn traces_to(&self, transition: TransitionId, target: u32) -> &[Trace] {
        let traces = &self.traces[self.transitions[transition].traces];
        // Each target has a trace. So if the last trace lies at its target's offset, none has two.
        if traces.last().is_some_and(|last| last.target as usize + 1 == traces.len()) {
            return traces.get(target as usize).map_or(&[], std::slice::from_ref);
        }
        let start = traces.partition_point(|trace| trace.target < target);
        let end = traces.partition_point(|trace| trace.target <= target);
        &traces[start..end]
    }

    #[inline]
    pub fn events_of(&self, trace: &Trace) -> &[Event] {
        &self.events[trace.events]
    }

    /// Moves the events of a running rule here, for a trace to refer to.
    #[inline]
    pub(super) fn take_events(&mut self, events: &mut Vec<Event>) -> IdRange<EventId> {
        self.events.append(events)
    }

    pub(super) fn next_trace(&self) -> TraceId {
        self.traces.next_id()
    }

    pub(super) fn push_trace(&mut self, trace: Trace) {
        self.traces.push(trace);
    }

    pub(super) fn remove_traces_from(&mut self, first: TraceId) {
        self.traces.remove_from(first);
    }

    pub(super) fn traces_from(&self, first: TraceId) -> IdRange<TraceId> {
        self.traces.ids_from(first)
    }

    pub(super) fn push(&mut self, transition: Transition) -> TransitionId {
        self.transitions.push(transition)
    }
}

impl Index<TransitionId> for Transitions {
    type Output = Transition;

    #[inline]
    fn index(&self, id: TransitionId) -> &Transition {
        &self.transitions[id]
    }
}
