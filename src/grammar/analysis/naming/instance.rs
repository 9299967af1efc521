//! The categories of a rule, built on a heap so that they can be compared and written.
//!
//! The rule is not run: its categories share their variables, but its equations and goals have no
//! effect on them.

use crate::disjunction::OpenDisjunction;
use crate::grammar::runner::Strict;
use crate::grammar::{Category, Constraint, Grammar, NonterminalId, RuleId, Step};
use crate::term::{Heap, Term, sym};

/// A rule or an entry with new variables.
pub struct RuleInstance {
    /// The daughters, and then the head.
    pub categories: Vec<BuiltCategory>,
    /// The disjunctions of an entry, and those of the constraints that were applied.
    pub open: Vec<OpenDisjunction>,
    slots: Vec<Term>,
}

/// A category on the heap.
#[derive(Clone, Copy)]
pub struct BuiltCategory {
    pub nonterminal: NonterminalId,
    pub term: Term,
}

impl BuiltCategory {
    /// The category as the language writes it.
    pub fn written(self, grammar: &Grammar, heap: &mut Heap) -> Term {
        grammar.nonterminal(self.nonterminal).written(heap, self.term)
    }
}

impl RuleInstance {
    pub fn new(grammar: &Grammar, id: RuleId, heap: &mut Heap) -> RuleInstance {
        let rule = grammar.rule(id);
        let slots = vec![Term::UNSET; rule.slot_count()];
        let mut instance = RuleInstance { categories: Vec::new(), open: Vec::new(), slots };
        for (_, step) in grammar.steps(rule) {
            match step {
                Step::Call(daughter) => instance.add_category(grammar, daughter, heap),
                Step::Finish(finish) => instance.add_category(grammar, &finish.head, heap),
                Step::Entry { description, .. } => {
                    let head = grammar.nonterminal(rule.head);
                    let term = head.instantiate(description, heap, &mut instance.open);
                    instance.categories.push(BuiltCategory { nonterminal: rule.head, term });
                }
                _ => {}
            }
        }
        instance
    }

    /// A category that contradicts itself is represented by its bare name.
    fn add_category(&mut self, grammar: &Grammar, category: &Category, heap: &mut Heap) {
        let nonterminal = grammar.nonterminal(category.nonterminal);
        let built = Strict(heap).category(category, nonterminal, &mut self.slots);
        let term = built.unwrap_or(Term::atom(nonterminal.name));
        self.categories.push(BuiltCategory { nonterminal: category.nonterminal, term });
    }

    /// Applies one of the rule's constraints, which opens its disjunctions.
    pub fn apply(&mut self, constraint: &Constraint, heap: &mut Heap) {
        let mut values = Vec::new();
        for &slot in &constraint.slots {
            if self.slots[slot] == Term::UNSET {
                self.slots[slot] = heap.new_variable();
            }
            values.push(self.slots[slot]);
        }
        let values = heap.new_compound(sym::OPEN, &values);
        constraint.description.apply(heap, values, &mut self.open);
    }

    /// The categories as the language writes them, head last.
    pub fn written_categories(&self, grammar: &Grammar, heap: &mut Heap) -> Vec<Term> {
        self.categories.iter().map(|category| category.written(grammar, heap)).collect()
    }
}
