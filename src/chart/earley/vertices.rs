//! The vertices of the chart: those of the lattice, and those that type-0 rules add.
//!
//! When `aux, [not] --> [aint]` has read from position 1 to position 2, its `aux` cannot end at 2,
//! because `not` comes first. It ends at a *pushback vertex*, which stands for "`not`, and then
//! vertex 2". Reading `not` there leads to vertex 2. The rest of the chart needs to know no more
//! about type-0 rules than this.
//!
//! In this folder a *position* is always a vertex of the lattice, by the lattice's own number.

use crate::chart::arena::{Id, InternTable, define_id};
use crate::chart::automaton::Pushback;
use crate::chart::lookahead::LookaheadId;

/// A position of the lattice, or a pushback vertex. The latter are numbered on from the former.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Vertex(u32);

impl Vertex {
    /// The vertex for a position of the lattice.
    #[inline]
    pub fn at(position: u32) -> Vertex {
        Vertex(position)
    }
}

define_id! {
    /// A [`PushbackVertex`].
    PushbackVertexId
}

/// A vertex at which a pushback symbol comes before the rest of the input.
#[derive(Clone, Copy)]
pub struct PushbackVertex {
    pub symbol: Pushback,
    /// The vertex that reading the symbol leads to.
    pub rest: Vertex,
    pub lookahead: LookaheadId,
    /// The position that reading all the pushback symbols leads to.
    position: u32,
}

/// The vertices of one sentence.
#[derive(Default)]
pub struct Vertices {
    position_count: u32,
    pushback: InternTable<PushbackVertexId, (Pushback, Vertex), PushbackVertex>,
}

impl Vertices {
    /// Forgets all pushback vertices, for a lattice that ends at the position `end`.
    pub fn reset(&mut self, end: u32) {
        self.position_count = end + 1;
        self.pushback.clear();
    }

    #[inline]
    pub fn pushback_count(&self) -> usize {
        self.pushback.len()
    }

    /// What a vertex stands for, unless it is one of the lattice's.
    #[inline]
    pub fn pushback_at(&self, vertex: Vertex) -> Option<&PushbackVertex> {
        let index = vertex.0.checked_sub(self.position_count)?;
        Some(&self.pushback[PushbackVertexId::from_index(index as usize)])
    }

    /// The position that a vertex is at, or that it leads to once its symbols have been read.
    #[inline]
    pub fn position(&self, vertex: Vertex) -> u32 {
        self.pushback_at(vertex).map_or(vertex.0, |pushback| pushback.position)
    }

    /// The vertex at which `symbol` comes before `rest`. If it is new, `lookahead` is called.
    pub fn push(
        &mut self,
        symbol: Pushback,
        rest: Vertex,
        lookahead: impl FnOnce() -> LookaheadId,
    ) -> Vertex {
        let position = self.position(rest);
        let new_vertex = || PushbackVertex { symbol, rest, lookahead: lookahead(), position };
        let id = self.pushback.intern((symbol, rest), new_vertex);
        Vertex(self.position_count + id.index() as u32)
    }
}
