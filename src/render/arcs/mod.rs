//! Dependency trees, in a module for each kind of format.
//!
//! A tree links the *units* of a sentence: its bunsetsu if it has any, and otherwise its words.
//! `layout` sets those on one line with arcs above them, for both `terminal` and `svg`.

mod layout;
pub mod lines;
pub mod markup;
pub mod svg;
mod terminal;

pub use terminal::draw;
