//! The averaged structured perceptron (Collins, 2002), and its large-margin form: the
//! passive-aggressive update (Crammer and others, 2006), which lowers the structured SVM's loss.
//!
//! For each sentence the best gold parse is compared with the strongest *rival*, which is the best
//! parse once each has been given a start for the points that it lacks. If the rival wins, the
//! rules of the gold parse gain weight, and those of the rival lose it.

use std::collections::BTreeMap;

use super::agreement::{edge_indexes, goes_round};
use super::example::Example;
use super::examples::Examples;
use super::observer::Observer;
use super::parameters::Weights;
use crate::disjunction::{Rank, rank};
use crate::forest::{NoSum, Ranking};
use crate::text::Diagnostic;

/// Without a margin, this much of one makes a tie with a wrong parse count as a mistake.
const TIE_MARGIN: f64 = 1e-4;

/// The passive-aggressive updates only approach the margin, so this part of it is forgiven.
const MARGIN_TOLERANCE: f64 = 1e-3;

/// The most that a rule on a cycle may weigh, as a logarithm. More could leave no best parse.
const MAX_ON_CYCLE: f64 = -1e-3;

/// A bias that keeps an edge out of the best parse.
const BARRED: Rank = Rank::MIN / 4;

/// The change to each parameter's log weight.
type Changes = BTreeMap<usize, f64>;

/// The log weights after at most `rounds`. The observer is told the number of mistakes.
///
/// With a `margin`, the best gold parse must outweigh each other parse by that much for each point
/// that the other lacks.
pub fn train(
    examples: &mut Examples,
    rounds: usize,
    margin: Option<f64>,
    observer: &mut dyn Observer,
) -> Result<Vec<f64>, Diagnostic> {
    let parameters = examples.parameters();
    let ceilings = ceilings(examples, observer)?;
    let mut log_weights = examples.starting_weights();

    // The sum of each change times the number of sentences that were visited before it. The average
    // of the weights over all visits then costs nothing to keep.
    let mut delays = vec![0.0; parameters.count()];
    let mut visits = 0.0;

    for round in 1..=rounds {
        let mut mistakes = 0;
        examples.visit_all(observer, &mut |example| {
            if let Some(changes) = correction(example, parameters.with(&log_weights), margin)? {
                mistakes += 1;
                for (parameter, change) in changes {
                    let change = change.min(ceilings[parameter] - log_weights[parameter]);
                    log_weights[parameter] += change;
                    delays[parameter] += visits * change;
                }
            }
            visits += 1.0;
            Ok(())
        })?;
        observer.round(round, f64::from(mistakes));
        if mistakes == 0 {
            // These weights get every sentence right, which their average may not.
            return Ok(log_weights);
        }
    }

    for (weight, delay) in log_weights.iter_mut().zip(delays) {
        *weight -= delay / visits.max(1.0);
    }
    Ok(log_weights)
}

/// The greatest log weight that each parameter may have.
fn ceilings(examples: &mut Examples, observer: &mut dyn Observer) -> Result<Vec<f64>, Diagnostic> {
    let parameters = examples.parameters();
    let mut ceilings = vec![f64::INFINITY; parameters.count()];
    examples.visit_all(observer, &mut |Example { forest, .. }| {
        for rule in forest.cycles.iter().flat_map(|cycle| forest.rules_in(cycle)) {
            if let Some(parameter) = parameters.of_rule(Some(rule)) {
                ceilings[parameter] = MAX_ON_CYCLE;
            }
        }
        Ok(())
    })?;
    Ok(ceilings)
}

/// The changes that one sentence calls for. It is `None` if the sentence is already right.
fn correction(
    example: &Example,
    weights: Weights,
    margin: Option<f64>,
) -> Result<Option<Changes>, NoSum> {
    let per_point = margin.unwrap_or(TIE_MARGIN);
    let gold = best_gold(example, weights)?;
    let rival = best_rival(example, weights, per_point)?;

    let lacking = gold.points - rival.points;
    let loss = rival.log_weight - gold.log_weight + per_point * lacking;
    if lacking <= 0.0 || loss <= margin.map_or(0.0, |margin| margin * MARGIN_TOLERANCE) {
        return Ok(None);
    }

    let mut changes = Changes::new();
    for (parse, sign) in [(gold, 1.0), (rival, -1.0)] {
        for edge in parse.edges {
            if let Some(parameter) = weights.parameters.of_rule(example.forest.edges[edge].rule) {
                *changes.entry(parameter).or_insert(0.0) += sign;
            }
        }
    }
    changes.retain(|_, change| *change != 0.0);

    if margin.is_some() {
        // The least change that would remove the loss, but no more than the perceptron's own.
        let squared_length: f64 = changes.values().map(|change| change * change).sum();
        let scale = (loss / squared_length).min(1.0);
        for change in changes.values_mut() {
            *change *= scale;
        }
    }
    Ok(Some(changes))
}

/// One parse of an example.
struct Parse {
    edges: Vec<usize>,
    log_weight: f64,
    points: f64,
}

fn best_gold(example: &Example, weights: Weights) -> Result<Parse, NoSum> {
    let bias = |&is_gold: &bool| if is_gold { 0 } else { BARRED };
    let biases: Vec<Rank> = example.agreement.is_gold.iter().map(bias).collect();
    best(example, weights, &biases)
}

/// The best parse when each point counts against its parse by `per_point`. An edge round a cycle is
/// left alone, since a start for each time round could leave no best parse.
fn best_rival(example: &Example, weights: Weights, per_point: f64) -> Result<Parse, NoSum> {
    let Example { forest, agreement } = example;
    let mut biases = vec![0; forest.edges.len()];
    for (id, node) in forest.nodes_with_ids() {
        for edge in edge_indexes(node).filter(|&edge| !goes_round(forest, id, edge)) {
            biases[edge] = rank(-per_point * f64::from(agreement.points[edge]));
        }
    }
    best(example, weights, &biases)
}

/// The best parse when a bias is added to the rank of each edge.
fn best(example: &Example, weights: Weights, biases: &[Rank]) -> Result<Parse, NoSum> {
    let Example { forest, agreement } = example;
    let weight = |edge: usize| example.edge_weight(edge, weights);
    let ranking = Ranking::by_index(forest, |edge| rank(weight(edge)) + biases[edge]);
    let edges = ranking.map_err(NoSum::Diverges)?.best_edges(forest);
    Ok(Parse {
        log_weight: edges.iter().map(|&edge| weight(edge)).sum(),
        points: edges.iter().map(|&edge| f64::from(agreement.points[edge])).sum(),
        edges,
    })
}
