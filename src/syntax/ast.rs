//! The syntax tree that every notation is read into: Prolog terms with feature structures.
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

#[derive(Clone, Debug)]
pub enum Kind {
    /// Each `_` is a variable of its own.
    Variable(Symbol),
    Atom(Symbol),
    Integer(i64),
    /// An integer outside `i64`.
    Big(Box<BigInt>),
    Float(f64),
    /// `"text"` as a string. Under another `double_quotes` flag the reader gives a list or an atom.
    String(Symbol),
    /// `f(a, b)`, operators too. `{Goal}` is `'{}'(Goal)`, `&{Goal}` is `&('{}'(Goal))`,
    /// `Body @ W` is `@(Body, W)`, and `<...>` is `'$lambda'(Expression)`.
    Compound(Symbol, Vec<Node>),
    /// Two or more terms joined by one of `,`, `;` and `|`, nested to the right.
    /// A binary term with one of these names is never a `Compound`.
    Chain(Symbol, Vec<Node>),
    /// `[a, b | Tail]`; `[]` has no items and no tail, and is never an `Atom`.
    List(Vec<Node>, Option<Box<Node>>),
    Structure(Box<Structure>),
    /// `Variable.first.second`.
    Path(Symbol, Vec<(Symbol, Span)>),
}

/// `{...}`, `_{...}`, `name{...}` or `name(Args){...}`.
#[derive(Clone, Debug)]
pub struct Structure {
    pub name: Option<Node>,
    /// The lone variable in the braces, which names the whole structure.
    pub whole: Option<Node>,
    pub features: Vec<Feature>,
}

/// `name: value`.
#[derive(Clone, Debug)]
pub struct Feature {
    pub name: Symbol,
    pub name_span: Span,
    pub value: Node,
}

/// `Word := Category @ Weight :- Body`; `Word` may be a list, a string or a variable.
#[derive(Clone, Debug)]
pub struct Entry {
    pub span: Span,
    pub word: Node,
    pub category: Node,
    pub weight: Option<Node>,
    pub body: Option<Node>,
}

/// What stands between two full stops.
#[derive(Clone, Debug)]
pub enum Statement {
    /// `Heads --> Body`; there is at least one head.
    Rule {
        span: Span,
        heads: Vec<Node>,
        body: Node,
    },
    Entry(Entry),
    /// `Head :- Body`, or a fact.
    Clause {
        span: Span,
        head: Node,
        body: Option<Node>,
    },
    /// `:- Goal`.
    Directive {
        span: Span,
        goal: Node,
    },
}

impl Statement {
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
    /// In the order of the text.
    pub fn parts(&self) -> impl Iterator<Item = &Node> {
        [&self.word, &self.category].into_iter().chain(&self.weight).chain(&self.body)
    }

    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Node)) {
        let Entry { word, category, weight, body, .. } = self;
        [word, category].into_iter().chain(weight).chain(body).for_each(|it| it.walk_mut(visit));
    }
}

impl Node {
    /// The name and the arguments of an atom or a compound.
    pub fn callable(&self) -> Option<(Symbol, &[Node])> {
        match &self.kind {
            Kind::Atom(name) => Some((*name, &[])),
            Kind::Compound(name, arguments) => Some((*name, arguments)),
            _ => None,
        }
    }

    /// The operands, if this is a chain of `operator`; otherwise the node alone.
    pub fn operands(&self, operator: Symbol) -> &[Node] {
        match &self.kind {
            Kind::Chain(name, operands) if *name == operator => operands,
            _ => std::slice::from_ref(self),
        }
    }

    /// The name of a variable other than `_`.
    pub fn variable(&self) -> Option<Symbol> {
        match self.kind {
            Kind::Variable(name) if name != sym::ANONYMOUS => Some(name),
            _ => None,
        }
    }

    #[inline]
    fn has_parts(&self) -> bool {
        matches!(
            self.kind,
            Kind::Compound(..) | Kind::Chain(..) | Kind::List(..) | Kind::Structure(_)
        )
    }

    /// Calls `visit` on this node and on every node below it, in the order of the text.
    #[inline(always)]
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        if self.has_parts() {
            self.walk_parts(visit);
        }
    }

    fn walk_parts<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        match &self.kind {
            Kind::Compound(_, nodes) | Kind::Chain(_, nodes) => {
                nodes.iter().for_each(|node| node.walk(visit));
            }
            Kind::List(items, tail) => {
                items.iter().chain(tail.as_deref()).for_each(|node| node.walk(visit));
            }
            Kind::Structure(structure) => {
                let Structure { name, whole, features } = &**structure;
                [name, whole].into_iter().flatten().for_each(|node| node.walk(visit));
                features.iter().for_each(|feature| feature.value.walk(visit));
            }
            _ => {}
        }
    }

    /// As `walk`; what is visited below a node is what `visit` has left there.
    #[inline(always)]
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Node)) {
        visit(self);
        if self.has_parts() {
            self.walk_parts_mut(visit);
        }
    }

    fn walk_parts_mut(&mut self, visit: &mut impl FnMut(&mut Node)) {
        match &mut self.kind {
            Kind::Compound(_, nodes) | Kind::Chain(_, nodes) => {
                nodes.iter_mut().for_each(|node| node.walk_mut(visit));
            }
            Kind::List(items, tail) => {
                items.iter_mut().chain(tail.as_deref_mut()).for_each(|node| node.walk_mut(visit));
            }
            Kind::Structure(structure) => {
                let Structure { name, whole, features } = &mut **structure;
                [name, whole].into_iter().flatten().for_each(|node| node.walk_mut(visit));
                features.iter_mut().for_each(|feature| feature.value.walk_mut(visit));
            }
            _ => {}
        }
    }

    /// Calls `visit` on the node's own place, and on those of the names in it.
    #[inline]
    pub fn places(&self, mut visit: impl FnMut(Span)) {
        visit(self.span);
        match &self.kind {
            Kind::Path(_, path) => path.iter().for_each(|step| visit(step.1)),
            Kind::Structure(inner) => inner.features.iter().for_each(|it| visit(it.name_span)),
            _ => {}
        }
    }

    /// Gives each of its `places` in turn the one that `next` tells.
    #[inline]
    pub fn move_places(&mut self, mut next: impl FnMut() -> Span) {
        self.span = next();
        match &mut self.kind {
            Kind::Path(_, path) => path.iter_mut().for_each(|step| step.1 = next()),
            Kind::Structure(inner) => {
                inner.features.iter_mut().for_each(|it| it.name_span = next())
            }
            _ => {}
        }
    }
}
