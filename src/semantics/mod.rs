//! Meanings that are worked out when a parse is read out.

mod compare;
mod evaluate;
mod reduce;

pub use compare::same_lambda;
pub use evaluate::Evaluator;
