//! Writing the waiting constraints that no single value can hold, such as `dif(X, Y)` or
//! `freeze(X, Goal)`. They become goals beside the category.

use super::table::Rows;
use super::terms::chain;
use crate::disjunction::Constraints;
use crate::term::{Heap, Tag, Term, sym};

/// The list of the goals, as people write them, that wait on `unknowns` and are no `not(...)`.
pub(super) fn conditions(heap: &mut Heap, constraints: &Constraints, unknowns: &[Term]) -> Term {
    let mut goals = Vec::new();
    for open in constraints.waiting_on(heap, unknowns).open {
        if let Some(waiting) = open.as_waiting(heap)
            && waiting.as_excluded_value(heap).is_none()
            && !waiting.is_ready(heap)
        {
            goals.push(waiting.written(heap));
        }
    }
    heap.new_list(&goals, Term::NIL)
}

/// Writes rows that have a list of conditions after the values of `unknowns`, and gives the goals.
/// The values of an only row go into the unknowns themselves.
pub(super) fn write_rows(heap: &mut Heap, unknowns: &[Term], rows: &Rows) -> Vec<Term> {
    let mut alternatives = Vec::new();
    for row in &rows.stored {
        let roots = heap.load_roots(row, unknowns.len() + 1).to_vec();
        let (conditions, _) = heap.items(roots[unknowns.len()]);
        if rows.stored.len() == 1 {
            for (&unknown, &value) in unknowns.iter().zip(&roots) {
                heap.replace(unknown, value);
            }
            return conditions;
        }

        let mut goals = Vec::new();
        for (&unknown, &value) in unknowns.iter().zip(&roots) {
            let value = heap.dereference(value);
            if value.is(Tag::Variable) && !unknowns.contains(&value) {
                heap.replace(value, unknown);
            } else {
                goals.push(heap.new_compound(sym::UNIFY, &[unknown, value]));
            }
        }
        goals.extend(conditions);
        alternatives.push(chain(heap, sym::COMMA, &goals));
    }
    alternatives.extend(rows.ellipsis());
    vec![chain(heap, sym::OPEN, &alternatives)]
}
