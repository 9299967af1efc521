//! The terms of a file, read one at a time.
//!
//! Whoever takes a term may change the dialect before the next is read. After an error, reading
//! goes on at the next statement.
//!
//! A statement of a Prolog file that cannot be read gets a second chance, with its tokens as
//! SWI-Prolog finds them. There `<` never opens a lambda term, and signs such as `→` run together
//! as `=` does. These are the tokens of a *masked* text, in which all of those characters are `=`.

use std::iter::repeat_n;
use std::sync::Arc;

use pest::unicode::MATH_SYMBOL;

use super::faults::Recovery;
use super::scan::{Rule, Token, scan};
use super::term::{FullStop, TermReader};
use crate::syntax::ast::Node;
use crate::syntax::notation::dialect::Dialect;
use crate::syntax::notation::input::Input;
use crate::term::Operators;
use crate::text::{Diagnostic, Source, Span};

/// Going back after an open quote scans text again. So that reading stays linear in the size of the
/// file, it may scan again only this many times that size, and a little more.
const RESCAN_FACTOR: usize = 8;
const RESCAN_ALLOWANCE_BYTES: usize = 1 << 20;

/// A term that a full stop ends.
pub struct ReadTerm {
    pub node: Node,
    /// The term with its full stop.
    pub span: Span,
    /// Whether it could be read only with the spare operators.
    pub needs_spare_operators: bool,
}

pub struct TermStream<'a> {
    input: Input<'a>,
    /// The tokens up to the next full stop. They are several statements if full stops are missing.
    tokens: Vec<Token>,
    /// The index of the first of them that has not been read.
    next_token: usize,
    /// Where scanning goes on.
    at_byte: usize,
    rescan_budget_bytes: usize,
    /// The masked text, once a statement has needed it.
    masked: Option<Arc<Source>>,
}

impl<'a> TermStream<'a> {
    pub fn new(input: Input<'a>) -> Self {
        let text = input.all();
        let rescan_budget_bytes =
            text.len().saturating_mul(RESCAN_FACTOR).saturating_add(RESCAN_ALLOWANCE_BYTES);
        let at_byte = after_interpreter_line(text);
        TermStream {
            input,
            tokens: Vec::new(),
            next_token: 0,
            at_byte,
            rescan_budget_bytes,
            masked: None,
        }
    }

    /// The next term, or the errors of the next statement. A statement that cannot be read in
    /// `dialect` is tried with the `spare` operators too.
    #[inline]
    pub fn next(
        &mut self,
        dialect: &Dialect,
        spare: Option<&Operators>,
    ) -> Option<Result<ReadTerm, Vec<Diagnostic>>> {
        if self.next_token == self.tokens.len()
            && let Err(error) = self.scan_statement()
        {
            return Some(Err(vec![*error]));
        }
        if self.tokens.is_empty() {
            return None;
        }

        let mut reader = TermReader::new(self.input, dialect, &mut self.tokens[self.next_token..]);
        let diagnosis = match reader.read_all(FullStop::Required) {
            Ok(node) => {
                let span = reader.span_with_full_stop();
                self.next_token = self.tokens.len();
                return Some(Ok(ReadTerm { node, span, needs_spare_operators: false }));
            }
            Err(error) => reader.diagnose(*error),
        };
        if let Some(term) = spare.and_then(|spare| self.read_with_spare(dialect, spare)) {
            self.next_token = self.tokens.len();
            return Some(Ok(term));
        }
        if let Some(term) = self.read_masked(dialect) {
            self.next_token = self.tokens.len();
            self.at_byte = term.span.end_byte as usize;
            return Some(Ok(term));
        }
        self.recover(diagnosis.recovery);
        Some(Err(diagnosis.errors))
    }

