//! Parses by dividing the sentence, and then each of its parts, from the top down.
//!
//! How a sequence is divided depends only on the sequence. So the best rule of each one that was
//! seen is chosen once, when the parser is made, and parsing needs no search among rules.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::grammar::{Division, TagGrammar, TaggedWord, Terminal};
use super::ngrams::{Ngrams, ScoredCuts};
use super::options::TagsScore;
use crate::corpus::treebank::Phrase;

/// The one parse of a sentence.
pub struct TagParse {
    /// In the order in which their brackets open. They have no labels.
    pub phrases: Vec<Phrase>,
    /// The logarithm of the product of the scores of the divisions.
    pub log_weight: f64,
}

/// A grammar that has been made ready to parse.
pub struct TagParser {
    grammar: TagGrammar,
    /// The best rule of each sequence that was seen.
    best_rules: FxHashMap<Vec<Terminal>, ScoredCuts>,
    ngrams: Option<Ngrams>,
}

impl TagParser {
    pub fn new(grammar: TagGrammar) -> TagParser {
        let ngrams = (grammar.options().order > 0).then(|| Ngrams::new(&grammar));
        TagParser { best_rules: best_rules(&grammar), ngrams, grammar }
    }

    pub fn grammar(&self) -> &TagGrammar {
        &self.grammar
    }

    /// There is no parse if there are no words, or if a sequence is unseen and there are no
    /// n-grams.
    pub fn parse(&self, words: &[TaggedWord]) -> Option<TagParse> {
        if words.is_empty() {
            return None;
        }
        let terminals: Vec<Terminal> =
            words.iter().map(|&word| self.grammar.terminal(word)).collect();

        let mut parse = TagParse { phrases: Vec::new(), log_weight: 0.0 };
        let mut stack = Vec::new();
        stack.push(0..terminals.len());
        while let Some(span) = stack.pop() {
            if span.len() > 1 {
                let ScoredCuts { cuts, log_score } = self.divide(&terminals[span.clone()])?;
                parse.log_weight += log_score;
                stack.extend(parts(&span, &cuts).into_iter().rev().filter(|part| part.len() > 1));
            }
            parse.phrases.push(Phrase { label: None, leaves: span });
        }
        Some(parse)
    }

    fn divide(&self, sequence: &[Terminal]) -> Option<ScoredCuts> {
        match self.best_rules.get(sequence) {
            Some(rule) => Some(rule.clone()),
            None => self.ngrams.as_ref()?.divide(sequence),
        }
    }
}

/// The spans into which some cuts divide a span. The cuts count from its start.
fn parts(span: &Range<usize>, cuts: &[u32]) -> Vec<Range<usize>> {
    let mut parts = Vec::with_capacity(cuts.len() + 1);
    let mut start = span.start;
    for &cut in cuts {
        let end = span.start + cut as usize;
        parts.push(start..end);
        start = end;
    }
    parts.push(start..span.end);
    parts
}

/// One rule's claim to be the best of its sequence.
struct Contender<'a> {
    cuts: &'a [u32],
    /// The logarithm of the rule's own score.
    own: f64,
    /// The same for the best tree that has this rule at its top.
    tree: f64,
}

fn best_rules(grammar: &TagGrammar) -> FxHashMap<Vec<Terminal>, ScoredCuts> {
    let score = grammar.options().score;
    let count_of = |divisions: &[Division]| -> f64 {
        divisions.iter().map(|division| division.count as f64).sum()
    };
    let count_of_all: f64 = grammar.rules().map(|(_, divisions)| count_of(divisions)).sum();

    // The parts of a sequence are shorter than it, so their best trees are known before its own.
    let mut rules: Vec<(&[Terminal], &[Division])> = grammar.rules().collect();
    rules.sort_unstable_by_key(|(sequence, _)| sequence.len());
    // With the joint score this stays empty, since each sequence chooses by its own rules alone.
    let mut best_trees: FxHashMap<&[Terminal], f64> = FxHashMap::default();

    let mut best_rules = FxHashMap::default();
    for (sequence, divisions) in rules {
        let total = match score {
            TagsScore::Joint => count_of_all,
            TagsScore::Conditional => count_of(divisions),
        };
        let contenders = divisions.iter().map(|Division { cuts, count }| {
            let own = (*count as f64 / total).ln();
            let parts = parts(&(0..sequence.len()), cuts).into_iter();
            let below: f64 = parts.filter_map(|part| best_trees.get(&sequence[part])).sum();
            Contender { cuts, own, tree: own + below }
        });
        let best =
            contenders.max_by(|a, b| a.tree.total_cmp(&b.tree).then_with(|| a.cuts.cmp(b.cuts)));
        let Some(best) = best else { continue };

        if score == TagsScore::Conditional {
            best_trees.insert(sequence, best.tree);
        }
        best_rules.insert(
            sequence.to_vec(),
            ScoredCuts { cuts: best.cuts.to_vec(), log_score: best.own },
        );
    }
    best_rules
}
