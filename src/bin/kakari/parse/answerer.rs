//! The answer to one sentence: its count and its trees, in the format that was asked for.
//!
//! A fault does not cut the answer short. Whatever the format has for the sentence is still written,
//! so that the output keeps in step with the input, and the faults are reported after it.

use std::io;

use kakari::draw::{Section, Style, Sums};
use kakari::input::Sentence;
use kakari::why::Detail;
use kakari::{Diagnostic, Error, Parser, Severity, Tree};

use super::request::Request;
use super::total::Total;
use crate::output::outcome::{self, Failure, Status};
use crate::output::sink::{Sink, Terminal};

/// Whether a sentence stands by itself in the output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Company {
    /// It was typed as an argument or in the REPL, so there is time to explain a failure.
    Alone,
    /// It is one of a stream, so what is said of it must say which sentence is meant.
    OneOfMany,
}

/// One thread's parser, and what it is to show of each sentence.
pub struct Answerer {
    pub parser: Parser,
    pub request: Request,
    /// The columns that a drawing may take.
    pub width: usize,
    company: Company,
    /// Whether only the best parse is looked for. The others then cannot be counted or listed.
    takes_shortcut: bool,
}

/// What has been found for one sentence.
#[derive(Default)]
struct Analysis {
    has_parse: bool,
    /// The best parse, if the shortcut has found it and it has not been written yet.
    best: Option<Tree>,
    faults: Vec<Diagnostic>,
}

impl Analysis {
    /// The value of some work, or `None` if it failed. Its faults are then noted.
    fn note<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(error) => {
                self.faults.extend(error.into_diagnostics());
                None
            }
        }
    }
}

impl Answerer {
    /// An answerer that finds all parses. `parser` must have the request's `parse_options`.
    pub fn new(parser: Parser, request: Request, company: Company) -> Answerer {
        Answerer { parser, request, width: outcome::width(), company, takes_shortcut: false }
    }

    /// Makes it find only the best parse, if that is all that is wanted and it is quicker.
    pub fn with_shortcut(mut self) -> Answerer {
        self.takes_shortcut = self.request.wants_only_best()
            && (self.parser.options().only_root || self.parser.has_best_shortcut());
        self
    }

    /// Parses a sentence, and writes all that was asked for.
    pub fn answer(
        &mut self,
        input: Result<Sentence, Error>,
        sink: &mut dyn Sink,
    ) -> io::Result<Status> {
        let mut analysis = Analysis::default();
        let sentence = analysis.note(input).unwrap_or_default();
        if analysis.faults.is_empty() {
            self.parse(&sentence, &mut analysis);
        }
        self.pass_on_output(sink)?;

        let total = self.total(&mut analysis);
        let mut shown = 0;
        if self.request.wants_only_count() {
            sink.write(&format!("{total}\n"))?;
        } else {
            shown = self.write_section(&sentence, &total, &mut analysis, sink)?;
        }

        if analysis.faults.is_empty() {
            self.conclude(&sentence, &analysis, shown, sink)
        } else {
            self.report_faults(&sentence, analysis.faults, sink)
        }
    }

    /// Writes the next tree of the last sentence as a document of its own, and says whether there
    /// was one. `shown` trees have come before it.
    pub fn answer_next(
        &mut self,
        sentence: &Sentence,
        shown: u64,
        terminal: &mut Terminal,
    ) -> Result<bool, Failure> {
        let noun = self.noun();
        let Some(tree) = self.parser.parses().next().transpose()? else {
            terminal.write(&format!("no more {noun}s\n"))?;
            return Ok(false);
        };
        let count = self.parser.parses().total_trees().ok();
        let number = count.as_ref().map_or("many".into(), ToString::to_string);
        let is_infinite = count.is_some_and(|count| count.is_infinite());
        let in_words = if is_infinite { "infinitely many" } else { &number };

        let mut section = Section::new(sentence, &self.style());
        let mut text = section.heading(&number);
        text += &section.tree(&tree)?;
        text += &section.ending(&format!("{noun} {} of {in_words}", shown + 1), None);

        terminal.open(self.request.format)?;
        terminal.write(&text)?;
        terminal.close()?;
        Ok(true)
    }

    fn parse(&mut self, sentence: &Sentence, analysis: &mut Analysis) {
        if self.takes_shortcut {
            analysis.best = analysis.note(self.parser.parse_best(sentence)).flatten();
            let are_all_dropped = analysis.faults.is_empty() && !self.parser.parses().is_empty();
            analysis.has_parse = analysis.best.is_some() || are_all_dropped;
        } else {
            let parses = analysis.note(self.parser.parse_sentence(sentence));
            analysis.has_parse = parses.is_some_and(|parses| !parses.is_empty());
        }
    }

