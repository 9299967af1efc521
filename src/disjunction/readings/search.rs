//! The readings of one component, best first, by A* search.
//!
//! A state of the search is a [`Path`] of choices. Its estimate is the rank of those choices, plus
//! the best that each disjunction which is still open could give. No reading that comes of it is
//! better than that, so complete paths leave the queue in the order of their ranks.
//!
//! The queue holds no terms. A state is set up by making its choices again, which is cheap because
//! the next state is mostly a continuation of the last.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::rank::{Rank, rank};
use crate::disjunction::checker::Branch;
use crate::disjunction::components::components_in_place;
use crate::disjunction::fold::best_leaf;
use crate::disjunction::open::first_disjunction;
use crate::disjunction::{Checker, Constraints, OpenDisjunction};
use crate::term::{Heap, Term};
use crate::text::{Exhausted, thresholds};

/// Room for this many states is enough for most searches.
const INITIAL_CAPACITY: usize = 12;

/// The index of the disjunct that is chosen at each turn, always in the first disjunction that is
/// still open. Paths share the memory for their common beginnings.
pub(super) type Path = im::Vector<usize>;

/// A state that waits to be continued. The greatest comes first: the one with the best estimate,
/// among equals the deepest, and then the one that is written first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct State {
    estimate: Rank,
    depth: usize,
    path: Reverse<Path>,
}

/// One way of deciding a component.
pub(super) struct Solution {
    pub rank: Rank,
    pub path: Path,
    /// Its choices, and the waiting constraints that are left.
    pub constraints: Constraints,
}

/// A search through one component, which can be resumed.
pub(super) struct Search {
    queue: BinaryHeap<State>,
}

impl Search {
    pub fn new() -> Search {
        let mut queue = BinaryHeap::with_capacity(INITIAL_CAPACITY);
        queue.push(State { estimate: 0, depth: 0, path: Reverse(Path::new()) });
        Search { queue }
    }

    pub fn is_finished(&self) -> bool {
        self.queue.is_empty()
    }

    /// Searches on to the next solution, and leaves its bindings in place. Each call must be given
    /// the same component, or a copy of it.
    pub fn next_solution(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
        component: &[OpenDisjunction],
    ) -> Result<Option<Solution>, Exhausted> {
        let start = heap.snapshot();
        let mut constraints = Constraints::from(component.to_vec());
        // The choices that the heap and `constraints` have now.
        let mut made = Path::new();

        while let Some(State { estimate, depth, path: Reverse(path) }) = self.queue.pop() {
            let is_continuation = made.iter().eq(path.iter().take(made.len()));
            if !is_continuation {
                heap.rollback(start);
                constraints = Constraints::from(component.to_vec());
                made = Path::new();
            }
            follow(checker, heap, &mut constraints, &path, made.len())?;

            let Some(position) = first_disjunction(&constraints.open) else {
                return Ok(Some(Solution { rank: estimate, path, constraints }));
            };
            let so_far = rank_of_choices(checker, &constraints);
            for disjunct in checker.alive(&constraints.open[position]) {
                let branch = Branch { position, disjunct };
                let further = checker.suppose(heap, &constraints.open, branch, upper_bound)?;
                if let Some(further) = further.flatten() {
                    let mut longer = path.clone();
                    longer.push_back(disjunct);
                    let estimate = so_far + further;
                    self.queue.push(State { estimate, depth: depth + 1, path: Reverse(longer) });
                }
            }
            made = path;
        }
        heap.rollback(start);
        Ok(None)
    }
}

/// See [`Checker::choose_best`].
pub fn choose_best(
    checker: &mut Checker,
    heap: &mut Heap,
    open: &mut [OpenDisjunction],
) -> Result<Option<(Rank, Constraints)>, Exhausted> {
    let mut total = 0;
    let mut all = Constraints::default();
    for component in components_in_place(heap, open) {
        if let [alone] = component
            && let Some(choice) = best_leaf(checker, alone)
        {
            checker.apply(heap, alone, choice.disjunct, &mut all.open)?;
            let log_preference = checker.disjunct(choice).log_preference;
            total += rank(log_preference);
            all.log_preference += log_preference;
            continue;
        }

        let Some(mut best) = Search::new().next_solution(checker, heap, component)? else {
            return Ok(None);
        };
        total += best.rank;
        all.log_preference += best.constraints.log_preference;
        all.open.append(&mut best.constraints.open);
    }
    Ok(Some((total, all)))
}

/// Makes the choices of a path, but for the first `made_count`. They are known to be consistent.
pub(super) fn follow(
    checker: &mut Checker,
    heap: &mut Heap,
    constraints: &mut Constraints,
    path: &Path,
    made_count: usize,
) -> Result<(), Exhausted> {
    for &disjunct in path.iter().skip(made_count) {
        if let Some(position) = first_disjunction(&constraints.open) {
            checker.choose(heap, constraints, position, disjunct)?;
        }
    }
    Ok(())
}

fn rank_of_choices(checker: &Checker, constraints: &Constraints) -> Rank {
    checker.preferences(constraints).map(rank).sum()
}

/// A rank that no reading of these constraints exceeds. `None` means that they have no reading.
fn upper_bound(
    checker: &mut Checker,
    heap: &mut Heap,
    mut constraints: Constraints,
) -> Result<Option<Rank>, Exhausted> {
    let of_open = if constraints.open.len() > thresholds().estimated_disjunctions {
        checker.best(heap, &mut constraints.open, rank)?
    } else {
        Some(constraints.open.iter().map(|open| best_alone(checker, open)).sum())
    };
    Ok(of_open.map(|of_open| rank_of_choices(checker, &constraints) + of_open))
}

/// The best rank that a disjunction could give if nothing clashed with it.
fn best_alone(checker: &Checker, open: &OpenDisjunction) -> Rank {
    let of_nested = |&id| best_alone(checker, &OpenDisjunction::new(id, Term::NIL));
    let of_disjunct = |index| {
        let disjunct = checker.disjunct(open.choice(index));
        let nested: Rank = disjunct.description.disjunctions.iter().map(of_nested).sum();
        rank(disjunct.log_preference) + nested
    };
    checker.alive(open).map(of_disjunct).max().unwrap_or(0)
}
