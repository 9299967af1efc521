//! Making the choices again by which the chart split some disjunctions for a step.
//!
//! The disjunctions of a parse are not the chart's: those have lost their places in the grammar,
//! and some have been settled or merged. So each that the chart decided has to be recognised.

use super::cases::Cases;
use super::replay::Replay;
use crate::chart::automaton::Automaton;
use crate::chart::automaton::merge::marks;
use crate::disjunction::{Checker, Constraints, Open, Site, SiteId, Strength, places, touches};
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
        let (mark, slots) = (heap.mark(), known.into_iter().map(|pair| pair.0).collect());
        if let Some(decided) = self.decide_alike(charts, &split.taken, &seen, slots)? {
            *self.constraints = decided;
            return Ok(true);
        }
        self.automaton.machine.heap.undo(mark);
        self.split_by_outcome(pc, split, &seen, progress)
    }

    /// Makes the chart's choices on its own disjunctions and on ours, side by side. Ours is the one
    /// of the same shape that stands in the same way to the terms in `context`. `None` unless there
    /// is just one such each time.
    fn decide_alike(
        &mut self,
        mut charts: Constraints,
        taken: &[(SiteId, usize)],
        seen: &[Term],
        mut context: Vec<Term>,
    ) -> Result<Option<Constraints>, Exhausted> {
        let Automaton { machine: Machine { heap, .. }, freezer, budget, .. } = &mut *self.automaton;
        let mut checker = Checker::new(&self.grammar.sites, self.extra_sites, budget);
        let mut ours = self.constraints.clone();
        if !checker.check(heap, &mut ours, Strength::Shallow)? {
            return Ok(None);
        }
        while let Some(&(site, index)) = taken.get(charts.taken.len()) {
            let next = charts.first_in_sight(heap, seen).filter(|&at| charts.open[at].site == site);
            let Some(theirs) = next else { return Ok(None) };
            let (arguments, shape) = (charts.open[theirs].arguments, checker.site(site).shape);
            let mut standing = |arguments| {
                freezer.freeze(heap, &[&context[..], &[arguments]].concat(), usize::MAX).ok()
            };
            let wanted = standing(arguments);
            let is_alike = |&at: &usize| {
                let open = &ours.open[at];
                open.site != SiteId::EXCLUSION
                    && checker.site(open.site).shape == shape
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
        let Automaton { grammar, machine: Machine { heap, .. }, freezer, budget, .. } =
            &mut *self.automaton;
        let (after, mut wanted) =
            (heap.load_roots(&split.after, progress.slots.len()).to_vec(), Vec::new());
        grammar.step(pc).visit_slots(|slot| wanted.push(after[slot]));
        let wanted = freezer.freeze(heap, &wanted, usize::MAX).ok();
        let pairs = known_slots(heap, &progress.slots, &after);
        let (sites, extra_sites) = (&grammar.sites, &*self.extra_sites);
        let mut cases = Cases::new(heap, self.constraints, seen);
        let inside = cases.inside.clone();
        let mut checker = Checker::new(sites, extra_sites, budget);
        // What a split leaves open depends on the order of its choices, so try the chart's first.
        for guide in [&split.taken[..], &[]] {
            let (mark, mut guided) = (heap.mark(), inside.clone());
            if cases.is_empty() && follow_choices(&mut checker, heap, &mut guided, seen, guide)? {
                checker.split(heap, &guided, seen, &mut |heap, rest| {
                    let mark = heap.mark();
                    let fits = pairs.iter().all(|&(ours, theirs)| heap.unify(ours, theirs));
                    heap.undo(mark);
                    if fits
                        && freezer.freeze(heap, seen, usize::MAX).ok() == wanted
                        && take_the_same(
                            &rest.written_choices(sites, extra_sites),
                            &split.taken,
                            sites,
                        )
                    {
                        cases.record(heap, &[], rest);
                    }
                    true
                })?;
            }
            heap.undo(mark);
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
    choices: &[(SiteId, usize)],
) -> Result<bool, Exhausted> {
    for &(site, index) in choices {
        let (shape, visible) = (checker.site(site).shape, places(heap, seen));
        let is_alike = |open: &Open| {
            open.site != SiteId::EXCLUSION
                && checker.site(open.site).shape == shape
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
fn take_the_same(ours: &[(SiteId, usize)], theirs: &[(SiteId, usize)], sites: &[Site]) -> bool {
    let by_shape = |taken: &[(SiteId, usize)]| -> Vec<_> {
        taken.iter().map(|&(site, index)| (sites[site.0 as usize].shape, index)).collect()
    };
    let (mut ours, mut theirs) = (by_shape(ours), by_shape(theirs));
    ours.retain(|choice| {
        theirs.iter().position(|other| other == choice).map(|at| theirs.swap_remove(at)).is_none()
    });
    ours.iter().all(|choice| theirs.iter().all(|other| other.0 != choice.0))
}
