//! From the chart to the forest: only the edges that are part of a parse, tails first. The order
//! and the cycles come from Tarjan's algorithm for strongly connected components.

use super::edges::{Chart, Edge, FLAG, LEO_STEP, Link, PENDING_FLAG, PENDING_STEP, Prediction};
use crate::chart::automaton::{Automaton, FactorId, Halt, NONE, UNIT};
use crate::corpus::Lattice;
use crate::forest;
use crate::forest::{Forest, NO_NODE, NodeKind};
use crate::text::{Exhausted, make_room};

/// A phrase that is a whole parse, and what accepting it does to its readings.
pub struct Accepted {
    pub edge: u32,
    pub factor: FactorId,
}

pub struct Extractor<'a> {
    pub chart: &'a mut Chart,
    pub automaton: &'a mut Automaton,
    pub lattice: &'a Lattice,
    pub forest: &'a mut Forest,
    /// For each chart edge: `NONE`, or its place on the search's stack, or `FLAG` and its node.
    pub places: &'a mut Vec<u32>,
}

/// An edge whose tails are being visited.
#[derive(Clone, Copy)]
struct Visit {
    edge: u32,
    /// The first link that may have a tail that is not done.
    link: u32,
    /// The lowest place on the stack that it leads back to.
    lowest: u32,
}

