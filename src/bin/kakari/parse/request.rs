//! What `kakari parse` is asked to show of each sentence.

use clap::Args;
use kakari::{Diagnostic, ParseOptions, draw};

use crate::options::Format;

/// The trees of one sentence on a web page, unless a number is asked for.
const TREES_ON_A_PAGE: u64 = 50;

/// What is wanted for each sentence.
#[derive(Args, Clone, Copy, Default)]
pub struct Request {
    /// Only the number of parses
    #[arg(long, conflicts_with_all = ["best", "all"])]
    pub count: bool,
    /// The K best parses
    #[arg(long, value_name = "K", conflicts_with = "all", value_parser = clap::value_parser!(u64).range(1..))]
    pub best: Option<u64>,
    /// All parses, best first
    #[arg(long)]
    pub all: bool,
    /// Readings, with every disjunction decided, in place of parses
    #[arg(long)]
    pub expand: bool,
    /// Also the sentence's probability: the sum of its parses' weights
    #[arg(long, conflicts_with_all = ["count", "expand"])]
    pub probability: bool,
    /// Also the probability of each phrase, given the sentence
    #[arg(long, conflicts_with_all = ["count", "expand"])]
    pub posteriors: bool,
    /// For a treebank grammar's best parse: drop categories this far, as a logarithm, below their
    /// span's best; try 8 [default: exact]
    #[arg(long, value_name = "WIDTH", value_parser = beam)]
    pub beam: Option<f32>,
    /// How parses are written
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

/// Reads the value of `--beam`.
pub fn beam(text: &str) -> Result<f32, &'static str> {
    let width = text.parse().ok().filter(|width: &f32| width.is_finite() && *width > 0.0);
    width.ok_or("give a positive number, such as 8")
}

impl Request {
    /// Refuses a request that its format cannot show.
    pub fn check(&self) -> Result<(), Diagnostic> {
        if self.wants_sums() && !self.draw_format().shows_sums() {
            return Err(Diagnostic::error("this format has no place for probabilities")
                .hint("use --format tree or --format json"));
        }
        Ok(())
    }

    /// `options`, with what this request asks of the parser.
    pub fn parse_options(&self, mut options: ParseOptions) -> ParseOptions {
        options.readings = self.expand;
        options.count_readings = self.shows_count();
        options.beam = self.beam;
        options
    }

    /// The format, as the library names it.
    pub fn draw_format(&self) -> draw::Format {
        self.format.into()
    }

    /// How many trees of each sentence are shown at most.
    pub fn most_trees(&self) -> u64 {
        let asked = match self.best {
            _ if self.count => 0,
            _ if self.all => u64::MAX,
            Some(best) => best,
            None if self.format == Format::Html => TREES_ON_A_PAGE,
            None => 1,
        };
        asked.min(self.draw_format().max_trees().unwrap_or(u64::MAX))
    }

    /// Whether the best parse alone will do, with a count only if that comes cheaply.
    pub fn wants_only_best(&self) -> bool {
        let needs_all_parses = self.wants_sums() || self.format == Format::Json;
        self.most_trees() == 1 && !self.expand && !needs_all_parses
    }

    /// Whether each sentence gets a line with its count, and nothing else.
    pub fn wants_only_count(&self) -> bool {
        self.count && self.format != Format::Json
    }

    pub fn wants_sums(&self) -> bool {
        self.probability || self.posteriors
    }

    pub fn shows_count(&self) -> bool {
        self.count || self.draw_format().shows_count()
    }
}
