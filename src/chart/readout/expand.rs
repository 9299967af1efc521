//! Readings in order of score, across all the parses of a sentence.
//!
//! When readings are wanted, the forest ranks each parse by its best reading. So a parse needs to
//! be opened only when no reading of those before it is better.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_bigint::BigUint;

use super::{Analysis, Shape};
use crate::chart::automaton::Automaton;
use crate::chart::parser::Parser;
use crate::disjunction::{Checker, Rank, Readings, rank};
use crate::forest::{Count, NodeKind, Ranking, Tree};
use crate::logic::Stop;
use crate::text::Exhausted;

/// The forest and a parse's own search round their ranks differently, by less than this.
const ROUNDING: Rank = 1 << 12;
/// The most parses whose readings are counted one by one.
const MAX_LISTED_PARSES: usize = 100_000;

struct Opened {
    shape: Shape,
    readings: Readings,
    /// Of the parse's weight and of the disjuncts that leave no choice.
    log_score: f64,
}

#[derive(Default)]
pub struct Expansion {
    opened: Vec<Option<Opened>>,
    queue: BinaryHeap<(Rank, Reverse<usize>)>,
    /// The parse whose next reading is not in the queue yet.
    last: Option<usize>,
    first: First,
}

/// Most callers want one reading, so that is first sought without preparing for others.
#[derive(Default, PartialEq)]
enum First {
    #[default]
    Untried,
    /// The full search will find it again.
    Given,
    Past,
}

impl Parser {
    pub(crate) fn next_reading(&mut self, ranking: &mut Ranking) -> Result<Option<Tree>, Stop> {
        if self.expansion.first == First::Untried
            && self.automaton.settings.filters
            && let Some(tree) = self.first_reading(ranking)?
        {
            return Ok(Some(tree));
        }
        loop {
            let Parser {
                expansion,
                automaton: Automaton { grammar, machine, interner, budget, .. },
                ..
            } = self;
            if let Some(index) = expansion.last.take()
                && let Some(opened) = &mut expansion.opened[index]
            {
                interner.reset(&mut machine.heap);
                let mut checker =
                    Checker::new(&grammar.disjunctions, &opened.shape.extra_disjunctions, budget);
                match opened.readings.peek(&mut checker, &mut machine.heap, interner)? {
                    Some(own) => {
                        expansion.queue.push((own + rank(opened.log_score), Reverse(index)))
                    }
                    None => expansion.opened[index] = None,
                }
            }
            let best = expansion.queue.peek().map(|best| best.0);
            match self.upcoming(ranking) {
                Some(parse)
                    if best.is_none_or(|best| best.saturating_add(ROUNDING) < parse.rank) =>
                {
                    self.next_parse += 1;
                    self.automaton.budget.spend(self.lattice.words.len() as u64 + 1)?;
                    if let Some(analysis) = self.analyse(ranking, parse, false)? {
                        self.open(analysis)?;
                    }
                }
                _ if best.is_none() => return Ok(None),
                _ => {
                    if let Some(tree) = self.take_reading()? {
                        return Ok(Some(tree));
                    }
                }
            }
        }
    }

    /// The best reading of the best parse, if that is as good as the forest has promised.
    fn first_reading(&mut self, ranking: &mut Ranking) -> Result<Option<Tree>, Stop> {
        self.expansion.first = First::Past;
        let Some(parse) = self.upcoming(ranking) else { return Ok(None) };
        let Some(Analysis { mut shape, terms, later, mut constraints, .. }) =
            self.analyse(ranking, parse, false)?
        else {
            return Ok(None);
        };
        let Automaton { grammar, machine, budget, .. } = &mut self.automaton;
        let log_score = shape.log_weight + constraints.log_preference;
        let best = Checker::new(&grammar.disjunctions, &shape.extra_disjunctions, budget)
            .choose_best(&mut machine.heap, &mut constraints.open)?;
        let is_best = |own: Rank| (own + rank(log_score)).saturating_add(ROUNDING) >= parse.rank;
        let Some((_, decided)) = best.filter(|best| is_best(best.0)) else { return Ok(None) };
        self.expansion.first = First::Given;
        shape.log_weight = log_score + decided.log_preference;
        self.automaton.tree(shape, terms, &later, decided)
    }

