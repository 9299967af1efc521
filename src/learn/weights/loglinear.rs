//! A conditional log-linear model of parses, whose features are the counts of rules (Johnson and
//! others, 1999), with its expectations taken on the forest (Miyao and Tsujii, 2002).
//!
//! Training makes the gold parses as likely as it can among all the parses of their sentences. The
//! gradient for a rule is its expected count in all parses, less that in the gold ones.

use super::example::Among;
use super::examples::Examples;
use super::lbfgs::{Evaluation, Lbfgs};
use super::observer::Observer;
use crate::text::Diagnostic;

/// A Gaussian prior on the log weights.
pub(super) struct Prior {
    pub mean: Vec<f64>,
    /// The penalty is this times half the squared distance from the mean.
    pub l2: f64,
}

/// The log weights after at most `rounds`. The observer is told the penalised log likelihood.
///
/// `l2` says how strongly the log weights are drawn to the grammar's own.
pub fn train(
    examples: &mut Examples,
    rounds: usize,
    l2: f64,
    observer: &mut dyn Observer,
) -> Result<Vec<f64>, Diagnostic> {
    let prior = Prior { mean: examples.starting_weights(), l2 };
    let start = objective(examples, &prior.mean, &prior, observer)?;
    let mut search = Lbfgs::new(prior.mean.clone(), start);
    observer.round(0, -search.value());

    for round in 1..=rounds {
        let has_moved =
            search.descend(&mut |point| objective(examples, point, &prior, observer).ok());
        if !has_moved {
            break;
        }
        observer.round(round, -search.value());
    }
    Ok(search.into_point())
}

/// What is minimised: minus the log probability of the gold parses among all, plus the penalty.
pub(super) fn objective(
    examples: &mut Examples,
    log_weights: &[f64],
    prior: &Prior,
    observer: &mut dyn Observer,
) -> Result<Evaluation, Diagnostic> {
    let distances = || log_weights.iter().zip(&prior.mean).map(|(weight, mean)| weight - mean);
    let mut value = prior.l2 / 2.0 * distances().map(|distance| distance * distance).sum::<f64>();
    let mut gradient: Vec<f64> = distances().map(|distance| prior.l2 * distance).collect();

    let parameters = examples.parameters();
    let weights = parameters.with(log_weights);
    examples.visit_all(observer, &mut |example| {
        value += example.expect(weights, Among::All, &mut gradient, 1.0)?;
        value -= example.expect(weights, Among::Gold, &mut gradient, -1.0)?;
        Ok(())
    })?;
    Ok(Evaluation { value, gradient })
}
