//! Rules as Prolog clauses.
//!
//! The steps of a rule already say what it means, so this is a second account of the same thing. It
//! is needed because some grammars depend on Prolog's *order*. A cut prunes the rules that come
//! after it, a side effect happens once for each attempt, and `phrase/2` on an unbound list must
//! give its sentences as Prolog would. The chart has no such order: it tries all rules at once and
//! shares their work. The solver has the order, so what needs it is handed to the solver as
//! clauses.
//!
//! The two accounts share one reading of the notation. Both start from the normal form that
//! `compile::normalise` makes, and both match on its elements without a catch-all, so that a new
//! kind of element does not compile until each of them handles it.
//!
//! Each nonterminal gets a predicate `'name//arity'(Category, Derivation, Input, Rest)`. The
//! derivation lists what the rule read and did, so that these parses have trees as the chart's
//! have. `grammar-dsl/phrase.pl` holds the clauses that are the same for every grammar.

mod any_order;
mod builder;
mod derivation;
mod host;
mod nonterminal;
mod rule;

pub use builder::rules_predicate;
pub use derivation::DerivationItem;
pub use host::EntryHost;

use crate::grammar::compile::element::alternatives;
use crate::grammar::compile::entry::unlisted_as_rule;
use crate::grammar::compile::normalise::{Definitions, Normaliser, postpone_in_head};
use crate::grammar::{Grammar, RuleId, UnlistedEntry};
use crate::logic::Program;
use crate::syntax::Statement;
use crate::term::Symbol;
use builder::ClauseBuilder;

/// Makes a program of the grammar's clauses and of its rules as clauses.
///
/// The rules are normalised again from their statements. Most grammars are never translated, so
/// keeping the normal forms would waste memory.
pub fn translate(grammar: &Grammar) -> Program {
    let mut builder = ClauseBuilder::new(with_support_declared(grammar.clauses.clone()));
    if grammar.vocabulary.prefers_codes {
        builder.add_fact(builder.call("$prefers_codes", Vec::new()));
    }

    let definitions = Definitions::new(&grammar.statements, grammar);
    let mut ids = grammar.rule_ids().filter(|&id| !grammar.rule(id).is_entry);
    for statement in &grammar.statements {
        let Statement::Rule { span, heads, body } = statement else { continue };
        for (alternative, id) in alternatives(body).iter().zip(&mut ids) {
            let mut normaliser = normaliser_for(grammar, id, &definitions);
            if let Ok(mut normal) = normaliser.rule(heads, alternative) {
                postpone_in_head(&mut normal, &mut normaliser.expander);
                builder.begin_statement(*span, normaliser.expander);
                rule::add_clause(&mut builder, grammar, id, &normal);
            }
        }
    }
    for UnlistedEntry { entry, regex, rule: id } in &grammar.unlisted_entries {
        let mut normaliser = normaliser_for(grammar, *id, &definitions);
        if let Ok(normal) = unlisted_as_rule(entry, *regex, &mut normaliser) {
            builder.begin_statement(entry.span, normaliser.expander);
            rule::add_clause(&mut builder, grammar, *id, &normal);
        }
    }

    for id in grammar.nonterminal_ids() {
        nonterminal::add_clauses(&mut builder, grammar, id);
    }
    builder.finish()
}

/// Declares the predicates that `phrase.pl` calls: those that a host answers, and the facts that
/// the translation may or may not add.
fn with_support_declared(mut program: Program) -> Program {
    for (name, arity) in
        [("$entry", 5), ("$is_unknown", 1), ("$matches", 2), ("$has_chart", 0), ("$chart", 5)]
    {
        program.declare_foreign(Symbol::new(name), arity);
    }
    for (name, arity) in [("$nonterminal", 6), ("$prefers_codes", 0), ("$keeps_order", 1)] {
        program.declare_dynamic(Symbol::new(name), arity);
    }
    program
}

/// The solver can call any predicate, so calls are unfolded only in a rule that has disjunctions or
/// exclusions. These then get their items in the derivation.
fn normaliser_for<'a>(
    grammar: &Grammar,
    rule: RuleId,
    definitions: &'a Definitions<'a>,
) -> Normaliser<'a> {
    if grammar.has_step(grammar.rule(rule), |step| step.description().is_some()) {
        Normaliser::new(definitions)
    } else {
        Normaliser::without_unfolding(definitions)
    }
}
