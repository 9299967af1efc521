//! The outer loop of CKY, which fills the table from the shortest spans to the longest.
//!
//! For each length, the rows start with what the lexicon gives. The rules are applied to them, they
//! are pruned if there is a beam, and they are stored in the table for the longer spans to use.

use super::active::ActiveGrammar;
use super::derivation::{DerivationNode, Seed, Tracer};
use super::grammar::DenseGrammar;
use super::rows::OpenRows;
use super::table::Table;
use crate::text::{Clock, Exhausted};

/// How much work a sentence may take.
pub struct Effort {
    /// How far below the best of its span a category may lie and still be kept, as a natural
    /// logarithm. Without a beam the result is exact.
    pub beam: Option<f32>,
    /// The most memory that the table may take.
    pub max_bytes: usize,
    pub clock: Clock,
}

/// One thread's working memory, which is reused from sentence to sentence.
#[derive(Default)]
pub struct DenseParser {
    active: ActiveGrammar,
    table: Table,
    rows: OpenRows,
}

impl DenseParser {
    /// Finds the best derivation of a sentence, and gives its nodes in pre-order.
    ///
    /// If the beam leaves no parse, the sentence is parsed again without it. So a beam may cost the
    /// best parse, but never the only one.
    pub fn parse(
        &mut self,
        grammar: &DenseGrammar,
        word_count: usize,
        seeds: &[Seed],
        effort: Effort,
    ) -> Result<Option<Vec<DerivationNode>>, Exhausted> {
        if word_count == 0 {
            return Ok(None);
        }
        self.fill(grammar, word_count, seeds, &effort)?;

        let tracer = Tracer { grammar, active: &self.active, table: &self.table, seeds };
        let derivation = tracer.best_derivation();
        if derivation.is_none() && effort.beam.is_some() {
            return self.parse(grammar, word_count, seeds, Effort { beam: None, ..effort });
        }
        Ok(derivation)
    }

    fn fill(
        &mut self,
        grammar: &DenseGrammar,
        word_count: usize,
        seeds: &[Seed],
        effort: &Effort,
    ) -> Result<(), Exhausted> {
        self.active.select(grammar, seeds.iter().map(|seed| seed.category));
        let category_count = self.active.categories().len();
        self.table.reset(word_count, category_count, effort.max_bytes)?;

        for length in 1..=word_count {
            effort.clock.check()?;
            self.rows.reset(length, word_count, category_count);
            for seed in seeds.iter().filter(|seed| seed.span.len() == length) {
                if let Some(category) = self.active.find(seed.category) {
                    self.rows.offer(category, seed.span.start, seed.log_weight);
                }
            }
            self.rows.apply_rules(grammar, &self.active, &self.table);

            // Single words keep all their categories, and the whole sentence keeps the start.
            let may_prune = 1 < length && length < word_count;
            if may_prune && let Some(beam) = effort.beam {
                self.rows.prune(grammar, &self.active, beam);
            }
            self.table.store(length, self.rows.iter());
        }
        Ok(())
    }
}
