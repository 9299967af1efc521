//! Making the choices again by which the chart split some disjunctions for a step.
//!
//! The disjunctions of a parse are not the chart's: those have lost their places in the grammar,
//! and some have been settled or merged. So each that the chart decided has to be recognised.

use super::cases::Cases;
use super::replay::Replay;
use crate::chart::automaton::Automaton;
use crate::chart::automaton::merge::marks;
use crate::disjunction::{
    Checker, Constraints, Disjunction, DisjunctionId, OpenDisjunction, Strength, places, touches,
};
use crate::grammar::{INPUT_SLOT, Pc, Progress, Split};
use crate::logic::Machine;
use crate::term::{Heap, Term};
use crate::text::Exhausted;

impl Replay<'_> {
    /// Keeps the choices under which a step sees what it saw on the chart.
    pub fn split_again(
        &mut self,
        pc: Pc,
        split: &Split,
        progress: &mut Progress,
    ) -> Result<bool, Exhausted> {
        let heap = &mut self.automaton.machine.heap;
        let seen = progress.seen(self.grammar.step(pc), heap);
        let (before, mut charts) = (
            heap.load_roots(&split.before, progress.slots.len() + 1).to_vec(),
            Constraints::default(),
        );
        charts.add_term(heap, before[progress.slots.len()]);
        // What the chart has deduced or was passed down may not be known here yet.
        let known = known_slots(heap, &progress.slots, &before);
        if !known.iter().all(|&(ours, theirs)| heap.unify(ours, theirs)) {
            return Ok(false);
        }
        self.constraints.open.append(&mut progress.constraints.open);
        let (mark, slots) = (heap.snapshot(), known.into_iter().map(|pair| pair.0).collect());
        if let Some(decided) = self.decide_alike(charts, &split.taken, &seen, slots)? {
            *self.constraints = decided;
            return Ok(true);
        }
        self.automaton.machine.heap.rollback(mark);
        self.split_by_outcome(pc, split, &seen, progress)
    }

    /// Makes the chart's choices on its own disjunctions and on ours, side by side. Ours is the one
    /// of the same shape that stands in the same way to the terms in `context`. `None` unless there
    /// is just one such each time.
    fn decide_alike(
        &mut self,
        mut charts: Constraints,
        taken: &[(DisjunctionId, usize)],
        seen: &[Term],
        mut context: Vec<Term>,
    ) -> Result<Option<Constraints>, Exhausted> {
        let Automaton { machine: Machine { heap, .. }, interner, budget, .. } =
            &mut *self.automaton;
        let mut checker = Checker::new(&self.grammar.disjunctions, self.extra_disjunctions, budget);
        let mut ours = self.constraints.clone();
        if !checker.check(heap, &mut ours, Strength::Shallow)? {
            return Ok(None);
        }
        while let Some(&(disjunction, index)) = taken.get(charts.taken.len()) {
            let next = charts
                .first_in_sight(heap, seen)
                .filter(|&at| charts.open[at].disjunction == disjunction);
            let Some(theirs) = next else { return Ok(None) };
            let (arguments, shape) =
                (charts.open[theirs].arguments, checker.disjunction(disjunction).shape);
            let mut standing = |arguments| {
                interner.intern(heap, &[&context[..], &[arguments]].concat(), usize::MAX).ok()
            };
            let wanted = standing(arguments);
            let is_alike = |&at: &usize| {
                let open = &ours.open[at];
                open.disjunction != DisjunctionId::EXCLUSION
                    && checker.disjunction(open.disjunction).shape == shape
                    && standing(open.arguments) == wanted
            };
            let alike: Vec<usize> = (0..ours.open.len()).filter(is_alike).collect();
            let [position] = alike[..] else { return Ok(None) };
            context.push(arguments);
            if !(heap.unify(ours.open[position].arguments, arguments)
                && checker.choose(heap, &mut charts, theirs, index)?
                && checker.choose(heap, &mut ours, position, index)?)
            {
                return Ok(None);
            }
        }
        Ok(ours.first_in_sight(heap, seen).is_none().then_some(ours))
    }

    /// Tries all choices, and keeps those that agree with what the chart came to.
    fn split_by_outcome(
        &mut self,
        pc: Pc,
        split: &Split,
        seen: &[Term],
        progress: &Progress,
    ) -> Result<bool, Exhausted> {
        let Automaton { grammar, machine: Machine { heap, .. }, interner, budget, .. } =
            &mut *self.automaton;
        let (after, mut wanted) =
            (heap.load_roots(&split.after, progress.slots.len()).to_vec(), Vec::new());
        grammar.step(pc).visit_slots(|slot| wanted.push(after[slot]));
        let wanted = interner.intern(heap, &wanted, usize::MAX).ok();
        let pairs = known_slots(heap, &progress.slots, &after);
        let (disjunctions, extra_disjunctions) = (&grammar.disjunctions, &*self.extra_disjunctions);
        let mut cases = Cases::new(heap, self.constraints, seen);
        let inside = cases.inside.clone();
        let mut checker = Checker::new(disjunctions, extra_disjunctions, budget);
        // What a split leaves open depends on the order of its choices, so try the chart's first.
        for guide in [&split.taken[..], &[]] {
            let (mark, mut guided) = (heap.snapshot(), inside.clone());
            if cases.is_empty() && follow_choices(&mut checker, heap, &mut guided, seen, guide)? {
                checker.split(heap, &guided, seen, &mut |heap, rest| {
                    let mark = heap.snapshot();
                    let fits = pairs.iter().all(|&(ours, theirs)| heap.unify(ours, theirs));
                    heap.rollback(mark);
                    if fits
                        && interner.intern(heap, seen, usize::MAX).ok() == wanted
                        && take_the_same(
                            &rest.written_choices(disjunctions, extra_disjunctions),
                            &split.taken,
                            disjunctions,
                        )
                    {
                        cases.record(heap, &[], rest);
                    }
                    true
                })?;
            }
            heap.rollback(mark);
        }
        // A pending symbol can show more here than it did on the chart; then all choices stand.
        if cases.is_empty() {
            self.constraints.open.extend(inside.open);
            return Ok(true);
        }
        let span = grammar.code[pc as usize].span;
        Ok(self.join(cases, 0, span).is_some())
    }
}

