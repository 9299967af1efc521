//! An explanation as data: notes for people, each with the same facts for programs.

use std::fmt;

use serde_json::{Map, Value};

use crate::text::{Diagnostic, Place, Severity};

/// What there is to say about a sentence.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    pub(crate) findings: Vec<Finding>,
}

impl Explanation {
    /// An explanation of one line.
    pub(crate) fn brief(kind: FindingKind, message: &str) -> Explanation {
        Explanation { findings: vec![Finding::new(kind, message)] }
    }

    /// The findings, the most telling first.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The first finding on one line.
    pub fn summary(&self) -> String {
        self.findings.first().map_or_else(String::new, |first| first.note.message.clone())
    }
}

/// One thing that there is to say about a sentence.
#[derive(Clone, Debug)]
pub struct Finding {
    kind: FindingKind,
    pub(super) note: Diagnostic,
    pub(super) facts: Map<String, Value>,
}

/// What a [`Finding`] is about. It displays as its name in JSON, such as `unknown_word`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// No rule or entry has one of the words.
    UnknownWord,
    /// Two values do not unify.
    Clash,
    /// No disjunct of a disjunction fits.
    Disjunction,
    /// A goal has no solution.
    Goal,
    /// The rules fit the words, but a cut or a negation rules the analysis out.
    Commitment,
    /// The rules fit the words, but in every parse a deferred goal has no solution.
    Dropped,
    /// The point at which the parse stops, and what was expected there.
    Stuck,
    /// The fewest phrases that cover the sentence.
    Fragments,
    /// The parse, or the search for a near miss, ran out of work.
    GaveUp,
    /// The sentence parses, so many times.
    Parses,
    /// A phrase that the parses build in different ways.
    Choice,
    /// A cycle of rules gives parses without end.
    Cycle,
    /// The grammar declares no start, and the sentence would parse as another category.
    OtherStart,
}

impl fmt::Display for FindingKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            FindingKind::UnknownWord => "unknown_word",
            FindingKind::Clash => "clash",
            FindingKind::Disjunction => "disjunction",
            FindingKind::Goal => "goal",
            FindingKind::Commitment => "commitment",
            FindingKind::Dropped => "dropped",
            FindingKind::Stuck => "stuck",
            FindingKind::Fragments => "fragments",
            FindingKind::GaveUp => "gave_up",
            FindingKind::Parses => "parses",
            FindingKind::Choice => "choice",
            FindingKind::Cycle => "cycle",
            FindingKind::OtherStart => "other_start",
        })
    }
}

impl Finding {
    /// What it is about.
    pub fn kind(&self) -> FindingKind {
        self.kind
    }

    /// The finding in words, with its places in the sentence and in the grammar.
    pub fn note(&self) -> &Diagnostic {
        &self.note
    }

    /// The words that it is about, counted from 1.
    pub fn words(&self) -> Vec<usize> {
        let numbers = self.facts.get("words").and_then(Value::as_array).into_iter().flatten();
        numbers.filter_map(Value::as_u64).map(|number| number as usize).collect()
    }

    /// What the note says, as the text of a JSON object. The keys depend on the kind: a clash has
    /// `path` and `values`, for example. The manual's page on `why` lists them all.
    pub fn facts_json(&self) -> String {
        Value::Object(self.facts.clone()).to_string()
    }

    pub(super) fn new(kind: FindingKind, message: impl Into<String>) -> Finding {
        Finding::of_note(kind, Diagnostic::new(Severity::Note, message))
    }

    pub(super) fn of_note(kind: FindingKind, mut note: Diagnostic) -> Finding {
        note.severity = Severity::Note;
        Finding { kind, note, facts: Map::new() }
    }

    pub(super) fn fact(mut self, name: &str, value: impl Into<Value>) -> Finding {
        self.facts.insert(name.into(), value.into());
        self
    }

    pub(super) fn label(mut self, place: Place, remark: impl Into<String>) -> Finding {
        self.note = self.note.label(place, remark);
        self
    }
}
