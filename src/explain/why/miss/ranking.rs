//! Which of several equally near misses is told first.
//!
//! Best is a fault that is put down to a word, and then one that a word of like spelling would not
//! have. After that come fewer faults, a disagreement of two words, and the word that most of the
//! misses blame.
//!
//! Pattern entries offer many cuts of a text that nobody meant, and each of those fails somewhere
//! small. So in a grammar that has them, the miss comes first whose smallest faulty phrase is largest.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::fault::{Clash, Failure, Fault, Miss, PathStep, Side};
use crate::corpus::Lattice;
use crate::explain::why::words::{Vertices, word_between};
use crate::grammar::{Grammar, NonterminalId, Progress, Rule, Step, Strict};
use crate::term::{Symbol, Tag, Term};
use crate::text::SharedSort;

/// The features at or below which grammars of signs customarily have what a word's form shows.
const INFLECTIONAL_FEATURES: [&str; 5] = ["case", "png", "agr", "form", "vform"];

/// How unlikely a miss is. The fields are in the order in which they count.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// The length of the shortest phrase with a fault, if the grammar has pattern entries.
    extent: Reverse<Option<usize>>,
    blames_no_word: bool,
    /// The groups of faults that another form of a word would not mend.
    groups_not_of_form: usize,
    groups: usize,
    has_no_disagreement: bool,
    /// The most misses that blame one of its words.
    votes: Reverse<Option<usize>>,
    faults: usize,
}

/// A word that lacks the value that something wants of it, as `sleep` lacks `num: sg`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Lack<'a> {
    nonterminal: NonterminalId,
    word: &'a str,
    feature: Symbol,
    value: Term,
}

struct Ranker<'a> {
    grammar: &'a Grammar,
    lattice: &'a Lattice,
    /// For each vertex, how often the words that start there are blamed.
    votes: FxHashMap<u32, usize>,
    /// The answers of `has_other_form`, which goes through a category's whole lexicon.
    other_forms: FxHashMap<Lack<'a>, bool>,
}

pub fn sort(grammar: &Grammar, lattice: &Lattice, misses: &mut [Miss]) {
    let mut votes = FxHashMap::default();
    for words in misses.iter().flat_map(blamed_by_group).flatten() {
        *votes.entry(words.start).or_default() += 1;
    }
    let mut ranker = Ranker { grammar, lattice, votes, other_forms: FxHashMap::default() };
    misses.shared_sort_by_key(|miss| ranker.rank(miss));
}

/// The words that each group of a miss's faults is put down to.
fn blamed_by_group(miss: &Miss) -> Vec<Vec<Vertices>> {
    miss.fault_groups().map(|group| miss.blamed(&group[0])).collect()
}

impl<'a> Ranker<'a> {
    fn rank(&mut self, miss: &Miss) -> Rank {
        let mut groups_not_of_form = 0;
        for group in miss.fault_groups() {
            if !group.iter().any(|fault| self.is_of_form(miss, fault)) {
                groups_not_of_form += 1;
            }
        }
        let blamed = blamed_by_group(miss);
        let votes = blamed.iter().flatten().filter_map(|words| self.votes.get(&words.start));
        Rank {
            extent: Reverse(self.extent(miss)),
            blames_no_word: blamed.iter().all(Vec::is_empty),
            groups_not_of_form,
            groups: blamed.len(),
            has_no_disagreement: blamed.iter().all(|words| words.len() < 2),
            votes: Reverse(votes.max().copied()),
            faults: miss.faults.len(),
        }
    }

    fn extent(&self, miss: &Miss) -> Option<usize> {
        if self.grammar.regexes.is_empty() {
            return None;
        }
        let phrases = miss.faults.iter().filter_map(|fault| Some(fault.at?.phrase));
        phrases.map(|phrase| miss.derivation.phrases[phrase].vertices.len()).min()
    }

    /// Whether a fault looks like that of a word in the wrong form.
    fn is_of_form(&mut self, miss: &Miss, fault: &Fault) -> bool {
        let [one, other] = match &fault.failure {
            Failure::Clash(clash) if self.grammar.signs.are_parsed() => {
                return is_of_inflection(miss, clash);
            }
            Failure::Clash(clash) => &clash.sides,
            Failure::Disjunction { .. } => return true,
            Failure::Goal { .. } => return false,
        };
        let grammar = self.grammar;
        let lacks = [self.lack(miss, one, other), self.lack(miss, other, one)];
        lacks.into_iter().flatten().any(|lack| {
            *self.other_forms.entry(lack).or_insert_with(|| has_other_form(grammar, lack))
        })
    }

    /// If `found` comes from one word, and `wanted` is a constant: what the word lacks.
    fn lack(&self, miss: &Miss, found: &Side, wanted: &Side) -> Option<Lack<'a>> {
        let origin = miss.main_origin(found);
        let word = word_between(self.lattice, &miss.words_of(origin)?)?;
        Some(Lack {
            nonterminal: miss.derivation.phrases[origin.phrase?].nonterminal,
            word: self.lattice.text(word),
            feature: origin.feature?,
            value: wanted.constant?,
        })
    }
}

/// Whether a clash between signs is one of words, in case, agreement or verb form. Rules make the
/// forms of a word there, so the lexicon cannot tell.
fn is_of_inflection(miss: &Miss, clash: &Clash) -> bool {
    let is_inflectional = |step: &PathStep| matches!(step, PathStep::Feature(name) if INFLECTIONAL_FEATURES.contains(&name.name()));
    clash.path.iter().any(is_inflectional)
        && clash.sides.iter().all(|side| miss.main_origin(side).is_lexical)
}

/// Whether the word has no entry that allows the value, but a word of like spelling has.
fn has_other_form(grammar: &Grammar, lack: Lack) -> bool {
    let mut is_found = false;
    for &rule in &grammar.nonterminal(lack.nonterminal).rules {
        let rule = grammar.rule(rule);
        let Step::Word(first) = grammar.step(rule.start) else { continue };
        let spelling = if first.root().is(Tag::Atom) { first.root().symbol().name() } else { "" };
        if spelling == lack.word {
            if allows(grammar, rule, lack) {
                return false;
            }
        } else if !is_found && are_alike(lack.word, spelling) {
            is_found = allows(grammar, rule, lack);
        }
    }
    is_found
}

/// Whether two words share the first half of the shorter, as the forms of one word tend to.
fn are_alike(one: &str, other: &str) -> bool {
    let shared = one.chars().zip(other.chars()).take_while(|(one, other)| one == other).count();
    shared > 0 && 2 * shared >= one.chars().count().min(other.chars().count())
}

/// Whether a rule's mother leaves room for the lacking value, at whatever depth its feature stands.
fn allows(grammar: &Grammar, rule: &Rule, lack: Lack) -> bool {
    let mut heap = grammar.new_heap();
    let mut progress = Progress::new(rule, rule.last_step());
    let Some(mother) = Strict(&mut heap).mother(grammar, &mut progress) else { return true };

    let parts = heap.unknowns(&[mother]).into_iter();
    let values: Vec<Term> = parts.filter_map(|part| heap.feature(part, lack.feature)).collect();
    values.into_iter().all(|own| heap.unifiable(own, lack.value))
}
