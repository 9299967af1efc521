//! The arguments of `kakari eval`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::grammar::GrammarOptions;
use crate::options::Input;
use crate::parse::request::beam;
use crate::treebank::Notation;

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
    pub brackets: BracketOptions,
}

#[derive(ValueEnum, Clone, Copy)]
pub enum Counted {
    /// As evalb's COLLINS.prm has it: no root bracket, punctuation or function tags
    Evalb,
    /// Each span of two or more words once, with no label and with punctuation
    Spans,
}

#[derive(Args)]
#[command(next_help_heading = "Bracket scores")]
pub struct BracketOptions {
    /// Leave out the sentences of more words than this
    #[arg(long, value_name = "N")]
    pub max_words: Option<usize>,
    /// Which brackets count [default: evalb, or spans for a tags model]
    #[arg(long)]
    pub convention: Option<Counted>,
    /// Prune a treebank grammar's table, as `parse --beam` does
    #[arg(long, value_name = "WIDTH", value_parser = beam)]
    pub beam: Option<f32>,
    /// The number of threads, or 0 for one on each core; the scores are the same for any
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub jobs: usize,
    #[command(flatten)]
    pub notation: Notation,
}
