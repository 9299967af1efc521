//! Writes lambda terms as NLTK does, with further brackets only where its text would read back as
//! another term. One writer serves the syntax tree and the heap, and it does not recurse.

use std::borrow::Cow;

use crate::syntax::{Kind, Node};
use crate::term::{Heap, Symbol, Tag, Term, View, sym};

/// The top of an expression whose parts are `T`.
pub enum Shape<T> {
    /// A name, or a term from outside.
    Leaf,
    Apply(T, T),
    Binder(Symbol, Symbol, T),
    Negated(T),
    Binary(Symbol, T, T),
}

impl<T: Copy> Shape<T> {
    /// The shape of `name(arguments)`; `atom` tells the name of a part that is an atom.
    pub fn of(name: Symbol, arguments: &[T], atom: impl Fn(T) -> Option<Symbol>) -> Shape<T> {
        match (name, arguments) {
            (sym::APPLY, &[function, argument]) => Shape::Apply(function, argument),
            (sym::NEGATED, &[operand]) => Shape::Negated(operand),
            (sym::FUNCTION | sym::ALL | sym::EXISTS | sym::IOTA, &[variable, body]) => {
                atom(variable).map_or(Shape::Leaf, |variable| Shape::Binder(name, variable, body))
            }
            (sym::AND | sym::EITHER | sym::IMPLIES | sym::IFF | sym::EQUAL, &[left, right]) => {
                Shape::Binary(name, left, right)
            }
            _ => Shape::Leaf,
        }
    }
}

enum Piece<T> {
    Text(&'static str),
    Expression(T),
    /// An operand of the same connective, which needs no brackets of its own.
    Continued(T),
}

/// With `exact`, `a & (b & c)` keeps its brackets, which NLTK drops.
pub fn write<T: Copy>(
    root: T,
    exact: bool,
    shape: impl Fn(T) -> Shape<T>,
    mut leaf: impl FnMut(T) -> Cow<'static, str>,
) -> String {
    use Piece::{Continued, Expression, Text};
    let is_redex = |mut term| {
        let mut is_applied = false;
        while let Shape::Apply(function, _) = shape(term) {
            (term, is_applied) = (function, true);
        }
        is_applied && !matches!(shape(term), Shape::Leaf)
    };
    let ends_in_quantifier = |mut term| loop {
        match shape(term) {
            Shape::Binder(sym::FUNCTION, _, inner) | Shape::Negated(inner) => term = inner,
            other => return matches!(other, Shape::Binder(..)),
        }
    };
    let bracket = |pieces: &mut Vec<_>, term, is_needed| {
        if is_needed {
            pieces.extend([Text("("), Expression(term), Text(")")])
        } else {
            pieces.push(Expression(term))
        }
    };
    let (mut out, mut stack) = (String::new(), vec![Expression(root)]);
    while let Some(piece) = stack.pop() {
        let (term, is_continued) = match piece {
            Text(text) => {
                out.push_str(text);
                continue;
            }
            Expression(term) => (term, false),
            Continued(term) => (term, true),
        };
        // The pieces are pushed in the order of the text, and then turned round.
        let first = stack.len();
        match shape(term) {
            Shape::Leaf => out.push_str(&leaf(term)),
            Shape::Apply(mut function, last) => {
                let mut arguments = vec![last];
                while let Shape::Apply(inner, argument) = shape(function) {
                    function = inner;
                    arguments.push(argument);
                }
                bracket(
                    &mut stack,
                    function,
                    !matches!(shape(function), Shape::Leaf | Shape::Binary(..)),
                );
                for (index, &argument) in arguments.iter().rev().enumerate() {
                    stack.extend([Text(if index == 0 { "(" } else { "," }), Expression(argument)]);
                }
                stack.push(Text(")"));
            }
            Shape::Binder(binder, variable, mut body) => {
                out.push_str(spelling(binder));
                out.push_str(variable.name());
                while let Shape::Binder(inner, variable, inner_body) = shape(body)
                    && inner == binder
                {
                    out.extend([" ", variable.name()]);
                    body = inner_body;
                }
                out.push('.');
                bracket(&mut stack, body, is_redex(body));
            }
            Shape::Negated(operand) => {
                out.push('-');
                bracket(&mut stack, operand, is_redex(operand));
            }
            Shape::Binary(name, left, right) => {
                let continues = |term| {
                    matches!(name, sym::AND | sym::EITHER)
                        && matches!(shape(term), Shape::Binary(inner, ..) if inner == name)
                };
                let (open, close) = if is_continued { ("", "") } else { ("(", ")") };
                out.push_str(open);
                if continues(left) {
                    stack.push(Continued(left));
                } else {
                    bracket(&mut stack, left, name == sym::EQUAL && ends_in_quantifier(left));
                }
                let right =
                    if continues(right) && !exact { Continued(right) } else { Expression(right) };
                stack.extend([Text(spelling(name)), right, Text(close)]);
            }
        }
        stack[first..].reverse();
    }
    out
}

fn spelling(name: Symbol) -> &'static str {
    match name {
        sym::FUNCTION => "\\",
        sym::ALL => "all ",
        sym::EXISTS => "exists ",
        sym::IOTA => "iota ",
        sym::AND => " & ",
        sym::EITHER => " | ",
        sym::IMPLIES => " -> ",
        sym::IFF => " <-> ",
        _ => " = ",
    }
}

