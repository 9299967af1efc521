//! Calling compiled clauses, and backtracking.
//!
//! A call gets a frame with its arguments. The resolver then tries the predicate's clauses, leaves
//! a choice point if there may be more, and says where to go on. This file has the usual case, on
//! which the speed of all goals rests. Other kinds of predicate are in `dispatch.rs`.

use std::sync::Arc;

use super::choices::{Alternative, Choice};
use super::collector::{collect, first_collection, next_collection};
use super::frames::{Continuation, Frame, Header};
use super::stacks::Stacks;
use crate::logic::builtins::{Builtin, Call};
use crate::logic::code::{Address, Arguments, PredicateId, Slot, Turn};
use crate::logic::database::ClauseTable;
use crate::logic::program::{Candidates, Clauses, Compiled, Definition, Owner, Predicate};
use crate::logic::stop::Fallible;
use crate::logic::{Host, Machine, Stop};
use crate::term::{Snapshot, Tag, Term};

/// Where to go on, or `None` to backtrack.
pub type Next = Fallible<Option<Continuation>>;

/// Stands for the user's goal while none is running.
const NO_USER_GOAL: Address = Address::ANSWER;

/// The argument that the prelude's `'$catch'/4` binds when its goal exits.
const CATCH_EXITED: Slot = Slot::new(3);

pub struct Resolver<'a> {
    pub machine: &'a mut Machine,
    pub program: &'a Compiled,
    pub stacks: Stacks,
    pub(super) host: &'a dyn Host,
    /// The instruction of the user's that the work in hand is for, and that an error points at.
    pub(super) user_goal: Address,
    /// The number of the heap's entries from which garbage is collected.
    collection_due: usize,
}

impl<'a> Resolver<'a> {
    #[inline]
    pub fn new(
        machine: &'a mut Machine,
        program: &'a Compiled,
        host: &'a dyn Host,
        stacks: Stacks,
    ) -> Self {
        let collection_due = first_collection(machine);
        Resolver { machine, program, stacks, host, user_goal: NO_USER_GOAL, collection_due }
    }

    /// Lays the bottoms of the stacks, and calls the goal that is to be solved.
    #[inline]
    pub fn start(&mut self, goal: Term) -> Next {
        self.stacks.base = self.machine.heap.snapshot();
        self.stacks.choices.push(Choice {
            alternative: Alternative::Finished,
            frame: Frame::BOTTOM,
            free_frame: Frame::BOTTOM,
            snapshot: self.stacks.base,
        });
        let then = Continuation { frame: Frame::BOTTOM, address: Address::ANSWER };
        self.call_on(self.program.hooks.call, &[goal], then)
    }

    /// Notes whose work the instruction at `here` is. The library's code works for the user's goal
    /// that called it.
    #[inline(always)]
    pub fn note_user_goal(&mut self, here: Continuation) {
        self.user_goal = if self.program.code.is_users(here.address) {
            here.address
        } else {
            self.stacks.frames.user_goal(here.frame)
        };
    }

