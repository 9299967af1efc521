//! One parse, read out of the forest. A tree owns all that it shows, so it outlives the parser.
//!
//! The nodes lie in an array and name their children by index. Nothing about a tree needs
//! recursion, not even dropping it, so it may be as deep as the sentence is long.

use std::ops::Range;

use smallvec::SmallVec;

use crate::grammar::signs::mrs_of;
use crate::grammar::{Grammar, RuleId};
use crate::semantics::mrs::Mrs;
use crate::term::{Heap, Stored, Symbol, Term};
use crate::text::Diagnostic;

/// What a node of a tree is called.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    /// A category's bare name.
    Phrase(Symbol),
    /// A word as it is shown.
    Word(String),
}

/// A phrase or a word of a [`Tree`].
#[derive(Clone, Debug)]
pub struct TreeNode {
    pub label: Label,
    /// Indexes into [`Tree::nodes`], from left to right.
    pub children: SmallVec<[usize; 3]>,
    /// The input words that the node covers, counted from 0.
    pub words: Range<usize>,
    /// The rule or entry that built the phrase.
    pub rule: Option<RuleId>,
    /// Whether a type-0 rule pushed the node back in front of the input.
    pub is_pushback: bool,
}

/// A parse tree.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    /// The nodes in pre-order: the root is first, and a node comes before its children.
    pub nodes: Vec<TreeNode>,
    /// The stored form of the [`TreeTerms`]: one root for each node, and a last one for the list
    /// of annotations. It is `None` in a *bare* tree, which has only the names of its categories.
    pub terms: Option<Stored>,
    /// The weight of the parse. For a reading, it includes the reading's preferences.
    pub log_weight: f64,
    /// Whether disjunctions that are still open have been written into the categories.
    pub is_packed: bool,
}

/// The terms of a tree, built on a heap.
pub struct TreeTerms {
    /// For each node, its word, or its category, fully instantiated and as the language writes it.
    pub nodes: Vec<Term>,
    /// An `'$annotation'(Term, Step)` for each annotation that a rule declared, such as a `link`.
    pub annotations: Vec<Term>,
}

/// An event in a depth-first walk of a tree, with the index of its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    /// The walk is about to visit the node's children.
    Enter(usize),
    /// The walk has visited the node's children.
    Leave(usize),
}

/// The name that a category has in the treebank from which its grammar was trained: `NP^S` was
/// `NP`. It is `None` for a category such as `@NP`, which only binarises a rule.
pub fn treebank_name(name: &str) -> Option<&str> {
    if name.starts_with('@') {
        return None;
    }
    match name.split_once('^') {
        Some((plain, _)) if !plain.is_empty() => Some(plain),
        _ => Some(name),
    }
}

impl Tree {
    /// Builds the tree's terms on `heap`. In a bare tree a phrase is its name, and a word is `[]`.
    pub fn instantiate(&self, heap: &mut Heap) -> TreeTerms {
        let Some(stored) = &self.terms else {
            let bare_term = |node: &TreeNode| match node.label {
                Label::Phrase(name) => Term::atom(name),
                Label::Word(_) => Term::NIL,
            };
            let nodes = self.nodes.iter().map(bare_term).collect();
            return TreeTerms { nodes, annotations: Vec::new() };
        };

        let mut nodes = heap.load_roots(stored, self.nodes.len() + 1).to_vec();
        let list = nodes.pop().unwrap_or(Term::NIL);
        let (annotations, _) = heap.items(list);
        TreeTerms { nodes, annotations }
    }

    /// The MRS of the root, in the grammar that the tree was parsed with.
    pub fn mrs(&self, grammar: &Grammar) -> Result<Mrs, Diagnostic> {
        let mut heap = Heap::default();
        let root = self.instantiate(&mut heap).nodes.first().copied().unwrap_or(Term::NIL);
        mrs_of(grammar, &heap, root)
    }

    /// The words of the input, as this parse cuts it.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter_map(|node| match &node.label {
            Label::Word(word) if !node.is_pushback => Some(word.as_str()),
            _ => None,
        })
    }

    /// Walks the tree depth first and from left to right.
    pub fn visits(&self) -> impl Iterator<Item = Visit> {
        let mut stack = if self.nodes.is_empty() { Vec::new() } else { vec![Visit::Enter(0)] };
        std::iter::from_fn(move || {
            let visit = stack.pop()?;
            if let Visit::Enter(index) = visit {
                stack.push(Visit::Leave(index));
                stack.extend(self.nodes[index].children.iter().rev().copied().map(Visit::Enter));
            }
            Some(visit)
        })
    }

    /// The bare tree in a treebank's own shape. Each phrase gets its [`treebank_name`], and one
    /// that has none is replaced by its children.
    pub fn in_treebank_shape(&self) -> Tree {
        let mut nodes: Vec<TreeNode> = Vec::new();
        let mut ancestors: Vec<usize> = Vec::new();
        for visit in self.visits() {
            match visit {
                Visit::Enter(index) | Visit::Leave(index) if self.is_spliced(index) => {}
                Visit::Enter(index) => {
                    let copy = nodes.len();
                    if let Some(&mother) = ancestors.last() {
                        nodes[mother].children.push(copy);
                    }
                    ancestors.push(copy);
                    nodes.push(self.nodes[index].renamed_for_treebank());
                }
                Visit::Leave(_) => {
                    ancestors.pop();
                }
            }
        }
        Tree { nodes, log_weight: self.log_weight, ..Tree::default() }
    }

    /// Whether the treebank's shape leaves a node out. The root always stays.
    fn is_spliced(&self, index: usize) -> bool {
        match self.nodes[index].label {
            Label::Phrase(name) => index > 0 && treebank_name(name.name()).is_none(),
            Label::Word(_) => false,
        }
    }
}

impl TreeNode {
    /// A copy of the node under its [`treebank_name`], without children.
    fn renamed_for_treebank(&self) -> TreeNode {
        let label = match &self.label {
            Label::Phrase(name) => {
                Label::Phrase(treebank_name(name.name()).map_or(*name, Symbol::new))
            }
            word => word.clone(),
        };
        TreeNode { label, children: SmallVec::new(), words: self.words.clone(), ..*self }
    }
}