    fn open(&mut self, analysis: Analysis) -> Result<(), Exhausted> {
        let (
            Analysis { shape, terms, later, constraints, .. },
            Automaton { grammar, machine, interner, budget, .. },
        ) = (analysis, &mut self.automaton);
        let mut checker = Checker::new(&grammar.disjunctions, &shape.extra_disjunctions, budget);
        let readings = Readings::new(
            &mut checker,
            &mut machine.heap,
            interner,
            constraints.open,
            &[&terms[..], &later].concat(),
            &terms,
        )?;
        let log_score = shape.log_weight + constraints.log_preference;
        self.expansion.last = Some(self.expansion.opened.len());
        self.expansion.opened.push(Some(Opened { shape, readings, log_score }));
        Ok(())
    }

    fn take_reading(&mut self) -> Result<Option<Tree>, Stop> {
        let Parser { expansion, automaton, .. } = self;
        expansion.last = expansion.queue.pop().map(|(_, Reverse(index))| index);
        let Some(opened) = expansion.last.and_then(|index| expansion.opened[index].as_mut()) else {
            return Ok(None);
        };
        automaton.interner.reset(&mut automaton.machine.heap);
        let mut checker = Checker::new(
            &automaton.grammar.disjunctions,
            &opened.shape.extra_disjunctions,
            &mut automaton.budget,
        );
        let Some((mut terms, decided)) =
            opened.readings.take(&mut checker, &mut automaton.machine.heap)?
        else {
            return Ok(None);
        };
        if std::mem::replace(&mut expansion.first, First::Past) == First::Given {
            return Ok(None);
        }
        let later = terms.split_off(opened.shape.nodes.len());
        automaton.tree(
            Shape { log_weight: opened.log_score + decided.log_preference, ..opened.shape.clone() },
            terms,
            &later,
            decided,
        )
    }

    /// A fold over the forest where each step's readings are its own; otherwise parse by parse.
    pub(crate) fn count_readings(&mut self) -> Result<Count, Stop> {
        let (forest, automaton) = (&self.forest, &self.automaton);
        let dotted = forest
            .nodes
            .iter()
            .filter(|node| node.kind == NodeKind::Dotted)
            .flat_map(|node| forest.edges_of(node));
        let merges =
            dotted.clone().any(|edge| automaton.transitions[edge.step as usize].merges_readings);
        if !forest.cycles.is_empty()
            || automaton.settings.counts_readings
                && !merges
                && !automaton.grammar.has_hidden_choices
        {
            return Ok(forest.count_with(|edge| automaton.factor(edge.factor).readings.as_ref()));
        }
        let parses = forest
            .count()
            .to_usize()
            .filter(|&parses| parses <= MAX_LISTED_PARSES)
            .ok_or(Exhausted::Readings)?;
        let (mut ranking, mut total) = (self.rank()?, BigUint::ZERO);
        for index in 0..parses as u32 {
            let Some(parse) =
                self.forest.root().and_then(|root| ranking.nth(&self.forest, root, index))
            else {
                break;
            };
            let Some(Analysis { shape, terms, constraints, .. }) =
                self.analyse(&ranking, parse, false)?
            else {
                continue;
            };
            let Automaton { grammar, machine, interner, budget, .. } = &mut self.automaton;
            total += Checker::new(&grammar.disjunctions, &shape.extra_disjunctions, budget).count(
                &mut machine.heap,
                interner,
                constraints.open,
                Some(&terms),
            )?;
        }
        Ok(Count::Finite(total))
    }
}
