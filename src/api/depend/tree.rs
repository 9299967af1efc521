//! One dependency tree, with the sentence that it is over.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::api::input::Sentence;
use crate::api::{Error, Tree};
use crate::corpus;
use crate::dependency::{Bracketings, Costs, declared};
use crate::text::Diagnostic;

/// A head for each unit of a sentence. The *units* are its bunsetsu if it has any, else its words.
#[derive(Clone)]
pub struct DependencyTree {
    sentence: Arc<Sentence>,
    links: corpus::DependencyTree,
    /// The cost of each unit's link, if the tree was found by its cost.
    link_costs: Option<Vec<f64>>,
}

impl DependencyTree {
    /// The dependencies that a parse of `sentence` declares with `link/2,3` and `bunsetsu/2`.
    ///
    /// A unit that no link leaves is a root. It fails if the declarations contradict each other, or
    /// name a word that the sentence lacks.
    pub fn declared(parse: &Tree, sentence: &Sentence) -> Result<DependencyTree, Error> {
        let Some(grammar) = parse.grammar() else {
            return Err(Diagnostic::error("only a grammar's parse can declare links").into());
        };
        let (sentence, links) =
            declared::dependencies(grammar.inner(), sentence.inner(), parse.inner())?;
        let sentence = Arc::new(Sentence::from_inner(sentence));
        Ok(DependencyTree { sentence, links, link_costs: None })
    }

    pub(super) fn priced(
        sentence: Arc<Sentence>,
        links: corpus::DependencyTree,
        costs: &Costs,
    ) -> DependencyTree {
        let link_costs = links.heads.iter().enumerate().map(|(unit, &head)| costs.of(unit)[head]);
        DependencyTree { link_costs: Some(link_costs.collect()), sentence, links }
    }

    /// The sentence, cut into the tokens that the units are made of.
    pub fn sentence(&self) -> &Sentence {
        &self.sentence
    }

    /// The text of each unit.
    pub fn units(&self) -> impl ExactSizeIterator<Item = Cow<'_, str>> {
        (0..self.heads().len()).map(|unit| self.sentence.inner().unit_text(unit))
    }

    /// The tokens of each unit, as ranges of the sentence's, if the units are bunsetsu.
    pub fn bunsetsu(&self) -> Option<&[Range<usize>]> {
        self.sentence.inner().bunsetsu.as_deref()
    }

    /// The head of each unit. As in CoNLL-U, a head counts from 1, and a root's head is 0.
    pub fn heads(&self) -> &[usize] {
        &self.links.heads
    }

    /// The label of the link from the unit at an index, which counts from 0.
    pub fn label(&self, index: usize) -> Option<&str> {
        self.links.label(index)
    }

    /// The sum of the links' costs. A declared tree has none.
    pub fn cost(&self) -> Option<f64> {
        Some(self.link_costs()?.iter().sum())
    }

    /// The cost of each unit's link. With a model that is minus the logarithm of its probability.
    pub fn link_costs(&self) -> Option<&[f64]> {
        self.link_costs.as_deref()
    }

    /// All the ways to write the tree in Kato and Ehara's notation, such as `(<owls> <hoot>)`.
    pub fn bracketings(&self) -> impl Iterator<Item = String> + use<> {
        Bracketings::new(self.units(), self.heads())
    }

    pub(crate) fn inner(&self) -> &corpus::DependencyTree {
        &self.links
    }
}

impl fmt::Debug for DependencyTree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("DependencyTree")
            .field("sentence", &self.sentence.text())
            .field("heads", &self.links.heads)
            .field("labels", &self.links.labels)
            .finish_non_exhaustive()
    }
}
