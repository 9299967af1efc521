//! Meanings: the lambda terms and collections that a grammar builds in its categories.
//!
//! While a sentence is parsed, a meaning is an ordinary term. When a parse is read out, the
//! [`Evaluator`] works it out, so that `<(\x.bark(x))(john)>` becomes `<bark(john)>`.
//! [`same_lambda`] compares the result with an expected one, and the [`Writer`] writes terms that
//! have meanings in them.

mod compare;
mod evaluate;
mod normal_form;
mod reduce;
mod write;

pub use compare::same_lambda;
pub use evaluate::Evaluator;
pub use write::Writer;
