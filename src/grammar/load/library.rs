//! Adds the library's nonterminals, such as `blanks//0` and `number//1`, to grammars that call
//! them.
//!
//! A grammar gets only the rules that it needs, so the others do not show up in its vocabulary or
//! in its lints. A grammar may also use one of the library's names for something else. If it
//! defines its own `digit//1`, then the library's becomes that of the module `system`, and
//! `number//1` still works.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::grammar::compile::any_order::written_items;
use crate::grammar::compile::draft::Draft;
use crate::grammar::signature::{Signature, rule_heads};
use crate::logic::modules::{Modules, QualifiedName, system};
use crate::logic::{BASICS, called_goals};
use crate::syntax::{Dialect, Kind, Node, Statement, read_statements};
use crate::term::{Term, sym};
use crate::text::Source;

/// How much of the library a grammar asks for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Import {
    /// The nonterminals that its rules and clauses call.
    #[default]
    AsCalled,
    /// All of them, by `:- use_module(library(dcg/basics))`, so that queries can call them too.
    All,
}

/// A rule of the library that has not been added yet.
struct LibraryRule {
    head: Signature,
    statement: Statement,
}

/// Appends to `statements` the library's rules that they need. `defined` are the nonterminals for
/// which the grammar has rules or entries. The draft must have its clauses already.
pub fn add_rules(
    draft: &mut Draft,
    statements: &mut Vec<Statement>,
    defined: &FxHashSet<Signature>,
    import: Import,
) {
    let clauses = draft.grammar.clauses.clone();
    let is_own = |nonterminal: Signature| {
        let predicate = nonterminal.as_predicate();
        let functor = Term::functor(predicate.name, predicate.arity);
        let is_imported = |all: &Modules| all.imported(all.root(), functor).is_some();
        defined.contains(&nonterminal)
            || clauses.user_defines(predicate.name, predicate.arity)
            || clauses.modules().is_some_and(is_imported)
    };

    // Searching the library's text for a name saves most grammars from reading it.
    let mut wanted = Vec::new();
    for statement in statements.iter() {
        visit_calls(statement, &mut |called| {
            let predicate = called.as_predicate();
            let is_missing = !is_own(called) && !clauses.defines(predicate.name, predicate.arity);
            if is_missing && !wanted.contains(&called) && BASICS.contains(called.name.name()) {
                wanted.push(called);
            }
        });
    }
    if wanted.is_empty() && import == Import::AsCalled {
        return;
    }

    let library = read_library(draft);
    let offered = rule_heads(&library);
    let clashes = |nonterminal| offered.contains(&nonterminal) && is_own(nonterminal);
    let mut rules: Vec<LibraryRule> =
        library.into_iter().filter_map(|statement| renamed_rule(statement, &clashes)).collect();
    if import == Import::All {
        wanted.extend(rules.iter().map(|rule| rule.head).filter(|head| offered.contains(head)));
    }

    while let Some(nonterminal) = wanted.pop() {
        for rule in rules.extract_if(.., |rule| rule.head == nonterminal) {
            visit_calls(&rule.statement, &mut |called| wanted.push(called));
            statements.push(rule.statement);
        }
    }
}

fn read_library(draft: &mut Draft) -> Vec<Statement> {
    let source = Arc::new(Source::new("basics.pl", BASICS));
    let file = draft.grammar.sources.add(source.clone());
    draft.grammar.library = Some(file);

    let mut statements = Vec::new();
    let mut dialect = Dialect::default();
    read_statements(&source, file, &mut dialect, &mut draft.diagnostics, &mut |statement, _| {
        statements.push(statement);
    });
    statements
}

/// Renames each category of a library rule whose nonterminal `clashes` with one of the grammar's.
/// Returns `None` if the statement is not a rule.
fn renamed_rule(
    mut statement: Statement,
    clashes: &dyn Fn(Signature) -> bool,
) -> Option<LibraryRule> {
    let Statement::Rule { heads, body, .. } = &mut statement else { return None };
    let head = heads.first_mut()?;

    // A goal or an argument may have the name of a category, so categories are told by their
    // places.
    let mut category_spans = vec![head.span];
    visit_categories(body, &mut |category| category_spans.push(category.span));
    let mut rename = |node: &mut Node| {
        if category_spans.contains(&node.span)
            && Signature::of_category(node).is_some_and(clashes)
            && let Kind::Atom(name) | Kind::Compound(name, _) = &mut node.kind
        {
            *name = QualifiedName { module: system(), name: *name }.homonym();
        }
    };
    head.walk_mut(&mut rename);
    body.walk_mut(&mut rename);

    let head = Signature::of_category(head)?;
    Some(LibraryRule { head, statement })
}

/// Visits the nonterminals that a statement may call: as categories, or as predicates in a clause.
fn visit_calls(statement: &Statement, visit: &mut dyn FnMut(Signature)) {
    match statement {
        Statement::Rule { body, .. } => visit_categories(body, &mut |category| {
            if let Some(nonterminal) = Signature::of_category(category) {
                visit(nonterminal);
            }
        }),
        Statement::Clause { body: Some(body), .. } => called_goals(body, &mut |name, arity, _| {
            if let Some(nonterminal) = (Signature { name, arity }).as_nonterminal() {
                visit(nonterminal);
            }
        }),
        _ => {}
    }
}

/// Visits the categories in a rule's body as it is written. The body cannot be normalised yet,
/// since that depends on which rules the grammar ends up with.
fn visit_categories(body: &Node, visit: &mut dyn FnMut(&Node)) {
    for item in written_items(body).unwrap_or_default() {
        visit_categories(item, visit);
    }
    match &body.kind {
        Kind::Chain(_, parts)
        | Kind::Compound(sym::IF | sym::SOFT_IF | sym::NEGATION, parts)
        | Kind::Compound(sym::OPT | sym::STAR | sym::PLUS, parts) => {
            for part in parts {
                visit_categories(part, visit);
            }
        }
        Kind::Compound(sym::WEIGHT, parts) => visit_categories(&parts[0], visit),
        Kind::Atom(sym::CUT | sym::CURLY)
        | Kind::Compound(sym::CURLY | sym::DEFERRED | sym::CALL, _) => {}
        Kind::Atom(_) | Kind::Compound(..) | Kind::Structure(_) => visit(body),
        _ => {}
    }
}
