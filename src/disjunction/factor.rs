//! Moving what all the disjuncts of a disjunction have in common into the definite part.
//!
//! `(M.a.b = x | M.a.b = y)` then speaks of the one value at `a.b` rather than of all of `M`, and
//! is independent of disjunctions on other paths.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Description, OpenDisjunction};
use crate::term::{Heap, Symbol, Tag, Term, sym};

/// Below this depth values are left to the disjuncts, even where they agree.
const MAX_DEPTH: usize = 100;

/// One disjunct: its values of some terms. Cases share no variables.
pub struct Case {
    pub terms: SmallVec<[Term; 4]>,
    pub open: Vec<OpenDisjunction>,
}

pub struct Factored {
    /// What each term is in every case, with a new variable wherever the cases differ.
    pub common: SmallVec<[Term; 4]>,
    /// Those variables, as the arguments of an [`OpenDisjunction`].
    pub arguments: Term,
    /// What each case makes of them.
    pub descriptions: Vec<Description>,
}

type Column = SmallVec<[Term; 8]>;

struct Factoring<'a> {
    heap: &'a mut Heap,
    /// How often each variable, structure and compound of the cases is referred to.
    references: FxHashMap<Term, usize>,
    /// For each new variable, its value in each case.
    differences: SmallVec<[(Term, Column); 2]>,
}

pub fn factor(heap: &mut Heap, cases: &[Case]) -> Factored {
    let roots = cases.iter().flat_map(|case| {
        case.terms.iter().copied().chain(case.open.iter().map(|open| open.arguments))
    });
    let mut factoring = Factoring {
        references: references(heap, roots.collect()),
        heap,
        differences: SmallVec::new(),
    };
    let columns = (0..cases.first().map_or(0, |case| case.terms.len()))
        .map(|at| cases.iter().map(|case| case.terms[at]).collect());
    let common = columns.map(|column| factoring.common_part(column, 0)).collect();
    let Factoring { heap, differences, .. } = factoring;
    let arguments =
        heap.new_compound(sym::OPEN, &differences.iter().map(|each| each.0).collect::<Column>());
    let describe = |(at, case): (usize, &Case)| {
        let values: Column = differences.iter().map(|each| each.1[at]).collect();
        // This marks the ground ones, which can then be tried without being built.
        values.iter().for_each(|&value| _ = heap.is_ground(value));
        Description::capture(heap, &values, &case.open)
    };
    Factored { common, arguments, descriptions: cases.iter().enumerate().map(describe).collect() }
}

impl Factoring<'_> {
    fn common_part(&mut self, mut column: Column, depth: usize) -> Term {
        column.iter_mut().for_each(|value| *value = self.heap.dereference(*value));
        let unshared = |tag| {
            let is_unshared = |value: &Term| {
                value.is(tag) && self.references.get(value).is_none_or(|&count| count == 1)
            };
            depth < MAX_DEPTH && column.iter().all(is_unshared)
        };
        let (first, heap) = (column[0], &*self.heap);
        if first.is_constant() && column.iter().all(|&value| value == first) {
            first
        } else if unshared(Tag::Variable) {
            self.heap.new_variable()
        } else if unshared(Tag::Structure) {
            let mut names: Vec<Symbol> = column
                .iter()
                .flat_map(|&value| heap.features(value))
                .map(|pair| pair[0].symbol())
                .collect();
            names.sort_unstable();
            names.dedup();
            let mut features = Vec::new();
            for name in names {
                let value = |&structure: &Term| {
                    self.heap.feature(structure, name).unwrap_or_else(|| self.heap.new_variable())
                };
                let values = column.iter().map(value).collect();
                features.push((name, self.common_part(values, depth + 1)));
            }
            self.heap.new_structure(features)
        } else if unshared(Tag::Compound)
            && heap.number(first).is_none()
            && column.iter().all(|&value| heap.functor(value) == heap.functor(first))
        {
            let (functor, mut parts) = (heap.functor(first), Column::new());
            for index in 0..functor.arity() {
                let values = column.iter().map(|&value| self.heap.argument(value, index)).collect();
                parts.push(self.common_part(values, depth + 1));
            }
            self.heap.new_compound(functor.name(), &parts)
        } else {
            let variable = self.heap.new_variable();
            self.differences.push((variable, column));
            variable
        }
    }
}

/// How often each variable, structure and compound is referred to.
pub(crate) fn references(heap: &Heap, mut todo: Column) -> FxHashMap<Term, usize> {
    let mut counts = FxHashMap::default();
    while let Some(term) = todo.pop() {
        let term = heap.dereference(term);
        if term.is_constant() {
            continue;
        }
        let count = counts.entry(term).or_insert(0);
        *count += 1;
        if *count == 1 {
            todo.extend_from_slice(heap.arguments(term));
            todo.extend(heap.features(term).iter().map(|pair| pair[1]));
        }
    }
    counts
}
