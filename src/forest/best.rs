//! Parses in order of weight: Viterbi for the first, then the lazy k-best of Huang and Chiang
//! (2005, algorithm 3), without recursion.
//!
//! Where the forest has cycles, the smaller of two equally good parses comes first. That makes the
//! order well-founded, so the simplest tree leads.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Edge, Forest, NO_NODE, NodeId};
use crate::disjunction::Rank;

/// One derivation of a node: an edge, and which derivation of each tail. Greater is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Choice {
    pub rank: Rank,
    size: Reverse<u32>,
    edge: Reverse<u32>,
    tails: Reverse<[u32; 2]>,
}

impl Choice {
    const NONE: Choice = Choice {
        rank: Rank::MIN,
        size: Reverse(u32::MAX),
        edge: Reverse(u32::MAX),
        tails: Reverse([0; 2]),
    };

    /// The best derivation by a given edge, for reading out; it has no rank.
    pub fn by_edge(edge: u32) -> Choice {
        Choice { edge: Reverse(edge), ..Choice::NONE }
    }

    pub fn edge<'f>(&self, forest: &'f Forest) -> &'f Edge {
        &forest.edges[self.edge.0 as usize]
    }

    /// The tail on one side, with the index of its derivation.
    pub fn tail(&self, forest: &Forest, side: usize) -> Option<(NodeId, u32)> {
        Some((self.edge(forest).tails[side], self.tails.0[side])).filter(|tail| tail.0 != NO_NODE)
    }
}

/// The derivations of a node that have been asked for, and the candidates for the next.
struct Stream {
    found: Vec<Choice>,
    candidates: BinaryHeap<Choice>,
    is_exhausted: bool,
}

pub struct Ranking {
    edge_ranks: Vec<Rank>,
    best: Vec<Choice>,
    streams: FxHashMap<NodeId, Stream>,
}

impl Ranking {
    /// Fails with a cycle that improves a parse each time round, so that none is best.
    pub fn new(forest: &Forest, rank_of: impl Fn(&Edge) -> Rank) -> Result<Ranking, Range<NodeId>> {
        Ranking::by_index(forest, |edge| rank_of(&forest.edges[edge]))
    }

    /// The same, where `rank_of` is given each edge's index.
    pub fn by_index(
        forest: &Forest,
        rank_of: impl Fn(usize) -> Rank,
    ) -> Result<Ranking, Range<NodeId>> {
        let (edge_ranks, best) = (
            (0..forest.edges.len()).map(rank_of).collect(),
            vec![Choice::NONE; forest.nodes.len()],
        );
        let mut ranking = Ranking { edge_ranks, best, streams: FxHashMap::default() };
        let mut next = 0;
        for cycle in &forest.cycles {
            ranking.improve(forest, next..cycle.start);
            // Bellman and Ford: a best derivation passes each node of the cycle at most once.
            if (0..=cycle.len() + 1).all(|_| ranking.improve(forest, cycle.clone())) {
                return Err(cycle.clone());
            }
            next = cycle.end;
        }
        ranking.improve(forest, next..forest.nodes.len() as NodeId);
        Ok(ranking)
    }

    /// The indexes of the best parse's edges.
    pub fn best_edges(&self, forest: &Forest) -> Vec<usize> {
        let (mut edges, mut todo) = (Vec::new(), Vec::from_iter(forest.root()));
        while let Some(best) = todo.pop().and_then(|node| self.found(node, 0)) {
            edges.push(best.edge.0 as usize);
            todo.extend(best.edge(forest).tails().map(|tail| tail as NodeId));
        }
        edges
    }

    fn improve(&mut self, forest: &Forest, nodes: Range<NodeId>) -> bool {
        let mut improved = false;
        for node in nodes {
            let best = forest
                .node(node)
                .edges
                .clone()
                .filter_map(|edge| self.candidate(forest, edge, [0; 2]))
                .max();
            // A rank that has overflowed would otherwise pass for one that has settled.
            improved |=
                best.is_some_and(|best| best != self.best[node as usize] || best.rank == Rank::MAX);
            self.best[node as usize] = best.unwrap_or(Choice::NONE);
        }
        improved
    }

    #[inline(always)]
    fn candidate(&self, forest: &Forest, edge: u32, tails: [u32; 2]) -> Option<Choice> {
        let size = Reverse(u32::from(!forest.cycles.is_empty()));
        let mut choice = Choice {
            rank: self.edge_ranks[edge as usize],
            size,
            edge: Reverse(edge),
            tails: Reverse(tails),
        };
        for (node, index) in forest.edges[edge as usize].tails.into_iter().zip(tails) {
            if node != NO_NODE {
                let tail = self.found(node, index)?;
                choice.rank = choice.rank.saturating_add(tail.rank);
                choice.size.0 = choice.size.0.saturating_add(tail.size.0);
            }
        }
        Some(choice)
    }

    /// A derivation that has been found already, as have all that an earlier answer refers to.
    #[inline]
    pub fn found(&self, node: NodeId, index: u32) -> Option<Choice> {
        match index {
            0 => Some(self.best[node as usize]).filter(|best| best.edge != Choice::NONE.edge),
            _ => self.streams.get(&node)?.found.get(index as usize).copied(),
        }
    }

    /// The derivation of `node` at `index`, from 0, if it has that many.
    pub fn nth(&mut self, forest: &Forest, node: NodeId, index: u32) -> Option<Choice> {
        while self.is_unknown(node, index) {
            let mut todo = vec![node];
            while let Some(&node) = todo.last() {
                match self.advance(forest, node) {
                    Some(needed) => todo.push(needed),
                    None => _ = todo.pop(),
                }
            }
        }
        self.found(node, index)
    }

    fn is_unknown(&self, node: NodeId, index: u32) -> bool {
        index > 0
            && self
                .streams
                .get(&node)
                .is_none_or(|stream| !stream.is_exhausted && stream.found.len() <= index as usize)
    }

    /// Finds the next derivation of `node`, or names a tail whose next one must be found first.
    fn advance(&mut self, forest: &Forest, node: NodeId) -> Option<NodeId> {
        let best = self.best[node as usize];
        let last =
            self.streams.get(&node).and_then(|stream| stream.found.last().copied()).unwrap_or(best);
        // Each pair of indexes has one predecessor: the first is raised only while the second is 0.
        let mut successors = smallvec::SmallVec::<[Choice; 2]>::new();
        for side in (0..2).filter(|&side| side == 1 || last.tails.0[1] == 0) {
            let Some((tail, index)) = last.tail(forest, side) else { continue };
            if self.is_unknown(tail, index + 1) {
                return Some(tail);
            }
            let mut tails = last.tails.0;
            tails[side] += 1;
            successors.extend(self.candidate(forest, last.edge.0, tails));
        }
        let mut stream = self.streams.remove(&node).unwrap_or_else(|| {
            let others = forest.node(node).edges.clone().filter(|&edge| edge != best.edge.0);
            Stream {
                found: vec![best],
                candidates: others
                    .filter_map(|edge| self.candidate(forest, edge, [0; 2]))
                    .collect(),
                is_exhausted: false,
            }
        });
        stream.candidates.extend(successors);
        match stream.candidates.pop() {
            Some(next) => stream.found.push(next),
            None => stream.is_exhausted = true,
        }
        self.streams.insert(node, stream);
        None
    }
}
