//! Which nonterminals can be empty, and which steps of a rule can therefore read next.
//!
//! If `det` is nullable, then in `np --> det, n` both `det` and `n` can read the first word.
//! Arguments, features and goals are ignored, so a nonterminal may be taken as nullable although
//! none of its categories ever is.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::grammar::{AnyOrder, Grammar, Pc, Rule, Step};

/// The nullable nonterminals of one grammar.
pub struct Nullable<'a> {
    grammar: &'a Grammar,
    is_nullable: Vec<bool>,
}

/// A step to go on from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Way {
    pc: Pc,
    /// The step before which this way ends.
    stop: Pc,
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
        let mut todo: SmallVec<[Way; 8]> = smallvec![Way { pc: start, stop: Pc::END }];
        let mut seen = FxHashSet::default();
        while let Some(Way { pc, stop }) = todo.pop() {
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

            let mut go_on = |way: Way| {
                if way.pc != way.stop && seen.insert(way) {
                    todo.push(way);
                }
            };
            for next in step.successors(pc) {
                go_on(Way { pc: next, stop });
            }
            if let Step::Pick(group) = step {
                for way in ways_out_of_order(group, start, stop) {
                    go_on(way);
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

/// The ways on from a pick, other than to the next item as written, in a search from `start`.
///
/// Any item may come next. But the group can be left early only by a search that has begun inside
/// it, since the items that it has not passed may then have been read before.
fn ways_out_of_order(group: &AnyOrder, start: Pc, stop: Pc) -> Vec<Way> {
    let end = group.last_pick.next();
    let ends = group.items.iter().skip(1).map(|item| item.start).chain([end]);
    let mut ways = Vec::new();
    for (item, next_start) in group.items.iter().zip(ends) {
        let closing_pick = Pc::from_index(next_start.index() - 1);
        ways.push(Way { pc: item.start, stop: closing_pick });
    }
    if group.first_pick < start && start < end {
        ways.push(Way { pc: end, stop });
    }
    ways
}
