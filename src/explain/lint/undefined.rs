//! Categories and predicates that are called and never defined, perhaps because of a wrong arity.
//!
//! Each gets one warning, at its first call.

use rustc_hash::FxHashSet;

use super::survey::{head_span, is_defined, is_own, quoted_name, visit_goals};
use super::warnings::Warnings;
use crate::grammar::{Grammar, Nonterminal, NonterminalId, Step, is_any_order};
use crate::logic::{Stop, called_goals};
use crate::syntax::{Node, Statement};
use crate::term::{Symbol, quote_atom, sym};
use crate::text::{Diagnostic, Limits, Severity, Span, suggest};

/// The names and arities of the goals that exist only within `&{ }`, or only with a dependency
/// model.
const SUPPLIED: [(&str, usize); 5] =
    [("position", 1), ("link", 2), ("link", 3), ("bunsetsu", 2), ("link_score", 3)];

/// Warns of the categories that nothing gives.
pub fn categories(grammar: &Grammar, warnings: &mut Warnings) {
    // This runs on every load, so the usual case must not take a pass over a large lexicon.
    if grammar.nonterminal_ids().all(|id| is_defined(grammar, id)) {
        return;
    }

    let mut seen = FxHashSet::default();
    let mut first_calls = Vec::new();
    for instruction in &grammar.code {
        let Step::Call(category) = &instruction.step else { continue };
        let id = category.nonterminal;
        if is_defined(grammar, id) || !is_own(grammar, instruction.span) {
            continue;
        }
        if seen.insert(id) {
            first_calls.push((id, instruction.span));
        }
    }
    let warn = |(id, call)| Some(undefined_category(grammar, id, call));
    warnings.add_each(&mut first_calls.into_iter().map(warn));
}

fn undefined_category(grammar: &Grammar, id: NonterminalId, call: Span) -> Diagnostic {
    let called = grammar.nonterminal(id);
    let defined = || {
        let ids = grammar.nonterminal_ids().filter(|&id| is_defined(grammar, id));
        ids.map(|id| grammar.nonterminal(id))
    };
    let namesakes = defined().filter(|other| other.name == called.name);
    if let Some(nearest) = namesakes.min_by_key(|other| other.arity.abs_diff(called.arity)) {
        return wrong_arity(grammar, called, nearest, call);
    }

    let name = called.name.name();
    let hint = if grammar.parsing_program().user_defines(called.name, called.arity) {
        "it is a predicate; put a goal in braces: { ... }".into()
    } else if let Some(near) = suggest(name, defined().map(|other| other.name.name())) {
        format!("did you mean `{near}`?")
    } else {
        format!("give it a rule or an entry, or if it is a word, write [{}]", quote_atom(name))
    };
    Diagnostic::warning(format!("the category {} is not defined", quoted_name(grammar, id)))
        .label(grammar.sources.place(call), "no rule or entry gives it")
        .hint(hint)
}

/// The warning for a category that is `defined` with another number of arguments than it is
/// `called`.
fn wrong_arity(
    grammar: &Grammar,
    called: &Nonterminal,
    defined: &Nonterminal,
    call: Span,
) -> Diagnostic {
    let name = called.name;
    let given = count_arguments(called.arity);
    let wanted = count_arguments(defined.arity);
    let definition = match defined.rules.first() {
        Some(&rule) => head_span(grammar, grammar.rule(rule)),
        None => defined.span,
    };
    let mut example = quote_atom(name.name()).into_owned();
    if defined.arity > 0 {
        example += &format!("({})", vec!["_"; defined.arity].join(", "));
    }

    Diagnostic::warning(format!("`{name}` is used with {given}, but defined with {wanted}"))
        .label(grammar.sources.place(call), "no rule or entry has this arity")
        .label(grammar.sources.place(definition), format!("it has {wanted} here"))
        .hint(format!("write it as {example}"))
}

fn count_arguments(count: usize) -> String {
    match count {
        0 => "no arguments".into(),
        1 => "1 argument".into(),
        _ => format!("{count} arguments"),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Predicate {
    name: Symbol,
    arity: usize,
}

/// Warns of the predicates that have no clauses, and that no goal asserts any for.
pub fn predicates(grammar: &Grammar, warnings: &mut Warnings) {
    let mut seen = FxHashSet::default();
    let mut first_calls = Vec::new();
    for statement in &grammar.statements {
        // A directive has run already, and has had its error.
        if !is_own(grammar, statement.span()) || matches!(statement, Statement::Directive { .. }) {
            continue;
        }
        visit_goals(statement, &mut |goal| {
            called_goals(goal, &mut |name, arity, call| {
                let predicate = Predicate { name, arity };
                if exists(grammar, predicate) {
                    return;
                }
                if seen.insert(predicate) {
                    first_calls.push((predicate, call));
                }
            })
        });
    }
    if first_calls.is_empty() {
        return;
    }

    let asserted = asserted_predicates(grammar);
    first_calls.retain(|(predicate, _)| !asserted.contains(predicate));
    let warn = |(predicate, call)| Some(undefined_predicate(grammar, predicate, call));
    warnings.add_each(&mut first_calls.into_iter().map(warn));
}

fn exists(grammar: &Grammar, Predicate { name, arity }: Predicate) -> bool {
    let is_repetition = matches!(name, sym::OPT | sym::STAR | sym::PLUS) && arity == 3;
    grammar.parsing_program().defines(name, arity)
        || grammar.database.defines(name, arity)
        || is_repetition
        || (arity == 3 && is_any_order(name, 1))
        || SUPPLIED.contains(&(name.name(), arity))
}

/// The predicates that come to exist when some goal of the grammar is run.
fn asserted_predicates(grammar: &Grammar) -> FxHashSet<Predicate> {
    let mut asserted = FxHashSet::default();
    for statement in &grammar.statements {
        visit_goals(statement, &mut |goal| {
            goal.walk(&mut |node| {
                if let Some(predicate) = asserted_by(node) {
                    asserted.insert(predicate);
                }
            })
        });
    }
    asserted
}

/// The predicate that a goal makes, if the goal is an `assert` or a `retractall`.
fn asserted_by(goal: &Node) -> Option<Predicate> {
    let (verb, [clause]) = goal.callable()? else { return None };
    if !verb.name().starts_with("assert") && verb.name() != "retractall" {
        return None;
    }
    let (name, arguments) = match clause.callable()? {
        (sym::NECK, [head, _]) => head.callable()?,
        fact => fact,
    };
    Some(Predicate { name, arity: arguments.len() })
}

/// The error that the call would raise, as a warning.
fn undefined_predicate(grammar: &Grammar, predicate: Predicate, call: Span) -> Diagnostic {
    let Predicate { name, arity } = predicate;
    let mut stop = Stop::unknown_predicate(name, arity);
    stop.place_at(call);
    let mut warning =
        stop.diagnostic(grammar.parsing_program(), &grammar.sources, &Limits::default());
    warning.severity = Severity::Warning;

    if grammar.find(name, arity).is_some() {
        warning.hint("it is a category; in a rule, write it outside the braces")
    } else if warning.hint.is_none() {
        let name = quote_atom(name.name());
        warning.hint(format!("give it a clause, or declare it with `:- dynamic {name}/{arity}.`"))
    } else {
        warning
    }
}
