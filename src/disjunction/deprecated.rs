//! Former interfaces that still have users.
#![allow(deprecated)]

use rustc_hash::FxHashSet;

use super::{Checker, Constraints, Disjunction, DisjunctionId, OpenDisjunction, Weights};
use crate::term::{Heap, Interned, Interner, Term};

#[deprecated = "use heap.reachable_parts(roots)"]
pub fn places(heap: &Heap, roots: &[Term]) -> FxHashSet<Term> {
    heap.reachable_parts(roots)
}

#[deprecated = "use open.can_change(heap, parts)"]
pub fn touches(heap: &Heap, open: &OpenDisjunction, parts: &FxHashSet<Term>) -> bool {
    open.can_change(heap, parts)
}

impl DisjunctionId {
    #[deprecated = "use id.is_exclusion(), open.is_exclusion() or OpenDisjunction::exclusion(arguments)"]
    pub const EXCLUSION: DisjunctionId = DisjunctionId(u32::MAX);
}

impl Interner {
    #[deprecated = "use constraints.instantiate(interner, heap, interned)"]
    pub fn instantiate_open(
        &self,
        heap: &mut Heap,
        interned: Interned,
        constraints: &mut Constraints,
    ) -> Term {
        constraints.instantiate(self, heap, interned)
    }
}

impl Constraints {
    #[deprecated = "use choices_as_written, which gives Vec<Choice>"]
    pub fn written_choices(
        &self,
        disjunctions: &[Disjunction],
        extra_disjunctions: &[Disjunction],
    ) -> Vec<(DisjunctionId, usize)> {
        let choices = self.choices_as_written(disjunctions, extra_disjunctions);
        choices.into_iter().map(Into::into).collect()
    }
}

impl Checker<'_> {
    #[deprecated = "use split_off_unreachable, with Weights::Ignored for true and Weights::Kept for false"]
    pub fn take_unreachable(
        &self,
        heap: &mut Heap,
        constraints: &mut Constraints,
        roots: &[Term],
        by_shape: bool,
    ) -> Vec<OpenDisjunction> {
        let weights = if by_shape { Weights::Ignored } else { Weights::Kept };
        self.split_off_unreachable(heap, constraints, roots, weights)
    }
}

impl From<super::Choice> for (DisjunctionId, usize) {
    fn from(choice: super::Choice) -> Self {
        (choice.disjunction, choice.disjunct)
    }
}

impl From<(DisjunctionId, usize)> for super::Choice {
    fn from((disjunction, disjunct): (DisjunctionId, usize)) -> Self {
        super::Choice { disjunction, disjunct }
    }
}

#[deprecated = "use BTreeMap<Choice, f64>, from Weighed::into_uses()"]
pub type Uses = std::collections::BTreeMap<(DisjunctionId, usize), f64>;
