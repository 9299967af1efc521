//! A context-free grammar in the form that CKY needs: no rule has more than two daughters.
//!
//! A longer rule is binarised from the left, with a new category for each prefix of its daughters.
//! Rules that begin alike share those categories:
//!
//! ```text
//! np --> det, adj, n @ 0.3.        #1 --> det, adj @ 1.
//! np --> det, adj, pn @ 0.1.       np --> #1, n @ 0.3.        np --> #1, pn @ 0.1.
//! ```
//!
//! The binary rules are then grouped by their daughters, so that the parser combines each pair of
//! daughters once for all its mothers. The unary rules are ordered from the bottom up, so that one
//! pass applies them all.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lanes::IMPOSSIBLE;
use crate::text::SharedSort;

/// A category of the kernel's grammar. They are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DenseCategory(pub u32);

impl DenseCategory {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The position of a [`PlainRule`] in the list that the grammar was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlainRuleId(pub u32);

impl PlainRuleId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A rule before it is binarised. It has at least one daughter.
pub struct PlainRule {
    pub mother: DenseCategory,
    pub daughters: Vec<DenseCategory>,
    pub log_weight: f32,
}

/// A rule with two daughters.
#[derive(Clone, Copy)]
pub struct BinaryRule {
    pub mother: DenseCategory,
    pub left: DenseCategory,
    pub right: DenseCategory,
    pub log_weight: f32,
    /// The plain rule that this one completes. It is `None` if this one only builds a prefix.
    pub origin: Option<PlainRuleId>,
}

/// A rule with one daughter.
#[derive(Clone, Copy)]
pub struct UnaryRule {
    pub mother: DenseCategory,
    pub daughter: DenseCategory,
    pub log_weight: f32,
    pub origin: PlainRuleId,
}

/// Two categories that are the daughters of some binary rules.
pub struct DaughterPair {
    pub left: DenseCategory,
    pub right: DenseCategory,
    /// Where those rules lie in [`DenseGrammar::binary`].
    rules: Range<usize>,
}

/// The rules that have one category as their mother.
#[derive(Clone, Default)]
pub struct Expansions {
    pub binary: Vec<BinaryRule>,
    pub unary: Vec<UnaryRule>,
}

/// A binarised grammar, without its lexicon.
pub struct DenseGrammar {
    start: DenseCategory,
    /// The binary rules, sorted by their daughters.
    binary: Vec<BinaryRule>,
    pairs: Vec<DaughterPair>,
    /// The rules that build a category come before those that use it, as far as cycles allow.
    unary: Vec<UnaryRule>,
    has_unary_cycle: bool,
    /// The same rules again, for each category.
    expansions: Vec<Expansions>,
    is_mother: Vec<bool>,
    log_priors: Vec<f32>,
}

impl DenseGrammar {
    /// Binarises `rules`, whose categories are all below `category_count`.
    ///
    /// Returns `None` if a cycle of unary rules might gain weight, since no parse is then the best.
    pub fn new(category_count: usize, start: DenseCategory, rules: &[PlainRule]) -> Option<Self> {
        let Binarised { category_count, mut binary, unary } = binarise(category_count, rules)?;

        let UnaryOrder { acyclic: mut unary, cyclic } = order_bottom_up(category_count, &unary);
        if cyclic.iter().any(|rule| rule.log_weight > 0.0) {
            return None;
        }
        let has_unary_cycle = !cyclic.is_empty();
        unary.extend(cyclic);

        binary.shared_sort_by_key(|rule| (rule.left, rule.right));
        let pairs = group_by_daughters(&binary);

        let mut expansions = vec![Expansions::default(); category_count];
        let mut is_mother = vec![false; category_count];
        for &rule in &binary {
            expansions[rule.mother.index()].binary.push(rule);
            is_mother[rule.mother.index()] = true;
        }
        for &rule in &unary {
            expansions[rule.mother.index()].unary.push(rule);
            is_mother[rule.mother.index()] = true;
        }

        let log_priors = estimate_log_priors(category_count, start, &binary, &unary);
        Some(Self {
            start,
            binary,
            pairs,
            unary,
            has_unary_cycle,
            expansions,
            is_mother,
            log_priors,
        })
    }

    pub fn start(&self) -> DenseCategory {
        self.start
    }

    /// The number of categories, with those that binarising has added.
    pub fn category_count(&self) -> usize {
        self.expansions.len()
    }

    pub fn binary_rule_count(&self) -> usize {
        self.binary.len()
    }

    /// Each pair of daughters that some binary rule has, once.
    pub fn pairs(&self) -> &[DaughterPair] {
        &self.pairs
    }

    /// The binary rules that have these daughters.
    #[inline]
    pub fn rules_over(&self, pair: &DaughterPair) -> &[BinaryRule] {
        &self.binary[pair.rules.clone()]
    }

    /// The unary rules, from the bottom up.
    pub fn unary_rules(&self) -> &[UnaryRule] {
        &self.unary
    }

