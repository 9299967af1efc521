//! Attachment scores: how many units got the right head.
//!
//! A parser may cut a sentence in another way than the treebank does. So units are compared by
//! their *extents*, the stretches of the sentence's text that they cover, and a link is right if
//! both its ends are.

use std::ops::Range;

use crate::corpus::{DependencyTree, Sentence};

/// So many right out of so many.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// The number that were right.
    pub right: usize,
    /// The number of all.
    pub total: usize,
}

impl Share {
    /// The share from 0 to 100. It is 0 if the total is.
    pub fn percent(self) -> f64 {
        100.0 * self.right as f64 / self.total.max(1) as f64
    }

    fn count(&mut self, is_right: bool) {
        self.right += usize::from(is_right);
        self.total += 1;
    }
}

/// A sentence with a dependency tree over its units.
#[derive(Clone, Copy)]
pub struct Linked<'a> {
    pub sentence: &'a Sentence,
    pub tree: &'a DependencyTree,
}

/// The scores of dependency trees, summed over sentences.
///
/// Punctuation is scored like any word. The last bunsetsu, whose head is no choice, is not scored.
#[derive(Clone, Debug, Default)]
pub struct AttachmentScores {
    coverage: Share,
    unlabelled: Share,
    labelled: Share,
    /// Whether the parser ever gave a label.
    has_labels: bool,
    exact: Share,
    bunsetsu_precision: Share,
    bunsetsu_recall: Share,
}

impl AttachmentScores {
    /// The sentences that got a tree. In one that did not, every head counts as wrong.
    pub fn coverage(&self) -> Share {
        self.coverage
    }

    /// The units that got the right head.
    pub fn unlabelled(&self) -> Share {
        self.unlabelled
    }

    /// The words that got the right head and the right label. It is `None` for bunsetsu, and if the
    /// parser never gave a label.
    pub fn labelled(&self) -> Option<Share> {
        (self.has_labels && self.labelled.total > 0).then_some(self.labelled)
    }

    /// The sentences in which every head was right.
    pub fn exact(&self) -> Share {
        self.exact
    }

    /// The right ones among the bunsetsu that the parser found. It is `None` if the parser never
    /// had to find any.
    pub fn bunsetsu_precision(&self) -> Option<Share> {
        self.has_bunsetsu().then_some(self.bunsetsu_precision)
    }

    /// The gold bunsetsu that the parser found, or `None` likewise.
    pub fn bunsetsu_recall(&self) -> Option<Share> {
        self.has_bunsetsu().then_some(self.bunsetsu_recall)
    }

    /// The harmonic mean of those two, from 0 to 100.
    pub fn bunsetsu_f1(&self) -> Option<f64> {
        let precision = self.bunsetsu_precision()?;
        let recall = self.bunsetsu_recall()?;
        Some(Share { right: 2 * recall.right, total: precision.total + recall.total }.percent())
    }

    fn has_bunsetsu(&self) -> bool {
        self.bunsetsu_precision.total + self.bunsetsu_recall.total > 0
    }

    /// Scores the parse of one sentence, or the lack of one.
    pub(crate) fn add(&mut self, gold: Linked, parse: Option<Linked>) {
        self.coverage.count(parse.is_some());
        self.has_labels |= parse.is_some_and(|parse| !parse.tree.labels.is_empty());

        let has_bunsetsu = gold.sentence.bunsetsu.is_some();
        let scored_count = gold.tree.heads.len().saturating_sub(usize::from(has_bunsetsu));
        let gold = Measured::new(gold);
        let parse = parse.map(Measured::new);

        let mut is_exact = parse.is_some();
        for unit in 0..scored_count {
            let found = parse.as_ref().and_then(|parse| parse.same_link(&gold, unit));
            self.unlabelled.count(found.is_some());
            is_exact &= found.is_some();

            if !has_bunsetsu {
                // Treebanks and grammars name the root's label as they please.
                let is_root = gold.tree.heads[unit] == 0;
                let is_right = |link: Link| is_root || link.label == gold.tree.label(unit);
                self.labelled.count(found.is_some_and(is_right));
            }
        }
        self.exact.count(is_exact);
    }

    /// Scores the bunsetsu that were found in the gold's morphemes.
    pub(crate) fn add_bunsetsu(&mut self, gold: &Sentence, found: &Sentence) {
        let gold = extents(gold);
        let found = extents(found);
        for extent in &found {
            self.bunsetsu_precision.count(gold.contains(extent));
        }
        for extent in &gold {
            self.bunsetsu_recall.count(found.contains(extent));
        }
    }
}

/// A link of a parse that the gold has too.
#[derive(Clone, Copy)]
struct Link<'a> {
    label: Option<&'a str>,
}

/// What a unit depends on, in terms that do not depend on how the sentence was cut.
#[derive(PartialEq)]
enum Head<'a> {
    Root,
    Unit(&'a Range<usize>),
    /// A faulty tree may have a head that lies outside its sentence.
    Outside,
}

/// A tree with the extents of its units.
struct Measured<'a> {
    tree: &'a DependencyTree,
    extents: Vec<Range<usize>>,
}

impl<'a> Measured<'a> {
    fn new(linked: Linked<'a>) -> Self {
        Measured { tree: linked.tree, extents: extents(linked.sentence) }
    }

    fn head(&self, unit: usize) -> Head<'_> {
        match self.tree.heads[unit] {
            0 => Head::Root,
            head => self.extents.get(head - 1).map_or(Head::Outside, Head::Unit),
        }
    }

    /// This tree's link that has the same two ends as the one from a unit of the `gold`.
    fn same_link(&self, gold: &Measured, gold_unit: usize) -> Option<Link<'a>> {
        let extent = &gold.extents[gold_unit];
        let unit = self.extents.binary_search_by_key(&extent.start, |own| own.start).ok()?;
        let is_same = self.extents[unit] == *extent && self.head(unit) == gold.head(gold_unit);
        is_same.then(|| Link { label: self.tree.label(unit) })
    }
}

/// The bytes that each unit covers, if the tokens are written without spaces.
fn extents(sentence: &Sentence) -> Vec<Range<usize>> {
    let mut extents = Vec::with_capacity(sentence.unit_count());
    let mut start = 0;
    for unit in 0..sentence.unit_count() {
        let len_byte: usize = sentence.unit(unit).iter().map(|token| token.form().len()).sum();
        extents.push(start..start + len_byte);
        start += len_byte;
    }
    extents
}
