//! Where the chart and the goal solver call each other.

pub mod phrase;
pub mod procedural;
