//! From the chart to the forest: only the edges that are part of a parse, with parts before wholes.
//!
//! An edge of the chart becomes a node of the forest, and a link becomes a forest edge. The chart
//! is searched depth first from the accepted phrases, without recursion. Rules such as `a --> a`
//! make cycles in it, so the search is Tarjan's algorithm: it finds the strongly connected
//! components, and gives them in the order that the forest needs.

use super::chart::Chart;
use super::edges::{Content, EdgeId, LinkId, LinkKind, SolutionId};
use super::leo::fill_in_shortcuts;
use crate::chart::arena::{Arena, Id};
use crate::chart::automaton::{Automaton, CompletedId, FactorId, Halt, TransitionId};
use crate::chart::workspace::{TokenId, Workspace};
use crate::corpus::Lattice;
use crate::forest::{self, Cycle, Forest, NodeId, NodeKind};
use crate::text::{Exhausted, make_room};

/// A phrase that is a whole parse.
pub struct Accepted {
    pub edge: EdgeId,
    /// What settling its last disjunctions does to its readings.
    pub factor: FactorId,
}

/// What an edge of the forest stands for. The forest keeps it as a number, the edge's `step`, whose
/// meaning depends on the kind of its node.
#[derive(Clone, Copy)]
pub enum ForestStep {
    /// A phrase is accepted as a parse, and ends at this position.
    Accept { end: u32 },
    /// A word of the lattice, or one that had been pushed back.
    Word(TokenId),
    /// A dotted node is reached.
    Transition(TransitionId),
    /// A rule ends.
    Completed(CompletedId),
    /// A phrase that the solver has found.
    Solved(SolutionId),
    /// A phrase that had been pushed back.
    PushedBack,
}

impl ForestStep {
    const PUSHED_BACK: u32 = u32::MAX;

    /// The step of an edge, whose node is of this kind.
    #[inline]
    pub fn of(kind: NodeKind, edge: &forest::Edge) -> ForestStep {
        let index = edge.step as usize;
        match kind {
            NodeKind::Root => ForestStep::Accept { end: edge.step },
            NodeKind::Word(_) | NodeKind::PushbackWord => ForestStep::Word(Id::from_index(index)),
            NodeKind::Dotted => ForestStep::Transition(Id::from_index(index)),
            _ if edge.rule.is_some() => ForestStep::Completed(Id::from_index(index)),
            _ if edge.step == Self::PUSHED_BACK => ForestStep::PushedBack,
            _ => ForestStep::Solved(Id::from_index(index)),
        }
    }

    #[inline]
    fn number(self) -> u32 {
        match self {
            ForestStep::Accept { end } => end,
            ForestStep::Word(token) => token.index() as u32,
            ForestStep::Transition(transition) => transition.index() as u32,
            ForestStep::Completed(item) => item.index() as u32,
            ForestStep::Solved(solution) => solution.index() as u32,
            ForestStep::PushedBack => Self::PUSHED_BACK,
        }
    }
}

/// How far the search has got with one edge of the chart.
///
/// It is packed into one number, in an order that suits Tarjan's algorithm: the lower an edge lies
/// on the stack the less it is, and one that is done is greater than any on the stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Status(u32);

impl Status {
    const UNVISITED: Status = Status(u32::MAX);
    const DONE_BIT: u32 = 1 << 31;

    /// The edge lies on Tarjan's stack, at this height.
    #[inline]
    fn on_stack(height: usize) -> Status {
        Status(height as u32)
    }

    /// The edge has become this node of the forest.
    #[inline]
    fn done(node: NodeId) -> Status {
        Status(Self::DONE_BIT | node.index() as u32)
    }

    /// The height of an edge that is on the stack.
    #[inline]
    fn height(self) -> usize {
        self.0 as usize
    }

    /// The node of an edge that is done.
    #[inline]
    fn node(self) -> NodeId {
        NodeId::from_index((self.0 & !Self::DONE_BIT) as usize)
    }
}

/// An edge whose parts are being visited.
#[derive(Clone, Copy)]
struct Visit {
    edge: EdgeId,
    /// The first link that may still have an unvisited part.
    link: Option<LinkId>,
    /// The least status among the edges that it leads to; Tarjan's "low link".
    lowest: Status,
}

/// The state of the search. It is kept from one sentence to the next for its memory.
#[derive(Default)]
pub struct Visits {
    statuses: Arena<EdgeId, Status>,
    /// Tarjan's stack: the visited edges whose components are not complete yet.
    stack: Vec<EdgeId>,
    /// The visits that have been interrupted to visit a part. It takes the place of recursion.
    interrupted: Vec<Visit>,
}

/// The forest's node for a word that had been pushed back.
struct PushbackWordNode {
    token: TokenId,
    node: NodeId,
}

/// Builds the forest of one sentence.
pub struct Extractor<'a> {
    pub workspace: &'a mut Workspace,
    pub automaton: &'a mut Automaton,
    pub chart: &'a mut Chart,
    pub visits: &'a mut Visits,
    pub lattice: &'a Lattice,
    pub forest: &'a mut Forest,
}

