//! The arena in which terms are built and bound, with a trail for undoing both.
//!
//! Terms are only ever added at the end, and each cell that is overwritten is noted on the trail.
//! A [`Snapshot`] is therefore two lengths, and trying something out is cheap:
//!
//! ```text
//! let snapshot = heap.snapshot();
//! let unifies = heap.unify(left, right);   // may bind variables and build terms
//! heap.rollback(snapshot);                 // the bindings and the new terms are gone
//! ```
//!
//! A term is *dereferenced* if [`Heap::dereference`] gave it and nothing has been bound since. The
//! quickest accessors need such a term, and say so. The terms inside it are not dereferenced.
//!
//! The *unknowns* of a term are its unbound variables and its feature structures. They are the
//! parts that unification can still change, since a structure can always gain another feature.
//!
//! The methods that unify and bind are in [`unify`](super::unify), and those that overwrite a value
//! in [`assign`](super::assign). [`collect`](super::collect) frees what is no longer needed.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::cell::Relocation;
use super::copy::{Copier, Sharing};
use super::lambda::{FreshNames, Irreducible};
use super::number::Encoding;
use super::types::{Types, Unfinished};
use super::unify::Frame;
use super::{Groups, Number, Stored, Symbol, Tag, Term, sym};

/// The scratch space of a larger copy is freed rather than kept for the next.
const MAX_KEPT_COPY_CELLS: usize = 4096;
/// Among more features than this, one is found by bisection.
const MAX_SCANNED_FEATURES: usize = 32;

/// An arena of terms.
#[derive(Default)]
pub struct Heap {
    pub(super) cells: Vec<Term>,
    /// The address of each cell that has been overwritten, with what it held before.
    pub(super) trail: Vec<(usize, Term)>,
    /// The cells below this address belong to an [`Interner`](super::Interner). They are ground
    /// compounds, and each is written in only one place.
    pub(super) floor: usize,
    /// The interned compounds below this address have no lambda term in them, so two of them are
    /// equal only if they have the same address.
    pub(super) unique_below: usize,
    /// What unification makes of two names that are new at each use of their rules.
    pub fresh_names: FreshNames,
    /// Why a lambda term could not be reduced, if one could not. The unification that needed it has
    /// failed, so whoever owns the heap must report this, and trust no result since.
    pub irreducible: Option<Irreducible>,
    /// See [`Heap::types`].
    pub(super) types: Option<Arc<Types>>,
    /// See [`Heap::take_unfinished`].
    pub(super) unfinished: Option<Unfinished>,

    // The rest is scratch space, which is kept only to save allocating it for each operation.
    /// The pairs of terms that unification has yet to look at.
    pub(super) pairs: Vec<(Term, Term)>,
    /// The stack of the occurs check.
    pub(super) frames: Vec<Frame>,
    /// The address and the header of each structure that the occurs check has marked.
    pub(super) marked: Vec<(usize, Term)>,
    copier: Option<Box<Copier>>,
    pub(super) groups: Option<Box<Groups>>,
}

/// A state of a [`Heap`] to go back to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Snapshot {
    /// The number of cells that were in use.
    pub cells: usize,
    /// The length that the trail had.
    pub trail: usize,
}

