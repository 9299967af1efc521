//! The cases of unification that types add.
//!
//! Two typed structures merge into one of their greatest common subtype. If that is more specific
//! than both, its constraint is unified in as well, which may make other values more specific in
//! turn. A grammar can compute with this, as the Grammar Matrix does to append lists, so it need not
//! end: the constraints that one unification applies are counted.

use std::sync::Arc;

use super::{TypeId, Types};
use crate::term::{Heap, Symbol, Tag, Term, sym};

/// The most constraints that one unification may apply.
const MAX_APPLICATIONS: usize = 1 << 16;
/// After this many, and at each doubling, it looks whether it is only going round a cycle.
const APPLICATIONS_BEFORE_LOOKING: usize = 64;

/// Why a unification has failed without a clash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfinished {
    /// It needs the constraint of this type, which is still being worked out.
    Awaits(TypeId),
    /// It has applied too many constraints, and last that of the type with this name.
    Endless(Symbol),
}

/// The number of constraints that one unification has applied.
#[derive(Default)]
pub struct Applications {
    count: usize,
    /// The count at which it last looked for a cycle.
    looked_at: usize,
}

impl Applications {
    /// Whether it is time to look for a cycle. A constraint that copies a list would follow one for
    /// ever, before the occurs check at the end has its turn.
    #[inline]
    pub fn call_for_a_look(&mut self) -> bool {
        let is_due = self.count >= APPLICATIONS_BEFORE_LOOKING.max(2 * self.looked_at);
        if is_due {
            self.looked_at = self.count;
        }
        is_due
    }
}

impl Heap {
    /// The types by which this heap unifies, if it has any.
    #[inline]
    pub fn types(&self) -> Option<&Arc<Types>> {
        self.types.as_ref()
    }

    pub fn set_types(&mut self, types: Option<Arc<Types>>) {
        self.types = types;
    }

    /// Why a unification has failed, if one has failed without a clash since the last call. Such a
    /// failure says nothing of the terms, so whoever gives a result must ask.
    #[inline]
    pub fn take_unfinished(&mut self) -> Option<Unfinished> {
        self.unfinished.take()
    }

    /// The type of a typed structure or of a type's atom.
    #[inline]
    pub fn type_of(&self, term: Term) -> Option<TypeId> {
        let term = self.dereference(term);
        self.types.as_ref()?.named_by(self.feature(term, sym::NAME).unwrap_or(term))
    }

    /// Builds the most general value of a type.
    pub fn new_value(&mut self, id: TypeId) -> Option<Term> {
        let types = self.types.take()?;
        let value = self.load_constraint(&types, id);
        self.types = Some(types);
        value
    }

    #[inline]
    fn load_constraint(&mut self, types: &Types, id: TypeId) -> Option<Term> {
        let Some(constraint) = types.constraint(id) else {
            self.unfinished = Some(Unfinished::Awaits(id));
            return None;
        };
        Some(self.load(constraint))
    }

    /// Takes one step in unifying two different dereferenced terms, of which at least one is a
    /// structure and neither a variable. It queues what is left to do, and gives the term that
    /// stands for both, or `None` if they clash.
    pub(in crate::term) fn equate_typed(
        &mut self,
        left: Term,
        right: Term,
        applications: &mut Applications,
    ) -> Option<Term> {
        // Taking the types out saves counting a reference, which all threads would contend for.
        let types = self.types.take()?;
        let equated = match (left.tag(), right.tag()) {
            (Tag::Structure, Tag::Structure) => self.merge_typed(&types, left, right, applications),
            (Tag::Structure, _) => self.equate_with_constant(&types, left, right),
            (_, Tag::Structure) => self.equate_with_constant(&types, right, left),
            _ => None,
        };
        self.types = Some(types);
        equated
    }

    fn merge_typed(
        &mut self,
        types: &Types,
        left: Term,
        right: Term,
        applications: &mut Applications,
    ) -> Option<Term> {
        let left_type = self.own_type(types, left);
        let right_type = self.own_type(types, right);
        let id = match (left_type, right_type) {
            (None, None) => return Some(self.merge_structures(left, right)),
            (Some(one), Some(other)) => types.hierarchy.meet(one, other)?,
            (Some(id), None) => self.with_implied_types(types, id, right)?,
            (None, Some(id)) => self.with_implied_types(types, id, left)?,
        };

        let name = Term::atom(types.hierarchy.name(id));
        for (structure, own_type) in [(left, left_type), (right, right_type)] {
            if own_type.is_some_and(|own| own != id) {
                self.rename(structure, name);
            }
        }
        // The left one is always forwarded, so whoever watches it sees that it has become narrower.
        let merged = if left_type == Some(id) && right_type != Some(id) {
            self.merge_structures(right, left)
        } else {
            self.merge_structures(left, right)
        };

        if left_type != Some(id) && right_type != Some(id) {
            applications.count += 1;
            if applications.count > MAX_APPLICATIONS {
                self.unfinished = Some(Unfinished::Endless(name.symbol()));
                return None;
            }
            let constraint = self.load_constraint(types, id)?;
            self.pairs.push((merged, constraint));
        }
        Some(merged)
    }

    #[inline]
    fn own_type(&self, types: &Types, structure: Term) -> Option<TypeId> {
        types.named_by(self.feature(structure, sym::NAME)?)
    }

    /// The greatest subtype of `id` that allows the features of a structure without a type.
    fn with_implied_types(&self, types: &Types, id: TypeId, untyped: Term) -> Option<TypeId> {
        let features = self.features(untyped).iter();
        let mut introducers = features.filter_map(|[key, _]| types.introducer(key.symbol()));
        introducers.try_fold(id, |id, introducer| types.hierarchy.meet(id, introducer))
    }

    /// Gives a typed structure the name of a subtype.
    fn rename(&mut self, structure: Term, name: Term) {
        let mut features = self.features(structure).iter();
        if let Some(index) = features.position(|[key, _]| key.symbol() == sym::NAME) {
            self.replace_inside(structure, 2 * index + 1, name);
        }
    }

    fn equate_with_constant(
        &mut self,
        types: &Types,
        structure: Term,
        constant: Term,
    ) -> Option<Term> {
        let named = types.named_by(constant);
        let id = if constant.is(Tag::String) { types.string? } else { named? };
        let value = if named.is_some() { self.load_constraint(types, id)? } else { constant };
        let own_type = self.own_type(types, structure)?;
        if value.is(Tag::Structure) {
            // The atom has come from a word or a goal, and stands for its type here.
            self.pairs.push((structure, value));
            return Some(structure);
        }

        // A constant has no room for a free feature, whether that comes before it or after.
        if !types.hierarchy.subsumes(own_type, id) || self.features(structure).len() > 1 {
            return None;
        }
        self.replace(structure, constant);
        Some(constant)
    }
}
