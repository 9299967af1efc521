//! Unification of terms and of open feature structures, with the occurs check.
//!
//! Terms are unified as in Prolog, from a stack of pairs. A feature structure is open: it unifies
//! with one that has other features. Both are then forwarded to a structure that has the features
//! of each, and the values that they share are unified in turn:
//!
//! ```text
//! {num: sg, per: P}  with  {case: nom, per: 3}   gives   {case: nom, num: sg, per: 3},  P = 3
//! ```
//!
//! This is Huet's algorithm (1976). Parts that have been made equal are never compared again, and
//! one walk at the end looks for a cycle (see `occurs`), where a check at each binding would walk
//! the same parts over and over. The work is therefore almost linear in the number of cells,
//! however deep the terms are and whatever they share.
//!
//! On a heap that has types, [`types`](super::types) takes the steps that involve a structure.
//!
//! By default a clash makes the unification fail. A caller that has a policy of its own for clashes
//! uses [`Heap::unify_forgiving`].

mod forgiving;
mod forgiving_types;
mod occurs;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lambda::LAMBDA;
use super::types::Applications;
use super::{Heap, Tag, Term};
use crate::text::thresholds;
pub use forgiving::Clash;
pub use forgiving_types::Mismatch;
pub(super) use occurs::Frame;
use occurs::Visits;

/// The steps of a walk over terms. Most walks are short, and are quicker if they remember nothing.
/// A long one must remember, since shared subterms can make a small term look exponentially large.
#[derive(Default)]
struct Steps {
    taken: usize,
}

impl Steps {
    #[inline]
    fn are_many(&self) -> bool {
        self.taken > thresholds().steps_unified_blindly
    }
}

/// The compounds that one unification has made equal, as a union-find forest. Unlike structures,
/// compounds are not forwarded on the heap, since that would slow down every dereference.
#[derive(Default)]
struct EqualCompounds {
    parents: FxHashMap<Term, Term>,
}

impl EqualCompounds {
    /// Puts two compounds in one class. Gives `false` if they were in one already.
    fn join(&mut self, left: Term, right: Term, steps: &mut Steps) -> bool {
        let left = self.leader(left, steps);
        let right = self.leader(right, steps);
        if left != right {
            self.parents.insert(left, right);
        }
        left != right
    }

    /// The root of a compound's tree. The path to it is halved on the way.
    fn leader(&mut self, mut compound: Term, steps: &mut Steps) -> Term {
        while let Some(&parent) = self.parents.get(&compound) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            steps.taken += 1;
            self.parents.insert(compound, grandparent);
            compound = grandparent;
        }
        compound
    }
}

