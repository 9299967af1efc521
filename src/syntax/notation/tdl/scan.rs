//! Cuts a text into the tokens of one statement after another.
//!
//! After a faulty statement it goes on at the next line that begins as a statement does.

pub use kakari_dsl::tdl::{Grammar, Rule};
use pest::Parser;

use super::faults;
use crate::syntax::notation::input::{self, Input, ReadResult};
use crate::text::Span;

pub type Token = input::Token<Rule>;

/// The statements of one text.
pub struct Scanner<'a> {
    input: Input<'a>,
    /// `tdl_statement` or `config_statement`.
    rule: Rule,
    at_byte: usize,
    tokens: Vec<Token>,
}

/// The tokens of a statement that are still to be read. They come in pre-order.
pub struct Tokens<'t>(&'t [Token]);

impl<'a> Scanner<'a> {
    pub fn new(input: Input<'a>, rule: Rule) -> Scanner<'a> {
        Scanner { input, rule, at_byte: 0, tokens: Vec::new() }
    }

    /// The token of the next statement, and those inside it.
    pub fn next(&mut self) -> Option<ReadResult<(Token, Tokens<'_>)>> {
        let text = self.input.all();
        match Grammar::parse(self.rule, &text[self.at_byte..]) {
            Ok(pairs) => {
                self.input.flatten(pairs, self.at_byte, &mut self.tokens);
                let (&whole, inside) = self.tokens.split_first()?;
                if whole.rule == Rule::EOI {
                    return None;
                }
                self.at_byte = whole.span.end_byte as usize;
                Some(Ok((whole, Tokens(inside))))
            }
            Err(error) => {
                let (fault_byte, diagnostic) = faults::explain(self.input, self.at_byte, &error);
                self.at_byte = next_statement(text, self.at_byte, fault_byte);
                Some(Err(diagnostic))
            }
        }
    }
}

impl Tokens<'_> {
    /// Takes the next token, if it starts inside `parent`.
    #[inline]
    pub fn take_in(&mut self, parent: Span) -> Option<Token> {
        let (&token, rest) = self.0.split_first()?;
        if token.span.start_byte >= parent.end_byte {
            return None;
        }
        self.0 = rest;
        Some(token)
    }

    /// The spans of all that are left of one kind.
    pub fn all_of(&self, rule: Rule) -> impl Iterator<Item = Span> {
        self.0.iter().filter(move |token| token.rule == rule).map(|token| token.span)
    }
}

/// Whether a line begins as a statement does.
pub fn begins_statement(line: &str) -> bool {
    let after_name =
        line.trim_start_matches(|letter: char| !letter.is_whitespace() && letter != ':');
    let is_definition =
        [":=", ":+", ":<"].iter().any(|mark| after_name.trim_start().starts_with(mark));
    let is_directive =
        [":begin", ":end", ":include", "%("].iter().any(|mark| line.starts_with(mark));
    is_directive || is_definition && !line.starts_with([';', ' ', '\t'])
}

/// Where to go on after a statement that was looked for from `start_byte` and has a fault at
/// `fault_byte`. If its full stop is missing, the fault lies in the line that begins the next one.
fn next_statement(text: &str, start_byte: usize, fault_byte: usize) -> usize {
    let fault_line = text[..fault_byte].rfind('\n').map_or(0, |end| end + 1);
    let before_fault_line = text.get(start_byte..fault_line).unwrap_or_default();
    let has_begun = before_fault_line.lines().any(begins_statement);

    let mut at_byte = fault_line;
    for (index, line) in text[fault_line..].split_inclusive('\n').enumerate() {
        if (index > 0 || has_begun) && begins_statement(line) {
            break;
        }
        at_byte += line.len();
    }
    at_byte
}
