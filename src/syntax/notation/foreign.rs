//! How the words, numbers, variables and paths of other notations become those of the language.

use std::ops::Range;

use super::input::Input;
use crate::syntax::ast::{Feature, Kind, Node};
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

/// Adds `value` at `path`. It shares the structures on the way with the features that are there, so
/// `agr.num` and `agr.per` give one `agr`.
pub fn insert_at_path(features: &mut Vec<Feature>, path: &[Symbol], name_span: Span, value: Node) {
    let Some((&name, rest)) = path.split_first() else { return };
    if rest.is_empty() {
        features.push(Feature { name, name_span, value });
    } else if let Some(feature) = features.iter_mut().find(|feature| feature.name == name)
        && let Kind::Structure(structure) = &mut feature.value.kind
    {
        insert_at_path(&mut structure.features, rest, name_span, value);
    } else {
        let span = value.span;
        let mut inner = Vec::new();
        insert_at_path(&mut inner, rest, name_span, value);
        features.push(Feature { name, name_span, value: Node::structure(span, None, None, inner) });
    }
}

/// A part of a line, in a notation that has no quotes.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Field<'a> {
    /// Some bytes of it, without the spaces round them.
    pub fn part(self, range_byte: Range<usize>) -> Field<'a> {
        let untrimmed = &self.text[range_byte.clone()];
        let text = untrimmed.trim();
        let offset = range_byte.start + untrimmed.len() - untrimmed.trim_start().len();
        let start_byte = self.span.start_byte + offset as u32;
        Field {
            text,
            span: Span { start_byte, end_byte: start_byte + text.len() as u32, ..self.span },
        }
    }
}

/// The lines that are not blank. They keep the spaces round them, since a tab there divides cells.
pub fn lines(input: Input<'_>) -> impl Iterator<Item = Field<'_>> {
    let line = move |range: Range<usize>| Field {
        text: &input.all()[range.clone()],
        span: input.span(range),
    };
    ranges_between(input.all(), '\n').map(line).filter(|line| !line.text.trim().is_empty())
}

/// The parts of a field between its separators.
pub fn fields(whole: Field<'_>, separator: char) -> impl Iterator<Item = Field<'_>> {
    ranges_between(whole.text, separator).map(move |range| whole.part(range))
}

fn ranges_between(text: &str, separator: char) -> impl Iterator<Item = Range<usize>> {
    text.split(separator).scan(0, move |next_byte, part| {
        let start = *next_byte;
        *next_byte += part.len() + separator.len_utf8();
        Some(start..start + part.len())
    })
}

/// The feature `lemma`, with a field as its value.
pub fn lemma(field: Field) -> Feature {
    let value = Node::atom(field.span, Symbol::new(field.text));
    Feature { name: Symbol::new("lemma"), name_span: field.span, value }
}
