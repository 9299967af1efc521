//! The chart: Earley's algorithm over the automaton's states, from left to right over a lattice.
//!
//! A vertex is one of the lattice's, or stands for "this pending symbol, then that vertex". All
//! edges that end at one lattice vertex, or at a pending vertex that leads to it, are made in one
//! *phase*. Deep right recursion takes Leo's shortcut (1991): a chain of completions that leaves no
//! choice is jumped over, and `extract` fills it in if it is part of a parse.

pub mod edges;
pub mod extract;
pub mod lookahead;

use super::automaton::{
    Automaton, CallId, CategoryId, Final, Halt, NONE, PendingSymbol, StateId, TokenId, number,
};
use super::earley::edges::{
    Chart, Edge, FLAG, LEO_DEPTH, LEO_STEP, Link, PENDING_FLAG, PENDING_STEP, PendingVertex,
    Prediction, Vertex, Waiter,
};
use super::earley::lookahead::{LookaheadId, Lookaheads, Seeds};
use crate::corpus::Lattice;
use crate::grammar::{Mode, NonterminalId};
use crate::logic::Stop;
use crate::text::Exhausted;

/// How much of the input the start category must cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    Prefix,
    /// As `Whole`, but every category is also looked for everywhere, whether it can help or not.
    Everything,
}

/// One run of the algorithm.
pub struct Earley<'a> {
    pub chart: &'a mut Chart,
    pub automaton: &'a mut Automaton,
    pub lattice: &'a Lattice,
    pub extent: Extent,
    start: NonterminalId,
    phase: Vertex,
    lookahead: LookaheadId,
    /// The numbers of predictions and of pending vertices when this phase began.
    phase_start: (usize, usize),
}

impl Chart {
    /// Fills the chart. The prediction of `call` at the first vertex has the number 0.
    pub fn fill(
        &mut self,
        automaton: &mut Automaton,
        lattice: &Lattice,
        call: CallId,
        extent: Extent,
    ) -> Result<(), Halt> {
        self.clear(lattice);
        for word in &lattice.words {
            self.tokens.push(automaton.token_of_word(word)?);
        }
        let start = automaton.catalogue.calls[call as usize].0;
        let mut earley = Earley {
            chart: self,
            automaton,
            lattice,
            extent,
            start,
            phase: 0,
            lookahead: 0,
            phase_start: (0, 0),
        };
        (0..=lattice.end).try_for_each(|vertex| earley.run_phase(vertex, call))
    }
}

