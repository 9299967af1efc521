//! A forest as a guide for the solver: which calls can be part of a parse, and which must fail.
//!
//! The solver runs a nonterminal for a *set* of the forest's phrases, any of which would do. When a
//! rule of it is about to call a daughter, the guide gives the set of the phrases that this step
//! reads, at this position, on the way to one of those. If there is none, the call is skipped.
//!
//! A daughter's set lies lower in the forest than its mother's, so left recursion ends. The guide
//! ignores what the rules have bound so far. It may thus let a call through that then fails, but it
//! never skips one that could succeed.

use rustc_hash::FxHashMap;

use super::daughters::{Daughters, ranks};
use super::pool::Loan;
use crate::chart::arena::{Arena, define_id};
use crate::chart::engine::Engine;
use crate::forest::{Edge, NodeId, NodeKind};
use crate::grammar::{Mode, Pc};
use crate::term::{Heap, Term};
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

/// The input of a call, on the solver's heap.
pub struct CallInput<'a> {
    pub heap: &'a Heap,
    pub list: Term,
    /// A compound of the whole input from each position on. A call whose answers are shared has none.
    pub tails: Term,
}

impl CallInput<'_> {
    /// Whether the list is known at a glance to begin at this position.
    fn is_at(&self, position: u32) -> bool {
        let tail = self.heap.arguments(self.tails).get(position as usize);
        tail.is_some_and(|&tail| self.heap.dereference(tail) == self.list)
    }

    /// Works out where the list begins, which takes time in proportion to its length.
    fn position(&self, word_count: u32) -> Option<u32> {
        let (left, _) = self.heap.items(self.list);
        word_count.checked_sub(u32::try_from(left.len()).ok()?)
    }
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

    /// The way to run the daughter that the step `pc` calls, in a rule that is to give a phrase of
    /// `set`. It is `None` if the call is of no use.
    pub fn descend(&mut self, set: SetId, pc: Pc, input: &CallInput) -> Option<Way> {
        if self.sets[set].openings.is_none() {
            self.sets[set].openings = Some(self.find_openings(set));
        }
        let openings = self.sets[set].openings.as_ref()?.get(&pc)?;

        let first_tried = self.last_opening.min(openings.len());
        let mut nearest_first = (first_tried..openings.len()).chain(0..first_tried);
        let is_here = |&index: &usize| openings[index].position.is_none_or(|at| input.is_at(at));
        let index = nearest_first.find(is_here).or_else(|| {
            let position = input.position(self.engine().lattice().end);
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
        let engine = self.engine();
        let search = Daughters { engine, ranks: self.ranks.as_deref() };
        let mut by_call: FxHashMap<(Pc, Option<u32>), Vec<NodeId>> = FxHashMap::default();
        for daughter in search.below(&self.sets[set].phrases) {
            let start = engine.forest().node(daughter.phrase).from;
            let position = self.knows_positions.then_some(start);
            by_call.entry((daughter.pc, position)).or_default().push(daughter.phrase);
        }

        let mut openings = Openings::default();
        for ((pc, position), phrases) in by_call {
            let daughters = self.intern(phrases);
            openings.entry(pc).or_default().push(Opening { position, daughters });
        }
        for of_step in openings.values_mut() {
            of_step.shared_sort_by_key(|opening| opening.position);
        }
        openings
    }
}
