//! Scores parses against the right answers of a treebank, which are called *gold*.
//!
//! `brackets` counts matching phrases, once `proposed` has put each parse into the treebank's own
//! shape. `attachment` counts the right heads in dependency trees.

mod attachment;
mod brackets;
mod proposed;

pub use attachment::{AttachmentScores, Linked, Share};
pub use brackets::{BracketCounts, Convention, cross};
pub use proposed::{align, as_treebank_tree};
