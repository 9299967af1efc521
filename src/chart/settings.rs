//! What a caller can choose about how a sentence is parsed and read out.

use crate::disjunction::Strength;
use crate::grammar::SentenceHost;
use crate::text::Limits;

/// The settings of a parser. A caller cannot change them later, because what the parser remembers
/// from one sentence to the next depends on them.
///
/// The fields fall into three groups: what the work runs under, what the caller wants to get, and
/// optimisations that change no result.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The budgets for one sentence, and for reading out one tree.
    pub limits: Limits,
    /// What answers the predicates of the grammar's extension for the sentence in hand. A parser
    /// takes it from each lattice, and the parsers for its goals' calls of `phrase` inherit it.
    pub sentence_host: Option<SentenceHost>,

    /// Whether the parser lists and counts readings, in which every disjunction is decided, rather
    /// than parses, in which disjunctions stay packed.
    pub expand: bool,
    /// With `expand`, whether the chart counts readings as it goes. That makes the total cheap, but
    /// can cost more than finding the first few readings.
    pub counts_readings: bool,
    /// Whether a tree has the categories below its root in full, rather than their bare names.
    pub shows_daughters: bool,
    /// Whether a rule's goal that raises an error merely fails. Generation needs this, because it
    /// tries words that the grammar's author never meant a goal to see.
    pub errors_fail: bool,
    /// Whether the automaton keeps the traces of all the applications that count as one.
    pub traces_every_way: bool,

    /// How eagerly disjunctions are checked while the chart is filled.
    pub strength: Strength,
    /// Whether outputs, the values that no rule looks at, stay off the chart.
    pub strips_outputs: bool,
    /// Whether the parser uses look-ahead, the quick check and three shortcuts: Leo's, that for a
    /// mother without rivals, and that for the first reading. Without them, the chart is the one
    /// that a textbook would draw.
    pub filters: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            limits: Limits::default(),
            sentence_host: None,
            expand: false,
            counts_readings: true,
            shows_daughters: true,
            errors_fail: false,
            traces_every_way: false,
            strength: Strength::default(),
            strips_outputs: true,
            filters: true,
        }
    }
}
