//! Takes the cuts and negations out of a rule, for generation.
//!
//! `a --> \+ b, c, !` becomes `a --> [], c, []`, and `Condition -> Then` becomes a plain sequence.
//! The relaxed rule accepts all that the original did, and perhaps more. It does not depend on
//! Prolog's order, so the chart can run it on many sentences at once. Each sentence that is found
//! in this way is then checked with the original grammar.

use super::any_order::is_any_order;
use crate::syntax::{Kind, Node, Statement};
use crate::term::sym;

/// Relaxes a statement if it is a rule.
pub fn relax(statement: &mut Statement) {
    if let Statement::Rule { body, .. } = statement {
        relax_body(body);
    }
}

fn relax_body(body: &mut Node) {
    match &mut body.kind {
        Kind::Atom(sym::CUT) | Kind::Compound(sym::NEGATION, _) => {
            body.kind = Kind::List(Vec::new(), None);
        }
        Kind::Compound(sym::IF | sym::SOFT_IF, parts) if parts.len() == 2 => {
            body.kind = Kind::Chain(sym::COMMA, std::mem::take(parts));
            relax_body(body);
        }
        Kind::Chain(_, parts)
        | Kind::Compound(sym::OPT | sym::STAR | sym::PLUS | sym::WEIGHT, parts) => {
            for part in parts {
                relax_body(part);
            }
        }
        Kind::Compound(name, arguments) if is_any_order(*name, arguments.len()) => {
            if let Kind::List(items, _) = &mut arguments[0].kind {
                for item in items {
                    relax_body(item);
                }
            }
        }
        Kind::Compound(sym::CURLY, goals) => remove_cuts(goals),
        _ => {}
    }
}

/// Replaces by `true` the cuts in `goals` that reach the rule. A cut in the condition of an if-then
/// is local to that, and stays.
fn remove_cuts(goals: &mut [Node]) {
    for goal in goals {
        match &mut goal.kind {
            Kind::Atom(sym::CUT) => goal.kind = Kind::Atom(sym::TRUE),
            Kind::Chain(_, parts) => remove_cuts(parts),
            Kind::Compound(sym::IF | sym::SOFT_IF, parts) => {
                if let [_condition, then @ ..] = parts.as_mut_slice() {
                    remove_cuts(then);
                }
            }
            _ => {}
        }
    }
}
