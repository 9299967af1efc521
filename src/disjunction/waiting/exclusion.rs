//! Exclusions: a value must not come to have all that a pattern says.
//!
//! `agr: not({num: sg, per: 3})` is violated by `{num: sg, per: 3, gen: f}`, which the pattern
//! subsumes. It is entailed by `{num: pl}`, which clashes with the pattern, and it waits on
//! `{num: sg}`.
//!
//! A pattern is only ever read. A variable of its own matches anything, but the same thing each
//! time. One that it shares with its rule is wrapped as `'$same'(Variable)`, and matches only what
//! is identical to that variable's value.

use rustc_hash::FxHashMap;

use super::{Needs, Verdict, disequality};
use crate::term::{Heap, Tag, Term, sym};
use crate::text::with_stack;

/// What the excluded value has at one place of the pattern.
#[derive(Clone, Copy)]
enum Found {
    Value(Term),
    /// Nothing yet. This unknown, at or above the place, must be unified first.
    Behind(Term),
}

pub(super) fn verdict(heap: &mut Heap, subject: Term, pattern: Term) -> Verdict {
    // What each of the pattern's own variables has matched first.
    let mut matched = FxHashMap::default();
    let mut needs = Needs::new();
    let mut waits = false;

    let mut todo = vec![(pattern, Found::Value(subject))];
    while let Some((part, found)) = todo.pop() {
        let part = heap.dereference(part);
        let verdict = if let Some([shared]) = heap.destructure(part, sym::SAME) {
            compare(heap, Found::Value(shared), found)
        } else if part.is(Tag::Variable) {
            matched.insert(part, found).map_or(Verdict::Violated, |it| compare(heap, it, found))
        } else {
            compare_tops(heap, part, found, &mut todo)
        };

        match verdict {
            Verdict::Entailed => return Verdict::Entailed,
            Verdict::Waits(more) => {
                waits = true;
                needs.extend(more);
            }
            Verdict::Violated | Verdict::Ready(_) => {}
        }
    }
    if waits { Verdict::Waits(needs) } else { Verdict::Violated }
}

fn waits_for(unknown: Term) -> Verdict {
    Verdict::Waits(Needs::from_slice(&[unknown]))
}

/// The verdict on a place that matches only if two values are identical.
fn compare(heap: &mut Heap, one: Found, other: Found) -> Verdict {
    match (one, other) {
        (Found::Value(one), Found::Value(other)) => disequality::verdict(heap, one, other),
        (Found::Behind(unknown), _) | (_, Found::Behind(unknown)) => waits_for(unknown),
    }
}

/// The verdict on the top of a dereferenced part that is no variable. The places inside it are
/// added to `todo`.
fn compare_tops(heap: &Heap, part: Term, found: Found, todo: &mut Vec<(Term, Found)>) -> Verdict {
    let value = match found {
        Found::Value(value) => heap.dereference(value),
        Found::Behind(unknown) => return waits_for(unknown),
    };
    if let Some(verdict) = compare_types(heap, part, value, todo) {
        return verdict;
    }
    match (part.tag(), value.tag()) {
        (_, Tag::Variable) => return waits_for(value),
        (Tag::Structure, Tag::Structure) => {
            for &[name, inner] in heap.features(part) {
                let found = heap.feature(value, name.symbol());
                todo.push((inner, found.map_or(Found::Behind(value), Found::Value)));
            }
        }
        (Tag::Compound, Tag::Compound) if heap.functor(part) == heap.functor(value) => {
            todo.extend(heap.parts(part).zip(heap.parts(value).map(Found::Value)));
        }
        _ if part == value => {}
        _ => return Verdict::Entailed,
    }
    Verdict::Violated
}

/// As [`compare_tops`], if the part and the value both have types. A type matches its subtypes.
fn compare_types(
    heap: &Heap,
    part: Term,
    value: Term,
    todo: &mut Vec<(Term, Found)>,
) -> Option<Verdict> {
    let hierarchy = &heap.types()?.hierarchy;
    let excluded = heap.type_of_value(part)?;
    let own = heap.type_of_value(value)?;
    if part.is(Tag::String) && hierarchy.subsumes(own, excluded) && value.is(Tag::Structure) {
        return Some(waits_for(value));
    }
    if part.is(Tag::String) {
        return None;
    }
    if !hierarchy.subsumes(excluded, own) {
        let may_become_it = value.is(Tag::Structure) && hierarchy.meet(excluded, own).is_some();
        return Some(if may_become_it { waits_for(value) } else { Verdict::Entailed });
    }

    for &[name, inner] in heap.features(part).iter().filter(|[key, _]| key.symbol() != sym::NAME) {
        let found = heap.feature(value, name.symbol());
        if found.is_none() && value.is_constant() {
            return Some(Verdict::Entailed);
        }
        todo.push((inner, found.map_or(Found::Behind(value), Found::Value)));
    }
    Some(Verdict::Violated)
}

/// Two lists that are identical just when the pattern subsumes the subject. There are none while the
/// subject lacks a part that the pattern looks into, if the pattern has a variable of its own, or if
/// there are types.
pub(super) fn as_disequality(heap: &mut Heap, subject: Term, pattern: Term) -> Option<[Term; 2]> {
    if heap.types().is_some() {
        return None;
    }
    let mut values = Vec::new();
    let mut excluded = Vec::new();
    let mut todo = vec![(pattern, Found::Value(subject))];
    while let Some((part, found)) = todo.pop() {
        let part = heap.dereference(part);
        let Found::Value(value) = found else { return None };
        let shared = heap.destructure(part, sym::SAME).map(|[shared]| shared);
        if shared.is_some() || part.is_constant() {
            values.push(value);
            excluded.push(shared.unwrap_or(part));
            continue;
        }
        let tops_match = matches!(compare_tops(heap, part, found, &mut todo), Verdict::Violated);
        if !tops_match {
            return None;
        }
    }
    Some([values, excluded].map(|items| heap.new_list(&items, Term::NIL)))
}

/// Whether a pattern shares no variable with its rule.
pub(super) fn stands_alone(heap: &Heap, pattern: Term) -> bool {
    let mut todo = vec![pattern];
    while let Some(part) = todo.pop() {
        if heap.destructure::<1>(part, sym::SAME).is_some() {
            return false;
        }
        todo.extend(heap.parts(heap.dereference(part)));
    }
    true
}

/// Builds a pattern as it was written.
pub(super) fn written(heap: &mut Heap, pattern: Term) -> Term {
    let pattern = heap.dereference(pattern);
    if let Some([shared]) = heap.destructure(pattern, sym::SAME) {
        return shared;
    }
    let mut parts: Vec<Term> = heap.parts(pattern).collect();
    for part in &mut parts {
        *part = with_stack(|| written(heap, *part));
    }
    match pattern.tag() {
        Tag::Compound => heap.new_compound(heap.functor(pattern).name(), &parts),
        Tag::Structure => {
            let names = heap.features(pattern).iter().map(|[name, _]| name.symbol());
            let features: Vec<_> = names.zip(parts).collect();
            heap.new_structure(features)
        }
        _ => pattern,
    }
}
