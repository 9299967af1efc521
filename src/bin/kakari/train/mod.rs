//! `kakari train KIND CORPUS -o FILE`: each kind of model is a subcommand with its own options.

pub mod dependency;
pub mod preferences;
pub mod treebank;
pub mod weights;

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::options::Decoding;
use super::outcome::Outcome;
use kakari::learn::model_file;
use kakari::text::Diagnostic;

#[derive(Args)]
#[command(subcommand_value_name = "KIND", subcommand_help_heading = "Kinds")]
pub struct Arguments {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(Subcommand)]
enum Kind {
    /// A probabilistic grammar, from the rules of a treebank
    Pcfg(treebank::PcfgArguments),
    /// Inui and Kotani's grammar of tag sequences, from brackets alone
    Tags(treebank::TagsArguments),
    /// Rule probabilities from plain or partly bracketed sentences, by inside-outside
    Em(weights::EmArguments),
    /// Rule weights that make the bracketed parses likeliest
    Loglinear(weights::LoglinearArguments),
    /// Rule weights that make the bracketed parses best
    Perceptron(weights::PerceptronArguments),
    /// Preferences among a grammar's disjuncts, from plain sentences
    Preferences(super::train::preferences::Arguments),
    /// A dependency parser, from a treebank in CoNLL-U or KNP format
    Dependency(super::train::dependency::Arguments),
}

/// What every kind takes.
#[derive(Args)]
pub struct Files {
    /// The sentences or trees to learn from
    pub corpus: PathBuf,
    /// Where the model is written, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub decoding: Decoding,
}

impl Files {
    /// Refuses, before any training, an output that cannot be written or is the corpus itself.
    pub fn check(&self) -> Result<(), Diagnostic> {
        let (corpus, output) = (self.corpus.canonicalize(), self.output.canonicalize());
        if corpus.is_ok_and(|corpus| output.is_ok_and(|output| corpus == output)) {
            return Err(Diagnostic::error("the model would overwrite the corpus")
                .hint("give -o another file"));
        }
        model_file::check_writable(&self.output)
    }
}

pub fn run(arguments: Arguments) -> Outcome {
    match arguments.kind {
        Kind::Pcfg(arguments) => treebank::pcfg(arguments),
        Kind::Tags(arguments) => treebank::tags(arguments),
        Kind::Em(arguments) => weights::em(arguments),
        Kind::Loglinear(arguments) => weights::loglinear(arguments),
        Kind::Perceptron(arguments) => weights::perceptron(arguments),
        Kind::Preferences(arguments) => super::train::preferences::run(arguments),
        Kind::Dependency(arguments) => super::train::dependency::run(arguments),
    }
}
