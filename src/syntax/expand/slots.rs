//! Turns plain terms into patterns, in which each variable of a statement is a numbered *slot*.
//!
//! Slots are numbered in the order in which they are met, across all the terms of the statement.
//! In `p(X, _) :- q(Y, X)` the head becomes `p(#0, #1)` and the body `q(#2, #0)`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::syntax::ast::{Kind, Node, Structure};
use crate::term::{Number, Pattern, PatternBuilder, Symbol, Term, sym};

/// The variables of one statement.
#[derive(Default)]
pub struct Slots {
    /// The slot of each variable that has a name.
    numbers: FxHashMap<Symbol, usize>,
    /// The name of each slot's variable, which is `_` for an anonymous one.
    pub names: Vec<Symbol>,
    /// It is kept between patterns only for its memory.
    builder: PatternBuilder,
}

impl Slots {
    /// Starts over, for another statement.
    pub fn clear(&mut self) {
        self.numbers.clear();
        self.names.clear();
    }

    /// Forgets all slots but the first `count`.
    pub fn truncate(&mut self, count: usize) {
        for name in self.names.drain(count..) {
            self.numbers.remove(&name);
        }
    }

    /// The slot of a variable. A new name gets a new slot, and so does each `_`.
    pub fn slot(&mut self, name: Symbol) -> usize {
        let next = self.names.len();
        let slot =
            if name == sym::ANONYMOUS { next } else { *self.numbers.entry(name).or_insert(next) };
        if slot == next {
            self.names.push(name);
        }
        slot
    }

    /// The pattern of a node that an [`Expander`](super::Expander) has made plain.
    pub fn pattern(&mut self, node: &Node) -> Pattern {
        let mut builder = std::mem::take(&mut self.builder);
        let root = self.write(node, &mut builder);
        let pattern = builder.finish(root);
        self.builder = builder;
        pattern
    }

    /// Writes a plain node as a part of a larger pattern.
    pub fn write(&mut self, node: &Node, builder: &mut PatternBuilder) -> Term {
        match &node.kind {
            Kind::Variable(name) | Kind::Path(name, _) => Term::slot(self.slot(*name)),
            Kind::Atom(name) => Term::atom(*name),
            Kind::String(text) => Term::string(*text),
            Kind::Integer(value) => builder.number(&Number::Integer(*value)),
            Kind::Big(value) => builder.number(&Number::Big((**value).clone())),
            Kind::Float(value) => builder.number(&Number::Float(*value)),
            Kind::Compound(name, arguments) => {
                builder.compound(*name, arguments.len(), |builder, index| {
                    self.write(&arguments[index], builder)
                })
            }
            Kind::Chain(name, operands) => {
                builder.chain(*name, operands.len() - 1, |builder, index| {
                    self.write(&operands[index], builder)
                })
            }
            Kind::List(items, tail) => builder.list(items.len(), |builder, index| {
                // The index after the last item asks for the tail.
                let part = items.get(index).or(tail.as_deref());
                part.map_or(Term::NIL, |part| self.write(part, builder))
            }),
            Kind::Structure(structure) => self.write_structure(structure, builder),
        }
    }

    /// A structure's name becomes one more feature, after the others.
    fn write_structure(&mut self, structure: &Structure, builder: &mut PatternBuilder) -> Term {
        let mut names: SmallVec<[Symbol; 32]> =
            structure.features.iter().map(|feature| feature.name).collect();
        if structure.name.is_some() {
            names.push(sym::NAME);
        }
        builder.structure(&names, |builder, index| {
            let value = structure.features.get(index).map(|feature| &feature.value);
            value.or(structure.name.as_ref()).map_or(Term::NIL, |part| self.write(part, builder))
        })
    }
}
