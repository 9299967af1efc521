//! A packed set of sentences of one length.
//!
//! It is a forest with only what generation needs. A leaf is a letter at a position, and every
//! other node has edges, each of which is one way of making it from at most two other nodes. A
//! choice of one edge for the root, and for each node that the choices lead to, reaches one leaf
//! for each position, and so spells a sentence.

use std::ops::Range;

use super::alphabet::Leaf;
use super::weights::WeightTotals;
use crate::forest::{Forest, NodeKind};
use crate::grammar::{Grammar, RuleId};

/// A node of a [`Language`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct NodeId(u32);

impl NodeId {
    /// Stands for a tail that an edge does not have.
    const NONE: NodeId = NodeId(u32::MAX);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a node is.
pub enum Node<'a> {
    Leaf(&'a Leaf),
    Inner(&'a [Edge]),
}

/// A node as it is kept.
enum PackedNode {
    Leaf(Leaf),
    Inner { edges: Range<usize> },
}

/// One way of making a node.
pub struct Edge {
    tails: [NodeId; 2],
    /// The rule or entry that this edge completes.
    pub rule: Option<RuleId>,
    pub log_weight: f64,
}

impl Edge {
    /// An edge from at most two nodes, without a rule or a weight.
    pub fn new(given: impl IntoIterator<Item = NodeId>) -> Edge {
        let mut tails = [NodeId::NONE; 2];
        for (tail, node) in tails.iter_mut().zip(given) {
            *tail = node;
        }
        Edge { tails, rule: None, log_weight: 0.0 }
    }

    /// The nodes that it is made from.
    #[inline]
    pub fn tails(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.tails.into_iter().filter(|&tail| tail != NodeId::NONE)
    }
}

/// The sentences of one length. As in a forest, a node comes after its tails except within a cycle,
/// and the root is last. An empty language has no nodes.
#[derive(Default)]
pub struct Language {
    length: usize,
    nodes: Vec<PackedNode>,
    edges: Vec<Edge>,
    has_cycles: bool,
}

impl Language {
    /// A language that has no sentences until nodes are added.
    pub fn new(length: usize) -> Language {
        Language { length, ..Language::default() }
    }

    /// The sentences in the forest of a lattice, whose words are `leaves`. The weights of each
    /// category's rules are scaled to sum to 1.
    pub fn of_forest(
        forest: &Forest,
        grammar: &Grammar,
        leaves: &[Leaf],
        length: usize,
    ) -> Language {
        let totals = WeightTotals::new(grammar);
        let mut language = Language::new(length);
        language.has_cycles = !forest.cycles.is_empty();

        for node in &forest.nodes {
            if let NodeKind::Word(index) = node.kind {
                language.add_leaf(leaves[index as usize]);
                continue;
            }
            language.add_inner(forest.edges_of(node).iter().map(|edge| {
                let total = edge.rule.map_or(1.0, |rule| totals.of(grammar.rule(rule).head));
                let tails = edge.tails().map(|tail| NodeId(tail as u32));
                let log_weight = edge.log_weight - total.ln();
                Edge { rule: edge.rule, log_weight, ..Edge::new(tails) }
            }));
        }
        language
    }

    pub fn add_leaf(&mut self, leaf: Leaf) -> NodeId {
        self.add(PackedNode::Leaf(leaf))
    }

    pub fn add_inner(&mut self, edges: impl IntoIterator<Item = Edge>) -> NodeId {
        let first = self.edges.len();
        self.edges.extend(edges);
        self.add(PackedNode::Inner { edges: first..self.edges.len() })
    }

    fn add(&mut self, node: PackedNode) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(node);
        id
    }

    /// The number of letters in each of its sentences.
    pub fn length(&self) -> usize {
        self.length
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// Whether some node leads back to itself, so that one pass over the nodes is not enough.
    pub fn has_cycles(&self) -> bool {
        self.has_cycles
    }

    pub fn root(&self) -> Option<NodeId> {
        self.ids().next_back()
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// All the nodes, from the leaves up to the root.
    #[inline]
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> Node<'_> {
        match &self.nodes[id.index()] {
            PackedNode::Leaf(leaf) => Node::Leaf(leaf),
            PackedNode::Inner { edges } => Node::Inner(&self.edges[edges.clone()]),
        }
    }
}
