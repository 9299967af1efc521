//! `kakari parse`.

pub mod answer;
pub mod declared;
pub mod format;
pub mod sums;
pub mod tags;

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::batch::{Sink, Terminal};
use super::grammar::GrammarOptions;
use super::options::{Format, Sentences};
use super::outcome::Outcome;
use super::parse::answer::Answerer;
use super::parse::format::{MAX_PICTURES, TREES_ON_A_PAGE};
use super::{batch, outcome};
use kakari::chart::{Parser, Settings};
use kakari::corpus::SentenceReader;

#[derive(Args)]
pub struct Arguments {
    /// A grammar in kakari's language or NLTK's, or a trained model
    grammar: PathBuf,
    #[command(flatten)]
    sentences: Sentences,
    #[command(flatten)]
    request: Request,
    /// The number of threads, or 0 for one on each core; the output is the same for any
    #[arg(long, value_name = "N", default_value_t = 1)]
    jobs: usize,
    /// Report the time taken to load and to parse, on standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    options: GrammarOptions,
}

/// What is wanted for each sentence.
#[derive(Args, Clone, Copy, Default)]
pub struct Request {
    /// Only the number of parses
    #[arg(long, conflicts_with_all = ["best", "all"])]
    pub count: bool,
    /// The K best parses
    #[arg(long, value_name = "K", conflicts_with = "all", value_parser = clap::value_parser!(u64).range(1..))]
    pub best: Option<u64>,
    /// All parses, best first
    #[arg(long)]
    pub all: bool,
    /// Readings, with every disjunction decided, in place of parses
    #[arg(long)]
    pub expand: bool,
    /// Also the sentence's probability: the sum of its parses' weights
    #[arg(long, conflicts_with_all = ["count", "expand"])]
    pub probability: bool,
    /// Also the probability of each phrase, given the sentence
    #[arg(long, conflicts_with_all = ["count", "expand"])]
    pub posteriors: bool,
    /// For a treebank grammar's best parse: drop categories this far, as a logarithm, below their
    /// span's best; try 8 [default: exact]
    #[arg(long, value_name = "WIDTH", value_parser = beam)]
    pub beam: Option<f32>,
    /// How parses are written
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

pub fn beam(text: &str) -> Result<f32, &'static str> {
    let width = text.parse().ok().filter(|width: &f32| width.is_finite() && *width > 0.0);
    width.ok_or("give a positive number, such as 8")
}

impl Request {
    /// Whether the best parse alone will do, with a count only if that comes cheaply.
    pub fn wants_only_best(&self) -> bool {
        let needs_forest = self.probability || self.posteriors || self.format == Format::Json;
        self.most_trees() == 1 && !self.expand && !needs_forest
    }

    pub fn most_trees(&self) -> u64 {
        if self.count {
            0
        } else {
            let usual = if self.format == Format::Html { TREES_ON_A_PAGE } else { 1 };
            let most = if self.format.is_held() { MAX_PICTURES } else { u64::MAX };
            most.min(if self.all { u64::MAX } else { self.best.unwrap_or(usual) })
        }
    }

    pub fn shows_count(&self) -> bool {
        self.count
            || self.format == Format::Json
            || self.format.is_for_terminal()
            || self.format.is_document()
    }

    pub fn settings(&self, settings: Settings) -> Settings {
        Settings { expand: self.expand, counts_readings: self.shows_count(), ..settings }
    }
}

pub fn run(Arguments { grammar, sentences, request, jobs, stats, options }: Arguments) -> Outcome {
    let shows_daughters = !matches!(request.format, Format::Brackets | Format::Category);
    let settings = Settings { shows_daughters, ..request.settings(options.settings()) };
    let started = Instant::now();
    if tags::is_model(&grammar) {
        return tags::run(&grammar, sentences, options.decoding, request, jobs);
    }

    sums::check(&request)?;
    let grammar = options.load_for_good(&grammar)?;
    Answerer::check_format(request.format, &grammar)?;
    let (parser, loaded) = (Parser::new(&grammar, settings.clone())?, Instant::now());
    let mut terminal = Terminal::default();
    terminal.open(if request.count { Format::Tree } else { request.format })?;
    let status = match sentences.given() {
        Some(inputs) => {
            let mut answerer = Answerer::new(parser, request, true).with_kernel();
            let mut status = outcome::Status::Done;
            for input in inputs {
                status = status.max(answerer.answer(input, &mut terminal)?);
            }
            status
        }
        None => {
            let reader = SentenceReader::new(options.decoding.stdin(), sentences.input.into());
            batch::run(reader, jobs, &mut terminal, move || {
                let mut answerer = Parser::new(&grammar, settings.clone())
                    .map(|parser| Answerer::new(parser, request, false).with_kernel());
                move |input, sink: &mut dyn Sink| match &mut answerer {
                    Ok(answerer) => answerer.answer(input, sink),
                    Err(error) => sink.report(error),
                }
            })?
        }
    };
    terminal.close()?;
    if stats {
        outcome::say(&format!(
            "load {:.4} s, parse {:.4} s\n",
            (loaded - started).as_secs_f64(),
            loaded.elapsed().as_secs_f64()
        ));
    }
    Ok(status)
}
