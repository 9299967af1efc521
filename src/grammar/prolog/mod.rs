//! Rules as Prolog clauses.
//!
//! The steps of a rule already say what it means, so this is a second account of the same thing. It
//! is needed wherever Prolog's *order* matters. A goal that calls a nonterminal gets its solutions
//! one by one, a cut prunes the rules that come after it, and a side effect happens once for each
//! attempt. The chart has no such order: it tries all rules at once and shares their work.
//!
//! The two accounts share one reading of the notation. Both start from the normal form that
//! `compile::normalise` makes, and both match on its elements without a catch-all, so that a new
//! kind of element does not compile until each of them handles it.
//!
//! Each rule is translated twice: to a plain clause for goals, and to one that records its
//! derivation, so that the solver's parses have trees as the chart's have (see `form`).
//! `grammar-dsl/phrase.pl` holds the clauses that are the same for every grammar.

mod any_order;
mod builder;
mod call;
mod constraints;
mod derivation;
mod form;
mod host;
mod nonterminal;
mod rule;
mod words;

pub use derivation::DerivationItem;
pub use form::RecordedCall;
pub use host::EntryHost;

use crate::grammar::compile::element::{NormalRule, alternatives};
use crate::grammar::compile::entry::unlisted_as_rule;
use crate::grammar::compile::normalise::{Definitions, Normaliser, postpone_in_head};
use crate::grammar::{Grammar, RuleId, UnlistedEntry};
use crate::logic::Program;
use crate::syntax::Statement;
use crate::term::Symbol;
use builder::ClauseBuilder;

/// The predicates that a host answers for the translated rules and for the prelude.
const FOREIGN: [(&str, usize); 11] = [
    ("$entry", 5),
    ("$is_unknown", 1),
    ("$matches", 2),
    ("$is_changed", 1),
    ("$prefers_codes", 1),
    ("$has_chart", 0),
    ("$chart", 5),
    ("$descend", 5),
    ("$is_new", 2),
    ("$without_outputs", 4),
    ("$evaluate", 2),
];

/// The facts that the prelude asks for, and that the translation may or may not add.
const FACTS: [(&str, usize); 4] =
    [("$nonterminal", 6), ("$pushes_categories", 0), ("$recorded", 3), ("$has_semantics", 0)];

/// Makes a program of the grammar's clauses and of its rules as clauses.
///
/// The rules are normalised again from their statements. Most grammars are never translated, so
/// keeping the normal forms would waste memory.
pub fn translate(grammar: &Grammar) -> Program {
    let mut builder = ClauseBuilder::new(with_support_declared(grammar.clauses.clone()));
    if grammar.has_semantics && !grammar.dialect.prolog {
        builder.add_fact(builder.atom("$has_semantics"));
    }
    if grammar.nonterminals.iter().any(|nonterminal| nonterminal.can_be_pushed_back) {
        builder.add_fact(builder.atom("$pushes_categories"));
    }

    for id in grammar.nonterminal_ids() {
        nonterminal::begin(&mut builder, grammar, id);
    }
    add_statements(&mut builder, grammar);
    for id in grammar.nonterminal_ids() {
        nonterminal::end(&mut builder, grammar, id);
    }
    builder.finish()
}

/// Adds the rules, and among them the ordinary clauses of the same nonterminals, in the order of the
/// text.
fn add_statements(builder: &mut ClauseBuilder, grammar: &Grammar) {
    let definitions = Definitions::new(&grammar.statements, grammar);
    let mut ids = grammar.rule_ids().filter(|&id| !grammar.rule(id).is_entry);
    for statement in &grammar.statements {
        match statement {
            Statement::Rule { span, heads, body } => {
                for (alternative, id) in alternatives(body).iter().zip(&mut ids) {
                    let mut normaliser = normaliser_for(grammar, id, &definitions);
                    if let Ok(mut normal) = normaliser.rule(heads, alternative) {
                        postpone_in_head(&mut normal, &mut normaliser.expander);
                        builder.begin_statement(*span, normaliser.expander);
                        add_rule(builder, grammar, id, &normal);
                    }
                }
            }
            Statement::Clause { span, head, body } => {
                nonterminal::add_written_clause(builder, grammar, *span, head, body.as_ref());
            }
            Statement::Entry(_) | Statement::Directive { .. } => {}
        }
    }

    for UnlistedEntry { entry, regex, rule: id } in &grammar.unlisted_entries {
        let mut normaliser = normaliser_for(grammar, *id, &definitions);
        if let Ok(normal) = unlisted_as_rule(entry, *regex, &mut normaliser) {
            builder.begin_statement(entry.span, normaliser.expander);
            add_rule(builder, grammar, *id, &normal);
        }
    }
}

fn add_rule(builder: &mut ClauseBuilder, grammar: &Grammar, id: RuleId, normal: &NormalRule) {
    let nonterminal = grammar.nonterminal(grammar.rule(id).head);
    for form in nonterminal::forms(grammar, nonterminal) {
        rule::add_clause(builder, grammar, id, normal, form);
    }
}

fn with_support_declared(mut program: Program) -> Program {
    for (name, arity) in FOREIGN {
        program.declare_foreign(Symbol::new(name), arity);
    }
    for (name, arity) in FACTS {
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
