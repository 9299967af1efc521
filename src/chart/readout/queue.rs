//! The parses of a sentence as a queue, with the best first.
//!
//! The forest finds each derivation only when it is asked for, so taking the first few parses costs
//! little however many there are.

use crate::chart::arena::Id;
use crate::chart::automaton::{Catalogue, Factor, FactorId};
use crate::disjunction::rank;
use crate::forest::{Derivation, Edge, Forest, Ranking};
use crate::grammar::Grammar;
use crate::logic::Stop;
use crate::text::Diagnostic;

/// The derivations of a forest's root, and how many of them have been taken. It must always be used
/// with the forest that it was made for.
pub struct ParseQueue {
    ranking: Ranking,
    taken: u32,
}

impl ParseQueue {
    /// Orders the parses by weight. If readings are wanted, each ranks as its best reading does.
    pub fn best_first(
        forest: &Forest,
        catalogue: &Catalogue,
        grammar: &Grammar,
    ) -> Result<ParseQueue, Stop> {
        let rank_of =
            |edge: &Edge| rank(edge.log_weight) + rank(factor_of(catalogue, edge).log_preference);
        match Ranking::new(forest, rank_of) {
            Ok(ranking) => Ok(ParseQueue { ranking, taken: 0 }),
            Err(cycle) => {
                let message = "no parse is best: a cycle of rules adds weight each time round";
                let error = forest
                    .label_cycle(grammar, Diagnostic::error(message), &cycle)
                    .hint("the weights along a cycle must multiply to 1 or less");
                Err(Stop::Reported(error))
            }
        }
    }

    /// The ranking in which the parts of a parse are looked up.
    pub fn ranking(&self) -> &Ranking {
        &self.ranking
    }

    /// The parse at `index` from the best, whether it has been taken or not.
    pub fn nth(&mut self, forest: &Forest, index: u32) -> Option<Derivation> {
        self.ranking.nth(forest, forest.root()?, index)
    }

    /// The best parse that has not been taken.
    pub fn peek(&mut self, forest: &Forest) -> Option<Derivation> {
        self.nth(forest, self.taken)
    }

    /// Takes the best parse that has not been taken.
    pub fn pop(&mut self, forest: &Forest) -> Option<Derivation> {
        let parse = self.peek(forest)?;
        self.taken += 1;
        Some(parse)
    }
}

/// What an edge of the forest does to weights, preferences and readings.
#[inline]
pub fn factor_of<'a>(catalogue: &'a Catalogue, edge: &Edge) -> &'a Factor {
    &catalogue[FactorId::from_index(edge.factor as usize)]
}
