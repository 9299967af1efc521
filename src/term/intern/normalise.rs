//! Bringing a copy of some terms into the form in which it is interned.
//!
//! Three things change. The first makes more terms equal, and the others make them cheaper to load.
//!
//! - A feature whose value is a *singleton*, a variable that occurs nowhere else, is dropped.
//!   Structures are open, so `{num: _, case: nom}` says no more than `{case: nom}`.
//! - A ground compound is interned in the [`GroundTable`], and a `Shared` cell takes its place.
//! - A root that is a singleton becomes [`Term::UNSET`], as if its slot had never been used.
//!
//! A typed structure may also be *unfilled* (Callmeier 2000): a feature is dropped if its value is not
//! shared, and says no more than the type that introduces the feature does. Whatever the structure is
//! unified with either lacks that feature too, or has such a value already.
//!
//! One pass marks the cells to drop. If there are any, a second pass closes the gaps.

use super::ground::GroundTable;
use crate::term::{ConstantMap, Copier, Heap, Tag, Term, sym};

/// What is known about a cell of the copy.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Ordinary,
    /// It is a variable or a structure that several cells point to.
    Repeated,
    Dropped,
}

/// The scratch space for normalising. Both tables are indexed by addresses in the copy.
#[derive(Default)]
pub(super) struct Normaliser {
    statuses: Vec<Status>,
    new_addresses: Vec<u32>,
    has_dropped_cells: bool,
    /// If structures are unfilled, the atom of the most general type that each feature can have.
    pub widest_types: Option<ConstantMap<Term>>,
}

impl Normaliser {
    /// Normalises the copier's latest copy, which starts with `root_count` roots.
    #[inline]
    pub fn normalise(
        &mut self,
        copier: &mut Copier,
        root_count: usize,
        heap: &Heap,
        ground: &mut GroundTable,
    ) {
        let cells = copier.cells.as_mut_slice();
        self.has_dropped_cells = false;
        self.statuses.clear();
        self.statuses.resize(cells.len(), Status::Ordinary);
        for &address in &copier.repeated {
            self.statuses[address] = Status::Repeated;
        }

        // A compound lies after the cell that points to it, so this meets parts before wholes.
        for &header in copier.headers.iter().rev() {
            if cells[header].is(Tag::Features) {
                self.normalise_structure(cells, header);
            } else {
                self.normalise_compound(cells, header, heap, ground);
            }
        }
        for root in 0..root_count {
            let is_singleton = self.is_singleton(cells, root);
            cells[root] = if is_singleton { Term::UNSET } else { as_shared(cells, cells[root]) };
        }

        if self.has_dropped_cells {
            self.close_gaps(&mut copier.cells);
        }
    }

    /// Drops the features whose values are singletons.
    #[inline]
    fn normalise_structure(&mut self, cells: &mut [Term], header: usize) {
        let count = cells[header].payload();
        let mut kept = count;
        for value in (header + 2..=header + 2 * count).step_by(2) {
            if cells[value].is_constant() {
                continue;
            }
            if self.is_singleton(cells, value) {
                let name = value - 1;
                self.statuses[name..=value].fill(Status::Dropped);
                self.has_dropped_cells = true;
                kept -= 1;
            } else if self.widest_types.is_some() && self.says_nothing(cells, value) {
                let inner = cells[value].payload();
                self.statuses[inner..inner + 3].fill(Status::Dropped);
                self.statuses[value - 1..=value].fill(Status::Dropped);
                self.has_dropped_cells = true;
                kept -= 1;
            } else {
                cells[value] = as_shared(cells, cells[value]);
            }
        }
        cells[header] = Term::new(Tag::Features, kept);
    }

    /// Whether the value at `address` is a structure that nothing shares, and of which no more is left
    /// than the widest type of its feature.
    fn says_nothing(&self, cells: &[Term], address: usize) -> bool {
        let header = cells[address].payload();
        if !cells[address].is(Tag::Structure)
            || cells[header].payload() != 1
            || self.statuses[header] != Status::Ordinary
        {
            return false;
        }
        let feature = Term::atom(cells[address - 1].symbol());
        let widest = self.widest_types.as_ref().and_then(|types| types.get(feature));
        cells[header + 1].symbol() == sym::NAME && widest == Some(&cells[header + 2])
    }

    /// Interns a compound if it is ground. Its header then becomes the `Shared` cell, where the
    /// cell that points to it will find it.
    #[inline]
    fn normalise_compound(
        &mut self,
        cells: &mut [Term],
        header: usize,
        heap: &Heap,
        ground: &mut GroundTable,
    ) {
        let end = header + 1 + cells[header].arity();
        let mut is_ground = true;
        for argument in header + 1..end {
            let cell = as_shared(cells, cells[argument]);
            cells[argument] = cell;
            is_ground &= cell.is_constant() || cell.is(Tag::Shared);
        }

        if is_ground {
            cells[header] = ground.intern(&mut cells[header..end], heap);
            self.statuses[header..end].fill(Status::Dropped);
            self.has_dropped_cells = true;
        }
    }

    /// Whether the cell at `address` is a variable that occurs nowhere else.
    #[inline]
    fn is_singleton(&self, cells: &[Term], address: usize) -> bool {
        cells[address] == Term::new(Tag::Variable, address)
            && self.statuses[address] == Status::Ordinary
    }

    /// Removes the dropped cells, and corrects the pointers to those that move.
    fn close_gaps(&mut self, cells: &mut Vec<Term>) {
        if self.new_addresses.len() < cells.len() {
            self.new_addresses.resize(cells.len(), 0);
        }
        let mut kept = 0;
        for (address, &status) in self.statuses.iter().enumerate() {
            if status != Status::Dropped {
                cells[kept] = cells[address];
                self.new_addresses[address] = kept as u32;
                kept += 1;
            }
        }
        cells.truncate(kept);

        for cell in cells.iter_mut().filter(|cell| cell.is_pointer()) {
            *cell = Term::new(cell.tag(), self.new_addresses[cell.payload()] as usize);
        }
    }
}

/// The `Shared` cell for a pointer to a compound that has been interned. Other cells stay.
#[inline]
fn as_shared(cells: &[Term], cell: Term) -> Term {
    if cell.is(Tag::Compound) && cells[cell.payload()].is(Tag::Shared) {
        cells[cell.payload()]
    } else {
        cell
    }
}
