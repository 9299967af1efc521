//! Disequalities: two terms must not become identical.
//!
//! The terms are unified on trial. If that fails they differ for good, and if it changes nothing
//! they are identical already. Otherwise the bindings that it makes are all that still keeps them
//! apart: of `dif(f(X, a), f(b, a))`, only `dif(X, b)` is left.

use super::order::Order;
use super::{Needs, Verdict};
use crate::term::{Heap, Symbol, Tag, Term};
use crate::text::SharedSort;

/// What it would take to make two terms identical.
struct Unifier {
    /// Each variable that would be bound, with its value.
    bindings: Vec<[Term; 2]>,
    /// Whether the terms hold a structure. That can gain features, so the bindings do not tell the
    /// whole story, and their values may have been freed with the trial.
    has_structures: bool,
    /// Whether a structure would gain a feature, or a narrower type.
    adds_features: bool,
}

impl Unifier {
    /// Gives `None` if the terms do not unify.
    fn of(heap: &mut Heap, left: Term, right: Term) -> Option<Unifier> {
        let snapshot = heap.snapshot();
        let unknowns = heap.unknowns(&[left, right]);
        let outline = |&it: &Term| (heap.features(it).len(), heap.type_of(it));
        let outlines: Vec<_> = unknowns.iter().map(outline).collect();
        if !heap.unify(left, right) {
            heap.rollback(snapshot);
            return None;
        }

        let mut unifier =
            Unifier { bindings: Vec::new(), has_structures: false, adds_features: false };
        for (unknown, (width, own_type)) in unknowns.into_iter().zip(outlines) {
            let value = heap.dereference(unknown);
            if unknown.is(Tag::Structure) {
                unifier.has_structures = true;
                unifier.adds_features |= heap.features(value).len() > width;
                unifier.adds_features |= value.is_constant() || heap.type_of(value) != own_type;
            } else if value != unknown {
                unifier.bindings.push([unknown, value]);
            }
        }
        heap.rollback(snapshot);
        Some(unifier)
    }
}

pub(super) fn verdict(heap: &mut Heap, left: Term, right: Term) -> Verdict {
    let left = heap.dereference(left);
    let right = heap.dereference(right);
    if left.is_constant() && right.is_constant() {
        return if left == right { Verdict::Violated } else { Verdict::Entailed };
    }

    let Some(unifier) = Unifier::of(heap, left, right) else { return Verdict::Entailed };
    if unifier.bindings.is_empty() && !unifier.adds_features {
        return Verdict::Violated;
    }
    let mut needed = unifier.bindings.concat();
    if unifier.has_structures {
        needed.retain(|term| term.is(Tag::Variable));
    }
    Verdict::Waits(Needs::from_vec(heap.unknowns(&needed)))
}

/// See [`Waiting::triggers`](super::Waiting::triggers). Every binding must come about, so it is
/// enough to watch the first.
pub(super) fn triggers(heap: &mut Heap, left: Term, right: Term) -> Vec<Term> {
    match Unifier::of(heap, left, right) {
        Some(Unifier { bindings, has_structures: false, .. }) => {
            let first = bindings.into_iter().take(1).flatten();
            first.filter(|term| term.is(Tag::Variable)).collect()
        }
        _ => heap.unknowns(&[left, right]),
    }
}

/// Two terms that differ just when `left` and `right` do, without what these have in common: a
/// variable and its value, or `f(X, Y)` and `f(a, b)`. The variables are in this `order`.
pub(super) fn simplified(heap: &mut Heap, left: Term, right: Term, order: &Order) -> [Term; 2] {
    let Some(Unifier { mut bindings, has_structures: false, .. }) = Unifier::of(heap, left, right)
    else {
        return [left, right];
    };
    for binding in &mut bindings {
        // Unification binds the younger of two variables, and age must not show.
        if binding[1].is(Tag::Variable) && order.position(binding[1]) < order.position(binding[0]) {
            binding.reverse();
        }
    }
    if let [only] = bindings[..] {
        return only;
    }
    bindings.shared_sort_by_key(|&[variable, _]| order.position(variable));
    [0, 1].map(|side| {
        let arguments: Vec<Term> = bindings.iter().map(|binding| binding[side]).collect();
        heap.new_compound(Symbol::new("f"), &arguments)
    })
}
