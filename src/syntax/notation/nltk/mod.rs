//! NLTK's `.cfg`, `.pcfg` and `.fcfg` grammars, read a line at a time (`grammar-dsl/nltk.pest`).

mod faults;
mod production;

use std::ops::Range;

use pest::Parser;

use super::source_extension;
use crate::syntax::input::{Errors, Input, Reading};
use crate::syntax::{Kind, Statement};
use crate::term::Symbol;
use grammar::{Grammar, Rule};
use production::{LineReader, Slashes, start};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar-dsl/nltk.pest"]
    pub struct Grammar;
}

type Token = crate::syntax::input::Token<Rule>;

/// The lines that are not blank or comments, each with the lines that continue it.
fn lines(text: &str) -> impl Iterator<Item = Range<usize>> {
    let (mut lines, mut at) = (text.split_inclusive('\n'), 0);
    std::iter::from_fn(move || {
        let mut range: Option<Range<usize>> = None;
        for line in lines.by_ref() {
            let (start, content) = (at + line.len() - line.trim_start().len(), line.trim());
            at += line.len();
            if range.is_some() || !(content.is_empty() || content.starts_with('#')) {
                range = Some(range.map_or(start, |range| range.start)..start + content.len());
                if !content.ends_with('\\') {
                    break;
                }
            }
        }
        range
    })
}

fn scan(input: Input, rule: Rule, line: Range<usize>, tokens: &mut Vec<Token>) -> Reading<()> {
    let pairs = Grammar::parse(rule, &input.source.text[line.clone()]);
    let pairs = pairs.map_err(|error| faults::explain(input, rule, line.clone(), &error))?;
    input.tokens(pairs, line.start, tokens);
    Ok(())
}

/// In NLTK a category that is written without a slash has none. Saying so on every category is
/// needed only where some category has one, which takes a first look at the whole file.
fn find_slashes(input: Input) -> Slashes {
    let text = &input.source.text;
    let is_taken = |(at, name): (usize, &str)| {
        text[..at].ends_with(['+', '-']) || text[at + name.len()..].trim_start().starts_with('=')
    };
    let feature =
        Symbol::new(if text.match_indices("slash").any(is_taken) { "/" } else { "slash" });
    let (mut slashes, mut tokens) =
        (Slashes { feature, on_categories: false, on_values: false }, Vec::new());
    for line in lines(text).filter(|line| text[line.clone()].contains('/')) {
        if scan(input, Rule::feature_line, line, &mut tokens).is_err() {
            continue;
        }
        // The category that the token is in, and the last slash in that category.
        let mut outermost = input.span(0..0);
        let mut slash_end = 0;
        for token in &tokens {
            if token.rule == Rule::category && !outermost.contains(token.span) {
                outermost = token.span;
            } else if token.rule == Rule::slash {
                let is_outermost =
                    token.span.end_byte == outermost.end_byte && slash_end != outermost.end_byte;
                slashes.on_categories |= is_outermost;
                slashes.on_values |= !is_outermost;
                slash_end = token.span.end_byte;
            }
        }
    }
    slashes
}

pub fn read(input: Input, errors: &mut Errors, emit: &mut dyn FnMut(Statement)) {
    let text = &input.source.text;
    let has_features = match source_extension(input.source).as_str() {
        "fcfg" => true,
        "cfg" | "pcfg" => false,
        _ => lines(text).any(|line| Grammar::parse(Rule::plain_line, &text[line]).is_err()),
    };
    let rule = if has_features { Rule::feature_line } else { Rule::plain_line };
    let slashes = has_features.then(|| find_slashes(input));
    let (mut tokens, mut has_start, mut first_head) = (Vec::new(), false, None);
    for line in lines(text) {
        let mut emit = |statement: Statement| {
            match &statement {
                Statement::Rule { heads, .. } if first_head.is_none() => {
                    first_head = Some(heads[0].clone())
                }
                Statement::Directive { .. } => has_start = true,
                _ => {}
            }
            emit(statement);
        };
        let result = scan(input, rule, line, &mut tokens);
        if let Err(error) =
            result.and_then(|()| LineReader::new(input, &tokens, slashes).line(&mut emit))
        {
            errors.push(*error);
            if errors.is_full() {
                break;
            }
        }
    }
    // NLTK's default start is the first head together with its features.
    if let Some(head) =
        first_head.filter(|head| !has_start && matches!(head.kind, Kind::Structure(_)))
    {
        emit(start(head.span, head));
    }
}
