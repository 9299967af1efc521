//! The table of what each link of a sentence would cost.

use crate::corpus::Sentence;
use crate::text::Diagnostic;

/// The longest sentence that is parsed. Time grows with its cube, and memory with its square.
const MAX_UNITS: usize = 2000;

/// The cost of a link that is not allowed.
pub const FORBIDDEN: f64 = f64::INFINITY;

/// Two sums of the same floats, taken in different orders, differ by less than this part of them.
const ROUNDING_ERROR: f64 = 1e-12;

/// Refuses a sentence that is too long for its table to be filled and searched.
pub fn check_length(sentence: &Sentence) -> Result<(), Diagnostic> {
    let count = sentence.unit_count();
    if count <= MAX_UNITS {
        return Ok(());
    }
    let units = if sentence.bunsetsu.is_some() { "bunsetsu" } else { "words" };
    Err(Diagnostic::limit(format!("a sentence may have {MAX_UNITS} {units}, and this has {count}"))
        .label(sentence.place(), "it begins here")
        .hint("divide the text into sentences"))
}

/// A cost for each word with each head. A tree costs the sum over its words.
#[derive(Clone, Debug)]
pub struct Costs {
    word_count: usize,
    /// A row for each modifier: its cost as the root, and then with each word as its head.
    table: Vec<f64>,
}

impl Costs {
    /// A table in which every link and every root is forbidden.
    pub fn forbidding(word_count: usize) -> Costs {
        Costs { word_count, table: vec![FORBIDDEN; word_count * (word_count + 1)] }
    }

    #[inline]
    pub fn word_count(&self) -> usize {
        self.word_count
    }

    /// Sets the cost of a link. `head` is written as in a tree: from 1, or 0 for the root.
    #[inline]
    pub fn allow(&mut self, modifier: usize, head: usize, cost: f64) {
        self.table[modifier * (self.word_count + 1) + head] = cost;
    }

    /// The costs of one word, indexed by its head as a tree writes it.
    #[inline]
    pub fn of(&self, modifier: usize) -> &[f64] {
        &self.table[modifier * (self.word_count + 1)..][..=self.word_count]
    }

    /// The cost of a link between two words, which both count from 0.
    #[inline]
    pub(super) fn link(&self, modifier: usize, head: usize) -> f64 {
        self.table[modifier * (self.word_count + 1) + head + 1]
    }

    /// The cost of making a word the root.
    #[inline]
    pub(super) fn root(&self, word: usize) -> f64 {
        self.of(word)[0]
    }

    /// Forbids every link whose head comes before its modifier.
    pub fn keep_head_final(&mut self) {
        for (modifier, row) in self.table.chunks_mut(self.word_count + 1).enumerate() {
            row[1..=modifier].fill(FORBIDDEN);
        }
    }

    /// The cost of a tree.
    pub fn total(&self, heads: &[usize]) -> f64 {
        heads.iter().enumerate().map(|(modifier, &head)| self.of(modifier)[head]).sum()
    }
}

/// Whether `cost` is no more than `least`, but for the error of adding floats in another order.
#[inline]
pub(super) fn ties_with(cost: f64, least: f64) -> bool {
    cost < FORBIDDEN && cost - least <= ROUNDING_ERROR * least.abs().max(1.0)
}
