//! Tables of what some variables can be together, and writing a table into a term.
//!
//! For German *die*, with `det{num: N, gen: G}`, the table has the columns `N` and `G`, and the
//! rows `sg, f` and `pl, _`. It can be written over a structure that holds both columns, as
//! `det{gen: f, num: sg} | det{num: pl}`, or beside the term, as `N = sg, G = f | N = pl`.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::terms::{chain, drop_blanks};
use crate::term::{Heap, Stored, Symbol, Tag, Term, reference_counts, sym};

/// The most alternatives that are printed for one value. `...` stands for the rest.
pub(super) const MAX_SHOWN_ROWS: usize = 32;

/// The values that some terms can have together.
pub(super) struct Rows {
    /// Each has one root for each of the terms.
    pub stored: Vec<Stored>,
    /// Whether these are all, or the listing was given up.
    pub is_complete: bool,
}

impl Rows {
    /// The `...` that stands for the rows that were not listed, if there are any.
    pub fn ellipsis(&self) -> Option<Term> {
        (!self.is_complete).then(|| Term::atom(Symbol::new("...")))
    }
}

/// Variables that depend on each other, with a row for each thing that they can be together.
pub(super) struct Table {
    pub columns: Vec<Term>,
    pub rows: Rows,
}

impl Table {
    /// Makes a table from the rows for some unknowns, which are parts of the terms `whole`.
    ///
    /// The columns of a table are variables. So a structure among the unknowns is given every
    /// feature that some row gives it, and the variables of those become columns. That cannot
    /// express that a row shares the structure itself with another column, or narrows its type.
    /// Such a structure is replaced by a variable, and goes into the rows whole.
    pub fn new(heap: &mut Heap, whole: &[Term], unknowns: &[Term], rows: &Rows) -> Table {
        for row in &rows.stored {
            let values = heap.load_roots(row, unknowns.len()).to_vec();
            add_features(heap, unknowns, &values);
        }

        let mut columns = heap.unknowns(unknowns);
        let mut shared = Vec::new();
        if columns.iter().any(|column| column.is(Tag::Structure)) {
            let mut typed = columns.clone();
            typed.retain(|&column| heap.type_of(column).is_some());
            let types: Vec<_> = typed.iter().map(|&column| heap.type_of(column)).collect();
            in_each_row(heap, unknowns, rows, &mut |heap| {
                shared.extend(shared_structures(heap, &columns));
                for (&column, &own_type) in typed.iter().zip(&types) {
                    if heap.type_of(column) != own_type || heap.dereference(column).is_constant() {
                        shared.push(column);
                    }
                }
            });
        }
        let shared = heap.reachable_parts(&shared);
        columns.retain(|column| column.is(Tag::Variable) || shared.contains(column));
        if !shared.is_empty() {
            columns = without_hidden(heap, whole, &columns);
        }

        let mut stored = Vec::new();
        in_each_row(heap, unknowns, rows, &mut |heap| stored.push(heap.store(&columns)));
        let rows = Rows { stored: distinct(stored), is_complete: rows.is_complete };
        Table { columns: as_variables(heap, &columns), rows }
    }

    /// Replaces `holder`, a variable or a structure that has all the columns in it, by its
    /// alternatives: one copy of it for each row. The variables `shared` occur elsewhere too, and
    /// stay the same in every copy.
    pub fn write_over(&self, heap: &mut Heap, holder: Term, shared: &[Term]) {
        let mut kept = heap.variables(holder);
        kept.retain(|variable| shared.contains(variable) && !self.columns.contains(variable));
        let template = heap.store(&[&[holder], &self.columns[..], &kept].concat());

        let alternatives = self.alternatives(heap, &mut |heap, values| {
            let roots = heap.load_roots(&template, 1 + values.len() + kept.len()).to_vec();
            let copy = roots[0];
            let (columns, copies_of_kept) = roots[1..].split_at(values.len());
            for (&column, &value) in columns.iter().zip(values) {
                heap.replace(column, value);
            }
            drop_blanks(heap, &[&[copy], copies_of_kept].concat());
            for (&own, &variable) in copies_of_kept.iter().zip(&kept) {
                heap.replace(own, variable);
            }
            copy
        });
        heap.replace(holder, alternatives);
    }

    /// Builds the goal that has a conjunction of equations for each row.
    pub fn to_goal(&self, heap: &mut Heap) -> Term {
        self.alternatives(heap, &mut |heap, values| {
            let references = reference_counts(heap, values);
            let mut equations = Vec::new();
            for (&column, &value) in self.columns.iter().zip(values) {
                let found = heap.dereference(value);
                let is_blank = found.is(Tag::Variable) && references[&found] == 1;
                if !is_blank {
                    equations.push(heap.new_compound(sym::UNIFY, &[column, value]));
                }
            }
            chain(heap, sym::COMMA, &equations)
        })
    }

