//! Earley's algorithm with costs.
//!
//! The vertices are taken from left to right. The edges that end at one vertex are taken cheapest
//! first, as in Knuth's generalisation of Dijkstra's algorithm (1977), counting what it has cost
//! to get to an edge's start. An edge whose total exceeds the allowance is never made.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Destination, Input, Target};
use super::catalogue::{CallId, CategoryId, Symbol};
use super::chart::{
    Advance, Cause, Chart, Content, Daughter, Edge, EdgeId, Link, Prediction, PredictionId, Vertex,
};
use super::context::GaveUp;
use super::cost::Cost;
use super::solving::run_procedure;
use crate::chart::lookahead::{LookaheadId, Lookaheads, Seeds};
use crate::chart::workspace::TokenId;
use crate::corpus::Lattice;
use crate::disjunction::Constraints;
use crate::grammar::Mode;

/// The work of keeping an edge or a link. It makes the budget a bound on memory too.
const KEEPING_WORK: u64 = 4;
/// The work of taking in one word of the lattice.
const WORD_WORK: u64 = 10;
/// No rule pushes symbols back in front of more than this many. Looking everywhere wakes rules that
/// push without end, which no parse would have tried.
const MAX_PUSHBACK: usize = 32;

/// What is looked for, and where.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Seeding {
    /// The start category, and only what the next word allows.
    Filtered,
    /// The start category, whatever comes next.
    Unfiltered,
    /// Every category that needs no input, at every vertex.
    Everywhere,
}

/// Fills a chart with the edges that can be had within `allowance`.
pub fn fill<'a>(
    automaton: &mut Automaton,
    lattice: &'a Lattice,
    seeding: Seeding,
    allowance: Cost,
) -> Result<Chart<'a>, GaveUp> {
    let mut search = Search::new(automaton, lattice, allowance)?;
    // The filters know nothing of what is inside a category that runs in Prolog's order.
    let grammar = search.automaton.context.grammar.clone();
    let is_pure = grammar.nonterminals.iter().all(|each| each.mode != Mode::Procedural);
    if seeding == Seeding::Filtered && is_pure {
        search.look_ahead();
    }

    let start = search.automaton.start_call()?;
    search.predict(start, Vertex::Lattice(0), Cost::FREE)?;
    for vertex in 0..=lattice.end {
        if seeding == Seeding::Everywhere {
            search.predict_everything(vertex)?;
        }
        search.close(vertex)?;
    }
    Ok(search.chart)
}

/// The cheapest phrases that can be taken as the whole sentence, within the allowance.
pub fn roots(
    automaton: &mut Automaton,
    chart: &Chart,
    allowance: Cost,
) -> Result<Vec<EdgeId>, GaveUp> {
    let mut least = allowance;
    let mut roots = Vec::new();
    for id in chart.edges.ids().iter() {
        let edge = &chart.edges[id];
        let Content::Phrase(category) = edge.content else { continue };
        if !chart.answers_start(edge) || edge.end != Vertex::Lattice(chart.lattice.end) {
            continue;
        }
        automaton.context.spend(KEEPING_WORK)?;
        let Some(accepting) = automaton.cost_of_accepting(category) else { continue };

        let cost = edge.cost + accepting;
        if cost < least {
            least = cost;
            roots.clear();
        }
        if cost == least {
            roots.push(id);
        } else {
            automaton.context.refuse();
        }
    }
    Ok(roots)
}

/// What an edge that is about to be made starts from, has cost so far, and ends at.
#[derive(Clone, Copy)]
struct Extent {
    prediction: PredictionId,
    cost: Cost,
    end: Vertex,
}

