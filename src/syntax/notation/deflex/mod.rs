//! Reads lexicons in the `(DEFLEX-NAMED ...)` notation of Takahashi, Tanida and Tashiro, which
//! writes Kasper's disjunctive descriptions as Lisp forms.
//!
//! ```text
//! (DEFLEX-NAMED sheep-1 SHEEP N (:OR (<!M NUM> == SG) (<!M NUM> == PL)))
//!
//! sheep := n{M} :- M.num = sg | M.num = pl.
//! ```
//!
//! `grammar-dsl/deflex.pest` finds the tokens up to the next `(DEFLEX`, so an entry with unbalanced
//! brackets does not take the next one with it. `form` pairs the brackets, and `entry` reads the
//! forms.

mod entry;
mod form;

use pest::Parser;

use super::input::{Errors, Input, ReadResult, first_line};
use super::lookalike::lookalike;
use crate::syntax::ast::Statement;
use crate::text::{Diagnostic, suggest};
use form::{Grammar, Rule, Token, pair_brackets};

/// The wide characters that stand for punctuation of this notation. Any others may be parts of
/// names.
const WIDE_PUNCTUATION: [char; 11] =
    ['（', '）', '［', '］', '＜', '＞', '＝', '：', '！', '“', '”'];

const KEYWORD: &str = "deflex";

/// Whether a text begins as Lisp does, and has an entry.
pub fn fits(text: &str) -> bool {
    let first = first_line(text, &[';']);
    let begins_entry = |form: &str| {
        let name = form.trim_start().get(..KEYWORD.len());
        name.is_some_and(|name| name.eq_ignore_ascii_case(KEYWORD))
    };
    (first.starts_with('(') || first.starts_with("#|")) && text.split('(').skip(1).any(begins_entry)
}

/// Reads all the entries of a file.
pub fn read(input: Input, errors: &mut Errors, emit: &mut dyn FnMut(Statement)) {
    let mut at_byte = 0;
    let mut tokens = Vec::new();
    while !errors.is_full()
        && let Ok(pairs) = Grammar::parse(Rule::entry, &input.all()[at_byte..])
    {
        input.flatten(pairs, at_byte, &mut tokens);
        let Some(last) = tokens.last() else { break };
        at_byte = last.span.end_byte as usize;

        if let Err(error) = read_tokens(input, &tokens, emit) {
            errors.push(first_lookalike(input, &tokens).unwrap_or(*error));
        }
    }
}

fn read_tokens(input: Input, tokens: &[Token], emit: &mut dyn FnMut(Statement)) -> ReadResult<()> {
    for form in pair_brackets(input, &without_other_forms(input, tokens))? {
        emit(entry::read(input, &form)?);
    }
    Ok(())
}

/// Leaves out the forms that are for Lisp itself, such as `(in-package :user)`. Only their round
/// brackets pair up, since `<` is a name there. One that is not closed stays, to get its error.
fn without_other_forms(input: Input, mut tokens: &[Token]) -> Vec<Token> {
    let mut kept = Vec::with_capacity(tokens.len());
    while let Some(length) = length_of_first_form(input, tokens) {
        let (form, rest) = tokens.split_at(length);
        if !matches!(form, [_, name, ..] if is_lisps_own(input.text(name.span))) {
            kept.extend(form);
        }
        tokens = rest;
    }
    kept.extend(tokens);
    kept
}

/// The number of tokens up to the `)` that closes the first, if that is a `(`.
fn length_of_first_form(input: Input, tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        match input.text(token.span) {
            "(" => depth += 1,
            _ if depth == 0 => return None,
            ")" if depth == 1 => return Some(index + 1),
            ")" => depth -= 1,
            _ => {}
        }
    }
    None
}

/// Whether a form of this name is no entry, and no slip for one either.
fn is_lisps_own(name: &str) -> bool {
    let name = name.to_lowercase();
    let is_like_keyword = suggest(&name, [KEYWORD, "deflex-named"].into_iter()).is_some();
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && !name.starts_with(KEYWORD)
        && !is_like_keyword
}

/// The error for wide punctuation among the tokens, which is the likely cause of any other error.
fn first_lookalike(input: Input, tokens: &[Token]) -> Option<Diagnostic> {
    tokens.iter().filter(|token| token.rule == Rule::symbol).find_map(|token| {
        let offset = input.text(token.span).find(WIDE_PUNCTUATION)?;
        lookalike(input, token.span.start_byte as usize + offset, "==")
    })
}
