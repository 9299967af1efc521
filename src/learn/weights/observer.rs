//! What a trainer of weights tells its caller while it works.

use crate::learn::Progress;

/// Follows the training of weights. `()` is an observer that does nothing.
pub trait Observer {
    /// One more sentence of the current pass over the corpus is done.
    fn progress(&mut self, _progress: Progress) {}

    /// A round has ended, and left the figure that the method improves at this value. Round 0 is
    /// the start.
    fn round(&mut self, _number: usize, _figure: f64) {}
}

impl Observer for () {}
