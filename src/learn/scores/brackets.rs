//! The PARSEVAL measures (Black and others, 1991), counted as Sekine and Collins's evalb counts
//! them.
//!
//! A *bracket* is a phrase's span with its label. Precision is the share of the proposed brackets
//! that are gold, and recall is the share of the gold brackets that were proposed.
//!
//! Unlike evalb, the gold tags alone decide what is punctuation, so a tagging error never removes a
//! sentence from the scores.

use std::ops::{AddAssign, Range};

use rustc_hash::FxHashMap;

use crate::corpus::treebank::{Leaf, Tree, is_root_label, split_label};
use crate::term::Symbol;

/// Which brackets count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Convention {
    /// As in evalb's `COLLINS.prm`: no root bracket, no punctuation and no function tags, and PRT
    /// is the same as ADVP.
    Evalb,
    /// Each span of two or more words counts once, with its punctuation, whatever its labels.
    Spans,
}

/// The counts from which bracket scores are worked out. Add those of single sentences with `+=`.
///
/// As in evalb, a sentence with no parse adds to no count of brackets, except `unparsed_gold`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BracketCounts {
    /// The sentences that were scored.
    pub sentences: usize,
    /// Those that had a parse.
    pub parsed: usize,
    /// The gold brackets of the sentences that had a parse.
    pub gold: usize,
    /// The gold brackets of the others.
    pub unparsed_gold: usize,
    /// The brackets of the parses.
    pub proposed: usize,
    /// The proposed brackets that match a gold one in span and label.
    pub labelled_right: usize,
    /// Those that match in span.
    pub unlabelled_right: usize,
    /// The sentences whose brackets all match in span and label, on both sides.
    pub labelled_exact: usize,
    /// Those whose brackets all match in span.
    pub unlabelled_exact: usize,
    /// The proposed brackets that cross a gold one.
    pub crossing: usize,
    /// The parsed sentences that have no such bracket.
    pub without_crossing: usize,
    /// The words that have a gold tag and are counted.
    pub tags: usize,
    /// Those that were given that tag.
    pub tags_right: usize,
}

impl AddAssign for BracketCounts {
    fn add_assign(&mut self, other: BracketCounts) {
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

#[derive(Clone, PartialEq, Eq, Hash)]
struct Bracket {
    /// It counts only the words that the convention counts.
    span: Range<usize>,
    label: &'static str,
}

impl Bracket {
    fn unlabelled(&self) -> Bracket {
        Bracket { span: self.span.clone(), label: "" }
    }
}

impl Convention {
    /// Scores one sentence. `proposed` has the same words as `gold`, or has none for "no parse".
    pub(crate) fn score(self, gold_tree: &Tree, proposed_tree: &Tree) -> BracketCounts {
        let gold = self.brackets(gold_tree, gold_tree);
        let mut counts = BracketCounts { sentences: 1, ..BracketCounts::default() };
        if proposed_tree.leaves.is_empty() {
            counts.unparsed_gold = gold.len();
            return counts;
        }

        let proposed = self.brackets(proposed_tree, gold_tree);
        counts.parsed = 1;
        counts.gold = gold.len();
        counts.proposed = proposed.len();
        counts.labelled_right = count_matches(&gold, &proposed, Bracket::clone);
        counts.unlabelled_right = count_matches(&gold, &proposed, Bracket::unlabelled);
        let is_exact = |right| right == gold.len() && right == proposed.len();
        counts.labelled_exact = usize::from(is_exact(counts.labelled_right));
        counts.unlabelled_exact = usize::from(is_exact(counts.unlabelled_right));

        let is_crossing = |own: &&Bracket| gold.iter().any(|other| cross(&own.span, &other.span));
        counts.crossing = proposed.iter().filter(is_crossing).count();
        counts.without_crossing = usize::from(counts.crossing == 0);

        for (gold_leaf, proposed_leaf) in gold_tree.leaves.iter().zip(&proposed_tree.leaves) {
            if gold_leaf.tag.is_some() && self.counts_word(gold_leaf) {
                counts.tags += 1;
                counts.tags_right += usize::from(tag(gold_leaf) == tag(proposed_leaf));
            }
        }
        counts
    }

    fn counts_word(self, gold: &Leaf) -> bool {
        self == Convention::Spans || !matches!(tag(gold), Some("," | ":" | "." | "``" | "''"))
    }

    /// The brackets of a tree that has the words of `gold`.
    fn brackets(self, tree: &Tree, gold: &Tree) -> Vec<Bracket> {
        let tree = tree.retain_leaves(|leaf| self.counts_word(&gold.leaves[leaf]));
        match self {
            Convention::Evalb => evalb_brackets(&tree),
            Convention::Spans => span_brackets(&tree),
        }
    }
}

fn evalb_brackets(tree: &Tree) -> Vec<Bracket> {
    // The Penn Treebank wraps each tree in a bracket without a label. In a tree that has no labels
    // at all, the outermost bracket is a phrase like any other.
    let phrases = match &tree.phrases[..] {
        [first, second, ..] if first.label.is_none() && second.label.is_some() => {
            &tree.phrases[1..]
        }
        all => all,
    };

    let mut brackets = Vec::new();
    for phrase in phrases {
        let label = match phrase.label.map_or("", category) {
            "PRT" => "ADVP",
            label => label,
        };
        if !is_root_label(label) {
            brackets.push(Bracket { span: phrase.leaves.clone(), label });
        }
    }
    brackets
}

fn span_brackets(tree: &Tree) -> Vec<Bracket> {
    let spans = tree.phrases.iter().map(|phrase| phrase.leaves.clone());
    let mut brackets: Vec<Bracket> =
        spans.filter(|span| span.len() > 1).map(|span| Bracket { span, label: "" }).collect();
    brackets.dedup();
    brackets
}

/// A label without its function tags and indices.
fn category(label: Symbol) -> &'static str {
    let (category, _) = split_label(label.name());
    category
}

fn tag(leaf: &Leaf) -> Option<&'static str> {
    leaf.tag.map(category)
}

/// Whether each span holds words of the other and words outside it.
pub fn cross(one: &Range<usize>, other: &Range<usize>) -> bool {
    let overlaps =
        |a: &Range<usize>, b: &Range<usize>| a.start < b.start && b.start < a.end && a.end < b.end;
    overlaps(one, other) || overlaps(other, one)
}

/// How many proposed brackets have the `key` of a gold one. Each gold bracket is matched only once.
fn count_matches(gold: &[Bracket], proposed: &[Bracket], key: fn(&Bracket) -> Bracket) -> usize {
    let mut unmatched: FxHashMap<Bracket, usize> = FxHashMap::default();
    for bracket in gold {
        *unmatched.entry(key(bracket)).or_default() += 1;
    }

    let mut matches = 0;
    for bracket in proposed {
        if let Some(left @ 1..) = unmatched.get_mut(&key(bracket)) {
            *left -= 1;
            matches += 1;
        }
    }
    matches
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::formats::penn::treebank;

    fn score(convention: Convention, gold: &str, proposed: &str) -> BracketCounts {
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