struct Search<'s, 'a> {
    automaton: &'s mut Automaton,
    chart: Chart<'a>,
    allowance: Cost,
    edge_ids: FxHashMap<(PredictionId, Content, Vertex), EdgeId>,
    prediction_ids: FxHashMap<(CallId, Vertex), PredictionId>,
    /// For each vertex of the lattice and then each total cost, the edges that end there.
    agenda: Vec<Vec<Vec<EdgeId>>>,
    lookaheads: Lookaheads,
    /// For each vertex of the lattice; empty if nothing is filtered.
    lookahead_at: Vec<LookaheadId>,
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(
        automaton: &'s mut Automaton,
        lattice: &'a Lattice,
        allowance: Cost,
    ) -> Result<Search<'s, 'a>, GaveUp> {
        let context = &mut automaton.context;
        context.spend(WORD_WORK * lattice.words.len() as u64)?;
        let mut tokens = Vec::new();
        for word in &lattice.words {
            tokens.push(context.workspace.token_of_word(word).map_err(|_| GaveUp)?);
        }
        Ok(Search {
            lookaheads: Lookaheads::new(&context.grammar.first_follow),
            automaton,
            chart: Chart::new(lattice, tokens),
            allowance,
            edge_ids: FxHashMap::default(),
            prediction_ids: FxHashMap::default(),
            agenda: vec![vec![Vec::new(); allowance.index() + 1]; lattice.end as usize + 1],
            lookahead_at: Vec::new(),
        })
    }

    /// Works out the filter for each vertex of the lattice.
    fn look_ahead(&mut self) {
        let context = &self.automaton.context;
        let lattice = self.chart.lattice;
        for vertex in 0..=lattice.end {
            let mut seeds = Seeds::default();
            for &token in &self.chart.tokens[lattice.leaving(vertex)] {
                seeds.add_word(
                    &context.grammar.first_follow,
                    &context.workspace.tokens.get(token).keys(),
                );
            }
            if vertex == lattice.end {
                seeds.add_end_of_sentence(self.automaton.start.nonterminal);
            }
            self.lookahead_at.push(self.lookaheads.intern(&context.grammar.first_follow, seeds));
        }
    }

    /// Whether the look-ahead lets an edge end at a vertex.
    fn is_of_use(&self, content: Content, end: Vertex) -> bool {
        let Vertex::Lattice(end) = end else { return true };
        let Some(&id) = self.lookahead_at.get(end as usize) else { return true };
        let lookahead = self.lookaheads.get(id);
        let catalogue = &self.automaton.catalogue;
        match content {
            Content::Phrase(category) => {
                lookahead.can_end(catalogue.category(category).nonterminal)
            }
            Content::Dotted(state) => catalogue
                .awaited(state)
                .is_none_or(|call| lookahead.can_start(catalogue.call(call).nonterminal)),
        }
    }

    fn predict_everything(&mut self, vertex: u32) -> Result<(), GaveUp> {
        let grammar = self.automaton.context.grammar.clone();
        for id in grammar.nonterminal_ids() {
            let nonterminal = grammar.nonterminal(id);
            let is_bare = nonterminal.arity == 0 && !nonterminal.has_features;
            if nonterminal.mode == Mode::ByName || is_bare {
                self.predict(CallId::by_name(id), Vertex::Lattice(vertex), Cost::FREE)?;
            }
        }
        Ok(())
    }

    /// Takes all the edges that end at a vertex, those that are made meanwhile included.
    fn close(&mut self, vertex: u32) -> Result<(), GaveUp> {
        for cost in 0..=self.allowance.index() {
            let mut at = 0;
            while let Some(&edge) = self.agenda[vertex as usize][cost].get(at) {
                self.take(edge)?;
                at += 1;
            }
        }
        Ok(())
    }

    /// Completes with a phrase, or scans or predicts for a dotted edge.
    fn take(&mut self, id: EdgeId) -> Result<(), GaveUp> {
        let edge = self.chart.edges[id];
        // An edge that got cheaper while it waited is on the agenda twice.
        if edge.is_done {
            return Ok(());
        }
        self.chart.edges[id].is_done = true;
        let Content::Dotted(state) = edge.content else { return self.complete(id) };

        let Some(call) = self.automaton.catalogue.awaited(state) else {
            let extent = Extent { prediction: edge.prediction, cost: edge.cost, end: edge.end };
            return self.scan(extent, Some(id), &|token| Input::Word(state, token));
        };
        let total = self.chart.predictions[edge.prediction].cost + edge.cost;
        let called = self.predict(call, edge.end, total)?;
        self.chart.predictions[called].waiters.push(id);
        for at in 0..self.chart.predictions[called].empty_phrases.len() {
            self.combine(id, self.chart.predictions[called].empty_phrases[at])?;
        }
        Ok(())
    }

