//! The features of links between bunsetsu, which all point rightward.
//!
//! A bunsetsu is described by its content word and by how it ends, as since Uchimoto, Sekine and
//! Isahara (1999). Likeness between the two ends stands in for an analysis of coordination.

use smallvec::SmallVec;

use super::feature::{Feature, atom, conjoin, ending, mix, rough, shape};
use super::juman;
use super::links::{Offers, View};
use crate::corpus::formats::cabocha;
use crate::corpus::{Field, Sentence, Token};

#[derive(Clone, Default)]
struct Bunsetsu {
    /// Of the content word.
    lemma: Feature,
    tag: Feature,
    subtag: Feature,
    last_letter: Feature,
    shape: Feature,
    /// Of the first word.
    first: Feature,
    first_tag: Feature,
    /// The last word if it is a function word, and else its tag and conjugated form.
    end: Feature,
    /// `end` with the punctuation after it: what the bunsetsu seeks in a head.
    kind: Feature,
    /// All the function words.
    tail: Feature,
    /// The function word before the last, or the content word's tag.
    before_end: Feature,
    conjugation: Feature,
    punctuation: Feature,
    /// What the bunsetsu offers a modifier: whether it is nominal, a predicate, or both.
    role: Feature,
    tags: Feature,
    brackets: u8,
    /// How many brackets are open at the content word, and after the bunsetsu.
    depth: i32,
    depth_after: i32,
    has_comma: bool,
    is_predicate: bool,
    is_topic: bool,
    lemmas: SmallVec<[Feature; 6]>,
    /// A bit for each letter of the content words, by its hash.
    letters: u128,
}

impl Bunsetsu {
    fn new(tokens: &[Token], mut depth: i32) -> Bunsetsu {
        let (content_at, function_at) = cabocha::content_and_function(tokens);
        let (content, last) = (&tokens[content_at], &tokens[function_at]);
        let subtag = |token: &Token| mix(atom(token.tag()), atom(token.subtag()));
        let first = tokens.iter().find(|token| token.tag() != "特殊").unwrap_or(content);
        let mut it = Bunsetsu {
            lemma: atom(content.lemma()),
            tag: atom(content.tag()),
            subtag: subtag(content),
            last_letter: atom(ending(content.lemma(), 1)),
            shape: shape(content.form()),
            first: atom(first.lemma()),
            first_tag: subtag(first),
            before_end: subtag(content),
            ..Bunsetsu::default()
        };
        for (at, token) in tokens.iter().enumerate() {
            match token.subtag() {
                "括弧始" => (depth, it.brackets) = (depth + 1, it.brackets | 1),
                "括弧終" => (depth, it.brackets) = (depth - 1, it.brackets | 2),
                "空白" => {}
                _ if at > function_at => {
                    it.has_comma |= token.subtag() == "読点";
                    it.punctuation = atom(if it.has_comma { "、" } else { token.form() });
                }
                _ if at > content_at => {
                    it.tail = mix(it.tail, atom(token.form()));
                    it.lemmas.push(atom(token.lemma()));
                    it.is_topic |= token.form() == "は";
                    if at < function_at {
                        it.before_end = atom(token.lemma());
                    }
                }
                _ => {
                    it.tags = mix(it.tags, subtag(token));
                    it.lemmas.push(atom(token.lemma()));
                    token.lemma().chars().for_each(|c| it.letters |= 1 << (mix(0, c.into()) >> 57));
                }
            }
            if at == content_at {
                it.depth = depth;
            }
            if !token.get(Field::ConjugationForm).is_empty() {
                it.conjugation = atom(token.get(Field::ConjugationForm));
                it.is_predicate = true;
            }
        }
        it.depth_after = depth;
        it.end = match (last.tag(), last.subtag()) {
            ("助詞", _) => mix(atom(last.form()), subtag(last)),
            ("副詞" | "接続詞" | "指示詞" | "助動詞", _) | (_, "副詞的名詞" | "形式名詞") => {
                atom(last.form())
            }
            _ => mix(subtag(last), atom(last.get(Field::ConjugationForm))),
        };
        it.kind = mix(it.end, it.punctuation);
        let is_nominal = matches!(content.tag(), "名詞" | "接尾辞" | "指示詞" | "未定義語");
        it.role = mix(if is_nominal { 1 } else { it.tag }, it.is_predicate.into());
        it
    }
}

