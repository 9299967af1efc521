//! Deciding a parse's disjunctions as the chart decided them when it split them for a step.
//!
//! Before `{ N == sg }` can run on `N = (sg | pl)`, the chart splits the disjunction, and goes on
//! with each case by itself. A parse that comes through the case `sg` must keep only the readings
//! of that case. The chart has recorded the case as a [`Split`]: the rule's variables and open
//! disjunctions before and after, and the choices that it made.
//!
//! The choices cannot just be made again, because the chart's disjunctions are not the parse's. A
//! category on the chart stands for every derivation that is packed into it, and those may have
//! written the same readings with quite different disjunctions: one entry with `(sg | pl)`, another
//! with `(pl | sg)`, a third with a disjunction of two whole structures. Only one is kept. So there
//! are two methods:
//!
//! - **By counterparts.** Usually each disjunction that the chart decided has exactly one
//!   counterpart in the parse, with the same shape and on the same terms. The same disjuncts are
//!   taken there.
//! - **By outcome.** Otherwise the parse's own disjunctions are split, and the cases that come to
//!   what the chart came to are joined into a new disjunction.

use super::cases::Cases;
use crate::chart::automaton::output_placeholders;
use crate::chart::workspace::Workspace;
use crate::disjunction::{
    Checker, Choice, Constraints, Disjunction, DisjunctionId, OpenDisjunction, Strength,
};
use crate::grammar::{DAUGHTERS_SLOT, Grammar, Pc, Progress, Split};
use crate::term::{Heap, Interned, Interner, Term};
use crate::text::Exhausted;

/// One recorded split that is to be made again.
pub struct SplitReplay<'a> {
    pub grammar: &'a Grammar,
    pub workspace: &'a mut Workspace,
    /// The disjunctions of the whole parse so far.
    pub constraints: &'a mut Constraints,
    pub extra_disjunctions: &'a mut Vec<Disjunction>,
    /// The step that had to see definite values.
    pub pc: Pc,
    pub split: &'a Split,
}

/// The two values of one of the rule's variables.
#[derive(Clone, Copy)]
pub(super) struct SlotValues {
    in_parse: Term,
    on_chart: Term,
}

