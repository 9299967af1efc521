//! Which waiting constraints must go along with some terms, and in what form.
//!
//! After `np(X) --> n(X), n(Y), { dif(X, Y) }` nothing can mention `Y` again, so the disequality
//! can never be violated, and the mother goes on the chart without it. Likewise a suspension is
//! dropped if nothing can change its condition. Without this, every derivation of a phrase would
//! have a category of its own.
//!
//! An unknown is *live* if the roots have it, or a suspension that may yet be woken.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::order::Order;
use super::{Verdict, Waiting, disequality};
use crate::disjunction::OpenDisjunction;
use crate::term::{Heap, Term};
use crate::text::SharedSort;

/// What the constraints are wanted for, which decides what becomes of suspensions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To be woken later. They keep their order, since it is the one in which they are woken.
    Keeping,
    /// To be passed down in a call. Those that differ only in variables which the roots do not have
    /// count as one.
    Calling,
    /// To be compared with those of other terms. They are sorted.
    Comparing,
}

/// Whether [`carried`] could do more for a list than to drop what shares nothing with its roots.
#[inline]
pub fn needs_tidying(heap: &Heap, open: &[OpenDisjunction]) -> bool {
    let mut subjects = SmallVec::<[Term; 8]>::new();
    for waiting in open.iter().filter_map(|open| open.as_waiting(heap)) {
        if !waiting.is_simple() || subjects.contains(&waiting.subject) || subjects.spilled() {
            return true;
        }
        subjects.push(waiting.subject);
    }
    false
}

/// The waiting constraints among `open` that can still make a difference to `roots`, each once.
///
/// The suspensions come last. The others are simplified and sorted, so that variants get them in the same form.
pub fn carried(
    heap: &mut Heap,
    open: &[OpenDisjunction],
    roots: &[Term],
    purpose: Purpose,
) -> Vec<Waiting> {
    let all = open.iter().filter_map(|open| open.as_waiting(heap));
    let (suspensions, others): (Vec<_>, Vec<_>) = all.partition(|it| it.is_suspension(heap));
    let mut suspensions = live_suspensions(heap, suspensions, roots);
    if purpose == Purpose::Comparing && suspensions.len() > 1 {
        let order = Order::of(heap, roots);
        suspensions.shared_sort_by(|&one, &other| order.compare(heap, one, other));
    }

    let mut live = roots.to_vec();
    live.extend(suspensions.iter().flat_map(|suspension| suspension.terms()));
    let order = Order::of(heap, &live);

    let mut carried = Vec::new();
    for waiting in others {
        if can_be_violated(heap, waiting, &order) {
            carried.push(simplified(heap, waiting, &order));
        }
    }
    carried.shared_sort_by(|&one, &other| order.compare(heap, one, other));
    carried.dedup_by(|one, other| order.compare(heap, *one, *other).is_eq());

    let order = if purpose == Purpose::Calling { Order::of(heap, roots) } else { order };
    let first_suspension = carried.len();
    for suspension in suspensions {
        let is_copy = |&earlier: &Waiting| order.compare(heap, earlier, suspension).is_eq();
        if !carried[first_suspension..].iter().any(is_copy) {
            carried.push(suspension);
        }
    }
    carried
}

/// The suspensions that are ready, or whose conditions have a live unknown.
fn live_suspensions(heap: &mut Heap, suspensions: Vec<Waiting>, roots: &[Term]) -> Vec<Waiting> {
    if suspensions.is_empty() {
        return suspensions;
    }
    let mut live_parts = heap.reachable_parts(roots);
    let mut live = FxHashSet::default();
    loop {
        let known = live.len();
        for &suspension in &suspensions {
            if !live.contains(&suspension)
                && (shares_one(heap, &[suspension.subject], &live_parts)
                    || suspension.is_ready(heap))
            {
                live.insert(suspension);
                heap.visit_unknowns(&suspension.terms(), &mut live_parts, |_| {});
            }
        }
        if live.len() == known {
            return suspensions.into_iter().filter(|it| live.contains(it)).collect();
        }
    }
}

fn shares_one(heap: &Heap, terms: &[Term], parts: &FxHashSet<Term>) -> bool {
    heap.unknowns(terms).iter().any(|unknown| parts.contains(unknown))
}

fn can_be_violated(heap: &mut Heap, waiting: Waiting, live: &Order) -> bool {
    let is_live = |&unknown: &Term| live.position(unknown).is_some();
    match waiting.verdict(heap) {
        Verdict::Entailed => false,
        Verdict::Waits(needs) if needs.is_empty() => {
            heap.unknowns(&waiting.terms()).iter().any(is_live)
        }
        Verdict::Waits(needs) => needs.iter().all(is_live),
        Verdict::Violated | Verdict::Ready(_) => true,
    }
}

fn simplified(heap: &mut Heap, waiting: Waiting, order: &Order) -> Waiting {
    let sides = if waiting.is_simple() { None } else { waiting.as_disequality(heap) };
    let Some([left, right]) = sides else { return waiting };
    let [subject, other] = disequality::simplified(heap, left, right, order);
    Waiting::new(heap, subject, other)
}

/// Adds to `parts`, a set from [`Heap::reachable_parts`], what one waiting constraint ties to them.
/// Under `dif(X, Y)`, what a goal can do with `X` depends on the disjunct that `Y` gets. Gives
/// whether the set has grown.
pub fn widen_sight(heap: &mut Heap, open: &[OpenDisjunction], parts: &mut FxHashSet<Term>) -> bool {
    let all = open.iter().filter_map(|open| open.as_waiting(heap));
    let ties: Vec<Waiting> = all.filter(|waiting| !waiting.is_simple()).collect();
    if ties.is_empty() {
        return false;
    }
    let disjunctions = open.iter().filter(|open| !open.is_waiting());
    let undecided = heap.reachable_parts(&disjunctions.map(|it| it.arguments).collect::<Vec<_>>());
    let can_change = |unknown: &Term| parts.contains(unknown) || undecided.contains(unknown);

    let mut tied = Vec::new();
    for waiting in ties {
        let terms = waiting.terms();
        match waiting.verdict(heap) {
            Verdict::Waits(_) if waiting.is_suspension(heap) => {
                // One that a call has passed down may wait for a disjunct, and then bind `parts`.
                let is_due = shares_one(heap, &[waiting.subject], &undecided);
                let deciding = if is_due { &terms[..] } else { &terms[..1] };
                if shares_one(heap, deciding, parts) {
                    tied.extend(terms);
                }
            }
            Verdict::Waits(needs) if !needs.is_empty() => {
                let is_tied = shares_one(heap, &needs, parts) && needs.iter().all(can_change);
                if is_tied {
                    tied.extend(needs);
                }
            }
            Verdict::Waits(_) | Verdict::Ready(_) if shares_one(heap, &terms, parts) => {
                tied.extend(terms)
            }
            _ => {}
        }
    }
    let size_before = parts.len();
    heap.visit_unknowns(&tied, parts, |_| {});
    parts.len() > size_before
}
