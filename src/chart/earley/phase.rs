//! The tables that Earley's algorithm needs only while it is at one position.
//!
//! All the edges that end at one position of the lattice, or at a pushback vertex that leads to it,
//! are made in one *phase*. So the hash table that finds an equal edge holds just one phase's
//! edges, and stays small. An edge that ends further on, because it has read a word, is postponed
//! until the phase of its end.

use rustc_hash::FxHashMap;

use super::chart::{Chart, EarlyPhraseId};
use super::edges::{Edge, EdgeId, Link, PredictionId};
use super::vertices::Vertex;
use crate::chart::arena::{Arena, Id, define_id};
use crate::chart::automaton::CallId;
use crate::chart::id_map::IdMap;
use crate::chart::lookahead::{LookaheadId, Lookaheads};
use crate::corpus::Lattice;
use crate::text::Exhausted;

/// A phrase that was completed in the phase of its own prediction, such as an empty one. Waiters
/// for that prediction may still come, and must be given it then.
#[derive(Clone, Copy)]
pub struct EarlyPhrase {
    pub edge: EdgeId,
    /// The early phrase of the same prediction that came before this one.
    pub previous: Option<EarlyPhraseId>,
}

/// The current phase.
pub struct Phase {
    position: u32,
    /// The look-ahead at `position`.
    lookahead: LookaheadId,
    /// How many predictions and pushback vertices the earlier phases have made.
    earlier_predictions: usize,
    earlier_pushback_vertices: usize,

    edges: IdMap<Edge, EdgeId>,
    /// For each call, its latest prediction at a position. An entry from an earlier phase is known
    /// by its id, so the table is not cleared between phases.
    latest_predictions: Arena<CallId, Option<PredictionId>>,
    pushback_predictions: FxHashMap<(Vertex, CallId), PredictionId>,
    early_phrases: Arena<EarlyPhraseId, EarlyPhrase>,
}

impl Default for Phase {
    fn default() -> Phase {
        Phase {
            position: 0,
            lookahead: Lookaheads::anything(),
            earlier_predictions: 0,
            earlier_pushback_vertices: 0,
            edges: IdMap::default(),
            latest_predictions: Arena::default(),
            pushback_predictions: FxHashMap::default(),
            early_phrases: Arena::default(),
        }
    }
}

impl Phase {
    /// Forgets the last sentence.
    pub fn reset(&mut self) {
        self.latest_predictions.fill(None);
    }

    /// Begins the phase of a position.
    pub fn begin(&mut self, chart: &Chart, position: u32, lookahead: LookaheadId) {
        self.position = position;
        self.lookahead = lookahead;
        self.earlier_predictions = chart.predictions.len();
        self.earlier_pushback_vertices = chart.vertices.pushback_count();
        self.edges.clear();
        self.pushback_predictions.clear();
        self.early_phrases.clear();
    }

    #[inline]
    pub fn position(&self) -> u32 {
        self.position
    }

    /// The look-ahead at a vertex of this phase.
    #[inline]
    pub fn lookahead_at(&self, chart: &Chart, vertex: Vertex) -> LookaheadId {
        chart.vertices.pushback_at(vertex).map_or(self.lookahead, |pushback| pushback.lookahead)
    }

    /// Whether a prediction was made in this phase.
    #[inline]
    pub fn has_made(&self, prediction: PredictionId) -> bool {
        prediction.index() >= self.earlier_predictions
    }

    /// The number of predictions that this phase made before the given one.
    pub fn predictions_before(&self, prediction: PredictionId) -> usize {
        prediction.index() - self.earlier_predictions
    }

    /// The number of pushback vertices that this phase has made.
    pub fn pushback_vertex_count(&self, chart: &Chart) -> usize {
        chart.vertices.pushback_count() - self.earlier_pushback_vertices
    }

    /// The id of an edge of this phase. The edge is added to the chart if it is new.
    #[inline(always)]
    pub fn intern_edge(&mut self, chart: &mut Chart, edge: Edge) -> EdgeId {
        self.edges.get_or_insert_with(edge, || chart.push_edge(edge))
    }

    /// The prediction of a call at a vertex of this phase, if it has been made.
    #[inline]
    pub fn prediction(&self, call: CallId, vertex: Vertex) -> Option<PredictionId> {
        if vertex == Vertex::at(self.position) {
            let latest = *self.latest_predictions.get(call)?;
            latest.filter(|&prediction| self.has_made(prediction))
        } else {
            self.pushback_predictions.get(&(vertex, call)).copied()
        }
    }

    #[inline]
    pub fn add_prediction(&mut self, call: CallId, vertex: Vertex, prediction: PredictionId) {
        if vertex == Vertex::at(self.position) {
            if call.index() >= self.latest_predictions.len() {
                self.latest_predictions.resize(call.index() + 1, None);
            }
            self.latest_predictions[call] = Some(prediction);
        } else {
            self.pushback_predictions.insert((vertex, call), prediction);
        }
    }

    /// Keeps a phrase of one of this phase's predictions for the waiters that are still to come.
    #[inline]
    pub fn add_early_phrase(&mut self, chart: &mut Chart, edge: EdgeId) {
        let prediction = chart[edge].prediction;
        let last = &mut chart.predictions[prediction].last_early_phrase;
        *last = Some(self.early_phrases.push(EarlyPhrase { edge, previous: *last }));
    }

    #[inline]
    pub fn early_phrase(&self, id: EarlyPhraseId) -> EarlyPhrase {
        self.early_phrases[id]
    }
}

define_id! {
    /// A [`PostponedEdge`].
    PostponedId
}

/// An edge that ends in a later phase, with one of its links.
#[derive(Clone, Copy)]
pub struct PostponedEdge {
    pub edge: Edge,
    pub link: Link,
    /// The one that was postponed to the same position before this one.
    previous: Option<PostponedId>,
}

/// The edges that wait for their phases.
#[derive(Default)]
pub struct Postponed {
    edges: Arena<PostponedId, PostponedEdge>,
    /// For each position, the head of its list.
    latest: Vec<Option<PostponedId>>,
}

impl Postponed {
    /// Forgets the last sentence.
    pub fn reset(&mut self, lattice: &Lattice) {
        self.edges.clear();
        self.latest.clear();
        self.latest.resize(lattice.end as usize + 1, None);
    }

    pub fn make_room(&mut self) -> Result<(), Exhausted> {
        self.edges.make_room()
    }

    pub fn has_any_at(&self, position: u32) -> bool {
        self.latest[position as usize].is_some()
    }

    #[inline]
    pub fn push(&mut self, position: u32, edge: Edge, link: Link) {
        let latest = &mut self.latest[position as usize];
        *latest = Some(self.edges.push(PostponedEdge { edge, link, previous: *latest }));
    }

    /// Takes the edge that was postponed to a position last.
    #[inline]
    pub fn pop(&mut self, position: u32) -> Option<PostponedEdge> {
        let latest = &mut self.latest[position as usize];
        let postponed = self.edges[(*latest)?];
        *latest = postponed.previous;
        Some(postponed)
    }
}
