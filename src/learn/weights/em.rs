//! Expectation maximisation by the inside-outside algorithm (Baker, 1979; Lari and Young, 1990),
//! over the parses that the brackets allow (Pereira and Schabes, 1992).
//!
//! Each round counts how often each rule is expected in the gold parses under the current weights,
//! and makes the relative frequencies the new weights.

use std::fmt::Write;

use fastrand::Rng;

use super::CONVERGED;
use super::example::Among;
use super::examples::Examples;
use super::observer::Observer;
use crate::corpus::treebank::Tree;
use crate::learn::spelling;
use crate::text::{Diagnostic, SharedSort};

/// A seed adds up to this much to each first log weight.
const MAX_DISTURBANCE: f64 = 3.0;

/// The log weights after at most `rounds`. The observer is told the log likelihood.
///
/// A `seed` disturbs the first weights, since EM never tells apart rules that start out alike.
pub fn train(
    examples: &mut Examples,
    rounds: usize,
    seed: Option<u64>,
    observer: &mut dyn Observer,
) -> Result<Vec<f64>, Diagnostic> {
    let parameters = examples.parameters();
    let mut log_weights = parameters.initial().to_vec();
    if let Some(mut rng) = seed.map(Rng::with_seed) {
        for weight in &mut log_weights {
            *weight += MAX_DISTURBANCE * rng.f64();
        }
    }
    let mut log_weights = parameters.normalized(log_weights);

    let mut last_likelihood = f64::NEG_INFINITY;
    for round in 0..=rounds {
        let weights = parameters.with(&log_weights);
        let mut counts = vec![0.0; parameters.count()];
        let mut likelihood = 0.0;
        examples.visit_all(observer, &mut |example| {
            likelihood += example.expect(weights, Among::Gold, &mut counts, 1.0)?;
            Ok(())
        })?;
        observer.round(round, likelihood);

        if round == rounds || likelihood - last_likelihood <= CONVERGED * likelihood.abs() {
            break;
        }
        parameters.distribute(&counts, &mut log_weights);
        last_likelihood = likelihood;
    }
    Ok(log_weights)
}

/// The text of a grammar with every rule in Chomsky normal form over so many categories and the
/// words of a corpus.
pub fn full_grammar(trees: &[Tree], category_count: usize) -> String {
    let leaves = trees.iter().flat_map(|tree| &tree.leaves);
    let mut words: Vec<&str> = leaves.map(|leaf| leaf.word.name()).collect();
    words.shared_sort();
    words.dedup();
    let categories: Vec<String> = (1..=category_count).map(|number| format!("c{number}")).collect();

    let mut text = format!("\n:- start(s).\n\ns --> {}.\n", categories.join(" | "));
    for mother in &categories {
        text.push('\n');
        for left in &categories {
            for right in &categories {
                let _ = writeln!(text, "{mother} --> {left}, {right}.");
            }
        }
    }

    text.push('\n');
    for word in words {
        for category in &categories {
            let _ = writeln!(text, "{} := {category}.", spelling::word(word));
        }
    }
    text
}