    /// Gives a phrase to the edges that wait for it.
    fn complete(&mut self, phrase: EdgeId) -> Result<(), GaveUp> {
        let edge = self.chart.edges[phrase];
        if self.chart.base(self.chart.start_of(&edge)) == self.chart.base(edge.end) {
            self.chart.predictions[edge.prediction].empty_phrases.push(phrase);
        }
        for at in 0..self.chart.predictions[edge.prediction].waiters.len() {
            self.combine(self.chart.predictions[edge.prediction].waiters[at], phrase)?;
        }
        Ok(())
    }

    /// The fundamental rule: a dotted edge reads a phrase that starts where it ends.
    fn combine(&mut self, waiter: EdgeId, phrase: EdgeId) -> Result<(), GaveUp> {
        let left = self.chart.edges[waiter];
        let right = self.chart.edges[phrase];
        let (Content::Dotted(state), Content::Phrase(category)) = (left.content, right.content)
        else {
            return Ok(());
        };
        let extent =
            Extent { prediction: left.prediction, cost: left.cost + right.cost, end: right.end };
        self.advance(
            extent,
            Input::Category(state, category),
            Some(waiter),
            Daughter::Phrase(phrase),
        )
    }

    /// Starts the rules of a call at a vertex, which it has cost `cost` to get to, unless that has
    /// been done.
    fn predict(
        &mut self,
        call: CallId,
        vertex: Vertex,
        cost: Cost,
    ) -> Result<PredictionId, GaveUp> {
        if let Some(&known) = self.prediction_ids.get(&(call, vertex)) {
            return Ok(known);
        }
        let prediction =
            Prediction { call, vertex, cost, waiters: Vec::new(), empty_phrases: Vec::new() };
        let id = self.chart.predictions.push(prediction);
        self.prediction_ids.insert((call, vertex), id);
        self.automaton.context.spend(2 * KEEPING_WORK)?;

        let extent = Extent { prediction: id, cost: Cost::FREE, end: vertex };
        self.advance(extent, Input::Start(call), None, Daughter::Nothing)?;
        self.scan(extent, None, &|token| Input::FirstWord(call, token))?;

        let Automaton { catalogue, context, .. } = &*self.automaton;
        let nonterminal = catalogue.call(call).nonterminal;
        if let Some(pushback) = self.chart.pushback_at(vertex) {
            if let Symbol::Category(category) = pushback.symbol
                && catalogue.category(category).nonterminal == nonterminal
            {
                self.add_phrase(id, category, pushback.next, Cause::Pushback)?;
            }
        } else if context.grammar.nonterminal(nonterminal).mode == Mode::Procedural {
            self.ask_solver(id)?;
        }
        Ok(id)
    }

    /// Adds the phrases that the solver finds for a prediction at a vertex of the lattice.
    fn ask_solver(&mut self, prediction: PredictionId) -> Result<(), GaveUp> {
        let Prediction { call, vertex, .. } = self.chart.predictions[prediction];
        let call = self.automaton.catalogue.call(call);

        // Of the ways to cut the rest of a text, the solver gets the one with long words.
        let lattice = self.chart.lattice;
        let mut at = self.chart.base(vertex);
        let mut vertices = vec![at];
        let mut tokens = Vec::new();
        while let Some(longest) = lattice.leaving(at).last() {
            tokens.push(self.chart.tokens[longest]);
            at = lattice.words[longest].to;
            vertices.push(at);
        }

        for phrase in run_procedure(&mut self.automaton.context, call, &tokens)? {
            let Automaton { catalogue, context, .. } = &mut *self.automaton;
            let term = context.heap().load(&phrase.category);
            let mut constraints = Constraints::default();
            let category =
                catalogue.intern_category(context, call.nonterminal, term, &mut constraints);
            if let Some(category) = category
                && let Some(length) = tokens.len().checked_sub(phrase.unread)
            {
                self.add_phrase(
                    prediction,
                    category,
                    Vertex::Lattice(vertices[length]),
                    Cause::Solver,
                )?;
            }
        }
        Ok(())
    }

