//! The state that goals run in, and what they may ask of the code around them.

use std::io::Write;
use std::ops::ControlFlow;

use super::solver::{Solver, Stacks};
use super::tabling::Tables;
use super::{Database, Program, Stop};
use crate::term::{Heap, Stored, Symbol, Term};
use crate::text::{Clock, Diagnostic, Exhausted, Limits, threads};

/// How many inferences pass between two looks at the clock and at the memory in use.
const INFERENCES_BETWEEN_CHECKS: u64 = 1024;
/// A [`Host`] that solves goals nests on the native stack, so this bounds its depth.
const MAX_NESTED_SOLVES: usize = 200;

/// Answers the calls of the predicates that a [`Program`] declares foreign.
pub trait Host {
    /// The host may solve goals on `machine`, and must leave its heap as it found it.
    fn call(
        &self,
        name: Symbol,
        arguments: &[Term],
        machine: &mut Machine,
    ) -> Result<Box<dyn Answers>, Stop>;
}

/// The answers of a foreign call, fetched one by one on backtracking.
pub trait Answers: Send {
    /// An instance of the call's arguments, one root for each.
    fn next(&mut self, machine: &mut Machine) -> Result<Option<Stored>, Stop>;
}

impl Answers for std::vec::IntoIter<Stored> {
    fn next(&mut self, _: &mut Machine) -> Result<Option<Stored>, Stop> {
        Ok(Iterator::next(self))
    }
}

/// Solves goals. One thread keeps one, and reuses it.
pub struct Machine {
    pub heap: Heap,
    pub limits: Limits,
    pub database: Database,
    /// What goals have written, unless there is a `sink`.
    pub output: String,
    pub sink: Option<Box<dyn Write + Send>>,
    /// The characters that goals have written since their last line break.
    pub(super) column: usize,
    /// Whether a goal has called `halt` since `begin`.
    pub halted: bool,
    /// Whether a rule whose goal raises an error is only to fail.
    pub errors_fail: bool,
    /// The texts that the calls of `with_output_to/2` under way have gathered.
    pub(super) captures: Vec<String>,
    pub(super) tables: Tables,
    /// The size of the atoms and strings that goals have made since `begin`.
    pub(super) interned_bytes: usize,
    pub(super) random: fastrand::Rng,
    pub(super) inferences: u64,
    /// The count of inferences at which the limits are next looked at.
    pub(super) next_check: u64,
    clock: Clock,
    nested_solves: usize,
    spare_stacks: Vec<Stacks>,
}

impl Machine {
    pub fn new(limits: Limits) -> Machine {
        Machine {
            heap: Heap::default(),
            limits: limits.clone(),
            database: Database::default(),
            output: String::new(),
            sink: None,
            column: 0,
            halted: false,
            errors_fail: false,
            captures: Vec::new(),
            tables: Tables::default(),
            interned_bytes: 0,
            random: fastrand::Rng::with_seed(0),
            inferences: 0,
            next_check: 0,
            clock: Clock::start(&limits),
            nested_solves: 0,
            spare_stacks: Vec::new(),
        }
    }

    pub fn with_failing_errors(self, errors_fail: bool) -> Machine {
        Machine { errors_fail, ..self }
    }

    /// Starts a sentence or a query, with a full budget. Random numbers start over too, so that
    /// a sentence's result does not depend on the thread that it falls to.
    pub fn begin(&mut self) {
        self.clock = Clock::start(&self.limits);
        self.random.seed(0);
        self.tables = Tables::default();
        (self.inferences, self.next_check, self.interned_bytes, self.column) = (0, 0, 0, 0);
        self.halted = false;
    }

    /// The inferences that have been spent since `begin`.
    pub fn inferences(&self) -> u64 {
        self.inferences
    }

    /// Charges work to the budget of inferences, and now and then looks at the clock.
    #[inline]
    pub fn spend(&mut self, inferences: u64) -> Result<(), Exhausted> {
        self.inferences += inferences;
        if self.inferences > self.next_check { self.check(0) } else { Ok(()) }
    }

    #[cold]
    pub(super) fn check(&mut self, other_bytes: usize) -> Result<(), Exhausted> {
        if self.inferences > self.limits.inferences {
            return Err(Exhausted::Inferences);
        }
        self.next_check = self.limits.inferences.min(self.inferences + INFERENCES_BETWEEN_CHECKS);
        self.clock.check()?;
        if other_bytes > self.free_bytes() { Err(Exhausted::Memory) } else { Ok(()) }
    }

    /// What is left of the memory limit, the solver's stacks aside.
    pub(super) fn free_bytes(&self) -> usize {
        let written = self.output.len() + self.captures.last().map_or(0, String::len);
        let kept = self.database.bytes() + self.tables.bytes + self.interned_bytes;
        let used = self.heap.bytes() + kept + written;
        self.limits.memory_mb.saturating_mul(1 << 20).saturating_sub(used)
    }

    /// Calls `answer` for each solution of `goal`, with its bindings in place. If `answer`
    /// breaks they stay; otherwise, and after an error, the heap is as it was.
    pub fn solve(
        &mut self,
        program: &Program,
        host: &dyn Host,
        goal: Term,
        answer: &mut dyn FnMut(&mut Heap) -> ControlFlow<()>,
    ) -> Result<(), Stop> {
        if self.nested_solves == MAX_NESTED_SOLVES {
            return Err(Stop::Reported(Diagnostic::limit(format!(
                "stopped at {MAX_NESTED_SOLVES} calls of phrase inside one another: \
                 the result is incomplete"
            ))));
        }
        let (mark, captures, open_tables) =
            (self.heap.snapshot(), self.captures.len(), self.tables.depth());
        let stacks = self.spare_stacks.pop().unwrap_or_default();
        self.nested_solves += 1;
        let mut solver = Solver::new(self, program, host, stacks);
        let result = threads::with_stack(|| solver.solve(goal, answer));
        let stacks = solver.finish();
        self.spare_stacks.push(stacks);
        self.nested_solves -= 1;
        self.captures.truncate(captures);
        self.tables.abandon(open_tables);
        if !matches!(result, Ok(ControlFlow::Break(()))) {
            self.heap.rollback(mark);
        }
        result.map(drop).map_err(|stop| *stop)
    }
}
