//! What goals can ask about modules. `grammar-dsl/prelude/modules.pl` builds on these.
//!
//! In a program without modules everything is in `user`, and linking changes nothing.

use super::Builtin::{Arity1, Arity2, Arity3};
use super::{BuiltinTable, Call};
use crate::logic::modules::{Modules, has_open_module, plain_name, system, user};
use crate::logic::stop::Fallible;
use crate::term::{Symbol, Tag, Term, View, sym};
use crate::text::SharedSort;

pub const BUILTINS: BuiltinTable = &[
    ("strip_module", Arity3(strip_module)),
    ("$modules", Arity1(modules)),
    ("$linked_name", Arity3(linked_name)),
    ("$linked_head", Arity2(linked_head)),
    ("$linked_body", Arity2(linked_body)),
];

fn root(call: &Call<'_>) -> Symbol {
    call.program.predicates.modules.as_deref().map_or_else(user, Modules::root)
}

/// `strip_module(+Term, -Module, -Plain)` takes off each `module:` that has an atom on its left.
fn strip_module(call: &mut Call<'_>, mut term: Term, module: Term, plain: Term) -> Fallible<bool> {
    let mut innermost = root(call);
    let heap = &call.machine.heap;
    while let Some([qualifier, inner]) = heap.destructure(term, sym::MODULE)
        && let View::Atom(name) = heap.view(qualifier)
    {
        innermost = name;
        term = inner;
    }
    call.unify_all(&[(module, Term::atom(innermost)), (plain, term)])
}

/// `'$modules'(-Names)` lists the modules.
fn modules(call: &mut Call<'_>, list: Term) -> Fallible<bool> {
    let mut names = vec![system(), user()];
    names.extend(call.program.predicates.modules.iter().flat_map(|modules| modules.names()));
    names.shared_sort();
    names.dedup();
    let names: Vec<Term> = names.into_iter().map(Term::atom).collect();
    call.unify_list(list, &names)
}

/// `'$linked_name'(+Linked, -Module, -Name)` tells whose a linked name is, and how it is written.
fn linked_name(call: &mut Call<'_>, linked: Term, module: Term, name: Term) -> Fallible<bool> {
    let linked = call.name(linked)?;
    let modules = call.program.predicates.modules.as_deref();
    let owner = modules.map_or_else(user, |modules| modules.qualified_name(linked).module);
    call.unify_all(&[(module, Term::atom(owner)), (name, Term::atom(plain_name(linked)))])
}

/// `'$linked_head'(:Head, -Linked)` gives a head the name of the predicate that it means.
fn linked_head(call: &mut Call<'_>, qualified: Term, linked: Term) -> Fallible<bool> {
    let root = root(call);
    let mut head = call.without_module(qualified);
    let functor = call.callable(head)?;
    if let Some(linker) = call.linker() {
        let (module, _) = linker.strip(root, qualified);
        let name = linker.meaning(module, functor).symbol();
        let arguments = linker.heap.arguments(head).to_vec();
        head = linker.heap.new_compound(name, &arguments);
    }
    call.unify(linked, head)
}

/// `'$linked_body'(:Body, -Linked)` links the body of a grammar rule. It fails if that or its
/// module is a variable.
fn linked_body(call: &mut Call<'_>, body: Term, linked: Term) -> Fallible<bool> {
    let root = root(call);
    let plain = call.without_module(body);
    if plain.is(Tag::Variable) || has_open_module(&call.machine.heap, body) {
        return Ok(false);
    }
    let body = call.linker().map_or(plain, |mut linker| linker.rule_body(root, body));
    call.unify(linked, body)
}
