//! Labels the links of a finished tree, each by a classifier that can see the tree around it.

use super::view::{Geometry, WordView};
use crate::corpus::DependencyTree;
use crate::learn::dependency::classifier::{Feature, Linear, LinearTrainer, conjoin};

/// The classifier's size: so many slots for each word of the corpus, up to 2 to a power.
const SLOTS_PER_WORD: usize = 12;
const MAX_SLOT_BITS: u32 = 21;

/// A link is described by at most so many of its head's other modifiers.
const MAX_SISTERS: usize = 8;

/// A trained labeller.
pub struct Labeller {
    /// Whatever the corpus calls the root. The classifier is not asked about that.
    pub root_label: String,
    /// The classifier's classes.
    pub labels: Vec<String>,
    pub model: Linear,
}

impl Labeller {
    /// A label for each word of a tree.
    pub fn label(&self, view: &WordView, heads: &[usize]) -> Vec<String> {
        let mut labels = vec![self.root_label.clone(); heads.len()];
        for_each_link(view, heads, &mut |word, features| {
            let class = self.model.best(features, 0..self.labels.len());
            labels[word] = class.map(|class| self.labels[class].clone()).unwrap_or_default();
        });
        labels
    }
}

/// A labeller while it learns.
pub struct LabellerTrainer {
    labels: Vec<String>,
    model: LinearTrainer,
}

impl LabellerTrainer {
    pub fn new(labels: Vec<String>, corpus_words: usize) -> Self {
        let model = LinearTrainer::new(SLOTS_PER_WORD * corpus_words, MAX_SLOT_BITS);
        LabellerTrainer { labels, model }
    }

    /// Learns from each link of a tree whose label is one of the classes.
    pub fn learn(&mut self, view: &WordView, tree: &DependencyTree, rate: f32) {
        for_each_link(view, &tree.heads, &mut |word, features| {
            let right = tree.label(word);
            if let Some(class) = self.labels.iter().position(|label| Some(label.as_str()) == right)
            {
                self.model.learn(features, self.labels.len(), class, rate);
            }
        });
    }

    pub fn finish(self, root_label: String) -> Labeller {
        Labeller { root_label, labels: self.labels, model: self.model.finish() }
    }
}

/// Calls `visit` with each word but the root, and with the features of its link.
fn for_each_link(view: &WordView, heads: &[usize], visit: &mut dyn FnMut(usize, &[Feature])) {
    let linked_words = || (0..heads.len()).filter(|&word| heads[word] != 0);
    let mut modifiers = vec![Vec::new(); heads.len()];
    for word in linked_words() {
        modifiers[heads[word] - 1].push(word);
    }

    let mut features = Vec::new();
    for word in linked_words() {
        features.clear();
        describe_link(view, word, heads, &modifiers, &mut features);
        visit(word, &features);
    }
}

/// Adds the features of the link from a word that is not the root. `modifiers` lists those of each
/// word. In the templates, `m` is the word, `mb` and `ma` are its neighbours, and `h` is its head.
fn describe_link(
    view: &WordView,
    word: usize,
    heads: &[usize],
    modifiers: &[Vec<usize>],
    out: &mut Vec<Feature>,
) {
    let head = heads[word] - 1;
    let [mb, m, ma] = view.window(word);
    let h = view.word(head);
    let Geometry { side, far, tags } = view.geometry(word, head);
    let above = heads[head].checked_sub(1).map_or(0, |above| view.word(above).fine);

    conjoin!(out, 1;
        [] [m.form, side] [m.lemma, h.tag] [m.fine, side] [h.lemma, m.tag, side] [h.lemma, m.lemma]
        [h.fine, m.fine, side] [tags, far] [tags, m.features] [tags, h.features] [tags, mb.kind]
        [tags, ma.kind] [tags, m.opener] [tags, above] [tags, h.shape, m.shape] [m.ending, m.tag]
        [tags, modifiers[word].len().min(3) as u64] [m.kind, h.fine, h.last_verb]
    );
    for &daughter in &modifiers[word] {
        let d = view.word(daughter);
        let is_after = daughter > word;
        conjoin!(out, 2; [tags, d.tag, is_after] [m.fine, d.kind, is_after] [h.lemma, d.kind]);
    }
    for &sister in modifiers[head].iter().filter(|&&sister| sister != word).take(MAX_SISTERS) {
        let s = view.word(sister);
        conjoin!(out, 3; [tags, s.kind, sister > word, sister > head]);
    }
}
