//! What a command puts out: results, diagnostics, progress, files and its exit status.

pub mod flood;
pub mod outcome;
pub mod progress;
pub mod sink;
pub mod store;
pub mod wording;
