//! Training a dependency model.

use std::fmt;

use crate::api::Error;
use crate::api::depend::Model;
use crate::api::input::Sentence;
use crate::learn::Progress;
use crate::learn::dependency::{self, DependencyOptions};
use crate::text::Diagnostic;

/// Sentences with their right dependency trees, as a [`Reader`](crate::input::Reader) gives them
/// from CoNLL-U, KNP or CaboCha files. The default is an empty treebank.
#[derive(Default)]
pub struct DependencyTreebank(dependency::Treebank);

impl DependencyTreebank {
    /// Adds a sentence, unless it lacks heads, is very long, or has heads that form no tree.
    ///
    /// In KNP's and CaboCha's formats the last of these is only a warning, since published corpora
    /// have a few such sentences.
    pub fn add(&mut self, sentence: Sentence) -> Result<(), Diagnostic> {
        self.0.add(sentence.into_inner())
    }

    /// The number of its sentences.
    pub fn sentence_count(&self) -> usize {
        self.0.sentence_count()
    }

    /// The number of its words, or of its bunsetsu.
    pub fn unit_count(&self) -> usize {
        self.0.unit_count()
    }

    /// The number of trees with crossing links. Each of their links is learned from, though no
    /// parse will have them all.
    pub fn non_projective_count(&self) -> usize {
        self.0.non_projective_count()
    }

    /// Whether its trees link bunsetsu rather than words.
    pub fn has_bunsetsu(&self) -> bool {
        self.0.has_bunsetsu()
    }

    /// Trains a model. It fails if there are no sentences.
    pub fn train(
        &self,
        options: DependencyOptions,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Model, Error> {
        if self.sentence_count() == 0 {
            return Err(Diagnostic::error("there are no dependency trees to train on").into());
        }
        Ok(Model::from_inner(dependency::train(&self.0, options, progress)))
    }
}

impl fmt::Debug for DependencyTreebank {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("DependencyTreebank")
            .field("sentence_count", &self.sentence_count())
            .finish_non_exhaustive()
    }
}
