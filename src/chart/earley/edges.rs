//! What the chart holds for one sentence: predictions, edges, and the links that made them.

use rustc_hash::FxHashMap;

use super::lookahead::{LookaheadId, Lookaheads};
use crate::chart::automaton::{
    Automaton, CallId, CategoryId, Halt, NONE, PendingSymbol, TokenId, TransitionId,
};
use crate::chart::prolog::procedural::Solutions;
use crate::corpus::Lattice;
use crate::grammar::{Flow, NonterminalId};
use crate::text::{Exhausted, make_room};

/// One of the lattice's vertices, or a pending one, which are numbered on from those.
pub type Vertex = u32;

/// Chains of completions are jumped over only in calls nested this deep; shorter ones are cheap.
pub const LEO_DEPTH: u32 = 12;

/// The `step` of a link that is not a transition or a final.
pub const PENDING_STEP: u32 = NONE - 1;
pub const LEO_STEP: u32 = NONE - 2;
/// Set in the `step` of a link that is a solution of the solver, and in a `right` that is a word.
pub const FLAG: u32 = 1 << 31;
/// With `FLAG`: the `right` of a link is a pending word's token rather than a lattice word.
pub const PENDING_FLAG: u32 = 1 << 30;

/// A dotted rule set or a phrase, from its prediction's vertex to `end`.
#[derive(Clone, Copy)]
pub struct Edge {
    pub prediction: u32,
    /// A state, or `FLAG` and a category.
    pub content: u32,
    pub end: Vertex,
    pub last_link: u32,
}

/// One way of making an edge.
#[derive(Clone, Copy)]
pub struct Link {
    pub left: u32,
    pub right: u32,
    pub step: u32,
    pub previous: u32,
}

/// A call at a vertex.
pub struct Prediction {
    pub vertex: Vertex,
    pub nonterminal: NonterminalId,
    pub last_waiter: u32,
    /// The phrases that it has in its own phase, when more waiters may still come.
    pub last_early_phrase: u32,
    pub depth: u32,
    /// The phase in which it last got a phrase, and how many it got there.
    pub tally: (Vertex, u32),
}

#[derive(Clone, Copy)]
pub struct Waiter {
    pub edge: u32,
    pub prediction: u32,
    pub wait: u32,
    pub previous: u32,
}

pub struct PendingVertex {
    pub symbol: PendingSymbol,
    pub rest: Vertex,
    pub base: Vertex,
    pub lookahead: LookaheadId,
}

pub struct Chart {
    pub edges: Vec<Edge>,
    pub links: Vec<Link>,
    pub predictions: Vec<Prediction>,
    pub waiters: Vec<Waiter>,
    pub early_phrases: Vec<(u32, u32)>,
    pub tokens: Vec<TokenId>,
    pub pending: Vec<PendingVertex>,
    pub pending_ids: FxHashMap<(PendingSymbol, Vertex), u32>,
    pub solutions: Solutions,
    pub lookaheads: Lookaheads,
    /// Edges that end in a later phase, each with its link, and the next for the same vertex.
    pub later: Vec<(Edge, Link, u32)>,
    pub last_later: Vec<u32>,
    /// This phase's edges, and its predictions at pending vertices.
    pub edge_ids: FxHashMap<(u32, u32, Vertex), u32>,
    pub prediction_ids: FxHashMap<(Vertex, CallId), u32>,
    /// For each call, its latest prediction at a lattice vertex.
    pub latest: Vec<u32>,
    /// For each state, the last look-ahead that it was tried with, and whether it could go on.
    pub viable: Vec<(LookaheadId, bool)>,
    pub leo_tops: FxHashMap<(u32, CategoryId), (u32, CategoryId)>,
    /// The first edge of the last phase that has any.
    pub last_phase_start: usize,
}

impl Chart {
    pub fn new(flow: &Flow) -> Chart {
        Chart {
            edges: Vec::new(),
            links: Vec::new(),
            predictions: Vec::new(),
            waiters: Vec::new(),
            early_phrases: Vec::new(),
            tokens: Vec::new(),
            pending: Vec::new(),
            pending_ids: FxHashMap::default(),
            solutions: Solutions::default(),
            lookaheads: Lookaheads::new(flow),
            later: Vec::new(),
            last_later: Vec::new(),
            edge_ids: FxHashMap::default(),
            prediction_ids: FxHashMap::default(),
            latest: Vec::new(),
            viable: Vec::new(),
            leo_tops: FxHashMap::default(),
            last_phase_start: 0,
        }
    }

    pub fn pending_at(&self, lattice: &Lattice, vertex: Vertex) -> Option<&PendingVertex> {
        self.pending.get(vertex.checked_sub(lattice.end + 1)? as usize)
    }

    /// The lattice vertex that a vertex leads to.
    pub fn base(&self, lattice: &Lattice, vertex: Vertex) -> Vertex {
        self.pending_at(lattice, vertex).map_or(vertex, |pending| pending.base)
    }

    /// The only thing that can come of a phrase, if that is to end the one rule that waits for
    /// it: the waiter, its transition and the final's index.
    pub fn only_completion(
        &self,
        automaton: &mut Automaton,
        prediction: u32,
        category: CategoryId,
    ) -> Result<Option<(Waiter, TransitionId, u32)>, Halt> {
        let prediction = &self.predictions[prediction as usize];
        let waiter = self
            .waiters
            .get(prediction.last_waiter as usize)
            .filter(|waiter| waiter.previous == NONE && prediction.depth >= LEO_DEPTH);
        let Some(&waiter) = waiter else { return Ok(None) };
        let transition = automaton.read_category(waiter.wait, category)?;
        let Some(state) =
            automaton.transitions.get(transition as usize).map(|each| automaton.state(each.state))
        else {
            return Ok(None);
        };
        let is_alone = state.items.is_empty()
            && state.finals.len() == 1
            && automaton.finals[state.finals.start as usize].pending == NONE;
        Ok(is_alone.then_some((waiter, transition, state.finals.start)))
    }

    pub fn make_room(&mut self) -> Result<(), Exhausted> {
        make_room(&mut self.edges)?;
        make_room(&mut self.links)?;
        make_room(&mut self.predictions)?;
        make_room(&mut self.waiters)?;
        make_room(&mut self.later)
    }

    /// Empties the chart for another sentence.
    pub fn clear(&mut self, lattice: &Lattice) {
        self.edges.clear();
        self.links.clear();
        self.predictions.clear();
        self.waiters.clear();
        self.pending.clear();
        self.pending_ids.clear();
        self.later.clear();
        self.leo_tops.clear();
        self.latest.fill(NONE);
        self.solutions = Solutions::default();
        self.last_later.clear();
        self.last_later.resize(lattice.end as usize + 1, NONE);
        self.tokens.clear();
    }
}
