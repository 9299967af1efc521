//! Lines of `word/TAG`. The last slash divides, so `1/2/CD` and `//SYM` are words with tags.

use crate::corpus::{Field, Sentence, Token};
use crate::text::{Diagnostic, Place};

fn word_and_tag(item: &str) -> Option<(&str, &str)> {
    // Some tag sets tag the slash as itself.
    let split = if item == "///" { Some(("/", "/")) } else { item.rsplit_once('/') };
    split.filter(|(word, tag)| !word.is_empty() && !tag.is_empty())
}

/// Most items are enough, so that one forgotten tag is reported rather than read as plain text.
pub(crate) fn is_tagged_line(line: &str) -> bool {
    let tagged = line.split_whitespace().filter_map(word_and_tag).count();
    2 * tagged > line.split_whitespace().count()
}

/// Cuts the sentence's text into tokens.
pub(crate) fn cut(mut sentence: Sentence) -> Result<Sentence, Diagnostic> {
    let mut start = 0;
    for piece in sentence.text.split_inclusive(char::is_whitespace) {
        let item = piece.trim_end();
        match word_and_tag(item) {
            Some((word, tag)) => sentence.tokens.push(Token::new(word).with(Field::Tag, tag)),
            None if item.is_empty() => {}
            None => {
                let place = Place { range_byte: start..start + item.len(), ..sentence.place() };
                return Err(Diagnostic::error(format!("`{item}` is not a word with a tag"))
                    .label(place, "here")
                    .hint("tagged input is written word/TAG"));
            }
        }
        start += piece.len();
    }
    Ok(sentence)
}
