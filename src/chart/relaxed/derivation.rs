//! Reading derivations out of a relaxed chart: one through each place where something was relaxed.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::search::{Content, Daughter, Link, Search};
use super::steps::Target;
use crate::chart::automaton::NONE;
use crate::disjunction::Constraints;
use crate::grammar::{NonterminalId, Pc, RuleId};
use crate::term::Stored;

/// All the derivations of one sentence have about this many phrases at most.
const MAX_PHRASES: usize = 100_000;

/// A tree of rule applications, mothers before their daughters.
pub struct Derivation {
    pub phrases: Vec<Phrase>,
}

pub struct Phrase {
    pub nonterminal: NonterminalId,
    pub vertices: Range<u32>,
    pub making: Making,
}

pub enum Making {
    Rule(RuleId, Vec<Move>),
    /// A type-0 rule left it in front of the input.
    Pending,
    /// The solver found this category.
    Solved(Stored),
}

/// One step of a rule, as it was taken.
#[derive(Clone)]
pub enum Move {
    /// A step that neither reads nor runs a goal.
    Step(Pc),
    /// The word's vertices, and what a variable gets from it.
    Word(Pc, Range<u32>, Stored),
    PendingWord(Pc),
    /// The daughter, by its index in the derivation.
    Phrase(Pc, usize),
    /// A goal as its solution left it.
    Solved(Pc, Stored),
    /// A goal with no solution: the one at index `part` of a conjunction, as it was called.
    Failed {
        pc: Pc,
        goal: Stored,
        part: usize,
    },
}

impl Move {
    pub fn pc(&self) -> Pc {
        match *self {
            Move::Step(pc)
            | Move::Word(pc, ..)
            | Move::PendingWord(pc)
            | Move::Phrase(pc, _)
            | Move::Solved(pc, _)
            | Move::Failed { pc, .. } => pc,
        }
    }
}

/// Links from a root down, each with the edge that it makes.
type Route<'a> = &'a [(u32, u32)];

