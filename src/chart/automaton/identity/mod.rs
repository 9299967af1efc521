//! Deciding whether two applications of rules are the same, and so count as one.
//!
//! They are the same if their mothers are equal, and their daughters are equal too, as each
//! application has instantiated them. Over a phrase `a{f: _}`, the rules `s --> a{f: x}` and
//! `s --> a{f: y}` are two applications. Over `a{f: x}`, `s --> a{f: x}` and `s --> a` are one.
//!
//! All the items of a state have read the same phrases, so only they need to be compared. The
//! grammar's [`Likeness`](crate::grammar::Likeness) says for each rule whether that takes more than
//! its mother. Where it does, the rule keeps its daughters in a slot.
//!
//! | module | job |
//! |---|---|
//! | `columns` | lines up the terms of several rules, part by part |
//! | `equivalence` | compares terms whose disjunctions may be written differently |
//! | `daughters` | lets rules that wait forget as much of their daughters as they can |
//! | `mothers` | gives the rules that have ended alike one interned form |

mod columns;
mod daughters;
mod equivalence;
mod mothers;

pub use daughters::{remember_daughter, split_by_daughters};
pub use mothers::identify_equivalent_mothers;
