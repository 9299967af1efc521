//! Testing, comparing, sorting, building and taking apart terms.

use std::cmp::Ordering;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::Builtins;
use crate::logic::arithmetic::compare_numbers;
use crate::logic::code::Comparison;
use crate::logic::compare;
use crate::logic::order::identical;
use crate::logic::solver::{Fallible, Solver};
use crate::term::{Heap, Number, Tag, Term, View, repeats, sym};

pub const BUILTINS: Builtins = &[
    ("=", 2, |solver, args| solver.unify(args[0], args[1])),
    ("unify_with_occurs_check", 2, |solver, args| solver.unify(args[0], args[1])),
    ("==", 2, |solver, args| Ok(identical(solver.heap(), args[0], args[1]))),
    ("\\==", 2, |solver, args| Ok(!identical(solver.heap(), args[0], args[1]))),
    ("=@=", 2, |solver, args| Ok(solver.variant(args[0])? == solver.variant(args[1])?)),
    ("\\=@=", 2, |solver, args| Ok(solver.variant(args[0])? != solver.variant(args[1])?)),
    ("@<", 2, |solver, args| Ok(compare(solver.heap(), args[0], args[1]).is_lt())),
    ("@>", 2, |solver, args| Ok(compare(solver.heap(), args[0], args[1]).is_gt())),
    ("@=<", 2, |solver, args| Ok(compare(solver.heap(), args[0], args[1]).is_le())),
    ("@>=", 2, |solver, args| Ok(compare(solver.heap(), args[0], args[1]).is_ge())),
    ("compare", 3, compare_terms),
    ("is", 2, is),
    ("<", 2, compare_values),
    (">", 2, compare_values),
    ("=<", 2, compare_values),
    (">=", 2, compare_values),
    ("=:=", 2, compare_values),
    ("=\\=", 2, compare_values),
    ("string", 1, |_, args| Ok(args[0].is(Tag::String))),
    ("ground", 1, |solver, args| Ok(solver.heap().is_ground(args[0]))),
    ("functor", 3, functor),
    ("$arg", 3, argument),
    ("=..", 2, univ),
    ("copy_term", 2, copy_term),
    ("term_variables", 2, term_variables),
    ("term_singletons", 2, term_singletons),
    ("$variant_hash", 2, variant_hash),
    ("$skip_list", 3, skip_list),
    ("$fresh_list", 2, fresh_list),
    ("sort", 2, |solver, args| sort(solver, 0, "@<", args)),
    ("msort", 2, |solver, args| sort(solver, 0, "@=<", args)),
    ("sort", 4, sort_by_key),
    ("keysort", 2, keysort),
];

/// The test that a predicate of one argument makes of a resolved term.
pub fn type_test(name: &str) -> Option<fn(&Heap, Term) -> bool> {
    Some(match name {
        "var" => |_, term| term.is(Tag::Variable),
        "nonvar" => |_, term| !term.is(Tag::Variable),
        "atom" => |_, term| term.is(Tag::Atom) && term != Term::NIL,
        "number" => |heap, term| heap.number(term).is_some(),
        "integer" => {
            |heap, term| matches!(heap.number(term), Some(Number::Integer(_) | Number::Big(_)))
        }
        "float" => |heap, term| matches!(heap.number(term), Some(Number::Float(_))),
        "atomic" => |heap, term| term.is_constant() || heap.number(term).is_some(),
        "compound" => {
            |heap, term| matches!(heap.view(term), View::Compound(..) | View::Structure(_))
        }
        "callable" => |heap, term| {
            term != Term::NIL && matches!(heap.view(term), View::Atom(_) | View::Compound(..))
        },
        _ => return None,
    })
}

fn compare_terms(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let order = match compare(solver.heap(), args[1], args[2]) {
        Ordering::Less => sym::LESS,
        Ordering::Equal => sym::UNIFY,
        Ordering::Greater => sym::GREATER,
    };
    solver.unify(args[0], Term::atom(order))
}

fn is(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let number = solver.evaluate(args[1])?;
    let value = solver.heap().new_number(&number);
    solver.unify(args[0], value)
}

fn compare_values(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let name = solver.program.predicates[solver.builtin as usize].functor.name();
    let order = compare_numbers(&solver.evaluate(args[0])?, &solver.evaluate(args[1])?);
    Ok(Comparison::named(name.name()).is_some_and(|comparison| comparison.accepts(order)))
}

/// The name and the arguments of a term that is not a variable. What is no compound is its own name.
fn parts(heap: &Heap, term: Term) -> (Term, &[Term]) {
    match heap.view(term) {
        View::Compound(name, arguments) => (Term::atom(name), arguments),
        _ => (term, &[]),
    }
}

