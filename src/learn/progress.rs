//! What a trainer tells its caller while it works.

/// How much of a piece of work is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The number of parts that are done. The parts are usually sentences.
    pub done: usize,
    /// The number of all the parts.
    pub total: usize,
}
