//! Trees for Graphviz. All the trees of an output are clusters of one graph.

use crate::forest::{Label, Tree};
use crate::render::escape::{dot_string, visible};
use crate::render::wrap::stack;

/// A category that is wider than this has its features under its name.
const LABEL_WIDTH: usize = 32;

/// What comes before the clusters.
pub const OPENING: &str = "digraph {\n  ordering=out; ranksep=0.3; fontname=Helvetica;\n  \
    node [shape=plaintext, fontname=Helvetica, height=0.2, width=0.2];\n  edge [arrowhead=none];\n";
/// What comes after them.
pub const CLOSING: &str = "}\n";

/// A tree in a frame. `id` tells it from the others in the graph.
pub fn cluster(tree: &Tree, labels: &[String], id: &str, caption: &str) -> String {
    let mut statements = String::new();
    for (index, (node, label)) in tree.nodes.iter().zip(labels).enumerate() {
        let attributes = match node.label {
            Label::Word(_) => format!("label={}, fontname=\"Helvetica-Oblique\"", quoted(label)),
            Label::Phrase(_) => {
                format!("label={}", quoted_lines(&stack(label, LABEL_WIDTH).into_lines()))
            }
        };
        statements += &format!("    n{id}_{index} [{attributes}];\n");
        for child in &node.children {
            statements += &format!("    n{id}_{index} -> n{id}_{child};\n");
        }
    }
    framed(id, caption, &statements)
}

/// A node that is only a remark.
pub fn remark(id: &str, text: &str) -> String {
    format!("  n{id} [label={}];\n", quoted(text))
}

/// The statements of some nodes and edges, as a cluster with a caption.
pub fn framed(id: &str, caption: &str, statements: &str) -> String {
    let caption = quoted(caption);
    format!("  subgraph cluster_{id} {{\n    color=gray; label={caption};\n{statements}  }}\n")
}

/// A label of one line.
pub fn quoted(text: &str) -> String {
    dot_string(&visible(text))
}

/// A label of several lines.
pub fn quoted_lines(lines: &[String]) -> String {
    let lines: Vec<String> = lines.iter().map(|line| quoted(line)).collect();
    lines.join(r#" + "\n" + "#)
}
