//! The conditions of suspensions. They are tested here, without the solver, so that the runner of
//! rules can tell cheaply whether a goal is due.

use rustc_hash::FxHashSet;

use super::{Verdict, disequality};
use crate::term::{Heap, Tag, Term, View, sym};
use crate::text::with_stack;

/// The top of a condition.
pub(super) enum Condition {
    /// `nonvar(Term)`
    Bound(Term),
    /// `ground(Term)`
    Ground(Term),
    /// `?=(Left, Right)`: they are identical, or cannot be unified.
    Decided([Term; 2]),
    /// `'$changed'(List)`: its items are no longer different variables. With this, `when/2` waits
    /// to try a condition of any other form again.
    Changed(Term),
    Both([Term; 2]),
    Either([Term; 2]),
    Unknown,
}

impl Condition {
    pub fn of(heap: &Heap, term: Term) -> Condition {
        let View::Compound(name, arguments) = heap.view(term) else { return Condition::Unknown };
        match (name, arguments) {
            (sym::COMMA, &[left, right]) => Condition::Both([left, right]),
            (sym::SEMICOLON, &[left, right]) => Condition::Either([left, right]),
            _ => match (&*name.text(), arguments) {
                ("nonvar", &[term]) => Condition::Bound(term),
                ("ground", &[term]) => Condition::Ground(term),
                ("?=", &[left, right]) => Condition::Decided([left, right]),
                ("$changed", &[list]) => Condition::Changed(list),
                _ => Condition::Unknown,
            },
        }
    }
}

/// Whether no part of a condition is unknown.
pub(super) fn is_known(heap: &Heap, condition: Term) -> bool {
    let mut todo = vec![condition];
    while let Some(condition) = todo.pop() {
        match Condition::of(heap, condition) {
            Condition::Both(parts) | Condition::Either(parts) => todo.extend(parts),
            Condition::Unknown => return false,
            _ => {}
        }
    }
    true
}

pub(super) fn holds(heap: &mut Heap, condition: Term) -> bool {
    match Condition::of(heap, condition) {
        Condition::Bound(term) => !heap.dereference(term).is(Tag::Variable),
        Condition::Ground(term) => heap.is_ground(term),
        Condition::Decided([left, right]) => {
            !matches!(disequality::verdict(heap, left, right), Verdict::Waits(_))
        }
        Condition::Changed(list) => {
            let (items, _) = heap.items(list);
            let values = items.iter().map(|&item| heap.dereference(item));
            let variables: FxHashSet<Term> = values.filter(|it| it.is(Tag::Variable)).collect();
            variables.len() < items.len()
        }
        Condition::Both([left, right]) => with_stack(|| holds(heap, left) && holds(heap, right)),
        Condition::Either([left, right]) => with_stack(|| holds(heap, left) || holds(heap, right)),
        Condition::Unknown => false,
    }
}
