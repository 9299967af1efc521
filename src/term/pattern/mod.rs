//! Terms as they stand in rules and clauses.
//!
//! A rule is used many times, each time with new variables. So its terms are kept off the heap, as
//! patterns whose variables are numbered *slots*. Each use of the rule has an *environment*: an
//! array with a term for each slot, which is [`Term::UNSET`] until the variable is first met.
//!
//! A pattern is unified with a term where it lies, and built only where it meets a variable.
//! Unifying `np(N, [X])` with `np(sg, L)` puts `sg` into the slot of `N`, and builds only `[X]`, to
//! bind `L` to it. These are the read and write modes of Warren's abstract machine.
//!
//! The cells are those of the heap, in pre-order, except that a pointer holds both ends of its part
//! (see [`Extent`]). This is `np(N, [X])`, whose root is `Compound(0..6)`:
//!
//! ```text
//! 0  Functor np/2      3  Functor '[|]'/2
//! 1  Slot(0)           4  Slot(1)
//! 2  Compound(3..6)    5  Atom []
//! ```

mod builder;
mod extent;

use super::lambda::LAMBDA;
use super::{Heap, Tag, Term};
pub use builder::PatternBuilder;
use extent::Extent;

/// A term with numbered variables, which belongs to no heap.
///
/// A *part* of a pattern is its root or any argument or value below that: a constant, a `Slot`, a
/// `Compound` or a `Structure`. A part means something only to the pattern that it came from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    root: Term,
    cells: Box<[Term]>,
}

impl Pattern {
    /// The pattern that is just a constant or a [`Term::slot`]. This allocates nothing.
    #[inline]
    pub fn leaf(root: Term) -> Pattern {
        Pattern { root, cells: Box::default() }
    }

    /// The part that is the whole pattern.
    #[inline]
    pub fn root(&self) -> Term {
        self.root
    }

    /// The `Functor` cell of a part that is a compound.
    #[inline]
    pub fn functor(&self, part: Term) -> Term {
        self.cells[Extent::of(part).start]
    }

    /// The arguments of a part that is a compound. Any other part has none.
    #[inline]
    pub fn arguments(&self, part: Term) -> &[Term] {
        if !part.is(Tag::Compound) {
            return &[];
        }
        let header = Extent::of(part).start;
        &self.cells[header + 1..][..self.cells[header].arity()]
    }

    /// The features of a part that is a structure, each as `[key, value]`. Any other has none.
    #[inline]
    pub fn features(&self, part: Term) -> &[[Term; 2]] {
        if !part.is(Tag::Structure) {
            return &[];
        }
        let header = Extent::of(part).start;
        let count = self.cells[header].payload();
        self.cells[header + 1..][..2 * count].as_chunks().0
    }

    /// Whether there is a compound anywhere in it.
    pub fn has_compound(&self) -> bool {
        self.cells.iter().any(|cell| cell.is(Tag::Functor))
    }

