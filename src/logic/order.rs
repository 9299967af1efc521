//! The standard order of terms, which `==/2`, `compare/3` and the sorting predicates use.
//!
//! Variables come first, then numbers, strings, atoms, compounds and feature structures. Compounds
//! compare by arity, then by name, then by their arguments from the left. Structures compare by
//! their number of features, and then feature by feature in the order of the names. Two lambda
//! terms compare by their normal forms.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::numbers::{compare_numbers, is_float};
use crate::term::lambda::{NormalSizes, Part, normal_form};
use crate::term::{Heap, Number, Symbol, Tag, Term, View, sym};
use crate::text::with_stack;

/// After this many pairs a comparison starts to skip those that it has met before, since shared
/// subterms can make a small term look exponentially large.
const PAIRS_BEFORE_REMEMBERING: usize = 4096;

/// The pairs of subterms that are still to be compared. The next one is last.
type Pairs = SmallVec<[(Term, Term); 8]>;

/// Whether `left == right` holds.
#[inline]
pub fn identical(heap: &Heap, left: Term, right: Term) -> bool {
    let left = heap.dereference(left);
    let right = heap.dereference(right);
    if left == right {
        return true;
    }
    if !left.has_parts() || left.tag() != right.tag() {
        return false;
    }
    if left.is(Tag::Compound) && heap.are_unique(left, right) {
        return false;
    }
    compare(heap, left, right).is_eq()
}

/// Compares two terms in the standard order.
pub fn compare(heap: &Heap, left: Term, right: Term) -> Ordering {
    let mut todo = Pairs::new();
    todo.push((left, right));
    let mut pairs_met = 0;
    let mut seen = FxHashSet::default();
    while let Some((left, right)) = todo.pop() {
        let left = heap.dereference(left);
        let right = heap.dereference(right);
        if left == right {
            continue;
        }
        if left.is(Tag::Integer) && right.is(Tag::Integer) {
            return left.value().cmp(&right.value());
        }

        if left.is(Tag::Atom) && right.is(Tag::Atom) && left.symbol() != right.symbol() {
            return order_names(left.symbol(), right.symbol());
        }

        pairs_met += 1;
        if pairs_met > PAIRS_BEFORE_REMEMBERING {
            let is_new = seen.insert((left, right));
            if !is_new {
                continue;
            }
        }

        if let Some(arity) = common_arity(heap, left, right) {
            for index in (0..arity).rev() {
                todo.push((heap.argument(left, index), heap.argument(right, index)));
            }
            continue;
        }
        let order = match compare_lambdas(heap, left, right) {
            Some(order) => order,
            None => compare_tops(heap.view(left), heap.view(right), &mut todo),
        };
        if order.is_ne() {
            return order;
        }
    }
    Ordering::Equal
}

/// The arity of two dereferenced terms, if they are compounds whose arguments alone decide their
/// order.
#[inline]
fn common_arity(heap: &Heap, left: Term, right: Term) -> Option<usize> {
    if !left.is(Tag::Compound) || !right.is(Tag::Compound) {
        return None;
    }
    let functor = heap.functor(left);
    let is_special = matches!(functor.name(), sym::FLOAT | sym::BIG | sym::LAMBDA);
    if functor == heap.functor(right) && !is_special { Some(functor.arity()) } else { None }
}

/// Compares two terms without looking at their parts, and adds the pairs of parts to `todo`.
#[inline]
fn compare_tops(left: View<'_>, right: View<'_>, todo: &mut Pairs) -> Ordering {
    match (left, right) {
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
            let features = left.iter().zip(right);
            for (&[left_name, left_value], &[right_name, right_value]) in features.rev() {
                todo.push((left_value, right_value));
                todo.push((left_name, right_name));
            }
            left.len().cmp(&right.len())
        }
        (left, right) => rank(&left).cmp(&rank(&right)),
    }
}

/// Compares two lambda terms by their normal forms, whatever their bound variables are called. It
/// is `None` for other terms, and for those that cannot be reduced.
#[inline]
fn compare_lambdas(heap: &Heap, left: Term, right: Term) -> Option<Ordering> {
    let [left] = heap.destructure(left, sym::LAMBDA)?;
    let [right] = heap.destructure(right, sym::LAMBDA)?;
    let left = normal_form(heap, left, &NormalSizes::default()).ok()?;
    let right = normal_form(heap, right, &NormalSizes::default()).ok()?;
    let pairs = left.parts.into_iter().zip(right.parts);
    let mut orders = pairs.map(|(left, right)| order_parts(heap, left, right));
    Some(orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
}

/// Bound variables come first, then other leaves, and then the rest by arity and name.
fn order_parts(heap: &Heap, left: Part, right: Part) -> Ordering {
    let key = |part| match part {
        Part::Bound { depth } => (None, depth, None),
        Part::Done(_) | Part::Outside(_) => (Some(0), 0, None),
        Part::Binder { binder, .. } => (Some(2), 0, Some(binder)),
        Part::Operation { name, arity } => (Some(arity), 0, Some(name)),
    };
    match (left, right) {
        (Part::Done(left) | Part::Outside(left), Part::Done(right) | Part::Outside(right)) => {
            with_stack(|| compare(heap, left, right))
        }
        _ => key(left).cmp(&key(right)),
    }
}

/// Names are in alphabetical order, but `[]` comes before every atom.
fn order_names(left: Symbol, right: Symbol) -> Ordering {
    let nil_first = (left != sym::NIL).cmp(&(right != sym::NIL));
    nil_first.then_with(|| left.cmp(&right))
}

/// Numbers are in the order of their values. NaN comes before other floats, and a float comes
/// before the integer of the same value.
fn order_numbers(left: &Number, right: &Number) -> Ordering {
    if let (Number::Float(left), Number::Float(right)) = (left, right) {
        let nan_first = right.is_nan().cmp(&left.is_nan());
        return nan_first.then(left.total_cmp(right));
    }
    let by_value = compare_numbers(left, right).unwrap_or(Ordering::Equal);
    let float_first = is_float(right).cmp(&is_float(left));
    by_value.then(float_first)
}

/// The position of a term's kind in the standard order.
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
