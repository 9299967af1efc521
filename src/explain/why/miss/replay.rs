//! Applying a relaxed derivation again, with all its constraints, to see which of them fail.
//!
//! The steps are taken by the one runner of rules, under the clash policy [`Noting`]: terms go into
//! the ledger with their origin, and a clash is recorded and passed over. The tree is walked from
//! the top down and from left to right, so a fault is found at the step where Prolog would meet it.

use std::collections::VecDeque;

use super::disjunctions::Disjunctions;
use super::fault::{Failure, Fault, Miss, Origin, Side, StepOfPhrase};
use super::ledger::{Ledger, NodeId};
use super::showing::shown;
use super::waiting::Imposed;
use crate::chart::relaxed::{Construction, Derivation, FailedGoal, Outcome, TakenStep};
use crate::disjunction::{Constraints, Description, Waiting};
use crate::grammar::signs::Status;
use crate::grammar::{
    Category, ClashPolicy, Grammar, Mode, Nonterminal, Parts, Pc, Progress, Pushback, Rule, Start,
    Step,
};
use crate::term::{Pattern, Stored, Symbol, Tag, Term};
use crate::text::Span;

/// An index that no conjunct has, so that all of a goal is pointed at.
const WHOLE_CONJUNCTION: usize = usize::MAX;

/// Finds the faults of a derivation. It takes what it does from `work`, and stops looking at
/// disjunctions when there is none left.
pub fn replay(grammar: &Grammar, start: &Start, derivation: Derivation, work: &mut usize) -> Miss {
    let miss = apply(grammar, start, derivation, 0, work);
    if !miss.faults.is_empty() {
        return miss;
    }
    // The occurs check is dear and seldom fails, so it is made only if nothing else is wrong.
    apply(grammar, start, miss.derivation, *work / 2, work)
}

fn apply(
    grammar: &Grammar,
    start: &Start,
    derivation: Derivation,
    occurs_check_work: usize,
    work: &mut usize,
) -> Miss {
    let mut replay = Replay {
        grammar,
        derivation: &derivation,
        ledger: Ledger::new(grammar, occurs_check_work),
        disjunctions: Disjunctions::new(&grammar.disjunctions, *work),
        faults: Vec::new(),
        pushback: VecDeque::new(),
    };
    replay.walk(start);

    let Replay { mut ledger, disjunctions, mut faults, .. } = replay;
    if faults.is_empty()
        && let Some(failure) = disjunctions.refute(&mut ledger)
    {
        faults.push(Fault { at: None, failure });
    }
    *work = work.saturating_sub(ledger.work());
    Miss { decisions: disjunctions.into_decisions(), derivation, faults }
}

/// The clash policy of explanations. All that it builds has one origin, and it lets nothing fail.
struct Noting<'p, 'a> {
    ledger: &'p mut Ledger<'a>,
    disjunctions: &'p mut Disjunctions<'a>,
    origin: &'p Origin,
}

impl ClashPolicy for Noting<'_, '_> {
    type Value = NodeId;

    fn build(&mut self, pattern: &Pattern, slots: &mut [Term]) -> NodeId {
        let term = pattern.build(&mut self.ledger.heap, slots);
        self.ledger.enter(term, self.origin)
    }

    fn describe(
        &mut self,
        description: &Description,
        count: usize,
        _: &mut Constraints,
    ) -> Parts<NodeId> {
        self.disjunctions.describe(self.ledger, description, count, self.origin).into()
    }

    /// A category that is written without features is not to blame for any.
    fn empty_structure(&mut self) -> Option<NodeId> {
        None
    }

    fn unify(&mut self, left: NodeId, right: NodeId) -> Option<NodeId> {
        self.ledger.unify(left, right);
        Some(left)
    }
}

/// What a mother wants of a daughter, or the start category of the root.
struct Demand {
    parts: Parts<NodeId>,
    /// The step that calls the daughter; `None` for the start category.
    caller: Option<StepOfPhrase>,
}

/// A phrase whose rule is being applied.
struct Frame {
    phrase: usize,
    /// `None` until its rule has begun.
    progress: Option<Progress>,
    /// The number of the phrase's steps that have been taken.
    steps_taken: usize,
    /// `None` once the phrase has been unified with it.
    demand: Option<Demand>,
}

impl Frame {
    fn new(phrase: usize, demand: Demand) -> Frame {
        Frame { phrase, progress: None, steps_taken: 0, demand: Some(demand) }
    }
}

