//! Learns which words and daughters are worth showing in a category's name.
//!
//! Klein and Manning (2003) chose such splits by hand for English: `IN` by its word, `VP` by its
//! verb's tag, a possessive `NP`. Here each category gets a decision list instead. The next mark is
//! the word, or the daughter, that says most about where the nodes that are still unmarked stand,
//! measured as a gain in the log likelihood of their mothers and sisters.
//!
//! For example, `of` is nearly always in a PP, and `if` in an SBAR. So `IN` becomes `IN+of`,
//! `IN+if`, and a plain `IN` for the words that tell too little.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::corpus::{Corpus, Node};
use crate::term::Symbol;
use crate::text::SharedSort;

/// The least gains, in nats. Lower bars give larger and slower grammars that are no more accurate.
const MIN_GAIN_OF_WORD: f64 = 120.0;
const MIN_GAIN_OF_DAUGHTER: f64 = 200.0;

/// Gives marks to the nodes that deserve them.
pub fn learn(corpus: &mut Corpus) {
    let contexts = contexts(corpus);
    mark(corpus, &contexts, Level::Tags);
    // In the second round a phrase can take over the mark of a daughter: S, from a VP with TO.
    for _ in 0..2 {
        mark(corpus, &contexts, Level::Phrases);
    }
}

/// The nodes that are being marked.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Tags,
    Phrases,
}

impl Level {
    fn of(node: &Node) -> Level {
        if node.is_tag() { Level::Tags } else { Level::Phrases }
    }

    fn min_gain(self) -> f64 {
        match self {
            Level::Tags => MIN_GAIN_OF_WORD,
            Level::Phrases => MIN_GAIN_OF_DAUGHTER,
        }
    }
}

/// The side of a node on which a sister stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Left,
    Right,
}

/// The number of a *context*: a mother's category, with a side and the sister there, if any.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct ContextId(usize);

/// A node's contexts, one for each side.
type Contexts = [ContextId; 2];

/// A node as the decision list sees it.
struct Case {
    node: usize,
    candidates: Vec<Symbol>,
    contexts: Contexts,
}

fn contexts(corpus: &Corpus) -> Vec<Contexts> {
    let mut ids = FxHashMap::default();
    let mut contexts = vec![Contexts::default(); corpus.nodes.len()];
    for mother in &corpus.nodes {
        let mut intern = |side: Side, position: Option<usize>| {
            let sister = position.and_then(|position| mother.daughters.get(position));
            let category = sister.map(|&sister| corpus.nodes[sister].category);
            let next = ContextId(ids.len());
            *ids.entry((side, mother.category, category)).or_insert(next)
        };
        for (position, &daughter) in mother.daughters.iter().enumerate() {
            let left = intern(Side::Left, position.checked_sub(1));
            let right = intern(Side::Right, Some(position + 1));
            contexts[daughter] = [left, right];
        }
    }
    contexts
}

/// The marks that a node could have. For a tag that is its word. For a phrase they are its
/// daughters, with and without their own marks, and `flat` if all of those are tags.
fn candidates(corpus: &Corpus, node: &Node) -> Vec<Symbol> {
    if let Some(word) = node.word {
        return vec![Symbol::new(&word.name().to_lowercase())];
    }

    let mut names = Vec::new();
    for daughter in corpus.daughters(node) {
        names.push(daughter.category);
        if let Some(mark) = daughter.mark {
            names.push(Symbol::new(&format!("{}.{mark}", daughter.category)));
        }
    }
    if corpus.daughters(node).all(Node::is_tag) {
        names.push(Symbol::new("flat"));
    }
    names.shared_sort();
    names.dedup();
    names
}

/// Marks all the tags, or all the phrases, afresh.
fn mark(corpus: &mut Corpus, contexts: &[Contexts], level: Level) {
    let mut groups: FxHashMap<_, Vec<Case>> = FxHashMap::default();
    for (index, node) in corpus.nodes.iter().enumerate() {
        if Level::of(node) == level && node.mother.is_some() {
            let case = Case {
                node: index,
                candidates: candidates(corpus, node),
                contexts: contexts[index],
            };
            groups.entry((node.category, node.functions)).or_default().push(case);
        }
    }

    for mut unmarked in groups.into_values() {
        for case in &unmarked {
            corpus.nodes[case.node].mark = None;
        }
        while let Some(mark) = best_mark(&unmarked, level.min_gain()) {
            for case in unmarked.extract_if(.., |case| case.candidates.contains(&mark)) {
                corpus.nodes[case.node].mark = Some(mark);
            }
        }
    }
}

/// The candidate with the greatest gain, if that is enough. Of equals, the first by name wins.
fn best_mark(cases: &[Case], min_gain: f64) -> Option<Symbol> {
    let mut all_counts: FxHashMap<ContextId, f64> = FxHashMap::default();
    let mut counts_with: FxHashMap<Symbol, BTreeMap<ContextId, f64>> = FxHashMap::default();
    for case in cases {
        for context in case.contexts {
            *all_counts.entry(context).or_default() += 1.0;
            for &candidate in &case.candidates {
                *counts_with.entry(candidate).or_default().entry(context).or_default() += 1.0;
            }
        }
    }

    let context_count = 2.0 * cases.len() as f64;
    let gain = |counts: &BTreeMap<ContextId, f64>| {
        let given_context: f64 =
            counts.iter().map(|(context, &count)| log_likelihood(count, all_counts[context])).sum();
        let blind = log_likelihood(counts.values().sum(), context_count);
        // Akaike's penalty, for one more parameter in each context.
        given_context - blind - counts.len() as f64
    };
    let gains = counts_with.iter().map(|(&candidate, counts)| (candidate, gain(counts)));
    let (best, _) = gains.filter(|&(_, gain)| gain >= min_gain).max_by(
        |(one, one_gain), (other, other_gain)| {
            one_gain.total_cmp(other_gain).then_with(|| other.name().cmp(one.name()))
        },
    )?;
    Some(best)
}

/// The log likelihood of dividing `whole` cases into `part` and the rest.
fn log_likelihood(part: f64, whole: f64) -> f64 {
    let term = |count: f64| if count > 0.0 { count * (count / whole).ln() } else { 0.0 };
    term(part) + term(whole - part)
}
