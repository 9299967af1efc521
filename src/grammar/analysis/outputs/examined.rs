//! Finds the outputs of its daughters that a rule might look at, and that are therefore none.
//!
//! A variable is *examined* if its value could make the rule fail, or could show on the chart:
//!
//! - It is in a word, a goal, a weight or a disjunction, or in a position that is not an output.
//! - It gets a value twice on one way through the rule, which compares the two: `a(T), b(T)`.
//! - An equation builds it into a variable that is examined.

use rustc_hash::FxHashSet;

use super::Positions;
use crate::grammar::{Category, Finish, Grammar, NonterminalId, Pc, Position, Rule, Step};
use crate::term::{Pattern, Tag};

/// Removes from `outputs` the positions of the rule's daughters whose variables it examines.
pub(super) fn remove(grammar: &Grammar, rule: &Rule, outputs: &mut Positions) {
    let mut uses = SlotUses::new(rule);
    let mut equations = Vec::new();
    for (pc, step) in grammar.steps(rule) {
        match step {
            Step::Call(daughter) => uses.add_daughter(pc, daughter, outputs),
            Step::Unify(sides) => equations.push((pc, &**sides)),
            Step::Finish(finish) => uses.add_heads(finish, outputs),
            _ => step.visit_slots(|slot| uses.is_examined[slot] = true),
        }
    }
    for (pc, sides) in equations {
        uses.add_equation(pc, sides);
    }
    uses.examine_compared_values(grammar);
    uses.examine_parts_of_examined_values();

    for output in uses.received {
        if uses.is_examined[output.slot] {
            outputs.remove(&(output.nonterminal, output.position));
        }
    }
}

/// What one rule does with each of its slots.
struct SlotUses<'a> {
    is_examined: Vec<bool>,
    /// For each slot, the steps that give it a value.
    sources: Vec<Vec<Pc>>,
    received: Vec<ReceivedOutput>,
    built: Vec<BuiltValue<'a>>,
}

/// An output of a daughter, and the slot that it goes into.
struct ReceivedOutput {
    nonterminal: NonterminalId,
    position: Position,
    slot: usize,
}

/// An equation, taken as giving a value to a slot.
struct BuiltValue<'a> {
    slot: usize,
    value: &'a Pattern,
}

impl<'a> SlotUses<'a> {
    fn new(rule: &Rule) -> Self {
        SlotUses {
            is_examined: vec![false; rule.slot_count()],
            sources: vec![Vec::new(); rule.slot_count()],
            received: Vec::new(),
            built: Vec::new(),
        }
    }

    fn examine(&mut self, slots: impl Iterator<Item = usize>) {
        for slot in slots {
            self.is_examined[slot] = true;
        }
    }

    fn add_daughter(&mut self, pc: Pc, daughter: &Category, outputs: &Positions) {
        let nonterminal = daughter.nonterminal;
        if let Some(whole) = daughter.whole {
            self.sources[whole].push(pc);
        }
        for (position, pattern, value) in daughter.positions() {
            if outputs.contains(&(nonterminal, position)) {
                // Every call leaves an output to a variable, so this value is a slot.
                let slot = value.payload();
                self.sources[slot].push(pc);
                self.received.push(ReceivedOutput { nonterminal, position, slot });
            } else {
                self.examine(pattern.slots_in(value));
            }
        }
    }

    fn add_heads(&mut self, finish: &Finish, outputs: &Positions) {
        for word in finish.pushback_words() {
            self.examine(word.slots());
        }
        for head in finish.categories() {
            if let Some(whole) = head.whole {
                self.is_examined[whole] = true;
            }
            for (position, pattern, value) in head.positions() {
                let is_in_named_structure =
                    head.whole.is_some() && matches!(position, Position::Feature(_));
                if is_in_named_structure || !outputs.contains(&(head.nonterminal, position)) {
                    self.examine(pattern.slots_in(value));
                }
            }
        }
    }

    /// An equation builds the value of a side that is a variable. If both are, it is taken to build
    /// the one that has less else to do. If neither is, it examines both.
    fn add_equation(&mut self, pc: Pc, [left, right]: &'a [Pattern; 2]) {
        let as_built = |variable: &Pattern, value| {
            let root = variable.root();
            root.is(Tag::Slot).then(|| BuiltValue { slot: root.payload(), value })
        };
        let other_uses =
            |built: &BuiltValue| (self.is_examined[built.slot], self.sources[built.slot].len());

        let ways = [as_built(left, right), as_built(right, left)];
        if let Some(built) = ways.into_iter().flatten().min_by_key(other_uses) {
            self.sources[built.slot].push(pc);
            self.built.push(built);
        } else {
            self.examine(left.slots());
            self.examine(right.slots());
        }
    }

    /// Examines each slot that can get two values: in one step, or in two on the same way.
    fn examine_compared_values(&mut self, grammar: &Grammar) {
        for (slot, sources) in self.sources.iter().enumerate() {
            self.is_examined[slot] |= sources.iter().enumerate().any(|(index, source)| {
                sources[..index].contains(source) || leads_to(grammar, *source, sources, slot)
            });
        }
    }

    fn examine_parts_of_examined_values(&mut self) {
        while let Some(index) = self.built.iter().position(|built| self.is_examined[built.slot]) {
            let built = self.built.swap_remove(index);
            self.examine(built.value.slots());
        }
    }
}

/// Whether one of `targets` can come after the step `from`, with the same variable in `slot`.
fn leads_to(grammar: &Grammar, from: Pc, targets: &[Pc], slot: usize) -> bool {
    let mut todo: Vec<Pc> = grammar.step(from).successors(from).collect();
    let mut seen = FxHashSet::default();
    while let Some(pc) = todo.pop() {
        if targets.contains(&pc) {
            return true;
        }
        let step = grammar.step(pc);
        let is_new = seen.insert(pc);
        let renews_slot = matches!(step, Step::Round(renewed) if renewed.contains(&slot));
        if is_new && !renews_slot {
            todo.extend(step.successors(pc));
        }
    }
    false
}
