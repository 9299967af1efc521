//! From the syntax tree to patterns. What a plain term cannot say (a path, a name for a whole
//! structure, a disjunction of values, `not(atom)`) becomes a new variable and a goal on it.

use rustc_hash::FxHashMap;

use super::{Feature, Kind, Node, Structure};
use crate::term::{Number, Pattern, PatternBuilder, Symbol, Tag, Term, sym};
use crate::text::Span;

/// Rewrites the terms of one statement. The goals that it makes are `A = B`,
/// `'$exclude'(Variable, Constant)`, and `|` chains of conjunctions of these, each perhaps `@ Weight`.
#[derive(Default)]
pub struct Expander {
    fresh: usize,
}

/// `left = right`.
pub fn equation(span: Span, left: Node, right: Node) -> Node {
    Node { span, kind: Kind::Compound(sym::UNIFY, vec![left, right]) }
}

/// The goals joined by commas, or `true`.
pub fn conjunction(span: Span, mut goals: Vec<Node>) -> Node {
    match goals.len() {
        0 => Node { span, kind: Kind::Atom(sym::TRUE) },
        1 => goals.remove(0),
        _ => Node { span, kind: Kind::Chain(sym::COMMA, goals) },
    }
}

impl Expander {
    /// A variable whose name no statement can contain.
    pub fn fresh(&mut self, span: Span) -> Node {
        self.fresh += 1;
        Node { span, kind: Kind::Variable(Symbol::new(&format!("_#{}", self.fresh))) }
    }

    /// Makes `node` a plain term, and adds to `goals` what must hold for it to mean the same.
    pub fn term(&mut self, node: &mut Node, goals: &mut Vec<Node>) {
        self.expand(node, false, goals);
    }

    /// As `term`, for what stands inside a feature structure.
    pub fn value(&mut self, node: &mut Node, goals: &mut Vec<Node>) {
        self.expand(node, true, goals);
    }

    /// Expands both sides of `left = right`. Beside a path or a structure, and where structures
    /// are among the alternatives, `|` is a disjunction as it is inside a structure.
    pub fn sides(&mut self, left: &mut Node, right: &mut Node, goals: &mut Vec<Node>) {
        let featured = |node: &Node| {
            let bare = |operand: &'_ Node| match operand.callable() {
                Some((sym::WEIGHT, [value, _])) => matches!(value.kind, Kind::Structure(_)),
                _ => matches!(operand.kind, Kind::Path(..) | Kind::Structure(_)),
            };
            node.operands(sym::BAR).iter().any(bare)
        };
        let inside = featured(left) || featured(right);
        self.expand(left, inside, goals);
        self.expand(right, inside, goals);
    }

    fn expand(&mut self, node: &mut Node, inside: bool, goals: &mut Vec<Node>) {
        let span = node.span;
        match &mut node.kind {
            Kind::Path(variable, path) if path.is_empty() => node.kind = Kind::Variable(*variable),
            Kind::Path(variable, path) => {
                let value = self.fresh(span);
                let whole = Node { span, kind: Kind::Variable(*variable) };
                let nested = path.iter().rev().fold(value.clone(), |value, &(name, name_span)| {
                    structure(span, vec![Feature { name, name_span, value }])
                });
                goals.push(equation(span, whole, nested));
                *node = value;
            }
            Kind::Chain(sym::BAR, alternatives) if inside => {
                let value = self.fresh(span);
                let choices =
                    alternatives.drain(..).map(|each| self.alternative(&value, each)).collect();
                goals.push(Node { span, kind: Kind::Chain(sym::BAR, choices) });
                *node = value;
            }
            Kind::Compound(sym::NOT, excluded) if inside && is_exclusion(excluded) => {
                let value = self.fresh(span);
                for constant in excluded[0].operands(sym::BAR) {
                    let arguments = vec![value.clone(), constant.clone()];
                    goals.push(Node { span, kind: Kind::Compound(sym::EXCLUDE, arguments) });
                }
                *node = value;
            }
            Kind::Compound(sym::LAMBDA, _) => {}
            Kind::Compound(_, nodes) | Kind::Chain(_, nodes) => {
                nodes.iter_mut().for_each(|node| self.expand(node, inside, goals));
            }
            Kind::List(items, tail) => {
                for node in items.iter_mut().chain(tail.as_deref_mut()) {
                    self.expand(node, inside, goals);
                }
            }
            Kind::Structure(inner) => {
                if let Some(name) = &mut inner.name {
                    self.term(name, goals);
                }
                self.features(&mut inner.features, goals);
                if let Some(whole) = inner.whole.take().filter(|whole| whole.variable().is_some()) {
                    let described = std::mem::replace(node, whole.clone());
                    goals.push(equation(span, whole, described));
                }
            }
            _ => {}
        }
    }

    /// Expands the values; a feature that is given twice gets both.
    pub fn features(&mut self, features: &mut Vec<Feature>, goals: &mut Vec<Node>) {
        features.iter_mut().for_each(|feature| self.value(&mut feature.value, goals));
        let mut names: smallvec::SmallVec<[Symbol; 32]> =
            features.iter().map(|feature| feature.name).collect();
        names.sort_unstable();
        if names.windows(2).all(|pair| pair[0] != pair[1]) {
            return;
        }
        let mut values: FxHashMap<Symbol, Node> = FxHashMap::default();
        for Feature { name, name_span, value } in std::mem::take(features) {
            let shared = values.entry(name).or_insert_with(|| {
                let shared = self.fresh(value.span);
                features.push(Feature { name, name_span, value: shared.clone() });
                shared
            });
            goals.push(equation(value.span, shared.clone(), value));
        }
    }

    fn alternative(&mut self, variable: &Node, node: Node) -> Node {
        let span = node.span;
        match node.kind {
            Kind::Compound(sym::WEIGHT, mut parts) if parts.len() == 2 => {
                let value = parts.remove(0);
                parts.insert(0, self.alternative(variable, value));
                Node { span, kind: Kind::Compound(sym::WEIGHT, parts) }
            }
            kind => {
                let (mut value, mut goals) = (Node { span, kind }, Vec::new());
                self.value(&mut value, &mut goals);
                goals.insert(0, equation(span, variable.clone(), value));
                conjunction(span, goals)
            }
        }
    }
}

