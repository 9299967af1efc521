//! A network for other programs: JSON, and Graphviz.

use serde_json::{Map, Value, json};

use super::graph::{Arc, Network, NodeKind, Property};
use crate::render::tree::dot;

/// An object with the top, the nodes and the arcs. Nodes are numbered from 1.
pub fn json(network: &Network) -> Value {
    let mut nodes = Vec::new();
    for (id, node) in (1usize..).zip(&network.nodes) {
        let mut properties = Map::new();
        for Property { name, value } in &node.properties {
            properties.insert(name.clone(), value.as_str().into());
        }
        let kind = node.kind.name();
        nodes.push(json!({ "id": id, "kind": kind, "name": node.name, "properties": properties }));
    }

    let arc = |arc: &Arc| json!({ "from": arc.from + 1, "role": arc.role, "to": arc.to + 1 });
    let arcs: Vec<Value> = network.arcs.iter().map(arc).collect();
    json!({ "top": network.top + 1, "nodes": nodes, "arcs": arcs })
}

/// A cluster, which can stand among those of trees. `id` tells it from the others in the graph.
pub fn dot(network: &Network, id: &str, caption: &str) -> String {
    let mut statements = String::new();
    for (index, node) in network.nodes.iter().enumerate() {
        let shape = match node.kind {
            NodeKind::Thing => "shape=box",
            NodeKind::Relation => "shape=ellipse",
            NodeKind::Group => "shape=box, style=dashed",
        };
        let label = if node.properties.is_empty() {
            dot::quoted(&node.name)
        } else {
            dot::quoted_lines(&[node.name.clone(), node.properties_text()])
        };
        statements += &format!("    n{id}_{index} [label={label}, {shape}];\n");
    }
    for Arc { from, role, to } in &network.arcs {
        let label = dot::quoted(role);
        statements +=
            &format!("    n{id}_{from} -> n{id}_{to} [label={label}, arrowhead=normal];\n");
    }
    dot::framed(id, caption, &statements)
}
