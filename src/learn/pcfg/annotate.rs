//! Splits a treebank's categories by their context, after Johnson (1998) and Klein and Manning
//! (2003). Nothing here knows a language or a tag set.
//!
//! `NP^S-SBJ+PRP/1` is an NP under an S, with the function tag SBJ and the mark PRP, at the top of
//! a chain of one unary rule. Counting the chain leaves the grammar with no unary cycle.

use std::fmt::Write;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::Options;
use crate::corpus::formats::penn::Treebank;
use crate::corpus::treebank::{Daughter, NO_LABEL, Tree, is_root_label, split_label};
use crate::term::Symbol;
use crate::text::Diagnostic;

/// A phrase or a tag.
pub struct Node {
    pub category: Symbol,
    /// The function tags, each after a hyphen.
    pub functions: Option<Symbol>,
    pub mark: Option<Symbol>,
    pub word: Option<Symbol>,
    pub mother: Option<usize>,
    pub daughters: Vec<usize>,
}

/// The nodes of all trees, each after its mother. Every tree has a root of the category `start`.
pub struct Corpus {
    pub nodes: Vec<Node>,
    pub start: Symbol,
}

impl Corpus {
    pub fn new(treebank: &Treebank) -> Result<Corpus, Diagnostic> {
        let trees = || treebank.trees.iter().enumerate().filter(|(_, t)| !t.leaves.is_empty());
        let root_label = |tree: &Tree| tree.phrases.first()?.label;
        let named = trees().find_map(|(_, t)| root_label(t).filter(|l| is_root_label(l.name())));
        let mut corpus = Corpus { nodes: Vec::new(), start: named.unwrap_or(Symbol::new("ROOT")) };
        for (index, tree) in trees() {
            if let Some(leaf) = tree.leaves.iter().find(|leaf| leaf.tag.is_none()) {
                return Err(Diagnostic::error(format!("the word `{}` has no tag", leaf.word))
                    .label(treebank.place(index), "in this tree")
                    .remedy(crate::text::Remedy::GiveTags));
            }
            corpus.add(tree);
        }
        if corpus.nodes.is_empty() {
            return Err(Diagnostic::error(format!("{} has no words", treebank.name())));
        }
        corpus.drop_rare_functions();
        Ok(corpus)
    }

    fn add(&mut self, tree: &Tree) {
        let root = self.push(self.start, None, None);
        let (daughters, tops) = (tree.daughters(), tree.tops());
        let is_wrapper = |label: Option<Symbol>| label.is_none_or(|l| is_root_label(l.name()));
        let wrapped = tree.is_rooted() && is_wrapper(tree.phrases[0].label);
        let tops = if wrapped { &daughters[0] } else { &tops };
        let mut pending: Vec<_> = tops.iter().rev().map(|&top| (top, root)).collect();
        while let Some((daughter, mother)) = pending.pop() {
            let (label, word, below) = match daughter {
                Daughter::Leaf(at) => (tree.leaves[at].tag, Some(tree.leaves[at].word), &[][..]),
                Daughter::Phrase(at) => (tree.phrases[at].label, None, &daughters[at][..]),
            };
            let node =
                self.push(label.unwrap_or_else(|| Symbol::new(NO_LABEL)), word, Some(mother));
            pending.extend(below.iter().rev().map(|&daughter| (daughter, node)));
        }
    }

    fn push(&mut self, label: Symbol, word: Option<Symbol>, mother: Option<usize>) -> usize {
        let (category, functions) = split_label(label.name());
        let functions: String = functions.flat_map(|function| ["-", function]).collect();
        // These two letters would change the shape of the trees that the grammar shows.
        let category = category.replace('^', "＾").replace('@', "＠");
        let index = self.nodes.len();
        mother.inspect(|&mother| self.nodes[mother].daughters.push(index));
        self.nodes.push(Node {
            category: Symbol::new(&category),
            functions: (!functions.is_empty()).then(|| Symbol::new(&functions)),
            mark: None,
            word,
            mother,
            daughters: Vec::new(),
        });
        index
    }

    /// How often a category must occur to be worth its place in the parser's table.
    pub fn min_count(&self) -> usize {
        (self.nodes.len() / 10_000).min(30)
    }

    fn drop_rare_functions(&mut self) {
        let counts = tally(self.nodes.iter().map(|node| (node.category, node.functions)));
        let min_count = 2 * self.min_count();
        for node in &mut self.nodes {
            if counts[&(node.category, node.functions)] < min_count {
                node.functions = None;
            }
        }
    }

    /// Each node's category in the grammar.
    pub fn names(&self, options: Options) -> Vec<Symbol> {
        let mut chains = vec![0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let ([only], true) = (&node.daughters[..], options.splits) {
                chains[index] = chains[*only] + 1;
            }
        }
        let name = |index: usize, ancestors, splits| {
            self.name(&self.nodes[index], ancestors, splits, chains[index])
        };
        let full = |index| name(index, options.vertical - 1, options.splits);
        let mut names: Vec<Symbol> = (0..self.nodes.len()).map(full).collect();
        // A rare name loses its ancestors, and if it is still rare, its splits.
        for splits in [options.splits, false].into_iter().filter(|_| options.smoothing) {
            let counts = tally(names.iter().copied());
            for (index, node) in self.nodes.iter().enumerate() {
                if counts[&names[index]] < self.min_count() {
                    names[index] = name(index, 0, splits || options.splits && node.word.is_some());
                }
            }
        }
        names
    }

    fn name(&self, node: &Node, ancestors: usize, splits: bool, unary_chain: usize) -> Symbol {
        let above = std::iter::successors(node.mother, |&at| self.nodes[at].mother);
        let above: Vec<_> =
            above.take(ancestors).map(|at| self.nodes[at].category.name()).collect();
        let mut notes = above.join("^");
        if splits {
            notes.extend(node.functions.map(Symbol::name));
            notes.extend(node.mark.iter().flat_map(|mark| ["+", mark.name()]));
        }
        if unary_chain > 0 && node.mother.is_some() {
            let _ = write!(notes, "/{unary_chain}");
        }
        // In a rule's body these names mean something else.
        let is_reserved = matches!(node.category.name(), "!" | "[]" | "{}");
        if notes.is_empty() && !is_reserved {
            return node.category;
        }
        Symbol::new(&format!("{}^{notes}", node.category))
    }
}

pub fn tally<T: Eq + Hash>(items: impl Iterator<Item = T>) -> FxHashMap<T, usize> {
    let mut counts = FxHashMap::default();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}
