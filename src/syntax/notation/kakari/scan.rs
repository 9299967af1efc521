//! Finds the tokens of one statement.
//!
//! Tokens are listed in pre-order. An opening bracket's token spans all up to its partner, and a
//! variable's token spans its path. So `f(X.a).` gives:
//!
//! ```text
//! name `f`    group `(X.a)`    variable `X.a`    step `a`    close `)`    end `.`
//! ```
//!
//! `grammar-dsl/kakari.pest` is the definition, but with pest a lexicon takes four times as long to
//! read. So a scanner by hand takes the *plain* statements that large lexicons and generated
//! grammars consist of. It leaves to pest any statement with something less common in it: a lambda
//! term, an escape, an unusual number, or a mistake. A test holds the two to the
//! same tokens.

use kakari_dsl::kakari::Grammar;
pub use kakari_dsl::kakari::Rule;
use pest::Parser;
use smallvec::SmallVec;

use crate::syntax::notation::input::{self, Input, MAX_NESTING};
use crate::term::write::quote::{is_name_char, is_symbol_char, starts_name, starts_variable};
use crate::text::Span;

pub type Token = input::Token<Rule>;

/// pest has run out of stack on a statement's brackets. Every other text can be scanned.
#[derive(Debug)]
pub struct TooDeep;

/// Replaces `tokens` with those of the statement at `at_byte`, up to its full stop or the end of
/// the text. If only layout is left, there are none.
pub fn scan(input: Input, at_byte: usize, tokens: &mut Vec<Token>) -> Result<(), TooDeep> {
    match scan_plain(input, at_byte, tokens) {
        Some(()) => Ok(()),
        None => scan_part(input, input.span(at_byte..input.all().len()), tokens),
    }
}

/// As [`scan`], by pest, for the first statement in a part of the text.
pub fn scan_part(input: Input, part: Span, tokens: &mut Vec<Token>) -> Result<(), TooDeep> {
    let pairs = Grammar::parse(Rule::statement, input.text(part)).map_err(|_| TooDeep)?;
    input.flatten(pairs, part.start_byte as usize, tokens);
    Ok(())
}

/// As [`scan`], by hand. It gives up with `None` if the statement is not plain.
fn scan_plain(input: Input, mut at_byte: usize, tokens: &mut Vec<Token>) -> Option<()> {
    let text = input.all();
    // The indexes of the tokens of the brackets that are open.
    let mut open = SmallVec::<[usize; 16]>::new();
    tokens.clear();
    loop {
        at_byte = after_layout(text, at_byte)?;
        let bracket = open.last().map(|&index| tokens[index].rule);
        let (rule, len_byte) = plain_token(text, at_byte, bracket)?;

        let index = tokens.len();
        tokens.push(Token { rule, span: input.span(at_byte..at_byte + len_byte) });
        at_byte += len_byte;

        match rule {
            Rule::group | Rule::list | Rule::braces if open.len() > MAX_NESTING => return None,
            Rule::group | Rule::list | Rule::braces => open.push(index),
            Rule::close => tokens[open.pop()?].span.end_byte = at_byte as u32,
            Rule::variable => {
                at_byte = scan_path(input, at_byte, tokens);
                tokens[index].span.end_byte = at_byte as u32;
            }
            Rule::end => return Some(()),
            _ => {}
        }
    }
}

/// Skips spaces and comments. It is `None` if a comment runs to the end of the text.
#[inline(always)]
fn after_layout(text: &str, mut at_byte: usize) -> Option<usize> {
    loop {
        match text.as_bytes().get(at_byte) {
            Some(b' ' | b'\n' | b'\t' | b'\r') => at_byte += 1,
            Some(b'%') => at_byte += text[at_byte..].find('\n')?,
            Some(b'/') if text[at_byte..].starts_with("/*") => {
                at_byte += text[at_byte + "/*".len()..].find("*/")? + "/**/".len();
            }
            _ => return Some(at_byte),
        }
    }
}

