//! Telling lambda terms apart before the values in them are known.
//!
//! A subexpression is *flexible* if its head is a value from outside, as in `?V(kim)`. It may
//! reduce to anything. All else in a normal form is *rigid*: it will still be there, whatever the
//! values turn out to be. So `<and(?A,?B)>` and `<or(?A,?B)>` are sure to differ, and so are
//! `<?V(kim)>` and `<not(?V(kim))>`, but `<?A(?B)>` and `<?B(?A)>` are not.

use super::normal_form::{head_of, skip};
use super::{NormalSizes, Part, normal_form};
use crate::term::{Heap, Tag, Term};

/// Whether some values could make two dereferenced lambda terms equal. It may say yes where the
/// answer is no. `is_fixed` tells the terms from outside that stand for the same value in both.
pub fn may_become_equal(
    heap: &Heap,
    one: Term,
    other: Term,
    is_fixed: &dyn Fn(Term) -> bool,
) -> bool {
    let (Some(one), Some(other)) = (parts_of(heap, one), parts_of(heap, other)) else {
        return true;
    };
    let is_inside = |part: &[Part], whole: &[Part]| {
        let is_known = |part: &Part| !matches!(*part, Part::Outside(value) if !is_fixed(value));
        part.iter().all(is_known) && lies_rigidly_in(part, whole)
    };

    let mut ours = &one[..];
    let mut theirs = &other[..];
    while let ([one, our_rest @ ..], [other, their_rest @ ..]) = (ours, theirs) {
        if is_flexible(ours) || is_flexible(theirs) {
            let (one, our_rest) = skip(ours);
            let (other, their_rest) = skip(theirs);
            if is_inside(one, other) || is_inside(other, one) {
                return false;
            }
            (ours, theirs) = (our_rest, their_rest);
            continue;
        }

        let may_agree = match (*one, *other) {
            (Part::Binder { binder, .. }, Part::Binder { binder: other, .. }) => binder == other,
            (Part::Done(one), Part::Done(other)) if !one.is(Tag::Atom) => !other.is(Tag::Atom),
            _ => one == other,
        };
        if !may_agree {
            return false;
        }
        (ours, theirs) = (our_rest, their_rest);
    }
    true
}

/// Whether a value from outside is sure to stay a proper part of a dereferenced lambda term.
pub fn has_rigid_occurrence(heap: &Heap, lambda: Term, value: Term) -> bool {
    parts_of(heap, lambda).is_some_and(|parts| lies_rigidly_in(&[Part::Outside(value)], &parts))
}

fn parts_of(heap: &Heap, lambda: Term) -> Option<Vec<Part>> {
    Some(normal_form(heap, heap.argument(lambda, 0), &NormalSizes::default()).ok()?.parts)
}

fn is_flexible(parts: &[Part]) -> bool {
    matches!(head_of(parts), (Part::Outside(_), _))
}

/// Whether the flexible expression `part` is one of those that the rigid top of `whole` holds.
fn lies_rigidly_in(part: &[Part], whole: &[Part]) -> bool {
    if is_flexible(whole) {
        return false;
    }
    let mut rest = whole;
    while !rest.is_empty() {
        if !is_flexible(rest) {
            rest = &rest[1..];
            continue;
        }
        let (flexible, after) = skip(rest);
        if flexible == part {
            return true;
        }
        rest = after;
    }
    false
}
