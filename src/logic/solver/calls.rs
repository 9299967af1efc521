//! Calling a predicate: its compiled clauses, its asserted ones, a built-in or the host.

use std::sync::Arc;

use super::{
    Alternative, CUT_LEVEL, Continuation, END, Fallible, HEADER, SITE, Solver, Step, THEN_ADDRESS,
    THEN_FRAME,
};
use crate::logic::clauses::{Clauses, Selection};
use crate::logic::code::{Instruction, Operand, PROCEED, PredicateId};
use crate::logic::database::{Lookup, Table, lookup};
use crate::logic::program::{Definition, Owner, Predicate};
use crate::logic::{Answers, Stop};
use crate::term::{Term, sym};

/// The most arguments that a built-in takes.
const MAX_BUILTIN_ARITY: usize = 5;

/// A walk through the clauses of a table.
pub struct Scan {
    table: Arc<Table>,
    lookup: Lookup,
    next: i64,
    /// Whether the arguments are a head, a body and a number to unify, and not a goal to run.
    inspects: bool,
}

impl<'a> Solver<'a> {
    pub(super) fn call_term(&mut self, goal: Term, then: Continuation) -> Step {
        self.stacks.arguments.clear();
        self.stacks.arguments.push(goal);
        self.call_other(self.program.hooks.call, then)
    }

    /// Calls a predicate on the loaded arguments.
    #[inline(always)]
    pub(super) fn call(&mut self, id: PredicateId, then: Continuation) -> Step {
        let Some(clauses) = self.plain_clauses(id) else { return self.call_other(id, then) };
        self.spend(1)?;
        self.call_clauses(id, clauses, then)
    }

    #[inline(always)]
    fn call_clauses(&mut self, id: PredicateId, clauses: &'a Clauses, then: Continuation) -> Step {
        let selection = clauses.select(&self.machine.heap, &self.stacks.arguments);
        match clauses.next(selection, 0) {
            Some(first) => self.enter(id, clauses, selection, first, then),
            None => Ok(None),
        }
    }