impl Earley<'_> {
    fn run_phase(&mut self, vertex: Vertex, call: CallId) -> Result<(), Halt> {
        let mut later = self.chart.last_later[vertex as usize];
        if later == NONE && vertex > 0 && self.extent != Extent::Everything {
            return Ok(());
        }
        let chart = &mut *self.chart;
        chart.edge_ids.clear();
        chart.prediction_ids.clear();
        chart.early_phrases.clear();
        (self.phase, self.phase_start) = (vertex, (chart.predictions.len(), chart.pending.len()));
        let mut next = chart.edges.len();
        chart.last_phase_start = next;
        self.lookahead = self.lookahead_from(vertex);
        if vertex == 0 {
            self.predict(call, 0, 0)?;
        }
        if self.extent == Extent::Everything {
            let grammar = self.automaton.grammar.clone();
            for id in
                grammar.nonterminal_ids().filter(|&id| grammar.nonterminal(id).mode == Mode::ByName)
            {
                self.predict(id.0, vertex, 0)?;
            }
        }
        while let Some(&(edge, link, previous)) = self.chart.later.get(later as usize) {
            self.add(edge.prediction, edge.content, edge.end, link)?;
            later = previous;
        }
        while let Some(&edge) = self.chart.edges.get(next) {
            if edge.content & FLAG == 0 {
                self.expand(next as u32, edge)?
            } else {
                self.complete(next as u32, edge)?
            }
            next += 1;
            if next.is_multiple_of(1024) {
                self.automaton.budget.clock.check()?;
                self.chart.make_room()?;
                if self.chart.links.len()
                    > self.automaton.settings.limits.edges.min(PENDING_FLAG as usize)
                {
                    return Err(self.exhausted(Exhausted::Edges, edge.prediction));
                }
            }
        }
        Ok(())
    }

    fn exhausted(&self, limit: Exhausted, prediction: u32) -> Halt {
        let grammar = &self.automaton.grammar;
        let nonterminal =
            grammar.nonterminal(self.chart.predictions[prediction as usize].nonterminal);
        Stop::Exhausted {
            limit,
            span: Some(
                nonterminal.rules.first().map_or(nonterminal.span, |&rule| grammar.rule(rule).span),
            ),
        }
        .into()
    }

    /// For a vertex of the lattice.
    pub fn lookahead_from(&mut self, vertex: Vertex) -> LookaheadId {
        let (words, is_end) = (self.lattice.leaving(vertex), vertex == self.lattice.end);
        let alone = (words.len() == 1 && self.extent == Extent::Whole)
            .then(|| self.chart.tokens[words.start] as usize);
        if let Some(known) = alone
            .map(|token| self.automaton.tokens.lookaheads[token])
            .filter(|&known| known != NONE)
        {
            return known;
        }
        let mut seeds = Seeds::default();
        words.for_each(|word| self.add_seeds(self.chart.tokens[word], &mut seeds));
        let id = self.close(seeds, is_end);
        alone.into_iter().for_each(|token| self.automaton.tokens.lookaheads[token] = id);
        id
    }

    fn add_seeds(&self, token: TokenId, seeds: &mut Seeds) {
        let flow = &self.automaton.grammar.flow;
        self.automaton
            .tokens
            .get(token)
            .keys()
            .iter()
            .filter_map(|&key| flow.of_word.get(key))
            .for_each(|each| seeds.add(each));
        seeds.add(&flow.of_any_word);
    }

    fn close(&mut self, mut seeds: Seeds, is_end: bool) -> LookaheadId {
        if self.extent == Extent::Everything || !self.automaton.settings.filters {
            return Lookaheads::ANYTHING;
        }
        seeds.ends.extend((is_end || self.extent == Extent::Prefix).then_some(self.start));
        self.chart.lookaheads.of(&self.automaton.grammar.flow, seeds)
    }

    #[inline]
    fn lookahead_at(&self, vertex: Vertex) -> LookaheadId {
        if vertex == self.phase {
            self.lookahead
        } else {
            self.chart.pending[(vertex - self.lattice.end - 1) as usize].lookahead
        }
    }

    /// The vertex at which `symbols` come before `rest`.
    pub fn push_pending(&mut self, symbols: &[PendingSymbol], rest: Vertex) -> Vertex {
        symbols.iter().rev().fold(rest, |rest, &symbol| {
            let known = self.chart.pending_ids.get(&(symbol, rest)).copied();
            let index = known.unwrap_or_else(|| {
                let mut seeds = Seeds::default();
                match symbol {
                    PendingSymbol::Word(token) => self.add_seeds(token, &mut seeds),
                    PendingSymbol::Category(category) => {
                        seeds.starts.push(self.automaton.category(category).nonterminal)
                    }
                }
                let vertex = PendingVertex {
                    symbol,
                    rest,
                    base: self.chart.base(self.lattice, rest),
                    lookahead: self.close(seeds, false),
                };
                number(&mut self.chart.pending_ids, &mut self.chart.pending, (symbol, rest), || {
                    vertex
                })
            });
            self.lattice.end + 1 + index
        })
    }

    /// Adds a link to an edge that ends in this phase or in a later one.
    pub fn add_anywhere(
        &mut self,
        prediction: u32,
        content: u32,
        end: Vertex,
        link: Link,
    ) -> Result<(), Halt> {
        let base = self.chart.base(self.lattice, end);
        if base == self.phase {
            return self.add(prediction, content, end, link);
        }
        let previous = std::mem::replace(
            &mut self.chart.last_later[base as usize],
            self.chart.later.len() as u32,
        );
        self.chart.later.push((Edge { prediction, content, end, last_link: NONE }, link, previous));
        Ok(())
    }

    /// Adds a link to an edge of this phase, unless the look-ahead shows that it is of no use.
    #[inline]
    fn add(&mut self, prediction: u32, content: u32, end: Vertex, link: Link) -> Result<(), Halt> {
        if content & FLAG == 0 && !self.is_viable(content, self.lookahead_at(end)) {
            return Ok(());
        }
        let chart = &mut *self.chart;
        let id = number(&mut chart.edge_ids, &mut chart.edges, (prediction, content, end), || {
            Edge { prediction, content, end, last_link: NONE }
        });
        let previous =
            std::mem::replace(&mut chart.edges[id as usize].last_link, chart.links.len() as u32);
        chart.links.push(Link { previous, ..link });
        if previous == NONE && content & FLAG != 0 {
            let tally = &mut chart.predictions[prediction as usize].tally;
            *tally = (self.phase, if tally.0 == self.phase { tally.1 + 1 } else { 1 });
            if tally.1 as usize > self.automaton.settings.limits.categories {
                return Err(self.too_many(link.step, prediction));
            }
        }
        Ok(())
    }

    #[cold]
    fn too_many(&self, step: u32, prediction: u32) -> Halt {
        match self.automaton.finals.get(step as usize) {
            Some(last) => Stop::Exhausted {
                limit: Exhausted::Categories,
                span: Some(self.automaton.grammar.rule(last.rule).span),
            }
            .into(),
            None => self.exhausted(Exhausted::Categories, prediction),
        }
    }

    #[inline]
    fn is_viable(&mut self, id: StateId, lookahead: LookaheadId) -> bool {
        if let Some(&(_, is_viable)) =
            self.chart.viable.get(id as usize).filter(|known| known.0 == lookahead)
        {
            return is_viable;
        }
        let (automaton, filter) =
            (&*self.automaton, &self.chart.lookaheads.table[lookahead as usize]);
        let state = automaton.state(id);
        let can_end = |last: &Final| {
            last.pending != NONE || filter.ends.has(automaton.grammar.rule(last.rule).head)
        };
        let is_viable = state.reads_words
            || automaton.waits[super::automaton::indexes(&state.waits)]
                .iter()
                .any(|wait| filter.starts.has(wait.nonterminal))
            || automaton.finals[super::automaton::indexes(&state.finals)].iter().any(can_end);
        self.chart.viable.resize(automaton.states.len(), (NONE, false));
        self.chart.viable[id as usize] = (lookahead, is_viable);
        is_viable
    }

    /// Ends the rules of a dotted edge that can end, and lets the others read on.
    fn expand(&mut self, id: u32, Edge { prediction, content, end, .. }: Edge) -> Result<(), Halt> {
        let (state, lookahead) =
            (self.automaton.state(content).clone(), self.lookahead_at(end) as usize);
        let Prediction { nonterminal, vertex, depth, .. } =
            self.chart.predictions[prediction as usize];
        for step in state.finals {
            let Final { category, pending, .. } = self.automaton.finals[step as usize];
            let mut end = end;
            if pending != NONE {
                end = self.push_pending(
                    &self.automaton.catalogue.pendings[pending as usize].clone(),
                    end,
                );
                if self.chart.pending.len() - self.phase_start.1
                    > self.automaton.settings.limits.categories
                {
                    return Err(self.too_many(step, prediction));
                }
            }
            if self.chart.lookaheads.table[self.lookahead_at(end) as usize].ends.has(nonterminal) {
                self.add(
                    prediction,
                    FLAG | category,
                    end,
                    Link { left: id, right: NONE, step, previous: NONE },
                )?;
            }
        }
        for wait in state.waits {
            let wanted = &self.automaton.waits[wait as usize];
            if !self.chart.lookaheads.table[lookahead].starts.has(wanted.nonterminal) {
                continue;
            }
            let called = self.predict(wanted.call, end, depth + u32::from(vertex != end))?;
            let called = &mut self.chart.predictions[called as usize];
            let waiter = Waiter { edge: id, prediction, wait, previous: called.last_waiter };
            called.last_waiter = self.chart.waiters.len() as u32;
            self.chart.waiters.push(waiter);
            let mut early = called.last_early_phrase;
            while let Some(&(phrase, previous)) = self.chart.early_phrases.get(early as usize) {
                self.combine(waiter, phrase, self.chart.edges[phrase as usize])?;
                early = previous;
            }
        }
        if state.reads_words {
            match self.chart.pending_at(self.lattice, end) {
                Some(&PendingVertex { symbol: PendingSymbol::Word(token), rest, .. }) => {
                    self.scan(id, token, PENDING_FLAG | token, rest)?
                }
                Some(_) => {}
                None => {
                    for word in self.lattice.leaving(end) {
                        self.scan(
                            id,
                            self.chart.tokens[word],
                            word as u32,
                            self.lattice.words[word].to,
                        )?;
                    }
                }
            }
        }
        Ok(())
    }

    fn scan(&mut self, id: u32, token: TokenId, word: u32, to: Vertex) -> Result<(), Halt> {
        let edge = self.chart.edges[id as usize];
        let step = self.automaton.read_word(edge.content, token)?;
        let Some(transition) = self.automaton.transitions.get(step as usize) else { return Ok(()) };
        self.add_anywhere(
            edge.prediction,
            transition.state,
            to,
            Link { left: id, right: FLAG | word, step, previous: NONE },
        )
    }

    #[inline]
    fn predict(&mut self, call: CallId, vertex: Vertex, depth: u32) -> Result<u32, Halt> {
        let known = if vertex == self.phase {
            self.chart
                .latest
                .get(call as usize)
                .filter(|&&id| id != NONE && id as usize >= self.phase_start.0)
        } else {
            self.chart.prediction_ids.get(&(vertex, call))
        };
        known.copied().map_or_else(|| self.new_prediction(call, vertex, depth), Ok)
    }

    fn new_prediction(&mut self, call: CallId, vertex: Vertex, depth: u32) -> Result<u32, Halt> {
        let (chart, (nonterminal, inputs)) =
            (&mut *self.chart, self.automaton.catalogue.calls[call as usize]);
        let id = chart.predictions.len() as u32;
        chart.predictions.push(Prediction {
            vertex,
            nonterminal,
            last_waiter: NONE,
            last_early_phrase: NONE,
            depth,
            tally: (NONE, 0),
        });
        if vertex == self.phase {
            chart.latest.resize(self.automaton.catalogue.calls.len(), NONE);
            chart.latest[call as usize] = id;
        } else {
            chart.prediction_ids.insert((vertex, call), id);
        }
        let grammar = &self.automaton.grammar;
        let most = self
            .automaton
            .settings
            .limits
            .categories
            .saturating_mul(10)
            .saturating_add(grammar.nonterminals.len());
        if inputs.is_some() && id as usize - self.phase_start.0 > most {
            return Err(self.exhausted(Exhausted::Categories, id));
        }
        if grammar.nonterminal(nonterminal).mode == Mode::Procedural {
            return self.run_procedure(id, call, vertex).map(|()| id);
        }
        if let Some(&PendingVertex { symbol: PendingSymbol::Category(category), rest, .. }) =
            chart.pending_at(self.lattice, vertex)
            && self.automaton.category(category).nonterminal == nonterminal
        {
            self.add(
                id,
                FLAG | category,
                rest,
                Link { left: NONE, right: NONE, step: PENDING_STEP, previous: NONE },
            )?;
        }
        let step = self.automaton.root(call)?;
        // No other link leads to a root state, so the edge need not be looked up.
        let (chart, content) = (&mut *self.chart, self.automaton.transitions[step as usize].state);
        chart.edges.push(Edge {
            prediction: id,
            content,
            end: vertex,
            last_link: chart.links.len() as u32,
        });
        chart.links.push(Link { left: NONE, right: NONE, step, previous: NONE });
        Ok(id)
    }

    /// Gives a phrase to the dotted edges that wait for it.
    fn complete(&mut self, id: u32, phrase: Edge) -> Result<(), Halt> {
        let prediction = &mut self.chart.predictions[phrase.prediction as usize];
        let mut next = prediction.last_waiter;
        if phrase.prediction as usize >= self.phase_start.0 {
            self.chart.early_phrases.push((id, prediction.last_early_phrase));
            prediction.last_early_phrase = self.chart.early_phrases.len() as u32 - 1;
        } else if prediction.depth >= LEO_DEPTH
            && self.extent != Extent::Everything
            && self.automaton.settings.filters
        {
            let bottom = (phrase.prediction, phrase.content & !FLAG);
            let (top, category) = self.leo_top(bottom)?;
            if (top, category) != bottom {
                return self.add(
                    top,
                    FLAG | category,
                    phrase.end,
                    Link { left: id, right: NONE, step: LEO_STEP, previous: NONE },
                );
            }
        }
        while let Some(&waiter) = self.chart.waiters.get(next as usize) {
            self.combine(waiter, id, phrase)?;
            next = waiter.previous;
        }
        Ok(())
    }

    #[inline]
    fn combine(&mut self, waiter: Waiter, id: u32, phrase: Edge) -> Result<(), Halt> {
        let step = self.automaton.read_category(waiter.wait, phrase.content & !FLAG)?;
        let Some(transition) = self.automaton.transitions.get(step as usize) else { return Ok(()) };
        self.add(
            waiter.prediction,
            transition.state,
            phrase.end,
            Link { left: waiter.edge, right: id, step, previous: NONE },
        )
    }

    /// The last of the phrases that must follow from this one, each ending the one above.
    fn leo_top(&mut self, mut phrase: (u32, CategoryId)) -> Result<(u32, CategoryId), Halt> {
        let mut passed = Vec::new();
        while let Some((waiter, _, last)) =
            self.chart.only_completion(self.automaton, phrase.0, phrase.1)?
        {
            if let Some(&top) = self.chart.leo_tops.get(&phrase) {
                phrase = top;
                break;
            }
            passed.push(phrase);
            phrase = (waiter.prediction, self.automaton.finals[last as usize].category);
        }
        self.chart.leo_tops.extend(passed.into_iter().map(|below| (below, phrase)));
        self.automaton.budget.spend(1)?;
        Ok(phrase)
    }
}
