//! A category as it stands in a compiled rule.
//!
//! In `vp --> v(T){V, num: N}` the daughter has one argument, `T`, the features `{num: N}`, and the
//! variable `V`, which names the whole structure. Each part is a pattern over the rule's slots.
//! `runner` builds the category from the slots, or unifies it with a phrase without building it.

use super::NonterminalId;
use crate::term::{Pattern, Symbol};

/// A head or a daughter of a rule.
#[derive(Debug)]
pub struct Category {
    pub nonterminal: NonterminalId,
    pub arguments: Box<[Pattern]>,
    /// The feature structure, if the rule writes one.
    pub features: Option<Pattern>,
    /// The slot that names the whole structure, if the rule names it.
    pub whole: Option<usize>,
}

/// A top-level part of a category.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Position {
    /// An argument, counted from 0.
    Argument(usize),
    Feature(Symbol),
}

impl Category {
    /// Whether it says nothing but its name.
    #[inline]
    pub fn is_bare(&self) -> bool {
        self.arguments.is_empty() && self.features.is_none() && self.whole.is_none()
    }

    /// The slot of each occurrence of a variable.
    pub fn slots(&self) -> impl Iterator<Item = usize> + '_ {
        self.arguments.iter().chain(&self.features).flat_map(Pattern::slots).chain(self.whole)
    }
}
