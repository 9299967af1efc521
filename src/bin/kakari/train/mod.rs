//! `kakari train KIND CORPUS -o FILE`: each kind of model is a subcommand with its own options.

mod dependency;
mod files;
mod hint;
mod pcfg;
mod preferences;
mod tags;
mod weights;

use clap::{Args, Subcommand};

use crate::output::outcome::Outcome;

#[derive(Args)]
#[command(subcommand_value_name = "KIND", subcommand_help_heading = "Kinds")]
pub struct Arguments {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(Subcommand)]
enum Kind {
    /// A probabilistic grammar, from the rules of a treebank
    Pcfg(pcfg::Arguments),
    /// Inui and Kotani's grammar of tag sequences, from brackets alone
    Tags(tags::Arguments),
    /// Rule probabilities from plain or partly bracketed sentences, by inside-outside
    Em(weights::EmArguments),
    /// Rule weights that make the bracketed parses likeliest
    Loglinear(weights::LoglinearArguments),
    /// Rule weights that make the bracketed parses best
    Perceptron(weights::PerceptronArguments),
    /// Preferences among a grammar's disjuncts, from plain sentences
    Preferences(preferences::Arguments),
    /// A dependency parser, from a treebank in CoNLL-U or KNP format
    Dependency(dependency::Arguments),
}

pub fn run(arguments: Arguments) -> Outcome {
    match arguments.kind {
        Kind::Pcfg(arguments) => pcfg::run(arguments),
        Kind::Tags(arguments) => tags::run(arguments),
        Kind::Em(arguments) => weights::em(arguments),
        Kind::Loglinear(arguments) => weights::loglinear(arguments),
        Kind::Perceptron(arguments) => weights::perceptron(arguments),
        Kind::Preferences(arguments) => preferences::run(arguments),
        Kind::Dependency(arguments) => dependency::run(arguments),
    }
}
