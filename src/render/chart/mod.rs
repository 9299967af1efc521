//! The chart for a terminal, as textbooks show it: the `table` of its phrases, and the `trace` of
//! how it was filled. Spans are written with the numbers of the vertices between words, so `0-2`
//! is the first two words.

mod parts;
mod table;
mod trace;

pub use parts::{category, source_text};
pub use table::{Weights, table};
pub use trace::trace;
