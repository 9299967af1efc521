//! The disjunctions that say "this value is one of these constants".
//!
//! A word of the input may bring a disjunction with it, as CoNLL-U's `Case=Acc,Nom` does. No grammar
//! has that disjunction, so the constants are passed to a general one as further arguments:
//! `one_of(V, A, B)` has the disjuncts `V = A` and `V = B`. There is one for each number of
//! constants, and their ids count down from the top.

use std::sync::LazyLock;

use super::{Description, Disjunct, Disjunction, DisjunctionId, OpenDisjunction};
use crate::term::{Heap, Term, sym};
use crate::text::{Offset, Span};

/// The most constants that a value can be given to choose from.
pub const MAX_CONSTANTS: usize = 32;

/// The disjunction for one constant, that for two, and so on.
static ALL: LazyLock<Vec<Disjunction>> = LazyLock::new(|| (1..=MAX_CONSTANTS).map(among).collect());

impl OpenDisjunction {
    /// Says that `value` is one of at least one and at most [`MAX_CONSTANTS`] `constants`.
    pub fn one_of(heap: &mut Heap, value: Term, constants: &[Term]) -> OpenDisjunction {
        let arguments = heap.new_compound(sym::OPEN, &[&[value], constants].concat());
        OpenDisjunction::new(id(constants.len()), arguments)
    }
}

/// The disjunction with this id, if it is one of these.
pub(super) fn disjunction(id: DisjunctionId) -> Option<&'static Disjunction> {
    let count = (u32::MAX - id.0) as usize;
    if (1..=MAX_CONSTANTS).contains(&count) { ALL.get(count - 1) } else { None }
}

fn id(count: usize) -> DisjunctionId {
    DisjunctionId(u32::MAX - count as u32)
}

fn among(count: usize) -> Disjunction {
    let span = Span::default();
    let mut heap = Heap::default();
    let constants: Vec<Term> = (0..count).map(|_| heap.new_variable()).collect();
    let disjuncts = constants.iter().map(|&chosen| Disjunct {
        offset: Offset::of(span, span),
        log_preference: 0.0,
        description: Description::capture(&mut heap, &[&[chosen], &constants[..]].concat(), &[]),
        implies: Box::default(),
    });
    Disjunction { span, shape: id(count), disjuncts: disjuncts.collect() }
}