fn assemble(solver: &mut Solver<'_>, name: Term, arguments: &[Term]) -> Fallible<Term> {
    match solver.machine.heap.view(name) {
        View::Atom(name) => Ok(solver.heap().new_compound(name, arguments)),
        View::Variable(_) | View::Compound(..) => Err(solver.type_error("atomic", name)),
        _ if arguments.is_empty() => Ok(name),
        _ => Err(solver.type_error("atom", name)),
    }
}

fn fresh_variables(solver: &mut Solver<'_>, count: Term) -> Fallible<Vec<Term>> {
    let count = solver.natural(count)?;
    solver.reserve(count.saturating_mul(5 * size_of::<Term>()))?;
    Ok((0..count).map(|_| solver.heap().new_variable()).collect())
}

fn functor(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    if args[0].is(Tag::Variable) {
        if solver.natural(args[2])? > Term::MAX_ARITY {
            return Err(solver.error("representation_error", &["max_arity"], None));
        }
        let arguments = fresh_variables(solver, args[2])?;
        let term = assemble(solver, args[1], &arguments)?;
        return solver.unify(args[0], term);
    }
    let (name, arguments) = parts(&solver.machine.heap, args[0]);
    let arity = Term::index(arguments.len());
    Ok(solver.unify(args[1], name)? && solver.unify(args[2], arity)?)
}

fn argument(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let index = solver.integer(args[0])?;
    let View::Compound(_, arguments) = solver.machine.heap.view(args[1]) else {
        return Err(solver.type_error("compound", args[1]));
    };
    match usize::try_from(index).ok().and_then(|index| arguments.get(index.checked_sub(1)?)) {
        Some(&argument) => solver.unify(args[2], argument),
        None => Ok(false),
    }
}

fn univ(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    if !args[0].is(Tag::Variable) {
        let (name, arguments) = parts(&solver.machine.heap, args[0]);
        let items = [&[name], arguments].concat();
        return solver.unify_list(args[1], &items);
    }
    let items = solver.list(args[1])?;
    let Some((&name, arguments)) = items.split_first() else {
        return Err(solver.domain_error("non_empty_list", args[1]));
    };
    let term = assemble(solver, name, arguments)?;
    solver.unify(args[0], term)
}

fn copy_term(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let stored = solver.heap().store(&args[..1]);
    solver.reserve(stored.size() * size_of::<Term>())?;
    let copy = solver.heap().load(&stored);
    solver.unify(args[1], copy)
}

fn term_variables(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let variables = solver.heap().variables(args[0]);
    solver.unify_list(args[1], &variables)
}

fn term_singletons(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let (repeats, mut variables) =
        (repeats(solver.heap(), &args[..1]), solver.heap().variables(args[0]));
    variables.retain(|variable| !repeats[variable]);
    solver.unify_list(args[1], &variables)
}

fn variant_hash(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(solver.variant(args[0])?);
    solver.unify(args[1], Term::index((hash >> 5) as usize))
}

/// `'$skip_list'(+List, -Length, -End)`.
fn skip_list(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let (mut length, mut end) = (0, args[0]);
    while let Some([_, rest]) = solver.heap().destructure(end, sym::CONS) {
        (length, end) = (length + 1, rest);
    }
    solver.spend_on(length)?;
    Ok(solver.unify(args[1], Term::index(length))? && solver.unify(args[2], end)?)
}

fn fresh_list(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let items = fresh_variables(solver, args[0])?;
    solver.unify_list(args[1], &items)
}

fn sort_by_key(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    match (solver.natural(args[0])?, solver.name(args[1])?.name()) {
        (key, order @ ("@<" | "@=<" | "@>" | "@>=")) => sort(solver, key, order, &args[2..]),
        _ => Err(solver.domain_error("order", args[1])),
    }
}

fn keysort(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    for item in solver.list(args[0])? {
        if solver.heap().destructure::<2>(item, sym::MINUS).is_none() {
            return Err(solver.type_error("pair", item));
        }
    }
    sort(solver, 1, "@=<", args)
}

/// Sorts stably by the argument `key`, or by the whole item for 0. A strict order drops duplicates.
fn sort(solver: &mut Solver<'_>, key: usize, order: &str, args: &[Term]) -> Fallible<bool> {
    let mut keyed = Vec::new();
    for item in solver.list(args[0])? {
        let key = match key.checked_sub(1) {
            None => Some(&item),
            Some(index) => parts(&solver.machine.heap, item).1.get(index),
        };
        match key {
            Some(&key) => keyed.push((key, item)),
            None => return Err(solver.type_error("compound", item)),
        }
    }
    solver.spend(keyed.len())?;
    let (heap, descending) = (&solver.machine.heap, order.contains('>'));
    keyed.sort_by(|left, right| {
        let order = compare(heap, left.0, right.0);
        if descending { order.reverse() } else { order }
    });
    if !order.contains('=') {
        keyed.dedup_by(|left, right| identical(heap, left.0, right.0));
    }
    let items: Vec<Term> = keyed.into_iter().map(|(_, item)| item).collect();
    solver.unify_list(args[1], &items)
}
