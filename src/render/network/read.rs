//! From the facts in a parse's root category to a network.
//!
//! ```prolog
//! semantic_network(e, [relation(e, see), thing(x, owl), arc(e, agent, x), property(x, num, pl)])
//! ```

use rustc_hash::FxHashMap;

use super::graph::{Arc, Network, Node, NodeKind, Property};
use crate::forest::Tree;
use crate::semantics::Writer;
use crate::term::{Heap, Operators, Symbol, Term, View};
use crate::text::Diagnostic;

/// A group is named after at most this many of its members.
const MAX_NAMED_MEMBERS: usize = 6;
/// How far below the root category a network is looked for. An argument is more than one level
/// down where the category also has features, or open disjunctions.
const MAX_SEARCH_DEPTH: usize = 3;

/// The network that a parse declares, if it declares one.
pub fn read(parse: &Tree, operators: &Operators) -> Result<Option<Network>, Diagnostic> {
    let mut heap = Heap::default();
    let Some(&root) = parse.instantiate(&mut heap).nodes.first() else { return Ok(None) };
    let Some([top, facts]) = find_declaration(&heap, root) else { return Ok(None) };

    let reader = Reader {
        heap: &heap,
        exact_writer: Writer::new(operators),
        plain_writer: Writer::new(operators).quoted(false),
        node_by_id: FxHashMap::default(),
        network: Network::default(),
    };
    reader.read(top, facts).map(Some)
}

/// The arguments of the first `semantic_network/2` among a category's arguments and features.
fn find_declaration(heap: &Heap, category: Term) -> Option<[Term; 2]> {
    let name = Symbol::new("semantic_network");
    let mut unvisited = vec![(category, 0)];
    while let Some((term, depth)) = unvisited.pop() {
        let term = heap.dereference(term);
        if let Some(arguments) = heap.destructure(term, name) {
            return Some(arguments);
        }
        if depth < MAX_SEARCH_DEPTH {
            unvisited.extend(heap.parts(term).rev().map(|part| (part, depth + 1)));
        }
    }
    None
}

/// One item of the list of facts.
enum Fact {
    Thing { id: Term, name: Term },
    Relation { id: Term, name: Term },
    Group { id: Term, members: Term },
    Arc { from: Term, role: Term, to: Term },
    Property { id: Term, name: Term, value: Term },
}

impl Fact {
    fn of(heap: &Heap, term: Term) -> Option<Fact> {
        let View::Compound(functor, arguments) = heap.view(term) else { return None };
        match (functor.name(), arguments) {
            ("thing", &[id, name]) => Some(Fact::Thing { id, name }),
            ("relation", &[id, name]) => Some(Fact::Relation { id, name }),
            ("group", &[id, members]) => Some(Fact::Group { id, members }),
            ("arc", &[from, role, to]) => Some(Fact::Arc { from, role, to }),
            ("property", &[id, name, value]) => Some(Fact::Property { id, name, value }),
            _ => None,
        }
    }
}

struct Reader<'a> {
    heap: &'a Heap,
    /// It quotes, and gives each variable a name of its own, so that equal texts are equal terms.
    exact_writer: Writer,
    /// It writes what people read.
    plain_writer: Writer,
    /// The index of each node, by the exact text of its identifier.
    node_by_id: FxHashMap<String, usize>,
    network: Network,
}

impl Reader<'_> {
    fn read(mut self, top: Term, facts: Term) -> Result<Network, Diagnostic> {
        // The nodes are added first, so that the facts may come in any order.
        let mut known_facts = Vec::new();
        for term in self.list(facts)? {
            let fact =
                Fact::of(self.heap, term).ok_or_else(|| self.fault(term, "is not a fact"))?;
            match fact {
                Fact::Thing { id, name } => self.add_node(id, NodeKind::Thing, Some(name))?,
                Fact::Relation { id, name } => self.add_node(id, NodeKind::Relation, Some(name))?,
                Fact::Group { id, .. } => self.add_node(id, NodeKind::Group, None)?,
                Fact::Arc { .. } | Fact::Property { .. } => {}
            }
            known_facts.push(fact);
        }

        for fact in known_facts {
            match fact {
                Fact::Arc { from, role, to } => {
                    let from = self.node(from)?;
                    let to = self.node(to)?;
                    let role = self.text(role);
                    self.network.arcs.push(Arc { from, role, to });
                }
                Fact::Property { id, name, value } => {
                    let name = self.text(name);
                    let value = self.text(value);
                    let node = self.node(id)?;
                    self.network.nodes[node].properties.push(Property { name, value });
                }
                Fact::Group { id, members } => self.add_members(id, members)?,
                Fact::Thing { .. } | Fact::Relation { .. } => {}
            }
        }

        self.network.top = self.node(top)?;
        Ok(self.network)
    }

    /// A group has no `name` until its members are added.
    fn add_node(&mut self, id: Term, kind: NodeKind, name: Option<Term>) -> Result<(), Diagnostic> {
        let name = name.map(|name| self.text(name)).unwrap_or_default();
        let key = self.exact_writer.write(self.heap, id);
        if self.node_by_id.contains_key(&key) {
            return Err(self.fault(id, "stands for two nodes"));
        }
        self.node_by_id.insert(key, self.network.nodes.len());
        self.network.nodes.push(Node { kind, name, properties: Vec::new() });
        Ok(())
    }

    /// Gives a group an arc to each member, and names it after them.
    fn add_members(&mut self, id: Term, members: Term) -> Result<(), Diagnostic> {
        let group = self.node(id)?;
        let mut names = Vec::new();
        for member in self.list(members)? {
            let member = self.node(member)?;
            self.network.arcs.push(Arc { from: group, role: "member".into(), to: member });
            names.push(match &self.network.nodes[member] {
                Node { kind: NodeKind::Group, .. } => "{…}".into(),
                Node { name, .. } => name.clone(),
            });
        }

        if names.len() > MAX_NAMED_MEMBERS {
            names.truncate(MAX_NAMED_MEMBERS - 1);
            names.push("…".into());
        }
        self.network.nodes[group].name = names.join(", ");
        Ok(())
    }

    /// The index of the node that an identifier stands for.
    fn node(&mut self, id: Term) -> Result<usize, Diagnostic> {
        let key = self.exact_writer.write(self.heap, id);
        match self.node_by_id.get(&key) {
            Some(&index) => Ok(index),
            None => Err(self.fault(id, "is no thing, relation or group")),
        }
    }

    fn list(&mut self, term: Term) -> Result<Vec<Term>, Diagnostic> {
        match self.heap.items(term) {
            (items, Term::NIL) => Ok(items),
            _ => Err(self.fault(term, "is not a list")),
        }
    }

    fn text(&mut self, term: Term) -> String {
        self.plain_writer.write(self.heap, term)
    }

    fn fault(&mut self, culprit: Term, complaint: &str) -> Diagnostic {
        let culprit = self.text(culprit);
        Diagnostic::error(format!("in the semantic network, {culprit} {complaint}")).hint(
            "the facts are thing(Id, Name), relation(Id, Name), group(Id, Members), \
             arc(From, Role, To) and property(Id, Name, Value)",
        )
    }
}
