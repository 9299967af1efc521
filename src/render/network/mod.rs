//! A semantic network: things, relations and groups, joined by labelled arcs.
//!
//! A parse has one if an argument or a feature of its root is `semantic_network(Top, Facts)`.

pub mod outline;
pub mod svg;

use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use super::escape::{dot_string, visible};
use crate::forest::Tree;
use crate::logic::Writer;
use crate::term::{Heap, Operators, Symbol, Tag, Term};
use crate::text::Diagnostic;

/// A group is named after at most this many of its members.
const MAX_NAMED_MEMBERS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Thing,
    Relation,
    Group,
}

pub(super) struct Node {
    pub kind: Kind,
    pub name: String,
    pub properties: Vec<(String, String)>,
}

pub(super) struct Arc {
    pub from: usize,
    pub role: String,
    pub to: usize,
}

#[derive(Default)]
pub struct Network {
    pub(super) nodes: Vec<Node>,
    pub(super) arcs: Vec<Arc>,
    /// The node from which it is drawn.
    pub(super) top: usize,
}

impl Node {
    /// Its properties on one line.
    pub fn remarks(&self) -> String {
        let each = self.properties.iter().map(|(name, value)| format!("{name}: {value}"));
        each.collect::<Vec<_>>().join(", ")
    }
}

struct Reader<'a> {
    heap: &'a Heap,
    /// Quotes, and gives each variable a name of its own, so that equal texts are equal terms.
    exact: Writer,
    plain: Writer,
    /// The index of each node, by the text of its identifier.
    indexes: FxHashMap<String, usize>,
    network: Network,
}

impl Reader<'_> {
    fn fault(&mut self, message: &str, culprit: Term) -> Diagnostic {
        let culprit = self.plain.write(self.heap, culprit);
        Diagnostic::error(format!("in the semantic network, {culprit} {message}")).hint(
            "the facts are thing(Id, Name), relation(Id, Name), group(Id, Members), \
             arc(From, Role, To) and property(Id, Name, Value)",
        )
    }

    fn list(&mut self, term: Term) -> Result<Vec<Term>, Diagnostic> {
        match self.heap.items(term) {
            (items, Term::NIL) => Ok(items),
            _ => Err(self.fault("is not a list", term)),
        }
    }

    fn node(&mut self, id: Term) -> Result<usize, Diagnostic> {
        let known = self.indexes.get(&self.exact.write(self.heap, id)).copied();
        known.ok_or_else(|| self.fault("is no thing, relation or group", id))
    }

    fn read(mut self, top: Term, facts: Term) -> Result<Network, Diagnostic> {
        let (heap, facts) = (self.heap, self.list(facts)?);
        let parts = |fact: Term| match heap.dereference(fact) {
            fact if fact.is(Tag::Compound) => {
                (heap.functor(fact).name().name(), heap.arguments(fact))
            }
            _ => ("", &[][..]),
        };
        // Nodes first, so that the facts may come in any order.
        for &fact in &facts {
            let (kind, id, name) = match parts(fact) {
                ("thing", &[id, name]) => (Kind::Thing, id, self.plain.write(heap, name)),
                ("relation", &[id, name]) => (Kind::Relation, id, self.plain.write(heap, name)),
                ("group", &[id, _]) => (Kind::Group, id, "…".into()),
                ("arc" | "property", [_, _, _]) => continue,
                _ => return Err(self.fault("is not a fact", fact)),
            };
            if self.indexes.insert(self.exact.write(heap, id), self.network.nodes.len()).is_some() {
                return Err(self.fault("stands for two nodes", id));
            }
            self.network.nodes.push(Node { kind, name, properties: Vec::new() });
        }
        for &fact in &facts {
            match parts(fact) {
                ("arc", &[from, role, to]) => {
                    let (from, to) = (self.node(from)?, self.node(to)?);
                    self.network.arcs.push(Arc { from, role: self.plain.write(heap, role), to });
                }
                ("property", &[id, name, value]) => {
                    let property = (self.plain.write(heap, name), self.plain.write(heap, value));
                    let index = self.node(id)?;
                    self.network.nodes[index].properties.push(property);
                }
                ("group", &[id, members]) => self.add_members(id, members)?,
                _ => {}
            }
        }
        self.network.top = self.node(top)?;
        Ok(self.network)
    }

    fn add_members(&mut self, group: Term, members: Term) -> Result<(), Diagnostic> {
        let (from, mut names) = (self.node(group)?, Vec::new());
        for member in self.list(members)? {
            let to = self.node(member)?;
            self.network.arcs.push(Arc { from, role: "member".into(), to });
            let member = &self.network.nodes[to];
            names.push(if member.kind == Kind::Group {
                "{…}".into()
            } else {
                member.name.clone()
            });
        }
        if names.len() > MAX_NAMED_MEMBERS {
            names.splice(MAX_NAMED_MEMBERS - 1.., ["…".into()]);
        }
        self.network.nodes[from].name = names.join(", ");
        Ok(())
    }
}

