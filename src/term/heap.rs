//! The arena in which terms are built and bound, with a trail for undoing both.

use rustc_hash::FxHashSet;

use super::{Number, Symbol, Tag, Term, sym};

/// An arena of terms.
#[derive(Default)]
pub struct Heap {
    pub(crate) cells: Vec<Term>,
    /// Overwritten cells, with what they held.
    pub(crate) trail: Vec<(usize, Term)>,
    /// Below this address lie only interned ground compounds: equal ones have one address.
    pub(crate) floor: usize,
    /// The scratch space of unifying, copying and grouping, kept to save allocating it.
    pub(crate) pairs: Vec<(Term, Term)>,
    pub(crate) frames: Vec<super::unify::Frame>,
    pub(crate) copier: Option<Box<super::Copier>>,
    pub(crate) groups: Option<Box<crate::disjunction::components::Groups>>,
}

/// A state of a [`Heap`] to go back to.
#[derive(Clone, Copy, Debug)]
pub struct Snapshot {
    pub cells: usize,
    pub trail: usize,
}

/// A term, for matching on.
#[derive(Debug)]
pub enum View<'a> {
    Variable(Term),
    Atom(Symbol),
    Number(Number),
    String(Symbol),
    Compound(Symbol, &'a [Term]),
    /// Pairs of a name (an atom) and a value, in no order that means anything.
    Structure(&'a [[Term; 2]]),
}

impl Heap {
    /// The number of cells in use.
    #[inline]
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        size_of_val(self.cells.as_slice()) + size_of_val(self.trail.as_slice())
    }

    /// The addresses of the cells that have changed since the trail had this length.
    pub fn overwritten_since(&self, trail: usize) -> impl Iterator<Item = usize> + '_ {
        self.trail.iter().skip(trail).map(|entry| entry.0)
    }

    #[inline]
    pub fn snapshot(&self) -> Snapshot {
        Snapshot { cells: self.cells.len(), trail: self.trail.len() }
    }

    /// Undoes the bindings made since `mark`, and frees the terms built since.
    #[inline]
    pub fn rollback(&mut self, mark: Snapshot) {
        for &(address, old) in self.trail[mark.trail..].iter().rev() {
            self.cells[address] = old;
        }
        self.trail.truncate(mark.trail);
        self.cells.truncate(mark.cells);
    }

    /// Frees everything but the interned ground terms.
    #[inline]
    pub fn clear(&mut self) {
        self.trail.clear();
        self.cells.truncate(self.floor);
    }

    /// Overwrites a cell until the next `undo` past this point.
    #[inline]
    pub(crate) fn set(&mut self, address: usize, value: Term) {
        let old = std::mem::replace(&mut self.cells[address], value);
        self.trail.push((address, old));
    }

    /// Makes a variable or a structure stand for any other term, which must not contain it.
    pub fn replace(&mut self, place: Term, value: Term) {
        let (place, indirect) =
            (self.dereference(place), Term::new(Tag::Variable, self.cells.len()));
        if place.is(Tag::Variable) || place.is(Tag::Structure) {
            self.cells.push(value);
            self.set(place.payload(), indirect);
        }
    }

    /// What a term stands for now: follows bound variables and merged structures.
    #[inline]
    pub fn dereference(&self, mut term: Term) -> Term {
        loop {
            if term.is(Tag::Variable) {
                let next = self.cells[term.payload()];
                if next == term {
                    return term;
                }
                term = next;
            } else if term.is(Tag::Structure) && self.cells[term.payload()].is_pointer() {
                term = self.cells[term.payload()];
            } else {
                return term;
            }
        }
    }

    pub fn view(&self, term: Term) -> View<'_> {
        let term = self.dereference(term);
        match term.tag() {
            Tag::Atom => View::Atom(term.symbol()),
            Tag::String => View::String(term.symbol()),
            Tag::Structure => View::Structure(self.features(term)),
            Tag::Integer | Tag::Compound => match self.number(term) {
                Some(number) => View::Number(number),
                None => View::Compound(self.functor(term).name(), self.arguments(term)),
            },
            _ => View::Variable(term),
        }
    }

    /// Whether a term is a compound that equal ones share their address with.
    pub fn is_interned(&self, term: Term) -> bool {
        let term = self.dereference(term);
        term.is(Tag::Compound) && term.payload() < self.floor
    }

    /// The `Functor` cell of a resolved compound.
    #[inline]
    pub fn functor(&self, compound: Term) -> Term {
        self.cells[compound.payload()].with_ground(false)
    }

    /// The arguments of a resolved compound; none for any other resolved term.
    #[inline]
    pub fn arguments(&self, term: Term) -> &[Term] {
        if !term.is(Tag::Compound) {
            return &[];
        }
        let at = term.payload();
        &self.cells[at + 1..at + 1 + self.cells[at].arity()]
    }

    /// The argument of a resolved compound at `index`, from 0.
    #[inline]
    pub fn argument(&self, compound: Term, index: usize) -> Term {
        self.cells[compound.payload() + 1 + index]
    }

    /// The arguments, if `term` is `name` with `N` of them.
    #[inline]
    pub fn destructure<const N: usize>(&self, term: Term, name: Symbol) -> Option<[Term; N]> {
        let term = self.dereference(term);
        (term.is(Tag::Compound) && self.functor(term) == Term::functor(name, N))
            .then(|| std::array::from_fn(|index| self.argument(term, index)))
    }

    /// The pairs of a resolved structure; none for any other resolved term.
    #[inline]
    pub fn features(&self, term: Term) -> &[[Term; 2]] {
        if !term.is(Tag::Structure) {
            return &[];
        }
        let at = term.payload();
        self.cells[at + 1..at + 1 + 2 * self.cells[at].payload()].as_chunks().0
    }

    /// The resolved value of a feature, if `term` is a structure that has it.
    pub fn feature(&self, term: Term, name: Symbol) -> Option<Term> {
        let pairs = self.features(self.dereference(term));
        let at = pairs.binary_search_by_key(&Term::atom(name), |pair| pair[0]).ok()?;
        Some(self.dereference(pairs[at][1]))
    }

    /// The items of a list, and the resolved term that ends it: `Term::NIL` for a proper list.
    pub fn items(&self, mut list: Term) -> (Vec<Term>, Term) {
        let mut items = Vec::new();
        while let Some([item, rest]) = self.destructure(list, sym::CONS) {
            items.push(item);
            list = rest;
        }
        (items, self.dereference(list))
    }

    #[inline]
    pub fn new_variable(&mut self) -> Term {
        let variable = Term::new(Tag::Variable, self.cells.len());
        self.cells.push(variable);
        variable
    }

    /// `name(arguments...)`, or the atom `name` if there are none.
    #[inline]
    pub fn new_compound(&mut self, name: Symbol, arguments: &[Term]) -> Term {
        if arguments.is_empty() {
            return Term::atom(name);
        }
        let compound = Term::new(Tag::Compound, self.cells.len());
        self.cells.push(Term::functor(name, arguments.len()));
        self.cells.extend_from_slice(arguments);
        compound
    }

    /// Starts a compound. Each of its arguments must come next, by `push_argument` or, for an
    /// unbound one, by `new_variable`.
    #[inline]
    pub fn open_compound(&mut self, functor: Term) -> Term {
        let compound = Term::new(Tag::Compound, self.cells.len());
        self.cells.push(functor);
        compound
    }

    #[inline]
    pub fn push_argument(&mut self, argument: Term) {
        self.cells.push(argument);
    }

    pub fn new_list(&mut self, items: &[Term], tail: Term) -> Term {
        items.iter().rev().fold(tail, |rest, &item| self.new_compound(sym::CONS, &[item, rest]))
    }

    /// A feature structure. Of two features with one name, the first counts.
    pub fn new_structure(&mut self, features: impl IntoIterator<Item = (Symbol, Term)>) -> Term {
        let mut pairs: smallvec::SmallVec<[_; 16]> =
            features.into_iter().map(|(name, value)| [Term::atom(name), value]).collect();
        pairs.sort_by_key(|pair| pair[0]);
        pairs.dedup_by_key(|pair| pair[0]);
        let structure = Term::new(Tag::Structure, self.cells.len());
        self.cells.push(Term::new(Tag::Features, pairs.len()));
        self.cells.extend_from_slice(pairs.as_flattened());
        structure
    }

    /// A new structure with those features of another whose names are `kept`.
    #[inline]
    pub fn with_features(&mut self, structure: Term, kept: impl Fn(Symbol) -> bool) -> Term {
        let (structure, header) = (self.dereference(structure), self.cells.len());
        let (first, count) = (structure.payload() + 1, self.features(structure).len());
        self.cells.push(Term::NIL);
        for at in (0..count).map(|index| first + 2 * index) {
            if kept(self.cells[at].symbol()) {
                self.cells.extend([self.cells[at], self.cells[at + 1]]);
            }
        }
        self.cells[header] = Term::new(Tag::Features, (self.cells.len() - header) / 2);
        Term::new(Tag::Structure, header)
    }

    /// Calls `visit` on each unbound variable and each feature structure in `roots`, from left to
    /// right, unless it is in `seen`: these are the places where the terms can still change.
    pub fn visit_open(
        &self,
        roots: &[Term],
        seen: &mut FxHashSet<Term>,
        mut visit: impl FnMut(Term),
    ) {
        let mut todo: smallvec::SmallVec<[Term; 32]> = roots.iter().rev().copied().collect();
        while let Some(term) = todo.pop() {
            let term = self.dereference(term);
            let closed = term.is_constant()
                || term.is(Tag::Compound) && self.cells[term.payload()].known_ground();
            if closed || !seen.insert(term) {
                continue;
            }
            if !term.is(Tag::Compound) {
                visit(term);
            }
            todo.extend(self.arguments(term).iter().rev().copied());
            todo.extend(self.features(term).iter().rev().map(|pair| pair[1]));
        }
    }

    pub fn reachable_parts(&self, roots: &[Term]) -> FxHashSet<Term> {
        let mut seen = FxHashSet::default();
        self.visit_open(roots, &mut seen, |_| {});
        seen
    }

    pub fn unknowns(&self, roots: &[Term]) -> Vec<Term> {
        let mut unknowns = Vec::new();
        self.visit_open(roots, &mut FxHashSet::default(), |unknown| unknowns.push(unknown));
        unknowns
    }

    /// The unbound variables of a term, from left to right.
    pub fn variables(&self, term: Term) -> Vec<Term> {
        let mut variables = Vec::new();
        self.visit_open(&[term], &mut FxHashSet::default(), |open| {
            if open.is(Tag::Variable) {
                variables.push(open);
            }
        });
        variables
    }
}
