//! Goals that wait for a binding (`dif/2`, `freeze/2`), and globals that backtracking resets
//! (`b_setval/2`).
//!
//! The heap knows nothing of these. After `freeze(X, Goal)`, the goal is listed here under the
//! address of `X`. The solver reads the new part of the trail before each instruction, and calls
//! the goals that wait on a cell which it finds there. A solver that meets no such goal has no
//! [`Watches`], and pays only for that one test.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::Database;
use crate::term::{Heap, Snapshot, Stored, Symbol, Tag, Term, sym};
use crate::text::SharedSort;

/// About what a change takes, in the log and in the table that it changes.
const BYTES_PER_CHANGE: usize = 4 * size_of::<LoggedChange>();

pub struct Watches {
    /// The waiting goals, by the heap address of a variable or a structure.
    goals: FxHashMap<usize, Vec<Term>>,
    /// What backtracking must take back, oldest first.
    log: Vec<LoggedChange>,
    /// How much of the trail has been read.
    trail_read: usize,
}

struct LoggedChange {
    /// The change is taken back once the heap has fewer cells than this.
    heap_size: usize,
    change: Change,
}

enum Change {
    /// A goal was added to those that wait on this address.
    Watch { address: usize },
    /// A global variable was set.
    Global { name: Symbol, old: Option<Stored> },
}

impl Watches {
    pub fn new(heap: &Heap) -> Watches {
        Watches { goals: FxHashMap::default(), log: Vec::new(), trail_read: heap.snapshot().trail }
    }

    pub fn bytes(&self) -> usize {
        self.log.len() * BYTES_PER_CHANGE
    }

    /// Has `goal` called when the unbound variable, or the structure, is next unified.
    pub fn watch(&mut self, heap: &mut Heap, watched: Term, goal: Term) {
        let address = watched.payload();
        self.goals.entry(address).or_default().push(goal);
        self.record(heap, Change::Watch { address });
    }

    /// Has a global variable set back to `old` on backtracking.
    pub fn restore_later(&mut self, heap: &mut Heap, name: Symbol, old: Option<Stored>) {
        self.record(heap, Change::Global { name, old });
    }

    fn record(&mut self, heap: &mut Heap, change: Change) {
        // A new cell sets the change apart from every choice point made before it.
        heap.new_variable();
        self.log.push(LoggedChange { heap_size: heap.size(), change });
    }

    /// The conjunction of the goals that bindings have woken since the last call.
    pub fn take_woken(&mut self, heap: &mut Heap) -> Option<Term> {
        let start = mem::replace(&mut self.trail_read, heap.snapshot().trail);
        let waiting = heap.overwritten_since(start).filter_map(|address| self.goals.get(&address));
        let mut goals: Vec<Term> = waiting.flatten().copied().collect();

        let mut conjunction = goals.pop()?;
        while let Some(goal) = goals.pop() {
            conjunction = heap.new_compound(sym::COMMA, &[goal, conjunction]);
        }
        Some(conjunction)
    }

    /// The goals that have not been woken, oldest first.
    pub fn waiting(&self, heap: &Heap) -> Vec<Term> {
        still_waiting(heap, self.goals.values().flatten().copied().collect())
    }

    /// The goals that wait on the unknowns of `term`, and in turn on those of these goals, oldest
    /// first. They are what a copy of the term must take along.
    pub fn waiting_on(&self, heap: &Heap, term: Term) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let mut watchers = Vec::new();
        let mut reached = vec![term];
        while !reached.is_empty() {
            let first_new = watchers.len();
            heap.visit_unknowns(&reached, &mut seen, |unknown| {
                watchers.extend(self.goals.get(&unknown.payload()).into_iter().flatten());
            });
            reached = still_waiting(heap, watchers[first_new..].to_vec());
        }
        still_waiting(heap, watchers)
    }

    /// Takes back the changes made since a snapshot of the heap.
    pub fn rollback(&mut self, snapshot: Snapshot, database: &mut Database) {
        self.trail_read = snapshot.trail;
        while let Some(logged) = self.log.pop_if(|logged| logged.heap_size > snapshot.cells) {
            match logged.change {
                Change::Watch { address } => {
                    if let Some(goals) = self.goals.get_mut(&address) {
                        goals.pop();
                    }
                }
                Change::Global { name, old } => {
                    database.set_global(name, old);
                }
            }
        }
    }
}

/// The goals of those terms `'$wake'(Woken, Goal)` whose `Woken` is unbound: each once, in the order
/// in which they were built.
fn still_waiting(heap: &Heap, mut watchers: Vec<Term>) -> Vec<Term> {
    watchers.shared_sort();
    watchers.dedup();
    let parts = watchers.into_iter().filter_map(|watcher| heap.destructure(watcher, sym::WAKE));
    let waiting = parts.filter(|&[woken, _]| heap.dereference(woken).is(Tag::Variable));
    waiting.map(|[_, goal]| heap.dereference(goal)).collect()
}
