//! Chooses the category that a sentence must be.
//!
//! It is the loader's start if that has one, or else that of `:- start(...)`, or else the head of
//! the first rule. A start may be a bare name, `np//1`, or a category with constraints such as
//! `np{num: pl}`.

use std::sync::Arc;

use super::Loader;
use super::consult::arity;
use super::declarations::DeclaredStart;
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::fault::Fault;
use crate::grammar::compile::normalise::Normaliser;
use crate::grammar::signature::Signature;
use crate::grammar::{Grammar, Marker, Nonterminal, Rule, Start};
use crate::logic::modules::{Modules, QualifiedName, plain_name, user};
use crate::syntax::{Kind, Node, read_term};
use crate::term::{Symbol, Term, quote_atom, sym};
use crate::text::{Diagnostic, SharedSort, Source, suggest};

/// What diagnostics call the text of the loader's start, unless the loader has a name for it.
const DEFAULT_SOURCE_NAME: &str = "start";

/// Sets the grammar's start, or reports why it cannot. `declared` is from `:- start(...)`.
pub fn choose(draft: &mut Draft, loader: &Loader, mut declared: Option<DeclaredStart>) {
    if let Some(text) = &loader.start {
        let module = draft.grammar.clauses.modules().map_or_else(user, Modules::root);
        let source_name = loader.start_source_name.as_deref().unwrap_or(DEFAULT_SOURCE_NAME);
        match read_category(&mut draft.grammar, source_name, text) {
            Ok(category) => declared = Some(DeclaredStart { category, module }),
            Err(errors) => {
                draft.diagnostics.extend(errors);
                return;
            }
        }
    }

    match declared.map(|start| describe(draft, start)) {
        Some(Ok(start)) => draft.grammar.start = Some(start),
        Some(Err(error)) => draft.diagnostics.push(error),
        None => draft.grammar.start = head_of_first_rule(draft),
    }
}

fn read_category(
    grammar: &mut Grammar,
    source_name: &str,
    text: &str,
) -> Result<Node, Vec<Diagnostic>> {
    // The name of a nonterminal is taken as it is spelt, so that NLTK's `NP` needs no quotes.
    let is_name = grammar.nonterminals.iter().any(|nonterminal| nonterminal.name.name() == text);
    let text = if is_name { quote_atom(text) } else { text.into() };

    let source = Arc::new(Source::new(source_name, text));
    let file = grammar.sources.add(source.clone());
    read_term(&source, file, &grammar.dialect)
}

/// The head of the grammar's own first rule, or of its first entry if it has no rules. The rules of
/// the main file's module come before those of the modules that it imports.
fn head_of_first_rule(draft: &mut Draft) -> Option<Start> {
    let Draft { grammar, describer, .. } = draft;
    let is_own = |rule: &&Rule| Some(rule.span.file) != grammar.library;
    let own_rules = || grammar.rules.iter().filter(is_own);
    let is_in_root = |rule: &Rule| QualifiedName::of(grammar.nonterminal(rule.head).name).is_none();
    let rule = own_rules().find(|rule| !rule.is_entry && is_in_root(rule));
    let rule =
        rule.or_else(|| own_rules().find(|rule| !rule.is_entry)).or_else(|| own_rules().next())?;

    let blank = describer.blank_category(grammar.nonterminal(rule.head).arity);
    Some(Start {
        nonterminal: rule.head,
        description: describer.capture(&blank),
        span: grammar.instruction(rule.last_step()).span,
        is_declared: false,
    })
}

