//! Running a query, and giving each of its answers once.

use std::fmt;
use std::io::Write;
use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::answer::{Answer, Written};
use super::goal::Goal;
use crate::api::{Error, Grammar, ParseOptions};
use crate::chart::{ChartHost, Settings};
use crate::disjunction::Waiting;
use crate::logic::{Database, Machine, Stop};
use crate::term::{Heap, Lease, Term};
use crate::text::{Diagnostic, Exhausted, Limits};

/// About what it takes to remember an answer, besides its text.
const BYTES_PER_ANSWER: usize = 64;
const BYTES_PER_MB: usize = 1 << 20;

/// Solves goals against one grammar.
///
/// What a goal asserts, and the operators that it declares, stay for the later goals of the same
/// solver. The grammar itself never changes.
pub struct Solver {
    grammar: Grammar,
    settings: Settings,
    database: Database,
    /// Where goals write. Without it, what they write is added to `output`.
    writer: Option<Box<dyn Write + Send>>,
    output: String,
    warnings: Vec<Diagnostic>,
}

/// How a query ended, if not in an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of answers that were given.
    pub answers: usize,
    /// Whether the goal called `halt`, which ends a query without failing it.
    pub has_halted: bool,
}

impl Solver {
    /// The limits in `options` hold for each query by itself. The other options say how `phrase`
    /// parses.
    pub fn new(grammar: &Grammar, options: &ParseOptions) -> Solver {
        Solver {
            grammar: grammar.clone(),
            settings: options.settings(),
            database: grammar.inner().database.clone(),
            writer: None,
            output: String::new(),
            warnings: Vec::new(),
        }
    }

    /// From now on, what goals write goes to `writer` at once, and is not kept.
    pub fn write_to(&mut self, writer: Box<dyn Write + Send>) {
        self.writer = Some(writer);
    }

    /// What goals have written since the last call, unless it went to a writer.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    /// The warnings about the text of the latest goal, such as for a call of a predicate that its
    /// module does not export.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// All the answers to a goal. A goal that has answers without end runs into a limit, so use
    /// [`solve`](Solver::solve) for that.
    pub fn answers(&mut self, goal: &str) -> Result<Vec<Answer>, Error> {
        let mut answers = Vec::new();
        self.solve(goal, &mut |answer| {
            answers.push(answer);
            ControlFlow::Continue(())
        })?;
        Ok(answers)
    }

    /// Hands each answer to `take` as soon as it is found, in Prolog's order, until `take` breaks.
    /// An answer that is written as an earlier one was, with the same goals waiting, is left out.
    ///
    /// The error is one in the goal's text, an exception that nothing caught, or a limit.
    pub fn solve(
        &mut self,
        goal: &str,
        take: &mut dyn FnMut(Answer) -> ControlFlow<()>,
    ) -> Result<Summary, Error> {
        let mut take_without_lease = |answer| Lease::suspended(|| take(answer));
        Lease::default().during(|| self.run(goal, &mut take_without_lease))
    }

    fn run(
        &mut self,
        goal: &str,
        take: &mut dyn FnMut(Answer) -> ControlFlow<()>,
    ) -> Result<Summary, Error> {
        let grammar = self.grammar.inner();
        let limits = &self.settings.limits;
        let mut machine = Machine::new(limits.clone());
        machine.heap = grammar.new_heap();
        self.warnings.clear();
        let goal = Goal::read(goal, grammar, &self.database, &mut machine.heap)?;
        self.warnings.clone_from(&goal.warnings);
        machine.database = self.database.clone();
        machine.sink = self.writer.take();

        let mut seen = SeenAnswers::new(limits);
        let mut failure = None;
        let mut on_solution =
            |heap: &mut Heap, residue: &[Term]| match seen.answer_if_new(&goal, heap, residue) {
                Ok(Some(answer)) => take(answer),
                Ok(None) => ControlFlow::Continue(()),
                Err(stop) => {
                    failure = Some(stop);
                    ControlFlow::Break(())
                }
            };
        let host = ChartHost::new(grammar, self.settings.clone());
        let result =
            machine.solve_with_residue(grammar.program(), &host, goal.term, &mut on_solution);

        self.database = machine.database;
        self.writer = machine.sink;
        self.output += &machine.output;
        if let Some(mut stop) = result.err().or(failure) {
            stop.place_at(goal.span);
            return Err(stop.diagnostic(grammar.program(), &goal.sources, limits).into());
        }
        Ok(Summary { answers: seen.texts.len(), has_halted: machine.halted })
    }

    /// What the grammar's directives and this solver's goals have asserted.
    pub(crate) fn database(&self) -> &Database {
        &self.database
    }

    pub(crate) fn use_database(&mut self, database: Database) {
        self.database = database;
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solver").field("grammar", &self.grammar).finish_non_exhaustive()
    }
}

/// The answers that a query has given so far, by their texts. They count against its memory limit.
struct SeenAnswers {
    texts: FxHashSet<Written>,
    bytes: usize,
    max_bytes: usize,
}

impl SeenAnswers {
    fn new(limits: &Limits) -> SeenAnswers {
        let max_bytes = limits.memory_mb.saturating_mul(BYTES_PER_MB);
        SeenAnswers { texts: FxHashSet::default(), bytes: 0, max_bytes }
    }

    /// The answer for the solution that is on the heap, unless it has been given before.
    fn answer_if_new(
        &mut self,
        goal: &Goal,
        heap: &mut Heap,
        residue: &[Term],
    ) -> Result<Option<Answer>, Stop> {
        let values = goal.values(heap).map_err(Stop::Reported)?;
        let waiting = Waiting::all_written(heap, residue);
        let text = goal.write(heap, &values, &waiting);
        if self.texts.contains(&text) {
            return Ok(None);
        }

        self.bytes += text.line.len()
            + text.waiting.iter().map(String::len).sum::<usize>()
            + BYTES_PER_ANSWER;
        if self.bytes >= self.max_bytes {
            return Err(Exhausted::Memory.into());
        }
        self.texts.insert(text.clone());
        Ok(Some(goal.answer(text, heap.store(&[values, waiting].concat()))))
    }
}
