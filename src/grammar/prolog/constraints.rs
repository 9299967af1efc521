//! Translates the constraints of a rule: equations, exclusions and disjunctions.
//!
//! The solver keeps no disjunction packed. `X = sg | X = pl` becomes `( X = sg ; X = pl )`, and in the
//! recorded form each branch also notes which disjunct it is, so that preferences apply to it.

use rustc_hash::FxHashMap;

use super::rule::{Point, Translator};
use crate::disjunction::{Choice, DisjunctionId};
use crate::grammar::{Grammar, RuleId};
use crate::syntax::{Kind, Node};
use crate::term::sym;
use crate::text::Span;

/// The disjuncts that the steps of a rule have, by where they are written.
pub(super) fn choices_by_place(grammar: &Grammar, id: RuleId) -> FxHashMap<Span, Choice> {
    let mut todo: Vec<DisjunctionId> = Vec::new();
    for description in grammar.steps(grammar.rule(id)).filter_map(|(_, step)| step.description()) {
        todo.extend(&description.disjunctions);
    }

    let mut choices = FxHashMap::default();
    while let Some(id) = todo.pop() {
        if id.is_exclusion() {
            continue;
        }
        let disjunction = &grammar.disjunctions[id.0 as usize];
        for (index, disjunct) in disjunction.disjuncts.iter().enumerate() {
            choices.insert(disjunction.span_of(index), Choice { disjunction: id, disjunct: index });
            todo.extend(&disjunct.description.disjunctions);
        }
    }
    choices
}

impl Translator<'_> {
    pub(super) fn constraint(
        &mut self,
        constraint: &Node,
        mut at: Point,
        goals: &mut Vec<Node>,
    ) -> Point {
        match &constraint.kind {
            Kind::Chain(sym::BAR, disjuncts) => self.disjunction(disjuncts, at, goals),
            Kind::Chain(_, parts) => {
                for part in parts {
                    at = self.constraint(part, at, goals);
                }
                at
            }
            Kind::Compound(sym::WEIGHT, parts) => self.constraint(&parts[0], at, goals),
            Kind::Compound(sym::EXCLUDE, parts) => {
                goals.push(constraint.clone());
                self.record(sym::EXCLUDE, parts.clone(), at, goals)
            }
            _ => {
                goals.push(constraint.clone());
                at
            }
        }
    }

    /// The solver tries the disjuncts in turn, and the derivation tells which one it took.
    fn disjunction(&mut self, disjuncts: &[Node], at: Point, goals: &mut Vec<Node>) -> Point {
        let end = Point { input: at.input.clone(), ..self.fresh_point() };
        let mut branches = Vec::new();
        for disjunct in disjuncts {
            let mut branch = Vec::new();
            let mut reached = at.clone();
            if let Some(choice) = self.choices.get(&disjunct.span) {
                let id = self.builder.integer(choice.disjunction.0 as usize);
                let index = self.builder.integer(choice.disjunct);
                reached = self.record(sym::OPEN, vec![id, index], reached, &mut branch);
            }
            reached = self.constraint(disjunct, reached, &mut branch);
            self.join(reached, &end, &mut branch);
            branches.push(self.builder.all_of(branch));
        }
        goals.push(self.builder.one_of(branches));
        end
    }
}
