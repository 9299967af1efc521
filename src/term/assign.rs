//! Changing a cell that already has a value, for global variables and `setarg/3`.
//!
//! Unification only ever adds to a term, and two things rest on that: no term contains itself, and
//! a compound that has been found ground stays so. Setting an argument must keep both true.

use rustc_hash::FxHashSet;

use super::{Heap, Snapshot, Tag, Term};

/// A cell of a heap that belongs to no term, and that can be given one value after another.
#[derive(Clone, Copy)]
pub struct Mutable(pub(super) usize);

impl Mutable {
    #[inline(always)]
    pub fn address(self) -> usize {
        self.0
    }

    /// Whether this is what a revocable cell holds once its first value has been taken back.
    #[inline]
    pub(super) fn is_revoked(content: Term) -> bool {
        content == Term::UNSET
    }
}

// Mutable cells.
impl Heap {
    /// A cell that has a value for as long as it exists.
    pub fn new_mutable(&mut self, value: Term) -> Mutable {
        self.cells.push(value);
        Mutable(self.cells.len() - 1)
    }

    /// A cell that has no value after a rollback to an earlier snapshot, even one that spares it.
    pub fn new_revocable(&mut self, value: Term) -> Mutable {
        let cell = self.new_mutable(Term::UNSET);
        self.assign(cell, value);
        cell
    }

    /// Gives a cell another value, until a rollback undoes that.
    #[inline]
    pub fn assign(&mut self, cell: Mutable, value: Term) {
        self.set(cell.0, value);
    }

    /// The value of a cell, unless a rollback has just freed it or revoked its value.
    #[inline]
    pub fn value_of(&self, cell: Mutable) -> Option<Term> {
        self.cells.get(cell.0).copied().filter(|&content| !Mutable::is_revoked(content))
    }
}

// Setting arguments.
impl Heap {
    /// Sets the argument of a dereferenced compound at `index`, until a rollback undoes that. An
    /// unbound argument is unified instead. Gives `false` if the compound would contain itself.
    pub fn set_argument(&mut self, compound: Term, index: usize, value: Term) -> bool {
        let old = self.dereference(self.argument(compound, index));
        if old.is(Tag::Variable) {
            return self.unify(old, value);
        }
        let address = compound.payload() + 1 + index;
        let value = self.dereference(value);
        if !self.detach(value, address) {
            return false;
        }
        self.forget_groundness(compound, value);
        self.set(address, value);
        true
    }

    /// Sets the argument of a dereferenced compound at `index` to a constant or a new copy. No
    /// rollback undoes that, so none may free the copy while the compound stays.
    pub fn set_argument_untrailed(&mut self, compound: Term, index: usize, value: Term) {
        self.forget_groundness(compound, value);
        self.cells[compound.payload() + 1 + index] = value;
    }

    /// What a cell held when a snapshot was taken, if each change since is on the trail.
    pub fn cell_at_snapshot(&self, address: usize, snapshot: Snapshot) -> Term {
        let first_change = self.trail[snapshot.trail..].iter().find(|&&(it, _)| it == address);
        first_change.map_or(self.cells[address], |&(_, old)| old)
    }

    /// Makes a rollback to `snapshot` end by giving these cells these contents. No later snapshot
    /// may be in use.
    pub fn restore_at_snapshot(&mut self, snapshot: Snapshot, contents: &[(usize, Term)]) {
        self.trail.splice(snapshot.trail..snapshot.trail, contents.iter().copied());
    }

    /// Makes sure that a term does not depend on the cell at `address`, which is about to be set.
    /// Where it has that cell as a bound variable, it gets the cell's value. Gives `false` if it
    /// has the compound that the cell is in.
    fn detach(&mut self, term: Term, address: usize) -> bool {
        let content = self.cells[address];
        // This cannot lead back to the cell, so adding to a long list takes no walk through it.
        let old_value = self.dereference(content);
        let mut seen = FxHashSet::default();
        let mut todo = vec![term];
        while let Some(term) = todo.pop() {
            if !term.is_pointer() || term == old_value || !seen.insert(term) {
                continue;
            }
            let first = term.payload();
            let is_link = term.is(Tag::Variable) || self.cells[first].is_pointer();
            let inside = if is_link { 0..1 } else { 1..1 + self.cells_inside(term).len() };
            for cell in inside.map(|offset| first + offset) {
                if cell == address {
                    return false;
                }
                if self.cells[cell] == Term::new(Tag::Variable, address) {
                    self.set(cell, content);
                } else {
                    todo.push(self.cells[cell]);
                }
            }
        }
        true
    }

    /// Clears all ground flags, if a compound that has one is to get a value that is not ground.
    /// The compounds around it have the flag too, and nothing tells which they are.
    fn forget_groundness(&mut self, compound: Term, value: Term) {
        if !self.is_known_ground(compound) || self.is_ground(value) {
            return;
        }
        for cell in self.cells[self.floor..].iter_mut().filter(|cell| cell.is(Tag::Functor)) {
            *cell = cell.with_ground(false);
        }
    }
}
