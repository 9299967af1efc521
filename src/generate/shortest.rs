//! All the sentences of a grammar: by length, and within a length in the order of the alphabet.
//!
//! Whether a language has any more sentences cannot be decided in general. The search ends for good
//! at a length that the caller or the grammar sets, or when longer lattices no longer add to the
//! chart. Otherwise it gives up after a while, and says that there may be more.

use super::generator::{Generator, PATIENCE};
use super::listing::Listing;
use crate::chart::ChartSize;
use crate::text::{Diagnostic, Remedy};

/// The search gives up when the grammar has rejected this many candidates in a row.
const MAX_REJECTED: usize = 200_000;

/// A search through the sentences of a grammar, shortest first.
pub struct ShortestFirst {
    generator: Generator,
    /// The length after which the search ends, if one is known.
    max_length: Option<usize>,
    /// The length that is being listed.
    length: usize,
    /// Its candidates, once they have been made.
    listing: Option<Listing>,
    /// The length of the last sentence. Before the first, it is the least that one can have.
    last_found_length: usize,
    /// The candidates that have been rejected since the last sentence.
    rejected: usize,
    /// The sizes of the charts for the last three lengths.
    recent_sizes: [Option<ChartSize>; 3],
}

impl ShortestFirst {
    pub fn new(generator: Generator, max_length: Option<usize>) -> ShortestFirst {
        ShortestFirst {
            max_length: max_length.into_iter().chain(generator.max_length()).min(),
            length: 0,
            listing: None,
            last_found_length: generator.min_length(),
            rejected: 0,
            recent_sizes: [None; 3],
            generator,
        }
    }

    /// The next sentence. It is not to be called again after `None` or an error.
    pub fn next_sentence(&mut self) -> Result<Option<String>, Diagnostic> {
        while self.max_length.is_none_or(|max_length| self.length <= max_length) {
            let mut listing = match self.listing.take() {
                Some(listing) => listing,
                None => self.list_candidates()?,
            };
            if let Some(sentence) = self.next_accepted(&mut listing)? {
                self.listing = Some(listing);
                return Ok(Some(sentence));
            }

            self.recent_sizes.rotate_left(1);
            self.recent_sizes[2] = Some(self.generator.chart_size());
            if self.max_length.is_none() && self.has_stopped_growing() {
                break;
            }
            self.length += 1;
        }
        self.generator.check_ranges()?;
        Ok(None)
    }

    /// Begins the present length, unless it is time to give up.
    fn list_candidates(&mut self) -> Result<Listing, Diagnostic> {
        self.generator.check_cancellation()?;
        let is_far_beyond = self.length.saturating_sub(PATIENCE) / 2 > self.last_found_length;
        if is_far_beyond && self.max_length.is_none() {
            return Err(self.generator.gave_up(self.length - 1));
        }

        let mut offer_every_letter = |_| Some(1.0);
        let language =
            self.generator.candidates(self.length, &mut offer_every_letter, usize::MAX)?;
        Ok(Listing::new(language))
    }

    /// The next of the candidates in `listing` that the grammar accepts.
    fn next_accepted(&mut self, listing: &mut Listing) -> Result<Option<String>, Diagnostic> {
        while let Some(candidate) = listing.next_sentence() {
            if let Some(sentence) = self.generator.verify(candidate)? {
                self.last_found_length = self.length;
                self.rejected = 0;
                return Ok(Some(sentence));
            }

            self.rejected += 1;
            if self.rejected == MAX_REJECTED {
                let message = format!(
                    "stopped after {MAX_REJECTED} candidates that do not parse: \
                     the result is incomplete"
                );
                return Err(Diagnostic::limit(message).remedy(Remedy::GenerateAtRandom));
            }
        }
        Ok(None)
    }

    /// Whether more letters have stopped adding to the chart, so that no sentence begins with so
    /// many.
    fn has_stopped_growing(&self) -> bool {
        let [oldest, middle, newest] = self.recent_sizes;
        !self.generator.needs_solver()
            && self.length > self.last_found_length
            && oldest == newest
            && middle == newest
    }
}
