//! Running the `&{ }` goals of a parse that has been read out.

use std::ops::ControlFlow;

use crate::chart::automaton::Automaton;
use crate::disjunction::{Checker, Constraints, Disjunction};
use crate::logic::Stop;
use crate::term::{Tag, Term, sym};
use crate::text::{Exhausted, threads};

impl Automaton {
    /// Runs the `&{ }` goals, each to its first solution, and gives the annotations. `None` if a
    /// goal has no solution.
    pub fn run_later(
        &mut self,
        later: &[Term],
        constraints: &mut Constraints,
        extra_disjunctions: &[Disjunction],
    ) -> Result<Option<Vec<Term>>, Stop> {
        let mut annotations = Vec::new();
        for &list in later {
            // Where a rule was applied in several ways, even what there is to do may be undecided.
            while let (_, end) = self.machine.heap.items(list)
                && end != Term::NIL
                && !constraints.open.is_empty()
            {
                let before = constraints.open.len() + constraints.taken.len();
                if !self.solve_deciding(
                    Term::atom(sym::TRUE),
                    end,
                    constraints,
                    extra_disjunctions,
                    0,
                )? || before == constraints.open.len() + constraints.taken.len()
                    && self.machine.heap.dereference(end) == end
                {
                    return Ok(None);
                }
            }
            for item in self.machine.heap.items(list).0 {
                let heap = &self.machine.heap;
                let Some([goal, step]) = heap.destructure(item, sym::DEFERRED) else {
                    annotations.extend(heap.destructure::<2>(item, sym::ANNOTATION).map(|_| item));
                    continue;
                };
                let span = Some(heap.dereference(step))
                    .filter(|step| step.is(Tag::Integer))
                    .map(|step| self.grammar.code[step.payload()].span);
                let solved = self
                    .solve_deciding(goal, goal, constraints, extra_disjunctions, 0)
                    .map_err(|mut stop| {
                        span.into_iter().for_each(|span| stop.place_at(span));
                        stop
                    });
                if !solved? {
                    return Ok(None);
                }
            }
        }
        Ok(Some(annotations))
    }

    /// Finds a goal's first solution, trying the disjuncts that `seen` depends on by preference.
    fn solve_deciding(
        &mut self,
        goal: Term,
        seen: Term,
        constraints: &mut Constraints,
        extra_disjunctions: &[Disjunction],
        depth: usize,
    ) -> Result<bool, Stop> {
        let (grammar, heap) = (self.grammar.clone(), &mut self.machine.heap);
        let mut checker = Checker::new(&grammar.disjunctions, extra_disjunctions, &mut self.budget);
        let Some(position) = constraints.first_in_sight(heap, &[seen]) else {
            let (is_consistent, mut solved) =
                (depth == 0 || checker.is_satisfiable(heap, &constraints.open)?, false);
            if is_consistent {
                let goal = constraints.exclusions_on(heap, &[goal]).as_goal_before(heap, goal);
                self.machine.solve(grammar.parsing_program(), &self.host, goal, &mut |_| {
                    solved = true;
                    ControlFlow::Break(())
                })?;
            }
            return Ok(solved);
        };
        if depth > 2000 {
            return Err(Exhausted::Choices.into());
        }
        let disjuncts = &checker.disjunction(constraints.open[position].disjunction).disjuncts;
        let mut order: Vec<usize> = checker.alive(&constraints.open[position]).collect();
        order.sort_by(|&one, &other| {
            disjuncts[other].log_preference.total_cmp(&disjuncts[one].log_preference)
        });
        for index in order {
            let (mark, mut decided) = (self.machine.heap.snapshot(), constraints.clone());
            if Checker::new(&grammar.disjunctions, extra_disjunctions, &mut self.budget).choose(
                &mut self.machine.heap,
                &mut decided,
                position,
                index,
            )? && threads::with_stack(|| {
                self.solve_deciding(goal, seen, &mut decided, extra_disjunctions, depth + 1)
            })? {
                *constraints = decided;
                return Ok(true);
            }
            self.machine.heap.rollback(mark);
        }
        Ok(false)
    }
}
