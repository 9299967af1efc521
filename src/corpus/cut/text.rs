//! Cuts ordinary text into the words of a grammar.
//!
//! The text is split at spaces into *stretches*, and punctuation that only ends the sentence is
//! dropped. Each stretch is then tried in three ways:
//!
//! 1. It may be a word as it stands, as `e.g.` is to a grammar that has it.
//! 2. It may be a run of usable words. `dogs,` gives `dogs` and `,`. In a script with spaces, only
//!    the ways with the fewest words are kept. In one without, all are, and the parser chooses.
//! 3. Otherwise it has an unknown word. It is cut so that as few bytes as possible stay unknown.

use std::cmp::Reverse;
use std::ops::Range;

use super::boundaries::{Boundaries, Grain, is_unspaced};
use super::lookup::{Candidate, Lookup, Usable};
use crate::corpus::lattice::{Lattice, Value};

/// The lattice of a text.
pub fn cut(text: &str, lookup: Lookup) -> Lattice {
    let mut cutter = Cutter { lookup, lattice: Lattice::default() };

    let mut stretches: Vec<&str> = text.split_whitespace().collect();
    while let Some(last) = stretches.pop() {
        let rest = cutter.without_final_punctuation(last);
        if !rest.is_empty() {
            stretches.push(rest);
            break;
        }
    }

    for stretch in stretches {
        cutter.add_stretch(stretch);
    }
    cutter.lattice
}

/// Adds the words of one stretch after another to a lattice.
struct Cutter<'v> {
    lookup: Lookup<'v>,
    lattice: Lattice,
}

/// The first piece of the best way from some boundary to the end of a stretch.
#[derive(Clone, Copy)]
struct Piece {
    /// The boundary at which the piece ends.
    to: usize,
    is_usable: bool,
    /// How much stays unknown on the whole way.
    unknown_bytes: usize,
}

impl Cutter<'_> {
    /// Drops the marks that end a sentence, unless the grammar has a use for them.
    fn without_final_punctuation<'t>(&self, mut stretch: &'t str) -> &'t str {
        while let Some(rest) = stretch.strip_suffix(ends_sentence)
            && !self.lookup.vocabulary.knows(&stretch[rest.len()..])
            && self.lookup.spelling(stretch).is_none()
        {
            stretch = rest;
        }
        stretch
    }

    fn add_stretch(&mut self, stretch: &str) {
        if is_spaced(stretch)
            && let Some(word) = self.lookup.usable(stretch)
        {
            self.add_usable(self.next_vertices(), word);
        } else if let Some(ways) = Ways::find(stretch, self.lookup) {
            self.add_ways(ways);
        } else {
            self.add_with_unknown_words(stretch);
        }
    }

    /// The vertices of a word that comes after all the others.
    fn next_vertices(&self) -> Range<u32> {
        self.lattice.end..self.lattice.end + 1
    }

    fn add_usable(&mut self, vertices: Range<u32>, word: Usable) {
        match word {
            Usable::Known(symbol) => {
                self.lattice.add(vertices, symbol.name(), Value::Spelt(Some(symbol)), true);
            }
            Usable::Number(text) => self.lookup.add_exact(&mut self.lattice, vertices, text),
        }
    }

    /// Adds the words of `ways`, with a vertex for each boundary that they use.
    fn add_ways(&mut self, ways: Ways) {
        let mut vertices = Vec::with_capacity(ways.is_used.len());
        let mut next_vertex = self.lattice.end;
        for is_used in ways.is_used {
            vertices.push(next_vertex);
            next_vertex += u32::from(is_used);
        }

        self.lattice.reserve(ways.words.len(), ways.len_byte);
        for Candidate { from, to, word } in ways.words {
            self.add_usable(vertices[from]..vertices[to], word);
        }
    }

    /// Adds a stretch as unknown words and runs of usable ones, each run in all its ways.
    fn add_with_unknown_words(&mut self, stretch: &str) {
        let boundaries = Boundaries::of(stretch, Grain::Coarse(self.lookup.vocabulary));
        let pieces = self.least_unknown_ways(&boundaries);
        let is_unspaced_at = |at: usize| boundaries.character_after(at).is_some_and(is_unspaced);

        let mut from = 0;
        while from < boundaries.last() {
            // Usable pieces join into a run. Unknown ones join only in a script without spaces,
            // where each is a single character.
            let Piece { mut to, is_usable, .. } = pieces[from];
            while to < boundaries.last()
                && pieces[to].is_usable == is_usable
                && (is_usable || (is_unspaced_at(from) && is_unspaced_at(to)))
            {
                to = pieces[to].to;
            }

            let text = boundaries.text(from, to);
            if is_usable && let Some(ways) = Ways::find(text, self.lookup) {
                self.add_ways(ways);
            } else {
                let vertices = self.next_vertices();
                self.lookup.add_exact(&mut self.lattice, vertices, text);
            }
            from = to;
        }
    }

    /// For each boundary, the first piece of the way to the end that leaves the least unknown.
    /// Of two equally good pieces the longer is taken.
    fn least_unknown_ways(&self, boundaries: &Boundaries) -> Vec<Piece> {
        let last = boundaries.last();
        let mut best = vec![Piece { to: last, is_usable: true, unknown_bytes: 0 }; last + 1];
        for from in (0..last).rev() {
            let unknown = Piece {
                to: from + 1,
                is_usable: false,
                unknown_bytes: boundaries.len_byte(from, from + 1) + best[from + 1].unknown_bytes,
            };
            let usable = self.lookup.candidates_from(boundaries, from).map(|word| Piece {
                to: word.to,
                is_usable: true,
                unknown_bytes: best[word.to].unknown_bytes,
            });
            let cost = |piece: &Piece| (piece.unknown_bytes, Reverse(piece.to));
            best[from] = usable.chain([unknown]).min_by_key(cost).unwrap_or(unknown);
        }
        best
    }
}

