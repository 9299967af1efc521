//! Working out a transition of the automaton: each item of a state reads a category or a word,
//! runs on, and the items that arrive make the next state.

use super::arrivals::Collector;
use super::quick_check::Signature;
use super::{
    Automaton, CallId, CategoryId, Halt, Item, NONE, StateId, TokenId, Transition, TransitionId,
    UNIT, Wait, indexes,
};
use crate::grammar::{
    Category, Grammar, INPUT_SLOT, Pc, Progress, RuleId, Runner, Step, THREAD_SLOT,
};
use crate::logic::Machine;
use crate::term::{Heap, Term, sym};
use crate::text::{Budget, Exhausted};

/// Daughters beyond this many share one number in the marks that stand for their outputs.
const MAX_DEPTH: u8 = 12;

/// For more items than this, looking a transition up is quicker than checking them all.
const MAX_QUICK_ITEMS: usize = 6;

impl Automaton {
    /// The transition to the state in which a call has read nothing. `NONE` if there is none.
    #[inline]
    pub fn root(&mut self, call: CallId) -> Result<TransitionId, Halt> {
        match self.roots.get(call as usize) {
            Some(&Some(known)) => Ok(known),
            _ => self.new_root(call),
        }
    }

    /// Where a state goes on reading a category that one of its waits has asked for.
    #[inline]
    pub fn read_category(&mut self, wait: u32, category: CategoryId) -> Result<TransitionId, Halt> {
        let Wait { last, common, .. } = &self.waits[wait as usize];
        if last.0 == category {
            Ok(last.1)
        } else if self
            .category_signatures
            .get(category as usize)
            .is_some_and(|signature| !common.may_unify(signature))
        {
            Ok(NONE)
        } else {
            self.look_up_category(wait, category)
        }
    }

    #[inline(never)]
    fn look_up_category(&mut self, wait: u32, category: CategoryId) -> Result<TransitionId, Halt> {
        let Wait { last, ref items, .. } = self.waits[wait as usize];
        let signature =
            self.category_signatures.get(category as usize).copied().unwrap_or_default();
        let items = &self.item_signatures[indexes(items)];
        let is_hopeless = || !items.iter().any(|item| item.may_unify(&signature));
        if items.len() <= MAX_QUICK_ITEMS && is_hopeless() {
            return Ok(NONE);
        }
        // The first category at a wait is remembered there alone; most waits never see a second.
        let known =
            if last.0 == NONE { None } else { self.after_category.get(&(wait, category)).copied() };
        let transition = match known {
            Some(known) => return Ok(known),
            None if is_hopeless() => NONE,
            None => self.new_after_category(wait, category)?,
        };
        if last.0 == NONE {
            self.waits[wait as usize].last = (category, transition);
        } else {
            self.after_category.insert((wait, category), transition);
        }
        Ok(transition)
    }

    #[inline]
    pub fn read_word(&mut self, state: StateId, token: TokenId) -> Result<TransitionId, Halt> {
        if let Some(&known) = self.after_word.get(&(state, token)) {
            return Ok(known);
        }
        let transition = self.new_after_word(state, token)?;
        self.after_word.insert((state, token), transition);
        Ok(transition)
    }

    pub fn collector(&mut self) -> (Collector<'_>, &mut Machine, &mut Budget) {
        let (collector, Runner { machine, budget, .. }) = self.collector_and_runner();
        (collector, machine, budget)
    }

    #[inline]
    fn collector_and_runner(&mut self) -> (Collector<'_>, Runner<'_>) {
        let Automaton { grammar, outputs, settings, interner, catalogue, arrivals, events, .. } =
            self;
        let (host, machine, budget) = (&self.host, &mut self.machine, &mut self.budget);
        (
            Collector { grammar, outputs, settings, interner, catalogue, arrivals, events },
            Runner { grammar, program: grammar.parsing_program(), host, machine, budget },
        )
    }

    fn begin_transition(&mut self) {
        self.arrivals.waiting.clear();
        self.arrivals.ended.clear();
        self.interner.reset(&mut self.machine.heap);
    }

