//! The pieces of text that a diagnostic shows: the lines round its labels.

use std::ops::Range;
use std::sync::Arc;

use crate::text::{Label, Source};

/// How much of a long line is shown on each side of a label, and of a long label itself.
const CONTEXT_BYTES: usize = 160;
/// A label on more lines than this is marked on its first line only.
const MAX_LABEL_LINES: usize = 6;
/// Labels that are further apart than this are drawn in separate excerpts.
const MAX_GAP_BYTES: usize = 1000;

/// A piece of a text, with the labels in it.
pub struct Excerpt<'a> {
    pub source: &'a Arc<Source>,
    pub range_byte: Range<usize>,
    /// At least one, in the order of the labels.
    pub marks: Vec<Mark>,
}

/// The text that is underlined for a label.
#[derive(Clone)]
pub struct Mark {
    /// The label's index in its diagnostic.
    pub label: usize,
    pub range_byte: Range<usize>,
}

/// The excerpts for all the labels. The first excerpt holds the first label.
pub fn around(labels: &[Label]) -> Vec<Excerpt<'_>> {
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for (index, label) in labels.iter().enumerate() {
        let source = &label.place.source;
        let mark = Mark { label: index, range_byte: marked_range(label) };
        let lines = surroundings(&source.text, &mark.range_byte);

        let near = excerpts.iter_mut().find(|excerpt| {
            Arc::ptr_eq(excerpt.source, source)
                && lines.start <= excerpt.range_byte.end + MAX_GAP_BYTES
                && excerpt.range_byte.start <= lines.end + MAX_GAP_BYTES
        });
        match near {
            Some(Excerpt { range_byte, marks, .. }) => {
                *range_byte = range_byte.start.min(lines.start)..range_byte.end.max(lines.end);
                marks.push(mark);
            }
            None => excerpts.push(Excerpt { source, range_byte: lines, marks: vec![mark] }),
        }
    }
    excerpts
}

/// The last boundary between characters that is not after `at_byte`.
pub fn boundary_before(text: &str, at_byte: usize) -> usize {
    (0..=at_byte.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// The part of a label that is underlined. An empty label marks the character after it, or at the
/// end of the text, the last character.
fn marked_range(label: &Label) -> Range<usize> {
    let text = &label.place.source.text;
    let range = label.place.clamped();
    let is_at_end = range.is_empty() && text[range.start..].trim_start_matches('\n').is_empty();
    let start = if is_at_end {
        boundary_before(text, text.trim_end_matches('\n').len().saturating_sub(1))
    } else {
        range.start
    };

    let mut marked = text[start..range.end.max(start)].trim_end();
    if marked.len() > MAX_LABEL_LINES * CONTEXT_BYTES || marked.lines().count() > MAX_LABEL_LINES {
        marked = marked[..boundary_before(marked, CONTEXT_BYTES)].lines().next().unwrap_or("");
    }

    let first_character = text[start..].chars().next().filter(|&first| first != '\n');
    start..start + marked.len().max(first_character.map_or(0, char::len_utf8))
}

/// A range, widened to whole lines if their ends are near.
fn surroundings(text: &str, range: &Range<usize>) -> Range<usize> {
    let earliest = boundary_before(text, range.start.saturating_sub(CONTEXT_BYTES));
    let latest = boundary_before(text, range.end + CONTEXT_BYTES);
    let start = text[earliest..range.start].rfind('\n').map_or(earliest, |at| earliest + at + 1);
    let end = text[range.end..latest].find('\n').map_or(latest, |at| range.end + at);
    start..end
}
