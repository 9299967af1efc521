//! Between Rust's strings and the terms that hold a text.
//!
//! The text `ab` can be the atom `ab`, the string `"ab"`, the list `[a, b]` or the list `[97, 98]`,
//! and the text `12` can be a number too. A built-in takes any of these, and makes the [`Form`]
//! that its name promises.

use std::borrow::Cow;

use super::reading::parse_number;
use crate::logic::builtins::Call;
use crate::logic::stop::Fallible;
use crate::term::{Symbol, Tag, Term, View, sym};

/// About what the table of symbols takes for each, besides its text.
const BYTES_PER_SYMBOL: usize = 64;
/// What a character takes in a list: three cells, and one while the list is built.
const BYTES_PER_LISTED_CHARACTER: usize = 4 * size_of::<Term>();

/// The ways in which a term can hold a text.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Atom,
    String,
    /// A list of atoms of one character.
    Chars,
    /// A list of character codes.
    Codes,
    Number,
    /// A number if the text reads as one, and otherwise an atom.
    Name,
}

impl Form {
    /// The form that the prelude names by `atom`, `string`, `chars` or `codes`.
    pub fn named(call: &mut Call<'_>, name: Term) -> Fallible<Form> {
        match call.name(name)?.name() {
            "atom" => Ok(Form::Atom),
            "string" => Ok(Form::String),
            "chars" => Ok(Form::Chars),
            "codes" => Ok(Form::Codes),
            _ => Err(call.domain_error("text_type", name)),
        }
    }
}

/// The character that a dereferenced term is, as an atom, a string or a code.
pub fn character(term: Term) -> Option<char> {
    match term.tag() {
        Tag::Integer => char::from_u32(term.value().try_into().ok()?),
        Tag::Atom | Tag::String => term.symbol().text().parse().ok(),
        _ => None,
    }
}

/// A character as a code for [`Form::Codes`], and as an atom for any other form.
pub fn character_term(letter: char, form: Form) -> Term {
    match form {
        Form::Codes => Term::index(letter as usize),
        _ => Term::atom(Symbol::transient(letter.encode_utf8(&mut [0; 4]))),
    }
}

/// The text of an atom, a string or a number.
pub fn atomic_text(call: &mut Call<'_>, term: Term) -> Fallible<Cow<'static, str>> {
    let text: Cow<'_, str> = match call.machine.heap.view(term) {
        View::Atom(name) | View::String(name) => name.text(),
        View::Number(number) => number.to_string().into(),
        _ => return Err(call.type_error("text", term)),
    };
    call.spend_on(text.len() / size_of::<Term>())?;
    Ok(text)
}

/// The text that a term holds in any form. `[]` is the empty text.
pub fn text_of(call: &mut Call<'_>, term: Term) -> Fallible<Cow<'static, str>> {
    let heap = &call.machine.heap;
    let is_list =
        heap.dereference(term) == Term::NIL || heap.destructure::<2>(term, sym::CONS).is_some();
    if !is_list {
        return atomic_text(call, term);
    }

    let mut text = String::new();
    for item in call.list(term)? {
        let letter = character(item).ok_or_else(|| call.type_error("character_code", item))?;
        text.push(letter);
    }
    Ok(text.into())
}

/// Builds the term that holds a text in some form.
pub fn new_text(call: &mut Call<'_>, text: &str, form: Form) -> Fallible<Term> {
    match form {
        Form::Atom => Ok(Term::atom(intern(call, text)?)),
        Form::String => Ok(Term::string(intern(call, text)?)),
        Form::Chars | Form::Codes => {
            call.reserve(text.len().saturating_mul(BYTES_PER_LISTED_CHARACTER))?;
            let items: Vec<Term> = text.chars().map(|each| character_term(each, form)).collect();
            Ok(call.heap().new_list(&items, Term::NIL))
        }
        Form::Number => match parse_number(text.trim_start()) {
            Some(number) => Ok(call.heap().new_number(&number)),
            None => Err(call.error("syntax_error", &["illegal_number"], None)),
        },
        Form::Name => match parse_number(text) {
            Some(number) => Ok(call.heap().new_number(&number)),
            None => new_text(call, text, Form::Atom),
        },
    }
}

/// The symbol of a text. No symbol is freed while a goal runs, so a new one counts towards the memory limit.
fn intern(call: &mut Call<'_>, text: &str) -> Fallible<Symbol> {
    if Symbol::existing(text).is_none() {
        call.reserve(text.len())?;
        call.machine.symbol_bytes += text.len() + BYTES_PER_SYMBOL;
    }
    Ok(Symbol::transient(text))
}

/// Unifies a term with a text. A term that is atomic already matches by its spelling.
pub fn unify_text(call: &mut Call<'_>, term: Term, text: &str, form: Form) -> Fallible<bool> {
    match call.machine.heap.view(term) {
        View::Atom(name) | View::String(name) if name != sym::NIL => Ok(name.text() == text),
        View::Number(number) => Ok(number.to_string() == text),
        _ => {
            let built = new_text(call, text, form)?;
            call.unify(term, built)
        }
    }
}