impl SplitReplay<'_> {
    /// Keeps the readings under which the step sees what it saw on the chart. Returns `false` if
    /// there are none.
    pub fn decide(mut self, progress: &mut Progress) -> Result<bool, Exhausted> {
        let heap = &mut self.workspace.machine.heap;
        let seen = progress.seen(self.grammar.step(self.pc), heap);
        let before = progress.restored(heap, &self.split.before);

        // What the chart has deduced, or was passed down, may not be known here yet.
        let slots = comparable_slots(heap, &progress.slots, &before.slots);
        if !unify_all(heap, &slots) {
            return Ok(false);
        }
        self.constraints.open.append(&mut progress.constraints.open);

        let snapshot = heap.snapshot();
        let on_chart = Constraints::from(before.constraints.open);
        let context = slots.iter().map(|slot| slot.in_parse).collect();
        if let Some(decided) = self.decide_counterparts(on_chart, context, &seen)? {
            *self.constraints = decided;
            return Ok(true);
        }
        self.workspace.machine.heap.rollback(snapshot);
        self.decide_by_outcome(&seen, progress)
    }

    /// Makes the chart's choices one by one, on its own disjunctions and on their counterparts, and
    /// gives what is then left of the parse's. Gives `None` unless each has exactly one
    /// counterpart.
    ///
    /// `context` has the terms that the two sides are known to share.
    fn decide_counterparts(
        &mut self,
        mut on_chart: Constraints,
        mut context: Vec<Term>,
        seen: &[Term],
    ) -> Result<Option<Constraints>, Exhausted> {
        let Workspace { machine, interner, budget, .. } = &mut *self.workspace;
        let heap = &mut machine.heap;
        let mut checker = Checker::new(&self.grammar.disjunctions, self.extra_disjunctions, budget);
        let mut in_parse = self.constraints.clone();
        if !checker.check(heap, &mut in_parse, Strength::Shallow)? {
            return Ok(None);
        }

        // A choice may force others, which are then passed over.
        while on_chart.choices().len() < self.split.choices.len() {
            let choice = self.split.choices[on_chart.choices().len()];
            let Some(theirs) = on_chart.first_in_sight(heap, seen) else { return Ok(None) };
            let wanted = on_chart.open[theirs].clone();
            if wanted.disjunction != choice.disjunction {
                return Ok(None);
            }
            let ours = counterpart(&checker, heap, interner, &in_parse.open, &wanted, &context);
            let Some(ours) = ours else { return Ok(None) };

            context.push(wanted.arguments);
            if !heap.unify(in_parse.open[ours].arguments, wanted.arguments) {
                return Ok(None);
            }
            for (constraints, position) in [(&mut on_chart, theirs), (&mut in_parse, ours)] {
                if !checker.choose(heap, constraints, position, choice.disjunct)? {
                    return Ok(None);
                }
            }
        }
        let is_definite = in_parse.first_in_sight(heap, seen).is_none();
        Ok(is_definite.then_some(in_parse))
    }

    /// Splits the parse's own disjunctions, and keeps the cases that agree with the chart's.
    fn decide_by_outcome(self, seen: &[Term], progress: &Progress) -> Result<bool, Exhausted> {
        let Workspace { machine, interner, budget, .. } = self.workspace;
        let heap = &mut machine.heap;
        let grammar = self.grammar;
        let outcome = ChartOutcome::load(grammar, heap, interner, self.pc, self.split, progress);
        let mut cases = Cases::<0>::new(heap, self.constraints, seen);
        let extra_disjunctions = &*self.extra_disjunctions;
        let mut checker = Checker::new(&grammar.disjunctions, extra_disjunctions, budget);

        // What a split leaves open depends on the order of its choices, so the chart's goes first.
        let attempts = [
            (&self.split.choices[..], Agreement::Identical),
            (&[], Agreement::Identical),
            (&[], Agreement::SameChoices),
            (&[], Agreement::Compatible),
        ];
        for (first_choices, agreement) in attempts {
            let snapshot = heap.snapshot();
            let mut constraints = cases.inside().clone();
            if make_unambiguous_choices(&mut checker, heap, &mut constraints, seen, first_choices)?
            {
                checker.split(heap, &constraints, seen, &mut |heap, case| {
                    let choices =
                        case.choices_as_written(&grammar.disjunctions, extra_disjunctions);
                    if outcome.is_compatible(heap)
                        && (agreement < Agreement::Identical
                            || outcome.is_seen(heap, interner, seen))
                        && (agreement < Agreement::SameChoices
                            || choices_agree(grammar, &choices, &self.split.choices))
                    {
                        cases.record(heap, [], case);
                    }
                    true
                })?;
            }
            heap.rollback(snapshot);
            if !cases.is_empty() {
                break;
            }
        }

        let span = grammar.instruction(self.pc).span;
        Ok(cases.join(grammar, heap, self.constraints, self.extra_disjunctions, span).is_some())
    }
}

/// How closely a case of the parse must agree with the chart's. Each asks all that the one before
/// it does.
///
/// A pushback symbol can show more in a parse than it did on the chart, so that no case is
/// identical. The parse then keeps the cases that are instances of the chart's.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Agreement {
    /// The rule's variables unify with the chart's.
    Compatible,
    /// No disjunction is decided otherwise than on the chart.
    SameChoices,
    /// The step sees just what it saw on the chart.
    Identical,
}

/// What the rule's variables were on the chart, after the split.
struct ChartOutcome {
    /// The values that the step saw.
    seen: Option<Interned>,
    slots: Vec<SlotValues>,
}

impl ChartOutcome {
    fn load(
        grammar: &Grammar,
        heap: &mut Heap,
        interner: &mut Interner,
        pc: Pc,
        split: &Split,
        progress: &Progress,
    ) -> ChartOutcome {
        let after = heap.load_roots(&split.after, progress.slots.len()).to_vec();
        let slots = progress.seen_slots(grammar.step(pc));
        let seen: Vec<Term> = slots.into_iter().map(|slot| after[slot]).collect();
        ChartOutcome {
            seen: variant(heap, interner, &seen),
            slots: comparable_slots(heap, &progress.slots, &after),
        }
    }

    /// Whether, in the case that holds on the heap now, the rule's variables unify with the chart's.
    fn is_compatible(&self, heap: &mut Heap) -> bool {
        let snapshot = heap.snapshot();
        let is_compatible = unify_all(heap, &self.slots);
        heap.rollback(snapshot);
        is_compatible
    }

