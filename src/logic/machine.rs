//! The state that goals run in, and what they may ask of the code around them.
//!
//! A [`Machine`] lasts across many goals. It owns the heap, the database, the output and the
//! budget. Each call of [`Machine::solve`] makes a short-lived solver that works on them.

use std::io::Write;
use std::ops::ControlFlow;

use super::attempts::{Attempt, AttemptId, Attempts, Footprint, Manner, Reason};
use super::solver::{Solver, Stacks};
use super::stop::Fallible;
use super::tabling::Tables;
use super::{Database, Program, Stop};
use crate::term::{Heap, Stored, Symbol, Term};
use crate::text::{Clock, Diagnostic, Exhausted, Limits, with_stack};

/// How many inferences pass between two looks at the clock and at the memory in use.
const INFERENCES_BETWEEN_CHECKS: u64 = 1024;
/// A [`Host`] that solves goals nests on the native stack, so this bounds its depth.
const MAX_NESTED_SOLVES: usize = 200;
const BYTES_PER_MB: usize = 1 << 20;
/// The distance between two tab stops in what goals write.
const TAB_COLUMNS: usize = 8;

/// Answers the calls of the predicates that a [`Program`] declares foreign.
pub trait Host {
    /// Starts a call. The host may solve goals on `machine`, and must leave its heap as it found
    /// it.
    fn call(
        &self,
        name: Symbol,
        arguments: &[Term],
        machine: &mut Machine,
    ) -> Result<Box<dyn Answers>, Stop>;
}

/// The answers of a foreign call, fetched one by one on backtracking.
pub trait Answers: Send {
    /// The next instance of the call's arguments, with one root for each.
    fn next(&mut self, machine: &mut Machine) -> Result<Option<Stored>, Stop>;
}

impl Answers for std::vec::IntoIter<Stored> {
    fn next(&mut self, _: &mut Machine) -> Result<Option<Stored>, Stop> {
        Ok(Iterator::next(self))
    }
}

/// Solves goals. Each thread keeps one, and reuses it.
pub struct Machine {
    pub heap: Heap,
    pub limits: Limits,
    /// What goals have asserted, retracted and set.
    pub database: Database,
    /// What goals have written, unless there is a `sink`.
    pub output: String,
    /// Where goals write to, in place of `output`.
    pub sink: Option<Box<dyn Write + Send>>,
    /// Whether a goal has called `halt` since [`Machine::begin`].
    pub halted: bool,
    /// Whether a rule whose goal raises an error is only to fail.
    pub errors_fail: bool,
    /// The answers of tabled predicates.
    pub(super) tables: Tables,
    pub(super) attempts: Attempts,
    pub(super) random: fastrand::Rng,
    /// The size of the atoms and strings that goals have made since [`Machine::begin`].
    pub(super) symbol_bytes: usize,
    /// How often goals have written.
    writes: u64,
    /// The column that goals' output has reached.
    column: usize,
    /// The texts that the calls of `with_output_to/2` under way have gathered, outermost first.
    captures: Vec<String>,
    inferences: u64,
    /// The count of inferences at which the limits are next looked at.
    next_check: u64,
    clock: Clock,
    nested_solves: usize,
    /// The working memory of finished solvers, kept to save allocating it again.
    spare_stacks: Vec<Stacks>,
}

impl Machine {
    pub fn new(limits: Limits) -> Machine {
        Machine {
            heap: Heap::default(),
            clock: Clock::start(&limits),
            limits,
            database: Database::default(),
            output: String::new(),
            sink: None,
            halted: false,
            errors_fail: false,
            tables: Tables::default(),
            attempts: Attempts::default(),
            random: fastrand::Rng::with_seed(0),
            symbol_bytes: 0,
            writes: 0,
            column: 0,
            captures: Vec::new(),
            inferences: 0,
            next_check: 0,
            nested_solves: 0,
            spare_stacks: Vec::new(),
        }
    }

