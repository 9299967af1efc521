//! The order of the types, in which any two with a common subtype have a greatest one.
//!
//! Grammars seldom declare such an order. If `c` and `d` are both below `a` and `b`, then `a` and
//! `b` have two common subtypes and neither is greater. As the LKB does, a type is then *supplied*
//! that lies below `a` and `b` and above `c` and `d`.
//!
//! Each type is coded as the set of the declared types at or below it. The code of a greatest common
//! subtype is the intersection of two codes, so a type is supplied for each intersection that is no
//! type's code yet. The types are then numbered from the top down, and the greatest common subtype
//! of two is simply the first that lies below both.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::TypeFault;
use super::set::TypeSet;
use crate::term::{ConstantMap, Symbol, Term};

/// A few declarations can call for exponentially many further types.
pub const MAX_SUPPLIED_TYPES: usize = 50_000;

/// The number of a type. It is greater than those of all its supertypes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(u32);

impl TypeId {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn from_index(index: usize) -> TypeId {
        TypeId(index as u32)
    }
}

/// All the types of a grammar. The most general type is none of them: it is an unbound variable.
pub struct Hierarchy {
    types: Vec<Type>,
    by_name: ConstantMap<TypeId>,
}

struct Type {
    name: Symbol,
    /// The index of its declaration, unless it was supplied.
    declaration: Option<usize>,
    /// The numbers of itself and of all its subtypes.
    below: TypeSet,
}

/// A type before it has its number.
struct Coded {
    /// The declared types at or below it, by their ranks from the top down.
    code: TypeSet,
    declaration: Option<usize>,
}

impl Hierarchy {
    /// Orders some types. `parents` has for each the indices of those that it is declared below.
    pub(super) fn new(names: &[Symbol], parents: &[Vec<usize>]) -> Result<Hierarchy, TypeFault> {
        let mut children = vec![Vec::new(); names.len()];
        for (child, own_parents) in parents.iter().enumerate() {
            for &parent in own_parents {
                children[parent].push(child);
            }
        }
        let ranked = from_the_top(&children).map_err(|cycle| {
            TypeFault::Cycle(cycle.into_iter().map(|index| names[index]).collect())
        })?;

        let mut coded = code(&ranked, &children);
        supply(&mut coded)?;
        coded.sort_by_cached_key(|each| (each.code.first(), Reverse(each.code.len())));
        Ok(Hierarchy::of_coded(&coded, names))
    }

    /// Numbers and names types that are in an order from the top down.
    fn of_coded(coded: &[Coded], names: &[Symbol]) -> Hierarchy {
        // For each rank, the numbers of the types whose codes begin with it.
        let mut beginning_with = vec![Vec::new(); names.len()];
        for (number, each) in coded.iter().enumerate() {
            beginning_with[each.code.first()].push(number);
        }
        let taken: FxHashSet<Symbol> = names.iter().copied().collect();
        let numbered = (1..).map(|number| Symbol::new(&format!("glbtype{number}")));
        let mut spare_names = numbered.filter(|name| !taken.contains(name));

        let mut hierarchy = Hierarchy { types: Vec::new(), by_name: ConstantMap::default() };
        for (number, Coded { code, declaration }) in coded.iter().enumerate() {
            let mut below = TypeSet::of(number);
            for &other in code.iter().flat_map(|rank| &beginning_with[rank]) {
                if coded[other].declaration.is_some() || coded[other].code.is_subset(code) {
                    below.insert(other);
                }
            }
            let declared_name = declaration.map(|index| names[index]);
            let Some(name) = declared_name.or_else(|| spare_names.next()) else { break };
            hierarchy.by_name.get_or_add(Term::atom(name), || TypeId::from_index(number));
            hierarchy.types.push(Type { name, declaration: *declaration, below });
        }
        hierarchy
    }

