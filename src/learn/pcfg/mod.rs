//! Reads a probabilistic context-free grammar off a treebank, by relative frequency.
//!
//! The trees are first put into one table of nodes (`corpus`). Their categories are split by their
//! context (`marks`, `names`). Then their rules are counted as Markov chains (`rules`), and their
//! words with smoothing (`lexicon`, `word_class`). `write` prints the result in the language.

mod corpus;
mod lexicon;
mod marks;
mod names;
mod options;
mod rules;
#[cfg(test)]
mod tests;
mod word_class;
mod write;

use std::fmt;

use super::Progress;
use super::model_file::Kind;
use crate::corpus::formats::penn::Treebank;
use crate::text::Diagnostic;
use corpus::Corpus;
use lexicon::Lexicon;
pub use options::{PcfgOptions, RootLabel};
use rules::Rules;

pub const KIND: Kind = Kind { name: "pcfg", version: 1 };

/// A trained grammar. It displays as its text in the language.
pub struct Pcfg {
    start: String,
    rules: Rules,
    lexicon: Lexicon,
}

impl Pcfg {
    pub fn rule_count(&self) -> usize {
        self.rules.values().map(|alternatives| alternatives.len()).sum()
    }

    /// The number of words that have entries. Each class of unknown words counts as one.
    pub fn word_count(&self) -> usize {
        self.lexicon.entries.len()
    }
}

impl fmt::Display for Pcfg {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write::rules(out, &self.start, &self.rules)?;
        write::lexicon(out, &self.lexicon)
    }
}

/// Trains a grammar. It fails if a word has no tag.
pub fn train(
    treebank: &Treebank,
    options: PcfgOptions,
    progress: &mut dyn FnMut(Progress),
) -> Result<Pcfg, Diagnostic> {
    const STAGES: usize = 4;
    let mut stages_done = |done| progress(Progress { done, total: STAGES });

    let mut corpus = Corpus::new(treebank, options.root)?;
    stages_done(1);

    if options.splits {
        marks::learn(&mut corpus);
    }
    stages_done(2);

    let names = names::of_nodes(&corpus, options);
    let rules = rules::estimate(&corpus, &names, options);
    stages_done(3);

    let lexicon = lexicon::estimate(&corpus, &names, options);
    Ok(Pcfg { start: corpus.start.to_string(), rules, lexicon })
}
