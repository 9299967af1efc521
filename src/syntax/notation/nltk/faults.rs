//! Says why a line is not a production.
//!
//! pest tells how far it got and which rules it tried there. Together with the text at that point,
//! that is enough to name the mistake in the grammar writer's terms.

use std::ops::Range;

use pest::error::{Error, ErrorVariant, InputLocation};

use super::grammar::Rule;
use crate::syntax::notation::input::{Input, excerpt};
use crate::syntax::notation::lookalike::lookalike;
use crate::text::Diagnostic;

const PRODUCTION_HINT: &str = "a production is `Category -> Category 'word' | ...`";
const FEATURE_HINT: &str = "a feature is `name=value`, `+name`, `-name` or `name->(1)`";

/// The diagnostic for the `error` that pest has given for `line` under `line_rule`.
pub fn explain(
    input: Input,
    line_rule: Rule,
    line: Range<usize>,
    error: &Error<Rule>,
) -> Box<Diagnostic> {
    let ErrorVariant::ParsingError { positives: tried, .. } = &error.variant else {
        return input.too_deep(input.span(line.start..line.start));
    };
    let text = &input.all()[line.clone()];
    if let Some(directive) = text.strip_prefix('%').map(str::trim_start)
        && !directive.starts_with("start")
    {
        let name = excerpt(directive.split_whitespace().next().unwrap_or(""));
        let message = format!("the directive `% {name}` is not supported");
        let hint = "NLTK's only directive is `% start`, and its comments begin with `#`; \
                    to join files, use `:- include(File).` in a .dcg file";
        return input.error(input.span(line), &message, hint);
    }

    // Full-width punctuation can pass for a part of a feature's name, so the word before is
    // searched too.
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let word_start = text[..offset].rfind(['[', ' ', ',', '\'', '"']).unwrap_or(0);
    for suspect in std::iter::once(offset).chain(word_start..offset) {
        if let Some(error) = lookalike(input, line.start + suspect, "->") {
            return Box::new(error);
        }
    }

    let rest = &text[offset..];
    let (message, hint) = message_and_hint(line_rule, tried, rest);
    let start = line.start + offset;
    let end = start + rest.chars().next().map_or(0, char::len_utf8);
    input.error(input.span(start..end), message, hint)
}

/// What to say where pest has `tried` these rules in vain on the `rest` of a line.
fn message_and_hint(line_rule: Rule, tried: &[Rule], rest: &str) -> (&'static str, &'static str) {
    if tried.contains(&Rule::arrow) && !rest.starts_with('[') {
        ("expected `->`", PRODUCTION_HINT)
    } else if rest.starts_with(['\'', '"']) && !rest[1..].contains(&rest[..1]) {
        ("this quote is not closed", "a word with an apostrophe goes in double quotes")
    } else if line_rule == Rule::plain_line && rest.starts_with('[') {
        ("expected a weight, as in `[0.5]`, or features", FEATURE_HINT)
    } else if rest.starts_with('<') {
        ("this lambda term is not closed", "end it with `>`")
    } else if tried.contains(&Rule::string) {
        let hint = "a value is a name, a number, 'text', ?variable, [features] or <logic>";
        ("expected a value", hint)
    } else if tried.contains(&Rule::link) {
        ("expected `=` after the feature's name", FEATURE_HINT)
    } else if tried.contains(&Rule::close_round) {
        ("expected `,`, `+` or a closing bracket", "write `(a, b)`, `(?a + ?b)` or `{a, b}`")
    } else if tried.contains(&Rule::feature_name) {
        ("expected a feature or `]`", FEATURE_HINT)
    } else if tried.contains(&Rule::close_square) {
        ("expected `,` or `]`", "features are separated by commas and closed with `]`")
    } else {
        ("expected a category or a word in quotes", PRODUCTION_HINT)
    }
}
