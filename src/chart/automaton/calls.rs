//! Calls that pass inputs down, and how a phrase counts once however many of them it answers.
//!
//! Inputs serve the goals that look at them, and keep the search finite. They are no part of a
//! phrase: called as `n(sg)` or as `n(_)`, the rule `n(_) --> [sheep]` has the mother `n(_)`. So a
//! category has the same phrases whether or not some other rule of it needs inputs.
//!
//! Nor is a disjunction in the inputs decided. A rule that waits for `n{case: (acc | loc)}` stays
//! one item, and makes one call for each case.
//!
//! Two calls that were predicted apart would each find a tree that fits both, and the chart could
//! not tell that it is one tree. So the calls of a state that overlap are made as one *joint* call.
//! Its rules are started once for each member, and meet again when they end. The phrase then says
//! which members it *answers*.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::catalogue::{CallId, Calls, Catalogue, CategoryId};
use super::cataloguer::Cataloguer;
use super::successors::Successor;
use crate::chart::workspace::Workspace;
use crate::disjunction::{Checker, Constraints};
use crate::grammar::{Category, GAPS_SLOT, Gaps, Mode, Progress, Step, Strict};
use crate::term::{Heap, Stored, Term};
use crate::text::Exhausted;

/// The call of a rule that waits for `category`. It is `None` if the category contradicts itself,
/// or if the rule can no longer answer its own call.
#[inline]
pub fn call_of(
    cataloguer: &mut Cataloguer,
    category: &Category,
    progress: &Progress,
) -> Result<Option<CallId>, Exhausted> {
    let nonterminal = cataloguer.grammar.nonterminal(category.nonterminal);
    let has_inputs = cataloguer.grammar.has_parts(category.nonterminal)
        || cataloguer.grammar.is_called_with_gaps(category.nonterminal);
    if nonterminal.mode == Mode::ByName || !has_inputs {
        let fits = progress.fits_input(cataloguer.grammar, cataloguer.heap);
        return Ok(fits.then(|| CallId::by_name(category.nonterminal)));
    }

    let snapshot = cataloguer.heap.snapshot();
    let mut calls = Calls::new();
    for case in cases(cataloguer, category, progress)? {
        let roots = cataloguer.heap.load_roots(&case, 3);
        let inputs = roots[0];
        let open = roots[1];
        let gaps = roots[2];
        let mut constraints = Constraints::default();
        constraints.add_term(cataloguer.heap, open);
        calls.push(cataloguer.call_with_gaps(
            category.nonterminal,
            [inputs, gaps],
            &constraints,
        )?);
    }
    cataloguer.heap.rollback(snapshot);
    Ok(cataloguer.catalogue.join(calls))
}

/// The inputs, what is still open and the gaps, for each way of deciding the disjunctions that a call can see.
/// This leaves bindings on the heap.
fn cases(
    cataloguer: &mut Cataloguer,
    category: &Category,
    progress: &Progress,
) -> Result<Vec<Stored>, Exhausted> {
    let Cataloguer { grammar, settings, restrictor, heap, budget, .. } = cataloguer;
    let mut cases = Vec::new();
    let Some(mut progress) = progress.with_input(grammar, heap) else { return Ok(cases) };
    let nonterminal = grammar.nonterminal(category.nonterminal);
    let Some(called) = Strict(heap).category(category, nonterminal, &mut progress.slots) else {
        return Ok(cases);
    };
    let mut checker = Checker::new(&grammar.disjunctions, &[], budget);
    if !checker.check(heap, &mut progress.constraints, settings.strength)? {
        return Ok(cases);
    }

    let mut gaps = Term::UNSET;
    let mut seen = vec![called];
    if grammar.is_called_with_gaps(category.nonterminal)
        && let Some(so_far) = Gaps::of(heap, progress.slots[GAPS_SLOT])
    {
        gaps = so_far.after;
        seen.push(gaps);
    }

    let max_cells = settings.limits.solution_cells();
    let mut cells = 0;
    let mut keep = |heap: &mut Heap, rest: &Constraints| {
        let inputs = restrictor.inputs(heap, category.nonterminal, called, progress.pc);
        let open = rest.to_term(heap);
        let case = heap.store_here(&[inputs, open, gaps]);
        cells += case.size_in_a_list();
        cases.push(case);
        cells <= max_cells
    };
    let is_complete = checker.split(heap, &progress.constraints, &seen, &mut keep)?;
    if is_complete { Ok(cases) } else { Err(Exhausted::Memory) }
}

