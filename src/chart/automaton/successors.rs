//! The second stage of a new transition: taking each rule that has run on off the heap.
//!
//! A rule that has reached a step that reads, or its end, is a *successor item*. Only what can
//! still matter is kept of it: the variables that a later step uses, or else the mother, and the
//! disjunctions that those can reach. After `s --> np(N), vp(N), pp` has read its `vp`, `N` is
//! forgotten, so singular and plural sentences go on in the same state.

use smallvec::SmallVec;

use super::calls::call_of;
use super::catalogue::{CallId, CategoryId, Factor};
use super::cataloguer::Cataloguer;
use super::gaps::gaps_of_mother;
use super::mother::Mother;
use super::states::restore;
use super::transitions::{EventId, Source, Transitions};
use crate::chart::arena::IdRange;
use crate::chart::workspace::{Workspace, build_all_pushback};
use crate::grammar::{Likeness, Pc, Progress, Step, Strict};
use crate::term::{Interned, Term};
use crate::text::Exhausted;

/// One way in which a rule has got as far as it can without reading more.
pub struct Successor {
    /// The step at which the rule stands.
    pub pc: Pc,
    /// For a rule that waits, its bindings as an item has them. For one that has ended, its
    /// [`Mother`]. It is `None` if nothing is bound, or if the mother is a bare name.
    pub interned: Option<Interned>,
    /// What the rule waits for, if that is a category.
    pub call: Option<CallId>,
    /// The call that the rule answers, if that has inputs.
    pub input: Option<CallId>,
    /// Whether `interned` has any part of the rule's daughters.
    pub holds_daughters: bool,
    /// The mother as it goes on the chart, if that is known already.
    pub category: Option<CategoryId>,
    pub factor: Factor,
    /// Whether the rule has brought in a disjunction of its own, or has split one.
    pub is_disjunctive: bool,
    /// Whether `interned` has open disjunctions.
    pub is_open: bool,
    pub source: Source,
    pub events: IdRange<EventId>,
}

impl Successor {
    /// Puts the bindings of a rule that waits back on the heap.
    pub fn progress(&self, workspace: &mut Workspace) -> Progress {
        let mut progress = Progress::default();
        restore(workspace, self.pc, self.interned, &mut progress);
        progress
    }

    /// Takes over what [`Successor::progress`] gave, after some of its slots have been changed.
    /// Returns `false` if the disjunctions that they no longer reach have no solution.
    pub fn take_bindings(
        &mut self,
        cataloguer: &mut Cataloguer,
        progress: &mut Progress,
    ) -> Result<bool, Exhausted> {
        let mut roots = Roots::from_slice(&progress.slots);
        if !cataloguer.settle(&mut progress.constraints, &roots, &mut self.factor)? {
            return Ok(false);
        }
        self.factor.log_preference += progress.constraints.log_preference;
        self.holds_daughters = progress.daughters() != Term::NIL;
        self.interned = intern_bindings(cataloguer, &mut roots, progress)?;
        Ok(true)
    }
}

/// The slots of a rule, with room for its open disjunctions.
type Roots = SmallVec<[Term; 36]>;

/// Interns a rule's slots and open disjunctions as an item has them.
#[inline]
fn intern_bindings(
    cataloguer: &mut Cataloguer,
    roots: &mut Roots,
    progress: &Progress,
) -> Result<Option<Interned>, Exhausted> {
    if progress.constraints.open.is_empty() && roots.iter().all(|&root| root == Term::UNSET) {
        return Ok(None);
    }
    roots.push(progress.constraints.to_term(cataloguer.heap));
    cataloguer.intern(roots).map(Some)
}

/// The successor items of one transition.
#[derive(Default)]
pub struct Successors {
    /// The rules that stand at a step that reads.
    pub waiting: Vec<Successor>,
    /// The rules that have ended.
    pub ended: Vec<Successor>,
}

impl Successors {
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty() && self.ended.is_empty()
    }

    pub fn clear(&mut self) {
        self.waiting.clear();
        self.ended.clear();
    }

    /// A step at which one of the rules stands, for an error message to point at.
    pub fn any_step(&self) -> Option<Pc> {
        self.ended.first().or(self.waiting.first()).map(|successor| successor.pc)
    }
}

/// Makes a successor item of one running rule.
pub struct Collector<'a> {
    pub cataloguer: Cataloguer<'a>,
    pub transitions: &'a mut Transitions,
    pub successors: &'a mut Successors,
    /// Where the rule stood before the transition.
    pub source: Source,
    /// The call that the rule answers, if that has inputs.
    pub input: Option<CallId>,
    /// The readings that the rule has settled so far. Its weights are in its `Progress`.
    pub factor: Factor,
}

