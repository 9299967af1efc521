//! Where the chart has made one item of several cases, reading out makes one disjunction of them.
//!
//! That happens when a goal has split a disjunction and several choices look the same to it, and
//! when applications that decide different things of their daughters count as one.

use rustc_hash::FxHashSet;

use crate::disjunction::{
    Case, Constraints, Disjunct, Disjunction, DisjunctionId, Factored, OpenDisjunction, components,
    factor, places,
};
use crate::term::{Heap, Stored, Term};
use crate::text::{Offset, Span};

/// Cases that are being collected. Each is tried on the heap, recorded and undone.
pub struct Cases {
    /// The disjunctions that a case may decide.
    pub inside: Constraints,
    /// The variables and structures that a case may change.
    places: Vec<Term>,
    /// For each case: its places, its results and its disjunctions' arguments; and its constraints.
    found: Vec<(Stored, Constraints)>,
}

impl Cases {
    /// Takes the disjunctions that depend on `seen` out of `constraints`.
    pub fn new(heap: &mut Heap, constraints: &mut Constraints, seen: &[Term]) -> Cases {
        let (visible, mut inside) = (places(heap, seen), Vec::new());
        for component in components(heap, std::mem::take(&mut constraints.open)) {
            let depends = component.places.iter().any(|place| visible.contains(place));
            if depends { &mut inside } else { &mut constraints.open }.extend(component.open);
        }
        let roots: Vec<Term> =
            seen.iter().copied().chain(inside.iter().map(|open| open.arguments)).collect();
        let mut places = Vec::new();
        heap.visit_open(&roots, &mut FxHashSet::default(), |place| places.push(place));
        Cases { inside: inside.into(), places, found: Vec::new() }
    }

    pub fn record(&mut self, heap: &mut Heap, results: &[Term], constraints: &Constraints) {
        let arguments = constraints.open.iter().map(|open| open.arguments);
        let roots: Vec<Term> =
            self.places.iter().chain(results).copied().chain(arguments).collect();
        self.found.push((heap.store_here(&roots), constraints.clone()));
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// Adds "one of the cases holds" to `constraints`, and gives the `count` results. New disjunctions are
    /// numbered on from `first_disjunction`. `None` if there is no case.
    pub fn join(
        self,
        heap: &mut Heap,
        count: usize,
        constraints: &mut Constraints,
        disjunctions: &mut Vec<Disjunction>,
        first_disjunction: usize,
        span: Span,
    ) -> Option<Vec<Term>> {
        // What no case has decided stays outside, so that it stays independent.
        let is_same = |one: &OpenDisjunction, other: &OpenDisjunction| {
            (one.disjunction, one.arguments) == (other.disjunction, other.arguments)
        };
        let mut untouched = self.inside.open;
        untouched.retain(|open| {
            self.found.iter().all(|case| case.1.open.iter().any(|other| is_same(open, other)))
        });
        let (terms, mut cases) = (self.places.len() + count, Vec::new());
        for (stored, own) in &self.found {
            let roots = heap.load_roots(stored, terms + own.open.len());
            let changed = own
                .open
                .iter()
                .zip(&roots[terms..])
                .filter(|(open, _)| !untouched.iter().any(|other| is_same(open, other)));
            cases.push(Case {
                terms: roots[..terms].into(),
                open: changed
                    .map(|(open, &arguments)| OpenDisjunction::new(open.disjunction, arguments))
                    .collect(),
            });
        }
        (!cases.is_empty()).then_some(())?;
        let Factored { common, arguments, descriptions } = factor(heap, &cases);
        self.places
            .iter()
            .zip(&common)
            .all(|(&place, &common)| heap.unify(place, common))
            .then_some(())?;
        let disjunct = |(description, (_, own)): (_, (_, Constraints))| Disjunct {
            offset: Offset::of(span, span),
            log_preference: own.log_preference,
            description,
            implies: own.taken.into(),
        };
        let id = DisjunctionId((first_disjunction + disjunctions.len()) as u32);
        disjunctions.push(Disjunction {
            span,
            shape: id,
            disjuncts: descriptions.into_iter().zip(self.found).map(disjunct).collect(),
        });
        constraints.open.append(&mut untouched);
        constraints.open.push(OpenDisjunction::new(id, arguments));
        Some(common[self.places.len()..].to_vec())
    }
}
