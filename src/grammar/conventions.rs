//! The predicates to which an application gives a meaning of its own.
//!
//! The compiler knows no application by name. A layer that reads something out of a grammar, as
//! dependency parsing does, lists its predicates in a [`Conventions`] value, and the loader is
//! given that value.

use crate::term::Symbol;

/// A predicate that an application knows by name, such as `link/2`.
#[derive(Clone, Copy, Debug)]
pub struct KnownPredicate {
    pub name: &'static str,
    pub arity: usize,
}

/// What applications ask the compiler to treat specially. By default that is nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conventions {
    /// The goals in `&{ }` that are not run but recorded on the tree, for the application to read.
    /// A grammar that defines such a predicate itself keeps its own definition.
    pub annotations: &'static [KnownPredicate],
    /// The predicates that the application calls with words of the sentence. If a grammar defines
    /// one of them, its lexicon may be in its clauses, so their atoms count as known words.
    pub called_with_words: &'static [KnownPredicate],
}

impl Conventions {
    /// Whether a goal in `&{ }` with this name and arity is an annotation.
    pub(super) fn is_annotation(&self, name: Symbol, arity: usize) -> bool {
        self.annotations.iter().any(|known| known.arity == arity && known.name == name.name())
    }
}
