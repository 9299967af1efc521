//! How a command ends: diagnostics on standard error, and the exit status.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use kakari::render;
use kakari::{Diagnostic, Error, Severity};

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

/// Why a command could not go on.
pub enum Failure {
    Diagnostics(Vec<Diagnostic>),
    Output(io::Error),
}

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

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// The columns that a drawing may take.
pub fn width() -> usize {
    terminal_size::terminal_size_of(io::stdout()).map_or(120, |(width, _)| width.0.into())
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
}

/// A diagnostic as it goes to standard error.
pub fn drawn(diagnostic: &Diagnostic) -> String {
    render::diagnostic::draw(&crate::wording::worded(diagnostic), colour(&io::stderr()))
}

/// Shows diagnostics, and gives the status that they call for.
pub fn report(diagnostics: &[Diagnostic]) -> Status {
    diagnostics.iter().for_each(|diagnostic| say(&drawn(diagnostic)));
    diagnostics.iter().map(Status::of).fold(Status::Done, Status::max)
}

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
    ExitCode::from(match status {
        Status::Done => 0,
        Status::Rejected => 1,
        Status::Fault => 2,
        Status::Limit => 3,
    })
}
