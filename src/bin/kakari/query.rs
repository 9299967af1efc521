//! `kakari query`: the answers to a goal, one a line.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use clap::Args;

use kakari::query::{Answer, Solver};

use crate::grammar::GrammarOptions;
use crate::output::outcome::{self, Failure, Outcome, Status};

#[derive(Args)]
pub struct Arguments {
    /// A grammar or a Prolog program
    grammar: PathBuf,
    /// The goal, such as "phrase(s(Tree), [owls, hoot])"
    #[arg(allow_hyphen_values = true)]
    goal: String,
    /// Stop after this many answers
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    limit: Option<u64>,
    #[command(flatten)]
    options: GrammarOptions,
}

pub fn run(arguments: Arguments) -> Outcome {
    let grammar = arguments.options.load_grammar_for_good(&arguments.grammar)?;
    let mut solver = Solver::new(&grammar, &arguments.options.parse_options());
    let shown = show_answers(&mut solver, &arguments.goal, arguments.limit)?;
    Ok(shown.status)
}

/// What `show_answers` has printed.
pub struct Shown {
    pub status: Status,
    pub answers: u64,
}

/// Prints each answer as it is found, up to `limit` of them, or else `false`. What the goal writes
/// is printed among them.
pub fn show_answers(solver: &mut Solver, goal: &str, limit: Option<u64>) -> Result<Shown, Failure> {
    let output = SharedOutput::default();
    solver.write_to(Box::new(output.clone()));

    let mut answers = 0;
    let result = solver.solve(goal, &mut |answer| {
        answers += 1;
        let mut output = output.lock();
        if let Err(error) = output.write_line(&answer.to_string()) {
            output.error = Some(error);
        }
        note_waiting_goals(&answer);
        if output.error.is_some() || Some(answers) == limit {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });

    // A failure to print comes first, since it may well be what ended the goal.
    let mut output = output.lock();
    if let Some(error) = output.error.take() {
        return Err(error.into());
    }
    output.end_line()?;
    outcome::report(solver.warnings());
    let summary = result?;

    if answers == 0 && !summary.has_halted {
        output.write_line("false")?;
        return Ok(Shown { status: Status::Rejected, answers });
    }
    Ok(Shown { status: Status::Done, answers })
}

fn note_waiting_goals(answer: &Answer) {
    let goals: Vec<&str> = answer.waiting().map(|(text, _)| text).collect();
    if !goals.is_empty() {
        outcome::say(&format!("note: still waiting: {}\n", goals.join(", ")));
    }
}

/// Standard output, on which each answer starts a line of its own, whatever goals have written.
#[derive(Default)]
struct Output {
    is_within_line: bool,
    /// An error in writing while the goal ran. The solver would pass on only its message.
    error: Option<io::Error>,
}

impl Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Some(&last) = bytes.last() {
            self.is_within_line = last != b'\n';
        }
        io::stdout().write_all(bytes)
    }

    fn end_line(&mut self) -> io::Result<()> {
        if self.is_within_line { self.write(b"\n") } else { Ok(()) }
    }

    fn write_line(&mut self, text: &str) -> io::Result<()> {
        self.end_line()?;
        self.write(format!("{text}\n").as_bytes())
    }
}

/// The one [`Output`] that the solver and the printing of its answers both write to.
#[derive(Clone, Default)]
struct SharedOutput(Arc<Mutex<Output>>);

impl SharedOutput {
    fn lock(&self) -> MutexGuard<'_, Output> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for SharedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut output = self.lock();
        if let Err(error) = output.write(bytes) {
            let kind = error.kind();
            output.error = Some(error);
            return Err(kind.into());
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
