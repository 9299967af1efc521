//! How many threads to start, and with how much stack.

use std::fmt::Display;
use std::thread;

use kakari::Diagnostic;

/// Enough stack to load the most deeply nested term that the readers accept.
pub const STACK_BYTES: usize = 256 << 20;

/// More threads than this on each core would only use up address space with their stacks.
const MAX_THREADS_PER_CORE: usize = 4;

/// The number of threads for `--jobs`, where 0 asks for one on each core.
pub fn count(jobs: usize) -> usize {
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    match jobs {
        0 => cores(),
        1 => 1,
        _ => jobs.min(MAX_THREADS_PER_CORE * cores()),
    }
}

/// A builder of threads that have the large stack.
pub fn builder() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

/// What to report when the system refuses a thread.
pub fn cannot_start(error: impl Display) -> Diagnostic {
    Diagnostic::limit(format!("cannot start a thread: {error}")).hint("use fewer --jobs")
}
