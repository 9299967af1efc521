//! Where the lattice's words stand in the sentence as it was typed, and how a message quotes them.

use std::ops::Range;

use crate::corpus::{Lattice, Sentence, Word, token_bounds};
use crate::grammar::Grammar;
use crate::text::Place;

/// The most daughters of a phrase that are listed.
pub const MAX_DAUGHTERS: usize = 6;
/// A stretch of more words than this is quoted by a few words from each of its ends.
const MAX_QUOTED_WORDS: usize = 7;
const WORDS_AT_EACH_END: u32 = 3;
/// Any other quotation is cut after this many characters.
const MAX_QUOTED_CHARS: usize = 80;

/// A stretch of words, by the vertices of the lattice that it lies between.
pub type Vertices = Range<u32>;

pub struct Words<'a> {
    pub lattice: &'a Lattice,
    /// The sentence.
    line: Place,
    /// For each vertex: where the word before it ends, and where the one after it starts.
    gaps_byte: Vec<Range<usize>>,
    /// For each vertex, the fewest words that lead to it.
    words_before: Vec<usize>,
    /// The vertices that lie inside a token, between its stem and its affixes, in order.
    inner_vertices: Vec<u32>,
}

/// Where each of some tokens stands in `text`. A tokeniser may have dropped what lies between them.
fn find_tokens(text: &str, tokens: &[&str]) -> Option<Vec<Range<usize>>> {
    let mut found = Vec::new();
    let mut after_previous = 0;
    for token in tokens {
        let start = after_previous + text[after_previous..].find(token)?;
        after_previous = start + token.len();
        found.push(start..after_previous);
    }
    Some(found)
}

/// The gaps between the words in `text`, whatever their case. `None` if the text is not those words.
fn align(text: &str, lattice: &Lattice) -> Option<Vec<Range<usize>>> {
    let mut gaps = vec![0..0; lattice.end as usize + 1];
    for word in &lattice.words {
        let shown = lattice.text(word);
        let after_previous = gaps[word.from as usize].start;
        let rest = &text[after_previous..];
        let start = if rest.starts_with(shown) {
            after_previous
        } else {
            text.len() - rest.trim_start().len()
        };
        let typed = text[start..].chars().take(shown.chars().count());
        let end = start + typed.map(char::len_utf8).sum::<usize>();
        if text[start..end].to_lowercase() != shown.to_lowercase() {
            return None;
        }
        gaps[word.from as usize].end = start;
        gaps[word.to as usize] = end..end;
    }
    Some(gaps)
}

/// The words of a lattice with a space between each two, and the gaps in that text.
fn spell_out(lattice: &Lattice) -> (String, Vec<Range<usize>>) {
    let mut text = String::new();
    let mut gaps = Vec::new();
    for vertex in 0..=lattice.end {
        let word = lattice.words[lattice.leaving(vertex)].first();
        let gap_start = text.len();
        if vertex > 0 && word.is_some() {
            text.push(' ');
        }
        gaps.push(gap_start..text.len());
        text.extend(word.map(|word| lattice.text(word)));
    }
    (text, gaps)
}