impl Search<'_> {
    pub fn derivations(&mut self, roots: &[u32], most: usize) -> Vec<Derivation> {
        // Breadth first over the edges that cost something, noting the link that led to each.
        let mut above: FxHashMap<u32, Option<(u32, u32)>> =
            roots.iter().map(|&root| (root, None)).collect();
        let (mut queue, mut at, mut seen) = (roots.to_vec(), 0, FxHashSet::default());
        let mut places: Vec<(u32, u32)> = (roots.iter().copied())
            .map(|root| (root, self.edges[root as usize].first_link))
            .take(3)
            .collect();
        // The same step with other categories, such as another entry of the same word.
        let mut variants = Vec::new();
        while let Some(&edge) = queue.get(at) {
            let mut next = self.edges[edge as usize].first_link;
            while let Some(link) = self.links.get(next as usize) {
                let start = self.predictions[self.edges[edge as usize].prediction as usize].vertex;
                if link.cost > 0 {
                    let place = (start, self.edges[edge as usize].end, self.relaxed_step(link));
                    if seen.insert((place, NONE)) {
                        places.push((edge, next));
                        seen.insert((place, link.transition));
                    } else if seen.insert((place, link.transition)) {
                        variants.push((edge, next));
                    }
                }
                let right = if let Daughter::Phrase(phrase) = link.right { phrase } else { NONE };
                for part in [link.left, right] {
                    if self.edges.get(part as usize).is_some_and(|part| part.cost > 0) {
                        above.entry(part).or_insert_with(|| {
                            queue.push(part);
                            Some((edge, next))
                        });
                    }
                }
                next = link.next;
            }
            at += 1;
        }
        let spread = |all: Vec<(u32, u32)>| {
            let count = all.len().min(most / 2);
            (0..count).map(move |index| all[index * all.len() / count])
        };
        let mut room = MAX_PHRASES;
        let derivation = |place: (u32, u32)| {
            let mut route: Vec<_> =
                std::iter::successors(Some(place), |step| above[&step.0]).collect();
            route.reverse();
            self.derivation(&route, &mut room)
        };
        spread(places).chain(spread(variants)).filter_map(derivation).collect()
    }

    /// The step at which a link relaxes something, and where that step begins to read.
    fn relaxed_step(&self, link: &Link) -> (Option<(RuleId, Pc)>, Option<u32>) {
        let mut traces = self.stepper.transitions[link.transition as usize].traces.iter();
        let trace = traces.find(|trace| trace.cost == link.cost);
        (
            trace.map(|trace| (trace.rule, trace.from.1)),
            self.edges.get(link.left as usize).map(|left| left.end),
        )
    }

    /// The derivation that takes the links of `route`, and elsewhere each edge's first.
    fn derivation(&mut self, route: Route, room: &mut usize) -> Option<Derivation> {
        let (mut todo, mut phrases) = (vec![(route[0].0, route)], Vec::new());
        while let Some(&(id, route)) = todo.get(phrases.len()) {
            *room = room.checked_sub(1)?;
            let edge = self.edges[id as usize];
            let Content::Category(category) = edge.content else { return None };
            let making = match self.link_of(id, route).0.right {
                Daughter::WasPending => Making::Pending,
                Daughter::WasSolved => {
                    self.stepper.reset();
                    let term = self.stepper.instantiate(category, &mut Constraints::default());
                    Making::Solved(self.stepper.tools.machine.heap.store(&[term]))
                }
                _ => self.application(id, route, &mut todo)?,
            };
            phrases.push(Phrase {
                nonterminal: self.stepper.categories[category as usize].nonterminal,
                vertices: self.base(self.predictions[edge.prediction as usize].vertex)
                    ..self.base(edge.end),
                making,
            });
        }
        Some(Derivation { phrases })
    }

    /// The link to take for an edge, and what is left of the route below it.
    fn link_of<'r>(&self, edge: u32, route: Route<'r>) -> (Link, Route<'r>) {
        match route.split_first() {
            Some((&(on_route, link), rest)) if on_route == edge => {
                (self.links[link as usize], rest)
            }
            _ => (self.links[self.edges[edge as usize].first_link as usize], &[]),
        }
    }

    /// Follows a rule from its end back to its start, and adds its daughters to `todo`.
    fn application<'r>(
        &mut self,
        edge: u32,
        route: Route<'r>,
        todo: &mut Vec<(u32, Route<'r>)>,
    ) -> Option<Making> {
        let (mut link, mut route) = self.link_of(edge, route);
        let (mut target, mut moves) = (link.target, Vec::new());
        let rule = loop {
            let traces = &self.stepper.transitions[link.transition as usize].traces;
            let trace =
                traces.iter().find(|trace| trace.to == target && trace.cost == link.cost)?;
            let (rule, (item, pc)) = (trace.rule, trace.from);
            moves.extend(trace.moves.iter().rev().cloned());
            match link.right {
                Daughter::Phrase(daughter) => {
                    moves.push(Move::Phrase(pc, todo.len()));
                    todo.push((daughter, route));
                }
                Daughter::Word(index) => {
                    self.stepper.reset();
                    let value = self.stepper.tools.token_value(self.tokens[index as usize]);
                    let value = self.stepper.tools.machine.heap.store(&[value]);
                    let word = &self.lattice.words[index as usize];
                    moves.push(Move::Word(pc, word.from..word.to, value));
                }
                Daughter::PendingWord => moves.push(Move::PendingWord(pc)),
                _ => {}
            }
            if link.left == NONE {
                break rule;
            }
            (link, route) = self.link_of(link.left, route);
            target = Target::Waiting(item);
        };
        moves.reverse();
        for each in &mut moves {
            if let Move::Failed { goal, part, .. } = each
                && let Ok(failing) = self.stepper.failing_part(goal)
            {
                (*part, *goal) = failing;
            }
        }
        Some(Making::Rule(rule, moves))
    }
}
