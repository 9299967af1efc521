//! Viterbi CKY for large context-free grammars, arranged so that the compiler vectorises it.
//!
//! The table is kept by *rows*: a row holds one category's best log weights for all spans of one
//! length, by their start. Combining two rows is then an element-wise `max(a + b)` over contiguous
//! numbers, with no gather. Each pair of daughters is combined once for all its mothers, and two
//! bitsets give the splits at which neither row is empty. No back-pointers are kept: the best tree
//! is found again from the weights, which costs little, as only its own nodes are searched.
//!
//! Weights are `f32`, so derivations that differ by less than its precision count as tied.

pub mod active;
pub mod bridge;
pub mod grammar;
mod kernel;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::cky::active::{ActiveGrammar, Slot};
use super::cky::grammar::{Category, DenseGrammar, RuleId};
use crate::text::{Clock, Exhausted};
pub use kernel::Kernel;

/// Rows are padded to a multiple of this.
const LANES: usize = 4;
/// The most spans that are handled at once, which is what the vector registers hold.
const MAX_COLUMNS: usize = 32;
const IMPOSSIBLE: f32 = f32::NEG_INFINITY;

/// A category that the lexicon gives to a stretch of the input.
#[derive(Clone, Debug)]
pub struct Seed {
    pub span: Range<usize>,
    pub category: Category,
    pub log_weight: f32,
}

/// A node of a derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// An index into the seeds.
    Seed(usize),
    /// Its daughters follow it.
    Rule(RuleId, Range<usize>),
}

/// How much work a sentence may take.
#[derive(Clone)]
pub struct Effort {
    /// Drops a category from a span where its promise is this much below the best one's. If that
    /// leaves no parse, the sentence is parsed again in full.
    pub beam: Option<f32>,
    pub max_bytes: usize,
    pub clock: Clock,
}

/// The table, which one thread reuses from sentence to sentence.
#[derive(Default)]
pub struct DenseParser {
    words: usize,
    active: ActiveGrammar,
    /// For each slot a triangle: its rows from the shortest spans to the longest, and padding. An
    /// empty row is never written. A read may run past its row, but only for lanes that are padding.
    triangles: Vec<f32>,
    triangle_size: usize,
    /// The rows of the length that is being filled, each padded to `width`.
    open: Vec<f32>,
    width: usize,
    /// For each 64 splits, a word for each slot. Bit `k` says that the slot's row is not empty at
    /// length `k` (as a left daughter), or at the present length less `k` (as a right daughter).
    fits_left: Vec<u64>,
    fits_right: Vec<u64>,
}

/// Where in a triangle the row for spans of `length` starts.
fn row_start(words: usize, length: usize) -> usize {
    (length - 1) * (2 * words + 2 - length) / 2
}

/// Unlike `f32::max`, this is one instruction, since it need not care for NaN.
#[inline(always)]
fn max(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}

#[inline(always)]
fn raise<const N: usize>(best: &mut [f32; N], one: &[f32; N], other: &[f32; N]) {
    for lane in 0..N {
        best[lane] = max(best[lane], one[lane] + other[lane]);
    }
}

#[inline(always)]
fn columns<const N: usize>(weights: &[f32], at: usize) -> &[f32; N] {
    weights[at..at + N].try_into().expect("N long")
}

#[inline(always)]
fn columns_mut<const N: usize>(weights: &mut [f32], at: usize) -> &mut [f32; N] {
    (&mut weights[at..at + N]).try_into().expect("N long")
}

impl DenseParser {
    /// The best derivation of `words` positions, mothers before daughters and left to right.
    pub fn parse(
        &mut self,
        grammar: &DenseGrammar,
        words: usize,
        seeds: &[Seed],
        effort: Effort,
    ) -> Result<Option<Vec<Step>>, Exhausted> {
        if words == 0 {
            return Ok(None);
        }
        self.fill(grammar, words, seeds, effort.clone())?;
        match self.read_out(grammar, seeds) {
            None if effort.beam.is_some() => {
                self.parse(grammar, words, seeds, Effort { beam: None, ..effort })
            }
            derivation => Ok(derivation),
        }
    }

