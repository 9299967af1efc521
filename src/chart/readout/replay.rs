//! Applying one rule of a parse again, this time to its daughters in full, outputs included.
//!
//! No goal is run again: the automaton's traces tell which steps were taken and what each goal
//! answered.

use smallvec::SmallVec;

use super::cases::Cases;
use crate::chart::automaton::arrivals::build_pending;
use crate::chart::automaton::{Automaton, NONE, Trace, TransitionId, indexes};
use crate::disjunction::{Constraints, Disjunction};
use crate::grammar::{Event, Grammar, Pc, Progress, Rule, RuleId, Step};
use crate::logic::Machine;
use crate::term::{Heap, Term, sym};
use crate::text::{Exhausted, Span};

/// The most ways in which one application may have come about.
const MAX_WAYS: usize = 10_000;

/// One rule application in a derivation.
pub struct Application {
    pub rule: RuleId,
    /// The transition to the root state, and then one for each daughter.
    pub transitions: SmallVec<[TransitionId; 4]>,
    /// The index of its final, in the automaton.
    pub last: u32,
}

/// A daughter's category or word, and the number of words up to its end.
pub type Daughter = (Term, usize);

pub struct Applied {
    pub mother: Term,
    /// A list, as `build_pending` makes its items.
    pub pending: Term,
    /// A list of `&(Goal, Step)` and `'$annotation'(Term, Step)`.
    pub later: Term,
}

/// Memory that one application leaves to the next.
#[derive(Default)]
pub struct Scratch {
    way: Vec<Trace>,
    progress: Progress,
}

/// What replaying adds to besides the heap.
pub struct Replay<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a mut Automaton,
    pub constraints: &'a mut Constraints,
    /// The disjunctions that stand for applications that came about in several ways.
    pub extra_disjunctions: &'a mut Vec<Disjunction>,
}

impl Automaton {
    /// The traces of the final that ends an application, whose last transition is `end`.
    #[inline]
    fn last_traces(&self, end: TransitionId, application: &Application) -> &[Trace] {
        let state = self.state(self.transitions[end as usize].state);
        self.traces_to(end, state.items.len() as u32 + application.last - state.finals.start)
    }

    /// Puts the traces of an application into `way`, unless it came about in several ways.
    fn only_way(&self, application: &Application, way: &mut Vec<Trace>) -> bool {
        way.clear();
        let mut transitions = application.transitions.iter().rev();
        let Some(&end) = transitions.next() else { return false };
        let mut traces = self.last_traces(end, application);
        while let [only] = traces {
            way.push(only.clone());
            match transitions.next() {
                Some(&earlier) if only.from != NONE => traces = self.traces_to(earlier, only.from),
                _ => {
                    way.reverse();
                    return true;
                }
            }
        }
        false
    }

    /// Each way in which an application came about, as one trace for each transition; the best
    /// first. A rule that starts with a given word has no trace for the root state.
    pub fn ways(&self, application: &Application, most: usize) -> Vec<SmallVec<[Trace; 4]>> {
        let Some(&end) = application.transitions.last() else { return Vec::new() };
        let (mut ways, mut way) = (Vec::new(), SmallVec::<[Trace; 4]>::new());
        let last = self.last_traces(end, application);
        let mut todo: SmallVec<[(usize, &Trace); 4]> =
            last.iter().rev().map(|trace| (0, trace)).collect();
        while let Some((depth, trace)) = todo.pop().filter(|_| ways.len() < most) {
            way.truncate(depth);
            way.push(trace.clone());
            if trace.from == NONE {
                ways.push(way.iter().rev().cloned().collect());
            } else {
                let earlier = self.traces_to(
                    application.transitions[application.transitions.len() - 2 - depth],
                    trace.from,
                );
                todo.extend(earlier.iter().rev().map(|trace| (depth + 1, trace)));
            }
        }
        ways
    }
}

