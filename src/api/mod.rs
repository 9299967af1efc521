//! The public library. Everything else is private, and free to change.
//!
//! The types that every caller needs are exported from the crate's root: `loading` makes a
//! [`Grammar`], `parsing` makes [`Tree`]s with it, and `value` shows the terms on those. Each
//! further kind of work has a public module of its own.

pub mod check;
pub mod depend;
pub mod draw;
pub mod generation;
pub mod input;
pub mod mrs;
pub mod query;
pub mod score;
pub mod session;
pub mod suites;
pub mod train;
pub mod types;
pub mod why;

mod error;
mod loading;
mod parsing;
mod value;

pub use error::Error;
pub use loading::{Converted, Grammar, LoadOptions, Loaded, convert};
pub use parsing::{
    Check, Count, Node, ParseOptions, ParseSize, Parser, Parses, PhraseProbability, Tree,
};
pub(crate) use value::Terms;
pub use value::{
    Binder, Connective, Constraint, Equation, Lambda, LambdaView, Value, Variable, View,
};

pub use crate::text::{
    Cancellation, Diagnostic, Disk, Encoding, Exhausted, Files, Label, Limits, Place, Remedy,
    Severity, Source,
};
