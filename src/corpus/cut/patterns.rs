//! Adds the stretches of a text that pattern entries match to the ways of cutting it.
//!
//! A stretch runs from one boundary to another, and may have spaces in it. With an entry for times,
//! `at 7:00` keeps its ordinary words, and gains one:
//!
//! ```text
//! 0 --at--> 1 --7--> 2 --:--> 3 --00--> 4
//!           1 ----------7:00----------> 4
//! ```
//!
//! A stretch that matches counts as a known word. Words that lie on no way from the start to the
//! end are dropped. If there is no such way, as little as possible is left as unknown words.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::boundaries::{Boundaries, Grain, is_spaced, is_unspaced};
use super::lookup::Lookup;
use super::segments::{Cut, Reading, Segment, offset_in};
use crate::corpus::lattice::{Lattice, Value, is_plainly_spelt};
use crate::grammar::{Matching, RegexId, RegexSet, Regexes};
use crate::term::{Symbol, Tag};
use crate::text::SharedSort;

/// The most bytes that the stretches of one sentence may have together. Each becomes a symbol.
const MAX_MATCHED_BYTES: usize = 1 << 26;
/// The most bytes that may be looked at in the search for them.
const MAX_SEARCHED_BYTES: usize = 1 << 28;

/// Where the words of a text may begin and end.
#[derive(Clone, Copy, PartialEq)]
pub enum Breaks {
    /// At the boundaries of ordinary text.
    Boundaries,
    /// Only at spaces.
    Spaces,
}

/// The patterns match more of a text than can be kept.
pub struct TooMuch;

/// Adds the stretches that match to a cut.
pub fn offer(
    cut: &mut Cut,
    breaks: Breaks,
    lookup: Lookup,
    regexes: &Regexes,
) -> Result<(), TooMuch> {
    let points = Points::of(cut.text, breaks);
    let matches = find_matches(cut.text, &points, regexes)?;
    if breaks == Breaks::Boundaries {
        add_words_between_matches(cut, &matches, lookup);
    }
    add_matches(cut, matches, lookup);
    add_unknown_words(cut, &points, lookup);
    cut.drop_dead_ends();
    Ok(())
}

/// Notes which entries match each word of a lattice whose words are given. Only those entries are
/// tried for which `applies` holds.
pub fn match_words(
    words: Lattice,
    regexes: &Regexes,
    applies: impl Fn(RegexId) -> bool,
) -> Lattice {
    if regexes.is_empty() {
        return words;
    }

    let mut lattice = Lattice::default();
    for word in &words.words {
        let text = words.text(word);
        let mut matching = regexes.matching(text);
        matching.retain(|&mut id| applies(id));
        let matched = match word.value {
            Value::Term(_, None) => None,
            _ => RegexSet::of(&matching),
        };

        let vertices = word.from..word.to;
        let value = match word.value {
            Value::Spelt(None) if matched.is_some() => Value::Spelt(Some(Symbol::transient(text))),
            _ => word.value.clone(),
        };
        let shows_spelling = match value {
            Value::Spelt(_) => is_plainly_spelt(text),
            // The code of a character is not that character's text.
            Value::Constant(constant) if constant.is(Tag::Integer) => {
                constant.value().to_string() == text
            }
            _ => true,
        };
        lattice.add(vertices.clone(), text, value, word.is_known || matched.is_some());
        if matched.is_some() && !shows_spelling {
            lattice.add(vertices, text, Value::Matched(Symbol::transient(text)), true);
        }
        lattice.match_last_word(matched);
    }
    lattice
}

/// The offsets at which a stretch may start and end, in order.
#[derive(Default)]
struct Points {
    starts_byte: Vec<usize>,
    ends_byte: Vec<usize>,
}

impl Points {
    fn of(text: &str, breaks: Breaks) -> Points {
        let mut points = Points::default();
        for stretch in text.split_whitespace() {
            let start = offset_in(text, stretch);
            points.starts_byte.push(start);
            if breaks == Breaks::Boundaries {
                let boundaries = Boundaries::of(stretch, Grain::Fine);
                for boundary in 1..boundaries.last() {
                    let offset = start + boundaries.len_byte(0, boundary);
                    points.ends_byte.push(offset);
                    // The `n` of `don't` may begin a clitic, but it is no word by itself.
                    if !boundaries.is_within_word(boundary) {
                        points.starts_byte.push(offset);
                    }
                }
            }
            points.ends_byte.push(start + stretch.len());
        }
        points
    }

    fn ends_after(&self, start_byte: usize) -> &[usize] {
        &self.ends_byte[self.ends_byte.partition_point(|&end| end <= start_byte)..]
    }
}

struct Match {
    range_byte: Range<usize>,
    regexes: RegexSet,
}

fn find_matches(text: &str, points: &Points, regexes: &Regexes) -> Result<Vec<Match>, TooMuch> {
    let mut matches = Vec::new();
    let mut matched_bytes = 0;
    let mut searched_bytes = 0;
    for &start in &points.starts_byte {
        let mut add = |end: usize, mut matching: Matching| {
            matching.retain(|&mut id| regexes.may_stand_between(id, &text[..start], &text[end..]));
            if let Some(regexes) = RegexSet::of(&matching) {
                matches.push(Match { range_byte: start..end, regexes });
                matched_bytes = (end - start).saturating_add(matched_bytes);
            }
        };
        searched_bytes += regexes.find_from(text, start, points.ends_after(start), &mut add);
        if matched_bytes > MAX_MATCHED_BYTES || searched_bytes > MAX_SEARCHED_BYTES {
            return Err(TooMuch);
        }
    }
    Ok(matches)
}

