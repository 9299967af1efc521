//! The interpreter: depth-first resolution on explicit stacks, after Warren's abstract machine.
//!
//! It departs from that design in three ways. Variables live on the heap alone, so a frame can
//! always be given up at the last call. A choice point is made only after a head has matched and
//! another clause still might. Asserted clauses are not compiled, but copied and called.
//!
//! The work is in two halves. The [`Solver`] in this file runs the instructions of a clause's body.
//! At each call, and at each failure, it asks the [`Resolver`] which body to go on with.

mod bags;
mod choices;
mod frames;
mod resolver;
mod scan;
mod stacks;
mod watches;

use std::ops::ControlFlow;

use super::builtins::evaluate;
use super::code::{Address, Evaluation, Formula, Guard, Instruction, Operand, PredicateId};
use super::numbers::compare_numbers;
use super::order::identical;
use super::program::Compiled;
use super::stop::Fallible;
use super::{Host, Machine};
use crate::term::{Heap, Number, Term};
pub use bags::BagId;
use frames::{Continuation, Frame};
use resolver::{Next, Resolver};
pub use stacks::Stacks;

/// Finds the solutions of one goal.
pub struct Solver<'a> {
    resolver: Resolver<'a>,
}

/// Where a run of instructions has ended.
enum Reached {
    Solution,
    NoMoreSolutions,
}

impl<'a> Solver<'a> {
    #[inline]
    pub fn new(
        machine: &'a mut Machine,
        program: &'a Compiled,
        host: &'a dyn Host,
        stacks: Stacks,
    ) -> Self {
        Solver { resolver: Resolver::new(machine, program, host, stacks) }
    }

    /// Gives the stacks back, empty.
    #[inline]
    pub fn finish(self) -> Stacks {
        let mut stacks = self.resolver.stacks;
        stacks.clear();
        stacks
    }

