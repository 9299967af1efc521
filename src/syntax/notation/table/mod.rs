//! Reads lexicons that are kept in a spreadsheet, with a row for each entry.
//!
//! ```text
//! word,   category,  agr.num,  weight
//! sheep,  n,         sg|pl,    0.5          sheep := n{agr: {num: (sg | pl)}} @ 0.5.
//! ```
//!
//! `rows` cuts the text into cells, `columns` reads the header by the `names` that it knows and
//! makes entries of the other rows, and `cell` reads the value in one cell. A workbook comes here
//! as text too, and each of its sheets is a table with a header of its own.

mod cell;
mod columns;
mod names;
mod remarks;
mod rows;

use super::dialect::{Dialect, Emit};
use super::input::{Errors, Input, ReadResult, excerpt, sample};
use super::unimorph;
use crate::text::workbook::{Sheet, sheets};
use crate::text::{Diagnostic, FileId};
use columns::Columns;
use remarks::Remarks;
use rows::{Rows, SEPARATORS};

/// How many rows of titles and notes may stand above the header.
const MAX_TITLE_ROWS: usize = 50;

const HEADER_HINT: &str = "begin with a row that names the columns: \
                           `word`, `category`, and features such as `agr.num`";

/// A header, and the rows after it.
struct Table<'a> {
    columns: Columns<'a>,
    rows: Rows<'a>,
}

/// Whether a text has a header, and nothing down to that which looks like a program.
pub fn fits(text: &str) -> bool {
    let source = sample(text);
    let input = Input { source: &source, file: FileId(0) };
    let first_table = sheets(input.all()).find_map(|sheet| find_header(input, &sheet).ok()?);
    let Some(Table { rows, .. }) = first_table else { return false };

    let top = rows.text_so_far();
    let header = top.lines().last().unwrap_or("").trim();
    let has_neck = ["-->", ":-", ":="].iter().any(|neck| top.contains(neck));
    !has_neck && !header.starts_with('%') && !header.ends_with(").") && !unimorph::has_header(text)
}

/// Reads all the entries of a table, or of the sheets of a workbook.
pub fn read(input: Input, dialect: &mut Dialect, errors: &mut Errors, emit: &mut Emit) {
    let mut has_table = false;
    let mut left_out = Vec::new();
    for sheet in sheets(input.all()) {
        match find_header(input, &sheet) {
            Ok(Some(table)) => read_table(input, table, dialect, errors, emit),
            Ok(None) => {
                left_out.extend(left_out_warning(input, &sheet));
                continue;
            }
            Err(error) => errors.push(*error),
        }
        has_table = true;
    }

    if !has_table {
        let first_line = input.span(0..input.all().find('\n').unwrap_or(input.all().len()));
        let label = "expected `word` and `category`";
        let error =
            input.labelled_error(first_line, "this table has no header", label, HEADER_HINT);
        return errors.push(*error);
    }
    for warning in left_out {
        errors.push(warning);
    }
}

fn read_table(
    input: Input,
    Table { columns, mut rows }: Table,
    dialect: &mut Dialect,
    errors: &mut Errors,
    emit: &mut Emit,
) {
    dialect.prolog = false;
    let mut remarks = Remarks::new(input);
    let mut entries = Vec::new();
    while !errors.is_full()
        && let Some(row) = rows.next_row()
    {
        if let Err(error) = columns.add_entries(row, dialect, &mut entries, &mut remarks) {
            errors.push(*error);
            entries.clear();
        }
        for warning in remarks.warnings.drain(..) {
            errors.push(warning);
        }
        for entry in entries.drain(..) {
            emit(entry, dialect);
        }
    }
}

/// Reads the header of a sheet, if it has one. The separator is the first under which some row is a
/// header, whatever the file is called.
fn find_header<'a>(input: Input<'a>, sheet: &Sheet) -> ReadResult<Option<Table<'a>>> {
    for separator in SEPARATORS {
        let mut rows = Rows::new(input, sheet, separator);
        for _ in 0..=MAX_TITLE_ROWS {
            let Some(row) = rows.next_row() else { break };
            if let Some(columns) = Columns::of_header(input, row)? {
                return Ok(Some(Table { columns, rows }));
            }
        }
    }
    Ok(None)
}

/// The warning for a sheet without a header. One that has a single column is prose, and gets none.
fn left_out_warning(input: Input, sheet: &Sheet) -> Option<Diagnostic> {
    let mut rows = Rows::new(input, sheet, b'\t');
    let span = loop {
        let mut filled = rows.next_row()?.iter().filter(|cell| !cell.is_empty());
        if let Some(first) = filled.next()
            && let Some(last) = filled.next_back()
        {
            break first.span.to(last.span);
        }
    };

    let which = match sheet.name {
        Some(name) => format!("the sheet `{}`", excerpt(name)),
        None => "the first sheet".into(),
    };
    let warning = Diagnostic::warning(format!("{which} has no header, and is left out"))
        .label(input.place(span), "expected `word` and `category`")
        .hint("name its columns; or, if it is no lexicon, hide it or begin its name with `#`");
    Some(warning)
}
