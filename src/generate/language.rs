//! A packed set of sentences of one length, which can be listed or drawn from.
//!
//! Listing goes by prefixes, not by derivations, so a sentence costs the same however many parses
//! it has: two passes tell which letters can follow a prefix, and none of them is a dead end.

use std::ops::Range;
use std::rc::Rc;

use fastrand::Rng;

use super::alphabet::total_weights;
use crate::chart::Parser;
use crate::forest::{NO_NODE, NodeKind};

/// Passes over a forest with cycles, beyond those that give every node a weight.
const EXTRA_PASSES: usize = 10;
/// A draw that goes round cycles for this many steps is dropped.
const MAX_STEPS: usize = 1_000_000;

/// A letter of the alphabet at a place in the sentence.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub place: u32,
    pub letter: u32,
    /// Makes up for the chance that it had of being left out.
    pub log_weight: f64,
}

struct Node {
    leaf: Option<Leaf>,
    edges: Range<usize>,
}

pub struct Edge {
    pub tails: [u32; 2],
    pub rule: Option<u32>,
    pub log_weight: f64,
}

/// As in a forest, tails come before heads except within a cycle, and the root is last.
#[derive(Default)]
pub struct Language {
    length: usize,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    has_cycles: bool,
}

impl Edge {
    pub fn plain(tails: [u32; 2]) -> Edge {
        Edge { tails, rule: None, log_weight: 0.0 }
    }

    fn tails(&self) -> impl Iterator<Item = usize> + use<> {
        self.tails.into_iter().filter(|&tail| tail != NO_NODE).map(|tail| tail as usize)
    }
}

/// An index, with a chance in proportion to the weight of which it has the logarithm.
pub fn pick(log_weights: &[f64], random: &mut Rng) -> usize {
    let (total, mut left) = (log_sum(log_weights), random.f64());
    let is_hit = |log_weight: &f64| {
        left -= (log_weight - total).exp();
        left < 0.0
    };
    log_weights.iter().position(is_hit).unwrap_or(0)
}

fn log_sum(log_weights: &[f64]) -> f64 {
    let most = log_weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    if !most.is_finite() {
        return most;
    }
    most + log_weights.iter().map(|each| (each - most).exp()).sum::<f64>().ln()
}

impl Language {
    pub fn of_length(length: usize) -> Language {
        Language { length, ..Language::default() }
    }

    /// Each category's weights are scaled to sum to 1.
    pub fn of_forest(parser: &Parser, leaves: &[Leaf], length: usize) -> Language {
        let (forest, grammar) = (parser.forest(), parser.grammar());
        let totals = total_weights(grammar);
        let mut language =
            Language { has_cycles: !forest.cycles.is_empty(), ..Language::of_length(length) };
        for node in &forest.nodes {
            let leaf = match node.kind {
                NodeKind::Word(index) => Some(leaves[index as usize]),
                _ => None,
            };
            let edges = forest.edges_of(node).iter().map(|edge| {
                let total = edge.rule.map_or(1.0, |rule| totals[grammar.rule(rule).head.index()]);
                let rule = edge.rule.map(|rule| rule.0);
                Edge { tails: edge.tails, rule, log_weight: edge.log_weight - total.ln() }
            });
            language.add(leaf, edges);
        }
        language
    }

