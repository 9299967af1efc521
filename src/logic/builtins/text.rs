//! Atoms, strings and numbers as text.

use std::borrow::Cow;
use std::sync::Arc;

use super::Builtins;
use crate::logic::errors::atom;
use crate::logic::solver::{Fallible, Solver};
use crate::logic::writer::number_text;
use crate::syntax::expand::{Expander, Slots};
use crate::syntax::{Dialect, Kind, Node, read_term};
use crate::term::{Number, Symbol, Tag, Term, View, sym};
use crate::text::{FileId, Source};

/// About what the table of symbols takes for each, besides its text.
const BYTES_PER_SYMBOL: usize = 64;

/// The ways in which a term can hold a text.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Atom,
    String,
    Chars,
    Codes,
    Number,
    /// A number if the text reads as one, and otherwise an atom.
    Name,
}

pub const BUILTINS: Builtins = &[
    ("atom_chars", 2, |solver, args| convert(solver, args, Form::Atom, Form::Chars)),
    ("atom_codes", 2, |solver, args| convert(solver, args, Form::Atom, Form::Codes)),
    ("atom_string", 2, |solver, args| convert(solver, args, Form::Atom, Form::String)),
    ("string_chars", 2, |solver, args| convert(solver, args, Form::String, Form::Chars)),
    ("string_codes", 2, |solver, args| convert(solver, args, Form::String, Form::Codes)),
    ("string_to_atom", 2, |solver, args| convert(solver, args, Form::String, Form::Atom)),
    ("text_to_string", 2, |solver, args| map(solver, args, Form::String, str::to_owned)),
    ("number_chars", 2, |solver, args| convert(solver, args, Form::Number, Form::Chars)),
    ("number_codes", 2, |solver, args| convert(solver, args, Form::Number, Form::Codes)),
    ("name", 2, |solver, args| convert(solver, args, Form::Name, Form::Codes)),
    ("atom_number", 2, |solver, args| text_number(solver, args[0], args[1], Form::Atom)),
    ("number_string", 2, |solver, args| text_number(solver, args[1], args[0], Form::String)),
    ("upcase_atom", 2, |solver, args| map(solver, args, Form::Atom, upper_case)),
    ("downcase_atom", 2, |solver, args| map(solver, args, Form::Atom, lower_case)),
    ("string_upper", 2, |solver, args| map(solver, args, Form::String, upper_case)),
    ("string_lower", 2, |solver, args| map(solver, args, Form::String, lower_case)),
    ("atom_length", 2, length),
    ("string_length", 2, length),
    ("char_code", 2, char_code),
    ("atomic_list_concat", 2, |solver, args| join(solver, args[0], "", args[1])),
    ("atomic_list_concat", 3, join_or_split),
    ("split_string", 4, split_string),
    ("$concatenate", 4, concatenate),
    ("$slice", 5, slice),
    ("$occurrences", 3, occurrences),
    ("$read", 3, read),
];

impl Form {
    pub fn named(name: Symbol) -> Option<Form> {
        Some(match name.name() {
            "atom" => Form::Atom,
            "string" => Form::String,
            "chars" => Form::Chars,
            "codes" => Form::Codes,
            _ => return None,
        })
    }
}

/// The character that a resolved term is, as an atom or as a code.
pub fn character(term: Term) -> Option<char> {
    match term.tag() {
        Tag::Integer => char::from_u32(term.value().try_into().ok()?),
        Tag::Atom | Tag::String => term.symbol().name().parse().ok(),
        _ => None,
    }
}

pub fn character_term(letter: char, form: Form) -> Term {
    match form {
        Form::Codes => Term::index(letter as usize),
        _ => atom(letter.encode_utf8(&mut [0; 4])),
    }
}

/// A letter's other case, unless that takes more than one letter.
pub fn recase(letter: char, mut other: impl ExactSizeIterator<Item = char>) -> char {
    if other.len() == 1 { other.next().unwrap_or(letter) } else { letter }
}

fn upper_case(text: &str) -> String {
    text.chars().map(|letter| recase(letter, letter.to_uppercase())).collect()
}

fn lower_case(text: &str) -> String {
    text.chars().map(|letter| recase(letter, letter.to_lowercase())).collect()
}

fn read_node(text: &str, dialect: &Dialect) -> Result<Node, String> {
    read_term(&Arc::new(Source::new("text", text)), FileId::default(), dialect)
        .map_err(|faults| faults.into_iter().map(|fault| fault.message).take(1).collect())
}

