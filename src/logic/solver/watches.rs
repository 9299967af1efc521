//! Goals that wait for a binding, as those of `dif/2` and `freeze/2` do.
//!
//! The heap knows nothing of these. After `freeze(X, Goal)`, the goal is listed here under the
//! address of `X`. The solver reads the new part of the trail before each instruction, and calls
//! the goals that wait on a cell which it finds there. A solver that meets no such goal has no
//! [`Watches`], and pays only for that one test.

use std::collections::hash_map::Entry;
use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Collection, Heap, Moves, Mutable, Tag, Term, sym};
use crate::text::SharedSort;

/// About what a watch takes, in the log and in the table.
const BYTES_PER_WATCH: usize = 4 * size_of::<Watch>();

pub struct Watches {
    /// The waiting goals, by the heap address of a variable or a structure.
    goals: FxHashMap<usize, Vec<Term>>,
    /// The same, oldest first.
    log: Vec<Watch>,
    /// How much of the trail has been read.
    trail_read: usize,
}

struct Watch {
    address: usize,
    /// The term `'$wake'(Woken, Goal)`.
    goal: Term,
    /// A cell that has a value until backtracking takes the watch back.
    witness: Mutable,
}

impl Watches {
    pub fn new(heap: &Heap) -> Watches {
        Watches { goals: FxHashMap::default(), log: Vec::new(), trail_read: heap.snapshot().trail }
    }

    pub fn bytes(&self) -> usize {
        self.log.len() * BYTES_PER_WATCH
    }

    /// Has `goal` called when the unbound variable, or the structure, is next unified.
    pub fn watch(&mut self, heap: &mut Heap, watched: Term, goal: Term) {
        let address = watched.payload();
        self.goals.entry(address).or_default().push(goal);
        self.log.push(Watch { address, goal, witness: heap.new_revocable(Term::NIL) });
    }

    /// Whether no binding is left that may wake a goal.
    #[inline]
    pub fn has_read_all(&self, heap: &Heap) -> bool {
        self.trail_read == heap.snapshot().trail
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

    /// Takes back the watches that a rollback of the heap has just revoked.
    pub fn rollback(&mut self, heap: &Heap) {
        self.trail_read = heap.snapshot().trail;
        while let Some(watch) = self.log.pop_if(|watch| heap.value_of(watch.witness).is_none()) {
            if let Entry::Occupied(mut goals) = self.goals.entry(watch.address) {
                goals.get_mut().pop();
                if goals.get().is_empty() {
                    goals.remove();
                }
            }
        }
    }

    /// Drops the goals that have been woken for good, and has a collection keep each other goal if
    /// it keeps what that waits on.
    pub fn keep_goals(&mut self, collection: &mut Collection<'_>) {
        self.log.retain(|watch| {
            let parts = collection.heap().destructure(watch.goal, sym::WAKE);
            !parts.is_some_and(|[woken, _]| collection.is_bound_for_good(woken))
        });
        for watch in &self.log {
            collection.keep_with(watch.address, watch.goal);
            collection.keep_with(watch.address, Term::new(Tag::Variable, watch.witness.address()));
        }
    }

    /// Brings the watches up to date after a collection.
    pub fn follow(&mut self, moves: &Moves, heap: &Heap) {
        self.trail_read = heap.snapshot().trail;
        self.log.retain(|watch| moves.has_kept(watch.address));
        self.goals.clear();
        for watch in &mut self.log {
            watch.address = moves.address(watch.address);
            watch.goal = moves.term(watch.goal);
            watch.witness = moves.mutable(watch.witness);
            self.goals.entry(watch.address).or_default().push(watch.goal);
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
