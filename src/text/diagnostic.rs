//! Errors and warnings as data. `render` draws them, and the caller prints them.

use super::{Place, Remedy};

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// A fault in the call, the grammar or the input.
    Error,
    /// A limit ended the work.
    Limit,
    /// Probably a mistake; the work goes on.
    Warning,
    /// An explanation.
    Note,
}

/// A remark on a place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Label {
    /// The text that is pointed at.
    pub place: Place,
    /// What is said of it.
    pub message: String,
}

/// Something to tell the user. It displays on one line, with its first place and its hint.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How serious it is.
    pub severity: Severity,
    /// What is the matter, in a sentence without a full stop.
    pub message: String,
    /// The places that it concerns, the main one first.
    pub labels: Vec<Label>,
    /// What might be done about it.
    pub hint: Option<String>,
    /// What the hint advises, if it is about how the library was called.
    pub remedy: Option<Box<Remedy>>,
}

impl Diagnostic {
    /// A diagnostic with no labels and no hint.
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Diagnostic {
            severity,
            message: message.into(),
            labels: Vec::new(),
            hint: None,
            remedy: None,
        }
    }

    /// A fault in the call, the grammar or the input.
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    /// A report that a limit ended the work.
    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(Severity::Limit, message)
    }

    /// A probable mistake.
    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    /// Adds a remark on a place.
    pub fn label(mut self, place: Place, message: impl Into<String>) -> Self {
        self.labels.push(Label { place, message: message.into() });
        self
    }

    /// Sets the hint.
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self.remedy = None;
        self
    }

    /// Sets the hint to advice that a front end may put in its own words.
    pub fn remedy(mut self, remedy: Remedy) -> Self {
        self.advise(remedy);
        self
    }

    /// As [`Diagnostic::remedy`], in place.
    pub(crate) fn advise(&mut self, remedy: Remedy) {
        self.hint = Some(remedy.to_string());
        self.remedy = Some(Box::new(remedy));
    }

    /// Whether the work cannot go on.
    pub fn is_fatal(&self) -> bool {
        matches!(self.severity, Severity::Error | Severity::Limit)
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(label) = self.labels.first() {
            write!(out, "{}: ", label.place)?;
        }
        out.write_str(&self.message)?;
        if let Some(hint) = &self.hint {
            write!(out, " ({hint})")?;
        }
        Ok(())
    }
}
