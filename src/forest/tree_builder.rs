//! Builds a bare tree from its nodes in pre-order, for parsers that have no forest.
//!
//! Phrases are not closed by hand. Each says at which position it ends, and the word that ends
//! there closes it. So `(s (np dogs) bark)` is built by:
//!
//! ```text
//! open(s, 2)    open(np, 1)    word("dogs", 1)    word("bark", 2)
//! ```
//!
//! Positions are the caller's own, such as the vertices of a lattice. They need not count words.

use smallvec::SmallVec;

use super::tree::{Label, Tree, TreeNode};
use crate::grammar::RuleId;
use crate::term::Symbol;

/// A tree that is being built.
#[derive(Default)]
pub struct TreeBuilder {
    nodes: Vec<TreeNode>,
    /// The nodes that are not complete yet, from the root down.
    open: Vec<OpenNode>,
    word_count: usize,
}

struct OpenNode {
    index: usize,
    /// The position at which the node ends.
    end: usize,
}

impl TreeBuilder {
    /// Begins a phrase, which the word that ends at the position `end` will complete.
    pub fn open(&mut self, name: Symbol, rule: Option<RuleId>, end: usize) {
        self.add(Label::Phrase(name), rule, end);
    }

    /// Adds a word that ends at the position `end`, and closes the phrases that end there.
    pub fn word(&mut self, word: &str, end: usize) {
        self.add(Label::Word(word.into()), None, end);
        self.word_count += 1;
        while let Some(closed) = self.open.pop_if(|node| node.end == end) {
            self.nodes[closed.index].words.end = self.word_count;
        }
    }

    pub fn finish(self, log_weight: f64) -> Tree {
        Tree { nodes: self.nodes, log_weight, ..Tree::default() }
    }

    fn add(&mut self, label: Label, rule: Option<RuleId>, end: usize) {
        let index = self.nodes.len();
        if let Some(mother) = self.open.last() {
            self.nodes[mother.index].children.push(index);
        }
        self.open.push(OpenNode { index, end });
        self.nodes.push(TreeNode {
            label,
            children: SmallVec::new(),
            words: self.word_count..self.word_count,
            rule,
            is_pushback: false,
        });
    }
}
