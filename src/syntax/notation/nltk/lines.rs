//! Cuts a file into logical lines, and a line into tokens.

use std::ops::Range;

use pest::Parser;

use super::faults;
use super::grammar::{Grammar, Rule, Token};
use crate::syntax::notation::input::{Input, ReadResult};

/// The byte ranges of the lines that are not blank or comments, without the spaces round them.
/// A line that ends in a backslash takes in the next.
pub fn lines(text: &str) -> impl Iterator<Item = Range<usize>> {
    lines_under(Rule::plain_line, text)
}

/// The same for lines that `line_rule` is to read. In a treebank, `#` is also a category.
pub fn lines_under(line_rule: Rule, text: &str) -> impl Iterator<Item = Range<usize>> {
    let is_comment = move |line: &str| {
        line.starts_with('#') && !(line_rule == Rule::printed_line && line.starts_with("# -> "))
    };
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
                None if content.is_empty() || is_comment(content) => continue,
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

/// Whether a line has features, which a line with no more than a weight in brackets has not.
pub fn is_feature_line(line: &str) -> bool {
    let starts_features = |rest: &str| !rest.starts_with(|first: char| first.is_ascii_digit());
    line.split('[').skip(1).any(starts_features)
        && !is_plain_line(line)
        && Grammar::parse(Rule::feature_line, line).is_ok()
}

/// Whether only NLTK's printing of a treebank grammar gives this line: the heading, or a production
/// for a category that NLTK itself could not read back, such as `PRP$`.
pub fn is_printed_line(line: &str) -> bool {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_/^<>-".contains(letter);
    let has_odd_head = line.split_once(" -> ").is_some_and(|(head, _)| {
        let is_odd = |letter: char| letter.is_ascii() && !is_plain(letter);
        !head.contains('[') && (head.starts_with('-') || head.trim_end().contains(is_odd))
    });
    (has_odd_head || line.starts_with("Grammar with "))
        && Grammar::parse(Rule::printed_line, line).is_ok()
}

/// Replaces `tokens` with those of a line. `rule` is one of the rules for a whole line.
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
