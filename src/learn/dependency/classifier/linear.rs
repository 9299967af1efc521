//! A log-linear model over hashed features, and its training by AdaGrad (Duchi, Hazan and Singer
//! 2011).
//!
//! Features are not stored. Each has the slot that its top bits name, whether or not another shares
//! it, and its weight for class `c` is `c` slots after that.

use super::feature::Feature;
use super::quantised::Quantised;
use super::softmax::gradients;

/// The most classes that one model tells apart.
pub const MAX_CLASSES: usize = 256;

/// So many weights share a scale.
const ROW_LEN: usize = 256;

/// The smallest table has 2 to this power of slots.
const MIN_BITS: u32 = 12;

/// AdaGrad's sums start above zero, which keeps a feature's first update in proportion to its
/// gradient.
const FIRST_SQUARED_GRADIENT: f32 = 0.2;

/// A trained model. Look-ups are scattered, so the weights are kept in bytes, to fit the
/// processor's cache.
pub struct Linear {
    /// The scale of each row of `multiples`.
    scales: Vec<f32>,
    multiples: Vec<i8>,
    /// A feature that is shifted right by so many bits is its slot.
    shift: u32,
}

impl Linear {
    /// `None` unless there are a power of two of slots, and room for the classes after the last.
    pub fn of_rows(rows: Vec<Quantised<ROW_LEN>>) -> Option<Linear> {
        let slots = (rows.len() * ROW_LEN).checked_sub(MAX_CLASSES)?;
        slots.is_power_of_two().then(|| Linear::new(&rows, Feature::BITS - slots.ilog2()))
    }

    fn new(rows: &[Quantised<ROW_LEN>], shift: u32) -> Linear {
        let mut multiples = Vec::with_capacity(rows.len() * ROW_LEN);
        for row in rows {
            multiples.extend_from_slice(&row.multiples);
        }
        Linear { scales: rows.iter().map(|row| row.scale).collect(), multiples, shift }
    }

    pub fn rows(&self) -> impl Iterator<Item = Quantised<ROW_LEN>> {
        let (rows, _) = self.multiples.as_chunks();
        self.scales.iter().zip(rows).map(|(&scale, &multiples)| Quantised { scale, multiples })
    }

    /// The score of a model that has only one class.
    #[inline]
    pub fn score(&self, features: &[Feature]) -> f32 {
        self.class_score(features, 0)
    }

    /// The first of the likeliest among some classes.
    pub fn best(
        &self,
        features: &[Feature],
        classes: impl Iterator<Item = usize>,
    ) -> Option<usize> {
        let scored = classes.map(|class| (self.class_score(features, class), class));
        let (_, class) = scored.min_by(|(one, _), (other, _)| other.total_cmp(one))?;
        Some(class)
    }

    #[inline]
    fn class_score(&self, features: &[Feature], class: usize) -> f32 {
        let mut score = 0.0;
        for feature in features {
            let slot = (feature >> self.shift) as usize + class;
            score += self.scales[slot / ROW_LEN] * f32::from(self.multiples[slot]);
        }
        score
    }
}

/// A model while it learns, with its weights as floats.
pub struct LinearTrainer {
    weights: Vec<f32>,
    /// For each weight, the sum of the squares of its gradients so far.
    squared_gradients: Vec<f32>,
    shift: u32,
}

impl LinearTrainer {
    /// A model of zeros with about as many slots as are wanted, up to 2 to the power `max_bits`.
    pub fn new(wanted_slots: usize, max_bits: u32) -> Self {
        let bits = wanted_slots.next_power_of_two().ilog2().clamp(MIN_BITS, max_bits);
        let len = (1 << bits) + MAX_CLASSES;
        LinearTrainer {
            weights: vec![0.0; len],
            squared_gradients: vec![FIRST_SQUARED_GRADIENT; len],
            shift: Feature::BITS - bits,
        }
    }

    /// The score of a model that has only one class.
    #[inline]
    pub fn score(&self, features: &[Feature]) -> f32 {
        features.iter().map(|&feature| self.weights[self.slot(feature)]).sum()
    }

    /// Moves the weights of a model that has only one class against a gradient.
    #[inline]
    pub fn update(&mut self, features: &[Feature], gradient: f32, rate: f32) {
        self.update_class(features, 0, gradient, rate);
    }

    /// Learns from one example, whose class is `right`.
    pub fn learn(&mut self, features: &[Feature], class_count: usize, right: usize, rate: f32) {
        let mut scores = vec![0.0; class_count];
        for &feature in features {
            let weights = &self.weights[self.slot(feature)..][..class_count];
            for (score, weight) in scores.iter_mut().zip(weights) {
                *score += weight;
            }
        }
        for (class, gradient) in gradients(scores, right) {
            self.update_class(features, class, gradient, rate);
        }
    }

    pub fn finish(self) -> Linear {
        let (rows, _) = self.weights.as_chunks();
        let rows: Vec<_> = rows.iter().map(Quantised::new).collect();
        Linear::new(&rows, self.shift)
    }

    fn update_class(&mut self, features: &[Feature], class: usize, gradient: f32, rate: f32) {
        for &feature in features {
            let slot = self.slot(feature) + class;
            self.squared_gradients[slot] += gradient * gradient;
            self.weights[slot] -= rate * gradient / self.squared_gradients[slot].sqrt();
        }
    }

    #[inline]
    fn slot(&self, feature: Feature) -> usize {
        (feature >> self.shift) as usize
    }
}
