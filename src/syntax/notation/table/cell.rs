//! The value in a cell. People who fill in a table do not quote, so `Nom` and `3sg` are atoms; only
//! text with brackets or single quotes round it is read as a term of the language.

use std::borrow::Cow;

use crate::syntax::build::variable_name;
use crate::syntax::input::{Input, Reading, excerpt};
use crate::syntax::notation::{kakari as language, lambda};
use crate::syntax::{Dialect, Kind, Node};
use crate::term::{Symbol, sym};
use crate::text::Span;

/// A cell, or a part of one, without the spaces and the spreadsheet's quotes round it.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    input: Input<'a>,
    pub span: Span,
    raw: &'a str,
    is_quoted: bool,
}

impl<'a> Cell<'a> {
    pub fn new(input: Input<'a>, span: Span) -> Self {
        let cell = Cell { input, span, raw: input.text(span), is_quoted: false };
        let cell = cell.part(cell.raw);
        match cell.raw.strip_prefix('"').and_then(|text| text.strip_suffix('"')) {
            Some(inside) => Cell { is_quoted: true, ..cell.part(inside) },
            None => cell,
        }
    }

    /// The cell for `text`, which is a slice of this one's.
    #[inline]
    fn part(self, text: &'a str) -> Self {
        let raw = match text.as_bytes() {
            [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
            _ => text.trim_start().trim_end(),
        };
        let start = raw.as_ptr().addr() - self.input.source.text.as_ptr().addr();
        Cell { span: self.input.span(start..start + raw.len()), raw, ..self }
    }

    pub fn is_empty(self) -> bool {
        self.raw.is_empty()
    }

    pub fn text(self) -> Cow<'a, str> {
        let raw = self.raw;
        if self.is_quoted && raw.contains('"') {
            raw.replace("\"\"", "\"").into()
        } else {
            raw.into()
        }
    }

    /// A number, with a decimal point or a decimal comma, or a percentage.
    pub fn weight(self) -> Reading<Node> {
        let (text, span) = (self.raw, self.span);
        let (digits, scale) =
            text.strip_suffix('%').map_or((text, 1.0), |digits| (digits.trim_end(), 100.0));
        let is_ambiguous = digits
            .split_once(',')
            .is_some_and(|(whole, rest)| rest.len() == 3 && !whole.starts_with('0'));
        let value =
            digits.replacen(',', ".", 1).parse::<f64>().ok().filter(|value| value.is_finite());
        let (fault, hint) = match (text.parse(), value) {
            (Ok(whole), _) => return Ok(Node { span, kind: Kind::Integer(whole) }),
            (_, Some(value)) if !is_ambiguous => {
                return Ok(Node { span, kind: Kind::Float(value / scale) });
            }
            (_, Some(_)) => (
                "has a comma that may mark thousands or decimals",
                "remove the comma, or use a point",
            ),
            (_, None) => ("is not a number", "write it like `0.5`, or leave it out"),
        };
        Err(self.input.error(span, format!("the weight `{}` {fault}", excerpt(text)), "here", hint))
    }

    pub fn value(self, dialect: &Dialect) -> Reading<Node> {
        let (text, span) = (self.raw, self.span);
        let is_enclosed =
            |open, close| text.len() > 2 && text.starts_with(open) && text.ends_with(close);
        // 0xef begins the wide bar.
        if !text.bytes().any(|byte| matches!(byte, b'(' | b'[' | b'{' | b'<' | b'\'' | b'|' | 0xef))
        {
            return self.choice();
        }
        if is_enclosed('<', '>') {
            let mut resolve =
                |name: &str, is_marked: bool| is_marked.then(|| Symbol::new(&variable_name(name)));
            return Ok(lambda::read(self.input, span, &mut resolve)?.0);
        } else if is_enclosed('\'', '\'') || (text.len() > 1 && text.contains(['(', '[', '{'])) {
            return language::read_part(self.input, span, dialect);
        }
        let mut choices = Vec::new();
        for choice in text.split(['|', '｜']) {
            choices.push(self.part(choice).choice()?);
        }
        Ok(Node::chain(span, sym::BAR, choices, sym::FAIL))
    }

    /// `value` or `value @ weight`.
    fn choice(self) -> Reading<Node> {
        match self.raw.bytes().rposition(|byte| byte == b'@').filter(|&at| at > 0) {
            Some(at) => {
                let (value, weight) = (&self.raw[..at], &self.raw[at + 1..]);
                let sides = vec![self.part(value).name()?, self.part(weight).weight()?];
                Ok(Node::compound(self.span, sym::WEIGHT, sides))
            }
            None => self.name(),
        }
    }

    fn name(self) -> Reading<Node> {
        let text = self.text();
        match text.strip_prefix('?').filter(|name| !name.is_empty()) {
            Some(name) => Ok(Node::named_variable(self.span, Symbol::new(&variable_name(name)))),
            None if text.is_empty() => Err(self.input.error(
                self.span,
                "a choice in this cell is empty",
                "here",
                "write choices like `sg|pl`",
            )),
            None => Ok(Node::number_or_atom(self.span, &text, &text)),
        }
    }
}
