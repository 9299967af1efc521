//! A semantic network as a graph whose labels are all texts.

/// Nodes, and arcs that name them by their indexes.
#[derive(Default)]
pub struct Network {
    pub(super) nodes: Vec<Node>,
    pub(super) arcs: Vec<Arc>,
    /// The node from which it is drawn.
    pub(super) top: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeKind {
    Thing,
    Relation,
    /// Several nodes taken together, to each of which it has an arc.
    Group,
}

impl NodeKind {
    /// The name of the fact that declares such a node.
    pub fn name(self) -> &'static str {
        match self {
            NodeKind::Thing => "thing",
            NodeKind::Relation => "relation",
            NodeKind::Group => "group",
        }
    }
}

pub struct Node {
    pub kind: NodeKind,
    pub name: String,
    pub properties: Vec<Property>,
}

impl Node {
    /// Its properties on one line: `number: pl, tense: past`.
    pub fn properties_text(&self) -> String {
        let text = |Property { name, value }: &Property| format!("{name}: {value}");
        self.properties.iter().map(text).collect::<Vec<_>>().join(", ")
    }
}

pub struct Property {
    pub name: String,
    pub value: String,
}

pub struct Arc {
    pub from: usize,
    pub role: String,
    pub to: usize,
}
