//! Single parts of an output, for a caller that puts them together in a format of its own.

use crate::api::Tree;
use crate::render::{self, categories};

/// A tree for a terminal of `width` columns, without its weight or what it declares.
pub fn diagram(tree: &Tree, width: usize) -> String {
    render::tree::terminal::draw(tree.inner(), &labels(tree), width)
}

/// A tree's nodes in JSON. A phrase is `{"label": …, "category": …, "children": […]}`, and a word
/// is a string.
pub fn json(tree: &Tree) -> String {
    json_with(tree, &categories::labels(&tree.in_full(), &tree.operators()))
}

/// The same, with the nodes' categories as they have been written.
pub(super) fn json_with(tree: &Tree, categories: &[String]) -> String {
    render::tree::data::json(tree.inner(), categories, &|index| tree.rule_name(index))
}

/// A tree's root category on one line, in a form that the language reads back.
pub fn category(tree: &Tree) -> String {
    categories::root(&tree.in_full(), &tree.operators())
}

/// A weight from its natural logarithm, with six digits, however small it is: `1.5e-400`.
pub fn weight(log_weight: f64) -> String {
    render::weight::write(log_weight)
}

/// Rows of cells in aligned columns, for a terminal of `width` columns. The last cell of each row
/// is wrapped if need be.
pub fn columns(rows: &[Vec<String>], width: usize) -> String {
    render::columns::draw(rows, width)
}

/// For each node, what a drawing shows of its category, or its word.
pub(super) fn labels(tree: &Tree) -> Vec<String> {
    categories::labels(&tree.for_drawing(), &tree.operators())
}
