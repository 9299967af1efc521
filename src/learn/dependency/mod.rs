//! Dependency models that are learned from a treebank: of words with labels, or of bunsetsu.
//!
//! A model only gives each link a cost. The tree is then built by [`crate::dependency`], just as it
//! is from a grammar's penalties.
//!
//! The folders build on each other in this order:
//!
//! - `classifier` has hashed features, a linear model and a small network. It knows no language.
//! - `links` turns the features of links into probabilities, and learns to do so.
//! - `words` and `bunsetsu` give the features for the two kinds of unit. They also supply what the
//!   input may lack: tags and labels for words, and the boundaries of bunsetsu.

mod bunsetsu;
mod classifier;
pub mod file;
mod link_score;
mod links;
mod model;
mod training;
mod words;

pub use link_score::LinkScores;
pub use model::DependencyModel;
pub use training::{DependencyOptions, Treebank, train};
