//! Which categories can come to be used.
//!
//! A category is used if the start leads to it through rules. But goals can call categories too, as
//! in `{ phrase(np, Words) }` or `{ C = np }, C`, and such calls cannot be followed. So in a
//! grammar that may make one, every category whose name occurs inside a term is taken to be used as
//! well.

use rustc_hash::FxHashSet;

use super::survey::{daughters, read_again, rules_of, visit_goals};
use crate::dependency::CONVENTIONS;
use crate::grammar::{Grammar, KnownPredicate, Nonterminal, NonterminalId};
use crate::logic::called_goals;
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, sym};

/// A set of the categories of a grammar.
#[derive(Clone)]
pub struct CategorySet(Vec<bool>);

impl CategorySet {
    pub fn empty(grammar: &Grammar) -> CategorySet {
        CategorySet(vec![false; grammar.nonterminals.len()])
    }

    pub fn contains(&self, id: NonterminalId) -> bool {
        self.0[id.index()]
    }

    /// Adds a category, and returns whether it is new.
    pub fn insert(&mut self, id: NonterminalId) -> bool {
        !std::mem::replace(&mut self.0[id.index()], true)
    }

    /// Adds a category, and all that it leads to through categories that are new.
    pub fn insert_with_descendants(&mut self, grammar: &Grammar, top: NonterminalId) {
        let mut todo = vec![top];
        while let Some(id) = todo.pop() {
            if self.insert(id) {
                todo.extend(rules_of(grammar, id).flat_map(|rule| daughters(grammar, rule)));
            }
        }
    }
}

/// How each category can come to be used.
pub struct Reach {
    /// The categories that something other than a rule may ask for.
    pub called_unseen: CategorySet,
    /// Those, the start, and all that they lead to.
    pub reachable: CategorySet,
}

impl Reach {
    /// Also looks into the bodies of entries, where a lexical rule may ask for a stem.
    pub fn of(grammar: &Grammar) -> Reach {
        let mut entries = Vec::new();
        read_again(grammar, &mut |statement| {
            if matches!(&statement, Statement::Entry(entry) if entry.body.is_some()) {
                entries.push(statement);
            }
        });
        Reach::with_entries(grammar, &entries)
    }

    /// Leaves the entries aside, and so is cheap enough for every load.
    pub fn of_rules(grammar: &Grammar) -> Reach {
        Reach::with_entries(grammar, &[])
    }

    fn with_entries(grammar: &Grammar, entries: &[Statement]) -> Reach {
        let names = names_that_goals_may_call(grammar, entries);
        let is_all_called = is_dependency_grammar(grammar) || is_only_a_lexicon(grammar);

        let mut called_unseen = CategorySet::empty(grammar);
        let mut reachable = CategorySet::empty(grammar);
        for id in grammar.nonterminal_ids() {
            let Nonterminal { name, plain_name, .. } = grammar.nonterminal(id);
            if is_all_called || names.contains(name) || names.contains(plain_name) {
                called_unseen.insert(id);
                reachable.insert_with_descendants(grammar, id);
            }
        }
        if let Some(start) = &grammar.start {
            reachable.insert_with_descendants(grammar, start.nonterminal);
        }
        Reach { called_unseen, reachable }
    }
}

/// A dependency grammar has penalties, and looks up the entries of every category.
fn is_dependency_grammar(grammar: &Grammar) -> bool {
    let program = grammar.parsing_program();
    let is_defined =
        |known: &KnownPredicate| program.own_predicate(known.name, known.arity).is_some();
    CONVENTIONS.called_with_words.iter().any(is_defined)
}

fn is_only_a_lexicon(grammar: &Grammar) -> bool {
    grammar.rules.iter().all(|rule| rule.is_entry)
}

/// The names that goals call as categories. If a goal can parse or a body can be a variable, they
/// are all the names in the grammar's terms.
fn names_that_goals_may_call(grammar: &Grammar, entries: &[Statement]) -> FxHashSet<Symbol> {
    let mut names = FxHashSet::default();
    let mut can_call_any = grammar.rules.iter().any(|rule| rule.is_procedural);
    // Unit tests are kept as facts, and may call anything that they name.
    can_call_any |= grammar.parsing_program().own_predicate("$test", 5).is_some();
    for statement in grammar.statements.iter().chain(entries) {
        visit_goals(statement, &mut |goal| {
            called_goals(goal, &mut |name, arity, _| {
                can_call_any |= name == sym::CALL || name.name() == "phrase";
                // As a predicate, a category has two more arguments.
                if arity >= 2 && grammar.find(name, arity - 2).is_some() {
                    names.insert(name);
                }
            })
        });
    }

    if can_call_any {
        for statement in grammar.statements.iter().chain(entries) {
            add_names_in_statement(statement, &mut names);
        }
    }
    names
}

fn add_names_in_statement(statement: &Statement, names: &mut FxHashSet<Symbol>) {
    match statement {
        Statement::Rule { heads, body, .. } => {
            for part in heads.iter().chain([body]) {
                add_names_within(part, names);
            }
        }
        Statement::Clause { head, body, .. } => {
            add_names_within(head, names);
            if let Some(body) = body {
                add_all_names(body, names);
            }
        }
        Statement::Directive { goal, .. } => add_all_names(goal, names),
        Statement::Entry(entry) => {
            if let Some(body) = &entry.body {
                add_all_names(body, names);
            }
        }
    }
}

/// Adds the names in the arguments, features and goals of a head or a rule's body. The categories'
/// own names are left out, and so are the words.
fn add_names_within(body: &Node, names: &mut FxHashSet<Symbol>) {
    match &body.kind {
        Kind::Chain(_, parts) => {
            for part in parts {
                add_names_within(part, names);
            }
        }
        Kind::Compound(_, arguments) => {
            for argument in arguments {
                add_all_names(argument, names);
            }
        }
        Kind::Structure(structure) => {
            if let Some(name) = &structure.name {
                add_names_within(name, names);
            }
            for feature in &structure.features {
                add_all_names(&feature.value, names);
            }
        }
        _ => {}
    }
}

fn add_all_names(term: &Node, names: &mut FxHashSet<Symbol>) {
    term.walk(&mut |node| {
        if let Some((name, _)) = node.callable() {
            names.insert(name);
        }
    });
}
