//! How the words, numbers and variables of other notations become those of the language.

use crate::syntax::ast::{Kind, Node};
use crate::term::write::quote::starts_variable;
use crate::term::{Symbol, is_name_char};
use crate::text::Span;

/// An entry's word: an atom, or a list if `text` has several words. It is `None` if `text` is
/// blank.
pub fn words(span: Span, text: &str) -> Option<Node> {
    let mut words = text.split_whitespace().map(|word| Node::atom(span, Symbol::new(word)));
    let first = words.next()?;
    let Some(second) = words.next() else { return Some(first) };
    Some(Node::list(span, [first, second].into_iter().chain(words).collect(), None))
}

/// A number, if `written` is one in its plain spelling (`3`, but not `03`). Otherwise it is the
/// atom `name`, which is `written` with its case or its quotes dealt with.
pub fn number_or_atom(span: Span, name: &str, written: &str) -> Node {
    match plain_number(written) {
        Some(kind) => Node { span, kind },
        None => Node::atom(span, Symbol::new(name)),
    }
}

/// The number that would be printed exactly as `text`.
fn plain_number(text: &str) -> Option<Kind> {
    if !matches!(text.as_bytes(), [b'0'..=b'9' | b'-', ..]) {
        return None;
    }
    if let Ok(integer) = text.parse::<i64>() {
        return (integer.to_string() == text).then_some(Kind::Integer(integer));
    }
    let float: f64 = text.parse().ok()?;
    let is_plain = float.is_finite() && text.contains('.') && format!("{float:?}") == text;
    is_plain.then_some(Kind::Float(float))
}

/// The variable that `?name` stands for: `?num` is `Num`. A name that cannot take a capital gets a
/// `V` before it, so `?1` is `V1`.
pub fn variable_name(name: &str) -> String {
    let mut letters = name.chars();
    let first = letters.next();
    let capitalised: String =
        first.into_iter().flat_map(char::to_uppercase).chain(letters).collect();

    let is_variable = capitalised != "_" && capitalised.starts_with(starts_variable);
    let name = if is_variable { capitalised } else { format!("V{name}") };
    name.replace(|letter| !is_name_char(letter), "_")
}
