//! Which subterms a term's text would have more than once.

use rustc_hash::FxHashMap;

use super::{Heap, Tag, Term, sym};

/// For each variable, structure and compound in `roots`, whether it would be written more than once.
/// What is inside a structure is written once, since that gets a name.
pub fn repeats(heap: &Heap, roots: &[Term]) -> FxHashMap<Term, bool> {
    repeats_where(heap, roots, |_| true)
}

/// The same where a `|` gets a name too.
pub fn repeats_naming_disjunctions(heap: &Heap, roots: &[Term]) -> FxHashMap<Term, bool> {
    repeats_where(heap, roots, |term| !is_disjunction(heap, term))
}

pub(crate) fn is_disjunction(heap: &Heap, term: Term) -> bool {
    heap.destructure::<2>(term, sym::BAR).is_some()
}

/// `is_copied` tells the compounds that are written out at each occurrence.
fn repeats_where(
    heap: &Heap,
    roots: &[Term],
    is_copied: impl Fn(Term) -> bool,
) -> FxHashMap<Term, bool> {
    let (mut repeats, mut todo) = (FxHashMap::default(), roots.to_vec());
    while let Some(term) = todo.pop() {
        let term = heap.dereference(term);
        if term.is_constant() {
            continue;
        }
        // A compound is entered twice at most, which is enough to count its contents as repeated.
        let before = repeats.insert(term, repeats.contains_key(&term));
        if before.is_none() || before == Some(false) && term.is(Tag::Compound) && is_copied(term) {
            todo.extend(heap.arguments(term));
            todo.extend(heap.features(term).iter().map(|feature| feature[1]));
        }
    }
    repeats
}
