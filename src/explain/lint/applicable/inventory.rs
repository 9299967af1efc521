//! Lists of all the categories that a grammar's rules give, or ask for, and searches in them.
//!
//! For `s --> np{num: N}, vp{num: N}.`, the question is whether some `np` and some `vp` that the
//! rules give can agree in number. That is a search with backtracking, so it has a budget. When the
//! budget runs out, the answer is yes, which leads to no warning.

use rustc_hash::FxHashSet;

use crate::disjunction::{Constraints, OpenDisjunction};
use crate::explain::lint::shapes::{Occurrence, can_hold};
use crate::grammar::{Grammar, NonterminalId};
use crate::term::{Heap, Stored};

/// The unifications that one question may take.
const MAX_TRIES_PER_QUESTION: usize = 5000;
/// The unifications that all questions may take together.
const MAX_TOTAL_TRIES: usize = 2_000_000;
/// Each question adds this many to the total, so that even a huge grammar gets its easy answers.
const TRIES_EARNED_PER_QUESTION: usize = 20;

/// The different categories of each nonterminal.
pub struct Inventory {
    /// For each nonterminal, its categories. Each has two roots: itself and its open disjunctions.
    lists: Vec<Vec<Stored>>,
    seen: FxHashSet<Stored>,
}

impl Inventory {
    pub fn new(grammar: &Grammar) -> Inventory {
        Inventory {
            lists: vec![Vec::new(); grammar.nonterminals.len()],
            seen: FxHashSet::default(),
        }
    }

    pub fn add(&mut self, heap: &mut Heap, category: Occurrence, open: &[OpenDisjunction]) {
        let open = Constraints::from(open.to_vec()).to_term(heap);
        let stored = heap.store(&[category.term, open]);
        if !self.seen.contains(&stored) {
            self.lists[category.nonterminal.index()].push(stored.clone());
            self.seen.insert(stored);
        }
    }

    pub fn has_any(&self, id: NonterminalId) -> bool {
        !self.lists[id.index()].is_empty()
    }
}

/// Searches in inventories, which share a heap and a budget.
pub struct Search<'a> {
    grammar: &'a Grammar,
    /// The heap that the categories which are asked about have to be on.
    pub heap: Heap,
    /// The unifications that are left for the present question.
    tries_left: usize,
    total_tries_left: usize,
}

impl<'a> Search<'a> {
    pub fn new(grammar: &'a Grammar) -> Search<'a> {
        Search {
            grammar,
            heap: grammar.new_heap(),
            tries_left: 0,
            total_tries_left: MAX_TOTAL_TRIES,
        }
    }

    /// Whether each of the `wanted` categories may unify with one in the inventory, all at the same
    /// time and under the disjunctions in `open`. The heap is left as it was.
    pub fn may_find(
        &mut self,
        wanted: &[Occurrence],
        open: &[OpenDisjunction],
        inventory: &Inventory,
    ) -> bool {
        let allowed = MAX_TRIES_PER_QUESTION.min(self.total_tries_left);
        self.tries_left = allowed;
        let may_find = self.search(wanted, open, inventory);

        self.total_tries_left -= allowed - self.tries_left;
        self.total_tries_left += TRIES_EARNED_PER_QUESTION;
        may_find
    }

    fn search(
        &mut self,
        wanted: &[Occurrence],
        open: &[OpenDisjunction],
        inventory: &Inventory,
    ) -> bool {
        let Some((first, rest)) = wanted.split_first() else { return true };
        for candidate in &inventory.lists[first.nonterminal.index()] {
            if self.tries_left == 0 {
                return true;
            }
            self.tries_left -= 1;

            let snapshot = self.heap.snapshot();
            let fits = match self.unify(first, candidate, open) {
                Some(constraints) => self.search(rest, &constraints.open, inventory),
                None => false,
            };
            self.heap.rollback(snapshot);
            if fits {
                return true;
            }
        }
        false
    }

    /// Unifies a category with one from an inventory, and gives the disjunctions of both.
    fn unify(
        &mut self,
        wanted: &Occurrence,
        candidate: &Stored,
        open: &[OpenDisjunction],
    ) -> Option<Constraints> {
        let &[found, found_open] = self.heap.load_roots(candidate, 2) else { return None };
        let mut constraints = Constraints::from(open.to_vec());
        constraints.add_term(&mut self.heap, found_open);

        if !self.heap.unify(wanted.term, found) {
            return None;
        }
        can_hold(self.grammar, &mut self.heap, &constraints.open).then_some(constraints)
    }
}
