//! From a grammar and a lattice to a forest, and from the forest to trees.
//!
//! Parsing is divided between two parts. The chart, in `earley`, is context-free and knows only
//! ids. What the ids mean, and all unification, is in the `automaton`, which works out each
//! transition the first time that it is needed and remembers it.
//!
//! Each module imports only from those above it in this table.
//!
//! | module | job |
//! |---|---|
//! | `settings` | what a caller can choose |
//! | `id_map` | a hash table from keys to ids |
//! | `arena` | typed ids, and the tables that they index |
//! | `lookahead` | which categories can start or end before a word |
//! | `workspace` | the heap, the solver, the interner and the tokens of one parser |
//! | `automaton` | states of dotted rules, and the transitions between them |
//! | `earley` | filling the chart, and extracting the forest from it |
//! | `readout` | from a derivation in the forest to a tree, or to its readings |
//! | `engine` | one sentence from its lattice to its forest |
//! | `prolog` | `phrase/2,3` in a goal, answered by a further engine |
//! | `inspect` | probabilities, and the chart as a table or a trace |
//! | `cky` | a faster way to the best parse, for grammars without features |
//! | `parser` | the one type through which other layers use all this |
//! | `relaxed` | a second parser, which lets constraints fail at a cost, for `why` |

mod arena;
mod automaton;
mod cky;
mod earley;
mod engine;
mod id_map;
mod inspect;
mod lookahead;
mod parser;
mod prolog;
mod readout;
pub mod relaxed;
mod settings;
#[cfg(test)]
pub mod tests;
mod workspace;

pub use cky::Kernel;
pub use inspect::{Action, Daughter, Phrase, TraceStep, Way, shown_name};
pub use parser::{ChartSize, Parser};
pub use prolog::ChartHost;
pub use readout::MAX_WEIGHED_PARSES;
pub use settings::Settings;
