//! Lists the parses of a forest in order of weight, each only when it is asked for.
//!
//! A Viterbi pass finds the best derivation of every node. The others come from the lazy k-best
//! algorithm of Huang and Chiang (2005, algorithm 3), here without recursion. A derivation is an
//! edge and an index for each tail: `e[0, 2]` is the edge `e` over the best derivation of its first
//! tail and the third best of its second. Once `e[0, 0]` has been taken, the next best is another
//! edge's best, or `e[1, 0]`, or `e[0, 1]`. So each node needs only a small heap of candidates.
//!
//! Weights are compared as [`Rank`]s, which are integers, so the order of summing cannot break a
//! tie. Where the forest has cycles, the smaller of two equally good parses comes first. That makes
//! the order well-founded, and the simplest tree leads.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{Cycle, Edge, Forest, NodeId};
use crate::disjunction::Rank;

/// The indexes of the best derivations of both tails.
const BEST_TAILS: [u32; 2] = [0, 0];

/// One derivation of a node. Greater is better: the fields are compared in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Derivation {
    pub rank: Rank,
    /// The number of edges in the derivation. It is counted only if the forest has cycles.
    size: Reverse<u32>,
    /// The top edge, as an index into [`Forest::edges`].
    edge: Reverse<u32>,
    /// Which derivation of each tail lies below that edge.
    tail_indexes: Reverse<[u32; 2]>,
}

/// Names the derivation of `node` that comes at `index` in order of weight, from 0.
#[derive(Clone, Copy, Debug)]
pub struct Subderivation {
    pub node: NodeId,
    pub index: u32,
}

impl Derivation {
    /// Stands for the derivation of a node that has none yet.
    const NONE: Derivation = Derivation {
        rank: Rank::MIN,
        size: Reverse(u32::MAX),
        edge: Reverse(u32::MAX),
        tail_indexes: Reverse(BEST_TAILS),
    };

    /// The edge at the top of the derivation.
    #[inline]
    pub fn edge<'f>(&self, forest: &'f Forest) -> &'f Edge {
        &forest.edges[self.edge_index() as usize]
    }

    /// The derivation of [`Edge::previous`].
    #[inline]
    pub fn previous(&self, forest: &Forest) -> Option<Subderivation> {
        let [index, _] = self.tail_indexes();
        Some(Subderivation { node: self.edge(forest).previous()?, index })
    }

    /// The derivation of [`Edge::daughter`].
    #[inline]
    pub fn daughter(&self, forest: &Forest) -> Option<Subderivation> {
        let [_, index] = self.tail_indexes();
        Some(Subderivation { node: self.edge(forest).daughter()?, index })
    }

    #[inline]
    fn edge_index(&self) -> u32 {
        self.edge.0
    }

    #[inline]
    fn tail_indexes(&self) -> [u32; 2] {
        self.tail_indexes.0
    }
}

/// The derivations of one node that have been asked for, and the candidates for the next.
struct Stream {
    found: Vec<Derivation>,
    candidates: BinaryHeap<Derivation>,
    is_exhausted: bool,
}

/// The derivations of a forest's nodes in order of weight, as far as they have been found.
pub struct Ranking {
    edge_ranks: Vec<Rank>,
    /// The best derivation of each node.
    best: Vec<Derivation>,
    /// A stream for each node of which more than the best has been asked.
    streams: FxHashMap<NodeId, Stream>,
}

impl Ranking {
    /// Finds the best derivation of each node. It fails with a cycle that improves a parse each
    /// time round, since no parse is then the best.
    pub fn new(forest: &Forest, rank_of: impl Fn(&Edge) -> Rank) -> Result<Ranking, Cycle> {
        Ranking::with_ranks(forest, forest.edges.iter().map(rank_of).collect())
    }

    /// As [`Ranking::new`], but `rank_of` is given each edge's index.
    pub fn by_index(forest: &Forest, rank_of: impl Fn(usize) -> Rank) -> Result<Ranking, Cycle> {
        Ranking::with_ranks(forest, (0..forest.edges.len()).map(rank_of).collect())
    }

    fn with_ranks(forest: &Forest, edge_ranks: Vec<Rank>) -> Result<Ranking, Cycle> {
        let best = vec![Derivation::NONE; forest.nodes.len()];
        let mut ranking = Ranking { edge_ranks, best, streams: FxHashMap::default() };
        let mut next = 0;
        for cycle in &forest.cycles {
            ranking.improve(forest, next..cycle.indexes.start);
            ranking.settle_cycle(forest, cycle)?;
            next = cycle.indexes.end;
        }
        ranking.improve(forest, next..forest.nodes.len());
        Ok(ranking)
    }

    /// A derivation that has been found already. That holds for each node's best, and for all the
    /// parts of a derivation that [`Ranking::nth`] has given.
    #[inline]
    pub fn found(&self, node: NodeId, index: u32) -> Option<Derivation> {
        if index > 0 {
            return self.streams.get(&node)?.found.get(index as usize).copied();
        }
        let best = self.best[node.index()];
        (best.edge != Derivation::NONE.edge).then_some(best)
    }

