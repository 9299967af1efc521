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

// A module imports only from those listed before it.
#[doc(hidden)]
pub mod text;

#[doc(hidden)]
pub mod term;

#[doc(hidden)]
pub mod disjunction;

#[doc(hidden)]
pub mod syntax;

#[doc(hidden)]
pub mod semantics;

#[doc(hidden)]
pub mod logic;

#[doc(hidden)]
pub mod grammar;

#[doc(hidden)]
pub mod corpus;

#[doc(hidden)]
pub mod forest;

#[doc(hidden)]
pub mod chart;

#[doc(hidden)]
pub mod dependency;

#[doc(hidden)]
pub mod learn;

#[doc(hidden)]
pub mod explain;

#[doc(hidden)]
pub mod generate;

#[doc(hidden)]
pub mod suite;

#[doc(hidden)]
pub mod render;

mod api;

pub use api::*;
