//! Finds the positions of a rule's heads that can grow with the tree.
//!
//! A value grows if it is built around a daughter's value, or is taken from a position that grows.
//! In `vp(vp(V), N) --> v(V, N)` the mother's first argument grows. Its second only passes a value
//! on, and so grows only if the daughter's second argument does.

use super::{Candidates, Positions};
use crate::grammar::{Category, Grammar, Rule, Step};
use crate::term::{Pattern, Tag, Term};

/// How a value relates to the rule's daughters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Size {
    /// It has nothing from them.
    Unrelated,
    /// It is a daughter's value that is not known to grow, or a part of one.
    FromDaughter,
    Growing,
}

/// Adds to `growing` the candidates among the positions of the rule's heads that grow.
pub(super) fn add(
    grammar: &Grammar,
    rule: &Rule,
    candidates: &Candidates,
    growing: &mut Positions,
) {
    let Some(finish) = grammar.finish(rule) else { return };
    let mut sizes = Sizes(vec![Size::Unrelated; rule.slot_count()]);
    let mut equations = Vec::new();
    for (_, step) in grammar.steps(rule) {
        match step {
            Step::Call(daughter) => sizes.add_daughter(daughter, growing),
            Step::Unify(sides) => equations.push(&**sides),
            _ => {}
        }
    }
    sizes.add_equations(&equations);

    for head in finish.categories() {
        for (position, pattern, value) in head.positions() {
            if sizes.of(pattern, value) == Size::Growing
                && candidates.contains(head.nonterminal, position)
            {
                growing.insert((head.nonterminal, position));
            }
        }
    }
}

/// The size of the value in each slot of a rule.
struct Sizes(Vec<Size>);

impl Sizes {
    /// The size of `value`, which is a part of `pattern`.
    fn of(&self, pattern: &Pattern, value: Term) -> Size {
        match pattern.slots_in(value).map(|slot| self.0[slot]).max() {
            Some(Size::FromDaughter) if !value.is(Tag::Slot) => Size::Growing,
            largest => largest.unwrap_or(Size::Unrelated),
        }
    }

    /// Makes a slot at least as large as `size`. Returns whether that changed it.
    fn raise(&mut self, slot: usize, size: Size) -> bool {
        let is_larger = size > self.0[slot];
        if is_larger {
            self.0[slot] = size;
        }
        is_larger
    }

    fn add_daughter(&mut self, daughter: &Category, growing: &Positions) {
        if let Some(whole) = daughter.whole {
            self.raise(whole, Size::Growing);
        }
        for (position, pattern, value) in daughter.positions() {
            let grows = growing.contains(&(daughter.nonterminal, position));
            for slot in pattern.slots_in(value) {
                self.raise(slot, if grows { Size::Growing } else { Size::FromDaughter });
            }
        }
    }

    /// Makes each variable that is one side of an equation as large as the other side.
    fn add_equations(&mut self, equations: &[&[Pattern; 2]]) {
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for [left, right] in equations {
                for (variable, value) in [(left.root(), right), (right.root(), left)] {
                    if variable.is(Tag::Slot) {
                        has_changed |= self.raise(variable.payload(), self.of(value, value.root()));
                    }
                }
            }
        }
    }
}
