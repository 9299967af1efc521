//! Tables of what dependent values can be together, and making them short enough to read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::packed::chain;
use crate::disjunction::places;
use crate::term::{Heap, Stored, Tag, Term, sym};

/// Variables that depend on each other, with a row for each thing that they can be together.
pub(crate) struct Table {
    pub places: Vec<Term>,
    pub rows: Vec<Stored>,
    pub complete: bool,
}

/// A row in which each cell is the number of a value.
type Numbered = Vec<usize>;

impl Table {
    /// From rows for terms that may be structures, and that are parts of `whole`. These get every
    /// feature that some row gives them, so that the table is one of their variables. A structure
    /// that some row shares with another place is replaced by a variable, and goes into the rows.
    pub fn new(
        heap: &mut Heap,
        whole: &[Term],
        terms: &[Term],
        rows: &[Stored],
        complete: bool,
    ) -> Table {
        for row in rows {
            let values = heap.load_roots(row, terms.len()).to_vec();
            add_features(heap, terms.iter().copied().zip(values).collect());
        }
        let mut columns = Vec::new();
        heap.visit_open(terms, &mut FxHashSet::default(), |place| columns.push(place));
        let mut shared = Vec::new();
        if columns.iter().any(|place| place.is(Tag::Structure)) {
            in_each_row(heap, terms, rows, |heap| shared.extend(shared_structures(heap, &columns)));
        }
        let shared = places(heap, &shared);
        columns.retain(|place| place.is(Tag::Variable) || shared.contains(place));
        if !shared.is_empty() {
            let mark = heap.snapshot();
            let variables = as_variables(heap, &columns);
            let (still_shown, mut variables) = (places(heap, whole), variables.iter());
            columns.retain(|_| variables.next().is_some_and(|it| still_shown.contains(it)));
            heap.rollback(mark);
        }
        let mut stored = Vec::new();
        in_each_row(heap, terms, rows, |heap| stored.push(heap.store(&columns)));
        Table { places: as_variables(heap, &columns), rows: distinct(stored.into_iter()), complete }
    }

    /// Tables that say the same: one for each column that is independent of the others, and one
    /// for the rest, in which rows that differ in one cell are merged.
    pub fn simplified(self, heap: &mut Heap) -> Vec<Table> {
        let Some((values, mut rows)) = self.numbered(heap) else { return vec![self] };
        let (mut places, mut parts) = (self.places, Vec::new());
        for column in (0..places.len()).rev() {
            let own = distinct(rows.iter().map(|row| vec![row[column]]));
            let rest = distinct(rows.iter().map(|row| without(row, column)));
            if self.complete && own.len() * rest.len() == rows.len() {
                parts.push((vec![places.remove(column)], own));
                rows = rest;
            }
        }
        parts.extend((!places.is_empty()).then_some((places, rows)));
        let mut tables = Vec::new();
        for (places, rows) in parts {
            let mut rows: Vec<Vec<Numbered>> =
                rows.iter().map(|row| row.iter().map(|&value| vec![value]).collect()).collect();
            for column in (0..places.len()).filter(|_| places.len() > 1) {
                rows = merged(rows, column);
            }
            let mut store = |row: &Vec<Numbered>| {
                let cells: Vec<Term> = row.iter().map(|cell| either(heap, &values, cell)).collect();
                heap.store(&cells)
            };
            let rows = rows.iter().map(&mut store).collect();
            tables.push(Table { places, rows, complete: self.complete });
        }
        tables
    }

    /// The different values and the rows, unless two cells of a row share a part.
    fn numbered(&self, heap: &mut Heap) -> Option<(Vec<Stored>, Vec<Numbered>)> {
        let (mut numbers, mut values, mut rows) = (FxHashMap::default(), Vec::new(), Vec::new());
        for row in &self.rows {
            let (mut seen, mut numbered) = (FxHashSet::default(), Vec::new());
            for cell in heap.load_roots(row, self.places.len()).to_vec() {
                places(heap, &[cell]).into_iter().all(|place| seen.insert(place)).then_some(())?;
                numbered.push(*numbers.entry(heap.store(&[cell])).or_insert_with_key(|value| {
                    values.push(value.clone());
                    values.len() - 1
                }));
            }
            rows.push(numbered);
        }
        Some((values, distinct(rows.into_iter())))
    }
}

