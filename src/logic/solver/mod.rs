//! The interpreter: depth-first resolution on explicit stacks, after Warren's abstract machine.
//!
//! It departs from that design in three ways. Variables live on the heap alone, so a frame can
//! always be given up at the last call. A choice point is made only after a head has matched and
//! another clause still might. Asserted clauses are not compiled, but copied and called.

mod calls;

use std::ops::ControlFlow;

use super::arithmetic::compare_numbers;
use super::clauses::Selection;
use super::code::{ANSWER, Address, FAIL, Formula, Instruction, Operand, PredicateId, Test};
use super::order::identical;
use super::program::{Contents, Definition};
use super::watches::Watches;
use super::{Answers, Host, Machine, Program, Stop};
use crate::term::{Heap, Number, Snapshot, Stored, Tag, Term};
use calls::Scan;

/// What cuts a step short. It is boxed to keep the results of the inner loop small.
pub type Fallible<T> = Result<T, Box<Stop>>;
/// Where to go on, or `None` to backtrack.
type Step = Fallible<Option<Continuation>>;

// A frame is these words, and then the slots of its clause.
const THEN_FRAME: usize = 0;
const THEN_ADDRESS: usize = 1;
const CUT_LEVEL: usize = 2;
const SITE: usize = 3;
const END: usize = 4;
const HEADER: usize = 5;

#[derive(Clone, Copy)]
pub struct Continuation {
    frame: u32,
    address: Address,
}

pub struct Choice {
    alternative: Alternative,
    then: Continuation,
    mark: Snapshot,
    /// The frames below this word, and the saved arguments below this one, must stay.
    frames_end: u32,
    saved_end: u32,
    disjunction: Address,
}

enum Alternative {
    /// No solution is left.
    Finished,
    /// Go on at `then`.
    Branch,
    Clause(PredicateId, Selection, u32),
    Entry(Box<Scan>),
    Foreign(Box<dyn Answers>),
}

/// The working memory of one call of `solve`, kept for the next.
#[derive(Default)]
pub struct Stacks {
    frames: Vec<Term>,
    choices: Vec<Choice>,
    /// The arguments of the call being made, and those of the calls that have choice points.
    arguments: Vec<Term>,
    saved: Vec<Term>,
    /// The solutions that the calls of `findall` under way have found, and their size in bytes.
    pub bags: Vec<(Vec<Stored>, usize)>,
    pub watches: Option<Box<Watches>>,
}

pub struct Solver<'a> {
    pub machine: &'a mut Machine,
    pub program: &'a Contents,
    host: &'a dyn Host,
    pub stacks: Stacks,
    /// The user's instruction that the work in hand is for, or `ANSWER` if there is none.
    disjunction: Address,
    /// The built-in that errors are laid to.
    pub builtin: PredicateId,
    /// The error that is on its way to a `catch/3`.
    pub thrown: Option<Box<Stop>>,
}

impl<'a> Solver<'a> {
    #[inline]
    pub fn new(
        machine: &'a mut Machine,
        program: &'a Program,
        host: &'a dyn Host,
        stacks: Stacks,
    ) -> Self {
        let program = &*program.0;
        let builtin = program.hooks.call;
        Solver { machine, program, host, stacks, disjunction: ANSWER, builtin, thrown: None }
    }

    #[inline]
    pub fn finish(mut self) -> Stacks {
        self.stacks.choices.clear();
        self.stacks.bags.clear();
        self.stacks.watches = None;
        self.stacks
    }

    pub fn solve(
        &mut self,
        goal: Term,
        answer: &mut dyn FnMut(&mut Heap) -> ControlFlow<()>,
    ) -> Fallible<ControlFlow<()>> {
        let then = Continuation { frame: 0, address: ANSWER };
        if self.stacks.frames.is_empty() {
            self.stacks.frames.resize(HEADER, Term::index(0));
            self.stacks.frames[END] = Term::index(HEADER);
        }
        let (alternative, mark) = (Alternative::Finished, self.machine.heap.snapshot());
        let bottom =
            Choice { alternative, then, mark, frames_end: 0, saved_end: 0, disjunction: ANSWER };
        self.stacks.choices.push(bottom);
        let mut step = self.call_term(goal, then);
        loop {
            match step.and_then(|next| self.run(next)) {
                Ok(false) => return Ok(ControlFlow::Continue(())),
                Ok(true) if answer(&mut self.machine.heap).is_break() => {
                    return Ok(ControlFlow::Break(()));
                }
                Ok(true) => {}
                Err(stop) => self.unwind(stop)?,
            }
            step = Ok(None);
        }
    }

