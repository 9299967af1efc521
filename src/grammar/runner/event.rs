//! The record of what a rule did between two daughters, from which a parse is read out.

use std::sync::Arc;

use crate::disjunction::Choice;
use crate::grammar::Pc;
use crate::term::Stored;

/// Something that happened at a step, other than a jump or the reading of a daughter.
#[derive(Clone, Debug)]
pub struct Event {
    pub pc: Pc,
    pub outcome: Outcome,
}

/// Which of the things that can happen at a step did.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// The step was taken, in the only way that it can be.
    Taken,
    /// The step is a goal, and the rule went on with one of its solutions. `slots` has the
    /// values of all the rule's variables after that solution, and then the open disjunctions. If
    /// it `changes_waiting`, the `Changes` follow.
    ///
    /// After [`Outcome::Due`], the goal is that of waking, and the step has not been taken yet.
    Solved { slots: Stored, changes_waiting: bool },
    /// The step has not been taken yet, since suspensions had to be woken first. These are the
    /// slots, and then the list of those suspensions.
    Due(Stored),
    /// The step has not been taken yet, but disjunctions were decided so that it could be.
    Split(Arc<Split>),
}

/// How disjunctions were decided so that a step could look at them.
#[derive(Debug)]
pub struct Split {
    /// All the slots and then the open disjunctions, before the choices.
    pub before: Stored,
    /// The same after the choices.
    pub after: Stored,
    /// The disjuncts that were taken, in order, with those that other choices forced.
    pub choices: Vec<Choice>,
}