    #[cold]
    fn new_root(&mut self, call: CallId) -> Result<TransitionId, Halt> {
        self.begin_transition();
        let grammar = self.grammar.clone();
        for &rule in &grammar.nonterminal(self.catalogue.calls[call as usize].0).unindexed_rules {
            let mark = self.machine.heap.snapshot();
            if let Some(mut progress) = self.start(&grammar, rule, call) {
                self.run(&mut progress, UNIT, (NONE, NONE))?;
            }
            self.machine.heap.rollback(mark);
        }
        let transition = self.end_transition(call, 0)?;
        self.roots.resize(self.roots.len().max(self.catalogue.calls.len()), None);
        self.roots[call as usize] = Some(transition);
        Ok(transition)
    }

    /// A rule at its first step, with what the call passes it.
    fn start(&mut self, grammar: &Grammar, id: RuleId, call: CallId) -> Option<Progress> {
        let mut progress = Progress::new(grammar.rule(id), grammar.rule(id).start);
        self.pass_down(call, grammar, &mut progress).then_some(progress)
    }

    /// Gives a rule at its first step the inputs of a call. `false` if its head cannot take them.
    pub fn pass_down(&mut self, call: CallId, grammar: &Grammar, progress: &mut Progress) -> bool {
        let Some(interned) = self.catalogue.calls[call as usize].1 else { return true };
        let heap = &mut self.machine.heap;
        let input = self.interner.instantiate_open(heap, interned, &mut progress.constraints);
        progress.slots[INPUT_SLOT] = input;
        match grammar.step(grammar.rule_at(progress.pc).end - 1) {
            Step::Finish(finish) => finish.head.unify(input, false, heap, &mut progress.slots),
            _ => true,
        }
    }

    fn resume(&mut self, grammar: &Grammar, item: &Item, progress: &mut Progress) {
        let heap = &mut self.machine.heap;
        progress.restart(grammar.rule_at(item.pc), item.pc);
        if let Some(interned) = item.bindings {
            let count = progress.slots.len();
            let roots = self.interner.instantiate(heap, interned, count + 1);
            progress.slots.copy_from_slice(&roots[..count]);
            let open = roots[count];
            progress.constraints.add_checked(heap, open);
        }
        let factor = self.factor(item.factor);
        (progress.log_weight, progress.constraints.log_preference) =
            (factor.log_weight, factor.log_preference);
        progress.is_disjunctive = item.is_disjunctive;
    }

    fn run(&mut self, progress: &mut Progress, factor: u32, from: (u32, Pc)) -> Result<(), Halt> {
        let factor = self.factor(factor).clone();
        let (mut collector, mut runner) = self.collector_and_runner();
        let grammar = runner.grammar;
        let mut arrive = |heap: &mut Heap, budget: &mut Budget, progress: &mut Progress| {
            collector
                .arrive(heap, budget, progress, factor.clone(), from)
                .map_err(grammar.exhausted(progress.pc))
        };
        Ok(runner.run(progress, &mut arrive)?)
    }

    #[cold]
    fn new_after_category(&mut self, wait: u32, id: CategoryId) -> Result<TransitionId, Halt> {
        self.begin_transition();
        let (grammar, info, wait) =
            (self.grammar.clone(), self.category(id), &self.waits[wait as usize]);
        let (items, call, state) = (wait.items.clone(), wait.call, self.state(wait.state).clone());
        let signature = self.category_signatures.get(id as usize).copied().unwrap_or_default();
        let (mut term, mut open, mut thread) = (Term::NIL, Term::NIL, Term::NIL);
        if let Some(interned) = info.interned {
            let roots = self.interner.instantiate(&mut self.machine.heap, interned, 3);
            (term, open, thread) = (roots[0], roots[1], roots[2]);
        }
        let is_private = grammar.nonterminal(info.nonterminal).arity == 0
            && open == Term::NIL
            && thread == Term::NIL;
        let has_outputs = !self.outputs.of(info.nonterminal).is_empty();
        let may_read = |this: &Self, at: u32| {
            this.item_signatures[at as usize].may_unify(&signature)
                && this.items[at as usize].call == call
        };
        let last = items.clone().rfind(|&at| self.settings.filters && may_read(self, at));
        let mut progress = self.scratch.take().unwrap_or_default();
        for at in items {
            if !may_read(self, at) {
                continue;
            }
            let item = self.items[at as usize];
            let Step::Call(category) = grammar.step(item.pc) else { continue };
            let mark = self.machine.heap.snapshot();
            self.resume(&grammar, &item, &mut progress);
            progress.is_last = Some(at) == last;
            let heap = &mut self.machine.heap;
            progress.constraints.add_checked(heap, open);
            if category.unify(term, is_private, heap, &mut progress.slots)
                && pass_thread(heap, &mut progress, thread)
            {
                progress.is_disjunctive |= open != Term::NIL;
                if has_outputs {
                    self.mark_outputs(category, &mut progress, state.depth, info.is_ground);
                }
                progress.pc += 1;
                self.run(&mut progress, item.factor, (at - state.items.start, item.pc))?;
            }
            self.machine.heap.rollback(mark);
        }
        self.scratch = Some(progress);
        self.end_transition(NONE, (state.depth + u8::from(has_outputs)).min(MAX_DEPTH))
    }

