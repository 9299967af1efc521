//! Builds a bare tree from its nodes in pre-order, for parsers that have no forest.

use super::{Label, Tree, TreeNode};
use crate::grammar::RuleId;
use crate::term::Symbol;

#[derive(Default)]
pub struct TreeBuilder {
    nodes: Vec<TreeNode>,
    /// The phrases that are not yet complete, each with the position at which it ends.
    open: Vec<(usize, usize)>,
    words: usize,
}

impl TreeBuilder {
    /// Begins a phrase, which the word that ends at the position `end` will complete.
    pub fn open(&mut self, name: Symbol, rule: Option<RuleId>, end: usize) {
        self.add(Label::Phrase(name), rule, end);
    }

    pub fn word(&mut self, word: &str, end: usize) {
        self.add(Label::Word(word.into()), None, end);
        self.words += 1;
        while let Some((node, _)) = self.open.pop_if(|(_, own)| *own == end) {
            self.nodes[node].words.end = self.words;
        }
    }

    fn add(&mut self, label: Label, rule: Option<RuleId>, end: usize) {
        let (index, words) = (self.nodes.len(), self.words..self.words);
        self.open.last().inspect(|(mother, _)| self.nodes[*mother].children.push(index));
        self.open.push((index, end));
        self.nodes.push(TreeNode {
            label,
            children: Default::default(),
            words,
            rule,
            is_pending: false,
        });
    }

    pub fn finish(self, log_weight: f64) -> Tree {
        Tree { nodes: self.nodes, log_weight, ..Tree::default() }
    }
}
