//! Changing and inspecting the database: clauses and operators.

use super::Builtin::{Arity1, Arity2, Arity3};
use super::{BuiltinTable, Call, atom};
use crate::logic::database::{ClauseNumber, End};
use crate::logic::program::Owner;
use crate::logic::stop::{Fallible, indicator, written_indicator};
use crate::term::{Fixity, Operator, Symbol, Tag, Term, sym};
use crate::text::SharedSort;

/// The priority of the operators that bind most loosely.
pub const MAX_PRIORITY: u16 = 1200;

pub const BUILTINS: BuiltinTable = &[
    ("assert", Arity1(|call, clause| assert(call, clause, End::Back))),
    ("assertz", Arity1(|call, clause| assert(call, clause, End::Back))),
    ("asserta", Arity1(|call, clause| assert(call, clause, End::Front))),
    ("$dynamic", Arity1(dynamic)),
    ("$erase", Arity2(erase)),
    ("$predicates", Arity2(predicates)),
    ("$predicate_kind", Arity2(predicate_kind)),
    ("op", Arity3(op)),
    ("$operators", Arity1(operators)),
];

/// Puts the predicate of `head` into the database, if it may change, and gives its functor.
fn make_changeable(call: &mut Call<'_>, head: Term) -> Fallible<Term> {
    let functor = call.callable(call.without_module(head))?;
    if call.machine.database.table(functor).is_some() {
        return Ok(functor);
    }

    let predicate = call.program.predicates.get(functor);
    if predicate.is_some_and(|found| found.owner != Owner::Nobody && !found.is_dynamic) {
        let culprit = written_indicator(call.heap(), functor.name(), functor.arity());
        return Err(call.error("permission_error", &["modify", "static_procedure"], Some(culprit)));
    }
    let table = call.clause_table(functor).unwrap_or_default();
    call.machine.database.adopt(functor, table);
    Ok(functor)
}

fn assert(call: &mut Call<'_>, clause: Term, end: End) -> Fallible<bool> {
    let clause = call.without_module(clause);
    let (head, body) = match call.heap().destructure(clause, sym::NECK) {
        Some([head, body]) => (call.without_module(head), Some(call.without_module(body))),
        None => (clause, None),
    };
    if let Some(body) = body
        && !body.is(Tag::Variable)
    {
        call.callable(body)?;
    }

    let functor = make_changeable(call, head)?;
    let bytes = call.machine.database.assert(&mut call.machine.heap, functor, head, body, end);
    call.spend_on(bytes / size_of::<Term>())?;
    Ok(true)
}

/// `'$dynamic'(+Head)` makes a predicate exist, so that it fails if it has no clauses.
fn dynamic(call: &mut Call<'_>, head: Term) -> Fallible<bool> {
    make_changeable(call, head)?;
    Ok(true)
}

/// `'$erase'(+Head, +Number)` removes a clause that `'$clause'/3` found.
fn erase(call: &mut Call<'_>, head: Term, number: Term) -> Fallible<bool> {
    let number = ClauseNumber(call.integer(number)?);
    call.erase(head, number)?;
    Ok(true)
}

impl Call<'_> {
    /// Removes a clause of the predicate of `head`, if it is still there.
    pub fn erase(&mut self, head: Term, number: ClauseNumber) -> Fallible<()> {
        let functor = make_changeable(self, head)?;
        self.machine.database.erase(functor, number);
        Ok(())
    }
}

/// `'$predicates'(?Name, -Indicators)` lists the user's predicates, or those of one name.
fn predicates(call: &mut Call<'_>, name: Term, indicators: Term) -> Fallible<bool> {
    let loaded = call.program.predicates.iter().filter(|predicate| predicate.owner == Owner::User);
    let mut functors: Vec<Term> = loaded.map(|predicate| predicate.functor).collect();
    // The helpers of translated rules are not the user's.
    functors.retain(|functor| !functor.name().text().starts_with('$') || name.is(Tag::Atom));
    functors.extend(call.machine.database.functors());
    if !name.is(Tag::Variable) {
        functors.retain(|functor| name == Term::atom(functor.name()));
    }
    functors.shared_sort_by_key(|functor| (functor.name(), functor.arity()));
    functors.dedup();

    let heap = call.heap();
    let items: Vec<Term> =
        functors.iter().map(|functor| indicator(heap, functor.name(), functor.arity())).collect();
    call.unify_list(indicators, &items)
}

/// `'$predicate_kind'(+Head, -Kind)` fails for a predicate that is not defined.
fn predicate_kind(call: &mut Call<'_>, head: Term, kind: Term) -> Fallible<bool> {
    let functor = call.callable(call.without_module(head))?;
    let name = match call.program.predicates.get(functor) {
        _ if call.machine.database.table(functor).is_some() => "dynamic",
        Some(predicate) if predicate.is_dynamic => "dynamic",
        Some(predicate) if predicate.owner == Owner::User => "static",
        Some(predicate) if predicate.is_defined() => "built_in",
        _ => return Ok(false),
    };
    call.unify(kind, atom(name))
}

/// `op(+Priority, +Specifier, +Names)`, where `Names` is an atom or a list of them.
fn op(call: &mut Call<'_>, priority: Term, specifier: Term, names: Term) -> Fallible<bool> {
    let Ok(level @ 0..=MAX_PRIORITY) = u16::try_from(call.integer(priority)?) else {
        return Err(call.domain_error("operator_priority", priority));
    };
    let Some(fixity) = Fixity::named(call.name(specifier)?.name()) else {
        return Err(call.domain_error("operator_specifier", specifier));
    };
    let names = call.without_module(names);
    let names = if names.is(Tag::Compound) { call.list(names)? } else { vec![names] };

    let mut operators = call.operators().clone();
    for name in names {
        if name == Term::atom(sym::COMMA) {
            return Err(call.error("permission_error", &["modify", "operator"], Some(name)));
        }
        operators.add(level, fixity, call.name(name)?);
    }
    call.machine.database.set_operators(operators);
    Ok(true)
}

/// `'$operators'(-List)` lists `op(Priority, Specifier, Name)` for each operator.
fn operators(call: &mut Call<'_>, list: Term) -> Fallible<bool> {
    let op = Symbol::new("op");
    let mut items = Vec::new();
    for (name, Operator { priority, fixity }) in call.operators().all() {
        let parts = [Term::index(priority.into()), atom(fixity.name()), Term::atom(name)];
        items.push(call.heap().new_compound(op, &parts));
    }
    call.unify_list(list, &items)
}
