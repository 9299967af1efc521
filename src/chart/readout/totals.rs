//! Totals over all the readings of a sentence: their number, and how much each disjunct is used.

use num_bigint::BigUint;

use super::queue::{ParseQueue, factor_of};
use super::reader::Readout;
use crate::chart::earley::ForestStep;
use crate::chart::workspace::Workspace;
use crate::disjunction::Weighed;
use crate::forest::{Count, NodeKind};
use crate::logic::Stop;
use crate::text::{Exhausted, thresholds};

/// Only this many parses, the best ones, are weighed. Within a parse, every reading is.
pub const MAX_WEIGHED_PARSES: u32 = 1000;

/// The number of readings.
///
/// Usually the chart has counted the readings of each disjunction at the step that settled it, and
/// the total is a sum of products over the forest. Otherwise each parse has to be read out.
pub fn count_readings(readout: &mut Readout) -> Result<Count, Stop> {
    let forest = readout.forest;
    let catalogue = readout.automaton.catalogue();
    if !forest.cycles.is_empty() || steps_have_own_readings(readout) {
        return Ok(forest.count_with(|edge| factor_of(catalogue, edge).readings.as_ref()));
    }

    if forest.count().to_usize().is_none_or(|parses| parses > thresholds().listed_parses) {
        return Err(Exhausted::Parses.into());
    }
    let mut queue = ParseQueue::best_first(forest, catalogue, &readout.workspace.grammar)?;
    let mut total = BigUint::ZERO;
    while let Some(parse) = queue.pop(forest) {
        let Some(analysis) = readout.analyse(queue.ranking(), parse)? else {
            continue;
        };
        let Workspace { grammar, machine, interner, budget, .. } = &mut *readout.workspace;
        let mut checker = analysis.shape.checker(grammar, budget);
        let open = analysis.constraints.open;
        total += checker.count(&mut machine.heap, interner, open, Some(&analysis.terms))?;
    }
    Ok(Count::Finite(total))
}

/// Whether the chart's counts can be multiplied. They cannot if two choices may give the same
/// reading: where applications with different disjuncts were merged, or a choice shows in no
/// category.
fn steps_have_own_readings(readout: &Readout) -> bool {
    let Readout { workspace, automaton, forest, .. } = readout;
    if !workspace.settings.counts_readings || workspace.grammar.has_hidden_choices {
        return false;
    }
    let dotted_nodes = forest.nodes.iter().filter(|node| node.kind == NodeKind::Dotted);
    for edge in dotted_nodes.flat_map(|node| forest.edges_of(node)) {
        if let ForestStep::Transition(transition) = ForestStep::of(NodeKind::Dotted, edge)
            && automaton.transitions()[transition].merges_readings
        {
            return false;
        }
    }
    true
}

/// The summed score of the readings, and the share of it that uses each disjunct. Preferences are
/// trained from this. No parse is taken from the queue.
pub fn weigh_readings(readout: &mut Readout, queue: &mut ParseQueue) -> Result<Weighed, Stop> {
    let mut all = Weighed::none();
    for index in 0..MAX_WEIGHED_PARSES {
        let Some(parse) = queue.nth(readout.forest, index) else { break };
        let Some(analysis) = readout.analyse(queue.ranking(), parse)? else {
            continue;
        };
        let Workspace { grammar, machine, budget, .. } = &mut *readout.workspace;
        let mut checker = analysis.shape.checker(grammar, budget);
        let mut weighed = checker.weigh(&mut machine.heap, analysis.constraints)?;
        weighed.log_total += analysis.shape.log_weight;
        all.or(weighed);
    }
    Ok(all)
}

/// Whether the forest has finitely many parses, and each holds when its rules are applied in full.
pub fn all_parses_hold(readout: &mut Readout) -> Result<bool, Stop> {
    /// What applying the rules of one parse takes from the budget, for each of its nodes.
    const COST_PER_NODE: u64 = 100;

    if readout.forest.count() == Count::Infinite {
        return Ok(false);
    }
    let catalogue = readout.automaton.catalogue();
    let mut queue = ParseQueue::best_first(readout.forest, catalogue, &readout.workspace.grammar)?;
    while let Some(parse) = queue.pop(readout.forest) {
        let Some(analysis) = readout.analyse(queue.ranking(), parse)? else { return Ok(false) };
        readout.workspace.budget.spend(COST_PER_NODE * analysis.terms.len() as u64)?;
    }
    Ok(true)
}
