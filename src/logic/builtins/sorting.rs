//! `sort/2`, `msort/2`, `keysort/2` and `sort/4`, which are all one stable sort in the standard
//! order of terms.

use super::Builtin::{Arity2, Arity4};
use super::terms::name_and_arguments;
use super::{BuiltinTable, Call};
use crate::logic::order::{compare, identical};
use crate::logic::stop::Fallible;
use crate::term::{Term, sym};

pub const BUILTINS: BuiltinTable = &[
    ("sort", Arity2(|call, list, sorted| sort(call, Key::Whole, Order::LESS, list, sorted))),
    ("msort", Arity2(|call, list, sorted| sort(call, Key::Whole, Order::AT_MOST, list, sorted))),
    ("sort", Arity4(sort_by_key)),
    ("keysort", Arity2(keysort)),
];

/// The part of each item that is compared.
#[derive(Clone, Copy)]
enum Key {
    Whole,
    /// The argument at this index, from 0.
    Argument(usize),
}

/// How each key of the result relates to the next.
#[derive(Clone, Copy)]
struct Order {
    is_descending: bool,
    /// Whether only the first of the items with identical keys is kept.
    is_strict: bool,
}

impl Order {
    const LESS: Order = Order { is_descending: false, is_strict: true };
    const AT_MOST: Order = Order { is_descending: false, is_strict: false };
    const GREATER: Order = Order { is_descending: true, is_strict: true };
    const AT_LEAST: Order = Order { is_descending: true, is_strict: false };
}

struct KeyedItem {
    key: Term,
    item: Term,
}

/// `sort(+Key, +Order, +List, -Sorted)`, where `Key` is an argument's position, or 0 for the whole.
fn sort_by_key(
    call: &mut Call<'_>,
    key: Term,
    order: Term,
    list: Term,
    sorted: Term,
) -> Fallible<bool> {
    let key = match call.natural(key)? {
        0 => Key::Whole,
        position => Key::Argument(position - 1),
    };
    let order = match call.name(order)?.name() {
        "@<" => Order::LESS,
        "@=<" => Order::AT_MOST,
        "@>" => Order::GREATER,
        "@>=" => Order::AT_LEAST,
        _ => return Err(call.domain_error("order", order)),
    };
    sort(call, key, order, list, sorted)
}

fn keysort(call: &mut Call<'_>, pairs: Term, sorted: Term) -> Fallible<bool> {
    for pair in call.list(pairs)? {
        if call.heap().destructure::<2>(pair, sym::MINUS).is_none() {
            return Err(call.type_error("pair", pair));
        }
    }
    sort(call, Key::Argument(0), Order::AT_MOST, pairs, sorted)
}

fn sort(call: &mut Call<'_>, key: Key, order: Order, list: Term, sorted: Term) -> Fallible<bool> {
    let mut keyed = Vec::new();
    for item in call.list(list)? {
        keyed.push(KeyedItem { key: key_of(call, item, key)?, item });
    }
    call.spend(keyed.len())?;

    let heap = &call.machine.heap;
    keyed.sort_by(|left, right| {
        let ascending = compare(heap, left.key, right.key);
        if order.is_descending { ascending.reverse() } else { ascending }
    });
    if order.is_strict {
        keyed.dedup_by(|left, right| identical(heap, left.key, right.key));
    }

    let items: Vec<Term> = keyed.iter().map(|keyed| keyed.item).collect();
    call.unify_list(sorted, &items)
}

fn key_of(call: &mut Call<'_>, item: Term, key: Key) -> Fallible<Term> {
    let Key::Argument(index) = key else { return Ok(item) };
    let (_, arguments) = name_and_arguments(&call.machine.heap, item);
    match arguments.get(index) {
        Some(&argument) => Ok(argument),
        None => Err(call.type_error("compound", item)),
    }
}
