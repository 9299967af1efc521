//! Interning terms, so that the chart can hold and compare them as numbers.
//!
//! Terms get the same [`Interned`] number if they are variants of each other, that is, equal but
//! for the names of their variables. So `np(X, X)` and `np(Y, Y)` get one number, and `np(X, Y)`
//! gets another. Interning takes three steps:
//!
//! 1. The [`Copier`] copies the terms off the heap, in a layout that is the same for variants.
//! 2. The [`Normaliser`] drops each feature that says nothing, such as `num: _`, and hands each
//!    ground compound to the [`GroundTable`]. That keeps one copy of it at the bottom of the heap,
//!    so a long list is referred to from then on, and never copied again.
//! 3. The cells that remain are looked up in a hash table, and added if they are new.
//!
//! Because of the second step an interner belongs to one heap, and [`Interner::reset`] must be
//! called between interning a term and instantiating it.

mod ground;
mod normalise;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::copy::Sharing;
use super::hash::spread;
use super::lambda::LAMBDA;
use super::types::Types;
use super::{Copier, Heap, Symbol, Term, TooLarge};
use ground::GroundTable;
use normalise::Normaliser;

/// The estimated memory for one interned term besides its cells: its start and its table entry.
const BYTES_PER_TERM: usize = 24;
/// The estimated memory for one ground compound, with its cells.
const BYTES_PER_GROUND_COMPOUND: usize = 48;

/// The number that an [`Interner`] has given to a sequence of terms. They count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interned(pub u32);

/// The interned terms of one heap.
pub struct Interner {
    /// The cells of all interned terms, one term after another.
    cells: Vec<Term>,
    /// Where each interned term starts in `cells`, and then where the last one ends.
    starts: Vec<usize>,
    table: HashTable<Entry>,
    ground: GroundTable,
    copier: Copier,
    normaliser: Normaliser,
}

struct Entry {
    /// The hash of the cells. It is kept so that growing the table need not read them again.
    hash: u32,
    interned: Interned,
}

impl Default for Interner {
    fn default() -> Self {
        Interner {
            cells: Vec::new(),
            starts: vec![0],
            table: HashTable::new(),
            ground: GroundTable::default(),
            copier: Copier::default(),
            normaliser: Normaliser::default(),
        }
    }
}

impl Interner {
    /// An interner that leaves some features out of all structures, and unfills them by `types`.
    pub fn hiding(features: &[Symbol], types: &Types) -> Interner {
        let mut interner = Interner::default();
        interner.copier.hidden_keys = features.iter().copied().map(Term::key).collect();
        interner.normaliser.widest_types = Some(types.widest_types());
        interner
    }

    /// An estimate of the memory in use.
    #[inline]
    pub fn size_bytes(&self) -> usize {
        size_of_val(self.cells.as_slice())
            + BYTES_PER_TERM * self.starts.len()
            + BYTES_PER_GROUND_COMPOUND * self.ground.count()
    }

    /// The number of `roots`, taken together. It fails if they have more than `max_cells` cells
    /// when their shared compounds are unfolded.
    pub fn intern(
        &mut self,
        heap: &mut Heap,
        roots: &[Term],
        max_cells: usize,
    ) -> Result<Interned, TooLarge> {
        self.copier.copy(heap, roots, Sharing::UnfoldAboveFloor, max_cells)?;
        self.normaliser.normalise(&mut self.copier, roots.len(), heap, &mut self.ground);

        let copy = self.copier.cells.as_slice();
        let hash = FxBuildHasher.hash_one(copy) as u32;
        let is_same = |entry: &Entry| entry.hash == hash && self.cells_of(entry.interned) == copy;
        if let Some(entry) = self.table.find(spread(hash), is_same) {
            return Ok(entry.interned);
        }

        let interned = Interned(self.starts.len() as u32 - 1);
        self.cells.extend_from_slice(copy);
        self.starts.push(self.cells.len());
        self.table.insert_unique(spread(hash), Entry { hash, interned }, |it| spread(it.hash));
        Ok(interned)
    }

    /// As [`Interner::intern`], but lambda terms that are equal count as variants too. The number is
    /// only for comparing, since its terms have lost the names of their bound variables.
    pub fn intern_by_meaning(
        &mut self,
        heap: &mut Heap,
        roots: &[Term],
        max_cells: usize,
    ) -> Result<Interned, TooLarge> {
        let as_written = self.intern(heap, roots, max_cells)?;
        if !self.ground.has_lambdas() && !self.cells_of(as_written).contains(&LAMBDA) {
            return Ok(as_written);
        }
        let snapshot = heap.snapshot();
        let mut roots = roots.to_vec();
        heap.make_canonical(&mut roots);
        let canonical = self.intern(heap, &roots, max_cells);
        heap.rollback(snapshot);
        canonical
    }

    /// Frees all terms of the heap but the interned ground compounds. Whatever has been interned
    /// so far can be instantiated after this.
    #[inline]
    pub fn reset(&mut self, heap: &mut Heap) {
        heap.clear();
        self.ground.move_below_floor(heap);
    }

    /// Builds interned terms anew, with new variables, and gives the first `count` roots. A root
    /// that was a variable occurring nowhere else comes back as [`Term::UNSET`].
    #[inline]
    pub fn instantiate<'h>(
        &self,
        heap: &'h mut Heap,
        interned: Interned,
        count: usize,
    ) -> &'h [Term] {
        &heap.load_cells(self.cells_of(interned))[..count]
    }

    #[inline]
    fn cells_of(&self, interned: Interned) -> &[Term] {
        let index = interned.0 as usize;
        &self.cells[self.starts[index]..self.starts[index + 1]]
    }
}
