//! Running a rule's steps up to the next one that reads something, or to its end.

use std::ops::ControlFlow;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Grammar, Mode, Pc, Rule, Step};
use crate::disjunction::{Checker, Constraints, DisjunctionId};
use crate::logic::{Host, Machine, Program, Stop};
use crate::term::{Heap, Pattern, Stored, Tag, Term, sym};
use crate::text::{Budget, Diagnostic, Exhausted};

/// A rule that is being applied.
#[derive(Clone, Default)]
pub struct Progress {
    pub pc: Pc,
    pub slots: SmallVec<[Term; 32]>,
    pub constraints: Constraints,
    pub log_weight: f64,
    /// Whether any disjunction has had a part in it.
    pub is_disjunctive: bool,
    /// Whether whoever runs it has no other way to try afterwards.
    pub is_last: bool,
    /// What was done since something was last read, so that a parse can be read out.
    pub events: Vec<Event>,
    /// The loops that were entered since then.
    rounds: SmallVec<[Pc; 2]>,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub pc: Pc,
    /// For a goal: which of its solutions this was, and all the slots after it.
    pub solution: Option<(usize, Stored)>,
    pub split: Option<Arc<Split>>,
}

/// How disjunctions were decided so that a step could look at them.
#[derive(Debug)]
pub struct Split {
    /// All the slots and the open disjunctions, before and afterwards.
    pub before: Stored,
    pub after: Stored,
    /// The disjuncts that were taken.
    pub taken: Vec<(DisjunctionId, usize)>,
}

/// What is called where a rule reads something or ends.
pub type Arrive<'a> = dyn FnMut(&mut Heap, &mut Budget, &mut Progress) -> Result<(), Stop> + 'a;

pub struct Runner<'a> {
    pub grammar: &'a Grammar,
    pub program: &'a Program,
    pub host: &'a dyn Host,
    pub machine: &'a mut Machine,
    pub budget: &'a mut Budget,
}

impl Progress {
    /// At `pc` in `rule`, with nothing bound.
    pub fn new(rule: &Rule, pc: Pc) -> Progress {
        let slots = SmallVec::from_elem(Term::UNSET, rule.slot_count());
        Progress { pc, slots, ..Progress::default() }
    }

    /// As `new`, with the memory that this one has.
    #[inline]
    pub fn restart(&mut self, rule: &Rule, pc: Pc) {
        self.slots = SmallVec::from_elem(Term::UNSET, rule.slot_count());
        self.constraints.clear();
        self.events.clear();
        self.rounds.clear();
        (self.pc, self.log_weight, self.is_disjunctive, self.is_last) = (pc, 0.0, false, false);
    }

    /// The values of some slots; one that has none gets a variable.
    pub fn values(
        &mut self,
        heap: &mut Heap,
        slots: impl IntoIterator<Item = usize>,
    ) -> SmallVec<[Term; 8]> {
        slots
            .into_iter()
            .map(|slot| Pattern::leaf(Term::new(Tag::Slot, slot)).build(heap, &mut self.slots))
            .collect()
    }

    /// The values that a step can see.
    pub fn seen(&mut self, step: &Step, heap: &mut Heap) -> SmallVec<[Term; 8]> {
        let mut slots = SmallVec::<[usize; 8]>::new();
        step.visit_slots(|slot| slots.push(slot));
        self.values(heap, slots)
    }

    /// Takes a step that only binds or renews variables. `false` if it fails.
    pub fn apply(&mut self, step: &Step, heap: &mut Heap) -> bool {
        match step {
            Step::Unify(sides) => {
                sides[1].unify(sides[0].build(heap, &mut self.slots), heap, &mut self.slots)
            }
            Step::Constrain(constraint) => {
                let terms = self.values(heap, constraint.slots.iter().copied());
                let terms = heap.new_compound(sym::OPEN, &terms);
                self.is_disjunctive = true;
                constraint.description.apply(heap, terms, &mut self.constraints.open)
            }
            Step::Round(renewed) => {
                renewed.iter().for_each(|&slot| self.slots[slot] = Term::UNSET);
                true
            }
            _ => true,
        }
    }

