//! One parse, read out of the forest. It owns all that it shows.

use std::ops::Range;

use smallvec::SmallVec;

use crate::grammar::RuleId;
use crate::term::{Heap, Stored, Symbol, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    /// A category's bare name.
    Phrase(Symbol),
    Word(String),
}

#[derive(Clone, Debug)]
pub struct TreeNode {
    pub label: Label,
    pub children: SmallVec<[usize; 3]>,
    /// The input words that it covers, counted from 0.
    pub words: Range<usize>,
    pub rule: Option<RuleId>,
    /// Whether a type-0 rule left it in front of the input.
    pub is_pending: bool,
}

/// A tree in an array, so that nothing about it needs recursion.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    /// In pre-order: the root is first, and a node comes before its children.
    pub nodes: Vec<TreeNode>,
    /// For each node its category as the language writes it, fully instantiated, or its word; then
    /// a list of `'$annotation'(Term, Step)` for each `link` and `bunsetsu` that a rule declared.
    /// `None` in a bare tree.
    pub terms: Option<Stored>,
    /// The weight of the parse; of a reading, times its preferences.
    pub log_weight: f64,
    /// Whether disjunctions that are still open have been written into its categories.
    pub is_packed: bool,
}

/// A category's name in a treebank's own shape; `None` if it is spliced into its mother.
pub fn treebank_name(name: &str) -> Option<&str> {
    let cut = name.split_once('^').map(|parts| parts.0).filter(|cut| !cut.is_empty());
    (!name.starts_with('@')).then(|| cut.unwrap_or(name))
}

impl Tree {
    /// Builds each node's term on `heap`, and the declared links.
    pub fn load(&self, heap: &mut Heap) -> (Vec<Term>, Vec<Term>) {
        let Some(stored) = &self.terms else {
            let name = |node: &TreeNode| match &node.label {
                Label::Phrase(name) => Term::atom(*name),
                Label::Word(_) => Term::NIL,
            };
            return (self.nodes.iter().map(name).collect(), Vec::new());
        };
        let mut terms = heap.load_roots(stored, self.nodes.len() + 1).to_vec();
        let annotations = terms.pop().map(|list| heap.items(list).0).unwrap_or_default();
        (terms, annotations)
    }

    /// The words of the input, as this parse cuts it.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter_map(|node| match &node.label {
            Label::Word(word) if !node.is_pending => Some(word.as_str()),
            _ => None,
        })
    }

    /// Calls `visit` with `true` on entering each node and with `false` on leaving it.
    pub fn walk(&self, mut visit: impl FnMut(usize, bool)) {
        let mut todo = vec![(0, true); self.nodes.len().min(1)];
        while let Some((index, entering)) = todo.pop() {
            visit(index, entering);
            if entering {
                todo.push((index, false));
                todo.extend(self.nodes[index].children.iter().rev().map(|&child| (child, true)));
            }
        }
    }

    /// The tree in a treebank's own shape: a phrase whose name starts with `@` is spliced into its
    /// mother, and a name ends before its first `^`.
    pub fn in_treebank_shape(&self) -> Tree {
        let (mut nodes, mut mothers) = (Vec::<TreeNode>::new(), Vec::<usize>::new());
        self.walk(|index, entering| {
            let node = &self.nodes[index];
            if index > 0
                && matches!(node.label, Label::Phrase(name) if treebank_name(name.name()).is_none())
            {
                return;
            } else if !entering {
                mothers.pop();
                return;
            }
            let label = match &node.label {
                Label::Phrase(name) => {
                    Label::Phrase(treebank_name(name.name()).map_or(*name, Symbol::new))
                }
                word => word.clone(),
            };
            let next = nodes.len();
            mothers.last().into_iter().for_each(|&mother| nodes[mother].children.push(next));
            mothers.push(next);
            nodes.push(TreeNode {
                label,
                children: Default::default(),
                words: node.words.clone(),
                ..*node
            });
        });
        Tree { nodes, log_weight: self.log_weight, ..Tree::default() }
    }
}
