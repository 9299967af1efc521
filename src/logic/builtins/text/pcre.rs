//! `re_match`, `re_matchsub` and `re_replace`, with the interface of SWI-Prolog's `library(pcre)`.
//!
//! An expression is a text, or `Text/Flags` as in `"y$"/i`. Each flag is short for an option:
//!
//! | flag | option | effect |
//! |---|---|---|
//! | `i` | `caseless(true)` | case does not matter |
//! | `m` | `multiline(true)` | `^` and `$` match at each line |
//! | `s` | `dotall(true)` | `.` matches a line break too |
//! | `x` | `extended(true)` | spaces and comments in the expression are skipped |
//! | `a`, `r`, `t` | `capture_type(Type)` | a match is an `atom`, a `range` or a `term` |
//! | `g` | | `re_replace` replaces every match, and not only the first |

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use regex_automata::meta::Regex;
use regex_automata::util::captures::Captures;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, PatternID};
use rustc_hash::FxHashMap;

use super::conversion::{Form, new_text, text_of};
use crate::logic::builtins::Builtin::{Arity2, Arity3, Arity4, Arity5};
use crate::logic::builtins::{BuiltinTable, Call, atom};
use crate::logic::regex;
use crate::logic::stop::Fallible;
use crate::term::{Symbol, Term, View, sym};

pub const BUILTINS: BuiltinTable = &[
    ("re_match", Arity2(|call, a, b| is_match(call, a, b, Term::NIL))),
    ("re_match", Arity3(is_match)),
    ("re_matchsub", Arity3(|call, a, b, c| match_groups(call, a, b, c, Term::NIL))),
    ("re_matchsub", Arity4(match_groups)),
    ("re_replace", Arity4(|call, a, b, c, d| replace(call, a, b, c, d, Term::NIL))),
    ("re_replace", Arity5(replace)),
    ("$spelling", Arity2(spelling)),
];

/// A thread forgets its compiled expressions once it has this many.
const MAX_COMPILED: usize = 256;

thread_local! {
    /// A lexical rule asks for the same few expressions once for each stem.
    static COMPILED: RefCell<FxHashMap<Source, Rc<Regex>>> = RefCell::default();
}

/// An expression, with the options that change what it matches.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Source {
    expression: String,
    is_caseless: bool,
    is_multiline: bool,
    has_dot_for_all: bool,
    is_extended: bool,
    is_ungreedy: bool,
}

/// The term that a matched text is given as.
#[derive(Clone, Copy, Default, PartialEq)]
enum CaptureType {
    #[default]
    String,
    Atom,
    /// `Start-Length`, in characters.
    Range,
    /// A number if the text spells one, and otherwise an atom.
    Term,
    Number,
}

/// All that the flags and the options of one call ask for.
#[derive(Default)]
struct Request {
    source: Source,
    capture_type: CaptureType,
    is_global: bool,
    is_anchored: bool,
    start_char: usize,
}

impl Request {
    fn read(call: &mut Call<'_>, expression: Term, options: Term) -> Fallible<Request> {
        let mut request = Request::default();
        for option in call.list(options)? {
            request.take_option(call, option)?;
        }

        let Some([expression, flags]) = call.heap().destructure(expression, Symbol::new("/"))
        else {
            request.source.expression = text_of(call, expression)?.into();
            return Ok(request);
        };
        request.source.expression = text_of(call, expression)?.into();
        for flag in call.name(flags)?.name().chars() {
            request.take_flag(call, flag)?;
        }
        Ok(request)
    }

    fn take_flag(&mut self, call: &mut Call<'_>, flag: char) -> Fallible<()> {
        match flag {
            'i' => self.source.is_caseless = true,
            'm' => self.source.is_multiline = true,
            's' => self.source.has_dot_for_all = true,
            'x' => self.source.is_extended = true,
            'a' => self.capture_type = CaptureType::Atom,
            'r' => self.capture_type = CaptureType::Range,
            't' => self.capture_type = CaptureType::Term,
            'g' => self.is_global = true,
            _ => return Err(call.domain_error("re_flag", atom(&flag.to_string()))),
        }
        Ok(())
    }

