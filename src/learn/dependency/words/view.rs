//! The features of links between words.
//!
//! The linear templates extend those of McDonald, Crammer and Pereira (2005). In them, `m` is the
//! modifier and `h` the head; `mb` is the word before the modifier and `ma` the word after it, and
//! likewise `hb` and `ha`.

use super::word::{Class, Morphology, Word, describe_words};
use crate::corpus::{Field, Token};
use crate::learn::dependency::classifier::{Feature, atom, bucket, conjoin, mix};
use crate::learn::dependency::links::{Candidates, View};

/// So many blank words stand beyond each end of the sentence, so that every word has neighbours.
const PADDING: usize = 3;

/// A sentence of words, as the link scorers and the labeller see it.
pub struct WordView<'a> {
    tokens: &'a [Token],
    padded: Vec<Word>,
    morphology: Morphology,
}

impl<'a> WordView<'a> {
    /// A view that uses lemmas and morphological features, if any token has them.
    pub fn new(tokens: &'a [Token]) -> Self {
        let is_bare = |token: &Token| {
            token.get(Field::Lemma).is_empty() && token.get(Field::Features).is_empty()
        };
        let morphology =
            if tokens.iter().all(is_bare) { Morphology::Ignored } else { Morphology::Used };
        WordView::with(tokens, morphology)
    }

    /// A view of the tokens as if they had no lemmas and no morphological features.
    pub fn without_morphology(tokens: &'a [Token]) -> Self {
        WordView::with(tokens, Morphology::Ignored)
    }

    fn with(tokens: &'a [Token], morphology: Morphology) -> Self {
        let mut padded = Vec::with_capacity(tokens.len() + 2 * PADDING);
        padded.extend([Word::default(); PADDING]);
        describe_words(tokens, morphology, &mut padded);
        padded.extend([Word::after_end(); PADDING]);
        WordView { tokens, padded, morphology }
    }

    #[inline]
    pub(super) fn word(&self, index: usize) -> &Word {
        &self.padded[index + PADDING]
    }

    /// A word with `N / 2` neighbours on each side.
    #[inline]
    pub(super) fn window<const N: usize>(&self, index: usize) -> [&Word; N] {
        let words = &self.padded[index + PADDING - N / 2..][..N];
        let mut window = [&words[0]; N];
        for at in 1..N {
            window[at] = &words[at];
        }
        window
    }

    fn add_root(&self, modifier: usize, out: &mut Candidates) {
        let [before, m, after] = self.window(modifier);
        let last = self.unit_count() - 1;
        let from_start = bucket(modifier);
        let from_end = bucket(last - modifier);
        let all_verbs = self.word(last).verbs_before;

        conjoin!(out.linear, 1;
            [] [m.lemma] [m.fine] [m.fine, m.features] [m.fine, from_start] [m.tag, from_end]
            [m.fine, m.opener] [m.fine, m.clause] [m.fine, m.last_verb]
            [m.fine, m.verbs_before, all_verbs] [m.fine, m.clause, m.last_verb, m.verbs_before]
            [before.kind, m.fine] [m.fine, after.kind] [before.tag, m.tag, after.tag]
            [m.tag, m.depth != 0] [m.tag, m.opener, m.closer]
        );
        conjoin!(out.network, 1; [] [all_verbs] [bucket(self.unit_count())] [m.depth != 0]);
        out.finish_root();
    }

    /// Adds the links to some heads, which lie ever further from the modifier on one side.
    fn add_links(&self, modifier: usize, heads: impl Iterator<Item = usize>, out: &mut Candidates) {
        let mut between = Between::default();
        for head in heads {
            self.add_link(modifier, head, &between, out);
            between.add(self.word(head));
        }
    }

