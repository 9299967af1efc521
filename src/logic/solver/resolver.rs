//! Calling predicates, and backtracking into them.
//!
//! A call's arguments are loaded into [`Stacks::arguments`]. The resolver then tries the
//! predicate's compiled clauses, its asserted ones, its built-in or the host, leaves a choice point
//! if there may be more, and says where to go on.

use std::sync::Arc;

use super::choices::{Alternative, Candidate, Choice};
use super::frames::{Continuation, Frame, Header};
use super::scan::{Purpose, Scan, unify_each};
use super::stacks::Stacks;
use crate::logic::builtins::Call;
use crate::logic::code::{Address, Instruction, Operand, PredicateId};
use crate::logic::database::{ClauseTable, Lookup};
use crate::logic::program::{Clause, Clauses, Compiled, Definition, Owner, Predicate};
use crate::logic::stop::Fallible;
use crate::logic::{Answers, Host, Machine, Stop};
use crate::term::{Snapshot, Term, sym};

/// Where to go on, or `None` to backtrack.
pub type Next = Fallible<Option<Continuation>>;

/// Stands for the user's goal while none is running.
const NO_USER_GOAL: Address = Address::ANSWER;

pub struct Resolver<'a> {
    pub machine: &'a mut Machine,
    pub program: &'a Compiled,
    pub stacks: Stacks,
    host: &'a dyn Host,
    /// The instruction of the user's that the work in hand is for, and that an error points at.
    user_goal: Address,
    /// The built-in that was called last, and that an error names.
    last_builtin: PredicateId,
}

impl<'a> Resolver<'a> {
    #[inline]
    pub fn new(
        machine: &'a mut Machine,
        program: &'a Compiled,
        host: &'a dyn Host,
        stacks: Stacks,
    ) -> Self {
        let last_builtin = program.hooks.call;
        Resolver { machine, program, stacks, host, user_goal: NO_USER_GOAL, last_builtin }
    }

    /// Lays the bottoms of the stacks, and calls the goal that is to be solved.
    #[inline]
    pub fn start(&mut self, goal: Term) -> Next {
        let then = Continuation { frame: Frame::BOTTOM, address: Address::ANSWER };
        self.stacks.frames.start();
        self.stacks.choices.start(Choice {
            alternative: Alternative::Finished,
            then,
            snapshot: self.machine.heap.snapshot(),
            free_frame: Frame::BOTTOM,
            user_goal: NO_USER_GOAL,
        });
        self.call_term(goal, then)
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

    /// What a built-in works with.
    #[inline(always)]
    pub fn builtin_call(&mut self, predicate: PredicateId) -> Call<'_> {
        self.last_builtin = predicate;
        Call { machine: self.machine, program: self.program, stacks: &mut self.stacks, predicate }
    }

    /// The goals that bindings have woken, as one goal.
    #[inline(always)]
    pub fn take_woken(&mut self) -> Option<Term> {
        self.stacks.watches.as_mut()?.take_woken(&mut self.machine.heap)
    }

    #[inline(always)]
    fn spend_inference(&mut self) -> Fallible<()> {
        self.machine.spend_solving(1, &self.stacks)
    }

    /// Builds the arguments of a call that the clause of `frame` makes.
    #[inline(always)]
    pub fn load_arguments(&mut self, operands: &[Operand], frame: Frame) {
        let heap = &mut self.machine.heap;
        let slots = self.stacks.frames.slots_mut(frame);
        let arguments = &mut self.stacks.arguments;
        arguments.clear();
        for operand in operands {
            // The usual case is tested first, which is quicker than a jump by the variant.
            arguments.push(match operand {
                Operand::Slot(slot) => slots[slot.index()],
                _ => operand.build(heap, slots),
            });
        }
    }

    /// Calls a goal that is given as a term.
    pub fn call_term(&mut self, goal: Term, then: Continuation) -> Next {
        self.stacks.set_arguments(&[goal]);
        self.call_any(self.program.hooks.call, then)
    }

