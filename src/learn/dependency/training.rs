//! From a treebank to a model. The same corpus and settings give the same bytes.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::bunsetsu_view::BunsetsuView;
use super::labeller::Labeller;
use super::linear::{LinearTrainer, MAX_CLASSES};
use super::links_training::{Census, LinkTrainer};
use super::tagger::Tagger;
use super::word_view::WordView;
use super::{DependencyModel, Units, chunker, labeller, tagger, word_view};
use crate::corpus::{DependencyTree, Sentence};
use crate::dependency::{check_length, is_projective};
use crate::text::Diagnostic;

const CLASSIFIER_RATE: f32 = 0.25;

/// The share of sentences shown without lemmas and features, so that input may lack them.
const BARE_SHARE: f32 = 0.25;

#[derive(Clone, Copy)]
pub struct Settings {
    pub rounds: usize,
    pub seed: u64,
}

/// Sentences with their trees, all of words or all of bunsetsu.
#[derive(Default)]
pub struct Treebank {
    examples: Vec<(Sentence, DependencyTree)>,
    /// Trees with crossing links. Each link is learned from, though no parse will have them all.
    pub non_projective: usize,
}

impl Treebank {
    pub fn add(&mut self, sentence: Sentence) -> Result<(), Diagnostic> {
        check_length(&sentence)?;
        let tree = sentence.gold()?.clone();
        self.non_projective += usize::from(!is_projective(&tree.heads));
        self.examples.push((sentence, tree));
        Ok(())
    }

    pub fn sentences(&self) -> usize {
        self.examples.len()
    }

    pub fn units(&self) -> usize {
        self.examples.iter().map(|(_, tree)| tree.heads.len()).sum()
    }

    pub fn has_bunsetsu(&self) -> bool {
        self.examples.iter().any(|(sentence, _)| sentence.bunsetsu.is_some())
    }

    /// Visits every example in each round, in a new order, at a pace that falls from 1 to 0.
    fn rounds(
        &self,
        rounds: usize,
        rng: &mut Rng,
        progress: &mut dyn FnMut(usize, usize),
        mut learn: impl FnMut(&Sentence, &DependencyTree, f32, &mut Rng),
    ) {
        let mut order: Vec<_> = self.examples.iter().collect();
        let total = rounds.saturating_mul(order.len());
        for round in 0..rounds {
            rng.shuffle(&mut order);
            for (done, (sentence, tree)) in (round * order.len()..).zip(&order) {
                learn(sentence, tree, 1.0 - done as f32 / total as f32, rng);
                progress(done + 1, total);
            }
        }
    }
}

/// The commonest values, as many as a classifier can tell apart.
fn commonest<T: Ord>(values: impl Iterator<Item = T>) -> Vec<T> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    let mut counts: Vec<(T, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    counts.into_iter().take(MAX_CLASSES).map(|(value, _)| value).collect()
}

/// `progress` is told how many steps of how many are done.
pub fn train(
    treebank: &Treebank,
    settings: Settings,
    progress: &mut dyn FnMut(usize, usize),
) -> DependencyModel {
    let rng = &mut Rng::with_seed(settings.seed);
    let train = if treebank.has_bunsetsu() { train_bunsetsu } else { train_words };
    train(treebank, settings.rounds, rng, progress)
}

fn train_bunsetsu(
    treebank: &Treebank,
    rounds: usize,
    rng: &mut Rng,
    progress: &mut dyn FnMut(usize, usize),
) -> DependencyModel {
    let mut census = Census::default();
    for (sentence, tree) in &treebank.examples {
        census.add(&BunsetsuView::new(sentence), &tree.heads);
    }
    let mut links = LinkTrainer::new(&census, rng);
    let mut chunker = LinearTrainer::new(24 * treebank.units(), 21);
    treebank.rounds(rounds, rng, progress, |sentence, tree, pace, rng| {
        links.learn(&BunsetsuView::new(sentence), &tree.heads, pace, rng);
        chunker::learn(&mut chunker, sentence, pace * CLASSIFIER_RATE);
    });
    DependencyModel { links: links.finish(), units: Units::Bunsetsu { chunker: chunker.finish() } }
}

fn train_words(
    treebank: &Treebank,
    rounds: usize,
    rng: &mut Rng,
    progress: &mut dyn FnMut(usize, usize),
) -> DependencyModel {
    let mut census = Census::default();
    for (sentence, tree) in &treebank.examples {
        census.add(&word_view(sentence), &tree.heads);
    }
    let tokens = treebank.examples.iter().flat_map(|(sentence, _)| &sentence.tokens);
    let pairs = commonest(tokens.map(|token| [token.tag(), token.subtag()]));
    let pairs: Vec<_> = pairs.into_iter().map(|pair| pair.map(String::from)).collect();
    let [labels, root_labels] = [false, true].map(|of_root| {
        let labels = treebank.examples.iter().flat_map(|(_, tree)| {
            let words =
                (0..tree.heads.len()).filter(move |&word| (tree.heads[word] == 0) == of_root);
            words.filter_map(|word| tree.label(word))
        });
        commonest(labels).into_iter().map(String::from).collect::<Vec<_>>()
    });

    let mut links = LinkTrainer::new(&census, rng);
    let [mut tagging, mut labelling] =
        [(); 2].map(|()| LinearTrainer::new(12 * treebank.units(), 21));
    treebank.rounds(rounds, rng, progress, |sentence, tree, pace, rng| {
        let is_bare = rng.f32() < BARE_SHARE;
        let view =
            if is_bare { WordView::new(&sentence.tokens, false) } else { word_view(sentence) };
        links.learn(&view, &tree.heads, pace, rng);
        labeller::learn(&mut labelling, &labels, &view, tree, pace * CLASSIFIER_RATE);
        tagger::learn(&mut tagging, &pairs, &sentence.tokens, pace * CLASSIFIER_RATE);
    });
    let root = root_labels.into_iter().next().unwrap_or_default();
    let units = Units::Words {
        tagger: Tagger { pairs, model: tagging.finish() },
        labeller: Labeller { root, labels, model: labelling.finish() },
    };
    DependencyModel { links: links.finish(), units }
}
