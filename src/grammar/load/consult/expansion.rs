//! Lets the program rewrite its own text, by `term_expansion` and `goal_expansion`.
//!
//! The hooks of the module that is being read come first, and then those of `user`. A term is
//! rewritten once by each, and a goal until no hook changes it. What a hook has built gets the
//! place of the term that it was made from.

use std::mem;

use super::goals::Ending;
use super::{Reader, call, compound, variable};
use crate::grammar::signature::Signature;
use crate::logic::modules::user;
use crate::logic::subgoals_mut;
use crate::syntax::expand::{conjunction, equation};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, Term, sym};
use crate::text::with_stack;

pub const TERM_EXPANSION: &str = "term_expansion";
pub const GOAL_EXPANSION: &str = "goal_expansion";

/// The most times that goals are expanded inside what other expansions have made.
const MAX_ROUNDS: usize = 200;

/// A hook has two arguments, or four if it also wants the positions of the terms.
const HOOK_ARITIES: [usize; 2] = [4, 2];

/// A predicate that rewrites terms or goals, by its linked name.
#[derive(Clone, Copy, PartialEq)]
pub struct Hook(Signature);

impl Hook {
    /// The goal that has the hook rewrite `input` once. Positions are left unknown.
    fn applied_to(self, input: Node, output: Node) -> Node {
        let span = input.span;
        let unknown = || Node { span, kind: Kind::Variable(sym::ANONYMOUS) };
        let arguments = match self.0.arity {
            2 => vec![input, output],
            _ => vec![input, unknown(), output, unknown()],
        };
        call(span, "once", vec![compound(span, self.0.name, arguments)])
    }
}

impl Reader<'_, '_> {
    /// The linked predicate `name/arity` of a module, if that has had any clauses.
    pub(super) fn predicate_in(
        &self,
        module: Symbol,
        name: &str,
        arity: usize,
    ) -> Option<Signature> {
        let name =
            self.modules.meaning(module, Term::functor(Symbol::existing(name)?, arity)).symbol();
        let is_asserted = self.builder.machine.database.defines(name, arity);
        (is_asserted || self.definitions.has(name, arity)).then_some(Signature { name, arity })
    }

    /// The hooks of this name that apply to the module that is being read.
    pub(super) fn hooks(&self, name: &str) -> Vec<Hook> {
        let mut hooks = Vec::new();
        for module in [self.module, user()] {
            for arity in HOOK_ARITIES {
                let hook = self.predicate_in(module, name, arity).map(Hook);
                hooks.extend(hook.filter(|hook| !hooks.contains(hook)));
            }
        }
        hooks
    }

    /// The terms that stand for a term of the text.
    pub(super) fn expand_term(&mut self, term: Node) -> Vec<Node> {
        let mut terms = vec![term];
        for hook in self.hooks(TERM_EXPANSION) {
            for term in mem::take(&mut terms) {
                match self.rewrite_term(hook, &term) {
                    Some(rewritten) => terms.extend_from_slice(rewritten.items()),
                    None => terms.push(term),
                }
            }
        }
        terms
    }

    /// What a hook makes of a term, if it changes it. After an error that is the empty list.
    fn rewrite_term(&mut self, hook: Hook, term: &Node) -> Option<Node> {
        if !is_plain_term(term) {
            return None;
        }
        let span = term.span;
        let [original, copy, result] =
            ["Original", "Copy", "Result"].map(|name| variable(span, name));
        let goals = vec![
            equation(span, original.clone(), term.clone()),
            call(span, "copy_term", vec![original.clone(), copy.clone()]),
            hook.applied_to(copy, result.clone()),
            call(span, "\\=@=", vec![result.clone(), original]),
        ];
        match self.solve_linked(&conjunction(span, goals), &[result]) {
            Ending::Solved(values) => values.into_iter().next(),
            Ending::Failed => None,
            ending => {
                self.report_ending(ending, span);
                Some(Node { span, kind: Kind::List(Vec::new(), None) })
            }
        }
    }

