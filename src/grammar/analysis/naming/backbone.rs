//! The context-free backbone of a rule: what is left of it without arguments, features and goals.
//!
//! The backbone of `vp{num: N} --> v{num: N}, [to], np, {check(N)}` is `vp --> v, [to], np`. Forks
//! and loops are ignored, so the symbols of all branches stand in a row.

use crate::grammar::{Grammar, Rule, Step};
use crate::term::{Symbol, Term};

/// The backbone of a rule or an entry.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Backbone {
    pub is_entry: bool,
    pub head: Symbol,
    pub body: Vec<BodySymbol>,
}

/// A given word, or the name of a daughter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum BodySymbol {
    Word(Term),
    Category(Symbol),
}

impl Backbone {
    pub fn of(grammar: &Grammar, rule: &Rule) -> Backbone {
        let name = |id| grammar.nonterminal(id).plain_name;
        let body = grammar.steps(rule).filter_map(|(_, step)| match step {
            Step::Word(word) if word.root().is_constant() => Some(BodySymbol::Word(word.root())),
            Step::Call(daughter) => Some(BodySymbol::Category(name(daughter.nonterminal))),
            _ => None,
        });
        Backbone { is_entry: rule.is_entry, head: name(rule.head), body: body.collect() }
    }
}