    /// Runs to the next solution, and says whether there is one.
    fn run(&mut self, mut next: Option<Continuation>) -> Fallible<bool> {
        let code = self.program.code.as_slice();
        loop {
            let Some(at) = next else {
                if self.stacks.choices.len() == 1 {
                    self.undo(self.stacks.choices[0].mark);
                    return Ok(false);
                }
                next = self.backtrack()?;
                continue;
            };
            if let Some(watches) = &mut self.stacks.watches
                && let Some(goal) = watches.woken(&mut self.machine.heap)
            {
                next = self.call_term(goal, at)?;
                continue;
            }
            let frame = at.frame as usize;
            let onward = Continuation { address: at.address + 1, ..at };
            next = match &code[at.address as usize] {
                Instruction::Answer => return Ok(true),
                Instruction::Proceed => Some(self.continuation(frame)),
                Instruction::Fail => None,
                call @ (Instruction::Call(id, operands) | Instruction::Execute(id, operands)) => {
                    self.locate(at);
                    self.load_arguments(operands, frame);
                    let last = matches!(call, Instruction::Execute(..));
                    self.call(*id, if last { self.continuation(frame) } else { onward })?
                }
                Instruction::Unify(sides) => {
                    let value = self.build(&sides[0], frame);
                    self.unify_operand(&sides[1], value, frame).then_some(onward)
                }
                Instruction::Is(parts) => {
                    let value = match self.quick_value(&parts.1, frame) {
                        Some(value) => self.machine.heap.new_integer(value),
                        None => {
                            let number = self.value(&parts.1, self.program.hooks.is, at)?;
                            self.machine.heap.new_number(&number)
                        }
                    };
                    self.unify_operand(&parts.0, value, frame).then_some(onward)
                }
                Instruction::Test(test, otherwise) => match self.holds(test, at)? {
                    true => Some(onward),
                    false if *otherwise == FAIL => None,
                    false => Some(Continuation { address: *otherwise, ..at }),
                },
                Instruction::Declare(slot) => {
                    self.build(&Operand::Fresh(*slot), frame);
                    Some(onward)
                }
                Instruction::Jump(address) => Some(Continuation { address: *address, ..at }),
                Instruction::Try(address) => {
                    self.stacks.arguments.clear();
                    let then = Continuation { address: *address, ..at };
                    self.push_choice(Alternative::Branch, then, self.machine.heap.snapshot());
                    Some(onward)
                }
                Instruction::Cut => {
                    self.cut(self.word(frame + CUT_LEVEL));
                    Some(onward)
                }
                Instruction::Mark(slot) => {
                    self.stacks.frames[frame + HEADER + *slot as usize] = Term::index(self.level());
                    Some(onward)
                }
                Instruction::CutTo(slot) => {
                    self.cut(self.word(frame + HEADER + *slot as usize));
                    Some(onward)
                }
                Instruction::SoftCut(slot) => {
                    self.soft_cut(self.word(frame + HEADER + *slot as usize));
                    Some(onward)
                }
            };
        }
    }

    #[inline(always)]
    fn word(&self, at: usize) -> usize {
        self.stacks.frames[at].payload()
    }

    #[inline(always)]
    fn continuation(&self, frame: usize) -> Continuation {
        let address = self.word(frame + THEN_ADDRESS) as Address;
        Continuation { frame: self.word(frame + THEN_FRAME) as u32, address }
    }

    /// The library's code works for the user's goal that called it.
    #[inline(always)]
    fn locate(&mut self, at: Continuation) {
        let in_library = at.address < self.program.user_code;
        self.disjunction =
            if in_library { self.word(at.frame as usize + SITE) as Address } else { at.address };
    }

    #[inline(always)]
    fn build(&mut self, operand: &Operand, frame: usize) -> Term {
        operand.build(&mut self.machine.heap, &mut self.stacks.frames[frame + HEADER..])
    }

    #[inline(always)]
    fn load_arguments(&mut self, operands: &[Operand], frame: usize) {
        let (heap, slots) = (&mut self.machine.heap, &mut self.stacks.frames[frame + HEADER..]);
        let arguments = &mut self.stacks.arguments;
        arguments.clear();
        for operand in operands {
            arguments.push(match operand {
                Operand::Slot(slot) => slots[*slot as usize],
                _ => operand.build(heap, slots),
            });
        }
    }

    #[inline]
    fn unify_operand(&mut self, operand: &Operand, term: Term, frame: usize) -> bool {
        let untrailed = self.untrailed(self.newest_choice().mark);
        let slots = &mut self.stacks.frames[frame + HEADER..];
        operand.unify(term, &mut self.machine.heap, slots, untrailed)
    }

    /// Suspended goals learn of bindings from the trail, so with them all must be trailed.
    #[inline(always)]
    fn untrailed(&self, newest: Snapshot) -> usize {
        if self.stacks.watches.is_some() { usize::MAX } else { newest.cells }
    }

    #[inline(always)]
    fn quick_value(&self, formula: &Formula, frame: usize) -> Option<i64> {
        formula.quick.as_ref()?.value(&self.machine.heap, &self.stacks.frames[frame + HEADER..])
    }

    fn value(&mut self, formula: &Formula, id: PredicateId, at: Continuation) -> Fallible<Number> {
        self.locate(at);
        self.builtin = id;
        let term = self.build(&formula.term, at.frame as usize);
        self.evaluate(term)
    }

