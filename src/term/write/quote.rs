//! Names and strings written so that they read back. The classes of characters here are those of
//! `grammar-dsl/kakari.pest`.

use std::borrow::Cow;
use std::fmt::Write;

use pest::unicode::{UPPERCASE, XID_CONTINUE, XID_START};

/// Whether `letter` can be part of a name such as `=..`.
pub fn is_symbol_char(letter: char) -> bool {
    matches!(
        letter,
        '+' | '-'
            | '*'
            | '/'
            | '\\'
            | '^'
            | '<'
            | '>'
            | '='
            | '~'
            | ':'
            | '.'
            | '?'
            | '@'
            | '#'
            | '&'
            | '$'
    )
}

/// Whether `letter` can follow the first letter of a name.
pub fn is_name_char(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_' || (!letter.is_ascii() && XID_CONTINUE(letter))
}

/// Whether a name that starts with `letter` is a variable.
pub fn starts_variable(letter: char) -> bool {
    letter == '_' || letter.is_ascii_uppercase() || (!letter.is_ascii() && UPPERCASE(letter))
}

/// Whether a name that starts with `letter` is an atom.
pub fn starts_name(letter: char) -> bool {
    letter.is_ascii_lowercase() || (!letter.is_ascii() && XID_START(letter) && !UPPERCASE(letter))
}

/// Whether `name` is an atom made of letters and digits.
pub fn is_plain_name(name: &str) -> bool {
    name.starts_with(starts_name) && name.chars().all(is_name_char)
}

/// An atom as `writeq` writes it.
pub fn quote_atom(name: &str) -> Cow<'_, str> {
    let symbolic = !name.is_empty() && name.chars().all(is_symbol_char);
    let bare = is_plain_name(name)
        || matches!(name, "[]" | "{}" | "!" | ";")
        || (symbolic && name != "." && !name.starts_with("/*"));
    if bare { Cow::Borrowed(name) } else { Cow::Owned(quote(name, '\'')) }
}

/// A string as `writeq` writes it.
pub fn quote_string(text: &str) -> String {
    quote(text, '"')
}

pub(crate) fn quote(text: &str, mark: char) -> String {
    let mut out = String::with_capacity(text.len() + 2);
    out.push(mark);
    for letter in text.chars() {
        match letter {
            '\\' => out.push_str("\\\\"),
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            '\r' => out.push_str("\\r"),
            '\x07' => out.push_str("\\a"),
            '\x08' => out.push_str("\\b"),
            '\x0b' => out.push_str("\\v"),
            '\x0c' => out.push_str("\\f"),
            _ if letter == mark => out.extend(['\\', mark]),
            _ if letter.is_control() => {
                let _ = write!(out, "\\{:03o}\\", u32::from(letter));
            }
            _ => out.push(letter),
        }
    }
    out.push(mark);
    out
}
