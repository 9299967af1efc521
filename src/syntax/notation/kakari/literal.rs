//! The values of numbers and of quoted text, which are written as in SWI-Prolog.
//!
//! The scanner has only found where such a token ends. Whether it means anything is settled here.

use std::borrow::Cow;
use std::ops::Range;

use num_bigint::BigInt;

use crate::syntax::ast::{Kind, Node};
use crate::syntax::notation::dialect::DoubleQuotes;
use crate::syntax::notation::input::{Input, ReadResult, excerpt, start_of, unbracketed};
use crate::term::Symbol;
use crate::text::{Diagnostic, Span};

/// The most digits of an integer. Converting them takes quadratic time.
const MAX_DIGITS: usize = 100_000;

/// The number at `digits`. It is negative if it has a `minus` sign, which is a token of its own.
pub fn number(input: Input, digits: Span, minus: Option<Span>) -> ReadResult<Node> {
    let text = input.text(digits);
    let span = minus.unwrap_or(digits).to(digits);
    let sign = if minus.is_some() { "-" } else { "" };
    let Some(kind) = number_value(sign, text) else {
        let message = format!("`{}` is not a number that can be read", excerpt(text));
        let hint = format!(
            "a radix is from 2 to 36, a float is below 1.8e308, \
             and an integer has at most {MAX_DIGITS} digits"
        );
        return Err(input.error(span, &message, &hint));
    };
    Ok(Node { span, kind })
}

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

/// The value of `12`, `1_000`, `0'a`, `0xff`, `16'ff`, `1.5e3`, `1.0Inf` or `1.5NaN`.
fn number_value(sign: &str, text: &str) -> Option<Kind> {
    if let Some(quoted) = text.strip_prefix("0'") {
        let letter = unescape(quoted, '\'').ok()?.chars().next()?;
        let code = i64::from(u32::from(letter));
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
        let value: f64 = signed(text).parse().ok()?;
        value.is_finite().then_some(Kind::Float(value))
    } else {
        integer(&signed(text), 10)
    }
}

/// The name of the atom at `span`, which may be in single quotes.
#[inline]
pub fn atom_name(input: Input, span: Span) -> ReadResult<Symbol> {
    let text = input.text(span);
    if text.starts_with('\'') {
        return Ok(Symbol::new(&unquote(input, span)?));
    }
    Ok(Symbol::new(text))
}

/// The term for a text in double quotes, as `flag` says, or for one in back quotes, which is codes.
pub fn string(input: Input, span: Span, flag: DoubleQuotes) -> ReadResult<Node> {
    let text = unquote(input, span)?;
    let list_of = |item: fn(char) -> Kind| {
        let items = text.chars().map(|letter| Node { span, kind: item(letter) });
        Node::list(span, items.collect(), None)
    };

    let meaning = if input.text(span).starts_with('`') { DoubleQuotes::Codes } else { flag };
    Ok(match meaning {
        DoubleQuotes::String => Node { span, kind: Kind::String(Symbol::new(&text)) },
        DoubleQuotes::Atom => Node::atom(span, Symbol::new(&text)),
        DoubleQuotes::Codes => list_of(|letter| Kind::Integer(u32::from(letter).into())),
        DoubleQuotes::Chars => {
            list_of(|letter| Kind::Atom(Symbol::new(letter.encode_utf8(&mut [0; 4]))))
        }
    })
}

/// The text that the quoted token at `span` stands for.
fn unquote<'a>(input: Input<'a>, span: Span) -> ReadResult<Cow<'a, str>> {
    let token = input.text(span);
    if !is_closed(token) {
        return Err(unclosed_quote(input, span));
    }
    let mark = char::from(token.as_bytes()[0]);
    unescape(unbracketed(token), mark).map_err(|wrong| {
        let offset = span.start_byte as usize + 1;
        let escape = input.span(offset + wrong.start..offset + wrong.end);
        let message = format!("`{}` is not a valid escape", input.text(escape));
        input.error(escape, &message, "write a backslash as `\\\\`")
    })
}

