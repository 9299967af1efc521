//! `phrase/2,3` through the chart.
//!
//! A goal such as `phrase(np(N), Words)` cannot always be left to the solver, because Prolog loops
//! on a left-recursive rule. The prelude's `phrase` then calls the foreign predicate `'$chart'/5`,
//! which parses the list with an engine of its own and gives the parses back as solutions.
//!
//! The calls in the other direction, from the chart to the solver, are in `earley`.

mod answers;
mod host;
mod pool;
mod solutions;

pub use host::ChartHost;
