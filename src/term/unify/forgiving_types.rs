//! Unification that forgives clashes, on a heap that has types.
//!
//! Typed structures are deep and share much, so they are merged in place, and a clash does not cut
//! a mother off from her daughters. What is done at a clash depends on the values:
//!
//! - Two that have no features, such as `nom` and `acc`, are forgotten, as in `forgiving`.
//! - Two that have features, such as a `noun` and a `verb`, are merged under the type of the right.
//! - Otherwise the two are left apart.

use smallvec::SmallVec;

use super::Steps;
use crate::term::types::Applications;
use crate::term::{Heap, Symbol, Tag, Term, sym};

/// With a clash left in, constraints may go on applying for ever. The work ends after so many pairs.
const MAX_PAIRS: usize = 20_000;

/// Two dereferenced values that do not unify.
#[derive(Clone, Copy)]
pub struct Mismatch {
    pub left: Term,
    pub right: Term,
    /// The feature that they are the values of, if any.
    pub feature: Option<Symbol>,
}

/// Two values that are still to be unified.
#[derive(Clone, Copy)]
struct Pair {
    left: Term,
    right: Term,
    /// The structure that has them, and their feature in it.
    home: Option<(Term, Symbol)>,
}

struct Forgiving<'a> {
    heap: &'a mut Heap,
    forgives: &'a mut dyn FnMut(&Heap, Mismatch) -> bool,
    pairs: Vec<Pair>,
    applications: Applications,
    /// The feature and the two types of each clash so far. An atom is copied rather than shared, so
    /// one clash can be met at several paths.
    forgiven: Vec<(Option<Symbol>, [Term; 2])>,
}

impl Heap {
    /// Unifies two terms as far as they agree, and asks of each clash whether it is forgiven. It
    /// gives a term for what they agree on. If one is not forgiven, or the result would be infinite,
    /// it binds nothing and gives `None`.
    pub fn unify_forgiving_types(
        &mut self,
        left: Term,
        right: Term,
        forgives: &mut dyn FnMut(&Heap, Mismatch) -> bool,
    ) -> Option<Term> {
        let snapshot = self.snapshot();
        let mut forgiving = Forgiving {
            heap: self,
            forgives,
            pairs: vec![Pair { left, right, home: None }],
            applications: Applications::default(),
            forgiven: Vec::new(),
        };
        if !forgiving.run() || self.reach_a_cycle(&[left, right], &mut Steps::default()) {
            self.rollback(snapshot);
            return None;
        }
        let are_one = self.dereference(left) == self.dereference(right);
        Some(if are_one { self.dereference(left) } else { self.new_variable() })
    }

    /// Whether a term is a structure that has more than its name.
    pub fn has_proper_features(&self, term: Term) -> bool {
        self.features(self.dereference(term)).iter().any(|[key, _]| key.symbol() != sym::NAME)
    }
}

impl Forgiving<'_> {
    fn run(&mut self) -> bool {
        for _ in 0..MAX_PAIRS {
            let Some(pair) = self.pairs.pop() else { return true };
            let left = self.heap.dereference(pair.left);
            let right = self.heap.dereference(pair.right);
            let pair = Pair { left, right, ..pair };
            if !self.equate(pair) && !self.forgive(pair) {
                return false;
            }
        }
        false
    }

    /// Takes one step with two dereferenced values. Gives `false` if they clash.
    fn equate(&mut self, pair: Pair) -> bool {
        let Pair { left, right, .. } = pair;
        if left == right {
            return true;
        }
        if left.is(Tag::Variable) || right.is(Tag::Variable) {
            let [variable, value] =
                if left.is(Tag::Variable) { [left, right] } else { [right, left] };
            self.heap.bind_unchecked(variable, value);
            return true;
        }
        if !self.heap.may_be_typed(left, right) {
            return self.heap.unify(left, right);
        }

        let inner = self.common_values(left, right);
        self.heap.pairs.clear();
        let Some(merged) = self.heap.equate_typed(left, right, &mut self.applications) else {
            return false;
        };
        // Of what the step has queued, only the constraint of a narrower type is not in `inner`.
        if let Some(&(whole, constraint)) = self.heap.pairs.last()
            && whole == merged
        {
            self.pairs.push(Pair { left: whole, right: constraint, ..pair });
        }
        self.pairs.extend(inner);
        true
    }

    /// The values that two structures have at the same features.
    fn common_values(&self, left: Term, right: Term) -> SmallVec<[Pair; 8]> {
        let common = |&[key, ours]: &[Term; 2]| {
            let name = Some(key.symbol()).filter(|&name| name != sym::NAME)?;
            let theirs = self.heap.feature(right, name)?;
            Some(Pair { left: ours, right: theirs, home: Some((left, name)) })
        };
        self.heap.features(left).iter().filter_map(common).collect()
    }

    /// Goes on past a clash, if that is allowed.
    fn forgive(&mut self, Pair { left, right, home }: Pair) -> bool {
        let feature = home.map(|(_, feature)| feature);
        let names = [left, right].map(|value| self.heap.feature(value, sym::NAME).unwrap_or(value));
        if !self.forgiven.contains(&(feature, names)) {
            if !(self.forgives)(self.heap, Mismatch { left, right, feature }) {
                return false;
            }
            self.forgiven.push((feature, names));
        }

        match [left, right].map(|value| self.heap.has_proper_features(value)) {
            [true, true] => {
                let inner = self.common_values(left, right);
                self.pairs.extend(inner);
                self.overwrite(left, sym::NAME, names[1]);
                self.heap.merge_structures(left, right);
            }
            [false, false] => {
                let unknown = self.heap.new_variable();
                self.heap.replace(left, unknown);
                self.heap.replace(right, unknown);
                if let Some((structure, feature)) = home {
                    self.overwrite(structure, feature, unknown);
                }
            }
            _ => {}
        }
        true
    }

    fn overwrite(&mut self, structure: Term, feature: Symbol, value: Term) {
        let structure = self.heap.dereference(structure);
        let mut features = self.heap.features(structure).iter();
        if let Some(index) = features.position(|[key, _]| key.symbol() == feature) {
            self.heap.replace_inside(structure, 2 * index + 1, value);
        }
    }
}
