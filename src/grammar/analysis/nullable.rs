//! Which nonterminals can be empty, and which steps of a rule can therefore read next.
//!
//! If `det` is nullable, then in `np --> det, n` both `det` and `n` can read the first word.
//! Arguments, features and goals are ignored, so a nonterminal may be taken as nullable although
//! none of its categories ever is.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::grammar::{Grammar, Pc, Rule, Step};

/// The nullable nonterminals of one grammar.
pub struct Nullable<'a> {
    grammar: &'a Grammar,
    is_nullable: Vec<bool>,
}

impl<'a> Nullable<'a> {
    pub fn of(grammar: &'a Grammar) -> Self {
        Nullable::assuming(grammar, vec![false; grammar.nonterminals.len()])
    }

    /// Finds the nullable nonterminals, given that those marked in `is_nullable` are.
    pub fn assuming(grammar: &'a Grammar, is_nullable: Vec<bool>) -> Self {
        let mut nullable = Nullable { grammar, is_nullable };
        // Most large grammars have no empty category, and then the callers are not needed.
        let callers = LazyCell::new(|| grammar.callers());
        let mut todo: Vec<&Rule> = grammar.rules.iter().filter(|rule| !rule.is_entry).collect();
        while let Some(rule) = todo.pop() {
            let head = rule.head.index();
            if !nullable.is_nullable[head] && nullable.can_end_from(rule, rule.start) {
                nullable.is_nullable[head] = true;
                todo.extend(&callers[head]);
            }
        }
        nullable
    }

    /// Visits the steps that can be reached from `start` without reading a word, and that read a
    /// word, call a category or end the rule.
    pub fn visit_next_steps(&self, start: Pc, mut visit: impl FnMut(Pc, &'a Step)) {
        let mut todo: SmallVec<[Pc; 8]> = smallvec![start];
        let mut seen = FxHashSet::default();
        while let Some(pc) = todo.pop() {
            let step = self.grammar.step(pc);
            let ends = matches!(step, Step::Finish(_) | Step::Entry { .. });
            if ends || step.reads_word() {
                visit(pc, step);
                continue;
            }
            if let Step::Call(category) = step {
                visit(pc, step);
                if !self.is_nullable[category.nonterminal.index()] {
                    continue;
                }
            }

            for next in step.successors(pc) {
                if seen.insert(next) {
                    todo.push(next);
                }
            }
        }
    }

    /// Whether a rule can get from the step at `start` to its end without reading a word.
    pub fn can_end_from(&self, rule: &Rule, start: Pc) -> bool {
        let mut can_end = false;
        self.visit_next_steps(start, |pc, _| can_end |= pc == rule.last_step());
        can_end
    }

    /// For each nonterminal, whether it is nullable.
    pub fn into_flags(self) -> Vec<bool> {
        self.is_nullable
    }
}
