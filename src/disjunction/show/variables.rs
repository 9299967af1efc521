//! Keeping a variable the same variable in all the categories of a tree.
//!
//! Disjunctions are written into a copy of each category, and the copy has variables of its own.
//! Those that are still variables afterwards are tied back to their originals. A variable that has
//! become a `|` and will need a name is given the same `|` in each category.

use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::replace_parts;
use crate::term::{Heap, Tag, Term, repeats, repeats_naming_disjunctions, sym};

/// What the categories of one tree have in common.
#[derive(Default)]
pub(super) struct TreeVariables {
    /// The variables that the tree has more than once.
    repeated: FxHashSet<Term>,
    /// For a variable that some category has twice, the `|` that was written for it.
    written: FxHashMap<Term, Term>,
}

/// A variable of the tree, and what stands for it in the copy of one category.
#[derive(Clone, Copy)]
pub(super) struct Copied {
    pub original: Term,
    pub copy: Term,
}

impl TreeVariables {
    pub fn of(heap: &Heap, categories: &[Term]) -> TreeVariables {
        let mut parts = repeats(heap, categories);
        parts.retain(|part, is_repeated| *is_repeated && part.is(Tag::Variable));
        TreeVariables { repeated: parts.into_keys().collect(), written: FxHashMap::default() }
    }

    /// The variables of a category that occur again, in it or in another.
    pub fn repeated_in(&self, heap: &Heap, category: Term) -> Vec<Term> {
        let mut variables = heap.variables(category);
        variables.retain(|variable| self.repeated.contains(variable));
        variables
    }

    /// Ties the copy `shown` of one category back to the tree.
    pub fn tie_back(&mut self, heap: &mut Heap, shown: Term, variables: &[Copied]) {
        let mut repeats = None;
        for &Copied { original, copy } in variables {
            let mut value = heap.dereference(copy);
            if let Some([stand_in, _]) = heap.destructure(value, sym::EXCLUDE) {
                value = heap.dereference(stand_in);
            }

            if value.is(Tag::Variable) && !self.repeated.contains(&value) {
                heap.replace(value, original);
            } else if heap.destructure::<2>(value, sym::OPEN).is_some() {
                let repeats =
                    repeats.get_or_insert_with(|| repeats_naming_disjunctions(heap, &[shown]));
                if repeats.get(&value) == Some(&true) {
                    self.share_disjunction(heap, shown, original, value);
                }
            }
        }
    }

    /// Replaces the `|` for a variable by the one that an earlier category has, if they read alike.
    fn share_disjunction(&mut self, heap: &mut Heap, shown: Term, variable: Term, own: Term) {
        let earlier = *self.written.entry(variable).or_insert(own);
        if earlier != own && heap.store(&[earlier]) == heap.store(&[own]) {
            replace_parts(heap, shown, &mut |_, part| (part == own).then_some(earlier));
        }
    }
}
