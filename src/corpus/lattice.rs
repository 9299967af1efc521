//! The input of the chart: words between vertices. Text that can be cut in several ways has
//! several paths from the first vertex to the last.

use std::ops::Range;

use crate::grammar::SentenceHost;
use crate::term::{Number, Stored, Symbol, Term};

/// What a word is to a grammar.
#[derive(Clone, Debug)]
pub enum Value {
    /// A terminal matches its spelling; to a variable it is that atom, or the number that it
    /// spells. Without a symbol, no rule can read it.
    Spelt(Option<Symbol>),
    /// A character, a code or another constant, which only unifies.
    Constant(Term),
    /// Any other term. With a symbol, a terminal also matches that spelling.
    Term(Stored, Option<Symbol>),
}

#[derive(Clone, Debug)]
pub struct Word {
    pub from: u32,
    pub to: u32,
    pub value: Value,
    /// Whether the grammar has it.
    pub is_known: bool,
    text_byte: Range<u32>,
}

/// Words in the order of the vertices that they leave. Each lies on a path from 0 to the end.
#[derive(Clone, Debug, Default)]
pub struct Lattice {
    pub words: Vec<Word>,
    /// The last vertex.
    pub end: u32,
    pub sentence_host: Option<SentenceHost>,
    texts: String,
}

impl Lattice {
    pub fn reserve(&mut self, words: usize, text_bytes: usize) {
        self.words.reserve(words);
        self.texts.reserve(text_bytes);
    }

    pub fn add(&mut self, vertices: Range<u32>, text: &str, value: Value, is_known: bool) {
        let text_byte = self.texts.len() as u32..(self.texts.len() + text.len()) as u32;
        self.texts.push_str(text);
        self.words.push(Word {
            from: vertices.start,
            to: vertices.end,
            value,
            is_known,
            text_byte,
        });
        self.end = self.end.max(vertices.end);
    }

    /// Adds a word after all the others.
    pub fn push(&mut self, text: &str, value: Value, is_known: bool) {
        self.add(self.end..self.end + 1, text, value, is_known);
    }

    /// The word as it is shown.
    pub fn text(&self, word: &Word) -> &str {
        &self.texts[word.text_byte.start as usize..word.text_byte.end as usize]
    }

    pub fn is_linear(&self) -> bool {
        self.words.len() == self.end as usize
    }

    /// The indexes of the words that leave a vertex.
    pub fn leaving(&self, vertex: u32) -> Range<usize> {
        if self.is_linear() {
            return (vertex as usize).min(self.words.len())
                ..(vertex as usize + 1).min(self.words.len());
        }
        self.words.partition_point(|word| word.from < vertex)
            ..self.words.partition_point(|word| word.from <= vertex)
    }
}

/// The number that `text` is in its plain spelling: `42` and `-0.5`, but not `007` or `1e3`.
pub fn plain_number(text: &str) -> Option<Number> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction) = unsigned
        .split_once('.')
        .map_or((unsigned, None), |(whole, fraction)| (whole, Some(fraction)));
    let is_digits =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    if !is_digits(whole)
        || whole.len() > 1 && whole.starts_with('0')
        || text == "-0"
        || whole.len() > 10_000
    {
        return None;
    }
    match fraction {
        None => text.parse::<num_bigint::BigInt>().ok().map(Number::from),
        Some(digits) => text
            .parse()
            .ok()
            .filter(|value: &f64| is_digits(digits) && value.is_finite())
            .map(Number::Float),
    }
}
