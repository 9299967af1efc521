//! Trees, matrices and pictures, as text.

pub mod arcs;
mod arcs_layout;
pub mod arcs_markup;
pub mod arcs_svg;
mod block;
mod canvas;
pub mod categories;
pub mod chart;
pub mod diagnostic;
pub mod escape;
pub mod matrix;
pub mod network;
mod network_outline;
mod network_svg;
#[cfg(test)]
mod packed_tests;
pub mod tree;
pub mod tree_data;
pub mod tree_html;
mod tree_layout;
pub mod tree_markup;
pub mod tree_svg;
pub mod wrap;
