//! Rewrites what a plain term cannot say as a new variable and a goal on it.
//!
//! | as written | becomes | with the goal |
//! |---|---|---|
//! | `X.agr.num` | `V` | `X = {agr: {num: V}}` |
//! | `np{NP, num: sg}` | `NP` | `NP = np{num: sg}` |
//! | `{num: (sg \| pl @ 2)}` | `{num: V}` | `V = sg \| V = pl @ 2` |
//! | `{case: not(nom)}` | `{case: V}` | `'$exclude'(V, nom)`: see `negation` |
//! | `{agr: A, agr: B}` | `{agr: V}` | `V = A, V = B` |
//! | `'$typed'({case: nom}, noun)` | `V` | `'$has_type'(V, noun), V = {case: nom}` |
//! | `'$where'(V, X = Y)` | `V` | `X = Y` |
//!
//! The last two are marks that a typed grammar's loader puts in.
//!
//! So later layers need only unification, disjunction and exclusion. [`Slots`] then turns the plain
//! terms into patterns.

mod negation;
mod slots;

use rustc_hash::FxHashMap;

use super::ast::{Feature, Kind, Node, PathFeature};
use crate::term::{Symbol, sym};
use crate::text::Span;
pub use negation::excluded;
pub use slots::Slots;

/// The goal `left = right`.
pub fn equation(span: Span, left: Node, right: Node) -> Node {
    Node { span, kind: Kind::Compound(sym::UNIFY, vec![left, right]) }
}

/// The goals joined by commas, or `true` if there are none.
pub fn conjunction(span: Span, goals: Vec<Node>) -> Node {
    Node::chain(span, sym::COMMA, goals, sym::TRUE)
}

/// A structure without a name.
pub fn structure(span: Span, features: Vec<Feature>) -> Node {
    Node::structure(span, None, None, features)
}

/// Where a term stands, which decides what `|` and `not` mean in it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    /// Outside any feature structure, they are ordinary names, as in Prolog.
    Term,
    /// In the value of a feature, they are a disjunction and an exclusion.
    Value,
}

/// Rewrites the terms of one statement, and keeps its new variables distinct.
#[derive(Default)]
pub struct Expander {
    fresh_count: usize,
}

impl Expander {
    /// A new variable, whose name no statement can contain.
    pub fn fresh(&mut self, span: Span) -> Node {
        self.fresh_count += 1;
        Node::named_variable(span, Symbol::new(&format!("_#{}", self.fresh_count)))
    }

    /// Makes `node` a plain term, and adds to `goals` what must hold for it to mean the same.
    pub fn term(&mut self, node: &mut Node, goals: &mut Vec<Node>) {
        self.expand(node, Context::Term, goals);
    }

    /// As [`Expander::term`], for the value of a feature.
    pub fn value(&mut self, node: &mut Node, goals: &mut Vec<Node>) {
        self.expand(node, Context::Value, goals);
    }

    /// Expands both sides of `left = right`. If either is a path or a structure, or has one among
    /// its alternatives, both are taken as values. So `X.num = (sg | pl)` is a disjunction.
    pub fn sides(&mut self, left: &mut Node, right: &mut Node, goals: &mut Vec<Node>) {
        let is_about_features = speaks_of_features(left) || speaks_of_features(right);
        let context = if is_about_features { Context::Value } else { Context::Term };
        self.expand(left, context, goals);
        self.expand(right, context, goals);
    }

    /// Expands the values of a structure. A feature that is given twice gets both values.
    pub fn features(&mut self, features: &mut Vec<Feature>, goals: &mut Vec<Node>) {
        for feature in features.iter_mut() {
            self.value(&mut feature.value, goals);
        }
        if !has_repeated_name(features) {
            return;
        }

        let mut variables: FxHashMap<Symbol, Node> = FxHashMap::default();
        for Feature { name, name_span, value } in std::mem::take(features) {
            let variable = variables.entry(name).or_insert_with(|| {
                let variable = self.fresh(value.span);
                features.push(Feature { name, name_span, value: variable.clone() });
                variable
            });
            goals.push(equation(value.span, variable.clone(), value));
        }
    }

