//! The classes of `char_type/2` and `code_type/2`.

use super::Builtins;
use super::text::{character, character_term, recase};
use crate::logic::solver::{Fallible, Solver};
use crate::term::{Tag, Term, View, is_name_char, is_symbol_char};

pub const BUILTINS: Builtins = &[("$character_type", 3, character_type)];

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
        "space" => letter.is_whitespace(),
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

fn lower(letter: char) -> char {
    recase(letter, letter.to_lowercase())
}

fn upper(letter: char) -> char {
    recase(letter, letter.to_uppercase())
}

/// `'$character_type'(+Form, ?Character, +Type)`. The character may be unbound only where the
/// type gives it by its other case.
fn character_type(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let form = solver.form(args[0])?;
    let (class, argument) = match solver.machine.heap.view(args[2]) {
        View::Atom(class) => (class.name(), None),
        View::Compound(class, &[only]) => {
            (class.name(), Some(solver.machine.heap.dereference(only)))
        }
        _ => return Err(solver.type_error("char_type", args[2])),
    };
    let Some(letter) = character(args[1]) else {
        let found = match (class, argument.and_then(character)) {
            // A code that is no character, such as -1 for the end of a file, is in no class.
            _ if args[1].is(Tag::Integer) => None,
            _ if !args[1].is(Tag::Variable) => return Err(solver.type_error("character", args[1])),
            ("to_lower", other) => other.map(lower),
            ("to_upper", other) => other.map(upper),
            ("lower", other) => other.filter(|other| other.is_uppercase()).map(lower),
            ("upper", other) => other.filter(|other| other.is_lowercase()).map(upper),
            _ => None,
        };
        return found.map_or(Ok(false), |found| solver.unify(args[1], character_term(found, form)));
    };
    let Some(argument) = argument else {
        return is_in(class, letter).ok_or_else(|| solver.type_error("char_type", args[2]));
    };
    let other = match class {
        "digit" | "xdigit" => {
            let weight = letter.to_digit(if class == "digit" { 10 } else { 16 });
            return weight
                .map_or(Ok(false), |weight| solver.unify(argument, Term::index(weight as usize)));
        }
        "lower" => letter.is_lowercase().then(|| upper(letter)),
        "upper" => letter.is_uppercase().then(|| lower(letter)),
        "to_lower" => Some(upper(letter)),
        "to_upper" => Some(lower(letter)),
        _ => return Err(solver.type_error("char_type", args[2])),
    };
    match (other, character(argument)) {
        (None, _) => Ok(false),
        (Some(other), Some(given)) => Ok(other == given),
        (Some(other), None) => solver.unify(argument, character_term(other, form)),
    }
}