    /// An option that is not known is an error, since it might have changed what matches.
    fn take_option(&mut self, call: &mut Call<'_>, option: Term) -> Fallible<()> {
        let View::Compound(name, &[value]) = call.machine.heap.view(option) else {
            return Err(call.type_error("re_option", option));
        };
        if name.name() == "start" {
            self.start_char = call.natural(value)?;
            return Ok(());
        }

        let value = call.name(value)?.name();
        let is_on = value == "true";
        match (name.name(), value) {
            ("caseless", "true" | "false") => self.source.is_caseless = is_on,
            ("multiline", "true" | "false") => self.source.is_multiline = is_on,
            ("dotall", "true" | "false") => self.source.has_dot_for_all = is_on,
            ("extended", "true" | "false") => self.source.is_extended = is_on,
            ("greedy", "true" | "false") => self.source.is_ungreedy = !is_on,
            ("anchored", "true" | "false") => self.is_anchored = is_on,
            ("capture_type", "string") => self.capture_type = CaptureType::String,
            ("capture_type", "atom") => self.capture_type = CaptureType::Atom,
            ("capture_type", "range") => self.capture_type = CaptureType::Range,
            ("optimise" | "optimize", _) | ("ucp" | "utf", "true") => {}
            _ => return Err(call.domain_error("re_option", option)),
        }
        Ok(())
    }

    fn regex(&self, call: &mut Call<'_>) -> Fallible<Rc<Regex>> {
        let source = &self.source;
        if let Some(known) = COMPILED.with_borrow(|compiled| compiled.get(source).cloned()) {
            return Ok(known);
        }

        let syntax = syntax::Config::new()
            .case_insensitive(source.is_caseless)
            .multi_line(source.is_multiline)
            .dot_matches_new_line(source.has_dot_for_all)
            .ignore_whitespace(source.is_extended)
            .swap_greed(source.is_ungreedy);
        let regex = regex::compile(&source.expression, syntax).map_err(|fault| {
            let message = format!("{fault}, in the regular expression `{}`", source.expression);
            call.error("syntax_error", &[&message], None)
        })?;
        call.spend_on(regex.memory_usage())?;

        let regex = Rc::new(regex);
        COMPILED.with_borrow_mut(|compiled| {
            if compiled.len() >= MAX_COMPILED {
                compiled.clear();
            }
            compiled.insert(source.clone(), regex.clone());
        });
        Ok(regex)
    }

    fn input<'t>(&self, call: &mut Call<'_>, text: &'t str) -> Fallible<Input<'t>> {
        let mut offsets = text.char_indices().map(|(offset, _)| offset).chain([text.len()]);
        let Some(start_byte) = offsets.nth(self.start_char) else {
            return Err(call.domain_error("offset", Term::index(self.start_char)));
        };
        let anchored = if self.is_anchored { Anchored::Yes } else { Anchored::No };
        Ok(Input::new(text).range(start_byte..).anchored(anchored))
    }
}

/// `re_match(+Expression, +Text, +Options)` succeeds if some part of the text matches.
fn is_match(call: &mut Call<'_>, expression: Term, text: Term, options: Term) -> Fallible<bool> {
    let request = Request::read(call, expression, options)?;
    let text = text_of(call, text)?;
    let input = request.input(call, &text)?;
    Ok(request.regex(call)?.is_match(input))
}

/// `re_matchsub(+Expression, +Text, -Groups, +Options)` gives the first match as a feature
/// structure. A group's feature is its name, or else its number; the whole match has the number 0.
fn match_groups(
    call: &mut Call<'_>,
    expression: Term,
    text: Term,
    groups: Term,
    options: Term,
) -> Fallible<bool> {
    let request = Request::read(call, expression, options)?;
    let text = text_of(call, text)?;
    let regex = request.regex(call)?;
    let mut captures = regex.create_captures();
    regex.captures(request.input(call, &text)?, &mut captures);
    if !captures.is_match() {
        return Ok(false);
    }

    let mut features = Vec::new();
    for (index, name) in captures.group_info().pattern_names(PatternID::ZERO).enumerate() {
        let number = index.to_string();
        let (feature, own_type) = without_type(name.unwrap_or(&number));
        let range = captures.get_group(index).map_or(0..0, |span| span.range());
        let value = capture(call, &text, range, own_type.unwrap_or(request.capture_type))?;
        features.push((Symbol::new(feature), value));
    }
    let structure = call.heap().new_structure(features);
    call.unify(groups, structure)
}

/// Takes apart the name of a group that says how it is to be given, such as `year_I`.
fn without_type(name: &str) -> (&str, Option<CaptureType>) {
    match name.rsplit_once('_') {
        Some((plain, "S")) => (plain, Some(CaptureType::String)),
        Some((plain, "A")) => (plain, Some(CaptureType::Atom)),
        Some((plain, "R")) => (plain, Some(CaptureType::Range)),
        Some((plain, "T")) => (plain, Some(CaptureType::Term)),
        Some((plain, "I" | "F" | "N")) => (plain, Some(CaptureType::Number)),
        _ => (name, None),
    }
}

