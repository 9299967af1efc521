//! Compiling regular expressions, for pattern entries and for `re_match/2` and its kin.
//!
//! The engine is that of the regex crate. It never backtracks, so a search takes time in
//! proportion to the text, and in return it has no back-references and no look-around.

use std::borrow::Cow;
use std::error::Error;

use regex_automata::meta::{BuildError, Regex};
use regex_automata::util::syntax;

use crate::term::{Heap, Symbol, Term, View};

/// Compiles an expression. An error says in a few words what is wrong with it.
pub fn compile(expression: &str, syntax: syntax::Config) -> Result<Regex, String> {
    Regex::builder().syntax(syntax).build(expression).map_err(|error| complaint(&error))
}

/// Checks the syntax of an expression, which is much quicker than compiling it.
pub fn check(expression: &str, syntax: syntax::Config) -> Result<(), String> {
    syntax::parse_with(expression, &syntax).map(drop).map_err(|error| last_line(&error))
}

/// An expression that matches only where `expression` matches up to the end of the text.
pub fn up_to_end(expression: &str) -> String {
    // The line break ends a comment of the expression's own, and the flag makes it match nothing.
    format!("(?:{expression}(?x)\n)\\z")
}

/// The text that a pattern entry sees of a word. A token that is a feature structure has it in the
/// feature `word`, and a compound has none.
pub fn spelling(heap: &Heap, word: Term) -> Option<Cow<'static, str>> {
    match heap.view(word) {
        View::Atom(name) | View::String(name) => Some(name.text()),
        View::Number(number) => Some(number.to_string().into()),
        _ => spelling(heap, heap.feature(word, Symbol::new("word"))?),
    }
}

fn complaint(error: &BuildError) -> String {
    match error.syntax_error() {
        Some(fault) => last_line(fault),
        None => TOO_LARGE.into(),
    }
}

/// What is wrong with an expression such as `(a{1000}){1000}`.
pub const TOO_LARGE: &str = "it repeats too much, and would take too much memory";

/// A syntax error displays as the expression with marks under it, and then the fault in words.
fn last_line(fault: &dyn Error) -> String {
    let shown = fault.to_string();
    let line = shown.lines().last().unwrap_or_default();
    line.trim_start_matches("error: ").to_owned()
}
