//! The goal solver: Prolog with the occurs check and open feature structures.
//!
//! It runs the `{ }` goals of rules, the bodies of entries, directives and queries. A [`Program`]
//! holds the compiled clauses, and is shared between threads. Each thread has a [`Machine`], which
//! holds all that goals can change. The solver knows nothing of grammars: what it cannot do
//! itself, such as parsing on the chart for `phrase/2`, it asks of a [`Host`].
//!
//! A clause goes through the folders in this order:
//!
//! - `program/` compiles it to the instructions that `code/` defines, and indexes it.
//! - `solver/` runs the instructions, and backtracks.
//! - `builtins/` has the predicates that are written in Rust. The rest of the library is written
//!   in Prolog, in `grammar-dsl/`.
//! - `database/` has the clauses that goals assert, which are not compiled.
//!
//! Before all that, `modules/` gives each call the name of the predicate that it means.

mod attempts;
mod builtins;
mod code;
mod database;
mod goals;
mod libraries;
mod machine;
mod messages;
pub mod modules;
mod numbers;
mod order;
mod program;
pub mod regex;
mod solver;
mod stop;
mod tabling;
#[cfg(test)]
mod tests;

pub use database::Database;
pub use goals::{
    Argument, called_goals, expand_goal, has_unknown_goal, meta_argument, subgoals_mut,
};
pub use libraries::{Library, why_missing};
pub use machine::{Answers, Host, Machine};
pub use program::{Analysis, Program};
pub use stop::Stop;

/// The non-terminals of SWI-Prolog's `dcg/basics` and `dcg/high_order`, as grammar rules.
pub const BASICS: &str = kakari_dsl::prolog::BASICS;