impl Extractor<'_> {
    pub fn extract(&mut self, accepted: &[Accepted]) -> Result<(), Halt> {
        self.forest.nodes.clear();
        self.forest.edges.clear();
        self.forest.cycles.clear();
        if accepted.is_empty() {
            return Ok(());
        }
        self.places.clear();
        self.places.resize(self.chart.edges.len(), NONE);
        // Words come first, so that their nodes have their indexes.
        for (index, word) in (0..).zip(&self.lattice.words) {
            self.forest.nodes.push(forest::Node {
                kind: NodeKind::Word(index),
                from: word.from,
                to: word.to,
                edges: index..index + 1,
            });
            self.forest.edges.push(self.edge(
                [NO_NODE; 2],
                self.chart.tokens[index as usize],
                UNIT,
            ));
        }
        let (mut visits, mut stack) = (Vec::with_capacity(64), Vec::with_capacity(64));
        for root in accepted {
            self.visit(root.edge, &mut visits, &mut stack)?;
        }
        let first = self.forest.edges.len() as u32;
        for root in accepted {
            self.forest.edges.push(self.edge(
                [self.places[root.edge as usize] & !FLAG, NO_NODE],
                self.chart.edges[root.edge as usize].end,
                root.factor,
            ));
        }
        self.forest.nodes.push(forest::Node {
            kind: NodeKind::Root,
            from: 0,
            to: self.lattice.end,
            edges: first..self.forest.edges.len() as u32,
        });
        Ok(())
    }

    #[inline]
    fn edge(&self, tails: [u32; 2], step: u32, factor: FactorId) -> forest::Edge {
        let log_weight =
            if factor == UNIT { 0.0 } else { self.automaton.factor(factor).log_weight };
        forest::Edge { tails, rule: None, step, factor, log_weight }
    }

    /// `outer` and `stack` are empty, and are lent for their memory.
    fn visit(
        &mut self,
        root: u32,
        outer: &mut Vec<Visit>,
        stack: &mut Vec<u32>,
    ) -> Result<(), Halt> {
        if self.places[root as usize] != NONE {
            return Ok(());
        }
        let mut visit = self.enter(root, stack)?;
        loop {
            while let Some(&Link { left, right, previous, .. }) =
                self.chart.links.get(visit.link as usize)
            {
                let place = |tail: u32| self.places.get(tail as usize).copied().unwrap_or(FLAG);
                let next = match (place(left), place(right)) {
                    (NONE, _) => left,
                    (_, NONE) => right,
                    (left, right) => {
                        (visit.link, visit.lowest) = (previous, visit.lowest.min(left).min(right));
                        continue;
                    }
                };
                outer.push(visit);
                visit = self.enter(next, stack)?;
            }
            let Visit { edge, lowest, .. } = visit;
            let place = self.places[edge as usize];
            if lowest >= place {
                self.add_nodes(&stack[place as usize..], lowest == place)?;
                stack.truncate(place as usize);
            }
            let Some(next) = outer.pop() else { return Ok(()) };
            visit = if lowest < place {
                Visit { lowest: lowest.min(next.lowest), ..next }
            } else {
                next
            };
        }
    }

    #[inline(always)]
    fn enter(&mut self, edge: u32, stack: &mut Vec<u32>) -> Result<Visit, Halt> {
        if !self.chart.leo_tops.is_empty() {
            self.fill_in_shortcuts(edge)?;
        }
        self.places[edge as usize] = stack.len() as u32;
        stack.push(edge);
        Ok(Visit { edge, link: self.chart.edges[edge as usize].last_link, lowest: NONE })
    }

    /// Replaces each of Leo's shortcuts to a phrase by the edges that it jumped over.
    fn fill_in_shortcuts(&mut self, id: u32) -> Result<(), Halt> {
        let top = self.chart.edges[id as usize];
        let mut at = if top.content & FLAG == 0 { NONE } else { top.last_link };
        while let Some(&Link { left: mut below, step, previous, .. }) =
            self.chart.links.get(at as usize)
        {
            let mut phrase = self
                .chart
                .edges
                .get(below as usize)
                .copied()
                .filter(|_| step == LEO_STEP)
                .unwrap_or(top);
            while step == LEO_STEP
                && let Some((waiter, transition, last)) = self.chart.only_completion(
                    self.automaton,
                    phrase.prediction,
                    phrase.content & !FLAG,
                )?
            {
                let dotted = Edge {
                    prediction: waiter.prediction,
                    content: self.automaton.transitions[transition as usize].state,
                    ..phrase
                };
                let left = self.push(
                    dotted,
                    Link { left: waiter.edge, right: below, step: transition, previous: NONE },
                );
                phrase = Edge {
                    content: FLAG | self.automaton.finals[last as usize].category,
                    ..dotted
                };
                self.chart.links[at as usize] = Link { left, right: NONE, step: last, previous };
                below = self.push(phrase, Link { left, right: NONE, step: last, previous: NONE });
            }
            at = previous;
        }
        Ok(())
    }

    fn push(&mut self, edge: Edge, link: Link) -> u32 {
        self.chart.edges.push(Edge { last_link: self.chart.links.len() as u32, ..edge });
        self.chart.links.push(link);
        self.places.push(NONE);
        self.chart.edges.len() as u32 - 1
    }

    /// Adds a strongly connected component.
    #[inline]
    fn add_nodes(&mut self, members: &[u32], is_cycle: bool) -> Result<(), Exhausted> {
        make_room(&mut self.forest.nodes)?;
        make_room(&mut self.forest.edges)?;
        if let &[only] = members
            && !is_cycle
            && self.chart.pending.is_empty()
        {
            self.places[only as usize] = FLAG | self.forest.nodes.len() as u32;
            self.add_node(only, &[]);
        } else {
            self.add_several_nodes(members, is_cycle);
        }
        Ok(())
    }

    #[inline(never)]
    fn add_several_nodes(&mut self, members: &[u32], is_cycle: bool) {
        let mut pending_words = Vec::new();
        for &id in members {
            let is_pending = |right: &u32| *right != NONE && *right >= FLAG | PENDING_FLAG;
            let words: Vec<u32> =
                self.links_of(id).map(|link| link.right).filter(is_pending).collect();
            for word in words {
                let at = self.chart.base(self.lattice, self.chart.edges[id as usize].end);
                let (kind, first) = (NodeKind::PendingWord, self.forest.edges.len() as u32);
                pending_words.push((word, self.forest.nodes.len() as u32));
                self.forest.nodes.push(forest::Node {
                    kind,
                    from: at,
                    to: at,
                    edges: first..first + 1,
                });
                self.forest.edges.push(self.edge(
                    [NO_NODE; 2],
                    word & !(FLAG | PENDING_FLAG),
                    UNIT,
                ));
            }
        }
        let first = self.forest.nodes.len() as u32;
        (first..).zip(members).for_each(|(node, &id)| self.places[id as usize] = FLAG | node);
        self.forest.cycles.extend(is_cycle.then_some(first..first + members.len() as u32));
        members.iter().for_each(|&id| self.add_node(id, &pending_words));
    }

    /// `pending_words` has the node for each `right` that is one.
    #[inline(always)]
    fn add_node(&mut self, id: u32, pending_words: &[(u32, u32)]) {
        let (edge, first_edge) = (self.chart.edges[id as usize], self.forest.edges.len());
        let (is_phrase, mut at) = (edge.content & FLAG != 0, edge.last_link);
        while let Some(&Link { left, right, step, previous }) = self.chart.links.get(at as usize) {
            let node = |tail: u32| match self.places.get(tail as usize) {
                Some(place) => place & !FLAG,
                None if tail == NONE => NO_NODE,
                None => pending_words
                    .iter()
                    .find(|word| word.0 == tail)
                    .map_or(tail & !FLAG, |word| word.1),
            };
            let tails = [node(left), node(right)];
            let added = if !is_phrase {
                self.edge(tails, step, self.automaton.transitions[step as usize].factor)
            } else if left != NONE {
                let last = self.automaton.finals[step as usize];
                let own = self.edge(tails, step, last.factor);
                let log_weight = own.log_weight + self.automaton.grammar.rule(last.rule).log_weight;
                forest::Edge { rule: Some(last.rule), log_weight, ..own }
            } else if step == PENDING_STEP {
                self.edge(tails, step, UNIT)
            } else {
                self.edge(tails, step, self.chart.solutions.found[(step & !FLAG) as usize].1)
            };
            self.forest.edges.push(added);
            at = previous;
        }
        if self.forest.edges.len() > first_edge + 1 {
            self.forest.edges[first_edge..].reverse();
        }
        let Prediction { nonterminal, vertex, .. } =
            self.chart.predictions[edge.prediction as usize];
        let phrase = NodeKind::Phrase { nonterminal, category: edge.content & !FLAG };
        self.forest.nodes.push(forest::Node {
            kind: if is_phrase { phrase } else { NodeKind::Dotted },
            from: self.chart.base(self.lattice, vertex),
            to: self.chart.base(self.lattice, edge.end),
            edges: first_edge as u32..self.forest.edges.len() as u32,
        });
    }

    /// The latest first.
    fn links_of(&self, id: u32) -> impl Iterator<Item = Link> + '_ {
        let link = |at: u32| self.chart.links.get(at as usize).copied();
        std::iter::successors(link(self.chart.edges[id as usize].last_link), move |known| {
            link(known.previous)
        })
    }
}
