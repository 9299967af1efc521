//! What arithmetic, `format/2` and the standard order all need to know about numbers.

use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::term::Number;

/// Compares two numbers by value, so that `1` equals `1.0`. Gives `None` if either is NaN.
pub fn compare_numbers(left: &Number, right: &Number) -> Option<Ordering> {
    match (left, right) {
        (Number::Integer(left), Number::Integer(right)) => Some(left.cmp(right)),
        (Number::Float(_), _) | (_, Number::Float(_)) => left.to_f64().partial_cmp(&right.to_f64()),
        _ => Some(as_integer(left)?.cmp(&as_integer(right)?)),
    }
}

/// The number as an unbounded integer, unless it is a float.
pub fn as_integer(number: &Number) -> Option<BigInt> {
    match number {
        Number::Integer(value) => Some((*value).into()),
        Number::Big(value) => Some(value.clone()),
        Number::Float(_) => None,
    }
}

pub fn is_float(number: &Number) -> bool {
    matches!(number, Number::Float(_))
}
