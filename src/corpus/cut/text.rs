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

use super::boundaries::{Boundaries, Grain, is_spaced, is_unspaced};
use super::lookup::{Candidate, Lookup};
use super::segments::{Cut, Reading};

/// The words of a text, in the order of their starts.
pub fn cut<'t>(text: &'t str, lookup: Lookup) -> Cut<'t> {
    let words = without_final_punctuation(text, lookup);
    let mut cutter = Cutter { lookup, cut: Cut::new(text, words.len()) };
    for stretch in words.split_whitespace() {
        cutter.add_stretch(stretch);
    }
    cutter.cut
}

/// The words of a text that has a space between each two, exactly as they are.
pub fn cut_at_spaces<'t>(text: &'t str, lookup: Lookup) -> Cut<'t> {
    let mut cut = Cut::new(text, text.trim_end().len());
    for word in text.split_whitespace() {
        cut.add(word, lookup.vocabulary.symbol(word).map_or(Reading::Unknown, Reading::Known));
    }
    cut
}

/// Drops the marks that end a sentence, unless the grammar has a word for them.
fn without_final_punctuation<'t>(text: &'t str, lookup: Lookup) -> &'t str {
    let mut words = text.trim_end();
    while let Some(stretch) = words.split_whitespace().next_back() {
        let mut kept = stretch;
        while let Some(rest) = kept.strip_suffix(ends_sentence)
            && !lookup.vocabulary.knows(&kept[rest.len()..])
            && lookup.spelling(kept).is_none()
        {
            kept = rest;
        }

        words = words[..words.len() - stretch.len() + kept.len()].trim_end();
        if !kept.is_empty() {
            break;
        }
    }
    words
}

/// Adds the words of one stretch after another to a cut.
struct Cutter<'v, 't> {
    lookup: Lookup<'v>,
    cut: Cut<'t>,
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

impl<'t> Cutter<'_, 't> {
    fn add_stretch(&mut self, stretch: &'t str) {
        if is_spaced(stretch)
            && let Some(word) = self.lookup.usable(stretch)
        {
            self.cut.add(stretch, word.into());
        } else if let Some(ways) = Ways::find(stretch, self.lookup) {
            self.add_ways(ways);
        } else {
            self.add_with_unknown_words(stretch);
        }
    }

    fn add_ways(&mut self, ways: Ways<'t>) {
        self.cut.segments.reserve(ways.words.len());
        for Candidate { from, to, word } in ways.words {
            self.cut.add(ways.boundaries.text(from, to), word.into());
        }
    }

    /// Adds a stretch as unknown words and runs of usable ones, each run in all its ways.
    fn add_with_unknown_words(&mut self, stretch: &'t str) {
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
                self.cut.add(text, Reading::Unknown);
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
    words: Vec<Candidate>,
    boundaries: Boundaries<'t>,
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
        Some(Ways { words: kept, boundaries })
    }
}

fn ends_sentence(character: char) -> bool {
    matches!(character, '.' | '?' | '!' | '…' | '。' | '．' | '？' | '！' | '｡' | '।' | '؟')
}
