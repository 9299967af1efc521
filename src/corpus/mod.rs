//! The text that is parsed or learned from: sentences, the lattices that they become, and
//! treebanks.
//!
//! A [`SentenceReader`] takes lines in one of the `formats` and gives [`Sentence`]s, which need no
//! grammar. Then `cut` looks a sentence's words up in a grammar's vocabulary, and gives the
//! [`Lattice`] that the chart reads. Files of bracketed trees are read by `formats::penn` into
//! the flat trees of [`treebank`].

mod cut;
pub mod formats;
mod lattice;
mod reader;
#[cfg(test)]
mod tests;
pub mod treebank;

pub use crate::text::sentence::{DependencyTree, Field, InputFormat, Sentence, TagSet, Token};
pub use cut::affixes::token_bounds;
pub use formats::cabocha::HeadWords;
pub use lattice::{Lattice, Value, Word, plain_number};
pub use reader::SentenceReader;
