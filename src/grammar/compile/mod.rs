//! Compiling one rule: from its syntax tree to steps.
//!
//! `normalise` reads a rule's body into the normal form that `element` defines, and is the only
//! code that decides what each construct of the notation means. `steps` turns the normal form into
//! steps, and asks `describe` for the packed form of its disjunctions. All of this is added to a
//! `Draft`, the grammar under construction.

pub mod any_order;
pub mod describe;
pub mod draft;
pub mod element;
pub mod entry;
pub mod fault;
mod goal;
pub mod normalise;
pub mod paths;
pub mod pool;
pub mod relax;
pub mod steps;
mod unfold;
pub mod variables;
pub mod weight;