    /// Stands a mark in for each output of a daughter, so that mothers can still be told apart.
    /// Equal marks are equal outputs only if the mark says that it is exact.
    fn mark_outputs(
        &mut self,
        category: &Category,
        progress: &mut Progress,
        depth: u8,
        is_ground: bool,
    ) {
        let (outputs, heap) = (self.outputs.of(category.nonterminal), &mut self.machine.heap);
        for (position, pattern, part) in category.positions() {
            if let Ok(index) = outputs.binary_search(&position) {
                let is_exact = is_ground && depth < MAX_DEPTH;
                let mark = heap.new_compound(
                    sym::OUTPUT,
                    &[depth.into(), index, is_exact.into()].map(Term::index),
                );
                pattern.unify_part(part, mark, heap, &mut progress.slots);
            }
        }
    }

    #[cold]
    fn new_after_word(&mut self, state: StateId, id: TokenId) -> Result<TransitionId, Halt> {
        self.begin_transition();
        let (grammar, token, state) =
            (self.grammar.clone(), self.tokens.get(id), self.state(state).clone());
        let read = |this: &mut Self, progress: Option<Progress>, factor, from| {
            let Some(mut progress) = progress else { return Ok(()) };
            if let Step::Word(word) | Step::Unknown(word) = grammar.step(progress.pc)
                && !word.root().is_constant()
                && !word.unify(this.token_value(id), &mut this.machine.heap, &mut progress.slots)
            {
                return Ok(());
            }
            progress.pc += 1;
            let pc = progress.pc - 1;
            this.run(&mut progress, factor, (from, pc))
        };
        let mark = self.machine.heap.snapshot();
        for at in state.word_items.clone() {
            let item = self.items[at as usize];
            if token.fits(grammar.step(item.pc)) {
                let mut progress = Progress::default();
                self.resume(&grammar, &item, &mut progress);
                read(self, Some(progress), item.factor, at - state.items.start)?;
                self.machine.heap.rollback(mark);
            }
        }
        if let Some(&(nonterminal, _)) = self.catalogue.calls.get(state.root as usize) {
            for &rule in token
                .keys()
                .into_iter()
                .flat_map(|key| grammar.rules_starting_with(nonterminal, key))
            {
                if token.fits(grammar.step(grammar.rule(rule).start)) {
                    let progress = self.start(&grammar, rule, state.root);
                    read(self, progress, UNIT, NONE)?;
                    self.machine.heap.rollback(mark);
                }
            }
        }
        self.end_transition(NONE, state.depth)
    }