    /// The same machine with [`Machine::errors_fail`] set.
    pub fn with_failing_errors(self, errors_fail: bool) -> Machine {
        Machine { errors_fail, ..self }
    }

    /// Starts a sentence or a query, with a full budget. Random numbers start over too, so that
    /// a sentence's result does not depend on the thread that it falls to.
    pub fn begin(&mut self) {
        self.clock = Clock::start(&self.limits);
        self.random.seed(0);
        self.tables = Tables::default();
        self.inferences = 0;
        self.next_check = 0;
        self.symbol_bytes = 0;
        self.heap.irreducible = None;
        self.heap.take_unfinished();
        self.column = 0;
        self.halted = false;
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
        self.solve_with_residue(program, host, goal, &mut |heap, _| answer(heap))
    }

    /// As [`Machine::solve`], but `answer` also gets the *residue*: the goals that still wait.
    pub fn solve_with_residue(
        &mut self,
        program: &Program,
        host: &dyn Host,
        goal: Term,
        answer: &mut dyn FnMut(&mut Heap, &[Term]) -> ControlFlow<()>,
    ) -> Result<(), Stop> {
        if self.nested_solves == MAX_NESTED_SOLVES {
            return Err(Stop::Reported(Diagnostic::limit(format!(
                "stopped at {MAX_NESTED_SOLVES} calls of phrase inside one another: \
                 the result is incomplete"
            ))));
        }
        let snapshot = self.heap.snapshot();
        let open_captures = self.captures.len();
        let open_tables = self.tables.depth();
        let outer_attempts = std::mem::take(&mut self.attempts);

        self.nested_solves += 1;
        let stacks = self.spare_stacks.pop().unwrap_or_default();
        let mut solver = Solver::new(self, program.compiled(), host, stacks);
        let mut answer_if_sound = |heap: &mut Heap, residue: &[Term]| match heap.irreducible {
            Some(_) => ControlFlow::Break(()),
            None if heap.endless_constraint().is_some() => ControlFlow::Break(()),
            None => answer(heap, residue),
        };
        let mut result = with_stack(|| solver.solve(goal, &mut answer_if_sound));
        let stacks = solver.finish();
        self.spare_stacks.push(stacks);
        self.nested_solves -= 1;
        if let Some(reason) = self.heap.irreducible {
            result = Err(Box::new(Stop::Reported(reason.into())));
        } else if let Some(limit) = self.heap.endless_constraint() {
            result = Err(Box::new(Stop::Reported(limit)));
        }

        // An error may have left captures and tabled calls unfinished.
        self.captures.truncate(open_captures);
        self.tables.abandon(open_tables);
        self.attempts = outer_attempts;
        if !matches!(result, Ok(ControlFlow::Break(()))) {
            self.heap.rollback(snapshot);
        }
        match result {
            Ok(_) => Ok(()),
            Err(stop) => Err(*stop),
        }
    }

    /// The inferences that have been spent since [`Machine::begin`].
    #[inline]
    pub fn inferences(&self) -> u64 {
        self.inferences
    }

    /// Charges work to the budget of inferences, and now and then checks the other limits.
    #[inline]
    pub fn spend(&mut self, inferences: u64) -> Result<(), Exhausted> {
        self.inferences += inferences;
        if self.inferences > self.next_check { self.check_limits(0) } else { Ok(()) }
    }

    /// As [`Machine::spend`], for a solver, whose stacks count towards the memory limit too.
    #[inline(always)]
    pub(super) fn spend_solving(&mut self, inferences: usize, stacks: &Stacks) -> Fallible<()> {
        self.inferences += inferences as u64;
        if self.inferences > self.next_check { self.check_solver_limits(stacks) } else { Ok(()) }
    }

