//! What every part of the relaxed parser works with: a workspace, and a count of the work left.
//!
//! Work is counted in steps rather than in time, so that an explanation is the same on every run.
//! A unit is about one look-up in a table.

use std::sync::Arc;

use smallvec::SmallVec;

use super::cost::Cost;
use super::policy::{Charging, RigidFeatures};
use crate::chart::parser::Parser;
use crate::chart::settings::Settings;
use crate::chart::workspace::Workspace;
use crate::disjunction::{Checker, Constraints, Strength, Weights, components};
use crate::grammar::Grammar;
use crate::term::{Heap, Interned, Term};

/// A goal that takes more inferences than this, or a category with more cells, is left out: it may
/// well have been set going by a relaxed constraint.
const MAX_INFERENCES: u64 = 1_000_000;
const MAX_CELLS: usize = 20_000;
/// A sign has the meaning of all its words, so it is left out only if it is far larger.
const MAX_SIGN_CELLS: usize = 1_000_000;

/// The work of applying a rule to one daughter, or of checking one disjunction.
const STEP_WORK: u64 = 40;
/// Each this many cells on the heap add one unit to the work of a step.
const CELLS_PER_WORK: u64 = 64;
/// The same for signs, nearly all of whose cells are built and unified anew in each step.
const SIGN_CELLS_PER_WORK: u64 = 4;
/// The clock is looked at once in this much work.
const WORK_PER_CLOCK_CHECK: u64 = 1 << 14;

/// The work ran out, or the time, or the caller cancelled it.
#[derive(Clone, Copy, Debug)]
pub struct GaveUp;

/// Whether a search is for misses or for true phrases.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leniency {
    /// A goal that raises an error counts as true, since what it lacks may have been forgotten.
    Relaxed,
    /// Such a goal ends the attempt.
    Exact,
}

pub struct Context {
    pub grammar: Arc<Grammar>,
    pub workspace: Workspace,
    pub rigid: RigidFeatures,
    pub leniency: Leniency,
    /// The most that the step which is being taken may cost.
    pub allowance: Cost,
    work_left: u64,
    /// Whether anything has been turned down for its cost.
    has_refused: bool,
}

impl Context {
    /// A context whose goals see the same clauses and the same sentence as those of `parser`.
    pub fn new(parser: &Parser, work: u64, leniency: Leniency) -> Context {
        let mut limits = parser.settings().limits.clone();
        limits.inferences = limits.inferences.min(MAX_INFERENCES);
        let settings = Settings { limits, ..Settings::default() };
        Context {
            grammar: parser.grammar().clone(),
            workspace: parser.new_workspace(settings),
            rigid: RigidFeatures::of(parser.grammar()),
            leniency,
            allowance: Cost::GENEROUS,
            work_left: work,
            has_refused: false,
        }
    }

    #[inline]
    pub fn heap(&mut self) -> &mut Heap {
        &mut self.workspace.machine.heap
    }

    /// The clash policy that adds to `cost`.
    pub fn charging<'a>(&'a mut self, cost: &'a mut Cost) -> Charging<'a> {
        let heap = &mut self.workspace.machine.heap;
        Charging { heap, rigid: &self.rigid, cost, allowance: self.allowance }
    }

    /// Leaves no more than this much work.
    pub fn limit_work(&mut self, most: u64) {
        self.work_left = self.work_left.min(most);
    }

    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<(), GaveUp> {
        let before = self.work_left;
        self.work_left = before.checked_sub(work).ok_or(GaveUp)?;
        if before / WORK_PER_CLOCK_CHECK != self.work_left / WORK_PER_CLOCK_CHECK {
            self.workspace.budget.clock.check().map_err(|_| GaveUp)?;
        }
        Ok(())
    }

    /// Spends the work of taking a rule on to its next daughter, which grows with the heap.
    pub fn spend_on_step(&mut self) -> Result<(), GaveUp> {
        let cells = self.heap().size().min(self.max_cells()) as u64;
        let per_work = if self.rigid.is_for_signs { SIGN_CELLS_PER_WORK } else { CELLS_PER_WORK };
        self.spend(STEP_WORK + cells / per_work)
    }

    fn max_cells(&self) -> usize {
        if self.rigid.is_for_signs { MAX_SIGN_CELLS } else { MAX_CELLS }
    }

    /// Notes that something was turned down for its cost.
    pub fn refuse(&mut self) {
        self.has_refused = true;
    }

    /// Whether a greater allowance could make a difference.
    pub fn has_refused(&self) -> bool {
        self.has_refused
    }

    /// Checks the open disjunctions. If they cannot all hold, the groups that fail are dropped, and
    /// that costs as a pliable clash does. It gives whether any was dropped, or `None` if the
    /// question is too hard.
    pub fn relax_disjunctions(
        &mut self,
        constraints: &mut Constraints,
        cost: &mut Cost,
    ) -> Option<bool> {
        if constraints.open.is_empty() {
            return Some(false);
        }
        let heap = &mut self.workspace.machine.heap;
        let mut budget = self.workspace.budget.clone();
        let mut checker = Checker::new(&self.grammar.disjunctions, &[], &mut budget);

        let Ok(all_hold) = checker.is_satisfiable(heap, &constraints.open) else {
            self.work_left = self.work_left.saturating_sub(MAX_INFERENCES);
            return None;
        };
        self.work_left = self.work_left.saturating_sub(STEP_WORK * constraints.open.len() as u64);

        if !all_hold {
            for group in components(heap, std::mem::take(&mut constraints.open)) {
                if checker.is_satisfiable(heap, &group.open).ok()? {
                    constraints.open.extend(group.open);
                }
            }
            // Among signs only the roots are a disjunction, and nothing tells by how much they fail.
            let is_rigid = self.rigid.is_for_signs;
            *cost = if is_rigid { cost.with_rigid_clash() } else { cost.with_pliable_clash() };
        }
        checker.check(heap, constraints, Strength::Shallow).ok()?;
        Some(!all_hold)
    }

    /// Interns `roots`, and after them the disjunctions that they can reach. `None` if that is too
    /// large.
    pub fn intern(&mut self, roots: &[Term], constraints: &mut Constraints) -> Option<Interned> {
        let max_cells = self.max_cells();
        let Workspace { machine, interner, budget, .. } = &mut self.workspace;
        if !constraints.open.is_empty() {
            let checker = Checker::new(&self.grammar.disjunctions, &[], budget);
            checker.split_off_unreachable(&mut machine.heap, constraints, roots, Weights::Ignored);
        }
        let mut roots = SmallVec::<[Term; 36]>::from_slice(roots);
        roots.push(constraints.to_term(&mut machine.heap));
        interner.intern(&mut machine.heap, &roots, max_cells).ok()
    }

    /// Builds the `count` terms that `intern` was given, and adds their disjunctions to
    /// `constraints`.
    pub fn instantiate(
        &mut self,
        interned: Interned,
        count: usize,
        constraints: &mut Constraints,
    ) -> SmallVec<[Term; 32]> {
        let Workspace { machine, interner, .. } = &mut self.workspace;
        let roots = interner.instantiate(&mut machine.heap, interned, count + 1);
        let terms = SmallVec::from_slice(&roots[..count]);
        let open = roots[count];
        constraints.add_term(&mut machine.heap, open);
        terms
    }

    /// Builds a category that was interned by itself.
    pub fn instantiate_category(
        &mut self,
        interned: Interned,
        constraints: &mut Constraints,
    ) -> Term {
        self.instantiate(interned, 1, constraints)[0]
    }
}
