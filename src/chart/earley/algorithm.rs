//! The main loop of Earley's algorithm: predict, scan and complete.
//!
//! The phases run from left to right, one for each position of the lattice. Within a phase, the
//! array of edges is its own agenda: each new edge is handled once, in the order in which it was
//! made.
//!
//! - A dotted edge is *expanded*. Its rules that have ended make phrases, the categories that it
//!   waits for are predicted, and it scans the words that come next.
//! - A phrase is *completed*: each dotted edge that waits for it reads it.

use super::chart::{Chart, Extent, Waiter};
use super::edges::{Content, Edge, EdgeId, Link, LinkKind, MAX_LINKS, PredictionId};
use super::filter::Filter;
use super::leo::{ChainPhrase, ChainTops};
use super::phase::{Phase, Postponed};
use super::procedural::{ProceduralCall, SolutionRecorder, exhausted_in};
use super::solver_input::SolverInput;
use super::vertices::{PushbackVertex, Vertex};
use crate::chart::arena::Id;
use crate::chart::automaton::{
    Automaton, CallId, CategoryId, CompletedId, GotoId, Halt, Pushback, StateId, Transition,
};
use crate::chart::lookahead::LookaheadId;
use crate::chart::workspace::Workspace;
use crate::corpus::Lattice;
use crate::grammar::Mode;
use crate::logic::Stop;
use crate::text::{Exhausted, thresholds};

/// The clock, the memory and the number of links are checked once in this many edges.
const EDGES_PER_CHECK: usize = 1024;

/// One run of the algorithm, on one sentence.
pub struct Earley<'a> {
    pub workspace: &'a mut Workspace,
    pub automaton: &'a mut Automaton,
    pub chart: &'a mut Chart,
    pub filter: &'a mut Filter,
    pub phase: &'a mut Phase,
    pub postponed: &'a mut Postponed,
    pub chain_tops: ChainTops,
    pub solver_input: SolverInput,
    pub lattice: &'a Lattice,
    pub extent: Extent,
}

