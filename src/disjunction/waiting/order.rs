//! An order of waiting constraints that does not depend on where their terms lie on the heap.
//!
//! Unknowns are compared by where they first occur in some roots. Two categories that are variants
//! therefore get their constraints in the same order, and are interned as one.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Waiting;
use crate::term::{Heap, Symbol, Tag, Term};

/// The positions of the unknowns of some roots.
pub(super) struct Order {
    positions: FxHashMap<Term, usize>,
}

/// What a comparison looks at in the top of a term.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Top {
    /// An unknown of the roots, by its position there.
    Visible(usize),
    /// Any other variable, by the order in which the comparison has met those of its side.
    Hidden(usize),
    /// Any other structure, by its number of features.
    Structure(usize),
    Integer(i64),
    Atom(Symbol),
    String(Symbol),
    /// A compound, by its name and its arity.
    Compound(Symbol, usize),
}

impl Order {
    pub fn of(heap: &Heap, roots: &[Term]) -> Order {
        Order { positions: heap.unknowns(roots).into_iter().zip(0..).collect() }
    }

    /// The position of a dereferenced unknown, if the roots have it.
    pub fn position(&self, unknown: Term) -> Option<usize> {
        self.positions.get(&unknown).copied()
    }

    /// Two constraints are equal if they are variants that agree in the unknowns of the roots.
    pub fn compare(&self, heap: &Heap, one: Waiting, other: Waiting) -> Ordering {
        let mut todo: Vec<(Term, Term)> =
            one.terms().into_iter().zip(other.terms()).rev().collect();
        let mut seen = FxHashSet::default();
        let mut our_hidden = FxHashMap::default();
        let mut their_hidden = FxHashMap::default();

        while let Some((ours, theirs)) = todo.pop() {
            let ours = heap.dereference(ours);
            let theirs = heap.dereference(theirs);
            let top = self.top(heap, ours, &mut our_hidden);
            let order = top.cmp(&self.top(heap, theirs, &mut their_hidden));
            if order.is_ne() {
                return order;
            }
            if ours.has_parts() && !matches!(top, Top::Visible(_)) {
                let is_new = seen.insert((ours, theirs));
                if is_new {
                    let pairs = heap.cells_inside(ours).iter().zip(heap.cells_inside(theirs));
                    todo.extend(pairs.map(|(&ours, &theirs)| (ours, theirs)).rev());
                }
            }
        }
        Ordering::Equal
    }

    fn top(&self, heap: &Heap, term: Term, hidden: &mut FxHashMap<Term, usize>) -> Top {
        match (self.position(term), term.tag()) {
            (Some(position), _) => Top::Visible(position),
            (None, Tag::Variable) => {
                let next = hidden.len();
                Top::Hidden(*hidden.entry(term).or_insert(next))
            }
            (None, Tag::Structure) => Top::Structure(heap.features(term).len()),
            (None, Tag::Compound) => {
                Top::Compound(heap.functor(term).name(), heap.functor(term).arity())
            }
            (None, Tag::Integer) => Top::Integer(term.value()),
            (None, Tag::String) => Top::String(term.symbol()),
            (None, _) => Top::Atom(term.symbol()),
        }
    }
}
