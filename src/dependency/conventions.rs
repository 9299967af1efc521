//! The predicates to which dependency parsing gives a meaning.

use crate::grammar::{Conventions, KnownPredicate};

/// `link(Modifier, Head)`
const LINK: KnownPredicate = KnownPredicate { name: "link", arity: 2 };
/// `link(Modifier, Head, Label)`
const LABELLED_LINK: KnownPredicate = KnownPredicate { name: "link", arity: 3 };
/// `bunsetsu(FirstWord, LastWord)`
pub(super) const BUNSETSU: KnownPredicate = KnownPredicate { name: "bunsetsu", arity: 2 };

/// `penalty(Modifier, Head, Offset, Cost)`
pub(super) const PENALTY: KnownPredicate = KnownPredicate { name: "penalty", arity: 4 };
/// `penalty(Modifier, Head, Offset, Cost, Label)`
pub(super) const LABELLED_PENALTY: KnownPredicate = KnownPredicate { name: "penalty", arity: 5 };
/// `root_penalty(Word, Cost)`
pub(super) const ROOT_PENALTY: KnownPredicate = KnownPredicate { name: "root_penalty", arity: 2 };

/// What the loader must know of these predicates.
pub const CONVENTIONS: Conventions = Conventions {
    annotations: &[LINK, LABELLED_LINK, BUNSETSU],
    called_with_words: &[PENALTY, LABELLED_PENALTY],
};
