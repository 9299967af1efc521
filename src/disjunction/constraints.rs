//! The indefinite part of the terms that are being worked on: the disjunctions and exclusions that
//! are still open, and a record of the choices that have been made.
//!
//! The definite part is on the heap. Rolling the heap back does not restore the constraints, so a
//! search keeps a copy of them for each state that it may return to.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::open::{Exclusion, first_disjunction};
use super::{Choice, Disjunction, OpenDisjunction, encoding};
use crate::term::{Heap, Interned, Interner, Tag, Term, sym};

/// What is still open about some terms, and what has been decided.
#[derive(Clone, Debug, Default)]
pub struct Constraints {
    pub open: Vec<OpenDisjunction>,
    /// The sum of the log preferences of the disjuncts that have been taken.
    pub log_preference: f64,
    /// The disjuncts that have been taken, in order.
    taken: Vec<Choice>,
}

impl From<Vec<OpenDisjunction>> for Constraints {
    /// Constraints in which nothing has been decided yet.
    #[inline]
    fn from(open: Vec<OpenDisjunction>) -> Self {
        Constraints { open, ..Constraints::default() }
    }
}

impl Constraints {
    /// Forgets everything, but keeps the memory for the next use.
    #[inline]
    pub fn clear(&mut self) {
        self.open.clear();
        self.taken.clear();
        self.log_preference = 0.0;
    }

    /// The disjuncts that have been taken, in order.
    #[inline]
    pub fn choices(&self) -> impl ExactSizeIterator<Item = Choice> + Clone {
        self.taken.iter().copied()
    }

    /// Adds to the record of choices. It neither applies the disjunct nor adds its preference.
    #[inline]
    pub fn record(&mut self, choice: Choice) {
        self.taken.push(choice);
    }

    /// A copy of what has been decided, with nothing open.
    pub(super) fn decisions(&self) -> Constraints {
        let taken = self.taken.clone();
        Constraints { open: Vec::new(), log_preference: self.log_preference, taken }
    }

    /// The disjuncts of the grammar that have been taken. A choice in one of the
    /// `extra_disjunctions`, which were made for one parse, is replaced by those that it stands
    /// for.
    pub fn choices_as_written(
        &self,
        disjunctions: &[Disjunction],
        extra_disjunctions: &[Disjunction],
    ) -> Vec<Choice> {
        let mut written = Vec::new();
        let mut todo = self.taken.clone();
        while let Some(choice) = todo.pop() {
            match (choice.disjunction.0 as usize).checked_sub(disjunctions.len()) {
                Some(extra) => {
                    let disjunct = &extra_disjunctions[extra].disjuncts[choice.disjunct];
                    todo.extend_from_slice(&disjunct.implies);
                }
                None => written.push(choice),
            }
        }
        written
    }

    /// The position of the first disjunction that can change `roots`. Exclusions do not count.
    pub fn first_in_sight(&self, heap: &Heap, roots: &[Term]) -> Option<usize> {
        // Most goals run with no disjunction open, and their terms then need no walk.
        first_disjunction(&self.open)?;

        let parts = heap.reachable_parts(roots);
        self.open.iter().position(|open| !open.is_exclusion() && open.can_change(heap, &parts))
    }

    /// The exclusions on the unbound variables of `roots`, each once. They are sorted by where
    /// their variables first occur, so that variants get them in the same order.
    pub fn exclusions_on(&self, heap: &Heap, roots: &[Term]) -> Constraints {
        if !self.open.iter().any(OpenDisjunction::is_exclusion) {
            return Constraints::default();
        }
        let variables = heap.unknowns(roots).into_iter().filter(|it| it.is(Tag::Variable));
        let positions: FxHashMap<Term, usize> = variables.zip(0..).collect();

        let mut sorted = BTreeMap::new();
        for open in &self.open {
            if let Some(Exclusion { term, constant }) = open.as_exclusion(heap)
                && let Some(&position) = positions.get(&term)
            {
                sorted.insert((position, constant), open);
            }
        }
        Constraints::from(sorted.into_values().cloned().collect::<Vec<_>>())
    }

    /// Each exclusion as `'$exclude'(Variable, Constant)`, which the goal solver can run.
    pub fn exclusions(&self, heap: &mut Heap) -> Vec<Term> {
        let mut goals = Vec::new();
        for open in self.open.iter().filter(|open| open.is_exclusion()) {
            let arguments = [0, 1].map(|index| heap.argument(open.arguments, index));
            goals.push(heap.new_compound(sym::EXCLUDE, &arguments));
        }
        goals
    }

    /// The goal that first imposes the exclusions, and then runs `goal`.
    pub fn as_goal_before(&self, heap: &mut Heap, goal: Term) -> Term {
        let mut conjunction = goal;
        for exclusion in self.exclusions(heap) {
            conjunction = heap.new_compound(sym::COMMA, &[exclusion, conjunction]);
        }
        conjunction
    }

    /// What is open, as a term that can be stored or interned with the terms that it speaks of.
    #[inline]
    pub fn to_term(&self, heap: &mut Heap) -> Term {
        if self.open.is_empty() { Term::NIL } else { encoding::encode(heap, &self.open) }
    }

    /// Adds the disjunctions of a term that [`Constraints::to_term`] made.
    #[inline]
    pub fn add_term(&mut self, heap: &mut Heap, term: Term) {
        if term != Term::NIL {
            encoding::decode(heap, term, &mut self.open);
        }
    }

    /// As [`Constraints::add_term`], for a term that was made just after a check, and that lies in
    /// a copy in which nothing has been bound yet. The next check can then pass over each
    /// disjunction whose arguments are still as they were loaded.
    #[inline]
    pub fn add_checked(&mut self, heap: &mut Heap, term: Term) {
        let first_new = self.open.len();
        self.add_term(heap, term);
        for open in &mut self.open[first_new..] {
            open.was_checked = true;
        }
    }

    /// Builds a term that was interned with the [`Constraints::to_term`] of its disjunctions as a
    /// second root, and adds those disjunctions.
    #[inline]
    pub fn instantiate(
        &mut self,
        interner: &Interner,
        heap: &mut Heap,
        interned: Interned,
    ) -> Term {
        let roots = interner.instantiate(heap, interned, 2);
        let term = roots[0];
        let open = roots[1];
        self.add_term(heap, open);
        term
    }
}