    fn fill(
        &mut self,
        grammar: &DenseGrammar,
        words: usize,
        seeds: &[Seed],
        effort: Effort,
    ) -> Result<(), Exhausted> {
        self.active.select(grammar, seeds.iter().map(|seed| seed.category));
        let slots = self.active.categories.len();
        self.triangle_size = words.saturating_mul(words + 1) / 2 + LANES;
        let size = slots.saturating_mul(self.triangle_size);
        if size > (effort.max_bytes / size_of::<f32>()).min(u32::MAX as usize) {
            return Err(Exhausted::Memory);
        }
        self.words = words;
        if self.triangles.len() < size {
            // The old table goes first, so that the two are never held together.
            self.triangles = Vec::new();
            self.triangles = vec![0.0; size];
        }
        self.fits_left = vec![0; slots * (words / 64 + 1)];
        self.fits_right = self.fits_left.clone();
        for length in 1..=words {
            effort.clock.check()?;
            self.width = (words + 1 - length).next_multiple_of(LANES);
            self.open.clear();
            self.open.resize(slots * self.width, IMPOSSIBLE);
            for seed in seeds.iter().filter(|seed| seed.span.len() == length) {
                if let Some(slot) = self.active.slot(seed.category) {
                    let best = &mut self.open[slot as usize * self.width + seed.span.start];
                    *best = max(*best, seed.log_weight);
                }
            }
            for column in (0..self.width).step_by(MAX_COLUMNS) {
                let apply = match self.width - column {
                    4 => Self::apply_rules::<4>,
                    8 => Self::apply_rules::<8>,
                    12 => Self::apply_rules::<12>,
                    16 => Self::apply_rules::<16>,
                    20 => Self::apply_rules::<20>,
                    24 => Self::apply_rules::<24>,
                    28 => Self::apply_rules::<28>,
                    _ => Self::apply_rules::<MAX_COLUMNS>,
                };
                apply(self, length, column, grammar.has_unary_cycle);
            }
            if let Some(beam) = effort.beam.filter(|_| length > 1 && length < words) {
                self.prune(grammar, beam);
            }
            self.store_rows(length);
        }
        Ok(())
    }

