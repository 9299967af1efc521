//! The steps of rules with constraints relaxed, each worked out once and remembered.
//!
//! As in the real automaton, a state is a set of dotted rules with their bindings. Here all of them
//! wait for the same call, and have cost the same.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::GaveUp;
use super::derivation::Move;
use super::tolerant::{Outline, PLIABLE, Tolerant, rebind};
use crate::chart::automaton::{Automaton, NONE, PendingSymbol, TokenId, number};
use crate::chart::{Parser, Settings};
use crate::disjunction::{Checker, Constraints, Strength};
use crate::grammar::{
    Grammar, INPUT_SLOT, Mode, NonterminalId, Pc, Pending, Progress, RuleId, Start, Step,
};
use crate::term::{Interned, Term};
use crate::text::Limits;

/// A goal or a category that goes beyond these is left out: it may well have been set going by a
/// relaxed constraint.
const MAX_INFERENCES: u64 = 1_000_000;
const MAX_CELLS: usize = 20_000;
/// The work of applying a rule to one daughter.
const STEP_WORK: u64 = 40;

/// A dotted rule that waits to read something.
pub struct Item {
    pub pc: Pc,
    /// Its slots and its open disjunctions; `None` if nothing is bound.
    bindings: Option<Interned>,
    /// `NONE` if it waits for a word.
    pub call: u32,
    outline: Outline,
}

/// A finished category.
pub struct Found {
    pub nonterminal: NonterminalId,
    /// The category and its open disjunctions.
    interned: Interned,
    outline: Outline,
}

/// Where a rule has got to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    /// In a trace an item, and in a transition a state.
    Waiting(u32),
    /// A category, and an index into [`Stepper::pendings`].
    Ended(u32, u32),
}

/// How one rule took part in a transition.
pub struct Trace {
    pub rule: RuleId,
    /// The item, or `NONE` if the rule starts here; and the step that read, or `NONE`.
    pub from: (u32, Pc),
    pub to: Target,
    pub cost: u8,
    pub moves: Vec<Move>,
}

/// What a transition starts from, and what it reads.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reading {
    /// The rules of a call that do not start with a given word.
    Nothing(u32),
    /// Those that start with this one.
    FirstWord(u32, TokenId),
    Word(u32, TokenId),
    Category(u32, u32),
}

pub struct Transition {
    /// Cheapest first.
    pub targets: Vec<(u8, Target)>,
    pub traces: Vec<Trace>,
}

/// A rule that is being applied.
#[derive(Clone)]
pub struct Attempt {
    pub progress: Progress,
    pub cost: u8,
    pub moves: Vec<Move>,
    from: (u32, Pc),
    /// The loops that were entered since something was read.
    rounds: SmallVec<[Pc; 2]>,
}

pub struct Stepper {
    pub grammar: Arc<Grammar>,
    pub start: Start,
    unifier: Tolerant,
    /// Used for its heap, its solver and its tokens alone.
    pub tools: Automaton,
    /// Whether anything may be relaxed. A goal that throws an error then counts as true, since
    /// what it misses may have been forgotten.
    pub is_tolerant: bool,
    /// Whether a greater allowance could have made a difference.
    pub was_refused: bool,
    pub items: Vec<Item>,
    item_ids: FxHashMap<(Pc, Option<Interned>), u32>,
    pub states: Vec<Box<[u32]>>,
    state_ids: FxHashMap<Box<[u32]>, u32>,
    pub categories: Vec<Found>,
    category_ids: FxHashMap<(NonterminalId, Interned), u32>,
    /// A nonterminal's own number stands for a call by name.
    pub calls: Vec<(NonterminalId, Option<Interned>)>,
    call_ids: FxHashMap<(NonterminalId, Interned), u32>,
    /// The first is empty.
    pub pendings: Vec<Vec<PendingSymbol>>,
    pending_ids: FxHashMap<Vec<PendingSymbol>, u32>,
    pub transitions: Vec<Transition>,
    /// Each with the allowance that it was worked out for.
    transition_ids: FxHashMap<Reading, (u8, u32)>,
    /// Of the transition that is being worked out.
    allowance: u8,
    traces: Vec<Trace>,
    work: u64,
}

