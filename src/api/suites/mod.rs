//! Test suites: sentences, each with what is expected of its parses.
//!
//! A [`Suite`] is read from a file with one [`Case`] a line. A [`Judge`] parses a case and gives a
//! [`Verdict`]. Cases do not depend on each other, so several threads can share them out, with a
//! judge for each. The verdicts can then be added to a [`Coverage`], which finds the rules that no
//! case uses, and to a [`Run`], which can be saved and compared with a later one.
//!
//! ```
//! use kakari::Grammar;
//! use kakari::suites::{Judge, JudgeOptions, Suite};
//!
//! let grammar = Grammar::from_text("owls.dcg", "s --> [owls], ([hoot] | [hoots]).")?;
//! let suite = Suite::from_text("owls.suite", "1 : owls hoot \n * owls hoots")?;
//!
//! let mut judge = Judge::new(&grammar, &suite, &JudgeOptions::default())?;
//! let passed: Vec<bool> = suite.cases().map(|case| judge.judge(&case).passed()).collect();
//! assert_eq!(passed, [true, false]);
//! # Ok::<(), kakari::Error>(())
//! ```

mod coverage;
mod judge;
mod record;
mod run;
mod suite;

pub use coverage::Coverage;
pub use judge::{Judge, JudgeOptions, Verdict};
pub use record::{Outcome, Record};
pub use run::{Change, ChangeKind, Comparison, Run};
pub use suite::{Case, Suite};

pub use crate::suite::{Problem, Unused, Usage};
