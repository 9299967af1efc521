//! Changing and inspecting the database: clauses, global variables and operators.

use std::sync::Arc;

use super::Builtins;
use crate::logic::database::Table;
use crate::logic::errors::atom;
use crate::logic::program::{Definition, Owner};
use crate::logic::solver::{Fallible, Solver};
use crate::logic::stop::indicator;
use crate::term::{Fixity, Operators, Tag, Term, sym};

pub const BUILTINS: Builtins = &[
    ("assert", 1, |solver, args| assert(solver, args[0], true)),
    ("assertz", 1, |solver, args| assert(solver, args[0], true)),
    ("asserta", 1, |solver, args| assert(solver, args[0], false)),
    ("$dynamic", 1, |solver, args| solver.table_to_change(args[0]).and(Ok(true))),
    ("$erase", 2, erase),
    ("$predicates", 2, predicates),
    ("$predicate_kind", 2, predicate_kind),
    ("nb_setval", 2, |solver, args| set_global(solver, args, false)),
    ("b_setval", 2, |solver, args| set_global(solver, args, true)),
    ("nb_getval", 2, get_global),
    ("b_getval", 2, get_global),
    ("nb_current", 2, current_global),
    ("op", 3, op),
    ("$operators", 1, operators),
];

impl Solver<'_> {
    pub fn operators(&self) -> &Operators {
        self.machine.database.operators().unwrap_or(&self.program.dialect.operators)
    }

    /// The clauses that a predicate of the user's has now.
    pub fn table(&self, functor: Term) -> Option<Arc<Table>> {
        self.machine.database.table(functor).cloned().or_else(|| {
            let predicate = self.program.get(functor).filter(|found| found.owner == Owner::User)?;
            let Definition::Clauses(clauses) = &predicate.definition else { return None };
            Some(clauses.table(functor.name()).clone())
        })
    }

    /// Puts the predicate of `head` into the database, if it may change, and gives its functor.
    fn table_to_change(&mut self, head: Term) -> Fallible<Term> {
        let functor = self.callable(self.without_module(head))?;
        if self.machine.database.table(functor).is_none() {
            let predicate = self.program.get(functor);
            if predicate.is_some_and(|found| found.owner != Owner::Nobody && !found.dynamic) {
                let culprit = indicator(self.heap(), functor.name(), functor.arity());
                let words = ["modify", "static_procedure"];
                return Err(self.error("permission_error", &words, Some(culprit)));
            }
            let table = self.table(functor).unwrap_or_default();
            self.machine.database.change().tables.insert(functor, table);
        }
        Ok(functor)
    }
}

fn assert(solver: &mut Solver<'_>, clause: Term, last: bool) -> Fallible<bool> {
    let clause = solver.without_module(clause);
    let (head, body) = match solver.heap().destructure(clause, sym::NECK) {
        Some([head, body]) => (solver.without_module(head), Some(solver.without_module(body))),
        None => (clause, None),
    };
    if let Some(body) = body.filter(|body| !body.is(Tag::Variable)) {
        solver.callable(body)?;
    }
    let functor = solver.table_to_change(head)?;
    let changes = solver.machine.database.change();
    let table = Arc::make_mut(changes.tables.entry(functor).or_default());
    let bytes = table.add(&mut solver.machine.heap, head, body, last);
    changes.bytes += bytes;
    solver.spend_on(bytes / size_of::<Term>()).and(Ok(true))
}

/// `'$erase'(+Head, +Number)` removes a clause that `'$clause'/3` found.
fn erase(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let (functor, number) = (solver.table_to_change(args[0])?, solver.integer(args[1])?);
    let changes = solver.machine.database.change();
    let freed = Arc::make_mut(changes.tables.entry(functor).or_default()).remove(number);
    changes.bytes = changes.bytes.saturating_sub(freed.unwrap_or(0));
    Ok(true)
}

/// `'$predicates'(?Name, -Indicators)` lists the user's predicates, or those of one name.
fn predicates(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let own = solver.program.predicates.iter().filter(|predicate| predicate.owner == Owner::User);
    let mut functors: Vec<Term> = (own.map(|predicate| predicate.functor))
        .chain(solver.machine.database.functors())
        .filter(|functor| args[0].is(Tag::Variable) || args[0] == Term::atom(functor.name()))
        .collect();
    functors.sort_by_key(|functor| (functor.name().name(), functor.arity()));
    functors.dedup();
    let heap = solver.heap();
    let items: Vec<Term> =
        functors.iter().map(|functor| indicator(heap, functor.name(), functor.arity())).collect();
    solver.unify_list(args[1], &items)
}

/// `'$predicate_kind'(+Head, -Kind)` fails for a predicate that is not defined.
fn predicate_kind(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let functor = solver.callable(solver.without_module(args[0]))?;
    let kind = match solver.program.get(functor) {
        _ if solver.machine.database.table(functor).is_some() => "dynamic",
        Some(predicate) if predicate.dynamic => "dynamic",
        Some(predicate) if predicate.owner == Owner::User => "static",
        Some(predicate) if !matches!(predicate.definition, Definition::Undefined) => "built_in",
        _ => return Ok(false),
    };
    solver.unify(args[1], atom(kind))
}

fn set_global(solver: &mut Solver<'_>, args: &[Term], backtrackable: bool) -> Fallible<bool> {
    let (name, value) = (solver.name(args[0])?, solver.heap().store(&args[1..]));
    solver.spend_on(value.size())?;
    let old = solver.machine.database.set_global(name, Some(value));
    if backtrackable {
        let (watches, heap) = solver.watches();
        watches.restore_later(heap, name, old);
    }
    Ok(true)
}

fn current_global(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let name = solver.name(args[0])?;
    let Some(stored) = solver.machine.database.global(name) else { return Ok(false) };
    let value = solver.machine.heap.load(stored);
    solver.unify(args[1], value)
}

fn get_global(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let name = solver.name(args[0])?;
    if solver.machine.database.global(name).is_none() {
        return Err(solver.error("existence_error", &["variable"], Some(args[0])));
    }
    current_global(solver, args)
}

fn op(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let Ok(priority @ 0..=1200) = u16::try_from(solver.integer(args[0])?) else {
        return Err(solver.domain_error("operator_priority", args[0]));
    };
    let Some(fixity) = Fixity::named(solver.name(args[1])?.name()) else {
        return Err(solver.domain_error("operator_specifier", args[1]));
    };
    let names = solver.without_module(args[2]);
    let mut operators = solver.operators().clone();
    for name in if names.is(Tag::Compound) { solver.list(names)? } else { vec![names] } {
        if name == Term::atom(sym::COMMA) {
            return Err(solver.error("permission_error", &["modify", "operator"], Some(name)));
        }
        operators.add(priority, fixity, solver.name(name)?);
    }
    solver.machine.database.change().operators = Some(operators);
    Ok(true)
}

fn operators(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let describe = |(priority, fixity, name): (u16, Fixity, _)| {
        [Term::index(priority.into()), atom(fixity.name()), Term::atom(name)]
    };
    let (all, op) = (solver.operators().iter().map(describe), atom("op").symbol());
    let items: Vec<Term> = all.map(|parts| solver.heap().new_compound(op, &parts)).collect();
    solver.unify_list(args[0], &items)
}
