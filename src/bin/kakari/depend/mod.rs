//! `kakari depend`: answers each sentence with its dependency trees.

pub mod answer;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use kakari::depend::{self, DependencyParser, Model, Search, Wanted};
use kakari::input::{InputFormat, Lines, Reader};
use kakari::train::ModelKind;
use kakari::{Diagnostic, Disk};

use crate::grammar::GrammarOptions;
use crate::options::{Format, Input};
use crate::output::outcome::{Failure, Outcome};
use crate::output::sink::{Sink, Terminal};
use crate::parallel::batch;
use answer::{Answerer, Request};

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
    fn request(&self) -> Request {
        let mut search = Search::default();
        search.algorithm = match self.algorithm {
            Algorithm::Eisner => depend::Algorithm::Eisner,
            Algorithm::KatoEhara => depend::Algorithm::KatoEhara,
        };
        search.wanted = if self.ties {
            Wanted::Ties
        } else if self.all {
            Wanted::Best(usize::MAX)
        } else {
            Wanted::Best(self.best.map_or(1, NonZeroUsize::get))
        };
        Request { search, is_head_final: self.head_final, wants_only_count: self.count }
    }

    fn reader(&self) -> Reader {
        let lines = match &self.sentence {
            Some(sentence) => Lines::of_text("sentence", sentence),
            None => self.options.decoding.stdin(),
        };
        let reader = match self.input {
            Some(input) => Reader::new(lines, input.into()),
            None => Reader::detecting(lines, InputFormat::Text),
        };
        reader.keeping_empty()
    }
}

pub fn run(arguments: Arguments) -> Outcome {
    if matches!(arguments.input, Some(Input::Codes | Input::Terms)) {
        return Err(Diagnostic::error("dependencies link words, not codes or terms").into());
    }
    // Bare counts are no part of a document.
    let writer = answer::writer(if arguments.count { Format::Heads } else { arguments.format })?;
    let parser = load_parser(&arguments.grammar, &arguments.options)?;
    let answerer = Answerer { parser, writer: writer.clone(), request: arguments.request() };

    let mut terminal = Terminal::default();
    terminal.write(&writer.opening())?;
    let status = batch::answer_all(arguments.reader(), arguments.jobs, &mut terminal, move || {
        let mut answerer = answerer.clone();
        Box::new(move |input, sink| answerer.answer(input, sink))
    })?;
    terminal.write(&writer.closing())?;
    terminal.flush()?;
    Ok(status)
}

/// A parser for the trained model, or else the grammar of penalties, that a file holds.
pub fn load_parser(path: &Path, options: &GrammarOptions) -> Result<DependencyParser, Failure> {
    if ModelKind::of_file(&Disk, path).is_none() {
        let grammar = options.load_grammar(path)?;
        return Ok(DependencyParser::from_grammar(&grammar, &options.parse_options())?);
    }
    if !options.lexicon.is_empty() || options.model.is_some() {
        let message = "--lexicon and --model are for a grammar, not for a model";
        return Err(Diagnostic::error(message).into());
    }
    Ok(DependencyParser::from_model(&Model::load(&Disk, path)?))
}
