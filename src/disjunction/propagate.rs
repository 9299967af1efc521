//! Checking open disjunctions against the definite part and against each other.
//!
//! A disjunct that clashes is killed. If that leaves one alone in its disjunction, it is taken, and
//! its bindings may kill disjuncts elsewhere, so the check goes on until nothing changes. With
//!
//! ```text
//! (N = sg, P = 3 | N = pl),  (P = 1 | P = 3, G = f)
//! ```
//!
//! binding `N` to `sg` leaves only `P = 3` in the first, and so only `G = f` in the second.
//!
//! The three strengths are Kasper's steps (1987) and the shallow approximation of Takahashi,
//! Tanida and Tashiro. Departing from both, disjunctions are first grouped into components, so
//! independent ones are never tried in combination.

use std::ops::Range;

use super::checker::Branch;
use super::components::components;
use super::{Checker, Choice, Constraints, OpenDisjunction, Verdict, fold};
use crate::term::{Fit, FlatArguments, Heap, fit, is_as_loaded};
use crate::text::{Exhausted, Span};

/// How eagerly disjunctions are checked. It never changes a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strength {
    /// Each disjunct's definite part, against the definite part.
    #[default]
    Shallow,
    /// As `Shallow`, and so on down through the disjunctions inside each disjunct.
    Kasper,
    /// Each disjunct against all other disjunctions together.
    Full,
}

/// How much of a disjunct is tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// Only its definite part.
    Top,
    /// Also the disjunctions inside it, each of which must keep a disjunct alive.
    Nested,
}

/// What is left of a disjunction or a waiting constraint when it has been tried.
#[derive(Clone, Copy)]
enum Status {
    /// No disjunct is alive, or the waiting constraint is violated.
    Refuted,
    /// Only this disjunct is alive.
    Forced(usize),
    /// It must stay open.
    Undecided,
    /// The waiting constraint holds, whatever is bound later.
    Entailed,
}

/// See [`Checker::check`].
pub(super) fn check(
    checker: &mut Checker,
    heap: &mut Heap,
    constraints: &mut Constraints,
    strength: Strength,
) -> Result<bool, Exhausted> {
    let depth = if strength == Strength::Shallow { Depth::Top } else { Depth::Nested };
    loop {
        if !propagate(checker, heap, constraints, depth)? {
            return Ok(false);
        }
        if strength != Strength::Full {
            return Ok(true);
        }
        let killed = refute_in_combination(checker, heap, constraints)?;
        if killed == 0 {
            return Ok(true);
        }
    }
}

/// Tries each disjunction against the definite part, and takes the disjuncts that are forced, until
/// nothing changes. Gives `false` on a clash, and `constraints` are then of no further use.
pub(super) fn propagate(
    checker: &mut Checker,
    heap: &mut Heap,
    constraints: &mut Constraints,
    depth: Depth,
) -> Result<bool, Exhausted> {
    let mut needs_pass = !constraints.open.is_empty();
    while needs_pass {
        needs_pass = false;

        // The list is compacted as it is read. Those before `kept` stay open, those from `next` on
        // are still to be tried, and those in between are done with.
        let mut kept = 0;
        let mut next = 0;
        while let Some(open) = constraints.open.get_mut(next) {
            let current = next;
            next += 1;
            match refute(checker, heap, open, depth)? {
                Status::Refuted => return Ok(false),
                Status::Entailed => {}
                Status::Undecided => {
                    if kept < current {
                        constraints.open.swap(kept, current);
                    }
                    kept += 1;
                }
                Status::Forced(disjunct) => {
                    let decided = OpenDisjunction::new(open.disjunction, open.arguments);
                    let first_nested = constraints.open.len();
                    if !checker.take(heap, &decided, disjunct, constraints)? {
                        return Ok(false);
                    }
                    next = bring_forward(&mut constraints.open, first_nested, kept..next);
                    // The new bindings may bear on those that this pass has been through.
                    needs_pass |= kept > 0;
                }
            }
        }
        constraints.open.truncate(kept);
    }
    Ok(true)
}

/// Moves the disjunctions from `first_nested` on to where the one stood that they were nested in:
/// into the end of the unused `gap` if they fit, and otherwise to just after it. Gives the position
/// of the first.
fn bring_forward(open: &mut Vec<OpenDisjunction>, first_nested: usize, gap: Range<usize>) -> usize {
    let count = open.len() - first_nested;
    if count > gap.len() {
        open[gap.end..].rotate_right(count);
        return gap.end;
    }

    let start = gap.end - count;
    for offset in 0..count {
        open.swap(start + offset, first_nested + offset);
    }
    open.truncate(first_nested);
    start
}

