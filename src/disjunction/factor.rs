//! Moving what all the disjuncts of a disjunction have in common into the definite part.
//!
//! ```text
//! (M = {agr: {num: sg}, cat: n} | M = {agr: {num: pl}, cat: n})
//! ```
//!
//! becomes `M = {agr: {num: N}, cat: n}` with `(N = sg | N = pl)`. The disjunction then speaks of
//! one value rather than of all of `M`. It is quicker to try, and independent of disjunctions on
//! other paths.
//!
//! This is anti-unification. The cases are walked side by side, and a new variable is put wherever
//! they differ. It is also put for a part that a case refers to twice, so that the sharing is kept
//! in the disjunct.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Description, OpenDisjunction};
use crate::term::lambda::LAMBDA;
use crate::term::{Heap, Symbol, Tag, Term, reference_counts, sym};
use crate::text::{SharedSort, thresholds, with_stack};

/// One disjunct, as its values of some terms. All cases have equally many, and share no variables.
pub struct Case {
    pub terms: SmallVec<[Term; 4]>,
    /// The disjunctions and exclusions inside the disjunct.
    pub open: Vec<OpenDisjunction>,
}

/// Some cases, divided into what they have in common and the rest.
pub struct Factored {
    /// What each term is in every case, with a new variable wherever the cases differ.
    pub common: SmallVec<[Term; 4]>,
    /// Those variables, as the arguments of an [`OpenDisjunction`].
    pub arguments: Term,
    /// What each case makes of the variables.
    pub descriptions: Vec<Description>,
}

/// Factors the cases of one disjunction.
pub fn factor(heap: &mut Heap, cases: &[Case]) -> Factored {
    factor_to_depth(heap, cases, thresholds().factoring_depth)
}

/// As [`factor`], for a caller that relies on getting all that the cases have in common.
pub fn factor_in_full(heap: &mut Heap, cases: &[Case]) -> Factored {
    factor_to_depth(heap, cases, usize::MAX)
}

fn factor_to_depth(heap: &mut Heap, cases: &[Case], max_depth: usize) -> Factored {
    let mut roots = Column::new();
    for case in cases {
        roots.extend_from_slice(&case.terms);
        roots.extend(case.open.iter().map(|open| open.arguments));
    }
    let references = reference_counts(heap, &roots);
    let mut factoring = Factoring { heap, max_depth, references, differences: SmallVec::new() };

    let mut common = SmallVec::new();
    let term_count = cases.first().map_or(0, |case| case.terms.len());
    for index in 0..term_count {
        let column = cases.iter().map(|case| case.terms[index]).collect();
        common.push(factoring.common_part(column, 0));
    }

    let differences = factoring.differences;
    let variables: Column = differences.iter().map(|difference| difference.variable).collect();
    let arguments = heap.new_compound(sym::OPEN, &variables);

    let mut descriptions = Vec::with_capacity(cases.len());
    for (index, case) in cases.iter().enumerate() {
        let values: Column =
            differences.iter().map(|difference| difference.values[index]).collect();
        for &value in &values {
            // This flags the ground compounds, which can then be tried without being built.
            heap.is_ground(value);
        }
        descriptions.push(Description::capture(heap, &values, &case.open));
    }
    Factored { common, arguments, descriptions }
}

/// The values that the cases have at one path, in the order of the cases.
type Column = SmallVec<[Term; 8]>;

/// A path at which the cases differ.
struct Difference {
    /// What stands there in the common part.
    variable: Term,
    values: Column,
}

struct Factoring<'a> {
    heap: &'a mut Heap,
    /// Below this depth values are left to the disjuncts, even where they agree.
    max_depth: usize,
    /// How often each variable, structure and compound of the cases is referred to.
    references: FxHashMap<Term, usize>,
    differences: SmallVec<[Difference; 2]>,
}

impl Factoring<'_> {
    /// Builds what the values of a column have in common, and notes where they differ.
    fn common_part(&mut self, mut column: Column, depth: usize) -> Term {
        for value in &mut column {
            *value = self.heap.dereference(*value);
        }
        let first = column[0];
        if first.is_constant() && column.iter().all(|&value| value == first) {
            return first;
        }

        let are_alike = column.iter().all(|&it| it.is(first.tag()) && !self.is_shared(it));
        if are_alike && depth < self.max_depth {
            match first.tag() {
                Tag::Variable => return self.heap.new_variable(),
                Tag::Structure if self.have_one_type(&column) => {
                    return with_stack(|| self.common_structure(&column, depth));
                }
                Tag::Compound if self.have_one_functor(&column) => {
                    return with_stack(|| self.common_compound(&column, depth));
                }
                _ => {}
            }
        }

        let variable = self.heap.new_variable();
        self.differences.push(Difference { variable, values: column });
        variable
    }

    fn is_shared(&self, value: Term) -> bool {
        self.references.get(&value).is_some_and(|&count| count > 1)
    }

    /// Whether structures have the same type, or none. A type cannot be left to a variable.
    fn have_one_type(&self, structures: &[Term]) -> bool {
        let first = self.heap.type_of(structures[0]);
        structures.iter().all(|&structure| self.heap.type_of(structure) == first)
    }

    /// Whether compounds have one name and arity. Numbers and lambda terms are not taken apart.
    fn have_one_functor(&self, compounds: &[Term]) -> bool {
        let functor = self.heap.functor(compounds[0]);
        self.heap.number(compounds[0]).is_none()
            && functor != LAMBDA
            && compounds.iter().all(|&compound| self.heap.functor(compound) == functor)
    }

    /// A structure with each feature that any case has. A case that lacks one leaves it unbound.
    fn common_structure(&mut self, structures: &[Term], depth: usize) -> Term {
        let mut names: Vec<Symbol> = Vec::new();
        for &structure in structures {
            names.extend(self.heap.features(structure).iter().map(|[name, _]| name.symbol()));
        }
        names.shared_sort();
        names.dedup();

        let mut features = Vec::new();
        for name in names {
            let mut column = Column::new();
            for &structure in structures {
                let value = self.heap.feature(structure, name);
                column.push(value.unwrap_or_else(|| self.heap.new_variable()));
            }
            features.push((name, self.common_part(column, depth + 1)));
        }
        self.heap.new_structure(features)
    }

    fn common_compound(&mut self, compounds: &[Term], depth: usize) -> Term {
        let functor = self.heap.functor(compounds[0]);
        let mut arguments = Column::new();
        for index in 0..functor.arity() {
            let column = compounds.iter().map(|&it| self.heap.argument(it, index)).collect();
            arguments.push(self.common_part(column, depth + 1));
        }
        self.heap.new_compound(functor.name(), &arguments)
    }
}
