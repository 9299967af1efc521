//! The hypergraph itself: its nodes, its edges and its cycles.
//!
//! Nodes lie in one array, with tails before the nodes that are made from them, so a single pass
//! computes a value for each. The exception is a *cycle*, as `a --> b. b --> a.` gives. The nodes
//! of a cycle are adjacent, and each algorithm solves them together.

use std::ops::Range;

use num_bigint::BigUint;

use super::count::{Count, Counter};
use crate::grammar::{Grammar, NonterminalId, RuleId};
use crate::text::{Diagnostic, SharedSort};

/// The most rules of a cycle that a message points at.
const MAX_CYCLE_LABELS: usize = 8;

/// An index into [`Forest::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    /// Stands for a tail that an edge does not have.
    pub const NONE: NodeId = NodeId(u32::MAX);

    #[inline]
    pub fn from_index(index: usize) -> NodeId {
        NodeId(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Adjacent nodes that lead back to themselves: a strongly connected component of the forest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    /// Where its nodes lie in [`Forest::nodes`].
    pub indexes: Range<usize>,
}

impl Cycle {
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.indexes.clone().map(NodeId::from_index)
    }

    #[inline]
    pub fn contains(&self, node: NodeId) -> bool {
        self.indexes.contains(&node.index())
    }
}

/// What a node stands for, which also tells what the tails of its edges are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// The sentence. Each edge has one tail, a phrase of the start category.
    Root,
    /// A phrase, with the chart's number for its category. An edge with a tail completes a rule at
    /// that dotted node. One without is a pushed-back category, or a whole parse by the solver.
    Phrase { nonterminal: NonterminalId, category: u32 },
    /// The rules that have read the same daughters so far. The tails of an edge are the dotted node
    /// before and the daughter. Where nothing has been read yet, there are none.
    Dotted,
    /// A word of the lattice, by its index. It has one edge, without tails.
    Word(u32),
    /// A word that a type-0 rule pushed back in front of the input.
    PushbackWord,
}

/// A word, a phrase or a dotted rule over a part of the sentence.
#[derive(Clone, Debug)]
pub struct Node {
    pub kind: NodeKind,
    /// The vertex of the lattice at which the node starts.
    pub from: u32,
    /// The vertex at which it ends.
    pub to: u32,
    /// Where the ways to make it lie in [`Forest::edges`].
    pub edges: Range<u32>,
}

/// One way to make a node.
#[derive(Clone, Debug)]
pub struct Edge {
    /// The nodes that it is made from, or [`NodeId::NONE`]. [`NodeKind`] says what they are.
    pub tails: [NodeId; 2],
    /// The rule or entry that this edge completes.
    pub rule: Option<RuleId>,
    /// The chart's number for what it did here, from which a parse is read out.
    pub step: u32,
    /// The chart's number for the edge's effect on weights, preferences and readings.
    pub factor: u32,
    /// All that the edge multiplies a parse's weight by, the rule's own weight included.
    pub log_weight: f64,
}

impl Edge {
    /// The indexes of the tails that the edge has.
    #[inline]
    pub fn tails(&self) -> impl Iterator<Item = usize> + use<> {
        self.tails.into_iter().filter(|&tail| tail != NodeId::NONE).map(NodeId::index)
    }

    /// The first tail: the dotted node that this edge extends or completes, or the root's phrase.
    #[inline]
    pub fn previous(&self) -> Option<NodeId> {
        let [previous, _] = self.tails;
        (previous != NodeId::NONE).then_some(previous)
    }

    /// The second tail: the daughter that an edge of a dotted node reads.
    #[inline]
    pub fn daughter(&self) -> Option<NodeId> {
        let [_, daughter] = self.tails;
        (daughter != NodeId::NONE).then_some(daughter)
    }
}

/// All the parses of one sentence.
#[derive(Default)]
pub struct Forest {
    /// Tails come first, except within a cycle. The root is last. Without a parse there are no
    /// nodes.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// The cycles, in the order of their nodes.
    pub cycles: Vec<Cycle>,
}

impl Forest {
    /// The root, if the sentence has a parse.
    #[inline]
    pub fn root(&self) -> Option<NodeId> {
        self.nodes.len().checked_sub(1).map(NodeId::from_index)
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// All the nodes with their ids, tails first.
    pub fn nodes_with_ids(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        (0..).map(NodeId).zip(&self.nodes)
    }

    /// The ways to make a node.
    #[inline]
    pub fn edges_of(&self, node: &Node) -> &[Edge] {
        &self.edges[node.edges.start as usize..node.edges.end as usize]
    }

    /// The number of parses.
    pub fn count(&self) -> Count {
        self.count_with(|_| None)
    }

    /// Counts each parse as the product of its edges' multipliers, where `None` stands for 1.
    pub fn count_with<'a>(&self, multiplier: impl Fn(&Edge) -> Option<&'a BigUint>) -> Count {
        if !self.cycles.is_empty() {
            return Count::Infinite;
        }
        let mut counter = Counter::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let edges = self.edges_of(node).iter();
            counter.add_node(edges.map(|edge| (multiplier(edge), edge.tails())));
        }
        counter.finish()
    }

    /// Adds to `diagnostic` a label at each of the first few rules of a cycle.
    pub fn label_cycle(
        &self,
        grammar: &Grammar,
        mut diagnostic: Diagnostic,
        cycle: &Cycle,
    ) -> Diagnostic {
        for rule in self.rules_in(cycle).into_iter().take(MAX_CYCLE_LABELS) {
            let place = grammar.sources.place(grammar.rule(rule).span);
            diagnostic = diagnostic.label(place, "part of the cycle");
        }
        diagnostic
    }

    /// The rules that take a cycle round, each once and in the order of the grammar.
    pub fn rules_in(&self, cycle: &Cycle) -> Vec<RuleId> {
        let rule_completed_from_cycle =
            |edge: &Edge| if cycle.contains(edge.previous()?) { edge.rule } else { None };

        let own_edges = cycle.nodes().flat_map(|node| self.edges_of(self.node(node)));
        let mut rules: Vec<RuleId> = own_edges.filter_map(rule_completed_from_cycle).collect();
        if rules.is_empty() {
            // The cycle has only dotted nodes, as where `star` repeats something empty. Its rule
            // is named by the edge that completes it, which lies outside the cycle.
            rules.extend(self.edges.iter().filter_map(rule_completed_from_cycle));
        }
        rules.shared_sort();
        rules.dedup();
        rules
    }
}
