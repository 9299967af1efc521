//! The parser, and the choice between its two engines.
//!
//! The chart finds all parses of any grammar. The CKY kernel finds only the best parse, and only
//! for a large context-free grammar with weights, but is then faster by orders of magnitude.

use std::fmt;

use super::{ParseOptions, Parses, Tree};
use crate::api::input::{InputFormat, Sentence};
use crate::api::{Error, Grammar};
use crate::chart::{self, Kernel};
use crate::corpus::Lattice;
use crate::term::Lease;

/// One thread's parser. Reuse it: it gets faster as it learns which categories combine. Its
/// memory stays bounded, however many sentences and new words it is given.
pub struct Parser {
    grammar: Grammar,
    options: ParseOptions,
    chart: chart::Parser,
    kernel: KernelState,
    last: LastResult,
    /// Holds the names that words and goals have brought into `chart`.
    lease: Lease,
}

/// What the parser has kept of its last sentence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LastResult {
    /// There has been no sentence, or the last one ended in an error.
    Nothing,
    /// A parse was found without the chart, which has left no forest.
    BestOnly,
    /// The forest has all its parses, if it has any.
    Complete,
}

/// The kernel is built when it is first wanted, since that takes a pass over the grammar.
enum KernelState {
    Untried,
    Unsuitable,
    Ready(Box<Kernel>),
}

impl Parser {
    /// A parser with the default options. It fails if the grammar has no rules.
    pub fn new(grammar: &Grammar) -> Result<Parser, Error> {
        Parser::with_options(grammar, &ParseOptions::default())
    }

    /// A parser with these options. It fails if the grammar has no rules.
    pub fn with_options(grammar: &Grammar, options: &ParseOptions) -> Result<Parser, Error> {
        Ok(Parser {
            grammar: grammar.clone(),
            options: options.clone(),
            chart: chart::Parser::new(grammar.inner(), options.settings())?,
            kernel: KernelState::Untried,
            last: LastResult::Nothing,
            lease: Lease::default(),
        })
    }

    /// The grammar that it parses with.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The options that it was made with.
    pub fn options(&self) -> &ParseOptions {
        &self.options
    }

    /// Parses ordinary text, which is cut into the grammar's words at spaces and punctuation.
    /// A sentence with no parse is no error.
    pub fn parse(&mut self, text: &str) -> Result<Parses<'_>, Error> {
        self.parse_sentence(&Sentence::new(text, InputFormat::Text)?)
    }

    /// Parses exactly these words.
    pub fn parse_words(
        &mut self,
        words: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Parses<'_>, Error> {
        self.parse_sentence(&Sentence::from_words(words))
    }

    /// Parses a sentence in any input format.
    pub fn parse_sentence(&mut self, sentence: &Sentence) -> Result<Parses<'_>, Error> {
        let lattice = self.begin(sentence)?;
        self.lease.during(|| self.chart.parse(lattice))?;
        self.last = LastResult::Complete;
        Ok(self.parses())
    }

    /// The first tree that [`parse_sentence`](Self::parse_sentence) would give, or another of the
    /// same weight. With a treebank grammar this is far quicker: see
    /// [`has_best_shortcut`](Self::has_best_shortcut). With [`ParseOptions::only_root`], so is a long
    /// text that has one parse.
    pub fn parse_best(&mut self, sentence: &Sentence) -> Result<Option<Tree>, Error> {
        self.prepare_kernel();
        let lattice = self.begin(sentence)?;
        let best = match &mut self.kernel {
            KernelState::Ready(kernel) => {
                self.lease.during(|| self.chart.best_by_kernel(kernel, lattice))?
            }
            _ if self.options.only_root => {
                self.lease.during(|| self.chart.parse_or_descend(lattice))?
            }
            _ => {
                self.lease.during(|| self.chart.parse(lattice))?;
                None
            }
        };
        self.last = if best.is_some() { LastResult::BestOnly } else { LastResult::Complete };
        if best.is_none() {
            return self.parses().next().transpose();
        }
        Ok(best.map(|tree| Tree::from_inner(tree, Some(&self.grammar))))
    }

    /// Whether [`parse_best`](Self::parse_best) finds the best parse without finding the others,
    /// which then cannot be counted or listed afterwards. It does so for a grammar like one from a
    /// treebank: large, context-free and weighted.
    pub fn has_best_shortcut(&mut self) -> bool {
        self.prepare_kernel();
        matches!(self.kernel, KernelState::Ready(_))
    }

    /// The parses of the last sentence again. The iterator goes on after the trees already given.
    pub fn parses(&mut self) -> Parses<'_> {
        Parses::new(&mut self.chart, &self.grammar, &self.lease)
    }

    /// What the grammar's goals have written for the last sentence, and has not been taken yet.
    /// Building a tree can write more. The next sentence drops what is left.
    pub fn take_output(&mut self) -> String {
        self.chart.take_output()
    }

    /// Builds the kernel the first time, if it suits the grammar. It knows nothing of readings.
    fn prepare_kernel(&mut self) {
        if matches!(self.kernel, KernelState::Untried) && !self.options.readings {
            self.kernel = match Kernel::if_faster(self.grammar.inner(), self.options.beam) {
                Some(kernel) => KernelState::Ready(Box::new(kernel)),
                None => KernelState::Unsuitable,
            };
        }
    }

    /// Starts on a sentence, and cuts it into the grammar's words.
    fn begin(&mut self, sentence: &Sentence) -> Result<Lattice, Error> {
        self.last = LastResult::Nothing;
        self.chart.take_output();
        if self.lease.is_full() {
            self.chart = self.chart.blank()?;
            self.lease = Lease::default();
        }
        Ok(self.lease.during(|| sentence.inner().lattice(self.grammar.inner()))?)
    }

    pub(crate) fn lease(&self) -> &Lease {
        &self.lease
    }

    pub(crate) fn last_result(&self) -> LastResult {
        self.last
    }

    pub(crate) fn inner(&self) -> &chart::Parser {
        &self.chart
    }

    pub(crate) fn inner_mut(&mut self) -> &mut chart::Parser {
        &mut self.chart
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Parser")
            .field("grammar", &self.grammar)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
