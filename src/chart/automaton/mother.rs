//! The terms that are interned for a category, and for the mother of a rule that has ended.
//!
//! Terms that can share variables must be interned together, as a list of roots. This module is the
//! only one that knows the order of those roots. A mother's roots begin as a category's do, so a
//! mother that has no outputs and no pushback goes on the chart without being interned again.

use smallvec::SmallVec;

use crate::chart::workspace::Workspace;
use crate::disjunction::Constraints;
use crate::grammar::{Grammar, Pc, Step};
use crate::term::{Interned, Term};

/// A category on the heap, with all that travels with it.
#[derive(Clone, Copy)]
pub struct CategoryTerms {
    pub category: Term,
    /// Its open disjunctions, as `Constraints::to_term` writes them, or `Term::NIL`.
    pub open: Term,
    /// What the phrase does to the list of gaps (see `gaps`), or `Term::NIL` if nothing.
    pub gaps: Term,
}

impl CategoryTerms {
    const ROOT_COUNT: usize = 3;

    /// A category without open disjunctions and without gaps.
    pub fn plain(category: Term) -> CategoryTerms {
        CategoryTerms { category, open: Term::NIL, gaps: Term::NIL }
    }

    /// The roots to intern.
    #[inline]
    pub(super) fn roots(self) -> [Term; Self::ROOT_COUNT] {
        [self.category, self.open, self.gaps]
    }

    /// Builds anew what was interned from [`CategoryTerms::roots`].
    #[inline]
    pub(super) fn instantiate(workspace: &mut Workspace, interned: Interned) -> CategoryTerms {
        let heap = &mut workspace.machine.heap;
        CategoryTerms::of_roots(workspace.interner.instantiate(heap, interned, Self::ROOT_COUNT))
    }

    #[inline]
    fn of_roots(roots: &[Term]) -> CategoryTerms {
        CategoryTerms { category: roots[0], open: roots[1], gaps: roots[2] }
    }
}

/// What a rule has built when it ends, apart from its open disjunctions.
#[derive(Clone, Copy)]
pub struct Mother {
    /// The head of the rule. Its outputs may still be in it.
    pub category: Term,
    /// What the phrase does to the list of gaps, or `Term::NIL` if nothing.
    pub gaps: Term,
    /// The list of the pushback symbols, which is `Term::NIL` for an ordinary rule.
    pub pushback: Term,
}

impl Mother {
    /// Whether the mother is a bare name and there is nothing else, so that it need not be
    /// interned.
    #[inline]
    pub fn is_bare(&self) -> bool {
        self.category.is_constant() && self.gaps == Term::NIL && self.pushback == Term::NIL
    }

    /// The terms through which a disjunction can still have an effect.
    #[inline]
    pub fn terms(&self) -> [Term; 3] {
        [self.category, self.gaps, self.pushback]
    }

    /// The mother as a category with the disjunctions `open`, without its pushback.
    #[inline]
    pub fn as_category(&self, open: Term) -> CategoryTerms {
        CategoryTerms { category: self.category, open, gaps: self.gaps }
    }

    /// The roots to intern, for a mother with the disjunctions `open`.
    #[inline]
    pub fn roots(&self, open: Term) -> SmallVec<[Term; 4]> {
        let mut roots = SmallVec::from_slice(&self.as_category(open).roots());
        if self.pushback != Term::NIL {
            roots.push(self.pushback);
        }
        roots
    }

    /// The number of roots of a mother whose rule ends with the step `pc`.
    pub fn root_count(grammar: &Grammar, pc: Pc) -> usize {
        CategoryTerms::ROOT_COUNT + usize::from(has_pushback(grammar, pc))
    }

    /// Builds anew what was interned from [`Mother::roots`], for a rule that ends with the step
    /// `pc`. Gives the open disjunctions too.
    pub fn instantiate(
        workspace: &mut Workspace,
        interned: Interned,
        pc: Pc,
    ) -> (Mother, Constraints) {
        let count = Mother::root_count(&workspace.grammar, pc);
        let heap = &mut workspace.machine.heap;
        let roots = workspace.interner.instantiate(heap, interned, count);
        let CategoryTerms { category, open, gaps } = CategoryTerms::of_roots(roots);
        let pushback = roots.get(CategoryTerms::ROOT_COUNT).copied().unwrap_or(Term::NIL);

        let mut constraints = Constraints::default();
        constraints.add_term(heap, open);
        (Mother { category, gaps, pushback }, constraints)
    }
}

/// Whether the rule that ends with the step `pc` leaves symbols in front of the input.
#[inline]
pub fn has_pushback(grammar: &Grammar, pc: Pc) -> bool {
    matches!(grammar.step(pc), Step::Finish(finish) if !finish.pushback.is_empty())
}
