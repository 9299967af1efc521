//! Training grammars and models on a corpus.
//!
//! | to get | from | use |
//! |---|---|---|
//! | a probabilistic grammar | labelled trees | [`Pcfg`] |
//! | a grammar of tag sequences | brackets over tags | [`TagsModel`], and then [`TagsParser`] |
//! | weights for a grammar's rules | plain or bracketed sentences | [`WeightTrainer`] |
//! | preferences among its disjuncts | plain sentences | [`PreferenceTrainer`] |
//! | a dependency model | dependency trees | [`DependencyTreebank`] |
//!
//! Training runs on the caller's thread, and reports its [`Progress`] to a callback. Each result
//! gives the text of its file, which is the caller's to write. The same corpus and options give the
//! same bytes.
//!
//! ```
//! use kakari::train::{Pcfg, PcfgOptions, Treebank};
//! use kakari::{Grammar, Parser, Source};
//!
//! let trees = "(S (NP (N owls)) (VP (V hoot)))\n(S (NP (N mice)) (VP (V run)))";
//! let treebank = Treebank::read(Source::new("toy.ptb", trees), None)?;
//! let pcfg = Pcfg::train(&treebank, PcfgOptions::PLAIN, &mut |_| ())?;
//!
//! let grammar = Grammar::from_text("toy.dcg", &pcfg.file_text())?;
//! let tree = Parser::new(&grammar)?.parse("owls run")?.next().unwrap()?;
//! assert_eq!(tree.to_string(), "(ROOT (S (NP (N owls)) (VP (V run))))");
//! # Ok::<(), kakari::Error>(())
//! ```

mod dependency;
mod kind;
mod pcfg;
mod preferences;
mod tags;
mod treebank;
mod weights;

pub use crate::learn::Progress;
pub use crate::learn::dependency::DependencyOptions;
pub use crate::learn::pcfg::{PcfgOptions, RootLabel};
pub use crate::learn::tags::{TagsOptions, TagsScore};
pub use crate::learn::weights::Observer;
pub use dependency::DependencyTreebank;
pub use kind::ModelKind;
pub use pcfg::Pcfg;
pub use preferences::{PreferenceRound, PreferenceTrainer, Preferences};
pub use tags::{TagsModel, TagsParser};
pub use treebank::{Brackets, Treebank};
pub use weights::{Method, WeightTrainer};
