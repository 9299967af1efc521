//! A network for a terminal. Things are written `[owl]`, relations `(see)` and groups `{owl, cat}`.
//!
//! ```text
//! (see)  tense: past
//! ├─ agent → [owl]#1
//! └─ object → [nest]
//!    └─ owner → [owl]#1
//! ```

use super::graph::{Network, Node, NodeKind};
use super::outline::{self, Direction, Link};

/// The network as an outline, with one line for each row.
pub fn draw(network: &Network) -> String {
    let mut out = String::new();
    // For each ancestor of the row but its root, the rail that passes the row.
    let mut rails = Vec::new();
    for row in outline::rows(network) {
        rails.truncate(row.depth.saturating_sub(1));
        out.extend(rails.iter().copied());

        if let Some(Link { role, direction, .. }) = row.link {
            out += if row.is_last_sister { "└" } else { "├" };
            out += &match direction {
                Direction::FromMother => format!("─ {role} → "),
                Direction::ToMother => format!("← {role} ─ "),
            };
            rails.push(if row.is_last_sister { "   " } else { "│  " });
        }

        let node = &network.nodes[row.node];
        out += &bracketed_name(node);
        if let Some(tag) = row.tag {
            out += &format!("#{tag}");
        }
        if !node.properties.is_empty() {
            out.extend(["  ", &node.properties_text()]);
        }
        out.push('\n');
    }
    out
}

fn bracketed_name(Node { kind, name, .. }: &Node) -> String {
    match kind {
        NodeKind::Thing => format!("[{name}]"),
        NodeKind::Relation => format!("({name})"),
        NodeKind::Group => format!("{{{name}}}"),
    }
}
