//! The features of links between bunsetsu, which all point rightward.
//!
//! In the templates, `m` is the modifier and `h` the head; `mb` is the bunsetsu before the modifier
//! and `ma` the one after it, and likewise `hb` and `ha`.

use smallvec::SmallVec;

use super::description::Bunsetsu;
use super::juman;
use crate::corpus::Sentence;
use crate::learn::dependency::classifier::{Feature, bucket, conjoin, mix};
use crate::learn::dependency::links::{Candidates, View};

/// So many bunsetsu after a head are searched for one that is more like the modifier.
const LIKENESS_REACH: usize = 8;

/// A sentence of bunsetsu, as the link scorers see it.
pub struct BunsetsuView {
    /// With a blank before the first and after the last.
    padded: Vec<Bunsetsu>,
}

impl BunsetsuView {
    pub fn new(sentence: &Sentence) -> Self {
        let mut padded = Vec::with_capacity(sentence.unit_count() + 2);
        padded.push(Bunsetsu::default());
        let mut depth = 0;
        for index in 0..sentence.unit_count() {
            let tokens = juman::retag(sentence.unit(index), sentence.tag_set);
            let bunsetsu = Bunsetsu::new(&tokens, depth);
            depth = bunsetsu.depth_after;
            padded.push(bunsetsu);
        }
        padded.push(Bunsetsu::default());
        BunsetsuView { padded }
    }

    /// A bunsetsu between its neighbours.
    fn window(&self, index: usize) -> [&Bunsetsu; 3] {
        [&self.padded[index], &self.padded[index + 1], &self.padded[index + 2]]
    }

    /// All that follow a bunsetsu, with the blank at the end.
    fn after(&self, index: usize) -> &[Bunsetsu] {
        &self.padded[index + 2..]
    }

    fn add_link(&self, modifier: usize, head: usize, between: &Between, out: &mut Candidates) {
        let [mb, m, ma] = self.window(modifier);
        let [hb, h, ha] = self.window(head);

        // The distance, finely and in three classes, and how many bunsetsu follow the head.
        let far = bucket(head - modifier);
        let near = far.min(2) + u64::from(far > 5);
        let rest = (self.unit_count() - 1 - head).min(3) as u64;
        let nesting =
            mix((m.depth_after - h.depth).clamp(-1, 1) as u64, (m.depth_after > 0).into());

        // What the link passes over.
        let commas = between.count(|b| b.has_comma);
        let predicates = between.count(|b| b.is_predicate);
        let topics = between.count(|b| b.is_topic);
        let rivals = between.count(|b| b.end == m.end);
        let like_head = between.count(|b| b.role == h.role);
        let clauses = between.count(|b| b.is_predicate && b.has_comma);

        // The signs of a coordination: the two ends are alike, and so are their left neighbours.
        let alike = m.likeness(h);
        let more_alike_before = between.count(|b| m.likeness(b) >= alike.max(1)).min(1);
        let more_alike_after =
            self.after(head).iter().take(LIKENESS_REACH).any(|b| m.likeness(b) > alike);
        let shared = m.letters.count_shared(h.letters).min(3);
        let same = u8::from(m.first == h.first) + 2 * u8::from(m.shape == h.shape);
        let parallel = if head > modifier + 1 {
            1 + mb.likeness(hb) + 5 * u64::from(mb.end == hb.end)
        } else {
            0
        };

        conjoin!(out.linear, 1;
            [m.kind, far] [m.kind, h.role] [m.kind, h.kind] [m.kind, h.subtag] [m.kind, h.lemma]
            [m.end, h.lemma, near] [m.kind, h.kind, near] [m.kind, h.subtag, near]
            [m.kind, h.role, h.kind] [m.kind, h.role, h.tail, h.punctuation]
            [m.tail, m.punctuation, h.role, h.kind] [m.kind, h.lemma, h.kind]
            [m.lemma, m.end, h.role] [m.lemma, m.kind, near] [m.lemma, m.end, h.kind]
            [m.lemma, h.lemma] [m.lemma, m.end, h.subtag] [m.subtag, m.kind, h.subtag, near]
            [m.subtag, m.kind, h.role, h.kind] [m.subtag, m.end, h.lemma]
            [m.last_letter, m.end, h.last_letter] [m.kind, h.first, near]
            [m.kind, h.first_tag, near] [m.kind, h.last_letter]
            [m.before_end, m.kind, h.role, h.conjugation] [m.kind, h.role, h.before_end]
            [m.kind, h.role, rest] [m.tail, m.punctuation, rest == 0] [m.lemma, m.kind, rest == 0]
            [m.kind, h.kind, commas] [m.kind, h.role, predicates] [m.kind, h.kind, like_head]
            [m.kind, h.role, topics] [m.kind, h.role, rivals]
            [m.kind, h.has_comma, clauses, rest == 0] [m.has_comma, h.has_comma, commas, near]
            [nesting, m.brackets, h.brackets] [m.kind, nesting] [m.kind, m.brackets, h.brackets]
            [m.kind, alike, near] [m.kind, shared, same]
            [m.kind, alike, more_alike_before, more_alike_after] [m.kind, parallel, h.role]
            [m.kind, h.kind, ha.role] [m.kind, h.role, ha.kind] [m.kind, h.end, ha.lemma]
            [m.kind, h.kind, ha.kind] [m.kind, h.kind, ha.subtag, near]
            [m.kind, h.role, hb.kind, near] [m.kind, h.kind, hb.kind] [mb.kind, m.kind, h.kind]
            [mb.kind, m.kind, near] [m.kind, ma.kind, h.role, near] [m.kind, ma.role, h.kind]
            [m.kind, ma.lemma, near] [m.kind, modifier == 0, h.kind, rest == 0]
            [m.kind, m.shape, h.shape]
        );
        for &kind in &between.kinds {
            conjoin!(out.linear, 2; [m.kind, kind] [m.kind, h.role, kind]);
            conjoin!(out.network, 2; [kind]);
        }
        conjoin!(out.network, 1;
            [far] [commas] [predicates] [topics] [rivals] [like_head] [clauses] [nesting] [alike]
            [more_alike_before, more_alike_after] [shared] [same] [parallel]
            [m.kind == h.kind, m.end == h.end]
        );
        out.finish_link(head);
    }
}

