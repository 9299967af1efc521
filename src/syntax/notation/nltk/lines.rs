//! Cuts a file into logical lines, and a line into tokens.

use std::ops::Range;

use pest::Parser;

use super::faults;
use super::grammar::{Grammar, Rule, Token};
use crate::syntax::notation::input::{Input, ReadResult};

/// The byte ranges of the lines that are not blank or comments, without the spaces round them.
/// A line that ends in a backslash takes in the next.
pub fn lines(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut lines = text.split_inclusive('\n');
    let mut at_byte = 0;
    std::iter::from_fn(move || {
        let mut logical: Option<Range<usize>> = None;
        for line in lines.by_ref() {
            let content = line.trim();
            let start = at_byte + line.len() - line.trim_start().len();
            let end = start + content.len();
            at_byte += line.len();

            match &mut logical {
                Some(continued) => continued.end = end,
                None if content.is_empty() || content.starts_with('#') => continue,
                None => logical = Some(start..end),
            }
            if !content.ends_with('\\') {
                break;
            }
        }
        logical
    })
}

/// Whether a line can be read without features.
pub fn is_plain_line(line: &str) -> bool {
    Grammar::parse(Rule::plain_line, line).is_ok()
}

/// Replaces `tokens` with those of a line. `rule` is `plain_line` or `feature_line`.
pub fn scan(
    input: Input,
    rule: Rule,
    line: Range<usize>,
    tokens: &mut Vec<Token>,
) -> ReadResult<()> {
    let pairs = Grammar::parse(rule, &input.all()[line.clone()])
        .map_err(|error| faults::explain(input, rule, line.clone(), &error))?;
    input.flatten(pairs, line.start, tokens);
    Ok(())
}
