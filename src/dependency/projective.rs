//! Tells whether a tree can be drawn above its words without crossing arcs.

use std::cmp::Reverse;

use crate::text::SharedSort;

/// Whether no two links cross, and no link passes over a root.
///
/// Each link is a span between its two words, and a root's link starts before the first word. The
/// tree is projective if these spans nest as brackets do.
pub fn is_projective(heads: &[usize]) -> bool {
    let mut spans = Vec::with_capacity(heads.len());
    for (modifier, &head) in (1..).zip(heads) {
        spans.push(head.min(modifier)..head.max(modifier));
    }
    spans.shared_sort_by_key(|span| (span.start, Reverse(span.end)));

    let mut open_ends = Vec::new();
    for span in spans {
        while open_ends.last().is_some_and(|&end| end <= span.start) {
            open_ends.pop();
        }
        if open_ends.last().is_some_and(|&end| end < span.end) {
            return false;
        }
        open_ends.push(span.end);
    }
    true
}
