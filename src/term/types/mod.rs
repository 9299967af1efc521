//! Types: a hierarchy of names, the features that each introduces, and its constraint.
//!
//! This is the logic of Carpenter (1992), with constraints as the LKB has them (Copestake 2002).
//! A heap that has [`Types`] keeps its terms *well typed* through every unification:
//!
//! - A typed value is a structure whose feature `$name` is the atom of its type. It satisfies that
//!   type's *constraint*, which includes those of all its supertypes.
//! - A *bare* type has neither subtypes nor features. Nothing can be added to its values, so each
//!   is simply its atom, and goals see it as any other. A declaration can keep a type and its
//!   subtypes *open*, so that their values are structures and can have free features.
//! - A string is a bare type below `string`, if that is declared.
//! - The most general type is an unbound variable.
//!
//! So with `acc < oblique`, the value `oblique` is the structure `{'$name': oblique}`, and unifying
//! it with the atom `acc` makes it that atom.
//!
//! What a grammar writes is only a *description*: `sign{case: oblique}` says nothing of the other
//! features of a `sign`. [`Heap::constrain`](super::Heap::constrain) makes a well-typed term satisfy
//! one.
//!
//! | file | job |
//! |---|---|
//! | `set`, `hierarchy` | the order of the types, and greatest common subtypes |
//! | `expand` | works out each type's constraint from the declarations |
//! | `unify` | the cases of unification that types add |
//! | `constrain` | applies a description |
//! | `clash` | finds out why one cannot hold |
//! | `values` | what else is asked of typed values |

mod clash;
mod constrain;
mod expand;
mod hierarchy;
mod set;
#[cfg(test)]
mod tests;
mod unify;
mod values;

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::{ConstantMap, Stored, Symbol, Tag, Term};
pub use clash::TypeClash;
pub use expand::{Declaration, DeclaredPart};
pub use hierarchy::{Hierarchy, MAX_SUPPLIED_TYPES, TypeId};
pub(super) use unify::Applications;
pub use unify::Unfinished;

/// The types of one grammar. Threads share them.
pub struct Types {
    pub hierarchy: Hierarchy,
    /// For each feature that a type introduces, that type.
    introducers: ConstantMap<TypeId>,
    /// For each type, its most general well-typed value. These are all set once the types are made.
    constraints: Vec<OnceLock<Stored>>,
    /// The type above all strings.
    string: Option<TypeId>,
    /// For each type, the first of its family, once that has been asked for.
    families: OnceLock<Vec<TypeId>>,
}

/// Why some declarations give no types.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeFault {
    /// Each of these types is declared above the next, and the last above the first.
    Cycle(Vec<Symbol>),
    /// More than [`MAX_SUPPLIED_TYPES`] greatest common subtypes are missing.
    TooManySupplied,
    /// Two types have a feature, and no type above both has it.
    IntroducedTwice { feature: Symbol, types: [Symbol; 2] },
    /// What a type inherits and what it declares cannot all hold. If it was supplied, its parents
    /// are at odds.
    Unsatisfiable {
        name: Symbol,
        clash: TypeClash,
        /// For each value of the clash, the type above this one that asks for it, if any does.
        origins: [Option<Symbol>; 2],
    },
    /// A value of each of these types contains one of the next, and the last one of the first.
    Endless(Vec<Symbol>),
}

impl Types {
    /// The type that introduces a feature. A feature that none introduces is free.
    #[inline]
    pub fn introducer(&self, feature: Symbol) -> Option<TypeId> {
        self.introducers.get(Term::atom(feature)).copied()
    }

    /// All the features that types introduce, in no fixed order.
    pub fn introduced_features(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.introducers.keys().map(|feature| feature.symbol())
    }

    /// For each feature, the atom of the type that its value has in the type that introduces it.
    pub fn widest_types(&self) -> ConstantMap<Term> {
        let mut widest = ConstantMap::default();
        let mut heap = super::Heap::default();
        for feature in self.introducers.keys() {
            let introducer = self.introducer(feature.symbol());
            let Some(constraint) = introducer.and_then(|id| self.constraint(id)) else { continue };
            heap.clear();
            let structure = heap.load(constraint);
            let value = heap.feature(structure, feature.symbol());
            if let Some(name) = value.and_then(|value| heap.feature(value, super::sym::NAME)) {
                widest.get_or_add(feature, || name);
            }
        }
        widest
    }

    /// The most general value of a type: a structure, or the atom of a bare type.
    #[inline]
    pub fn constraint(&self, id: TypeId) -> Option<&Stored> {
        self.constraints[id.index()].get()
    }

    /// The first of the types that are connected with this one by their parents and children.
    pub fn family(&self, id: TypeId) -> TypeId {
        self.families.get_or_init(|| self.find_families())[id.index()]
    }

    fn find_families(&self) -> Vec<TypeId> {
        let hierarchy = &self.hierarchy;
        let mut families: Vec<TypeId> = hierarchy.ids().collect();
        for top in hierarchy.ids() {
            let is_below_another = families[top.index()] != top;
            if is_below_another {
                continue;
            }
            let below = hierarchy.at_or_below(top);
            let joined: FxHashSet<TypeId> = below.map(|id| families[id.index()]).collect();
            let first = joined.iter().copied().min_by_key(|id| id.index()).unwrap_or(top);
            for family in families.iter_mut().filter(|family| joined.contains(family)) {
                *family = first;
            }
        }
        families
    }

    /// The type above all strings, if it is declared.
    #[inline]
    pub fn string(&self) -> Option<TypeId> {
        self.string
    }

    /// The type that a dereferenced term names, if it is the atom of one.
    #[inline]
    pub fn named_by(&self, term: Term) -> Option<TypeId> {
        if term.is(Tag::Atom) { self.hierarchy.find(term.symbol()) } else { None }
    }
}
