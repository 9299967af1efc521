//! A forest as a guide for the solver: which calls can be part of a parse, and which must fail.
//!
//! The solver runs a nonterminal for a *set* of the forest's phrases, any of which would do. When a
//! rule of it is about to call a daughter, the guide gives the set of the phrases that this step
//! reads, at this position, on the way to one of those. If there is none, the call is skipped.
//!
//! A daughter's set lies lower in the forest than its mother's, so left recursion ends. The guide
//! ignores what the rule has bound so far. It may thus let a call through that then fails, but it
//! never skips one that could succeed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pool::Loan;
use crate::chart::arena::{Arena, define_id};
use crate::chart::automaton::Source;
use crate::chart::earley::ForestStep;
use crate::chart::engine::Engine;
use crate::forest::{Edge, Forest, NodeId, NodeKind};
use crate::grammar::{Mode, Pc};
use crate::text::SharedSort;

define_id! {
    /// A set of phrases of one nonterminal.
    SetId
}

/// How the solver is to run a call.
#[derive(Clone, Copy)]
pub enum Way {
    /// Without a guide, since the forest does not show what is inside the phrase.
    Free,
    Within(SetId),
    /// As `Within`, but each different answer once, and the same answers for the same call.
    Shared(SetId),
}

/// The phrases that one step can read from one position.
struct Opening {
    /// It is `None` if positions are not told apart.
    position: Option<u32>,
    daughters: SetId,
}

/// What the steps below a set of phrases can read. Each list is in the order of the positions.
type Openings = FxHashMap<Pc, Vec<Opening>>;

struct Set {
    phrases: Vec<NodeId>,
    /// It is worked out when the set is first descended from.
    openings: Option<Openings>,
}

/// Tells at which position the input of a call begins.
pub trait Place {
    /// Whether it is known at a glance to be this one.
    fn is_at(&self, position: u32) -> bool;
    /// Works it out, which takes time in proportion to the length of the input.
    fn position(&self) -> Option<u32>;
}

/// The guide for one call of `phrase`.
pub struct Guide {
    /// The engine that has parsed the call's input.
    loan: Loan,
    /// Whether the caller has no use for equal solutions.
    pub shares_answers: bool,
    /// Pushback leaves the solver's input unlike any part of the sentence.
    knows_positions: bool,
    /// If the ways round cycles are left out, a rank for each node that is above those of its parts.
    ranks: Option<Vec<usize>>,
    sets: Arena<SetId, Set>,
    ids: FxHashMap<Vec<NodeId>, SetId>,
    /// The index of the opening that was taken last. A loop takes the next one next.
    last_opening: usize,
}

impl Guide {
    pub fn new(loan: Loan) -> Guide {
        Guide {
            knows_positions: !loan.engine().chart().has_pushback(),
            loan,
            shares_answers: false,
            ranks: None,
            sets: Arena::default(),
            ids: FxHashMap::default(),
            last_opening: 0,
        }
    }

    pub fn engine(&self) -> &Engine {
        self.loan.engine()
    }

    /// Keeps only the derivations that go round no cycle. Each phrase still has one.
    pub fn leave_out_cycles(&mut self) {
        self.ranks = Some(ranks(self.engine().forest()));
    }

    /// Undoes [`Guide::leave_out_cycles`].
    pub fn allow_cycles(&mut self) {
        self.ranks = None;
        self.sets.clear();
        self.ids.clear();
    }

    /// The way to run the whole call, if it is to leave `unread` words, or any number. It is `None`
    /// if the call has no solution.
    pub fn start(&mut self, unread: Option<usize>) -> Option<Way> {
        let forest = self.engine().forest();
        let root = forest.node(forest.root()?);
        let mut phrases: Vec<NodeId> =
            forest.edges_of(root).iter().filter_map(Edge::previous).collect();
        if let Some(unread) = unread.filter(|_| self.knows_positions) {
            phrases.retain(|&phrase| (root.to - forest.node(phrase).to) as usize == unread);
        }
        if phrases.is_empty() {
            return None;
        }
        let set = self.intern(phrases);
        Some(self.way(set))
    }

    /// The way to run the daughter that the step `pc` calls at `place`, in a rule that is to give a
    /// phrase of `set`. It is `None` if the call is of no use.
    pub fn descend(&mut self, set: SetId, pc: Pc, place: &dyn Place) -> Option<Way> {
        if self.sets[set].openings.is_none() {
            self.sets[set].openings = Some(self.find_openings(set));
        }
        let openings = self.sets[set].openings.as_ref()?.get(&pc)?;

        let first_tried = self.last_opening.min(openings.len());
        let mut nearest_first = (first_tried..openings.len()).chain(0..first_tried);
        let is_here = |&index: &usize| openings[index].position.is_none_or(|at| place.is_at(at));
        let index = nearest_first.find(is_here).or_else(|| {
            let position = place.position();
            openings.binary_search_by_key(&position, |opening| opening.position).ok()
        })?;

        if openings.len() > 1 {
            self.last_opening = index;
        }
        Some(self.way(openings[index].daughters))
    }

