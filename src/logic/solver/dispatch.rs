//! Calling the predicates that are more than their compiled clauses: built-ins, `call/N`, tabled
//! and asserted ones, and those of the host.

use std::sync::Arc;

use super::choices::Source;
use super::frames::Frame;
use super::resolver::{Next, Resolver};
use super::scan::{Purpose, Scan, unify_each};
use crate::logic::code::PredicateId;
use crate::logic::database::{ClauseTable, Lookup};
use crate::logic::program::Definition;
use crate::logic::stop::Fallible;
use crate::logic::{Answers, Stop};
use crate::term::{Heap, Term, sym};

impl Resolver<'_> {
    /// Calls a predicate of any kind, whose arguments are in `frame`. It goes round again where one
    /// predicate hands on to another, as `call/N` does, so that it needs no native stack.
    #[inline(never)]
    pub(super) fn call_any(&mut self, mut id: PredicateId, frame: Frame) -> Next {
        let program = self.program;
        let mut bypasses_table = false;
        loop {
            let predicate = &program.predicates[id];
            let arity = predicate.functor.arity();
            self.begin_inference(predicate, frame)?;
            if predicate.is_tabled && !bypasses_table {
                let slots = self.stacks.frames.slots_mut(frame);
                slots[0] =
                    self.machine.heap.new_compound(predicate.functor.name(), &slots[..arity]);
                id = program.hooks.tabled;
                continue;
            }
            if let Some(table) = self.changed_clauses(predicate) {
                return self.call_asserted(table.clone(), frame, arity);
            }

            let mut callee = match &predicate.definition {
                Definition::Clauses(clauses) => {
                    return Ok(self.enter(id, clauses, self.select(clauses, frame), frame));
                }
                Definition::Builtin(builtin) => {
                    let succeeded = self.run_builtin(*builtin, id, frame)?;
                    return Ok(succeeded.then_some(self.stacks.frames.then(frame)));
                }
                Definition::MetaCall if id == program.hooks.body => {
                    if is_control(&self.machine.heap, self.stacks.frames.slots(frame)[0]) {
                        id = program.hooks.control;
                        continue;
                    }
                    self.spread_closure(program.hooks.call, frame, 1)?
                }
                Definition::MetaCall | Definition::Untabled => {
                    bypasses_table = matches!(predicate.definition, Definition::Untabled);
                    self.spread_closure(id, frame, arity)?
                }
                Definition::Inspect => return self.inspect(id, frame, arity, Purpose::Inspect),
                Definition::Retract => return self.retract(id, frame),
                Definition::Foreign => return self.call_host(predicate.functor, frame),
                Definition::Undefined => self.stand_in(predicate.functor, frame)?,
            };

            // A predicate that no clause mentions may still have been asserted.
            id = loop {
                if let Some(id) = program.predicates.id(callee) {
                    break id;
                }
                if let Some(table) = self.machine.database.table(callee) {
                    return self.call_asserted(table.clone(), frame, callee.arity());
                }
                callee = self.stand_in(callee, frame)?;
                self.machine.spend_solving(1, &self.stacks)?;
            };
        }
    }

    /// The predicate that the program's modules give for one that is not defined.
    fn stand_in(&mut self, missing: Term, frame: Frame) -> Fallible<Term> {
        let found = self.builtin_call(self.program.hooks.call, frame, 0).stand_in(missing);
        found.ok_or_else(|| Box::new(Stop::unknown_predicate(missing.name(), missing.arity())))
    }

    /// Turns the arguments of `call(f(A, B), C)` into those of `f(A, B, C)`, and gives its functor.
    #[inline(never)]
    fn spread_closure(&mut self, id: PredicateId, frame: Frame, arity: usize) -> Fallible<Term> {
        let mut call = self.builtin_call(id, frame, arity);
        let qualified = call.argument(0);
        let closure = call.without_module(qualified);
        let name = call.callable(closure)?.name();

        let own_arguments = self.machine.heap.arguments(closure);
        let new_arity = own_arguments.len() + arity - 1;
        self.stacks.frames.make_room(frame, new_arity);
        let slots = self.stacks.frames.slots_mut(frame);
        if arity > 1 {
            slots.copy_within(1..arity, own_arguments.len());
        }
        slots[..own_arguments.len()].copy_from_slice(own_arguments);
        Ok(self.builtin_call(id, frame, new_arity).linked_callee(qualified, name))
    }

    /// Goes on with the source of the choice point that has just been popped.
    #[inline(never)]
    pub(super) fn resume_source(&mut self, frame: Frame, arity: usize) -> Next {
        self.user_goal = self.stacks.frames.user_goal(frame);
        match self.stacks.choices.take_source() {
            Some(Source::Scan(scan)) => self.resume_scan(scan, frame, arity),
            Some(Source::Foreign(answers)) => self.fetch_answer(answers, frame, arity),
            None => Ok(None),
        }
    }

    fn call_asserted(&mut self, table: Arc<ClauseTable>, frame: Frame, arity: usize) -> Next {
        let arguments = &self.stacks.frames.slots(frame)[..arity];
        let lookup = Lookup::of(&self.machine.heap, arguments);
        let Some(scan) = Scan::start(table, lookup, Purpose::Run) else { return Ok(None) };
        self.resume_scan(scan, frame, arity)
    }

    /// `retract(+Clause)`.
    fn retract(&mut self, id: PredicateId, frame: Frame) -> Next {
        let call = self.builtin_call(id, frame, 1);
        let clause = call.without_module(call.argument(0));
        let parts = self.machine.heap.destructure(clause, sym::NECK);
        let parts = parts.unwrap_or([clause, Term::atom(sym::TRUE)]);
        self.stacks.frames.slots_mut(frame)[..parts.len()].copy_from_slice(&parts);
        self.inspect(id, frame, parts.len(), Purpose::Retract(id))
    }

    /// Finds the clauses that match the head and the body in `frame`.
    fn inspect(&mut self, id: PredicateId, frame: Frame, arity: usize, purpose: Purpose) -> Next {
        let mut call = self.builtin_call(id, frame, arity);
        let head = call.without_module(call.argument(0));
        let functor = call.callable(head)?;
        let Some(table) = call.clause_table(functor) else { return Ok(None) };

        self.stacks.frames.slots_mut(frame)[0] = head;
        let heap = &self.machine.heap;
        let lookup = Lookup::of(heap, heap.arguments(head));
        let Some(scan) = Scan::start(table, lookup, purpose) else { return Ok(None) };
        self.resume_scan(scan, frame, arity)
    }

    /// Enters the first clause of a scan that matches.
    fn resume_scan(&mut self, mut scan: Scan, frame: Frame, arity: usize) -> Next {
        let snapshot = self.machine.heap.snapshot();
        let cut_level = self.stacks.choices.level();
        let body = loop {
            self.machine.spend_solving(1, &self.stacks)?;
            let arguments = &self.stacks.frames.slots(frame)[..arity];
            if let Some(body) = scan.try_clause(self.machine, self.program, arguments) {
                break body;
            }
            self.machine.heap.rollback(snapshot);
            if !scan.advance() {
                return Ok(None);
            }
        };

        let purpose = scan.purpose;
        let number = scan.current;
        if scan.advance() {
            self.stacks.choices.push_source(Source::Scan(scan), frame, arity, snapshot);
        } else {
            // A table that nothing else holds can be changed in place.
            drop(scan);
        }
        if let Purpose::Retract(id) = purpose {
            let mut call = self.builtin_call(id, frame, arity);
            call.erase(call.argument(0), number)?;
        }

        let then = self.stacks.frames.then(frame);
        if body == Term::atom(sym::TRUE) {
            return Ok(Some(then));
        }
        // The prelude's clauses return to the solver at once, so this nests no deeper.
        self.call_on(self.program.hooks.asserted_body, &[body, Term::index(cut_level)], then)
    }

    fn call_host(&mut self, functor: Term, frame: Frame) -> Next {
        // The host's own goals see the global variables in the database alone.
        let mut own_database = None;
        if !self.stacks.globals.is_empty() {
            own_database = Some(self.machine.database.clone());
            self.stacks.globals.copy_to(&mut self.machine.database, &mut self.machine.heap);
        }
        let arguments = &self.stacks.frames.slots(frame)[..functor.arity()];
        let answers = self.host.call(functor.name(), arguments, self.machine);
        if let Some(database) = own_database {
            self.machine.database = database;
        }
        self.fetch_answer(answers?, frame, functor.arity())
    }

    /// Unifies the arguments in `frame` with the host's next answer.
    fn fetch_answer(&mut self, mut answers: Box<dyn Answers>, frame: Frame, arity: usize) -> Next {
        self.machine.spend_solving(1, &self.stacks)?;
        let answer = answers.next(self.machine)?;
        if self.machine.halted {
            self.stacks.choices.cut_all();
            return Ok(None);
        }
        let Some(answer) = answer else { return Ok(None) };

        let heap = &mut self.machine.heap;
        self.stacks.choices.push_source(Source::Foreign(answers), frame, arity, heap.snapshot());
        let found = heap.load_roots(&answer, arity).to_vec();
        let is_unified = unify_each(heap, &found, self.stacks.frames.slots(frame));
        Ok(is_unified.then_some(self.stacks.frames.then(frame)))
    }
}

/// Whether a goal is a cut, or has goals inside it that a cut can reach out of.
#[inline]
fn is_control(heap: &Heap, goal: Term) -> bool {
    heap.principal_functor(goal).is_some_and(|functor| {
        matches!(
            (functor.name(), functor.arity()),
            (sym::COMMA | sym::SEMICOLON | sym::BAR | sym::IF | sym::SOFT_IF, 2) | (sym::CUT, 0)
        )
    })
}