    #[cold]
    fn check_solver_limits(&mut self, stacks: &Stacks) -> Fallible<()> {
        self.check_limits(stacks.bytes())?;
        // An error that is on its way to a `catch/3` may have left the attempt already.
        if stacks.thrown.is_none() { self.check_attempt() } else { Ok(()) }
    }

    /// Gives the running attempt up if it has spent its budget and has had no effect.
    fn check_attempt(&mut self) -> Fallible<()> {
        if self.attempts.running().is_none_or(|attempt| attempt.deadline >= self.inferences) {
            return Ok(());
        }
        self.attempts.note_effects(&self.footprint());
        if self.attempts.can_give_up() {
            return Err(self.attempts.give_up(Reason::Overdue, &mut self.heap));
        }
        Ok(())
    }

    /// Begins an attempt, when there are `level` choice points.
    pub(super) fn begin_attempt(&mut self, manner: Manner, budget: u64, level: usize) -> AttemptId {
        let deadline = self.inferences.saturating_add(budget);
        self.next_check = self.next_check.min(deadline);
        self.attempts.begin(Attempt {
            manner,
            budget,
            deadline,
            solutions: 0,
            progress: 0,
            level,
            table_depth: self.tables.depth(),
            footprint: self.footprint(),
            outer: None,
        })
    }

    /// What goals have done so far, besides binding variables.
    pub fn footprint(&self) -> Footprint {
        let random_state = self.random.get_seed();
        Footprint { database: self.database.clone(), writes: self.writes, random_state }
    }

    #[cold]
    fn check_limits(&mut self, stack_bytes: usize) -> Result<(), Exhausted> {
        if self.inferences > self.limits.inferences {
            return Err(Exhausted::Inferences);
        }
        self.next_check = self.limits.inferences.min(self.inferences + INFERENCES_BETWEEN_CHECKS);
        self.clock.check()?;
        if stack_bytes > self.free_bytes() { Err(Exhausted::Memory) } else { Ok(()) }
    }

    /// What is left of the memory limit, the solver's stacks aside.
    pub(super) fn free_bytes(&self) -> usize {
        let written = self.output.len() + self.captures.last().map_or(0, String::len);
        let kept = self.database.bytes() + self.tables.bytes() + self.symbol_bytes;
        let used = self.heap.bytes() + kept + written;
        self.limits.memory_mb.saturating_mul(BYTES_PER_MB).saturating_sub(used)
    }

    /// Writes as a goal does: to the innermost capture, or else to the sink, or else to `output`.
    pub fn write_output(&mut self, text: &str) -> Result<(), Stop> {
        self.writes += 1;
        if let Some(captured) = self.captures.last_mut() {
            captured.push_str(text);
            return Ok(());
        }
        self.column = column_after(self.column, text);
        let Some(sink) = &mut self.sink else {
            self.output.push_str(text);
            return Ok(());
        };
        sink.write_all(text.as_bytes()).map_err(|error| {
            Stop::Reported(Diagnostic::error(format!("cannot write the output: {error}")))
        })
    }

    /// The column, from 0, at which the next output goes.
    pub(super) fn output_column(&self) -> usize {
        match self.captures.last() {
            Some(captured) => column_after(0, captured),
            None => self.column,
        }
    }

    /// Gathers the output from now on, until [`Machine::end_capture`].
    pub(super) fn start_capture(&mut self) {
        self.captures.push(String::new());
    }

    /// Ends the innermost capture, and gives what it gathered.
    pub(super) fn end_capture(&mut self) -> String {
        self.captures.pop().unwrap_or_default()
    }
}

/// The column at which `text` ends if it starts at `column`.
pub(super) fn column_after(column: usize, text: &str) -> usize {
    let (mut column, last_line) = match text.rsplit_once('\n') {
        Some((_, last_line)) => (0, last_line),
        None => (column, text),
    };
    for letter in last_line.chars() {
        column += if letter == '\t' { TAB_COLUMNS - column % TAB_COLUMNS } else { 1 };
    }
    column
}
