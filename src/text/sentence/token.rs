//! A word or morpheme, which looks the same whichever format it came from.
//!
//! A token keeps the line that it was read from, and its fields are ranges of that line. So it
//! costs one allocation, and columns that kakari does not understand can still be written back.

use std::ops::Range;

/// A piece of information that the input may give about a [`Token`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// The word as it stands in the text.
    Form,
    /// Its dictionary form.
    Lemma,
    /// The `TAG` of `word/TAG`, CoNLL-U's UPOS, or a Japanese part of speech (品詞).
    Tag,
    /// CoNLL-U's XPOS, or the first subdivision of a Japanese part of speech (品詞細分類).
    Subtag,
    /// IPADIC's second subdivision, such as 人名 or 助数詞.
    Detail,
    /// The conjugation class of a Japanese word (活用型).
    ConjugationType,
    /// The inflected form that a Japanese word is in (活用形).
    ConjugationForm,
    /// The pronunciation of a Japanese word, in kana.
    Reading,
    /// CoNLL-U's FEATS, as `Name=Value|Name=Value`.
    Features,
}

const FIELD_COUNT: usize = Field::Features as usize + 1;

/// A word or morpheme, with what the input says about it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Token {
    /// The line that the token was read from, and then the values that were set afterwards.
    text: String,
    line_len_byte: usize,
    /// Where in `text` each [`Field`] lies.
    ranges_byte: [Range<u32>; FIELD_COUNT],
}

impl Token {
    /// A token that has only a form.
    pub fn new(form: &str) -> Token {
        Token::default().with(Field::Form, form)
    }

    /// The token with `field` set to `value`.
    pub fn with(mut self, field: Field, value: &str) -> Token {
        let start = self.text.len();
        self.text.push_str(value);
        self.locate(field, start..self.text.len());
        self
    }

    /// The value of a field. It is empty where the input has none, or has `*` or `_` for none.
    #[inline]
    pub fn get(&self, field: Field) -> &str {
        let range = &self.ranges_byte[field as usize];
        self.text.get(range.start as usize..range.end as usize).unwrap_or_default()
    }

    /// The word as it stands in the text.
    #[inline]
    pub fn form(&self) -> &str {
        self.get(Field::Form)
    }

    /// The lemma, or the form where none is given.
    #[inline]
    pub fn lemma(&self) -> &str {
        match self.get(Field::Lemma) {
            "" => self.form(),
            lemma => lemma,
        }
    }

    /// The part of speech: see [`Field::Tag`].
    #[inline]
    pub fn tag(&self) -> &str {
        self.get(Field::Tag)
    }

    /// The finer part of speech: see [`Field::Subtag`].
    #[inline]
    pub fn subtag(&self) -> &str {
        self.get(Field::Subtag)
    }

    /// The name and the value of each of the [`Field::Features`].
    pub fn features(&self) -> impl Iterator<Item = (&str, &str)> {
        self.get(Field::Features).split('|').filter_map(|pair| pair.split_once('='))
    }

    /// A token for a line of the input, whose fields are still to be located.
    pub(crate) fn of_line(line: String) -> Token {
        Token { line_len_byte: line.len(), text: line, ranges_byte: Default::default() }
    }

    /// The line that the token was read from. It is empty if the token had no line to itself.
    pub(crate) fn line(&self) -> &str {
        &self.text[..self.line_len_byte]
    }

    /// Says where in the line a field is.
    pub(crate) fn locate(&mut self, field: Field, range_byte: Range<usize>) {
        self.ranges_byte[field as usize] = range_byte.start as u32..range_byte.end as u32;
    }

    /// Locates a field unless it holds `blank`, the format's way to say that there is no value.
    pub(crate) fn locate_unless(&mut self, blank: &str, field: Field, range_byte: Range<usize>) {
        if self.text[range_byte.clone()] != *blank {
            self.locate(field, range_byte);
        }
    }
}
