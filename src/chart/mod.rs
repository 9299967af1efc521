//! From a grammar and a lattice to a forest, and from the forest to trees.
//!
//! The chart (`earley`) is context-free and knows only numbers. What the numbers mean, and all
//! unification, is in the `automaton`, which works out each step the first time that it is needed
//! and remembers it.

mod arrivals;
mod automaton;
mod cases;
mod deferred;
mod dense;
mod dense_active;
mod dense_bridge;
mod dense_grammar;
#[cfg(test)]
mod dense_tests;
mod earley;
mod edges;
mod expand;
mod extract;
mod finals;
mod graft;
mod lookahead;
mod merge;
mod parser;
mod phrase;
mod posteriors;
mod procedural;
mod quick_check;
mod readout;
mod relaxed;
mod replay;
mod resplit;
mod show;
mod steps;
mod table;
#[cfg(test)]
pub mod tests;
mod tokens;
mod transition;
mod uses;
#[cfg(test)]
pub mod weighted_tests;

pub use dense_bridge::Kernel;
pub use parser::{Parser, Settings};
pub use phrase::ChartHost;
pub use posteriors::shown_name;
pub use relaxed::{Derivation, Expected, Fragment, GaveUp, Making, Move, Reach};
pub use steps::{Action, TraceStep};
pub use table::{Daughter, Phrase, Way};
