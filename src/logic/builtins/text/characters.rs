//! The classes and the cases of characters, for `char_type/2` and `code_type/2`.

use super::conversion::{Form, character, character_term};
use crate::logic::builtins::Builtin::Arity3;
use crate::logic::builtins::{BuiltinTable, Call};
use crate::logic::stop::Fallible;
use crate::term::{Tag, Term, View, is_name_char, is_symbol_char};

pub const BUILTINS: BuiltinTable = &[("$character_type", Arity3(character_type))];

/// The blanks of Unicode that C, and so SWI-Prolog, does not count as `space`.
const NOT_SEPARATING: [char; 4] = ['\u{85}', '\u{a0}', '\u{2007}', '\u{202f}'];

/// Whether a character is in a class. Gives `None` if there is no such class.
fn is_in(class: &str, letter: char) -> Option<bool> {
    let is_graphic = !letter.is_whitespace() && !letter.is_control();
    Some(match class {
        "alnum" => letter.is_alphanumeric(),
        "alpha" => letter.is_alphabetic(),
        "csym" => letter.is_alphanumeric() || letter == '_',
        "csymf" => letter.is_alphabetic() || letter == '_',
        "digit" => letter.is_ascii_digit(),
        "lower" => letter.is_lowercase(),
        "upper" => letter.is_uppercase(),
        "space" => letter.is_whitespace() && !NOT_SEPARATING.contains(&letter),
        "white" => matches!(letter, ' ' | '\t'),
        "punct" => is_graphic && !letter.is_alphanumeric(),
        "graph" => is_graphic,
        "print" => !letter.is_control(),
        "cntrl" => letter.is_control(),
        "ascii" => letter.is_ascii(),
        "end_of_line" => matches!(letter, '\n'..='\r'),
        "newline" => letter == '\n',
        "end_of_file" => false,
        "period" => matches!(letter, '.' | '?' | '!'),
        "quote" => matches!(letter, '\'' | '"' | '`'),
        "paren" => "()[]{}".contains(letter),
        "prolog_var_start" => letter.is_uppercase() || letter == '_',
        "prolog_atom_start" => letter.is_alphabetic() && !letter.is_uppercase(),
        "prolog_identifier_continue" => is_name_char(letter),
        "prolog_symbol" => is_symbol_char(letter),
        _ => return None,
    })
}

/// A letter's lower case, or the letter itself if that takes more than one character.
pub fn lower(letter: char) -> char {
    let mut lower = letter.to_lowercase();
    if lower.len() == 1 { lower.next().unwrap_or(letter) } else { letter }
}

/// A letter's upper case, or the letter itself if that takes more than one character, as for `ß`.
pub fn upper(letter: char) -> char {
    let mut upper = letter.to_uppercase();
    if upper.len() == 1 { upper.next().unwrap_or(letter) } else { letter }
}

/// `'$character_type'(+Form, ?Character, +Type)`, where the type is a class such as `alpha`, or
/// one with an argument such as `upper(Lower)`. The character may be unbound only where the type
/// gives it by its other case.
fn character_type(call: &mut Call<'_>, form: Term, subject: Term, kind: Term) -> Fallible<bool> {
    let form = Form::named(call, form)?;
    let heap = &call.machine.heap;
    let (class, argument) = match heap.view(kind) {
        View::Atom(class) => (class.name(), None),
        View::Compound(class, &[only]) => (class.name(), Some(heap.dereference(only))),
        _ => return Err(call.type_error("char_type", kind)),
    };

    if subject.is(Tag::Variable) {
        let found = argument.and_then(character).and_then(|other| from_other_case(class, other));
        let Some(found) = found else { return Ok(false) };
        return call.unify(subject, character_term(found, form));
    }
    let Some(letter) = character(subject) else {
        // A code that is no character, such as -1 for the end of a file, is in no class.
        if subject.is(Tag::Integer) {
            return Ok(false);
        }
        return Err(call.type_error("character", subject));
    };
    let Some(argument) = argument else {
        return is_in(class, letter).ok_or_else(|| call.type_error("char_type", kind));
    };

    let other = match class {
        "digit" => return unify_weight(call, argument, letter.to_digit(10)),
        "xdigit" => return unify_weight(call, argument, letter.to_digit(16)),
        "lower" if !letter.is_lowercase() => return Ok(false),
        "upper" if !letter.is_uppercase() => return Ok(false),
        "lower" | "to_lower" => upper(letter),
        "upper" | "to_upper" => lower(letter),
        _ => return Err(call.type_error("char_type", kind)),
    };
    match character(argument) {
        Some(given) => Ok(given == other),
        None => call.unify(argument, character_term(other, form)),
    }
}

/// The character that has the type `class(other)`.
fn from_other_case(class: &str, other: char) -> Option<char> {
    match class {
        "to_lower" => Some(lower(other)),
        "to_upper" => Some(upper(other)),
        "lower" if other.is_uppercase() => Some(lower(other)),
        "upper" if other.is_lowercase() => Some(upper(other)),
        _ => None,
    }
}

/// Unifies a term with the value of a digit, or fails if the character was no digit.
fn unify_weight(call: &mut Call<'_>, term: Term, weight: Option<u32>) -> Fallible<bool> {
    let Some(weight) = weight else { return Ok(false) };
    call.unify(term, Term::index(weight as usize))
}
