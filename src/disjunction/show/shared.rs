//! Writing a disjunction that two places of a category share.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::disjunction::chain;
use crate::term::repeats::{is_disjunction, repeats_naming_disjunctions};
use crate::term::{Heap, Term, sym};

/// A term in which a variable stands for each `|` that occurs twice, and goals that say what the
/// variables can be. Written out twice, it would say that the two places may differ. This
/// changes the term until the next `undo`.
pub fn name_shared_disjunctions(heap: &mut Heap, term: Term) -> Term {
    let (repeats, mut names, mut goals) =
        (repeats_naming_disjunctions(heap, &[term]), FxHashMap::default(), Vec::new());
    replace_parts(heap, term, |heap, part| {
        (is_disjunction(heap, part) && repeats.get(&part) == Some(&true)).then(|| {
            *names.entry(part).or_insert_with(|| {
                let name = heap.new_variable();
                goals.push(equations(heap, name, part));
                name
            })
        })
    });
    if goals.is_empty() {
        return term;
    }
    let (category, others) = without_goals(heap, term);
    goals.extend(others.map(|curly| heap.argument(curly, 0)));
    let goals = chain(heap, sym::COMMA, &goals);
    with_goals(heap, category, goals)
}

/// Overwrites each resolved part below `term` for which `replacement` gives a term, until the next
/// `undo`. The parts of the old one are visited too.
pub(crate) fn replace_parts(
    heap: &mut Heap,
    term: Term,
    mut replacement: impl FnMut(&mut Heap, Term) -> Option<Term>,
) {
    let (mut todo, mut seen) = (vec![term], FxHashSet::default());
    while let Some(whole) = todo.pop() {
        let whole = heap.dereference(whole);
        let cells = heap.arguments(whole).len() + 2 * heap.features(whole).len();
        if cells == 0 || !seen.insert(whole) {
            continue;
        }
        let first = todo.len();
        for at in whole.payload() + 1..=whole.payload() + cells {
            let part = heap.dereference(heap.cells[at]);
            todo.push(part);
            if let Some(new) = replacement(heap, part) {
                heap.set(at, new);
            }
        }
        todo[first..].reverse();
    }
}

/// `Name = A | Name = B` for `A | B`.
fn equations(heap: &mut Heap, name: Term, mut rest: Term) -> Term {
    let mut equations = Vec::new();
    while let Some([first, next]) = heap.destructure(rest, sym::BAR) {
        equations.push(heap.new_compound(sym::UNIFY, &[name, first]));
        rest = next;
    }
    equations.push(heap.new_compound(sym::UNIFY, &[name, rest]));
    chain(heap, sym::BAR, &equations)
}

/// `Category, { Goals }`.
pub fn with_goals(heap: &mut Heap, category: Term, goals: Term) -> Term {
    let goals = heap.new_compound(sym::CURLY, &[goals]);
    heap.new_compound(sym::COMMA, &[category, goals])
}

/// The category and the resolved `{ Goals }`, if `with_goals` has given it any.
pub fn without_goals(heap: &Heap, term: Term) -> (Term, Option<Term>) {
    match heap.destructure(term, sym::COMMA) {
        Some([category, goals]) if heap.destructure::<1>(goals, sym::CURLY).is_some() => {
            (heap.dereference(category), Some(heap.dereference(goals)))
        }
        _ => (term, None),
    }
}
