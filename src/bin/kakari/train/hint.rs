//! Advice in terms of the command's options, for an error whose cause the command knows.

use kakari::{Diagnostic, Error};

/// An error's faults, each with this hint in place of its own.
pub fn with_hint(error: Error, hint: &str) -> Vec<Diagnostic> {
    error.into_diagnostics().into_iter().map(|fault| fault.hint(hint)).collect()
}
