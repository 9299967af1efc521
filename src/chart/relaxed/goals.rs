//! What the relaxed parser leaves to the solver: goals, and categories that run in Prolog's order.

use std::ops::ControlFlow;

use super::GaveUp;
use super::derivation::Move;
use super::steps::{Attempt, Stepper};
use super::tolerant::RIGID;
use crate::chart::automaton::{Automaton, TokenId};
use crate::disjunction::{Checker, Constraints};
use crate::grammar::rules_predicate;
use crate::logic::Stop;
use crate::term::{Heap, Pattern, Stored, Term, sym};

/// A goal whose input has been forgotten may have solutions without end.
const MAX_SOLUTIONS: usize = 300;
/// The work of a goal that ends, and of one that reaches a limit.
const GOAL_WORK: u64 = 100;
const ENDLESS_WORK: u64 = 1_000_000;

impl Stepper {
    /// Calls `keep` for each of the first solutions. `false` if the goal threw an error or did not end.
    fn solve(&mut self, goal: Term, mut keep: impl FnMut(&mut Heap)) -> Result<bool, GaveUp> {
        let (Automaton { machine, host, .. }, mut count) = (&mut self.tools, 0);
        let mark = machine.heap.snapshot();
        machine.begin();
        let result = machine.solve(self.grammar.parsing_program(), host, goal, &mut |heap| {
            keep(heap);
            count += 1;
            if count < MAX_SOLUTIONS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        machine.heap.rollback(mark);
        machine.output.clear();
        let inferences = machine.inferences();
        let is_endless = matches!(result, Err(Stop::Exhausted { .. }));
        self.spend(if is_endless { ENDLESS_WORK } else { GOAL_WORK + inferences })?;
        Ok(result.is_ok())
    }

    /// For each way of deciding what a goal can see: `kept`, the disjunctions that are left, and the
    /// goal to run. `None` if the question is too hard.
    fn cases(
        &mut self,
        constraints: &Constraints,
        kept: &[Term],
        goal: Term,
    ) -> Option<Vec<Stored>> {
        let (mut cases, mut budget) = (Vec::new(), self.tools.budget.clone());
        let mut keep_case = |heap: &mut Heap, rest: &Constraints| {
            // The parser tells a goal what its values cannot be. Without that, the goal may give an
            // excluded value, which is a near miss.
            let told = rest.exclusions_on(heap, &[goal]).as_goal_before(heap, goal);
            let open = rest.to_term(heap);
            for run in [goal].into_iter().chain((told != goal).then_some(told)) {
                cases.push(heap.store_here(&[kept, &[open, run]].concat()));
            }
            cases.len() < MAX_SOLUTIONS
        };
        let mut checker = Checker::new(&self.grammar.disjunctions, &[], &mut budget);
        checker.split(&mut self.tools.machine.heap, constraints, &[goal], &mut keep_case).ok()?;
        Some(cases)
    }

    /// Goes on with each solution of a goal, or without it if it has none.
    pub fn run_goal(&mut self, goal: &Pattern, mut attempt: Attempt) -> Result<(), GaveUp> {
        let (heap, progress) = (&mut self.tools.machine.heap, &mut attempt.progress);
        let (pc, goal) = (progress.pc, goal.build(heap, &mut progress.slots));
        let count = progress.slots.len();
        progress.pc += 1;
        let slots = [&progress.slots[..], &[goal]].concat();
        let Some(cases) = self.cases(&progress.constraints, &slots, goal) else {
            return self.spend(ENDLESS_WORK);
        };
        if cases.is_empty() {
            // It is the disjunctions that fail, and they are relaxed first.
            let Some(cost @ 1..) = self.check(&mut progress.constraints) else { return Ok(()) };
            (attempt.cost, progress.pc) = (attempt.cost | cost, pc);
            return self.run(attempt);
        }
        let (mut solutions, mut all_ended, mut called) = (Vec::new(), true, None);
        for case in &cases {
            let loaded = self.tools.machine.heap.load_roots(case, count + 3).to_vec();
            let (roots, run) = (&loaded[..count + 2], loaded[count + 2]);
            called.get_or_insert(roots[count]);
            all_ended &= self.solve(run, |heap| solutions.push(heap.store_here(roots)))?;
        }
        if solutions.is_empty() && all_ended {
            let called = self.tools.machine.heap.store(&[called.unwrap_or(goal)]);
            attempt.moves.push(Move::Failed { pc, goal: called, part: 0 });
            attempt.cost += RIGID;
            return self.run(attempt);
        } else if solutions.is_empty() && self.is_tolerant {
            return self.run(attempt);
        }
        for solution in solutions {
            let (heap, mut next) = (&mut self.tools.machine.heap, attempt.clone());
            let (mark, roots) = (heap.snapshot(), heap.load_roots(&solution, count + 2).to_vec());
            next.progress.slots.copy_from_slice(&roots[..count]);
            next.progress.constraints.open.clear();
            next.progress.constraints.add_term(heap, roots[count + 1]);
            next.moves.push(Move::Solved(pc, heap.store(&roots[count..=count])));
            self.run(next)?;
            self.tools.machine.heap.rollback(mark);
        }
        Ok(())
    }

    /// Of a conjunction that has no solution: the index of the first goal that the solver does not
    /// get past, not counting `true`, and that goal as it was first called.
    pub fn failing_part(&mut self, conjunction: &Stored) -> Result<(usize, Stored), GaveUp> {
        self.reset();
        let heap = &mut self.tools.machine.heap;
        let (mut rest, mut parts) = (heap.load(conjunction), Vec::new());
        while let Some([first, next]) = heap.destructure(rest, sym::COMMA) {
            parts.extend((first != Term::atom(sym::TRUE)).then_some(first));
            rest = next;
        }
        parts.push(rest);
        let (mut failing, mut before) = ((0, heap.store(&parts[..1])), parts[0]);
        for (index, &part) in parts.iter().enumerate().skip(1) {
            let mut called = None;
            self.solve(before, |heap| _ = called.get_or_insert_with(|| heap.store(&[part])))?;
            let Some(called) = called else { break };
            failing = (index, called);
            before = self.tools.machine.heap.new_compound(sym::COMMA, &[before, part]);
        }
        Ok(failing)
    }

    /// The categories that the solver finds for a call at the front of `tokens`, each with the
    /// number of tokens that it reads.
    pub fn run_procedure(
        &mut self,
        call: u32,
        tokens: &[TokenId],
    ) -> Result<Vec<(u32, usize)>, GaveUp> {
        self.spend(tokens.len() as u64)?;
        self.reset();
        let (grammar, (id, inputs)) = (self.grammar.clone(), self.calls[call as usize]);
        let words: Vec<Term> = tokens.iter().map(|&token| self.tools.token_value(token)).collect();
        let (heap, nonterminal) = (&mut self.tools.machine.heap, grammar.nonterminal(id));
        let mut constraints = Constraints::default();
        let category = match inputs {
            Some(interned) => {
                self.tools.interner.instantiate_open(heap, interned, &mut constraints)
            }
            None => Term::atom(nonterminal.name),
        };
        let (input, [kids, rest]) =
            (heap.new_list(&words, Term::NIL), [(); 2].map(|()| heap.new_variable()));
        let goal = heap.new_compound(rules_predicate(nonterminal), &[category, kids, input, rest]);
        let mut found = Vec::new();
        let mut run = |this: &mut Self, [category, rest, goal]: [Term; 3]| {
            this.solve(goal, |heap| found.push((heap.store(&[category]), heap.items(rest).0.len())))
        };
        // The goal as it stands may give a value that was ruled out, which is a near miss.
        run(self, [category, rest, goal])?;
        if !constraints.open.is_empty() {
            for case in self.cases(&constraints, &[category, rest], goal).unwrap_or_default() {
                let roots = self.tools.machine.heap.load_roots(&case, 4);
                let roots = [roots[0], roots[1], roots[3]];
                run(self, roots)?;
            }
        }
        self.spend((found.len() * tokens.len()) as u64)?;
        let phrase = |(category, left): (Stored, usize)| {
            let category = self.tools.machine.heap.load(&category);
            Some((
                self.category(id, category, &mut Constraints::default())?,
                tokens.len().checked_sub(left)?,
            ))
        };
        Ok(found.into_iter().filter_map(phrase).collect())
    }
}
