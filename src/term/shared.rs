//! Writing a disjunction that two places of a category share.

use rustc_hash::{FxHashMap, FxHashSet};

use super::factor::references;
use super::{Heap, Term, chain, sym};

/// A term in which a variable stands for each `|` that occurs twice, and goals that say what the
/// variables can be. Written out twice, it would say that the two places may differ. This
/// changes the term until the next `undo`.
pub fn name_shared_disjunctions(heap: &mut Heap, term: Term) -> Term {
    let counts = references(heap, [term].into_iter().collect());
    let (mut todo, mut seen, mut names) = (vec![term], FxHashSet::default(), FxHashMap::default());
    let mut goals = Vec::new();
    while let Some(whole) = todo.pop() {
        let whole = heap.resolve(whole);
        let cells = heap.arguments(whole).len() + 2 * heap.features(whole).len();
        if cells == 0 || !seen.insert(whole) {
            continue;
        }
        let first = todo.len();
        for at in whole.payload() + 1..=whole.payload() + cells {
            let part = heap.resolve(heap.cells[at]);
            todo.push(part);
            if heap.destructure::<2>(part, sym::BAR).is_some() && counts[&part] > 1 {
                let name = *names.entry(part).or_insert_with(|| {
                    let name = heap.new_variable();
                    goals.push(equations(heap, name, part));
                    name
                });
                heap.set(at, name);
            }
        }
        todo[first..].reverse();
    }
    if goals.is_empty() {
        return term;
    }
    let (category, others) = without_goals(heap, term);
    goals.extend(others.map(|curly| heap.argument(curly, 0)));
    let goals = chain(heap, sym::COMMA, &goals);
    with_goals(heap, category, goals)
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
            (heap.resolve(category), Some(heap.resolve(goals)))
        }
        _ => (term, None),
    }
}
