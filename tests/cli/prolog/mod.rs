//! Prolog programs run unchanged.

mod libraries;
mod loading;
mod memory;
mod modules;
mod nonterminals;
mod program;
