//! A lower bound on what it costs to unify two categories, found without unifying them.
//!
//! The automaton's own quick check only answers whether two categories can unify. Here the question
//! is by how much they fail, so a signature lists the category's constants. `np(sg){case: nom}` has
//! `sg` at argument 1 and `nom` at `case`; against `np(pl){case: nom}` that costs at least 1.

use super::cost::Cost;
use super::policy::RigidFeatures;
use super::typed::TypesAtPaths;
use crate::grammar::{Nonterminal, Position};
use crate::term::{Heap, Term, sym};

/// The constants that a category has as its arguments and top-level features, sorted by position.
#[derive(Default)]
pub struct Signature {
    values: Box<[Value]>,
    /// Typed values are not among those, since different types may well unify.
    types: TypesAtPaths,
}

struct Value {
    position: Position,
    /// For a named structure, this is its name.
    constant: Term,
    is_rigid: bool,
}

impl Signature {
    /// The signature of a dereferenced category.
    pub fn of(
        heap: &Heap,
        rigid: &RigidFeatures,
        nonterminal: &Nonterminal,
        category: Term,
    ) -> Signature {
        let mut values = Vec::new();
        let mut add = |position, term, is_rigid: bool| {
            let name = heap.feature(term, sym::NAME);
            let constant = name.unwrap_or(heap.dereference(term));
            if constant.is_constant() && heap.type_of_value(term).is_none() {
                values.push(Value { position, constant, is_rigid: is_rigid || name.is_some() });
            }
        };

        let (arguments, structure) = heap.arguments(category).split_at(nonterminal.arity);
        for (index, &argument) in arguments.iter().enumerate() {
            add(Position::Argument(index), argument, false);
        }
        if let &[structure] = structure {
            for &[name, value] in heap.features(heap.dereference(structure)) {
                add(Position::Feature(name.symbol()), value, rigid.contains(name.symbol()));
            }
        }
        Signature {
            values: values.into(),
            types: TypesAtPaths::of(heap, rigid, nonterminal, category),
        }
    }

    /// Whether it is sure to cost more than `allowance` to read `other` where this is wanted.
    pub fn costs_more_than(&self, other: &Signature, heap: &Heap, allowance: Cost) -> bool {
        let mut cost = Cost::FREE;
        let mut our_at = 0;
        let mut their_at = 0;
        while let Some(ours) = self.values.get(our_at)
            && let Some(theirs) = other.values.get(their_at)
        {
            if ours.position == theirs.position && ours.constant != theirs.constant {
                let is_rigid = ours.is_rigid || theirs.is_rigid;
                cost = if is_rigid { cost.with_rigid_clash() } else { cost.with_pliable_clash() };
                if cost > allowance {
                    return true;
                }
            }
            if ours.position <= theirs.position {
                our_at += 1;
            }
            if theirs.position <= ours.position {
                their_at += 1;
            }
        }
        heap.types()
            .is_some_and(|it| self.types.costs_more_than(&other.types, &it.hierarchy, allowance))
    }
}
