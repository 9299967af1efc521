//! Cutting terms down to what a name needs, comparing them and writing them.

use rustc_hash::FxHashSet;

use crate::semantics::Writer;
use crate::term::{
    Counterparts, Heap, Operators, SubsumptionPolicy, Symbol, Tag, Term, subsumes, sym,
};
use crate::text::SharedSort;

/// The most parts that a name may have.
const MAX_PARTS: usize = 500;
/// The priority of an argument. A name is written as one, so it is bracketed if it has a `,`.
const ARGUMENT_PRIORITY: u16 = 999;

/// The number of parts that may still be visited for one name. This bounds the size of the name,
/// and the recursion here.
pub struct Allowance(usize);

impl Allowance {
    pub fn new() -> Allowance {
        Allowance(MAX_PARTS)
    }

    /// Uses up one part. Returns `None` if none is left.
    fn spend(&mut self) -> Option<()> {
        self.0 = self.0.checked_sub(1)?;
        Some(())
    }
}

/// Writes a name. A variable that occurs once is written `_`.
pub fn write(heap: &Heap, operators: &Operators, term: Term) -> String {
    Writer::new(operators).priority(ARGUMENT_PRIORITY).singletons(heap, &[term]).write(heap, term)
}

/// Whether `term` has every value that `name`, which is read as a tree, has.
pub fn has_values_of(heap: &mut Heap, term: Term, name: Term) -> bool {
    subsumes(heap, name, term, &mut AsName)
}

/// Reads the general term as a name, in which what is left out says nothing.
struct AsName;

impl SubsumptionPolicy for AsName {
    fn decide(&mut self, heap: &mut Heap, parts: Counterparts) -> Option<bool> {
        let general = parts.general;
        let is_empty_structure = general.is(Tag::Structure) && heap.features(general).is_empty();
        // The `np` in `np{...}` stands for a name with any arguments.
        let is_bare_name = parts.feature == Some(sym::NAME) && general.is(Tag::Atom);
        (is_empty_structure || is_bare_name).then_some(true)
    }
}

fn features(heap: &Heap, structure: Term) -> Vec<(Symbol, Term)> {
    heap.features(structure).iter().map(|&[name, value]| (name.symbol(), value)).collect()
}

/// Copies a term so that the copy shares nothing but variables, and so reads back as it is written.
/// Returns `None` if it is too large.
pub fn copy_as_tree(heap: &mut Heap, term: Term, allowance: &mut Allowance) -> Option<Term> {
    allowance.spend()?;
    let term = heap.dereference(term);
    if term.is(Tag::Structure) {
        let mut features = features(heap, term);
        for (_, value) in &mut features {
            *value = copy_as_tree(heap, *value, allowance)?;
        }
        Some(heap.new_structure(features))
    } else if term.is(Tag::Compound) && heap.number(term).is_none() {
        let mut arguments = heap.arguments(term).to_vec();
        for argument in &mut arguments {
            *argument = copy_as_tree(heap, *argument, allowance)?;
        }
        Some(heap.new_compound(heap.functor(term).name(), &arguments))
    } else {
        Some(term)
    }
}

/// Cuts `own` down to its ground parts that one of `rivals` lacks. Returns `None` if there are
/// none. A rival is `None` if it has no part that corresponds to `own`.
///
/// Against `{sense: money, num: sg}`, the difference of `{sense: river, num: sg, case: _}` is
/// `{sense: river}`.
pub fn difference(
    heap: &mut Heap,
    own: Term,
    rivals: &[Option<Term>],
    allowance: &mut Allowance,
) -> Option<Term> {
    allowance.spend()?;
    let own = heap.dereference(own);
    let is_ground = heap.reachable_parts(&[own]).is_empty();
    if is_ground {
        let own = copy_as_tree(heap, own, allowance)?;
        let lacks_it = |rival: &Option<Term>| rival.is_none_or(|it| !has_values_of(heap, it, own));
        return rivals.iter().any(lacks_it).then_some(own);
    }

    if own.is(Tag::Structure) {
        let mut kept = Vec::new();
        for (name, value) in features(heap, own) {
            let theirs: Vec<_> = rivals.iter().map(|&it| feature_of(heap, it?, name)).collect();
            if let Some(value) = difference(heap, value, &theirs, allowance) {
                kept.push((name, value));
            }
        }
        return (!kept.is_empty()).then(|| heap.new_structure(kept));
    }

    let mut arguments = heap.arguments(own).to_vec();
    let mut differs = false;
    for (index, argument) in arguments.iter_mut().enumerate() {
        let theirs: Vec<_> = rivals.iter().map(|&it| argument_of(heap, it?, index)).collect();
        let kept = difference(heap, *argument, &theirs, allowance);
        differs |= kept.is_some();
        *argument = kept.unwrap_or_else(|| heap.new_variable());
    }
    differs.then(|| heap.new_compound(heap.functor(own).name(), &arguments))
}

/// The value of a feature. A category that is written without features is its own name.
fn feature_of(heap: &Heap, term: Term, name: Symbol) -> Option<Term> {
    heap.feature(term, name).or((name == sym::NAME).then_some(term))
}

/// An argument of a compound, or of the name of a structure.
fn argument_of(heap: &Heap, term: Term, index: usize) -> Option<Term> {
    let compound = heap.feature(term, sym::NAME).unwrap_or(term);
    heap.arguments(heap.dereference(compound)).get(index).copied()
}

/// Cuts `term` down to the first path to each of the `wanted` variables and structures, with
/// features taken in alphabetical order. Removes from `wanted` what it finds, and returns `None` if
/// it finds nothing.
pub fn paths_to(
    heap: &mut Heap,
    term: Term,
    wanted: &mut FxHashSet<Term>,
    allowance: &mut Allowance,
) -> Option<Term> {
    allowance.spend()?;
    let term = heap.dereference(term);
    if term.is(Tag::Structure) && !wanted.contains(&term) {
        let mut features = features(heap, term);
        features.shared_sort_by_key(|(name, _)| name.name());

        let mut kept = Vec::new();
        for (name, value) in features {
            if let Some(value) = paths_to(heap, value, wanted, allowance) {
                kept.push((name, value));
            }
        }
        return (!kept.is_empty()).then(|| heap.new_structure(kept));
    }

    let count_before = wanted.len();
    for part in heap.reachable_parts(&[term]) {
        wanted.remove(&part);
    }
    (wanted.len() < count_before).then_some(term)
}
