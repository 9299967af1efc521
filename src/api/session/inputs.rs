//! Telling what kind of thing was typed, and where it ends.

use std::mem;
use std::sync::Arc;

use crate::syntax::{self, Dialect};
use crate::term::is_name_char;
use crate::text::{FileId, Source};

/// What stands between the head and the body of a statement.
const NECKS: [&str; 4] = ["-->", ":=", ":-", "→"];
/// A goal whose last line ends in one of these goes on in the next.
const CONTINUING_SIGNS: [char; 6] = [',', ';', '=', '-', '>', '|'];

/// What a typed text is meant as, by the look of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputKind {
    /// Blank lines and comments.
    Nothing,
    /// A colon and a name, as in `:help`. What it means is up to the front end.
    Command,
    /// A goal after `?-`.
    Query,
    /// A rule, an entry, a clause or a directive.
    Statement,
    /// Anything else.
    Sentence,
}

impl InputKind {
    /// The kind of a text, which may be unfinished.
    pub fn of(text: &str) -> InputKind {
        let text = text.trim();
        if text.lines().all(is_blank_or_comment) {
            InputKind::Nothing
        } else if text.strip_prefix(':').is_some_and(is_command_name) {
            InputKind::Command
        } else if text.starts_with("?-") {
            InputKind::Query
        } else if NECKS.iter().any(|neck| text.contains(neck)) || is_fact(text) {
            InputKind::Statement
        } else {
            InputKind::Sentence
        }
    }
}

fn is_blank_or_comment(line: &str) -> bool {
    let line = line.trim_start();
    line.is_empty() || line.starts_with('%')
}

/// Whether what follows a colon makes a command, as it does not in `:-` or `:)`.
fn is_command_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) || matches!(text, "" | "?")
}

/// Whether a text is facts, as `verb(bark).` is, and `Stop.` and `owl(s)` are not.
fn is_fact(text: &str) -> bool {
    let Some((name, _)) = text.split_once('(') else { return false };
    let is_name = name.chars().all(is_name_char)
        && name.starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase());
    let before_comment = text.rsplit_once('%').map_or(text, |(before, _)| before).trim_end();
    if !is_name || !(text.ends_with(").") || before_comment.ends_with(").")) {
        return false;
    }

    let first_fact = text.split_inclusive(").").next().unwrap_or(text);
    let source = Arc::new(Source::new("", first_fact));
    syntax::read_term(&source, FileId::default(), &Dialect::default()).is_ok()
}

/// Whether a text needs no more lines. A goal may go without its full stop.
fn is_complete(text: &str) -> bool {
    match InputKind::of(text) {
        InputKind::Statement => syntax::is_complete(text),
        InputKind::Query => {
            let opened = text.matches(['(', '[', '{']).count();
            let closed = text.matches([')', ']', '}']).count();
            let goes_on = opened > closed || text.trim_end().ends_with(CONTINUING_SIGNS);
            !goes_on || syntax::is_complete(text)
        }
        InputKind::Nothing | InputKind::Command | InputKind::Sentence => true,
    }
}

/// Gathers lines into whole inputs.
///
/// A statement goes on until its full stop, and a goal until its brackets are closed. A blank line
/// or a command ends either early, so that a slip cannot swallow all that follows it.
#[derive(Clone, Debug, Default)]
pub struct InputBuffer {
    whole: Vec<String>,
    unfinished: String,
}

impl InputBuffer {
    /// Adds a line, which has no line break of its own.
    pub fn push_line(&mut self, line: &str) {
        if line.trim().is_empty() || InputKind::of(line) == InputKind::Command {
            self.finish();
        }
        self.unfinished += line;
        self.unfinished.push('\n');
        if is_complete(&self.unfinished) {
            self.finish();
        }
    }

    /// Ends the input that is unfinished, if there is one, as it stands.
    pub fn finish(&mut self) {
        let text = mem::take(&mut self.unfinished);
        if InputKind::of(&text) != InputKind::Nothing {
            self.whole.push(text.trim().into());
        }
    }

    /// Whether the last input needs more lines.
    pub fn is_unfinished(&self) -> bool {
        !self.unfinished.is_empty()
    }

    /// Takes the inputs that have become whole since the last call.
    pub fn take_whole(&mut self) -> Vec<String> {
        mem::take(&mut self.whole)
    }
}

#[cfg(test)]
mod tests {
    use super::InputKind::{Command, Nothing, Query, Sentence, Statement};
    use super::{InputBuffer, InputKind};

    #[test]
    fn each_input_has_its_kind() {
        let cases: [(InputKind, &[&str]); 5] = [
            (Nothing, &["", "  % a remark"]),
            (Command, &[":why a --> b", ":?"]),
            (Query, &["?- X = (a :- b)."]),
            (Statement, &["s --> np", "owl := n.", ":- dynamic f/1.", "f(a). f(b). % two"]),
            (Sentence, &["Owls hoot.", "owl(s)", "owl(s) hoot (at night).", ":)", "50% off"]),
        ];
        for (expected, texts) in cases {
            for text in texts {
                assert_eq!(InputKind::of(text), expected, "{text}");
            }
        }
    }

    #[test]
    fn lines_are_gathered_until_an_input_is_whole() {
        let mut inputs = InputBuffer::default();
        let lines = "s -->\n  % why\n  np.\n?- f(X,\nY)\na --> b\n\nc --> d\n:undo\nowls";
        for line in lines.lines() {
            inputs.push_line(line);
        }
        let whole = ["s -->\n  % why\n  np.", "?- f(X,\nY)", "a --> b", "c --> d", ":undo", "owls"];
        assert_eq!(inputs.take_whole(), whole);
    }
}
