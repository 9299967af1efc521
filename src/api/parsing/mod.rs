//! From a sentence to its [`Parses`], and from those to [`Tree`]s.

mod count;
mod options;
mod parser;
mod parses;
mod tree;

pub use count::Count;
pub use options::{Check, ParseOptions};
pub(crate) use parser::LastResult;
pub use parser::Parser;
pub use parses::{ParseSize, Parses, PhraseProbability};
pub use tree::{Node, Tree};
