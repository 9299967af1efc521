//! The record of what a rule did between two daughters, from which a parse is read out.

use std::sync::Arc;

use crate::disjunction::DisjunctionId;
use crate::grammar::Pc;
use crate::term::Stored;

/// A step that was taken, other than a jump or a step that reads.
#[derive(Clone, Debug)]
pub struct Event {
    pub pc: Pc,
    /// For a goal: which of its solutions this was, and all the slots after it.
    pub solution: Option<(usize, Stored)>,
    /// Set if the event is not the step itself, but the deciding of disjunctions before it.
    pub split: Option<Arc<Split>>,
}

/// How disjunctions were decided so that a step could look at them.
#[derive(Debug)]
pub struct Split {
    /// All the slots and then the open disjunctions, before the choices.
    pub before: Stored,
    /// The same after the choices.
    pub after: Stored,
    /// The disjuncts that were taken.
    pub taken: Vec<(DisjunctionId, usize)>,
}

impl Event {
    /// A step that has only one outcome.
    pub fn step(pc: Pc) -> Event {
        Event { pc, solution: None, split: None }
    }
}