fn is_exclusion(arguments: &[Node]) -> bool {
    let constant = |node: &Node| match &node.kind {
        Kind::List(items, _) => items.is_empty(),
        kind => matches!(
            kind,
            Kind::Atom(_) | Kind::Integer(-0xffff_ffff..=0xffff_ffff) | Kind::String(_)
        ),
    };
    matches!(arguments, [only] if only.operands(sym::BAR).iter().all(constant))
}

/// A structure without a name.
pub fn structure(span: Span, features: Vec<Feature>) -> Node {
    Node { span, kind: Kind::Structure(Box::new(Structure { name: None, whole: None, features })) }
}

/// Numbers the variables of one statement, and turns its expanded terms into patterns.
#[derive(Default)]
pub struct Slots {
    numbers: FxHashMap<Symbol, usize>,
    /// The name of each slot's variable; `_` for an anonymous one.
    pub names: Vec<Symbol>,
    builder: PatternBuilder,
}

impl Slots {
    /// Starts over, for another statement.
    pub fn clear(&mut self) {
        self.numbers.clear();
        self.names.clear();
    }

    pub fn slot(&mut self, name: Symbol) -> usize {
        let next = self.names.len();
        let slot =
            if name == sym::ANONYMOUS { next } else { *self.numbers.entry(name).or_insert(next) };
        if slot == next {
            self.names.push(name);
        }
        slot
    }

    /// The pattern of a node that an [`Expander`] has made plain.
    pub fn pattern(&mut self, node: &Node) -> Pattern {
        let mut builder = std::mem::take(&mut self.builder);
        let root = self.write(node, &mut builder);
        let pattern = builder.finish(root);
        self.builder = builder;
        pattern
    }

    /// Writes a plain node as a part of a larger pattern.
    pub fn write(&mut self, node: &Node, builder: &mut PatternBuilder) -> Term {
        match &node.kind {
            Kind::Variable(name) | Kind::Path(name, _) => Term::new(Tag::Slot, self.slot(*name)),
            Kind::Atom(name) => Term::atom(*name),
            Kind::String(text) => Term::string(*text),
            Kind::Integer(value) => builder.number(&Number::Integer(*value)),
            Kind::Big(value) => builder.number(&Number::Big((**value).clone())),
            Kind::Float(value) => builder.number(&Number::Float(*value)),
            Kind::Compound(name, arguments) => {
                builder.compound(*name, arguments.len(), |builder, at| {
                    self.write(&arguments[at], builder)
                })
            }
            Kind::Chain(name, operands) => {
                builder.chain(*name, operands.len() - 1, |builder, at| {
                    self.write(&operands[at], builder)
                })
            }
            Kind::List(items, tail) => builder.list(items.len(), |builder, at| {
                items
                    .get(at)
                    .or(tail.as_deref())
                    .map_or(Term::NIL, |node| self.write(node, builder))
            }),
            Kind::Structure(structure) => {
                let names = structure.features.iter().map(|feature| feature.name);
                let names: smallvec::SmallVec<[Symbol; 32]> =
                    names.chain(structure.name.as_ref().map(|_| sym::NAME)).collect();
                builder.structure(&names, |builder, at| {
                    let value = structure.features.get(at).map(|feature| &feature.value);
                    value
                        .or(structure.name.as_ref())
                        .map_or(Term::NIL, |node| self.write(node, builder))
                })
            }
        }
    }
}
