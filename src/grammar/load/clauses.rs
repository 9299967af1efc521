//! Adds a grammar's ordinary clauses to its program, and finds the nonterminals that they define.
//!
//! As in Prolog, a nonterminal may be written as a predicate over two lists: the clause
//! `det([the | Rest], Rest).` defines `det//0`. Such a nonterminal is left to the solver.

use rustc_hash::FxHashSet;

use super::declarations::Declarations;
use crate::grammar::Grammar;
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::fault::Fault;
use crate::grammar::signature::Signature;
use crate::syntax::{Kind, Statement};

/// Adds the clauses among `statements`, with what is declared of their predicates. `rule_heads` are
/// the nonterminals that have rules.
pub fn add(
    draft: &mut Draft,
    statements: &[Statement],
    rule_heads: &FxHashSet<Signature>,
    declarations: &Declarations,
) {
    prepare_program(&mut draft.grammar, &declarations.dynamic);

    let mut bodies = Vec::new();
    for statement in statements {
        let Statement::Clause { span, head, body } = statement else { continue };
        if let Err(message) = draft.grammar.clauses.add_clause(head.clone(), body.clone(), *span) {
            let hint = "a clause begins with a name of your own, as in noun(dog).";
            draft.report(Fault { span: head.span, message, hint });
        }
        bodies.extend(body);
    }

    for predicate in &declarations.tabled {
        // The declaration may mean a nonterminal, which the chart tables already.
        let has_rules = predicate.as_nonterminal().is_some_and(|own| rule_heads.contains(&own));
        if !has_rules {
            draft.grammar.clauses.declare_tabled(predicate.name, predicate.arity);
        }
    }

    for &Signature { name, arity } in &declarations.without_clauses {
        let nonterminal = Signature { name, arity }.as_nonterminal();
        let has_rules = nonterminal.is_some_and(|own| {
            rule_heads.contains(&own) || draft.grammar.find(name, own.arity).is_some()
        });
        if !has_rules && !draft.grammar.clauses.defines(name, arity) {
            draft.grammar.clauses.declare_dynamic(name, arity);
        }
    }

    // Only now is it known which calls the clauses cannot answer.
    for goal in bodies.into_iter().chain(declarations.goals.iter().map(|directive| &directive.goal))
    {
        draft.note_goal(goal);
    }
}

/// Tells the program all that it has to know before it gets its first clause.
fn prepare_program(grammar: &mut Grammar, dynamic: &[Signature]) {
    let program = &mut grammar.clauses;
    for &predicate in dynamic {
        program.declare_dynamic(predicate.name, predicate.arity);
        grammar.dynamic.insert(predicate);
    }
    if let Some(extension) = &grammar.extension {
        for (name, arity) in extension.predicates() {
            program.declare_foreign(name, arity);
        }
    }
}

/// Sets `has_clauses` for the nonterminals that predicates define.
pub fn mark_nonterminals(grammar: &mut Grammar, statements: &[Statement]) {
    for statement in statements {
        let Statement::Clause { head, .. } = statement else { continue };
        let Some((name, [arguments @ .., input, _rest])) = head.callable() else { continue };
        let Some(id) = grammar.find(name, arguments.len()) else { continue };

        // A fact such as `noun(dog, sg)` only happens to look like a clause for the rule `noun`.
        let nonterminal = &mut grammar.nonterminals[id.index()];
        let may_read_input = matches!(input.kind, Kind::Variable(_) | Kind::List(..));
        nonterminal.has_clauses |= may_read_input || nonterminal.rules.is_empty();
    }

    // A nonterminal that nothing else gives may be a dynamic predicate, or one of the library, as
    // `append//1` is. Without arguments, a name such as `length` is more likely a missing category.
    for nonterminal in &mut grammar.nonterminals {
        if !nonterminal.rules.is_empty() || nonterminal.can_be_pushed_back {
            continue;
        }
        let predicate = nonterminal.signature().as_predicate();
        let is_defined = grammar.clauses.defines(predicate.name, predicate.arity);
        nonterminal.has_clauses |=
            grammar.dynamic.contains(&predicate) || (nonterminal.arity > 0 && is_defined);
    }
}
