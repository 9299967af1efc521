//! Look-ahead: which categories can start, and which can end, before what comes next in the input.
//!
//! These are the left-corner and FOLLOW filters. With `s --> np, vp`, `vp --> v, np` and
//! `v --> [saw]`, a `v` or a `vp` can start before `saw`, and an `np` can end there. A parser need
//! not predict or complete anything else at that vertex.
//!
//! Each look-ahead is a closure over the grammar's FIRST and FOLLOW relations. It is worked out
//! when a word of its class is first met, so a large grammar pays only for the words that it sees.

use super::arena::{Id, InternTable, define_id};
use crate::grammar::{FirstFollow, NonterminalId, SymbolRelations};
use crate::term::Term;

define_id! {
    /// A [`Lookahead`].
    LookaheadId
}

/// The filter for one vertex.
pub struct Lookahead {
    starts: NonterminalSet,
    ends: NonterminalSet,
}

impl Lookahead {
    /// Whether a nonterminal is worth predicting here.
    #[inline]
    pub fn can_start(&self, id: NonterminalId) -> bool {
        self.starts.contains(id)
    }

    /// Whether a phrase of a nonterminal that ends here can be of any use.
    #[inline]
    pub fn can_end(&self, id: NonterminalId) -> bool {
        self.ends.contains(id)
    }

    /// Closes the seeds under FIRST and FOLLOW.
    fn closure(first_follow: &FirstFollow, seeds: Seeds, nullable: &NonterminalSet) -> Lookahead {
        let mut starts = NonterminalSet::empty(first_follow);
        let mut ends = NonterminalSet::empty(first_follow);
        let mut new_starts = Vec::new();
        let mut new_ends = Vec::new();
        starts.insert_all(&seeds.starts, &mut new_starts);
        ends.insert_all(&seeds.ends, &mut new_ends);

        // Where a category starts, so do those of which it is a left corner, and those that can
        // come before it end.
        while let Some(id) = new_starts.pop() {
            let relations = &first_follow.of_nonterminal[id.index()];
            starts.insert_all(&relations.left_corner_of, &mut new_starts);
            ends.insert_all(&relations.follows, &mut new_ends);
        }
        // Where a category ends, so does its last daughter.
        while let Some(id) = new_ends.pop() {
            ends.insert_all(&first_follow.right_corners[id.index()], &mut new_ends);
        }
        // A category that can be empty is worth predicting wherever it can end.
        starts.insert_intersection(&ends, nullable);

        Lookahead { starts, ends }
    }
}

/// What follows directly from the symbols that come next. A look-ahead is the closure of this.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Seeds {
    starts: Vec<NonterminalId>,
    ends: Vec<NonterminalId>,
}

impl Seeds {
    /// Notes that a word can come next which matches the terminals `keys`.
    pub fn add_word(&mut self, first_follow: &FirstFollow, keys: &[Term]) {
        for &key in keys {
            if let Some(relations) = first_follow.of_word.get(key) {
                self.add(relations);
            }
        }
        self.add(&first_follow.of_any_word);
    }

    /// Notes that a category of this nonterminal comes next, as a pushback symbol.
    pub fn add_category(&mut self, id: NonterminalId) {
        self.starts.push(id);
    }

    /// Notes that the start category, of this nonterminal, may end here.
    pub fn add_end_of_sentence(&mut self, start: NonterminalId) {
        self.ends.push(start);
    }

    fn add(&mut self, relations: &SymbolRelations) {
        self.starts.extend(&relations.left_corner_of);
        self.ends.extend(&relations.follows);
    }
}

/// The look-aheads that have been worked out for one grammar.
pub struct Lookaheads {
    table: InternTable<LookaheadId, Seeds, Lookahead>,
    nullable: NonterminalSet,
}

impl Lookaheads {
    pub fn new(first_follow: &FirstFollow) -> Lookaheads {
        let mut nullable = NonterminalSet::empty(first_follow);
        for (index, &is_nullable) in first_follow.nullable.iter().enumerate() {
            if is_nullable {
                nullable.insert(NonterminalId(index as u32));
            }
        }
        let mut table = InternTable::default();
        let all = NonterminalSet::full(first_follow);
        table.push_unkeyed(Lookahead { starts: all.clone(), ends: all });
        Lookaheads { table, nullable }
    }

    /// The look-ahead that filters nothing.
    #[inline]
    pub fn anything() -> LookaheadId {
        LookaheadId::from_index(0)
    }

    #[inline]
    pub fn get(&self, id: LookaheadId) -> &Lookahead {
        &self.table[id]
    }

    /// The look-ahead that follows from some seeds.
    pub fn intern(&mut self, first_follow: &FirstFollow, mut seeds: Seeds) -> LookaheadId {
        seeds.add(&first_follow.of_anything);
        self.table.intern(seeds.clone(), || Lookahead::closure(first_follow, seeds, &self.nullable))
    }

    /// An estimate of the memory in use.
    pub fn size_bytes(&self) -> usize {
        /// An entry's seeds, its slot in the hash table and the headers of its allocations.
        const OVERHEAD_BYTES: usize = 200;
        let set_bytes = size_of_val(&*self.nullable.words);
        self.table.len() * (2 * set_bytes + OVERHEAD_BYTES)
    }
}

/// A set of a grammar's nonterminals, with one bit for each.
#[derive(Clone)]
struct NonterminalSet {
    words: Box<[u64]>,
}

impl NonterminalSet {
    const WORD_BITS: usize = u64::BITS as usize;

    fn empty(first_follow: &FirstFollow) -> NonterminalSet {
        NonterminalSet {
            words: vec![0; first_follow.nullable.len().div_ceil(Self::WORD_BITS)].into(),
        }
    }

    fn full(first_follow: &FirstFollow) -> NonterminalSet {
        let mut set = NonterminalSet::empty(first_follow);
        set.words.fill(u64::MAX);
        set
    }

    #[inline]
    fn contains(&self, id: NonterminalId) -> bool {
        (self.words[id.index() / Self::WORD_BITS] >> (id.index() % Self::WORD_BITS)) & 1 == 1
    }

    #[inline]
    fn insert(&mut self, id: NonterminalId) {
        self.words[id.index() / Self::WORD_BITS] |= 1 << (id.index() % Self::WORD_BITS);
    }

    /// Inserts `ids`, and appends to `new` those that were not in the set.
    #[inline]
    fn insert_all(&mut self, ids: &[NonterminalId], new: &mut Vec<NonterminalId>) {
        for &id in ids {
            if !self.contains(id) {
                self.insert(id);
                new.push(id);
            }
        }
    }

    /// Inserts the nonterminals that are in both of two other sets.
    fn insert_intersection(&mut self, one: &NonterminalSet, other: &NonterminalSet) {
        for (index, word) in self.words.iter_mut().enumerate() {
            *word |= one.words[index] & other.words[index];
        }
    }
}
