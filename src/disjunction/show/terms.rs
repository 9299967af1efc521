//! Small operations on terms that are about to be shown.

use rustc_hash::FxHashSet;

use crate::term::{Heap, Symbol, Tag, Term, reference_counts, sym};

/// Joins the operands with an operator, nested to the right. No operands at all give `true`.
pub fn chain(heap: &mut Heap, operator: Symbol, operands: &[Term]) -> Term {
    let Some((&last, others)) = operands.split_last() else { return Term::atom(sym::TRUE) };
    let mut joined = last;
    for &operand in others.iter().rev() {
        joined = heap.new_compound(operator, &[operand, joined]);
    }
    joined
}

/// Builds `Category, { Goals }`, the form for a category with conditions that do not fit inside it.
pub fn with_goals(heap: &mut Heap, category: Term, goals: Term) -> Term {
    let goals = heap.new_compound(sym::CURLY, &[goals]);
    heap.new_compound(sym::COMMA, &[category, goals])
}

/// Undoes [`with_goals`]. Gives the category, and the dereferenced `{ Goals }` if there are any.
pub fn without_goals(heap: &Heap, term: Term) -> (Term, Option<Term>) {
    match heap.destructure(term, sym::COMMA) {
        Some([category, goals]) if heap.destructure::<1>(goals, sym::CURLY).is_some() => {
            (heap.dereference(category), Some(heap.dereference(goals)))
        }
        _ => (term, None),
    }
}

/// Takes out each feature whose value says nothing, until the next rollback. Such a value is a
/// variable that `roots` have only once, or an unshared structure that this leaves empty.
pub fn drop_blanks(heap: &mut Heap, roots: &[Term]) {
    let references = reference_counts(heap, roots);
    let is_unshared = |term: Term| references.get(&term) == Some(&1);
    let mut structures = heap.unknowns(roots);
    structures.retain(|unknown| unknown.is(Tag::Structure));

    // Going backwards meets an unshared structure before the one that it lies in.
    let mut emptied = FxHashSet::default();
    for structure in structures.into_iter().rev() {
        let features = heap.features(structure);
        let mut kept = Vec::new();
        for &[name, value] in features {
            let found = heap.dereference(value);
            let is_blank =
                found.is(Tag::Variable) && is_unshared(found) || emptied.contains(&found);
            if !is_blank {
                kept.push((name.symbol(), value));
            }
        }
        if kept.len() == features.len() {
            continue;
        }

        let becomes_blank = kept.is_empty() && is_unshared(structure);
        let smaller = heap.new_structure(kept);
        heap.replace(structure, smaller);
        if becomes_blank {
            emptied.insert(smaller);
        }
    }
}

/// Calls `replacement` on each dereferenced part below `term`. Where it gives a term, that takes
/// the part's position until the next rollback. The parts of the old one are visited all the same.
pub(super) fn replace_parts(
    heap: &mut Heap,
    term: Term,
    replacement: &mut dyn FnMut(&mut Heap, Term) -> Option<Term>,
) {
    let mut todo = vec![term];
    let mut seen = FxHashSet::default();
    while let Some(whole) = todo.pop() {
        let whole = heap.dereference(whole);
        if !whole.has_parts() || !seen.insert(whole) {
            continue;
        }

        let first_part = todo.len();
        for index in 0..heap.cells_inside(whole).len() {
            let part = heap.dereference(heap.cells_inside(whole)[index]);
            todo.push(part);
            if let Some(new) = replacement(heap, part) {
                heap.replace_inside(whole, index, new);
            }
        }
        todo[first_part..].reverse();
    }
}
