//! Recognising terms that say the same although their disjunctions are written differently.
//!
//! `n{case: (nom | acc)}` and `n{case: (acc | nom)}` are not variants, so they are interned apart.
//! A weak check can also leave a dead disjunct in one that another has lost. They are *equivalent*
//! all the same, because they have the same readings.
//!
//! Thirty binary disjunctions have too many readings to list. So two descriptions are lined up in
//! columns, and cut into *parts* that depend on each other in neither. The readings of each
//! description are the product of those of its parts, so it is enough to compare part with part.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::columns;
use crate::chart::workspace::Workspace;
use crate::disjunction::{Checker, Constraints, Strength, Weights};
use crate::term::{Groups, Interned, Term};
use crate::text::{Exhausted, thresholds};

/// Some terms on the heap, with the disjunctions on them.
#[derive(Default)]
pub struct Described {
    pub terms: Vec<Term>,
    pub constraints: Constraints,
}

/// For each description, the index of the first that is equivalent to it. One that has no reading
/// is equivalent only to itself. All must have the same number of terms, and share no variable.
pub fn first_equivalents(
    workspace: &mut Workspace,
    mut descriptions: Vec<Described>,
) -> Result<Vec<usize>, Exhausted> {
    let snapshot = workspace.machine.heap.snapshot();
    let mut firsts = Vec::new();
    let mut by_form = FxHashMap::default();
    let mut distinct = Distinct::default();
    for index in 0..descriptions.len() {
        if !descriptions[index].check_in_full(workspace)? {
            firsts.push(index);
            continue;
        }
        firsts.push(match by_form.entry(descriptions[index].form(workspace)?) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(distinct.add(workspace, &descriptions, index)?),
        });
    }
    workspace.machine.heap.rollback(snapshot);
    Ok(firsts)
}

/// The indexes of the descriptions so far that are equivalent to no earlier one.
#[derive(Default)]
struct Distinct {
    all: Vec<usize>,
    disjunctive: Vec<usize>,
}

impl Distinct {
    /// Takes a description that is a variant of no earlier one, and gives its first equivalent.
    fn add(
        &mut self,
        workspace: &mut Workspace,
        descriptions: &[Described],
        index: usize,
    ) -> Result<usize, Exhausted> {
        let new = &descriptions[index];
        let candidates = if new.is_definite() { &self.disjunctive } else { &self.all };
        for &candidate in candidates {
            workspace.budget.spend(1)?;
            let snapshot = workspace.machine.heap.snapshot();
            let is_equivalent = are_equivalent(workspace, [&descriptions[candidate], new])?;
            workspace.machine.heap.rollback(snapshot);
            if is_equivalent {
                return Ok(candidate);
            }
        }

        self.all.push(index);
        if !new.is_definite() {
            self.disjunctive.push(index);
        }
        Ok(index)
    }
}

fn are_equivalent(workspace: &mut Workspace, pair: [&Described; 2]) -> Result<bool, Exhausted> {
    let mut written_differently = Vec::new();
    for [one, other] in independent_parts(workspace, pair) {
        if one.form(workspace)? == other.form(workspace)? {
            continue;
        }
        if one.is_definite() && other.is_definite() {
            return Ok(false);
        }
        written_differently.push([one, other]);
    }

    // A part that is too large to compare does not matter if another part differs.
    let mut verdict = Ok(true);
    for [one, other] in &written_differently {
        match have_same_readings(workspace, one, other) {
            Ok(true) => {}
            Err(Exhausted::Readings) => verdict = Err(Exhausted::Readings),
            differs_or_fails => return differs_or_fails,
        }
    }
    verdict
}