    fn store(&self, heap: &mut Heap, constraints: &Constraints) -> Stored {
        let mut roots = self.slots.clone();
        roots.push(constraints.to_term(heap));
        heap.store_here(&roots)
    }

    fn restored(&self, heap: &mut Heap, stored: &Stored) -> Progress {
        let mut copy = self.clone();
        copy.slots = heap.load_roots(stored, self.slots.len() + 1).into();
        copy.constraints.open.clear();
        copy.slots.pop().into_iter().for_each(|open| copy.constraints.add_term(heap, open));
        copy
    }
}

impl Grammar {
    /// Says that a limit was reached at a step.
    pub fn exhausted(&self, pc: Pc) -> impl Fn(Exhausted) -> Stop {
        move |limit| Stop::Exhausted { limit, span: Some(self.rule_at(pc).span) }
    }

    /// The logarithm of the weight that a step found in `term`.
    pub fn log_weight_of(&self, heap: &Heap, term: Term, pc: Pc) -> Result<f64, Stop> {
        let weight = heap
            .number(term)
            .map(|number| number.to_f64())
            .filter(|weight| *weight >= 0.0 && weight.is_finite());
        weight.map(f64::ln).ok_or_else(|| {
            let value =
                crate::logic::Writer::new(&self.dialect.operators).quoted(true).write(heap, term);
            let error = Diagnostic::error("a weight must be a number, 0 or more");
            let error = error
                .label(self.sources.place(self.code[pc as usize].span), format!("this is {value}"));
            Stop::Reported(error.hint("bind it with a goal in { }, before the weight"))
        })
    }
}

