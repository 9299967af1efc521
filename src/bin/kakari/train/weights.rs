//! `kakari train em`, `loglinear` and `perceptron`: weights for the rules of a grammar.

use std::path::PathBuf;

use clap::{Args, value_parser};
use kakari::train::{Method, Observer, Pcfg, PcfgOptions, Progress, Treebank, WeightTrainer};
use kakari::{Diagnostic, Grammar};

use super::files::Files;
use super::hint::with_hint;
use crate::grammar::{GrammarOptions, LimitOptions};
use crate::output::outcome::{self, Failure, Outcome, Status};
use crate::output::progress::ProgressBar;
use crate::treebank::Notation;

#[derive(Args)]
struct Common {
    #[command(flatten)]
    files: Files,
    /// The grammar whose rules get weights [default: one made from the corpus]
    #[arg(long, value_name = "FILE")]
    grammar: Option<PathBuf>,
    /// Add a lexicon to the grammar; may be given more than once
    #[arg(long, value_name = "FILE", requires = "grammar")]
    lexicon: Vec<PathBuf>,
    /// Parse as this category instead of the grammar's start
    #[arg(long, value_name = "CATEGORY", requires = "grammar")]
    start: Option<String>,
    /// The most rounds; training stops sooner when nothing changes
    #[arg(long, value_name = "N", default_value_t = 50)]
    rounds: usize,
    #[command(flatten)]
    notation: Notation,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Args)]
pub struct EmArguments {
    /// Without --grammar: start from all binary rules over this many categories
    #[arg(long, value_name = "N", default_value_t = 5, conflicts_with = "grammar")]
    #[arg(value_parser = value_parser!(u8).range(1..=50))]
    categories: u8,
    /// Disturb the first weights at random, which tells like rules apart [default without
    /// --grammar: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
pub struct LoglinearArguments {
    /// How strongly the log weights are drawn to the grammar's own
    #[arg(long, value_name = "STRENGTH", default_value_t = 0.1, value_parser = amount)]
    l2: f64,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
pub struct PerceptronArguments {
    /// Make the right parse win by this much, as a logarithm, for each wrong bracket [default: 1]
    #[arg(long, value_name = "SIZE", num_args = 0..=1, default_missing_value = "1")]
    #[arg(value_parser = amount)]
    margin: Option<f64>,
    #[command(flatten)]
    common: Common,
}

/// Reads the value of `--l2` or `--margin`.
fn amount(text: &str) -> Result<f64, String> {
    let amount = text.parse().ok().filter(|amount| (0.0..=Method::MAX_AMOUNT).contains(amount));
    amount.ok_or_else(|| format!("give a number from 0 to {}", Method::MAX_AMOUNT))
}

pub fn em(EmArguments { categories, seed, common }: EmArguments) -> Outcome {
    // All the rules of the full grammar start out alike, so they must be disturbed.
    let seed = if common.grammar.is_none() { seed.or(Some(1)) } else { seed };
    let default_grammar = DefaultGrammar::Full { categories: categories.into() };
    train(common, Method::Em { seed }, "log likelihood", default_grammar)
}

pub fn loglinear(LoglinearArguments { l2, common }: LoglinearArguments) -> Outcome {
    train(common, Method::Loglinear { l2 }, "penalised log likelihood", DefaultGrammar::Pcfg)
}

pub fn perceptron(PerceptronArguments { margin, common }: PerceptronArguments) -> Outcome {
    train(common, Method::Perceptron { margin }, "mistakes", DefaultGrammar::Pcfg)
}

/// The grammar that is made from the corpus if `--grammar` names none.
enum DefaultGrammar {
    /// All binary rules over so many categories.
    Full { categories: usize },
    /// The one that `kakari train pcfg` would give.
    Pcfg,
}

impl DefaultGrammar {
    fn make(self, treebank: &Treebank, options: &GrammarOptions) -> Result<Grammar, Failure> {
        let text = match self {
            DefaultGrammar::Full { categories } => treebank.full_grammar(categories),
            DefaultGrammar::Pcfg => {
                let hint = "name the grammar whose rules get weights with --grammar, \
                    or give trees with tags";
                let pcfg = Pcfg::train(treebank, PcfgOptions::default(), &mut |_| ());
                pcfg.map_err(|error| with_hint(error, hint))?.to_string()
            }
        };
        let loaded = options.load_options().load_text("the corpus's grammar.dcg", &text);
        Ok(loaded.grammar.ok_or(loaded.diagnostics)?)
    }
}

/// `figure` is the name of what the method improves.
fn train(common: Common, method: Method, figure: &'static str, default: DefaultGrammar) -> Outcome {
    let Common { files, grammar, lexicon, start, rounds, notation, limits } = common;
    files.check()?;
    let decoding = files.decoding;
    let treebank = notation.open(&files.corpus, decoding)?;
    let options = GrammarOptions { lexicon, start, decoding, limits, ..Default::default() };
    let grammar = match grammar {
        Some(path) => options.load_grammar(&path)?,
        None => default.make(&treebank, &options)?,
    };

    let mut log = Log { bar: ProgressBar::new("training", 1), figure };
    let mut trainer = WeightTrainer::new(&grammar, &options.parse_options(), &treebank, &mut log)?;
    // The trainer may have loaded a copy, and the memory is better spent on forests.
    drop(grammar);
    log.bar.suspend(|| report_corpus(&trainer, method))?;
    files.write(&trainer.train(method, rounds, &mut log)?)?;
    Ok(Status::Done)
}

/// Tells which sentences are of less use than they seem, and fails if none is of any.
fn report_corpus(trainer: &WeightTrainer, method: Method) -> Result<(), Failure> {
    if let Some(mut remark) = trainer.unparsed() {
        if remark.hint.is_some() {
            remark = remark
                .hint("if the first name in each bracket is a word, add --brackets unlabelled");
        }
        if remark.is_fatal() {
            return Err(remark.into());
        }
        outcome::report(&[remark]);
    }
    outcome::report(trainer.partial().as_slice());

    if !matches!(method, Method::Em { .. }) && !trainer.is_informative() {
        let warning =
            Diagnostic::warning("the brackets rule out no parse, so there is nothing to learn")
                .hint("`kakari train em` learns from plain sentences");
        outcome::report(&[warning]);
    }
    Ok(())
}

/// Shows a bar for each pass over the corpus, and a line for each round.
struct Log {
    bar: ProgressBar,
    figure: &'static str,
}

impl Observer for Log {
    fn progress(&mut self, progress: Progress) {
        self.bar.show(progress);
    }

    fn round(&mut self, number: usize, value: f64) {
        // Adding 0 turns a negative zero into a plain one.
        let value = format!("{:.6}", value + 0.0).replace(".000000", "");
        self.bar.suspend(|| outcome::say(&format!("round {number}: {} {value}\n", self.figure)));
    }
}
