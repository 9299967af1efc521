//! Random sentences.
//!
//! Each length has a *pool* of candidates. A sentence is found by choosing a pool, drawing a
//! candidate from it, and verifying that. Without weights every pool is as likely; with weights, a
//! pool is as likely as its sentences together.
//!
//! Every letter at every position would make too large a chart for a large lexicon. So each
//! position gets a random *sample* of the letters, which is renewed now and then. A letter is in
//! the sample with a chance of its share times the *density*, which starts low and grows until
//! there are candidates and the chart is large enough. A letter's weight is divided by that chance,
//! so weights still count about as they should.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::drawing::{InsideWeights, draw};
use super::generator::{Generator, PATIENCE};
use super::language::Language;
use super::weights::pick;
use crate::text::Diagnostic;

/// Unless the caller says otherwise, a sentence has at most this length, or twice the shortest's.
const DEFAULT_MAX_LENGTH: usize = 12;
const FIRST_DENSITY: f64 = 0.03;
/// The factor by which the density grows while a sample is too small.
const DENSITY_GROWTH: f64 = 1.4;
/// A sample is large enough once its chart has this many links.
const ENOUGH_LINKS: usize = 3000;
/// The same for a grammar with weights, which a small sample would distort.
const ENOUGH_WEIGHTED_LINKS: usize = 100_000;
/// The chart of one pool has at most this many edges, whatever the caller's limits allow.
const MAX_EDGES: usize = 10_000_000;
/// A pool that the solver fills is made from this many solutions.
const MAX_SOLUTIONS: usize = 10_000;
/// A pool is dropped when the grammar has rejected this many of its draws in a row.
const MAX_REJECTED: usize = 500;
/// A sample serves for one more draw for each so many sentences that have been found, so that a
/// long run spends ever less of its time on parsing lattices.
const SENTENCES_PER_EXTRA_DRAW: usize = 8;

/// The candidates of one length.
#[derive(Default)]
struct Pool {
    length: usize,
    language: Language,
    /// The inside weights of `language`, if the grammar has weights.
    inside: Option<InsideWeights>,
    /// The density of the sample. It is `None` before the first, and if the sample has every
    /// letter.
    density: Option<f64>,
    /// The draws that are left until the sample is renewed.
    draws_left: usize,
    /// The draws that have been rejected since the last that was accepted.
    rejected: usize,
}

impl Pool {
    fn log_weight(&self) -> f64 {
        self.inside.as_ref().map_or(f64::NEG_INFINITY, InsideWeights::log_total)
    }
}

/// A source of random sentences, which has no end unless it can find none.
pub struct Sampler {
    filler: Filler,
    /// The pools that are being drawn from.
    pools: Vec<Pool>,
    /// The lengths to try when the pools run out: first the usual ones, and then longer ones.
    untried_lengths: std::array::IntoIter<RangeInclusive<usize>, 2>,
    /// The greatest length that is tried, if longer sentences may exist and would be welcome.
    gives_up_at: Option<usize>,
}

impl Sampler {
    /// The same seed gives the same sentences.
    pub fn new(
        mut generator: Generator,
        seed: u64,
        max_length: Option<usize>,
    ) -> Result<Sampler, Diagnostic> {
        generator.limit_edges(MAX_EDGES)?;

        let default_max = DEFAULT_MAX_LENGTH.max(generator.min_length().saturating_mul(2));
        let usual = max_length.unwrap_or(default_max);
        let furthest = max_length.unwrap_or(default_max.saturating_add(PATIENCE));
        let longest = generator.max_length().unwrap_or(usize::MAX);
        let usual_lengths = 0..=usual.min(longest);
        let longer_lengths = usual.saturating_add(1)..=furthest.min(longest);
        let may_miss_sentences = max_length.is_none() && longest > furthest;

        let filler = Filler {
            is_weighted: generator.is_weighted(),
            generator,
            random: Rng::with_seed(seed),
            sentences_found: 0,
            first_failure: None,
        };
        Ok(Sampler {
            filler,
            pools: Vec::new(),
            untried_lengths: [usual_lengths, longer_lengths].into_iter(),
            gives_up_at: may_miss_sentences.then_some(furthest),
        })
    }

