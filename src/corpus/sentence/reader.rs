//! Streams sentences in any input format, and carries on after a malformed one.

use std::collections::VecDeque;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::GoldLines;
use crate::corpus::formats::{conllu, knp, mecab, tagged};
use crate::corpus::{InputFormat, Sentence};
use crate::text::{Diagnostic, Encoding, Files, Lines, Place};

/// Gives each sentence as soon as its last line has come. An error stands for one sentence.
pub struct SentenceReader {
    lines: Lines,
    file: Arc<str>,
    format: InputFormat,
    /// Lines that were read to detect the format, with their numbers.
    ahead: VecDeque<Result<(usize, String), Diagnostic>>,
    keep_empty: bool,
    /// A stream that has failed may fail for ever, so it is not asked again.
    ended: bool,
}

/// What is wrong with a line.
pub(crate) struct Malformed {
    pub line: String,
    pub message: String,
    pub hint: &'static str,
}

/// A sentence of several lines, while it is read.
#[derive(Default)]
pub struct Draft {
    pub sentence: Sentence,
    pub(crate) gold: GoldLines,
    /// The first token of each bunsetsu, and the line that opened it.
    bunsetsu_starts: Vec<(usize, String)>,
}

impl Draft {
    pub fn keep(&mut self, line: String) {
        self.sentence.other_lines.push((self.sentence.tokens.len(), line));
    }

    pub fn open_bunsetsu(&mut self, line: String) -> Result<(), Malformed> {
        let start = self.sentence.tokens.len();
        let message = match self.bunsetsu_starts.last() {
            None if start > 0 => "the morphemes before this line belong to no bunsetsu",
            Some(&(previous, _)) if previous == start => "the bunsetsu before this one is empty",
            _ => {
                self.bunsetsu_starts.push((start, line));
                return Ok(());
            }
        };
        Err(Malformed { line, message: message.into(), hint: "each `*` line opens a bunsetsu" })
    }

    fn finish(self) -> Result<Sentence, Diagnostic> {
        let Draft { mut sentence, gold, bunsetsu_starts: starts } = self;
        if sentence.format == InputFormat::Conllu {
            sentence.text = conllu::text(&sentence);
            sentence.gold = gold.finish(&sentence, |index| sentence.tokens[index].line());
            return Ok(sentence);
        }
        sentence.text = sentence.tokens.iter().map(|token| token.form()).collect();
        if !starts.is_empty() {
            let ends = starts[1..].iter().map(|(start, _)| *start).chain([sentence.tokens.len()]);
            let ranges: Vec<_> = starts.iter().zip(ends).map(|((at, _), end)| *at..end).collect();
            if ranges.last().is_some_and(Range::is_empty) {
                return Err(Diagnostic::error("the last bunsetsu of this sentence is empty")
                    .label(sentence.place(), "it begins here"));
            }
            sentence.bunsetsu = Some(ranges);
            sentence.gold = gold.finish(&sentence, |index| &starts[index].1);
        }
        Ok(sentence)
    }
}

impl SentenceReader {
    pub fn new(lines: Lines, format: InputFormat) -> Self {
        let file = lines.name().into();
        let ahead = VecDeque::new();
        SentenceReader { lines, file, format, ahead, keep_empty: false, ended: false }
    }

    /// Tells the format from the first lines. Plain lines are taken to be in `plain`.
    pub fn detecting(lines: Lines, plain: InputFormat) -> Self {
        let mut reader = SentenceReader::new(lines, plain);
        while let Some(next) = reader.read_line() {
            let verdict = next.as_ref().map_or(Some(plain), |(_, line)| detect(line, plain));
            reader.ahead.push_back(next);
            if let Some(format) = verdict {
                reader.format = format;
                break;
            }
        }
        reader
    }

    #[deprecated = "use `from_file(files, path, format, encoding)`"]
    pub fn open(
        path: &Path,
        format: Option<InputFormat>,
        encoding: Encoding,
    ) -> Result<Self, Diagnostic> {
        Self::from_file(&crate::text::Disk, path, format, encoding)
    }

    /// Opens a treebank in `format`, or else in the one that its extension or its content shows.
    pub fn from_file(
        files: &dyn Files,
        path: &Path,
        format: Option<InputFormat>,
        encoding: Encoding,
    ) -> Result<Self, Diagnostic> {
        let lines = Lines::open(files, path, encoding)?;
        let named = || match path.extension()?.to_str()? {
            "conllu" => Some(InputFormat::Conllu),
            "knp" => Some(InputFormat::Knp),
            _ => None,
        };
        Ok(match format.or_else(named) {
            Some(format) => SentenceReader::new(lines, format),
            None => SentenceReader::detecting(lines, InputFormat::Words),
        })
    }