/// Gives one joint call to all the rules that might read the same tree. They must all wait for one
/// nonterminal, and pass inputs to it.
///
/// Calls that do not unify stay apart, unless one rule makes them both: for the cases of a
/// disjunction, or for different calls that it answers itself.
pub fn join_overlapping(
    workspace: &mut Workspace,
    catalogue: &mut Catalogue,
    waiting: &mut [Successor],
) -> Result<(), Exhausted> {
    let mut calls = Vec::new();
    let mut indexes = FxHashMap::default();
    let mut groups = UnionFind::<usize>::new_empty();
    let mut first_call_of_rule = FxHashMap::default();
    for successor in &*waiting {
        for call in successor.call.into_iter().flat_map(|call| catalogue.members(call)) {
            let index = *indexes.entry(call).or_insert(calls.len());
            if index == calls.len() {
                calls.push(call);
                groups.new_set();
            }
            let rule = (successor.pc, successor.interned);
            groups.union(*first_call_of_rule.entry(rule).or_insert(index), index);
        }
    }
    group_unifiable(workspace, catalogue, &calls, &mut groups)?;

    let mut members = vec![Calls::new(); calls.len()];
    for (index, &call) in calls.iter().enumerate() {
        members[groups.find_mut(index)].push(call);
    }
    let joint: Vec<_> = members.into_iter().map(|members| catalogue.join(members)).collect();
    for successor in waiting {
        let index = first_call_of_rule[&(successor.pc, successor.interned)];
        successor.call = joint[groups.find_mut(index)];
    }
    Ok(())
}

/// Puts every two calls whose inputs unify into one group.
fn group_unifiable(
    workspace: &mut Workspace,
    catalogue: &Catalogue,
    calls: &[CallId],
    groups: &mut UnionFind<usize>,
) -> Result<(), Exhausted> {
    workspace.reset_heap();
    let inputs: Vec<_> =
        calls.iter().filter_map(|&call| catalogue[call].input(workspace)).collect();
    let heap = &mut workspace.machine.heap;
    let has_gaps = inputs.iter().any(|input| input.gaps != Term::UNSET);
    let mut categories = Vec::new();
    for input in inputs {
        let gaps = if input.gaps == Term::UNSET { heap.new_variable() } else { input.gaps };
        categories.push(if has_gaps {
            heap.new_list(&[input.category], gaps)
        } else {
            input.category
        });
    }

    for (index, &category) in categories.iter().enumerate() {
        // Two different calls that are both ground never unify.
        if heap.is_ground(category) {
            continue;
        }
        workspace.budget.spend(categories.len() as u64)?;
        for (other_index, &other) in categories.iter().enumerate() {
            if groups.equiv(index, other_index) {
                continue;
            }
            let snapshot = heap.snapshot();
            if heap.unify(category, other) {
                groups.union(index, other_index);
            }
            heap.rollback(snapshot);
        }
    }
    Ok(())
}

/// The members of a joint call that a phrase does not answer although its category would fit them.
///
/// There are none unless a goal such as `var(X)`, or a cut, has treated the members differently.
/// Unification alone then keeps the phrase from the rules that did not call for it.
pub fn refused_members(
    workspace: &mut Workspace,
    catalogue: &Catalogue,
    call: CallId,
    category: CategoryId,
) -> Result<Calls, Exhausted> {
    let mut refused = Calls::new();
    let Some(answers) = catalogue[category].answers else { return Ok(refused) };
    let answered = catalogue.members(answers);
    for member in catalogue.members(call) {
        if answered.contains(&member) {
            continue;
        }
        let snapshot = workspace.machine.heap.snapshot();
        let found = catalogue[category].instantiate(workspace);
        if let Some(input) = catalogue[member].input(workspace) {
            let mut constraints = Constraints::default();
            constraints.add_term(&mut workspace.machine.heap, found.open);
            let Workspace { grammar, machine, budget, .. } = workspace;
            if input.admits(
                grammar,
                &mut machine.heap,
                budget,
                [found.category, found.gaps],
                &constraints,
            )? {
                refused.push(member);
            }
        }
        workspace.machine.heap.rollback(snapshot);
    }
    Ok(refused)
}

/// Whether a rule that waits for a category makes any of the calls `refused`.
pub fn makes_any_of(
    workspace: &mut Workspace,
    catalogue: &mut Catalogue,
    progress: &Progress,
    refused: &[CallId],
) -> Result<bool, Exhausted> {
    let mut cataloguer = Cataloguer::new(workspace, catalogue);
    let Step::Call(category) = cataloguer.grammar.step(progress.pc) else { return Ok(false) };
    let Some(call) = call_of(&mut cataloguer, category, progress)? else { return Ok(false) };
    Ok(catalogue.members(call).iter().any(|member| refused.contains(member)))
}
