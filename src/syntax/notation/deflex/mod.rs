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
use crate::text::Diagnostic;
use form::{Grammar, Rule, Token, pair_brackets};

/// The wide characters that stand for punctuation of this notation. Any others may be parts of
/// names.
const WIDE_PUNCTUATION: [char; 11] =
    ['（', '）', '［', '］', '＜', '＞', '＝', '：', '！', '“', '”'];

/// Whether a text begins with an entry.
pub fn fits(text: &str) -> bool {
    const KEYWORD: &str = "deflex";
    let Some(form) = first_line(text, &[';']).strip_prefix('(') else { return false };
    form.trim_start().get(..KEYWORD.len()).is_some_and(|name| name.eq_ignore_ascii_case(KEYWORD))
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
    for form in pair_brackets(input, tokens)? {
        emit(entry::read(input, &form)?);
    }
    Ok(())
}

/// The error for wide punctuation among the tokens, which is the likely cause of any other error.
fn first_lookalike(input: Input, tokens: &[Token]) -> Option<Diagnostic> {
    tokens.iter().filter(|token| token.rule == Rule::symbol).find_map(|token| {
        let offset = input.text(token.span).find(WIDE_PUNCTUATION)?;
        lookalike(input, token.span.start_byte as usize + offset, "==")
    })
}
