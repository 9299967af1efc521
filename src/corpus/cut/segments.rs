//! The words that have been found in a text, by their offsets, and the lattice that they make.
//!
//! Each offset at which a word starts becomes a vertex. A word leads to the vertex at which the next
//! one starts, over any spaces, or to the last vertex if only final punctuation is left.

use std::ops::Range;

use super::lookup::{Lookup, Usable};
use crate::corpus::lattice::{Lattice, Value, is_plainly_spelt};
use crate::grammar::RegexSet;
use crate::term::{Heap, Symbol, Term};

/// What a grammar takes a piece of text for.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// A word of the grammar, as the grammar spells it.
    Known(Symbol),
    /// A number, or a word that a pattern entry matches.
    AsTyped,
    /// A stretch that only pattern entries read.
    ForPatterns,
    Unknown,
}

impl From<Usable> for Reading {
    fn from(word: Usable) -> Reading {
        match word {
            Usable::Known(symbol) => Reading::Known(symbol),
            Usable::Number => Reading::AsTyped,
        }
    }
}

impl Reading {
    /// Whether the value that rules get of the word tells how it was typed. It does not where `The`
    /// is read as `the`, or `3.10` as the number 3.1.
    pub fn shows_spelling(self, typed: &str, lookup: Lookup) -> bool {
        match self {
            Reading::ForPatterns => true,
            Reading::Known(symbol) if symbol.name() != typed => {
                lookup.vocabulary.keeps_case_of(symbol)
            }
            _ => is_plainly_spelt(typed),
        }
    }
}

/// A piece of the text that may be a word.
#[derive(Clone, Copy)]
pub struct Segment {
    pub start_byte: usize,
    pub end_byte: usize,
    pub reading: Reading,
    /// The expressions of the pattern entries that match it.
    pub regexes: Option<RegexSet>,
}

/// The ways to cut one text.
pub struct Cut<'t> {
    pub text: &'t str,
    /// Where the text ends without the final punctuation that the grammar has no word for.
    pub words_end_byte: usize,
    pub segments: Vec<Segment>,
}

/// The offset of `part`, which must be a slice of `text`.
#[inline]
pub fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

impl<'t> Cut<'t> {
    pub fn new(text: &'t str, words_end_byte: usize) -> Cut<'t> {
        Cut { text, words_end_byte, segments: Vec::new() }
    }

    /// Adds a word. `typed` must be a slice of the text.
    #[inline]
    pub fn add(&mut self, typed: &'t str, reading: Reading) {
        let start_byte = offset_in(self.text, typed);
        let end_byte = start_byte + typed.len();
        self.segments.push(Segment { start_byte, end_byte, reading, regexes: None });
    }

    /// Where the word starts that comes after one that ends at `end_byte`.
    #[inline]
    pub fn next_start(&self, end_byte: usize) -> usize {
        self.text.len() - self.text[end_byte..].trim_start().len()
    }

    /// Puts the words in the order of their starts, and then of their ends.
    pub fn sort(&mut self) {
        self.segments.sort_by_key(|segment| (segment.start_byte, segment.end_byte));
    }

    /// The words that start at an offset. The words must be in the order of their starts.
    pub fn starting_at(&self, start_byte: usize) -> &[Segment] {
        let first = self.segments.partition_point(|word| word.start_byte < start_byte);
        let end = self.segments.partition_point(|word| word.start_byte <= start_byte);
        &self.segments[first..end]
    }

    /// Sorts the words, and keeps those that lie on a way from the start to the end.
    pub fn drop_dead_ends(&mut self) {
        self.sort();
        let mut segments = std::mem::take(&mut self.segments);

        let mut is_reached = vec![false; self.text.len() + 1];
        is_reached[self.next_start(0)] = true;
        for segment in &segments {
            is_reached[self.next_start(segment.end_byte)] |= is_reached[segment.start_byte];
        }

        let mut leads_to_end = vec![false; self.text.len() + 1];
        leads_to_end[self.words_end_byte..].fill(true);
        for segment in segments.iter().rev() {
            leads_to_end[segment.start_byte] |= leads_to_end[self.next_start(segment.end_byte)];
        }

        segments.retain(|segment| {
            is_reached[segment.start_byte] && leads_to_end[self.next_start(segment.end_byte)]
        });
        self.segments = segments;
    }

    /// The lattice of the words, which must be in the order of their starts.
    pub fn lattice(&self, lookup: Lookup) -> Lattice {
        let mut starts: Vec<usize> = self.segments.iter().map(|word| word.start_byte).collect();
        starts.dedup();
        let last_vertex = starts.len() as u32;

        let mut lattice = Lattice::default();
        lattice.reserve(self.segments.len(), self.text.len());
        let mut from = 0;
        for segment in &self.segments {
            if starts[from] < segment.start_byte {
                from += 1;
            }
            let next = self.next_start(segment.end_byte);
            let to = starts.binary_search(&next).ok();
            if let Some(to) = to {
                self.add_to(&mut lattice, from as u32..to as u32, segment, lookup);
            }
            // Both hold before final punctuation that a pattern matches: it may be read or not.
            if next >= self.words_end_byte {
                self.add_to(&mut lattice, from as u32..last_vertex, segment, lookup);
            }
        }
        lattice
    }

    fn add_to(&self, lattice: &mut Lattice, vertices: Range<u32>, word: &Segment, lookup: Lookup) {
        let typed = &self.text[word.start_byte..word.end_byte];
        match word.reading {
            Reading::Known(symbol) => {
                lattice.add(vertices, symbol.name(), value_of_known(symbol, typed, lookup), true);
            }
            Reading::ForPatterns => {
                lattice.add(vertices, typed, Value::Matched(Symbol::transient(typed)), true);
            }
            Reading::AsTyped if word.regexes.is_some() => {
                lattice.add(vertices, typed, Value::Spelt(Some(Symbol::transient(typed))), true);
            }
            Reading::AsTyped | Reading::Unknown => lookup.add_exact(lattice, vertices, typed),
        }
        lattice.match_last_word(word.regexes);
    }
}

/// A terminal matches the grammar's spelling of a word, while a variable gets the word as typed.
fn value_of_known(symbol: Symbol, typed: &str, lookup: Lookup) -> Value {
    if symbol.name() == typed || !lookup.vocabulary.keeps_case_of(symbol) {
        return Value::Spelt(Some(symbol));
    }
    let as_typed = Term::atom(Symbol::transient(typed));
    Value::Term(Heap::default().store(&[as_typed]), Some(symbol))
}
