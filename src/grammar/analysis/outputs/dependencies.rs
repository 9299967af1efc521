//! What the value at one port is made of: which ports can grow, and which could contain themselves.
//!
//! A value grows if it is built around a value that has come through a port, or is taken from a
//! port that grows. In `vp(vp(V), N) --> v(V, N)` the mother's first argument grows. Its second only
//! passes a value on, and so grows only if the daughter's second argument does.
//!
//! A value that goes down into a phrase may come up again inside another. If that can lead round in
//! a circle, as in `s --> a(X, f(X))` with `a(Y, Y)`, the occurs check has to be made on the chart.
//! The test is that for strongly non-circular attribute grammars (Kennedy and Warren, 1976): each
//! nonterminal is summed up by the pairs of its ports of which one may be built into the other.

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::Dfs;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::Clause;
use super::flow::{Flow, Occurrence, Sources};
use super::ports::{PortId, Side};
use crate::term::{Tag, Term};

/// Within one clause, the value that comes in at `source` is, or is a part of, that at `target`.
struct Link {
    source: Occurrence,
    target: Occurrence,
}

/// The links of one clause.
fn links(flow: &Flow, index: usize) -> Vec<Link> {
    let heap = &flow.clauses.heap;
    let occurrences = &flow.occurrences[index];
    let sources = Sources::of(&flow.clauses.list[index], heap, &flow.ports, occurrences);
    let mut links = Vec::new();
    for (at, &target) in occurrences.iter().enumerate().filter(|(_, it)| it.term.is_pointer()) {
        for variable in heap.variables(target.term) {
            links.extend(sources.reaching(variable, at).map(|source| Link { source, target }));
        }
    }
    links
}

/// Marks the ports that can grow.
pub(super) fn mark_growing(flow: &mut Flow) {
    let mut targets = FxHashMap::<PortId, Vec<PortId>>::default();
    let mut todo = Vec::new();
    for index in 0..flow.clauses.list.len() {
        todo.extend(built_around_daughters(flow, index));
        for Link { source, target } in links(flow, index) {
            targets.entry(source.port).or_default().push(target.port);
            if !target.term.is(Tag::Variable) {
                todo.push(target.port);
            }
        }
    }

    for occurrence in flow.occurrences.iter().flatten() {
        flow.ports[occurrence.port].grows = false;
    }
    while let Some(port) = todo.pop() {
        flow.ports[port].grows = true;
        todo.extend(targets.remove(&port).unwrap_or_default());
    }
}

/// The ports at which a head is built around a daughter's value, even one that is on the chart.
fn built_around_daughters(flow: &Flow, index: usize) -> Vec<PortId> {
    let literals = &flow.clauses.list[index].literals;
    let is_built =
        |it: &&Occurrence| it.term.has_parts() && literals[it.literal].side == Side::Rule;
    let mut built = flow.occurrences[index].iter().filter(is_built).peekable();
    if built.peek().is_none() {
        return Vec::new();
    }

    let heap = &flow.clauses.heap;
    let daughters = literals.iter().filter(|it| it.side == Side::Caller && it.is_category());
    let in_daughters = heap.reachable_parts(&daughters.map(|it| it.term).collect::<Vec<Term>>());
    let has_daughter =
        |it: &&Occurrence| heap.variables(it.term).iter().any(|it| in_daughters.contains(it));
    built.filter(has_daughter).map(|it| it.port).collect()
}

/// For each output that goes down, the outputs that it may come up in.
type Summaries = FxHashMap<PortId, FxHashSet<PortId>>;

/// Keeps the outputs that could be a part of their own values.
pub(super) fn keep_circular(flow: &mut Flow) {
    let mut graphs: Vec<ClauseGraph> =
        (0..flow.clauses.list.len()).filter_map(|index| ClauseGraph::of(flow, index)).collect();
    let mut summaries = Summaries::default();
    loop {
        let mut has_changed = false;
        for graph in &mut graphs {
            let clause = &flow.clauses.list[graph.clause];
            graph.add_summaries(clause, &summaries);
            has_changed |= graph.sum_up(clause, &mut summaries);
        }
        if !has_changed {
            break;
        }
    }

    for ClauseGraph { clause, graph, .. } in &graphs {
        for node in tarjan_scc(graph).into_iter().filter(|nodes| nodes.len() > 1).flatten() {
            let Endpoint { literal, port } = graph[node];
            flow.ports.keep(port, flow.clauses.list[*clause].literals[literal].span);
        }
    }
}

/// An output of one literal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Endpoint {
    literal: usize,
    port: PortId,
}

/// The outputs of a clause's literals, with an edge from each to those that it is built into.
struct ClauseGraph {
    clause: usize,
    graph: DiGraph<Endpoint, ()>,
    nodes: FxHashMap<Endpoint, NodeIndex>,
}

impl ClauseGraph {
    /// It is `None` if all the clause's outputs go up, so that it has no part in any circle.
    fn of(flow: &Flow, clause: usize) -> Option<ClauseGraph> {
        let supplier = |occurrence: &Occurrence| flow.ports[occurrence.port].supplier_of_output();
        flow.occurrences[clause].iter().find(|it| supplier(it) == Some(Side::Caller))?;

        let mut it = ClauseGraph { clause, graph: DiGraph::new(), nodes: FxHashMap::default() };
        for Link { source, target } in links(flow, clause) {
            if supplier(&source).is_some() {
                let source = it.node(source);
                let target = it.node(target);
                it.graph.update_edge(source, target, ());
            }
        }
        Some(it)
    }

    fn node(&mut self, Occurrence { literal, port, .. }: Occurrence) -> NodeIndex {
        let endpoint = Endpoint { literal, port };
        *self.nodes.entry(endpoint).or_insert_with(|| self.graph.add_node(endpoint))
    }

    /// Adds the ways that lead down into a daughter or a goal, and up out of it.
    fn add_summaries(&mut self, clause: &Clause, summaries: &Summaries) {
        for down in self.graph.node_indices() {
            let Endpoint { literal, port } = self.graph[down];
            if clause.literals[literal].side != Side::Caller {
                continue;
            }
            for &port in summaries.get(&port).into_iter().flatten() {
                if let Some(&up) = self.nodes.get(&Endpoint { literal, port }) {
                    self.graph.update_edge(down, up, ());
                }
            }
        }
    }

    /// Adds the ways from the head to the head. Gives whether any was new.
    fn sum_up(&self, clause: &Clause, summaries: &mut Summaries) -> bool {
        let is_of_head =
            |node: NodeIndex| clause.literals[self.graph[node].literal].side == Side::Rule;
        let mut has_changed = false;
        for down in self.graph.node_indices().filter(|&node| is_of_head(node)) {
            let mut search = Dfs::new(&self.graph, down);
            while let Some(up) = search.next(&self.graph) {
                if up != down && is_of_head(up) {
                    let ups = summaries.entry(self.graph[down].port).or_default();
                    has_changed |= ups.insert(self.graph[up].port);
                }
            }
        }
        has_changed
    }
}
