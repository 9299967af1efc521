//! Trains both link scorers on the log loss of each unit's choice of head.
//!
//! No tree is built, so a training tree may have crossing links or several roots.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::scorer::LinkScorer;
use super::view::{Candidate, Candidates, Role, View};
use crate::learn::dependency::classifier::{
    Feature, LinearTrainer, Network, NetworkTrainer, Rows, Vector, ZERO, add_scaled, dot, gradients,
};

/// The first learning rates.
const LINEAR_RATE: f32 = 0.07;
const NETWORK_RATE: f32 = 0.1;

/// The linear model's size: so many slots for each unit of the corpus, up to 2 to a power.
const SLOTS_PER_UNIT: usize = 24;
const MAX_SLOT_BITS: u32 = 22;

/// The shares of a unit's features and of the hidden layer that each example goes without.
const FEATURE_DROPOUT: f32 = 0.2;
const HIDDEN_DROPOUT: f32 = 0.2;

/// The features that are kept make up for those that are dropped.
const KEPT_FEATURE_SCALE: f32 = 1.0 / (1.0 - FEATURE_DROPOUT);

/// Counts features, to find those that are frequent enough to deserve a vector.
#[derive(Default)]
pub struct Census {
    counts: FxHashMap<Feature, usize>,
    unit_count: usize,
}

impl Census {
    /// Counts the network's features of a sentence's units, and of its right links.
    pub fn add(&mut self, view: &dyn View, heads: &[usize]) {
        let mut features = Vec::new();
        let mut buffers = Candidates::default();
        for (unit, &head) in heads.iter().enumerate() {
            features.clear();
            view.describe_unit(unit, &mut features);
            for &feature in &features {
                self.count(Role::Modifier.qualify(feature));
                self.count(Role::Head.qualify(feature));
            }

            let candidates = buffers.refill(view, unit);
            if let Some(right) = candidates.iter().find(|candidate| candidate.head == head) {
                for &feature in right.network {
                    self.count(feature);
                }
            }
        }
        self.unit_count += heads.len();
    }

    fn count(&mut self, feature: Feature) {
        *self.counts.entry(feature).or_default() += 1;
    }

    /// A larger corpus asks more of a feature, so that models grow slowly.
    fn frequent(&self) -> Vec<Feature> {
        const MIN_COUNT: usize = 2;
        const ROOT_DIVISOR: usize = 40;
        let min_count = (self.unit_count.isqrt() / ROOT_DIVISOR).max(MIN_COUNT);

        let frequent = self.counts.iter().filter(|&(_, &count)| count >= min_count);
        let mut features: Vec<Feature> = frequent.map(|(&feature, _)| feature).collect();
        features.sort_unstable();
        features
    }
}

/// A unit in one role, while its sentence is learned from. It takes part in many links, so its
/// gradient is gathered and applied once, at the end of the sentence.
struct End {
    /// The rows of those of its features that were not dropped.
    rows: Rows,
    sum: Vector,
    gradient: Vector,
}

impl End {
    fn new(network: &Network, features: &[Feature], role: Role, rng: &mut Rng) -> End {
        let mut rows = Rows::new();
        for &feature in features {
            if rng.f32() >= FEATURE_DROPOUT {
                rows.extend(network.row(role.qualify(feature)));
            }
        }
        let sum = network.add_rows(ZERO, &rows).map(|value| value * KEPT_FEATURE_SCALE);
        End { rows, sum, gradient: ZERO }
    }
}

/// The units of a sentence in both roles.
struct Ends {
    modifiers: Vec<End>,
    /// Indexed as a tree writes heads. The first is the root, which has no features.
    heads: Vec<End>,
}

impl Ends {
    fn new(network: &Network, view: &dyn View, rng: &mut Rng) -> Ends {
        let mut modifiers = Vec::with_capacity(view.unit_count());
        let mut heads = Vec::with_capacity(view.unit_count() + 1);
        heads.push(End::new(network, &[], Role::Head, rng));

        let mut features = Vec::new();
        for unit in 0..view.unit_count() {
            features.clear();
            view.describe_unit(unit, &mut features);
            modifiers.push(End::new(network, &features, Role::Modifier, rng));
            heads.push(End::new(network, &features, Role::Head, rng));
        }
        Ends { modifiers, heads }
    }
}

/// One unit's choice of head.
struct Choice<'a> {
    modifier: usize,
    candidates: &'a [Candidate<'a>],
    /// The index of the right candidate.
    right: usize,
}

