//! Supplies the tags that the input lacks, so that links are always scored from both columns.
//!
//! A greedy left-to-right classifier chooses among the pairs of tags that the corpus had. A given
//! tag narrows the choice to the pairs that have it, in whichever column. So `saw/VBD` can become
//! `VERB` and `VBD`, though the input put the treebank's second tag first.

use crate::corpus::{Field, Token};
use crate::learn::dependency::classifier::{
    Feature, Linear, LinearTrainer, atom, conjoin, ending, folded_atom, shape,
};

/// The classifier's size: so many slots for each word of the corpus, up to 2 to a power.
const SLOTS_PER_WORD: usize = 12;
const MAX_SLOT_BITS: u32 = 21;

/// The length of the beginning that describes a word.
const BEGINNING_CHARS: usize = 3;

/// A word's two tags, which CoNLL-U calls UPOS and XPOS.
pub struct TagPair {
    pub tag: String,
    pub subtag: String,
}

impl TagPair {
    /// Whether each tag that a token has is one of these two.
    fn admits(&self, token: &Token) -> bool {
        let is_here = |given: &str| given.is_empty() || given == self.tag || given == self.subtag;
        is_here(token.tag()) && is_here(token.subtag())
    }
}

/// What a tagger made of the tags that a sentence came with.
pub enum GivenTags {
    Usable,
    /// More than half of the words had a tag that the corpus did not have.
    MostlyUnknown,
}

/// A trained tagger.
pub struct Tagger {
    /// The classifier's classes.
    pub pairs: Vec<TagPair>,
    pub model: Linear,
}

impl Tagger {
    /// Gives both tags to each token that lacks one, or whose first tag the model does not know.
    pub fn complete(&self, tokens: &mut [Token]) -> GivenTags {
        let has_subtags = self.pairs.iter().any(|pair| !pair.subtag.is_empty());
        let is_complete = |token: &Token| {
            self.pairs.iter().any(|pair| pair.tag == token.tag())
                && token.subtag().is_empty() != has_subtags
        };
        if tokens.iter().all(is_complete) {
            return GivenTags::Usable;
        }

        let mut classes = Vec::with_capacity(tokens.len());
        let mut unknown_count = 0;
        walk(tokens, &mut |token, features| {
            let mut class = self
                .best_among(features, &|pair| pair.admits(token))
                .or_else(|| self.best_among(features, &|pair| pair.tag == token.tag()));
            if class.is_none() {
                unknown_count += 1;
                class = self.best_among(features, &|_| true);
            }
            classes.push(class);
            class
        });

        for (token, class) in tokens.iter_mut().zip(classes) {
            if let Some(class) = class
                && !is_complete(token)
            {
                let TagPair { tag, subtag } = &self.pairs[class];
                *token = std::mem::take(token).with(Field::Tag, tag).with(Field::Subtag, subtag);
            }
        }
        if 2 * unknown_count > tokens.len() { GivenTags::MostlyUnknown } else { GivenTags::Usable }
    }

    /// The class of the likeliest pair that passes a test.
    fn best_among(&self, features: &[Feature], test: &dyn Fn(&TagPair) -> bool) -> Option<usize> {
        let classes = (0..self.pairs.len()).filter(|&class| test(&self.pairs[class]));
        self.model.best(features, classes)
    }
}

/// A tagger while it learns.
pub struct TaggerTrainer {
    pairs: Vec<TagPair>,
    model: LinearTrainer,
}

impl TaggerTrainer {
    pub fn new(pairs: Vec<TagPair>, corpus_words: usize) -> Self {
        let model = LinearTrainer::new(SLOTS_PER_WORD * corpus_words, MAX_SLOT_BITS);
        TaggerTrainer { pairs, model }
    }

    /// Learns from each word whose pair of tags is one of the classes.
    pub fn learn(&mut self, tokens: &[Token], rate: f32) {
        walk(tokens, &mut |token, features| {
            let is_right =
                |pair: &TagPair| pair.tag == token.tag() && pair.subtag == token.subtag();
            let class = self.pairs.iter().position(is_right)?;
            self.model.learn(features, self.pairs.len(), class, rate);
            Some(class)
        });
    }

    pub fn finish(self) -> Tagger {
        Tagger { pairs: self.pairs, model: self.model.finish() }
    }
}

/// The classes that were chosen for the two words before, each plus 1, or 0 where there is none.
#[derive(Clone, Copy, Default)]
struct History {
    last: Feature,
    before_last: Feature,
}

/// Gives a word's class from the word and its features.
type Choose<'a> = dyn FnMut(&Token, &[Feature]) -> Option<usize> + 'a;

/// Goes through a sentence from the left, so that each choice can depend on the earlier ones.
fn walk(tokens: &[Token], choose: &mut Choose) {
    let mut features = Vec::new();
    let mut history = History::default();
    for (at, token) in tokens.iter().enumerate() {
        features.clear();
        describe(tokens, at, history, &mut features);
        let class = choose(token, &features);
        let last = class.map_or(0, |class| class as Feature + 1);
        history = History { last, before_last: history.last };
    }
}

/// In the templates, `b1` and `b2` are the words before, `a1` and `a2` are the words after, and
/// `t1` and `t2` are the classes before.
fn describe(tokens: &[Token], at: usize, history: History, out: &mut Vec<Feature>) {
    let text = |offset| {
        at.checked_add_signed(offset).and_then(|at| tokens.get(at)).map_or("", Token::form)
    };
    let [b2, b1, word, a1, a2] = [-2, -1, 0, 1, 2].map(|offset| folded_atom(text(offset)));
    let end = |offset, len_char| folded_atom(ending(text(offset), len_char));
    let beginning = folded_atom(&text(0).chars().take(BEGINNING_CHARS).collect::<String>());
    let History { last: t1, before_last: t2 } = history;

    conjoin!(out, 0;
        [] [word] [atom(text(0))] [end(0, 1)] [end(0, 2)] [end(0, 3)] [end(0, 4)] [beginning]
        [shape(text(0)), at == 0] [shape(text(0)), shape(text(1))] [t1] [t2, t1] [t1, word]
        [t1, end(0, 2)] [b1] [b2] [a1] [a2] [end(-1, 3)] [end(1, 3)] [b1, word] [word, a1]
    );
}