    fn scan_statement(&mut self) -> Result<(), Box<Diagnostic>> {
        let text = self.input.all();
        self.next_token = 0;
        if scan(self.input, self.at_byte, &mut self.tokens).is_err() {
            let start = text.len() - text[self.at_byte..].trim_start().len();
            self.tokens.clear();
            self.at_byte = after_next_full_stop(text, start);
            return Err(self.input.too_deep(self.input.span(start..start)));
        }
        self.at_byte = match self.tokens.last() {
            Some(last) if last.rule == Rule::end => last.span.end_byte as usize,
            _ => text.len(),
        };
        Ok(())
    }

    fn read_with_spare(&mut self, dialect: &Dialect, spare: &Operators) -> Option<ReadTerm> {
        let dialect =
            Dialect { operators: dialect.operators.joined_with(spare), ..dialect.clone() };
        let mut reader = TermReader::new(self.input, &dialect, &mut self.tokens[self.next_token..]);
        let node = reader.read_all(FullStop::Required).ok()?;
        Some(ReadTerm { node, span: reader.span_with_full_stop(), needs_spare_operators: true })
    }

    fn read_masked(&mut self, dialect: &Dialect) -> Option<ReadTerm> {
        let tokens = &self.tokens[self.next_token..];
        let may_differ = |token: &Token| matches!(token.rule, Rule::lambda | Rule::solo);
        if !dialect.prolog || !tokens.iter().any(may_differ) {
            return None;
        }
        let start_byte = tokens[0].span.start_byte as usize;
        self.rescan_budget_bytes =
            self.rescan_budget_bytes.checked_sub(self.at_byte - start_byte)?;

        let source =
            self.masked.get_or_insert_with(|| Arc::new(Source::new("", masked(self.input.all()))));
        let mut tokens = Vec::new();
        scan(Input { source, ..self.input }, start_byte, &mut tokens).ok()?;
        let mut reader = TermReader::new(self.input, dialect, &mut tokens);
        let node = reader.read_all(FullStop::Required).ok()?;
        Some(ReadTerm { node, span: reader.span_with_full_stop(), needs_spare_operators: false })
    }

    fn recover(&mut self, recovery: Recovery) {
        if let Recovery::AtToken(index) = recovery {
            self.next_token += index;
            return;
        }
        self.next_token = self.tokens.len();

        // The quote has swallowed the statements after its own, so they are scanned again.
        if let Recovery::AfterOpenQuote(quote) = recovery {
            let resume_byte = after_next_full_stop(self.input.all(), quote.start_byte as usize);
            let rescanned_bytes = self.at_byte.saturating_sub(resume_byte);
            if rescanned_bytes <= self.rescan_budget_bytes {
                self.rescan_budget_bytes -= rescanned_bytes;
                self.at_byte = resume_byte;
            }
        }
    }
}

/// The text with `=` for each byte of a `<`, and of a sign beyond ASCII. What follows a quote or a
/// backslash is left, since it may be a character such as `0'→`.
fn masked(text: &str) -> String {
    let mut masked = String::with_capacity(text.len());
    for letter in text.chars() {
        let is_sign = letter == '<' || (!letter.is_ascii() && MATH_SYMBOL(letter));
        if is_sign && !masked.ends_with(['\'', '\\']) {
            masked.extend(repeat_n('=', letter.len_utf8()));
        } else {
            masked.push(letter);
        }
    }
    masked
}

/// The length of the first line if it is one for a shell: it begins with `#!`, or with `#` and is no
/// statement.
pub fn after_interpreter_line(text: &str) -> usize {
    if !text.starts_with('#') {
        return 0;
    }
    let line = text.lines().next().unwrap_or(text);
    let has_neck = ["-->", ":-", ":="].iter().any(|neck| line.contains(neck));
    let is_remark = line.starts_with("# ") && !has_neck;
    if line.starts_with("#!") || is_remark { line.len() } else { 0 }
}

/// The end of the first line from `at_byte` on that ends in a full stop.
fn after_next_full_stop(text: &str, at_byte: usize) -> usize {
    let mut end = at_byte;
    for line in text[at_byte..].split_inclusive('\n') {
        end += line.len();
        let code = line.split_once('%').map_or(line, |(code, _comment)| code);
        if code.trim_end().ends_with('.') {
            break;
        }
    }
    end
}
