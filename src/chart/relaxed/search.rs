//! Earley's algorithm with costs. The edges that end at one vertex are taken cheapest first, as in
//! Knuth's generalisation of Dijkstra's algorithm (1977), counting what it has cost to get to an
//! edge's start. An edge keeps only its cheapest links.

use rustc_hash::FxHashMap;

use super::GaveUp;
use super::steps::{Reading, Stepper, Target};
use crate::chart::automaton::{NONE, PendingSymbol, TokenId, number};
use crate::chart::earley::lookahead::{LookaheadId, Lookaheads, Seeds};
use crate::corpus::Lattice;
use crate::grammar::Mode;

/// The work of keeping an edge or a link. It makes the budget a bound on memory too.
const KEEPING_WORK: u64 = 4;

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

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Content {
    State(u32),
    Category(u32),
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub prediction: u32,
    pub content: Content,
    pub end: u32,
    /// Of the constraints that were relaxed inside it.
    pub cost: u8,
    /// The link that made it, which leads to no cycle; the others follow from there.
    pub first_link: u32,
    is_done: bool,
}

/// What a link has read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Daughter {
    None,
    Word(u32),
    PendingWord,
    Phrase(u32),
    /// The edge itself was left pending.
    WasPending,
    /// The edge itself was found by the solver.
    WasSolved,
}

#[derive(Clone, Copy)]
pub struct Link {
    /// The dotted edge before, or `NONE`.
    pub left: u32,
    pub right: Daughter,
    pub transition: u32,
    pub cost: u8,
    pub target: Target,
    pub next: u32,
}

/// A call at a vertex.
pub struct Prediction {
    pub call: u32,
    pub vertex: u32,
    /// The least that it costs to get here.
    cost: u8,
    pub waiters: Vec<u32>,
    /// Those of its phrases that read no word, for the waiters that come after them.
    empty_phrases: Vec<u32>,
}

pub struct Search<'a> {
    pub stepper: &'a mut Stepper,
    pub lattice: &'a Lattice,
    pub tokens: Vec<TokenId>,
    pub edges: Vec<Edge>,
    pub links: Vec<Link>,
    pub predictions: Vec<Prediction>,
    allowance: u8,
    edge_ids: FxHashMap<(u32, Content, u32), u32>,
    prediction_ids: FxHashMap<(u32, u32), u32>,
    /// The vertices after the lattice's own: a pending symbol, the vertex after it, and the
    /// lattice's vertex that they lead to.
    pending: Vec<(PendingSymbol, u32, u32)>,
    pending_ids: FxHashMap<(PendingSymbol, u32), u32>,
    /// For each vertex of the lattice and each cost, the edges that are still to be taken.
    agenda: Vec<Vec<u32>>,
    filters: Lookaheads,
    lookaheads: Vec<LookaheadId>,
}

