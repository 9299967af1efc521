//! Decodes a stream line by line, in constant memory.
//!
//! UTF-16 is turned into UTF-8 as it arrives. In the other encodings a line end is a byte that
//! means nothing else, so lines are cut first, and the guess can wait for a line that is not ASCII.

use std::io::{BufRead, ErrorKind, Read};
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Decoder, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};

use super::decode::{
    NamedEncoding, cannot_read, normalise_owned, settled_encoding, to_text, warning,
};
use super::detect::Guess;
use super::{Diagnostic, Encoding, Files, Place, detect};

const MAX_LINE_BYTES: usize = 16 << 20;
const CHUNK_BYTES: usize = 1 << 17;

/// The decoded lines of a stream, without their ends and in NFC, each as soon as it has come.
/// After the error for a line that is too long, the next lines follow; any other error is the last item.
pub struct Lines {
    name: String,
    /// `None` once the stream has ended.
    reader: Option<Box<dyn Read + Send>>,
    chunk: Vec<u8>,
    buffer: Vec<u8>,
    /// The part of `buffer` before this has been handed out.
    at_byte: usize,
    is_started: bool,
    /// The last line ended in CR, so an LF that comes next belongs to it.
    follows_return: bool,
    /// The rest of a line that is too long is being passed over.
    is_skipping: bool,
    utf16: Option<Decoder>,
    /// The encoding that the user or the first bytes settled.
    encoding: NamedEncoding,
    guess: Option<Guess>,
    has_warned: bool,
    number: usize,
    /// Doubtful guesses, for the caller to take and show.
    pub warnings: Vec<Diagnostic>,
}

fn line_end(bytes: &[u8]) -> Option<usize> {
    memchr::memchr2(b'\n', b'\r', bytes)
}

impl Lines {
    /// The lines of a stream, which is called `name` in diagnostics.
    pub fn new(name: &str, reader: impl BufRead + Send + 'static, encoding: Encoding) -> Self {
        Lines {
            name: name.into(),
            reader: Some(Box::new(reader)),
            chunk: vec![0; CHUNK_BYTES],
            buffer: Vec::new(),
            at_byte: 0,
            is_started: false,
            follows_return: false,
            is_skipping: false,
            utf16: None,
            encoding: encoding.named,
            guess: None,
            has_warned: false,
            number: 0,
            warnings: Vec::new(),
        }
    }

    /// The lines of a file.
    pub fn open(files: &dyn Files, path: &Path, encoding: Encoding) -> Result<Self, Diagnostic> {
        let name = path.display().to_string();
        let file = files.open(path).map_err(|error| cannot_read(&name, &error))?;
        Ok(Self::new(&name, std::io::BufReader::new(file), encoding))
    }

    /// The lines of a text that is in memory.
    pub fn of_text(name: &str, text: &str) -> Self {
        Self::new(name, std::io::Cursor::new(text.to_owned()), Encoding::UTF_8)
    }

    /// The name of the file or the stream.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of the line that was returned last.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Whether another whole line can be had without waiting.
    pub fn has_buffered(&self) -> bool {
        let rest = &self.buffer[self.at_byte..];
        let rest = rest.strip_prefix(b"\n").filter(|_| self.follows_return).unwrap_or(rest);
        !self.is_skipping
            && (line_end(rest).is_some() || (self.reader.is_none() && !rest.is_empty()))
    }

