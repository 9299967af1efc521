//! The syntax tree that every notation is read into: Prolog terms with feature structures.
//!
//! Operators are gone from the tree, and every node has its span. `s --> np{num: N}, [a].` is a
//! [`Statement::Rule`] whose body is:
//!
//! ```text
//! Chain(',', [Structure { name: Atom(np), features: [num: Variable(N)] }, List([Atom(a)])])
//! ```
//!
//! Readers refuse terms that nest deeper than the nesting limit, so code may recurse on a [`Node`].
//! Lists are flat, and so are chains of `,`, `;` and `|`: their length does not count as depth.

use num_bigint::BigInt;

use crate::term::{Symbol, sym};
use crate::text::Span;

/// A term as it was written.
#[derive(Clone, Debug)]
pub struct Node {
    pub span: Span,
    pub kind: Kind,
}

/// What a [`Node`] is, with its parts.
#[derive(Clone, Debug)]
pub enum Kind {
    /// A variable, by its name. Each `_` is a variable of its own.
    Variable(Symbol),
    Atom(Symbol),
    Integer(i64),
    /// An integer outside `i64`.
    Big(Box<BigInt>),
    Float(f64),
    /// `"text"` as a string. Under another `double_quotes` flag the reader gives a list or an atom.
    String(Symbol),
    /// A name and its arguments, as in `f(a, b)` or `a + b`. `{Goal}` is `'{}'(Goal)`, `&{Goal}` is
    /// `&('{}'(Goal))`, `Body @ W` is `@(Body, W)`, and `<...>` is `'$lambda'(Expression)`.
    Compound(Symbol, Vec<Node>),
    /// One of `,`, `;` and `|`, and the two or more terms that it joins, nested to the right.
    /// A binary term with one of these names is never a `Compound`.
    Chain(Symbol, Vec<Node>),
    /// The items and the tail of `[a, b | Tail]`. `[]` has neither, and is never an `Atom`.
    List(Vec<Node>, Option<Box<Node>>),
    Structure(Box<Structure>),
    /// The variable of `Variable.first.second`, and the features after it.
    Path(Symbol, Vec<PathFeature>),
}

/// The name of a feature in a path.
#[derive(Clone, Copy, Debug)]
pub struct PathFeature {
    pub name: Symbol,
    pub name_span: Span,
}

/// A feature structure: `{...}`, `_{...}`, `name{...}` or `name(Args){...}`.
#[derive(Clone, Debug)]
pub struct Structure {
    /// What stands before the braces, unless that is `_`.
    pub name: Option<Node>,
    /// The lone variable in the braces, which names the whole structure.
    pub whole: Option<Node>,
    pub features: Vec<Feature>,
}

/// `name: value`, in a structure.
#[derive(Clone, Debug)]
pub struct Feature {
    pub name: Symbol,
    pub name_span: Span,
    pub value: Node,
}

/// An entry of the lexicon: `Word := Category @ Weight :- Body`.
#[derive(Clone, Debug)]
pub struct Entry {
    pub span: Span,
    /// An atom, a string, a list of several words, or a variable for words that are not known.
    pub word: Node,
    pub category: Node,
    pub weight: Option<Node>,
    pub body: Option<Node>,
}

/// What stands between two full stops.
#[derive(Clone, Debug)]
pub enum Statement {
    /// `Heads --> Body`. There is at least one head.
    Rule { span: Span, heads: Vec<Node>, body: Node },
    /// `Word := Category`.
    Entry(Entry),
    /// `Head :- Body`, or a fact.
    Clause { span: Span, head: Node, body: Option<Node> },
    /// `:- Goal`.
    Directive { span: Span, goal: Node },
}

impl Statement {
    /// The whole statement, with its full stop.
    pub fn span(&self) -> Span {
        match self {
            Statement::Rule { span, .. }
            | Statement::Entry(Entry { span, .. })
            | Statement::Clause { span, .. }
            | Statement::Directive { span, .. } => *span,
        }
    }
}

impl Entry {
    /// The terms of the entry, in the order of the text.
    pub fn parts(&self) -> impl Iterator<Item = &Node> {
        [&self.word, &self.category].into_iter().chain(&self.weight).chain(&self.body)
    }
}

/// Constructors that keep the invariants of [`Kind`].
impl Node {
    /// An atom, or the empty list if `name` is `[]`.
    #[inline]
    pub(super) fn atom(span: Span, name: Symbol) -> Node {
        let kind = if name == sym::NIL { Kind::List(Vec::new(), None) } else { Kind::Atom(name) };
        Node { span, kind }
    }

    #[inline]
    pub(super) fn named_variable(span: Span, name: Symbol) -> Node {
        Node { span, kind: Kind::Variable(name) }
    }

    /// A compound, or the chain or the list that it spells.
    pub(super) fn compound(span: Span, name: Symbol, mut arguments: Vec<Node>) -> Node {
        match name {
            sym::COMMA | sym::SEMICOLON | sym::BAR if arguments.len() == 2 => {
                Node { span, kind: Kind::Chain(name, arguments) }
            }
            sym::CONS if arguments.len() == 2 => {
                let tail = arguments.pop();
                Node::list(span, arguments, tail)
            }
            _ => Node { span, kind: Kind::Compound(name, arguments) },
        }
    }

