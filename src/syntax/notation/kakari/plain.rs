//! A short cut for the plain statements that large lexicons and generated grammars consist of.
//!
//! `grammar-dsl/kakari.pest` is the definition, but with pest a lexicon takes four times as long
//! to read. This gives the same tokens, and leaves to pest any statement with something less common
//! in it: a lambda term, an escape, a block comment, an unusual number, a mistake.

use smallvec::SmallVec;

use super::{Rule, Token};
use crate::syntax::input::{Input, MAX_NESTING};
use crate::term::write::quote::{is_name_char, is_symbol_char, starts_name, starts_variable};

/// The length of the start of `text` whose characters are all `wanted`.
fn run(text: &str, wanted: impl Fn(char) -> bool) -> usize {
    text.find(|letter| !wanted(letter)).unwrap_or(text.len())
}

/// The length of a name or a variable.
#[inline]
fn name(text: &str) -> usize {
    static IS_PLAIN: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    match text.bytes().position(|byte| !IS_PLAIN[usize::from(byte)]) {
        Some(end) if text.as_bytes()[end].is_ascii() => end,
        _ => run(text, is_name_char),
    }
}

fn number(text: &str) -> Option<usize> {
    let digits = |text| run(text, |digit| digit.is_ascii_digit());
    let whole = digits(text);
    let fraction = text[whole..].strip_prefix('.').map_or(0, digits);
    let length = if fraction > 0 { whole + 1 + fraction } else { whole };
    match text.as_bytes()[length..] {
        [b' ', b'0'..=b'9', ..] | [b'_' | b'\'' | b'a'..=b'z' | b'A'..=b'Z', ..] => None,
        _ => Some(length),
    }
}

fn quoted(text: &str, mark: char) -> Option<usize> {
    let length = text[1..].find([mark, '\\'])? + 2;
    (text[..length].ends_with(mark) && !text[length..].starts_with(mark)).then_some(length)
}

/// Finds the tokens of the statement at `at_byte`, if it is plain.
pub fn scan(input: Input, mut at_byte: usize, tokens: &mut Vec<Token>) -> Option<()> {
    tokens.clear();
    let (text, mut open) = (input.source.text.as_str(), SmallVec::<[usize; 16]>::new());
    loop {
        while matches!(text.as_bytes().get(at_byte), Some(b' ' | b'\n' | b'\t')) {
            at_byte += 1;
        }
        let rest = || &text[at_byte..];
        let (rule, length) = match text.as_bytes()[at_byte..] {
            [b'a'..=b'z', ..] => (Rule::name, name(rest())),
            [b'%', ..] => {
                at_byte += rest().find('\n')?;
                continue;
            }
            [b',' | b'|', ..] => (Rule::separator, 1),
            [b'(', ..] => (Rule::group, 1),
            [b'[', ..] => (Rule::list, 1),
            [b'{', ..] => (Rule::braces, 1),
            [b')' | b']' | b'}', ..] => (Rule::close, 1),
            [b'!' | b';', ..] => (Rule::solo, 1),
            [b'.', b' ' | b'\n', ..] if open.is_empty() => (Rule::end, 1),
            [b'.' | b'<', ..] | [b'/', b'*', ..] => return None,
            [b':', next, ..]
                if open.last().is_some_and(|&index| tokens[index].rule == Rule::braces) =>
            {
                let length =
                    (!is_symbol_char(next.into())).then_some(1 + usize::from(next == b' '))?;
                (Rule::colon, length)
            }
            [b'0'..=b'9', ..] => (Rule::number, number(rest())?),
            [mark @ (b'\'' | b'"'), ..] => (Rule::quoted, quoted(rest(), mark.into())?),
            _ => match rest().chars().next()? {
                first if starts_name(first) => (Rule::name, name(rest())),
                first if starts_variable(first) && first.is_ascii() => {
                    (Rule::variable, name(rest()))
                }
                first if is_symbol_char(first) => (Rule::symbols, run(rest(), is_symbol_char)),
                _ => return None,
            },
        };
        let index = tokens.len();
        tokens.push(Token { rule, span: input.span(at_byte..at_byte + length) });
        at_byte += length;
        match rule {
            Rule::group | Rule::list | Rule::braces if open.len() > MAX_NESTING => return None,
            Rule::group | Rule::list | Rule::braces => open.push(index),
            Rule::close => tokens[open.pop()?].span.end_byte = at_byte as u32,
            Rule::variable => {
                while let Some(step) =
                    text[at_byte..].strip_prefix('.').filter(|step| step.starts_with(starts_name))
                {
                    let range = at_byte + 1..at_byte + 1 + name(step);
                    at_byte = range.end;
                    tokens.push(Token { rule: Rule::step, span: input.span(range) });
                    tokens[index].span.end_byte = at_byte as u32;
                }
            }
            Rule::end => return Some(()),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::Input;
    use crate::text::{FileId, Source};

    #[test]
    fn it_agrees_with_pest() {
        const PIECES: &str = r#"a b( {a: {n: ) } ] [ { , | ! : := . X _.a .'q' 0 1.5 000 e3 ' 'q' "s" \ - < > % /* 猫 É 。 ー"#;
        let pieces: Vec<_> = PIECES.split(' ').chain([" ", " ", "\n"]).collect();
        let mut plain = 0;
        for seed in 0..60_000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let text: String =
                (0..rng.usize(1..7)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let text = if rng.bool() { format!("{text}. ") } else { format!("{{{text}}}.\n") };
            let source = Arc::new(Source::new("", &text));
            let (input, mut quick, mut defined) =
                (Input { source: &source, file: FileId(0) }, vec![], vec![]);
            if super::scan(input, 0, &mut quick).is_some() {
                assert!(super::super::scan_with_pest(input, 0, &mut defined));
                assert_eq!(quick, defined, "{text:?}");
                plain += 1;
            }
        }
        assert!(plain > 10_000, "{plain}");
    }
}
