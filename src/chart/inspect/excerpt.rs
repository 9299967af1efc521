//! A short text that identifies a span of a lattice.
//!
//! A sentence of 500 words can have thousands of phrases, and their texts in full would take far
//! more room than the phrases do. So a long span is given by the words at its two ends.

use crate::corpus::{Lattice, Word};

/// The number of words that are kept at each end of a long span.
const WORDS_AT_EACH_END: usize = 5;

/// The words between two positions, separated by spaces, with `…` for the middle of a long span.
pub fn excerpt(lattice: &Lattice, from: u32, to: u32) -> String {
    let inside = &lattice.words[lattice.leaving(from).start..lattice.leaving(to).start];
    if lattice.is_linear() {
        join_ends(inside.iter().map(|word| lattice.text(word)))
    } else {
        join_ends(one_path(inside, from, to).into_iter().map(|word| lattice.text(word)))
    }
}

/// Joins some words. It does not look at those that it leaves out.
fn join_ends<'a>(
    mut words: impl DoubleEndedIterator<Item = &'a str> + ExactSizeIterator,
) -> String {
    if words.len() <= 2 * WORDS_AT_EACH_END {
        return words.collect::<Vec<_>>().join(" ");
    }
    let first: Vec<&str> = words.by_ref().take(WORDS_AT_EACH_END).collect();
    let mut last: Vec<&str> = words.rev().take(WORDS_AT_EACH_END).collect();
    last.reverse();
    format!("{} … {}", first.join(" "), last.join(" "))
}

/// One sequence of words from `from` to `to`, out of some that are ordered by where they begin.
fn one_path(words: &[Word], from: u32, to: u32) -> Vec<&Word> {
    let mut leads_to_end = vec![to];
    let mut useful = Vec::new();
    for word in words.iter().rev() {
        if leads_to_end.contains(&word.to) {
            leads_to_end.push(word.from);
            useful.push(word);
        }
    }

    let mut path = Vec::new();
    let mut position = from;
    for word in useful.into_iter().rev() {
        if word.from == position {
            path.push(word);
            position = word.to;
        }
    }
    path
}
