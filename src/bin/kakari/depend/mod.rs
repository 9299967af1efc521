//! `kakari depend GRAMMAR [SENTENCE]`.

pub mod answer;
pub mod output;
pub mod parser;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::batch;
use super::batch::{Sink, Terminal};
use super::depend::answer::Answerer;
use super::depend::output::Style;
use super::depend::parser::DependencyParser;
use super::grammar::GrammarOptions;
use super::options::{Format, Input};
use super::outcome::Outcome;
use kakari::corpus::{InputFormat, SentenceReader};
use kakari::dependency;
use kakari::dependency::{Search, Wanted};
use kakari::text::{Diagnostic, Lines};

#[derive(ValueEnum, Clone, Copy, Default)]
enum Algorithm {
    /// Exact
    #[default]
    Eisner,
    /// Keeps one head for each span, and can miss the best tree
    KatoEhara,
}

#[derive(Args)]
pub struct Arguments {
    /// A grammar that defines penalty/4 or penalty/5, or a trained model
    grammar: PathBuf,
    /// The sentence [default: those on standard input]
    sentence: Option<String>,
    /// How sentences are written [default: detected]
    #[arg(long, value_name = "FORMAT")]
    input: Option<Input>,
    /// How trees are written
    #[arg(long, default_value = "tree")]
    format: Format,
    /// How trees are found
    #[arg(long, default_value = "eisner")]
    algorithm: Algorithm,
    /// Allow only links whose head comes after the modifier
    #[arg(long)]
    head_final: bool,
    /// The K cheapest trees
    #[arg(long, value_name = "K", group = "wanted")]
    best: Option<NonZeroUsize>,
    /// All trees of the least cost
    #[arg(long, group = "wanted")]
    ties: bool,
    /// All trees, cheapest first
    #[arg(long, group = "wanted")]
    all: bool,
    /// Only the number of trees; with --ties, of cheapest trees
    #[arg(long, conflicts_with = "best")]
    count: bool,
    /// The number of threads, or 0 for one on each core; the output is the same for any
    #[arg(long, value_name = "N", default_value_t = 1)]
    jobs: usize,
    #[command(flatten)]
    options: GrammarOptions,
}

impl Arguments {
    fn search(&self) -> Search {
        let algorithm = match self.algorithm {
            Algorithm::Eisner => dependency::Algorithm::Eisner,
            Algorithm::KatoEhara => dependency::Algorithm::KatoEhara,
        };
        let best = if self.all { usize::MAX } else { self.best.map_or(1, NonZeroUsize::get) };
        Search { algorithm, wanted: if self.ties { Wanted::Ties } else { Wanted::Best(best) } }
    }

    fn reader(&self) -> SentenceReader {
        let lines = match &self.sentence {
            Some(sentence) => Lines::of_text("sentence", sentence),
            None => self.options.decoding.stdin(),
        };
        match self.input {
            Some(input) => SentenceReader::new(lines, input.into()),
            None => SentenceReader::detecting(lines, InputFormat::Text),
        }
        .keeping_empty()
    }
}

pub fn run(arguments: Arguments) -> Outcome {
    if matches!(arguments.input, Some(Input::Codes | Input::Terms)) {
        return Err(Diagnostic::error("dependencies link words, not codes or terms").into());
    }
    let style = Style::new(if arguments.count { Format::Heads } else { arguments.format })?;
    let parser = DependencyParser::load(&arguments.grammar, &arguments.options)?;
    let answerer = Answerer {
        search: arguments.search(),
        head_final: arguments.head_final,
        only_count: arguments.count,
        ..Answerer::new(parser, style.clone())
    };
    let mut terminal = Terminal::default();
    terminal.write(style.opening())?;
    let status = batch::run(arguments.reader(), arguments.jobs, &mut terminal, move || {
        let answerer = answerer.clone();
        move |input, sink: &mut dyn Sink| answerer.answer(input, sink)
    })?;
    terminal.write(&style.closing())?;
    terminal.flush()?;
    Ok(status)
}