impl Heap {
    /// Unifies two terms. After a failure some bindings may stand, so roll back to a snapshot.
    #[inline]
    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        let left = self.dereference(left);
        let right = self.dereference(right);
        if left == right {
            true
        } else if left.is(Tag::Variable) {
            self.bind(left, right)
        } else if right.is(Tag::Variable) {
            self.bind(right, left)
        } else if left.tag() == right.tag() {
            !left.is_constant() && self.unify_complex(left, right)
        } else {
            self.may_be_typed(left, right) && self.unify_complex(left, right)
        }
    }

    /// Whether types have a say in unifying two dereferenced terms that are not variables.
    #[inline]
    pub fn may_be_typed(&self, left: Term, right: Term) -> bool {
        self.types.is_some() && (left.is(Tag::Structure) || right.is(Tag::Structure))
    }

    /// Whether two terms would unify. It binds nothing.
    pub fn unifiable(&mut self, left: Term, right: Term) -> bool {
        let snapshot = self.snapshot();
        let unified = self.unify(left, right);
        self.rollback(snapshot);
        unified
    }

    /// Binds an unbound variable to another dereferenced term, unless that contains it. Of two
    /// variables, the younger is bound to the older.
    #[inline]
    pub fn bind(&mut self, variable: Term, value: Term) -> bool {
        if value.is(Tag::Variable) {
            let younger = value.max(variable);
            let older = value.min(variable);
            self.set(younger.payload(), older);
        } else if value.is_constant() || !self.contains(value, variable) {
            self.set(variable.payload(), value);
        } else {
            return false;
        }
        true
    }

    /// Binds an unbound variable to a term that the caller knows not to contain it.
    #[inline]
    pub fn bind_unchecked(&mut self, variable: Term, value: Term) {
        self.set(variable.payload(), value);
    }

    /// Does what `bind_unchecked` does, but leaves no entry on the trail if the variable lies at or
    /// above the address `untrailed`. The caller must not roll back to a snapshot above that.
    #[inline]
    pub fn bind_above(&mut self, variable: Term, value: Term, untrailed: usize) {
        if variable.payload() < untrailed {
            self.trail.push((variable.payload(), variable));
        }
        self.cells[variable.payload()] = value;
    }

    /// Unifies two compounds or two structures, without recursion.
    fn unify_complex(&mut self, left: Term, right: Term) -> bool {
        self.unify_counting(left, right, &mut Steps::default())
    }

    /// As [`Heap::unify_complex`]. A failure binds nothing, so that no caller ever meets a cycle.
    #[inline]
    fn unify_counting(&mut self, left: Term, right: Term, steps: &mut Steps) -> bool {
        let snapshot = self.snapshot();
        let mut suspects = SmallVec::new();
        let mut lambdas = Vec::new();
        let mut unified = self.equate(left, right, &mut suspects, &mut lambdas, steps)
            && !self.reach_a_cycle(&suspects, steps);
        while unified && let Some((left, right)) = lambdas.pop() {
            unified = self.unify_lambdas(left, right);
        }
        if !unified {
            self.rollback(snapshot);
        }
        unified
    }

    /// Unifies without the occurs check. Any cycle that this makes can be reached from one of the
    /// terms that it adds to `suspects`. Lambda terms are only added to `lambdas`: they cannot be
    /// reduced while there may be a cycle, and gain from all that is bound meanwhile.
    #[inline]
    fn equate(
        &mut self,
        left: Term,
        right: Term,
        suspects: &mut SmallVec<[Term; 8]>,
        lambdas: &mut Vec<(Term, Term)>,
        steps: &mut Steps,
    ) -> bool {
        self.pairs.clear();
        self.pairs.push((left, right));
        let mut equal = EqualCompounds::default();
        let mut applications = Applications::default();
        // The pairs from this height of the stack on lie inside a suspect.
        let mut covered_from = usize::MAX;

        while let Some((left, right)) = self.pairs.pop() {
            let left = self.step_to(left, steps);
            let right = self.step_to(right, steps);
            let height = self.pairs.len();
            let changed = match (left.tag(), right.tag()) {
                _ if left == right => None,
                (Tag::Variable, Tag::Variable) => {
                    self.set(left.max(right).payload(), left.min(right));
                    None
                }
                (Tag::Variable, _) => {
                    self.set(left.payload(), right);
                    Some(right)
                }
                (_, Tag::Variable) => {
                    self.set(right.payload(), left);
                    Some(left)
                }
                _ if self.may_be_typed(left, right) => {
                    let Some(equated) = self.equate_typed(left, right, &mut applications) else {
                        return false;
                    };
                    if applications.call_for_a_look() && self.reach_a_cycle(suspects, steps) {
                        return false;
                    }
                    Some(equated)
                }
                (Tag::Structure, Tag::Structure) => Some(self.merge_structures(left, right)),
                (Tag::Compound, Tag::Compound) if self.are_lambdas(left, right) => {
                    lambdas.push((left, right));
                    None
                }
                (Tag::Compound, Tag::Compound) => {
                    let is_new = !steps.are_many() || equal.join(left, right, steps);
                    if is_new && !self.pair_arguments(left, right) {
                        return false;
                    }
                    None
                }
                _ => return false,
            };

            if height < covered_from {
                covered_from = usize::MAX;
                if let Some(suspect) = changed.filter(|term| term.has_parts()) {
                    suspects.push(suspect);
                    covered_from = height;
                }
            }
        }
        true
    }

    /// Whether one of `suspects` is infinite.
    #[inline]
    fn reach_a_cycle(&mut self, suspects: &[Term], steps: &mut Steps) -> bool {
        let mut visits = Visits::default();
        for &suspect in suspects {
            let suspect = self.step_to(suspect, steps);
            if self.search(suspect, Term::UNSET, &mut visits, steps) {
                return true;
            }
        }
        false
    }

    /// Dereferences a term, as one step of a walk.
    #[inline]
    fn step_to(&mut self, term: Term, steps: &mut Steps) -> Term {
        steps.taken += 1;
        let value = self.dereference(term);
        if steps.are_many() {
            self.shorten_chain(term, value, steps);
        }
        value
    }

    /// Points each link of the chain from `term` straight at `value`, its end. Unifying
    /// `f(X, X, X)` with `f(A, B, C)` can make the chain of `X` longer with each argument.
    fn shorten_chain(&mut self, mut term: Term, value: Term, steps: &mut Steps) {
        while term != value {
            let next = self.cells[term.payload()];
            // A structure can be forwarded only to a pointer.
            if next != value && (value.is_pointer() || term.is(Tag::Variable)) {
                steps.taken += 1;
                self.set(term.payload(), value);
            }
            term = next;
        }
    }

    #[inline]
    fn are_lambdas(&self, left: Term, right: Term) -> bool {
        self.functor(left) == LAMBDA && self.functor(right) == LAMBDA
    }

    /// Queues the arguments of two different compounds. `false` if they cannot be equal.
    fn pair_arguments(&mut self, left: Term, right: Term) -> bool {
        if self.are_unique(left, right) || self.functor(left) != self.functor(right) {
            return false;
        }
        for index in (0..self.functor(left).arity()).rev() {
            self.pairs.push((self.argument(left, index), self.argument(right, index)));
        }
        true
    }

    /// Forwards two structures to their union, which it gives, and queues the values that both
    /// have. Each is a header and then pairs of cells, sorted by name, so this is the merge step of
    /// a merge sort.
    pub(super) fn merge_structures(&mut self, left: Term, right: Term) -> Term {
        let right_count = self.features(right).len();
        let mut left_at = left.payload() + 1;
        let mut right_at = right.payload() + 1;
        let left_end = left_at + 2 * self.features(left).len();
        let right_end = right_at + 2 * right_count;

        let header = self.open_structure();
        while left_at < left_end || right_at < right_end {
            let has_left = left_at < left_end;
            if right_at == right_end
                || has_left && self.cells[left_at].precedes(self.cells[right_at])
            {
                self.cells.extend_from_within(left_at..left_at + 2);
                left_at += 2;
                continue;
            }
            if has_left && self.cells[left_at] == self.cells[right_at] {
                let left_value = self.cells[left_at + 1];
                let right_value = self.cells[right_at + 1];
                if left_value != right_value {
                    self.pairs.push((left_value, right_value));
                }
                left_at += 2;
            }
            self.cells.extend_from_within(right_at..right_at + 2);
            right_at += 2;
        }

        let union = self.close_structure(header);
        let union_count = self.cells[header].payload();
        if union_count == right_count {
            // The right structure has all the features already, and serves as the union.
            self.cells.truncate(header);
            self.set(left.payload(), right);
            return right;
        }
        self.set(left.payload(), union);
        self.set(right.payload(), union);
        union
    }
}
