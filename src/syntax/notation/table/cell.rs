//! Reads the value in a cell.
//!
//! People who fill in a table do not quote, so a cell is not read as a term of the language unless
//! it has brackets in it, or single quotes round it:
//!
//! | cell | value |
//! |---|---|
//! | `Nom`, `3sg`, `3` | the atoms `'Nom'` and `'3sg'`, and the number 3 |
//! | `?x` | the variable `X` |
//! | `sg @ 3\|pl` | the disjunction `(sg @ 3 \| pl)` |
//! | `[np, pp]`, `'a\|b'` | that term of the language |
//! | `<\x.dog(x)>` | that lambda term |
//! | `bank (of a river)`, which is no term | that atom |

use std::borrow::Cow;

use super::remarks::Remarks;
use crate::syntax::ast::{Kind, Node};
use crate::syntax::notation::dialect::Dialect;
use crate::syntax::notation::foreign::{number_or_atom, variable_name};
use crate::syntax::notation::input::{Input, ReadResult, excerpt};
use crate::syntax::notation::kakari;
use crate::syntax::notation::lambda::{self, Name};
use crate::term::{Symbol, is_name_char, sym};
use crate::text::{Diagnostic, Severity, Span};

/// The first byte of the full-width bar, `｜`, in UTF-8.
const WIDE_BAR_LEAD_BYTE: u8 = "｜".as_bytes()[0];

/// What the cells under a feature are taken to hold.
#[derive(Clone, Copy)]
pub enum Content {
    Terms,
    /// Glosses or transcriptions, in which brackets, `?` and `@` mean nothing.
    Text,
}

/// A cell, or a part of one, without the spaces and the spreadsheet's quotes round it.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    input: Input<'a>,
    pub span: Span,
    /// The text at `span`.
    raw: &'a str,
    /// Whether the cell was in double quotes, so that `""` stands for one.
    is_quoted: bool,
}

impl<'a> Cell<'a> {
    /// The cell whose text, with any spaces and quotes, is at `span`.
    #[inline]
    pub fn new(input: Input<'a>, span: Span) -> Self {
        let untrimmed = Cell { input, span, raw: input.text(span), is_quoted: false };
        let cell = untrimmed.part(untrimmed.raw);
        match cell.raw.strip_prefix('"').and_then(|text| text.strip_suffix('"')) {
            Some(inside) => Cell { is_quoted: true, ..cell.part(inside) },
            None => cell,
        }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.raw.is_empty()
    }

