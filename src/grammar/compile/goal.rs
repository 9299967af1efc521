//! Questions about the form of a goal, which decide how it is compiled.
//!
//! A goal that only unifies is a *constraint*. It is solved as far as possible while loading, and
//! its disjunctions stay packed. Any other goal is left to the solver.

use crate::syntax::{Kind, Node};
use crate::term::sym;

/// Whether a node is `Condition -> Then` or `Condition *-> Then`.
pub fn is_if_then(node: &Node) -> bool {
    matches!(node.callable(), Some((sym::IF | sym::SOFT_IF, [_, _])))
}

/// Whether a goal consists of equations, exclusions and types, joined by `,` and `|`.
pub fn is_constraint(goal: &Node) -> bool {
    if let Kind::Chain(sym::COMMA | sym::BAR, parts) = &goal.kind {
        return parts.iter().all(is_constraint);
    }
    match goal.callable() {
        Some((sym::WEIGHT, [disjunct, _])) => is_constraint(disjunct),
        Some((sym::UNIFY | sym::EXCLUDE | sym::HAS_TYPE, [_, _]) | (sym::TRUE, [])) => true,
        _ => false,
    }
}

/// Whether a goal has a cut that reaches the rule around it. One in the condition of an if-then, or
/// in the argument of a predicate such as `\+`, does not.
pub fn has_transparent_cut(goal: &Node) -> bool {
    match &goal.kind {
        Kind::Atom(sym::CUT) => true,
        Kind::Chain(_, parts) => parts.iter().any(has_transparent_cut),
        Kind::Compound(sym::IF | sym::SOFT_IF, parts) => {
            parts.iter().skip(1).any(has_transparent_cut)
        }
        _ => false,
    }
}

/// Whether an expanded goal has a disjunction or an exclusion anywhere.
pub fn has_packed_part(goal: &Node) -> bool {
    any_node(goal, |node| {
        matches!(node.kind, Kind::Chain(sym::BAR, _) | Kind::Compound(sym::EXCLUDE, _))
    })
}

/// Whether `root` or some node below it passes `test`.
pub fn any_node(root: &Node, test: fn(&Node) -> bool) -> bool {
    let mut found = false;
    root.walk(&mut |node| found |= test(node));
    found
}
