//! Text as it comes from outside, and what every other layer needs in order to speak of it: files
//! and their decoding, sentences before any grammar has cut them, places and diagnostics, and the limits under which work is done.

mod cancel;
mod decode;
mod detect;
mod diagnostic;
mod files;
mod limit;
mod lines;
mod remedy;
pub mod sentence;
mod sort;
mod source;
mod stack;
mod suggest;
#[cfg(test)]
mod tests;
mod thresholds;
pub mod workbook;

pub use cancel::Cancellation;
pub use decode::{Encoding, has_lookalike, normalise, read_file, with_lookalikes_swapped};
pub use diagnostic::{Diagnostic, Label, Severity};
pub use files::{Disk, Files};
pub use limit::{Budget, Clock, Exhausted, Limits, make_room};
pub use lines::Lines;
pub use remedy::Remedy;
pub use sort::SharedSort;
pub use source::{FileId, Offset, Place, Source, Sources, Span};
pub use stack::with_stack;
pub use suggest::suggest;
#[cfg(test)]
pub use thresholds::Thresholds;
pub use thresholds::thresholds;
