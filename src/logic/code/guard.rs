//! Guards: the goals that only look at their arguments, such as `X > 0`, `A == B` and `atom(X)`.
//!
//! A guard binds nothing, so as the condition of `->` it needs no choice point. It compiles to
//! one conditional jump.

use std::cmp::Ordering;

use super::{Formula, Operand, PredicateId};
use crate::term::{Heap, Number, Tag, Term, View};

/// A compiled goal that binds nothing.
#[derive(Clone)]
pub enum Guard {
    /// An arithmetic comparison. An error in it names `predicate`.
    Compare {
        predicate: PredicateId,
        comparison: Comparison,
        sides: [Formula; 2],
    },
    /// A comparison in the standard order of terms, such as `@</2`.
    Order {
        comparison: Comparison,
        sides: [Operand; 2],
    },
    /// `==/2`.
    Identical([Operand; 2]),
    /// `\==/2`.
    NotIdentical([Operand; 2]),
    Type {
        test: TypeTest,
        term: Operand,
    },
}

/// One of the six comparisons.
#[derive(Clone, Copy)]
pub struct Comparison {
    accepts_less: bool,
    accepts_equal: bool,
    accepts_greater: bool,
}

impl Comparison {
    /// The comparison that the predicate of this name makes.
    pub fn named(name: &str) -> Option<Comparison> {
        let accepted: &[Ordering] = match name {
            "<" => &[Ordering::Less],
            "=<" => &[Ordering::Less, Ordering::Equal],
            "=:=" => &[Ordering::Equal],
            "=\\=" => &[Ordering::Less, Ordering::Greater],
            ">=" => &[Ordering::Equal, Ordering::Greater],
            ">" => &[Ordering::Greater],
            _ => return None,
        };
        Some(Comparison {
            accepts_less: accepted.contains(&Ordering::Less),
            accepts_equal: accepted.contains(&Ordering::Equal),
            accepts_greater: accepted.contains(&Ordering::Greater),
        })
    }

    /// Whether the comparison holds of two numbers in this order. Numbers that have no order, as
    /// NaN has none, are only unequal.
    #[inline]
    pub fn accepts(self, order: Option<Ordering>) -> bool {
        match order {
            Some(Ordering::Less) => self.accepts_less,
            Some(Ordering::Equal) => self.accepts_equal,
            Some(Ordering::Greater) => self.accepts_greater,
            None => self.accepts_less && self.accepts_greater,
        }
    }
}

/// A predicate of one argument that asks what kind of term it is.
#[derive(Clone, Copy)]
pub enum TypeTest {
    Var,
    Nonvar,
    Atom,
    Number,
    Integer,
    Float,
    Atomic,
    Compound,
    Callable,
}

impl TypeTest {
    pub fn named(name: &str) -> Option<TypeTest> {
        Some(match name {
            "var" => TypeTest::Var,
            "nonvar" => TypeTest::Nonvar,
            "atom" => TypeTest::Atom,
            "number" => TypeTest::Number,
            "integer" => TypeTest::Integer,
            "float" => TypeTest::Float,
            "atomic" => TypeTest::Atomic,
            "compound" => TypeTest::Compound,
            "callable" => TypeTest::Callable,
            _ => return None,
        })
    }

    /// As in SWI-Prolog, `[]` is atomic but is no atom. A feature structure counts as a compound.
    #[inline]
    pub fn holds(self, heap: &Heap, term: Term) -> bool {
        let term = heap.dereference(term);
        match self {
            TypeTest::Var => term.is(Tag::Variable),
            TypeTest::Nonvar => !term.is(Tag::Variable),
            TypeTest::Atom => term.is(Tag::Atom) && term != Term::NIL,
            TypeTest::Number => heap.number(term).is_some(),
            TypeTest::Integer => {
                matches!(heap.number(term), Some(Number::Integer(_) | Number::Big(_)))
            }
            TypeTest::Float => matches!(heap.number(term), Some(Number::Float(_))),
            TypeTest::Atomic => term.is_constant() || heap.number(term).is_some(),
            TypeTest::Compound => {
                matches!(heap.view(term), View::Compound(..) | View::Structure(_))
            }
            TypeTest::Callable => {
                term != Term::NIL && matches!(heap.view(term), View::Atom(_) | View::Compound(..))
            }
        }
    }
}
