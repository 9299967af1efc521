//! What `dif/2`, `freeze/2` and `when/2` rest on, and the copies that take waiting goals along.
//!
//! As in SWI-Prolog, `copy_term/2` and `findall/3` copy a variable with the goals that wait on it.
//! So does a table. Such a term is stored as `'$with_waiting'(Term, Goals)`.

use super::Builtin::{Arity1, Arity2, Arity3};
use super::{BuiltinTable, Call};
use crate::disjunction::{Constraints, Verdict, Waiting, is_condition};
use crate::logic::stop::Fallible;
use crate::term::{Stored, Term, sym};

pub const BUILTINS: BuiltinTable = &[
    ("$suspend", Arity3(suspend)),
    ("$is_condition", Arity1(|call, term| Ok(is_condition(call.heap(), term)))),
    ("$waiting_on", Arity2(waiting_on)),
    ("$without_waiting", Arity2(without_waiting)),
];

/// `'$suspend'(?Subject, ?Demand, -Goal)` imposes a waiting constraint, and fails if it is violated.
/// `Goal` is what must be called now, which is mostly `true`.
fn suspend(call: &mut Call<'_>, subject: Term, demand: Term, goal: Term) -> Fallible<bool> {
    let waiting = Waiting::new(call.heap(), subject, demand);
    match waiting.verdict(call.heap()) {
        Verdict::Violated => return Ok(false),
        Verdict::Ready(due) => return call.unify(goal, due),
        Verdict::Entailed => {}
        Verdict::Waits(needs) => {
            call.spend_on(needs.len())?;
            call.watch(waiting);
        }
    }
    call.unify(goal, Term::atom(sym::TRUE))
}

/// `'$waiting_on'(?Term, -Goals)` lists the goals that wait on a term, as people write them.
fn waiting_on(call: &mut Call<'_>, term: Term, list: Term) -> Fallible<bool> {
    let goals = call.goals_waiting_on(term);
    let written = Waiting::all_written(call.heap(), &goals);
    call.unify_list(list, &written)
}

/// `'$without_waiting'(?Term, -Plain)` gives the term itself if no goal waits on it, and otherwise
/// a copy on which none does.
fn without_waiting(call: &mut Call<'_>, term: Term, plain: Term) -> Fallible<bool> {
    if call.goals_waiting_on(term).is_empty() {
        return call.unify(plain, term);
    }
    let stored = call.heap().store(&[term]);
    call.reserve(stored.size() * size_of::<Term>())?;
    let copy = call.heap().load(&stored);
    call.unify(plain, copy)
}

impl Call<'_> {
    /// Has a constraint that waits imposed again as soon as its verdict may have changed.
    fn watch(&mut self, waiting: Waiting) {
        let heap = &mut self.machine.heap;
        let goal = waiting.to_goal(heap);
        let woken = heap.new_variable();
        let watcher = heap.new_compound(sym::WAKE, &[woken, goal]);
        for trigger in waiting.triggers(heap) {
            self.stacks.start_watching(heap).watch(heap, trigger, watcher);
        }
    }

    fn goals_waiting_on(&self, term: Term) -> Vec<Term> {
        let watches = self.stacks.watches.as_ref();
        watches.map_or_else(Vec::new, |watches| watches.waiting_on(&self.machine.heap, term))
    }

    /// What to store for a term, so that [`Call::load_with_waiting`] gives it its waiting goals.
    #[inline]
    pub(super) fn with_waiting(&mut self, term: Term) -> Term {
        let goals = self.goals_waiting_on(term);
        if goals.is_empty() {
            return term;
        }
        let heap = self.heap();
        let goals =
            Constraints::of_goals(heap, &goals).waiting_on(heap, &[term]).waiting_goals(heap);
        if goals.is_empty() {
            return term;
        }
        let goals = heap.new_list(&goals, Term::NIL);
        heap.new_compound(sym::WITH_WAITING, &[term, goals])
    }

    /// Builds a copy of what [`Call::with_waiting`] gave. Its goals wait on the copy.
    #[inline]
    pub(super) fn load_with_waiting(&mut self, stored: &Stored) -> Term {
        let loaded = self.heap().load(stored);
        let Some([term, goals]) = self.heap().destructure(loaded, sym::WITH_WAITING) else {
            return loaded;
        };
        let (goals, _) = self.heap().items(goals);
        for goal in goals {
            let waiting = Waiting::of(self.heap(), goal);
            self.watch(waiting);
        }
        term
    }
}
