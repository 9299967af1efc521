//! A word or morpheme, seen in the same way whichever format it came from.

use std::ops::Range;

/// What a token may know about itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Form,
    Lemma,
    /// The `TAG` of `word/TAG`, CoNLL-U's UPOS, or a Japanese part of speech (品詞).
    Tag,
    /// CoNLL-U's XPOS, or the first subdivision of a Japanese part of speech (品詞細分類).
    Subtag,
    /// IPADIC's second subdivision, such as 人名 or 助数詞.
    Detail,
    /// 活用型
    ConjugationType,
    /// 活用形
    ConjugationForm,
    Reading,
    /// CoNLL-U's FEATS, as `Name=Value|Name=Value`.
    Features,
}

const FIELDS: usize = Field::Features as usize + 1;

/// A token keeps the line that it was read from, and its fields are ranges of that line: one
/// allocation a token, and whatever we do not understand can still be written back.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Token {
    text: String,
    line_len_byte: usize,
    fields: [Range<u32>; FIELDS],
}

impl Token {
    pub fn new(form: &str) -> Token {
        Token::default().with(Field::Form, form)
    }

    pub fn with(mut self, field: Field, value: &str) -> Token {
        let start = self.text.len();
        self.text.push_str(value);
        self.mark(field, start..self.text.len());
        self
    }

    pub(crate) fn of_line(line: String) -> Token {
        Token { line_len_byte: line.len(), text: line, fields: Default::default() }
    }

    pub(crate) fn mark(&mut self, field: Field, range_byte: Range<usize>) {
        self.fields[field as usize] = range_byte.start as u32..range_byte.end as u32;
    }

    /// Marks a field unless it holds `blank`, the format's way to say that there is no value.
    pub(crate) fn mark_unless(&mut self, blank: &str, field: Field, range_byte: Range<usize>) {
        if self.text[range_byte.clone()] != *blank {
            self.mark(field, range_byte);
        }
    }

    /// The line that the token was read from; empty if it did not have one to itself.
    pub fn line(&self) -> &str {
        &self.text[..self.line_len_byte]
    }

    /// The field's value; empty where the input has none, or has `*` or `_` for none.
    pub fn get(&self, field: Field) -> &str {
        let range = &self.fields[field as usize];
        self.text.get(range.start as usize..range.end as usize).unwrap_or_default()
    }

    pub fn form(&self) -> &str {
        self.get(Field::Form)
    }

    /// The lemma, or the form where none is given.
    pub fn lemma(&self) -> &str {
        Some(self.get(Field::Lemma)).filter(|lemma| !lemma.is_empty()).unwrap_or(self.form())
    }

    pub fn tag(&self) -> &str {
        self.get(Field::Tag)
    }

    pub fn subtag(&self) -> &str {
        self.get(Field::Subtag)
    }

    /// The names and values of [`Field::Features`].
    pub fn features(&self) -> impl Iterator<Item = (&str, &str)> {
        self.get(Field::Features).split('|').filter_map(|pair| pair.split_once('='))
    }
}

/// The byte ranges of the parts of `line` between ASCII `separator`s.
pub(crate) fn columns(line: &str, separator: u8) -> impl Iterator<Item = Range<usize>> {
    line.as_bytes().split(move |&byte| byte == separator).scan(0, |start, part| {
        let range = *start..*start + part.len();
        *start = range.end + 1;
        Some(range)
    })
}
