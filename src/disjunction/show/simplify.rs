//! Making a table short enough to read, without changing what it says.
//!
//! First, a column that is independent of the others gets a table of its own. Then rows that differ
//! in only one cell are merged, with alternatives in that cell:
//!
//! ```text
//! nom sg 3                         3      (nom | acc)  sg
//! acc sg 3       becomes                  dat          pl
//! dat pl 3
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{Rows, Table, distinct};
use super::terms::chain;
use crate::term::{Heap, Stored, Tag, Term, sym};
use crate::text::SharedSort;

/// An index into the different values of a table.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct ValueId(usize);

/// A row with one value in each cell.
type Row = Vec<ValueId>;
/// A row with one or more alternatives in each cell.
type MergedRow = Vec<Vec<ValueId>>;

/// A table whose values have been numbered, so that they are easy to compare.
struct NumberedTable {
    columns: Vec<Term>,
    rows: Vec<Row>,
}

/// Tables that together say the same as `table`.
pub(super) fn simplify(heap: &mut Heap, table: Table) -> Vec<Table> {
    let mut values = Vec::new();
    let Some(rows) = number_values(heap, &table, &mut values) else { return vec![table] };
    let is_complete = table.rows.is_complete;
    let whole = NumberedTable { columns: table.columns, rows };

    // Rows that were not listed could make any column depend on the others.
    let mut parts = if is_complete { split_independent(whole) } else { vec![whole] };
    parts.retain(|part| !part.columns.is_empty());

    let mut tables = Vec::new();
    for part in parts {
        let mut stored = Vec::new();
        for row in merge_rows(&part) {
            stored.push(store_row(heap, &values, &row));
        }
        tables.push(Table { columns: part.columns, rows: Rows { stored, is_complete } });
    }
    tables
}

/// The distinct rows, as indices into `values`, which this fills. Gives `None` if two cells of a
/// row share a part, since they could then not be stored one by one.
fn number_values(heap: &mut Heap, table: &Table, values: &mut Vec<Stored>) -> Option<Vec<Row>> {
    let mut ids: FxHashMap<Stored, ValueId> = FxHashMap::default();
    let mut rows = Vec::new();
    for stored in &table.rows.stored {
        let cells = heap.load_roots(stored, table.columns.len()).to_vec();
        let mut parts_of_row = FxHashSet::default();
        let mut row = Row::new();
        for cell in cells {
            let parts = heap.reachable_parts(&[cell]);
            if !parts.is_disjoint(&parts_of_row) {
                return None;
            }
            parts_of_row.extend(parts);

            let value = heap.store(&[cell]);
            let next_id = ValueId(values.len());
            let id = *ids.entry(value.clone()).or_insert(next_id);
            if id == next_id {
                values.push(value);
            }
            row.push(id);
        }
        rows.push(row);
    }
    Some(distinct(rows))
}

/// One table for each column whose values occur with every row of the others, and then the rest.
fn split_independent(mut rest: NumberedTable) -> Vec<NumberedTable> {
    let mut parts = Vec::new();
    for column in (0..rest.columns.len()).rev() {
        let own = distinct(rest.rows.iter().map(|row| vec![row[column]]).collect());
        let others = distinct(rest.rows.iter().map(|row| without(row, column)).collect());
        if own.len() * others.len() == rest.rows.len() {
            parts.push(NumberedTable { columns: vec![rest.columns.remove(column)], rows: own });
            rest.rows = others;
        }
    }
    parts.push(rest);
    parts
}

/// Merges the rows on each column in turn. A table of one column keeps a row for each value.
fn merge_rows(table: &NumberedTable) -> Vec<MergedRow> {
    let unmerged = |row: &Row| row.iter().map(|&value| vec![value]).collect();
    let mut rows = table.rows.iter().map(unmerged).collect();
    if table.columns.len() > 1 {
        for column in 0..table.columns.len() {
            rows = merge_on(rows, column);
        }
    }
    rows
}

/// Joins the rows that are equal but for one column.
fn merge_on(rows: Vec<MergedRow>, column: usize) -> Vec<MergedRow> {
    let mut merged: Vec<MergedRow> = Vec::new();
    // The index in `merged` of the row with these other cells.
    let mut index_of = FxHashMap::default();
    for row in rows {
        let mut other_cells = without(&row, column);
        for cell in &mut other_cells {
            cell.shared_sort();
        }
        let index = *index_of.entry(other_cells).or_insert(merged.len());
        match merged.get_mut(index) {
            Some(earlier) => earlier[column].extend(&row[column]),
            None => merged.push(row),
        }
    }
    merged
}

fn without<T: Clone>(row: &[T], column: usize) -> Vec<T> {
    [&row[..column], &row[column + 1..]].concat()
}

/// Stores a row, with `a | b` for a cell that has alternatives. A variable among them allows
/// anything, so it stands alone.
fn store_row(heap: &mut Heap, values: &[Stored], row: &MergedRow) -> Stored {
    let mut cells = Vec::new();
    for ids in row {
        let alternatives: Vec<Term> = ids.iter().map(|id| heap.load(&values[id.0])).collect();
        match alternatives.iter().find(|&&value| heap.dereference(value).is(Tag::Variable)) {
            Some(&variable) => cells.push(variable),
            None => cells.push(chain(heap, sym::OPEN, &alternatives)),
        }
    }
    heap.store(&cells)
}
