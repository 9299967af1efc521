//! Trains a dependency model on a treebank.
//!
//! All of a model's classifiers learn side by side, from the sentences in a random order. The same
//! corpus and options give the same bytes.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fastrand::Rng;

use super::bunsetsu::{BunsetsuView, ChunkerTrainer};
use super::classifier::MAX_CLASSES;
use super::links::{Census, LinkTrainer};
use super::model::{DependencyModel, Units};
use super::words::{LabellerTrainer, TagPair, TaggerTrainer, WordView};
use crate::corpus::{DependencyTree, Sentence};
use crate::dependency::{check_length, is_projective};
use crate::learn::Progress;
use crate::text::{Diagnostic, SharedSort};

/// The first learning rate of the tagger, the labeller and the chunker.
const CLASSIFIER_RATE: f32 = 0.25;

/// The share of sentences that are shown without lemmas and features, so that input may lack them.
const BARE_SHARE: f32 = 0.25;

/// How a dependency model is trained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DependencyOptions {
    /// The number of passes over the treebank. The default is 8.
    pub rounds: usize,
    /// It chooses the first weights and the order of the sentences. The default is 1.
    pub seed: u64,
}

impl Default for DependencyOptions {
    fn default() -> Self {
        DependencyOptions { rounds: 8, seed: 1 }
    }
}

/// A sentence with its right tree.
struct Example {
    sentence: Sentence,
    tree: DependencyTree,
}

/// Sentences with their trees, all of words or all of bunsetsu.
#[derive(Default)]
pub struct Treebank {
    examples: Vec<Example>,
}

impl Treebank {
    /// Adds a sentence. The fault is only a warning if the sentence has heads that form no tree.
    pub fn add(&mut self, sentence: Sentence) -> Result<(), Diagnostic> {
        check_length(&sentence)?;
        let tree = sentence.gold()?.clone();
        self.examples.push(Example { sentence, tree });
        Ok(())
    }

    pub fn sentence_count(&self) -> usize {
        self.examples.len()
    }

    pub fn unit_count(&self) -> usize {
        self.examples.iter().map(|example| example.tree.heads.len()).sum()
    }

    /// The number of trees with crossing links. Each of their links is learned from, though no
    /// parse will have them all.
    pub fn non_projective_count(&self) -> usize {
        self.examples.iter().filter(|example| !is_projective(&example.tree.heads)).count()
    }

    pub fn has_bunsetsu(&self) -> bool {
        self.examples.iter().any(|example| example.sentence.bunsetsu.is_some())
    }

    /// The commonest pairs of tags.
    fn tag_pairs(&self) -> Vec<TagPair> {
        let tokens = self.examples.iter().flat_map(|example| &example.sentence.tokens);
        let pairs = commonest(tokens.map(|token| (token.tag(), token.subtag())).collect());
        let owned =
            |(tag, subtag): (&str, &str)| TagPair { tag: tag.into(), subtag: subtag.into() };
        pairs.into_iter().map(owned).collect()
    }

    /// The commonest labels of the words whose head passes a test.
    fn labels(&self, is_wanted_head: fn(usize) -> bool) -> Vec<String> {
        let mut labels = Vec::new();
        for Example { tree, .. } in &self.examples {
            let words = (0..tree.heads.len()).filter(|&word| is_wanted_head(tree.heads[word]));
            labels.extend(words.filter_map(|word| tree.label(word)));
        }
        commonest(labels).into_iter().map(String::from).collect()
    }
}

/// The commonest values, the commonest first, and as many as a classifier can tell apart.
fn commonest<T: Ord>(values: Vec<T>) -> Vec<T> {
    let mut counts: BTreeMap<T, usize> = BTreeMap::new();
    for value in values {
        *counts.entry(value).or_default() += 1;
    }
    let mut counts: Vec<(T, usize)> = counts.into_iter().collect();
    counts.shared_sort_by_key(|&(_, count)| Reverse(count));
    counts.into_iter().take(MAX_CLASSES).map(|(value, _)| value).collect()
}

/// Trains a model of bunsetsu if the treebank has those, and else a model of words.
pub fn train(
    treebank: &Treebank,
    options: DependencyOptions,
    progress: &mut dyn FnMut(Progress),
) -> DependencyModel {
    let mut run =
        Run { treebank, rounds: options.rounds, rng: Rng::with_seed(options.seed), progress };
    if treebank.has_bunsetsu() { run.train_bunsetsu() } else { run.train_words() }
}

/// One training. All of its random numbers come from one generator, in a fixed order.
struct Run<'a> {
    treebank: &'a Treebank,
    rounds: usize,
    rng: Rng,
    progress: &'a mut dyn FnMut(Progress),
}

impl Run<'_> {
    fn train_bunsetsu(&mut self) -> DependencyModel {
        let mut census = Census::default();
        for Example { sentence, tree } in &self.treebank.examples {
            census.add(&BunsetsuView::new(sentence), &tree.heads);
        }

        let mut links = LinkTrainer::new(&census, &mut self.rng);
        let mut chunker = ChunkerTrainer::new(self.treebank.unit_count());
        self.visit_examples(&mut |Example { sentence, tree }, pace, rng| {
            links.learn(&BunsetsuView::new(sentence), &tree.heads, pace, rng);
            chunker.learn(sentence, pace * CLASSIFIER_RATE);
        });
        let units = Units::Bunsetsu { chunker: chunker.finish() };
        DependencyModel { links: links.finish(), units }
    }

    fn train_words(&mut self) -> DependencyModel {
        let treebank = self.treebank;
        let mut census = Census::default();
        for Example { sentence, tree } in &treebank.examples {
            census.add(&WordView::new(&sentence.tokens), &tree.heads);
        }

        let mut links = LinkTrainer::new(&census, &mut self.rng);
        let mut tagger = TaggerTrainer::new(treebank.tag_pairs(), treebank.unit_count());
        let labels = treebank.labels(|head| head != 0);
        let mut labeller = LabellerTrainer::new(labels, treebank.unit_count());
        self.visit_examples(&mut |Example { sentence, tree }, pace, rng| {
            let view = if rng.f32() < BARE_SHARE {
                WordView::without_morphology(&sentence.tokens)
            } else {
                WordView::new(&sentence.tokens)
            };
            links.learn(&view, &tree.heads, pace, rng);
            labeller.learn(&view, tree, pace * CLASSIFIER_RATE);
            tagger.learn(&sentence.tokens, pace * CLASSIFIER_RATE);
        });

        let root_label = treebank.labels(|head| head == 0).into_iter().next().unwrap_or_default();
        let units = Units::Words { tagger: tagger.finish(), labeller: labeller.finish(root_label) };
        DependencyModel { links: links.finish(), units }
    }

    /// Visits every example in each round, in a new order. `learn` is also given the *pace*, which
    /// scales its learning rates, and falls from 1 to 0 over the whole training.
    fn visit_examples(&mut self, learn: &mut dyn FnMut(&Example, f32, &mut Rng)) {
        let mut order: Vec<&Example> = self.treebank.examples.iter().collect();
        let total = self.rounds.saturating_mul(order.len());
        let mut done = 0;
        for _ in 0..self.rounds {
            self.rng.shuffle(&mut order);
            for example in &order {
                learn(example, 1.0 - done as f32 / total as f32, &mut self.rng);
                done += 1;
                (self.progress)(Progress { done, total });
            }
        }
    }
}
