//! Eisner's (1996) algorithm, which finds the cheapest projective tree exactly, in cubic time.
//!
//! `chart` fills the table and reads out the best tree. `ranked` lists the others, cheapest first.

mod chart;
mod ranked;

pub use chart::{Chart, Counted};
pub use ranked::Ranked;