    /// Reads what the stream has, waiting only if it has nothing.
    fn fill(&mut self) -> Result<(), Diagnostic> {
        let Some(reader) = &mut self.reader else { return Ok(()) };
        self.buffer.drain(..std::mem::take(&mut self.at_byte));
        let length = match reader.read(&mut self.chunk) {
            Ok(length) => length,
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            Err(error) => return Err(cannot_read(&self.name, &error)),
        };
        if length == 0 {
            self.reader = None;
        }
        let mut fresh = self.buffer.len();
        self.buffer.extend_from_slice(&self.chunk[..length]);
        if !self.is_started {
            // A mark, or the first character of UTF-16, may come in pieces.
            if length > 0 && self.buffer.len() < 4 && line_end(&self.buffer).is_none() {
                return Ok(());
            }
            self.is_started = true;
            fresh = 0;
            self.encoding = settled_encoding(&self.name, &self.buffer, self.encoding)?;
            if let Some(wide) = self.encoding.filter(|&each| each == UTF_16LE || each == UTF_16BE) {
                let whole_lines = memchr::memrchr(b'\n', &self.buffer).map_or(0, |last| last + 1);
                let is_utf8 = !self.buffer.contains(&0)
                    && detect::is_utf8_despite(wide, &self.buffer[..whole_lines]);
                self.utf16 = if is_utf8 { None } else { Some(wide.new_decoder()) };
                self.encoding = Some(UTF_8);
            }
        }
        if let Some(decoder) = &mut self.utf16 {
            let bytes = self.buffer.split_off(fresh);
            let mut text =
                String::with_capacity(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
            let _ = decoder.decode_to_string(&bytes, &mut text, length == 0);
            self.buffer.extend_from_slice(text.as_bytes());
        }
        // A doubtful guess is made again when there is more to go on.
        self.guess = self.guess.filter(|guess| !guess.is_doubtful);
        Ok(())
    }

    /// The range of `buffer` that holds the next line.
    fn next_line(&mut self) -> Result<Option<Range<usize>>, Diagnostic> {
        let mut searched = 0;
        loop {
            if self.at_byte < self.buffer.len() && std::mem::take(&mut self.follows_return) {
                self.at_byte += usize::from(self.buffer[self.at_byte] == b'\n');
            }
            let start = self.at_byte;
            let rest = &self.buffer[start..];
            if let Some(length) = line_end(&rest[searched..]).map(|at| searched + at) {
                self.follows_return = rest[length] == b'\r';
                self.at_byte += length + 1;
                if !std::mem::take(&mut self.is_skipping) {
                    return Ok(Some(start..start + length));
                }
                searched = 0;
                continue;
            }
            let is_over = self.reader.is_none();
            if self.is_skipping || is_over || rest.len() > MAX_LINE_BYTES {
                self.at_byte = self.buffer.len();
                if !self.is_skipping && !rest.is_empty() {
                    self.is_skipping = true;
                    return Ok(Some(start..self.at_byte));
                } else if is_over {
                    return Ok(None);
                }
            }
            searched = if self.is_started { self.buffer.len() - self.at_byte } else { 0 };
            if let Err(error) = self.fill() {
                self.reader = None;
                self.at_byte = self.buffer.len();
                return Err(error);
            }
        }
    }

    /// The encoding of a line that is not ASCII. Streams are often several files joined, so a
    /// guess stands only while the lines fit it.
    fn guess(&mut self, line: Range<usize>) -> Guess {
        let bytes = &self.buffer[line.clone()];
        if detect::is_iso_2022_jp(bytes) {
            return Guess { encoding: ISO_2022_JP, is_doubtful: false };
        }
        if let Some(encoding) = self.encoding {
            // Once a line has been in the named encoding, so are the rest.
            if self.guess.is_none() && detect::is_utf8_despite(encoding, bytes) {
                return Guess::UTF_8;
            }
            return *self.guess.insert(Guess { encoding, is_doubtful: false });
        }

        let fits = |guess: &Guess| {
            guess.encoding.decode_without_bom_handling_and_without_replacement(bytes).is_some()
        };
        let guess = self.guess.filter(fits).unwrap_or_else(|| {
            // Only the first guess looks ahead, or a stream of bad lines would take quadratic time.
            let ahead =
                memchr::memrchr2(b'\n', b'\r', &self.buffer).filter(|_| self.guess.is_none());
            let guess =
                detect::by_content(&self.buffer[line.start..ahead.unwrap_or(0).max(line.end)]);
            if fits(&guess) { guess } else { detect::by_content(bytes) }
        });
        self.guess = Some(guess);
        // Any bytes fit Latin-1 and its like.
        if guess.encoding.is_single_byte() && std::str::from_utf8(bytes).is_ok() {
            return Guess::UTF_8;
        }
        guess
    }

    fn decode(&mut self, line: Range<usize>) -> Result<String, Diagnostic> {
        self.number += 1;
        if line.len() > MAX_LINE_BYTES {
            let message = format!(
                "{}:{}: this line is longer than {} MiB",
                self.name,
                self.number,
                MAX_LINE_BYTES >> 20
            );
            return Err(Diagnostic::limit(message).hint("give one sentence a line"));
        }
        let bytes = &self.buffer[line.clone()];
        if bytes.is_ascii()
            && !detect::is_iso_2022_jp(bytes)
            && let Ok(text) = std::str::from_utf8(bytes)
        {
            return Ok(text.to_owned());
        }
        let guess = self.guess(line.clone());
        let (text, is_damaged) = to_text(guess.encoding, &self.buffer[line]);
        let text = normalise_owned(text.into_owned());
        if !self.has_warned
            && let Some(warning) =
                warning(guess, is_damaged, || Place::line(&self.name, self.number, &text))
        {
            self.has_warned = true;
            self.warnings.push(warning);
        }
        Ok(text)
    }
}

impl Iterator for Lines {
    type Item = Result<String, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_line().transpose()?.and_then(|line| self.decode(line)))
    }
}
