//! A set of small numbers, with a bit for each. The garbage collector marks cells in it.

const WORD_BITS: usize = u64::BITS as usize;

pub struct Bits {
    words: Vec<u64>,
}

impl Bits {
    /// An empty set, for the numbers up to and including `largest`.
    pub fn new(largest: usize) -> Bits {
        Bits { words: vec![0; largest / WORD_BITS + 1] }
    }

    #[inline(always)]
    pub fn contains(&self, number: usize) -> bool {
        self.words[number / WORD_BITS] & bit(number) != 0
    }

    /// Adds a number, and says whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, number: usize) -> bool {
        let word = &mut self.words[number / WORD_BITS];
        let is_new = *word & bit(number) == 0;
        *word |= bit(number);
        is_new
    }

    #[inline(always)]
    pub fn remove(&mut self, number: usize) {
        self.words[number / WORD_BITS] &= !bit(number);
    }

    /// The numbers, in ascending order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.words.iter().enumerate().flat_map(|(index, &word)| {
            let mut left = word;
            (0..word.count_ones()).map(move |_| {
                let lowest = left.trailing_zeros() as usize;
                left &= left - 1;
                index * WORD_BITS + lowest
            })
        })
    }
}

/// A set that no longer changes, and can tell at once how many of its numbers lie below another.
pub struct RankedBits {
    pub bits: Bits,
    /// For each word, how many numbers the words before it hold.
    before: Vec<usize>,
}

impl RankedBits {
    pub fn new(bits: Bits) -> RankedBits {
        let mut before = Vec::with_capacity(bits.words.len());
        let mut count = 0;
        for word in &bits.words {
            before.push(count);
            count += word.count_ones() as usize;
        }
        RankedBits { bits, before }
    }

    #[inline(always)]
    pub fn count_below(&self, number: usize) -> usize {
        let lower = self.bits.words[number / WORD_BITS] & (bit(number) - 1);
        self.before[number / WORD_BITS] + lower.count_ones() as usize
    }
}

#[inline(always)]
fn bit(number: usize) -> u64 {
    1 << (number % WORD_BITS)
}
