//! Running a rule as the parser does: a clash or a goal with no solution ends the attempt.
//!
//! Disjunctions stay open for as long as they can. But a goal that tests a value has to see a
//! definite one. Before such a goal, the disjunctions that it can see are *split*: the rule goes on
//! once for each way of deciding them. With `N = (sg | pl)`, the goal `{N == sg}` thus runs twice,
//! and `{N = sg}`, which only unifies, once.
//!
//! A goal leaves its waiting constraints among the rule's open disjunctions. As soon as one of them
//! is a suspension that is due, it is *woken*: it is split and solved as if it were the next goal.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::{ClashPolicy, Event, Outcome, Progress, Search, Split, Strict, explore};
use crate::disjunction::{Changes, Checker, Constraints, Waiting};
use crate::grammar::{Goal, Grammar};
use crate::logic::{Host, Machine, Program, Stop};
use crate::term::{Heap, Pattern, Stored, Term, sym};
use crate::text::{Budget, Exhausted, with_stack};

/// What is called where a rule reads something or ends.
pub type Arrive<'a> = dyn FnMut(&mut Heap, &mut Budget, &mut Progress) -> Result<(), Stop> + 'a;

/// All that is needed to run the rules of a grammar and the goals in them.
pub struct Runner<'a> {
    pub grammar: &'a Grammar,
    pub program: &'a Program,
    pub host: &'a dyn Host,
    pub machine: &'a mut Machine,
    pub budget: &'a mut Budget,
}

/// One way of deciding the disjunctions that a step can see.
pub struct Case {
    split: Split,
    log_preference: f64,
}

impl Case {
    /// A copy of the rule that was split, in this case.
    pub fn enter(self, heap: &mut Heap, whole: &Progress) -> Progress {
        let mut case = whole.restored(heap, &self.split.after);
        case.constraints.log_preference = self.log_preference;
        if !self.split.choices.is_empty() {
            case.is_disjunctive = true;
            case.events.push(Event { pc: case.pc, outcome: Outcome::Split(Arc::new(self.split)) });
        }
        case
    }
}

/// What [`Outcome::Solved`] records of one solution of a goal.
struct Solution {
    slots: Stored,
    changes_waiting: bool,
}

impl Solution {
    /// The solution that is on the heap.
    fn of(heap: &mut Heap, progress: &Progress, changes: &Changes) -> Solution {
        if changes.is_empty() {
            let slots = progress.store(heap, &progress.constraints);
            return Solution { slots, changes_waiting: false };
        }
        let mut constraints = progress.constraints.clone();
        constraints.apply(heap, changes);
        let mut roots = progress.slots.clone();
        roots.extend([constraints.to_term(heap), changes.to_term(heap)]);
        Solution { slots: heap.store_here(&roots), changes_waiting: true }
    }
}

impl Runner<'_> {
    /// Calls `arrive` once for each way to the next step that reads or ends, in Prolog's order.
    #[inline]
    pub fn run(&mut self, progress: &mut Progress, arrive: &mut Arrive) -> Result<(), Stop> {
        let grammar = self.grammar;
        explore(&mut ExactSearch { runner: self, arrive }, grammar, progress)
    }

    /// Each way of deciding the disjunctions that the present step can see.
    pub fn cases(&mut self, progress: &mut Progress) -> Result<Vec<Case>, Exhausted> {
        let max_cells = self.machine.limits.solution_cells();
        let heap = &mut self.machine.heap;
        let seen = progress.seen(self.grammar.step(progress.pc), heap);
        let before = progress.store(heap, &progress.constraints);
        let earlier_choices = progress.constraints.choices().len();

        let mut cases = Vec::new();
        let mut cells = 0;
        let mut keep = |heap: &mut Heap, rest: &Constraints| {
            let split = Split {
                before: before.clone(),
                after: progress.store(heap, rest),
                choices: rest.choices().skip(earlier_choices).collect(),
            };
            cells += split.after.size_in_a_list() + 2 * split.choices.len();
            cases.push(Case { split, log_preference: rest.log_preference });
            cells <= max_cells
        };
        let mut checker = Checker::new(&self.grammar.disjunctions, &[], self.budget);
        let is_complete = checker.split(heap, &progress.constraints, &seen, &mut keep)?;
        if is_complete { Ok(cases) } else { Err(Exhausted::Memory) }
    }

    /// The solutions of a goal that is run under the waiting constraints `given`.
    fn solutions(
        &mut self,
        goal: Term,
        given: &Constraints,
        progress: &Progress,
    ) -> Result<Vec<Solution>, Stop> {
        let max_cells = self.machine.limits.solution_cells();
        let goal = given.as_goal_before(&mut self.machine.heap, goal);

        let mut solutions = Vec::new();
        let mut cells = 0;
        let mut keep = |heap: &mut Heap, residue: &[Term]| {
            let changes = Changes::between(heap, given, residue);
            let solution = Solution::of(heap, progress, &changes);
            cells += solution.slots.size_in_a_list();
            solutions.push(solution);
            if cells > max_cells { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let result = self.machine.solve_with_residue(self.program, self.host, goal, &mut keep);

        let span = Some(self.grammar.instruction(progress.pc).span);
        match result {
            Ok(()) => {}
            Err(Stop::Thrown { .. }) if self.machine.errors_fail => {}
            Err(Stop::Thrown { ball, span: inner }) => {
                return Err(Stop::Thrown { ball, span: inner.or(span) });
            }
            Err(Stop::Exhausted { limit, .. }) => return Err(Stop::Exhausted { limit, span }),
            Err(other) => return Err(other),
        }
        if cells > max_cells {
            return Err(Stop::Exhausted { limit: Exhausted::Memory, span });
        }
        Ok(solutions)
    }
}

/// One call of [`Runner::run`].
struct ExactSearch<'s, 'r, 'a> {
    runner: &'s mut Runner<'r>,
    arrive: &'s mut Arrive<'a>,
}

