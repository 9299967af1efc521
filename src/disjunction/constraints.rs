//! The indefinite part of the terms that are being worked on: the disjunctions and waiting
//! constraints that are still open, and a record of the choices that have been made.
//!
//! The definite part is on the heap. Rolling the heap back does not restore the constraints, so a
//! search keeps a copy of them for each state that it may return to.

use super::open::first_disjunction;
use super::waiting::{Purpose, carried, widen_sight};
use super::{Changes, Choice, Disjunction, OpenDisjunction, Waiting, encoding, one_of};
use crate::term::{Heap, Interned, Interner, Term, sym};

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
            // What a word of the input has brought was not written in the grammar.
            if one_of::disjunction(choice.disjunction).is_some() {
                continue;
            }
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

    /// The position of the first disjunction that can change `roots`, or what waiting constraints
    /// tie to them. The nearest go first, since deciding them may undo the ties.
    pub fn first_in_sight(&self, heap: &mut Heap, roots: &[Term]) -> Option<usize> {
        // Most goals run with no disjunction open, and their terms then need no walk.
        first_disjunction(&self.open)?;

        let mut parts = heap.reachable_parts(roots);
        loop {
            let is_in_sight =
                |open: &OpenDisjunction| !open.is_waiting() && open.can_change(heap, &parts);
            if let Some(position) = self.open.iter().position(is_in_sight) {
                return Some(position);
            }
            let has_widened = widen_sight(heap, &self.open, &mut parts);
            if !has_widened {
                return None;
            }
        }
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

// The waiting constraints.
impl Constraints {
    /// The waiting constraints that some goals impose, and nothing else.
    pub fn of_goals(heap: &Heap, goals: &[Term]) -> Constraints {
        let open = goals.iter().map(|&goal| OpenDisjunction::waiting(heap.dereference(goal)));
        Constraints::from(open.collect::<Vec<_>>())
    }

    #[inline]
    pub fn waiting(&self, heap: &Heap) -> impl Iterator<Item = Waiting> {
        self.open.iter().filter_map(|open| open.as_waiting(heap))
    }

    #[inline]
    pub fn has_waiting(&self) -> bool {
        self.open.iter().any(OpenDisjunction::is_waiting)
    }

    #[inline]
    pub fn has_suspension(&self, heap: &Heap) -> bool {
        self.waiting(heap).any(|waiting| waiting.is_suspension(heap))
    }

    /// The waiting constraints that can make a difference to `roots`, each once, in a form that is
    /// the same for variants.
    pub fn waiting_on(&self, heap: &mut Heap, roots: &[Term]) -> Constraints {
        self.carried(heap, roots, Purpose::Keeping)
    }

    /// As [`Constraints::waiting_on`], for the inputs of a call. The caller keeps its own, so one
    /// copy of a suspension is enough, and a left-recursive rule cannot pass down ever more.
    pub fn waiting_on_inputs(&self, heap: &mut Heap, inputs: &[Term]) -> Constraints {
        self.carried(heap, inputs, Purpose::Calling)
    }

    /// As [`Constraints::waiting_on`], in a form that does not depend on the order in which the
    /// suspensions were made.
    pub(super) fn waiting_to_compare(&self, heap: &mut Heap, roots: &[Term]) -> Constraints {
        self.carried(heap, roots, Purpose::Comparing)
    }

    fn carried(&self, heap: &mut Heap, roots: &[Term], purpose: Purpose) -> Constraints {
        let mut result = Constraints::default();
        if self.has_waiting() {
            let all = carried(heap, &self.open, roots, purpose);
            result.impose(heap, &all);
        }
        result
    }

    pub fn impose(&mut self, heap: &mut Heap, all: &[Waiting]) {
        self.open.extend(all.iter().map(|it| OpenDisjunction::waiting(it.to_goal(heap))));
    }

    /// Takes over what a goal has done to the waiting constraints.
    pub fn apply(&mut self, heap: &mut Heap, changes: &Changes) {
        self.remove_waiting(heap, &changes.woken);
        self.impose(heap, &changes.added);
    }

    pub fn remove_waiting(&mut self, heap: &Heap, gone: &[Waiting]) {
        self.open.retain(|open| open.as_waiting(heap).is_none_or(|it| !gone.contains(&it)));
    }

    #[inline]
    pub fn suspensions(&self, heap: &Heap) -> Vec<Waiting> {
        self.waiting(heap).filter(|waiting| waiting.is_suspension(heap)).collect()
    }

    /// The suspensions whose conditions hold.
    pub fn ready(&self, heap: &mut Heap) -> Vec<Waiting> {
        let mut ready = self.suspensions(heap);
        ready.retain(|waiting| waiting.is_ready(heap));
        ready
    }

    /// The suspensions that are ready, or that the choice of a disjunct could make ready.
    pub fn due(&self, heap: &mut Heap) -> Vec<Waiting> {
        let mut due = self.suspensions(heap);
        due.retain(|suspension| {
            let condition = heap.reachable_parts(&[suspension.subject]);
            let mut disjunctions = self.open.iter().filter(|open| !open.is_waiting());
            disjunctions.any(|open| open.can_change(heap, &condition)) || suspension.is_ready(heap)
        });
        due
    }

    /// The goal that imposes each waiting constraint.
    pub fn waiting_goals(&self, heap: &mut Heap) -> Vec<Term> {
        let all: Vec<Waiting> = self.waiting(heap).collect();
        all.into_iter().map(|waiting| waiting.to_goal(heap)).collect()
    }

    /// The goal that first imposes the waiting constraints, in order, and then runs `goal`.
    pub fn as_goal_before(&self, heap: &mut Heap, goal: Term) -> Term {
        let mut conjunction = goal;
        for imposing in self.waiting_goals(heap).into_iter().rev() {
            conjunction = heap.new_compound(sym::COMMA, &[imposing, conjunction]);
        }
        conjunction
    }
}
