//! What all the parses of a sentence say together: its probability, and that of each phrase.
//!
//! If `I saw a girl with a telescope` has two parses with weights 0.3 and 0.1, its probability is
//! 0.4. A phrase that only the first parse has gets the posterior 0.75. Both come from the
//! inside-outside algorithm on the forest, so no parse is listed.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::excerpt::excerpt;
use crate::corpus::Lattice;
use crate::forest::{Forest, Inside, NodeKind, treebank_name};
use crate::grammar::{Grammar, NonterminalId};
use crate::text::Diagnostic;

/// A label over a span, and how likely a parse is to have it.
#[derive(Debug)]
pub struct Posterior {
    pub label: &'static str,
    /// The positions in the lattice at which the span begins and ends.
    pub from: u32,
    pub to: u32,
    /// The words of the span, or those at its ends if it is long.
    pub text: String,
    /// The number of such phrases that a parse is expected to have. It can exceed 1 where a phrase
    /// has a daughter with the same label and span.
    pub expected: f64,
}

/// A label over a span. These sort from the left, and with the longer span first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct LabelledSpan {
    from: u32,
    to: Reverse<u32>,
    label: &'static str,
}

/// The label that trees show for a nonterminal, or `None` if they leave it out.
pub fn shown_name(grammar: &Grammar, id: NonterminalId) -> Option<&'static str> {
    let name = grammar.nonterminal(id).name.name();
    if grammar.has_treebank_shape { treebank_name(name) } else { Some(name) }
}

/// The logarithm of the summed weights of all parses.
pub fn log_probability(grammar: &Grammar, forest: &Forest) -> Result<f64, Diagnostic> {
    let inside = Inside::of(forest).map_err(|no_sum| no_sum.diagnostic(grammar, forest))?;
    Ok(inside.log_total())
}

/// The posterior of each labelled span that some parse has: from the left, and the longer first.
pub fn posteriors(
    grammar: &Grammar,
    forest: &Forest,
    lattice: &Lattice,
) -> Result<Vec<Posterior>, Diagnostic> {
    let edge_counts = Inside::of(forest)
        .and_then(|inside| inside.expected_counts())
        .map_err(|no_sum| no_sum.diagnostic(grammar, forest))?;

    let mut sums = BTreeMap::new();
    for node in &forest.nodes {
        if let NodeKind::Phrase { nonterminal, .. } = node.kind
            && let Some(label) = shown_name(grammar, nonterminal)
        {
            let span = LabelledSpan { from: node.from, to: Reverse(node.to), label };
            let count: f64 = node.edges.clone().map(|edge| edge_counts[edge as usize]).sum();
            *sums.entry(span).or_insert(0.0) += count;
        }
    }

    let mut posteriors = Vec::new();
    for (LabelledSpan { from, to: Reverse(to), label }, expected) in sums {
        if expected > 0.0 {
            posteriors.push(Posterior {
                label,
                from,
                to,
                text: excerpt(lattice, from, to),
                expected,
            });
        }
    }
    Ok(posteriors)
}