impl Network {
    pub fn of(parse: &Tree, operators: &Operators) -> Result<Option<Network>, Diagnostic> {
        let mut heap = Heap::default();
        let Some(&root) = parse.load(&mut heap).0.first() else { return Ok(None) };
        let Some([top, facts]) = find(&heap, root) else { return Ok(None) };
        let (exact, plain) = (Writer::new(operators), Writer::new(operators).quoted(false));
        let (indexes, network) = Default::default();
        Reader { heap: &heap, exact, plain, indexes, network }.read(top, facts).map(Some)
    }

    /// Nodes are numbered from 1.
    pub fn json(&self) -> Value {
        let node = |(node, id): (&Node, usize)| {
            let kind = match node.kind {
                Kind::Thing => "thing",
                Kind::Relation => "relation",
                Kind::Group => "group",
            };
            let properties = node.properties.iter().cloned();
            let properties: Map<_, _> =
                properties.map(|(name, value)| (name, value.into())).collect();
            json!({ "id": id, "kind": kind, "name": node.name, "properties": properties })
        };
        let arc = |arc: &Arc| json!({ "from": arc.from + 1, "role": arc.role, "to": arc.to + 1 });
        json!({
            "top": self.top + 1,
            "nodes": self.nodes.iter().zip(1..).map(node).collect::<Value>(),
            "arcs": self.arcs.iter().map(arc).collect::<Value>(),
        })
    }

    /// A Graphviz cluster. `id` tells it from the others in the graph.
    pub fn dot(&self, id: &str, caption: &str) -> String {
        let quoted = |text: &str| dot_string(&visible(text));
        let node = |(index, node): (usize, &Node)| {
            let shape = match node.kind {
                Kind::Thing => "shape=box",
                Kind::Relation => "shape=ellipse",
                Kind::Group => "shape=box, style=dashed",
            };
            let mut label = quoted(&node.name);
            if !node.properties.is_empty() {
                label.extend([r#" + "\n" + "#, &quoted(&node.remarks())]);
            }
            format!("    n{id}_{index} [label={label}, {shape}];\n")
        };
        let arc = |Arc { from, role, to }: &Arc| {
            format!("    n{id}_{from} -> n{id}_{to} [label={}, arrowhead=normal];\n", quoted(role))
        };
        let lines = self.nodes.iter().enumerate().map(node).chain(self.arcs.iter().map(arc));
        let (caption, lines) = (quoted(caption), lines.collect::<String>());
        format!("  subgraph cluster_{id} {{\n    color=gray; label={caption};\n{lines}  }}\n")
    }
}

/// The arguments of the first `semantic_network/2` among a category's arguments and features.
fn find(heap: &Heap, category: Term) -> Option<[Term; 2]> {
    let (name, mut todo) = (Symbol::new("semantic_network"), vec![(category, 0)]);
    while let Some((term, depth)) = todo.pop() {
        let term = heap.dereference(term);
        if let Some(arguments) = heap.destructure(term, name) {
            return Some(arguments);
        }
        // A category with both arguments and features, or with open disjunctions, is wrapped.
        if depth < 3 {
            let values = heap.features(term).iter().map(|pair| &pair[1]);
            todo.extend(
                heap.arguments(term).iter().chain(values).rev().map(|&part| (part, depth + 1)),
            );
        }
    }
    None
}
