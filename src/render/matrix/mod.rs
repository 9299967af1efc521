//! Attribute-value matrices, the usual way to show feature structures.
//!
//! ```text
//! s{agr: A{num: pl}, subj: {agr: A}}        ⎡s               ⎤
//!                                           ⎢agr  #1 [num pl]⎥
//!                                           ⎣subj [agr #1]   ⎦
//! ```
//!
//! `build` turns a term into a [`Value`], which says what the matrix holds and is the same for all
//! formats. `layout` fits a value into a given width.

mod build;
mod layout;
mod value;

pub use build::{TagScope, of_term, of_tree};
pub(super) use layout::lay_out;
pub use value::{Group, Row, Value};

/// A matrix for a terminal of `width` columns.
pub fn draw(value: &Value, width: usize) -> String {
    lay_out(value, width).drawn()
}
