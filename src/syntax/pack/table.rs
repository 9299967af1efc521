//! Lists the readings of some entries as a relation.
//!
//! Each feature is a column, and so is each feature of a structure that all the entries have, such
//! as `agr.num`. A value that is a disjunction gives a row for each disjunct. Any other value is
//! taken whole, and equals those that are written alike.

use rustc_hash::FxHashMap;

use super::Spelling;
use super::relation::{ColumnId, Relation, Row, ValueId, Values};
use crate::syntax::ast::{Entry, Feature, Kind, Node};
use crate::term::{Operators, Symbol, sym};
use crate::text::Span;

/// An entry with more readings than this keeps its disjunctions as whole values.
const MAX_READINGS_OF_ENTRY: usize = 256;

/// A weight beyond this is left alone, so that no sum of weights overflows.
const MAX_WEIGHT: f64 = 1e100;

/// The readings of the entries of one word and category.
pub struct Table<'a> {
    pub columns: Vec<Column<'a>>,
    pub readings: Relation,
}

/// A feature, and the values that it has.
pub struct Column<'a> {
    pub path: Vec<Symbol>,
    pub name_span: Span,
    /// What each entry has written there.
    cells: Vec<Option<&'a Node>>,
    /// The first occurrence of each value. Their ids count from 1.
    values: Vec<&'a Node>,
    ids: FxHashMap<Spelling, ValueId>,
}

/// A disjunct of a value, and its share of their weights.
struct Disjunct<'a> {
    value: &'a Node,
    share: f64,
}

impl<'a> Table<'a> {
    pub fn of(entries: &'a [Entry], operators: &Operators) -> Table<'a> {
        let mut columns = Vec::new();
        let features: Vec<_> = entries.iter().map(|entry| features_of(&entry.category)).collect();
        add_columns(&[], &features, &mut columns);

        let mut rows: Vec<Row> = Vec::new();
        let mut row_indexes = FxHashMap::default();
        for (index, entry) in entries.iter().enumerate() {
            let weight = entry.weight.as_ref().and_then(plain_weight).unwrap_or(1.0);
            let mut readings = vec![Row { values: Values::new(), weight }];
            let counts = columns.iter().map(|column| column.disjunct_count(index));
            let is_small = counts.fold(1, usize::saturating_mul) <= MAX_READINGS_OF_ENTRY;
            for column in &mut columns {
                let cell = column.cells[index];
                match cell.and_then(disjuncts).filter(|_| is_small) {
                    Some(disjuncts) => readings = column.multiply(&readings, &disjuncts, operators),
                    None => column.append(cell, &mut readings, operators),
                }
            }

            for reading in readings {
                let row = *row_indexes.entry(reading.values.clone()).or_insert(rows.len());
                match rows.get_mut(row) {
                    Some(earlier) => earlier.weight = earlier.weight.max(reading.weight),
                    None => rows.push(reading),
                }
            }
        }
        let readings = Relation { columns: (0..columns.len()).map(ColumnId).collect(), rows };
        Table { columns, readings }
    }
}

impl<'a> Column<'a> {
    /// The value with an id other than [`ValueId::ABSENT`].
    pub fn value(&self, id: ValueId) -> &'a Node {
        self.values[id.0 as usize - 1]
    }

    fn disjunct_count(&self, entry_index: usize) -> usize {
        self.cells[entry_index].map_or(1, |value| value.operands(sym::BAR).len())
    }

    /// Adds one value, or none, to each reading.
    fn append(&mut self, cell: Option<&'a Node>, readings: &mut [Row], operators: &Operators) {
        let id = cell.map_or(ValueId::ABSENT, |value| self.id_of(value, operators));
        for reading in readings {
            reading.values.push(id);
        }
    }

    /// Each reading with each of some disjuncts.
    fn multiply(
        &mut self,
        readings: &[Row],
        disjuncts: &[Disjunct<'a>],
        operators: &Operators,
    ) -> Vec<Row> {
        let mut longer = Vec::new();
        for reading in readings {
            for disjunct in disjuncts {
                let mut values = reading.values.clone();
                values.push(self.id_of(disjunct.value, operators));
                longer.push(Row { values, weight: reading.weight * disjunct.share });
            }
        }
        longer
    }

    fn id_of(&mut self, value: &'a Node, operators: &Operators) -> ValueId {
        let next = ValueId(self.values.len() as u32 + 1);
        let id = *self.ids.entry(Spelling::of(value, operators)).or_insert(next);
        if id == next {
            self.values.push(value);
        }
        id
    }
}

/// Adds the columns under `prefix`, where each entry has one of these lists of features.
fn add_columns<'a>(prefix: &[Symbol], lists: &[&'a [Feature]], columns: &mut Vec<Column<'a>>) {
    let mut seen = Vec::new();
    for &Feature { name, name_span, .. } in lists.iter().copied().flatten() {
        if seen.contains(&name) {
            continue;
        }
        seen.push(name);

        let path = [prefix, &[name]].concat();
        let cell = |list: &&'a [Feature]| Some(&list.iter().find(|it| it.name == name)?.value);
        let cells: Vec<Option<&Node>> = lists.iter().map(cell).collect();
        let inner: Option<Vec<_>> = cells.iter().map(|&cell| inner_features(cell?)).collect();
        match inner {
            Some(inner) => add_columns(&path, &inner, columns),
            None => {
                let ids = FxHashMap::default();
                columns.push(Column { path, name_span, cells, values: Vec::new(), ids });
            }
        }
    }
}

/// The features of a category or a structure. Anything else has none.
pub fn features_of(node: &Node) -> &[Feature] {
    match &node.kind {
        Kind::Structure(structure) => &structure.features,
        _ => &[],
    }
}

/// The features of a value that is a structure and nothing more, if it has any.
fn inner_features(value: &Node) -> Option<&[Feature]> {
    let Kind::Structure(structure) = &value.kind else { return None };
    let is_plain = structure.name.is_none() && structure.whole.is_none();
    Some(&structure.features[..]).filter(|features| is_plain && !features.is_empty())
}

/// The disjuncts of a value, if it is a disjunction whose preferences are in order.
fn disjuncts(value: &Node) -> Option<Vec<Disjunct<'_>>> {
    let Kind::Chain(sym::BAR, operands) = &value.kind else { return None };
    let mut disjuncts = Vec::new();
    for operand in operands {
        disjuncts.push(match operand.callable() {
            Some((sym::WEIGHT, [value, weight])) => {
                Disjunct { value, share: plain_weight(weight)? }
            }
            _ => Disjunct { value: operand, share: 1.0 },
        });
    }

    let total: f64 = disjuncts.iter().map(|disjunct| disjunct.share).sum();
    for disjunct in &mut disjuncts {
        disjunct.share =
            if total > 0.0 { disjunct.share / total } else { 1.0 / operands.len() as f64 };
    }
    Some(disjuncts)
}

/// The value of a weight or a preference, if it is a number that can be added to others.
pub fn plain_weight(weight: &Node) -> Option<f64> {
    let value = match weight.kind {
        Kind::Integer(value) => value as f64,
        Kind::Float(value) => value,
        _ => return None,
    };
    (0.0..=MAX_WEIGHT).contains(&value).then_some(value.abs())
}
