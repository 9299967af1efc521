//! Applying one rule of a parse again, this time to its daughters in full, outputs included.
//!
//! Nothing is searched for, and no goal is run a second time. The automaton's traces say which
//! steps were taken and what each goal answered, and the grammar's runner takes those steps again.
//!
//! If the application came about in several ways, each is followed by itself, and their results
//! become the disjuncts of one new disjunction (see `cases`).

use std::borrow::Cow;

use super::cases::Cases;
use super::split::SplitReplay;
use super::waiting::WaitingReplay;
use super::ways::{Application, Way};
use crate::chart::automaton::{Automaton, Trace, without_placeholders};
use crate::chart::workspace::{Workspace, build_all_pushback};
use crate::disjunction::{Constraints, Disjunction};
use crate::grammar::{
    ClashPolicy, Event, Grammar, Outcome, Pc, Progress, Rerun, Rule, Step, Strict,
};
use crate::term::Term;
use crate::text::{Exhausted, thresholds};

/// A daughter that has been read out.
pub struct Daughter {
    /// Its category or its word.
    pub term: Term,
    /// The number of words up to its end.
    pub end: usize,
}

/// What applying a rule gives.
#[derive(Clone, Copy)]
pub struct Applied {
    pub mother: Term,
    /// The list of the symbols that the rule leaves in front of the input.
    pub pushback: Term,
    /// The list of the rule's deferred goals and annotations.
    pub later: Term,
}

/// Memory that one application leaves to the next.
#[derive(Default)]
pub struct Scratch {
    way: Way,
    progress: Progress,
}

/// One application that is to be made again.
pub struct Replay<'a> {
    pub grammar: &'a Grammar,
    pub workspace: &'a mut Workspace,
    pub automaton: &'a Automaton,
    /// The disjunctions of the whole parse so far. The rule's own are added to them.
    pub constraints: &'a mut Constraints,
    pub extra_disjunctions: &'a mut Vec<Disjunction>,

    pub application: &'a Application,
    pub daughters: &'a [Daughter],
    /// The number of words before the first daughter.
    pub start: usize,
}

impl<'a> Replay<'a> {
    /// Applies the rule. Gives `None` if it does not apply after all, which only an output that is
    /// a part of itself can cause.
    #[inline]
    pub fn apply(&mut self, scratch: &mut Scratch) -> Result<Option<Applied>, Exhausted> {
        if self.application.find_only_way(self.automaton, &mut scratch.way) {
            self.follow(&scratch.way, &mut scratch.progress)
        } else {
            self.follow_all_ways(&mut scratch.progress)
        }
    }

    fn follow_all_ways(&mut self, progress: &mut Progress) -> Result<Option<Applied>, Exhausted> {
        let ways = self.application.ways(self.automaton, thresholds().ways + 1);
        if ways.len() > thresholds().ways {
            return Err(Exhausted::Ways);
        }

        let daughters: Vec<Term> = self.daughters.iter().map(|daughter| daughter.term).collect();
        let mut cases = Cases::new(&mut self.workspace.machine.heap, self.constraints, &daughters);
        let outside = std::mem::take(self.constraints);
        for way in &ways {
            let snapshot = self.workspace.machine.heap.snapshot();
            *self.constraints = cases.inside().clone();
            let applied = self.follow(way, progress)?;
            let heap = &mut self.workspace.machine.heap;
            if let Some(Applied { mother, pushback, later }) = applied {
                cases.record(heap, [mother, pushback, later], self.constraints);
            }
            heap.rollback(snapshot);
        }
        *self.constraints = outside;

        let span = self.grammar.rule(self.application.rule(self.automaton)).span;
        let heap = &mut self.workspace.machine.heap;
        let joined =
            cases.join(self.grammar, heap, self.constraints, self.extra_disjunctions, span);
        Ok(joined.map(|[mother, pushback, later]| Applied { mother, pushback, later }))
    }

