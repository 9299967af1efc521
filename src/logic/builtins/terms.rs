//! Unifying, comparing, building and taking apart terms.
//!
//! In a clause, `=/2`, `==/2`, `is/2` and the arithmetic comparisons are compiled in place. Their
//! entries here serve goals that are called as terms.

use std::cmp::Ordering;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::Builtin::{Arity1, Arity2, Arity3};
use super::{BuiltinTable, Call, evaluate};
use crate::logic::code::Comparison;
use crate::logic::numbers::compare_numbers;
use crate::logic::order::{compare, identical};
use crate::logic::stop::Fallible;
use crate::term::{Heap, Tag, Term, View, repeats, sym, unify_one_way};

/// The most cells that a new variable takes: its own, a list's three, and one while it is built.
const CELLS_PER_FRESH_VARIABLE: usize = 5;
/// The bits of a hash that fit into a small integer that is not negative.
const HASH_BITS: u32 = 59;

pub const BUILTINS: BuiltinTable = &[
    ("=", Arity2(|call, left, right| call.unify(left, right))),
    ("unify_with_occurs_check", Arity2(|call, left, right| call.unify(left, right))),
    ("$has_type", Arity2(|call, term, name| Ok(call.heap().unify_with_type(term, name)))),
    ("$typed_category", Arity2(typed_category)),
    ("$subsumes", Arity2(subsumes)),
    ("==", Arity2(|call, left, right| Ok(identical(call.heap(), left, right)))),
    ("\\==", Arity2(|call, left, right| Ok(!identical(call.heap(), left, right)))),
    ("=@=", Arity2(are_variants)),
    ("\\=@=", Arity2(|call, left, right| Ok(!are_variants(call, left, right)?))),
    ("@<", Arity2(|call, left, right| Ok(compare(call.heap(), left, right).is_lt()))),
    ("@>", Arity2(|call, left, right| Ok(compare(call.heap(), left, right).is_gt()))),
    ("@=<", Arity2(|call, left, right| Ok(compare(call.heap(), left, right).is_le()))),
    ("@>=", Arity2(|call, left, right| Ok(compare(call.heap(), left, right).is_ge()))),
    ("compare", Arity3(compare_terms)),
    ("is", Arity2(is)),
    ("<", Arity2(compare_values)),
    (">", Arity2(compare_values)),
    ("=<", Arity2(compare_values)),
    (">=", Arity2(compare_values)),
    ("=:=", Arity2(compare_values)),
    ("=\\=", Arity2(compare_values)),
    ("string", Arity1(|_, term| Ok(term.is(Tag::String)))),
    ("ground", Arity1(|call, term| Ok(call.heap().is_ground(term)))),
    ("functor", Arity3(functor)),
    ("$arg", Arity3(argument)),
    ("=..", Arity2(univ)),
    ("copy_term", Arity2(copy_term)),
    ("term_variables", Arity2(term_variables)),
    ("term_singletons", Arity2(term_singletons)),
    ("$variant_hash", Arity2(variant_hash)),
    ("$skip_list", Arity3(skip_list)),
    ("$fresh_list", Arity2(fresh_list)),
];

/// `'$subsumes'(?General, ?Specific)` binds the general term so that it equals the specific one.
fn subsumes(call: &mut Call<'_>, general: Term, specific: Term) -> Fallible<bool> {
    Ok(unify_one_way(call.heap(), general, specific))
}

fn are_variants(call: &mut Call<'_>, left: Term, right: Term) -> Fallible<bool> {
    let left = call.variant(left)?;
    let right = call.variant(right)?;
    Ok(left == right)
}

/// `compare(?Order, +Left, +Right)`.
fn compare_terms(call: &mut Call<'_>, order: Term, left: Term, right: Term) -> Fallible<bool> {
    let name = match compare(call.heap(), left, right) {
        Ordering::Less => sym::LESS,
        Ordering::Equal => sym::UNIFY,
        Ordering::Greater => sym::GREATER,
    };
    call.unify(order, Term::atom(name))
}

fn is(call: &mut Call<'_>, result: Term, expression: Term) -> Fallible<bool> {
    let number = evaluate(call, expression)?;
    let value = call.heap().new_number(&number);
    call.unify(result, value)
}

/// Makes the arithmetic comparison that the built-in is named after.
fn compare_values(call: &mut Call<'_>, left: Term, right: Term) -> Fallible<bool> {
    let left = evaluate(call, left)?;
    let right = evaluate(call, right)?;
    let comparison = Comparison::named(call.functor().name().name());
    Ok(comparison.is_some_and(|comparison| comparison.accepts(compare_numbers(&left, &right))))
}

/// The name and the arguments of a term that is not a variable. A term that is not a compound is
/// its own name, and has no arguments.
pub fn name_and_arguments(heap: &Heap, term: Term) -> (Term, &[Term]) {
    match heap.view(term) {
        View::Compound(name, arguments) => (Term::atom(name), arguments),
        _ => (term, &[]),
    }
}

