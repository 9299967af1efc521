//! What all the parses of a sentence say together: its probability, and that of each phrase.

use std::collections::BTreeMap;

use crate::chart::Parser;
use crate::forest::{Inside, NodeKind, treebank_name};
use crate::grammar::{Grammar, NonterminalId};
use crate::text::Diagnostic;

/// A label over a span, with the number of such phrases that a parse is expected to have.
#[derive(Debug)]
pub struct Posterior {
    pub label: &'static str,
    /// The lattice's vertices.
    pub from: u32,
    pub to: u32,
    pub text: String,
    pub expected: f64,
}

/// The label that trees show for a nonterminal; `None` if they leave it out.
pub fn shown_name(grammar: &Grammar, id: NonterminalId) -> Option<&'static str> {
    let name = grammar.nonterminal(id).name.name();
    if grammar.has_treebank_shape { treebank_name(name) } else { Some(name) }
}

impl Parser {
    /// The log of the summed weights of the last sentence's parses.
    pub fn log_probability(&self) -> Result<f64, Diagnostic> {
        Ok(Inside::of(&self.forest)
            .map_err(|why| why.diagnostic(self.grammar(), &self.forest))?
            .log_total())
    }

    /// From the left, and the longer first.
    pub fn posteriors(&self) -> Result<Vec<Posterior>, Diagnostic> {
        let counts = Inside::of(&self.forest).and_then(|inside| inside.expected_counts());
        let counts = counts.map_err(|why| why.diagnostic(self.grammar(), &self.forest))?;
        let mut sums = BTreeMap::new();
        for node in &self.forest.nodes {
            if let NodeKind::Phrase { nonterminal, .. } = node.kind
                && let Some(label) = shown_name(self.grammar(), nonterminal)
            {
                let count: f64 = node.edges.clone().map(|edge| counts[edge as usize]).sum();
                *sums.entry((node.from, std::cmp::Reverse(node.to), label)).or_insert(0.0) += count;
            }
        }
        let posteriors = sums.into_iter().filter(|&(_, expected)| expected > 0.0);
        let posteriors = posteriors.map(|((from, to, label), expected)| Posterior {
            label,
            from,
            to: to.0,
            text: self.words_between(from, to.0).join(" "),
            expected,
        });
        Ok(posteriors.collect())
    }

    /// The words along one path; of a long one, only those at its ends.
    fn words_between(&self, from: u32, to: u32) -> Vec<&str> {
        const AT_EACH_END: usize = 5;
        let lattice = &self.lattice;
        let inner = &lattice.words[lattice.leaving(from).start..lattice.leaving(to).start];
        let mut reaches_end = vec![to];
        let mut path = Vec::new();
        if lattice.is_linear() {
            let (first, rest) = inner.split_at(inner.len().min(AT_EACH_END + 1));
            path.extend(first.iter().chain(&rest[rest.len().saturating_sub(AT_EACH_END)..]));
        } else {
            let useful = inner.iter().rev().filter(|word| {
                let is_useful = reaches_end.contains(&word.to);
                reaches_end.extend(is_useful.then_some(word.from));
                is_useful
            });
            let mut at = from;
            for word in useful.collect::<Vec<_>>().into_iter().rev() {
                if word.from == at {
                    path.push(word);
                    at = word.to;
                }
            }
        }
        let mut words: Vec<&str> = path.into_iter().map(|word| lattice.text(word)).collect();
        if words.len() > 2 * AT_EACH_END {
            words.splice(AT_EACH_END..words.len() - AT_EACH_END, ["…"]);
        }
        words
    }
}