    pub fn add(&mut self, leaf: Option<Leaf>, edges: impl IntoIterator<Item = Edge>) -> u32 {
        let first = self.edges.len();
        self.edges.extend(edges);
        self.nodes.push(Node { leaf, edges: first..self.edges.len() });
        self.nodes.len() as u32 - 1
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    fn edges_of(&self, node: usize) -> &[Edge] {
        &self.edges[self.nodes[node].edges.clone()]
    }

    /// For each place, the letters that it has in the sentences that begin with `prefix`.
    fn letters_after(&self, prefix: &[u32]) -> Vec<Vec<u32>> {
        let (mut fits, mut has_changed) = (vec![false; self.nodes.len()], true);
        while std::mem::take(&mut has_changed) {
            for (index, node) in self.nodes.iter().enumerate() {
                let now = match node.leaf {
                    Some(leaf) => {
                        prefix.get(leaf.place as usize).is_none_or(|&given| given == leaf.letter)
                    }
                    None => {
                        self.edges_of(index).iter().any(|edge| edge.tails().all(|tail| fits[tail]))
                    }
                };
                has_changed |= std::mem::replace(&mut fits[index], now) != now && self.has_cycles;
            }
        }
        let (mut letters, mut seen) = (vec![Vec::new(); self.length], vec![false; fits.len()]);
        let mut todo = Vec::from_iter(self.nodes.len().checked_sub(1));
        while let Some(node) = todo.pop() {
            self.nodes[node]
                .leaf
                .iter()
                .for_each(|leaf| letters[leaf.place as usize].push(leaf.letter));
            let edges =
                self.edges_of(node).iter().filter(|edge| edge.tails().all(|tail| fits[tail]));
            todo.extend(
                edges
                    .flat_map(Edge::tails)
                    .filter(|&tail| !std::mem::replace(&mut seen[tail], true)),
            );
        }
        for letters in &mut letters {
            letters.sort_unstable();
            letters.dedup();
        }
        letters
    }

    /// Each sentence once, in the order of the alphabet.
    pub fn sentences(&self) -> impl Iterator<Item = Vec<u32>> {
        // For each letter of the prefix: the table that it was taken from, and its index there.
        let (mut prefix, mut taken) = (Vec::new(), Vec::<(Rc<Vec<Vec<u32>>>, usize)>::new());
        let mut is_fresh = !self.is_empty();
        std::iter::from_fn(move || {
            while !std::mem::take(&mut is_fresh) {
                let (table, index) = taken.pop()?;
                prefix.pop();
                if let Some(&letter) = table[prefix.len()].get(index + 1) {
                    prefix.push(letter);
                    taken.push((table, index + 1));
                    break;
                }
            }
            while prefix.len() < self.length {
                let table = match taken.last() {
                    // A letter that had no rival tells nothing new.
                    Some((table, _)) if table[prefix.len() - 1].len() == 1 => table.clone(),
                    _ => Rc::new(self.letters_after(&prefix)),
                };
                prefix.push(*table[prefix.len()].first()?);
                taken.push((table, 0));
            }
            Some(prefix.clone())
        })
    }

    fn log_weights(&self, node: usize, inside: &[f64]) -> Vec<f64> {
        let of = |edge: &Edge| edge.tails().fold(edge.log_weight, |sum, tail| sum + inside[tail]);
        self.edges_of(node).iter().map(of).collect()
    }

    /// For each node, the logarithm of the sum of its derivations' weights.
    pub fn inside(&self) -> Vec<f64> {
        let (mut inside, mut passes) = (vec![f64::NEG_INFINITY; self.nodes.len()], 1);
        while passes > 0 {
            passes -= 1;
            for (index, node) in self.nodes.iter().enumerate() {
                let sum = node.leaf.map_or_else(
                    || log_sum(&self.log_weights(index, &inside)),
                    |leaf| leaf.log_weight,
                );
                let before = std::mem::replace(&mut inside[index], sum);
                if self.has_cycles && before == f64::NEG_INFINITY && sum > before {
                    passes = EXTRA_PASSES;
                }
            }
        }
        inside
    }

    /// With `inside`, a derivation as likely as its weight. Without, each phrase takes any of the
    /// rules that can give it, with equal chances.
    pub fn draw(&self, inside: Option<&[f64]>, random: &mut Rng) -> Option<Vec<u32>> {
        let (mut letters, mut todo) =
            (vec![0; self.length], vec![self.nodes.len().checked_sub(1)?]);
        for _ in 0..MAX_STEPS {
            let Some(node) = todo.pop() else { return Some(letters) };
            let edges = self.edges_of(node);
            if let Some(leaf) = self.nodes[node].leaf {
                letters[leaf.place as usize] = leaf.letter;
            } else if let Some(inside) = inside {
                todo.extend(edges.get(pick(&self.log_weights(node, inside), random))?.tails());
            } else {
                let mut rules: Vec<Option<u32>> = edges.iter().map(|edge| edge.rule).collect();
                rules.sort_unstable();
                rules.dedup();
                let rule = random.choice(rules)?;
                let ways: Vec<&Edge> = edges.iter().filter(|edge| edge.rule == rule).collect();
                todo.extend(random.choice(ways)?.tails());
            }
        }
        None
    }
}
