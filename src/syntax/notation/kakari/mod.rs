//! The reader of kakari's own language, one statement at a time: pest finds the statement's items
//! (`grammar-dsl/kakari.pest`), `term` applies the operator table, and `statement` says what it is.

mod brackets;
mod faults;
mod literal;
mod plain;
mod statement;
mod term;

use std::sync::Arc;

use pest::Parser;

use crate::syntax::input::{Errors, Input, Reading};
use crate::syntax::{Dialect, Emit, Node};
use crate::text::{Diagnostic, FileId, Source, Span};
use grammar::{Grammar, Rule};
pub use literal::{integer, unescape};
use term::TermReader;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar-dsl/kakari.pest"]
    pub struct Grammar;
}

type Token = crate::syntax::input::Token<Rule>;

/// Finds the tokens of the statement at `at_byte`. False if pest ran out of stack on its brackets.
fn scan(input: Input, at_byte: usize, tokens: &mut Vec<Token>) -> bool {
    plain::scan(input, at_byte, tokens).is_some() || scan_with_pest(input, at_byte, tokens)
}

fn scan_with_pest(input: Input, at_byte: usize, tokens: &mut Vec<Token>) -> bool {
    let pairs = Grammar::parse(Rule::statement, &input.source.text[at_byte..]);
    pairs.map(|pairs| input.tokens(pairs, at_byte, tokens)).is_ok()
}

/// The end of the first line from `at_byte` on that ends in a full stop.
fn after_next_full_stop(text: &str, at_byte: usize) -> usize {
    let mut end = at_byte;
    for line in text[at_byte..].split_inclusive('\n') {
        end += line.len();
        if line.split('%').next().is_some_and(|code| code.trim_end().ends_with('.')) {
            break;
        }
    }
    end
}

pub fn read(
    input: Input,
    prolog: bool,
    dialect: &mut Dialect,
    errors: &mut Errors,
    emit: &mut Emit,
) {
    let text = &input.source.text;
    let (mut at_byte, mut tokens) = (0, Vec::new());
    // Going back after an open quote scans text again; this keeps the total linear.
    let mut rescan_bytes = 8 * text.len() + (1 << 20);
    while !errors.is_full() {
        let is_plain = plain::scan(input, at_byte, &mut tokens).is_some();
        if !is_plain && !scan_with_pest(input, at_byte, &mut tokens) {
            let start = text.len() - text[at_byte..].trim_start().len();
            errors.push(*input.too_deep(input.span(start..start)));
            at_byte = after_next_full_stop(text, start);
            continue;
        }
        let Some(last) = tokens.last() else { break };
        at_byte = if last.rule == Rule::end { last.span.end_byte as usize } else { text.len() };
        dialect.prolog = prolog;

        // A missing full stop leaves several statements in one run of tokens.
        let mut first = 0;
        while first < tokens.len() && !errors.is_full() {
            let mut reader = TermReader::new(input, dialect, &mut tokens[first..]);
            let error = match reader.whole(true) {
                Ok((node, span)) => {
                    match statement::classify(input, node, span, dialect) {
                        Ok(statement) => emit(statement, dialect),
                        Err(error) => errors.push(*error),
                    }
                    break;
                }
                Err(error) => *error,
            };
            if let Some((error, quote)) = reader.open_quote() {
                errors.push(error);
                let resume = after_next_full_stop(text, quote.start_byte as usize);
                if let Some(left) = rescan_bytes.checked_sub(at_byte.saturating_sub(resume)) {
                    (rescan_bytes, at_byte) = (left, resume);
                }
                break;
            }
            let (diagnostics, resume) = reader.explain(error);
            diagnostics.into_iter().for_each(|diagnostic| errors.push(diagnostic));
            first += resume;
        }
    }
}

/// Reads one term, with or without a final full stop.
pub fn read_term(
    source: &Arc<Source>,
    file: FileId,
    dialect: &Dialect,
) -> Result<Node, Vec<Diagnostic>> {
    let (input, mut tokens) = (Input { source, file }, Vec::new());
    if !scan(input, 0, &mut tokens) {
        return Err(vec![*input.too_deep(input.span(0..0))]);
    }
    let mut reader = TermReader::new(input, dialect, &mut tokens);
    let (node, span) = reader.whole(false).map_err(|error| match reader.open_quote() {
        Some((error, _)) => vec![error],
        None => reader.explain(*error).0,
    })?;
    if scan(input, span.end_byte as usize, &mut tokens)
        && let Some(more) = tokens.first()
    {
        let hint = "give one term; join goals with commas";
        return Err(vec![*input.error(more.span, "more text after the full stop", "here", hint)]);
    }
    Ok(node)
}

/// Reads the term that fills `span` of a text in another notation.
pub fn read_part(input: Input, span: Span, dialect: &Dialect) -> Reading<Node> {
    let pairs =
        Grammar::parse(Rule::statement, input.text(span)).map_err(|_| input.too_deep(span))?;
    let mut tokens = Vec::new();
    input.tokens(pairs, span.start_byte as usize, &mut tokens);
    if let Some(stop) = tokens.last().filter(|last| last.rule == Rule::end) {
        return Err(input.error(
            stop.span,
            "a value has no full stop",
            "here",
            "remove it, or put the value in single quotes",
        ));
    }
    tokens.push(Token { rule: Rule::EOI, span: Span { start_byte: span.end_byte, ..span } });
    Ok(TermReader::new(input, dialect, &mut tokens).whole(false)?.0)
}

/// Whether `text` ends with a statement's full stop, so that no further line belongs to it.
pub fn is_complete(text: &str) -> bool {
    let source = Arc::new(Source::new("", text));
    let (input, mut tokens) = (Input { source: &source, file: FileId(0) }, Vec::new());
    let mut at_byte = 0;
    while scan(input, at_byte, &mut tokens) {
        match tokens.last() {
            None => return at_byte > 0,
            Some(last) if last.rule == Rule::end => at_byte = last.span.end_byte as usize,
            Some(_) => return false,
        }
    }
    // Nothing that follows can mend a term that is too deep.
    true
}
