//! Telling what kind of thing was typed, and where it ends.

use std::sync::Arc;

use kakari::syntax;
use kakari::syntax::Dialect;
use kakari::term::is_name_char;
use kakari::text::{FileId, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A blank line or a comment.
    Nothing,
    Command,
    Query,
    /// A rule, an entry, a clause or a directive.
    Statement,
    Sentence,
}

pub fn kind(text: &str) -> Kind {
    let text = text.trim();
    let is_command = |rest: &str| rest.starts_with(char::is_alphabetic) || matches!(rest, "" | "?");
    if text.lines().all(|line| line.trim().is_empty() || line.trim_start().starts_with('%')) {
        Kind::Nothing
    } else if text.strip_prefix(':').is_some_and(is_command) {
        Kind::Command
    } else if text.starts_with("?-") {
        Kind::Query
    } else if ["-->", ":=", ":-", "→"].iter().any(|neck| text.contains(neck)) || is_fact(text) {
        Kind::Statement
    } else {
        Kind::Sentence
    }
}

/// `verb(bark).`, but not `Stop.` or `owl(s)`.
fn is_fact(text: &str) -> bool {
    let Some((name, _)) = text.split_once('(') else { return false };
    let is_name = name.chars().all(is_name_char)
        && name.starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase());
    let code = text.rsplit_once('%').map_or(text, |parts| parts.0).trim_end();
    let first = text.split_inclusive(").").next().unwrap_or(text);
    let reads =
        || syntax::read_term(&Arc::new(Source::new("", first)), FileId(0), &Dialect::default());
    is_name && (text.ends_with(").") || code.ends_with(").")) && reads().is_ok()
}

/// Whether no more lines are needed. A goal may go without its full stop.
fn is_complete(text: &str) -> bool {
    let count = |brackets: [char; 3]| text.matches(brackets).count();
    match kind(text) {
        Kind::Statement => syntax::is_complete(text),
        Kind::Query => {
            let goes_on = text.trim_end().ends_with([',', ';', '=', '-', '>', '|']);
            syntax::is_complete(text)
                || !goes_on && count(['(', '[', '{']) <= count([')', ']', '}'])
        }
        _ => true,
    }
}

/// Gathers lines into whole inputs.
#[derive(Default)]
pub struct Inputs {
    whole: Vec<String>,
    unfinished: String,
}

impl Inputs {
    /// A blank line or a command ends an unfinished input, which then gets its error.
    pub fn push(&mut self, line: &str) {
        if line.trim().is_empty() || kind(line) == Kind::Command {
            self.finish();
        }
        self.unfinished.extend([line, "\n"]);
        if is_complete(&self.unfinished) {
            self.finish();
        }
    }

    pub fn finish(&mut self) {
        let text = std::mem::take(&mut self.unfinished);
        self.whole.extend((kind(&text) != Kind::Nothing).then(|| text.trim().into()));
    }

    pub fn is_unfinished(&self) -> bool {
        !self.unfinished.is_empty()
    }

    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.whole)
    }
}

#[cfg(test)]
mod tests {
    use super::{Inputs, Kind, kind};

    #[test]
    fn each_input_has_its_kind() {
        let cases: [(Kind, &[&str]); 5] = [
            (Kind::Nothing, &["", "  % a remark"]),
            (Kind::Command, &[":why a --> b", ":?"]),
            (Kind::Query, &["?- X = (a :- b)."]),
            (Kind::Statement, &["s --> np", "owl := n.", ":- dynamic f/1.", "f(a). f(b). % two"]),
            (Kind::Sentence, &["Owls hoot.", "owl(s)", "owl(s) hoot (at night).", ":)", "50% off"]),
        ];
        for (expected, texts) in cases {
            texts.iter().for_each(|text| assert_eq!(kind(text), expected, "{text}"));
        }
    }

    #[test]
    fn lines_are_gathered_until_an_input_is_whole() {
        let mut inputs = Inputs::default();
        let lines = "s -->\n  % why\n  np.\n?- f(X,\nY)\na --> b\n\nc --> d\n:undo\nowls";
        lines.lines().for_each(|line| inputs.push(line));
        let whole = ["s -->\n  % why\n  np.", "?- f(X,\nY)", "a --> b", "c --> d", ":undo", "owls"];
        assert_eq!(inputs.take(), whole);
    }
}