    fn expand(&mut self, node: &mut Node, context: Context, goals: &mut Vec<Node>) {
        let span = node.span;
        let is_value = context == Context::Value;
        if is_value && let Some(excluded) = negation::excluded(node) {
            let variable = self.fresh(span);
            for value in excluded.operands(sym::BAR) {
                self.exclude(&variable, value, goals);
            }
            *node = variable;
            return;
        }

        match &mut node.kind {
            Kind::Path(root, path) if path.is_empty() => node.kind = Kind::Variable(*root),
            Kind::Path(root, path) => {
                let variable = self.fresh(span);
                let mut nested = variable.clone();
                for &PathFeature { name, name_span } in path.iter().rev() {
                    nested = structure(span, vec![Feature { name, name_span, value: nested }]);
                }
                goals.push(equation(span, Node::named_variable(span, *root), nested));
                *node = variable;
            }
            Kind::Chain(sym::BAR, alternatives) if is_value => {
                let variable = self.fresh(span);
                let mut disjuncts = Vec::with_capacity(alternatives.len());
                for alternative in alternatives.drain(..) {
                    disjuncts.push(self.disjunct(&variable, alternative));
                }
                goals.push(Node { span, kind: Kind::Chain(sym::BAR, disjuncts) });
                *node = variable;
            }
            Kind::Compound(sym::LAMBDA, _) => {}
            Kind::Compound(sym::TYPED, parts) => *node = self.typed(std::mem::take(parts), goals),
            Kind::Compound(sym::WHERE, parts) if parts.len() == 2 => {
                let mut condition = parts.remove(1);
                self.value(&mut condition, goals);
                goals.push(condition);
                *node = parts.remove(0);
            }
            Kind::Compound(_, parts) | Kind::Chain(_, parts) => {
                for part in parts {
                    self.expand(part, context, goals);
                }
            }
            Kind::List(items, tail) => {
                for part in items.iter_mut().chain(tail.as_deref_mut()) {
                    self.expand(part, context, goals);
                }
            }
            Kind::Structure(structure) => {
                if let Some(name) = &mut structure.name {
                    self.term(name, goals);
                }
                self.features(&mut structure.features, goals);
                if let Some(whole) = structure.whole.take()
                    && whole.variable().is_some()
                {
                    let described = std::mem::replace(node, whole.clone());
                    goals.push(equation(span, whole, described));
                }
            }
            _ => {}
        }
    }

    /// The variable for a typed value. `parts` are its structure or `_`, and then its types.
    fn typed(&mut self, mut parts: Vec<Node>, goals: &mut Vec<Node>) -> Node {
        let Node { span, kind } = parts.remove(0);
        let mut features = Vec::new();
        let mut whole = None;
        if let Kind::Structure(written) = kind {
            features = written.features;
            whole = written.whole.filter(|whole| whole.variable().is_some());
        }

        let variable = whole.unwrap_or_else(|| self.fresh(span));
        for name in parts {
            goals.push(Node::compound(span, sym::HAS_TYPE, vec![variable.clone(), name]));
        }
        if !features.is_empty() {
            self.features(&mut features, goals);
            goals.push(equation(span, variable.clone(), structure(span, features)));
        }
        variable
    }

    /// The goal that gives `variable` one alternative as its value. A weight stays outside it.
    fn disjunct(&mut self, variable: &Node, mut alternative: Node) -> Node {
        let span = alternative.span;
        if let Kind::Compound(sym::WEIGHT, parts) = &mut alternative.kind
            && parts.len() == 2
        {
            let value = parts.remove(0);
            parts.insert(0, self.disjunct(variable, value));
            return alternative;
        }

        let mut goals = Vec::new();
        self.value(&mut alternative, &mut goals);
        goals.insert(0, equation(span, variable.clone(), alternative));
        conjunction(span, goals)
    }
}

/// Whether a node, or one of its alternatives, is a path or a structure.
fn speaks_of_features(node: &Node) -> bool {
    node.operands(sym::BAR).iter().any(|alternative| match alternative.callable() {
        Some((sym::WEIGHT, [value, _])) => is_structure(value),
        Some((sym::TYPED, _)) => is_structure(alternative),
        Some((sym::WHERE, _)) => true,
        _ => matches!(alternative.kind, Kind::Path(..) | Kind::Structure(_)),
    })
}

fn is_structure(node: &Node) -> bool {
    match node.callable() {
        Some((sym::TYPED, [described, ..])) => is_structure(described),
        _ => matches!(node.kind, Kind::Structure(_)),
    }
}

fn has_repeated_name(features: &[Feature]) -> bool {
    !Symbol::are_distinct(features.iter().map(|feature| feature.name))
}
