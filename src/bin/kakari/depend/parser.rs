//! A trained model or a grammar of penalties, as one thing that prices the links of a sentence.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashSet;

use crate::grammar::GrammarOptions;
use crate::outcome::Failure;
use kakari::chart::Settings;
use kakari::corpus::{DependencyTree, Sentence};
use kakari::dependency::{Costs, Labels, Penalties, Search, check_length};
use kakari::grammar::{Extension, Grammar};
use kakari::learn::dependency::{DependencyModel, LinkScores};
use kakari::learn::model_file;
use kakari::text::Diagnostic;

/// A clone shares the model or the grammar, and is for another thread.
#[derive(Clone)]
pub enum DependencyParser {
    /// With the warnings that have been given, since each holds for a whole input.
    Model(Arc<DependencyModel>, Arc<Mutex<FxHashSet<String>>>),
    Grammar(Arc<Grammar>, Settings),
}

/// The costs of a sentence's links, and what there is to say beside them.
pub struct Priced {
    pub costs: Costs,
    labels: Labels,
    pub warning: Option<Diagnostic>,
}

/// Loads the model that `--model` names.
pub fn link_scores(path: &str) -> Result<Arc<dyn Extension>, String> {
    let model = DependencyModel::load(Path::new(path)).map_err(|fault| fault.to_string())?;
    Ok(Arc::new(LinkScores(model)))
}

impl DependencyParser {
    pub fn load(path: &Path, options: &GrammarOptions) -> Result<Self, Failure> {
        if model_file::kind_of(path).is_none() {
            return Ok(DependencyParser::of_grammar(options.load(path)?, options.settings())?);
        }
        if !options.lexicon.is_empty() || options.model.is_some() {
            return Err(Diagnostic::error(
                "--lexicon and --model are for a grammar, not for a model",
            )
            .into());
        }
        Ok(DependencyParser::Model(Arc::new(DependencyModel::load(path)?), Arc::default()))
    }

    /// Fails if the grammar has no penalties.
    pub fn of_grammar(grammar: Arc<Grammar>, settings: Settings) -> Result<Self, Diagnostic> {
        Penalties::new(&grammar, settings.clone())?;
        Ok(DependencyParser::Grammar(grammar, settings))
    }

    /// Cuts the sentence into the units that are linked, and prices the links. What a grammar's
    /// goals write is added to `output`.
    pub fn price(
        &self,
        sentence: &mut Sentence,
        output: &mut String,
    ) -> Result<Priced, Vec<Diagnostic>> {
        match self {
            DependencyParser::Model(model, said) => {
                let prepared = model
                    .prepare(sentence)
                    .and_then(|warning| check_length(sentence).map(|()| warning));
                let is_new = |warning: &Diagnostic| {
                    said.lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .insert(warning.message.clone())
                };
                let warning = prepared.map_err(|fault| vec![fault])?.filter(is_new);
                Ok(Priced { costs: model.costs(sentence), labels: Labels::default(), warning })
            }
            DependencyParser::Grammar(grammar, settings) => {
                let mut penalties =
                    Penalties::new(grammar, settings.clone()).map_err(|fault| vec![fault])?;
                let priced = penalties.costs(sentence);
                output.push_str(&penalties.take_output());
                priced.map(|(costs, labels)| Priced { costs, labels, warning: None })
            }
        }
    }

    pub fn label(&self, sentence: &Sentence, priced: &Priced, heads: Vec<usize>) -> DependencyTree {
        let labels = match self {
            DependencyParser::Model(model, _) => model.labels(sentence, &heads),
            DependencyParser::Grammar(..) => priced.labels.of(&heads),
        };
        DependencyTree { heads, labels }
    }

    pub fn best(&self, sentence: &Sentence, priced: &Priced) -> Option<DependencyTree> {
        let heads = Search::BEST.trees(&priced.costs).ok()?.next()?;
        Some(self.label(sentence, priced, heads))
    }

    /// The sentence with the bunsetsu that a model of bunsetsu finds in it.
    pub fn find_bunsetsu(&self, mut sentence: Sentence) -> Option<Sentence> {
        let DependencyParser::Model(model, _) = self else { return None };
        (model.links_bunsetsu() && model.prepare(&mut sentence).is_ok()).then_some(sentence)
    }
}
