//! From files and texts to a compiled [`Grammar`].

mod convert;
mod grammar;
mod options;

pub use convert::{Converted, convert};
pub use grammar::Grammar;
pub use options::{LoadOptions, Loaded};