/// What lies between a modifier and a head that moves away from it.
#[derive(Default)]
struct Between<'a> {
    all: SmallVec<[&'a Bunsetsu; 16]>,
    kinds: SmallVec<[Feature; 16]>,
}

impl<'a> Between<'a> {
    /// Bounds the work for a link in a very long sentence; the nearest count most.
    const MAX_KEPT: usize = 32;

    fn add(&mut self, bunsetsu: &'a Bunsetsu) {
        if self.all.len() < Self::MAX_KEPT {
            self.all.push(bunsetsu);
            if !self.kinds.contains(&bunsetsu.kind) {
                self.kinds.push(bunsetsu.kind);
            }
        }
    }

    fn count(&self, test: impl Fn(&Bunsetsu) -> bool) -> u64 {
        self.all.iter().filter(|bunsetsu| test(bunsetsu)).count().min(2) as u64
    }
}

pub struct BunsetsuView {
    /// With a blank before the first and after the last.
    padded: Vec<Bunsetsu>,
}

/// How alike two bunsetsu are, from 0 to 4.
fn likeness(a: &Bunsetsu, b: &Bunsetsu) -> u64 {
    let tests = [
        a.lemma == b.lemma,
        a.last_letter == b.last_letter,
        a.tags == b.tags,
        a.subtag == b.subtag,
    ];
    tests.iter().position(|&holds| holds).map_or(0, |at| 4 - at as u64)
}

impl BunsetsuView {
    pub fn new(sentence: &Sentence) -> Self {
        let mut padded = Vec::with_capacity(sentence.unit_count() + 2);
        padded.push(Bunsetsu::default());
        for index in 0..sentence.unit_count() {
            let tokens = juman::retag(sentence.unit(index), sentence.tag_set);
            padded.push(Bunsetsu::new(&tokens, padded[index].depth_after));
        }
        padded.push(Bunsetsu::default());
        BunsetsuView { padded }
    }

    /// A bunsetsu between its neighbours.
    fn window(&self, index: usize) -> [&Bunsetsu; 3] {
        std::array::from_fn(|at| &self.padded[index + at])
    }

