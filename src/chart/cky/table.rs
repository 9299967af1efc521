//! The CKY table: the best log weight of each active category over each span.
//!
//! A *row* holds one category's weights for all spans of one length, by their start. A category's
//! rows lie end to end in a *triangle*. For a sentence of three words, that is:
//!
//! ```text
//! length    1                   2            3
//! span      0..1  1..2  2..3    0..2  1..3   0..3    padding
//! ```
//!
//! Rows are read and written several lanes at a time, so an access may run past the end of its row.
//! It does so only in lanes that stand for no span, and the padding keeps it inside the triangle.
//!
//! Most rows are empty: the category has no derivation of that length anywhere. An empty row is
//! never written or read. Two bitsets record which rows are filled, in such a way that one `&`
//! gives all the *splits* at which two daughters might meet. At split `k`, the left daughter has
//! `k` words.

use std::ops::Range;

use super::active::ActiveCategory;
use super::lanes::{IMPOSSIBLE, LANES, raise};
use crate::text::Exhausted;

/// The splits in one *block*, which is one machine word of a bitset.
pub const BLOCK_SPLITS: usize = u64::BITS as usize;

/// The finished rows of one sentence. Its memory is reused for the next sentence.
#[derive(Default)]
pub struct Table {
    word_count: usize,
    category_count: usize,
    /// A triangle for each active category. Empty rows hold whatever was there before.
    triangles: Vec<f32>,
    triangle_len: usize,
    /// For each block, a word for each category. Bit `k` says that the category can be the left
    /// daughter at split `k`: its row of length `k` is filled.
    fits_left: Vec<u64>,
    /// The same for right daughters: the row of the *next* length less `k` is filled. So these bits
    /// move up by one as each length is stored.
    fits_right: Vec<u64>,
}

/// The part of the bitsets that concerns one block of splits.
#[derive(Clone, Copy)]
pub struct Block<'t> {
    fits_left: &'t [u64],
    fits_right: &'t [u64],
}

impl Block<'_> {
    /// A bit for each split of the block at which neither daughter's row is empty.
    #[inline(always)]
    pub fn splits(self, left: ActiveCategory, right: ActiveCategory) -> u64 {
        self.fits_left[left.index()] & self.fits_right[right.index()]
    }
}

/// Where the two daughters of a span lie in their triangles, at one split.
#[derive(Clone, Copy, Default)]
pub struct DaughterOffsets {
    pub left: u32,
    pub right: u32,
}

impl Table {
    /// Empties the table for another sentence, unless it would take more than `max_bytes`.
    pub fn reset(
        &mut self,
        word_count: usize,
        category_count: usize,
        max_bytes: usize,
    ) -> Result<(), Exhausted> {
        let triangle_len = word_count.saturating_mul(word_count + 1) / 2 + LANES;
        let len = category_count.saturating_mul(triangle_len);
        // The second bound keeps `DaughterOffsets` within 32 bits.
        if len > max_bytes / size_of::<f32>() || len > u32::MAX as usize {
            return Err(Exhausted::Memory);
        }

        self.word_count = word_count;
        self.category_count = category_count;
        self.triangle_len = triangle_len;
        if self.triangles.len() < len {
            // The old table is freed first, so that the two are never held together.
            self.triangles = Vec::new();
            self.triangles = vec![0.0; len];
        }
        self.fits_left = vec![0; category_count * (word_count / BLOCK_SPLITS + 1)];
        self.fits_right = self.fits_left.clone();
        Ok(())
    }

    #[inline]
    pub fn word_count(&self) -> usize {
        self.word_count
    }

    /// The best log weight of a category over a span whose length has been stored.
    #[inline]
    pub fn log_weight(&self, category: ActiveCategory, span: &Range<usize>) -> f32 {
        let length = span.len();
        let block = self.fits_left[length / BLOCK_SPLITS * self.category_count + category.index()];
        if block & (1 << (length % BLOCK_SPLITS)) == 0 {
            return IMPOSSIBLE;
        }
        self.triangle(category)[self.row_start(length) + span.start]
    }

    /// All the rows of one category.
    #[inline(always)]
    pub fn triangle(&self, category: ActiveCategory) -> &[f32] {
        &self.triangles[category.index() * self.triangle_len..][..self.triangle_len]
    }

    /// The blocks of splits, for spans of the next length to be stored.
    #[inline]
    pub fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        let lefts = self.fits_left.chunks(self.category_count);
        let rights = self.fits_right.chunks(self.category_count);
        lefts.zip(rights).map(|(fits_left, fits_right)| Block { fits_left, fits_right })
    }

    /// Where the daughters of `span` lie, for each split in the block with the number `block`.
    #[inline]
    pub fn daughter_offsets(
        &self,
        span: &Range<usize>,
        block: usize,
    ) -> [DaughterOffsets; BLOCK_SPLITS] {
        let mut offsets = [DaughterOffsets::default(); BLOCK_SPLITS];
        let first = block * BLOCK_SPLITS;
        for split in first.max(1)..span.len().min(first + BLOCK_SPLITS) {
            let left = self.row_start(split) + span.start;
            let right = self.row_start(span.len() - split) + span.start + split;
            offsets[split - first] = DaughterOffsets { left: left as u32, right: right as u32 };
        }
        offsets
    }

    /// Stores a row of `length` for each category, each padded to a multiple of [`LANES`].
    /// Lengths must be stored in order, from 1.
    pub fn store<'r>(&mut self, length: usize, rows: impl Iterator<Item = &'r [f32]>) {
        let row_start = self.row_start(length);
        let padding_mask = padding_mask(self.word_count + 1 - length);
        let block_start = length / BLOCK_SPLITS * self.category_count;

        let triangles = self.triangles.chunks_exact_mut(self.triangle_len);
        for (category, (row, triangle)) in rows.zip(triangles).enumerate() {
            let is_filled = is_filled(row, &padding_mask);
            if is_filled {
                triangle[row_start..row_start + row.len()].copy_from_slice(row);
            }

            let bit = u64::from(is_filled);
            self.fits_left[block_start + category] |= bit << (length % BLOCK_SPLITS);

            // In a span of the next length, this row is the right daughter at split 1, and each
            // shorter row moves on by one split.
            let mut carry = bit << 1;
            for block in self.fits_right[category..].iter_mut().step_by(self.category_count) {
                let top_bit = *block >> (BLOCK_SPLITS - 1);
                *block = (*block << 1) | carry;
                carry = top_bit;
            }
        }
    }

    /// Where the row of `length` starts in a triangle: the sum of the sizes of the rows before it.
    #[inline]
    fn row_start(&self, length: usize) -> usize {
        (length - 1) * (2 * self.word_count + 2 - length) / 2
    }
}

/// What to add to the last lanes of a row of `span_count` spans, to blank out its padding.
fn padding_mask(span_count: usize) -> [f32; LANES] {
    let used_lanes = LANES - (span_count.next_multiple_of(LANES) - span_count);
    std::array::from_fn(|lane| if lane < used_lanes { 0.0 } else { IMPOSSIBLE })
}

/// Whether some span of a padded row has a derivation.
#[inline]
fn is_filled(row: &[f32], padding_mask: &[f32; LANES]) -> bool {
    let (vectors, _) = row.as_chunks::<LANES>();
    let Some((last, others)) = vectors.split_last() else { return false };

    let mut best = [IMPOSSIBLE; LANES];
    raise(&mut best, last, padding_mask);
    for vector in others {
        raise(&mut best, vector, &[0.0; LANES]);
    }
    best.iter().any(|&log_weight| log_weight > IMPOSSIBLE)
}
