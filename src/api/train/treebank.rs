//! A file of bracketed sentences, to train on or to score against.

use std::fmt;

use crate::api::Error;
use crate::corpus::formats::penn;
use crate::learn::weights::em;
use crate::text::Source;

/// What the first name in a bracket is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Brackets {
    /// It is the bracket's label: `(NP (D a) (N girl))`.
    Labelled,
    /// It is a word, as every name is: `((a girl) sang)`.
    Unlabelled,
}

/// Sentences with their brackets: Penn Treebank trees, brackets without labels, or plain lines. The
/// brackets may be partial.
pub struct Treebank(penn::Treebank);

impl Treebank {
    /// Reads all the trees of a text. Without `brackets`, their kind is told from the text.
    /// [`input::read_file`](crate::input::read_file) gives the source of a file.
    pub fn read(source: Source, brackets: Option<Brackets>) -> Result<Treebank, Error> {
        let is_labelled = brackets.map(|brackets| brackets == Brackets::Labelled);
        Ok(Treebank(penn::Treebank::read(source, is_labelled)?))
    }

    /// Adds the trees of another file.
    pub fn append(&mut self, other: Treebank) {
        self.0.append(other.0);
    }

    /// Whether a text starts as a file of trees does, rather than as a grammar.
    pub fn recognises(text: &str) -> bool {
        penn::looks_like_trees(text)
    }

    /// The name of its first file.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The number of its sentences, which is at least 1.
    pub fn tree_count(&self) -> usize {
        self.0.trees.len()
    }

    /// Whether any phrase has a label.
    pub fn has_labels(&self) -> bool {
        self.0.trees.iter().flat_map(|tree| &tree.phrases).any(|phrase| phrase.label.is_some())
    }

    /// The text of a grammar that has every binary rule over so many categories, and gives each of
    /// the treebank's words every category. [`Method::Em`](super::Method::Em) can start from that.
    pub fn full_grammar(&self, category_count: usize) -> String {
        em::full_grammar(&self.0.trees, category_count)
    }

    pub(crate) fn inner(&self) -> &penn::Treebank {
        &self.0
    }
}

impl fmt::Debug for Treebank {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Treebank")
            .field("name", &self.name())
            .field("tree_count", &self.tree_count())
            .finish_non_exhaustive()
    }
}