    /// Gives a sentence without tokens for a lone `EOS`, which is MeCab's answer to a blank line.
    pub fn keeping_empty(self) -> Self {
        SentenceReader { keep_empty: true, ..self }
    }

    /// Whether more input is there without waiting.
    pub fn has_buffered(&self) -> bool {
        !self.ahead.is_empty() || self.lines.has_buffered()
    }

    pub fn format(&self) -> InputFormat {
        self.format
    }

    /// The decoder's doubts since the last call.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.lines.warnings)
    }

    fn read_line(&mut self) -> Option<Result<(usize, String), Diagnostic>> {
        if self.ended {
            return None;
        }
        let before = self.lines.number();
        let next = self.lines.next();
        self.ended = self.lines.number() == before;
        Some(next?.map(|line| (self.lines.number(), line)))
    }

    fn next_line(&mut self) -> Option<Result<(usize, String), Diagnostic>> {
        self.ahead.pop_front().or_else(|| self.read_line())
    }

    fn blank_sentence(&self, line: usize) -> Sentence {
        Sentence { format: self.format, file: self.file.clone(), line, ..Sentence::default() }
    }

    fn one_line_sentence(&mut self) -> Option<Result<Sentence, Diagnostic>> {
        loop {
            let (number, text) = match self.next_line()? {
                Ok((_, text)) if text.trim().is_empty() => continue,
                Ok(line) => line,
                Err(error) => return Some(Err(error)),
            };
            let sentence = Sentence { text, ..self.blank_sentence(number) };
            return Some(match self.format {
                InputFormat::Tagged => tagged::cut(sentence),
                _ => Ok(sentence),
            });
        }
    }

    /// Reads up to the line that ends a sentence, even after a fault, so that the next is whole.
    fn block(&mut self) -> Option<Result<Sentence, Diagnostic>> {
        let add = match self.format {
            InputFormat::Conllu => conllu::add_line,
            InputFormat::Knp => knp::add_line,
            _ => mecab::add_line,
        };
        let mut draft = Draft { sentence: self.blank_sentence(0), ..Draft::default() };
        let mut fault = None;
        while let Some(next) = self.next_line() {
            let (number, line) = match next {
                Ok(line) => line,
                Err(error) => {
                    fault.get_or_insert(error);
                    continue;
                }
            };
            let is_blank = line.trim_start().is_empty();
            if !is_blank && draft.sentence.line == 0 {
                draft.sentence.line = number;
            }
            let is_end = match self.format {
                // Comments that stand apart belong to the sentence after them.
                InputFormat::Conllu => {
                    is_blank && (fault.is_some() || !draft.sentence.tokens.is_empty())
                }
                _ => line.trim_ascii_end() == "EOS",
            };
            if is_end {
                return Some(fault.map_or_else(|| draft.finish(), Err));
            }
            if !is_blank
                && fault.is_none()
                && let Err(Malformed { line, message, hint }) = add(&mut draft, line, number)
            {
                let place = Place::line(&self.file, number, &line);
                fault = Some(Diagnostic::error(message).label(place, "on this line").hint(hint));
            }
        }
        let has_begun = !draft.sentence.tokens.is_empty() || !draft.bunsetsu_starts.is_empty();
        fault.map(Err).or_else(|| has_begun.then(|| draft.finish()))
    }
}

impl Iterator for SentenceReader {
    type Item = Result<Sentence, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        if !matches!(self.format, InputFormat::Mecab | InputFormat::Knp | InputFormat::Conllu) {
            return self.one_line_sentence();
        }
        loop {
            match self.block()? {
                Ok(sentence) if sentence.tokens.is_empty() && !self.keep_empty => {}
                result => return Some(result),
            }
        }
    }
}

/// The format that a line shows, or `None` if several have such lines.
fn detect(line: &str, plain: InputFormat) -> Option<InputFormat> {
    if conllu::is_word_line(line) {
        Some(InputFormat::Conllu)
    } else if mecab::is_morpheme_line(line) {
        Some(InputFormat::Mecab)
    } else if knp::is_morpheme_line(line) {
        Some(InputFormat::Knp)
    } else if tagged::is_tagged_line(line) {
        Some(InputFormat::Tagged)
    } else {
        let is_mark_up =
            line.starts_with('#') || knp::link(line, '*').or(knp::link(line, '+')).is_some();
        (!is_mark_up && !matches!(line.trim(), "" | "EOS" | "*" | "+")).then_some(plain)
    }
}
