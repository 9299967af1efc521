//! `kakari parse`: loads a grammar, and answers each sentence with its parses.

pub mod answerer;
pub mod request;
pub mod tags;
mod total;

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use kakari::input::Reader;
use kakari::{Grammar, ParseOptions, Parser};

use crate::grammar::GrammarOptions;
use crate::options::{Format, Sentences};
use crate::output::outcome::{self, Outcome, Status};
use crate::output::sink::Terminal;
use crate::parallel::batch;
use answerer::{Answerer, Company};
use request::Request;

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

pub fn run(Arguments { grammar, sentences, request, jobs, stats, options }: Arguments) -> Outcome {
    let started = Instant::now();
    if tags::is_model(&grammar) {
        return tags::run(&grammar, sentences, options.decoding, request, jobs);
    }

    request.check()?;
    let grammar = options.load_grammar_for_good(&grammar)?;
    request.draw_format().check(&grammar)?;
    let mut parse_options = request.parse_options(options.parse_options());
    parse_options.inner_categories = request.draw_format().needs_inner_categories();
    parse_options.only_root = request.format == Format::Category;
    // A grammar without rules is refused here, before anything is written.
    let parser = Parser::with_options(&grammar, &parse_options)?;
    let loaded = Instant::now();

    let mut terminal = Terminal::default();
    // Bare counts are no part of a document.
    terminal.open(if request.count { Format::Tree } else { request.format })?;
    let status = match sentences.on_command_line() {
        Some(inputs) => {
            let mut answerer = Answerer::new(parser, request, Company::Alone).with_shortcut();
            let mut status = Status::Done;
            for input in inputs {
                status = status.max(answerer.answer(input, &mut terminal)?);
            }
            status
        }
        None => {
            let reader = sentences.on_stdin(options.decoding);
            answer_stream(reader, jobs, grammar, parse_options, request, &mut terminal)?
        }
    };
    terminal.close()?;

    if stats {
        let load_seconds = (loaded - started).as_secs_f64();
        let parse_seconds = loaded.elapsed().as_secs_f64();
        outcome::say(&format!("load {load_seconds:.4} s, parse {parse_seconds:.4} s\n"));
    }
    Ok(status)
}

/// Answers the sentences on `jobs` threads, each with a parser of its own.
fn answer_stream(
    reader: Reader,
    jobs: usize,
    grammar: Grammar,
    options: ParseOptions,
    request: Request,
    terminal: &mut Terminal,
) -> Outcome {
    batch::answer_all(reader, jobs, terminal, move || {
        match Parser::with_options(&grammar, &options) {
            Ok(parser) => {
                let answerer = Answerer::new(parser, request, Company::OneOfMany);
                let mut answerer = answerer.with_shortcut();
                Box::new(move |input, sink| answerer.answer(input, sink))
            }
            Err(error) => Box::new(move |_, sink| sink.report_all(error.diagnostics())),
        }
    })
}