/// The ways to cut a text wholly into usable words.
struct Ways<'t> {
    /// The words that lie on some way, in the order of their starts.
    words: Vec<Candidate<'t>>,
    /// For each boundary, whether some way passes through it.
    is_used: Vec<bool>,
    len_byte: usize,
}

impl<'t> Ways<'t> {
    /// Returns `None` if there is no way.
    fn find(text: &'t str, lookup: Lookup) -> Option<Ways<'t>> {
        const NO_WAY: usize = usize::MAX;
        let boundaries = Boundaries::of(text, Grain::Fine);
        let last = boundaries.last();

        // Forwards: the words that can be reached from the start.
        let mut words = Vec::with_capacity(last + 1);
        let mut is_reached = vec![false; last + 1];
        is_reached[0] = true;
        for from in 0..last {
            if is_reached[from] {
                for word in lookup.candidates_from(&boundaries, from) {
                    is_reached[word.to] = true;
                    words.push(word);
                }
            }
        }

        // Backwards: for each boundary, the fewest words that lead from it to the end.
        let mut fewest = vec![NO_WAY; last + 1];
        fewest[last] = 0;
        for word in words.iter().rev() {
            fewest[word.from] = fewest[word.from].min(fewest[word.to].saturating_add(1));
        }
        if fewest[0] == NO_WAY {
            return None;
        }

        // Forwards again: the words that lie on a way that is wanted.
        let wants_fewest = is_spaced(text);
        let mut is_used = vec![false; last + 1];
        is_used[0] = true;
        let mut kept = Vec::with_capacity(words.len());
        for word in words {
            let bound = if wants_fewest { fewest[word.from] } else { NO_WAY };
            if is_used[word.from] && fewest[word.to] < bound {
                is_used[word.to] = true;
                kept.push(word);
            }
        }
        Some(Ways { words: kept, is_used, len_byte: text.len() })
    }
}

/// Whether a text has nothing of a script without spaces.
fn is_spaced(text: &str) -> bool {
    !text.chars().any(is_unspaced)
}

fn ends_sentence(character: char) -> bool {
    matches!(character, '.' | '?' | '!' | '…' | '。' | '．' | '？' | '！' | '｡' | '।' | '؟')
}
