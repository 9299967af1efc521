//! What the chart holds for one sentence: predictions, edges, links, and who waits for what.
//!
//! Everything lies in arrays, in the order in which it was made. A list, such as that of an edge's
//! links, is threaded through its array from the latest member back to the first, so that adding to
//! it allocates nothing.

use std::ops::Index;

use super::edges::{Edge, EdgeId, Link, LinkId, LinkKind, PredictionId, SolutionId};
use super::vertices::{Vertex, Vertices};
use crate::chart::arena::{Arena, Id, IdRange, define_id};
use crate::chart::automaton::{FactorId, GotoId};
use crate::chart::workspace::{TokenId, Workspace};
use crate::corpus::Lattice;
use crate::grammar::NonterminalId;
use crate::term::Stored;
use crate::text::Exhausted;

/// How much of the input the start category must cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// All of it.
    Whole,
    /// Any number of words from the beginning, as for `phrase/3`.
    Prefix,
    /// All of it, but every category is also looked for everywhere, whether it can help or not.
    Everything,
}

define_id! {
    /// A [`Waiter`].
    WaiterId
}

define_id! {
    /// An entry in a prediction's list of the phrases that it got in its own phase.
    EarlyPhraseId
}

/// A call at a vertex.
pub struct Prediction {
    pub vertex: Vertex,
    pub nonterminal: NonterminalId,
    /// The number of calls around this one that had read something when they made theirs.
    pub(super) depth: u32,
    pub(super) last_waiter: Option<WaiterId>,
    /// The head of the list that `Phase` keeps. It is valid only in the prediction's own phase.
    pub(super) last_early_phrase: Option<EarlyPhraseId>,
    /// The position at which its latest phrase ends, and the number of its phrases that end there.
    tally_position: u32,
    tally: u32,
}

impl Prediction {
    /// Counts a new phrase that ends at `position`, and gives the number of those that do.
    #[inline]
    pub(super) fn count_phrase(&mut self, position: u32) -> usize {
        if self.tally_position != position {
            self.tally_position = position;
            self.tally = 0;
        }
        self.tally += 1;
        self.tally as usize
    }
}

/// A dotted edge that waits for the phrases of a prediction.
#[derive(Clone, Copy)]
pub struct Waiter {
    pub edge: EdgeId,
    /// The prediction that the dotted edge belongs to, and not the one that it waits for.
    pub prediction: PredictionId,
    /// Those of the edge's items that wait.
    pub goto: GotoId,
    /// The waiter for the same prediction that came before this one.
    pub previous: Option<WaiterId>,
}

/// A phrase that the solver has found, with its whole tree.
pub struct Solution {
    /// Its `SolutionTerms`.
    pub terms: Stored,
    pub factor: FactorId,
}

/// An edge, with the head of the list of its links.
struct LinkedEdge {
    edge: Edge,
    last_link: Option<LinkId>,
}

/// The chart of one sentence. Index it with the id of an edge, a prediction, a waiter or a
/// solution.
#[derive(Default)]
pub struct Chart {
    edges: Arena<EdgeId, LinkedEdge>,
    pub(super) links: Arena<LinkId, Link>,
    pub(super) predictions: Arena<PredictionId, Prediction>,
    waiters: Arena<WaiterId, Waiter>,
    pub(super) solutions: Arena<SolutionId, Solution>,
    pub(super) vertices: Vertices,
    /// The token of each word of the lattice.
    pub(super) tokens: Vec<TokenId>,
    /// The first edge of the last phase that was run.
    pub(super) last_phase_start: Option<EdgeId>,
    /// Whether any link is one of Leo's shortcuts.
    pub(super) has_shortcuts: bool,
}

impl Chart {
    /// The prediction of the start category at the first vertex, which is always made first.
    #[inline]
    pub fn start_prediction() -> PredictionId {
        PredictionId::from_index(0)
    }

    /// Empties the chart for another sentence.
    pub(super) fn reset(
        &mut self,
        workspace: &mut Workspace,
        lattice: &Lattice,
    ) -> Result<(), Exhausted> {
        self.edges.clear();
        self.links.clear();
        self.predictions.clear();
        self.waiters.clear();
        self.solutions.clear();
        self.vertices.reset(lattice.end);
        self.last_phase_start = None;
        self.has_shortcuts = false;

        self.tokens.clear();
        for word in &lattice.words {
            self.tokens.push(workspace.token_of_word(word)?);
        }
        Ok(())
    }

