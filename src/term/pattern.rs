//! Terms as they stand in rules: matched against the heap, and built only where they must be.

use super::{Heap, Number, Symbol, Tag, Term, sym};

/// A term with numbered variables, whose values an environment holds.
///
/// Its cells are in pre-order and a pointer holds both ends of its subterm, so building any part
/// is one linear copy. Matching recurses, except on last arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    root: Term,
    cells: Box<[Term]>,
}

const END_SHIFT: u32 = 30;

fn pointer(tag: Tag, start: usize, end: usize) -> Term {
    Term::new(tag, start | end << END_SHIFT)
}

fn start(pointer: Term) -> usize {
    pointer.payload() & ((1 << END_SHIFT) - 1)
}

impl Pattern {
    /// A constant, or `Term::new(Tag::Slot, n)`.
    pub fn leaf(root: Term) -> Pattern {
        Pattern { root, cells: Box::default() }
    }

    /// The top cell: a constant, a `Slot`, a `Compound` or a `Structure`. The methods that take
    /// a `part` take this, or a cell found below it.
    #[inline]
    pub fn root(&self) -> Term {
        self.root
    }

    /// The `Functor` cell of a compound part.
    #[inline]
    pub fn functor(&self, part: Term) -> Term {
        self.cells[start(part)]
    }

    /// The arguments of a compound part; none for any other.
    #[inline]
    pub fn arguments(&self, part: Term) -> &[Term] {
        if !part.is(Tag::Compound) {
            return &[];
        }
        &self.cells[start(part) + 1..][..self.functor(part).arity()]
    }

    /// The names and values of a structure part; none for any other.
    #[inline]
    pub fn features(&self, part: Term) -> &[[Term; 2]] {
        if !part.is(Tag::Structure) {
            return &[];
        }
        self.cells[start(part) + 1..][..2 * self.cells[start(part)].payload()].as_chunks().0
    }

    /// Each occurrence of a variable in a part.
    pub fn slots_in(&self, part: Term) -> impl Iterator<Item = usize> + '_ {
        let inside = match part.tag() {
            Tag::Compound | Tag::Structure => &self.cells[start(part)..part.payload() >> END_SHIFT],
            _ => &[],
        };
        let cells = std::iter::once(part).chain(inside.iter().copied());
        cells.filter(|cell| cell.is(Tag::Slot)).map(Term::payload)
    }

    pub fn slots(&self) -> impl Iterator<Item = usize> + '_ {
        self.slots_in(self.root)
    }

    #[inline]
    pub fn build(&self, heap: &mut Heap, slots: &mut [Term]) -> Term {
        self.build_part(self.root, heap, slots)
    }

    /// Builds a part on the heap; a slot that is still `Term::UNSET` gets a new variable.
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
            Tag::Compound | Tag::Structure => self.copy(part, heap, slots),
            _ => part,
        }
    }

    fn copy(&self, part: Term, heap: &mut Heap, slots: &mut [Term]) -> Term {
        let (first, base) = (start(part), heap.cells.len());
        let cells = &self.cells[first..part.payload() >> END_SHIFT];
        heap.cells.extend(cells.iter().enumerate().map(|(offset, &cell)| {
            if cell.is(Tag::Slot) {
                let slot = &mut slots[cell.payload()];
                if *slot == Term::UNSET {
                    *slot = Term::new(Tag::Variable, base + offset);
                }
                *slot
            } else if cell.is(Tag::Compound) || cell.is(Tag::Structure) {
                Term::new(cell.tag(), start(cell) - first + base)
            } else {
                cell
            }
        }));
        Term::new(part.tag(), base)
    }

    #[inline]
    pub fn unify(&self, term: Term, heap: &mut Heap, slots: &mut [Term]) -> bool {
        self.unify_part(self.root, term, heap, slots)
    }

    /// Does what building the part and unifying it with `term` would do.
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
                return part == term;
            }
            if part.is(Tag::Structure) {
                let term = self.widen(part, term, heap);
                return self.unify_common(part, term, heap, slots);
            }
            let Some((&last, others)) = self.arguments(part).split_last() else { return false };
            let unified = self.functor(part) == heap.functor(term)
                && (others.iter().enumerate()).all(|(index, &other)| {
                    self.unify_part(other, heap.argument(term, index), heap, slots)
                });
            if !unified {
                return false;
            }
            (part, term) = (last, heap.argument(term, others.len()));
        }
    }

    /// Unifies the features that a structure part and a resolved structure both have. For a
    /// structure that nothing else refers to, this is all that unification would tell.
    pub fn unify_common(
        &self,
        part: Term,
        structure: Term,
        heap: &mut Heap,
        slots: &mut [Term],
    ) -> bool {
        let mut at = structure.payload() + 1;
        let end = at + 2 * heap.features(structure).len();
        for &[name, value] in self.features(part) {
            while at < end && heap.cells[at] < name {
                at += 2;
            }
            if at < end && heap.cells[at] == name {
                let theirs = heap.cells[at + 1];
                if value.is(Tag::Slot) && slots[value.payload()] == Term::UNSET {
                    slots[value.payload()] = theirs;
                } else if !(value.is_constant() && value == theirs
                    || self.unify_part(value, theirs, heap, slots))
                {
                    return false;
                }
            }
        }
        true
    }

    /// Gives a resolved structure, unbound, each feature of the part that it lacks.
    fn widen(&self, part: Term, structure: Term, heap: &mut Heap) -> Term {
        let count = heap.features(structure).len();
        let mut at = structure.payload() + 1;
        let (end, header) = (at + 2 * count, heap.cells.len());
        heap.cells.push(Term::NIL);
        for &[name, _] in self.features(part) {
            while at < end && heap.cells[at] < name {
                heap.cells.extend_from_within(at..at + 2);
                at += 2;
            }
            if at == end || heap.cells[at] != name {
                heap.cells.push(name);
                heap.new_variable();
            }
        }
        heap.cells.extend_from_within(at..end);
        let widened = (heap.cells.len() - header) / 2;
        if widened == count {
            heap.cells.truncate(header);
            return structure;
        }
        heap.cells[header] = Term::new(Tag::Features, widened);
        heap.set(structure.payload(), Term::new(Tag::Structure, header));
        Term::new(Tag::Structure, header)
    }
}

