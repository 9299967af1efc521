//! Sentences and treebanks: tokens, lattices, readers and writers.

mod cut;
pub mod formats;
mod lattice;
mod sentence;
pub mod treebank;

pub use formats::cabocha::HeadWords;
pub use lattice::{Lattice, Value, Word, plain_number};
pub use sentence::reader::SentenceReader;
pub use sentence::token::{Field, Token};
pub use sentence::{DependencyTree, InputFormat, Sentence, TagSet};
