//! The part of a grammar that one sentence can use.
//!
//! A treebank grammar has many rules for tags that a given sentence does not have. Such a rule is
//! left out, and so is a category that only such rules use, with the rules that build it. In a
//! sentence without a conjunction, say, `np --> #1, cc` goes, and `#1 --> np, comma` goes with it
//! unless another rule uses `#1`. That changes no result.
//!
//! The categories that remain are *active*. They are numbered afresh, to keep the table small.

use std::ops::Range;

use super::grammar::{DenseCategory, DenseGrammar};

/// The number of an active category, which holds for one sentence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ActiveCategory(u32);

impl ActiveCategory {
    /// Stands for a category that is not active.
    const NONE: ActiveCategory = ActiveCategory(u32::MAX);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Two daughters that have at least one active mother.
pub struct ActivePair {
    pub left: ActiveCategory,
    pub right: ActiveCategory,
    /// Where their mothers lie in [`ActiveGrammar::mothers`].
    mothers: Range<u32>,
}

/// What a binary rule makes of its pair of daughters.
#[derive(Clone, Copy)]
pub struct Mother {
    pub category: ActiveCategory,
    pub log_weight: f32,
}

/// A unary rule whose mother and daughter are both active.
#[derive(Clone, Copy)]
pub struct ActiveUnaryRule {
    pub mother: ActiveCategory,
    pub daughter: ActiveCategory,
    pub log_weight: f32,
}

/// The active categories, and the rules over them. Its memory is reused for the next sentence.
#[derive(Default)]
pub struct ActiveGrammar {
    /// The grammar's number for each active category.
    categories: Vec<DenseCategory>,
    /// The active number of each of the grammar's categories, or [`ActiveCategory::NONE`].
    numbers: Vec<ActiveCategory>,
    pairs: Vec<ActivePair>,
    mothers: Vec<Mother>,
    unary: Vec<ActiveUnaryRule>,
}

impl ActiveGrammar {
    /// Selects what a sentence can use, given the categories that the lexicon has for its words.
    pub fn select(&mut self, grammar: &DenseGrammar, lexical: impl Iterator<Item = DenseCategory>) {
        let mut is_possible = grammar.is_mother().to_vec();
        for category in lexical {
            is_possible[category.index()] = true;
        }

        self.renumber(&find_used(grammar, &is_possible));
        self.select_binary_rules(grammar);
        self.select_unary_rules(grammar);
    }

    /// The active categories, in the order of their new numbers.
    #[inline]
    pub fn categories(&self) -> &[DenseCategory] {
        &self.categories
    }

    /// The new number of a category, if it is active.
    #[inline]
    pub fn find(&self, category: DenseCategory) -> Option<ActiveCategory> {
        let number = self.numbers[category.index()];
        (number != ActiveCategory::NONE).then_some(number)
    }

    #[inline]
    pub fn pairs(&self) -> &[ActivePair] {
        &self.pairs
    }

    /// What the binary rules make of a pair.
    #[inline]
    pub fn mothers(&self, pair: &ActivePair) -> &[Mother] {
        &self.mothers[pair.mothers.start as usize..pair.mothers.end as usize]
    }

    /// The unary rules, from the bottom up.
    #[inline]
    pub fn unary_rules(&self) -> &[ActiveUnaryRule] {
        &self.unary
    }

    fn renumber(&mut self, is_used: &[bool]) {
        self.categories.clear();
        self.numbers.clear();
        self.numbers.resize(is_used.len(), ActiveCategory::NONE);
        for category in (0..is_used.len() as u32).map(DenseCategory) {
            if is_used[category.index()] {
                self.numbers[category.index()] = ActiveCategory(self.categories.len() as u32);
                self.categories.push(category);
            }
        }
    }

    fn select_binary_rules(&mut self, grammar: &DenseGrammar) {
        let blank = Mother { category: ActiveCategory::NONE, log_weight: 0.0 };
        self.mothers.resize(grammar.binary_rule_count() + 1, blank);
        self.pairs.clear();

        let mut end = 0;
        for pair in grammar.pairs() {
            let Some(left) = self.find(pair.left) else { continue };
            let Some(right) = self.find(pair.right) else { continue };
            let first = end;
            for rule in grammar.rules_over(pair) {
                // A mother that is not active is written too, and the next one overwrites it.
                // A branch here would often be mispredicted.
                let category = self.numbers[rule.mother.index()];
                self.mothers[end as usize] = Mother { category, log_weight: rule.log_weight };
                end += u32::from(category != ActiveCategory::NONE);
            }
            if first < end {
                self.pairs.push(ActivePair { left, right, mothers: first..end });
            }
        }
    }

    fn select_unary_rules(&mut self, grammar: &DenseGrammar) {
        self.unary.clear();
        for rule in grammar.unary_rules() {
            let Some(mother) = self.find(rule.mother) else { continue };
            let Some(daughter) = self.find(rule.daughter) else { continue };
            self.unary.push(ActiveUnaryRule { mother, daughter, log_weight: rule.log_weight });
        }
    }
}

/// For each category, whether it is the start or a daughter of a rule that may apply.
/// `is_possible` tells the categories that the lexicon or some rule can give.
fn find_used(grammar: &DenseGrammar, is_possible: &[bool]) -> Vec<bool> {
    let mut is_used = vec![false; grammar.category_count()];
    is_used[grammar.start().index()] = true;

    for pair in grammar.pairs() {
        let may_apply = is_possible[pair.left.index()] & is_possible[pair.right.index()];
        is_used[pair.left.index()] |= may_apply;
        is_used[pair.right.index()] |= may_apply;
    }

    // Going from the top down settles each mother before her daughters. With a cycle there is no
    // such order, so every mother is taken to be used.
    for rule in grammar.unary_rules().iter().rev() {
        let is_needed = is_used[rule.mother.index()] | grammar.has_unary_cycle();
        is_used[rule.daughter.index()] |= is_needed & is_possible[rule.daughter.index()];
    }
    is_used
}
