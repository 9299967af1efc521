//! A mistake in a statement, as the compiler reports it.
//!
//! The code that finds a mistake knows only spans, not the files that they point into. So it
//! returns a [`Fault`], which the loader turns into a full diagnostic.

use crate::text::{Diagnostic, Sources, Span};

/// A mistake that keeps a statement from being compiled.
pub struct Fault {
    pub span: Span,
    pub message: String,
    /// Says how to mend it.
    pub hint: &'static str,
}

impl Fault {
    pub fn new(span: Span, message: &str, hint: &'static str) -> Fault {
        Fault { span, message: message.to_owned(), hint }
    }

    pub fn into_diagnostic(self, sources: &Sources) -> Diagnostic {
        Diagnostic::error(self.message).label(sources.place(self.span), "here").hint(self.hint)
    }
}
