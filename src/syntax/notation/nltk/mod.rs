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
//! none.

mod faults;
mod grammar;
mod lines;
mod production;
mod slashes;

use pest::Parser;

use super::input::{Errors, Input, first_line, source_extension};
use crate::syntax::ast::{Kind, Statement};
use grammar::{Grammar, Rule};
use lines::{is_plain_line, lines, scan};
use production::{LineReader, start_directive};
use slashes::Slashes;

/// Whether a text begins with a production, after any comments and directives.
pub fn fits(text: &str) -> bool {
    let mut productions = lines(text).map(|line| &text[line]).filter(|line| !line.starts_with('%'));
    productions
        .next()
        .is_some_and(|line| is_plain_line(line) || Grammar::parse(Rule::feature_line, line).is_ok())
}

/// Whether a text begins with what is meant as a production, though perhaps a faulty one.
pub fn has_first_arrow(text: &str) -> bool {
    let line = first_line(text, &['#', '%']);
    line.contains("->") && !["-->", ":-", ":="].iter().any(|neck| line.contains(neck))
}

/// Reads all the productions and directives of a file.
pub fn read(input: Input, errors: &mut Errors, emit: &mut dyn FnMut(Statement)) {
    let has_features = has_features(input);
    let line_rule = if has_features { Rule::feature_line } else { Rule::plain_line };
    let slashes = has_features.then(|| Slashes::find(input));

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
    for line in lines(input.all()) {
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

/// Whether a file is a feature grammar, by its extension or else by its content.
fn has_features(input: Input) -> bool {
    match source_extension(input.source).as_str() {
        "fcfg" => true,
        "cfg" | "pcfg" => false,
        _ => lines(input.all()).any(|line| !is_plain_line(&input.all()[line])),
    }
}
