//! A context-free grammar as numbers, binarised and ordered for the dense CKY kernel.

use std::ops::Range;

use rustc_hash::FxHashMap;

/// Categories are numbered from 0.
pub type Category = u32;
/// A rule's place in the list that the grammar was made from.
pub type RuleId = u32;

/// A rule as it is given. It has at least one daughter.
pub struct PlainRule {
    pub mother: Category,
    pub daughters: Vec<Category>,
    pub log_weight: f32,
}

/// A rule of one or two daughters. In a unary rule, `right` means nothing.
#[derive(Clone, Copy)]
pub(crate) struct Rule {
    pub mother: Category,
    pub left: Category,
    pub right: Category,
    pub log_weight: f32,
    /// `None` for a rule that builds the first daughters of a longer one.
    pub id: Option<RuleId>,
}

/// Two daughters, and the binary rules that have them.
pub(crate) struct Pair {
    pub left: Category,
    pub right: Category,
    pub rules: Range<usize>,
}

pub struct DenseGrammar {
    pub(crate) start: Category,
    pub(crate) pairs: Vec<Pair>,
    pub(crate) binary: Vec<Rule>,
    /// The binary and the unary rules of each category.
    by_mother: Vec<[Vec<Rule>; 2]>,
    /// Rules that build a category come before those that use it, as far as cycles allow.
    pub(crate) unary: Vec<Rule>,
    pub(crate) has_unary_cycle: bool,
    /// Whether each category is the mother of some rule.
    pub(crate) has_rules: Vec<bool>,
    /// How often each category is expected in a tree; pruning needs only a rough figure.
    pub(crate) log_priors: Vec<f32>,
}

impl DenseGrammar {
    /// `None` if a cycle of unary rules might gain weight, which leaves no best parse.
    pub fn new(mut categories: usize, start: Category, rules: &[PlainRule]) -> Option<Self> {
        let (mut binary, mut unary) = (Vec::new(), Vec::new());
        let mut prefixes = FxHashMap::default();
        for (id, &PlainRule { mother, ref daughters, log_weight }) in (0..).zip(rules) {
            let (&right, before) = daughters.split_last()?;
            let extend = |left, right| {
                *prefixes.entry((left, right)).or_insert_with(|| {
                    let mother = categories as Category;
                    categories += 1;
                    binary.push(Rule { mother, left, right, log_weight: 0.0, id: None });
                    mother
                })
            };
            match before.iter().copied().reduce(extend) {
                Some(left) => binary.push(Rule { mother, left, right, log_weight, id: Some(id) }),
                None => unary.push(Rule { mother, left: right, right, log_weight, id: Some(id) }),
            }
        }
        let (unary, acyclic) = bottom_up(categories, &unary);
        if unary[acyclic..].iter().any(|rule| rule.log_weight > 0.0) {
            return None;
        }

        binary.sort_by_key(|rule| (rule.left, rule.right));
        let mut pairs: Vec<Pair> = Vec::new();
        for same in binary.chunk_by(|a, b| (a.left, a.right) == (b.left, b.right)) {
            let first = pairs.last().map_or(0, |pair| pair.rules.end);
            let rules = first..first + same.len();
            pairs.push(Pair { left: same[0].left, right: same[0].right, rules });
        }
        let mut by_mother = vec![[Vec::new(), Vec::new()]; categories];
        binary.iter().for_each(|&rule| by_mother[rule.mother as usize][0].push(rule));
        unary.iter().for_each(|&rule| by_mother[rule.mother as usize][1].push(rule));
        Some(DenseGrammar {
            start,
            log_priors: log_priors(categories, start, &binary, &unary),
            has_unary_cycle: acyclic < unary.len(),
            has_rules: by_mother.iter().map(|rules| rules.iter().flatten().count() > 0).collect(),
            pairs,
            binary,
            by_mother,
            unary,
        })
    }

    pub(crate) fn categories(&self) -> usize {
        self.by_mother.len()
    }

    pub(crate) fn binary_rules_of(&self, mother: Category) -> impl Iterator<Item = &Rule> {
        self.by_mother[mother as usize][0].iter()
    }

    pub(crate) fn unary_rules_of(&self, mother: Category) -> impl Iterator<Item = &Rule> {
        self.by_mother[mother as usize][1].iter()
    }
}

/// Sorts unary rules topologically (Kahn), and says how many of them no cycle feeds.
fn bottom_up(categories: usize, rules: &[Rule]) -> (Vec<Rule>, usize) {
    let mut waiting = vec![0; categories];
    let mut uses = vec![Vec::new(); categories];
    for rule in rules {
        waiting[rule.mother as usize] += 1;
        uses[rule.left as usize].push(*rule);
    }
    let mut ready: Vec<usize> = (0..categories).filter(|&at| waiting[at] == 0).collect();
    let mut sorted = Vec::with_capacity(rules.len());
    while let Some(category) = ready.pop() {
        for rule in std::mem::take(&mut uses[category]) {
            let mother = rule.mother as usize;
            waiting[mother] -= 1;
            ready.extend((waiting[mother] == 0).then_some(mother));
            sorted.push(rule);
        }
    }
    let acyclic = sorted.len();
    sorted.extend(uses.into_iter().flatten());
    (sorted, acyclic)
}

/// The weight of the best path from the start down to each category, with no rule's above 1.
fn log_priors(categories: usize, start: Category, binary: &[Rule], unary: &[Rule]) -> Vec<f32> {
    let mut priors = vec![f32::NEG_INFINITY; categories];
    priors[start as usize] = 0.0;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for rule in unary.iter().rev().chain(binary.iter().rev()) {
            let offered = priors[rule.mother as usize] + rule.log_weight.min(0.0);
            for daughter in [rule.left, rule.right] {
                changed |= offered > priors[daughter as usize];
                priors[daughter as usize] = offered.max(priors[daughter as usize]);
            }
        }
    }
    priors
}
