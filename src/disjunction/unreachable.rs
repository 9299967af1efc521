//! Dropping the disjunctions that nothing can reach any more, and normalising those that stay.
//!
//! After `np{num: N} --> det{num: N}, n{num: N, gen: _}`, a noun's `gen: (m | f)` shares nothing
//! with the mother. No later binding can affect it, so the caller checks it in full, once, and it
//! leaves the chart.
//!
//! Phrases are packed only if their categories are equal, disjunctions included. So those that stay
//! are made to depend on what they say, rather than on where they came from:
//!
//! - each is replaced by the first disjunction of the grammar that says the same;
//! - they are sorted by where their arguments first occur in the roots;
//! - one that repeats another is removed;
//! - waiting constraints are simplified, or dropped if they cannot matter (see `waiting::carry`).

use super::components::add_members;
use super::waiting::{Purpose, carried, needs_tidying};
use super::{Checker, DisjunctionId, OpenDisjunction, Waiting};
use crate::term::{Groups, Heap, Term};
use crate::text::thresholds;

/// The sort key of an unreachable disjunction, which puts it after all others.
const UNREACHABLE: u32 = u32::MAX;

/// Whether disjunctions that differ only in their weights are to be told apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Weights {
    /// They are, because the preferences of readings will be needed.
    Kept,
    /// They are not, because it matters only which readings there are.
    Ignored,
}

/// See [`Checker::split_off_unreachable`].
pub(super) fn split_off(
    checker: &Checker,
    heap: &mut Heap,
    open: &mut Vec<OpenDisjunction>,
    roots: &[Term],
    weights: Weights,
) -> Vec<OpenDisjunction> {
    if !needs_tidying(heap, open) {
        return split_off_tidy(checker, heap, open, roots, weights);
    }

    let suspensions = tidy(heap, open, roots);
    let mut roots = roots.to_vec();
    roots.extend(suspensions.iter().flat_map(|suspension| suspension.terms()));
    let unreachable = split_off_tidy(checker, heap, open, &roots, weights);
    open.extend(suspensions.iter().map(|it| OpenDisjunction::waiting(it.to_goal(heap))));
    unreachable
}

/// Leaves only the waiting constraints that can still matter to `roots` or to a disjunction. The
/// suspensions among them are taken out and given, since they must keep their order.
fn tidy(heap: &mut Heap, open: &mut Vec<OpenDisjunction>, roots: &[Term]) -> Vec<Waiting> {
    let mut live = roots.to_vec();
    live.extend(open.iter().filter(|open| !open.is_waiting()).map(|open| open.arguments));
    let all = carried(heap, open, &live, Purpose::Keeping);
    let (suspensions, others): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|waiting| waiting.is_suspension(heap));

    open.retain(|open| !open.is_waiting());
    open.extend(others.iter().map(|it| OpenDisjunction::waiting(it.to_goal(heap))));
    suspensions
}

/// As [`split_off`], for a list with no suspension and no waiting constraint twice.
#[inline]
fn split_off_tidy(
    checker: &Checker,
    heap: &mut Heap,
    open: &mut Vec<OpenDisjunction>,
    roots: &[Term],
    weights: Weights,
) -> Vec<OpenDisjunction> {
    if open.is_empty() || !roots.iter().any(|root| root.is_pointer()) {
        return open.split_off(0);
    }

    set_sort_keys(heap, open, roots);
    let mut reachable_count = 0;
    for open in open.iter_mut().filter(|open| open.sort_key != UNREACHABLE) {
        open.disjunction = first_alike(checker, open.disjunction, weights);
        reachable_count += 1;
    }

    if open.len() > 1 {
        // Ties are broken by id, except that the unreachable ones keep their order.
        open.sort_by_key(|open| {
            let id = (open.sort_key != UNREACHABLE).then_some(open.disjunction);
            (open.sort_key, id)
        });
    }
    let unreachable = open.split_off(reachable_count);
    remove_duplicates(heap, open, weights);
    unreachable
}

/// Sets each sort key to [`UNREACHABLE`], or else to the first position, from 1, that one of the
/// disjunction's arguments has among the unknowns of `roots`. It is 0 if none of them is one.
fn set_sort_keys(heap: &mut Heap, open: &mut [OpenDisjunction], roots: &[Term]) {
    Groups::with(heap, |heap, groups| {
        // The roots are member 0, so what they can reach is in the group that 0 leads.
        groups.add(heap, roots);
        add_members(groups, heap, open);

        for (member, open) in (1..).zip(open) {
            if groups.leader(member) != 0 {
                open.sort_key = UNREACHABLE;
                continue;
            }
            let arguments = heap.arguments(open.arguments).iter();
            let positions =
                arguments.filter_map(|&it| groups.position_in_first(heap.dereference(it)));
            open.sort_key = positions.min().map_or(0, |first| first + 1);
        }
    });
}

/// The first disjunction that says the same as `id`, if that can stand for it.
#[inline]
fn first_alike(checker: &Checker, id: DisjunctionId, weights: Weights) -> DisjunctionId {
    if id.is_exclusion() {
        return id;
    }
    let shape = checker.disjunction(id).shape;
    if weights == Weights::Ignored || have_same_weights(checker, id, shape) { shape } else { id }
}

/// Compares the weights of two disjunctions of one shape, and of those inside them.
fn have_same_weights(checker: &Checker, one: DisjunctionId, other: DisjunctionId) -> bool {
    if one == other {
        return true;
    }
    let ours = checker.disjunction(one).disjuncts.iter();
    let theirs = checker.disjunction(other).disjuncts.iter();
    ours.zip(theirs).all(|(ours, theirs)| {
        let mut nested = ours.description.disjunctions.iter().zip(&theirs.description.disjunctions);
        ours.log_preference == theirs.log_preference
            && nested.all(|(&one, &other)| have_same_weights(checker, one, other))
    })
}

/// Removes from a sorted list each that has the same id and arguments as an earlier one. A repeated
/// disjunction adds its preference twice, so it must stay if weights are kept.
fn remove_duplicates(heap: &Heap, open: &mut Vec<OpenDisjunction>, weights: Weights) {
    let has_no_twins = open.windows(2).all(|pair| pair[0].disjunction != pair[1].disjunction);
    if has_no_twins || weights == Weights::Kept {
        return;
    }
    let values = |open: &OpenDisjunction| {
        heap.arguments(open.arguments).iter().map(|&argument| heap.dereference(argument))
    };

    let mut kept = 1;
    for next in 1..open.len() {
        let candidate = &open[next];
        let earlier = open[..kept].iter().rev().take(thresholds().duplicate_distance);
        let mut alike = earlier.take_while(|other| other.disjunction == candidate.disjunction);
        let is_duplicate = alike.any(|other| values(other).eq(values(candidate)));
        if !is_duplicate {
            open.swap(kept, next);
            kept += 1;
        }
    }
    open.truncate(kept);
}
