//! Reads sentences from a stream of lines, in any input format.
//!
//! In some formats a sentence is one line. In the others it is a *block* of lines, which ends with
//! a blank line or with `EOS`. Each sentence is handed on as soon as its last line has come, so the
//! reader can sit in a pipeline. A malformed line costs only its own sentence.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

use super::formats::draft::{Draft, Line};
use super::formats::{self, columns, conllu, knp, mecab, tagged};
use crate::text::sentence::{InputFormat, Sentence};
use crate::text::{Diagnostic, Encoding, Files, Lines};

/// An iterator over the sentences of a stream. An error stands for one sentence.
pub struct SentenceReader {
    lines: Lines,
    file: Arc<str>,
    format: InputFormat,
    /// The lines that were read in order to detect the format, and have not been used yet.
    read_ahead: VecDeque<Result<Line, Diagnostic>>,
    keeps_empty_sentences: bool,
    /// A stream that has failed may fail for ever, so it is not asked again.
    has_ended: bool,
}

impl SentenceReader {
    /// Reads lines that are known to be in `format`.
    pub fn new(lines: Lines, format: InputFormat) -> Self {
        SentenceReader {
            file: lines.name().into(),
            lines,
            format,
            read_ahead: VecDeque::new(),
            keeps_empty_sentences: false,
            has_ended: false,
        }
    }

    /// Tells the format from the first lines. Lines without mark-up are taken to be in `plain`.
    pub fn detecting(lines: Lines, plain: InputFormat) -> Self {
        let mut reader = SentenceReader::new(lines, plain);
        while let Some(next) = reader.read_line() {
            let format = match &next {
                Ok(line) => formats::detect(&line.text, plain),
                Err(_) => Some(plain),
            };
            reader.read_ahead.push_back(next);
            if let Some(format) = format {
                reader.format = format;
                break;
            }
        }
        reader
    }

    /// Opens a corpus in `format`, or else in the format that its extension or its content shows.
    pub fn from_file(
        files: &dyn Files,
        path: &Path,
        format: Option<InputFormat>,
        encoding: Encoding,
    ) -> Result<Self, Diagnostic> {
        let lines = Lines::open(files, path, encoding)?;
        Ok(match format.or_else(|| formats::by_extension(path)) {
            Some(format) => SentenceReader::new(lines, format),
            None => SentenceReader::detecting(lines, InputFormat::Words),
        })
    }

    /// Makes the reader give a sentence without tokens for a lone `EOS`, which is MeCab's answer to
    /// a blank line.
    pub fn keeping_empty(self) -> Self {
        SentenceReader { keeps_empty_sentences: true, ..self }
    }

    /// Whether more input is there without waiting.
    pub fn has_buffered(&self) -> bool {
        !self.read_ahead.is_empty() || self.lines.has_buffered()
    }

    /// The format that was named or detected.
    pub fn format(&self) -> InputFormat {
        self.format
    }

    /// The doubts about the encoding that have come up since the last call.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.lines.warnings)
    }

    fn next_line(&mut self) -> Option<Result<Line, Diagnostic>> {
        self.read_ahead.pop_front().or_else(|| self.read_line())
    }

    fn read_line(&mut self) -> Option<Result<Line, Diagnostic>> {
        if self.has_ended {
            return None;
        }
        let previous_number = self.lines.number();
        let next = self.lines.next();
        let number = self.lines.number();
        self.has_ended = number == previous_number;
        Some(next?.map(|text| Line { number, text }))
    }

    fn empty_sentence(&self) -> Sentence {
        Sentence { format: self.format, file: self.file.clone(), ..Sentence::default() }
    }

    /// Reads the next line that is not blank as a sentence.
    fn read_one_line(&mut self) -> Option<Result<Sentence, Diagnostic>> {
        loop {
            let line = match self.next_line()? {
                Ok(line) if line.is_blank() => continue,
                Ok(line) => line,
                Err(error) => return Some(Err(error)),
            };
            let sentence = Sentence { text: line.text, line: line.number, ..self.empty_sentence() };
            return Some(match self.format {
                InputFormat::Tagged => tagged::cut(sentence),
                _ => Ok(sentence),
            });
        }
    }

    /// Reads a block. After an error it still reads to the block's end, so that the next is whole.
    fn read_block(&mut self) -> Option<Result<Sentence, Diagnostic>> {
        let mut draft = Draft::new(self.empty_sentence());
        let mut first_error = None;
        while let Some(next) = self.next_line() {
            let line = match next {
                Ok(line) => line,
                Err(error) => {
                    first_error.get_or_insert(error);
                    continue;
                }
            };
            let has_read = draft.has_begun() || first_error.is_some();
            if self.format == InputFormat::Mecab && has_read && columns::begins_sentence(&line.text)
            {
                self.read_ahead.push_front(Ok(line));
                break;
            }
            if !line.is_blank() {
                draft.begin_at(line.number);
            }

            let ends_block = match self.format {
                // Comments that stand apart belong to the sentence after them.
                InputFormat::Conllu => {
                    line.is_blank() && (first_error.is_some() || draft.has_begun())
                }
                _ => line.text.trim_ascii_end() == "EOS",
            };
            if ends_block {
                return Some(first_error.map_or_else(|| self.finish(draft), Err));
            }
            if !line.is_blank() && first_error.is_none() {
                first_error = self.add_line(&mut draft, line).err();
            }
        }

        // The last block needs no line to end it.
        match first_error {
            Some(error) => Some(Err(error)),
            None if draft.has_begun() => Some(self.finish(draft)),
            None => None,
        }
    }

    fn add_line(&self, draft: &mut Draft, line: Line) -> Result<(), Diagnostic> {
        let result = match self.format {
            InputFormat::Conllu => conllu::add_line(draft, line),
            InputFormat::Knp => knp::add_line(draft, line),
            _ => mecab::add_line(draft, line),
        };
        result.map_err(|error| {
            let line = error.labels.first().map_or("", |label| &label.place.source.text);
            match formats::other_format(line, self.format) {
                Some(name) => error.hint(format!("this looks like {name}; read it as that")),
                None => error,
            }
        })
    }

    fn finish(&self, draft: Draft) -> Result<Sentence, Diagnostic> {
        match self.format {
            InputFormat::Conllu => Ok(conllu::finish(draft)),
            _ => draft.finish_morphemes(),
        }
    }
}

impl Iterator for SentenceReader {
    type Item = Result<Sentence, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        if !matches!(self.format, InputFormat::Mecab | InputFormat::Knp | InputFormat::Conllu) {
            return self.read_one_line();
        }
        loop {
            match self.read_block()? {
                Ok(sentence) if sentence.tokens.is_empty() && !self.keeps_empty_sentences => {}
                result => return Some(result),
            }
        }
    }
}
