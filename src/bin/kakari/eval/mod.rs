//! `kakari eval GRAMMAR GOLD`: chooses the scores that suit the gold file.

pub mod attachment;
pub mod brackets;
pub mod links;
pub mod parses;

use std::path::PathBuf;

use clap::Args;

use super::grammar::GrammarOptions;
use super::options::Input;
use super::outcome::Outcome;
use kakari::corpus::{InputFormat, SentenceReader};

#[derive(Args)]
pub struct Arguments {
    /// A grammar, a trained model, or a file of finished parses
    pub grammar: PathBuf,
    /// The right answers: bracketed trees, or dependencies in CoNLL-U, KNP or CaboCha format
    pub gold: PathBuf,
    /// What the parser is given of each gold sentence [default: detected]
    #[arg(long, value_name = "FORMAT")]
    pub input: Option<Input>,
    #[command(flatten)]
    pub options: GrammarOptions,
    #[command(flatten)]
    pub brackets: brackets::Options,
}

pub fn run(arguments: Arguments) -> Outcome {
    let gold = SentenceReader::open(&arguments.gold, None, arguments.options.decoding.encoding)?;
    match gold.format() {
        InputFormat::Conllu | InputFormat::Knp | InputFormat::Mecab => {
            super::eval::attachment::run(&arguments, gold)
        }
        _ => brackets::run(&arguments),
    }
}
