//! Says why a text is no statement of TDL, from how far pest got and which rules it tried there.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::scan::{Rule, begins_statement};
use crate::syntax::notation::input::Input;
use crate::syntax::notation::lookalike::lookalike;
use crate::text::Diagnostic;

const DEFINITION_HINT: &str = "a definition is `name := parent & [ FEATURE value ].`";

/// The offset of the fault, and its diagnostic. pest was given the text from `start_byte` on.
pub fn explain(input: Input, start_byte: usize, error: &Error<Rule>) -> (usize, Box<Diagnostic>) {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let at_byte = start_byte + offset;
    let rest = &input.all()[at_byte..];
    let span = input.span(at_byte..at_byte + rest.chars().next().map_or(0, char::len_utf8));

    let ErrorVariant::ParsingError { positives: tried, .. } = &error.variant else {
        return (at_byte, input.too_deep(span));
    };
    if let Some(error) = lookalike(input, at_byte, ":=") {
        return (at_byte, Box::new(error));
    }
    let (message, hint) = message_and_hint(tried, rest);
    (at_byte, input.error(span, message, hint))
}

fn message_and_hint(tried: &[Rule], rest: &str) -> (&'static str, &'static str) {
    let has_tried = |rule| tried.contains(&rule);
    if rest.starts_with("#|") {
        ("this comment is not closed", "end it with `|#`")
    } else if rest.starts_with("\"\"\"") && !rest[3..].contains("\"\"\"") {
        ("this docstring is not closed", "end it with `\"\"\"`")
    } else if rest.starts_with('"') && !rest[1..].contains('"') {
        ("this string is not closed", "end it with `\"`")
    } else if has_tried(Rule::defines) {
        ("expected `:=` or `:+` after the name", DEFINITION_HINT)
    } else if has_tried(Rule::close_difference) {
        ("expected `,`, `&` or `!>`", "a difference list is `<! a, b !>`")
    } else if has_tried(Rule::close_angle) {
        ("expected `,`, `&` or `>`", "a list is `< a, b >`, `< a, ... >` or `< a . #rest >`")
    } else if has_tried(Rule::close_square) && !has_tried(Rule::attribute) {
        ("expected `,`, `&` or `]`", "features are separated by commas and closed with `]`")
    } else if has_tried(Rule::attribute) {
        ("expected a feature", "write `[ FEATURE value, OTHER.PATH value ]`")
    } else if has_tried(Rule::stop) && (begins_statement(rest) || rest.trim().is_empty()) {
        ("the statement before this has no full stop", "end it with `.`")
    } else if has_tried(Rule::stop) {
        ("expected `&` or the full stop", DEFINITION_HINT)
    } else if has_tried(Rule::letters) || has_tried(Rule::class_name) || has_tried(Rule::members) {
        ("expected letters", "write `%suffix (!s !ss) (y ies)` or `%(letter-set (!s abc))`")
    } else if has_tried(Rule::conjunction) || has_tried(Rule::avm) {
        ("expected a value", "a value is a type, \"text\", #tag, [ features ] or < list >")
    } else if has_tried(Rule::types) {
        ("expected `:type` or `:instance`", "write `:begin :type.` and `:end :type.`")
    } else {
        ("expected a definition", DEFINITION_HINT)
    }
}
