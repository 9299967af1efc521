//! Writing a disjunction that two parts of a category share.
//!
//! `x{a: (sg | pl), b: (sg | pl)}` would say that `a` and `b` may differ. If they are one value,
//! the category is written `x{a: A, b: A}, { A = sg | A = pl }`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::{chain, replace_parts, with_goals, without_goals};
use crate::term::{Heap, Term, repeats_naming_disjunctions, sym};

/// The variable that stands for each `|` that some category has twice.
pub struct DisjunctionNames(FxHashMap<Term, Term>);

impl DisjunctionNames {
    /// Makes the variables for some categories. Those that share a `|` share its variable.
    pub fn of(heap: &mut Heap, categories: &[Term]) -> DisjunctionNames {
        let mut variables = FxHashMap::default();
        for &category in categories {
            for (part, is_repeated) in repeats_naming_disjunctions(heap, &[category]) {
                if is_repeated && heap.destructure::<2>(part, sym::OPEN).is_some() {
                    variables.entry(part).or_insert_with(|| heap.new_variable());
                }
            }
        }
        DisjunctionNames(variables)
    }

    /// Puts its variable for each such `|` in one of the categories, and adds goals that say what
    /// those variables can be. This changes the category until the next rollback.
    pub fn apply(&self, heap: &mut Heap, category: Term) -> Term {
        if self.0.is_empty() {
            return category;
        }
        let mut named = FxHashSet::default();
        let mut goals = Vec::new();
        replace_parts(heap, category, &mut |heap, part| {
            let &variable = self.0.get(&part)?;
            if named.insert(part) {
                goals.push(equations(heap, variable, part));
            }
            Some(variable)
        });
        add_goals(heap, category, goals)
    }
}

/// Puts some goals before those that a category has already.
fn add_goals(heap: &mut Heap, term: Term, mut goals: Vec<Term>) -> Term {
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
    while let Some([first, next]) = heap.destructure(rest, sym::OPEN) {
        equations.push(heap.new_compound(sym::UNIFY, &[variable, first]));
        rest = next;
    }
    equations.push(heap.new_compound(sym::UNIFY, &[variable, rest]));
    chain(heap, sym::OPEN, &equations)
}
