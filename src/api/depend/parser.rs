//! A trained model or a grammar of penalties, as one thing that prices the links of a sentence.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::links::{LabelSource, Links};
use super::model::Model;
use crate::api::input::Sentence;
use crate::api::{Error, Grammar, ParseOptions};
use crate::corpus;
use crate::dependency::{Costs, Penalties};
use crate::text::Diagnostic;

/// One thread's dependency parser. A clone is cheap, and is for another thread.
#[derive(Clone, Debug)]
pub struct DependencyParser {
    source: CostSource,
    /// What the grammar's goals have written.
    output: String,
    /// The warnings that wait to be taken.
    warnings: Vec<Diagnostic>,
    /// The messages of all the warnings that this parser or a clone of it has given.
    warned_of: Arc<Mutex<Vec<String>>>,
}

#[derive(Clone, Debug)]
enum CostSource {
    Model(Model),
    Penalties { grammar: Grammar, options: ParseOptions },
}

impl DependencyParser {
    /// A parser that asks a grammar's `penalty/4` or `penalty/5`. It fails if neither is defined.
    pub fn from_grammar(grammar: &Grammar, options: &ParseOptions) -> Result<Self, Error> {
        Penalties::new(grammar.inner(), options.settings())?;
        Ok(Self::new(CostSource::Penalties { grammar: grammar.clone(), options: options.clone() }))
    }

    /// A parser that asks a trained model.
    pub fn from_model(model: &Model) -> Self {
        Self::new(CostSource::Model(model.clone()))
    }

    fn new(source: CostSource) -> Self {
        let warned_of = Arc::default();
        DependencyParser { source, output: String::new(), warnings: Vec::new(), warned_of }
    }

    /// Cuts a sentence into the units that are linked, and prices every link between them. A model
    /// also supplies the tags or the bunsetsu that the sentence lacks.
    pub fn parse(&mut self, sentence: Sentence) -> Result<Links, Unparsed> {
        let mut sentence = sentence.into_inner();
        let priced = match self.source.clone() {
            CostSource::Model(model) => self.ask_model(model, &mut sentence),
            CostSource::Penalties { grammar, options } => {
                self.ask_grammar(&grammar, &options, &mut sentence)
            }
        };

        let sentence = Sentence::from_inner(sentence);
        match priced {
            Ok((costs, labels)) => Ok(Links::new(sentence, costs, labels)),
            Err(error) => Err(Unparsed { sentence: Box::new(sentence), error }),
        }
    }

    /// What the grammar's goals have written for the last sentence, and has not been taken yet.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    /// The warnings about the input since the last call, such as that its tags are not the model's.
    /// Each holds for a whole input, so a parser and its clones give it only once.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings)
    }

    /// The sentence with the bunsetsu that the parser finds in it, if it is a model of bunsetsu.
    pub(crate) fn find_bunsetsu(&self, mut sentence: corpus::Sentence) -> Option<corpus::Sentence> {
        match &self.source {
            CostSource::Model(model) if model.links_bunsetsu() => {
                model.inner().prepare(&mut sentence).ok()?;
                Some(sentence)
            }
            _ => None,
        }
    }

    fn ask_model(
        &mut self,
        model: Model,
        sentence: &mut corpus::Sentence,
    ) -> Result<(Costs, LabelSource), Error> {
        let warning = model.inner().prepare(sentence)?;
        let costs = model.inner().costs(sentence)?;
        if let Some(warning) = warning {
            self.warn_once(warning);
        }
        Ok((costs, LabelSource::Model(model)))
    }

    fn ask_grammar(
        &mut self,
        grammar: &Grammar,
        options: &ParseOptions,
        sentence: &mut corpus::Sentence,
    ) -> Result<(Costs, LabelSource), Error> {
        let mut penalties = Penalties::new(grammar.inner(), options.settings())?;
        let priced = penalties.costs(sentence);
        self.output = penalties.take_output();

        let (costs, labels) = priced?;
        Ok((costs, LabelSource::Penalties(labels)))
    }

    fn warn_once(&mut self, warning: Diagnostic) {
        let mut warned_of = self.warned_of.lock().unwrap_or_else(PoisonError::into_inner);
        if !warned_of.contains(&warning.message) {
            warned_of.push(warning.message.clone());
            self.warnings.push(warning);
        }
    }
}

/// A sentence whose links could not be priced, and the reason. `?` turns it into an [`Error`].
#[derive(Clone, Debug)]
pub struct Unparsed {
    sentence: Box<Sentence>,
    error: Error,
}

impl Unparsed {
    /// The sentence, as far as it had been cut. A [`Writer`](super::Writer) can hold its place in
    /// the output.
    pub fn sentence(&self) -> &Sentence {
        &self.sentence
    }

    /// What went wrong.
    pub fn error(&self) -> &Error {
        &self.error
    }
}

impl From<Unparsed> for Error {
    fn from(unparsed: Unparsed) -> Error {
        unparsed.error
    }
}

impl fmt::Display for Unparsed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(out)
    }
}

impl std::error::Error for Unparsed {}
