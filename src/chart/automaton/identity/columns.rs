//! Lining up several terms, so that their corresponding parts can be compared.
//!
//! Each *row* is some terms, and no two rows share a variable. They are taken apart together for as
//! long as they have the same form, and what is left are the *columns*, which have one cell for
//! each row. The rows `n(a){f: X, g: p}` and `n(a){f: x}` have the columns `X, x` and `p, _`.
//!
//! Nothing is lost in this: two rows are variants exactly if their cells are, and that stays so
//! whatever is bound later. So a structure is taken apart only if it cannot gain a feature, and if
//! it is shared in the same way in every row.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::term::{Heap, Symbol, Tag, Term, sym};

/// One dereferenced term for each row.
pub type Column = SmallVec<[Term; 2]>;

/// The different columns of some rows. `pinned` has the structures that may still change, and may
/// have other terms too.
pub fn columns(heap: &mut Heap, rows: &[&[Term]], mut pinned: FxHashSet<Term>) -> Vec<Column> {
    let width = rows.first().map_or(0, |row| row.len());
    loop {
        let tops = (0..width).rev().map(|index| rows.iter().map(|row| row[index]).collect());
        let mut walk = Walk { todo: tops.collect(), ..Walk::default() };
        walk.run(heap, &pinned);

        let in_columns = heap.reachable_parts(&walk.columns.concat());
        let count_before = pinned.len();
        for (structure, visits) in walk.opened {
            if visits > 1 || in_columns.contains(&structure) {
                pinned.insert(structure);
            }
        }
        if pinned.len() == count_before {
            return walk.columns;
        }
    }
}

/// One attempt to take the rows apart.
#[derive(Default)]
struct Walk {
    /// The next column is last.
    todo: Vec<Column>,
    seen: FxHashSet<Column>,
    /// The columns that cannot be taken apart any further.
    columns: Vec<Column>,
    /// The structures that were taken apart, each with the number of columns that it was in.
    opened: FxHashMap<Term, usize>,
}

impl Walk {
    fn run(&mut self, heap: &mut Heap, pinned: &FxHashSet<Term>) {
        while let Some(mut column) = self.todo.pop() {
            for cell in &mut column {
                *cell = heap.dereference(*cell);
            }
            let first = column[0];
            let is_ground = first.is_constant() || heap.is_interned(first);
            let says_nothing = is_ground && column.iter().all(|&cell| cell == first);
            if says_nothing || !self.seen.insert(column.clone()) {
                continue;
            }

            // Lambda terms that are equal need not have the same form.
            let is_like_first = |&cell: &Term| {
                cell.is(Tag::Compound)
                    && heap.functor(cell) == heap.functor(first)
                    && heap.functor(cell).name() != sym::LAMBDA
            };
            if column.iter().all(is_like_first) {
                self.open_compounds(heap, &column);
            } else if column.iter().all(|cell| cell.is(Tag::Structure) && !pinned.contains(cell)) {
                self.open_structures(heap, &column);
            } else {
                self.columns.push(column);
            }
        }
    }

    fn open_compounds(&mut self, heap: &Heap, compounds: &[Term]) {
        for index in (0..heap.arguments(compounds[0]).len()).rev() {
            self.todo.push(compounds.iter().map(|&it| heap.argument(it, index)).collect());
        }
    }

    /// A structure that lacks a feature of another gets a new variable as its cell.
    fn open_structures(&mut self, heap: &mut Heap, structures: &[Term]) {
        let mut names = SmallVec::<[Symbol; 16]>::new();
        for &structure in structures {
            *self.opened.entry(structure).or_insert(0) += 1;
            let earlier = names.len();
            for &[name, _] in heap.features(structure) {
                if !names[..earlier].contains(&name.symbol()) {
                    names.push(name.symbol());
                }
            }
        }

        for &name in names.iter().rev() {
            let mut values = Column::new();
            for &structure in structures {
                let value = heap.feature(structure, name);
                values.push(value.unwrap_or_else(|| heap.new_variable()));
            }
            self.todo.push(values);
        }
    }
}
