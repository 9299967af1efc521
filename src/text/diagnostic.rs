//! Errors and warnings as data. `render` draws them and `cli` prints them.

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
pub struct Label {
    pub place: Place,
    pub message: String,
}

/// Something to tell the user, with the places that it concerns, the main one first.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub labels: Vec<Label>,
    pub hint: Option<String>,
    /// What the hint advises, if it is about how the library was called.
    pub remedy: Option<Box<Remedy>>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Diagnostic {
            severity,
            message: message.into(),
            labels: Vec::new(),
            hint: None,
            remedy: None,
        }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(Severity::Limit, message)
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    pub fn label(mut self, place: Place, message: impl Into<String>) -> Self {
        self.labels.push(Label { place, message: message.into() });
        self
    }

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
    pub fn advise(&mut self, remedy: Remedy) {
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
        self.hint.iter().try_for_each(|hint| write!(out, " ({hint})"))
    }
}
