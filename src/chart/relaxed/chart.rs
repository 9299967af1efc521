//! The chart of the relaxed parser: predictions, edges with their costs, and the links that say how
//! each edge was made. `search` fills it.
//!
//! An edge keeps only its cheapest links. If it costs nothing it keeps just one, since there is no
//! fault inside it to tell them apart.

use super::attempt::Completion;
use super::automaton::{Destination, TransitionId};
use super::catalogue::{CallId, CategoryId, StateId, Symbol};
use super::cost::Cost;
use crate::chart::arena::{Arena, InternTable, define_id};
use crate::chart::workspace::TokenId;
use crate::corpus::Lattice;

define_id! {
    /// An [`Edge`].
    EdgeId
}
define_id! {
    /// A [`Link`].
    LinkId
}
define_id! {
    /// A [`Prediction`].
    PredictionId
}
define_id! {
    /// A [`PushbackVertex`].
    PushbackVertexId
}

/// A point in the input, which type-0 rules may have put symbols in front of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Vertex {
    /// A vertex of the lattice.
    Lattice(u32),
    Pushback(PushbackVertexId),
}

/// A vertex from which only one pushback symbol can be read.
#[derive(Clone, Copy)]
pub struct PushbackVertex {
    pub symbol: Symbol,
    /// The vertex after the symbol.
    pub next: Vertex,
    /// The vertex of the lattice that comes after all the symbols.
    pub base: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Content {
    /// Rules that have read some of their daughters.
    Dotted(StateId),
    Phrase(CategoryId),
}

#[derive(Clone, Copy)]
pub struct Edge {
    /// The call that it answers, and where it starts.
    pub prediction: PredictionId,
    pub content: Content,
    pub end: Vertex,
    /// What the constraints that were relaxed inside it cost.
    pub cost: Cost,
    /// The link that made it, which leads to no cycle. The others follow from there.
    pub first_link: LinkId,
    /// Whether it has come off the agenda.
    pub is_done: bool,
}

/// What a link has read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Daughter {
    /// The rules have only just begun.
    Nothing,
    /// A word, by its index in the lattice.
    Word(usize),
    PushbackWord,
    Phrase(EdgeId),
}

/// A transition that was taken on the chart.
#[derive(Clone, Copy)]
pub struct Advance {
    /// The dotted edge before the daughter; `None` if the rules begin with it.
    pub left: Option<EdgeId>,
    pub daughter: Daughter,
    pub transition: TransitionId,
    /// What the transition itself costs, and which of its targets was taken.
    pub cost: Cost,
    pub destination: Destination,
}

/// One way in which an edge came about.
#[derive(Clone, Copy)]
pub enum Cause {
    Advance(Advance),
    /// It is a category that a type-0 rule left in front of the input.
    Pushback,
    /// The solver found it.
    Solver,
}

pub struct Link {
    pub cause: Cause,
    /// Another link of the same edge.
    pub next: Option<LinkId>,
}

/// A call at a vertex.
pub struct Prediction {
    pub call: CallId,
    pub vertex: Vertex,
    /// The least that it costs to get here.
    pub cost: Cost,
    /// The dotted edges that wait for its phrases.
    pub waiters: Vec<EdgeId>,
    /// Those of its phrases that read no word, for the waiters that come after them.
    pub empty_phrases: Vec<EdgeId>,
}

pub struct Chart<'a> {
    pub lattice: &'a Lattice,
    /// The token of each word of the lattice.
    pub tokens: Vec<TokenId>,
    pub edges: Arena<EdgeId, Edge>,
    pub links: Arena<LinkId, Link>,
    /// The first is that of the start category.
    pub predictions: Arena<PredictionId, Prediction>,
    pushback_vertices: InternTable<PushbackVertexId, (Symbol, Vertex), PushbackVertex>,
}

impl<'a> Chart<'a> {
    pub fn new(lattice: &'a Lattice, tokens: Vec<TokenId>) -> Chart<'a> {
        Chart {
            lattice,
            tokens,
            edges: Arena::default(),
            links: Arena::default(),
            predictions: Arena::default(),
            pushback_vertices: InternTable::default(),
        }
    }

    /// All edges, in the order in which they were made.
    pub fn all_edges(&self) -> &[Edge] {
        &self.edges[self.edges.ids()]
    }

    /// Whether an edge answers the call of the start category at the first vertex.
    pub fn answers_start(&self, edge: &Edge) -> bool {
        edge.prediction == self.predictions.ids().start()
    }

    #[inline]
    pub fn start_of(&self, edge: &Edge) -> Vertex {
        self.predictions[edge.prediction].vertex
    }

    /// How an edge was first made.
    pub fn first_cause(&self, edge: &Edge) -> Cause {
        self.links[edge.first_link].cause
    }

    /// What the rule that first made an edge gave, if a rule did make it and has ended.
    pub fn first_completion(&self, edge: &Edge) -> Option<(TransitionId, Completion)> {
        match self.first_cause(edge) {
            Cause::Advance(Advance {
                transition,
                destination: Destination::Completed(completion),
                ..
            }) => Some((transition, completion)),
            _ => None,
        }
    }

    #[inline]
    pub fn pushback_at(&self, vertex: Vertex) -> Option<PushbackVertex> {
        match vertex {
            Vertex::Lattice(_) => None,
            Vertex::Pushback(id) => Some(self.pushback_vertices[id]),
        }
    }

    /// The pushback symbols that come next at a vertex, in the order in which they would be read.
    pub fn all_pushback_at(&self, vertex: Vertex) -> impl Iterator<Item = PushbackVertex> {
        std::iter::successors(self.pushback_at(vertex), |each| self.pushback_at(each.next))
    }

    /// The vertex of the lattice that a vertex leads to.
    #[inline]
    pub fn base(&self, vertex: Vertex) -> u32 {
        match vertex {
            Vertex::Lattice(base) => base,
            Vertex::Pushback(id) => self.pushback_vertices[id].base,
        }
    }

    /// The vertex at which `symbols` come before `rest`.
    pub fn push_back(&mut self, symbols: &[Symbol], rest: Vertex) -> Vertex {
        let base = self.base(rest);
        let mut next = rest;
        for &symbol in symbols.iter().rev() {
            let id = self.pushback_vertices.intern((symbol, next), || PushbackVertex {
                symbol,
                next,
                base,
            });
            next = Vertex::Pushback(id);
        }
        next
    }
}
