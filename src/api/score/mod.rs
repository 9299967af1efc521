//! Scoring a parser against the right answers of a treebank, which are called *gold*.
//!
//! A [`BracketScorer`] counts matching phrases, as evalb does. Its sentences are scored one by one
//! and their counts are added up, so a caller can share them out among threads. An
//! [`AttachmentScorer`] counts the right heads in dependency trees.
//!
//! ```
//! use kakari::score::{BracketCounts, BracketScorer, Convention};
//! use kakari::train::Treebank;
//! use kakari::{Grammar, Parser, Source};
//!
//! let gold = Treebank::read(Source::new("gold.ptb", "(s (np (n owls)) (vp (v hoot)))"), None)?;
//! let grammar = Grammar::from_text("g.dcg", "s --> np, v. np --> n. owls := n. hoot := v.")?;
//! let mut parser = Parser::new(&grammar)?;
//!
//! let mut counts = BracketCounts::default();
//! for sentence in BracketScorer::new(&gold, Convention::Evalb, None).sentences() {
//!     counts += sentence.score_parser(&mut parser)?;
//! }
//! // The grammar has no `vp`.
//! assert_eq!((counts.labelled_right, counts.proposed, counts.gold), (2, 2, 3));
//! # Ok::<(), kakari::Error>(())
//! ```

mod attachment;
mod brackets;
mod faults;

pub use crate::learn::scores::{AttachmentScores, BracketCounts, Convention, Share};
pub use attachment::AttachmentScorer;
pub use brackets::{BracketScorer, GoldSentence};