/// Makes a start of a category as it was written.
fn describe(draft: &mut Draft, start: DeclaredStart) -> Result<Start, Diagnostic> {
    let DeclaredStart { category: mut written, mut module } = start;
    while defined_arities(&draft.grammar, sym::MODULE).is_empty()
        && let Some((named, inner)) = written.qualified()
    {
        module = named;
        written = inner.clone();
    }
    let span = written.span;
    let place = draft.grammar.sources.place(span);
    let error = |message: &str, hint: &str| {
        Diagnostic::error(message.to_owned()).label(place.clone(), "here").hint(hint)
    };
    let from_fault = |fault: Fault| error(&fault.message, fault.hint);

    let (mut node, given_arity) = split_off_arity(written);
    // A variable would say nothing, so it must be a name with a capital.
    if let Kind::Variable(name) = node.kind {
        node.kind = Kind::Atom(name);
    }
    if let Some(types) = &draft.grammar.types {
        let mut marker = Marker::new(types, &draft.grammar.sources);
        marker.category(&mut node);
        if let Some(error) = marker.into_errors().into_iter().next() {
            return Err(error);
        }
    }
    let mut constraints = Vec::new();
    let mut category =
        Normaliser::default().category(node, &mut constraints).map_err(from_fault)?;

    let given_arity = given_arity.filter(|_| category.arguments.is_empty());
    let written_arity = given_arity.or(Some(category.arguments.len()).filter(|&count| count > 0));
    category.name = linked_name(&draft.grammar, module, category.name, written_arity);

    // A name alone stands for its category with any arguments.
    let arities = defined_arities(&draft.grammar, category.name);
    if category.arguments.is_empty() {
        let arity = given_arity.or(arities.iter().copied().min()).unwrap_or(0);
        category.arguments.resize(arity, Node { span, kind: Kind::Variable(sym::ANONYMOUS) });
    }
    let Signature { name, arity } = category.signature();
    if !arities.contains(&arity) {
        let message = format!("the start category {name}//{arity} has no rule");
        return Err(error(&message, &hint_for_undefined(&draft.grammar, name)));
    }

    let Draft { describer, grammar, .. } = draft;
    let described = describer
        .lone_category(&category, &constraints, &mut grammar.disjunctions)
        .map_err(from_fault)?
        .ok_or_else(|| {
            error("the start category contradicts itself", "give each feature one value")
        })?;
    let description = describer.capture(&described);
    Ok(Start { nonterminal: draft.nonterminal_of(&category), description, span, is_declared: true })
}

/// The name of the nonterminal that `name` means in `module`, or else that of the only module that
/// has one.
fn linked_name(grammar: &Grammar, module: Symbol, name: Symbol, arity: Option<usize>) -> Symbol {
    let Some(modules) = grammar.clauses.modules() else { return name };
    let mut candidates: Vec<Signature> = defined(grammar).map(Nonterminal::signature).collect();
    candidates.retain(|candidate| arity.is_none_or(|arity| arity == candidate.arity));
    candidates.shared_sort_by_key(|candidate| candidate.arity);

    let is_meant = |candidate: &&Signature| {
        let functor = Term::functor(name, candidate.as_predicate().arity);
        modules.meaning(module, functor).symbol() == candidate.name
    };
    if let Some(meant) = candidates.iter().find(is_meant) {
        return meant.name;
    }
    candidates.retain(|candidate| plain_name(candidate.name) == name);
    match candidates.first() {
        Some(first) if candidates.iter().all(|other| other.name == first.name) => first.name,
        _ => name,
    }
}

/// Takes `name//arity` apart. Anything else is returned as it is.
fn split_off_arity(node: Node) -> (Node, Option<usize>) {
    if let Some((slashes, [name, count])) = node.callable()
        && slashes.name() == "//"
        && let Some(count) = arity(count)
    {
        return (name.clone(), Some(count));
    }
    (node, None)
}

/// The nonterminals that have a rule, an entry or a clause.
fn defined(grammar: &Grammar) -> impl Iterator<Item = &Nonterminal> {
    let is_defined = |each: &&Nonterminal| !each.rules.is_empty() || each.has_clauses;
    grammar.nonterminals.iter().filter(is_defined)
}

fn defined_arities(grammar: &Grammar, name: Symbol) -> Vec<usize> {
    defined(grammar).filter(|each| each.name == name).map(|each| each.arity).collect()
}

fn hint_for_undefined(grammar: &Grammar, name: Symbol) -> String {
    if let Some(&arity) = defined_arities(grammar, name).first() {
        let plural = if arity == 1 { "" } else { "s" };
        return format!("`{name}` is defined with {arity} argument{plural}");
    }
    let mut namesakes = defined(grammar).filter_map(|each| QualifiedName::of(each.name));
    if let Some(QualifiedName { module, .. }) = namesakes.find(|other| other.name == name) {
        return format!("name its module too, as in `{module}:{name}`");
    }
    let mut known: Vec<Symbol> = defined(grammar).map(|each| each.name).collect();
    known.extend(grammar.types.iter().flat_map(|types| types.category_names(0)));
    match suggest(name.name(), known.into_iter().map(Symbol::name)) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => "the start category needs a rule or an entry".to_owned(),
    }
}
