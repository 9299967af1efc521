//! The transitions of the relaxed parser, each worked out once and remembered.
//!
//! As in the real automaton, a state is a set of dotted rules with their bindings. Here all the
//! rules of a state wait for the same call, and have cost the same. So one transition can have
//! several targets: on reading `girls`, the rules that want a plural go on for nothing, and those
//! that want a singular go on to another state, at a cost of 1.

use rustc_hash::{FxHashMap, FxHashSet};

use super::attempt::{Attempt, Beginning, Completion, Successor, Trace};
use super::catalogue::{CallId, Catalogue, CategoryId, ItemId, StateId};
use super::context::{Context, GaveUp, Leniency};
use super::cost::Cost;
use super::policy::Charging;
use crate::chart::arena::{Arena, define_id};
use crate::chart::parser::Parser;
use crate::chart::workspace::TokenId;
use crate::grammar::{Category, ClashPolicy, INPUT_SLOT, Parts, Progress, RuleId, Start, Step};
use crate::term::Term;
use crate::text::SharedSort;

define_id! {
    /// A [`Transition`].
    TransitionId
}

/// What a transition starts from, and what it reads.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Input {
    /// The rules of a call that do not begin with a given word run up to their first daughter.
    Start(CallId),
    /// The rules of a call that begin with this word read it.
    FirstWord(CallId, TokenId),
    Word(StateId, TokenId),
    Category(StateId, CategoryId),
}

/// Where a transition leads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    State(StateId),
    Completed(Completion),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Target {
    pub cost: Cost,
    pub destination: Destination,
}

pub struct Transition {
    /// The cheapest come first.
    pub targets: Vec<Target>,
    pub traces: Vec<Trace>,
    /// It lacks the targets that cost more than this.
    allowance: Cost,
}

pub struct Automaton {
    pub context: Context,
    pub catalogue: Catalogue,
    pub start: Start,
    transitions: Arena<TransitionId, Transition>,
    by_input: FxHashMap<Input, TransitionId>,
}

impl Automaton {
    pub fn new(parser: &Parser, work: u64, leniency: Leniency) -> Automaton {
        Automaton {
            context: Context::new(parser, work, leniency),
            catalogue: Catalogue::new(parser.grammar()),
            start: parser.start().clone(),
            transitions: Arena::default(),
            by_input: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn transition(&self, id: TransitionId) -> &Transition {
        &self.transitions[id]
    }

    /// The transition on an input, with at least those targets that cost no more than `allowance`.
    #[inline]
    pub fn read(&mut self, input: Input, allowance: Cost) -> Result<TransitionId, GaveUp> {
        self.context.spend(1)?;
        match self.by_input.get(&input) {
            Some(&known) if self.transitions[known].allowance >= allowance => Ok(known),
            _ => self.add_transition(input, allowance),
        }
    }

    #[cold]
    fn add_transition(&mut self, input: Input, allowance: Cost) -> Result<TransitionId, GaveUp> {
        let Automaton { context, catalogue, .. } = self;
        context.allowance = allowance;
        let mut builder = TransitionBuilder { context, catalogue, allowance, traces: Vec::new() };
        builder.read(input)?;
        let id = self.transitions.push(builder.finish());
        self.by_input.insert(input, id);
        Ok(id)
    }

    /// The call of the start category.
    pub fn start_call(&mut self) -> Result<CallId, GaveUp> {
        let (category, mut constraints) = self.context.workspace.start_category(&self.start);
        let id = self.start.nonterminal;
        let call =
            self.catalogue.intern_call(&mut self.context, id, category, &mut constraints, None);
        call.ok_or(GaveUp)
    }

    /// What it costs to take a category as the start category. `None` if that is too hard to tell.
    pub fn cost_of_accepting(&mut self, category: CategoryId) -> Option<Cost> {
        let (wanted, mut constraints) = self.context.workspace.start_category(&self.start);
        let interned = self.catalogue.category(category).interned;
        let found = self.context.instantiate_category(interned, &mut constraints);

        if self.are_of_other_types(wanted, found) {
            return None;
        }

        let mut cost = Cost::FREE;
        self.context.allowance = Cost::GENEROUS;
        let mut policy = self.context.charging(&mut cost);
        for index in 0..policy.heap.arguments(wanted).len() {
            policy.unify(policy.heap.argument(wanted, index), policy.heap.argument(found, index));
        }
        self.context.relax_disjunctions(&mut constraints, &mut cost)?;
        Some(cost)
    }

    /// Whether the start is a type, and two of its categories have no common subtype.
    fn are_of_other_types(&self, wanted: Term, found: Term) -> bool {
        let heap = &self.context.workspace.machine.heap;
        let own_type = |category| heap.type_of(*heap.arguments(heap.dereference(category)).last()?);
        match (heap.types(), own_type(wanted), own_type(found)) {
            (Some(types), Some(one), Some(other)) => {
                self.context.grammar.nonterminal(self.start.nonterminal).is_typed
                    && types.hierarchy.meet(one, other).is_none()
            }
            _ => false,
        }
    }
}

/// A rule on the heap, about to read something or to run.
struct Running {
    progress: Progress,
    cost: Cost,
    from: Beginning,
}

/// An item that a transition leads to. The order of the fields is that in which states are made.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    cost: Cost,
    waits_for_word: bool,
    call: Option<CallId>,
    item: ItemId,
}

/// Works out one transition.
struct TransitionBuilder<'a> {
    context: &'a mut Context,
    catalogue: &'a mut Catalogue,
    allowance: Cost,
    traces: Vec<Trace>,
}