fn parse_number(text: &str) -> Option<Number> {
    if let Ok(value) = text.parse() {
        return Some(Number::Integer(value));
    }
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !digits.starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    if digits.split_once('.').is_some_and(|(whole, fraction)| {
        whole.bytes().all(|byte| byte.is_ascii_digit())
            && fraction.starts_with(|first: char| first.is_ascii_digit())
    }) && let Ok(value) = text.parse::<f64>()
    {
        return value.is_finite().then_some(Number::Float(value));
    }
    let text = text.strip_prefix('+').unwrap_or(text);
    let node = read_node(text, &Dialect::default()).ok()?;
    match node.kind {
        _ if node.span.end_byte as usize != text.len() => None,
        Kind::Integer(value) => Some(Number::Integer(value)),
        Kind::Big(value) => Some(Number::Big(*value)),
        Kind::Float(value) => Some(Number::Float(value)),
        _ => None,
    }
}

impl Solver<'_> {
    /// The text of an atom, a string or a number.
    pub fn atomic_text(&mut self, term: Term) -> Fallible<Cow<'static, str>> {
        let text: Cow<'_, str> = match self.machine.heap.view(term) {
            View::Atom(name) | View::String(name) => name.name().into(),
            View::Number(number) => number_text(&number).into(),
            _ => return Err(self.type_error("text", term)),
        };
        self.spend_on(text.len() / size_of::<Term>())?;
        Ok(text)
    }

    /// As `atomic_text`, or the text of a list of characters or codes.
    pub fn text(&mut self, term: Term) -> Fallible<Cow<'static, str>> {
        let heap = &self.machine.heap;
        if heap.dereference(term) != Term::NIL && heap.destructure::<2>(term, sym::CONS).is_none() {
            return self.atomic_text(term);
        }
        let items = self.list(term)?.into_iter();
        items
            .map(|item| character(item).ok_or_else(|| self.type_error("character_code", item)))
            .collect()
    }

    pub fn new_text(&mut self, text: &str, form: Form) -> Fallible<Term> {
        match form {
            Form::Atom | Form::String => {
                let symbol = match Symbol::existing(text) {
                    Some(symbol) => symbol,
                    None => {
                        self.reserve(text.len())?;
                        self.machine.interned_bytes += text.len() + BYTES_PER_SYMBOL;
                        Symbol::new(text)
                    }
                };
                Ok(if form == Form::Atom { Term::atom(symbol) } else { Term::string(symbol) })
            }
            Form::Chars | Form::Codes => {
                self.reserve(text.len() * 4 * size_of::<Term>())?;
                let items: Vec<Term> =
                    text.chars().map(|each| character_term(each, form)).collect();
                Ok(self.heap().new_list(&items, Term::NIL))
            }
            Form::Number | Form::Name => {
                match parse_number(if form == Form::Number { text.trim_start() } else { text }) {
                    Some(number) => Ok(self.heap().new_number(&number)),
                    None if form == Form::Name => self.new_text(text, Form::Atom),
                    None => Err(self.error("syntax_error", &["illegal_number"], None)),
                }
            }
        }
    }

    /// Unifies with a text. A term that is atomic already matches by its spelling.
    pub fn unify_text(&mut self, term: Term, text: &str, form: Form) -> Fallible<bool> {
        match self.machine.heap.view(term) {
            View::Atom(name) | View::String(name) if name != sym::NIL => Ok(name.name() == text),
            View::Number(number) => Ok(number_text(&number) == text),
            _ => self.new_text(text, form).and_then(|new| self.unify(term, new)),
        }
    }

    pub fn form(&mut self, term: Term) -> Fallible<Form> {
        Form::named(self.name(term)?).ok_or_else(|| self.domain_error("text_type", term))
    }
}

/// Makes the second argument from the first or, if that is unbound, the first from the second.
fn convert(solver: &mut Solver<'_>, args: &[Term], first: Form, second: Form) -> Fallible<bool> {
    if args[0].is(Tag::Variable) || first == Form::Number && solver.heap().is_ground(args[1]) {
        let text = solver.text(args[1])?;
        let made = solver.new_text(&text, first)?;
        return solver.unify(args[0], made);
    }
    let text = solver.text(args[0])?;
    if solver.heap().is_ground(args[1]) {
        return Ok(solver.text(args[1]).is_ok_and(|other| other == text));
    }
    solver.unify_text(args[1], &text, second)
}

fn map(
    solver: &mut Solver<'_>,
    args: &[Term],
    form: Form,
    map: fn(&str) -> String,
) -> Fallible<bool> {
    let text = map(&solver.text(args[0])?);
    solver.unify_text(args[1], &text, form)
}

fn text_number(solver: &mut Solver<'_>, text: Term, number: Term, form: Form) -> Fallible<bool> {
    if text.is(Tag::Variable) {
        let Some(number) = solver.heap().number(number) else {
            return Err(solver.type_error("number", number));
        };
        return solver.unify_text(text, &number_text(&number), form);
    }
    if form == Form::Atom && !text.is(Tag::String) {
        solver.name(text)?;
    }
    let text = solver.text(text)?;
    let Some(value) = parse_number(if form == Form::String { text.trim_start() } else { &text })
    else {
        return Ok(false);
    };
    let value = solver.heap().new_number(&value);
    solver.unify(number, value)
}