    /// Fills the spans of one length that start at `column` and the `N - 1` positions after it.
    fn apply_rules<const N: usize>(&mut self, length: usize, column: usize, has_cycle: bool) {
        let (slots, size, width) = (self.active.categories.len(), self.triangle_size, self.width);
        let (open, triangles) = (&mut self.open[..], &self.triangles[..]);
        let at = |slot: Slot| slot as usize * width + column;
        let fits = self.fits_left.chunks(slots).zip(self.fits_right.chunks(slots));
        for (word, (fits_left, fits_right)) in fits.enumerate() {
            // For each split, where the two daughters' columns lie in their triangles.
            let mut places = [[0; 2]; 64];
            for split in (word * 64).max(1)..length.min(word * 64 + 64) {
                let (left, right) =
                    (row_start(self.words, split), row_start(self.words, length - split));
                places[split % 64] = [left + column, right + column + split].map(|at| at as u32);
            }
            for pair in &self.active.pairs {
                let mut splits = fits_left[pair.left as usize] & fits_right[pair.right as usize];
                if splits == 0 {
                    continue;
                }
                let lefts = &triangles[pair.left as usize * size..][..size];
                let rights = &triangles[pair.right as usize * size..][..size];
                let mut best = [IMPOSSIBLE; N];
                while splits != 0 {
                    let [left, right] = places[splits.trailing_zeros() as usize];
                    splits &= splits - 1;
                    raise(
                        &mut best,
                        columns(lefts, left as usize),
                        columns(rights, right as usize),
                    );
                }
                for &(mother, log_weight) in self.active.mothers(pair) {
                    raise(columns_mut(open, at(mother)), &best, &[log_weight; N]);
                }
            }
        }
        // One pass does it, unless the rules form a cycle. None gains weight, so the passes end.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(mother, daughter, log_weight) in &self.active.unary {
                let daughter = *columns::<N>(open, at(daughter));
                let best = columns_mut(open, at(mother));
                if has_cycle {
                    changed |= (0..N).any(|lane| daughter[lane] + log_weight > best[lane]);
                }
                raise(best, &daughter, &[log_weight; N]);
            }
        }
    }

    /// Goodman's thresholding (1997): a span's categories compete by inside weight times prior.
    fn prune(&mut self, grammar: &DenseGrammar, beam: f32) {
        let priors = self.active.categories.iter().map(|&at| grammar.log_priors[at as usize]);
        let rows = &mut self.open;
        let mut floors = vec![IMPOSSIBLE; self.width];
        for (row, prior) in rows.chunks_exact(self.width).zip(priors.clone()) {
            for (floor, weight) in floors.iter_mut().zip(row) {
                *floor = max(*floor, weight + (prior - beam));
            }
        }
        for (row, prior) in rows.chunks_exact_mut(self.width).zip(priors) {
            for (weight, floor) in row.iter_mut().zip(&floors) {
                *weight = if *weight + prior < *floor { IMPOSSIBLE } else { *weight };
            }
        }
    }

    /// Moves the open rows into the triangles, and updates the bitsets for the next length.
    fn store_rows(&mut self, length: usize) {
        let (slots, starts) = (self.active.categories.len(), self.words + 1 - length);
        let (first, last_lanes) = (row_start(self.words, length), starts + LANES - self.width);
        let unpadded = std::array::from_fn(|lane| if lane < last_lanes { 0.0 } else { IMPOSSIBLE });
        let triangles = self.triangles.chunks_exact_mut(self.triangle_size);
        for (slot, (row, triangle)) in self.open.chunks_exact(self.width).zip(triangles).enumerate()
        {
            let mut best = [IMPOSSIBLE; LANES];
            if let Some((last, others)) = row.as_chunks::<LANES>().0.split_last() {
                raise(&mut best, last, &unpadded);
                others.iter().for_each(|lanes| raise(&mut best, lanes, &[0.0; LANES]));
            }
            let is_filled = u64::from(best.iter().any(|&weight| weight > IMPOSSIBLE));
            if is_filled == 1 {
                triangle[first..first + row.len()].copy_from_slice(row);
            }
            self.fits_left[length / 64 * slots + slot] |= is_filled << (length % 64);
            let mut carry = is_filled << 1;
            for word in self.fits_right[slot..].iter_mut().step_by(slots) {
                (*word, carry) = (*word << 1 | carry, *word >> 63);
            }
        }
    }

    fn weight(&self, category: Category, span: &Range<usize>) -> f32 {
        let (length, slots) = (span.len(), self.active.categories.len());
        let has_row =
            |slot: &usize| self.fits_left[length / 64 * slots + slot] >> (length % 64) & 1 == 1;
        let slot = self.active.slot(category).map(|slot| slot as usize).filter(has_row);
        let at = row_start(self.words, length) + span.start;
        slot.map_or(IMPOSSIBLE, |slot| self.triangles[slot * self.triangle_size + at])
    }

    fn read_out(&self, grammar: &DenseGrammar, seeds: &[Seed]) -> Option<Vec<Step>> {
        let mut steps = Vec::new();
        let mut pending = vec![(grammar.start, 0..self.words)];
        while let Some((top, span)) = pending.pop() {
            // Breadth first down the unary rules that account for the weight, which gives the
            // shortest chain and steps round cycles. An item is a category and the chain above it.
            let mut reached = vec![(top, Vec::new())];
            for next in 0.. {
                let (category, chain) = reached.get(next)?.clone();
                let weight = Some(self.weight(category, &span)).filter(|&w| w > IMPOSSIBLE)?;
                let above = chain.iter().map(|&id| Step::Rule(id, span.clone()));
                let is_it = |seed: &Seed| {
                    seed.category == category && seed.span == span && seed.log_weight == weight
                };
                if let Some(seed) = seeds.iter().position(is_it) {
                    steps.extend(above.chain([Step::Seed(seed)]));
                    break;
                }
                let mut splits = grammar
                    .binary_rules_of(category)
                    .flat_map(|rule| (span.start + 1..span.end).map(move |middle| (rule, middle)));
                let found = splits.find(|&(rule, middle)| {
                    let left = self.weight(rule.left, &(span.start..middle));
                    left + self.weight(rule.right, &(middle..span.end)) + rule.log_weight == weight
                });
                if let Some((rule, middle)) = found {
                    steps.extend(above.chain(rule.id.map(|id| Step::Rule(id, span.clone()))));
                    pending
                        .extend([(rule.right, middle..span.end), (rule.left, span.start..middle)]);
                    break;
                }
                for rule in grammar.unary_rules_of(category) {
                    let is_new = reached.iter().all(|(seen, _)| *seen != rule.left);
                    if is_new && self.weight(rule.left, &span) + rule.log_weight == weight {
                        reached.push((rule.left, chain.iter().copied().chain(rule.id).collect()));
                    }
                }
            }
        }
        Some(steps)
    }
}
