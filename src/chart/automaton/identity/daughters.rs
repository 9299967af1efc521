//! What a rule that waits has to remember of its daughters.
//!
//! A rule that kept its daughters whole would have a new state for each sequence of them, and a
//! loop would have no end of states. So after each daughter, the rules of a state are lined up in
//! columns. A column is *live* if a later step of some rule can still change it, and only those are
//! kept. The other columns are final, and are compared at once.
//!
//! Rules that differ in a final column can never be the same application. They go on in separate
//! states, which the chart reaches by *sibling* transitions. In `s --> star((a(x) ; a(y)))`, each
//! `a(_)` thus leads twice to one state, and the applications over thirty of them stay packed.

use std::collections::BTreeMap;

use super::columns::columns;
use super::equivalence::{Described, first_equivalents};
use crate::chart::automaton::catalogue::Catalogue;
use crate::chart::automaton::cataloguer::Cataloguer;
use crate::chart::automaton::successors::Successor;
use crate::chart::workspace::Workspace;
use crate::grammar::{DAUGHTERS_SLOT, NonterminalId, Progress};
use crate::term::{Groups, Heap, Term};
use crate::text::Exhausted;

/// Adds a category that a rule has just read to its daughters.
pub fn remember_daughter(
    workspace: &mut Workspace,
    nonterminal: NonterminalId,
    category: Term,
    progress: &mut Progress,
) {
    let heap = &mut workspace.machine.heap;
    let daughter = workspace.restrictor.without_outputs(heap, nonterminal, category);
    let earlier = progress.daughters();
    progress.slots[DAUGHTERS_SLOT] = heap.new_list(&[daughter], earlier);
}

/// Leaves each rule that waits with only the live columns of its daughters, and takes out those
/// that can no longer be the same application as the first. Gives them in groups, one for each
/// sibling transition.
pub fn split_by_daughters(
    workspace: &mut Workspace,
    catalogue: &mut Catalogue,
    waiting: &mut Vec<Successor>,
) -> Result<Vec<Vec<Successor>>, Exhausted> {
    if !waiting.iter().any(|successor| successor.holds_daughters) {
        return Ok(Vec::new());
    }
    workspace.reset_heap();
    let holders: Vec<Successor> = waiting.extract_if(.., |it| it.holds_daughters).collect();
    let mut rules: Vec<Progress> = holders.iter().map(|it| it.progress(workspace)).collect();

    let finals = keep_live_columns(&mut workspace.machine.heap, &mut rules);
    let firsts = if rules.len() == 1 { vec![0] } else { first_equivalents(workspace, finals)? };

    let mut groups = BTreeMap::<usize, Vec<Successor>>::new();
    for ((mut successor, mut progress), first) in holders.into_iter().zip(rules).zip(firsts) {
        let mut cataloguer = Cataloguer::new(workspace, catalogue);
        if successor.take_bindings(&mut cataloguer, &mut progress)? {
            groups.entry(first).or_default().push(successor);
        }
    }
    let mut groups = groups.into_values();
    waiting.extend(groups.next().unwrap_or_default());
    Ok(groups.collect())
}

/// Replaces the daughters of each rule by its cells of the live columns. Gives its cells of the
/// final ones, with the disjunctions on them.
fn keep_live_columns(heap: &mut Heap, rules: &mut [Progress]) -> Vec<Described> {
    let mut daughters = Vec::new();
    let mut live_terms = Vec::new();
    let mut disjunction_arguments = Vec::new();
    for progress in &mut *rules {
        daughters.push(std::mem::replace(&mut progress.slots[DAUGHTERS_SLOT], Term::UNSET));
        live_terms.extend(progress.slots.iter().filter(|slot| slot.is_pointer()));
        disjunction_arguments.extend(progress.constraints.open.iter().map(|open| open.arguments));
    }
    let pinned = heap.reachable_parts(&[&live_terms[..], &disjunction_arguments].concat());
    let columns = columns(heap, &daughters.chunks(1).collect::<Vec<_>>(), pinned);

    // The live terms are member 0, so what they can change is in the group that 0 leads.
    let is_live: Vec<bool> = Groups::with(heap, |heap, groups| {
        groups.add(heap, &live_terms);
        for column in &columns {
            groups.add(heap, column);
        }
        for &arguments in &disjunction_arguments {
            groups.add(heap, heap.arguments(arguments));
        }
        let members = 1..=columns.len() + disjunction_arguments.len();
        members.map(|member| groups.leader(member) == 0).collect()
    });
    let (is_column_live, is_disjunction_live) = is_live.split_at(columns.len());
    let mut is_disjunction_live = is_disjunction_live.iter();

    let mut finals = Vec::new();
    for (row, progress) in rules.iter_mut().enumerate() {
        let mut live_cells = Vec::new();
        let mut final_part = Described::default();
        for (column, &is_live) in columns.iter().zip(is_column_live) {
            let cells = if is_live { &mut live_cells } else { &mut final_part.terms };
            cells.push(column[row]);
        }
        for (open, &is_live) in progress.constraints.open.iter().zip(&mut is_disjunction_live) {
            if !is_live {
                final_part.constraints.open.push(open.clone());
            }
        }

        if !live_cells.is_empty() {
            progress.slots[DAUGHTERS_SLOT] = heap.new_list(&live_cells, Term::NIL);
        }
        finals.push(final_part);
    }
    finals
}
