//! One rule of the relaxed parser on its way from one daughter to the next.
//!
//! An [`Attempt`] is the relaxed parser's side of the one runner of rules. It unifies under the
//! `policy` that charges for clashes. A goal with no solution costs as a rigid clash does, and the
//! rule goes on without it. Each way that arrives within the allowance leaves a [`Trace`].

use super::catalogue::{Catalogue, CategoryId, ItemId, PushbackId};
use super::context::{Context, GaveUp, Leniency};
use super::cost::Cost;
use super::derivation::{FailedGoal, Outcome, TakenStep};
use super::solving::{self, ENDLESS_WORK, Ending, StoredCase};
use crate::disjunction::{Changes, Constraints, Waiting};
use crate::grammar::{ClashPolicy, Goal, Grammar, Pc, Progress, RuleId, Search, Step, explore};
use crate::term::{Pattern, Stored, Term};

/// What a rule has made when it ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Completion {
    pub category: CategoryId,
    pub pushback: Option<PushbackId>,
}

/// Where a rule has got to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Successor {
    Item(ItemId),
    Completed(Completion),
}

/// Where an attempt began.
#[derive(Clone, Copy, Default)]
pub struct Beginning {
    /// The item that was resumed; `None` if the rule starts here.
    pub item: Option<ItemId>,
    /// The step that read a daughter; `None` if nothing has been read.
    pub read_by: Option<Pc>,
}

/// How one rule took part in a transition.
pub struct Trace {
    pub rule: RuleId,
    pub from: Beginning,
    pub to: Successor,
    pub cost: Cost,
    /// The steps after the one that read.
    pub steps: Vec<TakenStep>,
}

pub struct Attempt<'a> {
    pub grammar: &'a Grammar,
    pub context: &'a mut Context,
    pub catalogue: &'a mut Catalogue,
    /// Where the ways that arrive are put.
    pub traces: &'a mut Vec<Trace>,
    pub from: Beginning,
    /// The most that a way may cost.
    pub allowance: Cost,
    /// What the way that is being tried has cost so far.
    pub cost: Cost,
    /// The steps that it has taken.
    pub steps: Vec<TakenStep>,
}

/// Why a goal is run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occasion {
    /// It is the step at which the rule stands.
    Step,
    /// It imposes a suspension that is due before that step.
    Waking,
}

/// What the solver made of a goal, over all its cases.
struct Solutions {
    /// For each solution: the rule's slots, the goal, the open disjunctions, and the list of the
    /// waiting constraints that it has added.
    solved: Vec<Stored>,
    /// The goal as the first case called it.
    first_call: Option<Term>,
    ending: Ending,
}

