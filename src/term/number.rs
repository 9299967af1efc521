//! Numbers, and how they are held in terms.
//!
//! An integer of up to 60 bits is one cell. Any other number is a compound of 32-bit words under a
//! reserved name, so that unifying, copying and interning need no special case for it:
//!
//! | number          | term                                                           |
//! |-----------------|----------------------------------------------------------------|
//! | a float         | `'$float'(High, Low)`, the halves of its bits                  |
//! | a large integer | `'$big'(IsNegative, Digit, ...)`, in base 2³², lowest first    |

use std::fmt;
use std::ops::Range;

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

use super::{Symbol, Tag, Term, sym};

/// A float whose magnitude is in this range is written without an exponent.
const PLAIN_FLOATS: Range<f64> = 1e-4..1e15;

/// A number, taken out of its term for arithmetic or for writing.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    /// An integer that does not fit an `i64`.
    Big(BigInt),
    Float(f64),
}

/// The term for a number, before it is built on a heap or in a pattern.
pub(super) enum Encoding {
    Cell(Term),
    Compound { name: Symbol, arguments: Vec<Term> },
}

impl From<BigInt> for Number {
    /// Gives an `Integer` if the value fits one.
    fn from(big: BigInt) -> Self {
        big.to_i64().map_or(Number::Big(big), Number::Integer)
    }
}

impl Number {
    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        match self {
            Number::Integer(value) => *value as f64,
            Number::Big(value) => value.to_f64().unwrap_or(f64::NAN),
            Number::Float(value) => *value,
        }
    }

    pub(super) fn encode(&self) -> Encoding {
        match self {
            Number::Integer(value) => match Term::integer(*value) {
                Some(cell) => Encoding::Cell(cell),
                None => encode_big(&BigInt::from(*value)),
            },
            Number::Big(value) => encode_big(value),
            Number::Float(value) => {
                let high = (value.to_bits() >> u32::BITS) as u32;
                let low = value.to_bits() as u32;
                Encoding::Compound { name: sym::FLOAT, arguments: vec![word(high), word(low)] }
            }
        }
    }

    /// The number that a compound encodes, if it encodes one.
    pub(super) fn decode(name: Symbol, arguments: &[Term]) -> Option<Number> {
        if !arguments.iter().all(|argument| argument.is(Tag::Integer)) {
            return None;
        }
        let words: Vec<u32> = arguments.iter().map(|word| word.payload_bits() as u32).collect();
        match (name, words.as_slice()) {
            (sym::FLOAT, &[high, low]) => {
                let bits = u64::from(high) << u32::BITS | u64::from(low);
                Some(Number::Float(f64::from_bits(bits)))
            }
            (sym::BIG, [is_negative, digits @ ..]) => {
                let sign = if *is_negative == 1 { Sign::Minus } else { Sign::Plus };
                Some(BigInt::from_slice(sign, digits).into())
            }
            _ => None,
        }
    }
}

fn word(value: u32) -> Term {
    Term::from_bits(Tag::Integer, value.into())
}

fn encode_big(value: &BigInt) -> Encoding {
    let (sign, digits) = value.to_u32_digits();
    let mut arguments = vec![word((sign == Sign::Minus).into())];
    arguments.extend(digits.into_iter().map(word));
    Encoding::Compound { name: sym::BIG, arguments }
}

impl fmt::Display for Number {
    /// Writes the shortest spelling that reads back as the same number, as SWI-Prolog does.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number::Integer(value) => write!(out, "{value}"),
            Number::Big(value) => write!(out, "{value}"),
            Number::Float(value) => write_float(*value, out),
        }
    }
}

fn write_float(value: f64, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    if value.is_nan() {
        return out.write_str("1.5NaN");
    }
    if value.is_infinite() {
        return write!(out, "{:.1}Inf", value.signum());
    }
    if value == 0.0 || PLAIN_FLOATS.contains(&value.abs()) {
        return write_with_fraction(&value.to_string(), out);
    }

    let scientific = format!("{value:e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    write_with_fraction(digits, out)?;
    let plus = if exponent.starts_with('-') { "" } else { "+" };
    write!(out, "e{plus}{exponent}")
}

/// Prolog reads digits without a fraction as an integer, so `1` is written `1.0`.
fn write_with_fraction(digits: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let fraction = if digits.contains('.') { "" } else { ".0" };
    write!(out, "{digits}{fraction}")
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use crate::term::{Heap, Number};

    #[test]
    fn extreme_numbers_come_back_from_the_heap() {
        let integers = [i64::MIN, -(1 << 59) - 1, -1, 1 << 32, 1 << 59, i64::MAX];
        let floats = [f64::MIN, f64::MIN_POSITIVE, f64::INFINITY];
        let mut numbers = vec![Number::Big(BigInt::from(-3).pow(101))];
        numbers.extend(integers.map(Number::Integer));
        numbers.extend(floats.map(Number::Float));

        let mut heap = Heap::default();
        for number in numbers {
            let term = heap.new_number(&number);
            assert_eq!(heap.number(term), Some(number));
        }
    }

    #[test]
    fn floats_are_written_as_prolog_reads_them() {
        let texts = [1.0, -0.0, 1e15, 2.5e-7, f64::NEG_INFINITY]
            .map(|value| Number::Float(value).to_string());
        assert_eq!(texts, ["1.0", "-0.0", "1.0e+15", "2.5e-7", "-1.0Inf"]);
    }
}
