//! The answer to one sentence: its dependency trees, each written as soon as the format allows.

use std::fmt::Display;
use std::{io, slice};

use kakari::depend::{DependencyParser, DependencyTree, Links, NoTree, Search, Wanted, Writer};
use kakari::draw::{self, Style};
use kakari::input::Sentence;
use kakari::{Diagnostic, Error, Grammar, ParseOptions};

use crate::options::Format;
use crate::output::outcome::{self, Failure, Outcome, Status};
use crate::output::sink::Sink;

/// The most trees of one sentence in a format that has to hold them all before it writes any.
const MAX_GATHERED: usize = 100_000;

/// What is wanted for each sentence. The default is its best tree.
#[derive(Clone, Copy, Default)]
pub struct Request {
    pub search: Search,
    /// Whether every head must come after its modifier.
    pub is_head_final: bool,
    /// Whether the number of the trees is wanted, and not the trees.
    pub wants_only_count: bool,
}

/// A writer for the terminal's width. It fails if the format cannot show dependencies.
pub fn writer(format: Format) -> Result<Writer, Error> {
    let mut style = Style::new(format.into());
    style.width = outcome::width();
    Writer::new(&style)
}

/// Writes the best tree of one sentence under a grammar's penalties, as a whole output. A format
/// that cannot show dependencies gives way to the drawing for the terminal.
pub fn answer_one(
    grammar: &Grammar,
    options: &ParseOptions,
    sentence: Sentence,
    format: Format,
    sink: &mut dyn Sink,
) -> Outcome {
    let parser = DependencyParser::from_grammar(grammar, options)?;
    let writer = writer(format).or_else(|_| writer(Format::Tree))?;
    let mut answerer = Answerer { parser, writer, request: Request::default() };

    sink.write(&answerer.writer.opening())?;
    let status = answerer.answer(Ok(sentence), sink)?;
    sink.write(&answerer.writer.closing())?;
    Ok(status)
}

/// A parser, with what it is asked and how it answers. A clone is for another thread.
#[derive(Clone)]
pub struct Answerer {
    pub parser: DependencyParser,
    pub writer: Writer,
    pub request: Request,
}

impl Answerer {
    /// A sentence that cannot be read or parsed is still answered, so that the output keeps in
    /// step.
    pub fn answer(
        &mut self,
        input: Result<Sentence, Error>,
        sink: &mut dyn Sink,
    ) -> io::Result<Status> {
        let parsed = match input {
            Ok(sentence) => self.parser.parse(sentence),
            Err(error) => return self.write_failure(&Sentence::default(), &error, sink),
        };
        let output = self.parser.take_output();
        if !output.is_empty() {
            sink.say(&output)?;
        }
        sink.report_all(&self.parser.take_warnings())?;

        let mut links = match parsed {
            Ok(links) => links,
            Err(unparsed) => {
                return self.write_failure(unparsed.sentence(), unparsed.error(), sink);
            }
        };
        if self.request.is_head_final {
            links.keep_head_final();
        }
        let written = if self.request.wants_only_count {
            self.write_count(&links, sink)
        } else {
            self.write_trees(&links, sink)
        };
        match written {
            Ok(status) => Ok(status),
            Err(Failure::Output(error)) => Err(error),
            Err(Failure::Diagnostics(faults)) => {
                self.write_failure(links.sentence(), &faults.into(), sink)
            }
        }
    }

    fn write_count(&self, links: &Links, sink: &mut dyn Sink) -> Outcome {
        let count = links.count(self.request.search)?;
        sink.write(&format!("{count}\n"))?;
        Ok(if count.is_zero() { status_without_tree(links) } else { Status::Done })
    }

    fn write_trees(&self, links: &Links, sink: &mut dyn Sink) -> Outcome {
        let mut trees = links.trees(self.request.search)?.peekable();
        if trees.peek().is_none() {
            return self.write_no_tree(links, sink);
        }
        if self.writer.gathers_trees() {
            return self.write_gathered(links, &mut trees, sink);
        }

        // The bracketings of one tree cost the same, so they are ties.
        let wants_all_bracketings = self.writer.format() == draw::Format::KatoEhara
            && self.request.search.wanted == Wanted::Ties;
        for tree in trees {
            if wants_all_bracketings {
                for bracketing in tree.bracketings() {
                    sink.write(&(bracketing + "\n"))?;
                }
            } else {
                sink.write(&self.writer.section(links.sentence(), slice::from_ref(&tree), None))?;
            }
        }
        Ok(Status::Done)
    }

    fn write_gathered(
        &self,
        links: &Links,
        trees: &mut dyn Iterator<Item = DependencyTree>,
        sink: &mut dyn Sink,
    ) -> Outcome {
        let gathered: Vec<DependencyTree> = trees.take(MAX_GATHERED).collect();
        let count: Option<&dyn Display> = match self.writer.format() {
            draw::Format::Json => Some(&links.count(Search::default())?),
            _ => None,
        };
        sink.write(&self.writer.section(links.sentence(), &gathered, count))?;

        if trees.next().is_none() {
            return Ok(Status::Done);
        }
        let limit = Diagnostic::limit(format!("this format takes only {MAX_GATHERED} trees"))
            .label(links.sentence().place(), "in this sentence")
            .hint("--format heads takes any number");
        Ok(sink.report(&limit)?)
    }

    fn write_no_tree(&self, links: &Links, sink: &mut dyn Sink) -> Outcome {
        sink.write(&self.writer.section(links.sentence(), &[], Some(&0)))?;
        let status = status_without_tree(links);
        if status == Status::Rejected {
            let (reason, mut note) = links.why_no_tree(self.request.search);
            if reason == NoTree::MissedByRecurrence {
                note.message.push_str("; --algorithm eisner finds one");
            }
            sink.report(&note)?;
        }
        Ok(status)
    }

    fn write_failure(
        &self,
        sentence: &Sentence,
        error: &Error,
        sink: &mut dyn Sink,
    ) -> io::Result<Status> {
        let count = if error.is_limit() { "incomplete" } else { "error" };
        if self.request.wants_only_count {
            sink.write(&format!("{count}\n"))?;
        } else {
            sink.write(&self.writer.section(sentence, &[], Some(&count)))?;
        }
        sink.report_all(error.diagnostics())
    }
}

/// MeCab answers a blank line with an empty sentence, and that is nobody's failure.
fn status_without_tree(links: &Links) -> Status {
    if links.sentence().text().is_empty() { Status::Done } else { Status::Rejected }
}
