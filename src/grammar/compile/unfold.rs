//! Unfolds the calls of predicates that hold disjunctions, so that what they say stays packed.
//!
//! Lexicons use such predicates as templates. Given the clause `any_number({num: (sg | pl)})`, the
//! solver would answer `any_number(N)` twice. Unfolding replaces the call by
//! `P = N, P = {num: (sg | pl)}`, which is one constraint with an open disjunction.
//!
//! A predicate is unfolded if it has a disjunction or an exclusion, or calls one that is unfolded,
//! unless it is dynamic or has a cut. A recursive call is left to the solver. So is a call that
//! would make the goal too large, and since that can change a count, it gets a warning.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::goal::any_node;
use crate::grammar::signature::Signature;
use crate::syntax::expand::{Expander, conjunction, equation};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, sym};
use crate::text::{Diagnostic, Severity, Sources, Span};

/// The most clauses that are unfolded into one goal. Further calls are left to the solver.
const MAX_UNFOLDED_CLAUSES: usize = 100_000;
/// The most calls that are unfolded inside one another. Each nests the goal two levels deeper,
/// and goals are compiled by recursion.
const MAX_DEPTH: usize = 100;

/// The predicates of one grammar that are to be unfolded.
pub struct Unfolder<'a> {
    clauses: FxHashMap<Signature, Vec<Clause<'a>>>,
    /// The goals in which a call has been left to the solver for its size.
    too_large: RefCell<Vec<Span>>,
}

#[derive(Clone, Copy)]
struct Clause<'a> {
    head: &'a Node,
    body: Option<&'a Node>,
}

impl<'a> Unfolder<'a> {
    pub fn new(statements: &'a [Statement], dynamic: &FxHashSet<Signature>) -> Self {
        let mut all_clauses: FxHashMap<Signature, Vec<Clause>> = FxHashMap::default();
        let mut callers: FxHashMap<Signature, Vec<Signature>> = FxHashMap::default();
        let mut barred = dynamic.clone();
        let mut todo = Vec::new();
        for statement in statements {
            let Statement::Clause { head, body, .. } = statement else { continue };
            let Some(predicate) = Signature::of_goal(head) else { continue };
            let clause = Clause { head, body: body.as_ref() };
            all_clauses.entry(predicate).or_default().push(clause);
            if clause.has_disjunction() {
                todo.push(predicate);
            }

            let Some(body) = body else { continue };
            visit_callees(body, &mut |callee| callers.entry(callee).or_default().push(predicate));
            if any_node(body, |node| matches!(node.kind, Kind::Atom(sym::CUT))) {
                barred.insert(predicate);
            }
        }

        let mut clauses = FxHashMap::default();
        while let Some(predicate) = todo.pop() {
            let Some(definition) = all_clauses.remove(&predicate) else { continue };
            if !barred.contains(&predicate) {
                clauses.insert(predicate, definition);
                todo.extend(callers.remove(&predicate).unwrap_or_default());
            }
        }
        Unfolder { clauses, too_large: RefCell::default() }
    }

    /// Unfolds the calls in `goal`. `expander` names the new variables.
    pub fn unfold(&self, goal: &mut Node, expander: &mut Expander) {
        if self.clauses.is_empty() {
            return;
        }
        let span = goal.span;
        let mut unfolding = Unfolding {
            unfolder: self,
            expander,
            callers: Vec::new(),
            clause_count: 0,
            is_whole: true,
        };
        unfolding.goal(goal);
        if !unfolding.is_whole {
            self.too_large.borrow_mut().push(span);
        }
    }

    /// A warning about the goals that were too large to be unfolded in full, if there were any.
    pub fn warning(&self, sources: &Sources) -> Option<Diagnostic> {
        let too_large = self.too_large.borrow();
        let message = format!(
            "a goal reaches its disjunctions through more than {MAX_DEPTH} nested calls or \
             {MAX_UNFOLDED_CLAUSES} clauses, so they do not stay packed"
        );
        let warning = Diagnostic::new(Severity::Warning, message)
            .label(sources.place(*too_large.first()?), "each choice here is a parse of its own")
            .hint("write a large table as entries");
        Some(warning)
    }
}