impl Stepper {
    pub fn new(parser: &Parser, work: u64, is_tolerant: bool) -> Stepper {
        let (grammar, given) = (parser.grammar(), parser.settings().limits);
        let limits = Limits { inferences: given.inferences.min(MAX_INFERENCES), ..given };
        let settings = Settings { limits, ..Settings::default() };
        let mut tools = Automaton::new(grammar, grammar.outputs.clone(), settings, 0);
        tools.machine.database = parser.database.clone();
        Stepper {
            grammar: grammar.clone(),
            start: parser.target.clone(),
            unifier: Tolerant::new(grammar),
            tools,
            is_tolerant,
            was_refused: false,
            items: Vec::new(),
            item_ids: FxHashMap::default(),
            states: Vec::new(),
            state_ids: FxHashMap::default(),
            categories: Vec::new(),
            category_ids: FxHashMap::default(),
            calls: grammar.nonterminal_ids().map(|id| (id, None)).collect(),
            call_ids: FxHashMap::default(),
            pendings: vec![Vec::new()],
            pending_ids: [(Vec::new(), 0)].into_iter().collect(),
            transitions: Vec::new(),
            transition_ids: FxHashMap::default(),
            allowance: 0,
            traces: Vec::new(),
            work,
        }
    }

    /// Leaves no more than this much work.
    pub fn limit_work(&mut self, most: u64) {
        self.work = self.work.min(most);
    }

    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<(), GaveUp> {
        let before = self.work;
        self.work = before.checked_sub(work).ok_or(GaveUp)?;
        if before >> 14 != self.work >> 14 {
            self.tools.budget.clock.check().map_err(|_| GaveUp)?;
        }
        Ok(())
    }

    /// Empties the heap, so that what has been interned can be instance.
    pub fn reset(&mut self) {
        self.tools.interner.reset(&mut self.tools.machine.heap);
    }

    /// The transition with at least those targets that cost no more than `allowance`.
    #[inline]
    pub fn transition(&mut self, reading: Reading, allowance: u8) -> Result<u32, GaveUp> {
        self.spend(1)?;
        match self.transition_ids.get(&reading) {
            Some(&(known_for, id)) if known_for >= allowance => Ok(id),
            _ => self.new_transition(reading, allowance),
        }
    }

    #[cold]
    fn new_transition(&mut self, reading: Reading, allowance: u8) -> Result<u32, GaveUp> {
        let grammar = self.grammar.clone();
        self.allowance = allowance;
        match reading {
            Reading::Nothing(call) => {
                for &rule in &grammar.nonterminal(self.calls[call as usize].0).unindexed_rules {
                    let attempt = self.begin(rule, call);
                    self.run(attempt)?;
                }
            }
            Reading::FirstWord(call, token) => {
                for key in self.tools.tokens.get(token).keys() {
                    for &rule in grammar.rules_starting_with(self.calls[call as usize].0, key) {
                        let attempt = self.begin(rule, call);
                        self.read_word(attempt, token)?;
                    }
                }
            }
            Reading::Word(state, token) => {
                for item in self.states[state as usize].clone() {
                    let step = grammar.step(self.items[item as usize].pc);
                    self.spend(1)?;
                    if self.tools.tokens.get(token).fits(step) {
                        let attempt = self.resume(item);
                        self.read_word(attempt, token)?;
                    }
                }
            }
            Reading::Category(state, category) => {
                for at in 0..self.states[state as usize].len() {
                    self.read_category(self.states[state as usize][at], category)?;
                }
            }
        }
        let (traces, id) = (std::mem::take(&mut self.traces), self.transitions.len() as u32);
        let targets = self.targets(&traces);
        self.transitions.push(Transition { targets, traces });
        self.transition_ids.insert(reading, (allowance, id));
        Ok(id)
    }

