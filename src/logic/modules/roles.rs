//! Which arguments of a predicate mean something else in each module.
//!
//! In `findall(X, noun(X), Xs)` that is the goal, and in `assertz(noun(owl))` the clause. For a
//! predicate of the program it is what `:- meta_predicate` declares.

use super::{Meaning, Modules};
use crate::logic::goals::{Argument, meta_argument};
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, Term, sym};

/// What a predicate does with an argument, as far as modules are concerned.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Data,
    /// It calls it, after adding this many arguments.
    Closure(usize),
    /// It runs it as the body of a grammar rule.
    RuleBody,
    /// It gets it as `Module:Argument`.
    Qualified,
    /// It adds it to the database.
    NewClause,
    /// It is the head of a predicate that is made dynamic.
    NewHead,
    /// It is a head or a clause to look for in the database.
    KnownClause,
    /// It names predicates, as `noun/1` does.
    Indicators,
}

/// For each argument of a meta-predicate of the program, whether its callers qualify it.
#[derive(Clone)]
pub struct MetaArguments(Box<[bool]>);

impl MetaArguments {
    /// Reads the arguments of a declaration such as `twice(0, +, -)`.
    pub fn declared_by(arguments: &[Node]) -> MetaArguments {
        let is_qualified = |argument: &Node| match argument.kind {
            Kind::Integer(_) => true,
            Kind::Atom(name) => matches!(name.name(), ":" | "^" | "//" | "goal"),
            _ => false,
        };
        MetaArguments(arguments.iter().map(is_qualified).collect())
    }

    pub(super) fn arity(&self) -> usize {
        self.0.len()
    }
}

impl Modules {
    /// The role of the argument at `index` in a call with this meaning and this many arguments.
    pub(super) fn role(&self, callee: Meaning, arity: usize, index: usize) -> Role {
        match callee {
            Meaning::Library(name) => library_role(name, arity, index),
            Meaning::Defined(name) | Meaning::Unknown(name) => {
                let declared = self.meta_arguments.get(&Term::functor(name, arity));
                if declared.is_some_and(|arguments| arguments.0[index]) {
                    Role::Qualified
                } else {
                    Role::Data
                }
            }
        }
    }
}

fn library_role(name: Symbol, arity: usize, index: usize) -> Role {
    match (name.name(), arity, index) {
        ("assert" | "asserta" | "assertz", 1 | 2, 0) => Role::NewClause,
        ("retractall", 1, 0) => Role::NewHead,
        ("retract", 1, 0) | ("clause", 2 | 3, 0) => Role::KnownClause,
        ("abolish" | "dynamic" | "listing", 1, 0) => Role::Indicators,
        ("current_predicate", 1, 0) | ("current_predicate", 2, 1) => Role::Qualified,
        ("predicate_property" | "expand_term" | "expand_goal", 2, 0) => Role::Qualified,
        ("strip_module", 3, 0) | ("context_module", 1, 0) => Role::Qualified,
        (">>", 2.., 1) | ("\\", 1.., 0) | ("^" | "+\\", 3.., 1) => Role::Qualified,
        // The library's nonterminals that call others.
        ("sequence", 4 | 5, 0) | ("sequence", 5, 1) | ("sequence", 7, 0..4) => Role::Qualified,
        ("optional", 4, 0 | 1) | ("foreach", 4, 0 | 1) | ("foreach", 5, 0..3) => Role::Qualified,
        ("phrase", 4.., 0) | ("call_dcg", 3, 0) => Role::Qualified,
        _ => match meta_argument(name, arity, index) {
            Argument::Data => Role::Data,
            Argument::Closure(added) => Role::Closure(added),
            Argument::RuleBody => Role::RuleBody,
        },
    }
}

/// Whether `name/arity` only combines its arguments, in a goal and in the body of a rule.
pub fn is_connective(name: Symbol, arity: usize) -> bool {
    matches!(
        (name, arity),
        (sym::COMMA | sym::SEMICOLON | sym::BAR | sym::IF | sym::SOFT_IF, 2) | (sym::NEGATION, 1)
    )
}

/// Whether `name//arity` is one of the language's own constructs, such as `opt(Body)`, unless the
/// grammar defines it.
pub fn is_body_construct(name: Symbol, arity: usize) -> bool {
    arity == 1 && matches!(name.name(), "opt" | "star" | "plus" | "any_order")
}
