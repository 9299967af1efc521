//! The interpreter: depth-first resolution on explicit stacks, after Warren's abstract machine.
//!
//! It departs from that design in four ways. Variables live on the heap alone, so a frame can
//! always be given up at the last call. Arguments are passed in the callee's frame, not in
//! registers. A choice point is made only after a head has matched and another clause still might.
//! Asserted clauses are not compiled, but copied and called.
//!
//! The work is in two halves. The [`Solver`] in this file runs the instructions of a clause's body.
//! At each call, and at each failure, it asks the [`Resolver`] which body to go on with.

mod bags;
mod choices;
mod collector;
mod dispatch;
mod frames;
mod globals;
mod probe;
mod resolver;
mod scan;
mod stacks;
mod watches;

use std::ops::ControlFlow;

use super::builtins::evaluate;
use super::code::{Formula, Guard, Instruction, Matcher, Operand, PredicateId};
use super::numbers::compare_numbers;
use super::order::{compare, identical};
use super::program::Compiled;
use super::stop::Fallible;
use super::{Host, Machine};
use crate::term::{Heap, Number, Term};

use crate::text::thresholds;
pub use bags::BagId;
use frames::{Continuation, Frame};
use resolver::Resolver;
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
    /// Unless it breaks, the caller must roll the heap back.
    pub fn solve(
        &mut self,
        goal: Term,
        answer: &mut dyn FnMut(&mut Heap, &[Term]) -> ControlFlow<()>,
    ) -> Fallible<ControlFlow<()>> {
        let result = self.search(goal, answer);
        let is_kept = matches!(result, Ok(ControlFlow::Break(())));
        let saves_globals = is_kept || self.resolver.stacks.globals.has_lasting_changes();
        if saves_globals && !is_kept {
            self.resolver.rollback_to_start();
        }

        let Resolver { machine, stacks, .. } = &mut self.resolver;
        if saves_globals {
            stacks.globals.copy_to(&mut machine.database, &mut machine.heap);
        }
        if !stacks.callers_cells.is_empty() {
            machine.heap.restore_at_snapshot(stacks.base, &stacks.callers_cells);
        }
        result
    }

    fn search(
        &mut self,
        goal: Term,
        answer: &mut dyn FnMut(&mut Heap, &[Term]) -> ControlFlow<()>,
    ) -> Fallible<ControlFlow<()>> {
        let mut next = self.resolver.start(goal);
        loop {
            match next.and_then(|next| self.run(next)) {
                Ok(Reached::NoMoreSolutions) => return Ok(ControlFlow::Continue(())),
                Ok(Reached::Solution) => {
                    let waiting = self.goals_waiting_on(goal);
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

    /// No other goal can ever be woken, and the garbage collector may have dropped those.
    #[inline]
    fn goals_waiting_on(&self, goal: Term) -> Vec<Term> {
        let Resolver { machine, stacks, .. } = &self.resolver;
        stacks.watches.as_ref().map_or_else(Vec::new, |it| it.waiting_on(&machine.heap, goal))
    }

    /// Runs from `start`, or from the newest choice point if that is `None`, to a solution.
    #[inline(never)]
    fn run(&mut self, start: Option<Continuation>) -> Fallible<Reached> {
        let mut next = start;
        let instructions = self.resolver.program.code.instructions();
        loop {
            if let Some(here) = next
                && self.run_forwards(instructions, here)?
            {
                return Ok(Reached::Solution);
            }
            if self.resolver.stacks.choices.level() == 1 {
                return Ok(Reached::NoMoreSolutions);
            }
            next = self.resolver.backtrack()?;
        }
    }

    /// The goals that bindings have woken, as one goal.
    #[inline(always)]
    fn take_woken(&mut self) -> Option<Term> {
        let Resolver { machine, stacks, .. } = &mut self.resolver;
        stacks.watches.as_mut()?.take_woken(&mut machine.heap)
    }

    /// Executes instructions until one fails or there is a solution, and says which.
    #[inline(always)]
    fn run_forwards(&mut self, code: &[Instruction], mut here: Continuation) -> Fallible<bool> {
        loop {
            if let Some(goal) = self.take_woken() {
                let call = self.resolver.program.hooks.call;
                let Some(next) = self.resolver.call_on(call, &[goal], here)? else {
                    return Ok(false);
                };
                here = next;
                continue;
            }

            let instruction = &code[here.address.index()];
            here = match instruction {
                Instruction::Answer => return Ok(true),
                Instruction::Fail => return Ok(false),
                Instruction::Proceed => self.resolver.stacks.frames.then(here.frame),
                Instruction::Jump(address) => here.at(*address),
                Instruction::Call { predicate, arguments, turn } if self.has_many_choices() => {
                    match self.call_after_probing(*predicate, arguments, here, *turn)? {
                        Some(next) => next,
                        None => return Ok(false),
                    }
                }
                Instruction::Call { predicate, arguments, turn } => {
                    match self.resolver.call(*predicate, arguments, here, *turn)? {
                        Some(next) => next,
                        None => return Ok(false),
                    }
                }
                Instruction::Test { guard, otherwise } => {
                    let holds = self.holds(guard, here)?;
                    here.at(if holds { here.address.next() } else { *otherwise })
                }
                Instruction::Match(matcher) if !self.matches(matcher, here.frame) => {
                    return Ok(false);
                }
                _ => {
                    self.execute(instruction, here)?;
                    here.at(here.address.next())
                }
            };
        }
    }

    #[inline(always)]
    fn has_many_choices(&self) -> bool {
        self.resolver.stacks.choices.level() > thresholds().unprobed_choices
    }

    #[inline(always)]
    fn matches(&mut self, matcher: &Matcher, frame: Frame) -> bool {
        let Resolver { machine, stacks, .. } = &mut self.resolver;
        let untrailed = stacks.untrailed(stacks.choices.newest().snapshot);
        matcher.run(&mut machine.heap, stacks.frames.slots_mut(frame), untrailed)
    }

    /// Executes an instruction if it is of a kind that always goes on with the next.
    #[inline(always)]
    fn execute(&mut self, instruction: &Instruction, here: Continuation) -> Fallible<()> {
        let frame = here.frame;
        let Resolver { machine, stacks, .. } = &mut self.resolver;
        match instruction {
            Instruction::Put { slot, term } => {
                let slots = stacks.frames.slots_mut(frame);
                slots[slot.index()] = term.build(&mut machine.heap, slots);
            }
            Instruction::Evaluate { slot, formula } => {
                let value = self.value_of(formula, here)?;
                self.resolver.stacks.frames.slots_mut(frame)[slot.index()] = value;
            }
            Instruction::Fork(address)
                if stacks.choices.level() > thresholds().unprobed_choices =>
            {
                self.fork_after_probing(here, *address);
            }
            Instruction::Try(address) | Instruction::Fork(address) => {
                self.resolver.push_branch(here, *address)
            }
            Instruction::Cut => stacks.choices.cut(stacks.frames.cut_level(frame)),
            Instruction::SaveLevel(slot) => {
                stacks.frames.save_level(frame, *slot, stacks.choices.level());
            }
            Instruction::CutTo(slot) => stacks.choices.cut(stacks.frames.saved_level(frame, *slot)),
            Instruction::SoftCut(slot) => {
                stacks.choices.soft_cut(stacks.frames.saved_level(frame, *slot));
            }
            _ => {}
        }
        Ok(())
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

    #[inline(never)]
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
            Guard::Order { comparison, sides } => {
                let [left, right] = self.build_both(sides, here.frame);
                Ok(comparison.accepts(Some(compare(self.heap(), left, right))))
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
    fn are_identical(&mut self, sides: &[Operand; 2], frame: Frame) -> bool {
        let [left, right] = self.build_both(sides, frame);
        identical(self.heap(), left, right)
    }

    #[inline]
    fn build_both(&mut self, [left, right]: &[Operand; 2], frame: Frame) -> [Term; 2] {
        [self.build(left, frame), self.build(right, frame)]
    }

    /// The value of the right side of `is/2`, as a term.
    #[inline(never)]
    fn value_of(&mut self, formula: &Formula, here: Continuation) -> Fallible<Term> {
        if let Some(value) = self.quick_value(formula, here.frame) {
            return Ok(self.heap().new_integer(value));
        }
        let number = self.general_value(formula, self.resolver.program.hooks.is, here)?;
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
        evaluate(&mut self.resolver.builtin_call(predicate, here.frame, 0), term)
    }
}
