//! `kakari train em`, `loglinear` and `perceptron`: weights for the rules of a grammar.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, value_parser};

use super::Files;
use crate::grammar::{GrammarOptions, LimitOptions};
use crate::outcome;
use crate::outcome::{Failure, Outcome, Status};
use crate::progress::Progress;
use crate::treebank::Notation;
use kakari::corpus::formats::penn::Treebank;
use kakari::grammar::{Loader, Origin};
use kakari::learn::model_file::Kind;
use kakari::learn::weights::{Examples, Observer, Parameters, em, loglinear, perceptron};
use kakari::learn::{model_file, pcfg, weights};
use kakari::text::{Diagnostic, FileId, Source};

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
    /// Disturb the first weights at random, which tells like rules apart [default without --grammar: 1]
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

fn amount(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|it| (0.0..=1000.0).contains(it)).ok_or("give a number from 0 to 1000")
}

pub fn em(EmArguments { categories, seed, common }: EmArguments) -> Outcome {
    let seed = seed.or(common.grammar.is_none().then_some(1));
    let grammar = |treebank: &Treebank| Ok(em::full_grammar(&treebank.trees, categories.into()));
    common.train(weights::EM, "log likelihood", grammar, |examples, rounds, observer| {
        em::train(examples, rounds, seed, observer)
    })
}

pub fn loglinear(LoglinearArguments { l2, common }: LoglinearArguments) -> Outcome {
    let figure = "penalised log likelihood";
    common.train(weights::LOGLINEAR, figure, treebank_grammar, |examples, rounds, observer| {
        loglinear::train(examples, rounds, l2, observer)
    })
}

pub fn perceptron(PerceptronArguments { margin, common }: PerceptronArguments) -> Outcome {
    let margin = margin.filter(|&margin| margin > 0.0);
    common.train(weights::PERCEPTRON, "mistakes", treebank_grammar, |examples, rounds, observer| {
        perceptron::train(examples, rounds, margin, observer)
    })
}

fn treebank_grammar(treebank: &Treebank) -> Result<String, Diagnostic> {
    let grammar = pcfg::train(treebank, pcfg::Options::default(), |_, _| ());
    let hint = "name the grammar whose rules get weights with --grammar, or give trees with tags";
    Ok(grammar.map_err(|error| error.hint(hint))?.to_string())
}

struct Log {
    progress: Progress,
    figure: &'static str,
}

impl Observer for Log {
    fn sentence(&self, done: usize, total: usize) {
        self.progress.set(done, total);
    }

    fn round(&self, round: usize, value: f64) {
        let value = format!("{:.6}", value + 0.0).replace(".000000", "");
        self.progress
            .suspend(|| outcome::say(&format!("round {round}: {} {value}\n", self.figure)));
    }
}

impl Common {
    fn train(
        self,
        kind: Kind,
        figure: &'static str,
        default_grammar: impl FnOnce(&Treebank) -> Result<String, Diagnostic>,
        trainer: impl FnOnce(&mut Examples, usize, &dyn Observer) -> Result<Vec<f64>, Diagnostic>,
    ) -> Outcome {
        let Common { files, grammar, lexicon, start, rounds, notation, limits } = self;
        files.check()?;
        let treebank = notation.open(&files.corpus, files.decoding)?;
        let decoding = files.decoding;
        let options = GrammarOptions { lexicon, start, decoding, limits, ..Default::default() };
        let source = match grammar {
            Some(path) => {
                let given = options.load(&path)?;
                let (text, first) = (weights::flatten(&given), given.sources.get(FileId(0)));
                let note = if text == first.text { "" } else { " (as one file).dcg" };
                Source::new(format!("{}{note}", first.name), text)
            }
            None => Source::new("the corpus's grammar.dcg", default_grammar(&treebank)?),
        };
        let origin = Origin::Text(Arc::new(source));
        let loaded = Loader { origins: vec![origin.clone()], ..options.loader(origin) }.load();
        let grammar = loaded.grammar.ok_or(loaded.diagnostics)?;

        let log = Log { progress: Progress::new("training", Some(1)), figure };
        let parameters = Parameters::of(&grammar);
        let mut examples =
            Examples::new((&grammar, options.settings()), &parameters, &treebank, &log)?;
        log.progress.suspend(|| check(&examples, &treebank, kind))?;
        let log_weights = trainer(&mut examples, rounds, &log)?;
        model_file::write(&files.output, kind, &parameters.write(&log_weights))?;
        Ok(Status::Done)
    }
}

/// Tells which sentences are of less use than they seem, and fails if none is of any.
fn check(examples: &Examples, treebank: &Treebank, kind: Kind) -> Result<(), Failure> {
    let of_all = |count: usize| format!("{count} of {} sentences", treebank.trees.len());
    if let Some((first, unknown)) = examples.unparsed.first() {
        let message = format!("left out for want of a parse: {}", of_all(examples.unparsed.len()));
        let remark = if examples.count() == 0 {
            Diagnostic::error(message)
        } else {
            Diagnostic::warning(message)
        };
        let why = unknown.as_ref().map(|word| format!(", with the unknown word `{word}`"));
        let mut remark =
            remark.label(treebank.place(*first), format!("the first{}", why.unwrap_or_default()));
        if treebank.trees[*first].phrases.iter().any(|phrase| phrase.label.is_some())
            || treebank.trees[*first].leaves.iter().any(|leaf| leaf.tag.is_some())
        {
            remark = remark
                .hint("if the first name in each bracket is a word, add --brackets unlabelled");
        }
        if remark.is_fatal() {
            return Err(remark.into());
        }
        outcome::report(&[remark]);
    }
    if let Some(&first) = examples.partial.first() {
        let message =
            format!("no parse has all the brackets in {}", of_all(examples.partial.len()));
        let warning = Diagnostic::warning(message).label(treebank.place(first), "the first");
        outcome::report(&[warning.hint("the parses that come nearest are used")]);
    }
    if kind != weights::EM && !examples.is_informative {
        let warning =
            Diagnostic::warning("the brackets rule out no parse, so there is nothing to learn");
        outcome::report(&[warning.hint("`kakari train em` learns from plain sentences")]);
    }
    Ok(())
}
