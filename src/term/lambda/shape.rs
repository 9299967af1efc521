//! A view of the top of an expression, which is the same for the syntax tree and for the heap.

use crate::term::{Heap, Symbol, Tag, Term, sym};

/// The top of an expression whose parts are `T`.
pub enum Shape<T> {
    /// A name, or a term from outside.
    Leaf,
    /// A function and its argument.
    Apply(T, T),
    /// The name of a binder, such as `'$all'`, then its variable and its body.
    Binder(Symbol, Symbol, T),
    /// The operand of a negation.
    Negated(T),
    /// The name of a connective or of equality, and its left and right operands.
    Binary(Symbol, T, T),
}

impl<T: Copy> Shape<T> {
    /// The shape of `name(arguments)`. `variable_name` tells the name of a binder's variable.
    pub fn of(
        name: Symbol,
        arguments: &[T],
        variable_name: impl Fn(T) -> Option<Symbol>,
    ) -> Shape<T> {
        match (name, arguments) {
            (sym::APPLY, &[function, argument]) => Shape::Apply(function, argument),
            (sym::NEGATED, &[operand]) => Shape::Negated(operand),
            (sym::FUNCTION | sym::ALL | sym::EXISTS | sym::IOTA, &[variable, body]) => {
                match variable_name(variable) {
                    Some(variable) => Shape::Binder(name, variable, body),
                    None => Shape::Leaf,
                }
            }
            (sym::AND | sym::EITHER | sym::IMPLIES | sym::IFF | sym::EQUAL, &[left, right]) => {
                Shape::Binary(name, left, right)
            }
            _ => Shape::Leaf,
        }
    }
}

/// The shape of an expression on the heap.
pub fn heap_shape(heap: &Heap, term: Term) -> Shape<Term> {
    let term = heap.dereference(term);
    if !term.is(Tag::Compound) {
        return Shape::Leaf;
    }
    let variable_name = |part| {
        let [part, _] = heap.destructure(part, sym::BINDS).unwrap_or([part; 2]);
        let part = heap.dereference(part);
        part.is(Tag::Atom).then(|| part.symbol())
    };
    Shape::of(heap.functor(term).name(), heap.arguments(term), variable_name)
}

/// Whether NLTK takes a name for a variable: one letter and any digits, as in `x`, `e1` and `P`.
pub fn is_variable_name(name: &str) -> bool {
    let Some((letter, digits)) = name.as_bytes().split_first() else { return false };
    letter.is_ascii_alphabetic() && digits.iter().all(u8::is_ascii_digit)
}
