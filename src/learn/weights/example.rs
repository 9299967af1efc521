//! One training sentence as a forest, and the sums over its parses under given weights.

use super::agreement::Agreement;
use super::parameters::{Parameters, Weights};
use crate::corpus::treebank::Tree;
use crate::forest::{Forest, Inside, NoSum};
use crate::grammar::Grammar;

/// The parses that a sum is taken over.
#[derive(Clone, Copy, PartialEq)]
pub enum Among {
    All,
    Gold,
}

/// A sentence's parses, with those that its brackets stand for.
pub struct Example {
    /// Its edges' weights leave out those that are learned.
    pub forest: Forest,
    pub agreement: Agreement,
}

impl Example {
    /// `None` if no gold parse in the forest has any weight.
    pub fn new(
        grammar: &Grammar,
        parameters: &Parameters,
        parsed: &Forest,
        tree: &Tree,
    ) -> Option<Example> {
        parsed.root()?;
        let initial = parameters.with(parameters.initial());
        let mut edges = parsed.edges.clone();
        for edge in &mut edges {
            edge.log_weight -= initial.of_rule(edge.rule);
        }
        let forest = Forest { nodes: parsed.nodes.clone(), edges, cycles: parsed.cycles.clone() };
        let example = Example { agreement: Agreement::new(grammar, &forest, tree), forest };

        if example.forest.edges.iter().any(|edge| !edge.log_weight.is_finite()) {
            let mut unused_counts = vec![0.0; parameters.count()];
            let gold_weight = example.expect(initial, Among::Gold, &mut unused_counts, 1.0);
            if gold_weight == Ok(f64::NEG_INFINITY) {
                return None;
            }
        }
        Some(example)
    }

    /// The whole log weight of an edge.
    #[inline]
    pub fn edge_weight(&self, edge: usize, weights: Weights) -> f64 {
        let edge = &self.forest.edges[edge];
        edge.log_weight + weights.of_rule(edge.rule)
    }

    /// Gives the logarithm of the summed weights of some parses. It also adds to `counts` how often
    /// each parameter is expected in one of those parses, times `scale`.
    pub fn expect(
        &self,
        weights: Weights,
        among: Among,
        counts: &mut [f64],
        scale: f64,
    ) -> Result<f64, NoSum> {
        let edge_weight = |edge: usize| {
            let is_included = among == Among::All || self.agreement.is_gold[edge];
            if is_included { self.edge_weight(edge, weights) } else { f64::NEG_INFINITY }
        };
        let edge_weights = (0..self.forest.edges.len()).map(edge_weight).collect();
        let inside = Inside::with(&self.forest, edge_weights)?;

        for (edge, count) in self.forest.edges.iter().zip(inside.expected_counts()?) {
            if let Some(parameter) = weights.parameters.of_rule(edge.rule) {
                counts[parameter] += scale * count;
            }
        }
        Ok(inside.log_total())
    }
}