    /// The text as the spreadsheet shows it.
    pub fn text(self) -> Cow<'a, str> {
        if self.is_quoted && self.raw.contains('"') {
            Cow::Owned(self.raw.replace("\"\"", "\""))
        } else {
            Cow::Borrowed(self.raw)
        }
    }

    /// Reads a weight: a number, with a decimal point or a decimal comma, or a percentage.
    pub fn weight(self) -> ReadResult<Node> {
        let Cell { span, raw, .. } = self;
        if let Ok(whole) = raw.parse() {
            return Ok(Node { span, kind: Kind::Integer(whole) });
        }
        let error = |fault: &str, hint: &str| {
            self.input.error(span, &format!("the weight `{}` {fault}", excerpt(raw)), hint)
        };

        let percentage = raw.strip_suffix('%').map(str::trim_end);
        let digits = percentage.unwrap_or(raw);
        let value = digits.replacen(',', ".", 1).parse::<f64>().ok();
        let Some(value) = value.filter(|value| value.is_finite()) else {
            return Err(error("is not a number", "write it like `0.5`, or leave it out"));
        };
        if let Some((whole, fraction)) = digits.split_once(',')
            && fraction.len() == 3
            && !whole.starts_with('0')
        {
            let fault = "has a comma that may mark thousands or decimals";
            return Err(error(fault, "remove the comma, or use a point"));
        }

        let value = if percentage.is_some() { value / 100.0 } else { value };
        Ok(Node { span, kind: Kind::Float(value) })
    }

    /// Reads the value of a feature. A cell that is no term is text, unless it is plainly a slip.
    #[inline]
    pub fn feature_value(
        self,
        content: Content,
        dialect: &Dialect,
        remarks: &mut Remarks,
    ) -> ReadResult<Node> {
        match content {
            Content::Terms => self.value(dialect).or_else(|error| self.no_term(error, remarks)),
            Content::Text => Ok(self.prose(dialect)),
        }
    }

    /// Decides between the `error` of reading this as a term, and its text.
    #[cold]
    fn no_term(self, error: Box<Diagnostic>, remarks: &mut Remarks) -> ReadResult<Node> {
        let raw = self.raw;
        let after_name = raw.trim_start_matches(is_name_char);
        let is_named = raw.starts_with(char::is_lowercase);
        let begins_as_term =
            raw.starts_with(['[', '{']) || (is_named && after_name.starts_with(['(', '{']));
        let is_balanced =
            raw.matches(['(', '[', '{']).count() == raw.matches([')', ']', '}']).count();
        let is_formula = raw.starts_with('<') && raw.contains(['\\', '(']);
        let has_choices =
            !raw.contains(['(', '[', '{']) && (raw.contains('|') || raw.contains(" @"));

        let is_too_large = error.severity == Severity::Limit;
        if is_too_large || is_formula || has_choices || (begins_as_term && !is_balanced) {
            return Err(error);
        }
        if begins_as_term {
            remarks.no_term(self);
        }
        Ok(self.as_text())
    }

    /// Reads a gloss or a transcription. Only single quotes, and bars between plain words, are more
    /// than text there.
    fn prose(self, dialect: &Dialect) -> Node {
        let raw = self.raw;
        let is_quoted = raw.starts_with('\'') && raw.ends_with('\'');
        let has_choices = raw.contains('|') && !raw.contains(['(', '[', '{', '<', '/', '?']);
        let value = if is_quoted || has_choices { self.value(dialect).ok() } else { None };
        value.unwrap_or_else(|| self.as_text())
    }

    fn as_text(self) -> Node {
        let text = self.text();
        number_or_atom(self.span, &text, &text)
    }

    /// Reads a category, or a value that has to be a term.
    pub fn value(self, dialect: &Dialect) -> ReadResult<Node> {
        let Cell { span, raw, .. } = self;
        // Most cells are a plain name, which one pass over the bytes can tell.
        let is_special =
            |byte| matches!(byte, b'(' | b'[' | b'{' | b'<' | b'\'' | b'|' | WIDE_BAR_LEAD_BYTE);
        if !raw.bytes().any(is_special) {
            return self.choice();
        }

        let is_enclosed =
            |open, close| raw.len() > 2 && raw.starts_with(open) && raw.ends_with(close);
        if is_enclosed('<', '>') {
            let mut resolve = |name: Name| match name {
                Name::Marked(name) => Some(Symbol::new(&variable_name(name))),
                Name::Bare(_) => None,
            };
            return Ok(lambda::read_enclosed(self.input, span, &mut resolve)?.node);
        }
        if is_enclosed('\'', '\'') || (raw.len() > 1 && raw.contains(['(', '[', '{'])) {
            return kakari::read_part(self.input, span, dialect);
        }

        let mut choices = Vec::new();
        for choice in raw.split(['|', '｜']) {
            choices.push(self.part(choice).choice()?);
        }
        Ok(Node::chain(span, sym::BAR, choices, sym::FAIL))
    }

    /// Reads `name` or `name @ weight`.
    fn choice(self) -> ReadResult<Node> {
        match self.raw.bytes().rposition(|byte| byte == b'@') {
            Some(at) if at > 0 => {
                let name = self.part(&self.raw[..at]).name()?;
                let weight = self.part(&self.raw[at + 1..]).weight()?;
                Ok(Node::compound(self.span, sym::WEIGHT, vec![name, weight]))
            }
            _ => self.name(),
        }
    }

    /// Reads a variable, a number or an atom.
    fn name(self) -> ReadResult<Node> {
        let text = self.text();
        if text.is_empty() {
            let hint = "write choices like `sg|pl`";
            return Err(self.input.error(self.span, "a choice in this cell is empty", hint));
        }
        Ok(match text.strip_prefix('?') {
            Some(name) if !name.is_empty() => {
                Node::named_variable(self.span, Symbol::new(&variable_name(name)))
            }
            _ => number_or_atom(self.span, &text, &text),
        })
    }

    /// The cell for `text`, which must be a slice of this one's, without the spaces round it.
    #[inline]
    fn part(self, text: &'a str) -> Self {
        // Trimming decodes characters, which a text that has visible ASCII at both ends is spared.
        let raw = match text.as_bytes() {
            [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
            _ => text.trim_start().trim_end(),
        };
        let start = raw.as_ptr().addr() - self.input.all().as_ptr().addr();
        Cell { span: self.input.span(start..start + raw.len()), raw, ..self }
    }
}
