//! Finds the best derivation in a full table, which has weights but no back-pointers.
//!
//! The search goes from the top down, and asks of each node what accounts for its weight. If `s`
//! has -7 over the sentence, it looks for a rule and a split whose sum is -7 too, such as
//! `np (-2) + vp (-4) + rule (-1)`. It adds in the same order as the table did, so the floats are
//! exactly equal. This costs little, because only the nodes of one tree are searched.

use std::ops::Range;

use super::active::ActiveGrammar;
use super::grammar::{BinaryRule, DenseCategory, DenseGrammar, PlainRuleId};
use super::lanes::IMPOSSIBLE;
use super::table::Table;

/// A category that the lexicon gives to a stretch of the input. Seeds are a derivation's leaves.
pub struct Seed {
    pub span: Range<usize>,
    pub category: DenseCategory,
    pub log_weight: f32,
}

/// A node of a derivation, in terms of the rules as they were before binarising.
#[derive(Debug, PartialEq, Eq)]
pub enum DerivationNode {
    /// A leaf, by its index among the seeds.
    Seed(usize),
    /// A use of a rule. In pre-order, its daughters follow it.
    Phrase { rule: PlainRuleId, span: Range<usize> },
}

/// A full table, with all that it was filled from.
pub struct Tracer<'a> {
    pub grammar: &'a DenseGrammar,
    pub active: &'a ActiveGrammar,
    pub table: &'a Table,
    pub seeds: &'a [Seed],
}

/// A category over a span, whose derivation is still to be found.
struct Constituent {
    category: DenseCategory,
    span: Range<usize>,
}

/// Unary rules that lead down from a constituent, and the category at which they end.
struct UnaryChain {
    rules: Vec<PlainRuleId>,
    bottom: DenseCategory,
}

/// What stands below a chain of unary rules.
enum Base<'a> {
    Seed(usize),
    /// A binary rule, whose daughters meet at the position `middle`.
    Binary {
        rule: &'a BinaryRule,
        middle: usize,
    },
}

impl<'a> Tracer<'a> {
    /// The nodes of the best derivation of the whole input in pre-order, if there is one.
    pub fn best_derivation(&self) -> Option<Vec<DerivationNode>> {
        let mut nodes = Vec::new();
        let root = Constituent { category: self.grammar.start(), span: 0..self.table.word_count() };
        let mut stack = vec![root];
        while let Some(Constituent { category, span }) = stack.pop() {
            let (unary_rules, base) = self.account_for(category, &span)?;
            let phrase = |rule| DerivationNode::Phrase { rule, span: span.clone() };
            nodes.extend(unary_rules.into_iter().map(phrase));

            match base {
                Base::Seed(index) => nodes.push(DerivationNode::Seed(index)),
                Base::Binary { rule, middle } => {
                    // A prefix of a longer rule is no node: its daughters belong to that rule.
                    if let Some(origin) = rule.origin {
                        nodes.push(phrase(origin));
                    }
                    stack.push(Constituent { category: rule.right, span: middle..span.end });
                    stack.push(Constituent { category: rule.left, span: span.start..middle });
                }
            }
        }
        Some(nodes)
    }

    /// Finds the unary rules, if any, and the base below them that give `top` its weight over
    /// `span`. The search is breadth first, so it finds the shortest chain and goes round no cycle.
    fn account_for(
        &self,
        top: DenseCategory,
        span: &Range<usize>,
    ) -> Option<(Vec<PlainRuleId>, Base<'a>)> {
        let mut chains = vec![UnaryChain { rules: Vec::new(), bottom: top }];
        let mut next = 0;
        while next < chains.len() {
            let category = chains[next].bottom;
            let log_weight = self.log_weight(category, span);
            if log_weight == IMPOSSIBLE {
                return None;
            }
            if let Some(base) = self.find_base(category, span, log_weight) {
                return Some((chains.swap_remove(next).rules, base));
            }

            for rule in &self.grammar.expansions(category).unary {
                let is_new = chains.iter().all(|chain| chain.bottom != rule.daughter);
                if is_new && self.log_weight(rule.daughter, span) + rule.log_weight == log_weight {
                    let mut rules = chains[next].rules.clone();
                    rules.push(rule.origin);
                    chains.push(UnaryChain { rules, bottom: rule.daughter });
                }
            }
            next += 1;
        }
        None
    }

    /// The first seed, or else the first binary rule and split, that gives exactly `log_weight`.
    fn find_base(
        &self,
        category: DenseCategory,
        span: &Range<usize>,
        log_weight: f32,
    ) -> Option<Base<'a>> {
        let fits = |seed: &Seed| {
            seed.category == category && seed.span == *span && seed.log_weight == log_weight
        };
        if let Some(index) = self.seeds.iter().position(fits) {
            return Some(Base::Seed(index));
        }

        for rule in &self.grammar.expansions(category).binary {
            for middle in span.start + 1..span.end {
                let left = self.log_weight(rule.left, &(span.start..middle));
                let right = self.log_weight(rule.right, &(middle..span.end));
                if left + right + rule.log_weight == log_weight {
                    return Some(Base::Binary { rule, middle });
                }
            }
        }
        None
    }

    fn log_weight(&self, category: DenseCategory, span: &Range<usize>) -> f32 {
        self.active.find(category).map_or(IMPOSSIBLE, |active| self.table.log_weight(active, span))
    }
}