/// The top of a term, in a form to match on.
#[derive(Debug)]
pub enum View<'a> {
    /// An unbound variable.
    Variable(Term),
    Atom(Symbol),
    Number(Number),
    String(Symbol),
    /// A name and its arguments.
    Compound(Symbol, &'a [Term]),
    /// Features, as [`Heap::features`] gives them.
    Structure(&'a [[Term; 2]]),
}

// Changing the heap, and undoing changes.
impl Heap {
    /// The number of cells in use.
    #[inline]
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    /// The number of cells and of entries on the trail together.
    #[inline(always)]
    pub fn entries(&self) -> usize {
        self.cells.len() + self.trail.len()
    }

    /// The memory that the cells and the trail take.
    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(self.cells.as_slice()) + size_of_val(self.trail.as_slice())
    }

    #[inline]
    pub fn snapshot(&self) -> Snapshot {
        Snapshot { cells: self.cells.len(), trail: self.trail.len() }
    }

    /// Undoes the bindings made since the snapshot, and frees the terms built since.
    #[inline]
    pub fn rollback(&mut self, snapshot: Snapshot) {
        for &(address, old) in self.trail[snapshot.trail..].iter().rev() {
            self.cells[address] = old;
        }
        self.trail.truncate(snapshot.trail);
        self.cells.truncate(snapshot.cells);
    }

    /// Frees everything but the interned ground compounds.
    #[inline]
    pub fn clear(&mut self) {
        self.trail.clear();
        self.cells.truncate(self.floor);
    }

    /// The addresses of the cells that have changed since the trail had this length.
    pub fn overwritten_since(&self, trail_length: usize) -> impl Iterator<Item = usize> + '_ {
        self.trail.iter().skip(trail_length).map(|&(address, _)| address)
    }

    /// Overwrites a cell, in a way that a rollback undoes.
    #[inline]
    pub(super) fn set(&mut self, address: usize, value: Term) {
        let old = std::mem::replace(&mut self.cells[address], value);
        self.trail.push((address, old));
    }

    /// Makes an unknown stand for `value` wherever it occurs. Unlike unification, this discards a
    /// structure's features. The value must not contain the unknown. Other terms are left alone.
    pub fn replace(&mut self, unknown: Term, value: Term) {
        let unknown = self.dereference(unknown);
        if unknown.is(Tag::Variable) || unknown.is(Tag::Structure) {
            // A structure can be forwarded only to a pointer, and the value may be a constant.
            let indirection = Term::new(Tag::Variable, self.cells.len());
            self.cells.push(value);
            self.set(unknown.payload(), indirection);
        }
    }

    /// Overwrites the cell at `index` among the [`Heap::cells_inside`] a dereferenced term.
    pub fn replace_inside(&mut self, whole: Term, index: usize, value: Term) {
        self.set(whole.payload() + 1 + index, value);
    }
}

// Reading terms.
impl Heap {
    /// What a term stands for now. This follows bound variables and merged structures.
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

    /// The name and the arity of a term that is an atom, or a compound but no number.
    #[inline]
    pub fn principal_functor(&self, term: Term) -> Option<Term> {
        let term = self.dereference(term);
        if term.is(Tag::Compound) {
            let functor = self.functor(term);
            let may_be_number = matches!(functor.name(), sym::FLOAT | sym::BIG);
            if may_be_number && self.number(term).is_some() { None } else { Some(functor) }
        } else {
            term.is(Tag::Atom).then_some(Term::functor(term.symbol(), 0))
        }
    }

    /// The number that a term is, if it is one.
    #[inline]
    pub fn number(&self, term: Term) -> Option<Number> {
        let term = self.dereference(term);
        match term.tag() {
            Tag::Integer => Some(Number::Integer(term.value())),
            Tag::Compound if matches!(self.functor(term).name(), sym::FLOAT | sym::BIG) => {
                Number::decode(self.functor(term).name(), self.arguments(term))
            }
            _ => None,
        }
    }

    /// Whether a term is an interned ground compound.
    #[inline]
    pub fn is_interned(&self, term: Term) -> bool {
        let term = self.dereference(term);
        term.is(Tag::Compound) && term.payload() < self.floor
    }

    /// Whether two dereferenced compounds are certain to differ if their addresses do.
    #[inline]
    pub fn are_unique(&self, left: Term, right: Term) -> bool {
        left.payload().max(right.payload()) < self.unique_below
    }

    /// The `Functor` cell of a dereferenced compound.
    #[inline]
    pub fn functor(&self, compound: Term) -> Term {
        self.cells[compound.payload()].with_ground(false)
    }

    /// The arguments of a dereferenced compound. Any other term has none.
    #[inline]
    pub fn arguments(&self, term: Term) -> &[Term] {
        if !term.is(Tag::Compound) {
            return &[];
        }
        let header = term.payload();
        &self.cells[header + 1..header + 1 + self.cells[header].arity()]
    }

    /// The argument of a dereferenced compound at `index`, counting from 0.
    #[inline]
    pub fn argument(&self, compound: Term, index: usize) -> Term {
        self.cells[compound.payload() + 1 + index]
    }

    /// The arguments of `term`, if it is a compound with this name and `N` arguments.
    #[inline]
    pub fn destructure<const N: usize>(&self, term: Term, name: Symbol) -> Option<[Term; N]> {
        let term = self.dereference(term);
        if !term.is(Tag::Compound) || self.functor(term) != Term::functor(name, N) {
            return None;
        }
        self.cells[term.payload() + 1..].first_chunk().copied()
    }

    /// The features of a dereferenced structure, each as `[key, value]`, in the order of their
    /// names. `key.symbol()` is the name: see [`Term::key`]. Any other term has none.
    #[inline]
    pub fn features(&self, term: Term) -> &[[Term; 2]] {
        if !term.is(Tag::Structure) {
            return &[];
        }
        let header = term.payload();
        let count = self.cells[header].payload();
        self.cells[header + 1..header + 1 + 2 * count].as_chunks().0
    }

