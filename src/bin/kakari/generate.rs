//! `kakari generate`.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};

use super::batch::{Sink, Terminal};
use super::grammar::GrammarOptions;
use super::outcome::{Outcome, Status};
use kakari::chart::Settings;
use kakari::corpus::InputFormat;
use kakari::generate::Generator;
use kakari::grammar::{Grammar, Loader, Origin};
use kakari::text::{Diagnostic, Severity};

const SHORTEST: u64 = 100;
const RANDOM: u64 = 10;
/// Sentences that come more slowly than this are shown one by one.
const FLUSH_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Args)]
pub struct Arguments {
    /// A grammar in kakari's language or NLTK's
    grammar: PathBuf,
    #[command(flatten)]
    request: Request,
    #[command(flatten)]
    options: GrammarOptions,
}

#[derive(Args, Clone, Copy, Default)]
pub struct Request {
    /// The most sentences [default: 100, or 10 random ones]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub limit: Option<u64>,
    /// The most words in a sentence [default: any number, or 12 in a random one]
    #[arg(long, value_name = "N")]
    pub max_length: Option<u16>,
    /// Random sentences in place of the shortest
    #[arg(long)]
    pub random: bool,
    /// Another number gives other random sentences [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// What the grammar reads [default: as its terminals suggest]
    #[arg(long, value_name = "KIND", value_enum)]
    pub input: Option<Unit>,
}

#[derive(ValueEnum, Clone, Copy)]
pub enum Unit {
    /// Words, which are written with spaces between them
    Words,
    /// Characters
    Chars,
    /// Character codes
    Codes,
}

pub fn run(Arguments { grammar: path, request, options }: Arguments) -> Outcome {
    let (grammar, mut terminal) = (options.load_for_good(&path)?, Terminal::default());
    let loader = options.loader(Origin::File(path));
    let status = run_on(&grammar, &loader, options.settings(), request, &mut terminal);
    terminal.flush()?;
    status
}

/// `loader` is what gave the grammar; one with cuts is loaded again without them.
pub fn run_on(
    grammar: &Arc<Grammar>,
    loader: &Loader,
    settings: Settings,
    request: Request,
    sink: &mut dyn Sink,
) -> Outcome {
    let format = request.input.map(|unit| match unit {
        Unit::Words => InputFormat::Words,
        Unit::Chars => InputFormat::Chars,
        Unit::Codes => InputFormat::Codes,
    });
    let mut generator = Generator::new(grammar, loader, settings, format)?;
    let (is_random, max_length) =
        (request.random || request.seed.is_some(), request.max_length.map(usize::from));
    let limit = request.limit.unwrap_or(if is_random { RANDOM } else { SHORTEST });
    let (mut count, mut written, mut flushed) = (0, Ok(()), Instant::now());
    let mut take = |sentence: &str| {
        (count, written) = (count + 1, sink.write(&format!("{sentence}\n")));
        if written.is_ok() && (count < SHORTEST || flushed.elapsed() > FLUSH_INTERVAL) {
            // Whatever is said comes after all that has been written.
            (written, flushed) = (sink.say(""), Instant::now());
        }
        if written.is_ok() && count < limit {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let result = match is_random {
        true => generator.random(request.seed.unwrap_or(0), max_length, &mut take),
        false => generator.shortest_first(max_length, &mut take),
    };
    written?;
    let note = |message: &str| Diagnostic::new(Severity::Note, message);
    Ok(match result {
        Err(fault) => sink.report(&fault)?,
        Ok(()) if count == 0 => {
            let none = if max_length.is_some() {
                "no sentence is this short"
            } else {
                "found no sentence"
            };
            sink.report(&note(none).hint("`kakari check` finds rules that can never apply"))?;
            Status::Rejected
        }
        Ok(()) if count == limit && request.limit.is_none() && !is_random => sink.report(
            &note(&format!("these are the first {limit}")).hint("ask for more with --limit"),
        )?,
        Ok(()) => Status::Done,
    })
}