    #[inline]
    fn holds(&mut self, test: &Test, at: Continuation) -> Fallible<bool> {
        let frame = at.frame as usize;
        Ok(match test {
            Test::Compare(id, comparison, [left, right]) => comparison.accepts(
                match (self.quick_value(left, frame), self.quick_value(right, frame)) {
                    (Some(left), Some(right)) => Some(left.cmp(&right)),
                    _ => compare_numbers(&self.value(left, *id, at)?, &self.value(right, *id, at)?),
                },
            ),
            Test::Identical(wanted, [left, right]) => {
                let (left, right) = (self.build(left, frame), self.build(right, frame));
                identical(&self.machine.heap, left, right) == *wanted
            }
            Test::Type(test, operand) => {
                let term = self.build(operand, frame);
                test(&self.machine.heap, self.machine.heap.dereference(term))
            }
        })
    }

    /// The bytes that this call of `solve` holds outside the heap.
    pub fn stack_bytes(&self) -> usize {
        let Stacks { frames, choices, saved, bags, watches, .. } = &self.stacks;
        (frames.len() + saved.len()) * size_of::<Term>()
            + choices.len() * size_of::<Choice>()
            + bags.last().map_or(0, |bag| bag.1)
            + watches.as_ref().map_or(0, |watches| watches.bytes())
    }

    #[inline(always)]
    pub fn spend(&mut self, inferences: usize) -> Fallible<()> {
        self.machine.inferences += inferences as u64;
        if self.machine.inferences > self.machine.next_check { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Fallible<()> {
        Ok(self.machine.check(self.stack_bytes())?)
    }

    /// The number of choice points.
    #[inline(always)]
    pub fn level(&self) -> usize {
        self.stacks.choices.len()
    }

    #[inline(always)]
    pub fn cut(&mut self, level: usize) {
        self.stacks.choices.truncate(level.max(1));
    }

    fn soft_cut(&mut self, level: usize) {
        if level + 1 == self.level() {
            self.cut(level);
        } else if let Some(choice) = self.stacks.choices.get_mut(level) {
            choice.then.address = FAIL;
        }
    }

    #[inline(always)]
    fn newest_choice(&self) -> &Choice {
        &self.stacks.choices[self.stacks.choices.len() - 1]
    }

    /// Where a new frame can go without harm to the continuation or to any choice point.
    #[inline(always)]
    fn free_frame(&self, then: Continuation) -> usize {
        self.word(then.frame as usize + END).max(self.newest_choice().frames_end as usize)
    }

    #[inline]
    fn push_choice(&mut self, alternative: Alternative, then: Continuation, mark: Snapshot) {
        let frames_end = self.free_frame(then) as u32;
        self.stacks.saved.truncate(self.newest_choice().saved_end as usize);
        self.stacks.saved.extend(self.stacks.arguments.iter().copied());
        let (saved_end, disjunction) = (self.stacks.saved.len() as u32, self.disjunction);
        self.stacks.choices.push(Choice {
            alternative,
            then,
            mark,
            frames_end,
            saved_end,
            disjunction,
        });
    }

    #[inline(always)]
    fn undo(&mut self, mark: Snapshot) {
        self.machine.heap.rollback(mark);
        if let Some(watches) = &mut self.stacks.watches {
            watches.undo(mark, &mut self.machine.database);
        }
    }

    /// Takes the newest choice point's next alternative.
    fn backtrack(&mut self) -> Step {
        let Some(Choice { alternative, then, mark, saved_end, disjunction, .. }) =
            self.stacks.choices.pop()
        else {
            return Ok(None);
        };
        self.undo(mark);
        self.disjunction = disjunction;
        let saved = self.newest_choice().saved_end as usize..saved_end as usize;
        self.stacks.arguments.clear();
        self.stacks.arguments.extend(self.stacks.saved[saved].iter().copied());
        match alternative {
            Alternative::Finished => Ok(None),
            Alternative::Branch => Ok(Some(then)),
            Alternative::Clause(id, selection, number) => {
                match &self.program.predicates[id as usize].definition {
                    Definition::Clauses(clauses) => {
                        self.enter(id, clauses, selection, number as usize, then)
                    }
                    _ => Ok(None),
                }
            }
            Alternative::Entry(scan) => self.scan(*scan, then),
            Alternative::Foreign(answers) => self.fetch(answers, then),
        }
    }

    /// Goes back to the innermost `catch/3` whose goal is running, which rethrows what is not its.
    fn unwind(&mut self, mut stop: Box<Stop>) -> Fallible<()> {
        if self.disjunction != ANSWER {
            stop.place_at(self.program.spans[self.disjunction as usize]);
        }
        let is_running_catch = |choice: &Choice| {
            matches!(choice.alternative, Alternative::Clause(id, ..) if id == self.program.hooks.catch)
                && (self.machine.heap.dereference(self.stacks.saved[choice.saved_end as usize - 1]))
                    .is(Tag::Variable)
        };
        match self.stacks.choices.iter().rposition(is_running_catch) {
            Some(index) if matches!(*stop, Stop::Thrown { .. }) => {
                self.cut(index + 1);
                self.thrown = Some(stop);
                Ok(())
            }
            _ => Err(stop),
        }
    }
}
