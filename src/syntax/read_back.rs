//! Turns a term that a goal has built into a syntax tree, as if it had been written in a file.

use rustc_hash::FxHashMap;

use super::ast::{Feature, Kind, Node};
use super::notation::input::MAX_NESTING;
use crate::term::{Heap, Number, Symbol, Term, View, sym};
use crate::text::{Span, with_stack};

/// Reads terms of one heap back. Every node gets the same span.
pub struct ReadBack<'a> {
    heap: &'a Heap,
    span: Span,
    /// The names of the variables that have been met.
    names: FxHashMap<Term, Symbol>,
    /// The number in the name of the next new variable.
    pub next_variable: usize,
    /// How many more nodes may be made. A term that shares its parts can be huge as a tree.
    nodes_left: usize,
}

impl<'a> ReadBack<'a> {
    pub fn new(heap: &'a Heap, span: Span, max_nodes: usize) -> Self {
        let names = FxHashMap::default();
        ReadBack { heap, span, names, next_variable: 0, nodes_left: max_nodes }
    }

    /// Names a term, if it is an unbound variable without a name, and says whether it did.
    pub fn name_variable(&mut self, term: Term, name: Symbol) -> bool {
        match self.heap.view(term) {
            View::Variable(variable) => *self.names.entry(variable).or_insert(name) == name,
            _ => false,
        }
    }

    /// The tree of a term, or `None` if that would be too large or nest too deeply.
    pub fn node(&mut self, term: Term) -> Option<Node> {
        self.at_depth(term, 0)
    }

    fn at_depth(&mut self, term: Term, depth: usize) -> Option<Node> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        if depth > MAX_NESTING {
            return None;
        }
        let span = self.span;
        let kind = match self.heap.view(term) {
            View::Variable(variable) => Kind::Variable(self.name_of(variable)),
            View::Atom(name) => return Some(Node::atom(span, name)),
            View::String(text) => Kind::String(text),
            View::Number(Number::Integer(value)) => Kind::Integer(value),
            View::Number(Number::Big(value)) => Kind::Big(Box::new(value)),
            View::Number(Number::Float(value)) => Kind::Float(value),
            View::Compound(sym::CONS, [_, _]) => {
                let (items, tail) = self.heap.items(term);
                let items = self.parts(&items, depth)?;
                return Some(Node::list(span, items, Some(self.at_depth(tail, depth + 1)?)));
            }
            View::Compound(name @ (sym::COMMA | sym::SEMICOLON | sym::BAR), [_, _]) => {
                Kind::Chain(name, self.parts(&self.operands(term, name), depth)?)
            }
            View::Compound(name, arguments) => Kind::Compound(name, self.parts(arguments, depth)?),
            View::Structure(features) => return self.structure(features, depth),
        };
        Some(Node { span, kind })
    }

    fn parts(&mut self, terms: &[Term], depth: usize) -> Option<Vec<Node>> {
        with_stack(|| terms.iter().map(|&term| self.at_depth(term, depth + 1)).collect())
    }

    /// The operands of a run of one right-associative operator.
    fn operands(&self, mut chain: Term, operator: Symbol) -> Vec<Term> {
        let mut operands = Vec::new();
        while let Some([first, rest]) = self.heap.destructure(chain, operator) {
            operands.push(first);
            chain = rest;
        }
        operands.push(chain);
        operands
    }

    fn structure(&mut self, pairs: &[[Term; 2]], depth: usize) -> Option<Node> {
        let values: Vec<Term> = pairs.iter().map(|&[_, value]| value).collect();
        let mut name = None;
        let mut features = Vec::new();
        for (&[feature, _], value) in pairs.iter().zip(self.parts(&values, depth)?) {
            match feature.symbol() {
                sym::NAME => name = Some(value),
                name => features.push(Feature { name, name_span: self.span, value }),
            }
        }
        Some(Node::structure(self.span, name, None, features))
    }

    fn name_of(&mut self, variable: Term) -> Symbol {
        if let Some(&name) = self.names.get(&variable) {
            return name;
        }
        // No text can have a variable of this name.
        let name = Symbol::new(&format!("_%{}", self.next_variable));
        self.next_variable += 1;
        self.names.insert(variable, name);
        name
    }
}