    /// Calls `answer` for each solution, with the goals that still wait, and breaks if that does.
    pub fn solve(
        &mut self,
        goal: Term,
        answer: &mut dyn FnMut(&mut Heap, &[Term]) -> ControlFlow<()>,
    ) -> Fallible<ControlFlow<()>> {
        let mut next = self.resolver.start(goal);
        loop {
            match next.and_then(|next| self.run(next)) {
                Ok(Reached::NoMoreSolutions) => return Ok(ControlFlow::Continue(())),
                Ok(Reached::Solution) => {
                    let waiting = self.waiting_goals();
                    if answer(self.heap(), &waiting).is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                Err(stop) => self.resolver.unwind(stop)?,
            }
            // Backtracking finds the next solution, or the recovery of a `catch/3`.
            next = Ok(None);
        }
    }

    #[inline]
    fn waiting_goals(&self) -> Vec<Term> {
        let watches = self.resolver.stacks.watches.as_ref();
        watches.map_or_else(Vec::new, |watches| watches.waiting(&self.resolver.machine.heap))
    }

    /// Runs from `next`, or from the newest choice point if that is `None`, to a solution.
    fn run(&mut self, mut next: Option<Continuation>) -> Fallible<Reached> {
        let instructions = self.resolver.program.code.instructions();
        loop {
            let Some(here) = next else {
                if self.resolver.stacks.choices.is_exhausted() {
                    self.resolver.rollback_to_start();
                    return Ok(Reached::NoMoreSolutions);
                }
                next = self.resolver.backtrack()?;
                continue;
            };
            if let Some(goal) = self.resolver.take_woken() {
                next = self.resolver.call_term(goal, here)?;
                continue;
            }
            next = match &instructions[here.address.index()] {
                Instruction::Answer => return Ok(Reached::Solution),
                instruction => self.execute(instruction, here)?,
            };
        }
    }

    /// Executes the instruction at `here`. [`Instruction::Answer`] never gets this far.
    #[inline(always)]
    fn execute(&mut self, instruction: &Instruction, here: Continuation) -> Next {
        let frame = here.frame;
        let onward = here.at(here.address.next());
        let stacks = &mut self.resolver.stacks;
        match instruction {
            Instruction::Proceed => return Ok(Some(stacks.frames.then(frame))),
            Instruction::Fail | Instruction::Answer => return Ok(None),
            Instruction::Jump(address) => return Ok(Some(here.at(*address))),
            Instruction::Call { predicate, arguments }
            | Instruction::Execute { predicate, arguments } => {
                let is_last = matches!(instruction, Instruction::Execute { .. });
                let then = if is_last { stacks.frames.then(frame) } else { onward };
                self.resolver.note_user_goal(here);
                self.resolver.load_arguments(arguments, frame);
                return self.resolver.call(*predicate, then);
            }
            Instruction::Unify(equation) => {
                let value = self.build(&equation.built, frame);
                if !self.unify(&equation.matched, value, frame) {
                    return Ok(None);
                }
            }
            Instruction::Is(evaluation) => {
                let value = self.result_of(evaluation, here)?;
                if !self.unify(&evaluation.result, value, frame) {
                    return Ok(None);
                }
            }
            Instruction::Test { guard, otherwise } => {
                if !self.holds(guard, here)? {
                    let fails = *otherwise == Address::FAIL;
                    return Ok(if fails { None } else { Some(here.at(*otherwise)) });
                }
            }
            Instruction::Declare(slot) => {
                stacks.frames.slots_mut(frame)[slot.index()] =
                    self.resolver.machine.heap.new_variable();
            }
            Instruction::Try(address) => self.resolver.push_branch(here.at(*address)),
            Instruction::Cut => stacks.choices.cut(stacks.frames.cut_level(frame)),
            Instruction::SaveLevel(slot) => {
                stacks.frames.save_level(frame, *slot, stacks.choices.level());
            }
            Instruction::CutTo(slot) => stacks.choices.cut(stacks.frames.saved_level(frame, *slot)),
            Instruction::SoftCut(slot) => {
                stacks.choices.soft_cut(stacks.frames.saved_level(frame, *slot));
            }
        }
        Ok(Some(onward))
    }

    #[inline(always)]
    fn heap(&mut self) -> &mut Heap {
        &mut self.resolver.machine.heap
    }

    #[inline(always)]
    fn build(&mut self, operand: &Operand, frame: Frame) -> Term {
        let Resolver { machine, stacks, .. } = &mut self.resolver;
        operand.build(&mut machine.heap, stacks.frames.slots_mut(frame))
    }

    #[inline]
    fn unify(&mut self, operand: &Operand, term: Term, frame: Frame) -> bool {
        let Resolver { machine, stacks, .. } = &mut self.resolver;
        let untrailed = stacks.untrailed(stacks.choices.newest().snapshot);
        operand.unify(term, &mut machine.heap, stacks.frames.slots_mut(frame), untrailed)
    }

    #[inline]
    fn holds(&mut self, guard: &Guard, here: Continuation) -> Fallible<bool> {
        match guard {
            Guard::Compare { predicate, comparison, sides: [left, right] } => {
                if let Some(left) = self.quick_value(left, here.frame)
                    && let Some(right) = self.quick_value(right, here.frame)
                {
                    return Ok(comparison.accepts(Some(left.cmp(&right))));
                }
                let left = self.general_value(left, *predicate, here)?;
                let right = self.general_value(right, *predicate, here)?;
                Ok(comparison.accepts(compare_numbers(&left, &right)))
            }
            Guard::Identical(sides) => Ok(self.are_identical(sides, here.frame)),
            Guard::NotIdentical(sides) => Ok(!self.are_identical(sides, here.frame)),
            Guard::Type { test, term } => {
                let term = self.build(term, here.frame);
                Ok(test.holds(self.heap(), term))
            }
        }
    }

    #[inline]
    fn are_identical(&mut self, [left, right]: &[Operand; 2], frame: Frame) -> bool {
        let left = self.build(left, frame);
        let right = self.build(right, frame);
        identical(self.heap(), left, right)
    }

    /// The value of the right side of `is/2`, as a term.
    #[inline(always)]
    fn result_of(&mut self, evaluation: &Evaluation, here: Continuation) -> Fallible<Term> {
        if let Some(value) = self.quick_value(&evaluation.formula, here.frame) {
            return Ok(self.heap().new_integer(value));
        }
        let is = self.resolver.program.hooks.is;
        let number = self.general_value(&evaluation.formula, is, here)?;
        Ok(self.heap().new_number(&number))
    }

    #[inline(always)]
    fn quick_value(&self, formula: &Formula, frame: Frame) -> Option<i64> {
        let Resolver { machine, stacks, .. } = &self.resolver;
        formula.quick_value(&machine.heap, stacks.frames.slots(frame))
    }

    /// Builds a formula as a term and evaluates that, as the built-in `predicate` would.
    fn general_value(
        &mut self,
        formula: &Formula,
        predicate: PredicateId,
        here: Continuation,
    ) -> Fallible<Number> {
        self.resolver.note_user_goal(here);
        let term = self.build(&formula.term, here.frame);
        evaluate(&mut self.resolver.builtin_call(predicate), term)
    }
}
