//! The values of numbers and of quoted text.

use std::borrow::Cow;
use std::ops::Range;

use num_bigint::BigInt;

use super::Token;
use super::term::TermReader;
use crate::syntax::input::{Reading, excerpt};
use crate::syntax::{DoubleQuotes, Kind, Node};
use crate::term::Symbol;
use crate::text::Span;

/// Converting digits takes quadratic time.
const MAX_DIGITS: usize = 100_000;

/// The integer with these digits, which may follow a sign.
pub fn integer(digits: &str, radix: u32) -> Option<Kind> {
    if !(2..=36).contains(&radix) || digits.len() > MAX_DIGITS {
        return None;
    }
    match i64::from_str_radix(digits, radix) {
        Ok(small) => Some(Kind::Integer(small)),
        Err(_) => BigInt::parse_bytes(digits.as_bytes(), radix).map(|big| Kind::Big(Box::new(big))),
    }
}

fn number(sign: &str, text: &str) -> Option<Kind> {
    if let Some(letter) = text.strip_prefix("0'") {
        let code = i64::from(u32::from(unescape(letter, '\'').ok()?.chars().next()?));
        return Some(Kind::Integer(if sign.is_empty() { code } else { -code }));
    }
    if sign.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return integer(text, 10);
    }
    let signed = |digits: &str| [sign, &digits.replace(['_', ' '], "")].concat();
    for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
        if let Some(digits) = text.strip_prefix(prefix) {
            return integer(&signed(digits), radix);
        }
    }
    if let Some((radix, digits)) = text.split_once('\'') {
        integer(&signed(digits), radix.parse().ok()?)
    } else if text.ends_with("Inf") {
        signed("inf").parse().ok().map(Kind::Float)
    } else if text.ends_with("NaN") {
        Some(Kind::Float(f64::NAN))
    } else if text.contains(['.', 'e', 'E']) {
        signed(text).parse().ok().filter(|value: &f64| value.is_finite()).map(Kind::Float)
    } else {
        integer(&signed(text), 10)
    }
}

/// The character that the escape at the start of `text` stands for, if any, and the text after it.
/// The backslash has been taken off.
fn escape(text: &str) -> Option<(Option<char>, &str)> {
    let mut letters = text.chars();
    let first = letters.next()?;
    let rest = letters.as_str();
    let code = |digits, radix| char::from_u32(u32::from_str_radix(digits, radix).ok()?);
    let letter = match first {
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        's' => ' ',
        't' => '\t',
        'v' => '\x0b',
        '\\' | '\'' | '"' | '`' => first,
        '\n' => return Some((None, rest)),
        'c' => return Some((None, rest.trim_start())),
        'u' | 'U' => {
            let (digits, rest) = rest.split_at_checked(if first == 'u' { 4 } else { 8 })?;
            return Some((Some(code(digits, 16)?), rest));
        }
        'x' | '0'..='7' => {
            let (text, radix) = if first == 'x' { (rest, 16) } else { (text, 8) };
            let rest = text.trim_start_matches(|digit: char| digit.is_digit(radix));
            let letter = code(&text[..text.len() - rest.len()], radix)?;
            return Some((Some(letter), rest.strip_prefix('\\').unwrap_or(rest)));
        }
        _ => return None,
    };
    Some((Some(letter), rest))
}

/// The text between two quotes `mark`, or the place in it of an escape that means nothing.
pub fn unescape(text: &str, mark: char) -> Result<Cow<'_, str>, Range<usize>> {
    if !text.contains(['\\', mark]) {
        return Ok(Cow::Borrowed(text));
    }
    let (mut out, mut rest) = (String::new(), text);
    while let Some(at) = rest.find(['\\', mark]) {
        out.push_str(&rest[..at]);
        let after = &rest[at + 1..];
        if rest[at..].starts_with(mark) {
            out.push(mark);
            rest = after.strip_prefix(mark).unwrap_or(after);
        } else {
            let start = text.len() - after.len();
            let wrong = start - 1..start + after.chars().next().map_or(0, char::len_utf8);
            let (letter, after) = escape(after).ok_or(wrong)?;
            out.extend(letter);
            rest = after;
        }
    }
    Ok(Cow::Owned(out + rest))
}

/// Whether a quoted token has its closing quote. Without one it runs to the end of the text.
pub fn is_closed(token: &str) -> bool {
    let Some(mark) = token.chars().next() else { return false };
    let mut rest = &token[1..];
    while let Some(at) = rest.find(['\\', mark]) {
        let after = &rest[at + 1..];
        if rest[at..].starts_with('\\') {
            rest = escape(after).map_or(after, |(_, rest)| rest);
        } else if let Some(after) = after.strip_prefix(mark) {
            rest = after;
        } else {
            return true;
        }
    }
    false
}

impl<'a> TermReader<'a> {
    pub fn number(&self, token: Token, minus: Option<Span>) -> Reading<Node> {
        let (text, span) = (self.text(token), minus.unwrap_or(token.span).to(token.span));
        let kind = number(if minus.is_some() { "-" } else { "" }, text).ok_or_else(|| {
            let message = format!("`{}` is not a number that can be read", excerpt(text));
            let hint = format!(
                "a radix is from 2 to 36, a float is below 1.8e308, and an integer has at most {MAX_DIGITS} digits"
            );
            self.input.error(span, message, "here", hint)
        })?;
        Ok(Node { span, kind })
    }

    pub fn unquote(&self, token: Token) -> Reading<Cow<'a, str>> {
        let text = self.text(token);
        if !is_closed(text) {
            return Err(Box::new(self.quote_not_closed(token)));
        }
        unescape(&text[1..text.len() - 1], char::from(text.as_bytes()[0])).map_err(|wrong| {
            let offset = token.span.start_byte as usize + 1;
            let span = self.input.span(offset + wrong.start..offset + wrong.end);
            let message = format!("`{}` is not a valid escape", self.input.text(span));
            self.input.error(span, message, "here", "write a backslash as `\\\\`")
        })
    }

    /// The name of an atom, quoted or not.
    pub fn atom_name(&self, token: Token) -> Reading<Symbol> {
        let text = self.text(token);
        Ok(if text.starts_with('\'') {
            Symbol::new(&self.unquote(token)?)
        } else {
            Symbol::new(text)
        })
    }

    /// Text in double quotes or back quotes.
    pub fn string(&self, token: Token) -> Reading<Node> {
        let (text, span) = (self.unquote(token)?, token.span);
        let list = |item: fn(char) -> Kind| {
            Kind::List(text.chars().map(|letter| Node { span, kind: item(letter) }).collect(), None)
        };
        let is_codes = self.text(token).starts_with('`');
        let kind = match if is_codes { DoubleQuotes::Codes } else { self.dialect.double_quotes } {
            DoubleQuotes::String => Kind::String(Symbol::new(&text)),
            DoubleQuotes::Atom => return Ok(Node::atom(span, Symbol::new(&text))),
            DoubleQuotes::Codes => list(|letter| Kind::Integer(u32::from(letter).into())),
            DoubleQuotes::Chars => {
                list(|letter| Kind::Atom(Symbol::new(letter.encode_utf8(&mut [0; 4]))))
            }
        };
        Ok(Node { span, kind })
    }
}
