//! Finds the parts of an entry that are to blame when it has no solution.
//!
//! Each goal is left out in turn, from the last to the first. If the entry still fails without it,
//! it stays out. What remains is a minimal set of goals that cannot hold together, and the
//! diagnostic points at just those.

use super::body::{BodyRunner, Outcome};
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::element::NormalRule;
use crate::grammar::signature::Signature;
use crate::syntax::expand::conjunction;
use crate::syntax::{Entry, Kind, Node};
use crate::term::sym;
use crate::text::{Diagnostic, SharedSort, Sources, Span};

/// In a longer body that fails, the goals to blame are not looked for.
const MAX_BLAMED_GOALS: usize = 32;

/// The error for a self-contained entry, in normal form, that contradicts itself.
pub fn contradiction(draft: &mut Draft, rule: &NormalRule) -> Diagnostic {
    let occurrences = rule.occurrences();
    let blamed = without_traces(draft, |Draft { describer, grammar, .. }| {
        minimise(rule.constraints(), &mut |constraints| {
            let disjunctions = &mut grammar.disjunctions;
            let described = describer.category(&rule.head, constraints, &occurrences, disjunctions);
            matches!(described, Ok(None))
        })
    });

    // Only the innermost places are shown, and none for an equation that merely joins variables.
    let all: Vec<Span> =
        blamed.iter().filter(|goal| !is_alias(goal)).map(|goal| goal.span).collect();
    let has_inner = |span: Span| all.iter().any(|&other| other != span && other.contains(span));
    let mut spans: Vec<Span> = all.iter().copied().filter(|&span| !has_inner(span)).collect();
    if spans.len() < 2 {
        spans.push(rule.head.span);
    }
    spans.shared_sort();
    spans.dedup();

    let error = Diagnostic::error("this entry contradicts itself")
        .hint("to allow either value, write them as (one | other)");
    label_conflict(error, &spans, &draft.grammar.sources)
}

/// The warning for an entry with calls whose body has failed with this `outcome`.
pub fn no_word(
    draft: &mut Draft,
    runner: &mut BodyRunner,
    entry: &Entry,
    outcome: &Outcome,
) -> Diagnostic {
    let warning = Diagnostic::warning("this entry gives no word")
        .hint("its body has no solution, or contradicts its category");
    let goals: Vec<&Node> = entry.body.iter().flat_map(|body| body.operands(sym::COMMA)).collect();
    // A body that does more than unify is not safe to run again.
    if !outcome.only_unified || goals.len() > MAX_BLAMED_GOALS {
        return warning.label(draft.grammar.sources.place(entry.span), "it is left out");
    }

    let mut fails = |draft: &mut Draft, category: &Node, goals: &[&Node]| {
        let body = conjunction(entry.span, goals.iter().copied().cloned().collect());
        let trial = Entry { category: category.clone(), body: Some(body), ..entry.clone() };
        without_traces(draft, |draft| runner.run(draft, &trial).is_ok_and(|it| it.has_failed()))
    };
    let blamed = minimise(goals, &mut |goals| fails(draft, &entry.category, goals));
    let category_is_innocent = fails(draft, &blank_category(&entry.category), &blamed);

    let sources = &draft.grammar.sources;
    let mut spans: Vec<Span> = blamed.iter().map(|goal| goal.span).collect();
    if !category_is_innocent {
        spans.insert(0, entry.category.span);
    } else if let [only] = spans[..] {
        return warning.label(sources.place(only), "this has no solution");
    }
    label_conflict(warning, &spans, sources)
}

/// Leaves out each of the goals without which they still fail.
fn minimise<'a>(
    mut goals: Vec<&'a Node>,
    fails: &mut dyn FnMut(&[&Node]) -> bool,
) -> Vec<&'a Node> {
    for index in (0..goals.len()).rev() {
        let goal = goals.remove(index);
        if !fails(&goals) {
            goals.insert(index, goal);
        }
    }
    goals
}

/// Runs a trial, and forgets what that has noted about disjuncts.
fn without_traces<T>(draft: &mut Draft, trial: impl FnOnce(&mut Draft) -> T) -> T {
    let dead_count = draft.describer.dead_disjuncts.len();
    let has_hidden_choices = draft.grammar.has_hidden_choices;
    let result = trial(draft);
    draft.describer.dead_disjuncts.truncate(dead_count);
    draft.grammar.has_hidden_choices = has_hidden_choices;
    result
}

/// Whether a goal is an equation between two variables.
fn is_alias(goal: &Node) -> bool {
    let Some((sym::UNIFY, sides)) = goal.callable() else { return false };
    sides.iter().all(|side| side.variable().is_some())
}

/// The category with nothing said of it: `n(_)` for `n(a){num: sg}`.
fn blank_category(category: &Node) -> Node {
    let node = |kind| Node { span: category.span, kind };
    match Signature::of_category(category) {
        Some(Signature { name, arity: 0 }) => node(Kind::Atom(name)),
        Some(Signature { name, arity }) => {
            node(Kind::Compound(name, vec![node(Kind::Variable(sym::ANONYMOUS)); arity]))
        }
        None => category.clone(),
    }
}

/// Points at the parts of an entry that cannot all hold.
fn label_conflict(mut diagnostic: Diagnostic, spans: &[Span], sources: &Sources) -> Diagnostic {
    for (index, &span) in spans.iter().enumerate() {
        let label = if index == 0 { "this" } else { "cannot hold together with this" };
        diagnostic = diagnostic.label(sources.place(span), label);
    }
    diagnostic
}