/// The rule and the length in bytes of the token at `at_byte`, if it is plain. `bracket` is the
/// rule of the innermost open bracket.
#[inline(always)]
fn plain_token(text: &str, at_byte: usize, bracket: Option<Rule>) -> Option<(Rule, usize)> {
    let rest = || &text[at_byte..];
    Some(match text.as_bytes()[at_byte..] {
        [b'a'..=b'z', ..] => (Rule::name, name_len(rest())),
        [b',' | b'|', ..] => (Rule::separator, 1),
        [b'(', ..] => (Rule::group, 1),
        [b'[', ..] => (Rule::list, 1),
        [b'{', ..] => (Rule::braces, 1),
        [b')' | b']' | b'}', ..] => (Rule::close, 1),
        [b'!' | b';', ..] => (Rule::solo, 1),
        [b'.', b' ' | b'\n' | b'\t' | b'\r' | b'%', ..] if bracket.is_none() => (Rule::end, 1),
        [b'.' | b'<', ..] => return None,
        [b':', next, ..] if bracket == Some(Rule::braces) => match next {
            b' ' => (Rule::colon, 2),
            _ if is_symbol_char(next.into()) => return None,
            _ => (Rule::colon, 1),
        },
        [b'0'..=b'9', ..] => (Rule::number, number_len(rest())?),
        [mark @ (b'\'' | b'"'), ..] => (Rule::quoted, quoted_len(rest(), mark.into())?),
        _ => match rest().chars().next()? {
            first if starts_name(first) => (Rule::name, name_len(rest())),
            first if starts_variable(first) && first.is_ascii() => {
                (Rule::variable, name_len(rest()))
            }
            first if is_symbol_char(first) => (Rule::symbols, run_len(rest(), is_symbol_char)),
            _ => return None,
        },
    })
}

/// Adds a token for each `.feature` at `at_byte`, and gives the byte after the last.
fn scan_path(input: Input, mut at_byte: usize, tokens: &mut Vec<Token>) -> usize {
    while let Some(rest) = input.all()[at_byte..].strip_prefix('.')
        && rest.starts_with(starts_name)
    {
        let start = at_byte + 1;
        at_byte = start + name_len(rest);
        tokens.push(Token { rule: Rule::step, span: input.span(start..at_byte) });
    }
    at_byte
}

/// The length of the start of `text` whose characters are all `wanted`.
fn run_len(text: &str, wanted: impl Fn(char) -> bool) -> usize {
    text.find(|letter| !wanted(letter)).unwrap_or(text.len())
}

/// The length of a name or a variable. One in ASCII is measured without decoding it.
#[inline]
fn name_len(text: &str) -> usize {
    static IS_ASCII_NAME_BYTE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte: u8 = 0;
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    match text.bytes().position(|byte| !IS_ASCII_NAME_BYTE[usize::from(byte)]) {
        Some(end) if text.as_bytes()[end].is_ascii() => end,
        _ => run_len(text, is_name_char),
    }
}

/// The length of a number such as `12` or `0.5`. It is `None` if what follows might continue the
/// number, as in `1 000`, `0'a` or `1e3`.
fn number_len(text: &str) -> Option<usize> {
    let digits_len = |text| run_len(text, |digit| digit.is_ascii_digit());
    let whole = digits_len(text);
    let fraction = text[whole..].strip_prefix('.').map_or(0, digits_len);
    let len = if fraction > 0 { whole + 1 + fraction } else { whole };
    match text.as_bytes()[len..] {
        [b' ', b'0'..=b'9', ..] | [b'_' | b'\'' | b'a'..=b'z' | b'A'..=b'Z', ..] => None,
        _ => Some(len),
    }
}

/// The length of a quoted text with its two quotes, unless it has an escape or a doubled quote.
fn quoted_len(text: &str, mark: char) -> Option<usize> {
    let len = text[1..].find([mark, '\\'])? + 2;
    let is_plain = text[..len].ends_with(mark) && !text[len..].starts_with(mark);
    is_plain.then_some(len)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::{Input, scan_part, scan_plain};
    use crate::text::{FileId, Source};

    #[test]
    fn it_agrees_with_pest() {
        const PIECES: &str = r#"a b( {a: {n: ) } ] [ { , | ! : := . X _.a .'q' 0 1.5 000 e3 ' 'q' "s" \ - < > % /* */ 猫 É 。 ー"#;
        let pieces: Vec<_> = PIECES.split(' ').chain([" ", " ", "\n", "\r"]).collect();
        let mut plain = 0;
        for seed in 0..60_000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let text: String =
                (0..rng.usize(1..7)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let text = if rng.bool() { format!("{text}. ") } else { format!("{{{text}}}.\n") };
            let source = Arc::new(Source::new("", &text));
            let input = Input { source: &source, file: FileId(0) };

            let mut by_hand = Vec::new();
            if scan_plain(input, 0, &mut by_hand).is_some() {
                let mut by_pest = Vec::new();
                scan_part(input, input.span(0..text.len()), &mut by_pest).unwrap();
                assert_eq!(by_hand, by_pest, "{text:?}");
                plain += 1;
            }
        }
        assert!(plain > 10_000, "{plain}");
    }
}
