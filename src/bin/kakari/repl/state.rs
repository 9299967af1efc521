//! All that lasts from one input to the next.

use std::path::Path;

use kakari::input::Sentence;
use kakari::session::Session;
use kakari::{Error, ParseOptions, draw};

use super::example;
use super::last_parse::LastParse;
use super::settings::Settings;
use crate::check::describe_size;
use crate::output::outcome::{self, Failure};
use crate::output::sink::{Sink, Terminal};
use crate::parse::answerer::Answerer;

/// What a command gives: it has printed its answer, or has a fault to report.
pub type Done = Result<(), Failure>;

pub struct Repl {
    pub session: Session,
    pub settings: Settings,
    pub last: LastParse,
    pub terminal: Terminal,
    pub has_ended: bool,
}

impl Repl {
    pub fn new(session: Session, settings: Settings) -> Repl {
        let terminal = Terminal::default();
        Repl { session, settings, last: LastParse::default(), terminal, has_ended: false }
    }

    pub fn print(&mut self, text: &str) -> Done {
        Ok(self.terminal.write(text)?)
    }

    /// Prints rows of cells in aligned columns.
    pub fn print_columns(&mut self, rows: &[Vec<String>]) -> Done {
        self.print(&draw::columns(rows, outcome::width()))
    }

    /// The grammar's name and size.
    pub fn summary(&self) -> String {
        let name = match self.session.base().file().map(Path::display) {
            Some(path) => path.to_string(),
            None if example::is_loaded(&self.session) => "the built-in English example".into(),
            None => "a new grammar".into(),
        };
        format!("{name}: {}", describe_size(&self.session.grammar()))
    }

    /// The limits and the strength of checking, without what is asked of each sentence.
    pub fn parse_options(&self) -> ParseOptions {
        self.settings.options.parse_options()
    }

    /// The sentence that was `given`, which becomes the last one. If that is empty, it is the last
    /// one.
    pub fn sentence(&mut self, given: &str) -> Result<Sentence, Error> {
        self.last.sentence(given, self.settings.input.into())
    }

    /// An answerer that has parsed the last sentence, and has given the trees that were shown.
    pub fn parsed(&mut self, sentence: &Sentence) -> Result<&mut Answerer, Error> {
        self.last.parsed(&self.session, &self.settings, sentence)
    }
}