/// The error for the quoted token at `span`.
pub fn unclosed_quote(input: Input, span: Span) -> Box<Diagnostic> {
    let message = "this quote is not closed on its line";
    let hint = "close it; a quote inside a word is written `'o\\'clock'`";
    input.labelled_error(start_of(span, 1), message, "opened here", hint)
}

/// Whether a quoted token has its closing quote. Without one it runs to the end of the text.
pub fn is_closed(token: &str) -> bool {
    let Some(mark) = token.chars().next() else { return false };
    let mut rest = &token[1..];
    while let Some(at) = rest.find(['\\', mark]) {
        let after = &rest[at + 1..];
        if rest[at..].starts_with('\\') {
            rest = Escape::read(after).map_or(after, |escape| escape.rest);
        } else if let Some(after_doubled) = after.strip_prefix(mark) {
            rest = after_doubled;
        } else {
            return true;
        }
    }
    false
}

/// What `text`, which stood between two quotes `mark`, stands for. It fails with the byte range of
/// an escape that means nothing.
pub fn unescape(text: &str, mark: char) -> Result<Cow<'_, str>, Range<usize>> {
    if !text.contains(['\\', mark]) {
        return Ok(Cow::Borrowed(text));
    }
    let mut out = String::new();
    let mut rest = text;
    while let Some(at) = rest.find(['\\', mark]) {
        out.push_str(&rest[..at]);
        let after = &rest[at + 1..];
        if rest[at..].starts_with(mark) {
            out.push(mark);
            rest = after.strip_prefix(mark).unwrap_or(after);
        } else if let Some(escape) = Escape::read(after) {
            out.extend(escape.letter);
            rest = escape.rest;
        } else {
            let after_backslash = text.len() - after.len();
            let letter_len = after.chars().next().map_or(0, char::len_utf8);
            return Err(after_backslash - 1..after_backslash + letter_len);
        }
    }
    Ok(Cow::Owned(out + rest))
}

/// An escape sequence that has been read.
struct Escape<'a> {
    /// The character that it stands for. An escape that only continues a line has none.
    letter: Option<char>,
    /// The text after it.
    rest: &'a str,
}

impl<'a> Escape<'a> {
    /// Reads the escape at the start of `text`, which follows a backslash.
    fn read(text: &'a str) -> Option<Escape<'a>> {
        let mut letters = text.chars();
        let first = letters.next()?;
        let rest = letters.as_str();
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
            '\n' | '\r' => {
                let next_line = if first == '\r' { rest.strip_prefix('\n')? } else { rest };
                return Some(Escape {
                    letter: None,
                    rest: next_line.trim_start_matches([' ', '\t']),
                });
            }
            'c' => return Some(Escape { letter: None, rest: rest.trim_start() }),
            'u' => return Escape::fixed_code(rest, 4),
            'U' => return Escape::fixed_code(rest, 8),
            'x' => return Escape::open_code(rest, 16),
            '0'..='7' => return Escape::open_code(text, 8),
            _ => return None,
        };
        Some(Escape { letter: Some(letter), rest })
    }

    /// Reads a code of exactly `digit_count` hexadecimal digits.
    fn fixed_code(text: &'a str, digit_count: usize) -> Option<Escape<'a>> {
        let (digits, rest) = text.split_at_checked(digit_count)?;
        Some(Escape { letter: Some(character(digits, 16)?), rest })
    }

    /// Reads a code of any number of digits, which another backslash may end.
    fn open_code(text: &'a str, radix: u32) -> Option<Escape<'a>> {
        let rest = text.trim_start_matches(|digit: char| digit.is_digit(radix));
        let letter = character(&text[..text.len() - rest.len()], radix)?;
        Some(Escape { letter: Some(letter), rest: rest.strip_prefix('\\').unwrap_or(rest) })
    }
}

fn character(digits: &str, radix: u32) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}
