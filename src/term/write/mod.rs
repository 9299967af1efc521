//! Terms as text.

pub mod operators;
pub mod quote;