impl View for BunsetsuView {
    fn unit_count(&self) -> usize {
        self.padded.len() - 2
    }

    fn describe_unit(&self, unit: usize, out: &mut Vec<Feature>) {
        let [before, b, after] = self.window(unit);
        let later_predicates =
            self.after(unit).iter().filter(|later| later.is_predicate).take(3).count() as u64;
        conjoin!(out, 0;
            [b.lemma] [b.tag] [b.subtag] [b.last_letter] [b.shape] [b.first] [b.first_tag] [b.end]
            [b.kind] [b.tail] [b.before_end] [b.conjugation] [b.punctuation] [b.role] [b.brackets]
            [b.role, b.kind] [unit == 0] [bucket(self.unit_count() - 1 - unit)] [later_predicates]
            [before.kind] [before.subtag] [after.kind] [after.subtag] [after.role] [after.lemma]
        );
        for &lemma in &b.lemmas {
            conjoin!(out, 3; [lemma]);
        }
    }

    fn list_candidates(&self, modifier: usize, out: &mut Candidates) {
        // Neither of the last two has a choice, so their links need no features.
        let last = self.unit_count() - 1;
        if modifier == last {
            return out.finish_root();
        }
        if modifier + 1 == last {
            return out.finish_link(last);
        }

        let mut between = Between::default();
        for head in modifier + 1..=last {
            self.add_link(modifier, head, &between, out);
            between.add(&self.padded[head + 1]);
        }
    }
}

/// What lies between a modifier and a head that moves away from it.
#[derive(Default)]
struct Between<'a> {
    all: SmallVec<[&'a Bunsetsu; 16]>,
    /// Their kinds, each once.
    kinds: SmallVec<[Feature; 16]>,
}

impl<'a> Between<'a> {
    /// It bounds the work for a link in a very long sentence. The nearest bunsetsu count most.
    const MAX_KEPT: usize = 32;

    fn add(&mut self, bunsetsu: &'a Bunsetsu) {
        if self.all.len() < Self::MAX_KEPT {
            self.all.push(bunsetsu);
            if !self.kinds.contains(&bunsetsu.kind) {
                self.kinds.push(bunsetsu.kind);
            }
        }
    }

    /// How many pass a test: 0, 1, or 2 for any more.
    fn count(&self, test: impl Fn(&Bunsetsu) -> bool) -> u64 {
        self.all.iter().filter(|bunsetsu| test(bunsetsu)).count().min(2) as u64
    }
}
