//! Characters that word processors and input methods put instead of ASCII punctuation.
//!
//! A rule that was pasted from a paper or typed with a Japanese keyboard may have `→` for its
//! arrow, or `，` for a comma. Such a mistake is hard to see, so a reader that has got stuck asks
//! here first.

use super::input::Input;
use crate::text::Diagnostic;

/// How far above its ASCII character each full-width form lies.
const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;

/// What `letter` is called, and what was meant by it.
fn meaning(letter: char, arrow: &str) -> Option<(&'static str, String)> {
    let (name, meant) = match letter {
        '‘' | '’' | '‚' | '‛' | '′' | '´' => ("a curly quote", "'"),
        '“' | '”' | '„' | '‟' | '″' => ("a curly quote", "\""),
        '→' | '⟶' | '⇒' | '⟹' | '➔' | '➝' => ("an arrow", arrow),
        '←' | '⟵' => ("an arrow", ":-"),
        '‐' | '‑' | '‒' | '−' => ("a dash", "-"),
        '–' | '—' | '―' => ("a dash", arrow.trim_end_matches('>')),
        '、' | '､' => ("an ideographic comma", ","),
        '。' | '｡' => ("an ideographic full stop", "."),
        '【' | '〔' | '「' => ("a wide bracket", "["),
        '】' | '〕' | '」' => ("a wide bracket", "]"),
        '〈' | '⟨' => ("an angle bracket", "<"),
        '〉' | '⟩' => ("an angle bracket", ">"),
        '¥' | '￥' => ("a yen sign", "\\"),
        '∧' => ("a logical symbol", "&"),
        '∨' => ("a logical symbol", "|"),
        '¬' => ("a logical symbol", "-"),
        '↔' => ("a logical symbol", "<->"),
        '≠' => ("a logical symbol", "!="),
        '∀' => ("a logical symbol", "all "),
        '∃' => ("a logical symbol", "exists "),
        '！'..='～' => {
            let narrow = char::from_u32(u32::from(letter) - FULL_WIDTH_OFFSET)?;
            return Some(("a full-width character", narrow.into()));
        }
        _ => return None,
    };
    Some((name, meant.into()))
}

/// The error for the character at `at_byte`, if it is a lookalike. `arrow` is the
/// notation's rule arrow.
pub fn lookalike(input: Input, at_byte: usize, arrow: &str) -> Option<Diagnostic> {
    let letter = input.source.text.get(at_byte..)?.chars().next()?;
    let (name, meant) = meaning(letter, arrow)?;
    let span = input.span(at_byte..at_byte + letter.len_utf8());
    let message = format!("`{letter}` (U+{:04X}) is {name}, not `{meant}`", u32::from(letter));
    Some(*input.error(span, &message, &format!("replace `{letter}` with `{meant}`")))
}
