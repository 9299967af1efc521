//! Sets of types, as bit vectors (Aït-Kaci, Boyer, Lincoln and Nasr 1989).
//!
//! A type's subtypes have numbers near its own, so a set keeps only the stretch of words from its
//! first member to its last.

const WORD_BITS: usize = u64::BITS as usize;

/// A set of small numbers. Its first and last words are never zero, so equal sets are `==`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct TypeSet {
    /// The number of zero words that come before `words`.
    skipped: usize,
    words: Vec<u64>,
}

impl TypeSet {
    pub fn of(member: usize) -> TypeSet {
        TypeSet { skipped: member / WORD_BITS, words: vec![1 << (member % WORD_BITS)] }
    }

    #[inline]
    fn end(&self) -> usize {
        self.skipped + self.words.len()
    }

    #[inline]
    pub fn contains(&self, member: usize) -> bool {
        let word = self.words.get((member / WORD_BITS).wrapping_sub(self.skipped));
        word.is_some_and(|word| word >> (member % WORD_BITS) & 1 == 1)
    }

    /// Adds a number that is not less than the first member.
    pub fn insert(&mut self, member: usize) {
        let index = member / WORD_BITS - self.skipped;
        if index >= self.words.len() {
            self.words.resize(index + 1, 0);
        }
        self.words[index] |= 1 << (member % WORD_BITS);
    }

    /// Adds the members of a set that does not begin before this one.
    pub fn insert_all(&mut self, other: &TypeSet) {
        let offset = other.skipped - self.skipped;
        self.words.resize(self.words.len().max(offset + other.words.len()), 0);
        for (own, word) in self.words[offset..].iter_mut().zip(&other.words) {
            *own |= word;
        }
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The least member. The set must have one.
    pub fn first(&self) -> usize {
        self.skipped * WORD_BITS + self.words[0].trailing_zeros() as usize
    }

    /// The members, from the least up.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.words.iter().enumerate().flat_map(|(index, &word)| {
            let without_lowest = |&rest: &u64| Some(rest & rest.wrapping_sub(1));
            let rests = std::iter::successors(Some(word), without_lowest);
            let base = (self.skipped + index) * WORD_BITS;
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| base + rest.trailing_zeros() as usize)
        })
    }

    /// The least member that both sets have.
    #[inline]
    pub fn first_common(&self, other: &TypeSet) -> Option<usize> {
        let end = self.end().min(other.end());
        let mut index = self.skipped.max(other.skipped);
        while index < end {
            let common = self.words[index - self.skipped] & other.words[index - other.skipped];
            if common != 0 {
                return Some(index * WORD_BITS + common.trailing_zeros() as usize);
            }
            index += 1;
        }
        None
    }

    /// Makes this the set of the members that both others have. `first` is the least of those.
    pub fn set_to_common(&mut self, one: &TypeSet, other: &TypeSet, first: usize) {
        self.skipped = first / WORD_BITS;
        self.words.clear();
        for index in self.skipped..one.end().min(other.end()) {
            self.words.push(one.words[index - one.skipped] & other.words[index - other.skipped]);
        }
        while self.words.last() == Some(&0) {
            self.words.pop();
        }
    }

    pub fn is_subset(&self, other: &TypeSet) -> bool {
        if self.skipped < other.skipped || self.end() > other.end() {
            return false;
        }
        let others = &other.words[self.skipped - other.skipped..];
        self.words.iter().zip(others).all(|(own, other)| own & !other == 0)
    }
}
