//! Garbage collection of the newer part of a heap, by marking and sliding.
//!
//! The cells that are still needed are marked in a bitmap, and then slide down in their order. A
//! cell's new address is the number of marks below it, as in Kermany and Petrank's "Compressor".
//! Sliding keeps variables in their order of age, and keeps each snapshot a pair of lengths.
//!
//! The cells below a *base* belong to someone else. They all stay where they are, and the trail
//! tells which of them may point above the base.
//!
//! The trail is collected too. An entry stays only if some rollback needs it: its cell is kept, is
//! older than the snapshot before the entry, and has no earlier entry after that snapshot.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::bits::{Bits, RankedBits};
use super::{Heap, Mutable, Snapshot, Tag, Term};

/// A collection that is under way: the caller names its roots, and then finishes it.
pub struct Collection<'a> {
    heap: &'a mut Heap,
    base: usize,
    /// The states that the caller may go back to, oldest first. There is at least one.
    snapshots: &'a mut [Snapshot],
    /// The cells that are kept. Below the base, only those that may point above it are marked.
    marks: Bits,
    /// The cells that a rollback to one of the snapshots may change.
    trailed: Bits,
    /// The terms that are kept if the cell at an address is.
    dependents: FxHashMap<usize, Vec<Term>>,
    /// The kept terms whose cells have yet to be marked.
    todo: Vec<Term>,
}

/// Where the kept cells have gone.
pub struct Moves {
    base: usize,
    /// The marks from the base up.
    marks: RankedBits,
}

impl<'a> Collection<'a> {
    /// Starts to collect the cells from the address `base` up, and the trail from the first of the
    /// snapshots on. The snapshots are brought up to date.
    pub fn start(heap: &'a mut Heap, base: usize, snapshots: &'a mut [Snapshot]) -> Self {
        let mut trailed = Bits::new(heap.size());
        drop_needless_entries(&mut heap.trail, snapshots, &mut trailed);
        for &(address, _) in &heap.trail[snapshots[0].trail..] {
            trailed.insert(address);
        }
        let marks = Bits::new(heap.size());
        let dependents = FxHashMap::default();
        Collection { heap, base, snapshots, marks, trailed, dependents, todo: Vec::new() }
    }

    pub fn heap(&self) -> &Heap {
        self.heap
    }

    /// Whether no rollback can make a variable unbound.
    pub fn is_bound_for_good(&self, mut term: Term) -> bool {
        while term.is(Tag::Variable) {
            let value = self.heap.cells[term.payload()];
            if value == term || self.trailed.contains(term.payload()) {
                return false;
            }
            term = value;
        }
        true
    }

    /// Keeps a term if the cell at `address` is kept. This must come before any root is named.
    pub fn keep_with(&mut self, address: usize, term: Term) {
        if address < self.base {
            self.todo.push(term);
        } else {
            self.dependents.entry(address).or_default().push(term);
        }
    }

    /// Keeps a root, which may be replaced by a shorter way to the same term.
    #[inline]
    pub fn keep(&mut self, root: &mut Term) {
        if root.is_pointer() {
            *root = self.skip_merged(*root);
            self.todo.push(*root);
            self.mark_all();
        }
    }

    /// Keeps a cell and what it holds.
    pub fn keep_cell(&mut self, address: usize) {
        self.mark(address);
        self.mark_all();
    }

    /// Frees all that has not been kept.
    pub fn finish(mut self) -> Moves {
        self.keep_what_the_trail_needs();
        let Collection { heap, base, snapshots, mut marks, .. } = self;

        let older: Vec<usize> = marks.iter().take_while(|&address| address < base).collect();
        for &address in &older {
            marks.remove(address);
        }
        let moves = Moves { base, marks: RankedBits::new(marks) };
        for address in older {
            heap.cells[address] = moves.term(heap.cells[address]);
        }

        let mut end = base;
        for address in moves.marks.bits.iter() {
            heap.cells[end] = moves.term(heap.cells[address]);
            end += 1;
        }
        heap.cells.truncate(end);
        move_trail(&mut heap.trail, snapshots, &moves);
        moves
    }

    /// Keeps the values of the cells below the base that have changed, and those that a rollback
    /// would bring back.
    fn keep_what_the_trail_needs(&mut self) {
        for index in self.snapshots[0].trail..self.heap.trail.len() {
            let (address, old) = self.heap.trail[index];
            if address < self.base {
                self.mark(address);
            }
            if old.is(Tag::Features) && address >= self.base {
                self.mark_range(address..address + 1 + 2 * old.payload());
            } else if old.is_pointer() && old != Term::new(Tag::Variable, address) {
                self.heap.trail[index].1 = self.skip_merged(old);
                self.todo.push(self.heap.trail[index].1);
            }
            self.mark_all();
        }
        self.mark_all();
    }

