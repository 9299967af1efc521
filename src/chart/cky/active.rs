//! The part of a dense grammar that one sentence can use, numbered afresh to keep the table small.
//!
//! A rule is left out if it needs a tag that no word has, or if its mother is a daughter only of
//! such rules. That changes no result.

use super::grammar::{Category, DenseGrammar};

/// An active category's number.
pub type Slot = u32;
const INACTIVE: Slot = Slot::MAX;

/// Two daughters, and where in the list of mothers theirs are.
pub struct ActivePair {
    pub left: Slot,
    pub right: Slot,
    first: u32,
    end: u32,
}

#[derive(Default)]
pub struct ActiveGrammar {
    /// The category in each slot.
    pub categories: Vec<Category>,
    slots: Vec<Slot>,
    pub pairs: Vec<ActivePair>,
    mothers: Vec<(Slot, f32)>,
    /// Mother, daughter and log weight, from the bottom up.
    pub unary: Vec<(Slot, Slot, f32)>,
}

impl ActiveGrammar {
    pub fn slot(&self, category: Category) -> Option<Slot> {
        Some(self.slots[category as usize]).filter(|&slot| slot != INACTIVE)
    }

    /// Each with the log weight of its rule.
    pub fn mothers(&self, pair: &ActivePair) -> &[(Slot, f32)] {
        &self.mothers[pair.first as usize..pair.end as usize]
    }

    pub fn select(&mut self, grammar: &DenseGrammar, seeded: impl Iterator<Item = Category>) {
        let mut is_possible = grammar.has_rules.clone();
        seeded.for_each(|category| is_possible[category as usize] = true);
        let mut is_used = vec![false; grammar.categories()];
        is_used[grammar.start as usize] = true;
        for pair in &grammar.pairs {
            let (left, right) = (pair.left as usize, pair.right as usize);
            let is_usable = is_possible[left] & is_possible[right];
            is_used[left] |= is_usable;
            is_used[right] |= is_usable;
        }
        for rule in grammar.unary.iter().rev() {
            let is_needed = is_used[rule.mother as usize] | grammar.has_unary_cycle;
            is_used[rule.left as usize] |= is_needed & is_possible[rule.left as usize];
        }

        self.categories.clear();
        self.categories.extend((0..).zip(&is_used).filter(|(_, is)| **is).map(|(at, _)| at));
        self.slots = vec![INACTIVE; grammar.categories()];
        for (slot, &category) in (0..).zip(&self.categories) {
            self.slots[category as usize] = slot;
        }
        let slot =
            |category: Category| Some(self.slots[category as usize]).filter(|&s| s != INACTIVE);

        self.pairs.clear();
        self.mothers.resize(grammar.binary.len() + 1, (0, 0.0));
        let mut end = 0;
        for pair in &grammar.pairs {
            if let (Some(left), Some(right)) = (slot(pair.left), slot(pair.right)) {
                let first = end;
                // Written whether active or not, and overwritten if not: a branch would be mispredicted.
                for rule in &grammar.binary[pair.rules.clone()] {
                    let mother = self.slots[rule.mother as usize];
                    self.mothers[end as usize] = (mother, rule.log_weight);
                    end += u32::from(mother != INACTIVE);
                }
                self.pairs.extend((first < end).then_some(ActivePair { left, right, first, end }));
            }
        }
        self.unary.clear();
        let rules = grammar.unary.iter();
        self.unary
            .extend(rules.filter_map(|r| Some((slot(r.mother)?, slot(r.left)?, r.log_weight))));
    }
}