    fn offer(&self, modifier: usize, head: usize, between: &Between, out: &mut Offers) {
        let ([mb, m, ma], [hb, h, ha]) = (self.window(modifier), self.window(head));
        let far = rough(head - modifier);
        let near = far.min(2) + u64::from(far > 5);
        let rest = (self.len() - 1 - head).min(3) as u64;
        let commas = between.count(|b| b.has_comma);
        let predicates = between.count(|b| b.is_predicate);
        let topics = between.count(|b| b.is_topic);
        let rivals = between.count(|b| b.end == m.end);
        let like_head = between.count(|b| b.role == h.role);
        let clauses = between.count(|b| b.is_predicate && b.has_comma);
        let nesting =
            mix((m.depth_after - h.depth).clamp(-1, 1) as u64, (m.depth_after > 0).into());
        let alike = likeness(m, h);
        let more_alike_before = between.count(|b| likeness(m, b) >= alike.max(1)).min(1);
        let mut later = self.padded[head + 2..].iter().take(8);
        let more_alike_after = later.any(|b| likeness(m, b) > alike);
        let shared = (m.letters & h.letters).count_ones().min(3);
        let same = u8::from(m.first == h.first) + 2 * u8::from(m.shape == h.shape);
        let parallel = if head > modifier + 1 {
            1 + likeness(mb, hb) + 5 * u64::from(mb.end == hb.end)
        } else {
            0
        };
        conjoin!(out.linear, 1;
            [m.kind, far] [m.kind, h.role] [m.kind, h.kind] [m.kind, h.subtag] [m.kind, h.lemma]
            [m.end, h.lemma, near] [m.kind, h.kind, near] [m.kind, h.subtag, near] [m.kind, h.role, h.kind]
            [m.kind, h.role, h.tail, h.punctuation] [m.tail, m.punctuation, h.role, h.kind]
            [m.kind, h.lemma, h.kind] [m.lemma, m.end, h.role] [m.lemma, m.kind, near] [m.lemma, m.end, h.kind]
            [m.lemma, h.lemma] [m.lemma, m.end, h.subtag] [m.subtag, m.kind, h.subtag, near]
            [m.subtag, m.kind, h.role, h.kind] [m.subtag, m.end, h.lemma] [m.last_letter, m.end, h.last_letter]
            [m.kind, h.first, near] [m.kind, h.first_tag, near] [m.kind, h.last_letter]
            [m.before_end, m.kind, h.role, h.conjugation] [m.kind, h.role, h.before_end]
            [m.kind, h.role, rest] [m.tail, m.punctuation, rest == 0] [m.lemma, m.kind, rest == 0]
            [m.kind, h.kind, commas] [m.kind, h.role, predicates] [m.kind, h.kind, like_head]
            [m.kind, h.role, topics] [m.kind, h.role, rivals] [m.kind, h.has_comma, clauses, rest == 0]
            [m.has_comma, h.has_comma, commas, near] [nesting, m.brackets, h.brackets] [m.kind, nesting]
            [m.kind, m.brackets, h.brackets] [m.kind, alike, near] [m.kind, shared, same]
            [m.kind, alike, more_alike_before, more_alike_after] [m.kind, parallel, h.role]
            [m.kind, h.kind, ha.role] [m.kind, h.role, ha.kind] [m.kind, h.end, ha.lemma]
            [m.kind, h.kind, ha.kind] [m.kind, h.kind, ha.subtag, near] [m.kind, h.role, hb.kind, near]
            [m.kind, h.kind, hb.kind] [mb.kind, m.kind, h.kind] [mb.kind, m.kind, near]
            [m.kind, ma.kind, h.role, near] [m.kind, ma.role, h.kind] [m.kind, ma.lemma, near]
            [m.kind, modifier == 0, h.kind, rest == 0] [m.kind, m.shape, h.shape]
        );
        for &kind in &between.kinds {
            conjoin!(out.linear, 2; [m.kind, kind] [m.kind, h.role, kind]);
            conjoin!(out.network, 2; [kind]);
        }
        conjoin!(out.network, 1;
            [far] [commas] [predicates] [topics] [rivals] [like_head] [clauses] [nesting] [alike]
            [more_alike_before, more_alike_after] [shared] [same] [parallel] [m.kind == h.kind, m.end == h.end]
        );
        out.close(head + 1);
    }
}

impl View for BunsetsuView {
    fn len(&self) -> usize {
        self.padded.len() - 2
    }

    fn describe(&self, unit: usize, out: &mut Vec<Feature>) {
        let [before, b, after] = self.window(unit);
        let later = &self.padded[unit + 2..];
        let later_predicates = later.iter().filter(|b| b.is_predicate).take(3).count() as u64;
        conjoin!(out, 0;
            [b.lemma] [b.tag] [b.subtag] [b.last_letter] [b.shape] [b.first] [b.first_tag] [b.end] [b.kind]
            [b.tail] [b.before_end] [b.conjugation] [b.punctuation] [b.role] [b.brackets] [b.role, b.kind]
            [unit == 0] [rough(self.len() - 1 - unit)] [later_predicates]
            [before.kind] [before.subtag] [after.kind] [after.subtag] [after.role] [after.lemma]
        );
        for &lemma in &b.lemmas {
            conjoin!(out, 3; [lemma]);
        }
    }

    fn offer_heads(&self, modifier: usize, out: &mut Offers) {
        // Neither of the last two has a choice, so their links need no features.
        match self.len() - modifier {
            1 => return out.close(0),
            2 => return out.close(self.len()),
            _ => {}
        }
        let mut between = Between::default();
        for head in modifier + 1..self.len() {
            self.offer(modifier, head, &between, out);
            between.add(&self.padded[head + 1]);
        }
    }
}
