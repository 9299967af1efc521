//! The file that keeps the inputs from one run of the REPL to the next.
//!
//! After a header, each line is one input as a JSON string. Inputs are only ever appended, so that
//! several REPLs can share the file. It is cut back when it is opened and has grown too long.

use std::env;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use kakari::Diagnostic;

use crate::output::outcome;

/// The most inputs that are remembered. The file may grow to twice as many.
pub const MAX_INPUTS: usize = 2000;
const HEADER: &str = "kakari history 1";

#[derive(Default)]
pub struct History {
    /// The inputs of earlier runs, oldest first.
    earlier: Vec<String>,
    /// `None` if the file could not be opened, or once writing to it has failed.
    file: Option<File>,
}

impl History {
    /// Opens the user's history. If that fails, it warns and keeps none.
    pub fn open() -> History {
        let Some(path) = path() else { return History::default() };
        History::open_at(&path).unwrap_or_else(|error| {
            let message = format!("no history is kept in {}: {error}", path.display());
            outcome::report(&[Diagnostic::warning(message)]);
            History::default()
        })
    }

    fn open_at(path: &Path) -> io::Result<History> {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut file = options.create(true).append(true).open(path)?;

        let bytes = fs::read(path)?;
        let text = String::from_utf8_lossy(&bytes);
        let lines: Vec<&str> = text.lines().collect();
        if lines.first().is_some_and(|&first| first != HEADER) {
            return Err(io::Error::other(format!("its first line is not `{HEADER}`")));
        }

        let newest = &lines[lines.len().saturating_sub(MAX_INPUTS)..];
        if lines.is_empty() || lines.len() > 2 * MAX_INPUTS {
            let rewritten = [&[HEADER], newest].concat().join("\n") + "\n";
            file.set_len(0)?;
            file.write_all(rewritten.as_bytes())?;
        }

        // The header is no JSON, and neither is a line that a crash has cut short.
        let earlier = newest.iter().filter_map(|line| serde_json::from_str(line).ok()).collect();
        Ok(History { earlier, file: Some(file) })
    }

    pub fn take_earlier(&mut self) -> Vec<String> {
        std::mem::take(&mut self.earlier)
    }

    pub fn append(&mut self, input: &str) {
        let Some(file) = &mut self.file else { return };
        let line = format!("{}\n", serde_json::Value::from(input));
        if file.write_all(line.as_bytes()).is_err() {
            self.file = None;
        }
    }
}

/// Where the history is kept, by the XDG Base Directory Specification.
fn path() -> Option<PathBuf> {
    let state_folder = match env::var_os("XDG_STATE_HOME").map(PathBuf::from) {
        Some(given) if given.is_absolute() => given,
        _ => env::home_dir()?.join(".local/state"),
    };
    Some(state_folder.join("kakari/history"))
}
