//! The inner loop of CKY: applying the rules to all spans of one length at once.
//!
//! Neighbouring spans have neighbouring daughters. At split 1, the spans `0..3`, `1..4` and `2..5`
//! have the left daughters `0..1`, `1..2` and `2..3`, and the right daughters `1..3`, `2..4` and
//! `3..5`. Each of these runs is a contiguous part of a row of the table, so the rule
//! `s --> np, vp` comes to:
//!
//! ```text
//! s[length 3][0..3] = max(s[length 3][0..3], np[length 1][0..3] + vp[length 2][1..4] + weight)
//! ```
//!
//! The maximum over the splits is taken first, once for each pair of daughters, and then offered to
//! each of the pair's mothers.

use super::active::{ActiveCategory, ActiveGrammar};
use super::grammar::DenseGrammar;
use super::lanes::{IMPOSSIBLE, LANES, lanes, lanes_mut, max, raise};
use super::table::{BLOCK_SPLITS, DaughterOffsets, Table};

/// The most spans that are handled at once, which is what the vector registers hold.
const MAX_LANES: usize = 32;

/// The rows of the length that is being filled, one for each active category.
#[derive(Default)]
pub struct OpenRows {
    /// The length of the spans, in words.
    length: usize,
    /// The size of a row: the number of spans, padded to a multiple of [`LANES`].
    width: usize,
    log_weights: Vec<f32>,
}

impl OpenRows {
    /// Starts on the spans of `length`, of which none has a derivation yet.
    pub fn reset(&mut self, length: usize, word_count: usize, category_count: usize) {
        self.length = length;
        self.width = (word_count + 1 - length).next_multiple_of(LANES);
        self.log_weights.clear();
        self.log_weights.resize(category_count * self.width, IMPOSSIBLE);
    }

    /// The rows, in the order of their categories.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &[f32]> {
        self.log_weights.chunks_exact(self.width)
    }

    /// Notes a derivation of `category` over the span that begins at `start`.
    #[inline]
    pub fn offer(&mut self, category: ActiveCategory, start: usize, log_weight: f32) {
        let best = &mut self.log_weights[category.index() * self.width + start];
        *best = max(*best, log_weight);
    }

    /// Applies the binary rules to the shorter spans in `table`, and then the unary rules.
    pub fn apply_rules(&mut self, grammar: &DenseGrammar, active: &ActiveGrammar, table: &Table) {
        for start in (0..self.width).step_by(MAX_LANES) {
            // Each number of lanes has its own copy of the loops, in which that number is a
            // constant.
            let apply = match self.width - start {
                4 => Self::apply_rules_from::<4>,
                8 => Self::apply_rules_from::<8>,
                12 => Self::apply_rules_from::<12>,
                16 => Self::apply_rules_from::<16>,
                20 => Self::apply_rules_from::<20>,
                24 => Self::apply_rules_from::<24>,
                28 => Self::apply_rules_from::<28>,
                _ => Self::apply_rules_from::<MAX_LANES>,
            };
            apply(self, start, grammar, active, table);
        }
    }

    /// Fills the `N` spans of which the first begins at `start`.
    fn apply_rules_from<const N: usize>(
        &mut self,
        start: usize,
        grammar: &DenseGrammar,
        active: &ActiveGrammar,
        table: &Table,
    ) {
        let first_span = start..start + self.length;
        let width = self.width;
        let rows = &mut self.log_weights[..];
        let first_lane = |category: ActiveCategory| category.index() * width + start;

        for (number, block) in table.blocks().enumerate() {
            let offsets = table.daughter_offsets(&first_span, number);
            for pair in active.pairs() {
                let splits = block.splits(pair.left, pair.right);
                if splits == 0 {
                    continue;
                }
                let lefts = table.triangle(pair.left);
                let rights = table.triangle(pair.right);
                let best = best_over_splits::<N>(lefts, rights, splits, &offsets);
                for mother in active.mothers(pair) {
                    let row = lanes_mut(rows, first_lane(mother.category));
                    raise(row, &best, &[mother.log_weight; N]);
                }
            }
        }

        // One pass applies the unary rules, unless they form a cycle. No cycle gains weight, so
        // the passes come to an end.
        let has_cycle = grammar.has_unary_cycle();
        loop {
            let mut needs_another_pass = false;
            for rule in active.unary_rules() {
                let daughter = *lanes::<N>(rows, first_lane(rule.daughter));
                let mother = lanes_mut(rows, first_lane(rule.mother));
                if has_cycle {
                    let improves = |lane: usize| daughter[lane] + rule.log_weight > mother[lane];
                    needs_another_pass |= (0..N).any(improves);
                }
                raise(mother, &daughter, &[rule.log_weight; N]);
            }
            if !needs_another_pass {
                break;
            }
        }
    }

    /// Drops a category from a span where its promise is more than `beam` below that of the span's
    /// best. The *promise* is the inside weight times the prior, as in Goodman's thresholding
    /// (1997).
    pub fn prune(&mut self, grammar: &DenseGrammar, active: &ActiveGrammar, beam: f32) {
        let mut thresholds = vec![IMPOSSIBLE; self.width];
        for (row, &category) in self.iter().zip(active.categories()) {
            let margin = grammar.log_prior(category) - beam;
            for (threshold, log_weight) in thresholds.iter_mut().zip(row) {
                *threshold = max(*threshold, log_weight + margin);
            }
        }

        let rows = self.log_weights.chunks_exact_mut(self.width);
        for (row, &category) in rows.zip(active.categories()) {
            let log_prior = grammar.log_prior(category);
            for (log_weight, &threshold) in row.iter_mut().zip(&thresholds) {
                // A store in either case lets this loop be vectorised.
                let is_dropped = *log_weight + log_prior < threshold;
                *log_weight = if is_dropped { IMPOSSIBLE } else { *log_weight };
            }
        }
    }
}

/// For each of `N` spans, the best sum of a left and a right daughter at any of the `splits`.
/// `lefts` and `rights` are the daughters' triangles.
#[inline(always)]
fn best_over_splits<const N: usize>(
    lefts: &[f32],
    rights: &[f32],
    mut splits: u64,
    offsets: &[DaughterOffsets; BLOCK_SPLITS],
) -> [f32; N] {
    let mut best = [IMPOSSIBLE; N];
    while splits != 0 {
        let DaughterOffsets { left, right } = offsets[splits.trailing_zeros() as usize];
        // This clears the lowest bit, whose split has just been taken.
        splits &= splits - 1;
        raise(&mut best, lanes(lefts, left as usize), lanes(rights, right as usize));
    }
    best
}