impl Earley<'_> {
    /// Fills an empty chart, beginning with the call `start`.
    pub fn run(mut self, start: CallId) -> Result<(), Halt> {
        for position in 0..=self.lattice.end {
            let is_reached = position == 0 || self.postponed.has_any_at(position);
            if is_reached || self.extent == Extent::Everything {
                self.run_phase(position, start)?;
            }
        }
        Ok(())
    }

    fn run_phase(&mut self, position: u32, start: CallId) -> Result<(), Halt> {
        let lookahead = self.filter.at_position(self.workspace, self.chart, self.lattice, position);
        self.phase.begin(self.chart, position, lookahead);
        let first_edge = self.chart.next_edge_id();
        self.chart.last_phase_start = Some(first_edge);

        if position == 0 {
            self.predict(start, Vertex::at(0), 0)?;
        }
        if self.extent == Extent::Everything {
            self.predict_everything(Vertex::at(position))?;
        }
        while let Some(postponed) = self.postponed.pop(position) {
            self.add(postponed.edge, postponed.link)?;
        }

        let mut next = first_edge.index();
        while next < self.chart.edge_count() {
            let id = EdgeId::from_index(next);
            let edge = self.chart[id];
            match edge.content() {
                Content::Dotted(state) => self.expand(id, edge, state)?,
                Content::Phrase(category) => self.complete(id, edge, category)?,
            }
            next += 1;
            if next.is_multiple_of(EDGES_PER_CHECK) {
                self.check_limits(edge.prediction)?;
            }
        }
        Ok(())
    }

    /// Ends the rules of a dotted edge that can end, and lets the others read on.
    fn expand(&mut self, id: EdgeId, edge: Edge, state_id: StateId) -> Result<(), Halt> {
        let state = self.automaton.states()[state_id];
        for item in state.completed.iter() {
            self.end_rule(id, edge, item)?;
        }

        let lookahead = self.phase.lookahead_at(self.chart, edge.end);
        let prediction = &self.chart[edge.prediction];
        let depth = prediction.depth + u32::from(prediction.vertex != edge.end);
        let mut gotos = state.gotos;
        while let Some(goto) =
            self.filter.first_startable(self.automaton.states(), gotos, lookahead)
        {
            let called = self.predict(self.automaton.states()[goto].call, edge.end, depth)?;
            self.wait(id, goto, called)?;
            gotos = gotos.after(goto);
        }

        if state.reads_words {
            self.scan(id, edge, state_id)?;
        }
        Ok(())
    }

    /// Makes the phrase of one completed item of a dotted edge.
    #[inline]
    fn end_rule(&mut self, dotted: EdgeId, edge: Edge, item: CompletedId) -> Result<(), Halt> {
        let completed = self.automaton.states()[item];
        let link = Link::new(LinkKind::Completed { dotted, item });
        let mut end = edge.end;
        if let Some(pushback) = completed.pushback {
            let symbols = self.automaton.catalogue()[pushback].to_vec();
            end = self.push_back(&symbols, end);
            let max_categories = self.workspace.settings.limits.categories;
            if self.phase.pushback_vertex_count(self.chart) > max_categories {
                return Err(self.too_many_categories(edge.prediction, link));
            }
        }

        let lookahead = self.filter.lookahead(self.phase.lookahead_at(self.chart, end));
        if lookahead.can_end(self.chart[edge.prediction].nonterminal) {
            self.add(Edge::phrase(edge.prediction, completed.category, end), link)?;
        }
        Ok(())
    }

    /// Makes a dotted edge wait for a prediction, and gives it the phrases that are there already.
    #[inline]
    fn wait(&mut self, dotted: EdgeId, goto: GotoId, called: PredictionId) -> Result<(), Halt> {
        let waiter = self.chart.push_waiter(dotted, goto, called);
        let mut next = self.chart[called].last_early_phrase;
        while let Some(id) = next {
            let early = self.phase.early_phrase(id);
            let phrase = self.chart[early.edge];
            if let Content::Phrase(category) = phrase.content() {
                let lookahead = self.phase.lookahead_at(self.chart, phrase.end);
                self.read_phrase(waiter, early.edge, category, phrase.end, lookahead)?;
            }
            next = early.previous;
        }
        Ok(())
    }

    /// Lets a dotted edge read each word that can come next.
    fn scan(&mut self, dotted: EdgeId, edge: Edge, state: StateId) -> Result<(), Halt> {
        if let Some(&PushbackVertex { symbol, rest, .. }) =
            self.chart.vertices.pushback_at(edge.end)
        {
            if let Pushback::Word(token) = symbol
                && let Some(transition) = self.automaton.read_word(self.workspace, state, token)?
            {
                let target = self.automaton.transitions()[transition].state;
                let link = Link::new(LinkKind::ReadPushbackWord { dotted, token, transition });
                self.add(Edge::dotted(edge.prediction, target, rest), link)?;
            }
            return Ok(());
        }

        for word in self.lattice.leaving(self.phase.position()) {
            let token = self.chart.tokens[word];
            if let Some(transition) = self.automaton.read_word(self.workspace, state, token)? {
                let target = self.automaton.transitions()[transition].state;
                let end = Vertex::at(self.lattice.words[word].to);
                let link = Link::new(LinkKind::ReadWord { dotted, word: word as u32, transition });
                self.add_or_postpone(Edge::dotted(edge.prediction, target, end), link)?;
            }
        }
        Ok(())
    }

    /// Gives a phrase to the dotted edges that wait for it.
    fn complete(&mut self, id: EdgeId, phrase: Edge, category: CategoryId) -> Result<(), Halt> {
        let prediction = phrase.prediction;
        if self.phase.has_made(prediction) {
            self.phase.add_early_phrase(self.chart, id);
        } else if self.may_take_shortcut(prediction) {
            let bottom = ChainPhrase { prediction, category };
            let top = self.chain_tops.top_of(bottom, self.workspace, self.automaton, self.chart)?;
            if top != bottom {
                self.chart.has_shortcuts = true;
                let link = Link::new(LinkKind::Shortcut { bottom: id });
                return self.add(Edge::phrase(top.prediction, top.category, phrase.end), link);
            }
        }

        self.give_to_waiters(id, phrase, category)
    }

    /// This is the innermost loop of parsing. In a function of its own it keeps to the registers.
    #[inline(never)]
    fn give_to_waiters(
        &mut self,
        id: EdgeId,
        phrase: Edge,
        category: CategoryId,
    ) -> Result<(), Halt> {
        let lookahead = self.phase.lookahead_at(self.chart, phrase.end);
        let mut next = self.chart[phrase.prediction].last_waiter;
        while let Some(waiter) = next {
            let waiter = self.chart[waiter];
            self.read_phrase(waiter, id, category, phrase.end, lookahead)?;
            next = waiter.previous;
        }
        Ok(())
    }

    #[inline]
    fn may_take_shortcut(&self, prediction: PredictionId) -> bool {
        self.chart[prediction].depth >= thresholds().leo_depth
            && self.extent != Extent::Everything
            && self.workspace.settings.filters
    }

    /// Lets a waiter read a phrase, which has this category and ends at `end`, before `lookahead`.
    #[inline(always)]
    fn read_phrase(
        &mut self,
        waiter: Waiter,
        phrase: EdgeId,
        category: CategoryId,
        end: Vertex,
        lookahead: LookaheadId,
    ) -> Result<(), Halt> {
        let mut next = self.automaton.read_category(self.workspace, waiter.goto, category)?;
        while let Some(transition) = next {
            let Transition { state, sibling, .. } = self.automaton.transitions()[transition];
            if self.is_viable(state, lookahead) {
                let read = LinkKind::ReadPhrase { dotted: waiter.edge, phrase, transition };
                let edge = Edge::dotted(waiter.prediction, state, end);
                let id = self.phase.intern_edge(self.chart, edge);
                self.chart.push_link(id, Link::new(read));
            }
            next = sibling;
        }
        Ok(())
    }

    #[inline(always)]
    fn is_viable(&mut self, state: StateId, lookahead: LookaheadId) -> bool {
        self.filter.is_viable(&self.workspace.grammar, self.automaton.states(), state, lookahead)
    }

    /// Predicts every category that can be predicted without inputs.
    fn predict_everything(&mut self, vertex: Vertex) -> Result<(), Halt> {
        for id in self.workspace.grammar.nonterminal_ids() {
            if self.workspace.grammar.nonterminal(id).mode == Mode::ByName {
                self.predict(CallId::by_name(id), vertex, 0)?;
            }
        }
        Ok(())
    }

    /// The prediction of a call at a vertex of this phase. It is made if it is new.
    #[inline(always)]
    fn predict(&mut self, call: CallId, vertex: Vertex, depth: u32) -> Result<PredictionId, Halt> {
        match self.phase.prediction(call, vertex) {
            Some(known) => Ok(known),
            None => self.add_prediction(call, vertex, depth),
        }
    }

    #[inline(never)]
    fn add_prediction(
        &mut self,
        call: CallId,
        vertex: Vertex,
        depth: u32,
    ) -> Result<PredictionId, Halt> {
        let called = self.automaton.catalogue()[call];
        let prediction = self.chart.push_prediction(called.nonterminal, vertex, depth);
        self.phase.add_prediction(call, vertex, prediction);
        if call != CallId::by_name(called.nonterminal) {
            self.check_prediction_count(prediction)?;
        }
        if self.workspace.grammar.nonterminal(called.nonterminal).mode == Mode::Procedural {
            self.run_procedure(prediction, call)?;
            return Ok(prediction);
        }

        if let Some(pushback) = self.chart.vertices.pushback_at(vertex)
            && let Pushback::Category(category) = pushback.symbol
            && self.automaton.catalogue()[category].nonterminal == called.nonterminal
        {
            let phrase = Edge::phrase(prediction, category, pushback.rest);
            self.add(phrase, Link::new(LinkKind::PushedBack))?;
        }

        // No other link leads to a root state, so the edge need not be looked up.
        let transition = self.automaton.root(self.workspace, call)?;
        let state = self.automaton.transitions()[transition].state;
        let edge = self.chart.push_edge(Edge::dotted(prediction, state, vertex));
        self.chart.push_link(edge, Link::new(LinkKind::Predicted { transition }));
        Ok(prediction)
    }

    /// Leaves a prediction to the solver, and adds a phrase for each different tree that it finds.
    #[inline(never)]
    fn run_procedure(&mut self, prediction: PredictionId, call: CallId) -> Result<(), Halt> {
        let members = self.automaton.catalogue().members(call);
        let mut found = Vec::new();
        for &member in &members {
            let call = ProceduralCall {
                workspace: self.workspace,
                catalogue: self.automaton.catalogue(),
                chart: self.chart,
                filter: self.filter,
                lattice: self.lattice,
                extent: self.extent,
                prediction,
                call: member,
            };
            found.append(&mut call.solve(&mut self.solver_input)?);
        }

        let mut recorder = SolutionRecorder::new(self.chart[prediction].nonterminal, &found);
        for solved in found {
            recorder.record(solved, self.workspace, self.automaton.catalogue_mut(), self.chart)?;
        }
        for phrase in recorder.phrases {
            let mut category = phrase.category;
            if phrase.answers.len() < members.len() {
                category = self.automaton.catalogue_mut().answering(category, phrase.answers);
            }
            let end = self.push_back(&phrase.pushback, phrase.end);
            let link = Link::new(LinkKind::Solved { solution: phrase.solution });
            self.add_or_postpone(Edge::phrase(prediction, category, end), link)?;
        }
        Ok(())
    }

    /// The vertex at which `symbols` come before the vertex `rest`.
    fn push_back(&mut self, symbols: &[Pushback], mut rest: Vertex) -> Vertex {
        for &symbol in symbols.iter().rev() {
            let catalogue = self.automaton.catalogue();
            let lookahead = || self.filter.before_pushback(self.workspace, catalogue, symbol);
            rest = self.chart.vertices.push(symbol, rest, lookahead);
        }
        rest
    }

    /// Adds a link to an edge that may end in this phase or in a later one.
    fn add_or_postpone(&mut self, edge: Edge, link: Link) -> Result<(), Halt> {
        let position = self.chart.position(edge.end);
        if position == self.phase.position() {
            return self.add(edge, link);
        }
        self.postponed.push(position, edge, link);
        Ok(())
    }

    /// Adds a link to an edge of this phase, unless the look-ahead shows that it is of no use.
    #[inline]
    fn add(&mut self, edge: Edge, link: Link) -> Result<(), Halt> {
        if let Content::Dotted(state) = edge.content()
            && !self.is_viable(state, self.phase.lookahead_at(self.chart, edge.end))
        {
            return Ok(());
        }

        let id = self.phase.intern_edge(self.chart, edge);
        let is_new = self.chart.last_link(id).is_none();
        self.chart.push_link(id, link);

        if is_new && let Content::Phrase(_) = edge.content() {
            let count = self.chart.predictions[edge.prediction].count_phrase(self.phase.position());
            if count > self.workspace.settings.limits.categories {
                return Err(self.too_many_categories(edge.prediction, link));
            }
        }
        Ok(())
    }

    /// Checks the clock, the memory and the number of links. An error blames `prediction`.
    fn check_limits(&mut self, prediction: PredictionId) -> Result<(), Halt> {
        self.workspace.budget.clock.check()?;
        self.chart.make_room()?;
        self.postponed.make_room()?;
        if self.chart.link_count() > self.workspace.settings.limits.edges {
            return Err(self.exhausted(Exhausted::Edges, prediction));
        }
        if self.chart.link_count() > MAX_LINKS {
            return Err(self.exhausted(Exhausted::ChartSize, prediction));
        }
        Ok(())
    }

    /// Stops a category that calls itself with ever new inputs, without reading a word.
    fn check_prediction_count(&self, latest: PredictionId) -> Result<(), Halt> {
        let by_name = self.workspace.grammar.nonterminals.len();
        let most = self.workspace.settings.limits.calls().saturating_add(by_name);
        if self.phase.predictions_before(latest) > most {
            return Err(self.exhausted(Exhausted::Calls, latest));
        }
        Ok(())
    }

    /// Says that a prediction has too many phrases. It blames the rule that `link` ends, if any.
    #[cold]
    fn too_many_categories(&self, prediction: PredictionId, link: Link) -> Halt {
        let LinkKind::Completed { item, .. } = link.kind() else {
            return self.exhausted(Exhausted::Categories, prediction);
        };
        let span = self.workspace.grammar.rule(self.automaton.states()[item].rule).span;
        Stop::Exhausted { limit: Exhausted::Categories, span: Some(span) }.into()
    }

    #[cold]
    fn exhausted(&self, limit: Exhausted, prediction: PredictionId) -> Halt {
        exhausted_in(&self.workspace.grammar, self.chart[prediction].nonterminal, limit)
    }
}