    /// Gathers the items into states, each where it is cheapest.
    fn targets(&mut self, traces: &[Trace]) -> Vec<(u8, Target)> {
        let (mut targets, mut waiting) = (Vec::new(), Vec::new());
        for trace in traces {
            match trace.to {
                Target::Waiting(item) => {
                    waiting.push((trace.cost, self.items[item as usize].call, item))
                }
                ended if targets.contains(&(trace.cost, ended)) => {}
                ended => targets.push((trace.cost, ended)),
            }
        }
        waiting.sort_unstable_by_key(|&(cost, _, item)| (item, cost));
        waiting.dedup_by_key(|each| each.2);
        waiting.sort_unstable();
        for group in waiting.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1)) {
            let items: Box<[u32]> = group.iter().map(|each| each.2).collect();
            let state = number(&mut self.state_ids, &mut self.states, items.clone(), || items);
            targets.push((group[0].0, Target::Waiting(state)));
        }
        targets.sort_by_key(|target| target.0);
        targets
    }

    /// A rule at its first step, with what the call passes it.
    fn begin(&mut self, id: RuleId, call: u32) -> Attempt {
        self.reset();
        let (rule, heap) = (self.grammar.rule(id), &mut self.tools.machine.heap);
        let mut attempt = Attempt::new(Progress::new(rule, rule.start), NONE);
        if let Some(interned) = self.calls[call as usize].1
            && let Step::Finish(finish) = self.grammar.step(rule.end - 1)
        {
            let input = self.tools.interner.instantiate_open(
                heap,
                interned,
                &mut attempt.progress.constraints,
            );
            attempt.cost =
                self.unifier.unify_category(&finish.head, input, heap, &mut attempt.progress.slots);
            attempt.progress.slots[INPUT_SLOT] = input;
        }
        attempt
    }

    /// An item on an empty heap.
    pub fn resume(&mut self, id: u32) -> Attempt {
        self.reset();
        let (item, heap) = (&self.items[id as usize], &mut self.tools.machine.heap);
        let mut progress = Progress::new(self.grammar.rule_at(item.pc), item.pc);
        if let Some(interned) = item.bindings {
            let count = progress.slots.len();
            let roots = self.tools.interner.instantiate(heap, interned, count + 1);
            progress.slots.copy_from_slice(&roots[..count]);
            let open = roots[count];
            progress.constraints.add_term(heap, open);
        }
        Attempt::new(progress, id)
    }

    /// Builds a category, and adds its disjunctions to `constraints`.
    pub fn instantiate(&mut self, category: u32, constraints: &mut Constraints) -> Term {
        let interned = self.categories[category as usize].interned;
        self.tools.interner.instantiate_open(&mut self.tools.machine.heap, interned, constraints)
    }

    fn read_word(&mut self, mut attempt: Attempt, token: TokenId) -> Result<(), GaveUp> {
        let (grammar, pc) = (self.grammar.clone(), attempt.progress.pc);
        if !self.tools.tokens.get(token).fits(grammar.step(pc)) {
            return Ok(());
        }
        if let Step::Word(word) | Step::Unknown(word) = grammar.step(pc)
            && !word.root().is_constant()
        {
            let (value, heap) = (self.tools.token_value(token), &mut self.tools.machine.heap);
            let built = word.build(heap, &mut attempt.progress.slots);
            self.unifier.merge(heap, built, value, &mut attempt.cost);
        }
        (attempt.from.1, attempt.progress.pc) = (pc, pc + 1);
        self.run(attempt)
    }

    fn read_category(&mut self, item: u32, category: u32) -> Result<(), GaveUp> {
        self.spend(1)?;
        let Item { pc, ref outline, .. } = self.items[item as usize];
        if outline.costs_beyond(&self.categories[category as usize].outline, self.allowance) {
            self.was_refused = true;
            return Ok(());
        }
        let mut attempt = self.resume(item);
        let found = self.instantiate(category, &mut attempt.progress.constraints);
        if let Step::Call(wanted) = self.grammar.step(pc) {
            let (heap, slots) = (&mut self.tools.machine.heap, &mut attempt.progress.slots);
            attempt.cost = self.unifier.unify_category(wanted, found, heap, slots);
        }
        (attempt.from.1, attempt.progress.pc) = (pc, pc + 1);
        self.run(attempt)
    }

    fn is_affordable(&mut self, cost: u8) -> bool {
        self.was_refused |= cost > self.allowance;
        cost <= self.allowance
    }

    /// Goes on to each next step that reads or ends. Recurses once for each fork or goal on the way.
    pub fn run(&mut self, mut attempt: Attempt) -> Result<(), GaveUp> {
        let grammar = self.grammar.clone();
        self.spend(STEP_WORK + self.tools.machine.heap.size().min(MAX_CELLS) as u64 / 64)?;
        while self.is_affordable(attempt.cost) {
            let Attempt { progress, cost, rounds, .. } = &mut attempt;
            let (pc, heap) = (progress.pc, &mut self.tools.machine.heap);
            match grammar.step(pc) {
                Step::Goal(goal) => return self.run_goal(&goal.term, attempt),
                Step::Unify(sides) => {
                    let [left, right] = [0, 1].map(|at| sides[at].build(heap, &mut progress.slots));
                    let merged = self.unifier.merge(heap, left, right, cost);
                    sides.iter().for_each(|side| rebind(side, merged, heap, &mut progress.slots));
                }
                Step::Constrain(constraint) => {
                    let crate::grammar::Constraint { slots, description } = &**constraint;
                    let ours = progress.values(heap, slots.iter().copied());
                    let open = &mut progress.constraints.open;
                    let theirs = description.instantiate(heap, ours.len(), open).to_vec();
                    for ((&slot, ours), theirs) in slots.iter().zip(ours).zip(theirs) {
                        progress.slots[slot] = self.unifier.merge(heap, ours, theirs, cost);
                    }
                }
                step @ Step::Round(_) => {
                    progress.apply(step, heap);
                    rounds.push(pc);
                }
                Step::Repeat(round) if rounds.contains(round) => break,
                &Step::Jump(target) | &Step::Repeat(target) => {
                    progress.pc = target;
                    continue;
                }
                &Step::Fork(other) => {
                    let (mark, mut first) = (heap.snapshot(), attempt.clone());
                    first.progress.pc += 1;
                    self.run(first)?;
                    self.tools.machine.heap.rollback(mark);
                    attempt.progress.pc = other;
                    continue;
                }
                Step::Weight(_) | Step::Deferred(_) | Step::Position(_) | Step::Annotate(_) => {}
                _ => {
                    if let Some(to) = self.arrive(&grammar, &mut attempt) {
                        let Attempt { from, cost, moves, .. } = attempt;
                        let rule = grammar.code[pc as usize].rule;
                        self.traces.push(Trace { rule, from, to, cost, moves });
                    }
                    break;
                }
            }
            attempt.moves.push(Move::Step(pc));
            attempt.progress.pc += 1;
        }
        Ok(())
    }

    /// Checks the disjunctions. If they cannot all hold, that costs as a pliable clash does, and
    /// those that fail are dropped. `None` if the question is too hard.
    pub fn check(&mut self, constraints: &mut Constraints) -> Option<u8> {
        if constraints.open.is_empty() {
            return Some(0);
        }
        let heap = &mut self.tools.machine.heap;
        let mut budget = self.tools.budget.clone();
        let mut checker = Checker::new(&self.grammar.disjunctions, &[], &mut budget);
        let fails = checker.is_satisfiable(heap, &constraints.open).map(|holds| !holds);
        self.work = self.work.saturating_sub(match fails {
            Ok(_) => STEP_WORK * constraints.open.len() as u64,
            Err(_) => MAX_INFERENCES,
        });
        if fails.ok()? {
            let groups =
                crate::disjunction::components(heap, std::mem::take(&mut constraints.open));
            for group in groups {
                if checker.is_satisfiable(heap, &group.open).ok()? {
                    constraints.open.extend(group.open);
                }
            }
        }
        checker.check(heap, constraints, Strength::Shallow).ok()?;
        Some(if fails.ok()? { PLIABLE } else { 0 })
    }

    /// Takes a rule that waits, or has ended, off the heap.
    fn arrive(&mut self, grammar: &Grammar, attempt: &mut Attempt) -> Option<Target> {
        let Attempt { progress, cost, .. } = attempt;
        let (pc, rule) = (progress.pc, grammar.rule_at(progress.pc));
        let (heap, head) = (&mut self.tools.machine.heap, grammar.nonterminal(rule.head));
        let mother = match grammar.step(pc) {
            Step::Entry { description, .. } => {
                Some(head.instantiate(description, heap, &mut progress.constraints.open))
            }
            Step::Finish(finish) => Some(self.unifier.build_category(
                (&finish.head, head),
                heap,
                &mut progress.slots,
                cost,
            )),
            _ => None,
        };
        *cost |= self.check(&mut progress.constraints)?;
        self.is_affordable(*cost).then_some(())?;
        let Some(mother) = mother else { return self.item(grammar, progress).map(Target::Waiting) };
        let mut pending = Vec::new();
        if let Step::Finish(finish) = grammar.step(pc) {
            for symbol in &finish.pending {
                pending.push(self.pending_symbol(grammar, symbol, &mut progress.slots)?);
            }
        }
        let pending = match pending.is_empty() {
            true => 0,
            false => number(&mut self.pending_ids, &mut self.pendings, pending.clone(), || pending),
        };
        Some(Target::Ended(self.category(rule.head, mother, &mut progress.constraints)?, pending))
    }

    fn pending_symbol(
        &mut self,
        grammar: &Grammar,
        symbol: &Pending,
        slots: &mut [Term],
    ) -> Option<PendingSymbol> {
        let heap = &mut self.tools.machine.heap;
        match symbol {
            Pending::Word(word) => {
                let word = word.build(heap, slots);
                self.tools.token(word, None, true).ok().map(PendingSymbol::Word)
            }
            Pending::Category(category) => {
                let id = category.nonterminal;
                let built = category.build(grammar.nonterminal(id), heap, slots)?;
                self.category(id, built, &mut Constraints::default()).map(PendingSymbol::Category)
            }
        }
    }

    /// Freezes `roots`, and after them the disjunctions that they can reach.
    fn intern(&mut self, roots: &[Term], constraints: &mut Constraints) -> Option<Interned> {
        let Automaton { machine, interner, budget, .. } = &mut self.tools;
        let mut roots: SmallVec<[Term; 36]> = roots.into();
        if !constraints.open.is_empty() {
            let checker = Checker::new(&self.grammar.disjunctions, &[], budget);
            checker.take_unreachable(&mut machine.heap, constraints, &roots, true);
        }
        roots.push(constraints.to_term(&mut machine.heap));
        interner.intern(&mut machine.heap, &roots, MAX_CELLS).ok()
    }

    fn without_outputs(&mut self, id: NonterminalId, category: Term) -> Term {
        let (collector, machine, _) = self.tools.collector();
        collector.without_outputs(&mut machine.heap, id, category)
    }

    pub fn category(
        &mut self,
        id: NonterminalId,
        term: Term,
        open: &mut Constraints,
    ) -> Option<u32> {
        let term = self.without_outputs(id, term);
        let interned = self.intern(&[term], open)?;
        Some(number(&mut self.category_ids, &mut self.categories, (id, interned), || {
            let outline =
                self.unifier.outline(&self.tools.machine.heap, self.grammar.nonterminal(id), term);
            Found { nonterminal: id, interned, outline }
        }))
    }

    fn item(&mut self, grammar: &Grammar, progress: &mut Progress) -> Option<u32> {
        let pc = progress.pc;
        let slots = progress.slots.iter_mut().zip(&grammar.rule_at(pc).slots);
        slots.filter(|(_, slot)| slot.last_use < pc).for_each(|(slot, _)| *slot = Term::UNSET);
        let bindings = match progress.slots.iter().all(|&slot| slot == Term::UNSET) {
            true => None,
            false => Some(self.intern(&progress.slots, &mut progress.constraints)?),
        };
        if let Some(&known) = self.item_ids.get(&(pc, bindings)) {
            return Some(known);
        }
        let (mut call, mut outline) = (NONE, Outline::default());
        if let Step::Call(wanted) = grammar.step(pc) {
            let (heap, called) =
                (&mut self.tools.machine.heap, grammar.nonterminal(wanted.nonterminal));
            let built =
                self.unifier.build_category((wanted, called), heap, &mut progress.slots, &mut 0);
            outline = self.unifier.outline(heap, called, built);
            call = self.call(wanted.nonterminal, built, &mut progress.constraints, pc)?;
        }
        let item = Item { pc, bindings, call, outline };
        Some(number(&mut self.item_ids, &mut self.items, (pc, bindings), || item))
    }

    /// The call of a category by the step at `pc`, with the inputs that it needs and what is open
    /// in them.
    pub fn call(
        &mut self,
        id: NonterminalId,
        category: Term,
        open: &mut Constraints,
        pc: Pc,
    ) -> Option<u32> {
        let (nonterminal, heap) = (self.grammar.nonterminal(id), &mut self.tools.machine.heap);
        if nonterminal.mode == Mode::ByName || category.is_constant() {
            return Some(id.0);
        }
        let mut parts = heap.arguments(category).to_vec();
        for (index, part) in parts.iter_mut().enumerate() {
            if self.grammar.withheld_arguments.contains(&(pc, index)) {
                let is_argument = index < nonterminal.arity;
                *part = if is_argument { heap.new_variable() } else { heap.new_structure([]) };
            }
        }
        let category = heap.new_compound(nonterminal.name, &parts);
        let category = self.without_outputs(id, category);
        let interned = self.intern(&[category], open)?;
        Some(number(&mut self.call_ids, &mut self.calls, (id, interned), || (id, Some(interned))))
    }

    /// The start category on an empty heap, and its disjunctions.
    pub fn start_category(&mut self) -> (Term, Constraints) {
        self.reset();
        let (nonterminal, heap) =
            (self.grammar.nonterminal(self.start.nonterminal), &mut self.tools.machine.heap);
        let mut open = Vec::new();
        (nonterminal.instantiate(&self.start.description, heap, &mut open), open.into())
    }

    /// What it costs to take a category as the start category.
    pub fn cost_of_accepting(&mut self, category: u32) -> Option<u8> {
        let ((wanted, mut constraints), mut cost) = (self.start_category(), 0u8);
        let found = self.instantiate(category, &mut constraints);
        let heap = &mut self.tools.machine.heap;
        for index in 0..heap.arguments(wanted).len() {
            self.unifier.merge(
                heap,
                heap.argument(wanted, index),
                heap.argument(found, index),
                &mut cost,
            );
        }
        Some(cost | self.check(&mut constraints)?)
    }
}

impl Attempt {
    fn new(progress: Progress, item: u32) -> Attempt {
        Attempt {
            progress,
            cost: 0,
            moves: Vec::new(),
            from: (item, NONE),
            rounds: SmallVec::new(),
        }
    }
}
