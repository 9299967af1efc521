//! Terms copied off the heap, by Cheney's breadth-first method, and back.

use std::sync::Arc;

use smallvec::SmallVec;

use super::cell::Moves;
use super::{Heap, Symbol, Tag, Term};

/// Terms that outlive their heap, with the sharing between them. The first cells are the roots,
/// and addresses count from the first cell. Clones share their cells.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stored(Cells);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Cells {
    /// Most disjuncts of a lexicon are one atom.
    One(Term),
    Other(Arc<[Term]>),
}

/// The scratch space of a larger copy is not kept for the next.
const MAX_KEPT_CELLS: usize = 4096;

/// A term had more cells than the caller allowed.
#[derive(Debug)]
pub struct TooLarge;

impl Default for Stored {
    fn default() -> Self {
        Stored::new(&[])
    }
}

impl Stored {
    fn new(cells: &[Term]) -> Stored {
        Stored(if let &[one] = cells { Cells::One(one) } else { Cells::Other(cells.into()) })
    }

    #[inline]
    pub(crate) fn cells(&self) -> &[Term] {
        match &self.0 {
            Cells::One(one) => std::slice::from_ref(one),
            Cells::Other(cells) => cells,
        }
    }

    /// The number of cells.
    pub fn size(&self) -> usize {
        self.cells().len()
    }

    /// The atoms that are values rather than the names of features, each with its cell.
    pub fn atoms(&self) -> impl Iterator<Item = (usize, Symbol)> {
        let mut pairs = 0..0;
        self.cells().iter().enumerate().filter_map(move |(at, &cell)| {
            if cell.is(Tag::Features) {
                pairs = at + 1..at + 1 + 2 * cell.payload();
            }
            let is_name = pairs.contains(&at) && (at - pairs.start) % 2 == 0;
            (cell.is(Tag::Atom) && !is_name).then(|| (at, cell.symbol()))
        })
    }

    /// The same with other atoms in some of the cells that `atoms` tells.
    pub fn with_atoms(&self, atoms: impl Iterator<Item = (usize, Symbol)>) -> Stored {
        let mut copy = SmallVec::<[Term; 32]>::from_slice(self.cells());
        atoms.for_each(|(at, name)| copy[at] = Term::atom(name));
        Stored::new(&copy)
    }
}

impl Heap {
    /// A copy of `roots` that any heap can `load`. Shared subterms stay shared.
    pub fn store(&mut self, roots: &[Term]) -> Stored {
        self.copy_out(roots, Sharing::Keep)
    }

    /// As `store`, for this heap alone: interned compounds are referred to, not copied.
    pub fn store_here(&mut self, roots: &[Term]) -> Stored {
        self.copy_out(roots, Sharing::KeepAboveFloor)
    }

    fn copy_out(&mut self, roots: &[Term], sharing: Sharing) -> Stored {
        let mut copier = self.copier.take().unwrap_or_default();
        // Sharing keeps the copy no larger than the heap.
        let _ = copier.copy(self, roots, sharing, usize::MAX);
        let stored = Stored::new(&copier.cells);
        self.copier = (copier.cells.len() <= MAX_KEPT_CELLS).then_some(copier);
        stored
    }

    /// Builds stored terms anew, with new variables, and gives the first root.
    #[inline]
    pub fn load(&mut self, stored: &Stored) -> Term {
        let base = self.load_cells(stored.cells());
        self.cells[base]
    }

    /// Builds stored terms anew and gives the first `count` roots.
    pub fn load_roots(&mut self, stored: &Stored, count: usize) -> &[Term] {
        let base = self.load_cells(stored.cells());
        &self.cells[base..base + count]
    }

    #[inline]
    pub(crate) fn load_cells(&mut self, cells: &[Term]) -> usize {
        let base = self.cells.len();
        let moves = Moves::by(base);
        self.cells.extend(cells.iter().map(|&cell| moves.apply(cell)));
        base
    }
}

/// What a copy does with a compound that it meets twice, and with an interned one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sharing {
    Keep,
    /// As `Keep`, but refer to interned compounds where they lie.
    KeepAboveFloor,
    /// Write it out each time, so that variants get equal cells.
    Unfold,
    /// As `Unfold`, but refer to interned compounds where they lie.
    UnfoldAboveFloor,
}

/// The scratch space of a copy.
#[derive(Default)]
pub struct Copier {
    pub(crate) cells: Vec<Term>,
    /// The cells, each the first occurrence of a variable, whose variable occurs again.
    pub(crate) repeated: Vec<usize>,
    /// The header cells of compounds and of structures, in order.
    pub(crate) headers: Vec<usize>,
}

impl Copier {
    /// A copy of `roots` that any heap can load, and that is equal for variants and only for them.
    pub fn variant(
        &mut self,
        heap: &mut Heap,
        roots: &[Term],
        max_cells: usize,
    ) -> Result<Stored, TooLarge> {
        self.copy(heap, roots, Sharing::Unfold, max_cells)?;
        Ok(Stored::new(&self.cells))
    }

    pub(crate) fn copy(
        &mut self,
        heap: &mut Heap,
        roots: &[Term],
        sharing: Sharing,
        max_cells: usize,
    ) -> Result<(), TooLarge> {
        let mark = heap.snapshot();
        self.cells.clear();
        self.repeated.clear();
        self.headers.clear();
        self.cells.extend_from_slice(roots);
        let mut next = 0;
        while next < self.cells.len() && self.cells.len() <= max_cells {
            let cell = self.cells[next];
            if cell.is_pointer() {
                self.cells[next] = self.copy_cell(heap, cell, next, sharing);
            }
            next += 1;
        }
        heap.rollback(mark);
        if self.cells.len() <= max_cells { Ok(()) } else { Err(TooLarge) }
    }

    /// What has been copied is overwritten with a `Slot` that holds its new address.
    #[inline]
    fn copy_cell(&mut self, heap: &mut Heap, cell: Term, at: usize, sharing: Sharing) -> Term {
        let term = heap.dereference(cell);
        let (from, to) = (term.payload(), self.cells.len());
        let keep = matches!(sharing, Sharing::Keep | Sharing::KeepAboveFloor);
        let in_place = matches!(sharing, Sharing::KeepAboveFloor | Sharing::UnfoldAboveFloor);
        match term.tag() {
            Tag::Variable => {
                heap.set(from, Term::new(Tag::Slot, at));
                Term::new(Tag::Variable, at)
            }
            Tag::Slot => {
                self.repeated.push(from);
                Term::new(Tag::Variable, from)
            }
            Tag::Compound if in_place && from < heap.floor => Term::new(Tag::Shared, from),
            tag @ (Tag::Compound | Tag::Structure) => {
                let header = heap.cells[from];
                if header.is(Tag::Slot) {
                    return Term::new(tag, header.payload());
                }
                self.headers.push(to);
                let length = if tag == Tag::Compound {
                    self.cells.push(header.with_ground(keep && header.known_ground()));
                    header.arity()
                } else {
                    self.cells.push(header);
                    2 * header.payload()
                };
                // A cell of this copy may itself be a variable that is already marked.
                let inside = heap.cells[from + 1..from + 1 + length].iter().enumerate();
                self.cells.extend(inside.map(|(offset, &cell)| {
                    if cell.is(Tag::Slot) {
                        Term::new(Tag::Variable, from + 1 + offset)
                    } else {
                        cell
                    }
                }));
                if tag == Tag::Structure || keep {
                    heap.set(from, Term::new(Tag::Slot, to));
                }
                Term::new(tag, to)
            }
            _ => term,
        }
    }
}
