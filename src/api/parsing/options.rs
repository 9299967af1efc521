//! What a parser is asked for, and how hard it may work.

use crate::chart::Settings;
use crate::disjunction::Strength;
use crate::text::Limits;

/// How sentences are parsed. Start from the default, and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParseOptions {
    /// How much work one sentence, one tree or one query may take.
    pub limits: Limits,
    /// How eagerly disjunctions are checked.
    pub check: Check,
    /// Whether trees are *readings*, in which every disjunction is decided, rather than parses,
    /// which leave disjunctions open. It is off by default.
    pub readings: bool,
    /// Whether readings are counted during parsing, as they are by default. That can cost more
    /// than the first few readings do, so turn it off if the count will not be asked for.
    pub count_readings: bool,
    /// Whether the phrases below a tree's root have their whole categories, as they do by default.
    /// If not, they may have only their names, which is quicker.
    pub inner_categories: bool,
    /// Whether [`Parser::parse_best`](super::Parser::parse_best) may give a tree that has nothing
    /// but its root, if `inner_categories` is off too. A long text with one parse then takes a
    /// fraction of the time and the memory. It is off by default.
    pub only_root: bool,
    /// With [`Parser::parse_best`](super::Parser::parse_best) and a treebank grammar: how far a
    /// category may lie below the best over the same words, as a natural logarithm. A beam of 8
    /// seldom loses the best parse. By default the search is exact.
    pub beam: Option<f32>,
}

impl Default for ParseOptions {
    fn default() -> ParseOptions {
        ParseOptions {
            limits: Limits::default(),
            check: Check::default(),
            readings: false,
            count_readings: true,
            inner_categories: true,
            only_root: false,
            beam: None,
        }
    }
}

impl ParseOptions {
    /// The same as the chart takes them.
    pub(crate) fn settings(&self) -> Settings {
        let strength = match self.check {
            Check::Shallow => Strength::Shallow,
            Check::Kasper => Strength::Kasper,
            Check::Full => Strength::Full,
        };
        Settings {
            limits: self.limits.clone(),
            strength,
            expand: self.readings,
            counts_readings: self.count_readings,
            shows_daughters: self.inner_categories,
            ..Settings::default()
        }
    }
}

/// How eagerly disjunctions are checked during parsing. It changes the time taken, and never a
/// result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Check {
    /// The definite part of each disjunct is checked.
    #[default]
    Shallow,
    /// Each disjunct is checked with the disjunctions inside it, as Kasper does.
    Kasper,
    /// All disjunctions are checked together.
    Full,
}