/// Calls `visit` with `terms` bound to the values of each row in turn.
fn in_each_row(heap: &mut Heap, terms: &[Term], rows: &[Stored], mut visit: impl FnMut(&mut Heap)) {
    for row in rows {
        let mark = heap.snapshot();
        let values = heap.load_roots(row, terms.len()).to_vec();
        if terms.iter().zip(values).all(|(&term, value)| heap.unify(term, value)) {
            visit(heap);
        }
        heap.rollback(mark);
    }
}

/// The structures among some former places that have become one, or a part of a variable's value.
fn shared_structures(heap: &Heap, former: &[Term]) -> Vec<Term> {
    let (variables, mut structures): (Vec<Term>, Vec<Term>) =
        former.iter().partition(|place| place.is(Tag::Variable));
    let (mut shared, mut seen) = (places(heap, &variables), FxHashSet::default());
    let now = structures.iter().map(|&structure| heap.dereference(structure));
    shared.extend(now.filter(|&structure| !seen.insert(structure)));
    structures.retain(|&structure| shared.contains(&heap.dereference(structure)));
    structures
}

/// Replaces each structure among some places by a new variable.
fn as_variables(heap: &mut Heap, places: &[Term]) -> Vec<Term> {
    let variable = |&place: &Term| {
        if place.is(Tag::Structure) {
            let variable = heap.new_variable();
            heap.replace(place, variable);
        }
        heap.dereference(place)
    };
    places.iter().map(variable).collect()
}

/// Gives the structures of each first term the features that they have in the second.
fn add_features(heap: &mut Heap, mut todo: Vec<(Term, Term)>) {
    let mut seen = FxHashSet::default();
    while let Some((term, value)) = todo.pop() {
        let (term, value) = (heap.dereference(term), heap.dereference(value));
        if !seen.insert(term) {
            continue;
        } else if term.is(Tag::Structure) {
            let features = heap.features(value).to_vec();
            let blanks: Vec<_> =
                features.iter().map(|pair| (pair[0].symbol(), heap.new_variable())).collect();
            todo.extend(blanks.iter().zip(&features).map(|(blank, pair)| (blank.1, pair[1])));
            let more = heap.new_structure(blanks);
            heap.unify(term, more);
        }
        todo.extend(
            heap.arguments(term).iter().copied().zip(heap.arguments(value).iter().copied()),
        );
    }
}

fn distinct<T: Clone + Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.filter(|item| seen.insert(item.clone())).collect()
}

fn without<T: Clone>(row: &[T], column: usize) -> Vec<T> {
    [&row[..column], &row[column + 1..]].concat()
}

/// Joins the rows that are equal but for one column.
fn merged(rows: Vec<Vec<Numbered>>, column: usize) -> Vec<Vec<Numbered>> {
    let (mut first, mut kept) = (FxHashMap::default(), Vec::<Vec<Numbered>>::new());
    for row in rows {
        let mut others = without(&row, column);
        others.iter_mut().for_each(|cell| cell.sort_unstable());
        let at = *first.entry(others).or_insert(kept.len());
        match kept.get_mut(at) {
            Some(like) => like[column].extend(&row[column]),
            None => kept.push(row),
        }
    }
    kept
}

/// One of several values; a variable if one of them is.
fn either(heap: &mut Heap, values: &[Stored], numbers: &[usize]) -> Term {
    let values: Vec<Term> = numbers.iter().map(|&number| heap.load(&values[number])).collect();
    let blank = values.iter().copied().find(|&value| heap.dereference(value).is(Tag::Variable));
    blank.unwrap_or_else(|| chain(heap, sym::BAR, &values))
}
