//! Closer looks at a filled chart.

pub mod posteriors;
pub mod table;
pub mod trace;
