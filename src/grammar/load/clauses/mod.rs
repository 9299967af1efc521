//! Adds a grammar's ordinary clauses to its program, with what the directives declare of them.

mod nonterminals;

use rustc_hash::FxHashSet;

pub use nonterminals::mark_nonterminals;

use super::declarations::Declarations;
use crate::grammar::Grammar;
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::fault::Fault;
use crate::grammar::signature::Signature;
use crate::syntax::Statement;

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
        // A nonterminal is tabled when its rules are translated.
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
