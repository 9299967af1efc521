//! A near miss as the relaxed parser hands it out: a tree of rule applications, each with the steps
//! that it took. It holds no categories. Whoever wants those takes the steps again.

use std::ops::Range;

use crate::grammar::{NonterminalId, Pc, RuleId};
use crate::term::Stored;

/// A tree of rule applications.
pub struct Derivation {
    /// The root comes first, and each mother before her daughters.
    pub phrases: Vec<Phrase>,
}

pub struct Phrase {
    pub nonterminal: NonterminalId,
    /// The vertices of the lattice between which its words lie.
    pub vertices: Range<u32>,
    pub construction: Construction,
}

/// How a phrase was made.
pub enum Construction {
    /// By a rule or an entry. The steps lack its jumps and its last step.
    Rule { rule: RuleId, steps: Vec<TakenStep> },
    /// A type-0 rule left it in front of the input.
    Pushback,
    /// The solver found this category.
    Solved(Stored),
}

/// One step of a rule, as it was taken.
#[derive(Clone)]
pub struct TakenStep {
    pub pc: Pc,
    pub outcome: Outcome,
}

#[derive(Clone)]
pub enum Outcome {
    /// The step neither reads nor runs a goal. If it met a clash, taking it again will tell.
    Taken,
    /// It read the word between these vertices, from which a variable gets `value`.
    Word { vertices: Range<u32>, value: Stored },
    /// It read a word that a type-0 rule left in front of the input.
    PushbackWord,
    /// It read the phrase with this index in the derivation.
    Phrase(usize),
    /// It is a goal. The roots are that goal as its solution left it, and the list of the waiting
    /// constraints that it added.
    Solved(Stored),
    /// Before it, a suspension was woken. The roots are as for `Solved`, and the goal is the one
    /// that imposes the suspension.
    Woken(Stored),
    /// Before it, a suspension was woken and had no solution. This goal imposes it.
    WokenInVain(Stored),
    /// It is a goal with no solution.
    Failed(FailedGoal),
}

/// The goal at which a conjunction fails.
#[derive(Clone)]
pub struct FailedGoal {
    /// The goal as it was called.
    pub goal: Stored,
    /// Its index in the conjunction, not counting `true`.
    pub conjunct: usize,
}

impl Phrase {
    /// The steps that its rule took; none if no rule made it.
    pub fn steps(&self) -> &[TakenStep] {
        match &self.construction {
            Construction::Rule { steps, .. } => steps,
            Construction::Pushback | Construction::Solved(_) => &[],
        }
    }
}
