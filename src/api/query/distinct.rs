//! Tells `phrase` where a query has no use for equal solutions.
//!
//! A query shows each different answer once. `phrase(s, Words)` may have billions of solutions, one
//! for each parse, and still only the answer `true`. If nothing after the call could count them, it
//! is marked `distinct`, and may then leave out a solution that equals an earlier one.

use std::cell::LazyCell;
use std::slice;

use crate::grammar::Grammar;
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};

/// Marks the calls of nonterminals in the conjunction `goal` that no side effect comes after.
pub fn mark_calls(goal: &mut Node, grammar: &Grammar) {
    let goals = match &mut goal.kind {
        Kind::Chain(sym::COMMA, goals) => goals.as_mut_slice(),
        _ => slice::from_mut(goal),
    };
    let analysis = LazyCell::new(|| grammar.program().analyse());
    let written = goals.to_vec();
    for (index, goal) in goals.iter_mut().enumerate() {
        let Some(marked) = marked_call(goal, grammar) else { continue };
        let may_count =
            |later: &Node| grammar.has_side_effects || analysis.effects(later).side_effects;
        if !written[index + 1..].iter().any(may_count) {
            goal.kind = marked;
        }
    }
}

/// The marked form of a goal, if it calls `phrase/2,3` or a nonterminal's predicate.
fn marked_call(goal: &Node, grammar: &Grammar) -> Option<Kind> {
    let node = |kind| Node { span: goal.span, kind };
    let (name, arguments) = goal.callable()?;
    let is_phrase =
        name.name() == "phrase" && !grammar.program().user_defines(name, arguments.len());
    let (helper, body, input, rest) = match arguments {
        [body, input] if is_phrase => {
            ("$phrase", body.clone(), input, node(Kind::List(Vec::new(), None)))
        }
        [body, input, rest] if is_phrase => ("$phrase", body.clone(), input, rest.clone()),
        [own @ .., input, rest] if grammar.is_called_as_predicate(name, own.len()) => {
            let body =
                if own.is_empty() { Kind::Atom(name) } else { Kind::Compound(name, own.to_vec()) };
            ("$call_dcg", node(body), input, rest.clone())
        }
        _ => return None,
    };
    let manner = node(Kind::Atom(Symbol::new("distinct")));
    Some(Kind::Compound(Symbol::new(helper), vec![body, manner, input.clone(), rest]))
}
