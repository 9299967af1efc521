//! Reading parses out of the forest, as trees with their categories in full.
//!
//! The chart has kept no more of a category than it needed: no outputs, no disjunctions that the
//! mother could not reach, and nothing that a mother later found out about its daughters. So once a
//! derivation has been picked from the forest, its rules are applied again, bottom up and on one
//! heap, with nothing left out. No search is needed, because the automaton has recorded each step.
//!
//! 1. `queue` picks the derivations in order of weight.
//! 2. `reader` walks one of them and builds an [`Analysis`]. `replay` applies each rule again, and
//!    `graft` adds the trees that the solver found. `root` does the same for a derivation that
//!    comes from no forest, and of which only the root is wanted.
//! 3. If readings are wanted, `expand` decides the analysis's disjunctions, best first.
//! 4. `deferred` runs the `&{ }` goals, and `tree` makes a tree that no longer needs the heap.

mod analysis;
mod cases;
mod deferred;
mod expand;
mod graft;
mod queue;
mod reader;
mod replay;
mod root;
mod split;
mod totals;
mod tree;
mod waiting;
mod ways;

pub use analysis::Analysis;
pub use deferred::can_wake;
pub use expand::Expansion;
pub use queue::ParseQueue;
pub use reader::Readout;
pub use totals::{MAX_WEIGHED_PARSES, all_parses_hold, count_readings, weigh_readings};
pub use tree::{build_tree, next_parse};
