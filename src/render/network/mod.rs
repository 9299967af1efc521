//! Semantic networks: things, relations and groups, joined by labelled arcs.
//!
//! A parse has a network if an argument or a feature of its root is `semantic_network(Top, Facts)`.
//! `read` makes a [`Network`] of those facts. `outline` puts its nodes into rows, from which
//! `terminal` and `svg` draw it, and `markup` writes it for other programs.

mod graph;
pub mod markup;
mod outline;
mod read;
pub mod svg;
pub mod terminal;

pub use graph::Network;
pub use read::read;