/// The two scorers while they learn.
pub struct LinkTrainer {
    linear: LinearTrainer,
    network: NetworkTrainer,
    buffers: Candidates,
}

impl LinkTrainer {
    pub fn new(census: &Census, rng: &mut Rng) -> Self {
        LinkTrainer {
            linear: LinearTrainer::new(SLOTS_PER_UNIT * census.unit_count, MAX_SLOT_BITS),
            network: NetworkTrainer::new(&census.frequent(), rng),
            buffers: Candidates::default(),
        }
    }

    /// Learns from one sentence. `pace` scales the learning rates. A link that the view does not
    /// list teaches nothing.
    pub fn learn(&mut self, view: &dyn View, heads: &[usize], pace: f32, rng: &mut Rng) {
        let network_rate = pace * NETWORK_RATE;
        let mut ends = Ends::new(self.network.network(), view, rng);

        for (modifier, &head) in heads.iter().enumerate() {
            let candidates = self.buffers.refill(view, modifier);
            let Some(right) = candidates.iter().position(|candidate| candidate.head == head) else {
                continue;
            };
            let choice = Choice { modifier, candidates: &candidates, right };
            teach_linear(&mut self.linear, &choice, pace * LINEAR_RATE);
            teach_network(&mut self.network, &choice, &mut ends, network_rate, rng);
        }

        for (as_modifier, as_head) in ends.modifiers.iter().zip(&ends.heads[1..]) {
            self.network.update(&as_modifier.rows, &as_modifier.gradient, network_rate);
            self.network.update(&as_head.rows, &as_head.gradient, network_rate);
        }
    }

    pub fn finish(self) -> LinkScorer {
        LinkScorer { linear: self.linear.finish(), network: self.network.finish() }
    }
}

fn teach_linear(trainer: &mut LinearTrainer, choice: &Choice, rate: f32) {
    let scores =
        choice.candidates.iter().map(|candidate| trainer.score(candidate.linear)).collect();
    for (index, gradient) in gradients(scores, choice.right) {
        trainer.update(choice.candidates[index].linear, gradient, rate);
    }
}

/// Back-propagates one choice. The vectors of the links' own features and the output vector are
/// updated at once, and the gradients of the links' ends are added to `ends`.
fn teach_network(
    trainer: &mut NetworkTrainer,
    choice: &Choice,
    ends: &mut Ends,
    rate: f32,
    rng: &mut Rng,
) {
    let network = trainer.network();
    let modifier = &mut ends.modifiers[choice.modifier];
    let mask = dropout_mask(rng);
    let output = product(network.output(), &mask);

    let hidden_layer = |candidate: &Candidate| {
        network.hidden(&modifier.sum, &ends.heads[candidate.head].sum, candidate.network)
    };
    let hidden_layers: Vec<Vector> = choice.candidates.iter().map(hidden_layer).collect();
    let scores = hidden_layers.iter().map(|hidden| dot(hidden, &output)).collect();

    let mut output_gradient = ZERO;
    for (index, gradient) in gradients(scores, choice.right) {
        let candidate = &choice.candidates[index];
        let hidden = &hidden_layers[index];
        add_scaled(&mut output_gradient, hidden, gradient);

        // A rectified unit passes the gradient on only where it is active.
        let mut sum_gradient = ZERO;
        for at in 0..hidden.len() {
            sum_gradient[at] = if hidden[at] > 0.0 { gradient * output[at] } else { 0.0 };
        }
        add_scaled(&mut modifier.gradient, &sum_gradient, KEPT_FEATURE_SCALE);
        add_scaled(&mut ends.heads[candidate.head].gradient, &sum_gradient, KEPT_FEATURE_SCALE);
        let link_rows = trainer.network().rows(candidate.network.iter().copied());
        trainer.update(&link_rows, &sum_gradient, rate);
    }
    trainer.update_output(&product(&output_gradient, &mask), rate);
}

/// Factors for the hidden layer: 0 where it is dropped, and elsewhere enough to make up for that.
fn dropout_mask(rng: &mut Rng) -> Vector {
    let mut mask = ZERO;
    for factor in &mut mask {
        *factor = f32::from(rng.f32() >= HIDDEN_DROPOUT) / (1.0 - HIDDEN_DROPOUT);
    }
    mask
}

fn product(one: &Vector, other: &Vector) -> Vector {
    let mut product = ZERO;
    for at in 0..product.len() {
        product[at] = one[at] * other[at];
    }
    product
}
