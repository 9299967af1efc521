//! Says why a run of items is not a term, in the words of the mistake that was most likely made.

use super::brackets::closer;
use super::literal::is_closed;
use super::term::TermReader;
use super::{Rule, Token};
use crate::syntax::input::{MAX_ERRORS, excerpt};
use crate::syntax::lookalike::lookalike;
use crate::term::Symbol;
use crate::text::{Diagnostic, Span};

fn first_byte(span: Span) -> Span {
    Span { end_byte: span.start_byte + 1, ..span }
}

impl TermReader<'_> {
    fn previous(&self) -> Option<Token> {
        self.tokens.get(self.at.checked_sub(1)?).copied()
    }

    /// The error for a next token that is wrong wherever it stands.
    fn never_valid(&self) -> Option<Box<Diagnostic>> {
        let token = self.ahead(0);
        let first = self.text(token).chars().next()?;
        if token.rule == Rule::open_comment {
            let span = Span { end_byte: token.span.start_byte + 2, ..token.span };
            return Some(self.input.error(
                span,
                "this comment is never closed",
                "it starts here",
                "end it with `*/`",
            ));
        }
        first.is_control().then(|| {
            let message = format!("a control character, U+{:04X}", u32::from(first));
            self.input.error(token.span, message, "here", "remove it")
        })
    }

    pub fn term_expected(&self) -> Box<Diagnostic> {
        if let Some(error) = self.never_valid() {
            return error;
        }
        let token = self.ahead(0);
        let (before, text) =
            (self.previous().map_or("", |token| self.text(token)), self.text(token));
        let hint = match (before, text) {
            ("-->" | "|" | ";", "." | "|" | ")") => "write `[]` for a body with no words".into(),
            (",", "." | ")" | "}" | "|") | (",", "]") => "remove the comma before it".into(),
            (_, "," | "|" | ".") => {
                format!("add the term, or write `'{text}'` if you mean the word")
            }
            (_, ")") if before.starts_with('(') => {
                "a name with no arguments takes no brackets".into()
            }
            _ => "add the term, or remove what stands before it".to_owned(),
        };
        if token.rule == Rule::EOI {
            let span = self.previous().map_or(token.span, |token| token.span);
            return self.input.error(
                span,
                "expected a term, but the text ends",
                "after this",
                hint,
            );
        }
        self.input.error(token.span, format!("expected a term before `{text}`"), "here", hint)
    }

    /// The error for a next token that neither continues the term nor closes `bracket`.
    pub fn operator_expected(&mut self, bracket: Option<Token>) -> Box<Diagnostic> {
        let token = self.ahead(0);
        let previous = self.previous().unwrap_or(token);
        let text = excerpt(self.text(token));
        let starts_line = self.input.source.text[..token.span.start_byte as usize].ends_with('\n');
        let ends = matches!(token.rule, Rule::close | Rule::end | Rule::EOI);
        if let Some(error) = self.never_valid() {
            return error;
        }
        match bracket {
            Some(bracket) if ends => {
                let (open, close) = (first_byte(bracket.span), closer(bracket));
                let message = format!("this `{}` is not closed", self.input.text(open));
                let error =
                    self.input.error(open, message, "opened here", format!("add the `{close}`"));
                let at = if token.rule == Rule::EOI { previous } else { token };
                Box::new(
                    error.label(self.input.place(at.span), format!("expected `{close}` by here")),
                )
            }
            None if token.rule == Rule::close => self.input.error(
                token.span,
                format!("this `{text}` closes nothing"),
                "here",
                "remove it, or add the opening bracket",
            ),
            None if ends
                || (starts_line
                    && self
                        .operator_name()
                        .is_none_or(|name| name.name() == ":-" || !self.is_infix(name))) =>
            {
                self.lacks_full_stop = true;
                let hint = "end the statement with `.`, or continue it with `,`";
                self.input.error(previous.span, "a full stop is missing", "after this", hint)
            }
            _ if self.operator_name().is_some_and(|name| self.is_infix(name)) => {
                let hint = match text.as_str() {
                    "-->" | ":-" | ":=" => "is a full stop missing before this statement?",
                    _ => "put brackets round one of the two operations",
                };
                let message = format!("`{text}` clashes with an operator before it");
                self.input.error(token.span, message, "here", hint)
            }
            _ => {
                let message = format!("expected a comma or an operator before `{text}`");
                self.input.error(token.span, message, "here", self.joining_hint(previous, token))
            }
        }
    }

    fn is_infix(&self, name: Symbol) -> bool {
        self.dialect.operators.infix(name).is_some()
    }

    /// Advice on two terms that stand side by side.
    fn joining_hint(&self, previous: Token, token: Token) -> String {
        let (before, text) = (excerpt(self.text(previous)), excerpt(self.text(token)));
        let touches = previous.span.end_byte == token.span.start_byte;
        match (previous.rule, token.rule) {
            (Rule::name, Rule::group) => format!("arguments follow `{before}` with no space"),
            (Rule::name, Rule::braces) => format!("features follow `{before}` with no space; a goal needs a comma"),
            (Rule::name | Rule::variable, Rule::list) if touches => "features go in braces, as in `np{num: sg}`".into(),
            (Rule::variable, Rule::group) => format!("`{before}` is a variable; write `'{before}'` for the name, or use call/N"),
            (Rule::number, Rule::name | Rule::variable) if touches => format!("write `'{before}{text}'` if you mean the word"),
            (_, Rule::quoted) if touches => "quote a word with an apostrophe, as in `'o\\'clock'`".into(),
            (_, Rule::separator) => "a list has one tail; put a disjunction in round brackets".into(),
            (_, Rule::symbols) if text == "." => "a full stop is followed by a space, and a path's features start with a small letter".into(),
            (_, Rule::symbols) if text.ends_with('.') => "put a space before the full stop".into(),
            (_, Rule::symbols) if text.ends_with('>') || text == "::=" => "a rule's arrow is `-->`".into(),
            (_, Rule::symbols) => format!("`{text}` is not an operator: put spaces between operators, or declare it with op/3"),
            (Rule::symbols, _) if before.starts_with('#') || before == "//" => "a comment starts with `%`".into(),
            _ => "the parts of a body, and arguments, are separated by commas".into(),
        }
    }

    pub fn quote_not_closed(&self, token: Token) -> Diagnostic {
        let hint = "close it; a quote inside a word is written `'o\\'clock'`";
        *self.input.error(
            first_byte(token.span),
            "this quote is not closed on its line",
            "opened here",
            hint,
        )
    }

    /// After an error: a quote that ran past its line, which is then the likelier fault.
    pub fn open_quote(&self) -> Option<(Diagnostic, Span)> {
        let token = self.tokens.iter().take(self.at + 1).find(|token| {
            let text = self.text(**token);
            let breaks = || text.match_indices('\n').any(|(at, _)| !text[..at].ends_with('\\'));
            token.rule == Rule::quoted && (!is_closed(text) || breaks())
        })?;
        Some((self.quote_not_closed(*token), token.span))
    }

    /// The token at `index` as an error, if it was typed in the place of ASCII punctuation.
    fn mistyped(&self, index: usize) -> Option<Diagnostic> {
        let token = *self.tokens.get(index).filter(|token| token.rule == Rule::solo)?;
        let is = |index: Option<usize>, rules: [Rule; 2]| {
            index
                .and_then(|index| self.tokens.get(index))
                .is_some_and(|token| rules.contains(&token.rule))
        };
        let is_word = is(index.checked_sub(1), [Rule::list, Rule::separator])
            && is(Some(index + 1), [Rule::close, Rule::separator]);
        if is_word || self.dialect.operators.contains(Symbol::new(self.text(token))) {
            return None;
        }
        lookalike(self.input, token.span.start_byte as usize, "-->")
    }

    /// What to report for `error`, and the index of the token at which to go on.
    pub fn explain(&self, error: Diagnostic) -> (Vec<Diagnostic>, usize) {
        if (self.at.saturating_sub(1)..=self.at).any(|index| self.mistyped(index).is_some()) {
            let all = (0..self.tokens.len()).filter_map(|index| self.mistyped(index));
            return (all.take(MAX_ERRORS + 1).collect(), self.tokens.len());
        }
        (vec![error], if self.lacks_full_stop { self.at } else { self.tokens.len() })
    }
}