/// Writes a [`Pattern`] from the top down. Each method gives the cell that stands for its part.
#[derive(Default)]
pub struct PatternBuilder {
    cells: Vec<Term>,
}

impl PatternBuilder {
    /// A compound whose arguments `argument` writes in order, or an atom if it has none.
    pub fn compound(
        &mut self,
        name: Symbol,
        arity: usize,
        mut argument: impl FnMut(&mut Self, usize) -> Term,
    ) -> Term {
        if arity == 0 {
            return Term::atom(name);
        }
        let header = self.cells.len();
        self.cells.push(Term::functor(name, arity));
        self.cells.resize(header + 1 + arity, Term::NIL);
        for index in 0..arity {
            self.cells[header + 1 + index] = argument(self, index);
        }
        pointer(Tag::Compound, header, self.cells.len())
    }

    /// `name(0, name(1, ... links))`: a list or a chain, written without recursion.
    pub fn chain(
        &mut self,
        name: Symbol,
        links: usize,
        mut operand: impl FnMut(&mut Self, usize) -> Term,
    ) -> Term {
        let mut headers = Vec::with_capacity(links);
        for index in 0..links {
            let header = self.cells.len();
            headers.push(header);
            self.cells.extend([Term::functor(name, 2), Term::NIL, Term::NIL]);
            self.cells[header + 1] = operand(self, index);
        }
        let last = operand(self, links);
        headers.into_iter().rev().fold(last, |rest, header| {
            self.cells[header + 2] = rest;
            pointer(Tag::Compound, header, self.cells.len())
        })
    }

    /// A structure with these distinct names; `value` writes the value of the name at an index.
    pub fn structure(
        &mut self,
        names: &[Symbol],
        mut value: impl FnMut(&mut Self, usize) -> Term,
    ) -> Term {
        let mut order: smallvec::SmallVec<[usize; 32]> = (0..names.len()).collect();
        order.sort_unstable_by_key(|&index| names[index]);
        let header = self.cells.len();
        self.cells.push(Term::new(Tag::Features, names.len()));
        self.cells.extend(order.iter().flat_map(|&index| [Term::atom(names[index]), Term::NIL]));
        for (rank, &index) in order.iter().enumerate() {
            self.cells[header + 2 + 2 * rank] = value(self, index);
        }
        pointer(Tag::Structure, header, self.cells.len())
    }

    pub fn number(&mut self, number: &Number) -> Term {
        number
            .encode()
            .unwrap_or_else(|(name, words)| self.compound(name, words.len(), |_, at| words[at]))
    }

    /// A list of `length` items; `item` writes them, and then the tail at index `length`.
    pub fn list(&mut self, length: usize, item: impl FnMut(&mut Self, usize) -> Term) -> Term {
        self.chain(sym::CONS, length, item)
    }

    /// Takes the pattern, and leaves the builder ready for another.
    pub fn finish(&mut self, root: Term) -> Pattern {
        let cells = self.cells.as_slice().into();
        self.cells.clear();
        Pattern { root, cells }
    }
}