    /// Reserves memory ahead of need, so that running out of it is an error and not an abort.
    pub(super) fn make_room(&mut self) -> Result<(), Exhausted> {
        self.edges.make_room()?;
        self.links.make_room()?;
        self.predictions.make_room()?;
        self.waiters.make_room()
    }

    #[inline]
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    #[inline]
    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    /// Whether some rule has left anything in front of the input.
    pub fn has_pushback(&self) -> bool {
        self.vertices.pushback_count() > 0
    }

    /// The token of the lattice's word at this index.
    #[inline]
    pub fn token(&self, word: usize) -> TokenId {
        self.tokens[word]
    }

    /// All edges, in the order in which they were made.
    pub fn edge_ids(&self) -> IdRange<EdgeId> {
        self.edges.ids()
    }

    /// The edges that end at the furthest position that any edge has reached.
    pub fn furthest_edge_ids(&self) -> IdRange<EdgeId> {
        self.edges.ids_from(self.last_phase_start.unwrap_or(self.edges.next_id()))
    }

    /// The position in the lattice that a vertex is at, or that it leads to.
    #[inline]
    pub fn position(&self, vertex: Vertex) -> u32 {
        self.vertices.position(vertex)
    }

    /// Whether an edge ends at this position, with no pushback symbol left to be read.
    pub fn ends_at(&self, edge: EdgeId, position: u32) -> bool {
        self[edge].end == Vertex::at(position)
    }

    /// The ways in which an edge was made, the latest first.
    pub fn links_of(&self, edge: EdgeId) -> impl Iterator<Item = LinkKind> {
        let ids = std::iter::successors(self.last_link(edge), |&link| self.links[link].previous);
        ids.map(|link| self.links[link].kind())
    }

    /// The dotted edges that wait for a prediction's phrases, the latest first.
    pub fn waiters_for(&self, prediction: PredictionId) -> impl Iterator<Item = Waiter> {
        let last = self.predictions[prediction].last_waiter;
        let ids = std::iter::successors(last, |&waiter| self.waiters[waiter].previous);
        ids.map(|waiter| self.waiters[waiter])
    }

    #[inline]
    pub(super) fn last_link(&self, edge: EdgeId) -> Option<LinkId> {
        self.edges[edge].last_link
    }

    #[inline]
    pub(super) fn next_edge_id(&self) -> EdgeId {
        self.edges.next_id()
    }

    /// Adds an edge, as yet without links.
    #[inline]
    pub(super) fn push_edge(&mut self, edge: Edge) -> EdgeId {
        self.edges.push(LinkedEdge { edge, last_link: None })
    }

    #[inline]
    pub(super) fn push_link(&mut self, edge: EdgeId, mut link: Link) {
        let last_link = &mut self.edges[edge].last_link;
        link.previous = *last_link;
        *last_link = Some(self.links.push(link));
    }

    #[inline]
    pub(super) fn push_prediction(
        &mut self,
        nonterminal: NonterminalId,
        vertex: Vertex,
        depth: u32,
    ) -> PredictionId {
        self.predictions.push(Prediction {
            vertex,
            nonterminal,
            depth,
            last_waiter: None,
            last_early_phrase: None,
            tally_position: 0,
            tally: 0,
        })
    }

    /// Makes the items of a goto entry of the dotted edge `edge` wait for the prediction `called`.
    #[inline]
    pub(super) fn push_waiter(
        &mut self,
        edge: EdgeId,
        goto: GotoId,
        called: PredictionId,
    ) -> Waiter {
        let prediction = self[edge].prediction;
        let last_waiter = &mut self.predictions[called].last_waiter;
        let waiter = Waiter { edge, prediction, goto, previous: *last_waiter };
        *last_waiter = Some(self.waiters.push(waiter));
        waiter
    }
}

impl Index<EdgeId> for Chart {
    type Output = Edge;

    #[inline]
    fn index(&self, id: EdgeId) -> &Edge {
        &self.edges[id].edge
    }
}

impl Index<PredictionId> for Chart {
    type Output = Prediction;

    #[inline]
    fn index(&self, id: PredictionId) -> &Prediction {
        &self.predictions[id]
    }
}

impl Index<WaiterId> for Chart {
    type Output = Waiter;

    #[inline]
    fn index(&self, id: WaiterId) -> &Waiter {
        &self.waiters[id]
    }
}

impl Index<SolutionId> for Chart {
    type Output = Solution;

    fn index(&self, id: SolutionId) -> &Solution {
        &self.solutions[id]
    }
}
