//! Parsing with constraints relaxed, in search of the analyses that come nearest to a parse.
//!
//! This is minimum-distance parsing (Aho and Peterson 1972) in which the errors are failed
//! constraints rather than wrong words: a clash of two values, a disjunction with no disjunct left
//! and a goal with no solution each have a cost (see `tolerant`), and the rule goes on without
//! them. It is a parser of its own, so that the real one pays nothing for it.
//!
//! It errs on the side of accepting. Cuts are ignored, and a pending symbol shares nothing with the
//! rule that left it. Whoever gets a [`Derivation`] applies it again to see what really fails.

mod derivation;
mod goals;
mod obstacles;
mod search;
mod steps;
mod survey;
mod tolerant;

pub use derivation::{Derivation, Making, Move};
pub use survey::{Expected, Fragment, Reach};

use super::Parser;
use search::{Search, Seeding};
use steps::Stepper;

const MAX_COST: u8 = 4;
const FAR_WORK: u64 = 1_000_000;

/// The work ran out, or the time, or the user interrupted it.
#[derive(Clone, Copy, Debug)]
pub struct GaveUp;

impl Parser {
    /// Whether this parser accepts the last sentence with nothing relaxed.
    #[cfg(test)]
    pub fn needs_no_relaxing(&self, work: u64) -> Result<bool, GaveUp> {
        let mut stepper = Stepper::new(self, work, true);
        Ok(!Search::run(&mut stepper, &self.lattice, Seeding::Filtered, 0)?.roots()?.is_empty())
    }

    /// The cheapest derivations of the last sentence, if they cost little: one for each place at
    /// which something can be relaxed, up to `most`. A unit of `work` is about one look-up in a table.
    pub fn nearest_misses(&self, most: usize, work: u64) -> Result<Vec<Derivation>, GaveUp> {
        let mut stepper = Stepper::new(self, work, true);
        for allowance in 1..=MAX_COST {
            // A far miss is seldom the analysis that was meant, and is not worth a long search.
            let is_far = allowance > tolerant::RIGID;
            if is_far {
                stepper.limit_work(FAR_WORK);
            }
            let search = Search::run(&mut stepper, &self.lattice, Seeding::Filtered, allowance);
            match search.and_then(|mut search| Ok((search.roots()?, search))) {
                Ok((roots, mut search)) if !roots.is_empty() => {
                    return Ok(search.derivations(&roots, most));
                }
                Ok((_, search)) if search.stepper.was_refused => {}
                Err(stop) if !is_far => return Err(stop),
                _ => break,
            }
        }
        Ok(Vec::new())
    }
}
