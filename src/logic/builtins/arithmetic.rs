//! The general evaluator of arithmetic, on unbounded integers and floats, with SWI-Prolog's default
//! flags.
//!
//! An expression is a term on the heap, which may be of any depth, so it is evaluated on explicit
//! stacks. Work on large integers is charged to the budget before it is done: `7 ** (10 ** 12)`
//! stops at the memory limit rather than trying.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};
use smallvec::{SmallVec, smallvec};

use super::Call;
use super::system::{elapsed_seconds, seconds_since_1970};
use crate::logic::Stop;
use crate::logic::code::small_integer_function;
use crate::logic::numbers::{as_integer, compare_numbers, is_float};
use crate::logic::stop::{Fallible, indicator};
use crate::term::{Number, Symbol, Term, View, sym};

/// No arithmetic function has more arguments than this.
const MAX_ARITY: usize = 2;
/// Reading this many bits of an integer counts as one inference.
const BITS_PER_INFERENCE: u64 = 64;
/// A result of N bits is taken to need N / 2 bytes: four times its size, for the temporaries.
const BITS_PER_RESERVED_BYTE: usize = 2;
/// A product of N bits counts as (N / 256) ^ 1.5 inferences, which is about how its time grows.
const PRODUCT_UNIT_BITS: f64 = 256.0;
const PRODUCT_COST_EXPONENT: f64 = 1.5;

/// What is left to do in an evaluation.
enum Task {
    /// Push the value of a term.
    Evaluate(Term),
    /// Replace the newest values by the function's result on them.
    Apply { name: Symbol, arity: usize },
}

type Tasks = SmallVec<[Task; 8]>;

/// The value of an expression.
pub fn evaluate(call: &mut Call<'_>, term: Term) -> Fallible<Number> {
    if let Some(number) = call.machine.heap.number(term) {
        return Ok(number);
    }
    let mut tasks: Tasks = smallvec![Task::Evaluate(term)];
    let mut values: SmallVec<[Number; 4]> = SmallVec::new();
    while let Some(task) = tasks.pop() {
        match task {
            Task::Evaluate(term) => {
                if let Some(value) = value_or_tasks(call, term, &mut tasks)? {
                    values.push(value);
                }
            }
            Task::Apply { name, arity } => {
                let value = apply(call, name, arity, &values)?;
                values.truncate(values.len() - arity);
                values.push(value);
            }
        }
    }
    Ok(values.swap_remove(0))
}

/// Gives the value of a term that needs no function, or else adds the tasks that will find it.
/// `"a"` is the code of its one character, and `[X]` is `X`.
#[inline]
fn value_or_tasks(call: &mut Call<'_>, term: Term, tasks: &mut Tasks) -> Fallible<Option<Number>> {
    let heap = &call.machine.heap;
    match heap.view(term) {
        View::Number(number) => return Ok(Some(number)),
        View::String(text) if text.name().chars().count() == 1 => {
            return Ok(text.name().chars().next().map(|only| Number::Integer(only as i64)));
        }
        View::Atom(name) => tasks.push(Task::Apply { name, arity: 0 }),
        View::Compound(sym::CONS, &[item, rest]) if heap.dereference(rest) == Term::NIL => {
            tasks.push(Task::Evaluate(item));
        }
        View::Compound(name, arguments) => {
            tasks.push(Task::Apply { name, arity: arguments.len() });
            if arguments.len() <= MAX_ARITY {
                tasks.extend(arguments.iter().rev().copied().map(Task::Evaluate));
            }
        }
        _ => return Err(call.type_error("evaluable", term)),
    }
    Ok(None)
}

/// Applies a function to the last of `values`.
#[inline]
fn apply(call: &mut Call<'_>, name: Symbol, arity: usize, values: &[Number]) -> Fallible<Number> {
    call.spend(1)?;
    let value = match (arity, values) {
        (0, _) => constant(call, name.name()),
        (1, [.., only]) => unary(call, name.name(), only)?,
        (2, [.., left, right]) => binary(call, name.name(), left, right)?,
        _ => None,
    };
    let Some(value) = value else {
        let culprit = indicator(call.heap(), name, arity);
        return Err(call.type_error("evaluable", culprit));
    };
    Ok(value)
}

