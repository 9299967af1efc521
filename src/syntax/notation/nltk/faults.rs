//! Says why a line is not a production.

use std::ops::Range;

use pest::error::{Error, ErrorVariant, InputLocation};

use super::Rule;
use crate::syntax::input::{Input, excerpt};
use crate::syntax::lookalike::lookalike;
use crate::text::Diagnostic;

pub fn explain(
    input: Input,
    rule: Rule,
    line: Range<usize>,
    error: &Error<Rule>,
) -> Box<Diagnostic> {
    let text = &input.source.text[line.clone()];
    let ErrorVariant::ParsingError { positives: expected, .. } = &error.variant else {
        return input.too_deep(input.span(line.start..line.start));
    };
    if let Some(directive) = text.strip_prefix('%').map(str::trim_start)
        && !directive.starts_with("start")
    {
        let name = excerpt(directive.split_whitespace().next().unwrap_or(""));
        let hint = "NLTK's only directive is `% start`, and its comments begin with `#`; to join files, use `:- include(File).` in a .dcg file";
        return input.error(
            input.span(line),
            format!("the directive `% {name}` is not supported"),
            "here",
            hint,
        );
    }
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    // Full-width punctuation can pass for part of a feature's name, so look back too.
    let word_start = text[..at].rfind(|letter: char| "[ ,'\"".contains(letter)).unwrap_or(0);
    let candidates = std::iter::once(at).chain(word_start..at);
    if let Some(error) = candidates.filter_map(|at| lookalike(input, line.start + at, "->")).next()
    {
        return Box::new(error);
    }
    let rest = &text[at..];
    let (message, hint) = if expected.contains(&Rule::arrow) && !rest.starts_with('[') {
        ("expected `->`", "a production is `Category -> Category 'word' | ...`")
    } else if rest.starts_with(['\'', '"']) && !rest[1..].contains(&rest[..1]) {
        ("this quote is not closed", "a word with an apostrophe goes in double quotes")
    } else if rule == Rule::plain_line && rest.starts_with('[') {
        ("expected a weight, as in `[0.5]`", "a grammar with features must end in .fcfg")
    } else if rest.starts_with('<') {
        ("this lambda term is not closed", "end it with `>`")
    } else if expected.contains(&Rule::string) {
        (
            "expected a value",
            "a value is a name, a number, 'text', ?variable, [features] or <logic>",
        )
    } else if expected.contains(&Rule::link) {
        (
            "expected `=` after the feature's name",
            "a feature is `name=value`, `+name`, `-name` or `name->(1)`",
        )
    } else if expected.contains(&Rule::close_round) {
        ("expected `,`, `+` or a closing bracket", "write `(a, b)`, `(?a + ?b)` or `{a, b}`")
    } else if expected.contains(&Rule::feature_name) {
        ("expected a feature or `]`", "a feature is `name=value`, `+name`, `-name` or `name->(1)`")
    } else if expected.contains(&Rule::close_square) {
        ("expected `,` or `]`", "features are separated by commas and closed with `]`")
    } else {
        (
            "expected a category or a word in quotes",
            "a production is `Category -> Category 'word' | ...`",
        )
    };
    let at = line.start + at;
    input.error(
        input.span(at..at + rest.chars().next().map_or(0, char::len_utf8)),
        message,
        "here",
        hint,
    )
}
