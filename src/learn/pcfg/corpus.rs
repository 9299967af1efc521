//! All the trees of a treebank as one table of nodes, under a common start category.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::options::RootLabel;
use crate::corpus::formats::penn::Treebank;
use crate::corpus::treebank::{Daughter, NO_LABEL, Tree, is_root_label, split_label};
use crate::term::Symbol;
use crate::text::{Diagnostic, Remedy};

/// A category must occur once in so many nodes to be kept apart, though never more often than
/// `MAX_MIN_COUNT`.
const NODES_PER_OCCURRENCE: usize = 10_000;
const MAX_MIN_COUNT: usize = 30;

/// A phrase, or a tag with its word.
pub struct Node {
    pub category: Symbol,
    /// The function tags, each after a hyphen.
    pub functions: Option<Symbol>,
    /// The word or the daughter that is worth showing in its name.
    pub mark: Option<Symbol>,
    /// The word below a tag. A phrase has none.
    pub word: Option<Symbol>,
    /// The indexes of its relatives among the corpus's nodes.
    pub mother: Option<usize>,
    pub daughters: Vec<usize>,
}

impl Node {
    pub fn is_tag(&self) -> bool {
        self.word.is_some()
    }
}

/// The nodes of all trees, each after its mother. Every tree has a root of the category `start`.
pub struct Corpus {
    pub nodes: Vec<Node>,
    pub start: Symbol,
}

impl Corpus {
    pub fn new(treebank: &Treebank, root: Option<RootLabel>) -> Result<Corpus, Diagnostic> {
        let start = match root {
            Some(root) => Symbol::new(root.name()),
            None => start_category(&treebank.trees),
        };
        let mut corpus = Corpus { nodes: Vec::new(), start };
        for (index, tree) in treebank.trees.iter().enumerate() {
            if let Some(leaf) = tree.leaves.iter().find(|leaf| leaf.tag.is_none()) {
                return Err(Diagnostic::error(format!("the word `{}` has no tag", leaf.word))
                    .label(treebank.place(index), "in this tree")
                    .remedy(Remedy::GiveTags));
            }
            if !tree.leaves.is_empty() {
                corpus.add_tree(tree);
            }
        }
        if corpus.nodes.is_empty() {
            return Err(Diagnostic::error(format!("{} has no words", treebank.name())));
        }
        corpus.drop_rare_functions();
        Ok(corpus)
    }

    /// How often a category must occur to be worth its room in the parser's table.
    pub fn min_count(&self) -> usize {
        (self.nodes.len() / NODES_PER_OCCURRENCE).min(MAX_MIN_COUNT)
    }

    pub fn daughters<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = &'a Node> {
        node.daughters.iter().map(|&index| &self.nodes[index])
    }

    fn add_tree(&mut self, tree: &Tree) {
        let root = self.add_node(self.start, None, None);
        let daughters = tree.daughters();
        // The tree's own root is left out if it only says "this is the sentence".
        let has_wrapper = tree.is_rooted()
            && tree.phrases[0].label.is_none_or(|label| is_root_label(label.name()));
        let tops = if has_wrapper { &daughters[0] } else { &tree.tops() };

        let or_no_label = |label: Option<Symbol>| label.unwrap_or_else(|| Symbol::new(NO_LABEL));
        let mut stack: Vec<(Daughter, usize)> = tops.iter().rev().map(|&top| (top, root)).collect();
        while let Some((daughter, mother)) = stack.pop() {
            match daughter {
                Daughter::Leaf(index) => {
                    let leaf = tree.leaves[index];
                    self.add_node(or_no_label(leaf.tag), Some(leaf.word), Some(mother));
                }
                Daughter::Phrase(index) => {
                    let label = or_no_label(tree.phrases[index].label);
                    let node = self.add_node(label, None, Some(mother));
                    stack.extend(daughters[index].iter().rev().map(|&daughter| (daughter, node)));
                }
            }
        }
    }

    /// Adds a node as the last daughter of its mother, and gives its index.
    fn add_node(&mut self, label: Symbol, word: Option<Symbol>, mother: Option<usize>) -> usize {
        let (category, functions) = split_label(label.name());
        let functions: String = functions.flat_map(|function| ["-", function]).collect();
        // These two letters would change the shape of the trees that the grammar shows.
        let category = category.replace('^', "＾").replace('@', "＠");

        let index = self.nodes.len();
        if let Some(mother) = mother {
            self.nodes[mother].daughters.push(index);
        }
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

    fn drop_rare_functions(&mut self) {
        let counts = tally(self.nodes.iter().map(|node| (node.category, node.functions)));
        let min_count = 2 * self.min_count();
        for node in &mut self.nodes {
            if counts[&(node.category, node.functions)] < min_count {
                node.functions = None;
            }
        }
    }
}

/// The treebank's own label for "this is the sentence", or else `ROOT`.
fn start_category(trees: &[Tree]) -> Symbol {
    let mut roots = trees.iter().filter_map(|tree| tree.phrases.first()?.label);
    roots.find(|label| is_root_label(label.name())).unwrap_or_else(|| Symbol::new("ROOT"))
}

/// How often each item occurs.
pub fn tally<T: Eq + Hash>(items: impl Iterator<Item = T>) -> FxHashMap<T, usize> {
    let mut counts = FxHashMap::default();
    for item in items {
        *counts.entry(item).or_default() += 1;
    }
    counts
}