    /// Whether some category can be built from itself by unary rules.
    pub fn has_unary_cycle(&self) -> bool {
        self.has_unary_cycle
    }

    /// The rules that build a category.
    #[inline]
    pub fn expansions(&self, mother: DenseCategory) -> &Expansions {
        &self.expansions[mother.index()]
    }

    /// For each category, whether some rule builds it.
    pub fn is_mother(&self) -> &[bool] {
        &self.is_mother
    }

    /// Roughly how likely a tree is to have this category, as a logarithm.
    #[inline]
    pub fn log_prior(&self, category: DenseCategory) -> f32 {
        self.log_priors[category.index()]
    }
}

/// Rules of at most two daughters, in the order of the plain rules.
struct Binarised {
    category_count: usize,
    binary: Vec<BinaryRule>,
    unary: Vec<UnaryRule>,
}

/// Returns `None` if a rule has no daughter.
fn binarise(mut category_count: usize, rules: &[PlainRule]) -> Option<Binarised> {
    let mut binary = Vec::new();
    let mut unary = Vec::new();
    let mut prefixes = FxHashMap::default();
    for (id, rule) in (0..).map(PlainRuleId).zip(rules) {
        let PlainRule { mother, log_weight, .. } = *rule;
        let (&last, before) = rule.daughters.split_last()?;
        let Some((&first, middle)) = before.split_first() else {
            unary.push(UnaryRule { mother, daughter: last, log_weight, origin: id });
            continue;
        };

        let mut left = first;
        for &right in middle {
            left = *prefixes.entry((left, right)).or_insert_with(|| {
                let mother = DenseCategory(category_count as u32);
                category_count += 1;
                binary.push(BinaryRule { mother, left, right, log_weight: 0.0, origin: None });
                mother
            });
        }
        binary.push(BinaryRule { mother, left, right: last, log_weight, origin: Some(id) });
    }
    Some(Binarised { category_count, binary, unary })
}

fn group_by_daughters(sorted: &[BinaryRule]) -> Vec<DaughterPair> {
    let mut pairs = Vec::new();
    let mut first = 0;
    for group in sorted.chunk_by(|one, other| one.left == other.left && one.right == other.right) {
        let end = first + group.len();
        pairs.push(DaughterPair { left: group[0].left, right: group[0].right, rules: first..end });
        first = end;
    }
    pairs
}

/// Unary rules after a topological sort.
struct UnaryOrder {
    /// The rules that could be sorted. Each comes after all that build its daughter.
    acyclic: Vec<UnaryRule>,
    /// The rules that lie on a cycle, or above one.
    cyclic: Vec<UnaryRule>,
}

/// Sorts unary rules by Kahn's algorithm.
fn order_bottom_up(category_count: usize, rules: &[UnaryRule]) -> UnaryOrder {
    // For each category: how many rules that build it are still unsorted, and the rules that use
    // it.
    let mut unsorted_builders = vec![0; category_count];
    let mut users = vec![Vec::new(); category_count];
    for &rule in rules {
        unsorted_builders[rule.mother.index()] += 1;
        users[rule.daughter.index()].push(rule);
    }

    let mut ready: Vec<usize> =
        (0..category_count).filter(|&category| unsorted_builders[category] == 0).collect();
    let mut acyclic = Vec::with_capacity(rules.len());
    while let Some(category) = ready.pop() {
        for rule in std::mem::take(&mut users[category]) {
            let mother = rule.mother.index();
            unsorted_builders[mother] -= 1;
            if unsorted_builders[mother] == 0 {
                ready.push(mother);
            }
            acyclic.push(rule);
        }
    }
    UnaryOrder { acyclic, cyclic: users.into_iter().flatten().collect() }
}

/// The log weight of the best path of rules from the start down to each category. Pruning needs
/// only a rough figure, so the sisters on the way are ignored. A weight above 1 counts as 1, which
/// lets the iteration end.
fn estimate_log_priors(
    category_count: usize,
    start: DenseCategory,
    binary: &[BinaryRule],
    unary: &[UnaryRule],
) -> Vec<f32> {
    let mut priors = vec![IMPOSSIBLE; category_count];
    priors[start.index()] = 0.0;
    loop {
        let mut has_changed = false;
        let mut descend = |mother: DenseCategory, daughter: DenseCategory, log_weight: f32| {
            let offered = priors[mother.index()] + log_weight.min(0.0);
            if offered > priors[daughter.index()] {
                priors[daughter.index()] = offered;
                has_changed = true;
            }
        };
        for rule in unary.iter().rev() {
            descend(rule.mother, rule.daughter, rule.log_weight);
        }
        for rule in binary.iter().rev() {
            descend(rule.mother, rule.left, rule.log_weight);
            descend(rule.mother, rule.right, rule.log_weight);
        }
        if !has_changed {
            return priors;
        }
    }
}
