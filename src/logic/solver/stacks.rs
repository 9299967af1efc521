//! All that one solver keeps outside the heap.

use super::bags::Bags;
use super::choices::Choices;
use super::frames::{Frame, Frames};
use super::globals::Globals;
use super::probe::Credits;
use super::watches::Watches;
use crate::logic::{Database, Stop};
use crate::term::{Heap, Snapshot, Symbol, Term};

/// The working memory of a solver. A machine keeps it for the next one, to save allocating it.
#[derive(Default)]
pub struct Stacks {
    pub frames: Frames,
    pub choices: Choices,
    pub bags: Bags,
    /// `None` until a goal first waits.
    pub watches: Option<Box<Watches>>,
    pub globals: Globals,
    /// The error that is on its way to a `catch/3`.
    pub thrown: Option<Box<Stop>>,
    pub(super) credits: Credits,
    /// The state of the heap when the solver began. What lies below that is its caller's.
    pub(super) base: Snapshot,
    /// The caller's cells that `nb_setarg/3` has changed, each with what it held at first.
    pub(super) callers_cells: Vec<(usize, Term)>,
    /// The frame that has the arguments of the running built-in.
    pub(super) builtin_frame: Frame,
    pub(super) builtin_arity: usize,
}

impl Stacks {
    /// Forgets a finished solver's work.
    #[inline]
    pub fn clear(&mut self) {
        self.choices.clear();
        self.bags.clear();
        self.watches = None;
        self.globals.clear();
        self.thrown = None;
        self.credits.clear();
        self.callers_cells.clear();
    }

    /// About how much memory is in use.
    pub fn bytes(&self) -> usize {
        let watches = self.watches.as_ref().map_or(0, |watches| watches.bytes());
        self.frames.bytes() + self.choices.bytes() + self.bags.bytes() + watches
    }

    /// The watches, which are made if there are none yet.
    pub fn start_watching(&mut self, heap: &Heap) -> &mut Watches {
        self.watches.get_or_insert_with(|| Box::new(Watches::new(heap)))
    }

    /// An argument of the running built-in.
    #[inline(always)]
    pub fn argument(&self, index: usize) -> Term {
        self.frames.slots(self.builtin_frame)[index]
    }

    /// The arguments of the running built-in.
    #[inline]
    pub fn arguments_mut(&mut self) -> &mut [Term] {
        &mut self.frames.slots_mut(self.builtin_frame)[..self.builtin_arity]
    }

    /// The heap address from which bindings need no trail, if the solver will go back no later
    /// than `newest`. Waiting goals learn of bindings from the trail, so with them there is none.
    #[inline(always)]
    pub fn untrailed(&self, newest: Snapshot) -> usize {
        if self.watches.is_some() { usize::MAX } else { newest.cells }
    }

    /// Sets an argument of a compound in a way that backtracking does not undo. The value must be
    /// a constant or a new copy. If the compound is the caller's, the change ends with the solver.
    pub fn set_argument_for_good(
        &mut self,
        heap: &mut Heap,
        compound: Term,
        index: usize,
        value: Term,
    ) {
        let address = compound.payload() + 1 + index;
        if address < self.base.cells && self.callers_cells.iter().all(|&(it, _)| it != address) {
            self.callers_cells.push((address, heap.cell_at_snapshot(address, self.base)));
        }
        heap.set_argument_untrailed(compound, index, value);

        // The compound may be part of a global variable's value, which must then last too.
        let bottom = self.choices.all()[0].snapshot;
        let newest_loaded = self.globals.note_change_in_place();
        if !value.is_constant() || newest_loaded.is_some_and(|loaded| loaded >= bottom.cells) {
            self.spare_from_backtracking(heap);
        }
    }

    /// The value of a global variable, if it has one.
    pub fn global(&mut self, name: Symbol, heap: &mut Heap, database: &Database) -> Option<Term> {
        if let Some(value) = self.globals.value(name, heap) {
            return Some(value);
        }
        let value = self.globals.load(name, heap, database)?;
        // `nb_setarg/3` may yet make the value last, so the bindings of its variables need undoing.
        if !heap.is_ground(value) {
            self.spare_from_backtracking(heap);
        }
        Some(value)
    }

    /// Keeps backtracking from freeing any cell that is there now. The collector still may.
    fn spare_from_backtracking(&mut self, heap: &Heap) {
        for snapshot in self.choices.snapshots_mut() {
            snapshot.cells = heap.size();
        }
    }
}
