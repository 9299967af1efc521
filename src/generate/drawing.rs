//! Drawing one sentence of a language at random.
//!
//! A draw walks down from the root, and chooses one edge of each node that it meets. If it chooses
//! by inside weights, each derivation is as likely as its weight. Without them, each phrase takes
//! any of the rules that can give it with equal chances, however many derivations lie below each.

use fastrand::Rng;

use super::alphabet::LetterId;
use super::language::{Edge, Language, Node};
use super::weights::{log_sum, pick};
use crate::grammar::RuleId;
use crate::text::SharedSort;

/// The passes over a language with cycles that are made after every node has got a weight.
const EXTRA_PASSES: usize = 10;
/// A draw that goes round cycles until it has met this many nodes is dropped.
const MAX_VISITS: usize = 1_000_000;

/// For each node of a language, the logarithm of the sum of its derivations' weights.
pub struct InsideWeights(Vec<f64>);

impl InsideWeights {
    /// The sums are exact without cycles. With cycles, they are approached from below.
    pub fn of(language: &Language) -> InsideWeights {
        let mut inside = InsideWeights(vec![f64::NEG_INFINITY; language.node_count()]);
        let mut passes_left = 1;
        while passes_left > 0 {
            passes_left -= 1;
            for id in language.ids() {
                let sum = match language.node(id) {
                    Node::Leaf(leaf) => leaf.log_weight,
                    Node::Inner(edges) => log_sum(&inside.of_edges(edges)),
                };
                let before = std::mem::replace(&mut inside.0[id.index()], sum);
                let is_first_weight = before == f64::NEG_INFINITY && sum > before;
                if is_first_weight && language.has_cycles() {
                    passes_left = EXTRA_PASSES;
                }
            }
        }
        inside
    }

    /// The logarithm of the weight of the whole language, which is that of its root.
    pub fn log_total(&self) -> f64 {
        self.0.last().copied().unwrap_or(f64::NEG_INFINITY)
    }

    /// For each edge, the logarithm of the weight of all the derivations that end with it.
    fn of_edges(&self, edges: &[Edge]) -> Vec<f64> {
        let of_edge = |edge: &Edge| {
            edge.tails().fold(edge.log_weight, |sum, tail| sum + self.0[tail.index()])
        };
        edges.iter().map(of_edge).collect()
    }
}

/// Draws a sentence. It is `None` if the language is empty, or if the draw is lost in a cycle.
pub fn draw(
    language: &Language,
    inside: Option<&InsideWeights>,
    random: &mut Rng,
) -> Option<Vec<LetterId>> {
    let mut letters = vec![LetterId::default(); language.length()];
    let mut todo = vec![language.root()?];
    for _ in 0..MAX_VISITS {
        let Some(id) = todo.pop() else { return Some(letters) };
        match language.node(id) {
            Node::Leaf(leaf) => letters[leaf.position as usize] = leaf.letter,
            Node::Inner(edges) => {
                let edge = match inside {
                    Some(inside) => edges.get(pick(&inside.of_edges(edges), random))?,
                    None => choose_by_rule(edges, random)?,
                };
                todo.extend(edge.tails());
            }
        }
    }
    None
}

/// Chooses one of the edges' rules, and then one of that rule's edges.
fn choose_by_rule<'a>(edges: &'a [Edge], random: &mut Rng) -> Option<&'a Edge> {
    let mut rules: Vec<Option<RuleId>> = edges.iter().map(|edge| edge.rule).collect();
    rules.shared_sort();
    rules.dedup();
    let rule = random.choice(rules)?;

    let edges_of_rule: Vec<&Edge> = edges.iter().filter(|edge| edge.rule == rule).collect();
    random.choice(edges_of_rule)
}
