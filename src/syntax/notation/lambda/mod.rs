//! Lambda terms in NLTK's notation. [`crate::term::lambda`] says which terms they are read as.

mod read;
mod write;

pub use read::{Name, read_as_in_nltk, read_enclosed, read_lambda};
pub use write::{node_shape, print, write_lambda};
