//! Cutting a long list of alternatives short, for a person who has to read it.
//!
//! A tree holds all the alternatives that have been listed, since programs and suites look at them
//! too. They are cut only when the tree is printed.

use rustc_hash::FxHashSet;

use super::table::MAX_SHOWN_ROWS;
use crate::term::{Heap, Symbol, Term, sym};

/// Puts `...` for the further alternatives of each long `|` in `term`, until the next rollback.
pub fn shorten_disjunctions(heap: &mut Heap, term: Term) {
    let mut todo = vec![term];
    let mut seen = FxHashSet::default();
    while let Some(part) = todo.pop() {
        let part = heap.dereference(part);
        // Leaving out what a value cannot be would allow more than the parse does.
        let is_exclusion = heap.destructure::<1>(part, sym::EXCLUDE).is_some();
        if !part.has_parts() || is_exclusion || !seen.insert(part) {
            continue;
        }
        if heap.destructure::<2>(part, sym::OPEN).is_none() {
            todo.extend(heap.parts(part));
            continue;
        }

        let mut rest = part;
        let mut shown = 0;
        while let Some([alternative, others]) = heap.destructure(rest, sym::OPEN) {
            todo.push(alternative);
            shown += 1;
            if shown == MAX_SHOWN_ROWS {
                heap.replace_inside(rest, 1, Term::atom(Symbol::new("...")));
                rest = Term::NIL;
            } else {
                rest = heap.dereference(others);
            }
        }
        todo.push(rest);
    }
}
