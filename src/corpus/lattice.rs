//! The input of the chart: words between numbered vertices.
//!
//! Text that can be cut in several ways has several paths from the first vertex to the last. With
//! the words 東, 東京, 京都 and 都, the text 東京都 is:
//!
//! ```text
//! 0 --東--> 1 --京都--> 3
//! 0 --東京--> 2 --都--> 3
//! ```
//!
//! Most lattices have one path, on which word `i` leads from vertex `i` to vertex `i + 1`.

use std::ops::Range;

use num_bigint::BigInt;

use crate::grammar::{RegexSet, SentenceHost};
use crate::term::{Number, Stored, Symbol, Term};

/// The most digits that are converted in one piece, which takes quadratic time.
const MAX_DIGITS_AT_ONCE: usize = 2000;

/// What a word is to a grammar.
#[derive(Clone, Debug)]
pub enum Value {
    /// A word of a text. A terminal matches its spelling, and to a variable it is that atom, or the
    /// number that it spells. It has no symbol if no rule can read it.
    Spelt(Option<Symbol>),
    /// A character, a code or another constant, which only unifies.
    Constant(Term),
    /// Any other term. If it has a symbol, a terminal also matches that spelling.
    Term(Stored, Option<Symbol>),
    /// A stretch of text as it was typed, which only pattern entries read.
    Matched(Symbol),
}

/// An arc of a [`Lattice`].
#[derive(Clone, Debug)]
pub struct Word {
    /// The vertex at which the word starts.
    pub from: u32,
    /// The vertex at which it ends.
    pub to: u32,
    pub value: Value,
    /// Whether the grammar has the word.
    pub is_known: bool,
    /// The expressions of the pattern entries that match it.
    pub regexes: Option<RegexSet>,
    /// Where its text lies in [`Lattice::texts`].
    text_byte: Range<u32>,
}

/// The ways to cut one sentence into words.
#[derive(Clone, Debug, Default)]
pub struct Lattice {
    /// The words in the order of the vertices that they leave. Each lies on a path from 0 to `end`.
    pub words: Vec<Word>,
    /// The last vertex.
    pub end: u32,
    /// What answers the calls of the grammar's extension while this sentence is parsed.
    pub sentence_host: Option<SentenceHost>,
    /// The texts of all the words, end to end.
    texts: String,
}

impl Lattice {
    /// Makes room for more words, whose texts have `text_bytes` together.
    pub fn reserve(&mut self, words: usize, text_bytes: usize) {
        self.words.reserve(words);
        self.texts.reserve(text_bytes);
    }

    /// Adds a word between two vertices. It must not start before a word that is there already.
    pub fn add(&mut self, vertices: Range<u32>, text: &str, value: Value, is_known: bool) {
        let start_byte = self.texts.len() as u32;
        self.texts.push_str(text);
        self.words.push(Word {
            from: vertices.start,
            to: vertices.end,
            value,
            is_known,
            regexes: None,
            text_byte: start_byte..self.texts.len() as u32,
        });
        self.end = self.end.max(vertices.end);
    }

    /// Adds a word after all the others.
    pub fn push(&mut self, text: &str, value: Value, is_known: bool) {
        self.add(self.end..self.end + 1, text, value, is_known);
    }

    /// Says which pattern entries match the word that was added last.
    #[inline]
    pub fn match_last_word(&mut self, regexes: Option<RegexSet>) {
        if let Some(word) = self.words.last_mut() {
            word.regexes = regexes;
        }
    }

    /// One of the lattice's words as it is shown.
    #[inline]
    pub fn text(&self, word: &Word) -> &str {
        &self.texts[word.text_byte.start as usize..word.text_byte.end as usize]
    }

    /// Whether there is only one path.
    #[inline]
    pub fn is_linear(&self) -> bool {
        self.words.len() == self.end as usize
    }

    /// The indexes of the words that leave a vertex.
    #[inline]
    pub fn leaving(&self, vertex: u32) -> Range<usize> {
        if self.is_linear() {
            let index = vertex as usize;
            return index.min(self.words.len())..(index + 1).min(self.words.len());
        }
        let first = self.words.partition_point(|word| word.from < vertex);
        let end = self.words.partition_point(|word| word.from <= vertex);
        first..end
    }
}

/// The number that `text` is in its plain spelling: `42` and `-0.5`, but not `007` or `1e3`.
pub fn plain_number(text: &str) -> Option<Number> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    match unsigned.split_once('.') {
        None if is_plain_whole(unsigned) && text != "-0" => {
            let magnitude = value_of_digits(unsigned)?;
            Some(Number::from(if unsigned.len() < text.len() { -magnitude } else { magnitude }))
        }
        Some((whole, fraction)) if is_plain_whole(whole) && is_digits(fraction) => {
            let value: f64 = text.parse().ok()?;
            value.is_finite().then_some(Number::Float(value))
        }
        _ => None,
    }
}

/// Whether the value of a word is written as the word is. `3.10` is the number 3.1, and is not.
pub(super) fn is_plainly_spelt(text: &str) -> bool {
    plain_number(text).is_none_or(|number| number.to_string() == text)
}

/// The value of a run of digits. A long one is converted by halves.
fn value_of_digits(digits: &str) -> Option<BigInt> {
    if digits.len() <= MAX_DIGITS_AT_ONCE {
        return digits.parse().ok();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let scale = BigInt::from(10).pow(u32::try_from(low.len()).ok()?);
    Some(value_of_digits(high)? * scale + value_of_digits(low)?)
}

fn is_plain_whole(text: &str) -> bool {
    let has_leading_zero = text.len() > 1 && text.starts_with('0');
    is_digits(text) && !has_leading_zero
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
