//! The symbols that stand for the names of a module.
//!
//! The `entry` of the module `birds` is a symbol of its own, whose text is just `entry`. So it
//! differs from every other module's `entry` wherever symbols are compared, and yet trees and
//! messages show the plain name. Only the heads and the calls of linked code have such a *homonym*.
//! Terms that goals can look at never do.

use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::term::Symbol;

/// A plain name, and the module that it belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct QualifiedName {
    pub module: Symbol,
    pub name: Symbol,
}

#[derive(Default)]
struct Homonyms {
    by_name: FxHashMap<QualifiedName, Symbol>,
    names: FxHashMap<Symbol, QualifiedName>,
}

/// Like symbols, homonyms are shared by all grammars of the process.
static HOMONYMS: LazyLock<RwLock<Homonyms>> = LazyLock::new(RwLock::default);

impl QualifiedName {
    /// What a homonym stands for. It is `None` for a plain symbol.
    pub fn of(symbol: Symbol) -> Option<QualifiedName> {
        HOMONYMS.read().unwrap_or_else(PoisonError::into_inner).names.get(&symbol).copied()
    }

    /// The symbol that stands for this name.
    pub fn homonym(self) -> Symbol {
        let homonyms = HOMONYMS.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = homonyms.by_name.get(&self) {
            return known;
        }
        drop(homonyms);

        // Asking for a name makes its symbol permanent, as a key of this table must be.
        self.module.name();
        let mut homonyms = HOMONYMS.write().unwrap_or_else(PoisonError::into_inner);
        let symbol =
            *homonyms.by_name.entry(self).or_insert_with(|| Symbol::unlisted(self.name.name()));
        homonyms.names.insert(symbol, self);
        symbol
    }
}

/// The name of a predicate or a nonterminal as the text of its module has it.
pub fn plain_name(symbol: Symbol) -> Symbol {
    QualifiedName::of(symbol).map_or(symbol, |qualified| qualified.name)
}

/// The symbol for `text` in the module that `model` belongs to.
pub fn name_beside(model: Symbol, text: &str) -> Symbol {
    let name = Symbol::new(text);
    match QualifiedName::of(model) {
        Some(QualifiedName { module, .. }) => QualifiedName { module, name }.homonym(),
        None => name,
    }
}
