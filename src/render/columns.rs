//! Tables for a terminal: rows of cells in aligned columns.

use unicode_width::UnicodeWidthStr;

use super::wrap::wrap;

/// A wider cell does not widen its column. It pushes the next cell aside, on its own row only.
const MAX_COLUMN_WIDTH: usize = 36;
/// The last cell of a row gets at least this many columns, even if the row then runs over.
const MIN_LAST_WIDTH: usize = 36;
const GAP: usize = 2;

/// Aligns the cells, and wraps the last cell of each row so that the row fits `width` columns.
pub fn draw(rows: &[Vec<String>], width: usize) -> String {
    let column_widths = column_widths(rows);
    let mut out = String::new();
    for row in rows {
        let Some((last, cells)) = row.split_last() else { continue };
        let mut start = String::new();
        let mut indent = 0;
        for (cell, column_width) in cells.iter().zip(&column_widths) {
            start += cell;
            start += &" ".repeat(column_width.saturating_sub(cell.width()) + GAP);
            indent += column_width + GAP;
        }

        // If wide cells have left the last one no room, it begins on a line of its own.
        if start.width() > indent && start.width() + last.width() > width {
            out.extend([start.trim_end(), "\n"]);
            start = " ".repeat(indent);
        }
        for line in wrap(last, width.saturating_sub(indent).max(MIN_LAST_WIDTH)) {
            out.extend([(start + &line).trim_end(), "\n"]);
            start = " ".repeat(indent);
        }
    }
    out
}

/// The width of each column. The last cell of a row does not count, since it is wrapped.
fn column_widths(rows: &[Vec<String>]) -> Vec<usize> {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        let cells = &row[..row.len().saturating_sub(1)];
        for (cell, widest) in cells.iter().zip(&mut widths) {
            if cell.width() <= MAX_COLUMN_WIDTH {
                *widest = cell.width().max(*widest);
            }
        }
    }
    widths
}
