//! From a grammar and a lattice to a forest, and from the forest to trees.
//!
//! The chart (`earley`) is context-free and knows only numbers. What the numbers mean, and all
//! unification, is in the `automaton`, which works out each step the first time that it is needed
//! and remembers it.

#[allow(dead_code)]
mod arena;
mod automaton;
mod cky;
mod earley;
mod inspect;
#[allow(dead_code)]
mod lookahead;
mod parser;
mod prolog;
mod readout;
pub mod relaxed;
mod settings;
#[cfg(test)]
pub mod tests;
#[allow(dead_code, unused_imports)]
mod workspace;

pub use cky::bridge::Kernel;
pub use inspect::posteriors::shown_name;
pub use inspect::table::{Daughter, Phrase, Way};
pub use inspect::trace::{Action, TraceStep};
pub use parser::{Parser, Settings};
pub use prolog::phrase::ChartHost;
