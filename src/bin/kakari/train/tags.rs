//! `kakari train tags`: Inui and Kotani's grammar of tag sequences, from brackets alone.

use clap::{Args, ValueEnum, value_parser};
use kakari::train::{TagsModel, TagsOptions, TagsScore};

use super::files::Files;
use super::hint::with_hint;
use crate::output::outcome::{self, Outcome, Status};
use crate::output::progress::ProgressBar;
use crate::treebank::Notation;

#[derive(ValueEnum, Clone, Copy)]
enum Score {
    /// A rule's share of all counts; each sequence takes its own best rule (equation 4)
    Joint,
    /// A rule's share of its sequence's count; the best product wins (equation 3)
    Conditional,
}

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    files: Files,
    /// Tags whose words stand for themselves
    #[arg(long, value_name = "TAG,...", value_delimiter = ',')]
    lexicalize: Vec<String>,
    /// What chooses among the rules for a sequence that was seen
    #[arg(long, default_value = "joint")]
    score: Score,
    /// The length of the n-grams that divide unseen sequences; with 0 those get no parse
    #[arg(long, value_name = "N", default_value_t = 5)]
    #[arg(value_parser = value_parser!(u8).range(..=TagsOptions::MAX_ORDER as i64))]
    ngrams: u8,
    /// One set of n-grams for all phrases, as in Inui and Kotani's experiments
    #[arg(long)]
    pooled: bool,
    #[command(flatten)]
    notation: Notation,
}

pub fn run(Arguments { files, lexicalize, score, ngrams, pooled, notation }: Arguments) -> Outcome {
    files.check()?;
    let mut options = TagsOptions::default();
    options.lexicalized = lexicalize.iter().map(|tag| tag.trim().into()).collect();
    options.score = match score {
        Score::Joint => TagsScore::Joint,
        Score::Conditional => TagsScore::Conditional,
    };
    options.order = ngrams.into();
    options.pooled = pooled;

    let treebank = notation.open(&files.corpus, files.decoding)?;
    let bar = ProgressBar::new("counting rules", treebank.tree_count());
    let trained = TagsModel::train(&treebank, &options, &mut |progress| bar.show(progress));
    // The order has been checked already, so only a tag can be at fault.
    let hint = "--lexicalize takes the corpus's own tags, between commas";
    let model = trained.map_err(|error| with_hint(error, hint))?;
    files.write(&model.file_text())?;
    drop(bar);

    outcome::say(&format!(
        "trees: {}, sequences: {}, rules: {}\n",
        treebank.tree_count(),
        model.sequence_count(),
        model.rule_count(),
    ));
    Ok(Status::Done)
}
