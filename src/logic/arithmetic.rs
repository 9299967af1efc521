//! Arithmetic on unbounded integers and floats, with SWI-Prolog's default flags.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::Stop;
use super::solver::{Fallible, Solver};
use super::stop::indicator;
use crate::syntax::{Kind, Node};
use crate::term::{Heap, Number, Symbol, Tag, Term, View, sym};

/// A function of small integers. `None` leaves the case to the general evaluator.
type Quick = fn(i64, i64) -> Option<i64>;

fn quick_function(name: &str) -> Option<Quick> {
    Some(match name {
        "+" => i64::checked_add,
        "-" => i64::checked_sub,
        "*" => i64::checked_mul,
        "//" => i64::checked_div,
        "rem" => i64::checked_rem,
        "mod" => |left, right| left.checked_rem(right).map(|_| left.mod_floor(&right)),
        "div" => |left, right| left.checked_div(right).map(|_| Integer::div_floor(&left, &right)),
        "min" => |left, right| Some(left.min(right)),
        "max" => |left, right| Some(left.max(right)),
        "/\\" => |left, right| Some(left & right),
        "\\/" => |left, right| Some(left | right),
        "xor" => |left, right| Some(left ^ right),
        ">>" => |left, right| left.checked_shr(right.try_into().ok()?),
        _ => return None,
    })
}

/// An expression of a clause, for when all its values are small integers.
#[derive(Clone)]
pub enum Expression {
    Slot(u32),
    Constant(i64),
    Apply(Quick, Box<[Expression; 2]>),
}

impl Expression {
    pub fn compile(node: &Node, slot: &mut impl FnMut(&Node) -> Option<u32>) -> Option<Expression> {
        let zero = Expression::Constant(0);
        let (function, operands): (Quick, _) = match (&node.kind, node.callable()) {
            (Kind::Integer(value), _) => return Some(Expression::Constant(*value)),
            (_, Some((name, [left, right]))) => (
                quick_function(name.name())?,
                [Self::compile(left, slot)?, Self::compile(right, slot)?],
            ),
            (_, Some((sym::MINUS, [only]))) => {
                (i64::checked_sub, [zero, Self::compile(only, slot)?])
            }
            (_, Some((name, [only]))) if name.name() == "abs" => {
                (|_, value| value.checked_abs(), [zero, Self::compile(only, slot)?])
            }
            _ => return slot(node).map(Expression::Slot),
        };
        Some(Expression::Apply(function, Box::new(operands)))
    }

    #[inline(always)]
    pub fn value(&self, heap: &Heap, slots: &[Term]) -> Option<i64> {
        match self {
            Expression::Slot(slot) => {
                let term = heap.dereference(slots[*slot as usize]);
                term.is(Tag::Integer).then_some(term.value())
            }
            Expression::Constant(value) => Some(*value),
            Expression::Apply(function, operands) => apply_quick(*function, operands, heap, slots),
        }
    }
}

fn apply_quick(
    function: Quick,
    operands: &[Expression; 2],
    heap: &Heap,
    slots: &[Term],
) -> Option<i64> {
    function(operands[0].value(heap, slots)?, operands[1].value(heap, slots)?)
}

/// Compares by value. `None` if either is NaN.
pub fn compare_numbers(left: &Number, right: &Number) -> Option<Ordering> {
    match (left, right) {
        (Number::Integer(left), Number::Integer(right)) => Some(left.cmp(right)),
        (Number::Float(_), _) | (_, Number::Float(_)) => left.to_f64().partial_cmp(&right.to_f64()),
        _ => Some(exact(left)?.cmp(&exact(right)?)),
    }
}

/// The number, unless it is a float.
pub fn exact(number: &Number) -> Option<BigInt> {
    match number {
        Number::Integer(value) => Some((*value).into()),
        Number::Big(value) => Some(value.clone()),
        Number::Float(_) => None,
    }
}

fn rounding(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "integer" | "round" => f64::round,
        "truncate" => f64::trunc,
        "floor" => f64::floor,
        "ceiling" => f64::ceil,
        _ => return None,
    })
}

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
        _ => return None,
    })
}

enum Task {
    Evaluate(Term),
    Apply(Symbol, usize),
}

