//! Meanings as NLTK prints them, so that what NLTK has printed can serve as a suite.
//!
//! | in kakari's language | as NLTK prints it |
//! |---|---|
//! | `<\x.bark(x)>` | `\x.bark(x)` |
//! | `[a, 'B']` | `(a, B)` |
//! | a set, and the empty set | `{a, b}` and `{/}` |

use crate::semantics::{Writer, same_lambda};
use crate::syntax::write_lambda;
use crate::term::{Heap, Operators, Term, sym};

/// A written value is cut off at this size.
pub const MAX_VALUE_BYTES: usize = 1 << 20;
/// Tuples and sets inside this many others are written as the language writes them.
const MAX_NESTING: usize = 8;

const OPENING_BRACKETS: [char; 2] = ['(', '{'];
const CLOSING_BRACKETS: [char; 2] = [')', '}'];

/// Writes a value as NLTK prints it.
pub fn write(heap: &Heap, term: Term, operators: &Operators) -> String {
    write_nested(heap, term, operators, 0)
}

fn write_nested(heap: &Heap, term: Term, operators: &Operators, depth: usize) -> String {
    let is_set = heap.feature(term, sym::NAME) == Some(Term::atom(sym::SET));
    let list = if is_set { heap.feature(term, sym::ITEMS).unwrap_or(term) } else { term };
    if let (items, Term::NIL) = heap.items(list) {
        if is_set && items.is_empty() {
            return "{/}".into();
        }
        if depth < MAX_NESTING {
            let write_item = |&item: &Term| write_nested(heap, item, operators, depth + 1);
            let joined = items.iter().map(write_item).collect::<Vec<_>>().join(", ");
            return if is_set { format!("{{{joined}}}") } else { format!("({joined})") };
        }
    }

    let mut writer = Writer::new(operators).quoted(false).max_bytes(MAX_VALUE_BYTES);
    match heap.destructure(term, sym::LAMBDA) {
        Some([formula]) => write_lambda(heap, formula, &mut |term| writer.write(heap, term)),
        None => writer.write(heap, term),
    }
}

/// The formula in `<formula>`.
pub fn without_angle_brackets(text: &str) -> Option<&str> {
    text.strip_prefix('<')?.strip_suffix('>')
}

/// Whether a text begins as a tuple or a set does.
pub fn is_collection(text: &str) -> bool {
    text.starts_with(OPENING_BRACKETS)
}

/// Whether two values are equal up to the names of bound variables, as wholes or item by item.
pub fn are_equal(one: &str, other: &str) -> bool {
    if same_lambda(one, other) {
        return true;
    }
    let Some(own_items) = items(one) else { return false };
    let Some(other_items) = items(other) else { return false };
    let has_same_bracket = one[..1] == other[..1];
    has_same_bracket
        && own_items.len() == other_items.len()
        && own_items.iter().zip(other_items).all(|(one, other)| same_lambda(one, other))
}

/// The items of a tuple or a set. Commas within further brackets do not divide them.
fn items(text: &str) -> Option<Vec<&str>> {
    let inner = text.strip_prefix(OPENING_BRACKETS)?.strip_suffix(CLOSING_BRACKETS)?;
    let mut items = Vec::new();
    let mut item_start = 0;
    let mut depth = 0;
    for (at, character) in inner.char_indices() {
        if OPENING_BRACKETS.contains(&character) {
            depth += 1;
        } else if CLOSING_BRACKETS.contains(&character) {
            depth -= 1;
        } else if character == ',' && depth == 0 {
            items.push(inner[item_start..at].trim());
            item_start = at + 1;
        }
    }
    items.push(inner[item_start..].trim());
    Some(items)
}
