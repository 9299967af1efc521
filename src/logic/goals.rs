//! Goals as syntax: which parts of a goal are goals themselves.
//!
//! In `findall(X, noun(X), Xs)` the second argument is a goal and the others are data. In
//! `maplist(plural, Xs, Ys)` the first argument names `plural/2`, since `maplist/3` adds two
//! arguments to it. One table, [`meta_argument`], says so for the whole library. The lints and the
//! analysis of effects walk goals by it, and [`expand_goal`] rewrites them by it.

use std::mem;

use crate::syntax::expand::{Expander, conjunction};
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};
use crate::text::Span;

/// A non-terminal is called with two more arguments: its input and the rest.
const NONTERMINAL_ARGUMENTS: usize = 2;

/// What a predicate does with one of its arguments.
#[derive(Clone, Copy, PartialEq)]
pub enum Argument {
    /// It does not call it.
    Data,
    /// It calls it, after adding this many arguments.
    Closure(usize),
    /// It runs it as the body of a grammar rule.
    RuleBody,
}

/// An argument that is called as it stands.
const GOAL: Argument = Argument::Closure(0);

/// What the library's `name/arity` does with its argument at `index`, counted from 0.
pub fn meta_argument(name: Symbol, arity: usize, index: usize) -> Argument {
    match (name.name(), arity, index) {
        ("->" | "*->" | "forall", 2, _) => GOAL,
        ("\\+" | "not" | "once" | "ignore" | "time" | "assertion", 1, 0) | ("@", 2, 0) => GOAL,
        ("findall", 3 | 4, 1) | ("bagof" | "setof" | "aggregate_all" | "aggregate", 3, 1) => GOAL,
        (":" | "^" | "freeze" | "when" | "with_output_to", 2, 1) => GOAL,
        ("catch" | "catch_with_backtrace", 3, 0 | 2) | ("on_exception", 3, 1 | 2) => GOAL,
        ("foreach" | "call_cleanup", 2, _) | ("setup_call_cleanup" | "if", 3, _) => GOAL,
        ("limit" | "offset" | "distinct" | "order_by" | "call_with_time_limit", 2, 1) => GOAL,
        ("distinct", 1, 0) | ("call_nth", 2, 0) | ("if_", 3, 1 | 2) => GOAL,
        ("findnsols", 4 | 5, 2) | ("aggregate_all" | "aggregate" | "group_by", 4, 2) => GOAL,
        ("call", 1..=10, 0) | ("maplist", 2..=7, 0) | ("foldl", 4..=7, 0) => {
            Argument::Closure(arity - 1)
        }
        ("include" | "exclude" | "sublist" | "if_", 3, 0) => Argument::Closure(1),
        ("partition", 4, 0) | ("checklist" | "map_assoc", 2, 0) => Argument::Closure(1),
        ("convlist" | "map_list_to_pairs" | "map_assoc" | "tfilter", 3, 0) => Argument::Closure(2),
        ("max_member" | "min_member" | "mapargs" | "mapsubterms", 3, 0) => Argument::Closure(2),
        ("partition", 5, 0) | ("tpartition", 4, 0) => Argument::Closure(2),
        ("predsort", 3, 0) | ("scanl", 4, 0) => Argument::Closure(3),
        ("phrase", 2 | 3, 0) => Argument::RuleBody,
        _ => Argument::Data,
    }
}

/// Whether `name/arity` calls any of its arguments.
fn is_meta_predicate(name: Symbol, arity: usize) -> bool {
    (0..arity).any(|index| meta_argument(name, arity, index) != Argument::Data)
}

/// Whether `name/arity` only combines goals.
fn is_control(name: Symbol, arity: usize) -> bool {
    matches!(
        (name, arity),
        (sym::IF | sym::SOFT_IF | sym::WEIGHT | sym::MODULE | sym::CARET, 2)
            | (sym::NEGATION, 1)
            | (sym::CUT, 0)
    )
}

/// The goals that a goal combines, or calls as they stand.
pub fn subgoals_mut(goal: &mut Node) -> Vec<&mut Node> {
    match &mut goal.kind {
        Kind::Chain(_, goals) => goals.iter_mut().collect(),
        Kind::Compound(name, arguments) => {
            let arity = arguments.len();
            let goals = (0..)
                .zip(arguments)
                .filter(|(index, _)| meta_argument(*name, arity, *index) == GOAL);
            goals.map(|(_, goal)| goal).collect()
        }
        _ => Vec::new(),
    }
}

/// Calls `visit` with the name, the arity and the span of each predicate that `goal` names as one
/// to call, control constructs aside.
pub fn called_goals(goal: &Node, visit: &mut dyn FnMut(Symbol, usize, Span)) {
    walk(goal, 0, &mut |node, added| {
        let Some((name, arguments)) = node.callable() else { return };
        let arity = arguments.len() + added;
        if !is_control(name, arity) {
            visit(name, arity, node.span);
        }
    });
}