    /// The derivation of `node` at `index`, from 0, if it has that many.
    pub fn nth(&mut self, forest: &Forest, node: NodeId, index: u32) -> Option<Derivation> {
        while self.is_unknown(node, index) {
            let mut stack = vec![node];
            while let Some(&top) = stack.last() {
                if let Err(tail) = self.advance(forest, top) {
                    stack.push(tail);
                } else {
                    stack.pop();
                }
            }
        }
        self.found(node, index)
    }

    /// The indexes of the best parse's edges.
    pub fn best_edges(&self, forest: &Forest) -> Vec<usize> {
        let mut edges = Vec::new();
        let mut stack = Vec::from_iter(forest.root());
        while let Some(node) = stack.pop() {
            let Some(best) = self.found(node, 0) else { break };
            edges.push(best.edge_index() as usize);
            stack.extend(best.edge(forest).previous());
            stack.extend(best.edge(forest).daughter());
        }
        edges
    }

    /// Repeats the Viterbi pass over a cycle until nothing changes, as Bellman and Ford do. A best
    /// derivation passes each node at most once, so a cycle that takes more rounds gains weight.
    fn settle_cycle(&mut self, forest: &Forest, cycle: &Cycle) -> Result<(), Cycle> {
        for _ in 0..=cycle.indexes.len() + 1 {
            let has_changed = self.improve(forest, cycle.indexes.clone());
            if !has_changed {
                return Ok(());
            }
        }
        Err(cycle.clone())
    }

    /// Gives each of `nodes` its best edge over its tails' best, and says whether any has changed.
    fn improve(&mut self, forest: &Forest, nodes: Range<usize>) -> bool {
        let mut has_changed = false;
        for node in nodes.map(NodeId::from_index) {
            let edges = forest.node(node).edges.clone();
            let best = edges.filter_map(|edge| self.derivation(forest, edge, BEST_TAILS)).max();
            if let Some(best) = best {
                // A rank that has overflowed would otherwise pass for one that has settled.
                has_changed |= best != self.best[node.index()] || best.rank == Rank::MAX;
            }
            self.best[node.index()] = best.unwrap_or(Derivation::NONE);
        }
        has_changed
    }

    /// The derivation by `edge` over the given derivations of its tails, if those have been found.
    #[inline(always)]
    fn derivation(&self, forest: &Forest, edge: u32, tail_indexes: [u32; 2]) -> Option<Derivation> {
        let mut rank = self.edge_ranks[edge as usize];
        let mut size = u32::from(!forest.cycles.is_empty());
        for (node, index) in forest.edges[edge as usize].tails.into_iter().zip(tail_indexes) {
            if node != NodeId::NONE {
                let Derivation { rank: tail_rank, size: Reverse(tail_size), .. } =
                    self.found(node, index)?;
                rank = rank.saturating_add(tail_rank);
                size = size.saturating_add(tail_size);
            }
        }
        Some(Derivation {
            rank,
            size: Reverse(size),
            edge: Reverse(edge),
            tail_indexes: Reverse(tail_indexes),
        })
    }

    /// Whether it is still open what the derivation at `index` is, or whether there is one.
    fn is_unknown(&self, node: NodeId, index: u32) -> bool {
        let is_behind =
            |stream: &Stream| !stream.is_exhausted && stream.found.len() <= index as usize;
        index > 0 && self.streams.get(&node).is_none_or(is_behind)
    }

    /// Finds the next derivation of `node`. It fails with a tail that must be advanced first.
    fn advance(&mut self, forest: &Forest, node: NodeId) -> Result<(), NodeId> {
        let latest = self.streams.get(&node).and_then(|stream| stream.found.last());
        let latest = *latest.unwrap_or(&self.best[node.index()]);
        let successors = self.successors(forest, latest)?;

        let mut stream =
            self.streams.remove(&node).unwrap_or_else(|| self.start_stream(forest, node));
        stream.candidates.extend(successors);
        match stream.candidates.pop() {
            Some(next) => stream.found.push(next),
            None => stream.is_exhausted = true,
        }
        self.streams.insert(node, stream);
        Ok(())
    }

    /// The derivations that differ from `latest` by taking the next derivation of one tail. It
    /// fails with a tail whose next derivation is still unknown.
    fn successors(
        &self,
        forest: &Forest,
        latest: Derivation,
    ) -> Result<SmallVec<[Derivation; 2]>, NodeId> {
        let [_, second_index] = latest.tail_indexes();
        let mut successors = SmallVec::new();
        for (side, tail) in latest.edge(forest).tails.into_iter().enumerate() {
            // The first index is raised only while the second is 0. So each pair of indexes has
            // one predecessor, and no derivation becomes a candidate twice.
            if tail == NodeId::NONE || (side == 0 && second_index > 0) {
                continue;
            }
            let mut indexes = latest.tail_indexes();
            indexes[side] += 1;
            if self.is_unknown(tail, indexes[side]) {
                return Err(tail);
            }
            successors.extend(self.derivation(forest, latest.edge_index(), indexes));
        }
        Ok(successors)
    }

    /// A stream that has the best derivation of `node`, with each other edge's best as a candidate.
    fn start_stream(&self, forest: &Forest, node: NodeId) -> Stream {
        let best = self.best[node.index()];
        let others = forest.node(node).edges.clone().filter(|&edge| edge != best.edge_index());
        let candidates = others.filter_map(|edge| self.derivation(forest, edge, BEST_TAILS));
        Stream { found: vec![best], candidates: candidates.collect(), is_exhausted: false }
    }
}
