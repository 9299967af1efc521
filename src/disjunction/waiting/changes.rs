//! What one solution of a goal does to the waiting constraints around it.

use rustc_hash::FxHashSet;

use super::Waiting;
use crate::disjunction::Constraints;
use crate::term::{Heap, Term, sym};

/// The difference between the waiting constraints that a goal was given and those that it left.
#[derive(Default)]
pub struct Changes {
    /// The suspensions whose goals have run. Other constraints are left to the next check.
    pub woken: Vec<Waiting>,
    pub added: Vec<Waiting>,
}

impl Changes {
    /// `residue` has the goals that still wait in the solution that is on the heap.
    #[inline]
    pub fn between(heap: &Heap, given: &Constraints, residue: &[Term]) -> Changes {
        if given.open.is_empty() && residue.is_empty() {
            return Changes::default();
        }
        let mut woken: Vec<Waiting> = given.waiting(heap).collect();
        let mut added: Vec<Waiting> = residue.iter().map(|&goal| Waiting::of(heap, goal)).collect();
        let before: FxHashSet<Waiting> = woken.iter().copied().collect();
        let after: FxHashSet<Waiting> = added.iter().copied().collect();

        woken.retain(|waiting| waiting.is_suspension(heap) && !after.contains(waiting));
        added.retain(|waiting| !before.contains(waiting));
        Changes { woken, added }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.woken.is_empty() && self.added.is_empty()
    }

    /// The changes as a term, which can be stored with the terms that they speak of.
    pub fn to_term(&self, heap: &mut Heap) -> Term {
        let lists = [&self.woken, &self.added].map(|all| Waiting::to_list(heap, all));
        heap.new_compound(sym::MINUS, &lists)
    }

    /// Reads what [`Changes::to_term`] has built.
    pub fn of_term(heap: &Heap, term: Term) -> Changes {
        let Some(lists) = heap.destructure(term, sym::MINUS) else { return Changes::default() };
        let [woken, added] = lists.map(|list| {
            let (goals, _) = heap.items(list);
            goals.into_iter().map(|goal| Waiting::of(heap, goal)).collect()
        });
        Changes { woken, added }
    }
}
