//! One parse, and its nodes.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::api::mrs::Mrs;
use crate::api::{Constraint, Error, Grammar, Terms, Value};
use crate::forest::{self, Label};
use crate::grammar::signs::no_mrs;
use crate::render;
use crate::render::categories::write_all;
use crate::term::{Heap, HeldNames, Operators, Stored, Symbol, Tag};

/// One parse or reading. It displays as one line of Penn-style brackets, and
/// [`draw`](crate::draw) has the other formats.
#[derive(Clone)]
pub struct Tree {
    tree: forest::Tree,
    /// Keeps the symbols of `tree` valid.
    names: HeldNames,
    /// `None` for a tree that a model has made without a grammar.
    grammar: Option<Grammar>,
    /// Each node's term. They are unpacked when the first is asked for.
    values: OnceLock<Vec<Value>>,
}

impl Tree {
    /// The node of the whole sentence.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    /// The natural logarithm of the product of the weights of its rules.
    pub fn log_weight(&self) -> f64 {
        self.tree.log_weight
    }

    /// The words of the input, as this parse cuts it.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.tree.words()
    }

    /// Its meaning in Minimal Recursion Semantics. It fails if the grammar does not set
    /// `semantics-path`, or if the root has no MRS there.
    pub fn mrs(&self) -> Result<Mrs, Error> {
        let grammar = self.grammar.as_ref().ok_or_else(no_mrs)?;
        Ok(self.tree.mrs(grammar.inner())?)
    }

    pub(crate) fn from_inner(tree: forest::Tree, grammar: Option<&Grammar>) -> Tree {
        let names = HeldNames::of(tree.terms.iter().flat_map(Stored::symbols));
        Tree { tree, names, grammar: grammar.cloned(), values: OnceLock::new() }
    }

    pub(crate) fn inner(&self) -> &forest::Tree {
        &self.tree
    }

    /// The name of the rule or the entry that has made a node, in a grammar of signs.
    pub(crate) fn rule_name(&self, index: usize) -> Option<Symbol> {
        let signs = &self.grammar.as_ref()?.inner().signs;
        Some(signs.instance_of(self.tree.nodes[index].rule?)?.name)
    }

    /// The tree as a drawing shows it. A sign is too large for that, and is shown as its label and
    /// the name of its rule or entry.
    pub(crate) fn for_drawing(&self) -> Cow<'_, forest::Tree> {
        if self.rule_name(0).is_none() {
            return Cow::Borrowed(&self.tree);
        }
        let mut nodes = self.tree.nodes.clone();
        for (index, node) in nodes.iter_mut().enumerate() {
            if let Label::Phrase(label) = &mut node.label
                && let Some(name) = self.rule_name(index).filter(|name| name != label)
            {
                *label = Symbol::new(&format!("{label} {name}"));
            }
        }
        Cow::Owned(forest::Tree { nodes, terms: None, is_packed: false, ..self.tree })
    }

    /// The tree with its whole categories. In a sign, a value that has only a type is its name.
    pub(crate) fn in_full(&self) -> Cow<'_, forest::Tree> {
        let Some(stored) = self.tree.terms.as_ref().filter(|_| self.rule_name(0).is_some()) else {
            return Cow::Borrowed(&self.tree);
        };
        let mut heap = self.new_heap();
        let roots = heap.load_roots(stored, self.tree.nodes.len() + 1).to_vec();
        heap.shorten_typed_values(&roots);
        let terms = Some(heap.store(&roots));
        Cow::Owned(forest::Tree { nodes: self.tree.nodes.clone(), terms, ..self.tree })
    }

    pub(crate) fn grammar(&self) -> Option<&Grammar> {
        self.grammar.as_ref()
    }

    /// An empty heap that has its grammar's types.
    pub(crate) fn new_heap(&self) -> Heap {
        self.grammar.as_ref().map_or_else(Heap::default, |grammar| grammar.inner().new_heap())
    }

    /// The operators with which its categories are written.
    pub(crate) fn operators(&self) -> Operators {
        match &self.grammar {
            Some(grammar) => grammar.inner().dialect.operators.clone(),
            None => Operators::default(),
        }
    }

    fn values(&self) -> &[Value] {
        self.values.get_or_init(|| {
            let mut heap = Heap::default();
            let tree = self.in_full();
            let roots = tree.instantiate(&mut heap).nodes;
            let operators = self.operators();
            let mut variable_names = FxHashMap::default();
            if heap.unknowns(&roots).iter().any(|unknown| unknown.is(Tag::Variable)) {
                variable_names = write_all(&tree, &mut heap, &roots, &operators).names;
            }
            let terms = Terms { variable_names, ..Terms::new(heap, operators) };
            let terms = Arc::new(terms);
            roots.into_iter().map(|root| Value::new(&terms, root)).collect()
        })
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&render::tree::data::brackets(&self.tree))
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Tree({self})")
    }
}

/// A phrase or a word of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    index: usize,
}

impl<'a> Node<'a> {
    /// The bare name of a phrase's category, or the word.
    pub fn label(&self) -> &'a str {
        match &self.inner().label {
            Label::Phrase(name) => self.tree.names.name(*name),
            Label::Word(word) => word,
        }
    }

    /// The name of the rule or the entry that has made it, in a grammar of signs.
    pub fn rule_name(&self) -> Option<&'a str> {
        self.tree.rule_name(self.index).map(Symbol::name)
    }

    /// Whether this is a word rather than a phrase.
    pub fn is_word(&self) -> bool {
        matches!(self.inner().label, Label::Word(_))
    }

    /// Its daughters, from left to right.
    pub fn children(&self) -> impl ExactSizeIterator<Item = Node<'a>> + use<'a> {
        let tree = self.tree;
        self.inner().children.iter().map(move |&index| Node { tree, index })
    }

    /// The words that it covers, counted from 0.
    pub fn words(&self) -> Range<usize> {
        self.inner().words.clone()
    }

    /// A phrase's whole category as data, or a word's term.
    ///
    /// `np` is an atom, `np(X)` a compound, and `np(X){num: pl}` a structure whose name is that
    /// compound. The variables and structures of one tree are shared between its nodes, except
    /// that a node whose category holds an open disjunction has a copy of its own.
    pub fn value(&self) -> Value {
        self.written().without_constraints()
    }

    /// A phrase's feature structure, or a disjunction of such. It is `None` for a word, and for a
    /// category that has no features.
    pub fn features(&self) -> Option<Value> {
        Some(self.value()).filter(|value| !self.is_word() && value.has_features())
    }

    /// What else must hold of the variables in [`value`](Self::value), where no single part of the
    /// category can say it. A reading has no [`Constraint::OneOf`].
    pub fn constraints(&self) -> Vec<Constraint> {
        self.written().constraints()
    }

    /// A phrase's whole category as the language writes it, such as `np{num: pl}`.
    pub fn category(&self) -> Option<String> {
        (!self.is_word()).then(|| self.written().to_string())
    }

    /// The value at a path of features, such as `["agr", "num"]`, as the language writes it.
    /// It is `None` also where the path leads into a disjunction of whole structures.
    pub fn feature(&self, path: &[&str]) -> Option<String> {
        Some(self.written().at(path)?.to_string())
    }

    fn inner(&self) -> &'a forest::TreeNode {
        &self.tree.tree.nodes[self.index]
    }

    /// The category with its constraints, if it has any: `Category, { Goals }`.
    fn written(&self) -> &'a Value {
        &self.tree.values()[self.index]
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Node")
            .field("label", &self.label())
            .field("words", &self.words())
            .finish_non_exhaustive()
    }
}
