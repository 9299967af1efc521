//! Learning weights for the rules of a given grammar.

use std::fmt;

use super::treebank::Treebank;
use crate::api::{Error, Grammar, ParseOptions};
use crate::learn::model_file;
use crate::learn::weights::{self, Examples, Observer, Unparsed, em, loglinear, perceptron};
use crate::text::{Diagnostic, Severity};

/// How weights are learned. Each method tells an [`Observer`] a figure of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// Probabilities from plain or partly bracketed sentences, by the inside-outside algorithm. The
    /// figure is the log likelihood.
    Em {
        /// It disturbs the first weights at random, which tells apart rules that start out alike.
        seed: Option<u64>,
    },
    /// Weights that make the bracketed parses likeliest. The figure is the penalised log
    /// likelihood.
    Loglinear {
        /// How strongly the log weights are drawn to the grammar's own.
        l2: f64,
    },
    /// Weights that make the bracketed parses best. The figure is the number of mistakes.
    Perceptron {
        /// By how much, as a logarithm, the right parse must win for each wrong bracket.
        margin: Option<f64>,
    },
}

impl Method {
    /// The greatest `l2`, and the greatest `margin`. The least is 0.
    pub const MAX_AMOUNT: f64 = 1000.0;
}

/// A treebank that has been parsed with a grammar, so that the grammar's weights can be learned.
pub struct WeightTrainer<'a> {
    treebank: &'a Treebank,
    examples: Examples<'a>,
}

impl<'a> WeightTrainer<'a> {
    /// Parses every sentence. It fails if one of them reaches a limit, or meets a fault.
    pub fn new(
        grammar: &Grammar,
        options: &ParseOptions,
        treebank: &'a Treebank,
        observer: &mut dyn Observer,
    ) -> Result<Self, Error> {
        let grammar = weights::as_one_file(grammar.inner(), grammar.loader())?;
        let examples = Examples::new(&grammar, options.settings(), treebank.inner(), observer)?;
        Ok(WeightTrainer { treebank, examples })
    }

    /// A remark on the sentences that are left out because they have no parse. It is an error if
    /// that is all of them, and otherwise a warning. It has a hint if the first may have been
    /// misread as a tree with labels.
    pub fn unparsed(&self) -> Option<Diagnostic> {
        let count = self.examples.unparsed().len();
        let Unparsed { tree, unknown_word } = self.examples.unparsed().first()?;
        let treebank = self.treebank.inner();

        let is_all = count == treebank.trees.len();
        let severity = if is_all { Severity::Error } else { Severity::Warning };
        let message = format!("left out for want of a parse: {}", self.of_all(count));
        let label = match unknown_word {
            Some(word) => format!("the first, with the unknown word `{word}`"),
            None => "the first".into(),
        };
        let remark = Diagnostic::new(severity, message).label(treebank.place(*tree), label);

        let first = &treebank.trees[*tree];
        let has_labels = first.phrases.iter().any(|phrase| phrase.label.is_some())
            || first.leaves.iter().any(|leaf| leaf.tag.is_some());
        let hint = "if the first name in each bracket is a word, read the brackets as unlabelled";
        Some(if has_labels { remark.hint(hint) } else { remark })
    }

    /// A warning about the sentences whose parses all lack some bracket.
    pub fn partial(&self) -> Option<Diagnostic> {
        let partial = self.examples.partial();
        let place = self.treebank.inner().place(*partial.first()?);
        let message = format!("no parse has all the brackets in {}", self.of_all(partial.len()));
        let warning = Diagnostic::warning(message).label(place, "the first");
        Some(warning.hint("the parses that come nearest are used"))
    }

    /// Whether the brackets rule out any parse. If not, only [`Method::Em`] can learn anything.
    pub fn is_informative(&self) -> bool {
        self.examples.is_informative()
    }

    /// Trains for at most so many rounds, and gives the text of the trained grammar's file. That is
    /// the grammar's own text, with its files joined into one and with the new weights written in.
    pub fn train(
        &mut self,
        method: Method,
        max_rounds: usize,
        observer: &mut dyn Observer,
    ) -> Result<String, Error> {
        if let Some(error) = self.unparsed().filter(Diagnostic::is_fatal) {
            return Err(error.into());
        }

        let examples = &mut self.examples;
        let (kind, log_weights) = match method {
            Method::Em { seed } => (weights::EM, em::train(examples, max_rounds, seed, observer)?),
            Method::Loglinear { l2 } => (
                weights::LOGLINEAR,
                loglinear::train(examples, max_rounds, checked(l2)?, observer)?,
            ),
            Method::Perceptron { margin } => {
                let margin = margin.map(checked).transpose()?.filter(|&margin| margin > 0.0);
                (weights::PERCEPTRON, perceptron::train(examples, max_rounds, margin, observer)?)
            }
        };
        Ok(model_file::wrap(kind, &examples.parameters().write(&log_weights)))
    }

    fn of_all(&self, count: usize) -> String {
        format!("{count} of {} sentences", self.treebank.tree_count())
    }
}

/// Refuses an `l2` or a `margin` with which the sums of weights might overflow.
fn checked(amount: f64) -> Result<f64, Diagnostic> {
    if !(0.0..=Method::MAX_AMOUNT).contains(&amount) {
        let message = format!("{amount} is not a number from 0 to {}", Method::MAX_AMOUNT);
        return Err(Diagnostic::error(message));
    }
    Ok(amount)
}

impl fmt::Debug for WeightTrainer<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("WeightTrainer").field("treebank", self.treebank).finish_non_exhaustive()
    }
}
