//! What all readers share: the text that is being read, its tokens, and the errors found in it.
//!
//! Each reader works on a flat list of [`Token`]s. pest gives a tree of matches, which
//! [`Input::flatten`] lists in pre-order, so a token's span tells which later tokens lie inside it.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use pest::RuleType;
use pest::iterators::Pairs;
use smallvec::SmallVec;

use crate::text::{Diagnostic, FileId, Place, Source, Span};

/// How deeply terms may nest. The length of a list, or of a chain of `,`, `;` or `|`, is free.
pub const MAX_NESTING: usize = 1000;

/// A file with more errors than this is not in the notation that it was taken for.
pub const MAX_ERRORS: usize = 1000;

/// The most characters of the input that a message quotes.
const MAX_EXCERPT_CHARS: usize = 40;

/// How much of a text is enough to recognise its notation by.
const SAMPLE_BYTES: usize = 1 << 14;

/// The result of reading something. The error is boxed because results are passed up at every
/// token.
pub type ReadResult<T> = Result<T, Box<Diagnostic>>;

/// A text that is being read, with the number by which spans refer to it.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub source: &'a Arc<Source>,
    pub file: FileId,
}

/// A match of a rule of a pest grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<R> {
    pub rule: R,
    pub span: Span,
}

impl<'a> Input<'a> {
    /// The whole text.
    #[inline]
    pub fn all(self) -> &'a str {
        &self.source.text
    }

    #[inline]
    pub fn span(self, range_byte: Range<usize>) -> Span {
        Span {
            file: self.file,
            start_byte: range_byte.start as u32,
            end_byte: range_byte.end as u32,
        }
    }

    /// The text that a span covers.
    #[inline]
    pub fn text(self, span: Span) -> &'a str {
        &self.source.text[range(span)]
    }

    pub fn place(self, span: Span) -> Place {
        Place { source: self.source.clone(), range_byte: range(span) }
    }

    /// Replaces `tokens` with `pairs`, which pest has found in the text from `offset_byte` on.
    pub fn flatten<R: RuleType>(
        self,
        pairs: Pairs<R>,
        offset_byte: usize,
        tokens: &mut Vec<Token<R>>,
    ) {
        tokens.clear();
        let mut unfinished = SmallVec::<[usize; 32]>::new();
        for event in pairs.tokens() {
            match event {
                pest::Token::Start { rule, pos } => {
                    let start = offset_byte + pos.pos();
                    unfinished.push(tokens.len());
                    tokens.push(Token { rule, span: self.span(start..start) });
                }
                pest::Token::End { pos, .. } => {
                    if let Some(index) = unfinished.pop() {
                        tokens[index].span.end_byte = (offset_byte + pos.pos()) as u32;
                    }
                }
            }
        }
    }

    /// An error whose label at `span` says only "here".
    #[cold]
    pub fn error(self, span: Span, message: &str, hint: &str) -> Box<Diagnostic> {
        self.labelled_error(span, message, "here", hint)
    }

    /// An error with its own label at `span`.
    #[cold]
    pub fn labelled_error(
        self,
        span: Span,
        message: &str,
        label: &str,
        hint: &str,
    ) -> Box<Diagnostic> {
        Box::new(Diagnostic::error(message).label(self.place(span), label).hint(hint))
    }

    /// The error for passing [`MAX_NESTING`] at `span`.
    #[cold]
    pub fn too_deep(self, span: Span) -> Box<Diagnostic> {
        let error = Diagnostic::limit(format!("this nests more than {MAX_NESTING} levels deep"))
            .label(self.place(span), "the limit is reached here")
            .hint("use a list, which may have any length, or split the term");
        Box::new(error)
    }
}

/// Collects the errors of one file, up to [`MAX_ERRORS`].
pub struct Errors<'a> {
    diagnostics: &'a mut Vec<Diagnostic>,
    count: usize,
}

impl<'a> Errors<'a> {
    pub fn new(diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        Errors { diagnostics, count: 0 }
    }

    /// Adds an error. The first that is one too many says so instead, and later ones are dropped.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if diagnostic.is_fatal() {
            self.count += 1;
        }
        if self.count <= MAX_ERRORS {
            self.diagnostics.push(diagnostic);
        } else if self.count == MAX_ERRORS + 1 {
            let message =
                format!("more than {MAX_ERRORS} errors; the rest of the file is not read");
            self.diagnostics.push(Diagnostic { message, hint: None, ..diagnostic });
        }
    }

    /// Whether reading should stop.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.count > MAX_ERRORS
    }
}

/// The bytes that a span covers.
#[inline]
pub fn range(span: Span) -> Range<usize> {
    span.start_byte as usize..span.end_byte as usize
}

/// The first `len_byte` bytes of a span.
pub fn start_of(span: Span, len_byte: u32) -> Span {
    Span { end_byte: span.start_byte + len_byte, ..span }
}

/// A text without the brackets or quotes, of one byte each, that are its first and last characters.
pub fn unbracketed(text: &str) -> &str {
    &text[1..text.len() - 1]
}

/// The start of `text`, short enough for a message.
pub fn excerpt(text: &str) -> String {
    let first_line = text.chars().take_while(|&letter| letter != '\n');
    let start: String = first_line.take(MAX_EXCERPT_CHARS).collect();
    if start.len() < text.len() { start + "…" } else { start }
}

/// The extension of the source's name, in lower case.
pub fn source_extension(source: &Source) -> String {
    let extension = Path::new(&source.name).extension();
    extension.map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

/// The first line that is neither blank nor a comment, or else the empty string.
pub fn first_line<'a>(text: &'a str, comment_marks: &[char]) -> &'a str {
    let mut lines = text.lines().map(str::trim);
    lines.find(|line| !line.is_empty() && !line.starts_with(comment_marks)).unwrap_or("")
}

/// The start of a text, as a source of its own, on which a reader can be tried.
pub fn sample(text: &str) -> Arc<Source> {
    let end = (0..=SAMPLE_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    Arc::new(Source::new("", &text[..end.unwrap_or(0)]))
}
