//! Recognising the rules that have ended alike, although their disjunctions are written differently.
//!
//! `w := n{case: (nom | acc)}` and `w := n{case: (acc | nom)}` must count as one parse, at any
//! strength of checking. So the mothers of a transition that are equivalent, with the daughters
//! that they hold, all take the interned form of the first. They are then merged like any others
//! that are equal.

use super::equivalence::{Described, first_equivalents};
use crate::chart::automaton::mother::Mother;
use crate::chart::automaton::successors::Successor;
use crate::chart::workspace::Workspace;
use crate::disjunction::Checker;
use crate::text::Exhausted;

/// Gives the rules that have ended with equivalent mothers the same interned mother.
pub fn identify_equivalent_mothers(
    workspace: &mut Workspace,
    ended: &mut [&mut Successor],
) -> Result<(), Exhausted> {
    if !workspace.grammar.has_semantics && !ended.iter().any(|successor| successor.is_open) {
        return Ok(());
    }
    workspace.reset_heap();

    let mut descriptions = Vec::new();
    for successor in &*ended {
        let (mother, constraints) = Mother::instantiate(workspace, successor);
        descriptions.push(Described { terms: mother.terms().into(), constraints });
    }

    for (index, first) in first_equivalents(workspace, descriptions)?.into_iter().enumerate() {
        if ended[index].interned == ended[first].interned {
            continue;
        }
        ended[index].interned = ended[first].interned;
        // The first mother's preferences now stand for this one's. They must not make any of its
        // readings seem worse than it is, so the worst that they can do is made up for.
        if workspace.settings.expand {
            ended[index].factor.log_preference -= worst_preference(workspace, ended[first]);
        }
    }
    Ok(())
}

/// A log preference below which no reading of a rule's mother can fall.
fn worst_preference(workspace: &mut Workspace, ended: &Successor) -> f64 {
    let (_, constraints) = Mother::instantiate(workspace, ended);
    let checker = Checker::new(&workspace.grammar.disjunctions, &[], &mut workspace.budget);
    constraints.open.iter().map(|open| checker.worst(open.disjunction)).sum()
}