    /// Whether the step sees just what it saw on the chart.
    fn is_seen(&self, heap: &mut Heap, interner: &mut Interner, seen: &[Term]) -> bool {
        variant(heap, interner, seen) == self.seen
    }
}

/// An id that some terms have in common with exactly their variants.
fn variant(heap: &mut Heap, interner: &mut Interner, terms: &[Term]) -> Option<Interned> {
    interner.intern(heap, terms, usize::MAX).ok()
}

/// The values of each of the rule's own variables that is bound on both sides, except where the
/// chart has a placeholder for an output in it.
pub(super) fn comparable_slots(
    heap: &Heap,
    in_parse: &[Term],
    on_chart: &[Term],
) -> Vec<SlotValues> {
    let mut slots = Vec::new();
    for (&in_parse, &on_chart) in in_parse.iter().zip(on_chart).skip(DAUGHTERS_SLOT + 1) {
        let is_bound = in_parse != Term::UNSET && on_chart != Term::UNSET;
        if is_bound && output_placeholders(heap, &[on_chart]).is_empty() {
            slots.push(SlotValues { in_parse, on_chart });
        }
    }
    slots
}

/// Unifies the two values of each slot. Returns `false` at the first clash.
pub(super) fn unify_all(heap: &mut Heap, slots: &[SlotValues]) -> bool {
    slots.iter().all(|slot| heap.unify(slot.in_parse, slot.on_chart))
}

/// The position in `open` of the one disjunction that has the shape of `wanted`, and that stands to
/// the terms in `context` as `wanted` does. Gives `None` if there is none, or more than one.
fn counterpart(
    checker: &Checker,
    heap: &mut Heap,
    interner: &mut Interner,
    open: &[OpenDisjunction],
    wanted: &OpenDisjunction,
    context: &[Term],
) -> Option<usize> {
    let mut in_context = |arguments| variant(heap, interner, &[context, &[arguments]].concat());
    let wanted_in_context = in_context(wanted.arguments);
    only_position(open, |candidate| {
        has_shape_of(checker, candidate, wanted.disjunction)
            && in_context(candidate.arguments) == wanted_in_context
    })
}

/// Makes each of the chart's `choices` for which just one disjunction in sight has the right shape.
/// Returns `false` if one of them is inconsistent.
fn make_unambiguous_choices(
    checker: &mut Checker,
    heap: &mut Heap,
    constraints: &mut Constraints,
    seen: &[Term],
    choices: &[Choice],
) -> Result<bool, Exhausted> {
    for choice in choices {
        let visible = heap.reachable_parts(seen);
        let position = only_position(&constraints.open, |candidate| {
            has_shape_of(checker, candidate, choice.disjunction)
                && candidate.can_change(heap, &visible)
        });
        if let Some(position) = position
            && !checker.choose(heap, constraints, position, choice.disjunct)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The position of the only disjunction that passes a test.
fn only_position(
    open: &[OpenDisjunction],
    mut test: impl FnMut(&OpenDisjunction) -> bool,
) -> Option<usize> {
    let mut positions = (0..open.len()).filter(|&position| test(&open[position]));
    let first = positions.next()?;
    positions.next().is_none().then_some(first)
}

fn has_shape_of(checker: &Checker, open: &OpenDisjunction, other: DisjunctionId) -> bool {
    !open.is_waiting()
        && checker.disjunction(open.disjunction).shape == checker.disjunction(other).shape
}

/// Whether two lists of choices agree on each shape of disjunction that both have decided. Neither
/// need have all of the other's, since the chart may have been forced to make some of them earlier.
fn choices_agree(grammar: &Grammar, in_parse: &[Choice], on_chart: &[Choice]) -> bool {
    let by_shape = |choice: &Choice| Choice {
        disjunction: choice.disjunction.shape(&grammar.disjunctions),
        disjunct: choice.disjunct,
    };

    // Equal choices cancel out, in pairs.
    let mut only_on_chart: Vec<Choice> = on_chart.iter().map(by_shape).collect();
    let mut only_in_parse = Vec::new();
    for choice in in_parse.iter().map(by_shape) {
        if let Some(index) = only_on_chart.iter().position(|other| *other == choice) {
            only_on_chart.swap_remove(index);
        } else {
            only_in_parse.push(choice);
        }
    }
    let is_contradicted =
        |choice: &Choice| only_on_chart.iter().any(|other| other.disjunction == choice.disjunction);
    !only_in_parse.iter().any(is_contradicted)
}
