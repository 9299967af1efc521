//! Sums up a flood of warnings of one kind, so that the others can be seen.
//!
//! Two warnings are of one kind if their messages differ only in what they name. So "unknown
//! predicate get/1" and "unknown predicate put/2" are, and their *subjects* are `get/1` and `put/2`.

use std::collections::HashMap;

use kakari::{Diagnostic, Severity};

/// More warnings of one kind than this are a flood.
const MAX_WITHOUT_SUMMARY: usize = 10;
/// The warnings of a flood that are shown in full.
const SHOWN_IN_FULL: usize = 3;
/// The subjects that a summary lists.
const MAX_LISTED: usize = 20;

/// A message taken apart.
struct Wording<'a> {
    /// Its words, but for the names.
    kind: Vec<&'a str>,
    /// The first name in it.
    subject: Option<&'a str>,
}

impl<'a> Wording<'a> {
    /// A name is a text in backquotes, or a word with a digit in it.
    fn of(message: &'a str) -> Wording<'a> {
        let mut kind = Vec::new();
        let mut names = Vec::new();
        for (index, part) in message.split('`').enumerate() {
            let is_quoted = index % 2 == 1;
            if is_quoted {
                names.push(part);
                continue;
            }
            for word in part.split_whitespace() {
                if word.contains(|letter: char| letter.is_ascii_digit()) {
                    names.push(word);
                } else {
                    kind.push(word);
                }
            }
        }
        Wording { kind, subject: names.first().copied() }
    }
}

/// The diagnostics in their order, with a note in place of all but the first few of each flood.
pub fn summed_up(diagnostics: &[Diagnostic]) -> Vec<Diagnostic> {
    let mut kinds: HashMap<Vec<&str>, Vec<usize>> = HashMap::new();
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        if diagnostic.severity == Severity::Warning {
            kinds.entry(Wording::of(&diagnostic.message).kind).or_default().push(index);
        }
    }

    let mut shown: Vec<Option<Diagnostic>> = diagnostics.iter().cloned().map(Some).collect();
    for flood in kinds.values().filter(|indices| indices.len() > MAX_WITHOUT_SUMMARY) {
        let hidden = &flood[SHOWN_IN_FULL..];
        for &index in hidden {
            shown[index] = None;
        }
        let warnings: Vec<&Diagnostic> = hidden.iter().map(|&index| &diagnostics[index]).collect();
        shown[hidden[0]] = Some(summary(&warnings));
    }
    shown.into_iter().flatten().collect()
}

fn summary(warnings: &[&Diagnostic]) -> Diagnostic {
    let mut listed: Vec<String> = warnings.iter().take(MAX_LISTED).map(|each| item(each)).collect();
    if warnings.len() > MAX_LISTED {
        listed.push("...".into());
    }
    let count = warnings.len();
    let message = format!("{count} more like \"{}\": {}", warnings[0].message, listed.join(", "));
    Diagnostic::new(Severity::Note, message).hint("`kakari check --all` shows each of them")
}

/// What a warning is about, and its line.
fn item(warning: &Diagnostic) -> String {
    let line = warning.labels.first().map(|label| label.place.line_and_column().0);
    match (Wording::of(&warning.message).subject, line) {
        (Some(subject), Some(line)) => format!("{subject} (line {line})"),
        (Some(subject), None) => subject.into(),
        (None, Some(line)) => format!("line {line}"),
        (None, None) => "one".into(),
    }
}
