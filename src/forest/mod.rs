//! The packed forest of one sentence, and the folds over it.
//!
//! A forest is a hypergraph. A node is a phrase or a dotted rule over some words, an edge is one
//! way of making it from at most two other nodes, and a parse is a choice of one edge for the root
//! and for each node that the choices lead to. Every node is part of some parse.

mod best;
mod count;
mod inside_outside;
mod tree;
mod tree_builder;

use std::ops::Range;

pub use best::{Choice, Ranking};
pub use count::Count;
pub use inside_outside::{Inside, NoSum};
pub use tree::{Label, Tree, TreeNode, TreeTerms, Visit, treebank_name};
pub use tree_builder::TreeBuilder;

use crate::grammar::{Grammar, NonterminalId, RuleId};
use crate::text::Diagnostic;

/// An index into [`Forest::nodes`].
pub type NodeId = u32;

/// In the place of a tail that an edge does not have.
pub const NO_NODE: NodeId = NodeId::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// The sentence. Each edge leads to one phrase of the start category.
    Root,
    /// A category, by the chart's number for it. An edge with a tail ends a rule at that dotted
    /// node; one without is a pending symbol, or a whole parse by the solver.
    Phrase { nonterminal: NonterminalId, category: u32 },
    /// The rules that have read the same daughters so far. The tails of an edge are the dotted node
    /// before and the daughter; where nothing has been read yet there are none.
    Dotted,
    /// A word of the lattice, by its index. It has one edge, without tails.
    Word(u32),
    /// A word that a type-0 rule left in front of the input.
    PendingWord,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: NodeKind,
    /// The lattice's vertices at its two ends.
    pub from: u32,
    pub to: u32,
    pub edges: Range<u32>,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub tails: [NodeId; 2],
    /// The rule or entry that this edge ends.
    pub rule: Option<RuleId>,
    /// The chart's number for the step, by which a parse is read out.
    pub step: u32,
    /// The chart's number for what the step does to weights, preferences and readings.
    pub factor: u32,
    /// All that it multiplies a parse's weight by, the rule's own weight included.
    pub log_weight: f64,
}

#[derive(Default)]
pub struct Forest {
    /// Tails before heads, except within a cycle. The root is last; without a parse there are none.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// The runs of nodes that lead back to themselves.
    pub cycles: Vec<Range<NodeId>>,
}

impl Edge {
    pub fn tails(&self) -> impl Iterator<Item = usize> + use<> {
        self.tails.into_iter().filter(|&tail| tail != NO_NODE).map(|tail| tail as usize)
    }
}

impl Forest {
    pub fn root(&self) -> Option<NodeId> {
        self.nodes.len().checked_sub(1).map(|last| last as NodeId)
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn edges_of(&self, node: &Node) -> &[Edge] {
        &self.edges[node.edges.start as usize..node.edges.end as usize]
    }

    /// Points at the first few rules of a cycle.
    pub fn label_cycle(
        &self,
        grammar: &Grammar,
        diagnostic: Diagnostic,
        cycle: &Range<NodeId>,
    ) -> Diagnostic {
        let places = self
            .rules_in(cycle)
            .into_iter()
            .take(8)
            .map(|rule| grammar.sources.place(grammar.rule(rule).span));
        places.fold(diagnostic, |diagnostic, place| diagnostic.label(place, "part of the cycle"))
    }

    /// The rules that take a cycle round, each once.
    pub fn rules_in(&self, cycle: &Range<NodeId>) -> Vec<RuleId> {
        let edges = cycle.clone().flat_map(|node| self.edges_of(self.node(node)));
        let mut rules: Vec<RuleId> = edges
            .filter(|edge| cycle.contains(&edge.tails[0]))
            .filter_map(|edge| edge.rule)
            .collect();
        if rules.is_empty() {
            // A loop over something empty: the rule is named where its dotted node ends.
            rules.extend(
                self.edges
                    .iter()
                    .filter(|edge| cycle.contains(&edge.tails[0]))
                    .filter_map(|edge| edge.rule),
            );
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }
}