/// Our value and the chart's, for each slot that has both and no mark in the place of an output.
fn known_slots(heap: &Heap, ours: &[Term], theirs: &[Term]) -> Vec<(Term, Term)> {
    let is_known = |&(ours, theirs): &(Term, Term)| {
        ours != Term::UNSET && theirs != Term::UNSET && marks(heap, &[theirs]).is_empty()
    };
    ours.iter().copied().zip(theirs.iter().copied()).skip(INPUT_SLOT + 1).filter(is_known).collect()
}

/// Makes each of the chart's choices for which just one disjunction in sight has the right shape.
fn follow_choices(
    checker: &mut Checker,
    heap: &mut Heap,
    constraints: &mut Constraints,
    seen: &[Term],
    choices: &[(DisjunctionId, usize)],
) -> Result<bool, Exhausted> {
    for &(disjunction, index) in choices {
        let (shape, visible) = (checker.disjunction(disjunction).shape, places(heap, seen));
        let is_alike = |open: &OpenDisjunction| {
            open.disjunction != DisjunctionId::EXCLUSION
                && checker.disjunction(open.disjunction).shape == shape
                && touches(heap, open, &visible)
        };
        let alike: Vec<usize> =
            (0..constraints.open.len()).filter(|&at| is_alike(&constraints.open[at])).collect();
        if let [only] = alike[..]
            && !checker.choose(heap, constraints, only, index)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether two lists of choices agree on each shape of disjunction that both have decided. The
/// chart knows disjunctions only by shape, and may have been forced to decide some of them earlier.
fn take_the_same(
    ours: &[(DisjunctionId, usize)],
    theirs: &[(DisjunctionId, usize)],
    disjunctions: &[Disjunction],
) -> bool {
    let by_shape = |taken: &[(DisjunctionId, usize)]| -> Vec<_> {
        taken
            .iter()
            .map(|&(disjunction, index)| (disjunctions[disjunction.0 as usize].shape, index))
            .collect()
    };
    let (mut ours, mut theirs) = (by_shape(ours), by_shape(theirs));
    ours.retain(|choice| {
        theirs.iter().position(|other| other == choice).map(|at| theirs.swap_remove(at)).is_none()
    });
    ours.iter().all(|choice| theirs.iter().all(|other| other.0 != choice.0))
}