/// What the search does next with an attempt.
type Continuation<'c, S> = dyn FnMut(&mut S, &mut Progress) -> Result<(), Stop> + 'c;

impl ExactSearch<'_, '_, '_> {
    #[inline]
    fn heap(&mut self) -> &mut Heap {
        &mut self.runner.machine.heap
    }

    /// Calls `then` once for each way of deciding the disjunctions that the present step can see.
    fn split(
        &mut self,
        progress: &mut Progress,
        then: &mut Continuation<Self>,
    ) -> Result<(), Stop> {
        if progress.constraints.open.is_empty() {
            return then(self, progress);
        }
        let grammar = self.runner.grammar;
        let cases = self.runner.cases(progress).map_err(grammar.exhausted(progress.pc))?;
        let count = cases.len();
        for (index, case) in cases.into_iter().enumerate() {
            let snapshot = self.heap().snapshot();
            let mut case = case.enter(self.heap(), progress);
            case.is_last &= index + 1 == count;
            then(self, &mut case)?;
            self.heap().rollback(snapshot);
        }
        Ok(())
    }

    /// Whether the rule has an input that its goals can see.
    fn sees_input(&self, progress: &Progress) -> bool {
        progress.input.is_some() && self.runner.grammar.sees_input_at(progress.pc)
    }

    /// As [`Self::split`], for a goal, which may see disjunctions by way of the input too.
    fn split_for_goal(
        &mut self,
        progress: &mut Progress,
        then: &mut Continuation<Self>,
    ) -> Result<(), Stop> {
        // A value that the input gives may undo a tie, and so spare a split.
        let may_be_tied = self.sees_input(progress) && progress.constraints.has_waiting();
        if may_be_tied && self.import(progress)?.is_none() {
            return Ok(());
        }

        let grammar = self.runner.grammar;
        self.split(progress, &mut |search, case| {
            if !search.sees_input(case) || !case.input_shows_disjunction(grammar, search.heap()) {
                return then(search, case);
            }
            if !case.take_input(grammar, search.heap()) {
                return Ok(());
            }
            search.split(case, then)
        })
    }

    /// See [`Progress::import`].
    fn import(&mut self, progress: &mut Progress) -> Result<Option<Constraints>, Stop> {
        let Runner { grammar, machine, budget, .. } = &mut *self.runner;
        progress.import(grammar, &mut machine.heap, budget).map_err(grammar.exhausted(progress.pc))
    }

    fn explore_goal(&mut self, goal: &Goal, progress: &mut Progress) -> Result<(), Stop> {
        let mut given = Constraints::default();
        if self.sees_input(progress) && !only_imposes_disequalities(goal) {
            let Some(passed_down) = self.import(progress)? else { return Ok(()) };
            given = passed_down;
        }
        let term = goal.term.build(self.heap(), &mut progress.slots);

        // Only a goal that tests its values must know what waits on them.
        if goal.mode_sensitive_slots.is_empty() {
            given.clear();
        } else {
            given.open.extend(progress.constraints.waiting_on(self.heap(), &[term]).open);
        }
        self.explore_solutions(term, &given, progress)
    }

    /// Imposing the suspensions in the solver is all that it takes to run those that are ready.
    fn explore_woken(&mut self, progress: &mut Progress) -> Result<(), Stop> {
        let suspensions = progress.seen(self.runner.grammar.step(progress.pc), self.heap());
        let given = progress.constraints.waiting_on(self.heap(), &suspensions);
        self.explore_solutions(Term::atom(sym::TRUE), &given, progress)
    }

    fn explore_solutions(
        &mut self,
        goal: Term,
        given: &Constraints,
        progress: &Progress,
    ) -> Result<(), Stop> {
        let grammar = self.runner.grammar;
        let solutions = self.runner.solutions(goal, given, progress)?;
        let count = solutions.len();
        for (index, Solution { slots, changes_waiting }) in solutions.into_iter().enumerate() {
            let snapshot = self.heap().snapshot();
            let mut next = progress.restored(self.heap(), &slots);
            let outcome = Outcome::Solved { slots, changes_waiting };
            next.events.push(Event { pc: next.pc, outcome });
            next.is_disjunctive |= changes_waiting;
            next.is_last &= index + 1 == count;
            if next.is_waking {
                next.end_waking();
            } else {
                next.pc.advance();
            }
            with_stack(|| explore(self, grammar, &mut next))?;
            self.heap().rollback(snapshot);
        }
        Ok(())
    }
}

