//! A sentence of several lines, while it is being read.
//!
//! The module of each such format looks at one [`Line`] at a time, and tells the [`Draft`] what it
//! is: a token, the start of a bunsetsu, or something to keep as it is.

use std::ops::Range;

use crate::text::sentence::{GivenHeads, Head, OtherLine, Sentence, TagSet, Token};
use crate::text::{Diagnostic, Place, Severity};

/// A line of the input.
pub struct Line {
    /// Its number, from 1.
    pub number: usize,
    pub text: String,
}

impl Line {
    pub fn is_blank(&self) -> bool {
        self.text.trim_start().is_empty()
    }
}

/// The byte ranges of the parts of `line` between ASCII `separator`s.
pub fn columns(line: &str, separator: u8) -> impl Iterator<Item = Range<usize>> {
    line.as_bytes().split(move |&byte| byte == separator).scan(0, |start, part| {
        let range = *start..*start + part.len();
        *start = range.end + 1;
        Some(range)
    })
}

/// What the lines of a sentence have given so far.
pub struct Draft {
    sentence: Sentence,
    heads: GivenHeads,
    bunsetsu: Vec<BunsetsuStart>,
}

struct BunsetsuStart {
    first_token: usize,
    /// The text of the `*` line that opened the bunsetsu.
    line: String,
}

impl Draft {
    /// Starts from a sentence that has its format and its file, but no tokens and no line number.
    pub fn new(sentence: Sentence) -> Draft {
        Draft { sentence, heads: GivenHeads::default(), bunsetsu: Vec::new() }
    }

    /// Notes the number of the sentence's first line. Later calls change nothing.
    pub fn begin_at(&mut self, line_number: usize) {
        if self.sentence.line == 0 {
            self.sentence.line = line_number;
        }
    }

    /// The sentence as far as it has been read.
    pub fn sentence(&self) -> &Sentence {
        &self.sentence
    }

    pub fn token_count(&self) -> usize {
        self.sentence.tokens.len()
    }

    /// Whether there is more than comments.
    pub fn has_begun(&self) -> bool {
        self.token_count() > 0 || !self.bunsetsu.is_empty()
    }

    /// Adds a token, and the tag set that it shows. The first that is shown holds for the sentence.
    pub fn add_token(&mut self, token: Token, tag_set: Option<TagSet>) {
        self.sentence.tag_set = self.sentence.tag_set.or(tag_set);
        self.sentence.tokens.push(token);
    }

    /// Adds the head of the next unit.
    pub fn add_head(&mut self, head: Head, label: &str, line_number: usize) {
        self.heads.push(head, label, line_number);
    }

    /// Keeps a line that gives no token, to be written back.
    pub fn keep(&mut self, line: Line) {
        let tokens_before = self.token_count();
        self.sentence.other_lines.push(OtherLine { tokens_before, text: line.text });
    }

    /// Starts a bunsetsu at the next token.
    pub fn open_bunsetsu(&mut self, line: Line) -> Result<(), Diagnostic> {
        let first_token = self.token_count();
        let message = match self.bunsetsu.last() {
            None if first_token > 0 => "the morphemes before this line belong to no bunsetsu",
            Some(previous) if previous.first_token == first_token => {
                "the bunsetsu before this one is empty"
            }
            _ => {
                self.bunsetsu.push(BunsetsuStart { first_token, line: line.text });
                return Ok(());
            }
        };
        Err(self.malformed(&line, message, "each `*` line opens a bunsetsu"))
    }

    /// The error for a line that does not fit the format.
    pub fn malformed(&self, line: &Line, message: &str, hint: &str) -> Diagnostic {
        let place = Place::line(&self.sentence.file, line.number, &line.text);
        Diagnostic::error(message).label(place, "on this line").hint(hint)
    }

    /// Completes a sentence whose heads are those of its words. They must form a tree.
    pub fn finish_words(self, text: String) -> Sentence {
        let Draft { mut sentence, heads, .. } = self;
        sentence.text = text;
        if heads.has_any() {
            let line_of = |index: usize| sentence.tokens[index].line();
            sentence.gold = Some(heads.finish(&sentence.file, Severity::Error, &line_of));
        }
        sentence
    }

    /// Completes a sentence of Japanese morphemes, whose heads are those of its bunsetsu.
    pub fn finish_morphemes(self) -> Result<Sentence, Diagnostic> {
        let Draft { mut sentence, heads, bunsetsu } = self;
        sentence.text = sentence.forms_joined_by("");
        let Some(last) = bunsetsu.last() else { return Ok(sentence) };
        if last.first_token == sentence.tokens.len() {
            return Err(Diagnostic::error("the last bunsetsu of this sentence is empty")
                .label(sentence.place(), "it begins here"));
        }

        let starts = bunsetsu.iter().map(|start| start.first_token);
        let ends = starts.clone().skip(1).chain([sentence.tokens.len()]);
        sentence.bunsetsu = Some(starts.zip(ends).map(|(start, end)| start..end).collect());
        if heads.has_any() {
            let line_of = |index: usize| bunsetsu[index].line.as_str();
            sentence.gold = Some(heads.finish(&sentence.file, Severity::Warning, &line_of));
        }
        Ok(sentence)
    }
}