    /// Reads each word that comes after `extent`.
    fn scan(
        &mut self,
        extent: Extent,
        left: Option<EdgeId>,
        input: &dyn Fn(TokenId) -> Input,
    ) -> Result<(), GaveUp> {
        if let Some(pushback) = self.chart.pushback_at(extent.end) {
            let Symbol::Word(token) = pushback.symbol else { return Ok(()) };
            let extent = Extent { end: pushback.next, ..extent };
            return self.advance(extent, input(token), left, Daughter::PushbackWord);
        }
        let lattice = self.chart.lattice;
        for word in lattice.leaving(self.chart.base(extent.end)) {
            let extent = Extent { end: Vertex::Lattice(lattice.words[word].to), ..extent };
            self.advance(extent, input(self.chart.tokens[word]), left, Daughter::Word(word))?;
        }
        Ok(())
    }

    /// Adds the edges that a transition leads to. `extent` covers `left` and `daughter` together.
    fn advance(
        &mut self,
        extent: Extent,
        input: Input,
        left: Option<EdgeId>,
        daughter: Daughter,
    ) -> Result<(), GaveUp> {
        let total = self.chart.predictions[extent.prediction].cost + extent.cost;
        let Some(allowance) = self.allowance.left_after(total) else {
            self.automaton.context.refuse();
            return self.automaton.context.spend(1);
        };

        let transition = self.automaton.read(input, allowance)?;
        for at in 0..self.automaton.transition(transition).targets.len() {
            let Target { cost, destination } = self.automaton.transition(transition).targets[at];
            if cost > allowance {
                self.automaton.context.refuse();
                break;
            }
            let mut made = Extent { cost: extent.cost + cost, ..extent };
            let content = match destination {
                Destination::State(state) => Content::Dotted(state),
                Destination::Completed(completion) => {
                    let symbols = self.automaton.catalogue.pushback(completion.pushback);
                    if !symbols.is_empty()
                        && self.chart.all_pushback_at(extent.end).nth(MAX_PUSHBACK).is_some()
                    {
                        continue;
                    }
                    made.end = self.chart.push_back(symbols, extent.end);
                    Content::Phrase(completion.category)
                }
            };
            let advance = Advance { left, daughter, transition, cost, destination };
            self.add(made, content, Cause::Advance(advance))?;
        }
        Ok(())
    }

    /// Adds a phrase that no rule has made.
    fn add_phrase(
        &mut self,
        prediction: PredictionId,
        category: CategoryId,
        end: Vertex,
        cause: Cause,
    ) -> Result<(), GaveUp> {
        self.add(Extent { prediction, cost: Cost::FREE, end }, Content::Phrase(category), cause)
    }

    /// Adds an edge, or a link to the one that is there if the link is worth keeping.
    fn add(&mut self, extent: Extent, content: Content, cause: Cause) -> Result<(), GaveUp> {
        let Extent { prediction, cost, end } = extent;
        if !self.is_of_use(content, end) {
            return Ok(());
        }
        self.automaton.context.spend(KEEPING_WORK)?;

        let Chart { edges, links, .. } = &mut self.chart;
        let link = links.next_id();
        let new = Edge { prediction, content, end, cost, first_link: link, is_done: false };
        let id =
            *self.edge_ids.entry((prediction, content, end)).or_insert_with(|| edges.push(new));
        let edge = &mut edges[id];

        let is_new = edge.first_link == link;
        if is_new || cost < edge.cost && !edge.is_done {
            *edge = new;
            links.push(Link { cause, next: None });
            let total = self.chart.predictions[prediction].cost + cost;
            self.agenda[self.chart.base(end) as usize][total.index()].push(id);
        } else if cost == edge.cost && !cost.is_free() {
            let next = links[edge.first_link].next.replace(link);
            links.push(Link { cause, next });
        } else if matches!(links[edge.first_link].cause, Cause::Solver)
            && cost.is_free()
            && !edge.is_done
        {
            // A rule's steps tell where each value comes from, and the solver does not.
            edge.first_link = links.push(Link { cause, next: None });
        }
        Ok(())
    }
}
