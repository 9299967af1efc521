//! Reads lexicons that are kept in a spreadsheet, with a row for each entry.
//!
//! ```text
//! word,   category,  agr.num,  weight
//! sheep,  n,         sg|pl,    0.5          sheep := n{agr: {num: (sg | pl)}} @ 0.5.
//! ```
//!
//! `rows` cuts the text into cells, `columns` reads the header and makes entries of the other rows,
//! and `cell` reads the value in one cell.

mod cell;
mod columns;
mod rows;

use super::dialect::{Dialect, Emit};
use super::input::{Errors, Input, ReadResult, sample};
use crate::text::FileId;
use columns::Columns;
use rows::{Rows, SEPARATORS};

/// How many rows of titles and notes may stand above the header.
const MAX_TITLE_ROWS: usize = 50;

/// Whether a text has a header, and nothing down to that which looks like a program.
pub fn fits(text: &str) -> bool {
    let source = sample(text);
    let input = Input { source: &source, file: FileId(0) };
    let Ok((_, rows)) = find_header(input) else { return false };

    let top = rows.text_so_far();
    let header = top.lines().last().unwrap_or("").trim();
    let has_neck = ["-->", ":-", ":="].iter().any(|neck| top.contains(neck));
    !has_neck && !header.starts_with('%') && !header.ends_with(").")
}

/// Reads all the entries of a table.
pub fn read(input: Input, dialect: &mut Dialect, errors: &mut Errors, emit: &mut Emit) {
    let (columns, mut rows) = match find_header(input) {
        Ok(found) => found,
        Err(error) => return errors.push(*error),
    };
    dialect.prolog = false;

    let mut entries = Vec::new();
    while !errors.is_full()
        && let Some(row) = rows.next_row()
    {
        if let Err(error) = columns.add_entries(row, dialect, &mut entries) {
            errors.push(*error);
            entries.clear();
        }
        for entry in entries.drain(..) {
            emit(entry, dialect);
        }
    }
}

/// Reads the header, and gives the rows after it too. The separator is the first under which some
/// row is a header, whatever the file is called.
fn find_header(input: Input<'_>) -> ReadResult<(Columns<'_>, Rows<'_>)> {
    for separator in SEPARATORS {
        let mut rows = Rows::new(input, separator);
        for _ in 0..=MAX_TITLE_ROWS {
            let Some(row) = rows.next_row() else { break };
            if let Some(columns) = Columns::of_header(input, row)? {
                return Ok((columns, rows));
            }
        }
    }

    let first_line = input.span(0..input.all().find('\n').unwrap_or(input.all().len()));
    let label = "expected `word` and `category`";
    let hint = "begin with a row that names the columns: \
                `word`, `category`, and features such as `agr.num`";
    Err(input.labelled_error(first_line, "this table has no header", label, hint))
}