impl Replay<'_> {
    /// `None` if the rule does not apply after all, which only an output that is a part of itself
    /// can cause. `start` is the number of words before the first daughter.
    pub fn apply(
        &mut self,
        application: &Application,
        daughters: &[Daughter],
        start: usize,
        scratch: &mut Scratch,
    ) -> Result<Option<Applied>, Exhausted> {
        if self.automaton.only_way(application, &mut scratch.way) {
            let Scratch { way, progress } = scratch;
            return self.follow(application, way, daughters, start, progress);
        }
        let ways = self.automaton.ways(application, MAX_WAYS + 1);
        if ways.len() > MAX_WAYS {
            return Err(Exhausted::Readings);
        }
        let seen: Vec<Term> = daughters.iter().map(|daughter| daughter.0).collect();
        let mut cases = Cases::new(&mut self.automaton.machine.heap, self.constraints, &seen);
        let outside = std::mem::take(self.constraints);
        for way in &ways {
            let mark = self.automaton.machine.heap.snapshot();
            *self.constraints = cases.inside.clone();
            if let Some(Applied { mother, pending, later }) =
                self.follow(application, way, daughters, start, &mut scratch.progress)?
            {
                cases.record(
                    &mut self.automaton.machine.heap,
                    &[mother, pending, later],
                    self.constraints,
                );
            }
            self.automaton.machine.heap.rollback(mark);
        }
        *self.constraints = outside;
        let joined = self.join(cases, 3, self.automaton.grammar.rule(application.rule).span);
        Ok(joined.map(|terms| Applied { mother: terms[0], pending: terms[1], later: terms[2] }))
    }

    pub fn join(&mut self, cases: Cases, count: usize, span: Span) -> Option<Vec<Term>> {
        let Automaton { grammar, machine, .. } = &mut *self.automaton;
        cases.join(
            &mut machine.heap,
            count,
            self.constraints,
            self.extra_disjunctions,
            grammar.disjunctions.len(),
            span,
        )
    }

    fn follow(
        &mut self,
        application: &Application,
        way: &[Trace],
        daughters: &[Daughter],
        mut position: usize,
        progress: &mut Progress,
    ) -> Result<Option<Applied>, Exhausted> {
        let (grammar, events) = (self.grammar, &self.automaton.events);
        let first_step = |trace: &Trace| match trace.pc {
            NONE => events[indexes(&trace.events)].first().map(|event| event.pc),
            pc => Some(pc),
        };
        let rule = match way.iter().find_map(first_step) {
            Some(pc) => grammar.rule_at(pc),
            None => grammar.rule(application.rule),
        };
        progress.restart(rule, rule.start);
        // How a disjunction was split can depend on what the call passed down.
        let has_split = |trace: &Trace| {
            events[indexes(&trace.events)].iter().any(|event| event.split.is_some())
        };
        if way.iter().any(has_split) {
            let root = self.automaton.transitions[application.transitions[0] as usize].state;
            if !self.automaton.pass_down(self.automaton.state(root).root, grammar, progress) {
                return Ok(None);
            }
        }
        let (mut later, mut daughters) = (Vec::new(), daughters.iter());
        for trace in way {
            self.constraints.log_preference += self.automaton.factor(trace.loss).log_preference;
            if let Some(&(daughter, end)) = (trace.pc != NONE).then(|| daughters.next()).flatten() {
                let (heap, slots) = (&mut self.automaton.machine.heap, &mut progress.slots);
                position = end;
                let holds = match grammar.step(trace.pc) {
                    Step::Call(category) => {
                        category.unify(heap.dereference(daughter), false, heap, slots)
                    }
                    Step::Word(word) | Step::Unknown(word) => {
                        word.root().is_constant() || word.unify(daughter, heap, slots)
                    }
                    _ => true,
                };
                if !holds {
                    return Ok(None);
                }
            }
            for event in indexes(&trace.events) {
                let (Event { pc, solution, split }, heap) =
                    (self.automaton.events[event].clone(), &mut self.automaton.machine.heap);
                let holds = match (solution, split) {
                    (_, Some(split)) => self.split_again(pc, &split, progress)?,
                    (Some((_, solution)), _) => {
                        let (values, mut slots) =
                            (heap.load_roots(&solution, progress.slots.len()).to_vec(), Vec::new());
                        grammar.step(pc).visit_slots(|slot| slots.push(slot));
                        let ours = progress.values(heap, slots.iter().copied());
                        ours.into_iter()
                            .zip(slots)
                            .all(|(ours, slot)| heap.unify(ours, values[slot]))
                    }
                    _ => redo(grammar, pc, position, heap, progress, &mut later),
                };
                if !holds {
                    return Ok(None);
                }
            }
        }
        self.constraints.open.append(&mut progress.constraints.open);
        Ok(self.finish(rule, progress, &later))
    }

    fn finish(&mut self, rule: &Rule, progress: &mut Progress, later: &[Term]) -> Option<Applied> {
        let Automaton { grammar, machine: Machine { heap, .. }, .. } = &mut *self.automaton;
        let (nonterminal, mut pending) = (grammar.nonterminal(rule.head), Vec::new());
        let mother = match grammar.step(rule.end - 1) {
            Step::Entry { description, log_preference } => {
                self.constraints.log_preference += log_preference;
                nonterminal.instantiate(description, heap, &mut self.constraints.open)
            }
            Step::Finish(finish) => {
                for symbol in &finish.pending {
                    pending.push(build_pending(grammar, symbol, heap, &mut progress.slots)?);
                }
                finish.head.build(nonterminal, heap, &mut progress.slots)?
            }
            _ => return None,
        };
        Some(Applied {
            mother,
            pending: heap.new_list(&pending, Term::NIL),
            later: heap.new_list(later, Term::NIL),
        })
    }
}

/// Takes a step again that neither reads nor runs a goal.
fn redo(
    grammar: &Grammar,
    pc: Pc,
    position: usize,
    heap: &mut Heap,
    progress: &mut Progress,
    later: &mut Vec<Term>,
) -> bool {
    match grammar.step(pc) {
        Step::Deferred(goal) => {
            let goal = goal.build(heap, &mut progress.slots);
            later.push(heap.new_compound(sym::DEFERRED, &[goal, Term::index(pc as usize)]));
            true
        }
        Step::Annotate(annotation) => {
            let annotation = annotation.build(heap, &mut progress.slots);
            later.push(heap.new_compound(sym::ANNOTATION, &[annotation, Term::index(pc as usize)]));
            true
        }
        Step::Position(pattern) => pattern.unify(Term::index(position), heap, &mut progress.slots),
        step => progress.apply(step, heap),
    }
}
