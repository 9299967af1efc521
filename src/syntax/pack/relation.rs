//! A set of readings as a relation: a column for each feature, and a weighted row for each reading.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Two weights are taken to be equal if they differ by no more than rounding can explain.
const RELATIVE_TOLERANCE: f64 = 1e-12;

/// A feature of the entries that are being packed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ColumnId(pub usize);

/// One of the values of a column.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ValueId(pub u32);

impl ValueId {
    /// The value in a reading that does not have the feature.
    pub const ABSENT: ValueId = ValueId(0);
}

pub type Values = SmallVec<[ValueId; 8]>;

/// It has at least one row, and no two with the same values.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Relation {
    /// In rising order.
    pub columns: Vec<ColumnId>,
    pub rows: Vec<Row>,
}

#[derive(Clone, PartialEq)]
pub struct Row {
    pub values: Values,
    /// It is a number, 0 or more.
    pub weight: f64,
}

impl Eq for Row {}

impl Hash for Row {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.values.hash(state);
        self.weight.to_bits().hash(state);
    }
}

/// A relation with fewer columns, and the row of it that each row of the original has become.
struct Projection {
    relation: Relation,
    row_indexes: Vec<usize>,
}

pub fn are_close(one: f64, other: f64) -> bool {
    (one - other).abs() <= RELATIVE_TOLERANCE * one.max(other)
}

/// The share that a weight has of a total. Where all weights are 0, so are their shares.
fn share(weight: f64, total: f64) -> f64 {
    if total > 0.0 { weight / total } else { 0.0 }
}

// Columns are named here by their positions in this relation, in rising order.
impl Relation {
    pub fn total_weight(&self) -> f64 {
        self.rows.iter().map(|row| row.weight).sum()
    }

    pub fn is_constant(&self, position: usize) -> bool {
        self.rows.iter().all(|row| row.values[position] == self.rows[0].values[position])
    }

    /// The positions of all columns but these.
    pub fn others(&self, positions: &[usize]) -> Vec<usize> {
        (0..self.columns.len()).filter(|position| !positions.contains(position)).collect()
    }

    /// The relation with only some rows.
    pub fn select(&self, indexes: impl Iterator<Item = usize>) -> Relation {
        let rows = indexes.map(|index| self.rows[index].clone()).collect();
        Relation { columns: self.columns.clone(), rows }
    }

    /// The relation with only some columns. Rows that become equal have their weights added.
    pub fn project(&self, positions: &[usize]) -> Relation {
        self.projection(positions).relation
    }

    fn projection(&self, positions: &[usize]) -> Projection {
        let mut rows: Vec<Row> = Vec::new();
        let mut row_indexes = Vec::new();
        let mut known: FxHashMap<Values, usize> = FxHashMap::default();
        for row in &self.rows {
            let values: Values = positions.iter().map(|&position| row.values[position]).collect();
            let index = *known.entry(values.clone()).or_insert(rows.len());
            if index == rows.len() {
                rows.push(Row { values, weight: 0.0 });
            }
            rows[index].weight += row.weight;
            row_indexes.push(index);
        }
        let columns = positions.iter().map(|&position| self.columns[position]).collect();
        Projection { relation: Relation { columns, rows }, row_indexes }
    }

    /// Whether the relation is the product of some columns and the others: it has each combination
    /// of their values, with the product of their shares as its share.
    pub fn splits_into(&self, positions: &[usize]) -> bool {
        let left = self.projection(positions);
        let right = self.projection(&self.others(positions));
        if left.relation.rows.len().checked_mul(right.relation.rows.len()) != Some(self.rows.len())
        {
            return false;
        }

        let total = self.total_weight();
        let share_in = |side: &Projection, index: usize| {
            share(side.relation.rows[side.row_indexes[index]].weight, total)
        };
        self.rows.iter().enumerate().all(|(index, row)| {
            are_close(share(row.weight, total), share_in(&left, index) * share_in(&right, index))
        })
    }

    /// Divides the rows by their values in one column. Values stay together if they go with the
    /// same values of the other columns, in the same proportions.
    pub fn divide_by(&self, position: usize) -> Vec<Relation> {
        let own = self.projection(&[position]);
        let rest = self.projection(&self.others(&[position]));
        let mut rows_by_value = vec![Vec::new(); own.relation.rows.len()];
        for (index, &value) in own.row_indexes.iter().enumerate() {
            rows_by_value[value].push(index);
        }

        let mut parts: Vec<Vec<usize>> = Vec::new();
        let mut part_by_company = FxHashMap::default();
        for (indexes, value) in rows_by_value.into_iter().zip(&own.relation.rows) {
            // Shares are rounded here. Whether a part is a product is checked when it is factored.
            let mut company: Vec<(usize, u32)> = Vec::new();
            for &index in &indexes {
                let share = share(self.rows[index].weight, value.weight) as f32;
                company.push((rest.row_indexes[index], share.to_bits()));
            }
            company.sort_unstable();

            let part = *part_by_company.entry(company).or_insert(parts.len());
            if part == parts.len() {
                parts.push(Vec::new());
            }
            parts[part].extend(indexes);
        }
        parts.into_iter().map(|indexes| self.select(indexes.into_iter())).collect()
    }
}
