//! What a clash of types costs, and a lower bound on that for whole categories.
//!
//! | clash | for example | cost |
//! |---|---|---|
//! | two values without features | `nom` and `acc` | pliable |
//! | the same, at a *switch* | `+` and `-` | rigid |
//! | a value that has features | `noun` and `verb`; a list that is too long | rigid |
//! | the rule wants parts that are not there | a list that is too short | is not forgiven |
//!
//! A switch is a feature whose values many features have. Grammars use those to say which rules may
//! apply. A list that is too short would leave the mother with a rest of which nothing is known,
//! and a rule that takes an item off it could then apply for ever.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::cost::Cost;
use super::policy::RigidFeatures;
use crate::grammar::{Grammar, Nonterminal};
use crate::term::types::{Hierarchy, TypeId};
use crate::term::{Heap, Mismatch, Symbol, Term, sym};
use crate::text::SharedSort;

/// A feature is a switch if at least this many can have one of its values.
const MIN_SWITCHES: usize = 5;
/// The number of the values nearest to the top of a category that are compared without unifying.
const MAX_COMPARED: usize = 400;
/// An odd number by which the features of a path are mixed into one key.
const PATH_MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The switches of a grammar.
pub fn switches(grammar: &Grammar) -> Vec<Symbol> {
    let Some(declared) = &grammar.types else { return Vec::new() };
    let types = &declared.types;
    let mut heap = grammar.new_heap();
    let mut value_types = Vec::new();
    for feature in types.introduced_features() {
        heap.clear();
        let whole = types.introducer(feature).and_then(|id| heap.new_value(id));
        let value = whole.and_then(|whole| heap.feature(whole, feature));
        value_types.extend(value.and_then(|value| heap.type_of(value)).map(|id| (feature, id)));
    }

    let is_common = |&&(_, id): &&(Symbol, TypeId)| {
        let mut alike = value_types.iter().filter(|it| types.hierarchy.meet(id, it.1).is_some());
        alike.nth(MIN_SWITCHES - 1).is_some()
    };
    value_types.iter().filter(is_common).map(|&(feature, _)| feature).collect()
}

/// What a value is, as far as the cost of a clash depends on it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Pliable,
    /// It has no features, and is a switch's, or it is a compound.
    Rigid,
    WithFeatures,
    /// It says what category a phrase is of.
    Category,
}

impl Kind {
    fn of(heap: &Heap, rigid: &RigidFeatures, value: Term, feature: Option<Symbol>) -> Kind {
        let is_simple = value.is_constant() || heap.type_of(value).is_some();
        if heap.has_proper_features(value) {
            Kind::WithFeatures
        } else if !is_simple || feature.is_some_and(|feature| rigid.contains(feature)) {
            Kind::Rigid
        } else {
            Kind::Pliable
        }
    }

    /// The cost of a step, with a clash between a wanted value of this kind and one that is found.
    fn charge(self, found: Kind, cost: Cost) -> Cost {
        match (self, found) {
            (Kind::Pliable, Kind::Pliable) => cost.with_pliable_clash(),
            (Kind::Category, _) | (Kind::WithFeatures, Kind::Pliable | Kind::Rigid) => {
                Cost::TOO_MUCH
            }
            _ => cost.with_rigid_clash(),
        }
    }
}

/// The cost of a step, with one more clash. Its left value is the one that the rule wants.
pub fn charge(heap: &Heap, rigid: &RigidFeatures, mismatch: Mismatch, cost: Cost) -> Cost {
    let Mismatch { left, right, feature } = mismatch;
    if rigid.is_for_signs && feature.is_none() && heap.type_of(left).is_none() {
        // This is the argument that keeps a lexical rule from applying to a phrase.
        return Cost::TOO_MUCH;
    }
    Kind::of(heap, rigid, left, feature).charge(Kind::of(heap, rigid, right, feature), cost)
}

/// The types near the top of a category, sorted by their paths.
#[derive(Default)]
pub struct TypesAtPaths(Vec<TypeAtPath>);

struct TypeAtPath {
    /// A hash of the path.
    path: u64,
    id: TypeId,
    kind: Kind,
}

impl TypesAtPaths {
    /// Those of a dereferenced category.
    pub fn of(
        heap: &Heap,
        rigid: &RigidFeatures,
        nonterminal: &Nonterminal,
        category: Term,
    ) -> TypesAtPaths {
        if heap.types().is_none() {
            return TypesAtPaths::default();
        }
        let extended = |path: u64, step: usize| {
            (path.rotate_left(u64::BITS / 2) ^ (step as u64 + 1)).wrapping_mul(PATH_MIXER)
        };
        let parts = heap.arguments(category).iter().enumerate();
        let mut queue: VecDeque<_> =
            parts.map(|(at, &part)| (extended(0, at), part, None)).collect();
        let own_path = nonterminal.is_typed.then(|| extended(0, nonterminal.arity - 1));

        let mut found = Vec::new();
        for _ in 0..MAX_COMPARED {
            let Some((path, value, feature)) = queue.pop_front() else { break };
            let value = heap.dereference(value);
            if let Some(id) = heap.type_of(value) {
                let is_own = Some(path) == own_path;
                let kind =
                    if is_own { Kind::Category } else { Kind::of(heap, rigid, value, feature) };
                found.push(TypeAtPath { path, id, kind });
            }
            for &[key, inner] in heap.features(value) {
                if key.symbol() != sym::NAME {
                    queue.push_back((extended(path, key.payload()), inner, Some(key.symbol())));
                }
            }
        }
        found.shared_sort_by_key(|each| each.path);
        TypesAtPaths(found)
    }

    /// Whether it is sure to cost more than `allowance` to read `found` where this is wanted.
    pub fn costs_more_than(&self, found: &Self, hierarchy: &Hierarchy, allowance: Cost) -> bool {
        let mut cost = Cost::FREE;
        // A shared value lies at several paths, and is charged for once.
        let mut charged = SmallVec::<[[TypeId; 2]; 4]>::new();
        let mut rest = &found.0[..];
        for ours in &self.0 {
            rest = &rest[rest.iter().take_while(|theirs| theirs.path < ours.path).count()..];
            if let Some(theirs) = rest.first()
                && theirs.path == ours.path
                && hierarchy.meet(ours.id, theirs.id).is_none()
                && !charged.contains(&[ours.id, theirs.id])
            {
                charged.push([ours.id, theirs.id]);
                cost = ours.kind.charge(theirs.kind, cost);
                if cost > allowance {
                    return true;
                }
            }
        }
        false
    }
}
