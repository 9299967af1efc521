//! Why a sentence fails, generation and suites.

pub mod lint;
pub mod why;
