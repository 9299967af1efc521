//! Sentences, and the formats that they come in.
//!
//! A [`Sentence`] is what a parser takes. Make one from a text or from words, or let a [`Reader`]
//! take them from a file or a stream, in any [`InputFormat`] and any encoding.
//!
//! ```
//! use kakari::input::{InputFormat, Lines, Reader};
//!
//! let lines = Lines::of_text("tagged.txt", "sheep/NNS graze/VBP\nit/PRP rains/VBZ\n");
//! let sentences: Vec<_> = Reader::new(lines, InputFormat::Tagged).collect::<Result<_, _>>()?;
//! assert_eq!(sentences[1].line(), 2);
//! assert_eq!(sentences[1].tokens()[0].tag(), "PRP");
//! # Ok::<(), kakari::Error>(())
//! ```

use std::fmt;
use std::path::Path;

pub use crate::corpus::{Field, InputFormat, Token};
pub use crate::text::{Lines, normalise, read_file};

use super::Error;
use crate::corpus::{self, SentenceReader};
use crate::text::{Diagnostic, Encoding, Files, Place};

/// A sentence as it was given: a text still to be cut into words, or tokens with what the input
/// says about them. The default is an empty one.
#[derive(Clone, Debug, Default)]
pub struct Sentence(corpus::Sentence);

impl Sentence {
    /// The sentence that `text` spells in a format. In a format with tokens the text can be
    /// malformed, and only its first sentence is taken.
    pub fn new(text: &str, format: InputFormat) -> Result<Sentence, Error> {
        let text = normalise(text);
        if format.has_tokens()
            && let Some(first) = Reader::new(Lines::of_text("sentence", &text), format).next()
        {
            return first;
        }
        Ok(Sentence(corpus::Sentence::of_line(&text, format)))
    }

    /// A sentence of exactly these words.
    pub fn from_words(words: impl IntoIterator<Item = impl AsRef<str>>) -> Sentence {
        let tokens = words.into_iter().map(|word| Token::new(&normalise(word.as_ref())));
        Sentence(corpus::Sentence::of_tokens(tokens.collect()))
    }

    /// The line as it was typed, or the tokens joined as their language joins them.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Its tokens. There are none if it came as a text that is still to be cut.
    pub fn tokens(&self) -> &[Token] {
        &self.0.tokens
    }

    /// The format that it came in.
    pub fn format(&self) -> InputFormat {
        self.0.format
    }

    /// The name of the file or stream that it came from.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The number of the line on which it begins, from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// Its text at that line, for a diagnostic to point to.
    pub fn place(&self) -> Place {
        self.0.place()
    }

    pub(crate) fn from_inner(sentence: corpus::Sentence) -> Sentence {
        Sentence(sentence)
    }

    pub(crate) fn inner(&self) -> &corpus::Sentence {
        &self.0
    }

    pub(crate) fn into_inner(self) -> corpus::Sentence {
        self.0
    }
}

/// The sentences of a file or a stream, each as soon as its last line has come.
///
/// An error stands for one malformed sentence, and the others follow it. Blank lines between
/// sentences are skipped.
pub struct Reader(SentenceReader);

impl Reader {
    /// Reads lines that are known to be in `format`.
    pub fn new(lines: Lines, format: InputFormat) -> Reader {
        Reader(SentenceReader::new(lines, format))
    }

    /// Tells the format from the first lines. Lines without any mark-up are taken to be in `plain`.
    pub fn detecting(lines: Lines, plain: InputFormat) -> Reader {
        Reader(SentenceReader::detecting(lines, plain))
    }

    /// Opens a corpus in `format`, or else in the format that its extension or its content shows.
    pub fn open(
        files: &dyn Files,
        path: &Path,
        format: Option<InputFormat>,
        encoding: Encoding,
    ) -> Result<Reader, Error> {
        Ok(Reader(SentenceReader::from_file(files, path, format, encoding)?))
    }

    /// Makes it give a sentence without tokens for a lone `EOS`, which is MeCab's answer to a blank
    /// line, so that the output can keep in step with the input.
    pub fn keeping_empty(self) -> Reader {
        Reader(self.0.keeping_empty())
    }

    /// The format that was named or detected.
    pub fn format(&self) -> InputFormat {
        self.0.format()
    }

    /// Whether more input is there without waiting. If not, it is time to flush the output.
    pub fn has_buffered(&self) -> bool {
        self.0.has_buffered()
    }

    /// The doubts about the encoding that have come up since the last call.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.0.take_warnings()
    }
}

impl Iterator for Reader {
    type Item = Result<Sentence, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.next()?.map(Sentence).map_err(Error::from))
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Reader").field("format", &self.format()).finish_non_exhaustive()
    }
}
