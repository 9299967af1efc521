//! The PARSEVAL measures (Black and others, 1991), counted as Sekine and Collins's evalb counts
//! them. Unlike evalb, the gold tags alone decide what is punctuation, so a tagging error never
//! removes a sentence from the scores.

use std::ops::{AddAssign, Range};

use rustc_hash::FxHashMap;

use crate::corpus::treebank::{Leaf, Tree, escape, is_root_label, split_label};

/// Which brackets count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// evalb's `COLLINS.prm`: no root bracket, no punctuation, no function tags; PRT is ADVP.
    Evalb,
    /// Each span of two or more words once, punctuation included, whatever its labels.
    Spans,
}

/// Sums over sentences. As in evalb, a sentence with no parse adds to no count of brackets, save
/// `unparsed_gold`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub sentences: usize,
    pub parsed: usize,
    pub gold: usize,
    pub unparsed_gold: usize,
    pub proposed: usize,
    pub labelled_right: usize,
    pub unlabelled_right: usize,
    pub labelled_exact: usize,
    pub unlabelled_exact: usize,
    pub crossing: usize,
    pub without_crossing: usize,
    pub tags: usize,
    pub tags_right: usize,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.sentences += other.sentences;
        self.parsed += other.parsed;
        self.gold += other.gold;
        self.unparsed_gold += other.unparsed_gold;
        self.proposed += other.proposed;
        self.labelled_right += other.labelled_right;
        self.unlabelled_right += other.unlabelled_right;
        self.labelled_exact += other.labelled_exact;
        self.unlabelled_exact += other.unlabelled_exact;
        self.crossing += other.crossing;
        self.without_crossing += other.without_crossing;
        self.tags += other.tags;
        self.tags_right += other.tags_right;
    }
}

type Bracket = (Range<usize>, &'static str);

/// Whether each span holds words of the other and words outside it.
pub fn cross(one: &Range<usize>, other: &Range<usize>) -> bool {
    let overlaps =
        |a: &Range<usize>, b: &Range<usize>| a.start < b.start && b.start < a.end && a.end < b.end;
    overlaps(one, other) || overlaps(other, one)
}

/// Whether `proposed` can be scored against `gold`: it has the same words, or is "no parse".
pub fn same_words(gold: &Tree, proposed: &Tree) -> bool {
    let spelling = |leaf: &Leaf| escape(leaf.word.name());
    proposed.leaves.is_empty()
        || gold.leaves.iter().map(spelling).eq(proposed.leaves.iter().map(spelling))
}

fn tag(leaf: &Leaf) -> Option<&'static str> {
    leaf.tag.map(|tag| split_label(tag.name()).0)
}

impl Convention {
    fn counts_word(self, gold: &Leaf) -> bool {
        self == Convention::Spans || !matches!(tag(gold), Some("," | ":" | "." | "``" | "''"))
    }

    fn brackets(self, tree: &Tree, gold: &Tree) -> Vec<Bracket> {
        let tree = tree.retain_leaves(|leaf| self.counts_word(&gold.leaves[leaf]));
        let mut brackets = Vec::new();
        for (index, phrase) in tree.phrases.iter().enumerate() {
            let label = phrase.label.map_or("", |label| split_label(label.name()).0);
            let span = phrase.leaves.clone();
            // In a tree that has no labels at all, the outermost bracket is a phrase like any other.
            let wraps = || tree.phrases.get(1).is_some_and(|next| next.label.is_some());
            match self {
                Convention::Spans if span.len() > 1 => brackets.push((span, "")),
                Convention::Spans => {}
                Convention::Evalb if is_root_label(label) => {}
                Convention::Evalb if index == 0 && phrase.label.is_none() && wraps() => {}
                Convention::Evalb => {
                    brackets.push((span, if label == "PRT" { "ADVP" } else { label }))
                }
            }
        }
        if self == Convention::Spans {
            brackets.dedup();
        }
        brackets
    }

