//! Attempts: goals that may be given up, to be run again in a better way.
//!
//! `phrase/2,3` first runs a nonterminal as plain clauses, which is quickest unless they fail in
//! very many ways or recur on the left. So the run is an *attempt* with a budget of inferences for
//! each solution. When that is spent, the solver throws a ball that only `phrase` catches.
//!
//! Nobody may be able to tell that a goal was run twice. So an attempt is never given up once it has
//! written or drawn a random number, nor once anything has changed the database.
//!
//! This module keeps the books. The control is `'$attempt'/7` in `grammar-dsl/prelude/attempts.pl`.

use super::{Database, Stop};
use crate::term::{Heap, Symbol, Term};

/// The name of the atom that is thrown.
const BALL: &str = "$give_up";

/// All that goals have done to a machine, besides binding variables. Two footprints are equal if
/// nothing of the kind has happened between them.
#[derive(Clone)]
pub struct Footprint {
    pub(super) database: Database,
    pub(super) writes: u64,
    pub(super) random_state: u64,
}

impl PartialEq for Footprint {
    fn eq(&self, other: &Footprint) -> bool {
        self.writes == other.writes
            && self.random_state == other.random_state
            && self.database.same_as(&other.database)
    }
}

/// When an attempt may be given up.
#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    /// When one solution takes more than the budget.
    Usual,
    /// When all its solutions together do, since equal ones are not wanted.
    Distinct,
    /// As `Usual`, but left recursion may go on for as long as its calls succeed.
    Patient,
    /// Never, except to generate in another order.
    Firm,
}

/// Why an attempt was given up.
#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    /// It spent its budget.
    Overdue,
    /// Left recursion came round to the same call, on given words.
    Looping,
    /// The same, on a list whose end is unbound.
    Generating,
}

/// The index of an attempt among those that may still be resumed.
#[derive(Clone, Copy)]
pub struct AttemptId(pub usize);

pub struct Attempt {
    pub manner: Manner,
    pub budget: u64,
    /// The count of inferences at which the budget is spent.
    pub deadline: u64,
    /// The number of solutions so far.
    pub solutions: usize,
    /// How often a left-recursive call has succeeded in it.
    pub progress: usize,
    /// The number of choice points when it began.
    pub level: usize,
    /// The number of tabled calls that were under way then.
    pub table_depth: usize,
    /// The machine as it must still be for the attempt to be repeated.
    pub footprint: Footprint,
    /// The attempt that was running when this one began.
    pub outer: Option<AttemptId>,
}

/// What is left to know of an attempt that was given up.
#[derive(Clone, Copy)]
pub struct GivenUp {
    pub reason: Reason,
    pub solutions: usize,
    pub table_depth: usize,
}

/// The attempts of one solver.
#[derive(Default)]
pub struct Attempts {
    /// Oldest first. One that a cut has removed stays here until another takes its level.
    all: Vec<Attempt>,
    /// The innermost attempt whose goal is running.
    running: Option<AttemptId>,
    given_up: Option<GivenUp>,
}

impl Attempts {
    pub fn begin(&mut self, mut attempt: Attempt) -> AttemptId {
        while self.all.pop_if(|older| older.level >= attempt.level).is_some() {}
        let id = AttemptId(self.all.len());
        attempt.outer = self.running.replace(id);
        self.all.push(attempt);
        id
    }

    pub fn running(&self) -> Option<&Attempt> {
        self.all.get(self.running?.0)
    }

    fn running_mut(&mut self) -> Option<&mut Attempt> {
        self.all.get_mut(self.running?.0)
    }

    /// Notes that the running attempt has a solution, and gives their number so far.
    pub fn exit(&mut self) -> Option<usize> {
        let attempt = self.all.get_mut(self.running?.0)?;
        self.running = attempt.outer;
        attempt.solutions += 1;
        Some(attempt.solutions)
    }

    /// Goes back into an attempt for its next solution. What was written or drawn in the meantime is
    /// not the attempt's doing.
    pub fn resume(&mut self, id: AttemptId, inferences: u64, now: Footprint) {
        let Some(attempt) = self.all.get_mut(id.0) else { return };
        self.running = Some(id);
        attempt.footprint.writes = now.writes;
        attempt.footprint.random_state = now.random_state;
        if attempt.manner != Manner::Distinct {
            attempt.deadline = inferences.saturating_add(attempt.budget);
        }
    }

    pub fn note_progress(&mut self) {
        if let Some(attempt) = self.running_mut() {
            attempt.progress += 1;
        }
    }

    /// Makes sure that the running attempt is not given up, if it has had an effect.
    pub fn note_effects(&mut self, now: &Footprint) {
        if let Some(attempt) = self.running_mut()
            && attempt.footprint != *now
        {
            attempt.manner = Manner::Firm;
        }
    }

    /// Whether an attempt is running that may be given up, as far as its effects have been noted.
    pub fn can_give_up(&self) -> bool {
        self.running().is_some_and(|attempt| attempt.manner != Manner::Firm)
    }

    /// Ends the running attempt.
    pub fn end(&mut self) -> Option<Attempt> {
        let id = self.running?;
        let attempt = self.all.drain(id.0..).next()?;
        self.running = attempt.outer;
        Some(attempt)
    }

    /// Ends the running attempt, and gives the ball that leads out of its goal.
    pub fn give_up(&mut self, reason: Reason, heap: &mut Heap) -> Box<Stop> {
        self.given_up = self.end().map(|Attempt { solutions, table_depth, .. }| GivenUp {
            reason,
            solutions,
            table_depth,
        });
        Box::new(Stop::Thrown { ball: heap.store(&[Attempts::ball()]), span: None })
    }

    pub fn take_given_up(&mut self) -> Option<GivenUp> {
        self.given_up.take()
    }

    /// Ends the attempts that an error has left on its way to a `catch/3` at this level.
    pub fn unwind(&mut self, level: usize) {
        while self.running().is_some_and(|attempt| attempt.level > level) {
            self.end();
        }
    }

    pub fn ball() -> Term {
        Term::atom(Symbol::new(BALL))
    }
}
