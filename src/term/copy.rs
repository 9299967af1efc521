//! Copying terms off the heap, breadth first, as Cheney's garbage collector does.
//!
//! The copy is its own queue. It starts as the roots, which still point into the heap. A scan then
//! goes through it from the front, and for each pointer appends the cells that it points to, which
//! the scan reaches later. Nothing recurses, so a term may have any depth.
//!
//! To find what is shared, the copier overwrites each original that it has copied with a `Slot`
//! cell that holds the new address. A rollback removes these forwarding cells at the end.
//!
//! The layout depends only on the order of the scan, and not on addresses. Terms that are
//! *variants*, equal but for the names of their variables, therefore get equal cells, provided that
//! shared compounds are unfolded.

use super::{Heap, Stored, Tag, Term};

/// A copy would have had more cells than the caller allowed.
#[derive(Debug)]
pub struct TooLarge;

/// What a copy does with a compound that it meets twice, and with an interned one. Variables and
/// structures always stay shared, since sharing them is part of a term's meaning.
#[derive(Clone, Copy)]
pub(super) enum Sharing {
    /// Copy each compound once, so that the copy is no larger than the original.
    Keep,
    /// As `Keep`, but refer to interned compounds where they lie.
    KeepAboveFloor,
    /// Copy a compound each time that it is met, so that variants get equal cells.
    Unfold,
    /// As `Unfold`, but refer to interned compounds where they lie.
    UnfoldAboveFloor,
}

impl Sharing {
    #[inline]
    fn keeps_compounds_shared(self) -> bool {
        matches!(self, Sharing::Keep | Sharing::KeepAboveFloor)
    }

    #[inline]
    fn refers_to_interned(self) -> bool {
        matches!(self, Sharing::KeepAboveFloor | Sharing::UnfoldAboveFloor)
    }
}

/// Makes copies, and holds the latest. Using one for many copies saves allocations.
#[derive(Default)]
pub struct Copier {
    /// The copy, in the layout of a [`Stored`].
    pub(super) cells: Vec<Term>,
    /// The addresses in the copy of the variables and structures that occur more than once.
    pub(super) repeated: Vec<usize>,
    /// The addresses in the copy of all compounds and structures, in ascending order.
    pub(super) headers: Vec<usize>,
    /// The features that are left out.
    pub(super) hidden_keys: Vec<Term>,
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

    /// Copies `roots` into `self.cells`, and leaves the heap as it was.
    pub(super) fn copy(
        &mut self,
        heap: &mut Heap,
        roots: &[Term],
        sharing: Sharing,
        max_cells: usize,
    ) -> Result<(), TooLarge> {
        self.cells.clear();
        self.repeated.clear();
        self.headers.clear();
        self.cells.extend_from_slice(roots);

        let snapshot = heap.snapshot();
        let mut scan = 0;
        while scan < self.cells.len() && self.cells.len() <= max_cells {
            let cell = self.cells[scan];
            if cell.is_pointer() {
                self.cells[scan] = self.translate(heap, cell, scan, sharing);
            }
            scan += 1;
        }
        heap.rollback(snapshot);

        if self.cells.len() <= max_cells { Ok(()) } else { Err(TooLarge) }
    }

    /// The cell that takes the place of a pointer into the heap, at the address `scan` of the copy.
    #[inline]
    fn translate(&mut self, heap: &mut Heap, pointer: Term, scan: usize, sharing: Sharing) -> Term {
        let term = heap.dereference(pointer);
        let address = term.payload();
        match term.tag() {
            // The first occurrence of a variable becomes the variable itself.
            Tag::Variable => {
                heap.set(address, Term::slot(scan));
                Term::new(Tag::Variable, scan)
            }
            // A later occurrence has been forwarded to the first.
            Tag::Slot => {
                self.repeated.push(address);
                Term::new(Tag::Variable, address)
            }
            Tag::Compound if sharing.refers_to_interned() && address < heap.floor => {
                Term::new(Tag::Shared, address)
            }
            tag @ (Tag::Compound | Tag::Structure) => {
                Term::new(tag, self.append(heap, term, sharing))
            }
            _ => term,
        }
    }

    /// Appends the header and the parts of a compound or a structure, unless it has been forwarded
    /// to an earlier copy. Gives its address in the copy.
    #[inline]
    fn append(&mut self, heap: &mut Heap, term: Term, sharing: Sharing) -> usize {
        let address = term.payload();
        let header = heap.cells[address];
        if header.is(Tag::Slot) {
            self.repeated.push(header.payload());
            return header.payload();
        }

        let new_address = self.cells.len();
        self.headers.push(new_address);
        let stays_shared = term.is(Tag::Structure) || sharing.keeps_compounds_shared();
        let length = if term.is(Tag::Compound) {
            // Whether a compound is known to be ground must not tell two variants apart.
            self.cells.push(header.with_ground(stays_shared && header.known_ground()));
            header.arity()
        } else {
            self.cells.push(header);
            2 * header.payload()
        };

        // A part may itself be a variable that has been forwarded. The scan expects a pointer into
        // the heap, so it gets one to that forwarding cell.
        let first = address + 1;
        let parts = heap.cells[first..first + length].iter().enumerate();
        self.cells.extend(parts.map(|(offset, &cell)| {
            if cell.is(Tag::Slot) { Term::new(Tag::Variable, first + offset) } else { cell }
        }));

        if !self.hidden_keys.is_empty() && term.is(Tag::Structure) {
            self.drop_hidden_features(new_address);
        }
        if stays_shared {
            heap.set(address, Term::slot(new_address));
        }
        new_address
    }

    /// Takes the hidden features out of the structure at `header`, with which the copy ends.
    #[inline(never)]
    fn drop_hidden_features(&mut self, header: usize) {
        let mut end = header + 1;
        for at in (header + 1..self.cells.len()).step_by(2) {
            if !self.hidden_keys.contains(&self.cells[at]) {
                self.cells[end] = self.cells[at];
                self.cells[end + 1] = self.cells[at + 1];
                end += 2;
            }
        }
        self.cells.truncate(end);
        self.cells[header] = Term::new(Tag::Features, (end - header) / 2);
    }
}
