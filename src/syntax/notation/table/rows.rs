//! Cuts a table into rows and cells, as spreadsheets save them.
//!
//! A cell in double quotes may hold the separator, a line break, or `""` for a quote. A quote that
//! does not enclose a whole cell is an ordinary character, so `"` can be a word.
//!
//! `grammar-dsl/table.pest` is the definition, and a test holds this scanner to it. pest itself
//! would take a quarter of the time of loading a table.

use super::cell::Cell;
use crate::syntax::notation::input::Input;
use crate::text::workbook::Sheet;

/// What may stand between cells, in the order in which they are tried.
pub const SEPARATORS: [u8; 3] = [b'\t', b',', b';'];

/// The rows of a table, one at a time.
pub struct Rows<'a> {
    input: Input<'a>,
    separator: u8,
    /// Where the next row starts.
    at_byte: usize,
    /// Where the sheet ends.
    end_byte: usize,
    /// Whether each row begins with its address, which is no cell of the table.
    has_addresses: bool,
    /// The cells of the latest row.
    cells: Vec<Cell<'a>>,
}

impl<'a> Rows<'a> {
    pub fn new(input: Input<'a>, sheet: &Sheet, separator: u8) -> Self {
        Rows {
            input,
            separator,
            at_byte: sheet.range_byte.start,
            end_byte: sheet.range_byte.end,
            has_addresses: sheet.name.is_some(),
            cells: Vec::new(),
        }
    }

    /// The text of the rows that have been read.
    pub fn text_so_far(&self) -> &'a str {
        let text = self.input.all();
        text.get(..self.at_byte).unwrap_or(text)
    }

    /// The cells of the next row. Even a blank row has one.
    pub fn next_row(&mut self) -> Option<&[Cell<'a>]> {
        let text = &self.input.all().as_bytes()[..self.end_byte];
        if self.at_byte >= text.len() {
            return None;
        }
        if self.has_addresses {
            self.at_byte =
                (self.at_byte + cell_len(&text[self.at_byte..], b'\t') + 1).min(text.len());
        }
        self.cells.clear();
        loop {
            let end = self.at_byte + cell_len(&text[self.at_byte..], self.separator);
            self.cells.push(Cell::new(self.input, self.input.span(self.at_byte..end)));
            self.at_byte = end + 1;
            if text.get(end) != Some(&self.separator) {
                return Some(&self.cells);
            }
        }
    }
}

/// The length of the cell at the start of `text`.
#[inline]
fn cell_len(text: &[u8], separator: u8) -> usize {
    let ends_cell = |&byte: &u8| byte == separator || byte == b'\n';
    match quoted_len(text) {
        Some(len) if text.get(len).is_none_or(ends_cell) => len,
        _ => text.iter().position(ends_cell).unwrap_or(text.len()),
    }
}

/// The length of the quoted text at the start of `text`, with the spaces round it. No spreadsheet
/// puts a tab between quotes, so one shows that the quote was a word.
#[inline]
fn quoted_len(text: &[u8]) -> Option<usize> {
    let mut rest = without_spaces(text).strip_prefix(b"\"")?;
    loop {
        rest = match rest {
            [b'"', b'"', after @ ..] => after,
            [b'"', after @ ..] => return Some(text.len() - without_spaces(after).len()),
            [] | [b'\t', ..] => return None,
            [_, after @ ..] => after,
        };
    }
}

#[inline]
fn without_spaces(mut text: &[u8]) -> &[u8] {
    while let [b' ', rest @ ..] = text {
        text = rest;
    }
    text
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use kakari_dsl::table::{Grammar, Rule};
    use pest::Parser;

    use super::{Cell, Input, Rows, SEPARATORS, Sheet};
    use crate::text::{FileId, Source};

    #[test]
    fn the_scanner_agrees_with_pest() {
        let pieces = ["a", "猫", " ", "\t", ",", ";", "\"", "\"", "\"", "\n"];
        let rules = [Rule::tab_row, Rule::comma_row, Rule::semicolon_row];
        let mut quoted_line_breaks = 0;
        for seed in 0..10_000 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let text: String = (0..rng.usize(1..9)).map(|_| rng.choice(pieces).unwrap()).collect();
            let source = Arc::new(Source::new("", &text));
            let input = Input { source: &source, file: FileId(0) };

            for (separator, rule) in SEPARATORS.into_iter().zip(rules) {
                let mut tokens = Vec::new();
                input.flatten(Grammar::parse(rule, &text).unwrap(), 0, &mut tokens);
                let by_pest: Vec<_> =
                    tokens.iter().map(|token| Cell::new(input, token.span).span).collect();

                let sheet = Sheet { name: None, range_byte: 0..text.len() };
                let mut rows = Rows::new(input, &sheet, separator);
                let by_hand: Vec<_> =
                    rows.next_row().unwrap().iter().map(|cell| cell.span).collect();
                assert_eq!(by_hand, by_pest, "{text:?}");
                assert_eq!(rows.at_byte, tokens.last().unwrap().span.end_byte as usize + 1);

                if tokens.iter().any(|token| input.text(token.span).contains('\n')) {
                    quoted_line_breaks += 1;
                }
            }
        }
        assert!(quoted_line_breaks > 100, "too tame: {quoted_line_breaks}");
    }
}