impl Clause<'_> {
    /// Whether it has a `|` or a `not` inside a structure, or a `|` anywhere in its body.
    fn has_disjunction(self) -> bool {
        fn is_bar(node: &Node) -> bool {
            matches!(node.kind, Kind::Chain(sym::BAR, _))
        }
        fn is_packed_structure(node: &Node) -> bool {
            let is_packed =
                |value: &Node| is_bar(value) || matches!(value.kind, Kind::Compound(sym::NOT, _));
            matches!(node.kind, Kind::Structure(_)) && any_node(node, is_packed)
        }

        let in_body = |body| any_node(body, |node| is_bar(node) || is_packed_structure(node));
        any_node(self.head, is_packed_structure) || self.body.is_some_and(in_body)
    }
}

/// Visits the predicates that the conjunctions and alternatives of a goal call.
fn visit_callees(goal: &Node, visit: &mut dyn FnMut(Signature)) {
    if let Kind::Chain(_, parts) = &goal.kind {
        for part in parts {
            visit_callees(part, visit);
        }
    } else if let Some(callee) = Signature::of_goal(goal) {
        visit(callee);
    }
}

/// The unfolding of one goal, while it is under way.
struct Unfolding<'a> {
    unfolder: &'a Unfolder<'a>,
    expander: &'a mut Expander,
    /// The predicates that are being unfolded, outermost first.
    callers: Vec<Signature>,
    /// The number of clauses that have been unfolded so far.
    clause_count: usize,
    /// Whether no call has been left for its size.
    is_whole: bool,
}

impl Unfolding<'_> {
    fn goal(&mut self, goal: &mut Node) {
        if let Kind::Chain(_, parts) = &mut goal.kind {
            for part in parts {
                self.goal(part);
            }
        } else if let Some(unfolded) = self.call(goal) {
            *goal = unfolded;
        }
    }

    /// The goal that replaces a call, unless the call is to stay.
    fn call(&mut self, call: &Node) -> Option<Node> {
        let (name, arguments) = call.callable()?;
        let predicate = Signature { name, arity: arguments.len() };
        let clauses = self.unfolder.clauses.get(&predicate)?;
        if self.callers.contains(&predicate) {
            return None;
        }
        if self.callers.len() >= MAX_DEPTH
            || self.clause_count + clauses.len() > MAX_UNFOLDED_CLAUSES
        {
            self.is_whole = false;
            return None;
        }
        self.clause_count += clauses.len();

        // Arguments go through variables, so that one with a disjunction is written only once.
        let mut parameters = Vec::new();
        for argument in arguments {
            parameters.push(self.expander.fresh(argument.span));
        }

        self.callers.push(predicate);
        let mut alternatives = Vec::new();
        for &clause in clauses {
            alternatives.push(self.clause(clause, &parameters, call.span));
        }
        self.callers.pop();

        let mut goals = equations(&parameters, arguments);
        goals.push(match alternatives.len() {
            1 => alternatives.remove(0),
            _ => Node { span: call.span, kind: Kind::Chain(sym::SEMICOLON, alternatives) },
        });
        Some(conjunction(call.span, goals))
    }

    /// A clause as a goal on `parameters`, with new variables instead of its own.
    fn clause(&mut self, clause: Clause, parameters: &[Node], call_span: Span) -> Node {
        let mut new_names = FxHashMap::default();
        let head = self.renamed(clause.head, &mut new_names);
        let arguments = head.callable().map_or(&[][..], |(_, arguments)| arguments);

        let mut goals = equations(parameters, arguments);
        if let Some(body) = clause.body {
            let mut body = self.renamed(body, &mut new_names);
            self.goal(&mut body);
            goals.push(body);
        }
        // The `true` keeps a lone if-then from taking the next clause as its else.
        goals.push(Node { span: call_span, kind: Kind::Atom(sym::TRUE) });
        conjunction(head.span, goals)
    }

    /// Copies a node with its variables renamed as `new_names` says, and adds the missing names.
    fn renamed(&mut self, original: &Node, new_names: &mut FxHashMap<Symbol, Symbol>) -> Node {
        let mut copy = original.clone();
        copy.walk_mut(&mut |node| {
            if let Kind::Variable(name) | Kind::Path(name, _) = &mut node.kind
                && *name != sym::ANONYMOUS
            {
                let fresh = || self.expander.fresh(node.span).variable().unwrap_or(*name);
                *name = *new_names.entry(*name).or_insert_with(fresh);
            }
        });
        copy
    }
}

/// Equates each parameter with its argument.
fn equations(parameters: &[Node], arguments: &[Node]) -> Vec<Node> {
    let pairs = parameters.iter().zip(arguments);
    pairs.map(|(left, right)| equation(right.span, left.clone(), right.clone())).collect()
}