/// The inverse of [`name_and_arguments`].
fn assemble(call: &mut Call<'_>, name: Term, arguments: &[Term]) -> Fallible<Term> {
    match call.machine.heap.view(name) {
        View::Atom(name) => Ok(call.heap().new_compound(name, arguments)),
        View::Variable(_) | View::Compound(..) => Err(call.type_error("atomic", name)),
        _ if arguments.is_empty() => Ok(name),
        _ => Err(call.type_error("atom", name)),
    }
}

fn fresh_variables(call: &mut Call<'_>, count: usize) -> Fallible<Vec<Term>> {
    call.reserve(count.saturating_mul(CELLS_PER_FRESH_VARIABLE * size_of::<Term>()))?;
    Ok((0..count).map(|_| call.heap().new_variable()).collect())
}

/// `functor(?Term, ?Name, ?Arity)`.
fn functor(call: &mut Call<'_>, term: Term, name: Term, arity: Term) -> Fallible<bool> {
    if !term.is(Tag::Variable) {
        let (own_name, arguments) = name_and_arguments(&call.machine.heap, term);
        let own_arity = Term::index(arguments.len());
        return call.unify_all(&[(name, own_name), (arity, own_arity)]);
    }

    let arity = call.natural(arity)?;
    if arity > Term::MAX_ARITY {
        return Err(call.error("representation_error", &["max_arity"], None));
    }
    let arguments = fresh_variables(call, arity)?;
    let built = assemble(call, name, &arguments)?;
    call.unify(term, built)
}

/// `'$arg'(+Position, +Term, ?Argument)`, with positions from 1.
fn argument(call: &mut Call<'_>, position: Term, term: Term, argument: Term) -> Fallible<bool> {
    let position = call.integer(position)?;
    let View::Compound(_, arguments) = call.machine.heap.view(term) else {
        return Err(call.type_error("compound", term));
    };
    let Ok(position @ 1..) = usize::try_from(position) else { return Ok(false) };
    let Some(&found) = arguments.get(position - 1) else { return Ok(false) };
    call.unify(argument, found)
}

/// `Term =.. [Name|Arguments]`.
fn univ(call: &mut Call<'_>, term: Term, list: Term) -> Fallible<bool> {
    if !term.is(Tag::Variable) {
        let (name, arguments) = name_and_arguments(&call.machine.heap, term);
        let items = [&[name], arguments].concat();
        return call.unify_list(list, &items);
    }

    let items = call.list(list)?;
    let Some((&name, arguments)) = items.split_first() else {
        return Err(call.domain_error("non_empty_list", list));
    };
    let built = assemble(call, name, arguments)?;
    call.unify(term, built)
}

fn copy_term(call: &mut Call<'_>, original: Term, copy: Term) -> Fallible<bool> {
    let original = call.with_waiting(original);
    let stored = call.heap().store(&[original]);
    call.reserve(stored.size() * size_of::<Term>())?;
    let built = call.load_with_waiting(&stored);
    call.unify(copy, built)
}

fn term_variables(call: &mut Call<'_>, term: Term, list: Term) -> Fallible<bool> {
    let variables = call.heap().variables(term);
    call.unify_list(list, &variables)
}

fn term_singletons(call: &mut Call<'_>, term: Term, list: Term) -> Fallible<bool> {
    let is_repeated = repeats(call.heap(), &[term]);
    let mut variables = call.heap().variables(term);
    variables.retain(|variable| !is_repeated[variable]);
    call.unify_list(list, &variables)
}

/// `'$variant_hash'(+Term, -Hash)` gives the same integer for variants.
fn variant_hash(call: &mut Call<'_>, term: Term, hash: Term) -> Fallible<bool> {
    let bits = BuildHasherDefault::<DefaultHasher>::default().hash_one(call.variant(term)?);
    let value = call.heap().new_integer((bits >> (u64::BITS - HASH_BITS)) as i64);
    call.unify(hash, value)
}

/// `'$skip_list'(?List, -Length, -End)` counts a list's items, and finds what follows them.
fn skip_list(call: &mut Call<'_>, list: Term, length: Term, end: Term) -> Fallible<bool> {
    let mut count = 0;
    let mut rest = list;
    while let Some([_, tail]) = call.heap().destructure(rest, sym::CONS) {
        count += 1;
        rest = tail;
    }
    call.spend_on(count)?;
    call.unify_all(&[(length, Term::index(count)), (end, rest)])
}

/// `'$fresh_list'(+Length, -List)` makes a list of new variables.
fn fresh_list(call: &mut Call<'_>, length: Term, list: Term) -> Fallible<bool> {
    let length = call.natural(length)?;
    let items = fresh_variables(call, length)?;
    call.unify_list(list, &items)
}

/// `'$typed_category'(+Value, -Category)` gives the category that reads a typed value: the value,
/// under the name of its family. It fails for any other term.
fn typed_category(call: &mut Call<'_>, value: Term, category: Term) -> Fallible<bool> {
    let heap = call.heap();
    let Some((id, types)) = heap.type_of(value).zip(heap.types()) else { return Ok(false) };
    let family = types.hierarchy.name(types.family(id));
    let shared = heap.new_compound(family, &[value]);
    call.unify(category, shared)
}