impl Solver<'_> {
    pub fn evaluate(&mut self, term: Term) -> Fallible<Number> {
        if let Some(number) = self.machine.heap.number(term) {
            return Ok(number);
        }
        let mut tasks: smallvec::SmallVec<[Task; 8]> = smallvec::smallvec![Task::Evaluate(term)];
        let mut values: smallvec::SmallVec<[Number; 4]> = smallvec::SmallVec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Evaluate(term) => match self.machine.heap.view(term) {
                    View::Number(number) => values.push(number),
                    View::Atom(name) => tasks.push(Task::Apply(name, 0)),
                    View::String(text) if text.name().chars().count() == 1 => {
                        values.extend(text.name().chars().map(|only| Number::Integer(only as i64)));
                    }
                    View::Compound(sym::CONS, &[item, rest])
                        if self.machine.heap.dereference(rest) == Term::NIL =>
                    {
                        tasks.push(Task::Evaluate(item));
                    }
                    View::Compound(name, arguments) => {
                        tasks.push(Task::Apply(name, arguments.len()));
                        if arguments.len() <= 2 {
                            tasks.extend(arguments.iter().rev().copied().map(Task::Evaluate));
                        }
                    }
                    _ => return Err(self.type_error("evaluable", term)),
                },
                Task::Apply(name, arity) => {
                    self.spend(1)?;
                    let value = match (arity, values.as_slice()) {
                        (0, _) => self.constant(name.name()),
                        (1, [.., only]) => self.unary(name.name(), only)?,
                        (2, [.., left, right]) => self.binary(name.name(), left, right)?,
                        _ => None,
                    };
                    let Some(value) = value else {
                        let culprit = indicator(self.heap(), name, arity);
                        return Err(self.type_error("evaluable", culprit));
                    };
                    values.truncate(values.len() - arity);
                    values.push(value);
                }
            }
        }
        Ok(values.swap_remove(0))
    }

    fn evaluation_error(&mut self, kind: &str) -> Box<Stop> {
        self.error("evaluation_error", &[kind], None)
    }

    /// A float result, which may be infinite or NaN only if an operand is.
    fn float(&mut self, value: f64, operands: &[&Number]) -> Fallible<Number> {
        let any = |test: fn(f64) -> bool| {
            operands.iter().any(|operand| matches!(operand, Number::Float(value) if test(*value)))
        };
        if value.is_nan() && !any(f64::is_nan) {
            Err(self.evaluation_error("undefined"))
        } else if value.is_infinite() && !any(f64::is_infinite) {
            Err(self.evaluation_error("float_overflow"))
        } else {
            Ok(Number::Float(value))
        }
    }

    fn whole(&mut self, number: &Number) -> Fallible<BigInt> {
        let Some(whole) = exact(number) else {
            let culprit = self.heap().new_number(number);
            return Err(self.type_error("integer", culprit));
        };
        self.spend((whole.bits() / 64) as usize)?;
        Ok(whole)
    }

    /// Charges for making an integer of this many bits by multiplication.
    fn reserve_product(&mut self, bits: f64) -> Fallible<()> {
        self.reserve((bits / 2.0) as usize)?;
        self.spend((bits / 256.0).powf(1.5) as usize)
    }

    fn constant(&mut self, name: &str) -> Option<Number> {
        Some(match name {
            "pi" => Number::Float(std::f64::consts::PI),
            "e" => Number::Float(std::f64::consts::E),
            "inf" | "infinite" => Number::Float(f64::INFINITY),
            "nan" => Number::Float(f64::NAN),
            "epsilon" => Number::Float(f64::EPSILON),
            "max_tagged_integer" => Number::Integer((1 << 60) - 1),
            "max_integer" => Number::Integer(i64::MAX),
            "min_integer" => Number::Integer(i64::MIN),
            "random_float" => Number::Float(self.machine.random.f64().max(f64::MIN_POSITIVE)),
            _ => return None,
        })
    }

    fn unary(&mut self, name: &str, only: &Number) -> Fallible<Option<Number>> {
        Ok(Some(match (name, only) {
            ("+", _) => only.clone(),
            ("-", Number::Float(value)) => Number::Float(-value),
            ("abs", Number::Float(value)) => Number::Float(value.abs()),
            ("sign", Number::Float(value)) if *value == 0.0 => only.clone(),
            ("sign", Number::Float(value)) => Number::Float(value.signum()),
            ("-", _) => (-self.whole(only)?).into(),
            ("abs", _) => self.whole(only)?.abs().into(),
            ("sign", _) => self.whole(only)?.signum().into(),
            ("\\", _) => (!self.whole(only)?).into(),
            ("succ", _) => (self.whole(only)? + 1u8).into(),
            ("msb", _) if only.to_f64() > 0.0 => {
                Number::Integer(self.whole(only)?.bits() as i64 - 1)
            }
            ("random", _) => match self.whole(only)?.to_i64() {
                Some(end @ 1..) => Number::Integer(self.machine.random.i64(0..end)),
                _ => return Err(self.evaluation_error("undefined")),
            },
            ("msb", _) => return Err(self.evaluation_error("undefined")),
            _ => match (rounding(name), float_function(name), only) {
                (Some(round), _, Number::Float(value)) => BigInt::from_f64(round(*value))
                    .ok_or_else(|| self.evaluation_error("undefined"))?
                    .into(),
                (Some(_), ..) => only.clone(),
                (_, Some(function), _) => self.float(function(only.to_f64()), &[only])?,
                _ => return Ok(None),
            },
        }))
    }

    fn binary(&mut self, name: &str, left: &Number, right: &Number) -> Fallible<Option<Number>> {
        if let (Number::Integer(left), Number::Integer(right)) = (left, right)
            && let Some(value) = quick_function(name).and_then(|quick| quick(*left, *right))
        {
            return Ok(Some(Number::Integer(value)));
        }
        let inexact = matches!(left, Number::Float(_)) || matches!(right, Number::Float(_));
        let (x, y) = (left.to_f64(), right.to_f64());
        let value = match name {
            "min" | "max" => {
                let takes_left = match compare_numbers(left, right) {
                    Some(Ordering::Equal) | None => matches!(left, Number::Float(_)),
                    Some(order) => order.is_lt() == (name == "min"),
                };
                return Ok(Some(if takes_left { left } else { right }.clone()));
            }
            "+" if inexact => x + y,
            "-" if inexact => x - y,
            "*" if inexact => x * y,
            "/" if y == 0.0 && (x != 0.0 || !inexact) => {
                return Err(self.evaluation_error("zero_divisor"));
            }
            "/" if inexact || !self.whole(left)?.is_multiple_of(&self.whole(right)?) => x / y,
            "**" | "^" if x == 0.0 && y < 0.0 => return Err(self.evaluation_error("zero_divisor")),
            "**" | "^" if inexact => x.powf(y),
            "**" | "^" if y < 0.0 && x.abs() != 1.0 => x.powf(y),
            "atan2" | "atan" => x.atan2(y),
            "copysign" => x.copysign(y),
            "log" => y.ln() / x.ln(),
            "+" | "-" | "*" | "/" | "//" | "mod" | "rem" | "div" | "gcd" | "lcm" | "**" | "^"
            | ">>" | "<<" | "/\\" | "\\/" | "xor" => {
                let (left, right) = (self.whole(left)?, self.whole(right)?);
                return Ok(Some(self.on_integers(name, left, right)?.into()));
            }
            _ => return Ok(None),
        };
        self.float(value, &[left, right]).map(Some)
    }

    fn on_integers(&mut self, name: &str, left: BigInt, right: BigInt) -> Fallible<BigInt> {
        Ok(match name {
            "+" => left + right,
            "-" => left - right,
            "*" => {
                self.reserve_product((left.bits() + right.bits()) as f64)?;
                left * right
            }
            "/" | "//" | "mod" | "rem" | "div" if right.is_zero() => {
                return Err(self.evaluation_error("zero_divisor"));
            }
            "/" | "//" => left / right,
            "mod" => left.mod_floor(&right),
            "rem" => left % right,
            "div" => left.div_floor(&right),
            "gcd" => left.gcd(&right),
            "lcm" => left.lcm(&right),
            "/\\" => left & right,
            "\\/" => left | right,
            "xor" => left ^ right,
            "<<" | ">>" => {
                let distance = right.abs().to_usize().unwrap_or(usize::MAX);
                if (name == ">>") != right.is_negative() {
                    return Ok(left >> distance);
                }
                self.reserve(distance / 2)?;
                left << distance
            }
            _ if left.bits() <= 1 && !right.is_zero() => {
                left.pow(if right.is_odd() { 1 } else { 2 })
            }
            _ => {
                self.reserve_product(left.bits() as f64 * right.to_f64().unwrap_or(f64::MAX))?;
                left.pow(right.to_u32().unwrap_or(u32::MAX))
            }
        })
    }
}
