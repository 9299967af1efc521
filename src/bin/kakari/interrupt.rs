//! Ctrl-C in the REPL, which stops the present piece of work rather than the process.

use std::sync::OnceLock;

use kakari::{Cancellation, Diagnostic};

use crate::output::outcome;

/// A process has one handler for a signal, and so one handle. It is set by `catch`.
static HANDLE: OnceLock<Cancellation> = OnceLock::new();

/// The handle to put into limits, if Ctrl-C is being caught.
pub fn handle() -> Option<Cancellation> {
    HANDLE.get().cloned()
}

/// From now on, Ctrl-C cancels the work under `handle`.
pub fn catch() -> Result<(), Diagnostic> {
    let handle = HANDLE.get_or_init(Cancellation::new);
    let interrupt = || {
        handle.cancel();
        // The terminal has echoed ^C, and the message should have a line of its own.
        outcome::say("\n");
    };
    ctrlc::set_handler(interrupt)
        .map_err(|error| Diagnostic::error(format!("cannot catch Ctrl-C: {error}")))
}

/// Whether Ctrl-C has been pressed since the last `reset`.
pub fn is_pending() -> bool {
    HANDLE.get().is_some_and(Cancellation::is_cancelled)
}

/// Lets work run again after a Ctrl-C.
pub fn reset() {
    if let Some(handle) = HANDLE.get() {
        handle.reset();
    }
}
