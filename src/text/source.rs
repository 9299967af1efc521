//! Decoded texts, and places in them.
//!
//! A compiled grammar has very many places, so it keeps them as small [`Span`]s beside one table of
//! [`Sources`]. A diagnostic outlives the grammar, so it has [`Place`]s, which own their text.

use std::ops::Range;
use std::sync::Arc;

/// A decoded text with the name under which it is shown.
#[derive(Debug)]
#[non_exhaustive]
pub struct Source {
    /// The file's path, or a stand-in for it.
    pub name: String,
    /// The text, with `\n` line ends and in NFC.
    pub text: String,
    /// The number of the first line: 1, unless the text is an excerpt of a stream.
    pub first_line: usize,
}

impl Source {
    /// A text that begins at line 1.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Source { name: name.into(), text: text.into(), first_line: 1 }
    }
}

/// A byte range of a text, which it keeps alive. It displays as `file:line:column`.
#[derive(Clone, Debug)]
pub struct Place {
    /// The whole text.
    pub source: Arc<Source>,
    /// The bytes of [`Source::text`] that are meant.
    pub range_byte: Range<usize>,
}

impl Place {
    /// The whole of one line of a stream.
    pub fn line(name: &str, number: usize, text: &str) -> Self {
        let source = Source { name: name.into(), text: text.into(), first_line: number };
        Place { source: Arc::new(source), range_byte: 0..text.len() }
    }

    /// The range, clamped to the text and to character boundaries.
    pub fn clamped(&self) -> Range<usize> {
        let floor = |at: usize| {
            let at = at.min(self.source.text.len());
            (0..=at).rev().find(|&at| self.source.text.is_char_boundary(at)).unwrap_or(0)
        };
        let start = floor(self.range_byte.start);
        start..floor(self.range_byte.end).max(start)
    }

    /// The line and the column (in characters) at which the range starts, both from 1.
    pub fn line_and_column(&self) -> (usize, usize) {
        let before = &self.source.text[..self.clamped().start];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let line = self.source.first_line + before.bytes().filter(|&byte| byte == b'\n').count();
        (line, before[line_start..].chars().count() + 1)
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (line, column) = self.line_and_column();
        write!(out, "{}:{line}:{column}", self.source.name)
    }
}

/// One of the texts in a [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A compact [`Place`], which means something only together with its [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start_byte: u32,
    pub end_byte: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end_byte: last.end_byte, ..self }
    }

    fn moved(self, bytes: u32) -> Span {
        let start_byte = self.start_byte.wrapping_add(bytes);
        let end_byte = self.end_byte.wrapping_add(bytes);
        Span { start_byte, end_byte, ..self }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file
            && self.start_byte <= inner.start_byte
            && inner.end_byte <= self.end_byte
    }
}

/// A span, counted from the start of another. It stays the same where both are moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offset(Span);

impl Offset {
    pub fn of(span: Span, origin: Span) -> Offset {
        Offset(span.moved(origin.start_byte.wrapping_neg()))
    }

    pub fn from(self, origin: Span) -> Span {
        self.0.moved(origin.start_byte)
    }
}

/// The texts that one grammar was read from.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Arc<Source>>);

impl Sources {
    pub fn add(&mut self, source: impl Into<Arc<Source>>) -> FileId {
        self.0.push(source.into());
        FileId(self.0.len() as u32 - 1)
    }

    pub fn get(&self, file: FileId) -> &Arc<Source> {
        &self.0[file.0 as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.0.iter()
    }

    pub fn place(&self, span: Span) -> Place {
        let range_byte = span.start_byte as usize..span.end_byte as usize;
        Place { source: self.get(span.file).clone(), range_byte }
    }

    /// The text that `span` covers.
    pub fn text(&self, span: Span) -> &str {
        &self.get(span.file).text[self.place(span).clamped()]
    }
}
