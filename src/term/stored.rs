//! Terms that have been copied off the heap, so that they outlive a rollback or the heap itself.
//!
//! A [`Stored`] is a little heap of its own: the same cells, with addresses that count from its
//! first cell. It begins with its *roots*, the terms that were stored. Storing `f(X)` and `X`
//! together gives:
//!
//! ```text
//! 0  Compound(2)     the first root
//! 1  Variable(1)     the second root
//! 2  Functor f/1
//! 3  Variable(1)     the same variable
//! ```
//!
//! [`Heap::store`] makes one. [`Heap::load`] appends its cells to a heap and shifts the addresses,
//! so that each loading has variables of its own.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Heap, Symbol, Tag, Term};
use crate::text::thresholds;

/// Terms that belong to no heap, with the sharing between them. Cloning is cheap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stored(Cells);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Cells {
    /// Most disjuncts of a lexicon are one atom, and this saves an allocation for each.
    One(Term),
    Other(Arc<[Term]>),
}

impl Default for Stored {
    /// No terms at all.
    fn default() -> Self {
        Stored::new(&[])
    }
}

impl Stored {
    pub(super) fn new(cells: &[Term]) -> Stored {
        match *cells {
            [one] => Stored(Cells::One(one)),
            _ => Stored(Cells::Other(cells.into())),
        }
    }

    #[inline]
    pub(super) fn cells(&self) -> &[Term] {
        match &self.0 {
            Cells::One(one) => std::slice::from_ref(one),
            Cells::Other(cells) => cells,
        }
    }

    /// The number of cells.
    #[inline]
    pub fn size(&self) -> usize {
        self.cells().len()
    }

    /// The symbols of all its atoms, strings, compounds and features.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.cells().iter().filter_map(|cell| cell.any_symbol())
    }

    /// Adds its cells to `outline`, with `[]` for each constant. Terms that differ only in their
    /// constants have equal outlines.
    #[inline]
    pub fn add_outline(&self, outline: &mut Vec<Term>) {
        let is_value = |cell: Term| cell.is_constant() && !cell.is_key();
        outline
            .extend(self.cells().iter().map(|&cell| if is_value(cell) { Term::NIL } else { cell }));
    }

    /// About how much memory it takes as one of many cases or solutions, in cells.
    #[inline]
    pub fn size_in_a_list(&self) -> usize {
        const OVERHEAD_CELLS: usize = 16;
        self.size() + OVERHEAD_CELLS
    }

    /// The atoms that are values rather than the names of features, each with its address.
    pub fn atoms(&self) -> impl Iterator<Item = (usize, Symbol)> {
        // The addresses of the names and values of the latest structure.
        let mut features = 0..0;
        self.cells().iter().enumerate().filter_map(move |(address, &cell)| {
            if cell.is(Tag::Features) {
                features = address + 1..address + 1 + 2 * cell.payload();
            }
            let is_name = features.contains(&address) && (address - features.start) % 2 == 0;
            (cell.is(Tag::Atom) && !is_name).then(|| (address, cell.symbol()))
        })
    }

    /// The same terms with other atoms at some of the addresses that [`Stored::atoms`] gives.
    pub fn with_atoms(&self, atoms: impl Iterator<Item = (usize, Symbol)>) -> Stored {
        let mut cells = SmallVec::<[Term; 32]>::from_slice(self.cells());
        for (address, name) in atoms {
            cells[address] = Term::atom(name);
        }
        Stored::new(&cells)
    }
}

/// Whether some cells of a loaded copy are certain to be as they were loaded.
///
/// A copy has no bound variable and no merged structure to begin with, so finding none shows that
/// nothing has changed. This is meant as a quick test, and answers `false` for large terms.
#[inline]
pub fn is_as_loaded(heap: &Heap, cells: &[Term]) -> bool {
    let mut parts_left = thresholds().parts_examined;
    are_unchanged(heap, cells, &mut parts_left)
}

#[inline]
fn are_unchanged(heap: &Heap, cells: &[Term], parts_left: &mut usize) -> bool {
    for &cell in cells.iter().filter(|cell| cell.is_pointer()) {
        let is_unbound = heap.cells[cell.payload()] == cell;
        if is_unbound {
            continue;
        }
        if cell.is(Tag::Variable) || !is_unchanged_inside(heap, cell, parts_left) {
            return false;
        }
    }
    true
}

/// Whether a compound or a structure is unchanged, with all that is inside it.
fn is_unchanged_inside(heap: &Heap, term: Term, parts_left: &mut usize) -> bool {
    let is_merged = heap.cells[term.payload()].is_pointer();
    if is_merged || *parts_left == 0 {
        return false;
    }
    *parts_left -= 1;

    let is_interned = term.payload() < heap.floor;
    is_interned || are_unchanged(heap, heap.cells_inside(term), parts_left)
}
