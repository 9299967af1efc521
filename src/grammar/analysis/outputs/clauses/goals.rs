//! Following a goal into the clauses of its predicate.
//!
//! The textbooks keep their lexicons and their ways of combining meanings in clauses:
//!
//! ```text
//! n(LF) --> [W], { n(W, LF) }.                     n(author, X^author(X)).
//! s(S) --> np(NP), vp(VP), { reduce(VP, NP, S) }.  reduce(Arg^Expr, Arg, Expr).
//! ```
//!
//! Such a goal looks at no meaning. So each clause whose head unifies with it is analysed as a rule
//! is. In a clause's body only the equations are followed, and any other goal looks at its terms.

use rustc_hash::FxHashMap;

use super::{At, Builder, Clause, Literal, Subject};
use crate::grammar::Grammar;
use crate::grammar::analysis::outputs::ports::{PortId, Side};
use crate::grammar::signature::Signature;
use crate::logic::expand_goal;
use crate::syntax::expand::{Expander, Slots};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Heap, Term, View, sym};
use crate::text::Span;

/// A clause as it was written.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    head: &'a Node,
    body: Option<&'a Node>,
    span: Span,
}

/// The clauses of a predicate.
#[derive(Clone, Default)]
pub(super) struct Definition<'a> {
    /// One of its facts that have only atoms. It stands for all of them, however many there are.
    flat_fact: Option<Written<'a>>,
    others: Vec<Written<'a>>,
}

/// The predicates that cannot change.
pub(super) type Predicates<'a> = FxHashMap<Signature, Definition<'a>>;

fn predicates(grammar: &Grammar) -> Predicates<'_> {
    let mut predicates = Predicates::default();
    for statement in &grammar.statements {
        if let Statement::Clause { head, body, span } = statement
            && let Some(predicate) = Signature::of_goal(head)
        {
            let written = Written { head, body: body.as_ref(), span: *span };
            let definition = predicates.entry(predicate).or_default();
            let is_atom = |node: &Node| matches!(node.kind, Kind::Atom(_));
            if body.is_none() && head.callable().is_some_and(|(_, parts)| parts.iter().all(is_atom))
            {
                definition.flat_fact = Some(written);
            } else {
                definition.others.push(written);
            }
        }
    }

    let is_nonterminal = |predicate: Signature| {
        predicate.as_nonterminal().is_some_and(|it| grammar.find(it.name, it.arity).is_some())
    };
    predicates.retain(|&it, _| !grammar.dynamic.contains(&it) && !is_nonterminal(it));
    predicates
}

/// The goals of a conjunction.
fn conjuncts(heap: &Heap, goal: Term) -> Vec<Term> {
    let mut conjuncts = Vec::new();
    let mut todo = vec![goal];
    while let Some(goal) = todo.pop() {
        match heap.destructure(goal, sym::COMMA) {
            Some([first, rest]) => todo.extend([rest, first]),
            None => conjuncts.push(goal),
        }
    }
    conjuncts
}

impl Builder<'_> {
    /// Adds a goal of a rule.
    pub(super) fn add_goal(&mut self, goal: Term, at: At, clause: &mut Clause) {
        for goal in conjuncts(&self.clauses.heap, goal) {
            let View::Compound(name, arguments) = self.clauses.heap.view(goal) else {
                clause.looked_at.push((goal, at.span));
                continue;
            };
            let arguments = arguments.to_vec();
            let predicate = Signature { name, arity: arguments.len() };
            let known = self.predicates.get_or_insert_with(|| predicates(self.grammar));

            if let (sym::UNIFY, &[left, right]) = (name, &arguments[..]) {
                self.add_equation([left, right], at, clause);
            } else if let Some(definition) = known.get(&predicate).cloned() {
                let root = self.add_call(Subject::Predicate, &arguments, at, clause);
                if let Some(fact) = definition.flat_fact {
                    let any_goal = self.clauses.heap.new_variable();
                    self.add_clause(fact, any_goal, root);
                }
                for written in definition.others {
                    self.add_clause(written, goal, root);
                }
            } else {
                clause.looked_at.push((goal, at.span));
            }
        }
    }

    /// Adds a clause of the predicate that `goal` calls at `root`, unless it cannot answer the goal.
    fn add_clause(&mut self, written: Written, goal: Term, root: PortId) {
        let heap = &mut self.clauses.heap;
        let snapshot = heap.snapshot();
        let (head, body) = build(written, heap);
        self.outline.clear();
        heap.store(&[head]).add_outline(&mut self.outline);
        let is_fact = body.is_empty();
        if !heap.unifiable(head, goal) || is_fact && !self.is_new_outline(root) {
            self.clauses.heap.rollback(snapshot);
            return;
        }

        let heap = &mut self.clauses.heap;
        let arguments = heap.arguments(head).to_vec();
        let term = heap.new_compound(sym::NODE, &arguments);
        let span = written.span;
        let mut clause = Clause::default();
        clause.literals.push(Literal {
            root,
            term,
            side: Side::Rule,
            span,
            subject: Subject::Predicate,
            step: 0,
        });
        for goal in body {
            match self.clauses.heap.destructure(goal, sym::UNIFY) {
                Some(sides) => self.add_equation(sides, At { step: 0, span }, &mut clause),
                None => clause.looked_at.push((goal, span)),
            }
        }
        self.clauses.list.push(clause);
    }
}

/// Builds the head of a clause and the goals of its body, with paths and disjunctions spelt out.
fn build(written: Written, heap: &mut Heap) -> (Term, Vec<Term>) {
    let mut expander = Expander::default();
    let mut head = written.head.clone();
    let mut goals = Vec::new();
    expander.term(&mut head, &mut goals);
    if let Some(mut body) = written.body.cloned() {
        expand_goal(&mut expander, &mut body);
        goals.push(body);
    }

    let mut numbering = Slots::default();
    let head = numbering.pattern(&head);
    let goals: Vec<_> = goals.iter().map(|goal| numbering.pattern(goal)).collect();
    let mut slots = vec![Term::UNSET; numbering.names.len()];
    let head = head.build(heap, &mut slots);
    let mut body = Vec::new();
    for goal in goals {
        let goal = goal.build(heap, &mut slots);
        body.extend(conjuncts(heap, goal));
    }
    (head, body)
}
