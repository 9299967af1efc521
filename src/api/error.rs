//! The error that the library's functions return.

use std::fmt;

use crate::render::diagnostic::DiagnosticWriter;
use crate::text::{Diagnostic, Severity};

/// What is wrong with a grammar or an input, or what stopped a piece of work.
///
/// It holds one [`Diagnostic`] or more, and displays them with their source lines.
#[derive(Clone)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// The faults as data, in the order in which they are displayed.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The faults, for a caller that keeps them or adds to them.
    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics
    }

    /// Whether a limit ended the work, so that the grammar and the sentence may well be sound.
    pub fn is_limit(&self) -> bool {
        self.diagnostics.iter().all(|diagnostic| diagnostic.severity == Severity::Limit)
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error { diagnostics: vec![diagnostic] }
    }
}

impl From<Vec<Diagnostic>> for Error {
    fn from(diagnostics: Vec<Diagnostic>) -> Error {
        Error { diagnostics }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut writer = DiagnosticWriter::plain();
        for diagnostic in &self.diagnostics {
            out.write_str(&writer.write(diagnostic))?;
        }
        Ok(())
    }
}

/// The same as `Display`, since this is what `main` prints when it returns the error.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