impl Attempt<'_> {
    /// Goes on to each next step that reads or ends.
    pub fn run(&mut self, progress: &mut Progress) -> Result<(), GaveUp> {
        self.context.spend_on_step()?;
        let grammar = self.grammar;
        explore(self, grammar, progress)
    }

    /// Tries one of several ways, and then takes back its bindings, its cost and its steps.
    fn try_way(&mut self, way: impl FnOnce(&mut Self) -> Result<(), GaveUp>) -> Result<(), GaveUp> {
        let snapshot = self.context.heap().snapshot();
        let cost = self.cost;
        let step_count = self.steps.len();
        way(self)?;
        self.context.heap().rollback(snapshot);
        self.cost = cost;
        self.steps.truncate(step_count);
        Ok(())
    }

    fn solve_cases(&mut self, cases: &[StoredCase]) -> Result<Solutions, GaveUp> {
        let mut solutions =
            Solutions { solved: Vec::new(), first_call: None, ending: Ending::Normal };
        for case in cases {
            let case = case.load(self.context.heap());
            solutions.first_call = solutions.first_call.or(case.kept.last().copied());
            let mut given = Constraints::default();
            given.add_term(self.context.heap(), case.open);

            let solved = &mut solutions.solved;
            let ending = solving::solve(self.context, case.goal, &mut |heap, residue| {
                let Changes { added, .. } = Changes::between(heap, &given, residue);
                let added = Waiting::to_list(heap, &added);
                solved.push(heap.store_here(&[&case.kept[..], &[case.open, added]].concat()));
            })?;
            if ending == Ending::Broken {
                solutions.ending = ending;
            }
        }
        Ok(solutions)
    }

    /// Goes on after a goal, with one of `Solutions::solved`.
    fn run_solution(
        &mut self,
        solution: &Stored,
        occasion: Occasion,
        progress: &Progress,
    ) -> Result<(), GaveUp> {
        let heap = self.context.heap();
        let slot_count = progress.slots.len();
        let roots = heap.load_roots(solution, slot_count + 3);
        let [goal, open, added] = [0, 1, 2].map(|offset| roots[slot_count + offset]);

        let mut next = progress.clone();
        next.slots.copy_from_slice(&roots[..slot_count]);
        next.constraints.open.clear();
        next.constraints.add_term(heap, open);
        next.constraints.open.extend(Constraints::of_goals(heap, &heap.items(added).0).open);

        let solved = heap.store(&[goal, added]);
        let outcome = match occasion {
            Occasion::Step => Outcome::Solved(solved),
            Occasion::Waking => Outcome::Woken(solved),
        };
        self.steps.push(TakenStep { pc: progress.pc, outcome });
        self.run_after(occasion, &mut next)
    }

    fn run_after(&mut self, occasion: Occasion, progress: &mut Progress) -> Result<(), GaveUp> {
        if occasion == Occasion::Step {
            progress.pc.advance();
        }
        self.run(progress)
    }

    /// Goes on after each solution of a goal, or at a cost if it has none.
    fn run_goal(
        &mut self,
        goal: Term,
        occasion: Occasion,
        progress: &mut Progress,
    ) -> Result<(), GaveUp> {
        let kept = [&progress.slots[..], &[goal]].concat();
        let Some(cases) = solving::cases(self.context, &progress.constraints, &kept, goal) else {
            return self.context.spend(ENDLESS_WORK);
        };
        if cases.is_empty() {
            // It is the disjunctions that fail. They are relaxed, and the goal is tried again.
            let has_dropped =
                self.context.relax_disjunctions(&mut progress.constraints, &mut self.cost);
            if has_dropped != Some(true) || !self.may_go_on() {
                return Ok(());
            }
            return self.run_goal(goal, occasion, progress);
        }

        let Solutions { solved, first_call, ending } = self.solve_cases(&cases)?;
        if !solved.is_empty() {
            for solution in &solved {
                self.try_way(|attempt| attempt.run_solution(solution, occasion, progress))?;
            }
            return Ok(());
        }

        match ending {
            Ending::Normal => {
                let goal = self.context.heap().store(&[first_call.unwrap_or(goal)]);
                let outcome = match occasion {
                    Occasion::Step => Outcome::Failed(FailedGoal { goal, conjunct: 0 }),
                    Occasion::Waking => Outcome::WokenInVain(goal),
                };
                self.steps.push(TakenStep { pc: progress.pc, outcome });
                self.cost = self.cost.with_rigid_clash();
            }
            Ending::Broken if self.context.leniency == Leniency::Relaxed => {}
            Ending::Broken => return Ok(()),
        }
        self.run_after(occasion, progress)
    }

    /// Takes a rule that waits, or has ended, off the heap. `None` if it costs too much, or is too
    /// large or too hard to keep.
    fn successor(&mut self, progress: &mut Progress) -> Option<Successor> {
        let grammar = self.grammar;
        let rule = grammar.rule_at(progress.pc);
        let mut mother = None;
        if progress.pc == rule.last_step() {
            let parts = self.context.charging(&mut self.cost).mother_parts(grammar, progress)?;
            mother = Some(grammar.nonterminal(rule.head).category(self.context.heap(), &parts));
        }
        self.context.relax_disjunctions(&mut progress.constraints, &mut self.cost)?;
        if !self.may_go_on() {
            return None;
        }

        let Attempt { context, catalogue, .. } = self;
        let Some(mother) = mother else {
            return catalogue.intern_item(context, progress).map(Successor::Item);
        };
        let mut pushback = None;
        if let Step::Finish(finish) = grammar.step(progress.pc)
            && !finish.pushback.is_empty()
        {
            pushback =
                Some(catalogue.intern_pushback(context, &finish.pushback, &mut progress.slots)?);
        }
        let category =
            catalogue.intern_category(context, rule.head, mother, &mut progress.constraints)?;
        Some(Successor::Completed(Completion { category, pushback }))
    }
}

impl Search for Attempt<'_> {
    type Error = GaveUp;

    fn clash_policy(&mut self) -> impl ClashPolicy + '_ {
        self.context.charging(&mut self.cost)
    }

    fn may_go_on(&mut self) -> bool {
        if self.cost > self.allowance {
            self.context.refuse();
            return false;
        }
        true
    }

    fn record(&mut self, progress: &mut Progress) {
        self.steps.push(TakenStep { pc: progress.pc, outcome: Outcome::Taken });
    }

    fn try_branch(&mut self, mut branch: Progress) -> Result<(), GaveUp> {
        self.try_way(|attempt| attempt.run(&mut branch))
    }

    fn solve(&mut self, goal: &Goal, progress: &mut Progress) -> Result<(), GaveUp> {
        let goal = goal.term.build(self.context.heap(), &mut progress.slots);
        self.run_goal(goal, Occasion::Step, progress)
    }

    fn due(&mut self, progress: &Progress) -> Vec<Waiting> {
        progress.constraints.due(self.context.heap())
    }

    /// Suspensions are woken one at a time, so that a failure is put down to the right one.
    fn wake(&mut self, due: &[Waiting], progress: &mut Progress) -> Result<(), GaveUp> {
        let heap = self.context.heap();
        progress.constraints.apply(heap, &Changes { woken: vec![due[0]], added: Vec::new() });
        let goal = due[0].to_goal(heap);
        self.run_goal(goal, Occasion::Waking, progress)
    }

    /// Weights play no part in how near a miss is.
    fn weigh(&mut self, _weight: &Pattern, _progress: &mut Progress) -> Result<(), GaveUp> {
        Ok(())
    }

    fn arrive(&mut self, progress: &mut Progress) -> Result<(), GaveUp> {
        let rule = self.grammar.instruction(progress.pc).rule;
        if let Some(to) = self.successor(progress) {
            let steps = self.steps.clone();
            self.traces.push(Trace { rule, from: self.from, to, cost: self.cost, steps });
        }
        Ok(())
    }
}
