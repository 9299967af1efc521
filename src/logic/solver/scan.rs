//! A walk through the clauses of a [`ClauseTable`], for a call, `clause/2` or `retract/1`.
//!
//! The walk holds the table as it was when it began, so it does not see what is asserted or
//! retracted meanwhile.

use std::sync::Arc;

use crate::logic::Machine;
use crate::logic::code::PredicateId;
use crate::logic::database::{ClauseNumber, ClauseTable, Lookup};
use crate::logic::modules::CallLinker;
use crate::logic::program::Compiled;
use crate::term::{Heap, Term, sym};

pub struct Scan {
    table: Arc<ClauseTable>,
    lookup: Lookup,
    /// The clause to try.
    pub current: ClauseNumber,
    pub purpose: Purpose,
}

#[derive(Clone, Copy)]
pub enum Purpose {
    /// The call's arguments are matched with those of each head, and the body is run.
    Run,
    /// The call's arguments are matched with the head, the body and the clause's number, as far as
    /// the call has them.
    Inspect,
    /// The same, and then this built-in removes the clause.
    Retract(PredicateId),
}

impl Scan {
    /// Starts at the first clause that the lookup allows, if there is one.
    pub fn start(table: Arc<ClauseTable>, lookup: Lookup, purpose: Purpose) -> Option<Scan> {
        let current = table.first(lookup)?;
        Some(Scan { table, lookup, current, purpose })
    }

    /// Moves to the next clause that may match, and says whether there is one.
    pub fn advance(&mut self) -> bool {
        let Some(next) = self.table.after(self.lookup, self.current) else { return false };
        self.current = next;
        true
    }

    /// Matches a call's arguments with the current clause, and gives the goal that is left to
    /// run, which may be `true`. After a failure some bindings may stand.
    pub fn try_clause(
        &self,
        machine: &mut Machine,
        program: &Compiled,
        arguments: &[Term],
    ) -> Option<Term> {
        let Machine { heap, database, .. } = machine;
        let [head, mut body] = self.table.load(self.current, heap)?;
        match self.purpose {
            Purpose::Run => {
                for (index, &argument) in arguments.iter().enumerate() {
                    if !heap.unify(heap.argument(head, index), argument) {
                        return None;
                    }
                }
                Some(body)
            }
            Purpose::Inspect | Purpose::Retract(_) => {
                if let Some(modules) = &program.predicates.modules {
                    body = CallLinker { modules, heap, database }.written_body(head, body);
                }
                let found = [head, body, heap.new_integer(self.current.0)];
                unify_each(heap, &found, arguments).then_some(Term::atom(sym::TRUE))
            }
        }
    }
}

/// Unifies each of `found` with the argument at its position, and stops at the first failure.
pub fn unify_each(heap: &mut Heap, found: &[Term], arguments: &[Term]) -> bool {
    for (&term, &argument) in found.iter().zip(arguments) {
        if !heap.unify(term, argument) {
            return false;
        }
    }
    true
}