    fn total(&mut self, analysis: &mut Analysis) -> Total {
        if analysis.faults.is_empty()
            && self.request.shows_count()
            && let Some(count) = analysis.note(self.parser.parses().total_trees())
        {
            Total::Known(count)
        } else if analysis.faults.iter().all(|fault| fault.severity == Severity::Limit) {
            Total::Incomplete
        } else {
            Total::Error
        }
    }

    fn sums(&mut self) -> Result<Sums, Error> {
        let parses = self.parser.parses();
        let sums = Sums::new(parses.log_probability()?);
        Ok(if self.request.posteriors { sums.with_posteriors(parses.posteriors()?) } else { sums })
    }

    /// Writes the heading, each tree as it is found, and the ending. Gives the number of trees.
    fn write_section(
        &mut self,
        sentence: &Sentence,
        total: &Total,
        analysis: &mut Analysis,
        sink: &mut dyn Sink,
    ) -> io::Result<u64> {
        let wants_sums = self.request.wants_sums() && analysis.faults.is_empty();
        let sums = if wants_sums { analysis.note(self.sums()) } else { None };

        let mut section = Section::new(sentence, &self.style());
        sink.write(&section.heading(total))?;
        while analysis.has_parse && section.tree_count() < self.request.most_trees() {
            let next = match analysis.best.take() {
                Some(best) => Some(Ok(best)),
                None => self.parser.parses().next(),
            };
            self.pass_on_output(sink)?;

            let Some(tree) = analysis.note(next.transpose()).flatten() else { break };
            let Some(text) = analysis.note(section.tree(&tree)) else { break };
            sink.write(&text)?;
        }

        let shown = section.tree_count();
        let summary = if self.takes_shortcut && shown > 0 {
            "the best parse; --count tells how many there are".into()
        } else {
            total.summary(self.noun(), shown)
        };
        sink.write(&section.ending(&summary, sums.as_ref()))?;
        Ok(shown)
    }

    fn report_faults(
        &self,
        sentence: &Sentence,
        faults: Vec<Diagnostic>,
        sink: &mut dyn Sink,
    ) -> io::Result<Status> {
        if self.company == Company::Alone || sentence.text().is_empty() {
            return sink.report_all(&faults);
        }
        let placed = |fault: Diagnostic| fault.label(sentence.place(), "in this sentence");
        sink.report_all(&faults.into_iter().map(placed).collect::<Vec<_>>())
    }

    /// Says what is worth saying of a sentence that had no faults, and gives its status.
    fn conclude(
        &mut self,
        sentence: &Sentence,
        analysis: &Analysis,
        shown: u64,
        sink: &mut dyn Sink,
    ) -> io::Result<Status> {
        let wants_trees = !self.request.count;
        if !analysis.has_parse {
            let reason = if wants_trees { self.reason(sentence) } else { String::new() };
            if !reason.is_empty() {
                sink.say(&reason)?;
            }
            return Ok(Status::Rejected);
        }

        if wants_trees && shown == 0 {
            let dropped =
                Diagnostic::warning("every parse was dropped by a &{ } goal that has no solution");
            sink.report(&dropped.label(sentence.place(), "in this sentence"))?;
            return Ok(Status::Rejected);
        }
        if let Some(cycle) = self.parser.parses().cycle_warning() {
            sink.report(&cycle)?;
        }
        Ok(Status::Done)
    }

    /// Why a sentence has no parse. In a stream there is time only to name an unknown word, or
    /// another start.
    fn reason(&self, sentence: &Sentence) -> String {
        if self.company == Company::Alone {
            let explanation = self.parser.explain(sentence, Detail::Short);
            return crate::why::text(&explanation, outcome::colour(&io::stderr()));
        }
        let mut note = if let Some(word) = self.parser.unknown_word() {
            Diagnostic::new(Severity::Note, format!("`{word}` is unknown"))
        } else if let Some(finding) = self.parser.other_start(sentence) {
            finding.note().clone()
        } else {
            return String::new();
        };
        note.message = format!("{}:{}: {}", sentence.file(), sentence.line(), note.message);
        note.labels.clear();
        outcome::drawn(&note)
    }

    /// What goals write is no result, so it goes to standard error.
    fn pass_on_output(&mut self, sink: &mut dyn Sink) -> io::Result<()> {
        let output = self.parser.take_output();
        if output.is_empty() { Ok(()) } else { sink.say(&output) }
    }

    fn style(&self) -> Style {
        let mut style = Style::new(self.request.draw_format());
        style.width = self.width;
        style.is_one_of_many = self.company == Company::OneOfMany;
        style
    }

    /// What a tree is called.
    fn noun(&self) -> &'static str {
        if self.request.expand { "reading" } else { "parse" }
    }
}
