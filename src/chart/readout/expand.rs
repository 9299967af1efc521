//! Readings in order of score, across all the parses of a sentence.
//!
//! Each parse can list its own readings, best first, so the lists of all parses have to be merged.
//! When readings are wanted, the forest ranks each parse by its best reading. A parse therefore
//! needs to be *opened*, which means read out and prepared for listing, only when none of the
//! parses before it has a better reading left.
//!
//! If the first parse has readings of 0.5 and 0.1 and the second ranks at 0.3, the second is opened
//! after one reading has been given, and its best comes before the first's 0.1.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::analysis::{Analysis, Shape};
use super::queue::ParseQueue;
use super::reader::Readout;
use super::tree::build_tree;
use crate::chart::workspace::Workspace;
use crate::disjunction::{Rank, Readings, rank};
use crate::forest::Tree;
use crate::logic::Stop;
use crate::text::Exhausted;

/// The forest and a parse's own search round their ranks differently, by less than this.
const ROUNDING: Rank = 1 << 12;

/// A parse whose readings are being listed.
struct OpenParse {
    shape: Shape,
    readings: Readings,
    /// The parse's weight, and the preference of the disjuncts that leave no choice.
    log_score: f64,
}

/// The next reading of an open parse. The greatest is the best, and among equals that of the parse
/// which was opened first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    rank: Rank,
    parse: Reverse<usize>,
}

/// Most callers want one reading, so that is first sought without preparing for any others.
#[derive(Default, PartialEq)]
enum Shortcut {
    #[default]
    Untried,
    /// It has given the first reading. The full search will find that again, and must skip it.
    Taken,
    Over,
}

/// How far the readings of one sentence have been listed.
#[derive(Default)]
pub struct Expansion {
    /// The parses in the order in which they were opened. One with no readings left is `None`.
    parses: Vec<Option<OpenParse>>,
    candidates: BinaryHeap<Candidate>,
    /// The parse whose next reading is not among the candidates yet.
    without_candidate: Option<usize>,
    shortcut: Shortcut,
}

impl Expansion {
    /// The tree of the best reading that has not been given yet, if there is one.
    pub fn next_reading(
        &mut self,
        readout: &mut Readout,
        queue: &mut ParseQueue,
    ) -> Result<Option<Tree>, Stop> {
        if self.shortcut == Shortcut::Untried
            && readout.workspace.settings.filters
            && let Some(tree) = self.try_shortcut(readout, queue)?
        {
            return Ok(Some(tree));
        }

        loop {
            self.add_missing_candidate(readout.workspace)?;
            let best = self.candidates.peek().map(|candidate| candidate.rank);
            let is_better = |rank| best.is_none_or(|best| best.saturating_add(ROUNDING) < rank);
            if queue.peek(readout.forest).is_some_and(|parse| is_better(parse.rank)) {
                self.open_next_parse(readout, queue)?;
                continue;
            }

            let Some(Candidate { parse: Reverse(parse), .. }) = self.candidates.pop() else {
                return Ok(None);
            };
            if let Some(tree) = self.take_reading(readout.workspace, parse)? {
                return Ok(Some(tree));
            }
        }
    }

    /// The best reading of the best parse, if that is as good as the forest has promised.
    fn try_shortcut(
        &mut self,
        readout: &mut Readout,
        queue: &mut ParseQueue,
    ) -> Result<Option<Tree>, Stop> {
        self.shortcut = Shortcut::Over;
        let Some(parse) = queue.peek(readout.forest) else { return Ok(None) };
        let Some(mut analysis) = readout.analyse(queue.ranking(), parse)? else {
            return Ok(None);
        };

        let Workspace { grammar, machine, budget, .. } = &mut *readout.workspace;
        let log_score = analysis.shape.log_weight + analysis.constraints.log_preference;
        let mut checker = analysis.shape.checker(grammar, budget);
        let best = checker.choose_best(&mut machine.heap, &mut analysis.constraints.open)?;
        let Some((own_rank, decided)) = best else { return Ok(None) };
        if (own_rank + rank(log_score)).saturating_add(ROUNDING) < parse.rank {
            return Ok(None);
        }

        self.shortcut = Shortcut::Taken;
        analysis.shape.log_weight = log_score + decided.log_preference;
        analysis.constraints = decided;
        build_tree(readout.workspace, analysis)
    }

    fn open_next_parse(
        &mut self,
        readout: &mut Readout,
        queue: &mut ParseQueue,
    ) -> Result<(), Stop> {
        let Some(parse) = queue.pop(readout.forest) else { return Ok(()) };
        readout.workspace.budget.spend(readout.lattice.words.len() as u64 + 1)?;
        let Some(analysis) = readout.analyse(queue.ranking(), parse)? else {
            return Ok(());
        };

        let Analysis { shape, terms, later, constraints, .. } = analysis;
        let Workspace { grammar, machine, interner, budget, .. } = &mut *readout.workspace;
        let log_score = shape.log_weight + constraints.log_preference;
        // A reading carries what is left for later too, but only the nodes tell readings apart.
        let carried = [&terms[..], &later].concat();
        let mut checker = shape.checker(grammar, budget);
        let heap = &mut machine.heap;
        let readings =
            Readings::new(&mut checker, heap, interner, constraints.open, &carried, &terms)?;

        self.without_candidate = Some(self.parses.len());
        self.parses.push(Some(OpenParse { shape, readings, log_score }));
        Ok(())
    }

    /// Finds the next reading of the parse that has no candidate, or closes that parse.
    fn add_missing_candidate(&mut self, workspace: &mut Workspace) -> Result<(), Exhausted> {
        let Some(index) = self.without_candidate.take() else { return Ok(()) };
        let Some(parse) = &mut self.parses[index] else { return Ok(()) };
        workspace.reset_heap();
        let Workspace { grammar, machine, interner, budget, .. } = workspace;
        let mut checker = parse.shape.checker(grammar, budget);
        match parse.readings.peek(&mut checker, &mut machine.heap, interner)? {
            Some(own_rank) => {
                let rank = own_rank + rank(parse.log_score);
                self.candidates.push(Candidate { rank, parse: Reverse(index) });
            }
            None => self.parses[index] = None,
        }
        Ok(())
    }

    /// Builds the reading that was the candidate of the parse at `index`. Gives `None` if it is to
    /// be skipped, or if a deferred goal drops it.
    fn take_reading(
        &mut self,
        workspace: &mut Workspace,
        index: usize,
    ) -> Result<Option<Tree>, Stop> {
        self.without_candidate = Some(index);
        let Some(parse) = &mut self.parses[index] else { return Ok(None) };
        workspace.reset_heap();
        let mut checker = parse.shape.checker(&workspace.grammar, &mut workspace.budget);
        let reading = parse.readings.take(&mut checker, &mut workspace.machine.heap)?;
        let Some((mut terms, constraints)) = reading else { return Ok(None) };

        let was_given = self.shortcut == Shortcut::Taken;
        self.shortcut = Shortcut::Over;
        if was_given {
            return Ok(None);
        }

        let later = terms.split_off(parse.shape.nodes.len());
        let log_weight = parse.log_score + constraints.log_preference;
        let shape = Shape { log_weight, ..parse.shape.clone() };
        build_tree(workspace, Analysis { shape, terms, later, constraints, ..Analysis::default() })
    }
}
