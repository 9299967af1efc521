//! Testing whether stored terms would unify with terms on the heap, without loading them.
//!
//! The disjuncts of `num: (sg | pl)` are tried against a category each time that a rule reads a
//! daughter, and nearly every trial is undone at once. The unifier works only on the heap, so it
//! would need each disjunct loaded first. A disjunct is mostly a few constants, and loading it,
//! trailing the bindings and rolling back would then be most of the work. That is why this module
//! exists beside the unifier.
//!
//! It is a shortcut, and adds no meaning of its own. It knows constants, variables and ground
//! compounds, and for anything else it answers [`Fit::Unknown`], so that the caller loads the terms
//! and unifies them. A property test holds it to the unifier's answers.
//!
//! Everything here matches the first roots of a [`Stored`] with the arguments of a compound, one
//! for one. A stored root that is a variable points to the first root that has that variable.

use super::lambda::LAMBDA;
use super::{Heap, Stored, Tag, Term};
use crate::text::thresholds;

/// The most arguments that [`FlatArguments`] holds.
const MAX_FLAT_ARGUMENTS: usize = 8;

/// What a trial binds a variable to in place of a stored ground compound, which is not on the heap.
const SOME_COMPOUND: Term = Term::new(Tag::Shared, 0);

/// Whether some terms would unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    Unifies,
    Clashes,
    /// Only loading the terms and unifying them can tell.
    Unknown,
}

/// Arguments that are only constants and distinct unbound variables. They are dereferenced once,
/// and can then be tested against any number of stored terms by comparing cells.
pub struct FlatArguments {
    values: [Term; MAX_FLAT_ARGUMENTS],
    count: usize,
    are_all_unbound: bool,
}

impl FlatArguments {
    /// The arguments of a dereferenced compound, if they are flat and few enough.
    #[inline]
    pub fn of(heap: &Heap, compound: Term) -> Option<FlatArguments> {
        let arguments = heap.arguments(compound);
        let mut flat = FlatArguments {
            values: [Term::NIL; MAX_FLAT_ARGUMENTS],
            count: arguments.len(),
            are_all_unbound: true,
        };
        for (index, &argument) in arguments.iter().enumerate() {
            let value = heap.dereference(argument);
            if value.is_constant() {
                // With types, a constant may unify with a structure.
                if heap.types.is_some() {
                    return None;
                }
                flat.are_all_unbound = false;
            } else if !value.is(Tag::Variable) || flat.values[..index].contains(&value) {
                return None;
            }
            *flat.values.get_mut(index)? = value;
        }
        Some(flat)
    }

    /// Whether all the arguments are variables, so that anything unifies with them.
    #[inline]
    pub fn are_all_unbound(&self) -> bool {
        self.are_all_unbound
    }

    /// Tests stored terms against these arguments.
    #[inline]
    pub fn fit(&self, stored: &Stored) -> Fit {
        let pairs = stored.cells().iter().zip(&self.values[..self.count]);
        for (index, (&root, &value)) in pairs.enumerate() {
            if value.is(Tag::Variable) || root == value {
                continue;
            }
            if !root.is(Tag::Variable) {
                return Fit::Clashes;
            }
            let is_repeated = root.payload() != index;
            if is_repeated {
                return Fit::Unknown;
            }
        }
        Fit::Unifies
    }
}

/// Tests stored terms against the arguments of a dereferenced compound. This binds nothing.
pub fn fit(stored: &Stored, heap: &mut Heap, compound: Term) -> Fit {
    if heap.types.is_some() {
        return Fit::Unknown;
    }
    let snapshot = heap.snapshot();
    let fit = try_roots(stored.cells(), heap, compound);
    heap.rollback(snapshot);
    fit
}

/// Unifies the arguments of a dereferenced compound with stored terms that are all constants and
/// variables. After a failure some bindings may stand.
#[inline]
pub fn unify_flat(stored: &Stored, heap: &mut Heap, compound: Term) -> bool {
    for (index, &root) in stored.cells().iter().enumerate() {
        if !unify_leaf(root, heap, compound, index) {
            return false;
        }
    }
    true
}

/// As [`fit`], but leaves bindings behind that must be rolled back.
#[inline]
fn try_roots(cells: &[Term], heap: &mut Heap, compound: Term) -> Fit {
    let roots = &cells[..heap.arguments(compound).len()];
    let mut are_all_leaves = true;
    for (index, &root) in roots.iter().enumerate() {
        if root.has_parts() {
            are_all_leaves = false;
        } else if !unify_leaf(root, heap, compound, index) {
            return Fit::Clashes;
        }
    }
    if are_all_leaves {
        return Fit::Unifies;
    }

    // The leaves may call the unifier, which must not meet `SOME_COMPOUND`. So these come last.
    for (index, &root) in roots.iter().enumerate().filter(|(_, root)| root.has_parts()) {
        let is_ground = root.is(Tag::Compound) && cells[root.payload()].known_ground();
        if !is_ground {
            return Fit::Unknown;
        }
        let fit = try_ground(cells, root, heap, heap.argument(compound, index), 0);
        if fit != Fit::Unifies {
            return fit;
        }
    }
    Fit::Unifies
}

/// Unifies the root at `index`, a constant or a variable, with the argument at `index`.
#[inline(always)]
fn unify_leaf(root: Term, heap: &mut Heap, compound: Term, index: usize) -> bool {
    let argument = heap.argument(compound, index);
    if root.is(Tag::Variable) {
        let first_index = root.payload();
        if first_index == index {
            return true;
        }
        return heap.unify(heap.argument(compound, first_index), argument);
    }

    let argument = heap.dereference(argument);
    if argument.is(Tag::Variable) {
        heap.bind_unchecked(argument, root);
        return true;
    }
    argument == root || heap.unify_by_types(argument, root)
}

/// Tests `ground`, a constant or a ground compound among `cells`, against a term of the heap.
fn try_ground(cells: &[Term], ground: Term, heap: &mut Heap, term: Term, depth: usize) -> Fit {
    let term = heap.dereference(term);
    if term.is(Tag::Variable) {
        heap.bind_unchecked(term, if ground.is_constant() { ground } else { SOME_COMPOUND });
        return Fit::Unifies;
    }
    if ground.is_constant() {
        return if ground == term { Fit::Unifies } else { Fit::Clashes };
    }
    if term == SOME_COMPOUND || depth == thresholds().fit_depth {
        return Fit::Unknown;
    }

    let functor = cells[ground.payload()].with_ground(false);
    if !term.is(Tag::Compound) || heap.functor(term) != functor {
        return Fit::Clashes;
    }
    if functor == LAMBDA {
        return Fit::Unknown;
    }
    for (index, &part) in cells[ground.payload() + 1..][..functor.arity()].iter().enumerate() {
        let argument = heap.argument(term, index);
        if part.is_constant() && part == argument {
            continue;
        }
        let fit = try_ground(cells, part, heap, argument, depth + 1);
        if fit != Fit::Unifies {
            return fit;
        }
    }
    Fit::Unifies
}
