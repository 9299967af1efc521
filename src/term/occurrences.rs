//! How often the parts of a term occur.
//!
//! A term on the heap is a graph, so there are two ways to count. Take `f(T, T)`, where both
//! arguments are the one compound `T = g(X)`:
//!
//! - [`reference_counts`] counts pointers. There are two to `g(X)`, but only one to `X`.
//! - [`repeats`] looks at the text, `f(g(X), g(X))`, in which `X` is repeated too. A writer needs
//!   this to choose between `_` and a name for a variable.
//!
//! Constants are not counted, and all keys are dereferenced.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Heap, Tag, Term, sym};

/// For each variable, structure and compound in `roots`, the number of references to it. Being a
/// root counts as one.
pub fn reference_counts(heap: &Heap, roots: &[Term]) -> FxHashMap<Term, usize> {
    let mut counts = FxHashMap::default();
    let mut todo = SmallVec::<[Term; 8]>::from_slice(roots);
    while let Some(term) = todo.pop() {
        let term = heap.dereference(term);
        if term.is_constant() {
            continue;
        }
        let count = counts.entry(term).or_insert(0);
        *count += 1;
        if *count == 1 {
            todo.extend(heap.parts(term));
        }
    }
    counts
}

/// For each variable, structure and compound in `roots`, whether their text has it more than once.
///
/// A structure that is repeated gets a tag, and its features are written only the first time. What
/// is inside it is therefore not repeated on that account.
pub fn repeats(heap: &Heap, roots: &[Term]) -> FxHashMap<Term, bool> {
    repeats_with_tags(heap, roots, |term| term.is(Tag::Structure))
}

/// As [`repeats`], for a text in which a repeated `a | b` gets a tag too.
pub fn repeats_naming_disjunctions(heap: &Heap, roots: &[Term]) -> FxHashMap<Term, bool> {
    repeats_with_tags(heap, roots, |term| {
        term.is(Tag::Structure) || heap.destructure::<2>(term, sym::OPEN).is_some()
    })
}

/// `gets_tag` tells the terms that are written out only once, however often they occur.
fn repeats_with_tags(
    heap: &Heap,
    roots: &[Term],
    gets_tag: impl Fn(Term) -> bool,
) -> FxHashMap<Term, bool> {
    let mut is_repeated = FxHashMap::default();
    let mut todo = roots.to_vec();
    while let Some(term) = todo.pop() {
        let term = heap.dereference(term);
        if term.is_constant() {
            continue;
        }

        let before = is_repeated.get(&term).copied();
        is_repeated.insert(term, before.is_some());
        // Two visits are enough to mark all the parts as repeated, so the walk stays linear.
        let visits_parts = match before {
            None => true,
            Some(false) => !gets_tag(term),
            Some(true) => false,
        };
        if visits_parts {
            todo.extend(heap.parts(term));
        }
    }
    is_repeated
}