impl Runner<'_> {
    /// Calls `arrive` once for each way to the next step that reads or ends, in Prolog's order.
    /// Recurses once for each fork or goal on the way.
    pub fn run(&mut self, progress: &mut Progress, arrive: &mut Arrive) -> Result<(), Stop> {
        let grammar = self.grammar;
        loop {
            let (pc, heap) = (progress.pc, &mut self.machine.heap);
            let step = grammar.step(pc);
            match step {
                Step::Call(category)
                    if !progress.constraints.open.is_empty()
                        && grammar.nonterminal(category.nonterminal).mode != Mode::ByName =>
                {
                    let mut arrive = |runner: &mut Self, progress: &mut Progress| {
                        arrive(&mut runner.machine.heap, runner.budget, progress)
                    };
                    return self.split(progress, &mut arrive);
                }
                Step::Word(_)
                | Step::Character(_)
                | Step::Unknown(_)
                | Step::Call(_)
                | Step::Finish(_)
                | Step::Entry { .. } => {
                    return arrive(heap, self.budget, progress);
                }
                // A goal that only unifies has the same answers whatever is still undecided.
                Step::Goal(goal) if goal.mode_sensitive_slots.is_empty() => {
                    return self.solve(&goal.term, false, progress, arrive);
                }
                Step::Goal(goal) => {
                    return self.split(progress, &mut |runner, progress| {
                        runner.solve(&goal.term, true, progress, arrive)
                    });
                }
                Step::Unify(_) | Step::Constrain(_) => {
                    if !progress.apply(step, heap) {
                        return Ok(());
                    }
                }
                Step::Weight(weight) => {
                    let weight = weight.build(heap, &mut progress.slots);
                    progress.log_weight += grammar.log_weight_of(heap, weight, pc)?;
                }
                Step::Deferred(_) | Step::Position(_) | Step::Annotate(_) => {}
                Step::Round(_) => {
                    progress.apply(step, heap);
                    progress.rounds.push(pc);
                }
                Step::Repeat(round) if progress.rounds.contains(round) => return Ok(()),
                &Step::Jump(target) | &Step::Repeat(target) => {
                    progress.pc = target;
                    continue;
                }
                &Step::Fork(other) => {
                    self.budget.spend(1).map_err(grammar.exhausted(pc))?;
                    let mark = heap.snapshot();
                    self.run(
                        &mut Progress { pc: pc + 1, is_last: false, ..progress.clone() },
                        arrive,
                    )?;
                    self.machine.heap.rollback(mark);
                    progress.pc = other;
                    continue;
                }
            }
            progress.events.push(Event { pc, solution: None, split: None });
            progress.pc += 1;
        }
    }

    /// Decides, in each possible way, the disjunctions that the present step can see.
    fn split(
        &mut self,
        progress: &mut Progress,
        then: &mut dyn FnMut(&mut Self, &mut Progress) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if progress.constraints.open.is_empty() {
            return then(self, progress);
        }
        let (max_cells, mut cells) = (self.machine.limits.solution_cells(), 0);
        let (heap, mut cases) = (&mut self.machine.heap, Vec::new());
        let roots = progress.seen(self.grammar.step(progress.pc), heap);
        let before = progress.store(heap, &progress.constraints);
        let taken = progress.constraints.taken.len();
        let mut keep = |heap: &mut Heap, rest: &Constraints| {
            let split = Split {
                before: before.clone(),
                after: progress.store(heap, rest),
                taken: rest.taken[taken..].to_vec(),
            };
            cells += split.after.size() + 2 * split.taken.len() + 16;
            cases.push((split, rest.log_preference));
            cells <= max_cells
        };
        let mut checker = Checker::new(&self.grammar.disjunctions, &[], self.budget);
        checker
            .split(heap, &progress.constraints, &roots, &mut keep)
            .and_then(|is_complete| is_complete.then_some(()).ok_or(Exhausted::Memory))
            .map_err(self.grammar.exhausted(progress.pc))?;
        for (left, (split, log_preference)) in (0..cases.len()).rev().zip(cases) {
            let mark = self.machine.heap.snapshot();
            let mut case = progress.restored(&mut self.machine.heap, &split.after);
            case.constraints.log_preference = log_preference;
            case.is_last &= left == 0;
            if !split.taken.is_empty() {
                case.events.push(Event {
                    pc: case.pc,
                    solution: None,
                    split: Some(Arc::new(split)),
                });
            }
            then(self, &mut case)?;
            self.machine.heap.rollback(mark);
        }
        Ok(())
    }

    /// A goal that `tests` its values must know what they cannot be.
    fn solve(
        &mut self,
        goal: &Pattern,
        tests: bool,
        progress: &mut Progress,
        arrive: &mut Arrive,
    ) -> Result<(), Stop> {
        let (pc, max_cells) = (progress.pc, self.machine.limits.solution_cells());
        let mut goal = goal.build(&mut self.machine.heap, &mut progress.slots);
        if tests {
            let exclusions = progress.constraints.exclusions_on(&self.machine.heap, &[goal]);
            goal = exclusions.as_goal_before(&mut self.machine.heap, goal);
        }
        let (mut solutions, mut cells) = (Vec::new(), 0);
        let mut keep = |heap: &mut Heap| {
            let solution = progress.store(heap, &progress.constraints);
            cells += solution.size() + 16;
            solutions.push(solution);
            if cells > max_cells { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let span = self.grammar.code[pc as usize].span;
        self.machine.solve(self.program, self.host, goal, &mut keep).or_else(
            |stop| match stop {
                Stop::Thrown { .. } if self.machine.errors_fail => Ok(()),
                Stop::Thrown { ball, span: inner } => {
                    Err(Stop::Thrown { ball, span: inner.or(Some(span)) })
                }
                Stop::Exhausted { limit, .. } => Err(Stop::Exhausted { limit, span: Some(span) }),
                other => Err(other),
            },
        )?;
        if cells > max_cells {
            return Err(Stop::Exhausted { limit: Exhausted::Memory, span: Some(span) });
        }
        let count = solutions.len();
        for (index, solution) in solutions.into_iter().enumerate() {
            let mark = self.machine.heap.snapshot();
            let mut next = progress.restored(&mut self.machine.heap, &solution);
            next.events.push(Event { pc, solution: Some((index, solution)), split: None });
            next.pc += 1;
            next.is_last &= index + 1 == count;
            self.run(&mut next, arrive)?;
            self.machine.heap.rollback(mark);
        }
        Ok(())
    }
}
