//! Random sentences, drawn from the forest of each length.
//!
//! Where every word at every place would make too large a chart, each place gets a random sample
//! of the words, which is renewed now and then. A word's weight is divided by its chance of being
//! in the sample, so weights still count about as they should.

use fastrand::Rng;

use super::language::{Language, pick};
use super::{Generator, PATIENCE, Take, go_on};
use crate::chart::{Parser, Settings};
use crate::grammar::Step;
use crate::text::{Diagnostic, Limits};

const DEFAULT_MAX_LENGTH: usize = 12;
/// A word is in the sample with a chance of its share times the density, which starts low and grows
/// until there are sentences and the chart has enough links. Weights call for a larger sample.
const FIRST_DENSITY: f64 = 0.03;
const GROWTH: f64 = 1.4;
const ENOUGH_LINKS: usize = 3000;
const ENOUGH_WEIGHTED_LINKS: usize = 100_000;
const MAX_EDGES: usize = 10_000_000;
const SOLVER_SOLUTIONS: usize = 10_000;
/// A length is dropped when the parser has rejected this many of its draws in a row.
const MAX_REJECTED: usize = 500;

/// The sentences of one length.
#[derive(Default)]
struct Pool {
    length: usize,
    language: Language,
    inside: Option<Vec<f64>>,
    /// Of the sample; `None` if it has every word.
    density: Option<f64>,
    /// Until the sample is renewed.
    draws_left: usize,
    rejected: usize,
}

struct Sampler<'a> {
    generator: &'a mut Generator,
    random: Rng,
    is_weighted: bool,
    drawn: usize,
    /// The first limit that a length ran into.
    limit: Option<Diagnostic>,
}

impl Generator {
    /// Goes on for as long as sentences are taken, unless there are none.
    pub fn random(
        &mut self,
        seed: u64,
        max_length: Option<usize>,
        take: &mut Take,
    ) -> Result<(), Diagnostic> {
        let (grammar, settings) = (self.wide.grammar().clone(), self.wide.settings());
        let limits = Limits { edges: settings.limits.edges.min(MAX_EDGES), ..settings.limits };
        self.wide = Parser::new(&grammar, Settings { limits, ..settings })?;
        let is_weighted = grammar.rules.iter().any(|rule| rule.log_weight != 0.0)
            || grammar.code.iter().any(|instruction| matches!(instruction.step, Step::Weight(_)));
        let usual = DEFAULT_MAX_LENGTH.max(self.shortest.saturating_mul(2));
        let (longest, furthest) =
            (self.longest, max_length.unwrap_or(usual.saturating_add(PATIENCE)));
        let random = Rng::with_seed(seed);
        let mut sampler = Sampler { generator: self, random, is_weighted, drawn: 0, limit: None };
        let usual = max_length.unwrap_or(usual);
        for lengths in [0..=usual, usual.saturating_add(1)..=furthest] {
            let lengths =
                lengths.take_while(|&length| longest.is_none_or(|longest| length <= longest));
            if sampler
                .run(lengths.map(|length| Pool { length, ..Pool::default() }).collect(), take)?
            {
                return Ok(());
            }
        }
        match sampler.limit {
            Some(limit) => Err(limit),
            None if max_length.is_some() || longest.is_some_and(|longest| longest <= furthest) => {
                Ok(())
            }
            None => Err(self.gave_up(furthest)),
        }
    }
}

impl Sampler<'_> {
    /// `false` if these lengths run out of sentences.
    fn run(&mut self, mut pools: Vec<Pool>, take: &mut Take) -> Result<bool, Diagnostic> {
        let total =
            |pool: &Pool| *pool.inside.iter().flatten().last().unwrap_or(&f64::NEG_INFINITY);
        if self.is_weighted {
            pools.iter_mut().try_for_each(|pool| self.fill(pool))?;
            pools.retain(|pool| total(pool) > f64::NEG_INFINITY);
        }
        while !pools.is_empty() {
            let index = match self.is_weighted {
                true => pick(&pools.iter().map(total).collect::<Vec<_>>(), &mut self.random),
                false => self.random.u64(..pools.len() as u64) as usize,
            };
            let pool = &mut pools[index];
            if pool.draws_left == 0 {
                self.fill(pool)?;
            }
            pool.draws_left -= 1;
            let letters = pool.language.draw(pool.inside.as_deref(), &mut self.random);
            match letters.map(|letters| self.generator.accepted(&letters)).transpose()?.flatten() {
                Some(sentence) if take(&sentence).is_break() => return Ok(true),
                Some(_) => (pool.rejected, self.drawn) = (0, self.drawn + 1),
                None => pool.rejected += 1,
            }
            if pool.language.is_empty() || pool.rejected == MAX_REJECTED {
                pools.remove(index);
            }
        }
        Ok(false)
    }

    /// Gives the pool a new sample. It keeps what it has if that fails.
    fn fill(&mut self, pool: &mut Pool) -> Result<(), Diagnostic> {
        let (mut density, is_renewal) =
            (pool.density.unwrap_or(FIRST_DENSITY), pool.density.is_some());
        let is_weighted = self.is_weighted;
        let enough = if is_weighted { ENOUGH_WEIGHTED_LINKS } else { ENOUGH_LINKS };
        loop {
            go_on()?;
            let (mut is_whole, random) = (true, &mut self.random);
            let mut offer = |share: f64| {
                // Without weights, a few words of small categories must not fill every place.
                let share = if is_weighted { share } else { share.sqrt() };
                let chance = (share * density).min(1.0);
                is_whole &= chance == 1.0;
                (random.f64() < chance).then_some(chance)
            };
            match self.generator.language(pool.length, &mut offer, SOLVER_SOLUTIONS) {
                Ok(language) if language.is_empty() => {}
                Ok(language) => {
                    (pool.language, pool.density) = (language, (!is_whole).then_some(density))
                }
                Err(limit) => {
                    self.limit.get_or_insert(limit);
                    break;
                }
            }
            let is_enough = is_renewal || self.generator.wide.chart_size().1 > enough;
            if is_whole || is_enough && !pool.language.is_empty() {
                break;
            }
            density *= GROWTH;
        }
        pool.inside = self.is_weighted.then(|| pool.language.inside());
        pool.draws_left = pool.density.map_or(usize::MAX, |_| 1 + self.drawn / 8 + pool.rejected);
        Ok(())
    }
}
