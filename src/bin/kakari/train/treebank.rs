//! `kakari train pcfg` and `kakari train tags`: grammars that are read off a treebank.

use clap::{Args, ValueEnum, value_parser};

use super::Files;
use crate::outcome;
use crate::outcome::{Outcome, Status};
use crate::progress::Progress;
use crate::treebank::Notation;
use kakari::learn::tags::TagGrammar;
use kakari::learn::{model_file, pcfg, tags};
use kakari::text::Diagnostic;

#[derive(Args)]
pub struct PcfgArguments {
    #[command(flatten)]
    files: Files,
    /// Only the treebank's own categories, rules and words, with no smoothing
    #[arg(long)]
    plain: bool,
    /// How many levels of the tree a category names [default: 2, or 1 with --plain]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..=4))]
    vertical: Option<u8>,
    /// How many sisters a daughter depends on [default: 1, or all with --plain]
    #[arg(long, value_name = "N")]
    horizontal: Option<usize>,
    #[command(flatten)]
    notation: Notation,
}

pub fn pcfg(arguments: PcfgArguments) -> Outcome {
    let PcfgArguments { files, plain, vertical, horizontal, notation } = arguments;
    files.check()?;
    let base = if plain { pcfg::Options::PLAIN } else { pcfg::Options::default() };
    let options = pcfg::Options {
        vertical: vertical.map_or(base.vertical, usize::from),
        horizontal: horizontal.or(base.horizontal),
        ..base
    };
    let progress = Progress::new("counting rules", Some(1));
    let treebank = notation.open(&files.corpus, files.decoding)?;
    let grammar = pcfg::train(&treebank, options, |done, total| progress.set(done, total))?;
    model_file::write(&files.output, pcfg::KIND, &grammar.to_string())?;
    drop(progress);
    let rules: usize = grammar.rules.values().map(|alternatives| alternatives.len()).sum();
    let (trees, words) = (treebank.trees.len(), grammar.entries.len());
    outcome::say(&format!("trees: {trees}, rules: {rules}, words: {words}\n"));
    Ok(Status::Done)
}

#[derive(ValueEnum, Clone, Copy)]
enum Score {
    /// A rule's share of all counts; each sequence takes its own best rule (equation 4)
    Joint,
    /// A rule's share of its sequence's count; the best product wins (equation 3)
    Conditional,
}

#[derive(Args)]
pub struct TagsArguments {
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
    #[arg(value_parser = value_parser!(u8).range(..=tags::MAX_ORDER as i64))]
    ngrams: u8,
    /// One set of n-grams for all phrases, as in Inui and Kotani's experiments
    #[arg(long)]
    pooled: bool,
    #[command(flatten)]
    notation: Notation,
}

pub fn tags(arguments: TagsArguments) -> Outcome {
    let TagsArguments { files, lexicalize, score, ngrams, pooled, notation } = arguments;
    files.check()?;
    let trees = notation.open(&files.corpus, files.decoding)?.trees;
    let lexicalized: Vec<String> = lexicalize.iter().map(|tag| tag.trim().into()).collect();
    for wanted in &lexicalized {
        let mut tags = trees.iter().flat_map(|tree| &tree.leaves).filter_map(|leaf| leaf.tag);
        if !tags.any(|tag| tag.name() == wanted) {
            let corpus = files.corpus.display();
            return Err(Diagnostic::error(format!("no word of {corpus} has the tag `{wanted}`"))
                .hint("--lexicalize takes the corpus's own tags, between commas")
                .into());
        }
    }
    let score = match score {
        Score::Joint => tags::Score::Joint,
        Score::Conditional => tags::Score::Conditional,
    };
    let options = tags::Options { lexicalized, score, order: ngrams.into(), pooled };
    let progress = Progress::new("counting rules", Some(trees.len()));
    let grammar = TagGrammar::train(&trees, options, || progress.advance(1));
    model_file::write(&files.output, tags::KIND, &grammar.to_string())?;
    drop(progress);
    let (sequences, rules) = grammar.size();
    outcome::say(&format!("trees: {}, sequences: {sequences}, rules: {rules}\n", trees.len()));
    Ok(Status::Done)
}
