//! Taking terms off the heap and into the catalogue.
//!
//! Before anything is interned, its disjunctions are *settled*. In
//! `s --> np{case: (nom | acc)}, vp`, nothing that the mother `s` shows depends on the choice of a
//! case. So that disjunction is checked to have a solution and then dropped, and all such `s` are
//! one category. If readings are wanted, their best preference and their number go into a
//! [`Factor`] first.

use num_bigint::BigUint;

use super::catalogue::{CallId, Catalogue, CategoryId, ChartCategory, Factor};
use super::mother::CategoryTerms;
use crate::chart::settings::Settings;
use crate::chart::workspace::{Restrictor, Workspace};
use crate::disjunction::{Checker, Constraints, Strength, Weights};
use crate::grammar::{Grammar, NonterminalId};
use crate::term::{Heap, Interned, Interner, Term};
use crate::text::{Budget, Exhausted};

/// A catalogue, and the parts of a workspace that are needed to add to it.
///
/// It borrows those parts one by one, because it is also used while a rule is being run, when the
/// runner holds the rest of the workspace.
pub struct Cataloguer<'a> {
    pub grammar: &'a Grammar,
    pub settings: &'a Settings,
    pub restrictor: &'a Restrictor,
    pub heap: &'a mut Heap,
    pub budget: &'a mut Budget,
    pub interner: &'a mut Interner,
    pub catalogue: &'a mut Catalogue,
}

impl<'a> Cataloguer<'a> {
    #[inline]
    pub fn new(workspace: &'a mut Workspace, catalogue: &'a mut Catalogue) -> Cataloguer<'a> {
        Cataloguer {
            grammar: &workspace.grammar,
            settings: &workspace.settings,
            restrictor: &workspace.restrictor,
            heap: &mut workspace.machine.heap,
            budget: &mut workspace.budget,
            interner: &mut workspace.interner,
            catalogue,
        }
    }

    /// Drops the disjuncts that a check of this strength refutes. Returns `false` if a disjunction
    /// has none left.
    #[inline]
    pub fn check(
        &mut self,
        constraints: &mut Constraints,
        strength: Strength,
    ) -> Result<bool, Exhausted> {
        let mut checker = Checker::new(&self.grammar.disjunctions, &[], self.budget);
        checker.check(self.heap, constraints, strength)
    }

    /// Drops the disjunctions that `roots` cannot reach. Returns `false` if they have no solution.
    ///
    /// If readings are wanted, the best preference of the dropped disjunctions is added to that of
    /// `constraints`, and `factor` is multiplied by the number of their readings.
    pub fn settle(
        &mut self,
        constraints: &mut Constraints,
        roots: &[Term],
        factor: &mut Factor,
    ) -> Result<bool, Exhausted> {
        let mut checker = Checker::new(&self.grammar.disjunctions, &[], self.budget);
        let weights = if self.settings.expand { Weights::Kept } else { Weights::Ignored };
        let mut dropped = checker.split_off_unreachable(self.heap, constraints, roots, weights);
        if dropped.is_empty() || !self.settings.expand {
            return checker.is_solvable(self.heap, &mut dropped);
        }

        let Some(best) = checker.best(self.heap, &mut dropped, |log| log)? else {
            return Ok(false);
        };
        constraints.log_preference += best;

        if self.settings.counts_readings {
            let mut readings = checker.count(self.heap, self.interner, dropped, None)?;
            if let Some(earlier) = factor.readings.take() {
                readings *= earlier;
            }
            if readings != BigUint::from(1u8) {
                factor.readings = Some(readings);
            }
        }
        Ok(true)
    }

    /// Interns some terms together, within the limit on a term's size.
    #[inline]
    pub(super) fn intern(&mut self, roots: &[Term]) -> Result<Interned, Exhausted> {
        let interned = self.interner.intern(self.heap, roots, self.settings.limits.term_size);
        interned.map_err(|_| Exhausted::TermSize)
    }

    /// The id of a category whose outputs have been taken off.
    pub fn category(
        &mut self,
        nonterminal: NonterminalId,
        terms: CategoryTerms,
    ) -> Result<CategoryId, Exhausted> {
        let roots = terms.roots();
        if roots.iter().all(|root| root.is_constant()) {
            return Ok(CategoryId::bare(nonterminal));
        }
        let interned = Some(self.intern(&roots)?);
        let is_ground = terms.gaps == Term::NIL
            && self.restrictor.is_ground_but_for_outputs(self.heap, nonterminal, terms.category);
        Ok(self.catalogue.intern_category(ChartCategory {
            nonterminal,
            interned,
            is_ground,
            answers: None,
        }))
    }

    /// The id of a call that passes `inputs` down. Their disjunctions must have been split.
    ///
    /// What waits on them goes with them only where it can matter, since each different call is
    /// answered by itself.
    pub fn call(
        &mut self,
        nonterminal: NonterminalId,
        inputs: Term,
        constraints: &Constraints,
    ) -> Result<CallId, Exhausted> {
        self.call_with_gaps(nonterminal, [inputs, Term::UNSET], constraints)
    }

    /// As [`Cataloguer::call`], with the list of the gaps in front of the phrase, or `Term::UNSET`.
    pub fn call_with_gaps(
        &mut self,
        nonterminal: NonterminalId,
        [inputs, gaps]: [Term; 2],
        constraints: &Constraints,
    ) -> Result<CallId, Exhausted> {
        let may_commit = self.grammar.nonterminal(nonterminal).may_commit;
        let waiting = if may_commit || constraints.has_suspension(self.heap) {
            constraints.waiting_on_inputs(self.heap, &[inputs, gaps]).to_term(self.heap)
        } else {
            Term::NIL
        };
        let interned = self.intern(&[inputs, waiting, gaps])?;
        Ok(self.catalogue.intern_call(nonterminal, interned))
    }
}