impl<'a> Search<'a> {
    pub fn run(
        stepper: &'a mut Stepper,
        lattice: &'a Lattice,
        seeding: Seeding,
        allowance: u8,
    ) -> Result<Search<'a>, GaveUp> {
        stepper.spend(10 * lattice.words.len() as u64)?;
        let (grammar, costs) = (stepper.grammar.clone(), usize::from(allowance) + 1);
        let tokens = lattice.words.iter().map(|word| stepper.tools.token_of_word(word));
        let mut search = Search {
            tokens: tokens.collect::<Result<_, _>>().map_err(|_| GaveUp)?,
            stepper,
            lattice,
            edges: Vec::new(),
            links: Vec::new(),
            predictions: Vec::new(),
            allowance,
            edge_ids: FxHashMap::default(),
            prediction_ids: FxHashMap::default(),
            pending: Vec::new(),
            pending_ids: FxHashMap::default(),
            agenda: vec![Vec::new(); (lattice.end as usize + 1) * costs],
            filters: Lookaheads::new(&grammar.flow),
            lookaheads: Vec::new(),
        };
        // The filters know nothing of what is inside a category that runs in Prolog's order.
        let is_pure = grammar.nonterminals.iter().all(|each| each.mode != Mode::Procedural);
        if seeding == Seeding::Filtered && is_pure {
            search.lookaheads = (0..=lattice.end).map(|vertex| search.lookahead(vertex)).collect();
        }
        let (start, mut open) = search.stepper.start_category();
        let call = search
            .stepper
            .call(search.stepper.start.nonterminal, start, &mut open, NONE)
            .ok_or(GaveUp)?;
        search.predict(call, 0, 0)?;
        for vertex in 0..=lattice.end {
            if seeding == Seeding::Everywhere {
                for (id, each) in (0..).zip(&grammar.nonterminals) {
                    if each.mode == Mode::ByName || each.arity == 0 && !each.has_features {
                        search.predict(id, vertex, 0)?;
                    }
                }
            }
            for queue in (0..costs).map(|cost| vertex as usize * costs + cost) {
                let mut at = 0;
                while let Some(&edge) = search.agenda[queue].get(at) {
                    search.take(edge)?;
                    at += 1;
                }
            }
        }
        Ok(search)
    }

    fn lookahead(&mut self, vertex: u32) -> LookaheadId {
        let (flow, mut seeds) = (&self.stepper.grammar.flow, Seeds::default());
        for &token in &self.tokens[self.lattice.leaving(vertex)] {
            let keys = self.stepper.tools.tokens.get(token).keys();
            keys.iter().filter_map(|&key| flow.of_word.get(key)).for_each(|each| seeds.add(each));
            seeds.add(&flow.of_any_word);
        }
        seeds.ends.extend((vertex == self.lattice.end).then_some(self.stepper.start.nonterminal));
        self.filters.of(flow, seeds)
    }

    pub fn pending_at(&self, vertex: u32) -> Option<(PendingSymbol, u32, u32)> {
        self.pending.get(vertex.checked_sub(self.lattice.end + 1)? as usize).copied()
    }

    /// The lattice's vertex that a vertex leads to.
    pub fn base(&self, vertex: u32) -> u32 {
        self.pending_at(vertex).map_or(vertex, |pending| pending.2)
    }

    /// The call that a state waits for; `NONE` for a word.
    pub fn awaited(&self, state: u32) -> u32 {
        self.stepper.items[self.stepper.states[state as usize][0] as usize].call
    }

    fn is_of_use(&self, content: Content, end: u32) -> bool {
        let Some(&lookahead) = self.lookaheads.get(end as usize) else { return true };
        let filter = &self.filters.table[lookahead as usize];
        match content {
            Content::Category(id) => {
                filter.ends.has(self.stepper.categories[id as usize].nonterminal)
            }
            Content::State(id) => {
                let call = self.stepper.calls.get(self.awaited(id) as usize);
                call.is_none_or(|call| filter.starts.has(call.0))
            }
        }
    }

    /// Adds the edges that a transition leads to. `cost` is that of the two parts.
    fn follow(
        &mut self,
        (prediction, cost, end): (u32, u8, u32),
        reading: Reading,
        (left, right): (u32, Daughter),
    ) -> Result<(), GaveUp> {
        let spent = self.predictions[prediction as usize].cost + cost;
        let Some(allowance) = self.allowance.checked_sub(spent) else {
            self.stepper.was_refused = true;
            return self.stepper.spend(1);
        };
        let transition = self.stepper.transition(reading, allowance)?;
        for at in 0..self.stepper.transitions[transition as usize].targets.len() {
            let (own, target) = self.stepper.transitions[transition as usize].targets[at];
            if own > allowance {
                self.stepper.was_refused = true;
                break;
            }
            let (content, end) = match target {
                Target::Waiting(state) => (Content::State(state), end),
                Target::Ended(_, 1..) if self.is_deeply_pending(end) => continue,
                Target::Ended(category, pending) => {
                    (Content::Category(category), self.push(pending, end))
                }
            };
            let link = Link { left, right, transition, cost: own, target, next: NONE };
            self.add((prediction, cost + own, end), content, link)?;
        }
        Ok(())
    }

    /// Looking everywhere wakes rules that push without end, which no parse would have tried.
    fn is_deeply_pending(&self, vertex: u32) -> bool {
        const MAX_PENDING: usize = 32;
        std::iter::successors(self.pending_at(vertex), |each| self.pending_at(each.1))
            .nth(MAX_PENDING)
            .is_some()
    }

    /// The vertex at which some pending symbols come before `rest`.
    fn push(&mut self, symbols: u32, rest: u32) -> u32 {
        let base = self.base(rest);
        self.stepper.pendings[symbols as usize].iter().rev().fold(rest, |rest, &symbol| {
            let vertex = || (symbol, rest, base);
            self.lattice.end
                + 1
                + number(&mut self.pending_ids, &mut self.pending, (symbol, rest), vertex)
        })
    }

    fn add(
        &mut self,
        (prediction, cost, end): (u32, u8, u32),
        content: Content,
        mut link: Link,
    ) -> Result<(), GaveUp> {
        if !self.is_of_use(content, end) {
            return Ok(());
        }
        self.stepper.spend(KEEPING_WORK)?;
        let first_link = self.links.len() as u32;
        let new = Edge { prediction, content, end, cost, first_link, is_done: false };
        let id = number(&mut self.edge_ids, &mut self.edges, (prediction, content, end), || new);
        let edge = &mut self.edges[id as usize];
        if edge.first_link == first_link || cost < edge.cost && !edge.is_done {
            *edge = new;
            let spent = usize::from(self.predictions[prediction as usize].cost + cost);
            let queue = self.base(end) as usize * (usize::from(self.allowance) + 1) + spent;
            self.agenda[queue].push(id);
        } else if cost == edge.cost && cost > 0 {
            link.next =
                std::mem::replace(&mut self.links[edge.first_link as usize].next, first_link);
        } else if self.links[edge.first_link as usize].right == Daughter::WasSolved
            && cost == 0
            && !edge.is_done
        {
            // A rule's steps tell where each value comes from, and the solver does not.
            edge.first_link = first_link;
        } else {
            return Ok(());
        }
        self.links.push(link);
        Ok(())
    }

    /// Adds a phrase that no rule has made.
    fn add_whole(
        &mut self,
        prediction: u32,
        category: u32,
        end: u32,
        right: Daughter,
    ) -> Result<(), GaveUp> {
        let target = Target::Ended(category, 0);
        let link = Link { left: NONE, right, transition: NONE, cost: 0, target, next: NONE };
        self.add((prediction, 0, end), Content::Category(category), link)
    }

    fn predict(&mut self, call: u32, vertex: u32, cost: u8) -> Result<u32, GaveUp> {
        let next = self.predictions.len() as u32;
        let new =
            || Prediction { call, vertex, cost, waiters: Vec::new(), empty_phrases: Vec::new() };
        let id = number(&mut self.prediction_ids, &mut self.predictions, (call, vertex), new);
        if id != next {
            return Ok(id);
        }
        self.stepper.spend(2 * KEEPING_WORK)?;
        self.follow((id, 0, vertex), Reading::Nothing(call), (NONE, Daughter::None))?;
        self.scan((id, 0, vertex), NONE, |token| Reading::FirstWord(call, token))?;
        let nonterminal = self.stepper.calls[call as usize].0;
        match self.pending_at(vertex) {
            Some((PendingSymbol::Category(category), rest, _))
                if self.stepper.categories[category as usize].nonterminal == nonterminal =>
            {
                self.add_whole(id, category, rest, Daughter::WasPending)?
            }
            None if self.stepper.grammar.nonterminal(nonterminal).mode == Mode::Procedural => {
                // Of the ways to cut the rest of a text, the solver gets the one with long words.
                let longest = |vertex| self.lattice.leaving(vertex).last();
                let path: Vec<usize> = std::iter::successors(longest(vertex), |&word| {
                    longest(self.lattice.words[word].to)
                })
                .collect();
                let tokens: Vec<TokenId> = path.iter().map(|&word| self.tokens[word]).collect();
                for (category, length) in self.stepper.run_procedure(call, &tokens)? {
                    let end =
                        path[..length].last().map_or(vertex, |&word| self.lattice.words[word].to);
                    self.add_whole(id, category, end, Daughter::WasSolved)?;
                }
            }
            _ => {}
        }
        Ok(id)
    }

    fn scan(
        &mut self,
        (prediction, cost, vertex): (u32, u8, u32),
        left: u32,
        reading: impl Fn(TokenId) -> Reading,
    ) -> Result<(), GaveUp> {
        match self.pending_at(vertex) {
            Some((PendingSymbol::Word(token), rest, _)) => {
                self.follow((prediction, cost, rest), reading(token), (left, Daughter::PendingWord))
            }
            Some(_) => Ok(()),
            None => self.lattice.leaving(vertex).try_for_each(|word| {
                let to = (prediction, cost, self.lattice.words[word].to);
                self.follow(to, reading(self.tokens[word]), (left, Daughter::Word(word as u32)))
            }),
        }
    }

    fn take(&mut self, id: u32) -> Result<(), GaveUp> {
        let Edge { prediction, content, end, cost, is_done, .. } = self.edges[id as usize];
        self.edges[id as usize].is_done = true;
        match content {
            _ if is_done => {}
            Content::Category(_) => {
                if self.base(self.predictions[prediction as usize].vertex) == self.base(end) {
                    self.predictions[prediction as usize].empty_phrases.push(id);
                }
                for at in 0..self.predictions[prediction as usize].waiters.len() {
                    self.combine(self.predictions[prediction as usize].waiters[at], id)?;
                }
            }
            Content::State(state) if self.awaited(state) == NONE => {
                self.scan((prediction, cost, end), id, |token| Reading::Word(state, token))?
            }
            Content::State(state) => {
                let spent = self.predictions[prediction as usize].cost + cost;
                let called = self.predict(self.awaited(state), end, spent)? as usize;
                self.predictions[called].waiters.push(id);
                for at in 0..self.predictions[called].empty_phrases.len() {
                    self.combine(id, self.predictions[called].empty_phrases[at])?;
                }
            }
        }
        Ok(())
    }

    fn combine(&mut self, waiter: u32, phrase: u32) -> Result<(), GaveUp> {
        let (left, right) = (self.edges[waiter as usize], self.edges[phrase as usize]);
        let (Content::State(state), Content::Category(category)) = (left.content, right.content)
        else {
            return Ok(());
        };
        let made = (left.prediction, left.cost + right.cost, right.end);
        self.follow(made, Reading::Category(state, category), (waiter, Daughter::Phrase(phrase)))
    }

    /// The cheapest phrases that can be taken as the whole sentence, within the allowance.
    pub fn roots(&mut self) -> Result<Vec<u32>, GaveUp> {
        let mut roots = Vec::new();
        for (id, edge) in (0..).zip(&self.edges) {
            if let Content::Category(category) = edge.content
                && edge.prediction == 0
                && edge.end == self.lattice.end
            {
                self.stepper.spend(KEEPING_WORK)?;
                let cost = self.stepper.cost_of_accepting(category);
                roots.extend(cost.map(|cost| (cost.saturating_add(edge.cost), id)));
            }
        }
        self.stepper.was_refused |= !roots.is_empty();
        let least = roots.iter().map(|root| root.0).fold(self.allowance, u8::min);
        Ok(roots.into_iter().filter(|root| root.0 == least).map(|root| root.1).collect())
    }
}
