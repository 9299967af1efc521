//! Turning weights into probabilities.

use crate::grammar::Grammar;

impl Grammar {
    /// Scales the weights of each nonterminal's rules and entries so that they sum to 1.
    pub(crate) fn normalize(&mut self) {
        for nonterminal in &self.nonterminals {
            let weights = nonterminal.rules.iter().map(|id| self.rules[id.index()].log_weight);
            let most = weights.clone().fold(f64::NEG_INFINITY, f64::max);
            if most.is_finite() {
                let total = most + weights.map(|weight| (weight - most).exp()).sum::<f64>().ln();
                nonterminal.rules.iter().for_each(|id| self.rules[id.index()].log_weight -= total);
            }
        }
    }
}
