//! What one rule says of its own categories, with nothing known of other rules or of goals.

use crate::disjunction::{Checker, Constraints, OpenDisjunction};
use crate::grammar::{Grammar, NonterminalId, Progress, Rule, Step};
use crate::term::{Heap, Term};
use crate::text::{Budget, Limits, Span};

const MAX_CHOICES: u64 = 10_000;

/// A rule on the heap.
pub struct Shape {
    /// The first head, and then any that are left pending.
    pub heads: Vec<(NonterminalId, Term)>,
    pub daughters: Vec<(NonterminalId, Term, Span)>,
    pub open: Vec<OpenDisjunction>,
    /// Whether each daughter is read exactly once. If not, the rule's equations are left out.
    pub is_straight: bool,
}

/// Whether the disjunctions can all hold; if that is too hard to tell, they can.
pub fn can_hold(grammar: &Grammar, heap: &mut Heap, open: &[OpenDisjunction]) -> bool {
    open.is_empty() || {
        let budget = &mut Budget::start(&Limits { inferences: MAX_CHOICES, ..Limits::default() });
        Checker::new(&grammar.disjunctions, &[], budget).is_satisfiable(heap, open).unwrap_or(true)
    }
}

impl Shape {
    /// The disjuncts that the rest of the rule rules out.
    pub fn dead_disjuncts(&self, grammar: &Grammar, heap: &mut Heap) -> Vec<Span> {
        let budget = &mut Budget::start(&Limits { inferences: MAX_CHOICES, ..Limits::default() });
        let dead =
            Checker::new(&grammar.disjunctions, &[], budget).dead_disjuncts(heap, &self.open);
        dead.ok().flatten().unwrap_or_default()
    }

    /// Fails with the place at which the rule contradicts itself.
    pub fn of(grammar: &Grammar, rule: &Rule, heap: &mut Heap) -> Result<Shape, Span> {
        let is_straight = grammar.steps(rule).all(|(_, step)| !matches!(step, Step::Fork(_)));
        let (mut progress, mut heads, mut daughters) =
            (Progress::new(rule, rule.start), Vec::new(), Vec::new());
        for (pc, step) in grammar.steps(rule) {
            let span = grammar.code[pc as usize].span;
            let mut build = |category: &crate::grammar::Category| {
                let nonterminal = grammar.nonterminal(category.nonterminal);
                // Daughters of different branches must not meet in a structure that they name.
                let slots = if is_straight {
                    &mut progress.slots
                } else {
                    &mut Progress::new(rule, pc).slots
                };
                category.build(nonterminal, heap, slots).ok_or(span)
            };
            match step {
                Step::Call(category) => {
                    daughters.push((category.nonterminal, build(category)?, span))
                }
                Step::Finish(finish) => {
                    for category in finish.categories() {
                        heads.push((category.nonterminal, build(category)?));
                    }
                }
                Step::Entry { description, .. } => {
                    let open = &mut progress.constraints.open;
                    let head = grammar.nonterminal(rule.head).instantiate(description, heap, open);
                    heads.push((rule.head, head));
                }
                Step::Unify(_) | Step::Constrain(_) if is_straight => {
                    let holds = progress.apply(step, heap)
                        && can_hold(grammar, heap, &progress.constraints.open);
                    holds.then_some(()).ok_or(span)?;
                }
                _ => {}
            }
        }
        let Constraints { open, .. } = progress.constraints;
        Ok(Shape { heads, daughters, open, is_straight })
    }
}