    /// What a built-in works with, whose `arity` arguments are in `frame`.
    #[inline(always)]
    pub fn builtin_call(&mut self, predicate: PredicateId, frame: Frame, arity: usize) -> Call<'_> {
        self.stacks.builtin_frame = frame;
        self.stacks.builtin_arity = arity;
        Call { machine: self.machine, program: self.program, stacks: &mut self.stacks, predicate }
    }

    /// Where a new frame can go without harm to a continuation or to any choice point.
    #[inline(always)]
    fn free_frame(&self, kept: Continuation) -> Frame {
        kept.frame_above(&self.program.code).max(self.stacks.choices.newest().free_frame)
    }

    /// Makes the call that the instruction at `here` stands for.
    #[inline(always)]
    pub fn call(
        &mut self,
        id: PredicateId,
        arguments: &Arguments,
        here: Continuation,
        turn: Turn,
    ) -> Next {
        let program = self.program;
        let (frame, then) = self.load_call(arguments, here, turn);
        let predicate = &program.predicates[id];
        let is_plain = !predicate.is_tabled && self.changed_clauses(predicate).is_none();
        if is_plain && let Definition::Builtin(builtin) = &predicate.definition {
            self.machine.spend_solving(1, &self.stacks)?;
            let succeeded = self.run_builtin(*builtin, id, frame)?;
            return Ok(succeeded.then_some(then));
        }

        let frame = self.settle_frame(frame, arguments.count(), here.frame, then);
        if is_plain && let Definition::Clauses(clauses) = &predicate.definition {
            self.begin_inference(predicate, frame)?;
            return Ok(self.enter(id, clauses, self.select(clauses, frame), frame));
        }
        // Taking the result apart lets that of the usual case stay in registers.
        let Some(next) = self.call_any(id, frame)? else { return Ok(None) };
        Ok(Some(next))
    }

    /// Makes the frame for the call at `here`, and no more.
    #[inline(never)]
    pub(super) fn frame_for_call(
        &mut self,
        arguments: &Arguments,
        here: Continuation,
        turn: Turn,
    ) -> Frame {
        let (frame, then) = self.load_call(arguments, here, turn);
        self.settle_frame(frame, arguments.count(), here.frame, then)
    }

    /// Builds the arguments of the call at `here` in a new frame. Gives that, and where to go on
    /// after the call.
    #[inline(always)]
    fn load_call(
        &mut self,
        arguments: &Arguments,
        here: Continuation,
        turn: Turn,
    ) -> (Frame, Continuation) {
        self.note_user_goal(here);
        let frame = self.free_frame(here);
        self.stacks.frames.make_room(frame, self.program.code.most_slots());
        let [slots, values] = self.stacks.frames.slots_of_both(here.frame, frame);
        arguments.load(&mut self.machine.heap, slots, values);
        match turn {
            Turn::Inner => (frame, here.at(here.address.next())),
            Turn::Last => (frame, self.stacks.frames.then(here.frame)),
        }
    }

    /// Moves a new frame down if nothing needs that of its caller any more, and writes its header.
    #[inline(always)]
    fn settle_frame(
        &mut self,
        mut frame: Frame,
        arity: usize,
        caller: Frame,
        then: Continuation,
    ) -> Frame {
        if then.frame != caller && self.stacks.choices.newest().free_frame <= caller {
            let reused = self.free_frame(then);
            self.stacks.frames.move_arguments(frame, reused, arity);
            frame = reused;
        }
        self.write_header(frame, then);
        frame
    }

    /// The clauses that may match the call in `frame`.
    #[inline(always)]
    pub(super) fn select(&self, clauses: &Clauses, frame: Frame) -> Candidates {
        clauses.select(&self.machine.heap, self.stacks.frames.slots(frame))
    }

    #[inline(never)]
    pub(super) fn run_builtin(
        &mut self,
        builtin: Builtin,
        id: PredicateId,
        frame: Frame,
    ) -> Fallible<bool> {
        builtin.run(&mut self.builtin_call(id, frame, builtin.arity()))
    }

    #[inline(always)]
    fn write_header(&mut self, frame: Frame, then: Continuation) {
        let cut_level = self.stacks.choices.level();
        let header = Header { then, cut_level, user_goal: self.user_goal };
        self.stacks.frames.write_header(frame, header);
    }

    /// Makes a frame for a call with these arguments.
    fn frame_with(&mut self, arguments: &[Term], then: Continuation) -> Frame {
        let frame = self.free_frame(then);
        self.stacks.frames.make_room(frame, self.program.code.most_slots());
        self.stacks.frames.slots_mut(frame)[..arguments.len()].copy_from_slice(arguments);
        self.write_header(frame, then);
        frame
    }

    /// Calls one of the library's predicates on some terms.
    pub fn call_on(&mut self, id: PredicateId, arguments: &[Term], then: Continuation) -> Next {
        let frame = self.frame_with(arguments, then);
        self.call_any(id, frame)
    }

    /// The clauses that goals have put in place of the program's.
    #[inline(always)]
    pub(super) fn changed_clauses(&self, predicate: &Predicate) -> Option<&Arc<ClauseTable>> {
        let may_change = predicate.is_dynamic || predicate.owner == Owner::Nobody;
        if may_change { self.machine.database.table(predicate.functor) } else { None }
    }

    /// Charges for a call, after collecting garbage if that is due. The caller must hold no term.
    #[inline(always)]
    pub(super) fn begin_inference(&mut self, predicate: &Predicate, frame: Frame) -> Fallible<()> {
        if self.machine.heap.entries() >= self.collection_due {
            self.collect(frame, predicate.functor.arity());
        }
        self.machine.spend_solving(1, &self.stacks)
    }

    #[cold]
    fn collect(&mut self, frame: Frame, arity: usize) {
        // The entries of the trail that have yet to wake their goals must stay.
        if self.stacks.watches.as_ref().is_some_and(|it| !it.has_read_all(&self.machine.heap)) {
            return;
        }
        collect(self.machine, self.program, &mut self.stacks, frame, arity);
        self.collection_due = next_collection(self.machine, &self.stacks);
    }

    /// Enters the first of the candidates whose head matches the call in `frame`.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        predicate: PredicateId,
        clauses: &Clauses,
        mut candidates: Candidates,
        frame: Frame,
    ) -> Option<Continuation> {
        let snapshot = self.machine.heap.snapshot();
        let clause = loop {
            if candidates == Candidates::NONE {
                return None;
            }
            let clause = clauses.take_first(&mut candidates);
            let is_last = candidates == Candidates::NONE;
            let newest = if is_last { self.stacks.choices.newest().snapshot } else { snapshot };
            let untrailed = self.stacks.untrailed(newest);
            let slots = self.stacks.frames.slots_mut(frame);
            if clause.head.run(&mut self.machine.heap, slots, untrailed) {
                break clause;
            }
            if !is_last {
                self.machine.heap.rollback(snapshot);
            }
        };

        // A woken goal may yet reject the head, so a cut is not anticipated where goals wait.
        if candidates != Candidates::NONE && !(clause.commits && self.stacks.watches.is_none()) {
            let alternative = Alternative::Clauses { predicate, candidates };
            let free_frame = frame.above(clause.arity as usize);
            self.stacks.choices.push(Choice { alternative, frame, free_frame, snapshot });
        }
        if clause.body == Address::PROCEED {
            return Some(self.stacks.frames.then(frame));
        }
        Some(Continuation { frame, address: clause.body })
    }

    /// Leaves a choice point that goes on at `branch`, another instruction of the clause at `here`.
    #[inline(always)]
    pub fn push_branch(&mut self, here: Continuation, branch: Address) {
        self.stacks.choices.push(Choice {
            alternative: Alternative::Branch(branch),
            frame: here.frame,
            free_frame: self.free_frame(here),
            snapshot: self.machine.heap.snapshot(),
        });
    }

    /// Takes the alternative of the newest choice point, which must not be the bottom one.
    #[inline(always)]
    pub fn backtrack(&mut self) -> Next {
        let Choice { alternative, frame, snapshot, .. } = *self.stacks.choices.newest();
        self.stacks.choices.pop();
        self.rollback(snapshot);
        match alternative {
            Alternative::Finished => Ok(None),
            Alternative::Branch(address) => Ok(Some(Continuation { frame, address })),
            Alternative::Clauses { predicate, candidates } => {
                match &self.program.predicates[predicate].definition {
                    Definition::Clauses(clauses) => {
                        Ok(self.enter(predicate, clauses, candidates, frame))
                    }
                    _ => Ok(None),
                }
            }
            Alternative::Source { arity } => {
                let Some(next) = self.resume_source(frame, arity as usize)? else {
                    return Ok(None);
                };
                Ok(Some(next))
            }
        }
    }

    /// Takes back all that the goal has done, but for what it has done for good.
    #[inline]
    pub fn rollback_to_start(&mut self) {
        self.rollback(self.stacks.choices.all()[0].snapshot);
    }

    #[inline(always)]
    pub(super) fn rollback(&mut self, snapshot: Snapshot) {
        self.machine.heap.rollback(snapshot);
        self.stacks.globals.rollback(snapshot.cells);
        if let Some(watches) = &mut self.stacks.watches {
            watches.rollback(&self.machine.heap);
        }
    }

    /// Cuts back to the innermost `catch/3` whose goal is running, so that backtracking enters its
    /// recovery, which throws on what it does not match. Fails with the stop if none can catch it.
    pub fn unwind(&mut self, mut stop: Box<Stop>) -> Fallible<()> {
        if self.user_goal != NO_USER_GOAL {
            stop.place_at(self.program.code.span(self.user_goal));
        }
        if !matches!(*stop, Stop::Thrown { .. }) {
            return Err(stop);
        }
        let choices = self.stacks.choices.all();
        let Some(index) = choices.iter().rposition(|choice| self.is_running_catch(choice)) else {
            return Err(stop);
        };
        self.stacks.choices.cut(index + 1);
        self.stacks.thrown = Some(stop);
        Ok(())
    }

    fn is_running_catch(&self, choice: &Choice) -> bool {
        let Alternative::Clauses { predicate, .. } = choice.alternative else { return false };
        let exited = || self.stacks.frames.slots(choice.frame)[CATCH_EXITED.index()];
        predicate == self.program.hooks.catch
            && self.machine.heap.dereference(exited()).is(Tag::Variable)
    }
}
