//! Garbage collection for the solver: when it is due, and which terms are still needed.
//!
//! It happens only at the start of a call, when no Rust code holds a term. The roots are then the
//! call's arguments, the live slots of the frames that can still be returned to, the same for each
//! choice point, and the global variables. A waiting goal is needed only while what it waits on is.
//! [`Collection`] does the work on the heap, and never moves the terms of the solver's caller.

use rustc_hash::FxHashMap;

use super::choices::Alternative;
use super::frames::{Continuation, Frame, Frames};
use super::stacks::Stacks;
use crate::logic::Machine;
use crate::logic::code::{Address, Code, Slot, live_slots};
use crate::logic::program::Compiled;
use crate::term::{Bits, Collection, Snapshot, Term};
use crate::text::thresholds;

/// The most memory that a cell or an entry of the trail takes.
const BYTES_PER_ENTRY: usize = 2 * size_of::<Term>();
/// Garbage may take one in this many bytes of what is left of the memory limit.
const SHARE_OF_FREE_MEMORY: usize = 2;
/// It may always take one in this many of the whole limit, so that a goal which is running out of
/// memory is not collected ever more often.
const LEAST_SHARE_OF_MEMORY: usize = 32;

/// Once there may be this much garbage, memory matters more than time, and it is held to half of
/// what is kept.
const AMPLE_ENTRIES: usize = 1 << 22;

/// The [`Heap::entries`](crate::term::Heap::entries) from which a solver first collects.
#[inline]
pub fn first_collection(machine: &Machine) -> usize {
    let affordable = machine.limits.memory_bytes() / LEAST_SHARE_OF_MEMORY / BYTES_PER_ENTRY;
    machine.heap.entries() + thresholds().cells_between_collections.min(affordable)
}

/// The same for the next collection. The heap may grow in proportion to what the last one had to
/// look at, so that collecting takes a constant share of the time.
pub fn next_collection(machine: &Machine, stacks: &Stacks) -> usize {
    let stack_cells = (stacks.frames.bytes() + stacks.choices.bytes()) / size_of::<Term>();
    let kept = machine.heap.entries() - stacks.base.cells - stacks.base.trail + stack_cells;
    let free_bytes = machine.free_bytes().saturating_sub(stacks.bytes());
    let affordable = free_bytes / SHARE_OF_FREE_MEMORY / BYTES_PER_ENTRY;
    let wanted = (kept * thresholds().growth_between_collections).min(AMPLE_ENTRIES.max(kept / 2));
    let growth = wanted.min(affordable);
    first_collection(machine).max(machine.heap.entries() + growth)
}

/// Frees the terms that the solver can no longer reach, at the start of the call in `frame`.
pub fn collect(
    machine: &mut Machine,
    program: &Compiled,
    stacks: &mut Stacks,
    frame: Frame,
    arity: usize,
) {
    stacks.frames.trim(frame, arity.max(program.code.most_slots()));
    let roots = roots_in_frames(program, stacks, frame, arity);
    let mut snapshots: Vec<Snapshot> = stacks.choices.snapshots_mut().map(|it| *it).collect();

    let mut collection = Collection::start(&mut machine.heap, stacks.base.cells, &mut snapshots);
    if let Some(watches) = &mut stacks.watches {
        watches.keep_goals(&mut collection);
    }
    let cells = stacks.frames.cells_mut();
    for position in roots.iter() {
        collection.keep(&mut cells[position]);
    }
    for &(address, _) in &stacks.callers_cells {
        collection.keep_cell(address);
    }
    stacks.globals.keep_values(&mut collection);
    let moves = collection.finish();

    for position in roots.iter() {
        cells[position] = moves.term(cells[position]);
    }
    for (snapshot, moved) in stacks.choices.snapshots_mut().zip(snapshots) {
        *snapshot = moved;
    }
    stacks.globals.follow(&moves);
    if let Some(watches) = &mut stacks.watches {
        watches.follow(&moves, &machine.heap);
    }
}

/// The positions on the stack of frames that hold terms which are still needed.
fn roots_in_frames(program: &Compiled, stacks: &Stacks, frame: Frame, arity: usize) -> Bits {
    let mut finder = RootFinder {
        code: &program.code,
        frames: &stacks.frames,
        live_slots: FxHashMap::default(),
        roots: Bits::new(stacks.frames.bytes() / size_of::<Term>()),
    };
    finder.add_call(frame, arity);
    for choice in stacks.choices.all() {
        match choice.alternative {
            Alternative::Finished => {}
            Alternative::Branch(address) => {
                finder.add_continuation(Continuation { frame: choice.frame, address });
            }
            Alternative::Clauses { predicate, .. } => {
                finder.add_call(choice.frame, program.predicates[predicate].functor.arity());
            }
            Alternative::Source { arity } => finder.add_call(choice.frame, arity as usize),
        }
    }
    finder.roots
}

struct RootFinder<'a> {
    code: &'a Code,
    frames: &'a Frames,
    live_slots: FxHashMap<Address, Vec<Slot>>,
    /// The first cell of a frame is no pointer. It is added once the frame's callers have been.
    roots: Bits,
}

impl RootFinder<'_> {
    fn add_call(&mut self, frame: Frame, arity: usize) {
        for index in 0..arity {
            self.roots.insert(frame.position_of(Slot::new(index)));
        }
        self.add_continuation(self.frames.then(frame));
    }

    fn add_continuation(&mut self, mut next: Continuation) {
        while next.frame != Frame::BOTTOM {
            let Continuation { frame, address } = next;
            let code = self.code;
            for &slot in
                &*self.live_slots.entry(address).or_insert_with(|| live_slots(code, address))
            {
                self.roots.insert(frame.position_of(slot));
            }
            let is_new = self.roots.insert(frame.start());
            if !is_new {
                return;
            }
            next = self.frames.then(frame);
        }
    }
}
