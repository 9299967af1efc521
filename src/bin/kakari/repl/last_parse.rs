//! The last sentence and its parser, which `:next`, `:why` and `:stats` go on with.
//!
//! The parser is kept as long as it can be, since it holds the sentence's forest and what it has
//! learned of the grammar. When it cannot be, the sentence is parsed again on demand.

use std::time::{Duration, Instant};

use kakari::input::{InputFormat, Sentence};
use kakari::session::Session;
use kakari::{Diagnostic, Error};

use super::settings::Settings;
use crate::output::outcome::{self, Failure};
use crate::output::sink::Terminal;
use crate::parse::answerer::{Answerer, Company};
use crate::parse::request::Request;

#[derive(Default)]
pub struct LastParse {
    /// The last sentence as it was typed.
    text: Option<String>,
    answerer: Option<Answerer>,
    /// The number of that sentence's trees that have been shown.
    trees_shown: u64,
    /// How long the last answer to a sentence took.
    time: Duration,
}

impl LastParse {
    pub fn time(&self) -> Duration {
        self.time
    }

    /// The sentence that was `given`, which becomes the last one. If that is empty, it is the last
    /// one.
    pub fn sentence(&mut self, given: &str, format: InputFormat) -> Result<Sentence, Error> {
        if !given.is_empty() && self.text.as_deref() != Some(given) {
            self.text = Some(given.into());
            self.trees_shown = 0;
        }
        let Some(text) = &self.text else {
            return Err(Diagnostic::error("there is no sentence yet")
                .hint("type one first")
                .into());
        };
        Sentence::new(text, format)
    }

    /// Starts again from the first tree, since the grammar or a setting has changed.
    pub fn forget_trees(&mut self) {
        self.forget_parser();
        self.trees_shown = 0;
    }

    /// Drops a parser that is out of date, but goes on counting from the trees already shown.
    pub fn forget_parser(&mut self) {
        self.answerer = None;
    }

    /// Parses the last sentence, and shows what `request` asks for.
    pub fn answer(
        &mut self,
        session: &Session,
        settings: &Settings,
        request: Request,
        sentence: Sentence,
        terminal: &mut Terminal,
    ) -> Result<(), Failure> {
        let options = request.parse_options(settings.options.parse_options());
        let mut answerer = match self.answerer.take() {
            Some(kept) if *kept.parser.options() == options => kept,
            _ => Answerer::new(session.parser(&options)?, request, Company::Alone).with_shortcut(),
        };
        answerer.request = request;
        answerer.width = outcome::width();

        let started = Instant::now();
        terminal.open(request.format)?;
        answerer.answer(Ok(sentence), terminal)?;
        self.time = started.elapsed();
        self.trees_shown = request.most_trees();
        self.answerer = Some(answerer);
        Ok(terminal.close()?)
    }

    /// Shows the first tree of the last sentence that has not been shown.
    pub fn answer_next(
        &mut self,
        session: &Session,
        settings: &Settings,
        sentence: &Sentence,
        terminal: &mut Terminal,
    ) -> Result<(), Failure> {
        let shown = self.trees_shown;
        let answerer = self.parsed(session, settings, sentence)?;
        if answerer.answer_next(sentence, shown, terminal)? {
            self.trees_shown += 1;
        }
        Ok(())
    }

    /// An answerer that has parsed the last sentence, and has given the trees that were shown.
    pub fn parsed(
        &mut self,
        session: &Session,
        settings: &Settings,
        sentence: &Sentence,
    ) -> Result<&mut Answerer, Error> {
        // The shortcut to the best parse leaves no others behind.
        if let Some(mut kept) = self.answerer.take()
            && self.trees_shown > 0
            && !kept.parser.parses().is_empty()
        {
            return Ok(self.answerer.insert(kept));
        }

        let request = settings.request;
        let mut parser =
            session.parser(&request.parse_options(settings.options.parse_options()))?;
        let mut parses = parser.parse_sentence(sentence)?;
        for _ in 0..self.trees_shown {
            let Some(skipped) = parses.next() else { break };
            skipped?;
        }
        Ok(self.answerer.insert(Answerer::new(parser, request, Company::Alone)))
    }
}
