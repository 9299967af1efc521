//! Reading derivations out of a relaxed chart.
//!
//! The chart can hold a vast number of derivations of the same cost, most of which differ only in
//! parts that are not at fault. So one derivation is read for each *relaxation*: each step, over
//! each stretch of words, that cost something. It follows a route of links from a root down to that
//! step, and everywhere else takes an edge's first link.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::attempt::Successor;
use super::automaton::{Automaton, Destination};
use super::chart::{Advance, Cause, Chart, Content, Daughter, EdgeId, LinkId, Vertex};
use super::derivation::{Construction, Derivation, Outcome, Phrase, TakenStep};
use super::solving::failing_conjunct;
use crate::disjunction::Constraints;
use crate::grammar::{Pc, RuleId};

/// All the derivations of one sentence together have at most this many phrases.
const MAX_PHRASES: usize = 100_000;
/// This many roots get a derivation of their own, for what it costs to accept them.
const MAX_ROOTS: usize = 3;

/// An edge, and one of its links.
#[derive(Clone, Copy)]
struct Hop {
    edge: EdgeId,
    link: LinkId,
}

/// A step that cost something, and the words over which it did.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Relaxation {
    /// The rule, and the step of it that read the daughter.
    step: Option<(RuleId, Option<Pc>)>,
    rule_start: Vertex,
    daughter_start: Option<Vertex>,
    end: Vertex,
}

/// The links that cost something, and the way to each from a root.
#[derive(Default)]
struct CostlyLinks {
    /// One for each relaxation.
    distinct: Vec<Hop>,
    /// The same relaxations with other categories, such as another entry of the same word.
    variants: Vec<Hop>,
    /// For each edge that was reached, the hop that led to it; `None` for a root.
    parents: FxHashMap<EdgeId, Option<Hop>>,
}

/// Up to `most` derivations of `roots`, spread over the relaxations that they have.
pub fn derivations(
    automaton: &mut Automaton,
    chart: &Chart,
    roots: &[EdgeId],
    most: usize,
) -> Vec<Derivation> {
    let costly = CostlyLinks::find(automaton, chart, roots);
    let mut reader = Reader { automaton, chart, phrases_left: MAX_PHRASES };
    let mut derivations = Vec::new();
    for hops in [&costly.distinct, &costly.variants] {
        let count = hops.len().min(most / 2);
        for index in 0..count {
            let route = costly.route_to(hops[index * hops.len() / count]);
            derivations.extend(reader.derivation(&route));
        }
    }
    derivations
}

impl CostlyLinks {
    /// Goes breadth first over the edges that cost something.
    fn find(automaton: &Automaton, chart: &Chart, roots: &[EdgeId]) -> CostlyLinks {
        let mut found = CostlyLinks::default();
        found.parents.extend(roots.iter().map(|&root| (root, None)));
        for &edge in roots.iter().take(MAX_ROOTS) {
            found.distinct.push(Hop { edge, link: chart.edges[edge].first_link });
        }

        let mut relaxations = FxHashSet::default();
        let mut transitions = FxHashSet::default();
        let mut queue: VecDeque<EdgeId> = roots.iter().copied().collect();
        while let Some(edge) = queue.pop_front() {
            let first_link = Some(chart.edges[edge].first_link);
            for link in std::iter::successors(first_link, |&link| chart.links[link].next) {
                let Cause::Advance(advance) = chart.links[link].cause else { continue };
                let hop = Hop { edge, link };

                if !advance.cost.is_free() {
                    let relaxation = Relaxation::of(automaton, chart, edge, &advance);
                    let is_new_transition = transitions.insert((relaxation, advance.transition));
                    if relaxations.insert(relaxation) {
                        found.distinct.push(hop);
                    } else if is_new_transition {
                        found.variants.push(hop);
                    }
                }

                let daughter = match advance.daughter {
                    Daughter::Phrase(phrase) => Some(phrase),
                    _ => None,
                };
                for part in [advance.left, daughter].into_iter().flatten() {
                    if !chart.edges[part].cost.is_free()
                        && let Entry::Vacant(parent) = found.parents.entry(part)
                    {
                        parent.insert(Some(hop));
                        queue.push_back(part);
                    }
                }
            }
        }
        found
    }

    /// The hops from a root down to `last`.
    fn route_to(&self, last: Hop) -> Vec<Hop> {
        let mut route: Vec<Hop> =
            std::iter::successors(Some(last), |hop| self.parents[&hop.edge]).collect();
        route.reverse();
        route
    }
}

impl Relaxation {
    fn of(automaton: &Automaton, chart: &Chart, edge: EdgeId, advance: &Advance) -> Relaxation {
        let traces = &automaton.transition(advance.transition).traces;
        let trace = traces.iter().find(|trace| trace.cost == advance.cost);
        let edge = &chart.edges[edge];
        Relaxation {
            step: trace.map(|trace| (trace.rule, trace.from.read_by)),
            rule_start: chart.start_of(edge),
            daughter_start: advance.left.map(|left| chart.edges[left].end),
            end: edge.end,
        }
    }
}

