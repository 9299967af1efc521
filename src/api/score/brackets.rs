//! Scoring constituency parses by their brackets.

use super::faults::in_sentence;
use crate::api::input::Sentence;
use crate::api::train::{TagsParser, Treebank};
use crate::api::{Error, Parser};
use crate::corpus::{self, treebank};
use crate::learn::scores::{BracketCounts, Convention, align, as_treebank_tree};
use crate::learn::tags::TaggedWord;

/// The sentences of a treebank that are to be scored, and the convention by which they are.
#[derive(Debug)]
pub struct BracketScorer<'a> {
    gold: &'a Treebank,
    convention: Convention,
    /// The indexes of the trees that are scored.
    wanted: Vec<usize>,
}

impl<'a> BracketScorer<'a> {
    /// A scorer for the sentences that have at least one word, and no more than `max_words`.
    pub fn new(gold: &'a Treebank, convention: Convention, max_words: Option<usize>) -> Self {
        let lengths = 1..=max_words.unwrap_or(usize::MAX);
        let trees = &gold.inner().trees;
        let is_wanted = |&index: &usize| lengths.contains(&trees[index].leaves.len());
        BracketScorer { gold, convention, wanted: (0..trees.len()).filter(is_wanted).collect() }
    }

    /// The sentences that are scored, in the treebank's order.
    pub fn sentences(&self) -> Vec<GoldSentence<'a>> {
        let sentence =
            |&index| GoldSentence { gold: self.gold, index, convention: self.convention };
        self.wanted.iter().map(sentence).collect()
    }

    /// Scores finished parses, and gives the counts for each of the [`sentences`](Self::sentences).
    ///
    /// There must be a parse for each of those, or for each tree of the gold, in the same order and
    /// with the same words. `()` stands for a sentence with no parse.
    pub fn score_treebank(&self, parses: &Treebank) -> Result<Vec<BracketCounts>, Error> {
        let parses = align(parses.inner(), self.gold.inner(), &self.wanted)?;
        let pairs = self.sentences().into_iter().zip(parses);
        Ok(pairs.map(|(sentence, parse)| sentence.score(parse)).collect())
    }
}

/// One sentence of a [`BracketScorer`]. It can be sent to another thread.
#[derive(Clone, Copy, Debug)]
pub struct GoldSentence<'a> {
    gold: &'a Treebank,
    index: usize,
    convention: Convention,
}

impl GoldSentence<'_> {
    /// The number of its words, punctuation included.
    pub fn word_count(&self) -> usize {
        self.tree().leaves.len()
    }

    /// Scores the best parse that a grammar gives for the words alone.
    pub fn score_parser(&self, parser: &mut Parser) -> Result<BracketCounts, Error> {
        let words = self.tree().leaves.iter().map(|leaf| leaf.word.name());
        let best = parser.parse_best(&Sentence::from_inner(corpus::Sentence::of_words(words)));
        match best {
            Ok(Some(best)) => Ok(self.score(&as_treebank_tree(best.inner(), self.tree()))),
            Ok(None) => Ok(self.score_no_parse()),
            Err(error) => Err(in_sentence(error, &self.gold.inner().place(self.index))),
        }
    }

    /// Scores the parse that a tags model gives for the words with their gold tags.
    pub fn score_tags_parser(&self, parser: &TagsParser) -> BracketCounts {
        let leaves = &self.tree().leaves;
        let words: Vec<TaggedWord> = leaves.iter().map(TaggedWord::of_leaf).collect();
        match parser.inner().parse(&words) {
            Some(parse) => {
                self.score(&treebank::Tree { leaves: leaves.clone(), phrases: parse.phrases })
            }
            None => self.score_no_parse(),
        }
    }

    /// The counts for this sentence if it has no parse, or if its parser has failed.
    pub fn score_no_parse(&self) -> BracketCounts {
        self.score(&treebank::Tree::default())
    }

    fn score(&self, proposed: &treebank::Tree) -> BracketCounts {
        self.convention.score(self.tree(), proposed)
    }

    fn tree(&self) -> &treebank::Tree {
        &self.gold.inner().trees[self.index]
    }
}
