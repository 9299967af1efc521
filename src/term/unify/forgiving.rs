//! Unification under a policy that forgives clashes.
//!
//! All binding is left to [`Heap::unify`]. Where that fails on two structures, their features are
//! tried one by one, so that the clash is narrowed down to the values at fault. The policy is told
//! of each, and the value is forgotten: either side may be the wrong one, and neither should cause
//! a second clash later.
//!
//! ```text
//! {num: sg, per: 3}  with  {num: pl, case: nom}   gives   {case: nom, num: _, per: 3}
//! ```
//!
//! and one `Clash::Constants` at `num`.

use crate::term::{Heap, Symbol, Tag, Term, sym};

/// Structures below this depth clash as wholes.
const MAX_DEPTH: usize = 12;

/// Why two values do not unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clash {
    /// They are different constants.
    Constants {
        /// The feature that they are the values of, if any.
        feature: Option<Symbol>,
    },
    /// They are compounds that differ somewhere, structures with different names, or terms of
    /// different kinds.
    Terms,
    /// They are structures whose features agree, but one lies inside the other.
    Cycle,
}

/// One call of [`Heap::unify_forgiving`].
struct Forgiving<'a> {
    heap: &'a mut Heap,
    policy: &'a mut dyn FnMut(Clash),
    clashes: usize,
}

impl Heap {
    /// Unifies two terms as far as they agree, and tells `policy` of each clash. It gives a term
    /// for what they agree on, which has a new variable in the place of each clash.
    pub fn unify_forgiving(
        &mut self,
        left: Term,
        right: Term,
        policy: &mut dyn FnMut(Clash),
    ) -> Term {
        Forgiving { heap: self, policy, clashes: 0 }.unify(left, right, None, 0)
    }
}

impl Forgiving<'_> {
    /// Unifies the values of `feature`, which lies inside `depth` structures.
    fn unify(&mut self, left: Term, right: Term, feature: Option<Symbol>, depth: usize) -> Term {
        let left = self.heap.dereference(left);
        let right = self.heap.dereference(right);
        let snapshot = self.heap.snapshot();
        if self.heap.unify(left, right) {
            return left;
        }
        self.heap.rollback(snapshot);

        if depth < MAX_DEPTH && self.are_comparable(left, right) {
            return self.unify_features(left, right, depth);
        }
        if left.is_constant() && right.is_constant() {
            self.report(Clash::Constants { feature });
        } else {
            self.report(Clash::Terms);
        }
        self.heap.new_variable()
    }

    /// Whether both are structures, and can have the same name.
    fn are_comparable(&mut self, left: Term, right: Term) -> bool {
        if !left.is(Tag::Structure) || !right.is(Tag::Structure) {
            return false;
        }
        match (self.heap.feature(left, sym::NAME), self.heap.feature(right, sym::NAME)) {
            (Some(left_name), Some(right_name)) => self.heap.unifiable(left_name, right_name),
            _ => true,
        }
    }

    /// A new structure with the features of two that do not unify.
    fn unify_features(&mut self, left: Term, right: Term, depth: usize) -> Term {
        let clashes_before = self.clashes;
        let mut ours = self.features(left);
        let theirs = self.features(right);
        for (name, value) in &mut ours {
            if let Ok(at) = theirs.binary_search_by_key(name, |&(name, _)| name) {
                let (_, other) = theirs[at];
                *value = self.unify(*value, other, Some(*name), depth + 1);
            }
        }
        if self.clashes == clashes_before {
            self.report(Clash::Cycle);
        }
        // Of two values for one name, the first is kept.
        self.heap.new_structure(ours.into_iter().chain(theirs))
    }

    fn features(&self, structure: Term) -> Vec<(Symbol, Term)> {
        self.heap.features(structure).iter().map(|&[name, value]| (name.symbol(), value)).collect()
    }

    fn report(&mut self, clash: Clash) {
        self.clashes += 1;
        (self.policy)(clash);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn structure(heap: &mut Heap, features: &[(&str, &str)]) -> Term {
        let pair =
            |&(name, value): &(&str, &str)| (Symbol::new(name), Term::atom(Symbol::new(value)));
        heap.new_structure(features.iter().map(pair))
    }

    #[test]
    fn a_value_that_clashes_is_reported_and_forgotten() {
        let mut heap = Heap::default();
        let left = structure(&mut heap, &[("num", "sg"), ("per", "third")]);
        let right = structure(&mut heap, &[("num", "pl"), ("case", "nom")]);

        let mut clashes = Vec::new();
        let agreed = heap.unify_forgiving(left, right, &mut |clash| clashes.push(clash));

        assert_eq!(clashes, [Clash::Constants { feature: Some(Symbol::new("num")) }]);
        let value = |name| heap.feature(agreed, Symbol::new(name)).unwrap();
        assert!(value("num").is(Tag::Variable));
        assert_eq!(value("per"), Term::atom(Symbol::new("third")));
        assert_eq!(value("case"), Term::atom(Symbol::new("nom")));
    }

    #[test]
    fn a_structure_inside_the_other_is_a_cycle() {
        let mut heap = Heap::default();
        let inner = structure(&mut heap, &[("num", "sg")]);
        let outer = heap.new_structure([(Symbol::new("head"), inner)]);

        let mut clashes = Vec::new();
        heap.unify_forgiving(outer, inner, &mut |clash| clashes.push(clash));

        assert_eq!(clashes, [Clash::Cycle]);
    }
}
