//! The line editor, and the history that it keeps from one run to the next.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Context};

use super::input::Inputs;
use super::{complete, highlight};
use crate::outcome;
use kakari::grammar::Grammar;
use kakari::text::Diagnostic;

const PROMPT: &str = "kakari> ";
const HISTORY_LINES: usize = 2000;
/// The first line of the history. Each further line is one input, as a JSON string.
const HISTORY_HEADER: &str = "kakari history 1";

pub struct Editor {
    lines: rustyline::Editor<Helper, DefaultHistory>,
    history: Option<File>,
}

struct Helper(Arc<Grammar>);

fn cannot_read(error: ReadlineError) -> Diagnostic {
    Diagnostic::error(format!("cannot read from the terminal: {error}"))
}

fn history_path() -> Option<PathBuf> {
    let given =
        std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(given.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("kakari/history"))
}

/// The earlier inputs, and the file to append to. Appending lets several REPLs share it.
fn open_history(path: &std::path::Path) -> io::Result<(Vec<String>, File)> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.create(true).append(true).open(path)?;
    let bytes = fs::read(path)?;
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> = text.lines().collect();
    if lines.first().is_some_and(|&first| first != HISTORY_HEADER) {
        return Err(io::Error::other(format!("its first line is not `{HISTORY_HEADER}`")));
    }
    let kept = &lines[lines.len().saturating_sub(HISTORY_LINES)..];
    if lines.is_empty() || lines.len() > 2 * HISTORY_LINES {
        file.set_len(0)?;
        let all: String =
            [HISTORY_HEADER].iter().chain(kept).flat_map(|line| [line, "\n"]).collect();
        file.write_all(all.as_bytes())?;
    }
    Ok((kept.iter().filter_map(|line| serde_json::from_str(line).ok()).collect(), file))
}

impl Editor {
    pub fn open() -> Result<Editor, Diagnostic> {
        let colour =
            if outcome::colour(&io::stdout()) { ColorMode::Enabled } else { ColorMode::Disabled };
        let config = Config::builder().completion_type(CompletionType::List).color_mode(colour);
        let config = config.max_history_size(HISTORY_LINES).map_err(cannot_read)?.build();
        let mut lines = rustyline::Editor::with_config(config).map_err(cannot_read)?;
        let history = history_path().and_then(|path| {
            let warn = |error| {
                Diagnostic::warning(format!("no history is kept in {}: {error}", path.display()))
            };
            open_history(&path).map_err(|error| outcome::report(&[warn(error)])).ok()
        });
        let (earlier, history) = history.unzip();
        for input in earlier.unwrap_or_default() {
            lines.add_history_entry(input).map_err(cannot_read)?;
        }
        Ok(Editor { lines, history })
    }

    /// One or more whole inputs, or `None` after Ctrl-D. Ctrl-C clears the line.
    pub fn read(&mut self, grammar: Arc<Grammar>) -> Result<Option<String>, Diagnostic> {
        self.lines.set_helper(Some(Helper(grammar)));
        let text = match self.lines.readline(PROMPT) {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => String::new(),
            Err(ReadlineError::Eof) => return Ok(None),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                outcome::report(&[
                    Diagnostic::error("that was not UTF-8").hint("set the terminal to UTF-8")
                ]);
                String::new()
            }
            Err(error) => return Err(cannot_read(error)),
        };
        if self.lines.add_history_entry(text.trim()).map_err(cannot_read)? {
            let line = format!("{}\n", serde_json::Value::from(text.trim()));
            self.history.take_if(|file| file.write_all(line.as_bytes()).is_err());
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
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        complete::candidates(&self.0, &line[..at])
    }
}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let mut inputs = Inputs::default();
        context.input().split('\n').for_each(|line| inputs.push(line));
        Ok(if inputs.is_unfinished() {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        highlight::coloured(&self.0, line).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}
