//! Writing open disjunctions back into terms, as the language says them.

pub mod exclusions;
pub mod packed;
pub mod shared;
pub mod table;