struct Replay<'a> {
    grammar: &'a Grammar,
    derivation: &'a Derivation,
    ledger: Ledger<'a>,
    disjunctions: Disjunctions<'a>,
    faults: Vec<Fault>,
    /// The parts of the symbols that type-0 rules have left in front of the input.
    pushback: VecDeque<Parts<NodeId>>,
}

impl<'a> Replay<'a> {
    fn noting<'p>(&'p mut self, origin: &'p Origin) -> Noting<'p, 'a> {
        Noting { ledger: &mut self.ledger, disjunctions: &mut self.disjunctions, origin }
    }

    fn span(&self, pc: Pc) -> Span {
        self.grammar.instruction(pc).span
    }

    fn origin_of(&self, at: StepOfPhrase) -> Origin {
        let instance = self.grammar.signs.instance_of(self.grammar.instruction(at.pc).rule);
        let is_lexical = instance.is_some_and(|instance| instance.status != Status::Rule);
        Origin { phrase: Some(at.phrase), span: self.span(at.pc), is_lexical, ..Origin::default() }
    }

    /// Applies all the rules. The stack of frames takes the place of recursion.
    fn walk(&mut self, start: &Start) {
        let origin = Origin { span: start.span, ..Origin::default() };
        let count = self.grammar.nonterminal(start.nonterminal).arity + 1;
        let parts =
            self.disjunctions.describe(&mut self.ledger, &start.description, count, &origin);

        let mut frames = vec![Frame::new(0, Demand { parts: parts.into(), caller: None })];
        while let Some(mut frame) = frames.pop() {
            if let Some(daughter) = self.advance(&mut frame) {
                frames.push(frame);
                frames.push(daughter);
            }
        }
    }

    /// Goes on with a phrase up to its next daughter, which it gives, or to its end.
    fn advance(&mut self, frame: &mut Frame) -> Option<Frame> {
        let phrase = &self.derivation.phrases[frame.phrase];
        let nonterminal = self.grammar.nonterminal(phrase.nonterminal);
        let parts = match &phrase.construction {
            Construction::Rule { rule, steps } => {
                return self.advance_rule(frame, self.grammar.rule(*rule), steps);
            }
            Construction::Pushback => self.pushback.pop_front()?,
            Construction::Solved(category) => {
                self.enter_solved(frame.phrase, nonterminal, category)
            }
        };
        self.deliver(frame, &parts);
        None
    }

    /// The parts of a category that the solver found. They are put down to its first rule.
    fn enter_solved(
        &mut self,
        phrase: usize,
        nonterminal: &Nonterminal,
        category: &Stored,
    ) -> Parts<NodeId> {
        let first_rule = nonterminal.rules.first().map(|&rule| self.grammar.rule(rule));
        let span = first_rule.map_or(nonterminal.span, |rule| rule.span);
        let origin = Origin { phrase: Some(phrase), span, ..Origin::default() };
        let category = self.ledger.heap.load(category);
        let parts = self.ledger.heap.arguments(category).to_vec();
        parts.into_iter().map(|part| self.ledger.enter(part, &origin)).collect()
    }

    fn advance_rule(
        &mut self,
        frame: &mut Frame,
        rule: &Rule,
        steps: &[TakenStep],
    ) -> Option<Frame> {
        let mut progress = frame.progress.take().unwrap_or_else(|| self.begin(frame, rule));
        while let Some(step) = steps.get(frame.steps_taken) {
            frame.steps_taken += 1;
            let at = StepOfPhrase { phrase: frame.phrase, pc: step.pc };
            let origin =
                Origin { is_of_rule: self.is_own_goal(steps, step.pc), ..self.origin_of(at) };

            if let Outcome::Phrase(daughter) = step.outcome
                && let Step::Call(category) = self.grammar.step(step.pc)
            {
                let parts = self.parts(category, &mut progress, &origin);
                self.collect_faults(Some(at));
                frame.progress = Some(progress);
                return Some(Frame::new(daughter, Demand { parts, caller: Some(at) }));
            }
            self.take(step, at, &mut progress, &origin);
            self.collect_faults(Some(at));
        }
        self.finish(frame, rule, &mut progress);
        None
    }

    /// Starts a rule. If its category is called with its inputs, the head gets them now.
    fn begin(&mut self, frame: &mut Frame, rule: &Rule) -> Progress {
        let mut progress = Progress::new(rule, rule.start);
        if let Step::Finish(finish) = self.grammar.step(rule.last_step())
            && self.grammar.nonterminal(rule.head).mode != Mode::ByName
        {
            let origin =
                self.origin_of(StepOfPhrase { phrase: frame.phrase, pc: rule.last_step() });
            let head = self.parts(&finish.head, &mut progress, &origin);
            self.deliver(frame, &head);
        }
        progress
    }

    /// Ends a rule: leaves its pushback, and gives its mother to the caller if `begin` has not.
    fn finish(&mut self, frame: &mut Frame, rule: &Rule, progress: &mut Progress) {
        let grammar = self.grammar;
        let at = StepOfPhrase { phrase: frame.phrase, pc: rule.last_step() };
        let origin = self.origin_of(at);
        let last = grammar.step(at.pc);
        if let Step::Finish(finish) = last {
            for symbol in finish.pushback.iter().rev() {
                let parts = match symbol {
                    Pushback::Word(word) => {
                        Parts::from_elem(self.noting(&origin).build(word, &mut progress.slots), 1)
                    }
                    Pushback::Category(category) => self.parts(
                        category,
                        progress,
                        &Origin { span: rule.span, ..origin.clone() },
                    ),
                };
                self.pushback.push_front(parts);
            }
        }
        if frame.demand.is_none() {
            return;
        }

        progress.pc = at.pc;
        let mother = self.noting(&origin).mother_parts(grammar, progress).unwrap_or_default();
        // An entry's disjunctions are looked at only when it has met what its caller wants.
        if matches!(last, Step::Finish(_)) {
            self.collect_faults(Some(at));
        }
        self.deliver(frame, &mother);
    }

    fn parts(
        &mut self,
        category: &Category,
        progress: &mut Progress,
        origin: &Origin,
    ) -> Parts<NodeId> {
        let nonterminal = self.grammar.nonterminal(category.nonterminal);
        self.noting(origin).parts(category, nonterminal, &mut progress.slots).unwrap_or_default()
    }

    /// Takes a step that reads no category.
    fn take(
        &mut self,
        taken: &TakenStep,
        at: StepOfPhrase,
        progress: &mut Progress,
        origin: &Origin,
    ) {
        let grammar = self.grammar;
        let step = grammar.step(taken.pc);
        let mut policy = self.noting(origin);
        match (&taken.outcome, step) {
            (Outcome::Word { vertices, value }, _) => {
                let enter_word = |policy: &mut Noting| {
                    let word = policy.ledger.heap.load(value);
                    policy
                        .ledger
                        .enter(word, &Origin { word: Some(vertices.clone()), ..origin.clone() })
                };
                policy.read_word(step, enter_word, &mut progress.slots);
            }
            (Outcome::PushbackWord, _) => {
                if let Some(&[word]) = self.pushback.pop_front().as_deref()
                    && let Step::Word(pattern) = step
                {
                    let wanted = self.noting(origin).build(pattern, &mut progress.slots);
                    self.ledger.adopt(wanted, word);
                }
            }
            (Outcome::Solved(solution), Step::Goal(goal)) => {
                let goal = policy.build(&goal.term, &mut progress.slots);
                let solution = self.load_solution(solution, origin);
                let solution = self.ledger.enter(solution, origin);
                self.ledger.adopt(goal, solution);
            }
            (Outcome::Woken(solution), _) => {
                let goal = self.load_solution(solution, origin);
                self.wake(goal, origin);
            }
            (Outcome::WokenInVain(goal), _) => self.blame_suspension(goal, at, origin),
            (Outcome::Failed(FailedGoal { goal: called, conjunct }), Step::Goal(goal)) => {
                let bindings = self.bindings(&goal.term, grammar.rule_at(at.pc), progress, origin);
                let failure =
                    Failure::Goal { text: shown(grammar, called), conjunct: *conjunct, bindings };
                self.faults.push(Fault { at: Some(at), failure });
            }
            _ => {
                policy.take(step, progress);
            }
        }
    }

    /// Builds a recorded solution, imposes the waiting constraints that it left, and gives its goal.
    fn load_solution(&mut self, solution: &Stored, origin: &Origin) -> Term {
        let roots = self.ledger.heap.load_roots(solution, 2).to_vec();
        let (added, _) = self.ledger.heap.items(roots[1]);
        for goal in added {
            let waiting = Waiting::of(&self.ledger.heap, goal);
            self.disjunctions.impose(Imposed::enter(&mut self.ledger, waiting, origin));
        }
        roots[0]
    }

    /// Takes out the suspension that `goal` imposes, gives it what is new in `goal`, and tells where
    /// it came from.
    fn wake(&mut self, goal: Term, origin: &Origin) -> Option<Origin> {
        let waiting = Waiting::of(&self.ledger.heap, goal);
        let probe = Imposed::enter(&mut self.ledger, waiting, origin);
        let own = self.disjunctions.take_woken(&probe, &self.ledger)?;
        self.ledger.adopt(own.subject, probe.subject);
        self.ledger.adopt(own.demand, probe.demand);
        Some(own.origin)
    }

    /// Puts the failure of a goal that was woken before the step `at` down to the step that had
    /// suspended it.
    fn blame_suspension(&mut self, goal: &Stored, at: StepOfPhrase, origin: &Origin) {
        let goal = self.ledger.heap.load(goal);
        let suspended_at = self.wake(goal, origin).and_then(|origin| self.step_of(&origin));

        let heap = &mut self.ledger.heap;
        let called = Waiting::of(heap, goal).written_demand(heap);
        let text = shown(self.grammar, &heap.store(&[called]));
        let failure = Failure::Goal { text, conjunct: WHOLE_CONJUNCTION, bindings: Vec::new() };
        self.faults.push(Fault { at: suspended_at.or(Some(at)), failure });
    }

    /// The step of a rule or an entry that something came from.
    fn step_of(&self, origin: &Origin) -> Option<StepOfPhrase> {
        let phrase = origin.phrase?;
        let Construction::Rule { rule, .. } = self.derivation.phrases[phrase].construction else {
            return None;
        };
        let pc = self.grammar.rule(rule).steps().find(|&pc| self.span(pc) == origin.span)?;
        Some(StepOfPhrase { phrase, pc })
    }

    /// The names and the values of the bound variables of a goal.
    fn bindings(
        &mut self,
        goal: &Pattern,
        rule: &Rule,
        progress: &mut Progress,
        origin: &Origin,
    ) -> Vec<(Symbol, Side)> {
        let mut bindings = Vec::new();
        for slot in goal.slots() {
            let name = rule.slots[slot].name;
            let variable = Pattern::leaf(Term::new(Tag::Slot, slot));
            let value = self.noting(origin).build(&variable, &mut progress.slots);
            if !self.ledger.is_unbound(value) && bindings.iter().all(|&(known, _)| known != name) {
                bindings.push((name, self.ledger.side(value)));
            }
        }
        bindings
    }

    /// Unifies a phrase's category with what its mother wants.
    fn deliver(&mut self, frame: &mut Frame, parts: &[NodeId]) {
        let Some(demand) = frame.demand.take() else { return };
        let nonterminal = self.derivation.phrases[frame.phrase].nonterminal;
        let arity = self.grammar.nonterminal(nonterminal).arity;
        for (index, (&wanted, &found)) in demand.parts.iter().zip(parts).enumerate() {
            self.ledger.unify_part(Some(index).filter(|_| index < arity), wanted, found);
        }
        self.collect_faults(demand.caller);
    }

    /// Puts what has gone wrong since the last call down to one step.
    fn collect_faults(&mut self, at: Option<StepOfPhrase>) {
        let clashes = self.ledger.take_clashes().into_iter().map(Failure::Clash);
        let disjunctions = self.disjunctions.propagate(&mut self.ledger);
        self.faults.extend(clashes.chain(disjunctions).map(|failure| Fault { at, failure }));
    }

    /// Whether the step `pc` is a goal in a rule that has daughters, and no word that the goal could
    /// look at. What is written inside a category is no goal, even if it is compiled as one.
    fn is_own_goal(&self, steps: &[TakenStep], pc: Pc) -> bool {
        let grammar = self.grammar;
        let is_inside = |other: Pc| self.span(other).contains(self.span(pc));
        let is_apart = |step: &TakenStep| match step.outcome {
            Outcome::Word { .. } => !grammar.step(step.pc).keys().is_empty(),
            Outcome::Phrase(_) => !is_inside(step.pc),
            _ => true,
        };
        matches!(grammar.step(pc), Step::Goal(_) | Step::Unify(_) | Step::Constrain(_))
            && !is_inside(grammar.rule_at(pc).last_step())
            && steps.iter().any(|step| matches!(step.outcome, Outcome::Phrase(_)))
            && steps.iter().all(is_apart)
    }
}
