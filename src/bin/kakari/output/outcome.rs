//! How a command ends: diagnostics on standard error, and the exit status.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use kakari::draw::DiagnosticWriter;
use kakari::{Diagnostic, Error, Severity};

use crate::output::wording::worded;

/// The columns that a drawing may take when the output is no terminal.
const DEFAULT_WIDTH: usize = 120;

/// The exit status. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Done,
    /// A sentence had no parse, or a test failed.
    Rejected,
    /// A limit ended the work.
    Limit,
    /// A fault in the call, the grammar or the input.
    Fault,
}

impl Status {
    /// The status that a diagnostic calls for.
    pub fn of(diagnostic: &Diagnostic) -> Status {
        match diagnostic.severity {
            Severity::Error => Status::Fault,
            Severity::Limit => Status::Limit,
            Severity::Warning | Severity::Note => Status::Done,
        }
    }

    fn exit_code(self) -> ExitCode {
        ExitCode::from(match self {
            Status::Done => 0,
            Status::Rejected => 1,
            Status::Fault => 2,
            Status::Limit => 3,
        })
    }
}

/// Why a command could not go on.
pub enum Failure {
    Diagnostics(Vec<Diagnostic>),
    /// Standard output could not be written.
    Output(io::Error),
}

/// What a command returns.
pub type Outcome = Result<Status, Failure>;

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Failure::Diagnostics(vec![diagnostic])
    }
}

impl From<Vec<Diagnostic>> for Failure {
    fn from(diagnostics: Vec<Diagnostic>) -> Self {
        Failure::Diagnostics(diagnostics)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Diagnostics(error.into_diagnostics())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Output(error)
    }
}

/// Whether to use colour on `stream`.
pub fn colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// The columns that a drawing may take.
pub fn width() -> usize {
    let size = terminal_size::terminal_size_of(io::stdout());
    size.map_or(DEFAULT_WIDTH, |(terminal_size::Width(columns), _)| columns.into())
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// A writer of diagnostics that uses colour if `stream` should have it.
pub fn diagnostic_writer(stream: &impl IsTerminal) -> DiagnosticWriter {
    if colour(stream) { DiagnosticWriter::coloured() } else { DiagnosticWriter::plain() }
}

/// A diagnostic in the command's wording, as it goes to standard error.
pub fn drawn(diagnostic: &Diagnostic) -> String {
    thread_local! {
        /// One writer serves all the calls, so that it counts the lines of a large file only once.
        static WRITER: RefCell<DiagnosticWriter> = RefCell::new(diagnostic_writer(&io::stderr()));
    }
    WRITER.with_borrow_mut(|writer| writer.write(&worded(diagnostic)))
}

/// Shows diagnostics, and gives the status that the gravest calls for.
pub fn report(diagnostics: &[Diagnostic]) -> Status {
    let mut status = Status::Done;
    for diagnostic in diagnostics {
        say(&drawn(diagnostic));
        status = status.max(Status::of(diagnostic));
    }
    status
}

/// Reports a failure, and gives the code with which the process should exit.
pub fn exit_code(outcome: Outcome) -> ExitCode {
    let status = match outcome {
        Ok(status) => status,
        Err(Failure::Diagnostics(diagnostics)) => report(&diagnostics),
        // Whoever reads our output has seen enough.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Status::Done,
        Err(Failure::Output(error)) => {
            report(&[Diagnostic::error(format!("cannot write the output: {error}"))])
        }
    };
    status.exit_code()
}
