//! Rules' weights as chances, and choosing at random by weight.

use fastrand::Rng;

use crate::grammar::{Grammar, NonterminalId};

/// The sum of the weights of each nonterminal's rules. Dividing by it turns a rule's weight into
/// the chance of that rule, whether or not the grammar's weights were written to sum to 1.
pub struct WeightTotals(Vec<f64>);

impl WeightTotals {
    pub fn new(grammar: &Grammar) -> WeightTotals {
        let mut totals = vec![0.0; grammar.nonterminals.len()];
        for rule in &grammar.rules {
            totals[rule.head.index()] += rule.log_weight.exp();
        }
        WeightTotals(totals)
    }

    /// The total of one nonterminal. It is never 0, so it can be divided by.
    pub fn of(&self, nonterminal: NonterminalId) -> f64 {
        self.0[nonterminal.index()].max(f64::MIN_POSITIVE)
    }
}

/// Chooses an index at random, each with a chance in proportion to its weight.
pub fn pick(log_weights: &[f64], random: &mut Rng) -> usize {
    let log_total = log_sum(log_weights);
    let mut left = random.f64();
    for (index, log_weight) in log_weights.iter().enumerate() {
        left -= (log_weight - log_total).exp();
        if left < 0.0 {
            return index;
        }
    }
    0
}

/// The logarithm of the sum of some weights. They are scaled by the greatest, so none underflows.
pub fn log_sum(log_weights: &[f64]) -> f64 {
    let greatest = log_weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    if !greatest.is_finite() {
        return greatest;
    }
    let scaled_sum: f64 = log_weights.iter().map(|each| (each - greatest).exp()).sum();
    greatest + scaled_sum.ln()
}
