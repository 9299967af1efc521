//! The table of interned ground compounds, which has one copy of each (hash consing).
//!
//! They live at the bottom of the heap, below its *floor*, where no rollback frees them. Any term
//! can then point to one, and copies and walks stop there. Two of them are equal only if they have
//! the same address, so even long lists are compared in one step.
//!
//! A compound cannot be put below the floor while other terms lie above it. It is given its future
//! address at once, and waits here until the heap is next cleared:
//!
//! ```text
//! the heap:    | interned compounds | other terms ...
//!                                   ^ floor
//! this table:                       | waiting compounds |
//! ```

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::term::lambda::LAMBDA;
use crate::term::{Heap, Tag, Term};

/// The interned ground compounds of one heap.
#[derive(Default)]
pub(super) struct GroundTable {
    /// The address of each compound, by the hash of its cells.
    addresses: HashTable<usize>,
    /// The cells of the compounds that are not on the heap yet.
    waiting: Vec<Term>,
    /// The address of the first lambda term. Equal lambda terms need not be written alike.
    first_lambda: Option<usize>,
}

impl GroundTable {
    /// The number of compounds.
    #[inline]
    pub fn count(&self) -> usize {
        self.addresses.len()
    }

    /// Whether any of the compounds is a lambda term.
    #[inline]
    pub fn has_lambdas(&self) -> bool {
        self.first_lambda.is_some()
    }

    /// Interns a compound, and gives the `Shared` cell that refers to it.
    ///
    /// `compound` is a functor and its arguments, which must be constants or `Shared` cells. It is
    /// changed into the form that it has on the heap.
    #[inline]
    pub fn intern(&mut self, compound: &mut [Term], heap: &Heap) -> Term {
        compound[0] = compound[0].with_ground(true);
        for cell in compound.iter_mut().filter(|cell| cell.is(Tag::Shared)) {
            *cell = Term::new(Tag::Compound, cell.payload());
        }

        let cells_at = |&address: &usize| compound_at(address, heap, &self.waiting);
        let hash = FxBuildHasher.hash_one(&*compound);
        if let Some(&address) = self.addresses.find(hash, |address| cells_at(address) == compound) {
            return Term::new(Tag::Shared, address);
        }

        let address = heap.floor + self.waiting.len();
        if compound[0].with_ground(false) == LAMBDA {
            self.first_lambda.get_or_insert(address);
        }
        self.addresses
            .insert_unique(hash, address, |other| FxBuildHasher.hash_one(cells_at(other)));
        self.waiting.extend_from_slice(compound);
        Term::new(Tag::Shared, address)
    }

    /// Puts the waiting compounds at their addresses. The heap must be empty above its floor.
    #[inline]
    pub fn move_below_floor(&mut self, heap: &mut Heap) {
        heap.cells.append(&mut self.waiting);
        heap.floor = heap.cells.len();
        heap.unique_below = self.first_lambda.unwrap_or(heap.floor);
    }
}

/// The functor and the arguments of an interned compound, whether it is on the heap or waiting.
#[inline]
fn compound_at<'a>(address: usize, heap: &'a Heap, waiting: &'a [Term]) -> &'a [Term] {
    let cells = if address < heap.floor {
        &heap.cells[address..]
    } else {
        &waiting[address - heap.floor..]
    };
    &cells[..=cells[0].arity()]
}
