//! Lexicons kept in a spreadsheet: a row for each entry and a column for each feature. This file
//! cuts the rows (`grammar-dsl/table.pest`); `columns` says what they mean.

mod cell;
mod columns;

use pest::Parser;

use crate::syntax::input::{Errors, Input, Token};
use crate::syntax::{Dialect, Emit};
use cell::Cell;
use columns::Columns;
use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar-dsl/table.pest"]
    pub struct Grammar;
}

/// How many rows of titles and notes may stand above the header.
const MAX_TITLE_ROWS: usize = 50;

const SEPARATORS: [(Rule, u8); 3] =
    [(Rule::tab_row, b'\t'), (Rule::comma_row, b','), (Rule::semicolon_row, b';')];

struct Rows<'a> {
    input: Input<'a>,
    rule: Rule,
    separator: u8,
    at_byte: usize,
    tokens: Vec<Token<Rule>>,
    cells: Vec<Cell<'a>>,
}

impl<'a> Rows<'a> {
    fn new(input: Input<'a>, (rule, separator): (Rule, u8)) -> Self {
        Rows { input, rule, separator, at_byte: 0, tokens: Vec::new(), cells: Vec::new() }
    }

    fn next(&mut self) -> Option<&[Cell<'a>]> {
        let rest = self.input.source.text.get(self.at_byte..).filter(|rest| !rest.is_empty())?;
        if self.cut_unquoted(rest).is_none() {
            self.cut_with_pest(rest)?;
        }
        self.at_byte = self.tokens.last()?.span.end_byte as usize + 1;
        self.cells.clear();
        self.cells.extend(self.tokens.iter().map(|token| Cell::new(self.input, token.span)));
        Some(&self.cells)
    }

    fn cut_with_pest(&mut self, rest: &str) -> Option<()> {
        self.input.tokens(Grammar::parse(self.rule, rest).ok()?, self.at_byte, &mut self.tokens);
        Some(())
    }

    /// A short cut for a row without quotes, on which pest would take a quarter of the loading time.
    fn cut_unquoted(&mut self, rest: &str) -> Option<()> {
        let mut start = self.at_byte;
        self.tokens.clear();
        for (at, byte) in (self.at_byte..).zip(rest.bytes()) {
            if byte == self.separator || byte == b'\n' {
                self.tokens.push(Token { rule: self.rule, span: self.input.span(start..at) });
                start = at + 1;
            }
            if matches!(byte, b'\n' | b'"') {
                return (byte == b'\n').then_some(());
            }
        }
        None
    }
}

pub fn read(input: Input, dialect: &mut Dialect, errors: &mut Errors, emit: &mut Emit) {
    // The separator is the one under which some row is a header, whatever the file is called.
    let found = SEPARATORS.into_iter().find_map(|separator| {
        let mut rows = Rows::new(input, separator);
        let columns = (0..=MAX_TITLE_ROWS).find_map(|_| Columns::of(input, rows.next()?))?;
        Some((columns, rows))
    });
    let (columns, mut rows) = match found {
        Some((Ok(columns), rows)) => (columns, rows),
        Some((Err(error), _)) => return errors.push(*error),
        None => {
            let first =
                input.span(0..input.source.text.find('\n').unwrap_or(input.source.text.len()));
            let hint = "begin with a row that names the columns: `word`, `category`, and features such as `agr.num`";
            return errors.push(*input.error(
                first,
                "this table has no header",
                "expected `word` and `category`",
                hint,
            ));
        }
    };
    dialect.prolog = false;
    let mut entries = Vec::new();
    while let Some(row) = rows.next() {
        entries.clear();
        match columns.entries(row, dialect, &mut entries) {
            Ok(()) => entries.drain(..).for_each(|entry| emit(entry, dialect)),
            Err(error) => errors.push(*error),
        }
        if errors.is_full() {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::{Input, Rows, SEPARATORS};
    use crate::text::{FileId, Source};

    #[test]
    fn the_short_cut_agrees_with_pest() {
        let (pieces, mut unquoted) = (["a", "猫", " ", "\t", ",", ";", "\"", "\n", "\n"], 0);
        for seed in 0..5000 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let text: String = (0..rng.usize(1..9)).map(|_| rng.choice(pieces).unwrap()).collect();
            let source = Arc::new(Source::new("", &text));
            let input = Input { source: &source, file: FileId(0) };
            let mut rows = Rows::new(input, rng.choice(SEPARATORS).unwrap());
            let spans = |rows: &Rows| rows.tokens.iter().map(|it| it.span).collect::<Vec<_>>();
            if rows.cut_unquoted(&text).is_some() {
                let quick = spans(&rows);
                rows.cut_with_pest(&text).unwrap();
                assert_eq!(quick, spans(&rows), "{text:?}");
                unquoted += 1;
            }
        }
        assert!(unquoted > 1000, "{unquoted}");
    }
}
