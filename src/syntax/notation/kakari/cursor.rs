//! A position among the tokens of a statement.

use super::scan::{Rule, Token};
use crate::syntax::notation::input::Input;
use crate::text::Span;

/// The tokens of a statement, and how many of them have been taken.
pub struct Cursor<'a> {
    pub input: Input<'a>,
    tokens: &'a mut [Token],
    /// The index of the next token.
    position: usize,
}

impl<'a> Cursor<'a> {
    #[inline]
    pub fn new(input: Input<'a>, tokens: &'a mut [Token]) -> Self {
        Cursor { input, tokens, position: 0 }
    }

    /// All the tokens, taken or not.
    #[inline]
    pub fn tokens(&self) -> &[Token] {
        self.tokens
    }

    /// The index of the next token.
    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// The next token. Past the last there are only `EOI`s, at the end of the text.
    #[inline]
    pub fn peek(&self) -> Token {
        self.ahead(0)
    }

    /// The token `distance` after the next one.
    #[inline]
    pub fn ahead(&self, distance: usize) -> Token {
        self.tokens.get(self.position + distance).copied().unwrap_or_else(|| {
            let end = self.input.all().len();
            Token { rule: Rule::EOI, span: self.input.span(end..end) }
        })
    }

    /// The token that was taken last.
    #[inline]
    pub fn previous(&self) -> Option<Token> {
        self.tokens.get(self.position.checked_sub(1)?).copied()
    }

    #[inline]
    pub fn text(&self, token: Token) -> &'a str {
        self.input.text(token.span)
    }

    /// Whether the next token is of this `rule`, and follows `span` with no space between.
    #[inline]
    pub fn touches(&self, span: Span, rule: Rule) -> bool {
        let next = self.peek();
        next.rule == rule && next.span.start_byte == span.end_byte
    }

    /// The span from `start` to the token that was taken last. Unlike the span of a node, it takes
    /// in any brackets round the operands.
    #[inline]
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position - 1].span)
    }

    /// Takes the next token.
    #[inline]
    pub fn take(&mut self) -> Token {
        let token = self.peek();
        self.position += 1;
        token
    }

    /// Puts back the token that was taken last.
    #[inline]
    pub fn put_back(&mut self) {
        self.position -= 1;
    }

    /// Takes the next token if it is this separator, and says whether it was.
    #[inline]
    pub fn take_separator(&mut self, separator: &str) -> bool {
        let token = self.peek();
        let is_next = token.rule == Rule::separator && self.text(token) == separator;
        if is_next {
            self.position += 1;
        }
        is_next
    }

    /// Takes only the first byte of the next token, and leaves the rest as a token.
    pub fn take_first_byte(&mut self) {
        self.tokens[self.position].span.start_byte += 1;
    }
}

/// The text that closes an opening bracket.
#[inline]
pub fn closer(bracket: Token) -> &'static str {
    match bracket.rule {
        Rule::group => ")",
        Rule::list => "]",
        _ => "}",
    }
}
