//! The readings of a description, one at a time and best first (Takahashi, Tanida and Tashiro).
//!
//! Each component has its own list of readings, best first, which a [`Search`] extends on demand.
//! A reading of the whole picks one from each list. The best picks the first of each, and every
//! other is found by moving one pick down by one:
//!
//! ```text
//! (0, 0) -> (1, 0) -> (2, 0) ...
//!    |         `----> (1, 1) ...
//!    `----> (0, 1) -> (0, 2) ...
//! ```
//!
//! Only the last pick that has moved, or a later one, may move next. So each combination has one
//! predecessor, which is at least as good, and a priority queue gives them all in order. A reading
//! thus costs about the same however many there are.

mod rank;
mod search;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::components::components;
use super::split::outcome;
use super::{Checker, Constraints, OpenDisjunction};
use crate::term::{Heap, Interned, Interner, Stored, Term};
use crate::text::Exhausted;
pub(super) use rank::LOG_OF_ZERO;
pub use rank::{Rank, rank};
pub(super) use search::choose_best;
use search::{Path, Search, follow};

/// The readings of some terms. It holds copies, so the heap may be reset between calls.
pub struct Readings {
    /// The terms, and then the disjunctions of each component.
    stored: Stored,
    term_count: usize,
    components: Vec<ComponentReadings>,
    queue: BinaryHeap<Combination>,
    /// The combination that was given out last, while its successors are not in the queue yet.
    last_taken: Option<Combination>,
}

/// A reading of each component. The greatest has the best rank, and among equals the first picks.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Combination {
    rank: Rank,
    /// The components that do not take their best reading, in order.
    picks: Reverse<Vec<Pick>>,
}

/// The reading that one component takes. Both are indices.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Pick {
    component: usize,
    reading: usize,
}

impl Readings {
    /// The readings of `terms` under disjunctions that have been checked. Two readings that make
    /// the same of `visible` count as one.
    pub fn new(
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
        open: Vec<OpenDisjunction>,
        terms: &[Term],
        visible: &[Term],
    ) -> Result<Readings, Exhausted> {
        let visible_parts = heap.reachable_parts(visible);
        let mut roots = terms.to_vec();
        let mut all = Vec::new();
        let mut best_total = Some(0);
        for mut component in components(heap, open) {
            component.unknowns.retain(|unknown| visible_parts.contains(unknown));
            let visible = heap.new_list(&component.unknowns, Term::NIL);
            let open = Constraints::from(component.open).to_term(heap);
            roots.push(open);

            let mut readings = ComponentReadings::new(heap.store(&[open, visible]));
            let best = readings.rank_at(0, checker, heap, interner)?;
            best_total = best_total.zip(best).map(|(total, best)| total + best);
            all.push(readings);
        }

        let mut queue = BinaryHeap::new();
        if let Some(rank) = best_total {
            queue.push(Combination { rank, picks: Reverse(Vec::new()) });
        }
        let stored = heap.store(&roots);
        Ok(Readings { stored, term_count: terms.len(), components: all, queue, last_taken: None })
    }

    /// The rank of the next reading, if there is one.
    pub fn peek(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
    ) -> Result<Option<Rank>, Exhausted> {
        if let Some(last) = self.last_taken.take() {
            self.queue_successors(last, checker, heap, interner)?;
        }
        Ok(self.queue.peek().map(|best| best.rank))
    }

    /// Builds the reading that [`Readings::peek`] found. Gives its terms, and its waiting
    /// constraints and preference.
    pub fn take(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
    ) -> Result<Option<(Vec<Term>, Constraints)>, Exhausted> {
        let Some(combination) = self.queue.pop() else { return Ok(None) };
        let root_count = self.term_count + self.components.len();
        let mut terms = heap.load_roots(&self.stored, root_count).to_vec();
        let disjunctions = terms.split_off(self.term_count);

        let mut all = Constraints::default();
        let Reverse(picks) = &combination.picks;
        let mut picks = picks.iter().peekable();
        for (component, open) in disjunctions.into_iter().enumerate() {
            let pick = picks.next_if(|pick| pick.component == component);
            let reading = &self.components[component].found[pick.map_or(0, |pick| pick.reading)];

            let mut own = Constraints::default();
            own.add_term(heap, open);
            follow(checker, heap, &mut own, &reading.path, 0)?;
            all.log_preference += own.log_preference;
            all.open.append(&mut own.open);
        }
        self.last_taken = Some(combination);
        Ok(Some((terms, all)))
    }

    fn queue_successors(
        &mut self,
        Combination { rank, picks: Reverse(picks) }: Combination,
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
    ) -> Result<(), Exhausted> {
        let last_moved = picks.last().copied().unwrap_or_default();
        for (component, readings) in
            self.components.iter_mut().enumerate().skip(last_moved.component)
        {
            let current = if component == last_moved.component { last_moved.reading } else { 0 };
            let Some(next_rank) = readings.rank_at(current + 1, checker, heap, interner)? else {
                continue;
            };

            let mut successor = picks.clone();
            successor.pop_if(|pick| pick.component == component);
            successor.push(Pick { component, reading: current + 1 });
            checker.spend(successor.len())?;
            let rank = rank - readings.found[current].rank + next_rank;
            self.queue.push(Combination { rank, picks: Reverse(successor) });
        }
        Ok(())
    }
}

/// The readings of one component, as far as they have been needed.
struct ComponentReadings {
    /// Two roots: its disjunctions, and the list of its visible unknowns.
    stored: Stored,
    search: Search,
    /// The readings so far, best first.
    found: Vec<Found>,
    /// What each of them makes of the visible unknowns.
    outcomes: FxHashSet<Interned>,
}

struct Found {
    rank: Rank,
    path: Path,
}

impl ComponentReadings {
    fn new(stored: Stored) -> ComponentReadings {
        let search = Search::new();
        ComponentReadings { stored, search, found: Vec::new(), outcomes: FxHashSet::default() }
    }

    /// The rank of the reading at `index`, if there are that many. Searches as far as that takes.
    fn rank_at(
        &mut self,
        index: usize,
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
    ) -> Result<Option<Rank>, Exhausted> {
        while self.found.len() <= index {
            if self.search.is_finished() {
                return Ok(None);
            }
            let snapshot = heap.snapshot();
            let roots = heap.load_roots(&self.stored, 2);
            let open = roots[0];
            let visible = roots[1];
            let mut component = Constraints::default();
            component.add_term(heap, open);

            if let Some(solution) = self.search.next_solution(checker, heap, &component.open)? {
                let outcome = outcome(heap, interner, &solution.constraints, &[visible]);
                let is_new = self.outcomes.insert(outcome?);
                if is_new {
                    self.found.push(Found { rank: solution.rank, path: solution.path });
                }
            }
            heap.rollback(snapshot);
        }
        Ok(Some(self.found[index].rank))
    }
}
