//! The parses of one sentence: their number, their trees, and sums over all of them.

use std::fmt;
use std::ops::Range;

use super::{Count, Tree};
use crate::api::{Error, Grammar};
use crate::chart;
use crate::term::Lease;
use crate::text::Diagnostic;

/// The parses of a sentence, best first. Each is built only when it is asked for.
///
/// With [`ParseOptions::readings`](super::ParseOptions::readings) the trees are readings. The
/// iterator ends after an error.
pub struct Parses<'a> {
    parser: &'a mut chart::Parser,
    grammar: &'a Grammar,
    lease: &'a Lease,
    has_failed: bool,
}

impl<'a> Parses<'a> {
    pub(super) fn new(
        parser: &'a mut chart::Parser,
        grammar: &'a Grammar,
        lease: &'a Lease,
    ) -> Parses<'a> {
        Parses { parser, grammar, lease, has_failed: false }
    }

    /// Whether the sentence has no parse.
    pub fn is_empty(&self) -> bool {
        self.parser.forest().root().is_none()
    }

    /// How many parses there are in all, found without listing them. A `&{ }` goal runs only when
    /// a tree is built, so the parses that such goals drop are counted too.
    pub fn total(&self) -> Count {
        Count::from_inner(self.parser.forest().count())
    }

    /// How many readings there are if the trees are readings, and otherwise the same as
    /// [`total`](Self::total). Counting readings can reach a limit.
    pub fn total_trees(&mut self) -> Result<Count, Error> {
        Ok(Count::from_inner(self.lease.during(|| self.parser.count())?))
    }

    /// A warning that names the cycle of rules, if one makes the total infinite.
    pub fn cycle_warning(&self) -> Option<Diagnostic> {
        self.parser.cycle()
    }

    /// The natural logarithm of the sum of all the parses' weights. It fails if a cycle of rules
    /// makes that sum infinite.
    pub fn log_probability(&self) -> Result<f64, Error> {
        Ok(self.parser.log_probability()?)
    }

    /// The probability of each phrase, given the sentence. They come from left to right, and the
    /// longer first.
    pub fn posteriors(&self) -> Result<Vec<PhraseProbability>, Error> {
        let phrases = self.parser.posteriors()?.into_iter().map(|phrase| PhraseProbability {
            label: phrase.label.into(),
            span: phrase.from as usize..phrase.to as usize,
            text: phrase.text,
            probability: phrase.expected,
        });
        Ok(phrases.collect())
    }

    /// How large the parser's tables have grown for this sentence.
    pub fn size(&self) -> ParseSize {
        let chart = self.parser.size();
        let forest = self.parser.forest();
        ParseSize {
            chart_edges: chart.edges,
            chart_links: chart.links,
            forest_nodes: forest.nodes.len(),
            forest_edges: forest.edges.len(),
        }
    }
}

impl Iterator for Parses<'_> {
    type Item = Result<Tree, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        match self.lease.during(|| self.parser.next_tree()) {
            Ok(tree) => Some(Ok(Tree::from_inner(tree?, Some(self.grammar)))),
            Err(error) => {
                self.has_failed = true;
                Some(Err(error.into()))
            }
        }
    }
}

impl fmt::Debug for Parses<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Parses").field("total", &self.total()).finish_non_exhaustive()
    }
}

/// How likely it is that some words are a phrase with a given label.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PhraseProbability {
    /// The bare name of the category, as trees show it.
    pub label: String,
    /// The gaps between words at which it starts and ends, counted from 0. Where a text can be cut
    /// in several ways, the gaps of all of them count.
    pub span: Range<usize>,
    /// Its words, with `…` for the middle of a long phrase.
    pub text: String,
    /// The number of such phrases that a parse is expected to have. It is above 1 only where a
    /// category can stand directly above itself.
    pub probability: f64,
}

/// The sizes of the chart and of the forest that was drawn from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseSize {
    /// Phrases and partly read rules, each over some words.
    pub chart_edges: usize,
    /// The ways in which the chart's edges were made.
    pub chart_links: usize,
    /// The words and the edges that are part of a parse.
    pub forest_nodes: usize,
    /// The ways in which the forest's nodes were made.
    pub forest_edges: usize,
}
