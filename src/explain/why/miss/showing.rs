//! Values and goals as a message shows them: short, and with `_` for what occurs only once.

use crate::grammar::Grammar;
use crate::semantics::Writer;
use crate::term::{Heap, Operators, Stored, Term, sym};

/// A value is shown with at most about this many cells, and this many bytes.
pub const MAX_VALUE_SIZE: usize = 60;
const MAX_GOAL_BYTES: usize = 100;

/// A goal, or a pushback symbol.
pub fn shown(grammar: &Grammar, term: &Stored) -> String {
    let mut heap = Heap::default();
    let term = heap.load(term);
    let writer = Writer::new(&grammar.dialect.operators).max_bytes(MAX_GOAL_BYTES);
    writer.singletons(&heap, &[term]).write(&heap, term)
}

/// A value. A named structure that is long is shown by its name alone, as `np{…}`.
pub fn shown_value(operators: &Operators, heap: &Heap, value: Term) -> String {
    let write = |term| {
        let writer = Writer::new(operators).singletons(heap, &[value]);
        writer.max_bytes(MAX_VALUE_SIZE).write(heap, term)
    };
    let text = write(value);
    match heap.feature(value, sym::NAME) {
        Some(name) if text.len() > MAX_VALUE_SIZE / 2 => write(name) + "{…}",
        _ => text,
    }
}
