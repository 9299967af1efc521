//! One level of a value, for matching on.

use super::{Lambda, Value};
use crate::term::{self, Number, Symbol, Term, sym};

/// What a [`Value`] is, with its parts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum View<'a> {
    /// A variable that nothing has bound.
    Variable(Variable),
    /// A name, such as `pl`.
    Atom(&'a str),
    /// An integer that fits 64 bits.
    Integer(i64),
    /// Any other integer, in decimal digits.
    BigInteger(String),
    /// A floating-point number.
    Float(f64),
    /// A text in double quotes.
    String(&'a str),
    /// A list, such as `[]`, `[a, b]` or `[a | Rest]`.
    List {
        /// The items, in order.
        items: Vec<Value>,
        /// What follows the last item, unless that is the empty list.
        tail: Option<Value>,
    },
    /// A name with arguments, such as `likes(kim, X)`.
    Compound {
        /// The name.
        name: &'a str,
        /// The arguments, of which there is at least one.
        arguments: Vec<Value>,
    },
    /// A feature structure, such as `{num: pl}` or `np{num: pl}`.
    Structure {
        /// What stands before its brace.
        name: Option<Value>,
        /// The features and their values, sorted by name.
        features: Vec<(&'a str, Value)>,
    },
    /// A choice that the parse leaves open, such as `(sg | pl)`.
    Disjunction {
        /// The values that it can have.
        alternatives: Vec<Value>,
        /// Whether these are all. The listing ends after about a thousand.
        is_complete: bool,
    },
    /// Anything but these constants or structures, such as `not(nom | gen)`.
    Exclusion(Vec<Value>),
    /// A lambda term, such as `<\x.bark(x)>`.
    Lambda(Lambda),
}

/// Which variable it is. Within one tree or one answer, equal ones are the same variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(Term);

pub(super) fn of(value: &Value) -> View<'_> {
    match value.heap().view(value.term) {
        term::View::Variable(variable) => View::Variable(Variable(variable)),
        term::View::Atom(sym::NIL) | term::View::Compound(sym::CONS, [_, _]) => list(value),
        term::View::Atom(name) => View::Atom(value.name(name)),
        term::View::Number(Number::Integer(integer)) => View::Integer(integer),
        term::View::Number(Number::Big(integer)) => View::BigInteger(integer.to_string()),
        term::View::Number(Number::Float(float)) => View::Float(float),
        term::View::String(text) => View::String(value.name(text)),
        term::View::Compound(name, arguments) => compound(value, name, arguments),
        term::View::Structure(pairs) => structure(value, pairs),
    }
}

fn list(value: &Value) -> View<'_> {
    let (items, tail) = value.heap().items(value.term);
    View::List {
        items: items.into_iter().map(|item| value.part(item)).collect(),
        tail: (tail != Term::NIL).then(|| value.part(tail)),
    }
}

fn compound<'a>(value: &'a Value, name: Symbol, arguments: &[Term]) -> View<'a> {
    match (name, arguments) {
        (sym::LAMBDA, &[expression]) => View::Lambda(Lambda::new(value.part(expression))),
        (sym::OPEN, [_, _]) => {
            let alternatives = value.alternatives();
            View::Disjunction {
                alternatives: alternatives.listed,
                is_complete: alternatives.is_complete,
            }
        }
        (sym::EXCLUDE, &[excluded]) => View::Exclusion(value.part(excluded).operands(sym::OPEN)),
        _ => View::Compound {
            name: value.name(name),
            arguments: arguments.iter().map(|&argument| value.part(argument)).collect(),
        },
    }
}

fn structure<'a>(value: &'a Value, pairs: &[[Term; 2]]) -> View<'a> {
    let mut name = None;
    let mut features = Vec::new();
    for &[feature, part] in pairs {
        if feature.symbol() == sym::NAME {
            name = Some(value.part(part));
        } else {
            features.push((value.name(feature.symbol()), value.part(part)));
        }
    }
    View::Structure { name, features }
}
