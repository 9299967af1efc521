//! Reads lines of `word/TAG`. The last slash divides, so `1/2/CD` and `//SYM` are words with tags.

use crate::text::sentence::{Field, Sentence, Token};
use crate::text::{Diagnostic, Place};

/// Divides an item into its word and its tag.
fn split(item: &str) -> Option<(&str, &str)> {
    // Some tag sets tag the slash as itself.
    if item == "///" {
        return Some(("/", "/"));
    }
    item.rsplit_once('/').filter(|(word, tag)| !word.is_empty() && !tag.is_empty())
}

/// Whether most items of a line have tags. Not all need one, so that a forgotten tag is reported,
/// and does not make the line pass for plain text. What follows the slash in a date, a fraction or
/// an address is no tag.
pub fn is_tagged_line(line: &str) -> bool {
    let has_tag = |item: &&str| split(item).is_some_and(|(word, tag)| is_like_tag(word, tag));
    let tagged_count = line.split_whitespace().filter(has_tag).count();
    2 * tagged_count > line.split_whitespace().count()
}

fn is_like_tag(word: &str, tag: &str) -> bool {
    let is_address = word.contains("://") || word.starts_with("www.") || word.starts_with('/');
    let is_path = is_address && word != "/" && tag.contains(char::is_lowercase);
    !tag.starts_with(|first: char| first.is_numeric()) && !is_path
}

/// Cuts the sentence's text into tokens.
pub fn cut(mut sentence: Sentence) -> Result<Sentence, Diagnostic> {
    let mut start = 0;
    for piece in sentence.text.split_inclusive(char::is_whitespace) {
        let item = piece.trim_end();
        if let Some((word, tag)) = split(item) {
            sentence.tokens.push(Token::new(word).with(Field::Tag, tag));
        } else if !item.is_empty() {
            let place = Place { range_byte: start..start + item.len(), ..sentence.place() };
            return Err(Diagnostic::error(format!("`{item}` is not a word with a tag"))
                .label(place, "here")
                .hint("tagged input is written word/TAG"));
        }
        start += piece.len();
    }
    Ok(sentence)
}
