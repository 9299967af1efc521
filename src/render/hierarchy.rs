//! A hierarchy of types, as an outline or for Graphviz.
//!
//! ```text
//! sign
//! ├─ noun
//! │  └─ gerund (also below verb)
//! └─ verb
//!    └─ gerund (see above)
//! ```

use super::escape::visible;
use super::tree::dot;
use crate::term::types::{Hierarchy, TypeId};

/// A type among those that are drawn. Its relatives are indices into the same list.
#[derive(Clone, Debug)]
pub struct Node {
    name: &'static str,
    parents: Vec<usize>,
    children: Vec<usize>,
}

/// Some types, each after its supertypes, with the nearest of the others as their relatives.
pub fn nodes(order: &Hierarchy, ids: &[TypeId]) -> Vec<Node> {
    let mut nodes: Vec<Node> = Vec::new();
    for (index, &id) in ids.iter().enumerate() {
        let mut parents = Vec::new();
        for parent in order.nearest_above(id, &ids[..index]) {
            let at = ids.partition_point(|&other| other < parent);
            nodes[at].children.push(index);
            parents.push(at);
        }
        nodes.push(Node { name: order.name(id).name(), parents, children: Vec::new() });
    }
    nodes
}

/// A row of an outline that is still to be written.
struct Row {
    node: usize,
    parent: Option<usize>,
    /// What stands to the left of its name, and of the rows below it.
    margin: String,
    margin_below: String,
}

pub fn outline(nodes: &[Node]) -> String {
    let tops = (0..nodes.len()).rev().filter(|&node| nodes[node].parents.is_empty());
    let top_row = |node| Row { node, parent: None, margin: "".into(), margin_below: "".into() };
    let mut unwritten: Vec<Row> = tops.map(top_row).collect();
    let mut is_written = vec![false; nodes.len()];

    let mut text = String::new();
    while let Some(row) = unwritten.pop() {
        let Node { name, parents, children } = &nodes[row.node];
        text.extend([&row.margin[..], &visible(name)[..]]);
        if std::mem::replace(&mut is_written[row.node], true) {
            text += " (see above)\n";
            continue;
        }

        let others = parents.iter().filter(|&&parent| Some(parent) != row.parent);
        let others: Vec<_> = others.map(|&parent| visible(nodes[parent].name)).collect();
        if !others.is_empty() {
            text += &format!(" (also below {})", others.join(", "));
        }
        text.push('\n');

        for (from_last, &node) in children.iter().rev().enumerate() {
            let [branch, rail] =
                if from_last == 0 { ["└─ ", "   "] } else { ["├─ ", "│  "] };
            unwritten.push(Row {
                node,
                parent: Some(row.node),
                margin: format!("{}{branch}", row.margin_below),
                margin_below: format!("{}{rail}", row.margin_below),
            });
        }
    }
    text
}

pub fn dot(nodes: &[Node]) -> String {
    let mut text = String::from(dot::OPENING);
    for (index, Node { name, children, .. }) in nodes.iter().enumerate() {
        text += &format!("  t{index} [label={}];\n", dot::quoted(name));
        for child in children {
            text += &format!("  t{index} -> t{child};\n");
        }
    }
    text + dot::CLOSING
}
