//! The normal form of a rule: its heads, and its body as a tree of elements.
//!
//! In the normal form every term is *plain*. Paths, disjunctions of values and exclusions have been
//! replaced by new variables, with constraints on them. `opt` and `star` are spelt out. So
//! `np{num: (sg | pl)} --> opt(det), n` has the head `np{num: V}` and this body:
//!
//! ```text
//! Sequence[
//!     Constraint(V = sg | V = pl),
//!     Choice[Sequence[Call(det)], Sequence[]],
//!     Call(n),
//! ]
//! ```
//!
//! The chart's steps and the Prolog clauses are both made from this form.

use super::any_order::Item;
use super::goal::is_if_then;
use super::variables::Occurrences;
use crate::grammar::RegexId;
use crate::grammar::signature::Signature;
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};
use crate::text::Span;

/// One alternative of a rule, or an entry without its word, in normal form.
pub struct NormalRule {
    pub head: WrittenCategory,
    /// The further heads of a type-0 rule. Each is a `Word`, a `Character` or a `Call`.
    pub pushback: Vec<Element>,
    pub body: Element,
    /// The weight that ends the rule, if that is a number.
    pub weight: Option<Node>,
}

/// A category taken apart, as in `name(arguments){Whole, features}`.
pub struct WrittenCategory {
    pub name: Symbol,
    pub arguments: Vec<Node>,
    /// A structure without a name.
    pub features: Option<Node>,
    /// The variable that names the whole structure.
    pub whole: Option<Node>,
    pub span: Span,
}

/// A part of a rule's body.
pub enum Element {
    Sequence(Vec<Element>),
    Choice(Vec<Element>),
    /// The element once or more.
    Repeat(Box<Element>),
    /// Each item once, in any order. There is at least one.
    AnyOrder(Vec<Item>),
    Word(Node),
    /// One character of a string.
    Character(char, Span),
    /// A word that the grammar does not know.
    Unknown(Node),
    /// A word that matches the expression of a pattern entry.
    Match(RegexId, Node),
    Call(WrittenCategory),
    /// An equation, an exclusion, or a `|` chain of conjunctions of them.
    Constraint(Node),
    /// What the solver has to run.
    Goal(Node),
    /// The goals in `&{ }`, which run when a parse is read out.
    Deferred(Node),
    /// The argument of `position/1` in `&{ }`.
    Position(Node),
    /// A goal in `&{ }` that the conventions say is only recorded.
    Annotation(Node),
    Weight(Node),

    // The rest have a meaning only in Prolog's order.
    /// A goal with a cut that reaches the rule. `!` itself is one.
    Cutting(Node),
    /// An if-then, whose `arrow` is `->` or `*->`. In a `Choice`, the rest is its else.
    If {
        arrow: Symbol,
        condition: Box<Element>,
        then: Box<Element>,
    },
    Not(Box<Element>),
    /// A variable or a `call(...)`, which is known only when it runs.
    Dynamic(Node),
}

impl NormalRule {
    /// Counts the variables of the whole rule.
    pub fn occurrences(&self) -> Occurrences {
        let mut occurrences = self.head_occurrences();
        self.body.count_variables(&mut occurrences);
        occurrences
    }

    /// Counts the variables of the head and the pushback.
    pub fn head_occurrences(&self) -> Occurrences {
        let mut occurrences = Occurrences::default();
        self.head.count_variables(&mut occurrences);
        for element in &self.pushback {
            element.count_variables(&mut occurrences);
        }
        occurrences
    }

    /// The constraints anywhere in the body, in order.
    pub fn constraints(&self) -> Vec<&Node> {
        let mut constraints = Vec::new();
        self.body.walk(&mut |element| {
            if let Element::Constraint(constraint) = element {
                constraints.push(constraint);
            }
        });
        constraints
    }
}

impl WrittenCategory {
    pub fn signature(&self) -> Signature {
        Signature { name: self.name, arity: self.arguments.len() }
    }

    pub fn count_variables(&self, occurrences: &mut Occurrences) {
        for node in self.arguments.iter().chain(&self.features).chain(&self.whole) {
            occurrences.add(node);
        }
    }
}

impl Element {
    /// The element that reads nothing and always succeeds.
    pub const EMPTY: Element = Element::Sequence(Vec::new());

    /// Whether this very element reads a word or a category.
    pub fn reads(&self) -> bool {
        matches!(
            self,
            Element::Word(_) | Element::Character(..) | Element::Unknown(_) | Element::Call(_)
        )
    }

    /// Calls `visit` on this element and on those inside it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Element)) {
        visit(self);
        match self {
            Element::Sequence(parts) | Element::Choice(parts) => {
                for part in parts {
                    part.walk(visit);
                }
            }
            Element::AnyOrder(items) => {
                for item in items {
                    item.body.walk(visit);
                }
            }
            Element::If { condition, then, .. } => {
                condition.walk(visit);
                then.walk(visit);
            }
            Element::Repeat(part) | Element::Not(part) => part.walk(visit),
            _ => {}
        }
    }

    pub fn count_variables(&self, occurrences: &mut Occurrences) {
        self.walk(&mut |element| match element {
            Element::Call(category) => category.count_variables(occurrences),
            Element::Word(node)
            | Element::Unknown(node)
            | Element::Match(_, node)
            | Element::Constraint(node)
            | Element::Goal(node)
            | Element::Deferred(node)
            | Element::Position(node)
            | Element::Annotation(node)
            | Element::Weight(node)
            | Element::Cutting(node)
            | Element::Dynamic(node) => occurrences.add(node),
            _ => {}
        });
    }

    /// The variables that this element shares with the rest of its rule, which has `in_rule`.
    pub fn shared_variables(&self, in_rule: &Occurrences) -> Vec<Symbol> {
        let mut inside = Occurrences::default();
        self.count_variables(&mut inside);
        inside.shared_with_rest(in_rule)
    }
}

/// The top-level alternatives of a rule's body, each of which is compiled as a rule of its own. An
/// if-then-else stays in one piece.
pub fn alternatives(body: &Node) -> &[Node] {
    match &body.kind {
        Kind::Chain(sym::BAR | sym::SEMICOLON, operands) if !operands.iter().any(is_if_then) => {
            operands
        }
        _ => std::slice::from_ref(body),
    }
}
