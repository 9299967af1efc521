//! Constructors that keep the invariants of the syntax tree.

use super::{Feature, Kind, Node, Structure};
use crate::term::{Symbol, sym};
use crate::text::Span;

impl Node {
    pub(super) fn atom(span: Span, name: Symbol) -> Node {
        let kind = if name == sym::NIL { Kind::List(Vec::new(), None) } else { Kind::Atom(name) };
        Node { span, kind }
    }

    pub(super) fn compound(span: Span, name: Symbol, mut arguments: Vec<Node>) -> Node {
        let kind = match name {
            sym::COMMA | sym::SEMICOLON | sym::BAR if arguments.len() == 2 => {
                Kind::Chain(name, arguments)
            }
            sym::CONS if arguments.len() == 2 => {
                let tail = arguments.pop();
                return Node::list(span, arguments, tail);
            }
            _ => Kind::Compound(name, arguments),
        };
        Node { span, kind }
    }

    /// A tail that is itself a list is joined on.
    pub(super) fn list(span: Span, mut items: Vec<Node>, tail: Option<Node>) -> Node {
        let tail = match tail {
            Some(Node { kind: Kind::List(more, tail), .. }) => {
                items.extend(more);
                tail
            }
            tail => tail.map(Box::new),
        };
        Node { span, kind: Kind::List(items, tail) }
    }

    /// The operands joined by `operator`: a lone one stays as it is, and none give `empty`.
    pub(super) fn chain(
        span: Span,
        operator: Symbol,
        mut operands: Vec<Node>,
        empty: Symbol,
    ) -> Node {
        if operands.len() > 1 {
            return Node { span, kind: Kind::Chain(operator, operands) };
        }
        operands.pop().unwrap_or_else(|| Node::atom(span, empty))
    }

    pub(super) fn structure(
        span: Span,
        name: Option<Node>,
        whole: Option<Node>,
        features: Vec<Feature>,
    ) -> Node {
        Node { span, kind: Kind::Structure(Box::new(Structure { name, whole, features })) }
    }

    /// An entry's word: an atom, or a list if `text` has several words.
    pub(super) fn words(span: Span, text: &str) -> Option<Node> {
        let mut words = text.split_whitespace().map(|word| Node::atom(span, Symbol::new(word)));
        let first = words.next()?;
        Some(match words.next() {
            Some(second) => {
                Node::list(span, [first, second].into_iter().chain(words).collect(), None)
            }
            None => first,
        })
    }

    /// A number if `written` is one in its plain spelling (`3`, not `03`); otherwise the atom `name`.
    pub(super) fn number_or_atom(span: Span, name: &str, written: &str) -> Node {
        if !matches!(written.as_bytes(), [b'0'..=b'9' | b'-', ..]) {
            return Node::atom(span, Symbol::new(name));
        }
        let integer = written.parse::<i64>().ok().filter(|value| value.to_string() == written);
        let is_plain = |value: &f64| {
            value.is_finite() && written.contains('.') && format!("{value:?}") == written
        };
        let number = integer
            .map(Kind::Integer)
            .or_else(|| written.parse().ok().filter(is_plain).map(Kind::Float));
        number.map_or_else(|| Node::atom(span, Symbol::new(name)), |kind| Node { span, kind })
    }

    pub(super) fn named_variable(span: Span, name: Symbol) -> Node {
        Node { span, kind: Kind::Variable(name) }
    }
}

/// The variable that another notation's `?name` stands for: `name` with a capital.
pub fn variable_name(name: &str) -> String {
    let mut letters = name.chars();
    let capital: String =
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    let fits = capital != "_" && capital.starts_with(crate::term::write::quote::starts_variable);
    let name = if fits { capital } else { format!("V{name}") };
    name.replace(|letter| !crate::term::is_name_char(letter), "_")
}
