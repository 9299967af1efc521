//! The standard order of terms: variables, numbers, strings, atoms, compounds, feature structures.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::arithmetic::compare_numbers;
use crate::term::{Heap, Number, Symbol, Tag, Term, View, sym};

/// After this many compounds a comparison starts to skip the pairs that it has met before.
const STEPS_BEFORE_REMEMBERING: usize = 4096;

/// Whether `==` holds.
#[inline]
pub fn identical(heap: &Heap, left: Term, right: Term) -> bool {
    let (left, right) = (heap.dereference(left), heap.dereference(right));
    let are_interned = || heap.is_interned(left) && heap.is_interned(right);
    left == right
        || !left.is_constant()
            && left.tag() == right.tag()
            && !are_interned()
            && compare(heap, left, right).is_eq()
}

/// Compares in the standard order. Structures compare as their features do, sorted by name.
pub fn compare(heap: &Heap, left: Term, right: Term) -> Ordering {
    let mut todo: SmallVec<[(Term, Term); 8]> = SmallVec::new();
    todo.push((left, right));
    let (mut steps, mut seen) = (0, FxHashSet::default());
    while let Some((left, right)) = todo.pop() {
        let (left, right) = (heap.dereference(left), heap.dereference(right));
        if left == right {
            continue;
        }
        if left.is(Tag::Integer) && right.is(Tag::Integer) {
            return left.value().cmp(&right.value());
        }
        steps += 1;
        if steps > STEPS_BEFORE_REMEMBERING && !seen.insert((left, right)) {
            continue;
        }
        let order = match (heap.view(left), heap.view(right)) {
            (View::Variable(left), View::Variable(right)) => left.cmp(&right),
            (View::Number(left), View::Number(right)) => order_numbers(&left, &right),
            (View::Atom(left), View::Atom(right)) | (View::String(left), View::String(right)) => {
                order_names(left, right)
            }
            (View::Compound(left_name, left), View::Compound(right_name, right)) => {
                todo.extend(left.iter().copied().zip(right.iter().copied()).rev());
                left.len().cmp(&right.len()).then_with(|| order_names(left_name, right_name))
            }
            (View::Structure(left), View::Structure(right)) => {
                let pairs = by_name(left).into_iter().zip(by_name(right));
                todo.extend(
                    pairs
                        .rev()
                        .flat_map(|(left, right)| [(left[1], right[1]), (left[0], right[0])]),
                );
                left.len().cmp(&right.len())
            }
            (left, right) => rank(&left).cmp(&rank(&right)),
        };
        if order.is_ne() {
            return order;
        }
    }
    Ordering::Equal
}

/// The features of a structure in the order of their names.
pub fn by_name(features: &[[Term; 2]]) -> Vec<[Term; 2]> {
    let mut features = features.to_vec();
    features.sort_by_key(|feature| feature[0].symbol().name());
    features
}

/// `[]` comes before every atom.
fn order_names(left: Symbol, right: Symbol) -> Ordering {
    (right == sym::NIL).cmp(&(left == sym::NIL)).then_with(|| left.name().cmp(right.name()))
}

fn order_numbers(left: &Number, right: &Number) -> Ordering {
    if let (Number::Float(left), Number::Float(right)) = (left, right) {
        return right.is_nan().cmp(&left.is_nan()).then(left.total_cmp(right));
    }
    let is_integer = |number| !matches!(number, &Number::Float(_));
    let by_value = compare_numbers(left, right).unwrap_or(Ordering::Equal);
    by_value.then(is_integer(left).cmp(&is_integer(right)))
}

fn rank(view: &View<'_>) -> u8 {
    match view {
        View::Variable(_) => 0,
        View::Number(_) => 1,
        View::String(_) => 2,
        View::Atom(_) => 3,
        View::Compound(..) => 4,
        View::Structure(_) => 5,
    }
}