impl<'a> Words<'a> {
    /// Input that is not its words one after another, such as a list of terms, is shown as if it were.
    pub fn new(grammar: &Grammar, sentence: &Sentence, lattice: &'a Lattice) -> Words<'a> {
        if grammar.signs.are_parsed() {
            return Words::with_affixes(sentence, lattice);
        }
        let (line, gaps_byte) = match align(&sentence.text, lattice) {
            Some(gaps) => (sentence.place(), gaps),
            None => {
                let (text, gaps) = spell_out(lattice);
                (Place::line(&sentence.file, sentence.line, &text), gaps)
            }
        };

        let mut words_before = vec![usize::MAX; lattice.end as usize + 1];
        words_before[0] = 0;
        for word in &lattice.words {
            let through = words_before[word.from as usize].saturating_add(1);
            let known = &mut words_before[word.to as usize];
            *known = through.min(*known);
        }
        Words { lattice, line, gaps_byte, words_before, inner_vertices: Vec::new() }
    }

    /// For a lattice that has each token as a stem and affixes. Any part of a token is shown as all
    /// of it.
    fn with_affixes(sentence: &Sentence, lattice: &'a Lattice) -> Words<'a> {
        let bounds = token_bounds(lattice);
        let token_at = |pair: &[u32]| lattice.text(&lattice.words[lattice.leaving(pair[0]).start]);
        let tokens: Vec<&str> = bounds.windows(2).map(token_at).collect();
        let (line, ranges) = match find_tokens(&sentence.text, &tokens) {
            Some(ranges) => (sentence.place(), ranges),
            None => {
                let text = tokens.join(" ");
                let ranges = find_tokens(&text, &tokens).unwrap_or_default();
                (Place::line(&sentence.file, sentence.line, &text), ranges)
            }
        };

        let mut gaps_byte = vec![0..0; lattice.end as usize + 1];
        let mut words_before = vec![tokens.len(); lattice.end as usize + 1];
        let mut inner_vertices = Vec::new();
        for (index, (pair, range)) in bounds.windows(2).zip(ranges).enumerate() {
            for vertex in pair[0] as usize..pair[1] as usize {
                gaps_byte[vertex].end = range.start;
                gaps_byte[vertex + 1] = range.end..range.end;
                words_before[vertex] = index;
            }
            inner_vertices.extend(pair[0] + 1..pair[1]);
        }
        Words { lattice, line, gaps_byte, words_before, inner_vertices }
    }

    /// The text that places point into.
    pub fn sentence(&self) -> &str {
        &self.line.source.text
    }

    /// The place of the words between two vertices.
    pub fn place(&self, vertices: &Vertices) -> Place {
        let start = self.gaps_byte[vertices.start as usize].end;
        let end = self.gaps_byte[vertices.end as usize].start.max(start);
        Place { source: self.line.source.clone(), range_byte: start..end }
    }

    /// The words between two vertices, without the middle if they are many.
    pub fn text(&self, vertices: &Vertices) -> String {
        let whole = |vertices: Vertices| &self.line.source.text[self.place(&vertices).clamped()];
        let Range { start, end } = *vertices;
        let is_long = whole(start..end).split_whitespace().nth(MAX_QUOTED_WORDS).is_some();
        if is_long && end - start > 2 * WORDS_AT_EACH_END {
            let first = whole(start..start + WORDS_AT_EACH_END);
            let last = whole(end - WORDS_AT_EACH_END..end);
            return format!("{first} … {last}");
        }
        let mut letters = whole(start..end).chars();
        let shown: String = letters.by_ref().take(MAX_QUOTED_CHARS).collect();
        if letters.next().is_some() { shown + "…" } else { shown }
    }

    /// A phrase as `np[the girl]`, or just the words if they have no category.
    pub fn bracketed(&self, category: Option<&str>, vertices: &Vertices) -> String {
        match category {
            Some(category) => format!("{category}[{}]", self.text(vertices)),
            None => self.text(vertices),
        }
    }

    /// The number, from 1, of the word that starts at a vertex.
    pub fn number(&self, vertex: u32) -> usize {
        self.words_before[vertex as usize].saturating_add(1)
    }

    /// The numbers of the words between two vertices.
    pub fn numbers(&self, vertices: &Vertices) -> Vec<usize> {
        let first = self.number(vertices.start);
        let ends_inside = self.inner_vertices.binary_search(&vertices.end).is_ok();
        let end = self.number(vertices.end).saturating_add(usize::from(ends_inside));
        let end = end.max(first + usize::from(!vertices.is_empty()));
        (first..end).collect()
    }
}

/// The one word of a lattice that lies between two vertices, if there is one.
pub fn word_between<'l>(lattice: &'l Lattice, vertices: &Vertices) -> Option<&'l Word> {
    lattice.words[lattice.leaving(vertices.start)].iter().find(|word| word.to == vertices.end)
}

/// Keeps the first `most` items if that leaves out at least two, and gives the number left out.
fn abridge(items: &mut Vec<String>, most: usize) -> Option<usize> {
    let left_out = items.len().checked_sub(most).filter(|&left_out| left_out > 1)?;
    items.truncate(most);
    Some(left_out)
}

/// A list such as `a, b or 3 more`, where `before_last` is ` or `.
pub fn listed(mut items: Vec<String>, most: usize, before_last: &str) -> String {
    if let Some(left_out) = abridge(&mut items, most) {
        items.push(format!("{left_out} more"));
    }
    match items.split_last() {
        Some((last, others @ [_, ..])) => others.join(", ") + before_last + last,
        _ => items.concat(),
    }
}

/// A list such as `a b and 3 more`.
pub fn spaced(mut items: Vec<String>, most: usize) -> String {
    if let Some(left_out) = abridge(&mut items, most) {
        items.push(format!("and {left_out} more"));
    }
    items.join(" ")
}