/// The value of an atom, or `None` if it has none.
fn constant(call: &mut Call<'_>, name: &str) -> Option<Number> {
    Some(match name {
        "pi" => Number::Float(std::f64::consts::PI),
        "e" => Number::Float(std::f64::consts::E),
        "inf" | "infinite" => Number::Float(f64::INFINITY),
        "nan" => Number::Float(f64::NAN),
        "epsilon" => Number::Float(f64::EPSILON),
        "max_tagged_integer" => Number::Integer((1 << 60) - 1),
        "min_tagged_integer" => Number::Integer(-(1 << 60)),
        "cputime" => Number::Float(elapsed_seconds()),
        "realtime" => Number::Integer(seconds_since_1970() as i64),
        "max_integer" => Number::Integer(i64::MAX),
        "min_integer" => Number::Integer(i64::MIN),
        "random_float" => Number::Float(call.machine.random.f64().max(f64::MIN_POSITIVE)),
        _ => return None,
    })
}

/// The result of a function of one argument, or `None` if there is no such function.
fn unary(call: &mut Call<'_>, name: &str, only: &Number) -> Fallible<Option<Number>> {
    if let Some(round) = rounding_function(name) {
        let Number::Float(value) = only else { return Ok(Some(only.clone())) };
        let rounded = BigInt::from_f64(round(*value)).ok_or_else(|| undefined(call))?;
        return Ok(Some(rounded.into()));
    }
    if let Some(function) = float_function(name) {
        return checked_float(call, function(only.to_f64()), &[only]).map(Some);
    }
    let result = match (name, only) {
        ("+", _) => only.clone(),
        ("-", Number::Float(value)) => Number::Float(-value),
        ("-", _) => (-integer(call, only)?).into(),
        ("abs", Number::Float(value)) => Number::Float(value.abs()),
        ("abs", _) => integer(call, only)?.abs().into(),
        ("sign", Number::Float(value)) if *value == 0.0 => only.clone(),
        ("sign", Number::Float(value)) => Number::Float(value.signum()),
        ("sign", _) => integer(call, only)?.signum().into(),
        ("\\", _) => (!integer(call, only)?).into(),
        ("succ", _) => (integer(call, only)? + 1u8).into(),
        ("popcount", _) => Number::Integer(integer(call, only)?.magnitude().count_ones() as i64),
        ("msb", _) if only.to_f64() > 0.0 => {
            Number::Integer(integer(call, only)?.bits() as i64 - 1)
        }
        ("msb", _) => return Err(undefined(call)),
        ("random", _) => match integer(call, only)?.to_i64() {
            Some(end @ 1..) => Number::Integer(call.machine.random.i64(0..end)),
            _ => return Err(undefined(call)),
        },
        _ => return Ok(None),
    };
    Ok(Some(result))
}

/// The functions from a float to an integer.
fn rounding_function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "integer" | "round" => f64::round,
        "truncate" | "trunc" => f64::trunc,
        "floor" => f64::floor,
        "ceiling" | "ceil" => f64::ceil,
        _ => return None,
    })
}

/// The functions from any number to a float.
fn float_function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "float" => |value| value,
        "float_integer_part" => f64::trunc,
        "float_fractional_part" => f64::fract,
        "sqrt" => f64::sqrt,
        "exp" => f64::exp,
        "log" => f64::ln,
        "log2" => f64::log2,
        "log10" => f64::log10,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        "asinh" => f64::asinh,
        "acosh" => f64::acosh,
        "atanh" => f64::atanh,
        "cot" => |value| value.tan().recip(),
        "acot" => |value| value.recip().atan(),
        _ => return None,
    })
}

/// The result of a function of two arguments, or `None` if there is no such function.
fn binary(
    call: &mut Call<'_>,
    name: &str,
    left: &Number,
    right: &Number,
) -> Fallible<Option<Number>> {
    if let (Number::Integer(left), Number::Integer(right)) = (left, right)
        && let Some(function) = small_integer_function(name)
        && let Some(value) = function(*left, *right)
    {
        return Ok(Some(Number::Integer(value)));
    }

    let has_float = is_float(left) || is_float(right);
    let x = left.to_f64();
    let y = right.to_f64();
    let value = match name {
        "min" => return Ok(Some(extreme(Ordering::Less, left, right))),
        "max" => return Ok(Some(extreme(Ordering::Greater, left, right))),
        "+" if has_float => x + y,
        "-" if has_float => x - y,
        "*" if has_float => x * y,
        "/" if y == 0.0 && (x != 0.0 || !has_float) => return Err(zero_divisor(call)),
        "/" if has_float || !divides_evenly(call, left, right)? => x / y,
        "**" | "^" if x == 0.0 && y < 0.0 => return Err(zero_divisor(call)),
        "**" | "^" if has_float || (y < 0.0 && x.abs() != 1.0) => x.powf(y),
        "atan2" | "atan" => x.atan2(y),
        "copysign" => x.copysign(y),
        "log" => y.ln() / x.ln(),
        "+" | "-" | "*" | "/" | "//" | "mod" | "rem" | "div" | "gcd" | "lcm" | "**" | "^"
        | ">>" | "<<" | "/\\" | "\\/" | "xor" => {
            let left = integer(call, left)?;
            let right = integer(call, right)?;
            return Ok(Some(binary_on_integers(call, name, left, right)?.into()));
        }
        _ => return Ok(None),
    };
    checked_float(call, value, &[left, right]).map(Some)
}

