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

/// Whether a thread that nobody has asked for would get a core, and would not use up a limited address
/// space with its stack.
pub fn can_spare_one() -> bool {
    let mut room = Vec::<u8>::new();
    count(0) > 1 && std::hint::black_box(&mut room).try_reserve_exact(8 * STACK_BYTES).is_ok()
}

pub fn builder() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(STACK_BYTES)
}

/// Runs one level of a deep recursion, on a new stretch of stack if this one is nearly used up. The
/// library's callers choose their threads, so parsing cannot count on `STACK_BYTES`.
#[inline]
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}

pub fn cannot_start(error: impl Display) -> Diagnostic {
    Diagnostic::limit(format!("cannot start a thread: {error}")).hint("use fewer --jobs")
}
