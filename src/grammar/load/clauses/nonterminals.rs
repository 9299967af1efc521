//! Finds the nonterminals that predicates define.
//!
//! As in Prolog, a nonterminal may be written as a predicate over two lists: the clause
//! `det([the | Rest], Rest).` defines `det//0`. Such a nonterminal is left to the solver.
//!
//! The chart calls it with the rest unbound, whatever comes after it. That gives Prolog's answers if
//! the clauses are *regular*: they take words off the input one after another, and what is left is
//! the rest. A clause such as `anything(_, _).`, or one with a cut, is not. All its callers must then
//! run in Prolog's order too.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::Grammar;
use crate::grammar::signature::Signature;
use crate::logic::Analysis;
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, sym};

/// A clause, without the name of its predicate.
#[derive(Clone, Copy)]
struct Clause<'a> {
    arguments: &'a [Node],
    body: Option<&'a Node>,
}

type Clauses<'a> = FxHashMap<Signature, Vec<Clause<'a>>>;

/// Sets the flags that say how predicates define each nonterminal. `tabled` are the predicates that
/// `:- table` names.
pub fn mark_nonterminals(grammar: &mut Grammar, statements: &[Statement], tabled: &[Signature]) {
    let mut analysis = None;
    let clauses = clauses_over_lists(statements);
    let asserted = Asserted::of(statements);
    for id in grammar.nonterminal_ids() {
        let nonterminal = grammar.nonterminal(id);
        let predicate = nonterminal.signature().as_predicate();
        let has_rules = !nonterminal.rules.is_empty() || nonterminal.can_be_pushed_back;
        let is_dynamic = grammar.dynamic.contains(&predicate);
        // Outside Prolog, rules are all that there is to a nonterminal that no clause is written for.
        let is_defined = (!has_rules || grammar.dialect.prolog)
            && grammar.clauses.defines(predicate.name, predicate.arity);

        let has_clauses = if let Some(written) = clauses.get(&predicate) {
            // A fact such as `noun(dog, sg)` only happens to look like a clause for the rule `noun`.
            nonterminal.rules.is_empty() || written.iter().any(Clause::may_read_input)
        } else if is_dynamic || !is_defined {
            (is_dynamic && !has_rules)
                || ((is_dynamic || !has_rules) && asserted.may_have(predicate))
        } else {
            // It is the library's, as `append//1` is. Outside a Prolog file, a name such as `length`
            // without arguments is more likely a missing category.
            !has_rules && (nonterminal.arity > 0 || grammar.dialect.prolog)
        };
        let is_irregular = has_clauses && {
            let analysis = analysis.get_or_insert_with(|| grammar.clauses.analyse());
            !is_regular(predicate, &clauses, grammar, analysis)
        };

        // The translated rules must then replace the library's predicate for goals as well.
        grammar.parsing_needs_rules |= has_rules && is_defined && grammar.dialect.prolog;
        let nonterminal = &mut grammar.nonterminals[id.index()];
        nonterminal.has_clauses = has_clauses;
        nonterminal.has_irregular_clauses = is_irregular;
        nonterminal.is_tabled = tabled.contains(&predicate);
    }
}

/// The clauses that have at least two arguments.
fn clauses_over_lists(statements: &[Statement]) -> Clauses<'_> {
    let mut clauses = Clauses::default();
    for statement in statements {
        if let Statement::Clause { head, body, .. } = statement
            && let Some((name, arguments @ [.., _, _])) = head.callable()
        {
            let predicate = Signature { name, arity: arguments.len() };
            clauses.entry(predicate).or_default().push(Clause { arguments, body: body.as_ref() });
        }
    }
    clauses
}

/// The predicates that the text of a grammar may give clauses to while it runs.
#[derive(Default)]
struct Asserted {
    named: FxHashSet<Signature>,
    /// Whether it translates rules, and so may assert any nonterminal.
    translates_rules: bool,
}

impl Asserted {
    fn of(statements: &[Statement]) -> Asserted {
        let mut asserted = Asserted::default();
        for statement in statements {
            let goals = match statement {
                Statement::Rule { body, .. } | Statement::Clause { body: Some(body), .. } => body,
                Statement::Directive { goal, .. } => goal,
                Statement::Clause { .. } | Statement::Entry(_) => continue,
            };
            goals.walk(&mut |node| asserted.add(node));
        }
        asserted
    }

    fn add(&mut self, goal: &Node) {
        self.named.extend(Signature::asserted_by(goal));
        if let Some((name, [_, _])) = goal.callable() {
            self.translates_rules |= matches!(name.name(), "expand_term" | "dcg_translate_rule");
        }
    }

    fn may_have(&self, predicate: Signature) -> bool {
        self.translates_rules || self.named.contains(&predicate)
    }
}

/// Whether the clauses of a predicate are regular, and those of all that they pass the input to.
/// Rules are taken to be, and so is what goals assert.
fn is_regular(first: Signature, clauses: &Clauses, grammar: &Grammar, analysis: &Analysis) -> bool {
    let mut seen = FxHashSet::default();
    let mut todo = vec![first];
    while let Some(predicate) = todo.pop() {
        if !seen.insert(predicate) {
            continue;
        }
        let Some(written) = clauses.get(&predicate) else {
            let Signature { name, arity } = predicate;
            let is_librarys =
                grammar.clauses.defines(name, arity) && !grammar.clauses.user_defines(name, arity);
            if is_librarys && (name.name(), arity) != ("append", 3) {
                return false;
            }
            continue;
        };
        for clause in written {
            let has_effects = clause.body.is_some_and(|body| analysis.effects(body).side_effects);
            let Some(callees) = clause.readers().filter(|_| !has_effects) else { return false };
            todo.extend(callees);
        }
    }
    true
}

impl Clause<'_> {
    fn may_read_input(&self) -> bool {
        let [.., input, _] = self.arguments else { return false };
        matches!(input.kind, Kind::Variable(_) | Kind::List(..))
    }

    /// The predicates that the clause passes the input through. It is `None` if the clause is not
    /// regular in itself.
    fn readers(&self) -> Option<Vec<Signature>> {
        let [others @ .., input, rest] = self.arguments else { return None };
        let rest = rest.variable()?;
        let mut left = tail_of(input)?;
        let mut readers = Vec::new();
        for goal in self.body.iter().flat_map(|body| body.operands(sym::COMMA)) {
            match goal.callable() {
                _ if mentions(goal, |node| matches!(node.kind, Kind::Atom(sym::CUT))) => {
                    return None;
                }
                Some((sym::UNIFY, [one, other] | [other, one])) if one.variable() == Some(left) => {
                    left = tail_of(other)?;
                }
                Some((name, arguments @ [.., from, to])) if from.variable() == Some(left) => {
                    readers.push(Signature { name, arity: arguments.len() });
                    left = tail_of(to)?;
                }
                _ if mentions(goal, |node| node.variable() == Some(rest)) => return None,
                _ => {}
            }
        }
        let shows_rest = |argument| mentions(argument, |node| node.variable() == Some(rest));
        (left == rest && !others.iter().any(shows_rest)).then_some(readers)
    }
}

/// The variable `Tail` of `Tail` or of `[Words... | Tail]`.
fn tail_of(list: &Node) -> Option<Symbol> {
    match &list.kind {
        Kind::List(_, tail) => tail.as_ref()?.variable(),
        _ => list.variable(),
    }
}

fn mentions(root: &Node, test: impl Fn(&Node) -> bool) -> bool {
    let mut found = false;
    root.walk(&mut |node| found |= test(node));
    found
}