    /// The dereferenced value of a feature, if `term` is a structure that has it.
    pub fn feature(&self, term: Term, name: Symbol) -> Option<Term> {
        let features = self.features(self.dereference(term));
        let index = if features.len() <= MAX_SCANNED_FEATURES {
            features.iter().position(|[key, _]| key.symbol() == name)?
        } else {
            let wanted = Term::key(name);
            features.binary_search_by(|[key, _]| key.compare_keys(wanted)).ok()?
        };
        let [_, value] = features[index];
        Some(self.dereference(value))
    }

    /// The arguments of a dereferenced compound, or the values of a dereferenced structure.
    #[inline]
    pub fn parts(&self, term: Term) -> impl DoubleEndedIterator<Item = Term> + '_ {
        let values = self.features(term).iter().map(|&[_, value]| value);
        self.arguments(term).iter().copied().chain(values)
    }

    /// As [`Heap::parts`], but with the name of each feature before its value. This is one slice,
    /// which suits a walk that skips constants anyway.
    #[inline]
    pub fn cells_inside(&self, term: Term) -> &[Term] {
        if term.is(Tag::Structure) {
            self.features(term).as_flattened()
        } else {
            self.arguments(term)
        }
    }

    /// The items of a list, and the dereferenced term that ends it: `Term::NIL` for a proper list.
    pub fn items(&self, mut list: Term) -> (Vec<Term>, Term) {
        let mut items = Vec::new();
        while let Some([item, rest]) = self.destructure(list, sym::CONS) {
            items.push(item);
            list = rest;
        }
        (items, self.dereference(list))
    }

    /// Calls `visit` on each unknown of `roots`, from left to right. The walk skips the parts that
    /// are in `seen`, and adds those that it passes.
    pub fn visit_unknowns(
        &self,
        roots: &[Term],
        seen: &mut FxHashSet<Term>,
        mut visit: impl FnMut(Term),
    ) {
        let mut todo: SmallVec<[Term; 32]> = roots.iter().rev().copied().collect();
        while let Some(term) = todo.pop() {
            let term = self.dereference(term);
            if term.is_constant() || self.is_known_ground(term) {
                continue;
            }
            let is_new = seen.insert(term);
            if !is_new {
                continue;
            }
            if !term.is(Tag::Compound) {
                visit(term);
            }
            todo.extend(self.arguments(term).iter().rev().copied());
            todo.extend(self.features(term).iter().rev().map(|&[_, value]| value));
        }
    }

    /// The symbols of all cells, whether any term still reaches them or not.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.cells.iter().filter_map(|cell| cell.any_symbol())
    }

    /// Whether a dereferenced term is a compound that has been found to have no unknowns.
    #[inline]
    pub(super) fn is_known_ground(&self, term: Term) -> bool {
        term.is(Tag::Compound) && self.cells[term.payload()].known_ground()
    }

    /// The unknowns of `roots`, each once, from left to right.
    pub fn unknowns(&self, roots: &[Term]) -> Vec<Term> {
        let mut unknowns = Vec::new();
        self.visit_unknowns(roots, &mut FxHashSet::default(), |unknown| unknowns.push(unknown));
        unknowns
    }

    /// The unbound variables of a term, each once, from left to right.
    pub fn variables(&self, term: Term) -> Vec<Term> {
        let mut variables = self.unknowns(&[term]);
        variables.retain(|unknown| unknown.is(Tag::Variable));
        variables
    }

    /// A set that tells which unknowns `roots` have. It also holds those of their compounds that
    /// are not known to be ground.
    pub fn reachable_parts(&self, roots: &[Term]) -> FxHashSet<Term> {
        let mut seen = FxHashSet::default();
        self.visit_unknowns(roots, &mut seen, |_| {});
        seen
    }
}

// Building terms.
impl Heap {
    #[inline]
    pub fn new_variable(&mut self) -> Term {
        let variable = Term::new(Tag::Variable, self.cells.len());
        self.cells.push(variable);
        variable
    }

    pub fn new_number(&mut self, number: &Number) -> Term {
        match number.encode() {
            Encoding::Cell(cell) => cell,
            Encoding::Compound { name, arguments } => self.new_compound(name, &arguments),
        }
    }

    #[inline]
    pub fn new_integer(&mut self, value: i64) -> Term {
        Term::integer(value).unwrap_or_else(|| self.new_number(&Number::Integer(value)))
    }

