//! The clauses that a nonterminal has besides those of its rules.
//!
//! For an `np//1` with features and entries they are these, where `7` is its id:
//!
//! ```prolog
//! np(T, Input, Rest) :- '$phrase'(np(T), Input, Rest).
//! 'np//1'(np(T, F), Derivation, Input, Rest) :- '$look_up'(7, np(T, F), Derivation, Input, Rest).
//! '$nonterminal'(np(T), F, np(T, F), 7, pure(ends), 'np//1').
//! ```
//!
//! The first lets a goal call it as a predicate. The second finds its entries, which are not
//! translated. The third tells `phrase.pl` about it.

use super::builder::{ClauseBuilder, rules_predicate};
use crate::grammar::{Grammar, Mode, Nonterminal, NonterminalId};
use crate::syntax::Node;
use crate::syntax::expand::Expander;
use crate::term::{Symbol, sym};

pub fn add_clauses(builder: &mut ClauseBuilder, grammar: &Grammar, id: NonterminalId) {
    let nonterminal = grammar.nonterminal(id);
    let predicate = nonterminal.signature().as_predicate();
    builder.begin_statement(nonterminal.span, Expander::default());
    let mut clauses = NonterminalClauses::new(builder, nonterminal, id);

    if nonterminal.has_clauses {
        if nonterminal.rules.is_empty() || grammar.dynamic.contains(&predicate) {
            clauses.add_call_of_clauses(nonterminal.name);
        } else {
            clauses.join_rules_and_clauses();
        }
    } else if !clauses.builder.program.defines(predicate.name, predicate.arity) {
        clauses.add_predicate();
    }

    if nonterminal.reaches_effects {
        clauses.add_keeps_order();
    }
    if nonterminal.can_be_pushed_back {
        clauses.add_reading_of_pushback();
    }
    let has_entries = nonterminal.rules.iter().any(|&rule| grammar.rule(rule).is_entry);
    if has_entries || nonterminal.rules.is_empty() {
        clauses.add_look_up();
    }
    clauses.add_description();
}

/// Writes the clauses of one nonterminal, which all use the same variables.
struct NonterminalClauses<'a> {
    builder: &'a mut ClauseBuilder,
    nonterminal: &'a Nonterminal,
    id: Node,
    arguments: Vec<Node>,
    features: Node,
    input: Node,
    rest: Node,
}

impl<'a> NonterminalClauses<'a> {
    fn new(
        builder: &'a mut ClauseBuilder,
        nonterminal: &'a Nonterminal,
        id: NonterminalId,
    ) -> Self {
        NonterminalClauses {
            id: builder.integer(id.index()),
            arguments: (0..nonterminal.arity).map(|_| builder.fresh_variable()).collect(),
            features: builder.fresh_variable(),
            input: builder.fresh_variable(),
            rest: builder.fresh_variable(),
            builder,
            nonterminal,
        }
    }

    /// `np(T)`
    fn without_features(&self) -> Node {
        self.builder.compound(self.nonterminal.name, self.arguments.clone())
    }

    /// `np(T, F)`
    fn category(&self) -> Node {
        let mut parts = self.arguments.clone();
        if self.nonterminal.has_features {
            parts.push(self.features.clone());
        }
        self.builder.compound(self.nonterminal.name, parts)
    }

    /// `name(T, Input, Rest)`
    fn as_predicate(&self, name: Symbol) -> Node {
        let mut arguments = self.arguments.clone();
        arguments.extend([self.input.clone(), self.rest.clone()]);
        self.builder.compound(name, arguments)
    }

    /// `'np//1'(np(T, F), Derivation, Input, Rest)`
    fn as_rules(&self, derivation: Node) -> Node {
        let arguments = vec![self.category(), derivation, self.input.clone(), self.rest.clone()];
        self.builder.compound(rules_predicate(self.nonterminal), arguments)
    }

    /// Lets goals call the nonterminal as a predicate.
    fn add_predicate(&mut self) {
        let arguments = vec![self.without_features(), self.input.clone(), self.rest.clone()];
        let phrase = self.builder.call("$phrase", arguments);
        self.builder.add_clause(self.as_predicate(self.nonterminal.name), vec![phrase]);
    }

    /// Lets rules call the ordinary clauses over two lists that are called `name`.
    fn add_call_of_clauses(&mut self, name: Symbol) {
        let words = self.builder.compound(sym::WORD, vec![self.input.clone(), self.rest.clone()]);
        let head = self.as_rules(self.builder.list(vec![words]));
        self.builder.add_clause(head, vec![self.as_predicate(name)]);
    }

    /// Where both rules and ordinary clauses define the nonterminal, lets each side call the other.
    /// So that they do not call each other for ever, the rules call a copy of the clauses as they
    /// were written, and the clauses accept only derivations that begin with a rule.
    fn join_rules_and_clauses(&mut self) {
        let predicate = self.nonterminal.signature().as_predicate();
        let copy = Symbol::new(&format!("$clauses of {}", predicate.name));
        self.builder.program.copy_clauses(predicate.name, predicate.arity, copy);

        let anything = self.builder.variable(sym::ANONYMOUS);
        let any_rule = self.builder.compound(sym::RULE_USED, vec![anything.clone()]);
        let by_rule = self.as_rules(self.builder.list_before(vec![any_rule], &anything));
        self.builder.add_clause(self.as_predicate(predicate.name), vec![by_rule]);
        self.add_call_of_clauses(copy);
    }

    /// Tells `phrase.pl` that the nonterminal's rules must be tried in Prolog's order.
    fn add_keeps_order(&mut self) {
        self.builder.add_fact(self.builder.call("$keeps_order", vec![self.id.clone()]));
    }

    /// Lets the category be read where a type-0 rule has pushed it back onto the input. The input
    /// must be bound, or generation would make such categories up.
    fn add_reading_of_pushback(&mut self) {
        let builder = &*self.builder;
        let head = self.as_rules(builder.list(vec![builder.compound(sym::PENDING, Vec::new())]));
        let pushed_back = builder.compound(sym::PENDING, vec![self.id.clone(), self.category()]);
        let goals = vec![
            builder.call("nonvar", vec![self.input.clone()]),
            builder.equal(&self.input, builder.list_before(vec![pushed_back], &self.rest)),
        ];
        self.builder.add_clause(head, goals);
    }

    /// Lets the category be read from the lexicon.
    fn add_look_up(&mut self) {
        let derivation = self.builder.fresh_variable();
        let arguments = vec![
            self.id.clone(),
            self.category(),
            derivation.clone(),
            self.input.clone(),
            self.rest.clone(),
        ];
        let look_up = self.builder.call("$look_up", arguments);
        self.builder.add_clause(self.as_rules(derivation), vec![look_up]);
    }

    /// Adds the `'$nonterminal'` fact, by which `phrase.pl` chooses between the chart and the
    /// rules.
    fn add_description(&mut self) {
        let kind = match self.nonterminal {
            Nonterminal { mode: Mode::Procedural, .. } => "procedural",
            Nonterminal { is_left_recursive: true, .. } => "left_recursive",
            _ => "pure",
        };
        let termination = if self.nonterminal.reaches_left_recursion { "may_loop" } else { "ends" };

        let builder = &*self.builder;
        let arguments = vec![
            self.without_features(),
            self.features.clone(),
            self.category(),
            self.id.clone(),
            builder.call(kind, vec![builder.atom(termination)]),
            builder.compound(rules_predicate(self.nonterminal), Vec::new()),
        ];
        self.builder.add_fact(builder.call("$nonterminal", arguments));
    }
}
