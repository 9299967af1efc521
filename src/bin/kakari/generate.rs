//! `kakari generate`: a grammar's sentences, one a line.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};

use kakari::generation::{self, GenerationOptions, Order, Sentences};
use kakari::{Diagnostic, Grammar, ParseOptions, Severity};

use crate::grammar::GrammarOptions;
use crate::output::outcome::{Outcome, Status};
use crate::output::sink::{Sink, Terminal};

/// The number of sentences without `--limit`, shortest first and at random.
const DEFAULT_LIMIT: u64 = 100;
const DEFAULT_RANDOM_LIMIT: u64 = 10;
/// The first sentences are shown one by one, up to this number.
const UNBUFFERED_SENTENCES: u64 = 100;
/// Later ones are shown one by one only if they come more slowly than this.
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

/// Which sentences are asked for.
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

impl From<Unit> for generation::Unit {
    fn from(unit: Unit) -> generation::Unit {
        match unit {
            Unit::Words => generation::Unit::Words,
            Unit::Chars => generation::Unit::Chars,
            Unit::Codes => generation::Unit::Codes,
        }
    }
}

impl Request {
    fn is_random(&self) -> bool {
        self.random || self.seed.is_some()
    }

    fn max_sentences(&self) -> u64 {
        self.limit.unwrap_or(if self.is_random() { DEFAULT_RANDOM_LIMIT } else { DEFAULT_LIMIT })
    }

    fn options(&self, parsing: &ParseOptions) -> GenerationOptions {
        let mut options = GenerationOptions::default();
        if self.is_random() {
            options.order = Order::Random { seed: self.seed.unwrap_or(0) };
        }
        options.max_length = self.max_length.map(usize::from);
        options.unit = self.input.map(generation::Unit::from);
        options.parsing = parsing.clone();
        options
    }
}

pub fn run(arguments: Arguments) -> Outcome {
    let grammar = arguments.options.load_grammar_for_good(&arguments.grammar)?;
    let mut terminal = Terminal::default();
    let outcome =
        show(&grammar, &arguments.options.parse_options(), arguments.request, &mut terminal);
    terminal.flush()?;
    outcome
}

/// Writes the sentences, and then a note if there are none or if more are to be had.
pub fn show(
    grammar: &Grammar,
    parsing: &ParseOptions,
    request: Request,
    sink: &mut dyn Sink,
) -> Outcome {
    let mut count = 0;
    let mut last_flush = Instant::now();
    for sentence in Sentences::new(grammar, &request.options(parsing))? {
        match sentence {
            Ok(sentence) => sink.write(&format!("{sentence}\n"))?,
            Err(error) => return Ok(sink.report_all(error.diagnostics())?),
        }
        count += 1;
        if count < UNBUFFERED_SENTENCES || last_flush.elapsed() > FLUSH_INTERVAL {
            // Saying something, however little, first shows all that has been written.
            sink.say("")?;
            last_flush = Instant::now();
        }
        if count == request.max_sentences() {
            break;
        }
    }

    if count == 0 {
        let message = match request.max_length {
            Some(_) => "no sentence is this short",
            None => "found no sentence",
        };
        let note = Diagnostic::new(Severity::Note, message);
        sink.report(&note.hint("`kakari check` finds rules that can never apply"))?;
        return Ok(Status::Rejected);
    }
    if count == DEFAULT_LIMIT && request.limit.is_none() && !request.is_random() {
        let note = Diagnostic::new(Severity::Note, format!("these are the first {count}"));
        sink.report(&note.hint("ask for more with --limit"))?;
    }
    Ok(Status::Done)
}