    /// Builds `name(arguments...)`, or gives the atom `name` if there are no arguments.
    #[inline]
    pub fn new_compound(&mut self, name: Symbol, arguments: &[Term]) -> Term {
        if arguments.is_empty() {
            return Term::atom(name);
        }
        let compound = self.open_compound(Term::functor(name, arguments.len()));
        self.cells.extend_from_slice(arguments);
        compound
    }

    /// Starts a compound. Its arguments must be the next cells: add each with
    /// [`Heap::push_argument`] or, for an unbound one, with [`Heap::new_variable`].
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

    /// Appends cells, which must make up whole compounds.
    #[inline(always)]
    pub fn push_cells(&mut self, cells: impl Iterator<Item = Term>) {
        self.cells.extend(cells);
    }

    /// Builds `[items... | tail]`.
    pub fn new_list(&mut self, items: &[Term], tail: Term) -> Term {
        items.iter().rev().fold(tail, |rest, &item| self.new_compound(sym::CONS, &[item, rest]))
    }

    /// Builds a feature structure. Of two features with one name, the first counts.
    pub fn new_structure(&mut self, features: impl IntoIterator<Item = (Symbol, Term)>) -> Term {
        let features = features.into_iter().map(|(name, value)| [Term::key(name), value]);
        self.push_structure(features.collect())
    }

    fn push_structure(&mut self, mut features: SmallVec<[[Term; 2]; 16]>) -> Term {
        features.sort_by(|[one, _], [other, _]| one.compare_keys(*other));
        features.dedup_by_key(|&mut [name, _]| name);

        let structure = Term::new(Tag::Structure, self.cells.len());
        self.cells.push(Term::new(Tag::Features, features.len()));
        self.cells.extend_from_slice(features.as_flattened());
        structure
    }

    /// Builds a structure with only those features of another whose names pass `is_kept`.
    #[inline]
    pub fn with_features(&mut self, structure: Term, is_kept: impl Fn(Symbol) -> bool) -> Term {
        let structure = self.dereference(structure);
        let header = self.open_structure();
        for index in 0..self.features(structure).len() {
            let at = structure.payload() + 1 + 2 * index;
            if is_kept(self.cells[at].symbol()) {
                self.cells.extend([self.cells[at], self.cells[at + 1]]);
            }
        }
        self.close_structure(header)
    }

    /// Starts a structure whose size is not known yet, and gives the address of its header. Its
    /// names and values must be the next cells, in order.
    #[inline]
    pub(super) fn open_structure(&mut self) -> usize {
        self.cells.push(Term::NIL);
        self.cells.len() - 1
    }

    /// Ends the structure that [`Heap::open_structure`] started.
    #[inline]
    pub(super) fn close_structure(&mut self, header: usize) -> Term {
        self.cells[header] = Term::new(Tag::Features, (self.cells.len() - header) / 2);
        Term::new(Tag::Structure, header)
    }
}

// Copying terms off the heap and back.
impl Heap {
    /// A copy of `roots` that any heap can load. Shared subterms stay shared.
    pub fn store(&mut self, roots: &[Term]) -> Stored {
        self.copy_out(roots, Sharing::Keep)
    }

    /// As [`Heap::store`], for this heap alone: interned compounds are referred to, not copied.
    pub fn store_here(&mut self, roots: &[Term]) -> Stored {
        self.copy_out(roots, Sharing::KeepAboveFloor)
    }

    fn copy_out(&mut self, roots: &[Term], sharing: Sharing) -> Stored {
        let mut copier = self.copier.take().unwrap_or_default();
        // A copy that keeps its sharing is no larger than the heap, so it needs no limit.
        let _ = copier.copy(self, roots, sharing, usize::MAX);
        let stored = Stored::new(&copier.cells);
        if copier.cells.len() <= MAX_KEPT_COPY_CELLS {
            self.copier = Some(copier);
        }
        stored
    }

    /// Builds stored terms anew, with new variables, and gives the first root.
    #[inline]
    pub fn load(&mut self, stored: &Stored) -> Term {
        self.load_cells(stored.cells())[0]
    }

    /// Builds stored terms anew, with new variables, and gives the first `count` roots.
    #[inline]
    pub fn load_roots(&mut self, stored: &Stored, count: usize) -> &[Term] {
        &self.load_cells(stored.cells())[..count]
    }

    /// Appends the cells of a copy, and gives them as they lie on the heap.
    #[inline]
    pub(super) fn load_cells(&mut self, cells: &[Term]) -> &[Term] {
        let base = self.cells.len();
        let relocation = Relocation::to(base);
        self.cells.extend(cells.iter().map(|&cell| relocation.apply(cell)));
        &self.cells[base..]
    }
}
