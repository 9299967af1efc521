//! The priced links of one sentence, and the search for trees among them.

use std::fmt;
use std::sync::Arc;

use super::model::Model;
use super::tree::DependencyTree;
use crate::api::input::Sentence;
use crate::api::{Count, Error};
use crate::dependency::{Costs, Labels, NoTree, Search};
use crate::text::Diagnostic;
use crate::{corpus, forest};

/// Where a tree gets its labels.
pub(super) enum LabelSource {
    /// A model labels each finished tree.
    Model(Model),
    /// A grammar has given each link its label along with its cost.
    Penalties(Labels),
}

/// Every possible link of one sentence, with its cost. A tree costs the sum of its links.
///
/// The trees that are found are projective, and have one root.
pub struct Links {
    sentence: Arc<Sentence>,
    costs: Costs,
    labels: LabelSource,
}

impl Links {
    pub(super) fn new(sentence: Sentence, costs: Costs, labels: LabelSource) -> Links {
        Links { sentence: Arc::new(sentence), costs, labels }
    }

    /// The sentence as the parser has cut and tagged it.
    pub fn sentence(&self) -> &Sentence {
        &self.sentence
    }

    /// Forbids every link whose head comes before its modifier.
    pub fn keep_head_final(&mut self) {
        self.costs.keep_head_final();
    }

    /// A cheapest tree, if there is any.
    pub fn best(&self) -> Option<DependencyTree> {
        self.trees(Search::BEST).ok()?.next()
    }

    /// The trees that a search wants, cheapest first. Only Kato and Ehara's algorithm can fail, if
    /// it is asked for too many.
    pub fn trees(
        &self,
        search: Search,
    ) -> Result<impl Iterator<Item = DependencyTree> + Send, Error> {
        let all_heads = search.trees(&self.costs).map_err(|fault| self.placed(fault))?;
        Ok(all_heads.map(|heads| self.tree(heads)))
    }

    /// The number of tied trees if the search wants those, and else the number of all trees.
    pub fn count(&self, search: Search) -> Result<Count, Error> {
        let count = search.count(&self.costs).map_err(|fault| self.placed(fault))?;
        Ok(Count::from_inner(forest::Count::Finite(count)))
    }

    /// The reason why a search has found no tree, and a note that says so in words.
    pub fn why_no_tree(&self, search: Search) -> (NoTree, Diagnostic) {
        let reason = search.why_none(&self.costs);
        (reason, self.placed(reason.diagnostic(self.sentence.inner())))
    }

    fn tree(&self, heads: Vec<usize>) -> DependencyTree {
        let labels = match &self.labels {
            LabelSource::Model(model) => model.inner().labels(self.sentence.inner(), &heads),
            LabelSource::Penalties(labels) => labels.of(&heads),
        };
        let links = corpus::DependencyTree { heads, labels };
        DependencyTree::priced(self.sentence.clone(), links, &self.costs)
    }

    fn placed(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.label(self.sentence.place(), "in this sentence")
    }
}

impl fmt::Debug for Links {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Links").field("sentence", &self.sentence.text()).finish_non_exhaustive()
    }
}
