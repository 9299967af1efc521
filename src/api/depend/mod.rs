//! Dependency parsing: finding the head of each word, or of each bunsetsu.
//!
//! A [`DependencyParser`] gives every possible link of a sentence a cost, from a grammar's
//! `penalty/4` or from a trained [`Model`]. The result is the sentence's [`Links`], among which the
//! cheapest [`DependencyTree`]s are then searched for. A [`Writer`] writes trees in any format.
//!
//! A grammar whose rules declare their own links needs no costs. Parse with it as usual, and call
//! [`DependencyTree::declared`].
//!
//! ```
//! use kakari::depend::DependencyParser;
//! use kakari::input::Sentence;
//! use kakari::{Grammar, ParseOptions};
//!
//! let rules = "the := det.  owl := n.  hoots := v.
//!              penalty(det{}, n{}, -1, 1, determiner).
//!              penalty(n{}, v{}, _, 2, subject).";
//! let grammar = Grammar::from_text("links.dcg", rules)?;
//! let mut parser = DependencyParser::from_grammar(&grammar, &ParseOptions::default())?;
//!
//! let links = parser.parse(Sentence::from_words(["the", "owl", "hoots"]))?;
//! let tree = links.best().unwrap();
//! assert_eq!(tree.heads(), [2, 3, 0]);
//! assert_eq!(tree.label(1), Some("subject"));
//! assert_eq!(tree.cost(), Some(3.0));
//! # Ok::<(), kakari::Error>(())
//! ```

mod links;
mod model;
mod parser;
mod tree;
mod writer;

pub use crate::dependency::{Algorithm, NoTree, Search, Wanted};
pub use links::Links;
pub use model::Model;
pub use parser::{DependencyParser, Unparsed};
pub use tree::DependencyTree;
pub use writer::Writer;
