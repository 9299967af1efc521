//! Joining several cases into one new disjunction.
//!
//! The chart makes one item of cases that look the same to it. That happens when a goal has split a
//! disjunction and several choices give it the same values, and when applications that decide
//! different things of their daughters count as one. In the full parse those cases do differ, and
//! each has its own readings. So each is tried on the heap, recorded and undone, and the parse gets
//! a disjunction with one disjunct for each. What the cases agree on becomes definite.
//!
//! With `x --> n{case: nom}` and `x --> n{case: acc}` over an `n{case: (nom | acc | dat)}`, there
//! is one `x`. Its daughter is read out as `n{case: (nom | acc)}`.

use crate::disjunction::{
    Case, Constraints, Disjunct, Disjunction, DisjunctionId, Factored, OpenDisjunction, components,
    factor_in_full,
};
use crate::grammar::Grammar;
use crate::term::{Heap, Stored, Term};
use crate::text::{Offset, Span};

/// The cases that have been recorded so far. Each case gives `N` terms as its results.
pub struct Cases<const N: usize> {
    /// The disjunctions that a case may decide.
    inside: Constraints,
    /// The variables and structures that a case may change.
    unknowns: Vec<Term>,
    recorded: Vec<RecordedCase>,
}

struct RecordedCase {
    /// The case's values of the unknowns, its results, and the arguments of its open disjunctions.
    terms: Stored,
    /// What the case has decided and left open. Its pointers into the heap serve only to tell which
    /// disjunctions are still those that were there before.
    constraints: Constraints,
}

impl<const N: usize> Cases<N> {
    /// Prepares for cases that can see the terms `seen`. The disjunctions that depend on those are
    /// taken out of `constraints`.
    pub fn new(heap: &mut Heap, constraints: &mut Constraints, seen: &[Term]) -> Self {
        let visible = heap.reachable_parts(seen);
        let mut inside = Vec::new();
        for component in components(heap, std::mem::take(&mut constraints.open)) {
            if component.unknowns.iter().any(|unknown| visible.contains(unknown)) {
                inside.extend(component.open);
            } else {
                constraints.open.extend(component.open);
            }
        }

        let mut roots = seen.to_vec();
        roots.extend(inside.iter().map(|open| open.arguments));
        Cases { unknowns: heap.unknowns(&roots), inside: inside.into(), recorded: Vec::new() }
    }

    /// The constraints that each case must start from.
    pub fn inside(&self) -> &Constraints {
        &self.inside
    }

    pub fn is_empty(&self) -> bool {
        self.recorded.is_empty()
    }

    /// Records the case that holds on the heap now. The caller then rolls the heap back.
    pub fn record(&mut self, heap: &mut Heap, results: [Term; N], constraints: &Constraints) {
        let mut roots = self.unknowns.clone();
        roots.extend(results);
        roots.extend(constraints.open.iter().map(|open| open.arguments));
        let terms = heap.store_here(&roots);
        self.recorded.push(RecordedCase { terms, constraints: constraints.clone() });
    }

    /// Adds "one of the cases holds" to `constraints`, and gives the results as far as the cases
    /// agree on them. The new disjunction is said to be at `span`. Gives `None` if there is no
    /// case.
    pub fn join(
        self,
        grammar: &Grammar,
        heap: &mut Heap,
        constraints: &mut Constraints,
        extra_disjunctions: &mut Vec<Disjunction>,
        span: Span,
    ) -> Option<[Term; N]> {
        if self.is_empty() {
            return None;
        }
        // What no case has decided stays outside the new disjunction, so that it stays independent.
        let mut untouched = self.inside.open;
        untouched.retain(|open| self.recorded.iter().all(|case| has(&case.constraints.open, open)));

        let term_count = self.unknowns.len() + N;
        let mut cases = Vec::new();
        for case in &self.recorded {
            cases.push(case.load(heap, term_count, &untouched));
        }
        let Factored { common, arguments, descriptions } = factor_in_full(heap, &cases);
        let (common_values, results) = common.split_at(self.unknowns.len());
        for (&unknown, &value) in self.unknowns.iter().zip(common_values) {
            if !heap.unify(unknown, value) {
                return None;
            }
        }

        let mut disjuncts = Vec::new();
        for (description, case) in descriptions.into_iter().zip(&self.recorded) {
            disjuncts.push(Disjunct {
                offset: Offset::of(span, span),
                log_preference: case.constraints.log_preference,
                description,
                implies: case.constraints.choices().collect(),
            });
        }
        let id = DisjunctionId((grammar.disjunctions.len() + extra_disjunctions.len()) as u32);
        extra_disjunctions.push(Disjunction { span, shape: id, disjuncts: disjuncts.into() });

        constraints.open.append(&mut untouched);
        constraints.open.push(OpenDisjunction::new(id, arguments));
        results.try_into().ok()
    }
}

impl RecordedCase {
    /// Builds the case anew, with its first `term_count` terms and without the `untouched`
    /// disjunctions.
    fn load(&self, heap: &mut Heap, term_count: usize, untouched: &[OpenDisjunction]) -> Case {
        let roots = heap.load_roots(&self.terms, term_count + self.constraints.open.len());
        let (terms, all_arguments) = roots.split_at(term_count);
        let mut open = Vec::new();
        for (own, &arguments) in self.constraints.open.iter().zip(all_arguments) {
            if !has(untouched, own) {
                open.push(OpenDisjunction::new(own.disjunction, arguments));
            }
        }
        Case { terms: terms.into(), open }
    }
}

/// Whether `wanted` itself, and not just one like it, is among some open disjunctions.
fn has(open: &[OpenDisjunction], wanted: &OpenDisjunction) -> bool {
    open.iter().any(|it| it.disjunction == wanted.disjunction && it.arguments == wanted.arguments)
}
