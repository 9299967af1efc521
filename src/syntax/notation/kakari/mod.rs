//! The reader of kakari's own language, and of Prolog.
//!
//! A directive may declare operators for the text after it, so no fixed grammar gives a term its
//! shape, and `stream` reads a file one statement at a time:
//!
//! 1. `scan` finds the statement's tokens, as `grammar-dsl/kakari.pest` defines them.
//! 2. `term` applies the operator table to them, which gives a [`Node`].
//! 3. `statement` tells what kind of statement that is, and obeys it if it changes the dialect.
//!
//! After an error, `faults` finds the likeliest mistake, and reading goes on at the next statement.

mod cursor;
mod faults;
pub mod literal;
mod scan;
mod statement;
mod stream;
mod term;

use std::sync::Arc;

use super::dialect::{Dialect, Emit};
use super::input::{Errors, Input, ReadResult, sample};
use crate::syntax::ast::{Node, Statement};
use crate::text::{Diagnostic, FileId, Source, Span};
use scan::{Rule, Token, scan, scan_part};
pub use statement::{classify, obey};
use stream::after_interpreter_line;
pub use stream::{ReadTerm, TermStream};
use term::{FullStop, TermReader};

/// Which of its two kinds a file is. They differ only in [`Dialect::prolog`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    Kakari,
    Prolog,
}

/// Whether a text begins with a term and a full stop.
pub fn fits(text: &str) -> bool {
    let source = sample(text);
    let input = Input { source: &source, file: FileId(0) };
    let mut tokens = Vec::new();
    if scan(input, after_interpreter_line(input.all()), &mut tokens).is_err() || tokens.is_empty() {
        return false;
    }
    TermReader::new(input, &Dialect::default(), &mut tokens).read_all(FullStop::Required).is_ok()
}

/// Reads all the statements of a file.
pub fn read(
    input: Input,
    kind: FileKind,
    dialect: &mut Dialect,
    errors: &mut Errors,
    emit: &mut Emit,
) {
    let mut terms = TermStream::new(input);
    while !errors.is_full() {
        // This is set for each statement, because an included file may have changed it.
        dialect.prolog = kind == FileKind::Prolog;
        match terms.next(dialect, None) {
            None => break,
            Some(Err(found)) => {
                for error in found {
                    errors.push(error);
                }
            }
            Some(Ok(term)) => match obeyed_statement(input, term, dialect) {
                Ok(statement) => emit(statement, dialect),
                Err(error) => errors.push(*error),
            },
        }
    }
}

/// The statement that a term is. If it is a directive, `dialect` obeys it.
fn obeyed_statement(input: Input, term: ReadTerm, dialect: &mut Dialect) -> ReadResult<Statement> {
    let statement = classify(input, term.node, term.span, dialect)?;
    if let Statement::Directive { goal, .. } = &statement {
        obey(input, goal, dialect)?;
    }
    Ok(statement)
}

/// Reads a text that is one term, with or without a final full stop.
pub fn read_term(
    source: &Arc<Source>,
    file: FileId,
    dialect: &Dialect,
) -> Result<Node, Vec<Diagnostic>> {
    let input = Input { source, file };
    let mut tokens = Vec::new();
    if scan(input, 0, &mut tokens).is_err() {
        return Err(vec![*input.too_deep(input.span(0..0))]);
    }

    let mut reader = TermReader::new(input, dialect, &mut tokens);
    let node =
        reader.read_all(FullStop::Optional).map_err(|error| reader.diagnose(*error).errors)?;
    let end_byte = reader.span_with_full_stop().end_byte as usize;

    if scan(input, end_byte, &mut tokens).is_ok()
        && let Some(more) = tokens.first()
    {
        let hint = "give one term; join goals with commas";
        return Err(vec![*input.error(more.span, "more text after the full stop", hint)]);
    }
    Ok(node)
}

/// Reads the term that fills `span` of a text in another notation, such as a cell of a table.
pub fn read_part(input: Input, span: Span, dialect: &Dialect) -> ReadResult<Node> {
    let mut tokens = Vec::new();
    scan_part(input, span, &mut tokens).map_err(|_| input.too_deep(span))?;
    if let Some(last) = tokens.last()
        && last.rule == Rule::end
    {
        let hint = "remove it, or put the value in single quotes";
        return Err(input.error(last.span, "a value has no full stop", hint));
    }

    // Errors at the end must point at the end of the part, and not of the file.
    tokens.push(Token { rule: Rule::EOI, span: Span { start_byte: span.end_byte, ..span } });
    TermReader::new(input, dialect, &mut tokens).read_all(FullStop::Optional)
}

/// Whether `text` ends with a statement's full stop, so that no further line belongs to it.
pub fn is_complete(text: &str) -> bool {
    let source = Arc::new(Source::new("", text));
    let input = Input { source: &source, file: FileId(0) };
    let mut tokens = Vec::new();
    let mut at_byte = 0;
    while scan(input, at_byte, &mut tokens).is_ok() {
        match tokens.last() {
            None => return at_byte > 0,
            Some(last) if last.rule == Rule::end => at_byte = last.span.end_byte as usize,
            Some(_) => return false,
        }
    }
    // Nothing that follows can mend a term that is too deep.
    true
}