    /// All the types, each after its supertypes.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = TypeId> + ExactSizeIterator + use<> {
        (0..self.types.len()).map(TypeId::from_index)
    }

    /// The type of this name, if there is one.
    #[inline]
    pub fn find(&self, name: Symbol) -> Option<TypeId> {
        self.by_name.get(Term::atom(name)).copied()
    }

    #[inline]
    pub fn name(&self, id: TypeId) -> Symbol {
        self.types[id.index()].name
    }

    /// The index of a type's declaration. A supplied type has none.
    pub fn declaration(&self, id: TypeId) -> Option<usize> {
        self.types[id.index()].declaration
    }

    /// Whether `specific` is `general` or lies below it.
    #[inline]
    pub fn subsumes(&self, general: TypeId, specific: TypeId) -> bool {
        self.types[general.index()].below.contains(specific.index())
    }

    /// The greatest common subtype, if the two have a common one.
    #[inline]
    pub fn meet(&self, one: TypeId, other: TypeId) -> Option<TypeId> {
        let later = one.max(other);
        if self.subsumes(one.min(other), later) {
            return Some(later);
        }
        let below = &self.types[one.index()].below;
        below.first_common(&self.types[other.index()].below).map(TypeId::from_index)
    }

    /// A type and all its subtypes, each after its supertypes.
    pub fn at_or_below(&self, id: TypeId) -> impl Iterator<Item = TypeId> + '_ {
        self.types[id.index()].below.iter().map(TypeId::from_index)
    }

    pub fn has_subtypes(&self, id: TypeId) -> bool {
        self.at_or_below(id).nth(1).is_some()
    }

    /// Whether a type is the grammar's own, and not supplied.
    pub fn is_declared(&self, id: TypeId) -> bool {
        self.declaration(id).is_some()
    }

    /// The types straight above a type.
    pub fn parents(&self, id: TypeId) -> Vec<TypeId> {
        self.nearest_above(id, &self.ids().take(id.index()).collect::<Vec<_>>())
    }

    /// The nearest of the declared types above a type.
    pub fn declared_parents(&self, id: TypeId) -> Vec<TypeId> {
        let earlier = self.ids().take(id.index()).filter(|&other| self.is_declared(other));
        self.nearest_above(id, &earlier.collect::<Vec<_>>())
    }

    /// Those of some `earlier` types, in order, that lie above a type with no other of them between.
    pub fn nearest_above(&self, id: TypeId, earlier: &[TypeId]) -> Vec<TypeId> {
        let mut nearest = Vec::new();
        for &candidate in earlier.iter().rev() {
            let is_above = |other: TypeId| self.subsumes(candidate, other);
            if is_above(id) && !nearest.iter().copied().any(is_above) {
                nearest.push(candidate);
            }
        }
        nearest.reverse();
        nearest
    }

    /// The nearest of the declared types below a type.
    pub fn declared_children(&self, id: TypeId) -> Vec<TypeId> {
        let mut children: Vec<TypeId> = Vec::new();
        for below in self.at_or_below(id).skip(1).filter(|&below| self.is_declared(below)) {
            if !children.iter().any(|&child| self.subsumes(child, below)) {
                children.push(below);
            }
        }
        children
    }
}

/// The declarations in an order that has each before its children, and keeps families together.
/// The error is a cycle.
fn from_the_top(children: &[Vec<usize>]) -> Result<Vec<usize>, Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        NotYet,
        UnderWay,
        Done,
    }
    let mut visits = vec![Visit::NotYet; children.len()];
    let mut finished = Vec::with_capacity(children.len());
    let mut has_parent = vec![false; children.len()];
    for &child in children.iter().flatten() {
        has_parent[child] = true;
    }

    // A type that is left when the tops have been walked lies in a cycle or below one.
    let tops = (0..children.len()).rev().filter(|&index| !has_parent[index]);
    for top in tops.chain(0..children.len()) {
        if visits[top] != Visit::NotYet {
            continue;
        }
        visits[top] = Visit::UnderWay;
        let mut path = vec![(top, children[top].iter().rev())];
        while let Some((index, unvisited)) = path.last_mut() {
            let Some(&child) = unvisited.next() else {
                visits[*index] = Visit::Done;
                finished.push(*index);
                path.pop();
                continue;
            };
            if visits[child] == Visit::UnderWay {
                let indices = path.iter().map(|&(index, _)| index);
                return Err(indices.skip_while(|&index| index != child).collect());
            }
            if visits[child] == Visit::NotYet {
                visits[child] = Visit::UnderWay;
                path.push((child, children[child].iter().rev()));
            }
        }
    }
    finished.reverse();
    Ok(finished)
}

/// The declared types with their codes, in the order of `ranked`.
fn code(ranked: &[usize], children: &[Vec<usize>]) -> Vec<Coded> {
    let mut ranks = vec![0; ranked.len()];
    let mut coded = Vec::with_capacity(ranked.len());
    for (rank, &index) in ranked.iter().enumerate() {
        ranks[index] = rank;
        coded.push(Coded { code: TypeSet::of(rank), declaration: Some(index) });
    }
    for (rank, &index) in ranked.iter().enumerate().rev() {
        let (own, later) = coded.split_at_mut(rank + 1);
        for &child in &children[index] {
            own[rank].code.insert_all(&later[ranks[child] - rank - 1].code);
        }
    }
    coded
}

/// Adds a type for each intersection of codes that is no type's code.
///
/// Every intersection can be had by taking in one declared type at a time, so two supplied types
/// need not be paired.
fn supply(coded: &mut Vec<Coded>) -> Result<(), TypeFault> {
    let declared_count = coded.len();
    let inner: Vec<usize> =
        (0..declared_count).filter(|&rank| coded[rank].code.len() > 1).collect();
    let mut supplied = FxHashSet::default();
    let mut common = TypeSet::default();

    let mut one = 0;
    while one < coded.len() {
        let is_inner = coded[one].code.len() > 1;
        for &other in inner.iter().take_while(|&&other| is_inner && other < one) {
            let own_code = &coded[one].code;
            let other_code = &coded[other].code;
            if one < declared_count && other_code.contains(one) {
                continue;
            }
            let Some(first) = own_code.first_common(other_code) else { continue };
            common.set_to_common(own_code, other_code, first);
            if common != coded[first].code && !supplied.contains(&common) {
                supplied.insert(common.clone());
                coded.push(Coded { code: common.clone(), declaration: None });
            }
        }
        if supplied.len() > MAX_SUPPLIED_TYPES {
            return Err(TypeFault::TooManySupplied);
        }
        one += 1;
    }
    Ok(())
}
