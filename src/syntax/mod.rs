//! From text to a syntax tree, in every notation, and from the tree back to text.
//!
//! Each notation has a reader in `notation/`, and all readers give the same [`Statement`]s, so no
//! later layer needs to know how a grammar was written. These two lines give the same rule:
//!
//! ```text
//! s --> np, [sleeps].     % in a .dcg file
//! s -> np 'sleeps'        # in a .cfg file
//! ```
//!
//! This layer knows the form of a statement, but not what it means. [`expand`] is the first step
//! towards that: it rewrites the tree's conveniences as plain terms and goals.

mod ast;
mod convert;
pub mod expand;
pub mod notation;
mod pack;
mod print;
mod read_back;
#[cfg(test)]
mod tests;

pub use ast::{Entry, Feature, Kind, Node, PathFeature, Statement, Structure};
pub use convert::{convert, convert_packed, convert_tdl};
pub use notation::input::{Errors, Input};
pub use notation::kakari::{ReadTerm, TermStream, classify, is_complete, obey, read_term};
pub use notation::lambda::{read_lambda, write_lambda};
pub use notation::{Dialect, DoubleQuotes, Notation, read_statements};
pub use pack::Packer;
pub use print::{print_node, print_statement};
pub use read_back::ReadBack;
