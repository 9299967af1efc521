//! Goals that wait for a binding (`dif/2`, `freeze/2`), and globals that backtracking resets.
//!
//! The heap knows nothing of these. The solver reads the new part of the trail before each
//! instruction, and calls the goals that wait on a cell which it finds there.

use rustc_hash::FxHashMap;

use super::Database;
use crate::term::{Heap, Snapshot, Stored, Symbol, Term, sym};

#[derive(Default)]
pub struct Watches {
    /// By the address of a variable or a structure.
    goals: FxHashMap<usize, Vec<Term>>,
    /// What to take back once the heap is smaller than the size given.
    log: Vec<(usize, Change)>,
    trail_read: usize,
}

enum Change {
    Watch(usize),
    Global(Symbol, Option<Stored>),
}

impl Watches {
    pub fn new(heap: &Heap) -> Box<Watches> {
        Box::new(Watches { trail_read: heap.snapshot().trail, ..Watches::default() })
    }

    pub fn bytes(&self) -> usize {
        self.log.len() * 4 * size_of::<(usize, Change)>()
    }

    /// The new cell sets the change apart from every choice point made before it.
    fn record(&mut self, heap: &mut Heap, change: Change) {
        heap.new_variable();
        self.log.push((heap.size(), change));
    }

    /// Has `goal` called when the unbound variable, or the structure, is next unified.
    pub fn watch(&mut self, heap: &mut Heap, open: Term, goal: Term) {
        self.goals.entry(open.payload()).or_default().push(goal);
        self.record(heap, Change::Watch(open.payload()));
    }

    pub fn restore_later(&mut self, heap: &mut Heap, global: Symbol, old: Option<Stored>) {
        self.record(heap, Change::Global(global, old));
    }

    /// The conjunction of the goals that bindings have woken since the last call.
    pub fn woken(&mut self, heap: &mut Heap) -> Option<Term> {
        let start = std::mem::replace(&mut self.trail_read, heap.snapshot().trail);
        let waiting = heap.overwritten_since(start).filter_map(|address| self.goals.get(&address));
        let goals: Vec<Term> = waiting.flatten().copied().collect();
        goals.into_iter().rev().reduce(|rest, goal| heap.new_compound(sym::COMMA, &[goal, rest]))
    }

    pub fn undo(&mut self, mark: Snapshot, database: &mut Database) {
        self.trail_read = mark.trail;
        while let Some((_, change)) = self.log.pop_if(|(size, _)| *size > mark.cells) {
            match change {
                Change::Watch(address) => drop(self.goals.get_mut(&address).and_then(Vec::pop)),
                Change::Global(name, old) => drop(database.set_global(name, old)),
            }
        }
    }
}
