//! How often a sentence uses each disjunct, shared out among its readings by their scores.

use crate::chart::Parser;
use crate::chart::automaton::Automaton;
use crate::disjunction::{Checker, Weighed};
use crate::text::Diagnostic;

/// Only this many parses have a share, the best ones. Within a parse, every reading has.
const MAX_WEIGHED_PARSES: u32 = 1000;

impl Parser {
    /// The readings of the last sentence, for a parser that is set to `expand`.
    pub fn weigh_readings(&mut self) -> Result<Weighed, Diagnostic> {
        self.begin();
        let result = self.with_ranking(|parser, ranking| {
            let mut all = Weighed::none();
            for index in 0..MAX_WEIGHED_PARSES {
                let forest = &parser.forest;
                let Some(parse) = forest.root().and_then(|root| ranking.nth(forest, root, index))
                else {
                    break;
                };
                let Some(analysis) = parser.analyse(ranking, parse, false)? else { continue };
                let Automaton { grammar, machine, budget, .. } = &mut parser.automaton;
                let mut weighed =
                    Checker::new(&grammar.disjunctions, &analysis.shape.extra_disjunctions, budget)
                        .weigh(&mut machine.heap, analysis.constraints)?;
                weighed.log_total += analysis.shape.log_weight;
                all.or(weighed);
            }
            Ok(all)
        });
        result.map_err(|stop| self.explain(&stop))
    }
}
