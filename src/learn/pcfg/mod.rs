//! Reads a probabilistic context-free grammar off a treebank, by relative frequency.
//!
//! The trees are first annotated (`annotate`), then their rules are counted as Markov chains
//! (`rules`), and their words with smoothing (`lexicon`). `write` prints the result as a grammar.

mod annotate;
mod lexicon;
mod marks;
mod rules;
#[cfg(test)]
mod tests;
mod word_class;
mod write;

use super::model_file::Kind;
use crate::corpus::formats::penn::Treebank;
use crate::text::Diagnostic;
use word_class::WordClasses;

pub const KIND: Kind = Kind { name: "pcfg", version: 1 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// How many levels of the tree a category names: 1 for itself, 2 with its mother.
    pub vertical: usize,
    /// How many sisters to its right a daughter depends on; `None` keeps rules whole.
    pub horizontal: Option<usize>,
    /// Whether categories are split by function tags, unary rules and learned marks.
    pub splits: bool,
    /// Whether rare categories are merged, and unseen words and trees get some probability.
    pub smoothing: bool,
}

impl Options {
    /// The treebank's own rules and words, and nothing else.
    pub const PLAIN: Options =
        Options { vertical: 1, horizontal: None, splits: false, smoothing: false };
}

impl Default for Options {
    fn default() -> Self {
        Options { vertical: 2, horizontal: Some(1), splits: true, smoothing: true }
    }
}

/// Sorted maps throughout, so that the same corpus gives the same bytes.
pub struct Pcfg {
    pub start: String,
    /// Mother, daughters, probability.
    pub rules: rules::Rules,
    /// Word, tag, probability of the word given the tag.
    pub entries: lexicon::Entries,
    pub classes: Option<WordClasses>,
}

/// `progress` is told how many steps of how many are done.
pub fn train(
    treebank: &Treebank,
    options: Options,
    progress: impl Fn(usize, usize),
) -> Result<Pcfg, Diagnostic> {
    let mut corpus = annotate::Corpus::new(treebank)?;
    progress(1, 4);
    if options.splits {
        marks::learn(&mut corpus);
    }
    progress(2, 4);
    let names = corpus.names(options);
    let rules = rules::estimate(&corpus, &names, options);
    progress(3, 4);
    let (entries, classes) = lexicon::estimate(&corpus, &names, options.smoothing);
    Ok(Pcfg { start: corpus.start.to_string(), rules, entries, classes })
}