fn length(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let length = solver.text(args[0])?.chars().count();
    if !args[1].is(Tag::Variable) {
        solver.natural(args[1])?;
    }
    solver.unify(args[1], Term::index(length))
}

fn char_code(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    if args[0].is(Tag::Variable) {
        solver.integer(args[1])?;
        let letter = character(args[1])
            .ok_or_else(|| solver.error("representation_error", &["character_code"], None))?;
        return solver.unify(args[0], character_term(letter, Form::Chars));
    }
    let letter = character(args[0]).ok_or_else(|| solver.type_error("character", args[0]))?;
    solver.unify(args[1], character_term(letter, Form::Codes))
}

fn join(solver: &mut Solver<'_>, list: Term, separator: &str, whole: Term) -> Fallible<bool> {
    let items = solver.list(list)?.into_iter();
    let parts: Vec<_> = items.map(|item| solver.atomic_text(item)).collect::<Fallible<_>>()?;
    solver.reserve(parts.iter().map(|part| part.len() + separator.len()).sum())?;
    solver.unify_text(whole, &parts.join(separator), Form::Atom)
}

fn join_or_split(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let separator = solver.atomic_text(args[1])?;
    if solver.heap().is_ground(args[0]) || args[2].is(Tag::Variable) {
        return join(solver, args[0], &separator, args[2]);
    }
    if separator.is_empty() {
        return Err(solver.domain_error("non_empty_atom", args[1]));
    }
    let whole = solver.atomic_text(args[2])?;
    let parts = whole.split(&*separator).map(|part| solver.new_text(part, Form::Atom));
    let parts = parts.collect::<Fallible<Vec<_>>>()?;
    solver.unify_list(args[0], &parts)
}

/// Padding is skipped before a part's end is looked for, so separators that are padding too
/// count once however many there are.
fn split_string(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let (text, separators, padding) =
        (solver.text(args[0])?, solver.text(args[1])?, solver.text(args[2])?);
    let is_padding = |letter: char| padding.contains(letter);
    let (mut rest, mut parts) = (Some(text.trim_matches(is_padding)), Vec::new());
    while let Some(text) = rest.map(|text| text.trim_start_matches(is_padding)) {
        let split = text.split_once(|letter: char| separators.contains(letter));
        let part = split.map_or(text, |(part, _)| part).trim_end_matches(is_padding);
        parts.push(solver.new_text(part, Form::String)?);
        rest = split.map(|(_, rest)| rest);
    }
    solver.unify_list(args[3], &parts)
}

/// `'$concatenate'(+Form, +Left, +Right, ?Whole)`.
fn concatenate(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let (form, left, right) = (solver.form(args[0])?, solver.text(args[1])?, solver.text(args[2])?);
    solver.unify_text(args[3], &[left, right].concat(), form)
}

/// `'$slice'(+Form, +Text, +Before, +Length, ?Part)`.
fn slice(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let (form, text) = (solver.form(args[0])?, solver.text(args[1])?);
    let (before, length) = (solver.natural(args[2])?, solver.natural(args[3])?);
    let part: String = text.chars().skip(before).take(length).collect();
    solver.unify_text(args[4], &part, form)
}

/// `'$occurrences'(+Text, +Part, -Starts)`, those that overlap too.
fn occurrences(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let (text, part) = (solver.text(args[0])?, solver.text(args[1])?);
    solver.spend_on(text.len())?;
    let boundaries = text.char_indices().map(|(at, _)| at).chain([text.len()]).enumerate();
    let starts = boundaries.filter(|&(_, at)| text[at..].starts_with(&*part));
    solver.unify_list(args[2], &starts.map(|(index, _)| Term::index(index)).collect::<Vec<_>>())
}

/// `'$read'(+Text, -Term-Goals, -Bindings)`: the goals are what the term's paths stand for.
fn read(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let text = solver.text(args[0])?;
    solver.spend(text.len())?;
    let dialect =
        Dialect { operators: solver.operators().clone(), ..solver.program.dialect.clone() };
    let mut node = read_node(&text, &dialect)
        .map_err(|fault| solver.error("syntax_error", &[&fault], None))?;
    let (mut goals, mut slots) = (Vec::new(), Slots::default());
    Expander::default().term(&mut node, &mut goals);
    let goals = crate::syntax::expand::conjunction(node.span, goals);
    let patterns = [slots.pattern(&node), slots.pattern(&goals)];
    let (heap, mut values) = (solver.heap(), vec![Term::UNSET; slots.names.len()]);
    let parts = patterns.map(|pattern| pattern.build(heap, &mut values));
    let pair = heap.new_compound(sym::MINUS, &parts);
    let named = slots.names.iter().zip(values).filter(|(name, _)| **name != sym::ANONYMOUS);
    let bindings: Vec<Term> = named
        .map(|(&name, value)| heap.new_compound(sym::UNIFY, &[Term::atom(name), value]))
        .collect();
    Ok(solver.unify(args[1], pair)? && solver.unify_list(args[2], &bindings)?)
}
