//! Assignment: global variables, and the arguments of compounds.
//!
//! The predicates whose names start with `nb_` take a copy of the value, which backtracking leaves
//! in place. The others take the value itself, and backtracking undoes them.

use super::Builtin::{Arity0, Arity2, Arity3};
use super::{BuiltinTable, Call};
use crate::logic::Machine;
use crate::logic::stop::Fallible;
use crate::term::{Term, View};

pub const BUILTINS: BuiltinTable = &[
    ("nb_setval", Arity2(nb_setval)),
    ("b_setval", Arity2(b_setval)),
    ("nb_getval", Arity2(getval)),
    ("b_getval", Arity2(getval)),
    ("nb_current", Arity2(nb_current)),
    ("setarg", Arity3(setarg)),
    ("nb_setarg", Arity3(nb_setarg)),
    // The solver collects whenever that pays, and no goal can tell when it has.
    ("garbage_collect", Arity0(|_| Ok(true))),
];

fn nb_setval(call: &mut Call<'_>, key: Term, value: Term) -> Fallible<bool> {
    let name = call.name(key)?;
    let copy = call.heap().store(&[value]);
    call.spend_on(copy.size())?;
    call.stacks.globals.forget(name);
    call.machine.database.set_global(name, Some(copy));
    Ok(true)
}

fn b_setval(call: &mut Call<'_>, key: Term, value: Term) -> Fallible<bool> {
    let name = call.name(key)?;
    call.stacks.globals.assign(name, value, &mut call.machine.heap);
    Ok(true)
}

fn value_of(call: &mut Call<'_>, key: Term) -> Fallible<Option<Term>> {
    let name = call.name(key)?;
    let Machine { heap, database, .. } = &mut *call.machine;
    Ok(call.stacks.global(name, heap, database))
}

/// `nb_current(+Key, ?Value)` fails if the variable is not set.
fn nb_current(call: &mut Call<'_>, key: Term, value: Term) -> Fallible<bool> {
    let Some(found) = value_of(call, key)? else { return Ok(false) };
    call.unify(value, found)
}

/// `nb_getval/2` and `b_getval/2` throw an error if the variable is not set.
fn getval(call: &mut Call<'_>, key: Term, value: Term) -> Fallible<bool> {
    let Some(found) = value_of(call, key)? else {
        return Err(call.error("existence_error", &["variable"], Some(key)));
    };
    call.unify(value, found)
}

/// The index of the argument at `position`, if the compound has one there that may be set.
fn index_to_set(call: &mut Call<'_>, position: Term, compound: Term) -> Fallible<Option<usize>> {
    let position = call.natural(position)?;
    let View::Compound(_, arguments) = call.machine.heap.view(compound) else {
        return Err(call.type_error("compound", compound));
    };
    if !(1..=arguments.len()).contains(&position) {
        return Ok(None);
    }
    // Every category that has this term shares the one copy.
    if call.machine.heap.is_interned(compound) {
        return Err(call.error("permission_error", &["modify", "shared_term"], Some(compound)));
    }
    Ok(Some(position - 1))
}

/// `setarg(+Position, +Compound, ?Value)` fails where it would make a cycle, as unification does.
fn setarg(call: &mut Call<'_>, position: Term, compound: Term, value: Term) -> Fallible<bool> {
    let Some(index) = index_to_set(call, position, compound)? else { return Ok(false) };
    Ok(call.heap().set_argument(compound, index, value))
}

fn nb_setarg(call: &mut Call<'_>, position: Term, compound: Term, value: Term) -> Fallible<bool> {
    let Some(index) = index_to_set(call, position, compound)? else { return Ok(false) };
    let mut copy = value;
    if !value.is_constant() {
        let stored = call.heap().store(&[value]);
        call.reserve(stored.size() * size_of::<Term>())?;
        call.spend_on(call.stacks.choices.level())?;
        copy = call.heap().load(&stored);
    }
    call.stacks.set_argument_for_good(&mut call.machine.heap, compound, index, copy);
    Ok(true)
}
