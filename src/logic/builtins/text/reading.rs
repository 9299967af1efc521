//! Reading numbers and terms from a text, with the reader of grammars.

use std::sync::Arc;

use super::conversion::text_of;
use crate::logic::builtins::Builtin::Arity3;
use crate::logic::builtins::{BuiltinTable, Call};
use crate::logic::stop::Fallible;
use crate::syntax::expand::{Expander, Slots, conjunction};
use crate::syntax::{Dialect, Kind, Node, read_term};
use crate::term::{Lease, Number, Term, sym};
use crate::text::{FileId, Source};

pub const BUILTINS: BuiltinTable = &[("$read", Arity3(read))];

/// Reads a term. An error is the message of the first fault.
fn read_node(text: &str, dialect: &Dialect) -> Result<Node, String> {
    let source = Arc::new(Source::new("text", text));
    Lease::covering_all(|| read_term(&source, FileId::default(), dialect))
        .map_err(|faults| faults.into_iter().next().map(|fault| fault.message).unwrap_or_default())
}

/// The number that the whole of a text spells, with or without a sign.
pub fn parse_number(text: &str) -> Option<Number> {
    // The usual spellings are quicker to read without the reader.
    if let Ok(value) = text.parse() {
        return Some(Number::Integer(value));
    }
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !starts_with_digit(unsigned) {
        return None;
    }
    if let Some((whole, fraction)) = unsigned.split_once('.')
        && whole.bytes().all(|byte| byte.is_ascii_digit())
        && starts_with_digit(fraction)
        && let Ok(value) = text.parse::<f64>()
    {
        return value.is_finite().then_some(Number::Float(value));
    }

    let text = text.strip_prefix('+').unwrap_or(text);
    let node = read_node(text, &Dialect::default()).ok()?;
    if node.span.end_byte as usize != text.len() {
        return None;
    }
    match node.kind {
        Kind::Integer(value) => Some(Number::Integer(value)),
        Kind::Big(value) => Some(Number::Big(*value)),
        Kind::Float(value) => Some(Number::Float(value)),
        _ => None,
    }
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
}

/// `'$read'(+Text, -Term-Goals, -Bindings)` reads a term. The goals are what its paths stand for,
/// and the bindings are `Name = Variable` for each named variable.
fn read(call: &mut Call<'_>, text: Term, result: Term, bindings: Term) -> Fallible<bool> {
    let text = text_of(call, text)?;
    call.spend(text.len())?;
    let dialect = Dialect { operators: call.operators().clone(), ..call.program.dialect.clone() };
    let mut node =
        read_node(&text, &dialect).map_err(|fault| call.error("syntax_error", &[&fault], None))?;

    let mut goals = Vec::new();
    Expander::default().term(&mut node, &mut goals);
    let mut slots = Slots::default();
    let term_pattern = slots.pattern(&node);
    let goals_pattern = slots.pattern(&conjunction(node.span, goals));

    let heap = call.heap();
    let mut variables = vec![Term::UNSET; slots.names.len()];
    let term = term_pattern.build(heap, &mut variables);
    let goals = goals_pattern.build(heap, &mut variables);
    let pair = heap.new_compound(sym::MINUS, &[term, goals]);

    let mut equations = Vec::new();
    for (&name, variable) in slots.names.iter().zip(variables) {
        if name != sym::ANONYMOUS {
            equations.push(heap.new_compound(sym::UNIFY, &[Term::atom(name), variable]));
        }
    }
    let equations = heap.new_list(&equations, Term::NIL);
    call.unify_all(&[(result, pair), (bindings, equations)])
}
