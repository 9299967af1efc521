//! Trees, matrices, dependencies, networks, charts and diagnostics, written as text.
//!
//! `tree`, `arcs`, `network`, `mrs`, `chart`, `hierarchy` and `diagnostic` each draw one kind of
//! thing, in all the formats that suit it. `categories` and `matrix` decide what a tree's nodes say.
//! The other modules are the tools that these share: a `block` is a measured label, a `canvas` joins
//! blocks with lines for a terminal, and a `picture` is a piece of SVG.
//!
//! All sizes are in terminal cells, in which a wide letter takes two columns. Pictures scale those
//! cells to pixels, so no text is ever measured in a font.

pub mod arcs;
mod block;
mod canvas;
pub mod categories;
pub mod chart;
pub mod columns;
pub mod diagnostic;
pub mod escape;
pub mod hierarchy;
pub mod matrix;
pub mod mrs;
pub mod network;
#[cfg(test)]
mod packed_tests;
pub mod picture;
pub mod tree;
pub mod weight;
mod wrap;