    /// Scores one sentence, for which [`same_words`] holds.
    pub fn score(self, gold_tree: &Tree, proposed_tree: &Tree) -> Tally {
        let gold = self.brackets(gold_tree, gold_tree);
        if proposed_tree.leaves.is_empty() {
            return Tally { sentences: 1, unparsed_gold: gold.len(), ..Tally::default() };
        }
        let proposed = self.brackets(proposed_tree, gold_tree);
        let labelled_right = in_common(&gold, &proposed, Bracket::clone);
        let unlabelled_right = in_common(&gold, &proposed, |(span, _)| (span.clone(), ""));
        let exact = |right| usize::from(right == gold.len() && right == proposed.len());
        let crosses = |(span, _): &&Bracket| gold.iter().any(|(other, _)| cross(span, other));
        let crossing = proposed.iter().filter(crosses).count();
        let pairs = gold_tree.leaves.iter().zip(&proposed_tree.leaves);
        let tagged = pairs.filter(|(gold, _)| gold.tag.is_some() && self.counts_word(gold));
        Tally {
            sentences: 1,
            parsed: 1,
            gold: gold.len(),
            unparsed_gold: 0,
            proposed: proposed.len(),
            labelled_right,
            unlabelled_right,
            labelled_exact: exact(labelled_right),
            unlabelled_exact: exact(unlabelled_right),
            crossing,
            without_crossing: usize::from(crossing == 0),
            tags: tagged.clone().count(),
            tags_right: tagged.filter(|(gold, proposed)| tag(gold) == tag(proposed)).count(),
        }
    }
}

/// The size of the intersection of two multisets.
fn in_common(gold: &[Bracket], proposed: &[Bracket], key: impl Fn(&Bracket) -> Bracket) -> usize {
    let mut unmatched: FxHashMap<Bracket, usize> = FxHashMap::default();
    for bracket in gold {
        *unmatched.entry(key(bracket)).or_default() += 1;
    }
    let take = |bracket: &&Bracket| {
        unmatched.get_mut(&key(bracket)).filter(|left| **left > 0).map(|left| *left -= 1).is_some()
    };
    proposed.iter().filter(take).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::formats::penn::treebank;

    fn score(convention: Convention, gold: &str, proposed: &str) -> Tally {
        convention.score(&treebank(gold).trees[0], &treebank(proposed).trees[0])
    }

    #[test]
    fn roots_punctuation_and_function_tags_do_not_count() {
        let tally = score(
            Convention::Evalb,
            "( (S (NP-SBJ (N I)) (VP (V gave) (PRT (RP up))) (. .)))",
            "(ROOT (S (NP (N I)) (VP (V gave) (ADVP (RB up)) (N .))))",
        );
        assert_eq!(
            (tally.gold, tally.proposed, tally.labelled_right, tally.labelled_exact),
            (4, 4, 4, 1)
        );
        assert_eq!((tally.tags, tally.tags_right), (3, 2));
    }

    #[test]
    fn a_gold_bracket_is_matched_once_and_crossings_are_counted() {
        let gold = "(S (A (W a) (W b)) (B (W c) (W d)))";
        let tally = score(Convention::Evalb, gold, "(T (S (S (W a) (C (W b) (W c)) (W d))))");
        assert_eq!((tally.proposed, tally.labelled_right, tally.unlabelled_right), (4, 1, 1));
        assert_eq!((tally.crossing, tally.without_crossing, tally.labelled_exact), (1, 0, 0));
    }

    #[test]
    fn spans_count_once_and_only_from_two_words() {
        let gold = "( (S (NP (N I)) (VP (V ran) (. .))))";
        let tally = score(Convention::Spans, gold, "(X (X (N I) (V ran)) (. .))");
        assert_eq!((tally.gold, tally.proposed, tally.unlabelled_right), (2, 2, 1));
    }
}
