//! The parts of a typed text that deserve a colour.
//!
//! A text that is being typed is seldom well-formed, so this does not parse it. It only cuts it
//! into tokens, and judges each by itself.

use std::ops::Range;

use super::inputs::InputKind;
use crate::api::Grammar;
use crate::term::{is_name_char, is_symbol_char};

/// The signs that give a statement its shape.
const KEY_SIGNS: [&str; 5] = ["-->", ":=", ":-", "?-", "@"];

/// A part of a text, and what it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Highlight {
    /// Where it is in the text.
    pub range_byte: Range<usize>,
    /// What it is.
    pub kind: HighlightKind,
}

/// What a part of a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HighlightKind {
    /// The name of a command, with its colon.
    Command,
    /// A word of a sentence that the grammar does not have.
    UnknownWord,
    /// From `%` to the end of the line.
    Comment,
    /// A quoted atom or a string.
    Quoted,
    /// A number, or its digits on one side of a point.
    Number,
    /// A variable.
    Variable,
    /// The name of a feature, before its colon.
    Feature,
    /// One of `-->`, `:=`, `:-`, `?-` and `@`.
    KeySign,
}

/// The token at the start of a text. A plain one has no kind.
struct Token {
    length_bytes: usize,
    kind: Option<HighlightKind>,
}

/// The parts of an input that are not plain, from left to right. They do not overlap.
pub fn highlight(grammar: &Grammar, text: &str) -> Vec<Highlight> {
    let input = InputKind::of(text);
    let mut highlights = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let token = match input {
            _ if first.is_whitespace() => Token { length_bytes: first.len_utf8(), kind: None },
            InputKind::Command if highlights.is_empty() => {
                Token { length_bytes: word_length(rest), kind: Some(HighlightKind::Command) }
            }
            InputKind::Command => break,
            InputKind::Sentence => word(grammar, rest),
            InputKind::Nothing | InputKind::Query | InputKind::Statement => code_token(rest, first),
        };

        let end = start + token.length_bytes;
        if let Some(kind) = token.kind {
            highlights.push(Highlight { range_byte: start..end, kind });
        }
        start = end;
    }
    highlights
}

/// The bytes at the start of `text` whose characters all pass a test.
fn run_length(text: &str, is_part: fn(char) -> bool) -> usize {
    text.find(|letter| !is_part(letter)).unwrap_or(text.len())
}

fn word_length(text: &str) -> usize {
    run_length(text, |letter| !letter.is_whitespace())
}

/// The first word of the rest of a sentence. A word is judged only once it is finished.
fn word(grammar: &Grammar, rest: &str) -> Token {
    let (word, after) = rest.split_at(word_length(rest));
    let is_marked = !after.is_empty() && is_unknown(grammar, word);
    Token { length_bytes: word.len(), kind: is_marked.then_some(HighlightKind::UnknownWord) }
}

/// This can be told only of a plain word of a script with spaces, and only in a grammar that lists
/// all its words.
fn is_unknown(grammar: &Grammar, word: &str) -> bool {
    let vocabulary = &grammar.inner().vocabulary;
    word.chars().all(|letter| letter.is_lowercase() || letter.is_uppercase())
        && !vocabulary.reads_unknown_words()
        && !vocabulary.knows(word)
        && !vocabulary.knows(&word.to_lowercase())
}

/// The first token of the rest of a statement or a goal, which starts with `first`.
fn code_token(rest: &str, first: char) -> Token {
    let token = |length_bytes, kind| Token { length_bytes, kind: Some(kind) };
    match first {
        '%' => token(run_length(rest, |letter| letter != '\n'), HighlightKind::Comment),
        '\'' | '"' => token(quoted_length(rest, first), HighlightKind::Quoted),
        '0'..='9' => token(run_length(rest, is_name_char), HighlightKind::Number),
        _ if is_name_char(first) => name_token(rest, first),
        _ if is_symbol_char(first) => {
            let length_bytes = run_length(rest, is_symbol_char);
            let is_key = KEY_SIGNS.contains(&&rest[..length_bytes]);
            Token { length_bytes, kind: is_key.then_some(HighlightKind::KeySign) }
        }
        _ => Token { length_bytes: first.len_utf8(), kind: None },
    }
}

fn name_token(rest: &str, first: char) -> Token {
    let (name, after) = rest.split_at(run_length(rest, is_name_char));
    // The colon of a feature is not the start of `:=` or `:-`.
    let is_feature =
        after.strip_prefix(':').is_some_and(|value| !value.starts_with(is_symbol_char));
    let kind = if is_feature {
        Some(HighlightKind::Feature)
    } else if first == '_' || first.is_uppercase() {
        Some(HighlightKind::Variable)
    } else {
        None
    };
    Token { length_bytes: name.len(), kind }
}

/// The length of the quotation that `text` starts with, or of all of it if that is not closed.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut letters = text.char_indices().skip(1);
    while let Some((start, letter)) = letters.next() {
        if letter == quote {
            return start + quote.len_utf8();
        }
        if letter == '\\' {
            letters.next();
        }
    }
    text.len()
}