    /// The slot of each occurrence of a variable.
    pub fn slots(&self) -> impl Iterator<Item = usize> + '_ {
        self.slots_in(self.root)
    }

    /// The slot of each occurrence of a variable in a part.
    pub fn slots_in(&self, part: Term) -> impl Iterator<Item = usize> + '_ {
        let inside = if part.has_parts() { &self.cells[Extent::of(part).addresses()] } else { &[] };
        let cells = std::iter::once(part).chain(inside.iter().copied());
        cells.filter(|cell| cell.is(Tag::Slot)).map(Term::payload)
    }

    /// Builds the pattern on the heap. Each slot that is still unset gets a new variable.
    #[inline]
    pub fn build(&self, heap: &mut Heap, slots: &mut [Term]) -> Term {
        self.build_part(self.root, heap, slots)
    }

    /// As [`Pattern::build`], for one part.
    #[inline]
    pub fn build_part(&self, part: Term, heap: &mut Heap, slots: &mut [Term]) -> Term {
        match part.tag() {
            Tag::Slot => {
                let slot = &mut slots[part.payload()];
                if *slot == Term::UNSET {
                    *slot = heap.new_variable();
                }
                *slot
            }
            Tag::Compound | Tag::Structure => self.copy_to_heap(part, heap, slots),
            _ => part,
        }
    }

    /// Builds a compound or a structure, in one pass over its cells.
    fn copy_to_heap(&self, part: Term, heap: &mut Heap, slots: &mut [Term]) -> Term {
        let extent = Extent::of(part);
        let base = heap.cells.len();
        let cells = self.cells[extent.addresses()].iter().enumerate();
        // One `extend` checks the heap's capacity once, where a loop would do so for each cell.
        heap.cells.extend(cells.map(|(offset, &cell)| {
            if cell.is(Tag::Slot) {
                let slot = &mut slots[cell.payload()];
                if *slot == Term::UNSET {
                    *slot = Term::new(Tag::Variable, base + offset);
                }
                *slot
            } else if cell.has_parts() {
                Term::new(cell.tag(), Extent::of(cell).start - extent.start + base)
            } else {
                cell
            }
        }));
        Term::new(part.tag(), base)
    }

    /// Has the effect of building the pattern and unifying it with `term`. After a failure some
    /// bindings may stand, and some slots may have been set.
    #[inline]
    pub fn unify(&self, term: Term, heap: &mut Heap, slots: &mut [Term]) -> bool {
        self.unify_part(self.root, term, heap, slots)
    }

    /// As [`Pattern::unify`], for one part.
    ///
    /// This recurses as deep as the pattern is nested, which the readers limit. It loops on the
    /// last argument of a compound, so the length of a list does not count.
    pub fn unify_part(
        &self,
        mut part: Term,
        mut term: Term,
        heap: &mut Heap,
        slots: &mut [Term],
    ) -> bool {
        loop {
            if part.is(Tag::Slot) {
                let slot = &mut slots[part.payload()];
                if *slot == Term::UNSET {
                    *slot = term;
                    return true;
                }
                return heap.unify(*slot, term);
            }

            term = heap.dereference(term);
            if term.is(Tag::Variable) {
                let value = self.build_part(part, heap, slots);
                return heap.bind(term, value);
            }
            if part.is_constant() || part.tag() != term.tag() {
                return part == term
                    || heap.types.is_some() && self.unify_built(part, term, heap, slots);
            }
            if part.is(Tag::Structure) {
                if heap.types.is_some() {
                    return self.unify_built(part, term, heap, slots);
                }
                let widened = self.add_missing_features(part, term, heap);
                return self.unify_common(part, widened, heap, slots);
            }

            if self.functor(part) != heap.functor(term) {
                return false;
            }
            if self.functor(part) == LAMBDA {
                return self.unify_built(part, term, heap, slots);
            }
            let Some((&last, others)) = self.arguments(part).split_last() else { return false };
            for (index, &argument) in others.iter().enumerate() {
                if !self.unify_part(argument, heap.argument(term, index), heap, slots) {
                    return false;
                }
            }
            part = last;
            term = heap.argument(term, others.len());
        }
    }

    /// Leaves a part to the unifier, which alone knows types and lambda terms.
    #[cold]
    fn unify_built(&self, part: Term, term: Term, heap: &mut Heap, slots: &mut [Term]) -> bool {
        let built = self.build_part(part, heap, slots);
        heap.unify(built, term)
    }

    /// Unifies the values of the features that a part and a dereferenced structure both have.
    ///
    /// The structure gains no features. If nothing else refers to it, nothing could see them, so
    /// this then tells all that full unification would.
    pub fn unify_common(
        &self,
        part: Term,
        structure: Term,
        heap: &mut Heap,
        slots: &mut [Term],
    ) -> bool {
        // Both have their features in the same order. `next` is the address of a name on the heap.
        let mut next = structure.payload() + 1;
        let end = next + 2 * heap.features(structure).len();
        for &[name, value] in self.features(part) {
            while next < end && heap.cells[next].precedes(name) {
                next += 2;
            }
            if next >= end || heap.cells[next] != name {
                continue;
            }

            // The first two cases are the usual ones, and are taken here to save a call.
            let theirs = heap.cells[next + 1];
            if value.is(Tag::Slot) && slots[value.payload()] == Term::UNSET {
                slots[value.payload()] = theirs;
            } else if value.is_constant() && value == theirs {
                continue;
            } else if !self.unify_part(value, theirs, heap, slots) {
                return false;
            }
        }
        true
    }

    /// Gives a dereferenced structure each feature of the part that it lacks, with a new variable
    /// for the value. A structure cannot grow where it lies, so it is forwarded to a wider copy,
    /// which is returned.
    fn add_missing_features(&self, part: Term, structure: Term, heap: &mut Heap) -> Term {
        let old_count = heap.features(structure).len();
        let mut next = structure.payload() + 1;
        let end = next + 2 * old_count;

        let header = heap.open_structure();
        for &[name, _] in self.features(part) {
            while next < end && heap.cells[next].precedes(name) {
                heap.cells.extend_from_within(next..next + 2);
                next += 2;
            }
            if next == end || heap.cells[next] != name {
                heap.cells.push(name);
                heap.new_variable();
            }
        }
        heap.cells.extend_from_within(next..end);
        let widened = heap.close_structure(header);

        let new_count = heap.cells[header].payload();
        if new_count == old_count {
            heap.cells.truncate(header);
            return structure;
        }
        heap.set(structure.payload(), widened);
        widened
    }
}
