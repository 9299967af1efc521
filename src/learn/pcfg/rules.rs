//! Counts rules, with horizontal Markovisation (Collins, 1997; Klein and Manning, 2003).
//!
//! A phrase yields its daughters one by one, from the right. `@NP|NN` is a *prefix*: it stands for
//! the daughters of an NP that come before an NN. So `NP --> DT, JJ, NN` is counted as
//!
//! ```text
//! NP --> @NP|NN, NN.    @NP|NN --> @NP|JJ, JJ.    @NP|JJ --> DT.
//! ```
//!
//! and rules that share such a stretch share their counts. A prefix keeps the NP's mark but not its
//! ancestors, which would cost the parser time and gain nothing.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::corpus::{Corpus, Node, tally};
use super::options::PcfgOptions;
use crate::term::Symbol;

/// The category of a row of fragments, for sentences that the other rules cannot parse.
const FRAGMENTS: &str = "@fragments";
/// It is so small that any proper parse is preferred.
const FRAGMENTS_PROBABILITY: f64 = 1e-30;

/// For each mother, the probability of each list of daughters. The maps are sorted, so that the
/// same corpus gives the same bytes.
pub type Rules = BTreeMap<String, BTreeMap<Vec<String>, f64>>;

/// The rules of a corpus whose nodes have these `names`.
pub fn estimate(corpus: &Corpus, names: &[Symbol], options: PcfgOptions) -> Rules {
    let counts = match options.horizontal {
        Some(order) => {
            let min_count = if options.smoothing { corpus.min_count() } else { 0 };
            count_markovised(corpus, names, order, min_count)
        }
        None => count_whole(corpus, names),
    };
    let mut rules = counts.into_probabilities();
    if options.smoothing {
        add_fragments(&mut rules, corpus, names);
    }
    rules
}

/// For each mother, how often it had each list of daughters.
#[derive(Default)]
struct RuleCounts(FxHashMap<Symbol, FxHashMap<Vec<Symbol>, f64>>);

impl RuleCounts {
    fn add(&mut self, mother: Symbol, daughters: Vec<Symbol>) {
        *self.0.entry(mother).or_default().entry(daughters).or_default() += 1.0;
    }

    fn into_probabilities(self) -> Rules {
        let mut rules = Rules::new();
        for (mother, counts) in self.0 {
            let total: f64 = counts.values().sum();
            let alternatives = rules.entry(mother.to_string()).or_default();
            for (daughters, count) in counts {
                alternatives
                    .insert(daughters.iter().map(Symbol::to_string).collect(), count / total);
            }
        }
        rules
    }
}

/// The phrases, each with its name.
fn phrases<'a>(
    corpus: &'a Corpus,
    names: &'a [Symbol],
) -> impl Iterator<Item = (&'a Node, Symbol)> {
    corpus.nodes.iter().zip(names.iter().copied()).filter(|(node, _)| !node.is_tag())
}

fn count_whole(corpus: &Corpus, names: &[Symbol]) -> RuleCounts {
    let mut counts = RuleCounts::default();
    for (node, name) in phrases(corpus, names) {
        counts.add(name, node.daughters.iter().map(|&daughter| names[daughter]).collect());
    }
    counts
}

/// A prefix names the `order` sisters after it, or none if it occurs less than `min_count` times.
fn count_markovised(
    corpus: &Corpus,
    names: &[Symbol],
    order: usize,
    min_count: usize,
) -> RuleCounts {
    // For each phrase, the prefix before each daughter but the first.
    let mut prefixes: Vec<Vec<Symbol>> = Vec::new();
    for (node, _) in phrases(corpus, names) {
        let before = |position: usize| {
            let later = &node.daughters[position..];
            prefix_name(corpus, node, &later[..order.min(later.len())])
        };
        prefixes.push((1..node.daughters.len()).map(before).collect());
    }
    let uses = tally(prefixes.iter().flatten().copied());

    let mut counts = RuleCounts::default();
    for ((node, name), prefixes) in phrases(corpus, names).zip(&prefixes) {
        let mut mother = name;
        for (&prefix, &daughter) in prefixes.iter().zip(&node.daughters[1..]).rev() {
            let is_rare = uses[&prefix] < min_count;
            let prefix = if is_rare { prefix_name(corpus, node, &[]) } else { prefix };
            counts.add(mother, vec![prefix, names[daughter]]);
            mother = prefix;
        }
        counts.add(mother, vec![names[node.daughters[0]]]);
    }
    counts
}

/// The category for the daughters of `node` that come before these `sisters`.
fn prefix_name(corpus: &Corpus, node: &Node, sisters: &[usize]) -> Symbol {
    let sisters: Vec<&str> =
        sisters.iter().map(|&sister| corpus.nodes[sister].category.name()).collect();
    let mark = node.mark.map(|mark| format!("+{mark}")).unwrap_or_default();
    Symbol::new(&format!("@{}{mark}|{}", node.category, sisters.join(" ")))
}

/// Lets a sentence be any row of tags and phrases.
fn add_fragments(rules: &mut Rules, corpus: &Corpus, names: &[Symbol]) {
    let pieces = fragment_pieces(corpus, names);
    let share = 0.5 / pieces.len() as f64;
    let row = rules.entry(FRAGMENTS.into()).or_default();
    for piece in pieces {
        row.insert(vec![piece.into()], share);
        row.insert(vec![FRAGMENTS.into(), piece.into()], share);
    }

    let start = rules.entry(corpus.start.to_string()).or_default();
    start.insert(vec![FRAGMENTS.into()], FRAGMENTS_PROBABILITY);
}

/// The name of every tag, and the commonest name of each category of phrase. The other phrases
/// would cost time on every sentence and add little.
fn fragment_pieces(corpus: &Corpus, names: &[Symbol]) -> Vec<&'static str> {
    let mut groups: BTreeMap<&str, BTreeMap<&str, usize>> = BTreeMap::new();
    for (node, &name) in corpus.nodes.iter().zip(names) {
        if node.mother.is_some() {
            let group = if node.is_tag() { name } else { node.category };
            *groups.entry(group.name()).or_default().entry(name.name()).or_default() += 1;
        }
    }
    let commonest = |counts: &BTreeMap<&'static str, usize>| {
        counts.iter().max_by_key(|&(_, &count)| count).map(|(&name, _)| name)
    };
    groups.values().filter_map(commonest).collect()
}
