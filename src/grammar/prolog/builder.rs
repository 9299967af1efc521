//! Builds the syntax trees of clauses, and adds them to a program.
//!
//! Every node that is built gets the span of the statement that is being translated, so an error in
//! a translated rule is reported at the rule.

use crate::logic::Program;
use crate::syntax::expand::{Expander, conjunction, equation, structure};
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};
use crate::text::Span;

/// A program to which the translation is adding clauses.
pub struct ClauseBuilder {
    pub program: Program,
    span: Span,
    expander: Expander,
    loop_count: usize,
}

impl ClauseBuilder {
    pub fn new(program: Program) -> ClauseBuilder {
        ClauseBuilder {
            program,
            span: Span::default(),
            expander: Expander::default(),
            loop_count: 0,
        }
    }

    /// Starts on the statement at `span`. `expander` is the one that normalised it, so that the new
    /// variables differ from those of the normal form.
    pub fn begin_statement(&mut self, span: Span, expander: Expander) {
        self.span = span;
        self.expander = expander;
    }

    pub fn finish(self) -> Program {
        self.program
    }

    pub fn add_fact(&mut self, head: Node) {
        self.add_clause(head, Vec::new());
    }

    pub fn add_clause(&mut self, head: Node, goals: Vec<Node>) {
        let body = if goals.is_empty() { None } else { Some(self.all_of(goals)) };
        // Only the name of a built-in predicate is refused, and none is passed here.
        let _ = self.program.add_clause(head, body, self.span);
    }

    /// A name for the predicate of a loop, which no other has.
    pub fn fresh_loop_name(&mut self) -> Symbol {
        self.loop_count += 1;
        Symbol::new(&format!("$loop {}", self.loop_count))
    }

    pub fn fresh_variable(&mut self) -> Node {
        self.expander.fresh(self.span)
    }

    pub fn variable(&self, name: Symbol) -> Node {
        self.node(Kind::Variable(name))
    }

    /// `_`
    pub fn anything(&self) -> Node {
        self.variable(sym::ANONYMOUS)
    }

    pub fn atom(&self, name: &str) -> Node {
        self.call(name, Vec::new())
    }

    pub fn integer(&self, value: usize) -> Node {
        self.node(Kind::Integer(value as i64))
    }

    /// `name(arguments...)`, or the atom `name` if there are none.
    pub fn compound(&self, name: Symbol, arguments: Vec<Node>) -> Node {
        if arguments.is_empty() {
            self.node(Kind::Atom(name))
        } else {
            self.node(Kind::Compound(name, arguments))
        }
    }

    /// As `compound`, for a name that is not interned yet.
    pub fn call(&self, name: &str, arguments: Vec<Node>) -> Node {
        self.compound(Symbol::new(name), arguments)
    }

    pub fn empty_structure(&self) -> Node {
        structure(self.span, Vec::new())
    }

    /// `[items...]`
    pub fn list(&self, items: Vec<Node>) -> Node {
        self.node(Kind::List(items, None))
    }

    /// `[items... | tail]`
    pub fn list_before(&self, items: Vec<Node>, tail: &Node) -> Node {
        if items.is_empty() {
            return tail.clone();
        }
        self.node(Kind::List(items, Some(Box::new(tail.clone()))))
    }

    /// `left = right`
    pub fn equal(&self, left: &Node, right: Node) -> Node {
        equation(self.span, left.clone(), right)
    }

    /// The goals joined by `,`.
    pub fn all_of(&self, goals: Vec<Node>) -> Node {
        conjunction(self.span, goals)
    }

    /// The goals joined by `;`.
    pub fn one_of(&self, goals: Vec<Node>) -> Node {
        self.node(Kind::Chain(sym::SEMICOLON, goals))
    }

    fn node(&self, kind: Kind) -> Node {
        Node { span: self.span, kind }
    }
}
