//! Reads NLTK's `.cfg`, `.pcfg` and `.fcfg` grammars.
//!
//! ```text
//! NP[NUM=?n] -> Det[NUM=?n] N[NUM=?n] | 'it'
//!
//! 'NP'{'NUM': N} --> 'Det'{'NUM': N}, 'N'{'NUM': N}.
//! 'NP'{'NUM': N} --> [it].
//! ```
//!
//! `lines` cuts the file into lines and those into tokens, as `grammar-dsl/nltk.pest` defines them.
//! `production` turns the tokens of a line into statements, and `faults` explains a line that has
//! none. `booleans` needs the whole file, so a feature grammar is handed on only at its end.

mod booleans;
mod faults;
mod grammar;
mod lines;
mod production;
mod slashes;

use pest::Parser;

use super::input::{Errors, Input, first_line, source_extension};
use crate::syntax::ast::{Kind, Statement};
use grammar::{Grammar, Rule};
use lines::{is_feature_line, is_plain_line, is_printed_line, lines, lines_under, scan};
use production::LineReader;
pub use production::start_directive;
use slashes::Slashes;

/// Whether a text begins with a production, after any comments and directives.
pub fn fits(text: &str) -> bool {
    let mut productions = lines(text).map(|line| &text[line]).filter(|line| !line.starts_with('%'));
    productions.next().is_some_and(|line| {
        let is_printed = || line.ends_with([']', ')']) && is_printed_line(line);
        is_plain_line(line) || Grammar::parse(Rule::feature_line, line).is_ok() || is_printed()
    })
}

/// Whether a text begins with what is meant as a production, though perhaps a faulty one.
pub fn has_first_arrow(text: &str) -> bool {
    let line = first_line(text, &['#', '%']);
    line.contains("->") && !["-->", ":-", ":="].iter().any(|neck| line.contains(neck))
}

/// Reads all the productions and directives of a file.
pub fn read(input: Input, errors: &mut Errors, emit: &mut dyn FnMut(Statement)) {
    let line_rule = line_rule(input);
    if line_rule != Rule::feature_line {
        return read_lines(input, line_rule, errors, emit);
    }
    let mut statements = Vec::new();
    read_lines(input, line_rule, errors, &mut |statement| statements.push(statement));
    booleans::identify(input, &mut statements);
    statements.into_iter().for_each(emit);
}

fn read_lines(input: Input, line_rule: Rule, errors: &mut Errors, emit: &mut dyn FnMut(Statement)) {
    let slashes = (line_rule == Rule::feature_line).then(|| Slashes::find(input));
    let mut has_start = false;
    let mut first_head = None;
    let mut note_and_emit = |statement: Statement| {
        match &statement {
            Statement::Directive { .. } => has_start = true,
            Statement::Rule { heads, .. } if first_head.is_none() => {
                first_head = Some(heads[0].clone());
            }
            _ => {}
        }
        emit(statement);
    };

    let mut tokens = Vec::new();
    for line in lines_under(line_rule, input.all()) {
        let result = scan(input, line_rule, line, &mut tokens)
            .and_then(|()| LineReader::new(input, &tokens, slashes).read(&mut note_and_emit));
        if let Err(error) = result {
            errors.push(*error);
        }
        if errors.is_full() {
            break;
        }
    }

    // NLTK's default start is the first head together with its features, and not only its name.
    if !has_start
        && let Some(head) = first_head
        && matches!(head.kind, Kind::Structure(_))
    {
        emit(start_directive(head.span, head));
    }
}

/// The rule for the lines of a file. It has features if it is named `.fcfg`, or if any line has.
fn line_rule(input: Input) -> Rule {
    let text = input.all();
    let any_line = |test: fn(&str) -> bool| lines(text).any(|line| test(&text[line]));
    let extension = source_extension(input.source);
    if extension == "fcfg" || (text.contains('[') && any_line(is_feature_line)) {
        Rule::feature_line
    } else if any_line(is_printed_line) {
        Rule::printed_line
    } else if extension == "cfg" || extension == "pcfg" || !any_line(|line| !is_plain_line(line)) {
        Rule::plain_line
    } else {
        Rule::feature_line
    }
}
