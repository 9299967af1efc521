//! Numbers. One that does not fit a cell is a compound of small integers under a reserved name,
//! so that unifying, copying and interning need no special case for it.

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

use super::{Heap, Symbol, Tag, Term, sym};

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    /// Always outside `i64`.
    Big(BigInt),
    Float(f64),
}

impl From<BigInt> for Number {
    fn from(big: BigInt) -> Self {
        big.to_i64().map_or(Number::Big(big), Number::Integer)
    }
}

impl Number {
    pub fn to_f64(&self) -> f64 {
        match self {
            Number::Integer(value) => *value as f64,
            Number::Big(value) => value.to_f64().unwrap_or(f64::NAN),
            Number::Float(value) => *value,
        }
    }

    /// The number as one cell, or else the name and the arguments of its compound.
    pub(crate) fn encode(&self) -> Result<Term, (Symbol, Vec<Term>)> {
        let big = |value: &BigInt| {
            let (sign, digits) = value.to_u32_digits();
            let words = [u32::from(sign == Sign::Minus)].into_iter().chain(digits);
            (sym::BIG, words.map(|word| Term::index(word as usize)).collect())
        };
        match self {
            Number::Integer(value) => Term::integer(*value).ok_or_else(|| big(&(*value).into())),
            Number::Big(value) => Err(big(value)),
            Number::Float(value) => {
                let halves = [(value.to_bits() >> 32) as u32, value.to_bits() as u32];
                Err((sym::FLOAT, halves.map(|half| Term::index(half as usize)).to_vec()))
            }
        }
    }
}

impl Heap {
    pub fn new_number(&mut self, number: &Number) -> Term {
        number.encode().unwrap_or_else(|(name, words)| self.new_compound(name, &words))
    }

    #[inline]
    pub fn new_integer(&mut self, value: i64) -> Term {
        Term::integer(value).unwrap_or_else(|| self.new_number(&Number::Integer(value)))
    }

    /// The number that a term is, if it is one.
    #[inline]
    pub fn number(&self, term: Term) -> Option<Number> {
        let term = self.dereference(term);
        match term.tag() {
            Tag::Integer => Some(Number::Integer(term.value())),
            Tag::Compound if matches!(self.functor(term).name(), sym::FLOAT | sym::BIG) => {
                self.decode(term)
            }
            _ => None,
        }
    }

    fn decode(&self, compound: Term) -> Option<Number> {
        let word = |&term: &Term| term.is(Tag::Integer).then(|| term.payload() as u32);
        let words: Vec<u32> = self.arguments(compound).iter().map(word).collect::<Option<_>>()?;
        match (self.functor(compound).name(), words.as_slice()) {
            (sym::FLOAT, &[high, low]) => {
                Some(Number::Float(f64::from_bits(u64::from(high) << 32 | u64::from(low))))
            }
            (sym::BIG, [negative, digits @ ..]) => {
                let sign = if *negative == 1 { Sign::Minus } else { Sign::Plus };
                Some(BigInt::from_slice(sign, digits).into())
            }
            _ => None,
        }
    }
}

/// A number in the shortest spelling that reads back as it.
fn number_text(number: &Number) -> String {
    let value = match number {
        Number::Integer(value) => return value.to_string(),
        Number::Big(value) => return value.to_string(),
        Number::Float(value) if value.is_nan() => return "1.5NaN".into(),
        Number::Float(value) if value.is_infinite() => return format!("{:.1}Inf", value.signum()),
        Number::Float(value) => *value,
    };
    let pointed =
        |digits: &str| if digits.contains('.') { digits.into() } else { format!("{digits}.0") };
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        return pointed(&value.to_string());
    }
    let text = format!("{value:e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{}e{:+}", pointed(digits), exponent.parse::<i32>().unwrap_or(0))
}

impl std::fmt::Display for Number {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&number_text(self))
    }
}
