//! Trying stored terms against the heap where they lie. Most disjuncts are a few constants, and
//! most trials are undone at once, so building them first would be most of the work.

use crate::term::{Heap, Stored, Tag, Term};

/// Ground terms are compared this deep, and then left to the unifier.
const MAX_DEPTH: usize = 16;
const MAX_PLAIN: usize = 8;

/// What a trial binds a variable to in the place of a ground compound.
const SOME_COMPOUND: Term = Term::new(Tag::Shared, 0);

/// The resolved arguments of a compound, where they are a few constants and distinct variables.
pub(crate) struct Plain {
    values: [Term; MAX_PLAIN],
    count: usize,
    /// Whether all are variables, so that anything fits.
    pub are_free: bool,
}

impl Plain {
    #[inline]
    pub fn of(heap: &Heap, compound: Term) -> Option<Plain> {
        let terms = heap.arguments(compound);
        let mut plain =
            Plain { values: [Term::NIL; MAX_PLAIN], count: terms.len(), are_free: true };
        for (at, &term) in terms.iter().enumerate() {
            let value = heap.dereference(term);
            if value.is_constant() {
                plain.are_free = false;
            } else if !value.is(Tag::Variable) || plain.values[..at].contains(&value) {
                return None;
            }
            *plain.values.get_mut(at)? = value;
        }
        Some(plain)
    }

    /// As [`Stored::fits`], by comparing cells.
    #[inline]
    pub fn fit(&self, stored: &Stored) -> Option<bool> {
        for (at, (&ours, &value)) in
            stored.cells().iter().zip(&self.values[..self.count]).enumerate()
        {
            if ours == value && ours.is_constant() || value.is(Tag::Variable) {
                continue;
            } else if !ours.is(Tag::Variable) {
                return Some(false);
            } else if ours.payload() != at {
                return None;
            }
        }
        Some(true)
    }
}

impl Stored {
    /// Unifies the arguments of a compound with as many roots, which are constants and variables.
    #[inline]
    pub(crate) fn unify_flat(&self, heap: &mut Heap, compound: Term) -> bool {
        self.cells().iter().enumerate().all(|(at, &ours)| unify_leaf(heap, compound, at, ours))
    }

    /// Whether the first roots unify with the arguments of a compound. `None` if only building them
    /// can tell. Binds nothing.
    pub(crate) fn fits(&self, heap: &mut Heap, compound: Term) -> Option<bool> {
        let (roots, mark) = (&self.cells()[..heap.arguments(compound).len()], heap.snapshot());
        let mut has_parts = false;
        let mut fits = Some(roots.iter().enumerate().all(|(at, &ours)| {
            let is_leaf = !ours.is(Tag::Compound) && !ours.is(Tag::Structure);
            has_parts |= !is_leaf;
            !is_leaf || unify_leaf(heap, compound, at, ours)
        }));
        // The unifier must not meet `SOME_COMPOUND`, so these come last.
        if has_parts && fits == Some(true) {
            for (at, &ours) in roots.iter().enumerate() {
                if ours.is(Tag::Compound) && self.cells()[ours.payload()].known_ground() {
                    fits = self.fits_ground(heap, ours, heap.argument(compound, at), 0);
                } else if ours.is(Tag::Compound) || ours.is(Tag::Structure) {
                    fits = None;
                }
                if fits != Some(true) {
                    break;
                }
            }
        }
        heap.rollback(mark);
        fits
    }

    fn fits_ground(&self, heap: &mut Heap, ours: Term, theirs: Term, depth: usize) -> Option<bool> {
        let theirs = heap.dereference(theirs);
        if theirs.is(Tag::Variable) {
            heap.bind_unchecked(theirs, if ours.is_constant() { ours } else { SOME_COMPOUND });
            return Some(true);
        } else if ours.is_constant() {
            return Some(ours == theirs);
        } else if theirs == SOME_COMPOUND || depth == MAX_DEPTH {
            return None;
        }
        let functor = self.cells()[ours.payload()].with_ground(false);
        if !theirs.is(Tag::Compound) || heap.functor(theirs) != functor {
            return Some(false);
        }
        for (at, &ours) in self.cells()[ours.payload() + 1..][..functor.arity()].iter().enumerate()
        {
            let theirs = heap.argument(theirs, at);
            let is_same = ours.is_constant() && ours == theirs;
            if !is_same && !self.fits_ground(heap, ours, theirs, depth + 1)? {
                return Some(false);
            }
        }
        Some(true)
    }
}

