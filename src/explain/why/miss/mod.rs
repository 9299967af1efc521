//! The nearest misses of a sentence, and what exactly fails in each.
//!
//! The relaxed parser gives derivations, but knows only what they cost. `replay` applies each again
//! in a `ledger`, which knows where every value was written, and so finds its `fault`s. `ranking`
//! then puts the likeliest first.

mod disjunctions;
mod fault;
mod ledger;
mod ranking;
mod replay;
mod showing;
mod waiting;

pub use fault::{Clash, Failure, Fault, Miss, Origin, PathStep, Refutation, Side};
pub use showing::shown;

use super::effort::Effort;
use crate::chart::Parser;
use crate::chart::relaxed::{self, GaveUp};
use crate::grammar::{Grammar, Mode, Nonterminal, Step};

/// The most derivations that are compared.
const MAX_DERIVATIONS: usize = 64;
/// The same among signs, where each has thousands of values.
const MAX_DERIVATIONS_OF_SIGNS: usize = 24;

/// The nearest misses of the parser's last sentence, the most likely first.
pub fn nearest(parser: &Parser, effort: Effort) -> Result<Vec<Miss>, GaveUp> {
    let grammar = parser.grammar();
    if !has_constraints(grammar) {
        return Ok(Vec::new());
    }

    let most = if grammar.signs.are_parsed() { MAX_DERIVATIONS_OF_SIGNS } else { MAX_DERIVATIONS };
    let mut work = effort.replay_work;
    let mut misses = Vec::new();
    for derivation in relaxed::nearest_misses(parser, most, effort.search_work)? {
        if work == 0 {
            break;
        }
        misses.push(replay::replay(grammar, parser.start(), derivation, &mut work));
    }

    // A derivation without a fault fails only by a cut or a negation, which says less.
    if misses.iter().any(|miss| !miss.faults.is_empty()) {
        misses.retain(|miss| !miss.faults.is_empty());
    }
    ranking::sort(grammar, parser.lattice(), &mut misses);
    Ok(misses)
}

/// Whether a grammar has anything that could be relaxed.
fn has_constraints(grammar: &Grammar) -> bool {
    let has_parts =
        |each: &Nonterminal| each.arity > 0 || each.has_features || each.mode != Mode::ByName;
    let can_fail =
        |step: &Step| matches!(step, Step::Goal(_) | Step::Unify(_) | Step::Constrain(_));
    grammar.nonterminals.iter().any(has_parts)
        || grammar.code.iter().any(|each| can_fail(&each.step))
}
