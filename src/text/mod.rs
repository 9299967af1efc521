//! Text as it comes from outside: decoding, places in it, and what we have to say about them.

mod decode;
mod detect;
mod diagnostic;
mod limit;
mod lines;
mod source;
mod suggest;
#[cfg(test)]
mod tests;
pub mod threads;

pub use decode::{Encoding, normalise, read_file};
pub use diagnostic::{Diagnostic, Label, Severity};
pub use limit::{Budget, Clock, Exhausted, INTERRUPTED, Limits, make_room};
pub use lines::Lines;
pub use source::{FileId, Offset, Place, Source, Sources, Span};
pub use suggest::suggest;
