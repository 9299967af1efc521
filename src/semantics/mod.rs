//! Meanings: the lambda terms and collections that a grammar builds in its categories.
//!
//! While a sentence is parsed, a meaning stays as its rules built it. When a parse is read out, the
//! [`Evaluator`] works it out, so that `<(\x.bark(x))(john)>` becomes `<bark(john)>`.
//! [`same_lambda`] compares the result with an expected one, and the [`Writer`] writes terms that
//! have meanings in them. Grammars of signs have another kind of meaning, which is in `mrs`.

mod compare;
mod evaluate;
pub mod mrs;
mod write;

pub use compare::same_lambda;
pub use evaluate::Evaluator;
pub use write::Writer;