    /// A list. A tail that is itself a list is joined on.
    pub(super) fn list(span: Span, mut items: Vec<Node>, tail: Option<Node>) -> Node {
        let tail = match tail {
            Some(Node { kind: Kind::List(more, tail), .. }) => {
                items.extend(more);
                tail
            }
            tail => tail.map(Box::new),
        };
        Node { span, kind: Kind::List(items, tail) }
    }

    /// The operands joined by `operator`. A lone one stays as it is, and none give the atom
    /// `empty`.
    pub(super) fn chain(
        span: Span,
        operator: Symbol,
        mut operands: Vec<Node>,
        empty: Symbol,
    ) -> Node {
        if operands.len() > 1 {
            return Node { span, kind: Kind::Chain(operator, operands) };
        }
        operands.pop().unwrap_or_else(|| Node::atom(span, empty))
    }

    #[inline]
    pub(super) fn structure(
        span: Span,
        name: Option<Node>,
        whole: Option<Node>,
        features: Vec<Feature>,
    ) -> Node {
        Node { span, kind: Kind::Structure(Box::new(Structure { name, whole, features })) }
    }
}

impl Node {
    /// The name and the arguments of an atom or a compound.
    #[inline]
    pub fn callable(&self) -> Option<(Symbol, &[Node])> {
        match &self.kind {
            Kind::Atom(name) => Some((*name, &[])),
            Kind::Compound(name, arguments) => Some((*name, arguments)),
            _ => None,
        }
    }

    /// As [`Node::callable`], to change them.
    pub fn callable_mut(&mut self) -> Option<(&mut Symbol, &mut [Node])> {
        match &mut self.kind {
            Kind::Atom(name) => Some((name, &mut [])),
            Kind::Compound(name, arguments) => Some((name, arguments)),
            _ => None,
        }
    }

    /// The two sides of `module:Term`, if the module is an atom.
    #[inline]
    pub fn qualified(&self) -> Option<(Symbol, &Node)> {
        match self.callable()? {
            (sym::MODULE, [Node { kind: Kind::Atom(module), .. }, inner]) => Some((*module, inner)),
            _ => None,
        }
    }

    /// The node after any `module:`.
    pub fn unqualified(&self) -> &Node {
        self.qualified().map_or(self, |(_, inner)| inner.unqualified())
    }

    /// Whether it has no variables.
    pub fn is_ground(&self) -> bool {
        let mut is_ground = true;
        self.walk(&mut |node| {
            is_ground &= !matches!(node.kind, Kind::Variable(_) | Kind::Path(..))
        });
        is_ground
    }

    /// The items of a list. Anything else is its own only item.
    pub fn items(&self) -> &[Node] {
        match &self.kind {
            Kind::List(items, None) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The operands, if this is a chain of `operator`. Otherwise the node is the only operand.
    #[inline]
    pub fn operands(&self, operator: Symbol) -> &[Node] {
        match &self.kind {
            Kind::Chain(name, operands) if *name == operator => operands,
            _ => std::slice::from_ref(self),
        }
    }

    /// The name of a variable other than `_`.
    #[inline]
    pub fn variable(&self) -> Option<Symbol> {
        match self.kind {
            Kind::Variable(name) if name != sym::ANONYMOUS => Some(name),
            _ => None,
        }
    }

    /// Calls `visit` on this node and on every node below it, in the order of the text.
    // Most nodes are leaves. With this part inlined, they cost no call.
    #[inline(always)]
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        if self.has_parts() {
            self.walk_parts(visit);
        }
    }

    /// As [`Node::walk`]. What is visited below a node is what `visit` has left there.
    #[inline(always)]
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Node)) {
        visit(self);
        if self.has_parts() {
            self.walk_parts_mut(visit);
        }
    }

    #[inline]
    fn has_parts(&self) -> bool {
        matches!(
            self.kind,
            Kind::Compound(..) | Kind::Chain(..) | Kind::List(..) | Kind::Structure(_)
        )
    }

    fn walk_parts<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        match &self.kind {
            Kind::Compound(_, parts) | Kind::Chain(_, parts) => {
                for part in parts {
                    part.walk(visit);
                }
            }
            Kind::List(items, tail) => {
                for part in items.iter().chain(tail.as_deref()) {
                    part.walk(visit);
                }
            }
            Kind::Structure(structure) => {
                for part in structure.name.iter().chain(&structure.whole) {
                    part.walk(visit);
                }
                for feature in &structure.features {
                    feature.value.walk(visit);
                }
            }
            _ => {}
        }
    }

    fn walk_parts_mut(&mut self, visit: &mut impl FnMut(&mut Node)) {
        match &mut self.kind {
            Kind::Compound(_, parts) | Kind::Chain(_, parts) => {
                for part in parts {
                    part.walk_mut(visit);
                }
            }
            Kind::List(items, tail) => {
                for part in items.iter_mut().chain(tail.as_deref_mut()) {
                    part.walk_mut(visit);
                }
            }
            Kind::Structure(structure) => {
                for part in structure.name.iter_mut().chain(&mut structure.whole) {
                    part.walk_mut(visit);
                }
                for feature in &mut structure.features {
                    feature.value.walk_mut(visit);
                }
            }
            _ => {}
        }
    }
}