pub fn node_shape(node: &Node) -> Shape<&Node> {
    let atom = |node: &Node| if let Kind::Atom(name) = node.kind { Some(name) } else { None };
    match node.callable() {
        Some((name, [only])) => Shape::of(name, &[only], atom),
        Some((name, [first, second])) => Shape::of(name, &[first, second], atom),
        _ => Shape::Leaf,
    }
}

/// The text between the angle brackets, unless `expression` is not one that the reader gives.
pub fn print(expression: &Node) -> Option<String> {
    let mut is_printable = true;
    let text = write(expression, true, node_shape, |leaf| match leaf.callable() {
        Some((name, [])) => name.name().into(),
        Some((sym::VALUE, [Node { kind: Kind::Variable(name), .. }])) => format!("?{name}").into(),
        Some((sym::FRESH, [Node { kind: Kind::Variable(name), .. }])) => name.name().into(),
        _ => {
            is_printable = false;
            "".into()
        }
    });
    is_printable.then_some(text)
}

pub fn heap_shape(heap: &Heap, term: Term) -> Shape<Term> {
    let atom =
        |term| Some(heap.dereference(term)).filter(|term| term.is(Tag::Atom)).map(Term::symbol);
    let term = heap.dereference(term);
    if term.is(Tag::Compound) {
        Shape::of(heap.functor(term).name(), heap.arguments(term), atom)
    } else {
        Shape::Leaf
    }
}

/// A lambda term, or the expression in one, as NLTK prints it: without the angle brackets.
/// `write_other` writes the terms from outside that are neither atoms nor lambda terms.
pub fn write_lambda(
    heap: &Heap,
    expression: Term,
    write_other: &mut dyn FnMut(Term) -> String,
) -> String {
    let unwrap = |mut term| {
        while let Some([inner]) = heap.destructure(term, sym::LAMBDA).or_else(|| {
            heap.destructure(term, sym::VALUE)
                .filter(|&[inner]| heap.destructure::<1>(inner, sym::LAMBDA).is_some())
        }) {
            term = inner;
        }
        term
    };
    let leaf = |term| {
        let term = unwrap(term);
        let (sigil, [term]) = match heap.destructure(term, sym::FRESH) {
            Some(variable) => ("@", variable),
            None => ("?", heap.destructure(term, sym::VALUE).unwrap_or([term])),
        };
        match heap.view(term) {
            View::Atom(name) => name.name().into(),
            View::Variable(variable) => format!("{sigil}{}", write_other(variable)).into(),
            _ => write_other(term).into(),
        }
    };
    write(expression, false, |term| heap_shape(heap, unwrap(term)), leaf)
}
