//! How many threads to start, and with how much stack.

use std::fmt::Display;

use super::Diagnostic;

/// Enough for the deepest term that the readers accept.
pub const STACK_BYTES: usize = 256 << 20;

/// The number of threads for `--jobs`, where 0 is one on each core.
pub fn count(jobs: usize) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    match jobs {
        0 => cores(),
        1 => 1,
        _ => jobs.min(4 * cores()),
    }
}

pub fn builder() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(STACK_BYTES)
}

pub fn cannot_start(error: impl Display) -> Diagnostic {
    Diagnostic::limit(format!("cannot start a thread: {error}")).hint("use fewer --jobs")
}
