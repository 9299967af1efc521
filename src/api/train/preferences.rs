//! Learning preferences among a grammar's disjuncts from plain sentences.

use std::fmt;
use std::sync::Arc;

use crate::api::input::Sentence;
use crate::api::{Error, Grammar, ParseOptions};
use crate::chart::MAX_WEIGHED_PARSES;
use crate::learn::preferences::{self, Trainer, Unused, Written};
use crate::learn::{Progress, model_file};
use crate::text::{Diagnostic, Severity};
use crate::{corpus, grammar};

/// Learns how often a corpus uses each disjunct, so that the likeliest readings can come first.
///
/// Call [`round`](Self::round) until it has converged, or for as long as you care to wait, and then
/// take the [`preferences`](Self::preferences).
pub struct PreferenceTrainer {
    trainer: Trainer,
    corpus: Vec<corpus::Sentence>,
    is_first_round: bool,
}

/// What one pass over the corpus found.
///
/// The first round takes the sentences that were of no use out of the corpus, and tells of them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PreferenceRound {
    /// Whether the counts have stopped changing.
    pub has_converged: bool,
    /// A diagnostic for each sentence that was left out because it reached a limit.
    pub limits: Vec<Diagnostic>,
    /// A remark on the sentences that were left out because they have no parse. It is an error if
    /// that is all of them, and otherwise a warning.
    pub unparsed: Option<Diagnostic>,
    /// A warning about the sentences that have so many parses that only the best were counted.
    pub cut_short: Option<Diagnostic>,
}

/// Learned preferences.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Preferences {
    /// The text of a file for [`LoadOptions::preferences`](crate::LoadOptions::preferences).
    pub file_text: String,
    /// The number of disjunctions that the corpus used.
    pub disjunction_count: usize,
}

impl PreferenceTrainer {
    /// A trainer for a corpus, whose blank sentences are dropped.
    ///
    /// Training changes the grammar, and so needs one of its own. If this one has clones, it is
    /// loaded again.
    pub fn new(
        grammar: Grammar,
        options: &ParseOptions,
        corpus: Vec<Sentence>,
    ) -> Result<Self, Error> {
        let mut corpus: Vec<_> = corpus.into_iter().map(Sentence::into_inner).collect();
        corpus.retain(|sentence| !sentence.text.trim().is_empty() || !sentence.tokens.is_empty());
        let trainer = Trainer::new(unshared(grammar)?, options.settings());
        Ok(PreferenceTrainer { trainer, corpus, is_first_round: true })
    }

    /// The number of sentences that are still in the corpus.
    pub fn sentence_count(&self) -> usize {
        self.corpus.len()
    }

    /// Parses the corpus under the preferences so far, and counts again. It fails if a sentence
    /// meets a fault in the grammar.
    pub fn round(&mut self, progress: &mut dyn FnMut(Progress)) -> Result<PreferenceRound, Error> {
        let counted = self.trainer.round(&self.corpus, progress)?;
        let mut round = PreferenceRound::default();
        if self.is_first_round {
            round = self.explain(&counted.unused)?;
            round.cut_short = self.explain_cut_short(&counted.cut_short);
            self.leave_out(&counted.unused);
            self.is_first_round = false;
        }
        round.has_converged = counted.has_converged;
        Ok(round)
    }

    /// The preferences as the rounds so far have left them.
    pub fn preferences(&self) -> Preferences {
        let Written { text, disjunction_count } = self.trainer.write();
        Preferences { file_text: model_file::wrap(preferences::KIND, &text), disjunction_count }
    }

    /// Says why some sentences were of no use. An error comes with the limits that came before it.
    fn explain(&self, unused: &[Unused]) -> Result<PreferenceRound, Error> {
        let mut faults = Vec::new();
        let mut unparsed = Vec::new();
        for Unused { sentence, fault } in unused {
            let sentence = &self.corpus[*sentence];
            let Some(fault) = fault else {
                unparsed.push(sentence);
                continue;
            };
            faults.push(fault.clone().label(sentence.place(), "in this sentence"));
            if fault.severity != Severity::Limit {
                return Err(faults.into());
            }
        }

        let total = self.corpus.len();
        let remark = unparsed.first().map(|first| {
            let count = unparsed.len();
            let severity = if count == total { Severity::Error } else { Severity::Warning };
            let message = format!("left out for want of a parse: {count} of {total} sentences");
            Diagnostic::new(severity, message).label(first.place(), "the first")
        });
        Ok(PreferenceRound { limits: faults, unparsed: remark, ..PreferenceRound::default() })
    }

    fn explain_cut_short(&self, sentences: &[usize]) -> Option<Diagnostic> {
        let first = &self.corpus[*sentences.first()?];
        let message = format!(
            "only the {MAX_WEIGHED_PARSES} best parses are counted in {} of {} sentences",
            sentences.len(),
            self.corpus.len()
        );
        Some(Diagnostic::new(Severity::Warning, message).label(first.place(), "the first"))
    }

    fn leave_out(&mut self, unused: &[Unused]) {
        for (index, sentence) in std::mem::take(&mut self.corpus).into_iter().enumerate() {
            if unused.binary_search_by_key(&index, |unused| unused.sentence).is_err() {
                self.corpus.push(sentence);
            }
        }
    }
}

/// The compiled grammar itself if nobody else holds it, and otherwise a newly loaded one.
fn unshared(grammar: Grammar) -> Result<grammar::Grammar, Error> {
    let compiled = grammar.inner().clone();
    let loader = grammar.loader().clone();
    drop(grammar);
    if let Some(compiled) = Arc::into_inner(compiled) {
        return Ok(compiled);
    }
    let loaded = loader.load();
    loaded.grammar.and_then(Arc::into_inner).ok_or_else(|| loaded.diagnostics.into())
}

impl fmt::Debug for PreferenceTrainer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("PreferenceTrainer")
            .field("sentence_count", &self.sentence_count())
            .finish_non_exhaustive()
    }
}
