//! A workbench for grammar writers: DCGs with feature structures, on a chart parser.
//!
//! Load a [`Grammar`], give each thread a [`Parser`], and walk the [`Tree`]s of a sentence.
//!
//! ```
//! use kakari::{Grammar, Parser};
//!
//! let rules = "s --> np{num: N}, vp{num: N}.
//!              sheep := np{num: (sg | pl)}.
//!              graze := vp{num: pl}.";
//! let grammar = Grammar::from_text("farm.dcg", rules)?;
//! let mut parser = Parser::new(&grammar)?;
//!
//! let mut parses = parser.parse("Sheep graze.")?;
//! assert_eq!(parses.total().to_usize(), Some(1));
//! let tree = parses.next().unwrap()?;
//! assert_eq!(tree.to_string(), "(s (np sheep) (vp graze))");
//!
//! let subject = tree.root().children().next().unwrap();
//! assert_eq!((subject.label(), subject.words()), ("np", 0..1));
//! assert_eq!(subject.feature(&["num"]).as_deref(), Some("pl"));
//!
//! assert_eq!(parser.parse_words(["graze", "sheep"])?.total().to_string(), "0");
//! # Ok::<(), kakari::Error>(())
//! ```

// The layers are private. docs/architecture.md explains them, and tests/layers.rs holds their order.
mod api;
mod chart;
mod corpus;
mod dependency;
mod disjunction;
mod explain;
mod forest;
mod generate;
mod grammar;
mod learn;
mod logic;
mod render;
mod semantics;
mod suite;
mod syntax;
mod term;
mod text;

pub use api::*;
