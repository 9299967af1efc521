//! The numbers of lines, for many places in one text.

use std::sync::{Arc, Weak};

use crate::text::Source;

/// Counts on from its last answer. Diagnostics mostly come in the order of the text, so all of them
/// together take about one pass over it.
#[derive(Debug, Default)]
pub struct LineCounter {
    /// The text of the last answer. It is not kept alive, but its address cannot be used again.
    source: Weak<Source>,
    at_byte: usize,
    /// The number of line ends before `at_byte`.
    line_ends: usize,
}

impl LineCounter {
    /// The number of the line that holds a byte.
    pub fn line_at(&mut self, source: &Arc<Source>, at_byte: usize) -> usize {
        if self.source.as_ptr() != Arc::as_ptr(source) {
            *self = LineCounter { source: Arc::downgrade(source), at_byte: 0, line_ends: 0 };
        }

        if at_byte < self.at_byte {
            self.line_ends -= source.text[at_byte..self.at_byte].matches('\n').count();
        } else {
            self.line_ends += source.text[self.at_byte..at_byte].matches('\n').count();
        }
        self.at_byte = at_byte;
        source.first_line + self.line_ends
    }
}
