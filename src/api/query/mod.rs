//! Solving Prolog goals against a grammar's clauses and rules.
//!
//! ```
//! use kakari::query::Solver;
//! use kakari::{Grammar, ParseOptions};
//!
//! let rules = "s(N) --> [owls], { N = pl } | [it], { N = sg }.";
//! let grammar = Grammar::from_text("owls.dcg", rules)?;
//! let mut solver = Solver::new(&grammar, &ParseOptions::default());
//!
//! let answers = solver.answers("phrase(s(Number), [Word])")?;
//! assert_eq!(answers[0].to_string(), "Number = pl, Word = owls");
//! assert_eq!(answers[1].get("Word").and_then(|word| word.as_atom()), Some("it"));
//! # Ok::<(), kakari::Error>(())
//! ```

mod answer;
mod distinct;
mod goal;
mod solver;
#[cfg(test)]
mod tests;

pub use answer::Answer;
pub use solver::{Solver, Summary};
