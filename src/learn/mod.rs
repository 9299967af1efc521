//! Learning from corpora, the files in which the results are kept, and the scores that judge them.
//!
//! | module | learns | from |
//! |---|---|---|
//! | `pcfg` | a probabilistic grammar | labelled trees |
//! | `tags` | a grammar of tag sequences | unlabelled brackets over tags |
//! | `weights` | the weights of a given grammar's rules | plain or bracketed sentences |
//! | `preferences` | the weights of a given grammar's disjuncts | plain sentences |
//! | `dependency` | the cost of each link | dependency trees |
//!
//! Every trainer is deterministic: the same corpus and options give the same bytes.

pub mod dependency;
mod file_checks;
pub mod model_file;
pub mod pcfg;
pub mod preferences;
mod progress;
pub mod scores;
mod spelling;
pub mod tags;
pub mod weights;

pub use file_checks::{check_grammar, check_preferences, check_source};
pub use progress::Progress;
