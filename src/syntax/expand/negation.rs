//! Rewrites the value `not(...)` as waiting constraints on a variable `V`.
//!
//! | as written | the goals |
//! |---|---|
//! | `not(nom \| gen)` | `'$exclude'(V, nom), '$exclude'(V, gen)` |
//! | `not({per: 3, num: N})` | `'$exclude'(V, '$like'({per: 3, num: '$same'(N)}))` |
//! | `not({per: (1 \| 2)})` | those of `not({per: 1} \| {per: 2})` |
//! | `not({num: sg, per: not(3)})` | those of `(not({num: sg}) \| {num: sg, per: 3})` |
//!
//! Around anything but constants and structures, `not` is an ordinary name, as in the meaning
//! `not(bark(X))`.

use std::ops::RangeInclusive;

use super::Expander;
use crate::syntax::ast::{Kind, Node};
use crate::term::{Symbol, sym};
use crate::text::with_stack;

/// The integers that `not(..)` can exclude. A larger one might not be a constant of one cell.
const EXCLUDABLE_INTEGERS: RangeInclusive<i64> = -0xffff_ffff..=0xffff_ffff;

/// The `a | b` of `not(a | b)`, if each alternative is a constant or a structure.
pub fn excluded(node: &Node) -> Option<&Node> {
    let is_excludable = |node: &Node| match &node.kind {
        Kind::Atom(_) | Kind::String(_) | Kind::Structure(_) => true,
        Kind::Integer(value) => EXCLUDABLE_INTEGERS.contains(value),
        Kind::List(items, _) => items.is_empty(),
        _ => false,
    };
    match node.callable()? {
        (sym::NOT, [only]) if only.operands(sym::BAR).iter().all(is_excludable) => Some(only),
        _ => None,
    }
}

impl Expander {
    /// Adds the goals that keep `variable` from becoming `value`, one alternative of a `not(...)`.
    /// They have the place of `variable`.
    pub(super) fn exclude(&mut self, variable: &Node, value: &Node, goals: &mut Vec<Node>) {
        let span = variable.span;
        let waiting = |demand| Node::compound(span, sym::EXCLUDE, vec![variable.clone(), demand]);
        if !matches!(value.kind, Kind::Structure(_)) {
            goals.push(waiting(value.clone()));
            return;
        }

        match first_indefinite(value) {
            Some(choice @ Node { kind: Kind::Chain(_, alternatives), .. }) => {
                for alternative in alternatives {
                    let narrowed = replaced(value, choice, without_weight(alternative));
                    with_stack(|| self.exclude(variable, &narrowed, goals));
                }
            }
            Some(negation) => {
                let blank = Node::named_variable(negation.span, sym::ANONYMOUS);
                let rest = Node::compound(span, sym::NOT, vec![replaced(value, negation, &blank)]);
                let exception = replaced(value, negation, excluded(negation).unwrap_or(&blank));
                let disjuncts = [rest, exception].map(|it| self.disjunct(variable, it));
                goals.push(Node { span, kind: Kind::Chain(sym::BAR, disjuncts.into()) });
            }
            None => {
                let pattern = self.pattern(value.clone(), goals);
                goals.push(waiting(Node::compound(span, sym::LIKE, vec![pattern])));
            }
        }
    }

    /// Makes a structure plain, and wraps the variables that it shares with its statement. Its own
    /// are those that it has twice, and those whose names begin with `_`.
    fn pattern(&mut self, mut structure: Node, goals: &mut Vec<Node>) -> Node {
        let mut written = Vec::new();
        structure.walk(&mut |node| written.extend(node.variable()));
        let is_own = |name: Symbol| {
            let count = written.iter().filter(|&&other| other == name).count();
            let is_blank = name.name().starts_with('_') && !name.name().starts_with("_#");
            count > 1 || is_blank
        };

        self.value(&mut structure, goals);
        wrap_shared(&mut structure, &is_own);
        structure
    }
}

/// The first `a | b` or `not(a)` inside a structure, in pre-order.
fn first_indefinite(structure: &Node) -> Option<&Node> {
    let mut first = None;
    structure.walk(&mut |node| {
        if matches!(node.kind, Kind::Chain(sym::BAR, _)) || excluded(node).is_some() {
            first = first.or(Some(node));
        }
    });
    first
}

fn without_weight(alternative: &Node) -> &Node {
    match alternative.callable() {
        Some((sym::WEIGHT, [value, _])) => value,
        _ => alternative,
    }
}

/// A copy of `whole` that has `new` in the place of its part `old`.
fn replaced(whole: &Node, old: &Node, new: &Node) -> Node {
    let mut nodes = Vec::new();
    whole.walk(&mut |node| nodes.push(node));
    let position = nodes.into_iter().position(|node| std::ptr::eq(node, old));

    let mut copy = whole.clone();
    let mut next = 0;
    copy.walk_mut(&mut |node| {
        if Some(next) == position {
            *node = new.clone();
        }
        next += 1;
    });
    copy
}

fn wrap_shared(pattern: &mut Node, is_own: &dyn Fn(Symbol) -> bool) {
    // The walk goes on into a new wrapper, where it meets the same variable next.
    let mut has_just_wrapped = false;
    pattern.walk_mut(&mut |node| {
        has_just_wrapped = !has_just_wrapped && node.variable().is_some_and(|name| !is_own(name));
        if has_just_wrapped {
            *node = Node::compound(node.span, sym::SAME, vec![node.clone()]);
        }
    });
}
