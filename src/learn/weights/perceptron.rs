//! The averaged structured perceptron (Collins, 2002), and its large-margin form: the
//! passive-aggressive update (Crammer and others, 2006), which lowers the structured SVM's loss.

use std::collections::BTreeMap;

use super::agreement::goes_round;
use super::examples::Example;
use super::{Examples, Observer, Parameters};
use crate::disjunction::{Rank, rank};
use crate::forest::{NoSum, Ranking};
use crate::text::Diagnostic;

/// Without a margin, this much of one makes a tie with a wrong parse count as a mistake.
const TIE: f64 = 1e-4;
/// The most that a rule on a cycle may weigh, as a logarithm; more could leave no best parse.
const MAX_ON_CYCLE: f64 = -1e-3;

/// The best parse under some weights.
struct Best {
    edges: Vec<usize>,
    log_weight: f64,
    points: f64,
}

/// `bias` is added to each edge's rank.
fn best(
    example: &Example,
    (parameters, log_weights): (&Parameters, &[f64]),
    bias: &[Rank],
) -> Result<Best, NoSum> {
    let weight = |edge: usize| example.edge_weight(edge, parameters, log_weights);
    let ranking = Ranking::by_index(&example.forest, |edge| rank(weight(edge)) + bias[edge]);
    let edges = ranking.map_err(NoSum::Diverges)?.best_edges(&example.forest);
    let points = edges.iter().map(|&edge| f64::from(example.agreement.points[edge])).sum();
    Ok(Best { log_weight: edges.iter().map(|&edge| weight(edge)).sum(), points, edges })
}

/// The log weights after at most `rounds`. With a `margin`, the best gold parse must outweigh each
/// other parse by that much for each point that it lacks. The observer is told for how many
/// sentences it did not.
pub fn train(
    examples: &mut Examples,
    rounds: usize,
    margin: Option<f64>,
    observer: &dyn Observer,
) -> Result<Vec<f64>, Diagnostic> {
    let (parameters, mut log_weights) = (examples.parameters, examples.starting_weights());
    let mut ceilings = vec![f64::INFINITY; log_weights.len()];
    examples.for_each(observer, |Example { forest, .. }| {
        let rules = forest.cycles.iter().flat_map(|cycle| forest.rules_in(cycle));
        rules
            .filter_map(|id| parameters.of_rule(Some(id)))
            .for_each(|at| ceilings[at] = MAX_ON_CYCLE);
        Ok(())
    })?;
    // Each change times the number of steps before it; the average then costs nothing to keep.
    let (mut late, mut steps) = (vec![0.0; log_weights.len()], 0.0);
    for round in 1..=rounds {
        let mut mistakes = 0;
        examples.for_each(observer, |example| {
            if let Some(changes) = update(example, (parameters, &log_weights), margin)? {
                mistakes += 1;
                for (at, change) in changes {
                    let change = change.min(ceilings[at] - log_weights[at]);
                    log_weights[at] += change;
                    late[at] += steps * change;
                }
            }
            steps += 1.0;
            Ok(())
        })?;
        observer.round(round, f64::from(mistakes));
        if mistakes == 0 {
            // These weights get every sentence right, which their average may not.
            return Ok(log_weights);
        }
    }
    Ok(log_weights.iter().zip(late).map(|(weight, late)| weight - late / steps.max(1.0)).collect())
}

/// The changes that one sentence calls for; `None` if it is already right.
fn update(
    example: &Example,
    model: (&Parameters, &[f64]),
    margin: Option<f64>,
) -> Result<Option<BTreeMap<usize, f64>>, NoSum> {
    let Example { forest, agreement } = example;
    let per_point = margin.unwrap_or(TIE);
    let mut costs = vec![0; forest.edges.len()];
    for (id, node) in (0..).zip(&forest.nodes) {
        for edge in
            node.edges.clone().map(|at| at as usize).filter(|&at| !goes_round(forest, id, at))
        {
            costs[edge] = rank(-per_point * f64::from(agreement.points[edge]));
        }
    }
    let barred = |&is_gold: &bool| if is_gold { 0 } else { Rank::MIN / 4 };
    let gold = best(example, model, &agreement.is_gold.iter().map(barred).collect::<Vec<_>>())?;
    let rival = best(example, model, &costs)?;
    let lacking = gold.points - rival.points;
    let loss = rival.log_weight - gold.log_weight + per_point * lacking;
    // The passive-aggressive steps only approach the margin.
    if lacking <= 0.0 || loss <= margin.map_or(0.0, |margin| margin * 1e-3) {
        return Ok(None);
    }
    let mut changes = BTreeMap::new();
    for (parse, sign) in [(gold, 1.0), (rival, -1.0)] {
        for at in parse.edges.iter().filter_map(|&edge| model.0.of_rule(forest.edges[edge].rule)) {
            *changes.entry(at).or_insert(0.0) += sign;
        }
    }
    changes.retain(|_, change| *change != 0.0);
    if margin.is_some() {
        let step = (loss / changes.values().map(|change| change * change).sum::<f64>()).min(1.0);
        changes.values_mut().for_each(|change| *change *= step);
    }
    Ok(Some(changes))
}
