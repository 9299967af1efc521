//! The chart as a help to `phrase/2,3`.
//!
//! A goal such as `phrase(np(N), Words)` gets its solutions from the rules as clauses, in Prolog's
//! order. But Prolog loops on a left-recursive rule, and may try exponentially many ways before it
//! fails. The prelude then asks `host` to parse the list with an engine from `pool`, and runs the
//! clauses again with the forest as their `guide`.
//!
//! The calls in the other direction, from the chart to the solver, are in `earley`.

mod consultation;
mod daughters;
mod guide;
mod host;
mod pool;

pub use host::ChartHost;