/// An edge that is to be read, and the part of the route that may lead through it.
#[derive(Clone, Copy)]
struct Visit<'r> {
    edge: EdgeId,
    route: &'r [Hop],
}

struct Reader<'a> {
    automaton: &'a mut Automaton,
    chart: &'a Chart<'a>,
    phrases_left: usize,
}

impl Reader<'_> {
    /// The derivation that takes the links of `route`. `None` if there is no room left for it.
    fn derivation(&mut self, route: &[Hop]) -> Option<Derivation> {
        let chart = self.chart;
        // The phrase at each index is made from the visit at the same index.
        let mut visits = vec![Visit { edge: route[0].edge, route }];
        let mut phrases = Vec::new();
        while let Some(&visit) = visits.get(phrases.len()) {
            self.phrases_left = self.phrases_left.checked_sub(1)?;
            let edge = &chart.edges[visit.edge];
            let Content::Phrase(id) = edge.content else { return None };
            let category = self.automaton.catalogue.category(id);
            let nonterminal = category.nonterminal;

            let construction = match self.cause(visit) {
                (Cause::Advance(last), route) => self.application(last, route, &mut visits)?,
                (Cause::Pushback, _) => Construction::Pushback,
                (Cause::Solver, _) => {
                    let interned = category.interned;
                    let context = &mut self.automaton.context;
                    context.workspace.reset_heap();
                    let term = context.instantiate_category(interned, &mut Constraints::default());
                    Construction::Solved(context.heap().store(&[term]))
                }
            };
            let vertices = chart.base(chart.start_of(edge))..chart.base(edge.end);
            phrases.push(Phrase { nonterminal, vertices, construction });
        }
        Some(Derivation { phrases })
    }

    /// How to make the edge of a visit, and what is left of the route below it.
    fn cause<'r>(&self, visit: Visit<'r>) -> (Cause, &'r [Hop]) {
        match visit.route {
            [hop, rest @ ..] if hop.edge == visit.edge => (self.chart.links[hop.link].cause, rest),
            _ => (self.chart.first_cause(&self.chart.edges[visit.edge]), &[]),
        }
    }

    /// Follows a rule from its `last` transition back to its start, and adds its daughters to
    /// `visits`.
    fn application<'r>(
        &mut self,
        last: Advance,
        mut route: &'r [Hop],
        visits: &mut Vec<Visit<'r>>,
    ) -> Option<Construction> {
        let Destination::Completed(completion) = last.destination else { return None };
        let mut successor = Successor::Completed(completion);
        let mut advance = last;
        let mut steps = Vec::new();

        let rule = loop {
            let traces = &self.automaton.transition(advance.transition).traces;
            let trace =
                traces.iter().find(|trace| trace.to == successor && trace.cost == advance.cost)?;
            let rule = trace.rule;
            let from = trace.from;
            steps.extend(trace.steps.iter().rev().cloned());

            if let Some(pc) = from.read_by {
                let outcome = self.daughter(advance.daughter, route, visits);
                steps.push(TakenStep { pc, outcome });
            }
            let Some(left) = advance.left else { break rule };
            let (Cause::Advance(earlier), rest) = self.cause(Visit { edge: left, route }) else {
                return None;
            };
            advance = earlier;
            route = rest;
            successor = Successor::Item(from.item?);
        };
        steps.reverse();

        // The search knew only that a conjunction fails. If the work runs out, that has to do.
        for step in &mut steps {
            if let Outcome::Failed(failed) = &mut step.outcome
                && let Ok(narrowed) = failing_conjunct(&mut self.automaton.context, &failed.goal)
            {
                *failed = narrowed;
            }
        }
        Some(Construction::Rule { rule, steps })
    }

    /// The outcome of the step that read a daughter.
    fn daughter<'r>(
        &mut self,
        daughter: Daughter,
        route: &'r [Hop],
        visits: &mut Vec<Visit<'r>>,
    ) -> Outcome {
        match daughter {
            Daughter::Nothing => Outcome::Taken,
            Daughter::PushbackWord => Outcome::PushbackWord,
            Daughter::Phrase(edge) => {
                visits.push(Visit { edge, route });
                Outcome::Phrase(visits.len() - 1)
            }
            Daughter::Word(index) => {
                let workspace = &mut self.automaton.context.workspace;
                workspace.reset_heap();
                let value = workspace.token_with_choices(self.chart.tokens[index], &mut Vec::new());
                let value = workspace.machine.heap.store(&[value]);
                let word = &self.chart.lattice.words[index];
                Outcome::Word { vertices: word.from..word.to, value }
            }
        }
    }
}
