//! Fills a sentence's table of costs from the two trained scorers.

use super::view::{Candidates, Role, View};
use crate::dependency::Costs;
use crate::learn::dependency::classifier::{
    Feature, Linear, Network, Vector, ZERO, dot, log_softmax,
};

/// The two scorers of links.
pub struct LinkScorer {
    pub linear: Linear,
    pub network: Network,
}

impl LinkScorer {
    /// Each link's cost is minus the logarithm of its probability. A link that the view does not
    /// list is forbidden.
    pub fn costs(&self, view: &dyn View) -> Costs {
        let mut costs = Costs::forbidding(view.unit_count());
        let mut sums = UnitSums::new(&self.network, view);
        let mut buffers = Candidates::default();

        for modifier in 0..view.unit_count() {
            let candidates = buffers.refill(view, modifier);
            let mut scores: Vec<f32> =
                candidates.iter().map(|candidate| self.linear.score(candidate.linear)).collect();

            // A lone candidate is certain, whatever the network says.
            if candidates.len() > 1 {
                let modifier_sum = sums.compute(modifier, Role::Modifier);
                for (candidate, score) in candidates.iter().zip(&mut scores) {
                    let head_sum = sums.of_head(candidate.head);
                    let hidden = self.network.hidden(&modifier_sum, &head_sum, candidate.network);
                    *score = (*score + dot(&hidden, self.network.output())) / 2.0;
                }
            }

            log_softmax(&mut scores);
            for (candidate, log_probability) in candidates.iter().zip(scores) {
                costs.allow(modifier, candidate.head, (-log_probability).into());
            }
        }
        costs
    }
}

/// The sums of the network's vectors for the units of a sentence.
struct UnitSums<'a> {
    network: &'a Network,
    view: &'a dyn View,
    /// Each unit's sum as a head, which is made when it is first needed.
    heads: Vec<Option<Vector>>,
    features: Vec<Feature>,
}

impl<'a> UnitSums<'a> {
    fn new(network: &'a Network, view: &'a dyn View) -> Self {
        UnitSums { network, view, heads: vec![None; view.unit_count()], features: Vec::new() }
    }

    fn compute(&mut self, unit: usize, role: Role) -> Vector {
        self.features.clear();
        self.view.describe_unit(unit, &mut self.features);
        let rows = self.network.rows(self.features.iter().map(|&feature| role.qualify(feature)));
        self.network.add_rows(ZERO, &rows)
    }

    /// The sum for a head as a tree writes it. The root has no features.
    fn of_head(&mut self, head: usize) -> Vector {
        let Some(unit) = head.checked_sub(1) else { return ZERO };
        if let Some(sum) = self.heads[unit] {
            return sum;
        }
        let sum = self.compute(unit, Role::Head);
        self.heads[unit] = Some(sum);
        sum
    }
}
