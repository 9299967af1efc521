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
//! No step ever makes a cycle (see `occurs`). By default a clash makes the unification fail. A
//! caller that has a policy of its own for clashes uses [`Heap::unify_forgiving`].

mod forgiving;
mod occurs;

use rustc_hash::FxHashSet;

use super::{Heap, Tag, Term};
pub use forgiving::Clash;
pub(super) use occurs::Frame;

/// After this many compounds a walk starts to remember where it has been, since shared subterms
/// can make a small term look exponentially large. It affects only the time that is taken.
const STEPS_BEFORE_REMEMBERING: usize = 4096;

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
        } else {
            !left.is_constant() && left.tag() == right.tag() && self.unify_complex(left, right)
        }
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
        self.pairs.clear();
        self.pairs.push((left, right));
        let mut compounds = 0;
        let mut seen = FxHashSet::default();

        while let Some((left, right)) = self.pairs.pop() {
            let left = self.dereference(left);
            let right = self.dereference(right);
            let unified = match (left.tag(), right.tag()) {
                _ if left == right => true,
                (Tag::Variable, _) => self.bind(left, right),
                (_, Tag::Variable) => self.bind(right, left),
                (Tag::Structure, Tag::Structure) => self.merge_structures(left, right),
                (Tag::Compound, Tag::Compound) => {
                    compounds += 1;
                    if compounds > STEPS_BEFORE_REMEMBERING && !seen.insert((left, right)) {
                        continue;
                    }
                    self.pair_arguments(left, right)
                }
                _ => false,
            };
            if !unified {
                return false;
            }
        }
        true
    }

    /// Queues the arguments of two different compounds. `false` if they cannot be equal.
    fn pair_arguments(&mut self, left: Term, right: Term) -> bool {
        // Interned compounds are ground, and equal ones have one address.
        let both_interned = left.payload().max(right.payload()) < self.floor;
        if both_interned || self.functor(left) != self.functor(right) {
            return false;
        }
        for index in (0..self.functor(left).arity()).rev() {
            self.pairs.push((self.argument(left, index), self.argument(right, index)));
        }
        true
    }

    /// Forwards two structures to their union, and queues the values that both have. Each is a
    /// header and then pairs of cells, sorted by name, so this is the merge step of a merge sort.
    fn merge_structures(&mut self, left: Term, right: Term) -> bool {
        if self.contains(left, right) || self.contains(right, left) {
            return false;
        }
        let right_count = self.features(right).len();
        let mut left_at = left.payload() + 1;
        let mut right_at = right.payload() + 1;
        let left_end = left_at + 2 * self.features(left).len();
        let right_end = right_at + 2 * right_count;

        let header = self.open_structure();
        while left_at < left_end || right_at < right_end {
            let has_left = left_at < left_end;
            if right_at == right_end || has_left && self.cells[left_at] < self.cells[right_at] {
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
        } else {
            self.set(left.payload(), union);
            self.set(right.payload(), union);
        }
        true
    }
}
