//! Subsumption: whether one term says nothing that another does not say too.
//!
//! `np{num: sg}` subsumes `np{num: sg, case: nom}`, and `f(_, b)` subsumes `f(a, b)`. The test
//! walks the general term and the specific one side by side, by these ordinary rules:
//!
//! | general     | subsumes                                                              |
//! |-------------|-----------------------------------------------------------------------|
//! | a variable  | anything                                                              |
//! | a constant  | itself                                                                |
//! | a compound  | one of the same name and arity, argument by argument                  |
//! | a structure | one that has each of its features, and perhaps more, value by value   |
//!
//! These rules read the general term as a tree. Callers differ in what else they ask, above all of
//! a variable that occurs twice, so a [`SubsumptionPolicy`] may decide any pair before the rules
//! do. [`unify_one_way`] has the policy of Prolog's `subsumes_term/2`.

use rustc_hash::FxHashSet;

use super::lambda::LAMBDA;
use super::{Heap, Symbol, Tag, Term};

/// A part of the general term, with the part of the specific term that corresponds to it. Both are
/// dereferenced.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Counterparts {
    pub general: Term,
    pub specific: Term,
    /// The feature whose values they are, if they lie directly in structures.
    pub feature: Option<Symbol>,
}

/// A caller's exceptions to the ordinary rules of subsumption.
pub trait SubsumptionPolicy {
    /// Tells whether the general part subsumes the specific one, or gives `None` to leave that to
    /// the ordinary rules. A pair that the terms reach by several paths is asked about once.
    fn decide(&mut self, heap: &mut Heap, parts: Counterparts) -> Option<bool>;
}

/// Whether `general` subsumes `specific`. This binds nothing, unless the policy does.
pub fn subsumes(
    heap: &mut Heap,
    general: Term,
    specific: Term,
    policy: &mut dyn SubsumptionPolicy,
) -> bool {
    let mut todo = vec![Counterparts { general, specific, feature: None }];
    // Shared subterms can make a small term look exponentially large.
    let mut seen = FxHashSet::default();

    while let Some(mut parts) = todo.pop() {
        parts.general = heap.dereference(parts.general);
        parts.specific = heap.dereference(parts.specific);
        if !seen.insert(parts) {
            continue;
        }
        let holds = match policy.decide(heap, parts) {
            Some(decision) => decision,
            None => compare_tops(heap, parts, &mut todo),
        };
        if !holds {
            return false;
        }
    }
    true
}

/// Applies the ordinary rules to the tops of two terms, and adds the pairs below them to `todo`.
fn compare_tops(heap: &Heap, parts: Counterparts, todo: &mut Vec<Counterparts>) -> bool {
    let Counterparts { general, specific, .. } = parts;
    match (general.tag(), specific.tag()) {
        (Tag::Variable, _) => true,
        (Tag::Compound, Tag::Compound) if heap.functor(general) == heap.functor(specific) => {
            let arguments = heap.arguments(general).iter().zip(heap.arguments(specific));
            for (&general, &specific) in arguments.rev() {
                todo.push(Counterparts { general, specific, feature: None });
            }
            true
        }
        (Tag::Structure, Tag::Structure) => {
            for &[name, general] in heap.features(general).iter().rev() {
                let Some(specific) = heap.feature(specific, name.symbol()) else { return false };
                todo.push(Counterparts { general, specific, feature: Some(name.symbol()) });
            }
            true
        }
        _ => general == specific,
    }
}

/// Makes `general` equal to `specific` without binding a variable of `specific`, if that can be
/// done. Rolled back afterwards, this is Prolog's `subsumes_term/2`.
///
/// A variable that occurs twice must stand for one thing, so `f(X, X)` does not subsume `f(a, b)`.
/// Structures are open, and giving one a further feature binds no variable, so `{a: 1}` does
/// subsume `{b: 2}` here. After a failure some bindings may stand.
pub fn unify_one_way(heap: &mut Heap, general: Term, specific: Term) -> bool {
    let variables = heap.variables(specific);
    if !subsumes(heap, general, specific, &mut UnifyUnknowns) {
        return false;
    }

    // The variables must still be unbound, and no two of them may have become one.
    let mut distinct = FxHashSet::default();
    for &variable in &variables {
        let value = heap.dereference(variable);
        if value.is(Tag::Variable) {
            distinct.insert(value);
        }
    }
    distinct.len() == variables.len()
}

/// The policy that unifies each variable, structure and lambda term of the general term with its
/// counterpart.
struct UnifyUnknowns;

impl SubsumptionPolicy for UnifyUnknowns {
    fn decide(&mut self, heap: &mut Heap, parts: Counterparts) -> Option<bool> {
        match parts.general.tag() {
            Tag::Variable | Tag::Structure => Some(heap.unify(parts.general, parts.specific)),
            Tag::Compound if heap.functor(parts.general) == LAMBDA => {
                Some(heap.unify(parts.general, parts.specific))
            }
            _ => None,
        }
    }
}
