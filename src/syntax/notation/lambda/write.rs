//! Writes lambda terms as NLTK does, with further brackets only where NLTK's text would read back
//! as another term.
//!
//! Every connective has brackets round it, and runs are merged: `\x.\y.f(x)(y)` is written
//! `\x y.f(x,y)`, and `(a & b) & c` is `(a & b & c)`. One writer serves the syntax tree and the
//! heap. It keeps a stack of the pieces that are still to be written, so a term may have any depth.

use std::borrow::Cow;

use crate::syntax::ast::{Kind, Node};
use crate::term::lambda::{Shape, heap_shape};
use crate::term::{Heap, Symbol, Term, View, sym};

/// The shape of an expression in a syntax tree.
pub fn node_shape(node: &Node) -> Shape<&Node> {
    let variable_name = |node: &Node| match node.callable()? {
        (name, []) | (sym::BINDS, &[Node { kind: Kind::Atom(name), .. }, _]) => Some(name),
        _ => None,
    };
    match node.callable() {
        Some((name, [only])) => Shape::of(name, &[only], variable_name),
        Some((name, [first, second])) => Shape::of(name, &[first, second], variable_name),
        _ => Shape::Leaf,
    }
}

/// The text between the angle brackets, which reads back as `expression`. It is `None` if the
/// expression is not one that the reader gives.
pub fn print(expression: &Node) -> Option<String> {
    let mut is_printable = true;
    let mut leaf_text = |leaf: &Node| match leaf.callable() {
        Some((name, [])) => name.name().into(),
        Some((sym::VALUE, [Node { kind: Kind::Variable(name), .. }])) => format!("?{name}").into(),
        Some((sym::FRESH, [Node { kind: Kind::Variable(name), .. }, ..])) => name.name().into(),
        _ => {
            is_printable = false;
            "".into()
        }
    };
    let text = Writer::new(&node_shape, Grouping::Exact).write(expression, &mut leaf_text);
    is_printable.then_some(text)
}

/// A lambda term, or the expression in one, as NLTK prints it: without the angle brackets.
/// `write_other` writes the terms from outside that are neither atoms nor lambda terms.
pub fn write_lambda(
    heap: &Heap,
    expression: Term,
    write_other: &mut dyn FnMut(Term) -> String,
) -> String {
    let shape = |term| heap_shape(heap, unwrapped(heap, term));
    let mut leaf_text = |leaf| {
        let leaf = unwrapped(heap, leaf);
        if let Some([_, name]) = heap.destructure(leaf, sym::FRESH)
            && let View::Atom(name) = heap.view(name)
        {
            return name.text();
        }
        let (sigil, [term]) = match heap.destructure(leaf, sym::FRESH) {
            Some(variable) => ("@", variable),
            None => ("?", heap.destructure(leaf, sym::VALUE).unwrap_or([leaf])),
        };
        match heap.view(term) {
            View::Atom(name) => name.text(),
            View::Variable(variable) => format!("{sigil}{}", write_other(variable)).into(),
            _ => write_other(term).into(),
        }
    };
    Writer::new(&shape, Grouping::Nltk).write(expression, &mut leaf_text)
}

/// The expression inside a lambda term, or inside a `?X` whose value is a lambda term.
fn unwrapped(heap: &Heap, mut term: Term) -> Term {
    loop {
        let [value] = heap.destructure(term, sym::VALUE).unwrap_or([term]);
        match heap.destructure(value, sym::LAMBDA) {
            Some([expression]) => term = expression,
            None => return term,
        }
    }
}

/// What becomes of the brackets in `a & (b & c)`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grouping {
    /// They are kept, so that the text reads back as the same tree.
    Exact,
    /// They are dropped, as NLTK drops them.
    Nltk,
}

/// Something that is still to be written.
enum Piece<T> {
    Text(&'static str),
    Expression(T),
    /// An operand with the same connective as its mother, which needs no brackets of its own.
    Continued(T),
}

struct Writer<'a, T> {
    shape: &'a dyn Fn(T) -> Shape<T>,
    grouping: Grouping,
    stack: Vec<Piece<T>>,
}

impl<'a, T: Copy> Writer<'a, T> {
    fn new(shape: &'a dyn Fn(T) -> Shape<T>, grouping: Grouping) -> Self {
        Writer { shape, grouping, stack: Vec::new() }
    }

