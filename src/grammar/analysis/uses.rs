//! Which predicates a rule or a clause may use, directly or not.
//!
//! Some things about a grammar can only be guessed from its text: which atoms of its clauses are
//! words, and whether it reads character codes. A fact that no rule can reach must have no say in
//! that. So the guesses are made from the statements that are *used*.
//!
//! A nonterminal counts as its predicate. A definition uses what it calls, and what asserts clauses
//! for it. Where a goal is known only when it runs, a name that is mentioned as data may be called too.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::signature::Signature;
use crate::grammar::{Grammar, Step};
use crate::logic::{called_goals, has_unknown_goal};
use crate::syntax::{Node, Statement};
use crate::term::{Symbol, sym};

/// Stands for the caller of the directives' goals.
const DIRECTIVES: Signature = Signature { name: sym::NECK, arity: 1 };

/// The rules and clauses of one predicate.
#[derive(Default)]
pub struct Definition<'a> {
    pub statements: Vec<&'a Statement>,
    /// Whether it is used in any case, as a nonterminal is.
    is_root: bool,
    callees: Vec<Signature>,
    calls_unknown: bool,
}

/// The definitions of a grammar, and their calls of each other.
pub struct Uses<'a> {
    definitions: FxHashMap<Signature, Definition<'a>>,
    by_name: FxHashMap<Symbol, Vec<Signature>>,
}

impl<'a> Uses<'a> {
    pub fn of(grammar: &'a Grammar) -> Self {
        let mut uses = Uses { definitions: FxHashMap::default(), by_name: FxHashMap::default() };
        for statement in &grammar.statements {
            uses.add_statement(statement);
        }
        for unlisted in &grammar.unlisted_entries {
            let nonterminal = grammar.nonterminal(grammar.rule(unlisted.rule).head);
            if let Some(body) = &unlisted.entry.body {
                uses.add_goal(nonterminal.signature().as_predicate(), body);
            }
        }
        for nonterminal in &grammar.nonterminals {
            let definition = uses.entry(nonterminal.signature().as_predicate());
            definition.is_root = true;
            for rule in nonterminal.rules.iter().map(|&id| grammar.rule(id)) {
                definition.calls_unknown |= rule.is_procedural;
                for (_, step) in grammar.steps(rule) {
                    let Step::Call(category) = step else { continue };
                    let daughter = grammar.nonterminal(category.nonterminal);
                    definition.callees.push(daughter.signature().as_predicate());
                }
            }
        }
        uses
    }

    fn entry(&mut self, predicate: Signature) -> &mut Definition<'a> {
        self.definitions.entry(predicate).or_insert_with(|| {
            self.by_name.entry(predicate.name).or_default().push(predicate);
            Definition::default()
        })
    }

    fn add_statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Clause { head, body, .. } => {
                let Some(predicate) = Signature::of_goal(head) else { return };
                self.entry(predicate).statements.push(statement);
                if let Some(body) = body {
                    self.add_goal(predicate, body);
                }
            }
            Statement::Rule { heads, body, .. } => {
                let Some(nonterminal) = heads.first().and_then(Signature::of_category) else {
                    return;
                };
                let predicate = nonterminal.as_predicate();
                self.entry(predicate).statements.push(statement);
                body.walk(&mut |node| {
                    if let Some((sym::CURLY, [goal])) = node.callable() {
                        self.add_goal(predicate, goal);
                    }
                });
            }
            // What a directive calls may fill the lexicon.
            Statement::Directive { goal, .. } => {
                self.entry(DIRECTIVES).is_root = true;
                self.add_goal(DIRECTIVES, goal);
            }
            Statement::Entry(_) => {}
        }
    }

    fn add_goal(&mut self, caller: Signature, goal: &Node) {
        let definition = self.entry(caller);
        definition.calls_unknown |= has_unknown_goal(goal);
        called_goals(goal, &mut |name, arity, _| {
            definition.calls_unknown |= matches!(name.name(), "clause" | "retract");
            definition.callees.push(Signature { name, arity });
        });
        goal.walk(&mut |node| {
            if let Some(asserted) = Signature::asserted_by(node) {
                self.entry(asserted).callees.push(caller);
            }
        });
    }

    pub fn definitions(&self) -> impl Iterator<Item = (Signature, &Definition<'a>)> {
        self.definitions.iter().map(|(&predicate, definition)| (predicate, definition))
    }

    /// The statements that the nonterminals, the directives and these further `roots` use, in no fixed order.
    pub fn statements_used(&self, roots: &[Signature]) -> Vec<&'a Statement> {
        let used = self.used_from(roots, self.names_may_be_called(roots));
        used.into_iter().flat_map(|definition| &definition.statements).copied().collect()
    }

    /// The predicates that use one of `sources`, and those themselves.
    pub fn users_of(&self, sources: Vec<Signature>) -> FxHashSet<Signature> {
        let names = self.names_may_be_called(&[]);
        let mut callers: FxHashMap<Signature, Vec<Signature>> = FxHashMap::default();
        for (predicate, definition) in self.definitions() {
            for callee in self.callees(definition, names) {
                callers.entry(callee).or_default().push(predicate);
            }
        }

        let mut users = FxHashSet::default();
        let mut todo = sources;
        while let Some(predicate) = todo.pop() {
            if users.insert(predicate) {
                todo.extend(callers.get(&predicate).into_iter().flatten());
            }
        }
        users
    }

    fn names_may_be_called(&self, roots: &[Signature]) -> Names {
        let called = self.used_from(roots, Names::AreData);
        let calls_unknown = called.iter().any(|definition| definition.calls_unknown);
        if calls_unknown { Names::MayBeCalled } else { Names::AreData }
    }

    fn used_from(&self, roots: &[Signature], names: Names) -> Vec<&Definition<'a>> {
        let always = self.definitions().filter(|(_, definition)| definition.is_root);
        let mut todo: Vec<Signature> = always.map(|(predicate, _)| predicate).collect();
        todo.extend(roots);

        let mut seen = FxHashSet::default();
        let mut used = Vec::new();
        while let Some(predicate) = todo.pop() {
            let Some(definition) = self.definitions.get(&predicate) else { continue };
            if seen.insert(predicate) {
                used.push(definition);
                todo.extend(self.callees(definition, names));
            }
        }
        used
    }

    fn callees(&self, definition: &Definition, names: Names) -> Vec<Signature> {
        let mut callees = definition.callees.clone();
        if names == Names::MayBeCalled {
            for part in definition.statements.iter().flat_map(|statement| parts_of(statement)) {
                part.walk(&mut |node| {
                    let named = node.callable().and_then(|(name, _)| self.by_name.get(&name));
                    callees.extend(named.into_iter().flatten());
                });
            }
        }
        callees
    }
}

/// What a name does that stands among the arguments of a goal or a category.
#[derive(Clone, Copy, PartialEq)]
enum Names {
    AreData,
    MayBeCalled,
}

/// The heads and the body of a rule or a clause.
pub fn parts_of(statement: &Statement) -> Vec<&Node> {
    match statement {
        Statement::Rule { heads, body, .. } => heads.iter().chain([body]).collect(),
        Statement::Clause { head, body, .. } => [head].into_iter().chain(body).collect(),
        Statement::Entry(_) | Statement::Directive { .. } => Vec::new(),
    }
}
