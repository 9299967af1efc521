//! Atoms, strings and numbers as text: converting, measuring, joining and splitting them.
//!
//! The predicates that backtrack over a text, such as `sub_atom/5`, are in `prelude/text.pl`,
//! and rest on the last three helpers of the table. Lengths and positions count characters.

pub mod characters;
pub mod conversion;
pub mod pcre;
pub mod reading;

use super::Builtin::{Arity2, Arity3, Arity4, Arity5};
use super::{BuiltinTable, Call};
use crate::logic::stop::Fallible;
use crate::term::{Tag, Term};
use conversion::{Form, atomic_text, character, character_term, new_text, text_of, unify_text};
use reading::parse_number;

pub const BUILTINS: BuiltinTable = &[
    ("atom_chars", Arity2(|call, a, b| convert(call, a, Form::Atom, b, Form::Chars))),
    ("atom_codes", Arity2(|call, a, b| convert(call, a, Form::Atom, b, Form::Codes))),
    ("atom_string", Arity2(|call, a, b| convert(call, a, Form::Atom, b, Form::String))),
    ("string_chars", Arity2(|call, a, b| convert(call, a, Form::String, b, Form::Chars))),
    ("string_codes", Arity2(|call, a, b| convert(call, a, Form::String, b, Form::Codes))),
    ("string_to_atom", Arity2(|call, a, b| convert(call, a, Form::String, b, Form::Atom))),
    ("text_to_string", Arity2(|call, a, b| map_letters(call, a, |same| same, b, Form::String))),
    ("number_chars", Arity2(|call, a, b| convert(call, a, Form::Number, b, Form::Chars))),
    ("number_codes", Arity2(|call, a, b| convert(call, a, Form::Number, b, Form::Codes))),
    ("name", Arity2(|call, a, b| convert(call, a, Form::Name, b, Form::Codes))),
    ("atom_number", Arity2(atom_number)),
    ("number_string", Arity2(number_string)),
    ("upcase_atom", Arity2(|call, a, b| map_letters(call, a, characters::upper, b, Form::Atom))),
    ("downcase_atom", Arity2(|call, a, b| map_letters(call, a, characters::lower, b, Form::Atom))),
    ("string_upper", Arity2(|call, a, b| map_letters(call, a, characters::upper, b, Form::String))),
    ("string_lower", Arity2(|call, a, b| map_letters(call, a, characters::lower, b, Form::String))),
    ("atom_length", Arity2(length)),
    ("string_length", Arity2(length)),
    ("char_code", Arity2(char_code)),
    ("atomic_list_concat", Arity2(|call, parts, whole| join(call, parts, "", whole))),
    ("atomic_list_concat", Arity3(join_or_split)),
    ("split_string", Arity4(split_string)),
    ("$concatenate", Arity4(concatenate)),
    ("$slice", Arity5(slice)),
    ("$occurrences", Arity3(occurrences)),
];

/// Makes the second term from the first or, if that is unbound, the first from the second.
fn convert(
    call: &mut Call<'_>,
    first: Term,
    first_form: Form,
    second: Term,
    second_form: Form,
) -> Fallible<bool> {
    // A number has many spellings, so one that is given is read rather than compared.
    if first.is(Tag::Variable) || (first_form == Form::Number && call.heap().is_ground(second)) {
        let text = text_of(call, second)?;
        let built = new_text(call, &text, first_form)?;
        return call.unify(first, built);
    }

    let text = text_of(call, first)?;
    if call.heap().is_ground(second) {
        return Ok(text_of(call, second).is_ok_and(|other| other == text));
    }
    unify_text(call, second, &text, second_form)
}

/// Makes `output` from `input`, letter by letter.
fn map_letters(
    call: &mut Call<'_>,
    input: Term,
    map: fn(char) -> char,
    output: Term,
    form: Form,
) -> Fallible<bool> {
    let text: String = text_of(call, input)?.chars().map(map).collect();
    unify_text(call, output, &text, form)
}

/// `atom_number(?Atom, ?Number)` fails if the atom spells no number.
fn atom_number(call: &mut Call<'_>, atom: Term, number: Term) -> Fallible<bool> {
    if atom.is(Tag::Variable) {
        return spell_number(call, number, atom, Form::Atom);
    }
    if !atom.is(Tag::String) {
        call.name(atom)?;
    }
    let text = text_of(call, atom)?;
    read_number(call, &text, number)
}

/// `number_string(?Number, ?String)` allows white space before the number.
fn number_string(call: &mut Call<'_>, number: Term, string: Term) -> Fallible<bool> {
    if string.is(Tag::Variable) {
        return spell_number(call, number, string, Form::String);
    }
    let text = text_of(call, string)?;
    read_number(call, text.trim_start(), number)
}

fn spell_number(call: &mut Call<'_>, number: Term, text: Term, form: Form) -> Fallible<bool> {
    let Some(value) = call.heap().number(number) else {
        return Err(call.type_error("number", number));
    };
    unify_text(call, text, &value.to_string(), form)
}