/// For the root at `at`: a constant, or a variable, which points to the first root that has it.
#[inline(always)]
fn unify_leaf(heap: &mut Heap, compound: Term, at: usize, ours: Term) -> bool {
    let theirs = heap.argument(compound, at);
    if ours.is(Tag::Variable) {
        return ours.payload() == at || heap.unify(heap.argument(compound, ours.payload()), theirs);
    }
    let theirs = heap.dereference(theirs);
    if theirs.is(Tag::Variable) {
        heap.bind_unchecked(theirs, ours);
        return true;
    }
    theirs == ours
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::Plain;
    use crate::disjunction::Description;
    use crate::term::{Copier, Heap, Symbol, Term, sym};

    fn random(rng: &mut Rng, heap: &mut Heap, variables: &[Term], depth: usize) -> Term {
        let name = Symbol::new(["a", "b"][usize::from(rng.u8(..4) == 0)]);
        match rng.u8(..if depth == 0 { 6 } else { 11 }) {
            0..3 if !variables.is_empty() => variables[rng.usize(..variables.len())],
            0..6 => Term::atom(name),
            6 => {
                let value = random(rng, heap, variables, depth - 1);
                heap.new_structure([(name, value)])
            }
            _ => {
                let parts = [(); 2].map(|()| random(rng, heap, variables, depth - 1));
                heap.new_compound(name, &parts)
            }
        }
    }

    fn terms(rng: &mut Rng, heap: &mut Heap, count: usize) -> Vec<Term> {
        let variables: Vec<Term> = (0..rng.usize(..4)).map(|_| heap.new_variable()).collect();
        let depth = rng.usize(..3);
        (0..count).map(|_| random(rng, heap, &variables, depth)).collect()
    }

    #[test]
    fn trying_in_place_agrees_with_building_and_unifying() {
        let mut answers = [0; 2];
        for seed in 0..20_000 {
            let (rng, heap) = (&mut Rng::with_seed(seed), &mut Heap::default());
            let count = rng.usize(1..4);
            let (ours, theirs) = (terms(rng, heap, count), terms(rng, heap, count));
            ours.iter().for_each(|&term| _ = heap.is_ground(term));
            let description = Description::capture(heap, &ours, &[]);
            let [ours, theirs] = [ours, theirs].map(|terms| heap.new_compound(sym::OPEN, &terms));
            let outcome = |heap: &mut Heap, unify: &dyn Fn(&mut Heap) -> bool| {
                let mark = heap.snapshot();
                let copy = |heap| Copier::default().variant(heap, &[theirs], usize::MAX).unwrap();
                let outcome = unify(heap).then(|| copy(&mut *heap));
                heap.rollback(mark);
                outcome
            };
            let before = outcome(heap, &|_| true);
            let expected = outcome(heap, &|heap| heap.unify(ours, theirs));
            let applied = outcome(heap, &|heap| description.apply(heap, theirs, &mut Vec::new()));
            assert_eq!(applied, expected, "seed {seed}");
            let by_cells = Plain::of(heap, theirs).and_then(|plain| plain.fit(&description.terms));
            for fits in by_cells.into_iter().chain(description.terms.fits(heap, theirs)) {
                assert_eq!(fits, expected.is_some(), "seed {seed}");
                answers[usize::from(fits)] += 1;
            }
            assert_eq!(outcome(heap, &|_| true), before, "seed {seed} left a binding");
        }
        assert!(answers.iter().all(|&count| count > 2000), "too few were answered: {answers:?}");
    }
}