fn capture(
    call: &mut Call<'_>,
    text: &str,
    range_byte: Range<usize>,
    capture_type: CaptureType,
) -> Fallible<Term> {
    let part = &text[range_byte.clone()];
    match capture_type {
        CaptureType::String => new_text(call, part, Form::String),
        CaptureType::Atom => new_text(call, part, Form::Atom),
        CaptureType::Term => new_text(call, part, Form::Name),
        // A group that took no part in the match has no number to give.
        CaptureType::Number if part.is_empty() => new_text(call, part, Form::String),
        CaptureType::Number => new_text(call, part, Form::Number),
        CaptureType::Range => {
            let start = Term::index(text[..range_byte.start].chars().count());
            let length = Term::index(part.chars().count());
            Ok(call.heap().new_compound(sym::MINUS, &[start, length]))
        }
    }
}

/// `re_replace(+Expression, +With, +Text, -Result, +Options)`. The result is a string, or an atom
/// under the flag `a`.
fn replace(
    call: &mut Call<'_>,
    expression: Term,
    with: Term,
    text: Term,
    result: Term,
    options: Term,
) -> Fallible<bool> {
    let request = Request::read(call, expression, options)?;
    let with = text_of(call, with)?;
    let text = text_of(call, text)?;
    let regex = request.regex(call)?;
    let max_matches = if request.is_global { usize::MAX } else { 1 };

    let mut replaced = String::new();
    let mut copied_byte = 0;
    for captures in regex.captures_iter(request.input(call, &text)?).take(max_matches) {
        let Some(whole) = captures.get_match() else { continue };
        // Each search may have looked at all the rest of the text.
        call.spend_on((text.len() - whole.end()) / size_of::<Term>())?;
        replaced += &text[copied_byte..whole.start()];
        add_replacement(call, &with, &text, &captures, &mut replaced)?;
        copied_byte = whole.end();
    }
    replaced += &text[copied_byte..];

    let form = if request.capture_type == CaptureType::Atom { Form::Atom } else { Form::String };
    let replaced = new_text(call, &replaced, form)?;
    call.unify(result, replaced)
}

/// Appends `with` to `replaced`. In it `$1`, `${1}`, `$name`, `\1` and so on stand for groups, and
/// `$$` and `\\` for those marks themselves.
fn add_replacement(
    call: &mut Call<'_>,
    with: &str,
    text: &str,
    captures: &Captures,
    replaced: &mut String,
) -> Fallible<()> {
    let mut rest = with;
    while let Some(offset) = rest.find(['$', '\\']) {
        *replaced += &rest[..offset];
        let (mark, after_mark) = rest[offset..].split_at(1);
        let Some((name, after_name)) = reference(after_mark) else {
            *replaced += mark;
            rest = after_mark.strip_prefix(mark).unwrap_or(after_mark);
            continue;
        };

        let Some(index) = group_index(captures, name) else {
            return Err(call.error("existence_error", &["group"], Some(atom(name))));
        };
        *replaced += captures.get_group(index).map_or("", |span| &text[span.range()]);
        call.reserve(replaced.len())?;
        rest = after_name;
    }
    *replaced += rest;
    call.reserve(replaced.len())
}

/// The name or the number with which a text begins, in braces or not, and what comes after it.
fn reference(text: &str) -> Option<(&str, &str)> {
    if let Some(inside) = text.strip_prefix('{') {
        return inside.split_once('}');
    }
    let is_number = text.starts_with(|first: char| first.is_ascii_digit());
    let is_part = |letter: char| {
        letter.is_ascii_digit() || !is_number && (letter.is_ascii_alphabetic() || letter == '_')
    };
    let length = text.find(|letter| !is_part(letter)).unwrap_or(text.len());
    (length > 0).then(|| text.split_at(length))
}

fn group_index(captures: &Captures, name: &str) -> Option<usize> {
    if let Ok(number) = name.parse() {
        return (number < captures.group_len()).then_some(number);
    }
    let mut names = captures.group_info().pattern_names(PatternID::ZERO);
    names.position(|own| own.is_some_and(|own| own == name || without_type(own).0 == name))
}

/// `'$spelling'(+Word, -Text)` gives a pattern entry its text, from the word that it has read.
fn spelling(call: &mut Call<'_>, word: Term, text: Term) -> Fallible<bool> {
    let Some(spelling) = regex::spelling(call.heap(), word) else { return Ok(false) };
    let spelling = new_text(call, &spelling, Form::Atom)?;
    call.unify(text, spelling)
}
