//! Applies a description to a well-typed term.
//!
//! A description is a term as a grammar writes it, with the names of types as plain atoms and only
//! the features that it speaks of. It is applied from the top down. At each node the term is first
//! given the type that the description names, and those that its features imply. That brings in all
//! the node's features, so most of what lies deeper finds its place ready, and builds nothing.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{DeclaredPart, TypeId, Types};
use crate::term::{Heap, Tag, Term, sym};
use crate::text::with_stack;

impl Heap {
    /// The most general well-typed term that satisfies a description, if there is one. After a
    /// failure some bindings may stand.
    pub fn well_typed(&mut self, description: Term) -> Option<Term> {
        let term = self.new_variable();
        if self.constrain(term, description) { Some(self.dereference(term)) } else { None }
    }

    /// Makes a well-typed term satisfy a description, and keeps it well typed. The description's
    /// variables must be unbound, or bound to well-typed terms. They are bound to the parts of the
    /// term that they stand for. After a failure some bindings may stand.
    pub fn constrain(&mut self, term: Term, description: Term) -> bool {
        match self.types.clone() {
            Some(types) => Constrainer { heap: self, types }.apply(term, description),
            None => self.unify(term, description),
        }
    }

    /// Unifies a term with a constant or a variable of a description.
    ///
    /// A variable's own cell may lie in a part of the description that is yet to be applied. If that
    /// cell came to hold a structure, the structure would be taken for a description there, and be
    /// copied rather than shared. So the cell is made to point to a new variable first.
    fn unify_with_leaf(&mut self, term: Term, leaf: Term) -> bool {
        if leaf.is(Tag::Variable) && self.dereference(leaf) == leaf {
            let stand_in = self.new_variable();
            self.bind_unchecked(leaf, stand_in);
        }
        self.unify(term, leaf)
    }

    /// Makes a well-typed term satisfy a description together with its equations.
    pub fn satisfy(&mut self, term: Term, part: &DeclaredPart) -> bool {
        let roots = self.load_roots(&part.terms, 1 + 2 * part.equation_count);
        let roots = SmallVec::<[Term; 8]>::from_slice(roots);
        self.constrain(term, roots[0])
            && roots[1..].as_chunks().0.iter().all(|&[left, right]| {
                self.well_typed(left).is_some_and(|left| self.constrain(left, right))
            })
    }
}

struct Constrainer<'a> {
    heap: &'a mut Heap,
    types: Arc<Types>,
}

impl Constrainer<'_> {
    /// The description is not dereferenced, since what its variables are bound to is no description.
    fn apply(&mut self, term: Term, description: Term) -> bool {
        match description.tag() {
            Tag::Structure => with_stack(|| self.apply_structure(term, description)),
            Tag::Compound if self.heap.number(description).is_none() => {
                with_stack(|| self.apply_compound(term, description))
            }
            _ => match self.types.named_by(description) {
                Some(id) => self.give_type(term, id),
                None => self.heap.unify_with_leaf(term, description),
            },
        }
    }

    fn apply_compound(&mut self, term: Term, description: Term) -> bool {
        let functor = self.heap.functor(description);
        let compound = self.heap.open_compound(functor);
        for _ in 0..functor.arity() {
            self.heap.new_variable();
        }
        for index in 0..functor.arity() {
            let argument = self.heap.argument(compound, index);
            if !self.apply(argument, self.heap.argument(description, index)) {
                return false;
            }
        }
        self.heap.unify(term, compound)
    }

    fn apply_structure(&mut self, term: Term, description: Term) -> bool {
        let features: SmallVec<[[Term; 2]; 8]> = self.heap.features(description).into();
        if features.is_empty() && self.heap.type_of(term).is_none() {
            let empty = self.heap.new_structure([]);
            return self.heap.unify(term, empty);
        }

        let named_type = |[key, value]: [Term; 2]| match key.symbol() {
            sym::NAME => self.types.named_by(value),
            _ => None,
        };
        let named = features.iter().copied().find_map(named_type);
        if named.is_some_and(|id| !self.give_type(term, id)) {
            return false;
        }

        for [key, value] in features {
            let name = key.symbol();
            if name == sym::NAME && named.is_some() {
                continue;
            }
            if self.types.introducer(name).is_some_and(|id| !self.give_type(term, id)) {
                return false;
            }
            let Some(own_value) = self.value_of(term, key) else { return false };
            if !self.apply(own_value, value) {
                return false;
            }
        }
        true
    }

    /// Makes a term of a type, unless it is so already.
    fn give_type(&mut self, term: Term, id: TypeId) -> bool {
        let own_type = self.heap.type_of(term);
        if own_type.is_some_and(|own| self.types.hierarchy.subsumes(id, own)) {
            return true;
        }
        let Some(value) = self.heap.new_value(id) else { return false };
        self.heap.unify(term, value)
    }

    /// The value of a term's feature, which is added if the term lacks it.
    fn value_of(&mut self, term: Term, key: Term) -> Option<Term> {
        if let Some(value) = self.heap.feature(term, key.symbol()) {
            return Some(value);
        }
        let value = self.heap.new_variable();
        let with_feature = self.heap.new_structure([(key.symbol(), value)]);
        if self.heap.unify(term, with_feature) { Some(value) } else { None }
    }
}
