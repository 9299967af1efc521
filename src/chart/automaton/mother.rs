//! The terms that are interned for a category, and for the mother of a rule that has ended.
//!
//! Terms that can share variables must be interned together, as a list of roots. This module is the
//! only one that knows the order of those roots. A mother's roots begin as a category's do, so a
//! mother that has no outputs and no pushback goes on the chart without being interned again.

use smallvec::SmallVec;

use super::successors::Successor;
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
    /// What the rule has kept of its daughters in order to be told from others, or `Term::NIL`.
    pub daughters: Term,
}

impl Mother {
    /// The number of roots where the pushback and the daughters follow those of the category.
    const LONG_ROOT_COUNT: usize = CategoryTerms::ROOT_COUNT + 2;

    /// Whether the mother is a bare name and there is nothing else, so that it need not be
    /// interned.
    #[inline]
    pub fn is_bare(&self) -> bool {
        self.category.is_constant() && self.gaps == Term::NIL && !self.has_more_than_category()
    }

    #[inline]
    fn has_more_than_category(&self) -> bool {
        self.pushback != Term::NIL || self.daughters != Term::NIL
    }

    /// The terms through which a disjunction can still have an effect.
    #[inline]
    pub fn terms(&self) -> [Term; 4] {
        [self.category, self.gaps, self.pushback, self.daughters]
    }

    /// The mother as a category with the disjunctions `open`, without its pushback.
    #[inline]
    pub fn as_category(&self, open: Term) -> CategoryTerms {
        CategoryTerms { category: self.category, open, gaps: self.gaps }
    }

    /// The roots to intern, for a mother with the disjunctions `open`.
    #[inline]
    pub fn roots(&self, open: Term) -> SmallVec<[Term; 5]> {
        let mut roots = SmallVec::from_slice(&self.as_category(open).roots());
        if self.has_more_than_category() {
            roots.extend([self.pushback, self.daughters]);
        }
        roots
    }

    /// Builds anew the mother of a rule that has ended. Gives its open disjunctions too.
    pub fn instantiate(workspace: &mut Workspace, ended: &Successor) -> (Mother, Constraints) {
        let grammar = &workspace.grammar;
        let heap = &mut workspace.machine.heap;
        let mut roots = [Term::NIL; Self::LONG_ROOT_COUNT];
        if let Some(interned) = ended.interned {
            let is_long = ended.holds_daughters || has_pushback(grammar, ended.pc);
            let count = if is_long { Self::LONG_ROOT_COUNT } else { CategoryTerms::ROOT_COUNT };
            roots[..count].copy_from_slice(workspace.interner.instantiate(heap, interned, count));
        } else {
            roots[0] = Term::atom(grammar.nonterminal(grammar.rule_at(ended.pc).head).name);
        }

        let [category, open, gaps, pushback, daughters] = roots;
        let mut constraints = Constraints::default();
        constraints.add_term(heap, open);
        (Mother { category, gaps, pushback, daughters }, constraints)
    }
}

/// Whether the rule that ends with the step `pc` leaves symbols in front of the input.
#[inline]
pub fn has_pushback(grammar: &Grammar, pc: Pc) -> bool {
    matches!(grammar.step(pc), Step::Finish(finish) if !finish.pushback.is_empty())
}