impl Extractor<'_> {
    /// Replaces the forest by the one whose parses are those of the accepted phrases.
    pub fn extract(mut self, accepted: &[Accepted]) -> Result<(), Halt> {
        self.forest.nodes.clear();
        self.forest.edges.clear();
        self.forest.cycles.clear();
        if accepted.is_empty() {
            return Ok(());
        }
        self.visits.stack.clear();
        self.visits.interrupted.clear();
        self.visits.statuses.clear();
        self.visits.statuses.resize(self.chart.edge_count(), Status::UNVISITED);

        // Words come first, so that the node of each has its index in the lattice.
        for (index, word) in self.lattice.words.iter().enumerate() {
            let token = self.chart.tokens[index];
            self.add_word_node(NodeKind::Word(index as u32), token, word.from, word.to);
        }
        for phrase in accepted {
            if self.visits.statuses[phrase.edge] == Status::UNVISITED {
                self.search_from(phrase.edge)?;
            }
        }

        let first_edge = self.forest.edges.len();
        for phrase in accepted {
            let step = ForestStep::Accept { end: self.chart.position(self.chart[phrase.edge].end) };
            let edge =
                self.forest_edge([self.node_of(phrase.edge), NodeId::NONE], step, phrase.factor);
            self.forest.edges.push(edge);
        }
        self.push_node(NodeKind::Root, 0, self.lattice.end, first_edge);
        Ok(())
    }

    /// Adds the nodes for `root`, and for all the unvisited edges that it is made of.
    fn search_from(&mut self, root: EdgeId) -> Result<(), Halt> {
        let mut visit = self.enter(root)?;
        loop {
            if let Some(part) = self.next_unvisited_part(&mut visit) {
                self.visits.interrupted.push(visit);
                visit = self.enter(part)?;
                continue;
            }

            // An edge that leads to nothing lower on the stack is the root of a component.
            let own = self.visits.statuses[visit.edge];
            if visit.lowest >= own {
                self.add_component(own.height(), visit.lowest)?;
            }
            let Some(mut whole) = self.visits.interrupted.pop() else { return Ok(()) };
            if visit.lowest < own {
                whole.lowest = whole.lowest.min(visit.lowest);
            }
            visit = whole;
        }
    }

    /// Puts an edge on the stack, and begins its visit.
    #[inline(always)]
    fn enter(&mut self, edge: EdgeId) -> Result<Visit, Halt> {
        if self.chart.has_shortcuts {
            fill_in_shortcuts(edge, self.workspace, self.automaton, self.chart)?;
            self.visits.statuses.resize(self.chart.edge_count(), Status::UNVISITED);
        }
        self.visits.statuses[edge] = Status::on_stack(self.visits.stack.len());
        self.visits.stack.push(edge);
        Ok(Visit { edge, link: self.chart.last_link(edge), lowest: Status::UNVISITED })
    }

    /// Moves a visit on, past the links whose parts have all been visited, to a part that has not.
    #[inline(always)]
    fn next_unvisited_part(&self, visit: &mut Visit) -> Option<EdgeId> {
        while let Some(id) = visit.link {
            let link = &self.chart.links[id];
            for part in [link.left_edge(), link.right_edge()] {
                let Some(part) = part else { continue };
                let status = self.visits.statuses[part];
                if status == Status::UNVISITED {
                    return Some(part);
                }
                visit.lowest = visit.lowest.min(status);
            }
            visit.link = link.previous;
        }
        None
    }

    /// Takes the edges from `height` up off the stack, and adds their nodes. `lowest` is the least
    /// status that the first of them leads to.
    #[inline]
    fn add_component(&mut self, height: usize, lowest: Status) -> Result<(), Exhausted> {
        make_room(&mut self.forest.nodes)?;
        make_room(&mut self.forest.edges)?;

        let is_cycle = lowest == Status::on_stack(height);
        let is_single = self.visits.stack.len() == height + 1;
        if is_single && !is_cycle && self.chart.vertices.pushback_count() == 0 {
            let edge = self.visits.stack[height];
            self.visits.statuses[edge] = Status::done(self.next_node());
            self.add_node(edge, &[]);
        } else {
            let nodes = self.add_nodes_together(height);
            if is_cycle {
                self.forest.cycles.push(Cycle { indexes: nodes });
            }
        }
        self.visits.stack.truncate(height);
        Ok(())
    }

    /// The general case of `add_component`, in which the edges may refer to each other and to words
    /// that had been pushed back. Gives the indexes of the edges' nodes.
    #[inline(never)]
    fn add_nodes_together(&mut self, height: usize) -> std::ops::Range<usize> {
        let members = height..self.visits.stack.len();
        let mut pushback_words = Vec::new();
        for member in members.clone() {
            self.add_pushback_words(self.visits.stack[member], &mut pushback_words);
        }

        let first_node = self.forest.nodes.len();
        for (node, member) in (first_node..).zip(members.clone()) {
            let edge = self.visits.stack[member];
            self.visits.statuses[edge] = Status::done(NodeId::from_index(node));
        }
        for member in members {
            self.add_node(self.visits.stack[member], &pushback_words);
        }
        first_node..self.forest.nodes.len()
    }

    /// Adds a node for each pushback word that a link of `edge` reads, and notes it in `added`.
    fn add_pushback_words(&mut self, edge: EdgeId, added: &mut Vec<PushbackWordNode>) {
        let position = self.chart.position(self.chart[edge].end);
        let mut next = self.chart.last_link(edge);
        while let Some(id) = next {
            let link = self.chart.links[id];
            if let LinkKind::ReadPushbackWord { token, .. } = link.kind() {
                added.push(PushbackWordNode { token, node: self.next_node() });
                self.add_word_node(NodeKind::PushbackWord, token, position, position);
            }
            next = link.previous;
        }
    }

    fn add_word_node(&mut self, kind: NodeKind, token: TokenId, from: u32, to: u32) {
        let first_edge = self.forest.edges.len();
        let edge = self.forest_edge([NodeId::NONE; 2], ForestStep::Word(token), FactorId::UNIT);
        self.forest.edges.push(edge);
        self.push_node(kind, from, to, first_edge);
    }

    /// Adds the node for an edge of the chart, whose parts all have their nodes assigned.
    #[inline(always)]
    fn add_node(&mut self, id: EdgeId, pushback_words: &[PushbackWordNode]) {
        let first_edge = self.forest.edges.len();
        let mut next = self.chart.last_link(id);
        while let Some(link) = next {
            let link = &self.chart.links[link];
            let edge = self.edge_for_link(link.kind(), pushback_words);
            self.forest.edges.push(edge);
            next = link.previous;
        }
        // The links came with the latest first.
        if self.forest.edges.len() > first_edge + 1 {
            self.forest.edges[first_edge..].reverse();
        }

        let edge = self.chart[id];
        let prediction = &self.chart[edge.prediction];
        let kind = match edge.content() {
            Content::Dotted(_) => NodeKind::Dotted,
            Content::Phrase(category) => NodeKind::Phrase {
                nonterminal: prediction.nonterminal,
                category: category.index() as u32,
            },
        };
        let from = self.chart.position(prediction.vertex);
        self.push_node(kind, from, self.chart.position(edge.end), first_edge);
    }

    #[inline(always)]
    fn edge_for_link(&self, link: LinkKind, pushback_words: &[PushbackWordNode]) -> forest::Edge {
        let after = |transition: TransitionId, tails: [NodeId; 2]| {
            let factor = self.automaton.transitions()[transition].factor;
            self.forest_edge(tails, ForestStep::Transition(transition), factor)
        };
        match link {
            LinkKind::Predicted { transition } => after(transition, [NodeId::NONE; 2]),
            LinkKind::ReadPhrase { dotted, phrase, transition } => {
                after(transition, [self.node_of(dotted), self.node_of(phrase)])
            }
            LinkKind::ReadWord { dotted, word, transition } => {
                after(transition, [self.node_of(dotted), NodeId::from_index(word as usize)])
            }
            LinkKind::ReadPushbackWord { dotted, token, transition } => {
                let word = pushback_words.iter().find(|word| word.token == token);
                let word = word.map_or(NodeId::NONE, |word| word.node);
                after(transition, [self.node_of(dotted), word])
            }
            LinkKind::Completed { dotted, item } => {
                let completed = &self.automaton.states()[item];
                let tails = [self.node_of(dotted), NodeId::NONE];
                let mut edge =
                    self.forest_edge(tails, ForestStep::Completed(item), completed.factor);
                edge.rule = Some(completed.rule);
                edge.log_weight += self.workspace.grammar.rule(completed.rule).log_weight;
                edge
            }
            LinkKind::Solved { solution } => {
                let factor = self.chart[solution].factor;
                self.forest_edge([NodeId::NONE; 2], ForestStep::Solved(solution), factor)
            }
            LinkKind::PushedBack => {
                self.forest_edge([NodeId::NONE; 2], ForestStep::PushedBack, FactorId::UNIT)
            }
            LinkKind::Shortcut { .. } => {
                unreachable!("shortcuts are filled in on entering an edge")
            }
        }
    }

    #[inline]
    fn forest_edge(&self, tails: [NodeId; 2], step: ForestStep, factor: FactorId) -> forest::Edge {
        let is_unit = factor == FactorId::UNIT;
        let log_weight = if is_unit { 0.0 } else { self.automaton.catalogue()[factor].log_weight };
        let factor = factor.index() as u32;
        forest::Edge { tails, rule: None, step: step.number(), factor, log_weight }
    }

    /// Adds a node that has all the forest's edges from `first_edge` on.
    #[inline]
    fn push_node(&mut self, kind: NodeKind, from: u32, to: u32, first_edge: usize) {
        let edges = first_edge as u32..self.forest.edges.len() as u32;
        self.forest.nodes.push(forest::Node { kind, from, to, edges });
    }

    #[inline]
    fn next_node(&self) -> NodeId {
        NodeId::from_index(self.forest.nodes.len())
    }

    #[inline]
    fn node_of(&self, edge: EdgeId) -> NodeId {
        self.visits.statuses[edge].node()
    }
}
