//! An analysis: one parse whose categories are on the heap.
//!
//! It is the stage between a derivation in the forest and a `Tree`. Its nodes share variables, and
//! its disjunctions are still open, so it can be expanded into readings or given to a goal. It is
//! valid only until the heap is next emptied.

use std::collections::VecDeque;

use crate::disjunction::{Checker, Constraints, Disjunction};
use crate::forest::{Label, TreeNode};
use crate::grammar::{Grammar, NonterminalId};
use crate::term::Term;
use crate::text::Budget;

/// The part of an analysis that is not on the heap. All the readings of a parse have it in common.
#[derive(Clone, Default)]
pub struct Shape {
    /// The nodes in pre-order.
    pub nodes: Vec<TreeNode>,
    /// For each node, its nonterminal, or `None` if it is a word.
    pub nonterminals: Vec<Option<NonterminalId>>,
    pub log_weight: f64,
    /// The disjunctions that were made for this parse (see `cases`). They are numbered on from the
    /// grammar's.
    pub extra_disjunctions: Vec<Disjunction>,
}

impl Shape {
    /// A checker that knows this parse's disjunctions as well as the grammar's.
    pub fn checker<'a>(&'a self, grammar: &'a Grammar, budget: &'a mut Budget) -> Checker<'a> {
        Checker::new(&grammar.disjunctions, &self.extra_disjunctions, budget)
    }
}

/// A parse, or one of its readings, on the heap.
#[derive(Default)]
pub struct Analysis {
    pub shape: Shape,
    /// For each node, its category or its word.
    pub terms: Vec<Term>,
    /// What the rules have left until the tree is whole, as lists of deferred goals and
    /// annotations. The lists of daughters come before their mother's.
    pub later: Vec<Term>,
    pub constraints: Constraints,
    /// The symbols that have been pushed back and not read yet, the next one first.
    pub pushback: VecDeque<Term>,
    /// The number of input words among the nodes so far.
    pub(super) word_count: usize,
}

impl Analysis {
    /// An empty analysis, with room for a usual tree over this many words.
    pub fn for_words(word_count: usize) -> Analysis {
        const NODES_PER_WORD: usize = 4;
        const MAX_RESERVED_NODES: usize = 256;
        let node_count = word_count.saturating_mul(NODES_PER_WORD).min(MAX_RESERVED_NODES);

        let mut analysis = Analysis::default();
        analysis.shape.nodes.reserve(node_count);
        analysis.shape.nonterminals.reserve(node_count);
        analysis.terms.reserve(node_count);
        analysis
    }

    /// The category at the root.
    pub fn root(&self) -> Term {
        self.terms[0]
    }

    /// Adds a phrase as the last daughter of the node `mother`, and gives its index. Until
    /// [`Analysis::end_phrase`] is called, it covers no words.
    #[inline]
    pub fn add_phrase(
        &mut self,
        grammar: &Grammar,
        nonterminal: NonterminalId,
        category: Term,
        mother: Option<usize>,
    ) -> usize {
        let label = Label::Phrase(grammar.nonterminal(nonterminal).plain_name);
        self.add_node(label, Some(nonterminal), category, mother)
    }

    /// Says that all the daughters of a phrase have been added.
    #[inline]
    pub fn end_phrase(&mut self, phrase: usize) {
        self.shape.nodes[phrase].words.end = self.word_count;
    }

    /// Adds a word of the input as the last daughter of the node `mother`.
    #[inline]
    pub fn add_input_word(&mut self, text: String, word: Term, mother: Option<usize>) {
        let index = self.add_node(Label::Word(text), None, word, mother);
        self.word_count += 1;
        self.shape.nodes[index].words.end = self.word_count;
    }

    /// Adds a word that had been pushed back. It is not counted among the words of the input.
    pub fn add_pushback_word(&mut self, text: String, word: Term, mother: Option<usize>) {
        let index = self.add_node(Label::Word(text), None, word, mother);
        self.shape.nodes[index].is_pushback = true;
    }

    /// Puts symbols in front of those that have been pushed back already.
    pub fn push_back(&mut self, symbols: &[Term]) {
        for &symbol in symbols.iter().rev() {
            self.pushback.push_front(symbol);
        }
    }

    #[inline]
    fn add_node(
        &mut self,
        label: Label,
        nonterminal: Option<NonterminalId>,
        term: Term,
        mother: Option<usize>,
    ) -> usize {
        let index = self.terms.len();
        self.shape.nodes.push(TreeNode {
            label,
            children: Default::default(),
            words: self.word_count..self.word_count,
            rule: None,
            is_pushback: false,
        });
        self.shape.nonterminals.push(nonterminal);
        self.terms.push(term);
        if let Some(mother) = mother {
            self.shape.nodes[mother].children.push(index);
        }
        index
    }
}