    /// Takes the steps of one way.
    fn follow(
        &mut self,
        way: &[Trace],
        progress: &mut Progress,
    ) -> Result<Option<Applied>, Exhausted> {
        let automaton = self.automaton;
        let rule = self.rule_of(way);
        progress.restart(rule, rule.start);

        let mut rerun = Rerun::new(self.grammar, self.start);
        let mut daughters = self.daughters.iter();
        for trace in way {
            self.constraints.log_preference += automaton.catalogue()[trace.loss].log_preference;
            let mut events = automaton.transitions().events_of(trace);
            if let Some(pc) = trace.source.reading_step()
                && let Some(daughter) = daughters.next()
            {
                // A call that had to be split was split before it read its daughter.
                if let [split, later @ ..] = events
                    && split.pc == pc
                    && matches!(split.outcome, Outcome::Split(_))
                {
                    if !self.take(split, &mut rerun, progress)? {
                        return Ok(None);
                    }
                    events = later;
                }
                rerun.position = daughter.end;
                if !self.read(pc, daughter.term, progress) {
                    return Ok(None);
                }
            }
            for event in events {
                if !self.take(event, &mut rerun, progress)? {
                    return Ok(None);
                }
            }
        }
        Ok(self.finish(rule, progress, &rerun.later))
    }

    /// The rule that a way goes through. Where several rules count as one, the ways differ in it.
    fn rule_of(&self, way: &[Trace]) -> &'a Rule {
        let first_step = |trace: &Trace| {
            let first_event = || self.automaton.transitions().events_of(trace).first();
            trace.source.reading_step().or_else(|| Some(first_event()?.pc))
        };
        match way.iter().find_map(first_step) {
            Some(pc) => self.grammar.rule_at(pc),
            None => self.grammar.rule(self.application.rule(self.automaton)),
        }
    }

    /// Gives a daughter to the step `pc`. Returns `false` on a clash.
    #[inline]
    fn read(&mut self, pc: Pc, daughter: Term, progress: &mut Progress) -> bool {
        let mut policy = Strict(&mut self.workspace.machine.heap);
        match self.grammar.step(pc) {
            Step::Call(wanted) => policy.read(wanted, daughter, &mut progress.slots),
            step => policy.read_word(step, |_| daughter, &mut progress.slots),
        }
    }

    /// Does again what an event records. Returns `false` if that no longer holds.
    fn take(
        &mut self,
        event: &Event,
        rerun: &mut Rerun,
        progress: &mut Progress,
    ) -> Result<bool, Exhausted> {
        let Outcome::Split(split) = &event.outcome else {
            return Ok(self.take_unsplit(event, rerun, progress));
        };
        let replay = SplitReplay {
            grammar: self.grammar,
            workspace: self.workspace,
            constraints: self.constraints,
            extra_disjunctions: self.extra_disjunctions,
            pc: event.pc,
            split,
        };
        replay.decide(progress)
    }

    /// As [`Replay::take`], for an event that is no split.
    #[inline]
    fn take_unsplit(&mut self, event: &Event, rerun: &mut Rerun, progress: &mut Progress) -> bool {
        let heap = &mut self.workspace.machine.heap;
        let is_step = !progress.is_waking && !matches!(event.outcome, Outcome::Due(_));
        let mut event = Cow::Borrowed(event);
        if is_step
            && self.workspace.restrictor.outputs().reach_goals
            && let Outcome::Solved { slots, changes_waiting: false, .. } =
                &mut event.to_mut().outcome
        {
            *slots = without_placeholders(heap, slots, progress.slots.len());
        }
        if is_step && !rerun.take(&event, heap, progress) {
            return false;
        }

        let mut replay = WaitingReplay { heap, constraints: self.constraints, progress };
        let holds = match &event.outcome {
            Outcome::Due(slots) => return replay.begin_waking(slots),
            Outcome::Solved { slots, changes_waiting: true, .. } => replay.apply_changes(slots),
            _ => true,
        };
        if progress.is_waking {
            progress.end_waking();
        }
        holds
    }

    /// Takes the last step of the rule, and hands its disjunctions over to the parse.
    fn finish(&mut self, rule: &Rule, progress: &mut Progress, later: &[Term]) -> Option<Applied> {
        let heap = &mut self.workspace.machine.heap;
        progress.pc = rule.last_step();
        let pushback = build_all_pushback(self.grammar, progress, heap)?;
        let mother = Strict(heap).mother(self.grammar, progress)?;

        self.constraints.open.append(&mut progress.constraints.open);
        self.constraints.log_preference += progress.constraints.log_preference;
        Some(Applied {
            mother,
            pushback: heap.new_list(&pushback, Term::NIL),
            later: heap.new_list(later, Term::NIL),
        })
    }
}
