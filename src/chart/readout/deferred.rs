//! Running the `&{ }` goals of a parse that has been read out.
//!
//! A deferred goal has no part in parsing. It runs when the whole tree is there, daughters' goals
//! before their mother's, and only its first solution counts. If it has none, the parse is dropped.
//!
//! A goal must see definite values. So the disjunctions in its sight are decided first, with the
//! most preferred disjuncts tried first, until the goal succeeds.

use std::ops::ControlFlow;

use super::analysis::{Analysis, Shape};
use crate::chart::workspace::Workspace;
use crate::disjunction::{Changes, Constraints, Waiting};
use crate::logic::Stop;
use crate::term::{Heap, Tag, Term, sym};
use crate::text::{Exhausted, SharedSort, thresholds, with_stack};

/// Runs the deferred goals of an analysis, and gives its annotations. Gives `None` if a goal has no
/// solution.
pub fn run_deferred_goals(
    workspace: &mut Workspace,
    analysis: &mut Analysis,
) -> Result<Option<Vec<Term>>, Stop> {
    let mut runner = DeferredRunner { workspace, shape: &analysis.shape };
    let constraints = &mut analysis.constraints;
    // The start category may have bound what a goal waits for.
    let ready = constraints.ready(&mut runner.workspace.machine.heap);
    if !runner.wake(&ready, constraints)? {
        return Ok(None);
    }

    let mut annotations = Vec::new();
    for &list in &analysis.later {
        let Some(items) = runner.decide_list(list, constraints)? else { return Ok(None) };
        for item in items {
            let heap = &runner.workspace.machine.heap;
            if heap.destructure::<2>(item, sym::ANNOTATION).is_some() {
                annotations.push(item);
            } else if let Some([goal, pc]) = heap.destructure(item, sym::DEFERRED)
                && !runner.run(goal, pc, constraints)?
            {
                return Ok(None);
            }
        }
    }
    Ok(Some(annotations))
}

/// Whether the suspensions that are due have a solution. This binds nothing.
pub fn can_wake(workspace: &mut Workspace, constraints: &Constraints) -> Result<bool, Stop> {
    let due = constraints.due(&mut workspace.machine.heap);
    if due.is_empty() {
        return Ok(true);
    }
    let snapshot = workspace.machine.heap.snapshot();
    let mut runner = DeferredRunner { workspace, shape: &Shape::default() };
    let has_solution = runner.wake(&due, &mut constraints.clone())?;
    workspace.machine.heap.rollback(snapshot);
    Ok(has_solution)
}

struct DeferredRunner<'a> {
    workspace: &'a mut Workspace,
    shape: &'a Shape,
}

/// A goal, and the term whose disjunctions must be decided before it runs.
#[derive(Clone, Copy)]
struct Attempt {
    goal: Term,
    seen: Term,
}

impl DeferredRunner<'_> {
    /// The items of a list of things to do. Where a rule was applied in several ways, even the
    /// list's length may depend on a disjunction, which is then decided. Gives `None` if it cannot
    /// be.
    fn decide_list(
        &mut self,
        list: Term,
        constraints: &mut Constraints,
    ) -> Result<Option<Vec<Term>>, Stop> {
        let size = |constraints: &Constraints| constraints.open.len() + constraints.choices().len();
        loop {
            let (items, tail) = self.workspace.machine.heap.items(list);
            if tail == Term::NIL || constraints.open.is_empty() {
                return Ok(Some(items));
            }

            let size_before = size(constraints);
            let attempt = Attempt { goal: Term::atom(sym::TRUE), seen: tail };
            if !self.solve(attempt, constraints, 0)? {
                return Ok(None);
            }
            let is_still_open = self.workspace.machine.heap.dereference(tail) == tail;
            if is_still_open && size(constraints) == size_before {
                return Ok(None);
            }
        }
    }

    /// Finds the first solution of some suspensions. Returns whether there is one.
    fn wake(&mut self, due: &[Waiting], constraints: &mut Constraints) -> Result<bool, Stop> {
        if due.is_empty() {
            return Ok(true);
        }
        let seen = Waiting::to_list(&mut self.workspace.machine.heap, due);
        self.solve(Attempt { goal: Term::atom(sym::TRUE), seen }, constraints, 0)
    }

    /// Runs the goal of the step whose number is the term `pc`. Returns whether it has a solution.
    fn run(&mut self, goal: Term, pc: Term, constraints: &mut Constraints) -> Result<bool, Stop> {
        let pc = self.workspace.machine.heap.dereference(pc);
        let mut result = self.solve(Attempt { goal, seen: goal }, constraints, 0);
        if let Err(stop) = &mut result
            && pc.is(Tag::Integer)
        {
            stop.place_at(self.workspace.grammar.code[pc.payload()].span);
        }
        result
    }

    /// Finds the first solution of a goal, and leaves its bindings and its choices in place.
    /// Returns whether there is one. `depth` is the number of choices that have been made for the
    /// goal.
    fn solve(
        &mut self,
        attempt: Attempt,
        constraints: &mut Constraints,
        depth: usize,
    ) -> Result<bool, Stop> {
        let Workspace { grammar, machine, budget, .. } = &mut *self.workspace;
        let mut checker = self.shape.checker(grammar, budget);
        let Some(position) = constraints.first_in_sight(&mut machine.heap, &[attempt.seen]) else {
            if depth > 0 && !checker.is_satisfiable(&mut machine.heap, &constraints.open)? {
                return Ok(false);
            }
            return self.solve_definite(attempt, constraints);
        };
        if depth > thresholds().suppositions {
            return Err(Exhausted::Choices.into());
        }

        let open = &constraints.open[position];
        let disjuncts = &checker.disjunction(open.disjunction).disjuncts;
        let preference = |index: &usize| disjuncts[*index].log_preference;
        let mut best_first: Vec<usize> = checker.alive(open).collect();
        best_first.shared_sort_by(|one, other| preference(other).total_cmp(&preference(one)));

        for disjunct in best_first {
            let Workspace { grammar, machine, budget, .. } = &mut *self.workspace;
            let snapshot = machine.heap.snapshot();
            let mut decided = constraints.clone();
            let mut checker = self.shape.checker(grammar, budget);
            if checker.choose(&mut machine.heap, &mut decided, position, disjunct)? {
                let is_solved = with_stack(|| self.solve(attempt, &mut decided, depth + 1))?;
                if is_solved {
                    *constraints = decided;
                    return Ok(true);
                }
            }
            self.workspace.machine.heap.rollback(snapshot);
        }
        Ok(false)
    }

    /// Runs a goal that can see no open disjunction to its first solution, under what waits on it.
    fn solve_definite(
        &mut self,
        attempt: Attempt,
        constraints: &mut Constraints,
    ) -> Result<bool, Stop> {
        let Workspace { grammar, machine, host, .. } = &mut *self.workspace;
        let given = constraints.waiting_on(&mut machine.heap, &[attempt.seen]);
        let goal = given.as_goal_before(&mut machine.heap, attempt.goal);

        let mut is_solved = false;
        let mut keep = |heap: &mut Heap, residue: &[Term]| {
            let changes = Changes::between(heap, &given, residue);
            constraints.apply(heap, &changes);
            is_solved = true;
            ControlFlow::Break(())
        };
        machine.solve_with_residue(grammar.parsing_program(), &**host, goal, &mut keep)?;
        Ok(is_solved)
    }
}