    /// Joins with `|` what `of_row` builds from the values of each row.
    fn alternatives(
        &self,
        heap: &mut Heap,
        of_row: &mut dyn FnMut(&mut Heap, &[Term]) -> Term,
    ) -> Term {
        let mut alternatives = Vec::new();
        for row in &self.rows.stored {
            let values = heap.load_roots(row, self.columns.len()).to_vec();
            alternatives.push(of_row(heap, &values));
        }
        alternatives.extend(self.rows.ellipsis());
        chain(heap, sym::OPEN, &alternatives)
    }
}

/// The items without their duplicates, in order.
pub(super) fn distinct<T: Clone + Eq + Hash>(items: Vec<T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    let mut kept = Vec::new();
    for item in items {
        if seen.insert(item.clone()) {
            kept.push(item);
        }
    }
    kept
}

/// Gives each structure in `terms` the features, unbound, that its counterpart in `values` has.
fn add_features(heap: &mut Heap, terms: &[Term], values: &[Term]) {
    let mut todo: Vec<(Term, Term)> = terms.iter().copied().zip(values.iter().copied()).collect();
    let mut seen = FxHashSet::default();
    while let Some((term, value)) = todo.pop() {
        let term = heap.dereference(term);
        let value = heap.dereference(value);
        let is_narrowed = heap.type_of(term).is_some_and(|own| heap.type_of(value) != Some(own));
        if is_narrowed || !seen.insert(term) {
            continue;
        }

        if term.is(Tag::Structure) {
            let mut blanks = Vec::new();
            for index in 0..heap.features(value).len() {
                let [name, inner_value] = heap.features(value)[index];
                let blank = heap.new_variable();
                blanks.push((name.symbol(), blank));
                todo.push((blank, inner_value));
            }
            let blanks = heap.new_structure(blanks);
            heap.unify(term, blanks);
        } else {
            let arguments = heap.arguments(term).iter().zip(heap.arguments(value));
            todo.extend(arguments.map(|(&argument, &inner_value)| (argument, inner_value)));
        }
    }
}

/// Calls `visit` with `terms` bound to the values of each row in turn.
fn in_each_row(heap: &mut Heap, terms: &[Term], rows: &Rows, visit: &mut dyn FnMut(&mut Heap)) {
    for row in &rows.stored {
        let snapshot = heap.snapshot();
        let values = heap.load_roots(row, terms.len()).to_vec();
        if unify_each(heap, terms, &values) {
            visit(heap);
        }
        heap.rollback(snapshot);
    }
}

fn unify_each(heap: &mut Heap, terms: &[Term], values: &[Term]) -> bool {
    for (&term, &value) in terms.iter().zip(values) {
        if !heap.unify(term, value) {
            return false;
        }
    }
    true
}

/// The structures among `columns` that the current row has merged with another, or has put into
/// the value of a variable. The columns were dereferenced before the row was bound.
fn shared_structures(heap: &Heap, columns: &[Term]) -> Vec<Term> {
    let (variables, mut structures): (Vec<Term>, Vec<Term>) =
        columns.iter().partition(|column| column.is(Tag::Variable));

    let mut shared = heap.reachable_parts(&variables);
    let mut seen = FxHashSet::default();
    for &structure in &structures {
        let merged = heap.dereference(structure);
        if !seen.insert(merged) {
            shared.insert(merged);
        }
    }
    structures.retain(|&structure| shared.contains(&heap.dereference(structure)));
    structures
}

/// The columns that `whole` would still have once the structures among them are replaced.
fn without_hidden(heap: &mut Heap, whole: &[Term], columns: &[Term]) -> Vec<Term> {
    let snapshot = heap.snapshot();
    let variables = as_variables(heap, columns);
    let still_shown = heap.reachable_parts(whole);
    heap.rollback(snapshot);

    let kept = columns.iter().zip(variables).filter(|(_, variable)| still_shown.contains(variable));
    kept.map(|(&column, _)| column).collect()
}

/// Replaces each structure among some unknowns by a new variable, and gives all the variables.
fn as_variables(heap: &mut Heap, unknowns: &[Term]) -> Vec<Term> {
    let mut variables = Vec::new();
    for &unknown in unknowns {
        if unknown.is(Tag::Structure) {
            let variable = heap.new_variable();
            heap.replace(unknown, variable);
        }
        variables.push(heap.dereference(unknown));
    }
    variables
}
