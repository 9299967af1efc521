//! Parsing with constraints relaxed, in search of the analyses that come nearest to a parse.
//!
//! This is minimum-distance parsing (Aho and Peterson 1972) in which the errors are failed
//! constraints rather than wrong words. A clash of two values, a disjunction with no disjunct left
//! and a goal with no solution each have a `cost`, and the rule goes on without them. So `the girls
//! sleeps` has a derivation of cost 1, in which `s --> np{num: N}, vp{num: N}` met a clash.
//!
//! Like the real parser it has two halves. The `automaton` works out what each rule makes of a
//! daughter (`attempt`), with the one runner of rules under a `policy` that charges for clashes.
//! The `search` fills a `chart` of ids, cheapest edge first. The tables are its own, so that the
//! real parser pays nothing for costs.
//!
//! It errs on the side of accepting. Cuts are ignored, and a pushback symbol shares nothing with
//! the rule that left it. Whoever gets a [`Derivation`] applies it again to see what really fails.
//!
//! With nothing relaxed, the same parser tells how far a sentence can be read (`reach`), and which
//! phrases it has (`fragments`).

mod attempt;
mod automaton;
mod catalogue;
mod chart;
mod context;
mod cost;
mod derivation;
mod extract;
mod fragments;
mod policy;
mod quick_check;
mod reach;
mod search;
mod solving;
mod typed;

pub use context::GaveUp;
pub use derivation::{Construction, Derivation, FailedGoal, Outcome, TakenStep};
pub use fragments::{Fragment, covering, fragments};
pub use reach::{Expected, Reach, reach};

use super::parser::Parser;
use automaton::Automaton;
use context::Leniency;
use cost::Cost;
use search::Seeding;

/// The work that is allowed for misses that cost more than one rigid clash. Such a miss is seldom
/// the analysis that was meant, and is not worth a long search. Among signs it is not looked for:
/// any rule reads any phrase there, at some cost.
const FAR_WORK: u64 = 1_000_000;

/// The cheapest derivations of the parser's last sentence, if they cost little: one for each step
/// at which something can be relaxed, up to `most`. A unit of `work` is about one look-up in a table.
pub fn nearest_misses(parser: &Parser, most: usize, work: u64) -> Result<Vec<Derivation>, GaveUp> {
    let mut automaton = Automaton::new(parser, work, Leniency::Relaxed);
    for allowance in Cost::allowances() {
        let is_far = allowance > Cost::RIGID;
        if is_far && parser.grammar().signs.are_parsed() {
            break;
        }
        if is_far {
            automaton.context.limit_work(FAR_WORK);
        }
        match misses_within(&mut automaton, parser, allowance, most) {
            Ok(Some(derivations)) => return Ok(derivations),
            Ok(None) if automaton.context.has_refused() => {}
            Err(GaveUp) if !is_far => return Err(GaveUp),
            Ok(None) | Err(GaveUp) => break,
        }
    }
    Ok(Vec::new())
}

/// `None` if every analysis of the whole sentence costs more than `allowance`.
fn misses_within(
    automaton: &mut Automaton,
    parser: &Parser,
    allowance: Cost,
    most: usize,
) -> Result<Option<Vec<Derivation>>, GaveUp> {
    let chart = search::fill(automaton, parser.lattice(), Seeding::Filtered, allowance)?;
    let roots = search::roots(automaton, &chart, allowance)?;
    if roots.is_empty() {
        return Ok(None);
    }
    Ok(Some(extract::derivations(automaton, &chart, &roots, most)))
}

/// Whether the relaxed parser accepts the last sentence with nothing relaxed.
#[cfg(test)]
pub fn needs_no_relaxing(parser: &Parser, work: u64) -> Result<bool, GaveUp> {
    let mut automaton = Automaton::new(parser, work, Leniency::Relaxed);
    let chart = search::fill(&mut automaton, parser.lattice(), Seeding::Filtered, Cost::FREE)?;
    Ok(!search::roots(&mut automaton, &chart, Cost::FREE)?.is_empty())
}
