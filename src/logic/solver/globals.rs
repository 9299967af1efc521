//! The global variables whose values lie on the heap.
//!
//! The [`Database`] keeps a copy of each value that `nb_setval/2` has set. Two kinds of value stand
//! in front of these, and are found here:
//!
//! - `b_setval/2` does not copy. It assigns to a [`Mutable`], so backtracking undoes it.
//! - A copy is loaded only once, so that each `nb_getval/2` gives the same term, and `nb_setarg/3`
//!   can change it.

use crate::logic::Database;
use crate::term::{Collection, Heap, Moves, Mutable, Symbol, Term};

#[derive(Default)]
pub struct Globals {
    /// In the order of their cells' addresses.
    all: Vec<Global>,
}

struct Global {
    name: Symbol,
    cell: Mutable,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// It has only the values that `b_setval/2` gives it.
    Assigned,
    /// Its first value is the database's copy.
    Loaded,
    /// Its first value is the database's copy, which `nb_setarg/3` may have changed since.
    Changed,
}

impl Globals {
    #[inline]
    pub fn clear(&mut self) {
        self.all.clear();
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    fn cell(&self, name: Symbol) -> Option<Mutable> {
        self.all.iter().find(|global| global.name == name).map(|global| global.cell)
    }

    /// The value of a variable, if it has one on the heap.
    pub fn value(&self, name: Symbol, heap: &Heap) -> Option<Term> {
        heap.value_of(self.cell(name)?)
    }

    /// Puts the database's value of a variable on the heap, if it has one.
    pub fn load(&mut self, name: Symbol, heap: &mut Heap, database: &Database) -> Option<Term> {
        let value = heap.load(database.global(name)?);
        if !value.is_constant() {
            self.forget(name);
            self.all.push(Global { name, cell: heap.new_mutable(value), origin: Origin::Loaded });
        }
        Some(value)
    }

    /// Gives a variable a value until backtracking undoes that.
    pub fn assign(&mut self, name: Symbol, value: Term, heap: &mut Heap) {
        match self.cell(name) {
            Some(cell) => heap.assign(cell, value),
            None => {
                let cell = heap.new_revocable(value);
                self.all.push(Global { name, cell, origin: Origin::Assigned });
            }
        }
    }

    /// Leaves a variable to the database.
    pub fn forget(&mut self, name: Symbol) {
        self.all.retain(|global| global.name != name);
    }

    /// Forgets the variables whose cells a rollback has freed.
    #[inline(always)]
    pub fn rollback(&mut self, heap_size: usize) {
        while self.all.last().is_some_and(|global| global.cell.address() >= heap_size) {
            self.all.pop();
        }
    }

    /// Notes that any loaded value may have changed, and gives the address of the newest one's cell.
    pub fn note_change_in_place(&mut self) -> Option<usize> {
        let mut newest = None;
        for global in self.all.iter_mut().filter(|global| global.origin != Origin::Assigned) {
            global.origin = Origin::Changed;
            newest = Some(global.cell.address());
        }
        newest
    }

    /// Gives the database a copy of each value that may differ from the one that it has.
    pub fn copy_to(&self, database: &mut Database, heap: &mut Heap) {
        for global in &self.all {
            let Some(value) = heap.value_of(global.cell) else { continue };
            let copy = heap.store(&[value]);
            if database.global(global.name) != Some(&copy) {
                database.set_global(global.name, Some(copy));
            }
        }
    }

    /// Whether backtracking to the start would leave a value that the database lacks.
    pub fn has_lasting_changes(&self) -> bool {
        self.all.iter().any(|global| global.origin == Origin::Changed)
    }

    pub fn keep_values(&self, collection: &mut Collection<'_>) {
        for global in &self.all {
            collection.keep_cell(global.cell.address());
        }
    }

    pub fn follow(&mut self, moves: &Moves) {
        for global in &mut self.all {
            global.cell = moves.mutable(global.cell);
        }
    }
}