/// Tries one disjunction or waiting constraint against the definite part, and kills the disjuncts
/// that clash.
#[inline]
fn refute(
    checker: &mut Checker,
    heap: &mut Heap,
    open: &mut OpenDisjunction,
    depth: Depth,
) -> Result<Status, Exhausted> {
    if let Some(waiting) = open.as_waiting(heap) {
        return Ok(match waiting.verdict(heap) {
            Verdict::Violated => Status::Refuted,
            Verdict::Entailed => Status::Entailed,
            Verdict::Waits(_) | Verdict::Ready(_) => Status::Undecided,
        });
    }

    if open.was_checked && is_as_loaded(heap, heap.arguments(open.arguments)) {
        return Ok(Status::Undecided);
    }
    open.was_checked = false;
    refute_disjuncts(checker, heap, open, depth)
}

fn refute_disjuncts(
    checker: &mut Checker,
    heap: &mut Heap,
    open: &mut OpenDisjunction,
    depth: Depth,
) -> Result<Status, Exhausted> {
    let disjuncts = &checker.disjunction(open.disjunction).disjuncts;
    let mut index = open.dead.next_alive(0);
    let flat = FlatArguments::of(heap, open.arguments);

    // Nothing clashes with distinct variables, so it is enough to see how many are alive.
    if flat.as_ref().is_some_and(FlatArguments::are_all_unbound) {
        return Ok(if index >= disjuncts.len() {
            Status::Refuted
        } else if open.dead.next_alive(index + 1) >= disjuncts.len() {
            Status::Forced(index)
        } else {
            Status::Undecided
        });
    }

    let mut status = Status::Refuted;
    while let Some(disjunct) = disjuncts.get(index) {
        // There are three ways to try a disjunct, and each is dearer than the one before.
        let terms = &disjunct.description.terms;
        let mut answer = flat.as_ref().map_or(Fit::Unknown, |flat| flat.fit(terms));
        if answer == Fit::Unknown {
            answer = fit(terms, heap, open.arguments);
        }
        let is_alive = match answer {
            Fit::Clashes => false,
            Fit::Unifies if depth == Depth::Top || disjunct.is_leaf() => true,
            Fit::Unifies | Fit::Unknown => is_viable(checker, heap, open, index, depth)?,
        };

        if !is_alive {
            open.dead.insert(index);
        } else if let Status::Refuted = status {
            status = Status::Forced(index);
        } else {
            status = Status::Undecided;
        }
        index = open.dead.next_alive(index + 1);
    }
    Ok(status)
}

/// Tries a disjunct by building it and unifying it, and undoes that. With [`Depth::Nested`] this
/// recurses once for each level of nesting in the grammar's text.
pub(super) fn is_viable(
    checker: &mut Checker,
    heap: &mut Heap,
    open: &OpenDisjunction,
    disjunct: usize,
    depth: Depth,
) -> Result<bool, Exhausted> {
    let snapshot = heap.snapshot();
    let mut nested = Vec::new();
    let mut is_viable = checker.apply(heap, open, disjunct, &mut nested)?;
    if is_viable && depth == Depth::Nested {
        is_viable = propagate(checker, heap, &mut nested.into(), depth)?;
    }
    heap.rollback(snapshot);
    Ok(is_viable)
}

/// Kasper's third step: kills each disjunct that is part of no reading of its component. Gives the
/// number that it killed.
fn refute_in_combination(
    checker: &mut Checker,
    heap: &mut Heap,
    constraints: &mut Constraints,
) -> Result<usize, Exhausted> {
    let mut killed = 0;
    for component in components(heap, std::mem::take(&mut constraints.open)) {
        let mut open = component.open;
        for position in 0..open.len() {
            let before = open[position].clone();
            for disjunct in checker.alive(&before) {
                if !fold::can_choose(checker, heap, &open, Branch { position, disjunct })? {
                    open[position].dead.insert(disjunct);
                    open[position].was_checked = false;
                    killed += 1;
                }
            }
        }
        constraints.open.append(&mut open);
    }
    Ok(killed)
}

/// See [`Checker::dead_disjuncts`].
pub(super) fn dead_disjuncts(
    checker: &mut Checker,
    heap: &mut Heap,
    open: &[OpenDisjunction],
) -> Result<Option<Vec<Span>>, Exhausted> {
    let snapshot = heap.snapshot();
    let mut checked = Constraints::from(open.to_vec());
    let is_consistent = check(checker, heap, &mut checked, Strength::Full);
    heap.rollback(snapshot);
    if !is_consistent? {
        return Ok(None);
    }

    let mut dead = Vec::new();
    for open in open.iter().filter(|open| !open.is_waiting()) {
        let disjunction = checker.disjunction(open.disjunction);
        for disjunct in 0..disjunction.disjuncts.len() {
            if !is_taken_or_alive(&checked, open.choice(disjunct)) {
                dead.push(disjunction.span_of(disjunct));
            }
        }
    }
    Ok(Some(dead))
}

fn is_taken_or_alive(constraints: &Constraints, choice: Choice) -> bool {
    let is_alive_in = |open: &OpenDisjunction| {
        open.disjunction == choice.disjunction && open.is_alive(choice.disjunct)
    };
    constraints.open.iter().any(is_alive_in) || constraints.choices().any(|taken| taken == choice)
}
