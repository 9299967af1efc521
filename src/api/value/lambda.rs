//! Lambda terms as data.

use super::Value;
use crate::term::{Symbol, Term, View, sym};

/// An expression of the lambda calculus. Those on a tree have been reduced to their normal forms.
#[derive(Clone, Debug)]
pub struct Lambda {
    expression: Value,
}

/// What a [`Lambda`] is, with its parts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum LambdaView<'a> {
    /// A constant, or a variable that a binder binds.
    Name(&'a str),
    /// A term from outside the expression, which no binder captures: `?X`.
    Value(Value),
    /// `F(A)`. An application to two arguments, `F(A,B)`, is `F(A)(B)`.
    Application {
        /// What is applied.
        function: Lambda,
        /// What it is applied to.
        argument: Lambda,
    },
    /// `\x.E`, `all x.E` and the like.
    Binding {
        /// Which binder it is.
        binder: Binder,
        /// The name that it binds.
        variable: &'a str,
        /// The expression in which it binds that name.
        body: Lambda,
    },
    /// `-E`.
    Negation(Lambda),
    /// `A & B` and the like.
    Connection {
        /// What stands between the two.
        connective: Connective,
        /// The first operand.
        left: Lambda,
        /// The second operand.
        right: Lambda,
    },
}

/// What binds a variable in a [`Lambda`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Binder {
    /// `\x.E`
    Lambda,
    /// `all x.E`
    All,
    /// `exists x.E`
    Exists,
    /// `iota x.E`
    Iota,
}

/// What joins two expressions in a [`Lambda`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Connective {
    /// `&`
    And,
    /// `|`
    Or,
    /// `->`
    Implies,
    /// `<->`
    Iff,
    /// `=`
    Equals,
}

impl Lambda {
    pub(super) fn new(expression: Value) -> Lambda {
        Lambda { expression }
    }

    /// What kind of expression it is, with its parts.
    pub fn view(&self) -> LambdaView<'_> {
        let expression = &self.expression;
        let known = match expression.heap().view(expression.term) {
            View::Atom(name) => Some(LambdaView::Name(expression.name(name))),
            View::Compound(name, arguments) => self.view_compound(name, arguments),
            _ => None,
        };
        known.unwrap_or_else(|| LambdaView::Value(expression.clone()))
    }

    /// `None` for a compound that is no part of the calculus.
    fn view_compound(&self, name: Symbol, arguments: &[Term]) -> Option<LambdaView<'_>> {
        let part = |term| Lambda::new(self.expression.part(term));
        match (name, arguments) {
            (sym::VALUE, &[term]) => Some(LambdaView::Value(self.expression.part(term))),
            (sym::NEGATED, &[operand]) => Some(LambdaView::Negation(part(operand))),
            (sym::APPLY, &[function, argument]) => {
                Some(LambdaView::Application { function: part(function), argument: part(argument) })
            }
            (_, &[left, right]) => match (binder(name), self.expression.heap().view(left)) {
                (Some(binder), View::Atom(variable)) => Some(LambdaView::Binding {
                    binder,
                    variable: self.expression.name(variable),
                    body: part(right),
                }),
                _ => Some(LambdaView::Connection {
                    connective: connective(name)?,
                    left: part(left),
                    right: part(right),
                }),
            },
            _ => None,
        }
    }
}

fn binder(name: Symbol) -> Option<Binder> {
    match name {
        sym::FUNCTION => Some(Binder::Lambda),
        sym::ALL => Some(Binder::All),
        sym::EXISTS => Some(Binder::Exists),
        sym::IOTA => Some(Binder::Iota),
        _ => None,
    }
}

fn connective(name: Symbol) -> Option<Connective> {
    match name {
        sym::AND => Some(Connective::And),
        sym::EITHER => Some(Connective::Or),
        sym::IMPLIES => Some(Connective::Implies),
        sym::IFF => Some(Connective::Iff),
        sym::EQUAL => Some(Connective::Equals),
        _ => None,
    }
}
