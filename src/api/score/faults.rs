//! Says which gold sentence a parser failed on.

use crate::api::Error;
use crate::text::{Diagnostic, Place};

/// A parser's error, with a label at the sentence that it arose from.
pub fn in_sentence(error: Error, place: &Place) -> Error {
    let label = |fault: Diagnostic| fault.label(place.clone(), "in this sentence");
    let faults: Vec<Diagnostic> = error.into_diagnostics().into_iter().map(label).collect();
    faults.into()
}
