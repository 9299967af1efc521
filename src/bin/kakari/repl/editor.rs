//! The line editor: rustyline, with the REPL's completion, colours and history.

use std::borrow::Cow;
use std::io;

use kakari::session::InputBuffer;
use kakari::{Diagnostic, Grammar};
use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Context};

use super::history::{self, History};
use super::{complete, highlight};
use crate::output::outcome;

const PROMPT: &str = "kakari> ";

pub struct Editor {
    lines: rustyline::Editor<Helper, DefaultHistory>,
    history: History,
}

/// What rustyline asks about the text that is being typed.
struct Helper {
    grammar: Grammar,
}

fn cannot_read(error: ReadlineError) -> Diagnostic {
    Diagnostic::error(format!("cannot read from the terminal: {error}"))
}

impl Editor {
    pub fn open() -> Result<Editor, Diagnostic> {
        let colour =
            if outcome::colour(&io::stdout()) { ColorMode::Enabled } else { ColorMode::Disabled };
        let config = Config::builder().completion_type(CompletionType::List).color_mode(colour);
        let config = config.max_history_size(history::MAX_INPUTS).map_err(cannot_read)?.build();
        let mut lines = rustyline::Editor::with_config(config).map_err(cannot_read)?;

        let mut history = History::open();
        for input in history.take_earlier() {
            lines.add_history_entry(input).map_err(cannot_read)?;
        }
        Ok(Editor { lines, history })
    }

    /// Reads one or more whole inputs, or `None` after Ctrl-D. Ctrl-C clears the line.
    pub fn read(&mut self, grammar: Grammar) -> Result<Option<String>, Diagnostic> {
        self.lines.set_helper(Some(Helper { grammar }));
        let text = match self.lines.readline(PROMPT) {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => String::new(),
            Err(ReadlineError::Eof) => return Ok(None),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                let error = Diagnostic::error("that was not UTF-8");
                outcome::report(&[error.hint("set the terminal to UTF-8")]);
                String::new()
            }
            Err(error) => return Err(cannot_read(error)),
        };

        // The editor leaves out an input that is empty or that repeats the last one.
        let is_kept = self.lines.add_history_entry(text.trim()).map_err(cannot_read)?;
        if is_kept {
            self.history.append(text.trim());
        }
        Ok(Some(text))
    }
}

impl rustyline::Helper for Helper {}

impl Hinter for Helper {
    type Hint = String;
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor_byte: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        complete::candidates(&self.grammar, &line[..cursor_byte])
    }
}

impl Validator for Helper {
    /// Decides whether Enter ends the input or starts another line of it.
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let mut inputs = InputBuffer::default();
        for line in context.input().split('\n') {
            inputs.push_line(line);
        }
        if inputs.is_unfinished() {
            Ok(ValidationResult::Incomplete)
        } else {
            Ok(ValidationResult::Valid(None))
        }
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        highlight::coloured(&self.grammar, line).into()
    }

    /// Any edit may change the colours of the whole line.
    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}