    /// Calls a predicate on the loaded arguments.
    #[inline(always)]
    pub fn call(&mut self, predicate: PredicateId, then: Continuation) -> Next {
        let Some(clauses) = self.plain_clauses(predicate) else {
            return self.call_any(predicate, then);
        };
        self.spend_inference()?;
        self.call_clauses(predicate, clauses, then)
    }

    /// The predicate's compiled clauses, if calling it is no more than trying them.
    #[inline(always)]
    fn plain_clauses(&self, id: PredicateId) -> Option<&'a Clauses> {
        let predicate = &self.program.predicates[id];
        let Definition::Clauses(clauses) = &predicate.definition else { return None };
        let is_plain = !predicate.is_tabled && self.changed_clauses(predicate).is_none();
        is_plain.then_some(clauses)
    }

    /// The clauses that goals have put in place of the program's.
    #[inline(always)]
    fn changed_clauses(&self, predicate: &Predicate) -> Option<&Arc<ClauseTable>> {
        let may_change = predicate.is_dynamic || predicate.owner == Owner::Nobody;
        if may_change { self.machine.database.table(predicate.functor) } else { None }
    }

    /// Calls a predicate of any kind. It goes round again where one predicate hands on to another,
    /// as `call/N` does, so that it needs no native stack.
    fn call_any(&mut self, mut id: PredicateId, then: Continuation) -> Next {
        let program = self.program;
        let mut bypasses_table = false;
        loop {
            self.spend_inference()?;
            let predicate = &program.predicates[id];
            if predicate.is_tabled && !bypasses_table {
                let name = predicate.functor.name();
                let goal = self.machine.heap.new_compound(name, &self.stacks.arguments);
                self.stacks.set_arguments(&[goal]);
                id = program.hooks.tabled;
                continue;
            }
            if let Some(table) = self.changed_clauses(predicate) {
                return self.call_asserted(table.clone(), then);
            }

            let callee = match &predicate.definition {
                Definition::Clauses(clauses) => return self.call_clauses(id, clauses, then),
                Definition::Builtin(builtin) => {
                    let succeeded = builtin.run(&mut self.builtin_call(id))?;
                    return Ok(succeeded.then_some(then));
                }
                Definition::MetaCall | Definition::Untabled => {
                    bypasses_table = matches!(predicate.definition, Definition::Untabled);
                    self.spread_closure(id)?
                }
                Definition::Inspect => return self.inspect(then),
                Definition::Foreign => {
                    let name = predicate.functor.name();
                    let answers = self.host.call(name, &self.stacks.arguments, self.machine)?;
                    return self.fetch_answer(answers, then);
                }
                Definition::Undefined => return Err(unknown(predicate.functor)),
            };

            // A predicate that no clause mentions may still have been asserted.
            let Some(callee_id) = program.predicates.id(callee) else {
                let table = self.machine.database.table(callee).ok_or_else(|| unknown(callee))?;
                return self.call_asserted(table.clone(), then);
            };
            id = callee_id;
        }
    }

    /// Turns the arguments of `call(f(A, B), C)` into those of `f(A, B, C)`, and gives its functor.
    fn spread_closure(&mut self, meta_call: PredicateId) -> Fallible<Term> {
        let mut call = self.builtin_call(meta_call);
        let closure = call.without_module(call.argument(0));
        let name = call.callable(closure)?.name();

        let own_arguments = self.machine.heap.arguments(closure);
        let arguments = &mut self.stacks.arguments;
        arguments.remove(0);
        arguments.extend_from_slice(own_arguments);
        arguments.rotate_right(own_arguments.len());
        Ok(Term::functor(name, arguments.len()))
    }

    #[inline(always)]
    fn call_clauses(&mut self, id: PredicateId, clauses: &'a Clauses, then: Continuation) -> Next {
        match self.first_candidate(id, clauses) {
            Some(candidate) => self.enter(clauses, candidate, then),
            None => Ok(None),
        }
    }

    #[inline(always)]
    fn first_candidate(&self, predicate: PredicateId, clauses: &Clauses) -> Option<Candidate> {
        let selection = clauses.select(&self.machine.heap, &self.stacks.arguments);
        let number = clauses.first_from(selection, 0)?;
        Some(Candidate { predicate, number, selection })
    }

    /// Enters the first clause from `candidate` on whose head matches. While the body is one call
    /// of plain clauses, as in `append/3`, it goes on to those, and writes no frame.
    fn enter(
        &mut self,
        mut clauses: &'a Clauses,
        mut candidate: Candidate,
        then: Continuation,
    ) -> Next {
        let code = &self.program.code;
        let frame = self.stacks.free_frame(then);
        loop {
            let clause = clauses.get(candidate.number);
            let later = clauses.first_from(candidate.selection, candidate.number + 1);
            let snapshot = self.machine.heap.snapshot();
            let newest = if later.is_some() { snapshot } else { self.newest_snapshot() };
            if !self.match_head(clause, frame, newest) {
                let Some(later) = later else { return Ok(None) };
                candidate.number = later;
                self.machine.heap.rollback(snapshot);
                continue;
            }

            // A woken goal may yet reject the head, so no short cut is taken where goals wait.
            let takes_short_cuts = self.stacks.watches.is_none();
            let cut_level = self.stacks.choices.level();
            let first = &code.instructions()[clause.body.index()];
            if let Some(number) = later
                && !(takes_short_cuts && matches!(first, Instruction::Cut))
            {
                self.push_choice(
                    Alternative::Clause(Candidate { number, ..candidate }),
                    then,
                    snapshot,
                );
            }

            if let Instruction::Execute { predicate, arguments } = first
                && takes_short_cuts
                && let Some(callee_clauses) = self.plain_clauses(*predicate)
            {
                if code.is_users(clause.body) {
                    self.user_goal = clause.body;
                }
                self.spend_inference()?;
                self.load_arguments(arguments, frame);
                clauses = callee_clauses;
                let Some(callee) = self.first_candidate(*predicate, clauses) else {
                    return Ok(None);
                };
                candidate = callee;
                continue;
            }

            if clause.body == Address::PROCEED {
                return Ok(Some(then));
            }
            let user_goal = self.user_goal;
            let header = Header { then, cut_level, user_goal, slot_count: clause.slot_count };
            self.stacks.frames.write_header(frame, header);
            return Ok(Some(Continuation { frame, address: clause.body }));
        }
    }

    /// Unifies the loaded arguments with a clause's head, whose variables go into `frame`.
    /// `newest` is the state that a failure will go back to.
    #[inline(always)]
    fn match_head(&mut self, clause: &Clause, frame: Frame, newest: Snapshot) -> bool {
        let untrailed = self.stacks.untrailed(newest);
        self.stacks.frames.make_room(frame, clause.slot_count);
        let heap = &mut self.machine.heap;
        let slots = self.stacks.frames.slots_mut(frame);
        let arguments = &self.stacks.arguments[..clause.head.len()];
        for (operand, &argument) in clause.head.iter().zip(arguments) {
            if !operand.unify(argument, heap, slots, untrailed) {
                return false;
            }
        }
        true
    }

    fn call_asserted(&mut self, table: Arc<ClauseTable>, then: Continuation) -> Next {
        let lookup = Lookup::of(&self.machine.heap, &self.stacks.arguments);
        let Some(scan) = Scan::start(table, lookup, Purpose::Run) else { return Ok(None) };
        self.resume_scan(scan, then)
    }

    /// `'$clause'(+Head, ?Body, -Number)`.
    fn inspect(&mut self, then: Continuation) -> Next {
        let mut call = self.builtin_call(self.last_builtin);
        let head = call.without_module(call.argument(0));
        let functor = call.callable(head)?;
        let Some(table) = call.clause_table(functor) else { return Ok(None) };

        self.stacks.arguments[0] = head;
        let heap = &self.machine.heap;
        let lookup = Lookup::of(heap, heap.arguments(head));
        let Some(scan) = Scan::start(table, lookup, Purpose::Inspect) else { return Ok(None) };
        self.resume_scan(scan, then)
    }

    /// Enters the first clause of a scan that matches.
    fn resume_scan(&mut self, mut scan: Scan, then: Continuation) -> Next {
        let snapshot = self.machine.heap.snapshot();
        let cut_level = self.stacks.choices.level();
        let body = loop {
            self.spend_inference()?;
            if let Some(body) = scan.try_clause(&mut self.machine.heap, &self.stacks.arguments) {
                break body;
            }
            self.machine.heap.rollback(snapshot);
            if !scan.advance() {
                return Ok(None);
            }
        };

        if scan.advance() {
            self.push_choice(Alternative::Scan(Box::new(scan)), then, snapshot);
        }
        if body == Term::atom(sym::TRUE) {
            return Ok(Some(then));
        }
        // The prelude's clauses return to the solver at once, so this nests no deeper.
        self.stacks.set_arguments(&[body, Term::index(cut_level)]);
        self.call_any(self.program.hooks.body, then)
    }

    /// Unifies the loaded arguments with the host's next answer.
    fn fetch_answer(&mut self, mut answers: Box<dyn Answers>, then: Continuation) -> Next {
        self.spend_inference()?;
        let answer = answers.next(self.machine)?;
        if self.machine.halted {
            self.stacks.choices.cut_all();
            return Ok(None);
        }
        let Some(answer) = answer else { return Ok(None) };

        self.push_choice(Alternative::Foreign(answers), then, self.machine.heap.snapshot());
        let heap = &mut self.machine.heap;
        let arguments = &self.stacks.arguments;
        let found = heap.load_roots(&answer, arguments.len()).to_vec();
        Ok(unify_each(heap, &found, arguments).then_some(then))
    }

    /// Leaves a choice point that goes on at `branch`.
    #[inline]
    pub fn push_branch(&mut self, branch: Continuation) {
        self.stacks.arguments.clear();
        self.push_choice(Alternative::Branch, branch, self.machine.heap.snapshot());
    }

    #[inline]
    fn push_choice(&mut self, alternative: Alternative, then: Continuation, snapshot: Snapshot) {
        let free_frame = self.stacks.free_frame(then);
        let choice = Choice { alternative, then, snapshot, free_frame, user_goal: self.user_goal };
        self.stacks.choices.push(choice, &self.stacks.arguments);
    }

    #[inline(always)]
    fn newest_snapshot(&self) -> Snapshot {
        self.stacks.choices.newest().snapshot
    }

    /// Takes the alternative of the newest choice point, which must not be the bottom one.
    #[inline]
    pub fn backtrack(&mut self) -> Next {
        let Some(choice) = self.stacks.choices.pop(&mut self.stacks.arguments) else {
            return Ok(None);
        };
        self.rollback(choice.snapshot);
        self.user_goal = choice.user_goal;
        match choice.alternative {
            Alternative::Finished => Ok(None),
            Alternative::Branch => Ok(Some(choice.then)),
            Alternative::Clause(candidate) => {
                match &self.program.predicates[candidate.predicate].definition {
                    Definition::Clauses(clauses) => self.enter(clauses, candidate, choice.then),
                    _ => Ok(None),
                }
            }
            Alternative::Scan(scan) => self.resume_scan(*scan, choice.then),
            Alternative::Foreign(answers) => self.fetch_answer(answers, choice.then),
        }
    }

    /// Takes back all that the goal has done, once only the bottom choice point is left.
    #[inline]
    pub fn rollback_to_start(&mut self) {
        self.rollback(self.newest_snapshot());
    }

    #[inline(always)]
    fn rollback(&mut self, snapshot: Snapshot) {
        self.machine.heap.rollback(snapshot);
        if let Some(watches) = &mut self.stacks.watches {
            watches.rollback(snapshot, &mut self.machine.database);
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
        let choices = &mut self.stacks.choices;
        let catch = self.program.hooks.catch;
        let Some(level) = choices.level_of_running_catch(catch, &self.machine.heap) else {
            return Err(stop);
        };
        choices.cut(level);
        self.stacks.thrown = Some(stop);
        Ok(())
    }
}

/// The error for a call of a predicate that is not defined.
fn unknown(functor: Term) -> Box<Stop> {
    Box::new(Stop::unknown_predicate(functor.name(), functor.arity()))
}