    /// The next sentence. It is not to be called again after `None` or an error.
    pub fn next_sentence(&mut self) -> Result<Option<String>, Diagnostic> {
        loop {
            while !self.pools.is_empty() {
                if let Some(sentence) = self.draw_once()? {
                    return Ok(Some(sentence));
                }
            }
            let Some(lengths) = self.untried_lengths.next() else { break };
            self.open_pools(lengths)?;
        }

        if let Some(failure) = self.filler.first_failure.take() {
            return Err(failure);
        }
        match self.gives_up_at {
            Some(length) => Err(self.filler.generator.gave_up(length)),
            None => Ok(None),
        }
    }

    /// Makes a pool for each length. Without weights, a pool is filled when it is first chosen.
    /// With weights, all are filled now, since the choice depends on what they hold.
    fn open_pools(&mut self, lengths: RangeInclusive<usize>) -> Result<(), Diagnostic> {
        self.pools = lengths.map(|length| Pool { length, ..Pool::default() }).collect();
        if self.filler.is_weighted {
            for pool in &mut self.pools {
                self.filler.fill(pool)?;
            }
            self.pools.retain(|pool| pool.log_weight() > f64::NEG_INFINITY);
        }
        Ok(())
    }

    /// Draws one candidate, and gives its text if the grammar accepts it.
    fn draw_once(&mut self) -> Result<Option<String>, Diagnostic> {
        let index = self.choose_pool();
        let pool = &mut self.pools[index];
        if pool.draws_left == 0 {
            self.filler.fill(pool)?;
        }
        pool.draws_left -= 1;

        let sentence = match draw(&pool.language, pool.inside.as_ref(), &mut self.filler.random) {
            Some(candidate) => self.filler.generator.verify(&candidate)?,
            None => None,
        };
        if sentence.is_some() {
            pool.rejected = 0;
            self.filler.sentences_found += 1;
        } else {
            pool.rejected += 1;
        }

        if pool.language.is_empty() || pool.rejected == MAX_REJECTED {
            self.pools.remove(index);
        }
        Ok(sentence)
    }

    fn choose_pool(&mut self) -> usize {
        let random = &mut self.filler.random;
        if self.filler.is_weighted {
            let log_weights: Vec<f64> = self.pools.iter().map(Pool::log_weight).collect();
            pick(&log_weights, random)
        } else {
            random.u64(..self.pools.len() as u64) as usize
        }
    }
}

/// What it takes to fill a pool.
struct Filler {
    generator: Generator,
    random: Rng,
    is_weighted: bool,
    sentences_found: usize,
    /// The first limit or error that kept a pool from being filled. It is reported only if the
    /// other pools run out too.
    first_failure: Option<Diagnostic>,
}

/// The candidates that one sample of the letters gives.
struct Sample {
    language: Language,
    has_every_letter: bool,
}

impl Filler {
    /// Gives a pool a new sample. If none can be had, the pool keeps the one that it has.
    fn fill(&mut self, pool: &mut Pool) -> Result<(), Diagnostic> {
        let enough_links = if self.is_weighted { ENOUGH_WEIGHTED_LINKS } else { ENOUGH_LINKS };
        let is_renewal = pool.density.is_some();
        let mut density = pool.density.unwrap_or(FIRST_DENSITY);
        loop {
            self.generator.check_cancellation()?;
            let Sample { language, has_every_letter } = match self.sample(pool.length, density) {
                Ok(sample) => sample,
                Err(failure) => {
                    self.first_failure.get_or_insert(failure);
                    break;
                }
            };
            if !language.is_empty() {
                pool.language = language;
                pool.density = if has_every_letter { None } else { Some(density) };
            }

            let is_large_enough = is_renewal || self.generator.chart_size().links > enough_links;
            if has_every_letter || is_large_enough && !pool.language.is_empty() {
                break;
            }
            density *= DENSITY_GROWTH;
        }

        if self.is_weighted {
            pool.inside = Some(InsideWeights::of(&pool.language));
        }
        pool.draws_left = match pool.density {
            Some(_) => 1 + self.sentences_found / SENTENCES_PER_EXTRA_DRAW + pool.rejected,
            None => usize::MAX,
        };
        Ok(())
    }

    fn sample(&mut self, length: usize, density: f64) -> Result<Sample, Diagnostic> {
        let mut has_every_letter = true;
        let mut offer = |share: f64| {
            // Without weights, a few words of small categories must not fill every position.
            let share = if self.is_weighted { share } else { share.sqrt() };
            let chance = (share * density).min(1.0);
            has_every_letter &= chance == 1.0;
            if self.random.f64() < chance { Some(chance) } else { None }
        };
        let language = self.generator.candidates(length, &mut offer, MAX_SOLUTIONS)?;
        Ok(Sample { language, has_every_letter })
    }
}
