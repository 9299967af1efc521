//! How the sheets of a workbook are laid out in one text.
//!
//! The rows of the first sheet are the first lines, so their numbers in a message are those of the
//! spreadsheet. Each further sheet begins with a form feed and its name, and each of its lines with
//! the row's own address:
//!
//! ```text
//! word      category
//! owl       n
//! ␌Verbs
//! Verbs!1   word      category
//! Verbs!2   hoots     v
//! ```

use std::fmt::Write;
use std::ops::Range;

use super::refusal::{MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_TEXT_BYTES, Refusal, limit};
use crate::text::SharedSort;

/// What stands before the name of a further sheet.
const SHEET_MARK: &str = "\n\u{c}";

/// The most characters of a sheet's name that are kept. Excel allows no more.
const MAX_NAME_CHARS: usize = 31;

/// The part of a text that is one sheet.
pub struct Sheet<'a> {
    /// The first sheet has none. The rows of any other begin with their addresses.
    pub name: Option<&'a str>,
    pub range_byte: Range<usize>,
}

/// The sheets of a text. One that is no workbook's is a single sheet.
pub fn sheets(text: &str) -> impl Iterator<Item = Sheet<'_>> {
    let mut next_byte = 0;
    text.split(SHEET_MARK).enumerate().map(move |(index, part)| {
        let start = next_byte;
        let end = start + part.len();
        next_byte = end + SHEET_MARK.len();
        if index == 0 {
            return Sheet { name: None, range_byte: start..end };
        }
        let (name, rows) = part.split_once('\n').unwrap_or((part, ""));
        Sheet { name: Some(name), range_byte: end - rows.len()..end }
    })
}

/// Where a cell is in its sheet, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub row: u64,
    pub column: u64,
}

impl Position {
    /// As a spreadsheet writes it: `Nouns!B7`.
    pub fn address(self, sheet: &str) -> String {
        const LETTERS: u64 = 26;
        let mut letters = String::new();
        let mut rest = self.column.saturating_add(1);
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % LETTERS) as u8));
            rest = (rest - 1) / LETTERS;
        }
        format!("{}!{letters}{}", short_name(sheet), self.row.saturating_add(1))
    }

    /// Refuses a cell that lies too far out.
    pub fn check(self, sheet: &str) -> Result<(), Refusal> {
        if self.row < MAX_ROWS && self.column < MAX_COLUMNS {
            return Ok(());
        }
        Err(Refusal::FarCell(self.address(sheet)))
    }
}

/// A cell that has been merged with some below it.
#[derive(Clone, Copy)]
pub struct Merge {
    pub top: Position,
    pub last_row: u64,
}

/// A cell that is not empty, and where its text is in [`Writer::values`].
#[derive(Clone)]
struct Cell {
    position: Position,
    range_byte: Range<usize>,
}

/// Takes the cells of one sheet after another, in any order, and writes the text.
#[derive(Default)]
pub struct Writer {
    pub text: String,
    /// The address of the first formula whose result the workbook does not hold.
    pub first_formula_without_value: Option<String>,
    /// The cells of the present sheet.
    cells: Vec<Cell>,
    values: String,
    cell_count: u64,
    row_count: u64,
}

impl Writer {
    pub fn add_cell(&mut self, sheet: &str, position: Position, text: &str) -> Result<(), Refusal> {
        let text = text.trim();
        if text.is_empty() {
            return Ok(());
        }
        position.check(sheet)?;
        let size = self.text.len() + self.values.len() + text.len();
        limit(size as u64, MAX_TEXT_BYTES, Refusal::Text)?;

        let start = self.values.len();
        self.values.push_str(&as_cell(text));
        self.push(Cell { position, range_byte: start..self.values.len() })
    }

    fn push(&mut self, cell: Cell) -> Result<(), Refusal> {
        self.cell_count += 1;
        limit(self.cell_count, MAX_CELLS, Refusal::Cells)?;
        self.cells.push(cell);
        Ok(())
    }

    /// Writes the cells that have been added since the last sheet.
    pub fn end_sheet(&mut self, name: &str, merges: &[Merge]) -> Result<(), Refusal> {
        self.fill_down(merges)?;
        let cells = std::mem::take(&mut self.cells);
        let values = std::mem::take(&mut self.values);
        let Some(last) = cells.last() else { return Ok(()) };
        self.row_count += last.position.row + 1;
        limit(self.row_count, MAX_ROWS, Refusal::Rows)?;

        let is_first = self.text.is_empty();
        let name = short_name(name);
        if !is_first {
            self.text.extend([SHEET_MARK, &name, "\n"]);
        }

        let mut next_row = 0;
        for row in cells.chunk_by(|one, other| one.position.row == other.position.row) {
            let number = row[0].position.row;
            if is_first {
                self.text.extend((next_row..number).map(|_| '\n'));
            } else {
                let _ = write!(self.text, "{name}!{}\t", number + 1);
            }
            self.write_row(row, &values)?;
            next_row = number + 1;
        }
        Ok(())
    }

    fn write_row(&mut self, row: &[Cell], values: &str) -> Result<(), Refusal> {
        let mut column = 0;
        for cell in row {
            self.text.extend((column..cell.position.column).map(|_| '\t'));
            self.text.push_str(&values[cell.range_byte.clone()]);
            column = cell.position.column;
            limit(self.text.len() as u64, MAX_TEXT_BYTES, Refusal::Text)?;
        }
        self.text.push('\n');
        Ok(())
    }

    /// Gives the value of a merged cell to each row that it covers, and sorts the cells.
    fn fill_down(&mut self, merges: &[Merge]) -> Result<(), Refusal> {
        self.cells.shared_sort_by_key(|cell| cell.position);
        let written_count = self.cells.len();
        let last_row = self.cells.last().map_or(0, |cell| cell.position.row);
        for merge in merges {
            let written = &self.cells[..written_count];
            let Ok(index) = written.binary_search_by_key(&merge.top, |cell| cell.position) else {
                continue;
            };
            for row in merge.top.row + 1..=merge.last_row.min(last_row) {
                let position = Position { row, ..merge.top };
                self.push(Cell { position, ..self.cells[index].clone() })?;
            }
        }

        // A covered cell may hold a value that the spreadsheet does not show, so the later counts.
        self.cells.reverse();
        self.cells.shared_sort_by_key(|cell| cell.position);
        self.cells.dedup_by_key(|cell| cell.position);
        Ok(())
    }
}

fn short_name(sheet: &str) -> String {
    let visible = sheet.chars().filter(|&letter| !letter.is_control() && letter != '"');
    visible.take(MAX_NAME_CHARS).collect()
}

/// A text as it has to stand between two tabs.
fn as_cell(text: &str) -> String {
    let one_line = text.replace(char::is_control, " ");
    if one_line.starts_with('"') {
        format!("\"{}\"", one_line.replace('"', "\"\""))
    } else {
        one_line
    }
}
