//! Room on the stack for deep recursion.

/// With less than this much stack left, a new stretch is started.
const RED_ZONE_BYTES: usize = 256 << 10;
const STRETCH_BYTES: usize = 8 << 20;

/// Runs one level of a deep recursion, on a new stretch of stack if this one is nearly used up. The
/// library's callers choose their threads, so parsing cannot count on a large stack.
#[inline]
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE_BYTES, STRETCH_BYTES, level)
}