    /// Marks the cells of the terms in `todo`, and all that they lead to.
    fn mark_all(&mut self) {
        while let Some(term) = self.todo.pop() {
            let address = term.payload();
            if address < self.base || self.marks.contains(address) {
                continue;
            }
            let first = self.heap.cells[address];
            let inside = match term.tag() {
                Tag::Compound => first.arity(),
                Tag::Structure if first.is(Tag::Features) => 2 * first.payload(),
                _ => 0,
            };
            self.mark_range(address..address + 1 + inside);
        }
    }

    /// The last cell goes first, so that the tail of a list waits while its head is marked.
    #[inline(always)]
    fn mark_range(&mut self, addresses: Range<usize>) {
        for address in addresses.rev() {
            self.mark(address);
        }
    }

    #[inline(always)]
    fn mark(&mut self, address: usize) {
        if !self.marks.insert(address) {
            return;
        }
        if !self.dependents.is_empty() {
            self.todo.extend(self.dependents.remove(&address).into_iter().flatten());
        }
        let cell = self.heap.cells[address];
        if cell.is_pointer() {
            let cell = self.skip_merged(cell);
            self.heap.cells[address] = cell;
            self.todo.push(cell);
        }
    }

    /// Passes over the structures that have been merged into others for good. A loop that unifies
    /// one structure again and again would otherwise keep all its forms.
    #[inline(always)]
    fn skip_merged(&self, mut term: Term) -> Term {
        while term.is(Tag::Structure)
            && term.payload() >= self.base
            && self.heap.cells[term.payload()].is_pointer()
            && !self.trailed.contains(term.payload())
        {
            term = self.heap.cells[term.payload()];
        }
        term
    }
}

impl Moves {
    #[inline]
    pub fn has_kept(&self, address: usize) -> bool {
        address < self.base || self.marks.bits.contains(address)
    }

    /// The new address of a kept cell. For any other, it is that of the next kept one.
    #[inline(always)]
    pub fn address(&self, old: usize) -> usize {
        if old < self.base { old } else { self.base + self.marks.count_below(old) }
    }

    /// What a kept term, or any cell, has become.
    #[inline(always)]
    pub fn term(&self, old: Term) -> Term {
        if old.is_pointer() { old.pointing_to(self.address(old.payload())) } else { old }
    }

    pub fn mutable(&self, old: Mutable) -> Mutable {
        Mutable(self.address(old.0))
    }
}

/// Drops the entries of the trail that no rollback to one of the snapshots needs, even if their
/// cells are kept. `seen` is empty before and after.
fn drop_needless_entries(
    trail: &mut Vec<(usize, Term)>,
    snapshots: &mut [Snapshot],
    seen: &mut Bits,
) {
    let mut end = snapshots[0].trail;
    for index in 0..snapshots.len() {
        let entries = entries_after(snapshots, index, trail.len());
        snapshots[index].trail = end;
        for position in entries {
            let (address, old) = trail[position];
            let outlives_rollback = address < snapshots[index].cells || Mutable::is_revoked(old);
            if outlives_rollback && seen.insert(address) {
                trail[end] = (address, old);
                end += 1;
            }
        }
        for &(address, _) in &trail[snapshots[index].trail..end] {
            seen.remove(address);
        }
    }
    trail.truncate(end);
}

/// Drops the entries of the cells that were freed, and brings the others and the snapshots up to
/// date.
fn move_trail(trail: &mut Vec<(usize, Term)>, snapshots: &mut [Snapshot], moves: &Moves) {
    let mut end = snapshots[0].trail;
    for index in 0..snapshots.len() {
        let entries = entries_after(snapshots, index, trail.len());
        snapshots[index] = Snapshot { cells: moves.address(snapshots[index].cells), trail: end };
        for position in entries {
            let (address, old) = trail[position];
            if moves.has_kept(address) {
                trail[end] = (moves.address(address), moves.term(old));
                end += 1;
            }
        }
    }
    trail.truncate(end);
}

/// The positions on the trail between a snapshot and the next.
fn entries_after(snapshots: &[Snapshot], index: usize, trail_length: usize) -> Range<usize> {
    snapshots[index].trail..snapshots.get(index + 1).map_or(trail_length, |next| next.trail)
}
