//! Spelling atoms and strings so that they read back, and the classes of characters behind that.
//!
//! An atom needs no quotes if it is a plain name (`dog`, `猫`), a run of symbol characters (`=..`),
//! or one of `[]`, `{}`, `!` and `;`. Any other is quoted: `'Dog'`, `'two words'`, `'it\'s'`.
//!
//! The classes must agree with those of `grammar-dsl/kakari.pest`. They therefore use pest's own
//! Unicode tables, which need not be of the same version as the standard library's.

use std::borrow::Cow;
use std::fmt::Write;

use pest::unicode::{UPPERCASE, XID_CONTINUE, XID_START};

/// Whether `letter` can be part of a symbolic name such as `=..`.
#[inline]
pub fn is_symbol_char(letter: char) -> bool {
    let is_arithmetic = matches!(letter, '+' | '-' | '*' | '/' | '\\' | '^' | '<' | '>' | '=');
    is_arithmetic || matches!(letter, '~' | ':' | '.' | '?' | '@' | '#' | '&' | '$')
}

/// Whether `letter` can follow the first letter of a plain name or a variable.
#[inline]
pub fn is_name_char(letter: char) -> bool {
    if letter.is_ascii() {
        letter.is_ascii_alphanumeric() || letter == '_'
    } else {
        XID_CONTINUE(letter)
    }
}

/// Whether a name that starts with `letter` is a variable.
#[inline]
pub fn starts_variable(letter: char) -> bool {
    if letter.is_ascii() { letter.is_ascii_uppercase() || letter == '_' } else { UPPERCASE(letter) }
}

/// Whether a name that starts with `letter` is an atom. In a script without case, every name is.
#[inline]
pub fn starts_name(letter: char) -> bool {
    if letter.is_ascii() {
        letter.is_ascii_lowercase()
    } else {
        XID_START(letter) && !UPPERCASE(letter)
    }
}

/// Whether `name` is made of letters, digits and underscores, and is read as an atom.
pub fn is_plain_name(name: &str) -> bool {
    name.starts_with(starts_name) && name.chars().all(is_name_char)
}

/// Whether `name` is made of symbol characters, and is read as an atom.
fn is_symbolic_name(name: &str) -> bool {
    // A lone full stop would end the statement, and `/*` would start a comment.
    let is_misread = name == "." || name.starts_with("/*");
    !name.is_empty() && name.chars().all(is_symbol_char) && !is_misread
}

/// An atom as `writeq/1` writes it, in quotes only if it needs them.
pub fn quote_atom(name: &str) -> Cow<'_, str> {
    if is_plain_name(name) || is_symbolic_name(name) || matches!(name, "[]" | "{}" | "!" | ";") {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(quote(name, '\''))
    }
}

/// A string as `writeq/1` writes it.
pub fn quote_string(text: &str) -> String {
    quote(text, '"')
}

/// `text` between two quotation marks, with Prolog's escapes.
pub fn quote(text: &str, mark: char) -> String {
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
                // An octal escape ends with a second backslash. Writing to a string cannot fail.
                let _ = write!(out, "\\{:03o}\\", u32::from(letter));
            }
            _ if letter.is_whitespace() && letter != ' ' => {
                let _ = write!(out, "\\x{:X}\\", u32::from(letter));
            }
            _ => out.push(letter),
        }
    }
    out.push(mark);
    out
}
