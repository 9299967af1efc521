//! A grammar under construction.
//!
//! The compilers of rules and of entries both add to one [`Draft`]. It keeps the grammar's tables
//! in step with each other, and gathers the diagnostics.

use super::describe::Describer;
use super::element::WrittenCategory;
use super::fault::Fault;
use crate::grammar::signature::Signature;
use crate::grammar::{Grammar, Instruction, Nonterminal, NonterminalId, Pc, Rule, RuleId, Step};
use crate::logic::called_goals;
use crate::syntax::Node;
use crate::text::{Diagnostic, Span};

/// A grammar that is being compiled, with what has been reported about it so far.
pub struct Draft {
    pub grammar: Grammar,
    pub describer: Describer,
    pub diagnostics: Vec<Diagnostic>,
}

impl Draft {
    pub fn new(grammar: Grammar) -> Draft {
        Draft { grammar, describer: Describer::default(), diagnostics: Vec::new() }
    }

    pub fn report(&mut self, fault: Fault) {
        self.diagnostics.push(fault.into_diagnostic(&self.grammar.sources));
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_fatal)
    }

    /// The number of errors and warnings so far, with those for dead disjuncts.
    pub fn report_count(&self) -> usize {
        self.diagnostics.len() + self.describer.dead_disjuncts.len()
    }

    /// Finds a nonterminal, or adds it as one that is first named at `span`.
    pub fn nonterminal(&mut self, signature: Signature, span: Span) -> NonterminalId {
        let Grammar { nonterminals, by_signature, types, .. } = &mut self.grammar;
        *by_signature.entry(signature).or_insert_with(|| {
            let id = NonterminalId(nonterminals.len() as u32);
            let is_typed = types.as_ref().is_some_and(|types| types.is_shared(signature));
            nonterminals.push(Nonterminal { is_typed, ..Nonterminal::new(signature, span) });
            id
        })
    }

    /// Finds or adds the nonterminal of a category, and notes whether the category has features.
    pub fn nonterminal_of(&mut self, category: &WrittenCategory) -> NonterminalId {
        let id = self.nonterminal(category.signature(), category.span);
        self.nonterminal_mut(id).has_features |= category.features.is_some();
        id
    }

    pub fn nonterminal_mut(&mut self, id: NonterminalId) -> &mut Nonterminal {
        &mut self.grammar.nonterminals[id.index()]
    }

    /// The id that the next rule will get.
    pub fn next_rule(&self) -> RuleId {
        RuleId(self.grammar.rules.len() as u32)
    }

    /// The address that the next step will get.
    pub fn next_pc(&self) -> Pc {
        Pc::from_index(self.grammar.code.len())
    }

    /// Appends a step of the next rule, and returns its address.
    #[inline]
    pub fn emit(&mut self, step: Step, span: Span) -> Pc {
        let pc = self.next_pc();
        let rule = self.next_rule();
        self.grammar.code.push(Instruction { step, rule, span });
        pc
    }

    pub fn step_mut(&mut self, pc: Pc) -> &mut Step {
        &mut self.grammar.code[pc.index()].step
    }

    /// Takes back the steps from `start` on, which no rule that was added may have.
    pub fn remove_steps_from(&mut self, start: Pc) {
        self.grammar.code.truncate(start.index());
    }

    /// Adds the rule whose steps were emitted last, and indexes it by its first word.
    pub fn add_rule(&mut self, rule: Rule) {
        let id = self.next_rule();
        let first_words = self.grammar.step(rule.start).keys();

        let nonterminal = self.nonterminal_mut(rule.head);
        nonterminal.rules.push(id);
        if first_words.is_empty() {
            nonterminal.unindexed_rules.push(id);
        }
        for word in first_words {
            self.grammar.by_first_word.add(word, rule.head, id);
        }
        self.grammar.rules.push(rule);
    }

    /// Notes a goal that may run while parsing. If it may call the grammar's rules, by `phrase` or
    /// as predicates, then parsing needs the rules as clauses.
    pub fn note_goal(&mut self, goal: &Node) {
        let Grammar { clauses, parsing_needs_rules, .. } = &mut self.grammar;
        called_goals(goal, &mut |name, arity, _| {
            *parsing_needs_rules |= !clauses.defines(name, arity);
        });
        goal.walk(&mut |node| {
            *parsing_needs_rules |=
                node.callable().is_some_and(|(name, _)| name.name() == "phrase");
        });
    }
}
