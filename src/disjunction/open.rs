//! A disjunction that is in force and has not been decided yet, or a waiting constraint that still
//! waits.
//!
//! Each use of `num: (sg | du | pl)` is an [`OpenDisjunction`] with its own variable. It holds only
//! the disjunction's id, its arguments, and the set of disjuncts that have been found to clash. A
//! disjunct that is in that set is *dead*, and any other is *alive*.

use rustc_hash::FxHashSet;

use super::{Choice, DisjunctionId, Waiting};
use crate::term::{Heap, Term};

/// One use of a disjunction, or a waiting constraint.
#[derive(Clone, Debug)]
pub struct OpenDisjunction {
    pub disjunction: DisjunctionId,
    /// A dereferenced compound whose arguments are the terms that the disjuncts describe.
    pub arguments: Term,
    pub(super) dead: DeadSet,
    /// Whether it had just been checked when its arguments were copied to where they lie. While
    /// they stay as they were loaded, checking it again would find nothing.
    pub(super) was_checked: bool,
    /// How often it met another disjunction when they were last grouped into components.
    pub(super) links: u16,
    /// Scratch space for whoever sorts a list of these.
    pub(super) sort_key: u32,
}

impl OpenDisjunction {
    /// A use of a disjunction in which all disjuncts are alive.
    #[inline]
    pub fn new(disjunction: DisjunctionId, arguments: Term) -> OpenDisjunction {
        OpenDisjunction {
            disjunction,
            arguments,
            dead: DeadSet::default(),
            was_checked: false,
            links: 0,
            sort_key: 0,
        }
    }

    /// A waiting constraint. `arguments` is a dereferenced compound of its subject and its demand.
    #[inline]
    pub fn waiting(arguments: Term) -> OpenDisjunction {
        OpenDisjunction::new(DisjunctionId::OF_WAITING, arguments)
    }

    #[inline]
    pub fn is_waiting(&self) -> bool {
        self.disjunction.is_exclusion()
    }

    /// The waiting constraint that this is, if it is one.
    #[inline]
    pub fn as_waiting(&self, heap: &Heap) -> Option<Waiting> {
        self.is_waiting().then(|| Waiting::of(heap, self.arguments))
    }

    /// Whether the disjunct at this index has not been found to clash.
    #[inline]
    pub fn is_alive(&self, disjunct: usize) -> bool {
        !self.dead.contains(disjunct)
    }

    /// The choice of the disjunct at this index.
    #[inline]
    pub(super) fn choice(&self, disjunct: usize) -> Choice {
        Choice { disjunction: self.disjunction, disjunct }
    }

    /// Whether deciding it can change any of `parts`, a set from [`Heap::reachable_parts`].
    pub fn can_change(&self, heap: &Heap, parts: &FxHashSet<Term>) -> bool {
        let mut shares_one = false;
        heap.visit_unknowns(heap.arguments(self.arguments), &mut FxHashSet::default(), |unknown| {
            shares_one |= parts.contains(&unknown);
        });
        shares_one
    }
}

/// The position of the first in a list that is not a waiting constraint.
#[inline]
pub(super) fn first_disjunction(open: &[OpenDisjunction]) -> Option<usize> {
    open.iter().position(|open| !open.is_waiting())
}

const WORD_BITS: usize = u32::BITS as usize;

/// A set of indices of disjuncts, as bits. The first 32 need no allocation.
#[derive(Clone, Debug, Default)]
pub(super) struct DeadSet {
    first_word: u32,
    more: Option<Box<MoreWords>>,
}

/// The later words of a [`DeadSet`]. They are behind a thin pointer, to keep the usual case small.
#[derive(Clone, Debug, Default)]
struct MoreWords(Vec<u32>);

impl DeadSet {
    /// The set whose [`DeadSet::first_word`] and [`DeadSet::more_words`] are these.
    #[inline]
    pub fn from_words(first_word: u32, more_words: impl ExactSizeIterator<Item = u32>) -> DeadSet {
        let more = (more_words.len() > 0).then(|| Box::new(MoreWords(more_words.collect())));
        DeadSet { first_word, more }
    }

    /// The bits for the indices below 32.
    #[inline]
    pub fn first_word(&self) -> u32 {
        self.first_word
    }

    /// The bits for the higher indices, up to the highest that is in the set.
    #[inline]
    pub fn more_words(&self) -> &[u32] {
        self.more.as_ref().map_or(&[], |more| &more.0)
    }

    #[inline]
    pub fn contains(&self, index: usize) -> bool {
        self.word(index / WORD_BITS) >> (index % WORD_BITS) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, index: usize) {
        let bit = 1 << (index % WORD_BITS);
        if index < WORD_BITS {
            self.first_word |= bit;
            return;
        }
        let words = &mut self.more.get_or_insert_default().0;
        let position = index / WORD_BITS - 1;
        if words.len() <= position {
            words.resize(position + 1, 0);
        }
        words[position] |= bit;
    }

    /// The lowest index from `from` on that is not in the set. The set does not know how many
    /// disjuncts there are, so this may lie past the last.
    #[inline]
    pub fn next_alive(&self, mut from: usize) -> usize {
        loop {
            let alive = !self.word(from / WORD_BITS) >> (from % WORD_BITS);
            if alive != 0 {
                return from + alive.trailing_zeros() as usize;
            }
            from = (from / WORD_BITS + 1) * WORD_BITS;
        }
    }

    #[inline]
    fn word(&self, position: usize) -> u32 {
        match position {
            0 => self.first_word,
            _ => self.more_words().get(position - 1).copied().unwrap_or(0),
        }
    }
}
