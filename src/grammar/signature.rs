//! The name and the number of arguments, by which nonterminals and predicates are told apart.

use rustc_hash::FxHashSet;

use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, sym};

/// As a predicate, a nonterminal has two more arguments: the input, and what is left of it.
const LIST_ARGUMENTS: usize = 2;

/// The nonterminal `name//arity`, or the predicate `name/arity`. Features do not count as
/// arguments, so `np` and `np{num: sg}` are both `np//0`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Signature {
    pub name: Symbol,
    pub arity: usize,
}

impl Signature {
    /// The nonterminal of a category as it is written, if the node is a category.
    pub fn of_category(node: &Node) -> Option<Signature> {
        let (name, arguments) = category_name(node)?;
        Some(Signature { name, arity: arguments.len() })
    }

    /// The predicate that a goal calls, or that the head of a clause defines.
    pub fn of_goal(node: &Node) -> Option<Signature> {
        let (name, arguments) = node.callable()?;
        Some(Signature { name, arity: arguments.len() })
    }

    /// The predicate that a goal gives a clause to, if it is an assertion that names one.
    pub fn asserted_by(goal: &Node) -> Option<Signature> {
        let (name, [clause]) = goal.callable()? else { return None };
        if !matches!(name.name(), "assert" | "asserta" | "assertz") {
            return None;
        }
        match clause.callable()? {
            (sym::NECK, [head, _]) => Signature::of_goal(head),
            _ => Signature::of_goal(clause),
        }
    }

    /// The predicate that stands for this nonterminal: `np//1` gives `np/3`.
    pub fn as_predicate(self) -> Signature {
        Signature { name: self.name, arity: self.arity + LIST_ARGUMENTS }
    }

    /// The nonterminal that this predicate would stand for, if it has enough arguments.
    pub fn as_nonterminal(self) -> Option<Signature> {
        Some(Signature { name: self.name, arity: self.arity.checked_sub(LIST_ARGUMENTS)? })
    }
}

/// The name and the arguments of a category as it is written, with or without features.
pub fn category_name(node: &Node) -> Option<(Symbol, &[Node])> {
    match &node.kind {
        Kind::Structure(structure) => structure.name.as_ref()?.callable(),
        _ => node.callable(),
    }
}

/// The nonterminals that the rules among `statements` define.
pub fn rule_heads(statements: &[Statement]) -> FxHashSet<Signature> {
    let head = |statement: &Statement| match statement {
        Statement::Rule { heads, .. } => Signature::of_category(heads.first()?),
        _ => None,
    };
    statements.iter().filter_map(head).collect()
}