    fn way(&self, set: SetId) -> Way {
        let engine = self.engine();
        let first = engine.forest().node(self.sets[set].phrases[0]);
        let NodeKind::Phrase { nonterminal, .. } = first.kind else { return Way::Free };
        if engine.grammar().nonterminal(nonterminal).mode == Mode::Procedural {
            return Way::Free;
        }

        // With outputs, a call may have as many different answers as it has derivations.
        let has_few_answers = !engine.workspace().restrictor.has_outputs(nonterminal);
        if self.shares_answers && has_few_answers { Way::Shared(set) } else { Way::Within(set) }
    }

    fn intern(&mut self, mut phrases: Vec<NodeId>) -> SetId {
        phrases.shared_sort();
        phrases.dedup();
        let new_set = |phrases: &Vec<NodeId>| Set { phrases: phrases.clone(), openings: None };
        *self.ids.entry(phrases).or_insert_with_key(|phrases| self.sets.push(new_set(phrases)))
    }

    fn find_openings(&mut self, set: SetId) -> Openings {
        let mut readings = self.readings(&self.sets[set].phrases);
        readings.shared_sort_by_key(|reading| (reading.pc, reading.position));

        let mut openings = Openings::default();
        let same_call =
            |one: &Reading, other: &Reading| one.pc == other.pc && one.position == other.position;
        for group in readings.chunk_by(same_call) {
            let daughters = self.intern(group.iter().map(|reading| reading.daughter).collect());
            let opening = Opening { position: group[0].position, daughters };
            openings.entry(group[0].pc).or_default().push(opening);
        }
        openings
    }

    /// Follows the automaton's traces back from the completed items of some phrases, and lists the
    /// daughters that are read on the way.
    fn readings(&self, phrases: &[NodeId]) -> Vec<Reading> {
        let forest = self.engine().forest();
        let automaton = self.engine().automaton();
        let mut todo: Vec<DottedRule> =
            phrases.iter().flat_map(|&phrase| self.completed_rules(phrase)).collect();
        let mut seen = FxHashSet::default();
        let mut readings = Vec::new();

        while let Some(rule) = todo.pop() {
            if !seen.insert(rule) {
                continue;
            }
            for edge in self.edges(rule.node) {
                let ForestStep::Transition(transition) = ForestStep::of(NodeKind::Dotted, edge)
                else {
                    continue;
                };
                for trace in automaton.transitions().traces_to(transition, rule.offset) {
                    let Source::Item { offset, pc } = trace.source else { continue };
                    todo.extend(edge.previous().map(|node| DottedRule { node, offset }));
                    if let Some(daughter) = edge.daughter()
                        && let NodeKind::Phrase { .. } = forest.node(daughter).kind
                    {
                        let position = self.knows_positions.then_some(forest.node(daughter).from);
                        readings.push(Reading { pc, position, daughter });
                    }
                }
            }
        }
        readings
    }

    /// The rules that end in a phrase.
    fn completed_rules(&self, phrase: NodeId) -> impl Iterator<Item = DottedRule> {
        let forest = self.engine().forest();
        let automaton = self.engine().automaton();
        self.edges(phrase).filter_map(move |edge| {
            let node = edge.previous()?;
            let last_edge = forest.edges_of(forest.node(node)).first()?;
            let ForestStep::Completed(item) = ForestStep::of(forest.node(phrase).kind, edge) else {
                return None;
            };
            let ForestStep::Transition(last) = ForestStep::of(NodeKind::Dotted, last_edge) else {
                return None;
            };
            let state = &automaton.states()[automaton.transitions()[last].state];
            let offset = state.items.len() as u32 + state.completed.offset_of(item);
            Some(DottedRule { node, offset })
        })
    }

    /// The ways to make a node that have not been left out.
    fn edges(&self, node: NodeId) -> impl Iterator<Item = &Edge> {
        let forest = self.engine().forest();
        forest.edges_of(forest.node(node)).iter().filter(move |edge| {
            let Some(ranks) = &self.ranks else { return true };
            edge.tails().all(|tail| ranks[tail] < ranks[node.index()])
        })
    }
}

/// One item of the state at a dotted node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct DottedRule {
    node: NodeId,
    offset: u32,
}

/// A step that reads a phrase.
struct Reading {
    pc: Pc,
    position: Option<u32>,
    daughter: NodeId,
}

/// Numbers the nodes so that each has an edge whose tails all come before it. Outside cycles, the
/// forest's own order does that.
fn ranks(forest: &Forest) -> Vec<usize> {
    const UNRANKED: usize = usize::MAX;
    let mut ranks: Vec<usize> = (0..forest.nodes.len()).collect();
    for cycle in &forest.cycles {
        ranks[cycle.indexes.clone()].fill(UNRANKED);
        let mut unranked: Vec<NodeId> = cycle.nodes().collect();
        for rank in cycle.indexes.clone() {
            let is_ready = |&node: &NodeId| {
                let mut edges = forest.edges_of(forest.node(node)).iter();
                edges.any(|edge| edge.tails().all(|tail| ranks[tail] != UNRANKED))
            };
            let Some(index) = unranked.iter().position(is_ready) else { break };
            ranks[unranked.swap_remove(index).index()] = rank;
        }
    }
    ranks
}