/// Whether a goal is a conjunction of calls of `dif/2`. It then binds nothing, and gains nothing from
/// the input.
fn only_imposes_disequalities(goal: &Goal) -> bool {
    let pattern = &goal.term;
    let mut todo = vec![pattern.root()];
    while let Some(part) = todo.pop() {
        match pattern.arguments(part) {
            &[left, right] if pattern.functor(part).name() == sym::COMMA => {
                todo.extend([left, right])
            }
            [_, _] if pattern.functor(part).name() == sym::DIF => {}
            _ if part == Term::atom(sym::TRUE) => {}
            _ => return false,
        }
    }
    goal.mode_sensitive_slots.is_empty()
}

impl Search for ExactSearch<'_, '_, '_> {
    type Error = Stop;

    #[inline]
    fn clash_policy(&mut self) -> impl ClashPolicy + '_ {
        Strict(self.heap())
    }

    #[inline]
    fn record(&mut self, progress: &mut Progress) {
        progress.events.push(Event { pc: progress.pc, outcome: Outcome::Taken });
    }

    fn try_branch(&mut self, mut branch: Progress) -> Result<(), Stop> {
        let grammar = self.runner.grammar;
        self.runner.budget.spend(1).map_err(grammar.exhausted(branch.pc))?;
        let snapshot = self.heap().snapshot();
        explore(self, grammar, &mut branch)?;
        self.heap().rollback(snapshot);
        Ok(())
    }

    fn solve(&mut self, goal: &Goal, progress: &mut Progress) -> Result<(), Stop> {
        // A goal that only unifies has the same answers whatever is still undecided.
        if goal.mode_sensitive_slots.is_empty() {
            return self.explore_goal(goal, progress);
        }
        self.split_for_goal(progress, &mut |search, case| search.explore_goal(goal, case))
    }

    #[inline]
    fn due(&mut self, progress: &Progress) -> Vec<Waiting> {
        progress.constraints.due(self.heap())
    }

    fn wake(&mut self, due: &[Waiting], progress: &mut Progress) -> Result<(), Stop> {
        let suspensions = Waiting::to_list(self.heap(), due);
        progress.begin_waking(suspensions);
        let slots = self.heap().store_here(&progress.slots);
        progress.events.push(Event { pc: progress.pc, outcome: Outcome::Due(slots) });
        self.split(progress, &mut Self::explore_woken)
    }

    fn weigh(&mut self, weight: &Pattern, progress: &mut Progress) -> Result<(), Stop> {
        // A rule that clashes with its input ends where it next arrives, so it needs no weight.
        if self.import(progress)?.is_none() {
            return Ok(());
        }
        let grammar = self.runner.grammar;
        let weight = weight.build(self.heap(), &mut progress.slots);
        progress.log_weight += grammar.log_weight_of(self.heap(), weight, progress.pc)?;
        Ok(())
    }

    #[inline]
    fn arrive(&mut self, progress: &mut Progress) -> Result<(), Stop> {
        (self.arrive)(&mut self.runner.machine.heap, self.runner.budget, progress)
    }
}