impl Collector<'_> {
    /// Adds the rule to the successors, unless it turns out to fail.
    #[inline]
    pub fn collect(self, progress: &mut Progress) -> Result<(), Exhausted> {
        if progress.pc == self.cataloguer.grammar.rule_at(progress.pc).last_step() {
            self.collect_ended(progress)
        } else {
            self.collect_waiting(progress)
        }
    }

    fn collect_waiting(mut self, progress: &mut Progress) -> Result<(), Exhausted> {
        let grammar = self.cataloguer.grammar;
        let mut call = None;
        if let Step::Call(category) = grammar.step(progress.pc) {
            call = call_of(&mut self.cataloguer, category, progress)?;
            if call.is_none() {
                return Ok(());
            }
        } else if !progress.fits_input(grammar, self.cataloguer.heap) {
            return Ok(());
        }

        // Most rules of a large grammar have no variables, or have bound none yet.
        if progress.constraints.open.is_empty()
            && progress.slots.iter().all(|&slot| slot == Term::UNSET)
        {
            let successor = Successor { call, ..self.successor(progress) };
            self.successors.waiting.push(successor);
            return Ok(());
        }

        let mut roots = Roots::from_slice(&progress.slots);
        for (root, slot) in roots.iter_mut().zip(&grammar.rule_at(progress.pc).slots) {
            if slot.last_use < progress.pc {
                *root = Term::UNSET;
            }
        }
        if !self.check_and_settle(progress, &roots)? {
            return Ok(());
        }

        let interned = intern_bindings(&mut self.cataloguer, &mut roots, progress)?;
        let holds_daughters = progress.daughters() != Term::NIL;
        let successor = Successor { interned, call, holds_daughters, ..self.successor(progress) };
        self.successors.waiting.push(successor);
        Ok(())
    }

    fn collect_ended(mut self, progress: &mut Progress) -> Result<(), Exhausted> {
        let Some(mut mother) = self.mother(progress)? else { return Ok(()) };
        let Cataloguer { grammar, restrictor, .. } = self.cataloguer;
        let head = grammar.rule_at(progress.pc).head;

        // Daughters and outputs are interned only to tell mothers apart, so a mother without rivals
        // drops them now.
        let has_no_rivals = (progress.is_last && self.successors.ended.is_empty())
            || (grammar.likeness_at(progress.pc) == Likeness::Unique
                && mother.daughters == Term::NIL);
        if has_no_rivals {
            mother.daughters = Term::NIL;
        }
        let drops_outputs =
            has_no_rivals && mother.pushback == Term::NIL && restrictor.has_outputs(head);
        if drops_outputs {
            mother.category =
                restrictor.without_outputs(self.cataloguer.heap, head, mother.category);
        }
        if !self.check_and_settle(progress, &mother.terms())? {
            return Ok(());
        }

        let mut interned = None;
        let mut category = None;
        if !mother.is_bare() {
            let open = progress.constraints.to_term(self.cataloguer.heap);
            if drops_outputs {
                let id = self.cataloguer.category(head, mother.as_category(open))?;
                interned = self.cataloguer.catalogue[id].interned;
                category = Some(id);
            } else {
                interned = Some(self.cataloguer.intern(&mother.roots(open))?);
            }
        }
        let holds_daughters = mother.daughters != Term::NIL;
        let successor =
            Successor { interned, category, holds_daughters, ..self.successor(progress) };
        self.successors.ended.push(successor);
        Ok(())
    }

    /// Takes the last step of a rule. Gives `None` if the rule fails there, or if its mother does
    /// not answer its call.
    fn mother(&mut self, progress: &mut Progress) -> Result<Option<Mother>, Exhausted> {
        let Cataloguer { grammar, heap, budget, .. } = &mut self.cataloguer;
        let Some(symbols) = build_all_pushback(grammar, progress, heap) else { return Ok(None) };
        let Some(category) = Strict(heap).mother(grammar, progress) else { return Ok(None) };
        let gaps = gaps_of_mother(heap, progress);
        if let Some(input) = progress.input
            && !input.admits(grammar, heap, budget, [category, gaps], &progress.constraints)?
        {
            return Ok(None);
        }

        let pushback = heap.new_list(&symbols, Term::NIL);
        Ok(Some(Mother { category, gaps, pushback, daughters: progress.daughters() }))
    }

    /// Checks the rule's disjunctions, and drops those that `roots` cannot reach. Returns `false`
    /// if they have no solution.
    #[inline]
    fn check_and_settle(
        &mut self,
        progress: &mut Progress,
        roots: &[Term],
    ) -> Result<bool, Exhausted> {
        let constraints = &mut progress.constraints;
        if constraints.open.is_empty() {
            return Ok(true);
        }
        if !self.cataloguer.check(constraints, self.cataloguer.settings.strength)? {
            return Ok(false);
        }
        self.cataloguer.settle(constraints, roots, &mut self.factor)
    }

    /// The successor item for a rule, as yet without its terms.
    #[inline]
    fn successor(&mut self, progress: &mut Progress) -> Successor {
        let wants_readings = self.cataloguer.settings.expand;
        let factor = Factor {
            log_weight: progress.log_weight,
            log_preference: if wants_readings { progress.constraints.log_preference } else { 0.0 },
            readings: self.factor.readings.take(),
        };
        Successor {
            pc: progress.pc,
            interned: None,
            call: None,
            input: self.input,
            holds_daughters: false,
            category: None,
            factor,
            is_disjunctive: progress.is_disjunctive,
            is_open: !progress.constraints.open.is_empty(),
            source: self.source,
            events: self.transitions.take_events(&mut progress.events),
        }
    }
}
