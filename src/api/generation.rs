//! The sentences that a grammar accepts, shortest first or at random.
//!
//! Features, disjunctions, goals and type-0 rules are all obeyed, and each sentence has been parsed
//! before it is given. To generate phrases of another category, load the grammar with that
//! [`start`](crate::LoadOptions::start).
//!
//! ```
//! use kakari::Grammar;
//! use kakari::generation::{GenerationOptions, Sentences};
//!
//! let grammar = Grammar::from_text("ab.dcg", "s --> [a], [b] | [a], s, [b].")?;
//! let sentences = Sentences::new(&grammar, &GenerationOptions::default())?;
//! let first: Vec<String> = sentences.take(2).collect::<Result<_, _>>()?;
//! assert_eq!(first, ["a b", "a a b b"]);
//! # Ok::<(), kakari::Error>(())
//! ```

use std::fmt;
use std::iter::FusedIterator;

pub use crate::generate::Unit;

use crate::api::{Error, Grammar, ParseOptions};
use crate::generate::{Generator, Sampler, ShortestFirst};

/// The greatest length that can be asked of random sentences. Each length takes some memory.
const MAX_RANDOM_LENGTH: usize = u16::MAX as usize;

/// Which sentences are generated. Start from the default, and set fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GenerationOptions {
    /// The order of the sentences. By default the shortest come first.
    pub order: Order,
    /// The most words or characters in a sentence. By default there is no bound on the shortest
    /// first, and a random sentence has at most 12, or twice as many as the shortest has. A random
    /// sentence never has more than 65,535.
    pub max_length: Option<usize>,
    /// What the grammar reads. By default its terminals decide that.
    pub unit: Option<Unit>,
    /// How the grammar is parsed. The limits hold for each length and for each sentence by itself.
    pub parsing: ParseOptions,
}

/// The order in which sentences are generated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Each sentence once: by length, and within a length in alphabetical order.
    #[default]
    ShortestFirst,
    /// Random sentences without end, which may repeat. In a grammar with weights, a sentence is
    /// about as likely as its parses together.
    Random {
        /// The same seed gives the same sentences.
        seed: u64,
    },
}

/// An iterator over a grammar's sentences. Each is searched for only when it is asked for.
///
/// It ends when the language is seen to have no more sentences of the lengths that are allowed. If
/// the search is given up or meets a limit instead, the last item is an error that says so.
pub struct Sentences {
    search: Search,
}

enum Search {
    ShortestFirst(Box<ShortestFirst>),
    Random(Box<Sampler>),
    Ended,
}

impl Sentences {
    /// Prepares the search. It fails if the grammar has no rules.
    ///
    /// A grammar with cuts or negations is loaded a second time from its files, without them.
    pub fn new(grammar: &Grammar, options: &GenerationOptions) -> Result<Sentences, Error> {
        let settings = options.parsing.settings();
        let generator = Generator::new(grammar.inner(), grammar.loader(), settings, options.unit)?;
        let search = match options.order {
            Order::ShortestFirst => {
                Search::ShortestFirst(Box::new(ShortestFirst::new(generator, options.max_length)))
            }
            Order::Random { seed } => {
                let max_length = options.max_length.map(|length| length.min(MAX_RANDOM_LENGTH));
                Search::Random(Box::new(Sampler::new(generator, seed, max_length)?))
            }
        };
        Ok(Sentences { search })
    }
}

impl Iterator for Sentences {
    type Item = Result<String, Error>;

    fn next(&mut self) -> Option<Result<String, Error>> {
        let next = match &mut self.search {
            Search::ShortestFirst(search) => search.next_sentence(),
            Search::Random(sampler) => sampler.next_sentence(),
            Search::Ended => return None,
        };
        if !matches!(next, Ok(Some(_))) {
            self.search = Search::Ended;
        }
        next.map_err(Error::from).transpose()
    }
}

impl FusedIterator for Sentences {}

impl fmt::Debug for Sentences {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Sentences").finish_non_exhaustive()
    }
}
