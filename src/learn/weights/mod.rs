//! Learns the weights of a given grammar's rules from sentences and their brackets.
//!
//! The grammar's files are first joined into one text (`flatten`). `parameters` ties the weights to
//! that text, and writes them back there in the end. Each sentence is parsed once (`examples`), and
//! its brackets pick out some of its parses (`agreement`). The three trainers, `em`, `loglinear`
//! and `perceptron`, then work on the forests alone, so they serve any grammar that the chart can
//! run.

mod agreement;
pub mod em;
mod example;
mod examples;
mod flatten;
mod lbfgs;
pub mod loglinear;
mod observer;
mod parameters;
pub mod perceptron;
#[cfg(test)]
mod tests;

pub use examples::{Examples, Unparsed};
pub use flatten::as_one_file;
pub use observer::Observer;

use super::model_file::Kind;

pub const EM: Kind = Kind { name: "em", version: 1 };
pub const LOGLINEAR: Kind = Kind { name: "loglinear", version: 1 };
pub const PERCEPTRON: Kind = Kind { name: "perceptron", version: 1 };

/// A trainer stops once a round changes its figure by less than this part of it.
const CONVERGED: f64 = 1e-7;