fn read_number(call: &mut Call<'_>, text: &str, number: Term) -> Fallible<bool> {
    let Some(value) = parse_number(text) else { return Ok(false) };
    let value = call.heap().new_number(&value);
    call.unify(number, value)
}

fn length(call: &mut Call<'_>, text: Term, length: Term) -> Fallible<bool> {
    let count = text_of(call, text)?.chars().count();
    if !length.is(Tag::Variable) {
        call.natural(length)?;
    }
    call.unify(length, Term::index(count))
}

fn char_code(call: &mut Call<'_>, atom: Term, code: Term) -> Fallible<bool> {
    if atom.is(Tag::Variable) {
        call.integer(code)?;
        let Some(letter) = character(code) else {
            return Err(call.error("representation_error", &["character_code"], None));
        };
        return call.unify(atom, character_term(letter, Form::Chars));
    }
    let letter = character(atom).ok_or_else(|| call.type_error("character", atom))?;
    call.unify(code, character_term(letter, Form::Codes))
}

fn join(call: &mut Call<'_>, parts: Term, separator: &str, whole: Term) -> Fallible<bool> {
    let mut texts = Vec::new();
    let mut bytes: usize = 0;
    for part in call.list(parts)? {
        let text = atomic_text(call, part)?;
        bytes = bytes.saturating_add(text.len() + separator.len());
        texts.push(text);
    }
    call.reserve(bytes)?;
    unify_text(call, whole, &texts.join(separator), Form::Atom)
}

/// `atomic_list_concat(?Parts, +Separator, ?Whole)` splits the whole if a part is unbound.
fn join_or_split(call: &mut Call<'_>, parts: Term, separator: Term, whole: Term) -> Fallible<bool> {
    let separator_text = atomic_text(call, separator)?;
    if call.heap().is_ground(parts) || whole.is(Tag::Variable) {
        return join(call, parts, &separator_text, whole);
    }
    if separator_text.is_empty() {
        return Err(call.domain_error("non_empty_atom", separator));
    }

    let mut atoms = Vec::new();
    for part in atomic_text(call, whole)?.split(&*separator_text) {
        atoms.push(new_text(call, part, Form::Atom)?);
    }
    call.unify_list(parts, &atoms)
}

/// `split_string(+Text, +Separators, +Padding, -Parts)`. Padding is skipped before a part's end is
/// looked for, so separators that are padding too count once however many there are.
fn split_string(
    call: &mut Call<'_>,
    text: Term,
    separators: Term,
    padding: Term,
    parts: Term,
) -> Fallible<bool> {
    let text = text_of(call, text)?;
    let separators = text_of(call, separators)?;
    let padding = text_of(call, padding)?;
    let is_separator = |letter: char| separators.contains(letter);
    let is_padding = |letter: char| padding.contains(letter);

    let mut strings = Vec::new();
    let mut rest = text.trim_matches(is_padding);
    while let Some((part, after)) = rest.split_once(is_separator) {
        strings.push(new_text(call, part.trim_end_matches(is_padding), Form::String)?);
        rest = after.trim_start_matches(is_padding);
    }
    strings.push(new_text(call, rest, Form::String)?);
    call.unify_list(parts, &strings)
}

/// `'$concatenate'(+Form, +Left, +Right, ?Whole)`.
fn concatenate(
    call: &mut Call<'_>,
    form: Term,
    left: Term,
    right: Term,
    whole: Term,
) -> Fallible<bool> {
    let form = Form::named(call, form)?;
    let left = text_of(call, left)?;
    let right = text_of(call, right)?;
    unify_text(call, whole, &[left, right].concat(), form)
}

/// `'$slice'(+Form, +Text, +Before, +Length, ?Part)`.
fn slice(
    call: &mut Call<'_>,
    form: Term,
    text: Term,
    before: Term,
    length: Term,
    part: Term,
) -> Fallible<bool> {
    let form = Form::named(call, form)?;
    let text = text_of(call, text)?;
    let before = call.natural(before)?;
    let length = call.natural(length)?;
    let sliced: String = text.chars().skip(before).take(length).collect();
    unify_text(call, part, &sliced, form)
}

/// `'$occurrences'(+Text, +Part, -Starts)` lists where a part starts, overlaps included.
fn occurrences(call: &mut Call<'_>, text: Term, part: Term, starts: Term) -> Fallible<bool> {
    let text = text_of(call, text)?;
    let part = text_of(call, part)?;
    call.spend_on(text.len())?;

    let mut found = Vec::new();
    let boundaries = text.char_indices().map(|(byte, _)| byte).chain([text.len()]);
    for (position, byte) in boundaries.enumerate() {
        if text[byte..].starts_with(&*part) {
            found.push(Term::index(position));
        }
    }
    call.unify_list(starts, &found)
}
