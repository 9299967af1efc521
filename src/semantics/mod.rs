//! Meanings that are worked out when a parse is read out.

mod compare;
mod evaluate;
mod reduce;
mod write;

pub use compare::same_lambda;
pub use evaluate::Evaluator;
pub use write::Writer;
