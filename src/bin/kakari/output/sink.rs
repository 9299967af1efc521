//! Where a command's answers go: results to standard output, and remarks to standard error.

use std::io::{self, BufWriter, Write};

use kakari::Diagnostic;
use kakari::draw::Document;

use crate::options::Format;
use crate::output::outcome::{self, Status};

/// Output is passed on in pieces of about this size.
pub const BUFFER_BYTES: usize = 1 << 15;

/// Where the answer to a sentence goes.
pub trait Sink {
    /// Adds to standard output.
    fn write(&mut self, text: &str) -> io::Result<()>;

    /// Adds to standard error, after what has been written so far.
    fn say(&mut self, text: &str) -> io::Result<()>;

    /// Shows a diagnostic, and gives the status that it calls for.
    fn report(&mut self, diagnostic: &Diagnostic) -> io::Result<Status> {
        self.say(&outcome::drawn(diagnostic))?;
        Ok(Status::of(diagnostic))
    }

    /// Shows diagnostics, and gives the status that the gravest calls for.
    fn report_all(&mut self, diagnostics: &[Diagnostic]) -> io::Result<Status> {
        let mut status = Status::Done;
        for diagnostic in diagnostics {
            status = status.max(self.report(diagnostic)?);
        }
        Ok(status)
    }
}

/// Standard output and standard error themselves.
pub struct Terminal {
    out: BufWriter<io::Stdout>,
    /// The document that is being written. Outside `open` and `close` it is one that adds nothing.
    document: Document,
}

impl Default for Terminal {
    fn default() -> Self {
        let out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout());
        Terminal { out, document: Document::default() }
    }
}

impl Terminal {
    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Starts a document of constituent trees.
    pub fn open(&mut self, format: Format) -> io::Result<()> {
        self.document = Document::new(format.into());
        self.out.write_all(self.document.opening().as_bytes())
    }

    /// Ends the document, and flushes it.
    pub fn close(&mut self) -> io::Result<()> {
        let document = std::mem::take(&mut self.document);
        self.out.write_all(document.closing().as_bytes())?;
        self.flush()
    }
}

impl Sink for Terminal {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.out.write_all(self.document.add(text).as_bytes())
    }

    fn say(&mut self, text: &str) -> io::Result<()> {
        self.flush()?;
        outcome::say(text);
        Ok(())
    }
}
