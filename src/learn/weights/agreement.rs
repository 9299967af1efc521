//! Finds the parses of a sentence that its brackets stand for.
//!
//! A parse gains a point for each bracketed span that it has, and one for each label that it has
//! right. It loses one for a phrase that crosses a bracket or has a wrong label, and in a labelled
//! tree for any other phrase of several words. The parses with most points are the *gold* ones.
//!
//! Given `(x y) z`, a parse with a phrase over `x y` has one point, a flat one has none, and one
//! with a phrase over `y z` has minus one. So brackets may be partial, as for Pereira and Schabes
//! (1992), and a tree that the grammar cannot give still teaches what it can.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::chart::shown_name;
use crate::corpus::treebank::{Tree, split_label};
use crate::disjunction::Rank;
use crate::forest::{Forest, Node, NodeId, NodeKind, Ranking};
use crate::grammar::Grammar;
use crate::learn::scores::cross;

/// How far the parses in a forest agree with a tree.
pub struct Agreement {
    /// The points of each edge. No edge that goes round a cycle gains any for its label.
    pub points: Vec<i8>,
    /// The gold parses are those that use only these edges.
    pub is_gold: Vec<bool>,
    /// Whether the gold parses lack a bracketed span.
    pub is_partial: bool,
}

impl Agreement {
    /// The forest's vertices must be the gaps between the tree's leaves.
    pub fn new(grammar: &Grammar, forest: &Forest, tree: &Tree) -> Agreement {
        let brackets = Brackets::new(tree);
        let covered = covered(grammar, forest);

        let mut points = vec![0; forest.edges.len()];
        // Whether each edge makes the lowest phrase over a bracketed span of several words.
        let mut finds_bracket = vec![false; forest.edges.len()];
        for (id, node) in forest.nodes_with_ids() {
            let Some(label) = label(grammar, node) else { continue };
            let span = span(node);
            let for_label = brackets.points_for_label(&span, label);
            let is_bracketed = span.len() > 1 && brackets.labels.contains_key(&span);
            for edge in edge_indexes(node) {
                let is_unary = forest.edges[edge].tails().any(|tail| covered[tail]);
                finds_bracket[edge] = is_bracketed && !is_unary;
                points[edge] =
                    if goes_round(forest, id, edge) { for_label.min(0) } else { for_label };
                points[edge] += i8::from(finds_bracket[edge]);
            }
        }

        let Ok(ranking) = Ranking::by_index(forest, |edge| points[edge].into()) else {
            return Agreement { is_gold: vec![true; points.len()], points, is_partial: false };
        };
        let best_edges = ranking.best_edges(forest);
        let found = best_edges.into_iter().filter(|&edge| finds_bracket[edge]).count();
        let wanted = brackets.labels.keys().filter(|span| span.len() > 1).count();
        let is_gold = gold_edges(forest, &points, &ranking);
        Agreement { points, is_gold, is_partial: found < wanted }
    }
}

/// The spans that a tree brackets or tags.
struct Brackets {
    /// The labels of each span. A span has none if its bracket has none.
    labels: FxHashMap<Range<usize>, Vec<&'static str>>,
    /// Whether any phrase has a label. The tree is then taken to be complete.
    is_labelled: bool,
}

impl Brackets {
    fn new(tree: &Tree) -> Brackets {
        let mut labels: FxHashMap<Range<usize>, Vec<&str>> = FxHashMap::default();
        for phrase in &tree.phrases {
            let of_span = labels.entry(phrase.leaves.clone()).or_default();
            of_span.extend(phrase.label.map(|label| label.name()));
        }
        for (index, leaf) in tree.leaves.iter().enumerate() {
            if let Some(tag) = leaf.tag {
                labels.entry(index..index + 1).or_default().push(tag.name());
            }
        }
        Brackets { labels, is_labelled: tree.phrases.iter().any(|phrase| phrase.label.is_some()) }
    }

    /// What a phrase gains or loses, apart from the point for finding a bracket.
    fn points_for_label(&self, span: &Range<usize>, label: &str) -> i8 {
        let is_right = |gold: &&str| {
            let (category, _) = split_label(gold);
            gold.eq_ignore_ascii_case(label) || category.eq_ignore_ascii_case(label)
        };
        let is_wrong = match self.labels.get(span) {
            Some(labels) if labels.iter().any(is_right) => return 1,
            Some(labels) => !labels.is_empty(),
            None if self.is_labelled => span.len() > 1,
            None => self.labels.keys().any(|bracket| cross(bracket, span)),
        };
        if is_wrong { -1 } else { 0 }
    }
}

/// Whether each edge is on a derivation of its node that has the most points.
fn gold_edges(forest: &Forest, points: &[i8], ranking: &Ranking) -> Vec<bool> {
    let most_points =
        |node: usize| ranking.found(NodeId::from_index(node), 0).map_or(0, |best| best.rank);
    let mut is_gold = vec![true; forest.edges.len()];
    for (index, node) in forest.nodes.iter().enumerate() {
        for edge in edge_indexes(node) {
            let below: Rank = forest.edges[edge].tails().map(most_points).sum();
            is_gold[edge] = Rank::from(points[edge]) + below == most_points(index);
        }
    }
    is_gold
}

/// Whether each node is, or may be made of, one shown phrase over all its words.
fn covered(grammar: &Grammar, forest: &Forest) -> Vec<bool> {
    let mut covered: Vec<bool> =
        forest.nodes.iter().map(|node| label(grammar, node).is_some()).collect();
    loop {
        let mut has_changed = false;
        for (index, node) in forest.nodes.iter().enumerate() {
            let mut tails = forest.edges_of(node).iter().flat_map(|edge| edge.tails());
            if !covered[index]
                && tails.any(|tail| covered[tail] && span(&forest.nodes[tail]) == span(node))
            {
                covered[index] = true;
                has_changed = true;
            }
        }
        // Without cycles tails come before their heads, and one pass is enough.
        if !has_changed || forest.cycles.is_empty() {
            return covered;
        }
    }
}

/// The label of a node that trees show as a phrase over some words.
fn label(grammar: &Grammar, node: &Node) -> Option<&'static str> {
    match node.kind {
        NodeKind::Phrase { nonterminal, .. } if node.from < node.to => {
            shown_name(grammar, nonterminal)
        }
        _ => None,
    }
}

fn span(node: &Node) -> Range<usize> {
    node.from as usize..node.to as usize
}

pub fn edge_indexes(node: &Node) -> Range<usize> {
    node.edges.start as usize..node.edges.end as usize
}

/// Whether an edge of `node` leads back to it.
pub fn goes_round(forest: &Forest, node: NodeId, edge: usize) -> bool {
    let cycle =
        forest.cycles.get(forest.cycles.partition_point(|cycle| cycle.indexes.end <= node.index()));
    cycle.is_some_and(|cycle| {
        cycle.contains(node) && forest.edges[edge].tails.iter().any(|&tail| cycle.contains(tail))
    })
}