    fn write(mut self, root: T, leaf_text: &mut dyn FnMut(T) -> Cow<'static, str>) -> String {
        let mut out = String::new();
        self.stack.push(Piece::Expression(root));
        while let Some(piece) = self.stack.pop() {
            let term = match piece {
                Piece::Text(text) => {
                    out.push_str(text);
                    continue;
                }
                Piece::Expression(term) | Piece::Continued(term) => term,
            };

            // The term's pieces are pushed in the order of the text, and then turned round.
            let first = self.stack.len();
            match (self.shape)(term) {
                Shape::Leaf => out.push_str(&leaf_text(term)),
                Shape::Apply(function, argument) => self.push_application(function, argument),
                Shape::Binder(binder, variable, body) => self.push_binder(binder, variable, body),
                Shape::Negated(operand) => {
                    self.push_text("-");
                    self.push_body(operand);
                }
                Shape::Binary(name, left, right) if matches!(piece, Piece::Continued(_)) => {
                    self.push_operands(name, left, right);
                }
                Shape::Binary(name, left, right) => {
                    self.push_text("(");
                    self.push_operands(name, left, right);
                    self.push_text(")");
                }
            }
            self.stack[first..].reverse();
        }
        out
    }

    fn push_text(&mut self, text: &'static str) {
        self.stack.push(Piece::Text(text));
    }

    fn push_bracketed(&mut self, term: T) {
        self.stack.extend([Piece::Text("("), Piece::Expression(term), Piece::Text(")")]);
    }

    /// Pushes `f(a,b)` for `f(a)(b)`.
    fn push_application(&mut self, mut function: T, last_argument: T) {
        let mut earlier_arguments = Vec::new();
        while let Shape::Apply(inner, argument) = (self.shape)(function) {
            function = inner;
            earlier_arguments.push(argument);
        }

        match (self.shape)(function) {
            Shape::Leaf | Shape::Binary(..) => self.stack.push(Piece::Expression(function)),
            _ => self.push_bracketed(function),
        }
        self.push_text("(");
        for argument in earlier_arguments.into_iter().rev() {
            self.stack.extend([Piece::Expression(argument), Piece::Text(",")]);
        }
        self.stack.extend([Piece::Expression(last_argument), Piece::Text(")")]);
    }

    /// Pushes `\x y.E` for `\x.\y.E`.
    fn push_binder(&mut self, binder: Symbol, variable: Symbol, mut body: T) {
        self.push_text(spelling(binder));
        self.push_text(variable.name());
        while let Shape::Binder(inner_binder, variable, inner_body) = (self.shape)(body)
            && inner_binder == binder
        {
            self.push_text(" ");
            self.push_text(variable.name());
            body = inner_body;
        }
        self.push_text(".");
        self.push_body(body);
    }

    /// Pushes the body of a binder or a negation. These take the least that they can, so in
    /// `-(\x.E)(a)` the argument would fall outside.
    fn push_body(&mut self, body: T) {
        if self.applies_more_than_a_name(body) {
            self.push_bracketed(body);
        } else {
            self.stack.push(Piece::Expression(body));
        }
    }

    /// Pushes two operands with the connective `name` between them.
    fn push_operands(&mut self, name: Symbol, left: T, right: T) {
        if self.continues(name, left) {
            self.stack.push(Piece::Continued(left));
        } else if name == sym::EQUAL && self.ends_in_quantifier(left) {
            // The quantifier would take the whole equation.
            self.push_bracketed(left);
        } else {
            self.stack.push(Piece::Expression(left));
        }

        self.push_text(spelling(name));
        if self.grouping == Grouping::Nltk && self.continues(name, right) {
            self.stack.push(Piece::Continued(right));
        } else {
            self.stack.push(Piece::Expression(right));
        }
    }

    /// Whether `operand` has the same associative connective as its mother.
    fn continues(&self, connective: Symbol, operand: T) -> bool {
        matches!(connective, sym::AND | sym::EITHER)
            && matches!((self.shape)(operand), Shape::Binary(name, ..) if name == connective)
    }

    /// Whether a term is an application whose function is not a leaf.
    fn applies_more_than_a_name(&self, term: T) -> bool {
        let Shape::Apply(mut function, _) = (self.shape)(term) else { return false };
        while let Shape::Apply(inner, _) = (self.shape)(function) {
            function = inner;
        }
        !matches!((self.shape)(function), Shape::Leaf)
    }

    /// Whether a term is a quantifier, perhaps under lambdas and negations.
    fn ends_in_quantifier(&self, mut term: T) -> bool {
        loop {
            match (self.shape)(term) {
                Shape::Binder(sym::FUNCTION, _, inner) | Shape::Negated(inner) => term = inner,
                Shape::Binder(..) => return true,
                _ => return false,
            }
        }
    }
}

/// How a binder or a connective is written, with the spaces that go with it.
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