impl TransitionBuilder<'_> {
    /// Lets each rule that can take the input take it, and run on.
    fn read(&mut self, input: Input) -> Result<(), GaveUp> {
        let grammar = self.context.grammar.clone();
        match input {
            Input::Start(call) => {
                let nonterminal = grammar.nonterminal(self.catalogue.call(call).nonterminal);
                for &rule in &nonterminal.unindexed_rules {
                    let running = self.begin(rule, call);
                    self.run(running)?;
                }
            }
            Input::FirstWord(call, token) => {
                let nonterminal = self.catalogue.call(call).nonterminal;
                let token_keys = self.context.workspace.tokens.get(token).keys();
                for key in token_keys {
                    for &rule in grammar.rules_starting_with(nonterminal, key) {
                        if self.fits(token, grammar.step(grammar.rule(rule).start)) {
                            let running = self.begin(rule, call);
                            self.read_word(running, token)?;
                        }
                    }
                }
            }
            Input::Word(state, token) => {
                for item in self.catalogue.items_of(state).to_vec() {
                    self.context.spend(1)?;
                    if self.fits(token, grammar.step(self.catalogue.item(item).pc)) {
                        let running = self.resume(item);
                        self.read_word(running, token)?;
                    }
                }
            }
            Input::Category(state, category) => {
                for at in 0..self.catalogue.items_of(state).len() {
                    self.read_category(self.catalogue.items_of(state)[at], category)?;
                }
            }
        }
        Ok(())
    }

    fn fits(&self, token: TokenId, step: &Step) -> bool {
        self.context.workspace.tokens.get(token).fits(step)
    }

    /// Puts a rule on an empty heap, at its first step, with what the call passes it.
    fn begin(&mut self, id: RuleId, call: CallId) -> Running {
        self.context.workspace.reset_heap();
        let grammar = self.context.grammar.clone();
        let rule = grammar.rule(id);
        let mut progress = Progress::new(rule, rule.start);
        let mut cost = Cost::FREE;

        if let Some(inputs) = self.catalogue.call(call).inputs
            && let Step::Finish(finish) = grammar.step(rule.last_step())
        {
            let inputs = self.context.instantiate_category(inputs, &mut progress.constraints);
            unify_category(self.context.charging(&mut cost), &finish.head, inputs, &mut progress);
            progress.slots[INPUT_SLOT] = inputs;
        }
        Running { progress, cost, from: Beginning::default() }
    }

    /// Puts an item on an empty heap.
    fn resume(&mut self, id: ItemId) -> Running {
        self.context.workspace.reset_heap();
        let item = self.catalogue.item(id);
        let mut progress = Progress::new(self.context.grammar.rule_at(item.pc), item.pc);
        if let Some(bindings) = item.bindings {
            let count = progress.slots.len();
            progress.slots = self.context.instantiate(bindings, count, &mut progress.constraints);
        }
        Running { progress, cost: Cost::FREE, from: Beginning { item: Some(id), read_by: None } }
    }

    fn read_word(&mut self, mut running: Running, token: TokenId) -> Result<(), GaveUp> {
        let grammar = self.context.grammar.clone();
        let open = &mut running.progress.constraints.open;
        let word = self.context.workspace.token_with_choices(token, open);
        let step = grammar.step(running.progress.pc);
        let mut policy = self.context.charging(&mut running.cost);
        policy.read_word(step, |_| word, &mut running.progress.slots);
        self.run_past_daughter(running)
    }

    fn read_category(&mut self, id: ItemId, category: CategoryId) -> Result<(), GaveUp> {
        self.context.spend(1)?;
        let found = self.catalogue.category(category);
        let wanted = &self.catalogue.item(id).signature;
        if wanted.costs_more_than(&found.signature, self.context.heap(), self.allowance) {
            self.context.refuse();
            return Ok(());
        }

        let interned = found.interned;
        let grammar = self.context.grammar.clone();
        let mut running = self.resume(id);
        let progress = &mut running.progress;
        let found = self.context.instantiate_category(interned, &mut progress.constraints);
        if let Step::Call(wanted) = grammar.step(progress.pc) {
            unify_category(self.context.charging(&mut running.cost), wanted, found, progress);
        }
        self.run_past_daughter(running)
    }

    fn run_past_daughter(&mut self, mut running: Running) -> Result<(), GaveUp> {
        running.from.read_by = Some(running.progress.pc);
        running.progress.pc.advance();
        self.run(running)
    }

    fn run(&mut self, mut running: Running) -> Result<(), GaveUp> {
        let grammar = self.context.grammar.clone();
        let mut attempt = Attempt {
            grammar: &grammar,
            context: self.context,
            catalogue: self.catalogue,
            traces: &mut self.traces,
            from: running.from,
            allowance: self.allowance,
            cost: running.cost,
            steps: Vec::new(),
        };
        attempt.run(&mut running.progress)
    }

    /// Gathers the items into states. An item that was reached in several ways counts at its
    /// cheapest.
    fn finish(self) -> Transition {
        let mut targets = Vec::new();
        let mut waiting = Vec::new();
        for &Trace { to, cost, .. } in &self.traces {
            match to {
                Successor::Item(item) => {
                    let call = self.catalogue.item(item).call;
                    waiting.push(Waiting { cost, waits_for_word: call.is_none(), call, item });
                }
                Successor::Completed(completion) => {
                    let target = Target { cost, destination: Destination::Completed(completion) };
                    if !targets.contains(&target) {
                        targets.push(target);
                    }
                }
            }
        }

        waiting.shared_sort();
        let mut seen = FxHashSet::default();
        waiting.retain(|each| seen.insert(each.item));
        for group in waiting.chunk_by(|one, other| one.cost == other.cost && one.call == other.call)
        {
            let state = self.catalogue.intern_state(group.iter().map(|each| each.item).collect());
            targets.push(Target { cost: group[0].cost, destination: Destination::State(state) });
        }
        targets.shared_sort_by_key(|target| target.cost);
        Transition { targets, traces: self.traces, allowance: self.allowance }
    }
}

/// Unifies a category of a rule with a whole dereferenced one. The policy lets nothing fail.
fn unify_category(mut policy: Charging, wanted: &Category, found: Term, progress: &mut Progress) {
    let parts = Parts::from_slice(policy.heap.arguments(found));
    policy.read_category(wanted, &parts, &mut progress.slots);
}