    /// Makes a state of the arrivals. Nothing about it may depend on the numbers that things
    /// happen to have, or results would depend on the sentences that came before.
    fn end_transition(&mut self, root: CallId, depth: u8) -> Result<TransitionId, Halt> {
        if root == NONE && self.arrivals.waiting.is_empty() && self.arrivals.ended.is_empty() {
            return Ok(NONE);
        }
        if self.size_bytes() >> 20 > self.settings.limits.memory_mb {
            let pc = self
                .arrivals
                .ended
                .iter()
                .chain(&self.arrivals.waiting)
                .map(|arrival| arrival.pc)
                .next();
            return Err(pc.map_or(Exhausted::Memory.into(), |pc| {
                self.grammar.exhausted(pc)(Exhausted::Memory).into()
            }));
        }
        let mut arrivals = std::mem::take(&mut self.arrivals);
        let calls = &self.catalogue.calls;
        arrivals.waiting.sort_by_key(|arrival| {
            (calls.get(arrival.call as usize).map_or(NONE, |call| call.0.0), arrival.pc)
        });
        arrivals.ended.sort_by_key(|arrival| arrival.pc);
        let (first_item, first_final, first_trace) =
            (self.items.len(), self.finals.len(), self.traces.len());
        let merged = self
            .add_items(&mut arrivals.waiting)
            .and_then(|items| Ok(items | self.add_finals(&mut arrivals.ended, first_item)?));
        self.arrivals = arrivals;
        let merges_readings = merged?;
        // A factor that all have goes onto the transition, so that more states are equal.
        let (items, finals) = (&mut self.items[first_item..], &mut self.finals[first_final..]);
        let mut factors: smallvec::SmallVec<[&mut u32; 16]> = items
            .iter_mut()
            .map(|item| &mut item.factor)
            .chain(finals.iter_mut().map(|each| &mut each.factor))
            .collect();
        let factor = factors
            .first()
            .map(|first| **first)
            .filter(|&first| root == NONE && factors.iter().all(|each| **each == first))
            .unwrap_or(UNIT);
        factors.drain(..).filter(|_| factor != UNIT).for_each(|each| *each = UNIT);
        drop(factors);
        let state = self.intern_state(first_item, first_final, root, depth);
        self.sign(state);
        self.transitions.push(Transition {
            state,
            factor,
            traces: first_trace as u32..self.traces.len() as u32,
            merges_readings,
        });
        Ok(self.transitions.len() as TransitionId - 1)
    }

    /// Gives the new items and categories their signatures for the quick check.
    fn sign(&mut self, state: StateId) {
        let (grammar, is_new) =
            (self.grammar.clone(), self.item_signatures.len() < self.items.len());
        let has_parts =
            |id| grammar.nonterminal(id).arity > 0 || grammar.nonterminal(id).has_features;
        while let Some(&item) = self.items.get(self.item_signatures.len()) {
            let mut signature = Signature::default();
            if let Step::Call(category) = grammar.step(item.pc)
                && self.settings.filters
                && has_parts(category.nonterminal)
            {
                self.interner.reset(&mut self.machine.heap);
                let mut progress = self.scratch.take().unwrap_or_default();
                self.resume(&grammar, &item, &mut progress);
                let heap = &mut self.machine.heap;
                let nonterminal = grammar.nonterminal(category.nonterminal);
                if let Some(wanted) = category.build(nonterminal, heap, &mut progress.slots) {
                    signature = self.quick_check.sign(
                        heap,
                        category.nonterminal,
                        nonterminal.arity,
                        wanted,
                    );
                }
                self.scratch = Some(progress);
            }
            self.item_signatures.push(signature);
        }
        for wait in
            &mut self.waits[if is_new { indexes(&self.states[state as usize].waits) } else { 0..0 }]
        {
            wait.common = self.item_signatures[indexes(&wait.items)]
                .iter()
                .copied()
                .reduce(Signature::common)
                .unwrap_or_default();
        }
        while let Some(&info) = self.catalogue.categories.get(self.category_signatures.len()) {
            self.interner.reset(&mut self.machine.heap);
            let (term, arity) = (
                self.category_term(self.category_signatures.len() as CategoryId),
                grammar.nonterminal(info.nonterminal).arity,
            );
            self.category_signatures.push(self.quick_check.sign(
                &self.machine.heap,
                info.nonterminal,
                arity,
                term,
            ));
        }
    }
}

/// A daughter's thread takes the stack of entangled pending symbols from one state to another.
fn pass_thread(heap: &mut Heap, progress: &mut Progress, thread: Term) -> bool {
    let Some([before, after]) = heap.destructure(thread, sym::THREAD) else { return true };
    let Some([first, now]) = heap.destructure(progress.slots[THREAD_SLOT], sym::THREAD) else {
        progress.slots[THREAD_SLOT] = thread;
        return true;
    };
    progress.slots[THREAD_SLOT] = heap.new_compound(sym::THREAD, &[first, after]);
    heap.unify(now, before)
}