/// Whether `goal` calls something that is known only when it runs.
pub fn has_unknown_goal(goal: &Node) -> bool {
    let mut found = false;
    walk(goal, 0, &mut |node, _| found |= matches!(node.kind, Kind::Variable(_) | Kind::Path(..)));
    found
}

/// Calls `visit` on each goal and variable in `goal` that may be called, with the number of
/// arguments that the call adds to it. `added` is that number for `goal` itself.
pub(super) fn walk(goal: &Node, added: usize, visit: &mut dyn FnMut(&Node, usize)) {
    if let Kind::Chain(_, goals) = &goal.kind {
        for goal in goals {
            walk(goal, 0, visit);
        }
        return;
    }
    match goal.callable() {
        Some((sym::MODULE, [module, _])) if module.variable().is_some() => visit(module, added),
        Some((sym::MODULE, [_, goal])) => walk(goal, added, visit),
        Some((sym::YALL, [parameters, body])) => {
            if let Some(count) = count_parameters(parameters) {
                walk(body, added.saturating_sub(count), visit);
            }
        }
        Some((name, arguments)) => {
            visit(goal, added);
            for (index, argument) in arguments.iter().enumerate() {
                match meta_argument(name, arguments.len() + added, index) {
                    Argument::Data => {}
                    Argument::Closure(added) => walk(argument, added, visit),
                    Argument::RuleBody => walk_rule_body(argument, visit),
                }
            }
        }
        None => visit(goal, added),
    }
}

/// The number of parameters on the left of `>>`, which is `[X, Y]` or `Free/[X, Y]`.
fn count_parameters(parameters: &Node) -> Option<usize> {
    let list = match parameters.callable() {
        Some((_, [.., last])) => last,
        _ => parameters,
    };
    match &list.kind {
        Kind::List(items, None) => Some(items.len()),
        _ => None,
    }
}

/// As [`walk`], for the body of a grammar rule.
fn walk_rule_body(body: &Node, visit: &mut dyn FnMut(&Node, usize)) {
    let parts: &[Node] = match (&body.kind, body.callable()) {
        (Kind::Chain(_, parts), _) => parts,
        (_, Some((sym::CURLY, goals))) => {
            for goal in goals {
                walk(goal, 0, visit);
            }
            return;
        }
        (_, Some((sym::MODULE, [_, inner]))) => std::slice::from_ref(inner),
        (_, Some((name, parts))) if is_control(name, parts.len()) => parts,
        _ => return walk(body, NONTERMINAL_ARGUMENTS, visit),
    };
    for part in parts {
        walk_rule_body(part, visit);
    }
}

/// Rewrites a goal so that its terms are plain: free of paths and of disjunctions of values.
///
/// The goals that stand for those are put just before the innermost goal that held them. So
/// `\+ noun(W.stem)` becomes `\+ (W = {stem: S}, noun(S))`.
pub fn expand_goal(expander: &mut Expander, goal: &mut Node) {
    let mut before = Vec::new();
    match &mut goal.kind {
        Kind::Chain(_, goals) => {
            for goal in goals {
                expand_goal(expander, goal);
            }
        }
        Kind::Compound(name, arguments) => match (*name, &mut arguments[..]) {
            (sym::UNIFY, [left, right]) => expander.sides(left, right, &mut before),
            (name, arguments) => expand_arguments(expander, name, arguments, &mut before),
        },
        // A list as a goal consults its items.
        Kind::List(files, None) if !files.is_empty() => {
            goal.kind = Kind::Compound(Symbol::new("consult"), vec![goal.clone()]);
        }
        _ => expander.term(goal, &mut before),
    }

    if !before.is_empty() {
        let span = goal.span;
        let placeholder = Node { span, kind: Kind::Atom(sym::TRUE) };
        before.push(mem::replace(goal, placeholder));
        *goal = conjunction(span, before);
    }
}

/// Expands the arguments of a call, each as a goal or as data, and adds to `before` the goals
/// that must precede the call.
fn expand_arguments(
    expander: &mut Expander,
    name: Symbol,
    arguments: &mut [Node],
    before: &mut Vec<Node>,
) {
    let arity = arguments.len();
    for (index, argument) in arguments.iter_mut().enumerate() {
        if meta_argument(name, arity, index) == GOAL {
            expand_goal(expander, argument);
        } else if let Kind::Compound(sym::YALL, parts) = &mut argument.kind
            && let [parameters, body] = &mut parts[..]
            && is_meta_predicate(name, arity)
        {
            expander.term(parameters, before);
            expand_goal(expander, body);
        } else {
            expander.term(argument, before);
        }
    }
}