/// Cuts two descriptions in the same way, into parts that share nothing.
fn independent_parts(workspace: &mut Workspace, pair: [&Described; 2]) -> Vec<[Described; 2]> {
    let heap = &mut workspace.machine.heap;
    let all_open = || pair.iter().flat_map(|it| &it.constraints.open);
    let arguments: Vec<Term> = all_open().map(|open| open.arguments).collect();
    let pinned = heap.reachable_parts(&arguments);
    let columns = columns(heap, &pair.map(|it| &it.terms[..]), pinned);

    let mut parts = BTreeMap::<usize, [Described; 2]>::new();
    Groups::with(heap, |heap, groups| {
        for column in &columns {
            groups.add(heap, column);
        }
        for open in all_open() {
            groups.add(heap, heap.arguments(open.arguments));
        }

        for (member, column) in columns.iter().enumerate() {
            let part = parts.entry(groups.leader(member)).or_default();
            for (side, &cell) in part.iter_mut().zip(column) {
                side.terms.push(cell);
            }
        }
        let mut member = columns.len();
        for (side, described) in pair.iter().enumerate() {
            for open in &described.constraints.open {
                let part = parts.entry(groups.leader(member)).or_default();
                part[side].constraints.open.push(open.clone());
                member += 1;
            }
        }
    });
    parts.into_values().collect()
}

/// Compares two parts by their readings. Where those are too many to list, their numbers or the
/// values of one term may still show a difference.
fn have_same_readings(
    workspace: &mut Workspace,
    one: &Described,
    other: &Described,
) -> Result<bool, Exhausted> {
    let count = one.count(workspace)?;
    if count != other.count(workspace)? {
        return Ok(false);
    }
    if count <= thresholds().listed_readings.into() {
        return Ok(one.readings(workspace, &one.terms)? == other.readings(workspace, &other.terms)?);
    }

    for (&ours, &theirs) in one.terms.iter().zip(&other.terms) {
        if one.readings(workspace, &[ours])? != other.readings(workspace, &[theirs])? {
            return Ok(false);
        }
    }
    Err(Exhausted::Readings)
}

impl Described {
    fn is_definite(&self) -> bool {
        self.constraints.open.is_empty()
    }

    /// Drops every dead disjunct, and the disjunctions that the terms cannot reach. Returns `false`
    /// if there is no reading.
    fn check_in_full(&mut self, workspace: &mut Workspace) -> Result<bool, Exhausted> {
        let heap = &mut workspace.machine.heap;
        let mut checker = Checker::new(&workspace.grammar.disjunctions, &[], &mut workspace.budget);
        if !checker.check(heap, &mut self.constraints, Strength::Full)? {
            return Ok(false);
        }
        checker.split_off_unreachable(heap, &mut self.constraints, &self.terms, Weights::Ignored);
        Ok(true)
    }

    /// An id that it has in common with exactly the descriptions that are written alike, or
    /// that differ only in how their lambda terms are written.
    fn form(&self, workspace: &mut Workspace) -> Result<Interned, Exhausted> {
        let open = self.constraints.to_term(&mut workspace.machine.heap);
        let Workspace { interner, machine, settings, .. } = workspace;
        let roots = [&self.terms[..], &[open]].concat();
        let form = interner.intern_by_meaning(&mut machine.heap, &roots, settings.limits.term_size);
        form.map_err(|_| Exhausted::TermSize)
    }

    fn count(&self, workspace: &mut Workspace) -> Result<BigUint, Exhausted> {
        let Workspace { grammar, machine, budget, interner, .. } = workspace;
        let open = self.constraints.open.clone();
        let mut checker = Checker::new(&grammar.disjunctions, &[], budget);
        checker.count(&mut machine.heap, interner, open, Some(&self.terms))
    }

    /// The different things that its readings make of `visible`.
    fn readings(
        &self,
        workspace: &mut Workspace,
        visible: &[Term],
    ) -> Result<FxHashSet<Interned>, Exhausted> {
        let Workspace { grammar, machine, budget, interner, .. } = workspace;
        let most = thresholds().listed_readings;
        let mut checker = Checker::new(&grammar.disjunctions, &[], budget);
        let listed =
            checker.outcomes(&mut machine.heap, interner, &self.constraints, visible, most)?;
        listed.ok_or(Exhausted::Readings)
    }
}
