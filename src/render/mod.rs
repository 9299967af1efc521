//! Trees, matrices and pictures, as text.

pub mod arcs;
mod block;
mod canvas;
pub mod categories;
pub mod chart;
pub mod diagnostic;
pub mod escape;
pub mod matrix;
pub mod network;
#[cfg(test)]
mod packed_tests;
pub mod tree;
pub mod wrap;
