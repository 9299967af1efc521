//! Recognising mothers that say the same although their disjunctions are written differently.
//!
//! `n{case: (nom | acc)}` and `n{case: (acc | nom)}` are not variants, so they are interned apart.
//! A weak check can also leave a dead disjunct in one mother that another has lost. Such mothers
//! must count as one parse, at any strength of checking. So where a transition has several
//! disjunctive mothers, they are compared by their sets of readings, and those that are equal all
//! take the interned form of the first.

use rustc_hash::{FxHashMap, FxHashSet};

use super::mother::Mother;
use super::successors::Successor;
use crate::chart::workspace::Workspace;
use crate::disjunction::{Checker, Strength, Weights};
use crate::grammar::Pc;
use crate::term::Interned;
use crate::text::{Exhausted, SharedSort};

/// Mothers with more readings than this are compared as they are written, after a full check.
const MAX_COMPARED_READINGS: usize = 256;

/// What a mother says, however its disjunctions happen to be written and checked.
#[derive(PartialEq, Eq, Hash)]
enum Meaning {
    /// Its readings, in the order of their ids.
    Readings(Vec<Interned>),
    /// The mother itself, fully checked.
    Description(Interned),
}

impl Meaning {
    fn of_readings(readings: FxHashSet<Interned>) -> Meaning {
        let mut readings: Vec<Interned> = readings.into_iter().collect();
        readings.shared_sort_by_key(|reading| reading.0);
        Meaning::Readings(readings)
    }

    /// The meaning of an interned mother, whose rule ends with the step `pc`.
    fn of(workspace: &mut Workspace, mother: Interned, pc: Pc) -> Result<Meaning, Exhausted> {
        let (mother, mut constraints) = Mother::instantiate(workspace, mother, pc);
        let terms = mother.terms();
        let Workspace { grammar, machine, budget, interner, .. } = workspace;
        let heap = &mut machine.heap;

        let mut checker = Checker::new(&grammar.disjunctions, &[], budget);
        if !checker.check(heap, &mut constraints, Strength::Full)? {
            return Ok(Meaning::Readings(Vec::new()));
        }
        checker.split_off_unreachable(heap, &mut constraints, &terms, Weights::Ignored);

        // Counting is much cheaper than listing, so it goes first.
        let count = checker.count(heap, interner, constraints.open.clone(), Some(&terms));
        if count.is_ok_and(|count| count <= MAX_COMPARED_READINGS.into()) {
            let listed =
                checker.outcomes(heap, interner, &constraints, &terms, MAX_COMPARED_READINGS)?;
            if let Some(readings) = listed {
                return Ok(Meaning::of_readings(readings));
            }
        }

        let open = constraints.to_term(heap);
        workspace.intern(&mother.roots(open)).map(Meaning::Description)
    }
}

/// Gives the rules that have ended with equivalent mothers the same interned mother.
pub fn identify_equivalent_mothers(
    workspace: &mut Workspace,
    ended: &mut [Successor],
) -> Result<(), Exhausted> {
    if !ended.iter().any(|successor| successor.is_disjunctive) {
        return Ok(());
    }
    workspace.reset_heap();

    let mut first_with_meaning = FxHashMap::default();
    for successor in ended {
        let Some(own) = successor.interned else { continue };
        let snapshot = workspace.machine.heap.snapshot();
        let meaning = Meaning::of(workspace, own, successor.pc)?;
        workspace.machine.heap.rollback(snapshot);

        let first = *first_with_meaning.entry(meaning).or_insert(own);
        if first == own {
            continue;
        }
        successor.interned = Some(first);
        // The first mother's preferences now stand for this one's. They must not make any of its
        // readings seem worse than it is, so the worst that they can do is made up for.
        if workspace.settings.expand {
            successor.factor.log_preference -= worst_preference(workspace, first, successor.pc);
        }
    }
    Ok(())
}

/// A log preference below which no reading of an interned mother can fall.
fn worst_preference(workspace: &mut Workspace, mother: Interned, pc: Pc) -> f64 {
    let (_, constraints) = Mother::instantiate(workspace, mother, pc);
    let checker = Checker::new(&workspace.grammar.disjunctions, &[], &mut workspace.budget);
    constraints.open.iter().map(|open| checker.worst(open.disjunction)).sum()
}
