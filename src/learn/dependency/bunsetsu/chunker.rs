//! Finds bunsetsu. A linear classifier asks of each gap between morphemes whether one starts there.
//!
//! It is trained on the log loss with a margin, the softmax-margin of Gimpel and Smith (2010).
//! Gaps are decided apart, since knowing the earlier decisions gains nothing that we can measure.

use std::ops::Range;

use super::gap::for_each_gap;
use crate::corpus::Sentence;
use crate::learn::dependency::classifier::{Linear, LinearTrainer, NEGLIGIBLE_GRADIENT};

/// A gap is learned from until its score is this far on the right side. Without a margin, a few
/// rare features would settle it and leave the general ones untrained.
const MARGIN: f32 = 10.0;

/// The classifier's size: so many slots for each bunsetsu of the corpus, up to 2 to a power.
const SLOTS_PER_BUNSETSU: usize = 24;
const MAX_SLOT_BITS: u32 = 21;

/// A trained chunker.
pub struct Chunker {
    /// It scores a gap above 0 if a bunsetsu starts there.
    pub model: Linear,
}

impl Chunker {
    /// The bunsetsu of a sentence that has tokens, as ranges of those.
    pub fn find(&self, sentence: &Sentence) -> Vec<Range<usize>> {
        let mut ranges = Vec::new();
        let mut start = 0;
        for_each_gap(sentence, &mut |next_token, features| {
            if self.model.score(features) > 0.0 {
                ranges.push(start..next_token);
                start = next_token;
            }
        });
        ranges.push(start..sentence.tokens.len());
        ranges
    }
}

/// A chunker while it learns.
pub struct ChunkerTrainer {
    model: LinearTrainer,
}

impl ChunkerTrainer {
    pub fn new(corpus_bunsetsu: usize) -> Self {
        let model = LinearTrainer::new(SLOTS_PER_BUNSETSU * corpus_bunsetsu, MAX_SLOT_BITS);
        ChunkerTrainer { model }
    }

    /// Learns from each gap of a sentence whose bunsetsu are given.
    pub fn learn(&mut self, sentence: &Sentence, rate: f32) {
        let bunsetsu = sentence.bunsetsu.as_deref().unwrap_or_default();
        for_each_gap(sentence, &mut |next_token, features| {
            let starts_one =
                bunsetsu.binary_search_by_key(&next_token, |range| range.start).is_ok();
            let handicap = if starts_one { -MARGIN } else { MARGIN };
            let score = self.model.score(features) + handicap;
            let probability = 1.0 / (1.0 + (-score).exp());
            let gradient = probability - f32::from(starts_one);
            if gradient.abs() > NEGLIGIBLE_GRADIENT {
                self.model.update(features, gradient, rate);
            }
        });
    }

    pub fn finish(self) -> Chunker {
        Chunker { model: self.model.finish() }
    }
}