    fn add_link(&self, modifier: usize, head: usize, between: &Between, out: &mut Candidates) {
        let [mb, m, ma] = self.window(modifier);
        let [hb, h, ha] = self.window(head);
        let Geometry { side, far, tags } = self.geometry(modifier, head);
        let nesting = (m.depth - h.depth).clamp(-1, 1) as u64;

        let count = |class| between.count_of_class(class);
        let verbs = count(Class::Verb);
        let marks = count(Class::Punctuation);
        let nouns = count(Class::Noun);
        let coordinators = count(Class::Coordinator);
        let like_head = between.count_of_tag(h.tag);
        let like_modifier = between.count_of_tag(m.tag);

        conjoin!(out.linear, 2;
            [h.lemma, side] [h.fine, far] [m.fine, far] [m.form, far] [tags, far]
            [h.fine, m.fine, far] [h.fine, m.fine, side] [h.lemma, m.lemma, side]
            [h.lemma, m.fine, side] [h.fine, m.form, side] [h.lemma, m.tag, far]
            [h.tag, m.form, far] [h.form, m.kind, side] [tags, h.features, m.features]
            [tags, h.shape, m.shape] [tags, h.ending] [tags, m.ending] [tags, ha.tag, mb.tag]
            [tags, hb.tag, mb.tag] [tags, ha.tag, ma.tag] [tags, hb.tag, ma.tag]
            [h.fine, m.fine, side, hb.kind] [h.fine, m.fine, side, ha.kind]
            [h.fine, m.fine, side, mb.kind] [h.fine, m.fine, side, ma.kind] [tags, far, ha.tag]
            [tags, far, hb.tag] [tags, far, ma.tag] [tags, far, mb.tag] [h.lemma, m.opener, side]
            [h.fine, m.opener, m.lemma] [tags, m.opener, far] [tags, h.opener, m.opener]
            [h.fine, m.fine, m.opener, like_head] [tags, m.opener, m.before_opener]
            [tags, h.closer, m.opener] [tags, m.closer, h.opener] [tags, m.closer, m.opener]
            [h.fine, m.fine, h.clause, m.clause] [tags, h.last_verb, m.last_verb]
            [tags, h.verbs_before, m.clause] [h.fine, m.kind, side, h.last_verb]
            [h.fine, m.kind, side, like_head] [tags, like_head, like_modifier]
            [h.fine, m.fine, side, verbs, marks] [h.tag, m.kind, side, verbs, nouns]
            [tags, coordinators, marks, h.fine == m.fine] [tags, count(Class::Subordinator), verbs]
            [tags, count(Class::Adposition), m.opener] [tags, count(Class::Auxiliary), verbs]
            [m.kind, side, nesting]
            [h.lemma == m.lemma, h.ending == m.ending, h.shape == m.shape, m.opener]
            [m.kind, modifier + 1 == self.unit_count(), h.fine, h.verbs_before, h.clause]
        );
        for &TagCount { tag, .. } in &between.tags {
            conjoin!(out.linear, 3; [tags, tag]);
        }
        conjoin!(out.network, 2;
            [far] [side, verbs] [side, marks] [side, nouns] [side, coordinators] [side, like_head]
            [side, like_modifier] [side, count(Class::Auxiliary)] [side, count(Class::Pronoun)]
            [side, count(Class::Adposition)] [side, count(Class::Subordinator)] [nesting] [tags]
            [h.fine == m.fine, h.lemma == m.lemma, h.opener == m.opener, h.shape == m.shape]
        );
        out.finish_link(head);
    }

    #[inline]
    pub(super) fn geometry(&self, modifier: usize, head: usize) -> Geometry {
        let side = head > modifier;
        Geometry {
            side,
            far: 2 * bucket(head.abs_diff(modifier)) + u64::from(side),
            tags: mix(self.word(head).tag, self.word(modifier).tag) ^ u64::from(side),
        }
    }
}

impl View for WordView<'_> {
    fn unit_count(&self) -> usize {
        self.tokens.len()
    }

    fn describe_unit(&self, unit: usize, out: &mut Vec<Feature>) {
        // The three words before, the word, and the three words after.
        let [b3, b2, b1, w, a1, a2, a3] = self.window(unit);
        conjoin!(out, 0;
            [w.form] [w.lemma] [w.tag] [w.fine] [w.features] [w.ending] [w.shape] [w.kind] [b1.form]
            [a1.form] [b1.fine] [a1.fine] [b1.tag] [a1.tag] [b2.kind] [a2.kind] [b2.tag] [a2.tag]
            [b3.tag] [a3.tag] [w.opener] [w.before_opener] [w.closer] [w.clause] [w.last_verb]
            [w.verbs_before] [bucket(unit)] [bucket(self.unit_count() - 1 - unit)] [b1.tag, w.tag]
            [w.tag, a1.tag]
        );
        if self.morphology == Morphology::Used {
            for (name, value) in self.tokens[unit].features() {
                conjoin!(out, 4; [atom(name), atom(value)]);
            }
        }
    }

    fn list_candidates(&self, modifier: usize, out: &mut Candidates) {
        self.add_root(modifier, out);
        self.add_links(modifier, (0..modifier).rev(), out);
        self.add_links(modifier, modifier + 1..self.unit_count(), out);
    }
}

/// The values that most templates of a link start from.
pub(super) struct Geometry {
    /// Whether the head comes after the modifier.
    pub side: bool,
    /// The distance's bucket, with the side.
    pub far: Feature,
    /// The tags of the two ends, with the side.
    pub tags: Feature,
}

/// The words between a modifier and a head that moves away from it.
#[derive(Default)]
struct Between {
    classes: [u8; Class::COUNT],
    tags: Vec<TagCount>,
}

struct TagCount {
    tag: Feature,
    count: u8,
}

impl Between {
    /// It bounds the work for a link where a corpus has very many tags.
    const MAX_TAGS: usize = 20;
    /// Counts are told apart up to these numbers.
    const MAX_OF_CLASS: u8 = 2;
    const MAX_OF_TAG: u8 = 3;

    fn add(&mut self, word: &Word) {
        let of_class = &mut self.classes[word.class as usize];
        *of_class = (*of_class + 1).min(Self::MAX_OF_CLASS);

        if let Some(seen) = self.tags.iter_mut().find(|seen| seen.tag == word.tag) {
            seen.count = (seen.count + 1).min(Self::MAX_OF_TAG);
        } else if self.tags.len() < Self::MAX_TAGS {
            self.tags.push(TagCount { tag: word.tag, count: 1 });
        }
    }

    fn count_of_class(&self, class: Class) -> u8 {
        self.classes[class as usize]
    }

    fn count_of_tag(&self, tag: Feature) -> u8 {
        self.tags.iter().find(|seen| seen.tag == tag).map_or(0, |seen| seen.count)
    }
}
