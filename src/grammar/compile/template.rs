//! Predicates that hold disjunctions are unfolded where they are called, so that what they say
//! stays packed. The solver would try the disjuncts one by one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::expand::{Expander, conjunction, equation};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, sym};

type Predicate = (Symbol, usize);

/// The most clauses that one statement may have unfolded into it, and the deepest unfolding.
const MAX_UNFOLDED: usize = 100_000;
const MAX_DEPTH: usize = 16;

/// The clauses of the predicates to unfold: static, free of cuts, and with a disjunction in reach.
#[derive(Default)]
pub struct Templates<'a>(FxHashMap<Predicate, Vec<(&'a Node, Option<&'a Node>)>>);

/// The calls that the conjunctions and alternatives of a goal consist of.
fn calls<'a>(goal: &'a Node, found: &mut Vec<&'a Node>) {
    match &goal.kind {
        Kind::Chain(_, goals) => goals.iter().for_each(|goal| calls(goal, found)),
        _ => found.push(goal),
    }
}

fn predicate(node: &Node) -> Option<Predicate> {
    node.callable().map(|(name, arguments)| (name, arguments.len()))
}

fn any_node(node: &Node, test: impl Fn(&Node) -> bool) -> bool {
    let mut found = false;
    node.walk(&mut |node| found |= test(node));
    found
}

impl<'a> Templates<'a> {
    pub fn new(statements: &'a [Statement], dynamic: &FxHashSet<Predicate>) -> Self {
        let (mut clauses, mut callers) =
            (Templates::default().0, FxHashMap::<_, Vec<_>>::default());
        let (mut todo, mut barred) = (Vec::new(), dynamic.clone());
        for statement in statements {
            let Statement::Clause { head, body, .. } = statement else { continue };
            let Some(key) = predicate(head) else { continue };
            clauses.entry(key).or_default().push((head, body.as_ref()));
            let packs = |node: &Node| {
                matches!(&node.kind, Kind::Chain(sym::BAR, _) | Kind::Compound(sym::NOT, _))
            };
            let in_structure =
                |node: &Node| matches!(node.kind, Kind::Structure(_)) && any_node(node, packs);
            let is_bar = |node: &Node| matches!(node.kind, Kind::Chain(sym::BAR, _));
            if any_node(head, in_structure)
                || body.iter().any(|body| any_node(body, |node| in_structure(node) || is_bar(node)))
            {
                todo.push(key);
            }
            let mut called = Vec::new();
            body.iter().for_each(|body| calls(body, &mut called));
            called
                .into_iter()
                .filter_map(predicate)
                .for_each(|callee| callers.entry(callee).or_default().push(key));
            if body
                .iter()
                .any(|body| any_node(body, |node| matches!(node.kind, Kind::Atom(sym::CUT))))
            {
                barred.insert(key);
            }
        }
        let mut templates = FxHashMap::default();
        while let Some(key) = todo.pop() {
            if let Some(definition) = clauses.remove(&key).filter(|_| !barred.contains(&key)) {
                templates.insert(key, definition);
                todo.extend(callers.remove(&key).unwrap_or_default());
            }
        }
        Templates(templates)
    }

    /// Unfolds the templates that `goal` calls. A recursive call is left to the solver.
    pub fn unfold(&self, goal: &mut Node, expander: &mut Expander) {
        if !self.0.is_empty() {
            self.unfold_within(goal, expander, &mut Vec::new(), &mut 0);
        }
    }

    fn unfold_within(
        &self,
        goal: &mut Node,
        expander: &mut Expander,
        callers: &mut Vec<Predicate>,
        unfolded: &mut usize,
    ) {
        if let Kind::Chain(_, goals) = &mut goal.kind {
            return goals
                .iter_mut()
                .for_each(|goal| self.unfold_within(goal, expander, callers, unfolded));
        }
        let Some((name, arguments)) = goal.callable() else { return };
        let (key, span) = ((name, arguments.len()), goal.span);
        let Some(clauses) = self.0.get(&key) else { return };
        if callers.contains(&key)
            || callers.len() >= MAX_DEPTH
            || *unfolded + clauses.len() > MAX_UNFOLDED
        {
            return;
        }
        *unfolded += clauses.len();
        callers.push(key);
        // Arguments go through variables, so that one with a disjunction is written only once.
        let parameters: Vec<Node> =
            arguments.iter().map(|argument| expander.fresh(argument.span)).collect();
        let pass = |from: &[Node]| -> Vec<Node> {
            parameters
                .iter()
                .zip(from)
                .map(|(to, from)| equation(from.span, to.clone(), from.clone()))
                .collect()
        };
        let mut alternatives = Vec::new();
        for &(head, body) in clauses {
            let mut parts =
                conjunction(head.span, [head].into_iter().chain(body).cloned().collect());
            rename(&mut parts, expander);
            let parts = if body.is_some() {
                parts.operands(sym::COMMA)
            } else {
                std::slice::from_ref(&parts)
            };
            let mut goals = pass(parts[0].callable().map_or(&[], |head| head.1));
            for mut body in parts[1..].iter().cloned() {
                self.unfold_within(&mut body, expander, callers, unfolded);
                goals.push(body);
            }
            // The `true` keeps a lone if-then from taking the next clause as its else.
            goals.push(Node { span, kind: Kind::Atom(sym::TRUE) });
            alternatives.push(conjunction(head.span, goals));
        }
        callers.pop();
        let mut goals = pass(arguments);
        goals.push(match alternatives.len() {
            1 => alternatives.remove(0),
            _ => Node { span, kind: Kind::Chain(sym::SEMICOLON, alternatives) },
        });
        *goal = conjunction(span, goals);
    }
}

fn rename(node: &mut Node, expander: &mut Expander) {
    let mut renamed = FxHashMap::default();
    node.walk_mut(&mut |node| {
        if let Kind::Variable(name) | Kind::Path(name, _) = &mut node.kind
            && *name != sym::ANONYMOUS
        {
            *name = *renamed
                .entry(*name)
                .or_insert_with(|| expander.fresh(node.span).variable().unwrap_or(*name));
        }
    });
}
