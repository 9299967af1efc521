//! Writing a disjunction that two parts of a category share.
//!
//! `x{a: (sg | pl), b: (sg | pl)}` would say that `a` and `b` may differ. If they are one value,
//! the category is written `x{a: A, b: A}, { A = sg | A = pl }`.

use rustc_hash::FxHashMap;

use super::terms::{chain, replace_parts, with_goals, without_goals};
use crate::term::{Heap, Term, repeats_naming_disjunctions, sym};

/// Puts a variable for each `|` that occurs twice in `term`, and adds goals that say what those
/// variables can be. This changes the term until the next rollback.
pub fn name_shared_disjunctions(heap: &mut Heap, term: Term) -> Term {
    let repeats = repeats_naming_disjunctions(heap, &[term]);
    let mut variables = FxHashMap::default();
    let mut goals = Vec::new();
    replace_parts(heap, term, &mut |heap, part| {
        let is_disjunction = heap.destructure::<2>(part, sym::BAR).is_some();
        if !is_disjunction || repeats.get(&part) != Some(&true) {
            return None;
        }
        if let Some(&variable) = variables.get(&part) {
            return Some(variable);
        }
        let variable = heap.new_variable();
        variables.insert(part, variable);
        goals.push(equations(heap, variable, part));
        Some(variable)
    });
    if goals.is_empty() {
        return term;
    }

    let (category, earlier_goals) = without_goals(heap, term);
    if let Some(braces) = earlier_goals {
        goals.push(heap.argument(braces, 0));
    }
    let goals = chain(heap, sym::COMMA, &goals);
    with_goals(heap, category, goals)
}

/// Builds `Variable = a | Variable = b` from `a | b`.
fn equations(heap: &mut Heap, variable: Term, disjunction: Term) -> Term {
    let mut equations = Vec::new();
    let mut rest = disjunction;
    while let Some([first, next]) = heap.destructure(rest, sym::BAR) {
        equations.push(heap.new_compound(sym::UNIFY, &[variable, first]));
        rest = next;
    }
    equations.push(heap.new_compound(sym::UNIFY, &[variable, rest]));
    chain(heap, sym::BAR, &equations)
}
