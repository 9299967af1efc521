//! Rules as Prolog clauses.

pub mod derivation;