/// The lesser or the greater of two numbers. Of an equal float and integer, it is the float.
fn extreme(wanted: Ordering, left: &Number, right: &Number) -> Number {
    let takes_left = match compare_numbers(left, right) {
        Some(Ordering::Equal) | None => is_float(left),
        Some(order) => order == wanted,
    };
    if takes_left { left.clone() } else { right.clone() }
}

fn divides_evenly(call: &mut Call<'_>, dividend: &Number, divisor: &Number) -> Fallible<bool> {
    let dividend = integer(call, dividend)?;
    let divisor = integer(call, divisor)?;
    Ok(dividend.is_multiple_of(&divisor))
}

fn binary_on_integers(
    call: &mut Call<'_>,
    name: &str,
    left: BigInt,
    right: BigInt,
) -> Fallible<BigInt> {
    Ok(match name {
        "+" => left + right,
        "-" => left - right,
        "*" => {
            reserve_product(call, (left.bits() + right.bits()) as f64)?;
            left * right
        }
        "/" | "//" | "mod" | "rem" | "div" if right.is_zero() => return Err(zero_divisor(call)),
        "/" | "//" => left / right,
        "mod" => left.mod_floor(&right),
        "rem" => left % right,
        "div" => left.div_floor(&right),
        "gcd" => left.gcd(&right),
        "lcm" => left.lcm(&right),
        "/\\" => left & right,
        "\\/" => left | right,
        "xor" => left ^ right,
        "<<" => shift_left(call, left, &right)?,
        ">>" => shift_left(call, left, &-right)?,
        _ => power(call, left, &right)?,
    })
}

/// Shifts to the left, or to the right by a negative distance.
fn shift_left(call: &mut Call<'_>, value: BigInt, distance: &BigInt) -> Fallible<BigInt> {
    let bits = distance.abs().to_usize().unwrap_or(usize::MAX);
    if !distance.is_positive() {
        return Ok(value >> bits);
    }
    call.reserve(bits / BITS_PER_RESERVED_BYTE)?;
    Ok(value << bits)
}

fn power(call: &mut Call<'_>, base: BigInt, exponent: &BigInt) -> Fallible<BigInt> {
    // For 0, 1 and -1, only the parity of the exponent matters, however large it is.
    if base.bits() <= 1 && !exponent.is_zero() {
        return Ok(base.pow(if exponent.is_odd() { 1 } else { 2 }));
    }
    reserve_product(call, base.bits() as f64 * exponent.to_f64().unwrap_or(f64::MAX))?;
    Ok(base.pow(exponent.to_u32().unwrap_or(u32::MAX)))
}

/// Charges for making an integer of this many bits by multiplication.
fn reserve_product(call: &mut Call<'_>, bits: f64) -> Fallible<()> {
    call.reserve((bits / BITS_PER_RESERVED_BYTE as f64) as usize)?;
    call.spend((bits / PRODUCT_UNIT_BITS).powf(PRODUCT_COST_EXPONENT) as usize)
}

/// An operand that must be an integer. Its length is charged for.
fn integer(call: &mut Call<'_>, number: &Number) -> Fallible<BigInt> {
    let Some(value) = as_integer(number) else {
        let culprit = call.heap().new_number(number);
        return Err(call.type_error("integer", culprit));
    };
    call.spend((value.bits() / BITS_PER_INFERENCE) as usize)?;
    Ok(value)
}

/// A float result, which may be infinite or NaN only if an operand is.
fn checked_float(call: &mut Call<'_>, value: f64, operands: &[&Number]) -> Fallible<Number> {
    let any_operand = |test: fn(f64) -> bool| {
        operands.iter().any(|operand| matches!(operand, Number::Float(value) if test(*value)))
    };
    if value.is_nan() && !any_operand(f64::is_nan) {
        Err(undefined(call))
    } else if value.is_infinite() && !any_operand(f64::is_infinite) {
        Err(call.error("evaluation_error", &["float_overflow"], None))
    } else {
        Ok(Number::Float(value))
    }
}

fn undefined(call: &mut Call<'_>) -> Box<Stop> {
    call.error("evaluation_error", &["undefined"], None)
}

fn zero_divisor(call: &mut Call<'_>) -> Box<Stop> {
    call.error("evaluation_error", &["zero_divisor"], None)
}
