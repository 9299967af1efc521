//! A probabilistic grammar that is read off a treebank.

use std::fmt;

use super::treebank::Treebank;
use crate::api::Error;
use crate::learn::pcfg::{self, PcfgOptions};
use crate::learn::{Progress, model_file};

/// A probabilistic context-free grammar, with the relative frequencies of a treebank's rules. It
/// displays as a grammar in kakari's language.
pub struct Pcfg(pcfg::Pcfg);

impl Pcfg {
    /// Trains a grammar. It fails if a word of the treebank has no tag.
    pub fn train(
        treebank: &Treebank,
        options: PcfgOptions,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Pcfg, Error> {
        Ok(Pcfg(pcfg::train(treebank.inner(), options, progress)?))
    }

    /// The text of its file: the grammar between two comments, which show that the file is whole.
    pub fn file_text(&self) -> String {
        model_file::wrap(pcfg::KIND, &self.to_string())
    }

    /// The number of its rules.
    pub fn rule_count(&self) -> usize {
        self.0.rule_count()
    }

    /// The number of words that have entries. Each class of unknown words counts as one.
    pub fn word_count(&self) -> usize {
        self.0.word_count()
    }
}

impl fmt::Display for Pcfg {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl fmt::Debug for Pcfg {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Pcfg")
            .field("rule_count", &self.rule_count())
            .field("word_count", &self.word_count())
            .finish_non_exhaustive()
    }
}
