//! A hint for a stretch such as `7:00` or `README.md`, which was cut at its punctuation although it
//! was meant as one word. A pattern entry would read it whole, and the hint shows one that fits.

use std::ops::Range;

use super::Finding;
use super::words::Words;

/// The marks that stand for something else in a regular expression.
const SPECIAL: &str = r"\.+*?()|[]{}^$";
/// No hint quotes a longer stretch than this.
const MAX_BYTES: usize = 200;

/// Gives the hint to the first finding that points into such a stretch.
pub fn add_hint(findings: &mut [Finding], words: &Words) {
    let text = words.sentence();
    for finding in findings {
        let numbers = finding.words();
        let is_at_fault = |number: &usize| numbers.contains(number);
        let at_fault =
            words.lattice.words.iter().filter(|word| is_at_fault(&words.number(word.from)));
        let mut stretches = at_fault
            .map(|word| stretch_around(text, words.place(&(word.from..word.to)).range_byte.start));
        let Some(stretch) = stretches.find(|stretch| is_cut_up(stretch, words)) else { continue };

        let typed = &text[stretch];
        let entry = format!("pattern({:?}, Text) := word{{text: Text}}.", expression_like(typed));
        let advice =
            format!("`{typed}` is cut at its punctuation; a pattern entry reads it whole: {entry}");
        finding.note.hint = Some(match finding.note.hint.take() {
            Some(earlier) => format!("{earlier}; {advice}"),
            None => advice,
        });
        finding.note.remedy = None;
        return;
    }
}

/// What lies between the spaces around an offset, without the punctuation at its ends.
fn stretch_around(text: &str, offset_byte: usize) -> Range<usize> {
    let is_not_space = |character: char| !character.is_whitespace();
    let start = text[..offset_byte].trim_end_matches(is_not_space).len();
    let end = text.len() - text[offset_byte..].trim_start_matches(is_not_space).len();

    let is_outer = |character| "\"'“”‘’«»()[]<>.,;:!?".contains(character);
    let end = start + text[start..end].trim_end_matches(is_outer).len();
    end - text[start..end].trim_start_matches(is_outer).len()..end
}

/// Whether a stretch has both letters and punctuation, is no one word, and has an unknown part.
fn is_cut_up(stretch: &Range<usize>, words: &Words) -> bool {
    let typed = &words.sentence()[stretch.clone()];
    let has_both = typed.contains(char::is_alphanumeric)
        && typed.contains(|character: char| character.is_ascii_punctuation());
    if !has_both || typed.len() > MAX_BYTES {
        return false;
    }

    let mut has_unknown_part = false;
    for word in &words.lattice.words {
        let range = words.place(&(word.from..word.to)).range_byte;
        if range.start <= stretch.start && stretch.end <= range.end {
            return false;
        }
        has_unknown_part |= !word.is_known && stretch.contains(&range.start);
    }
    has_unknown_part
}

/// An expression for words of the same shape: `[0-9]+:[0-9]+` for `7:00`.
fn expression_like(typed: &str) -> String {
    let mut expression = String::new();
    for piece in typed.split_inclusive(|character: char| !character.is_alphanumeric()) {
        let letters = piece.trim_end_matches(|character: char| !character.is_alphanumeric());
        if letters.contains(|character: char| !character.is_ascii_digit()) {
            expression += r"\w+";
        } else if !letters.is_empty() {
            expression += "[0-9]+";
        }

        let mark = &piece[letters.len()..];
        if !mark.is_empty() && SPECIAL.contains(mark) {
            expression.push('\\');
        }
        expression += mark;
    }
    expression
}
