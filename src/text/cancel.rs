//! Stopping work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A handle that stops work from another thread, or from a signal handler.
///
/// Put one clone into [`Limits::cancellation`](super::Limits::cancellation) and keep another. Work
/// under those limits ends within a few thousand steps of a call to [`cancel`](Self::cancel), and
/// gives [`Exhausted::Interrupted`](super::Exhausted::Interrupted) as the reason.
#[derive(Clone, Debug, Default)]
pub struct Cancellation {
    is_cancelled: Arc<AtomicBool>,
}

impl Cancellation {
    /// A handle that has not been cancelled.
    pub fn new() -> Cancellation {
        Cancellation::default()
    }

    /// Stops all work that runs under this handle or a clone of it, until [`reset`](Self::reset).
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Lets work run again.
    pub fn reset(&self) {
        self.is_cancelled.store(false, Ordering::Relaxed);
    }

    /// Whether `cancel` has been called since the last `reset`.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

/// Two handles are equal if one is a clone of the other.
impl PartialEq for Cancellation {
    fn eq(&self, other: &Cancellation) -> bool {
        Arc::ptr_eq(&self.is_cancelled, &other.is_cancelled)
    }
}