/// The ordinary cut has only the words that lie on its own ways. Where a match starts or ends off
/// those ways, every other word between the same spaces is added, since it may lead there.
fn add_words_between_matches(cut: &mut Cut, matches: &[Match], lookup: Lookup) {
    let mut is_on_way = vec![false; cut.text.len() + 1];
    for segment in &cut.segments {
        is_on_way[segment.start_byte] = true;
        is_on_way[segment.end_byte] = true;
    }
    let mut is_off_way = vec![false; cut.text.len() + 1];
    for offset in matches.iter().flat_map(|each| [each.range_byte.start, each.range_byte.end]) {
        is_off_way[offset] = !is_on_way[offset];
    }

    let text = cut.text;
    for stretch in text[..cut.words_end_byte].split_whitespace() {
        let start = offset_in(text, stretch);
        if is_spaced(stretch) && !is_off_way[start..start + stretch.len()].contains(&true) {
            continue;
        }
        let boundaries = Boundaries::of(stretch, Grain::Fine);
        for from in 0..boundaries.last() {
            for word in lookup.candidates_from(&boundaries, from) {
                cut.add(boundaries.text(from, word.to), word.word.into());
            }
        }
    }
    cut.sort();
    cut.segments.dedup_by_key(|segment| (segment.start_byte, segment.end_byte));
}

/// A word that is there already takes the match on, so that a variable reads it only once.
fn add_matches(cut: &mut Cut, matches: Vec<Match>, lookup: Lookup) {
    let ranges = cut.segments.iter().map(|segment| segment.start_byte..segment.end_byte);
    let indexes: FxHashMap<Range<usize>, usize> = ranges.zip(0..).collect();
    for Match { range_byte, regexes } in matches {
        let typed = &cut.text[range_byte.clone()];
        let reading = if typed.contains(char::is_whitespace) {
            Reading::ForPatterns
        } else {
            Reading::AsTyped
        };
        let index = indexes.get(&range_byte).copied().unwrap_or(cut.segments.len());
        if index == cut.segments.len() {
            cut.add(typed, reading);
        }

        let segment = &mut cut.segments[index];
        if segment.reading == Reading::Unknown {
            segment.reading = Reading::AsTyped;
        }
        if segment.reading.shows_spelling(typed, lookup) {
            segment.regexes = Some(regexes);
        } else {
            let twin =
                Segment { reading: Reading::ForPatterns, regexes: Some(regexes), ..*segment };
            cut.segments.push(twin);
        }
    }
}

/// The first word of the way from some offset to the end that leaves the least unknown.
#[derive(Clone, Copy)]
struct Piece {
    end_byte: usize,
    is_unknown: bool,
    /// How much stays unknown on the whole way.
    unknown_bytes: usize,
}

/// For each offset at which a word may start, the first piece of the way to the end that leaves the
/// least unknown. Of two equally good pieces the longer is taken. The words must be sorted.
fn least_unknown_ways(cut: &Cut, points: &Points) -> FxHashMap<usize, Piece> {
    let mut starts: Vec<usize> = cut.segments.iter().map(|segment| segment.start_byte).collect();
    starts.extend(&points.starts_byte);
    starts.retain(|&start| start < cut.words_end_byte);
    starts.shared_sort();
    starts.dedup();

    let mut best: FxHashMap<usize, Piece> = FxHashMap::default();
    for &start in starts.iter().rev() {
        let piece = |end_byte: usize, is_unknown: bool| {
            let next = cut.next_start(end_byte);
            let later = if next >= cut.words_end_byte { 0 } else { best.get(&next)?.unknown_bytes };
            let own = if is_unknown { end_byte - start } else { 0 };
            Some(Piece { end_byte, is_unknown, unknown_bytes: own + later })
        };
        let words = cut.starting_at(start).iter();
        let words = words.filter_map(|word| piece(word.end_byte, word.reading == Reading::Unknown));
        let skipped = points.ends_after(start).iter().find_map(|&end| piece(end, true));
        let cost = |piece: &Piece| (piece.unknown_bytes, Reverse(piece.end_byte));
        if let Some(piece) = words.chain(skipped).min_by_key(cost) {
            best.insert(start, piece);
        }
    }
    best
}

/// Makes sure that some way leads to the end. The unknown words of the ordinary cut stay only if
/// that way needs them, or if the grammar can read them.
fn add_unknown_words(cut: &mut Cut, points: &Points, lookup: Lookup) {
    cut.sort();
    let best = least_unknown_ways(cut, points);
    if !lookup.vocabulary.reads_unknown_words() {
        cut.segments.retain(|segment| segment.reading != Reading::Unknown);
    }

    let text = cut.text;
    let mut missing = Vec::new();
    let mut start = cut.next_start(0);
    while let Some(&Piece { mut end_byte, is_unknown, .. }) = best.get(&start) {
        // Unknown pieces join only in a script without spaces, where each is a single character.
        while is_unknown
            && text[start..].starts_with(is_unspaced)
            && text[end_byte..].starts_with(is_unspaced)
            && let Some(next) = best.get(&end_byte).filter(|next| next.is_unknown)
        {
            end_byte = next.end_byte;
        }
        if !cut.starting_at(start).iter().any(|word| word.end_byte == end_byte) {
            missing.push(&text[start..end_byte]);
        }
        start = cut.next_start(end_byte);
    }
    for word in missing {
        cut.add(word, Reading::Unknown);
    }
}
