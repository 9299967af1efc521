//! Finds the daughters that a forest has below some of its phrases, each with the step that reads it.
//!
//! A dotted node stands for all the rules that have read the same daughters, and most of them lead
//! nowhere. After `np`, both `s --> np, [sleeps]` and `s --> np, [runs]` are there, whichever word
//! comes next. So the search goes by single items, back along the automaton's traces.

use rustc_hash::FxHashSet;

use crate::chart::automaton::Source;
use crate::chart::earley::ForestStep;
use crate::chart::engine::Engine;
use crate::forest::{Edge, Forest, NodeId, NodeKind};
use crate::grammar::Pc;

/// A phrase, and a step that reads it.
pub struct Daughter {
    pub pc: Pc,
    pub phrase: NodeId,
}

/// The search in the forest of one engine, which must trace every way.
pub struct Daughters<'a> {
    pub engine: &'a Engine,
    /// If the ways round cycles are to be left out, the result of [`ranks`].
    pub ranks: Option<&'a [usize]>,
}

impl Daughters<'_> {
    /// Follows the automaton's traces back from the completed items of some phrases, and lists the
    /// daughters that are read on the way.
    pub fn below(&self, phrases: &[NodeId]) -> Vec<Daughter> {
        let forest = self.engine.forest();
        let automaton = self.engine.automaton();
        let mut todo: Vec<DottedRule> =
            phrases.iter().flat_map(|&phrase| self.completed_rules(phrase)).collect();
        let mut seen = FxHashSet::default();
        let mut daughters = Vec::new();

        while let Some(rule) = todo.pop() {
            if !seen.insert(rule) {
                continue;
            }
            for edge in self.edges(rule.node) {
                let ForestStep::Transition(transition) = ForestStep::of(NodeKind::Dotted, edge)
                else {
                    continue;
                };
                for trace in automaton.transitions().traces_to(transition, rule.offset) {
                    let Source::Item { offset, pc } = trace.source else { continue };
                    todo.extend(edge.previous().map(|node| DottedRule { node, offset }));
                    if let Some(daughter) = edge.daughter()
                        && let NodeKind::Phrase { .. } = forest.node(daughter).kind
                    {
                        daughters.push(Daughter { pc, phrase: daughter });
                    }
                }
            }
        }
        daughters
    }

    /// The rules that end in a phrase.
    fn completed_rules(&self, phrase: NodeId) -> impl Iterator<Item = DottedRule> {
        let forest = self.engine.forest();
        let automaton = self.engine.automaton();
        self.edges(phrase).filter_map(move |edge| {
            let node = edge.previous()?;
            let last_edge = forest.edges_of(forest.node(node)).first()?;
            let ForestStep::Completed(item) = ForestStep::of(forest.node(phrase).kind, edge) else {
                return None;
            };
            let ForestStep::Transition(last) = ForestStep::of(NodeKind::Dotted, last_edge) else {
                return None;
            };
            let state = &automaton.states()[automaton.transitions()[last].state];
            let offset = state.items.len() as u32 + state.completed.offset_of(item);
            Some(DottedRule { node, offset })
        })
    }

    /// The ways to make a node that have not been left out.
    fn edges(&self, node: NodeId) -> impl Iterator<Item = &Edge> {
        let forest = self.engine.forest();
        forest.edges_of(forest.node(node)).iter().filter(move |edge| {
            let Some(ranks) = self.ranks else { return true };
            edge.tails().all(|tail| ranks[tail] < ranks[node.index()])
        })
    }
}

/// One item of the state at a dotted node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct DottedRule {
    node: NodeId,
    offset: u32,
}

/// Numbers the nodes so that each has an edge whose tails all come before it. Outside cycles, the
/// forest's own order does that.
pub fn ranks(forest: &Forest) -> Vec<usize> {
    const UNRANKED: usize = usize::MAX;
    let mut ranks: Vec<usize> = (0..forest.nodes.len()).collect();
    for cycle in &forest.cycles {
        ranks[cycle.indexes.clone()].fill(UNRANKED);
        let mut unranked: Vec<NodeId> = cycle.nodes().collect();
        for rank in cycle.indexes.clone() {
            let is_ready = |&node: &NodeId| {
                let mut edges = forest.edges_of(forest.node(node)).iter();
                edges.any(|edge| edge.tails().all(|tail| ranks[tail] != UNRANKED))
            };
            let Some(index) = unranked.iter().position(is_ready) else { break };
            ranks[unranked.swap_remove(index).index()] = rank;
        }
    }
    ranks
}