    /// The predicate's compiled clauses, if calling it is no more than trying them.
    #[inline(always)]
    fn plain_clauses(&self, id: PredicateId) -> Option<&'a Clauses> {
        let predicate = &self.program.predicates[id as usize];
        let Definition::Clauses(clauses) = &predicate.definition else { return None };
        (!predicate.tabled && self.changed(predicate).is_none()).then_some(clauses)
    }

    /// The clauses that goals have put in place of the program's.
    #[inline(always)]
    fn changed(&self, predicate: &Predicate) -> Option<&Arc<Table>> {
        let may_change = predicate.dynamic || predicate.owner == Owner::Nobody;
        if may_change { self.machine.database.table(predicate.functor) } else { None }
    }

    fn call_other(&mut self, mut id: PredicateId, then: Continuation) -> Step {
        let mut use_table = true;
        loop {
            self.spend(1)?;
            let predicate = &self.program.predicates[id as usize];
            if predicate.tabled && use_table {
                let arguments = &mut self.stacks.arguments;
                let goal = self.machine.heap.new_compound(predicate.functor.name(), arguments);
                arguments.clear();
                arguments.push(goal);
                id = self.program.hooks.tabled;
                continue;
            }
            if let Some(table) = self.changed(predicate) {
                return self.call_table(table.clone(), then);
            }
            let functor = match &predicate.definition {
                Definition::Clauses(clauses) => return self.call_clauses(id, clauses, then),
                Definition::Builtin(builtin) => {
                    let mut arguments = [Term::NIL; MAX_BUILTIN_ARITY];
                    for (resolved, &argument) in arguments.iter_mut().zip(&self.stacks.arguments) {
                        *resolved = self.machine.heap.dereference(argument);
                    }
                    self.builtin = id;
                    let succeeded = builtin(self, &arguments[..self.stacks.arguments.len()])?;
                    return Ok(succeeded.then_some(then));
                }
                Definition::Call | Definition::Untabled => {
                    use_table = matches!(predicate.definition, Definition::Call);
                    self.builtin = id;
                    self.spread_goal()?
                }
                Definition::Inspect => return self.inspect(then),
                Definition::Foreign => {
                    let name = predicate.functor.name();
                    let answers = self.host.call(name, &self.stacks.arguments, self.machine)?;
                    return self.fetch(answers, then);
                }
                Definition::Undefined => return Err(unknown(predicate.functor)),
            };
            match (self.program.ids.get(&functor), self.machine.database.table(functor)) {
                (Some(&found), _) => id = found,
                (None, Some(table)) => return self.call_table(table.clone(), then),
                (None, None) => return Err(unknown(functor)),
            }
        }
    }

    /// Puts the arguments of the first argument in its place, and gives the functor to call.
    fn spread_goal(&mut self) -> Fallible<Term> {
        let goal = self.without_module(self.stacks.arguments[0]);
        let name = self.callable(goal)?.name();
        let (arguments, own) = (&mut self.stacks.arguments, self.machine.heap.arguments(goal));
        arguments.remove(0);
        arguments.extend_from_slice(own);
        arguments.rotate_right(own.len());
        Ok(Term::functor(name, arguments.len()))
    }

    /// Enters the first clause from `number` on whose head matches. While the body is one call of
    /// plain clauses it goes on to those, and writes no frame.
    pub(super) fn enter(
        &mut self,
        mut id: PredicateId,
        mut clauses: &'a Clauses,
        mut selection: Selection,
        mut number: usize,
        then: Continuation,
    ) -> Step {
        let (frame, program) = (self.free_frame(then), self.program);
        loop {
            let (clause, mark) = (&clauses.all[number], self.machine.heap.snapshot());
            let next = clauses.next(selection, number + 1);
            let end = frame + HEADER + clause.slots as usize;
            if self.stacks.frames.len() < end {
                self.stacks.frames.resize(end, Term::NIL);
            }
            let newest = if next.is_some() { mark } else { self.newest_choice().mark };
            if !self.match_head(&clause.head, frame, self.untrailed(newest)) {
                let Some(next) = next else { return Ok(None) };
                number = next;
                self.machine.heap.rollback(mark);
                continue;
            }
            let (level, first) = (self.level(), &program.code[clause.body as usize]);
            // A woken goal may yet reject the head, so no short cut is taken where goals wait.
            let unwatched = self.stacks.watches.is_none();
            if let Some(next) = next
                && !(unwatched && matches!(first, Instruction::Cut))
            {
                self.push_choice(Alternative::Clause(id, selection, next as u32), then, mark);
            }
            if let Instruction::Execute(callee, operands) = first
                && unwatched
                && let Some(called) = self.plain_clauses(*callee)
            {
                if clause.body >= program.user_code {
                    self.disjunction = clause.body;
                }
                self.spend(1)?;
                self.load_arguments(operands, frame);
                (id, clauses) = (*callee, called);
                selection = clauses.select(&self.machine.heap, &self.stacks.arguments);
                let Some(first) = clauses.next(selection, 0) else { return Ok(None) };
                number = first;
                continue;
            }
            if clause.body == PROCEED {
                return Ok(Some(then));
            }
            let header = &mut self.stacks.frames[frame..frame + HEADER];
            header[THEN_FRAME] = Term::index(then.frame as usize);
            header[THEN_ADDRESS] = Term::index(then.address as usize);
            header[CUT_LEVEL] = Term::index(level);
            header[SITE] = Term::index(self.disjunction as usize);
            header[END] = Term::index(end);
            return Ok(Some(Continuation { frame: frame as u32, address: clause.body }));
        }
    }

    #[inline(always)]
    fn match_head(&mut self, head: &[Operand], frame: usize, untrailed: usize) -> bool {
        let (heap, slots) = (&mut self.machine.heap, &mut self.stacks.frames[frame + HEADER..]);
        let arguments = &self.stacks.arguments[..head.len()];
        for index in 0..head.len() {
            if !head[index].unify(arguments[index], heap, slots, untrailed) {
                return false;
            }
        }
        true
    }

    fn call_table(&mut self, table: Arc<Table>, then: Continuation) -> Step {
        let lookup = lookup(&self.machine.heap, &self.stacks.arguments);
        let Some(next) = table.next(lookup, i64::MIN) else { return Ok(None) };
        self.scan(Scan { table, lookup, next, inspects: false }, then)
    }

    fn inspect(&mut self, then: Continuation) -> Step {
        let head = self.without_module(self.stacks.arguments[0]);
        self.stacks.arguments[0] = head;
        let functor = self.callable(head)?;
        let Some(table) = self.table(functor) else { return Ok(None) };
        let lookup = lookup(&self.machine.heap, self.machine.heap.arguments(head));
        let Some(next) = table.next(lookup, i64::MIN) else { return Ok(None) };
        self.scan(Scan { table, lookup, next, inspects: true }, then)
    }

    pub(super) fn scan(&mut self, mut scan: Scan, then: Continuation) -> Step {
        let (mark, level) = (self.machine.heap.snapshot(), self.level());
        let (body, next) = loop {
            self.spend(1)?;
            let next = scan.table.next(scan.lookup, scan.next + 1);
            let Some(entry) = scan.table.get(scan.next) else { return Ok(None) };
            let (heap, arguments) = (&mut self.machine.heap, &self.stacks.arguments);
            let roots = heap.load_roots(&entry.clause, 2);
            let (head, body) = (roots[0], roots[1]);
            let matches = if scan.inspects {
                let found = [head, body, heap.new_integer(scan.next)];
                found.iter().zip(arguments).all(|(&ours, &theirs)| heap.unify(ours, theirs))
            } else {
                (0..arguments.len()).all(|at| heap.unify(heap.argument(head, at), arguments[at]))
            };
            if matches {
                break (
                    Some(body).filter(|&body| !scan.inspects && body != Term::atom(sym::TRUE)),
                    next,
                );
            }
            heap.rollback(mark);
            let Some(next) = next else { return Ok(None) };
            scan.next = next;
        };
        if let Some(next) = next {
            self.push_choice(Alternative::Entry(Box::new(Scan { next, ..scan })), then, mark);
        }
        let Some(body) = body else { return Ok(Some(then)) };
        // The prelude's clauses return to `run` at once, so this nests no deeper.
        self.stacks.arguments.clear();
        self.stacks.arguments.extend([body, Term::index(level)]);
        self.call_other(self.program.hooks.body, then)
    }

    pub(super) fn fetch(&mut self, mut answers: Box<dyn Answers>, then: Continuation) -> Step {
        self.spend(1)?;
        let answer = answers.next(self.machine)?;
        if self.machine.halted {
            self.cut(0);
        }
        let Some(answer) = answer.filter(|_| !self.machine.halted) else { return Ok(None) };
        self.push_choice(Alternative::Foreign(answers), then, self.machine.heap.snapshot());
        let (heap, arguments) = (&mut self.machine.heap, &self.stacks.arguments);
        let roots = heap.load_roots(&answer, arguments.len()).to_vec();
        Ok(roots.iter().zip(arguments).all(|(&root, &ours)| heap.unify(root, ours)).then_some(then))
    }
}

fn unknown(functor: Term) -> Box<Stop> {
    Box::new(Stop::unknown_predicate(functor.name(), functor.arity()))
}