    /// Rewrites the goals of a clause or a directive, and those in the braces of a rule.
    pub(super) fn expand_goals(&mut self, statement: &mut Statement) {
        let hooks = self.hooks(GOAL_EXPANSION);
        match statement {
            _ if hooks.is_empty() => {}
            Statement::Clause { body: Some(goal), .. } | Statement::Directive { goal, .. } => {
                self.expand_goal(&hooks, goal, MAX_ROUNDS);
            }
            Statement::Rule { body, .. } => self.expand_in_braces(&hooks, body),
            _ => {}
        }
    }

    fn expand_in_braces(&mut self, hooks: &[Hook], body: &mut Node) {
        match &mut body.kind {
            Kind::Compound(sym::CURLY, goals) => self.expand_goal(hooks, &mut goals[0], MAX_ROUNDS),
            Kind::Chain(_, parts)
            | Kind::Compound(sym::IF | sym::SOFT_IF | sym::NEGATION, parts) => {
                for part in parts {
                    self.expand_in_braces(hooks, part);
                }
            }
            _ => {}
        }
    }

    fn expand_goal(&mut self, hooks: &[Hook], goal: &mut Node, rounds_left: usize) {
        if goal.callable().is_some() && is_plain_term(goal) {
            for &hook in hooks {
                let Some(rewritten) = self.rewrite_goal(hook, goal) else { continue };
                let original = mem::replace(goal, rewritten);
                return self.expand_again(hooks, goal, &original, rounds_left);
            }
        }
        for subgoal in subgoals_mut(goal) {
            self.expand_goal(hooks, subgoal, rounds_left);
        }
    }

    /// Expands what a hook has made of `original`, but not `original` itself where that is a part
    /// of it.
    fn expand_again(
        &mut self,
        hooks: &[Hook],
        goal: &mut Node,
        original: &Node,
        rounds_left: usize,
    ) {
        let Some(rounds_left) = rounds_left.checked_sub(1) else {
            let message =
                format!("goal_expansion still changes this goal after {MAX_ROUNDS} rounds");
            let hint = "a hook must fail for a goal that it has made";
            return self.warn(goal.span, message, "it is left as it is by then", hint);
        };
        if self.is_same(goal, original) {
            return;
        }
        if matches!(
            goal.kind,
            Kind::Chain(..) | Kind::Compound(sym::IF | sym::SOFT_IF | sym::NEGATION, _)
        ) {
            for subgoal in subgoals_mut(goal) {
                self.expand_again(hooks, subgoal, original, rounds_left + 1);
            }
        } else {
            with_stack(|| self.expand_goal(hooks, goal, rounds_left));
        }
    }

    fn is_same(&mut self, goal: &Node, other: &Node) -> bool {
        let test = call(goal.span, "=@=", vec![goal.clone(), other.clone()]);
        matches!(self.solve_linked(&test, &[]), Ending::Solved(_))
    }

    /// What a hook makes of a goal, if it changes it. Any variables of the goal that the hook has
    /// bound are bound by unifications before it.
    fn rewrite_goal(&mut self, hook: Hook, goal: &Node) -> Option<Node> {
        let span = goal.span;
        let [original, result] = ["Original", "Result"].map(|name| variable(span, name));
        let mut wanted = vec![result.clone()];
        goal.walk(&mut |node| wanted.extend(node.variable().map(|_| node.clone())));
        let goals = vec![
            equation(span, original.clone(), goal.clone()),
            hook.applied_to(original.clone(), result.clone()),
            call(span, "\\==", vec![result, original]),
        ];

        let mut values = match self.solve_linked(&conjunction(span, goals), &wanted) {
            Ending::Solved(values) => values.into_iter(),
            Ending::Failed => return None,
            ending => {
                self.report_ending(ending, span);
                return None;
            }
        };
        let rewritten = values.next()?;
        let mut goals = Vec::new();
        for (variable, value) in wanted.into_iter().skip(1).zip(values) {
            if variable.variable() != value.variable() {
                goals.push(equation(span, variable, value));
            }
        }
        goals.push(rewritten);
        Some(conjunction(span, goals))
    }
}

/// Whether a hook can be given the node. A path, and the variable that names a whole structure,
/// exist only in the text.
fn is_plain_term(node: &Node) -> bool {
    let mut is_plain = true;
    node.walk(&mut |part| match &part.kind {
        Kind::Path(..) => is_plain = false,
        Kind::Structure(structure) => is_plain &= structure.whole.is_none(),
        _ => {}
    });
    is_plain
}
