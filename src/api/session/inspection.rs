//! Two views of the chart for one sentence, as a textbook would show them: the table of all its
//! phrases, and the trace of how it was filled.

use std::fmt;
use std::sync::Arc;

use super::editing::Session;
use crate::api::input::Sentence;
use crate::api::{Error, ParseOptions};
use crate::chart::{Phrase, Settings, TraceStep};
use crate::corpus::Lattice;
use crate::grammar::{Grammar, Step};
use crate::render;

/// Every category over every span of a sentence, as the CKY algorithm would find them.
pub struct Chart {
    grammar: Arc<Grammar>,
    lattice: Lattice,
    phrases: Vec<Phrase>,
    total: usize,
    has_parse: bool,
}

impl Chart {
    /// Fills the chart, and keeps the `max_phrases` shortest phrases.
    pub fn new(
        session: &Session,
        sentence: &Sentence,
        options: &ParseOptions,
        max_phrases: usize,
    ) -> Result<Chart, Error> {
        let mut parser = session.chart_parser(options.settings())?;
        let grammar = parser.grammar().clone();
        let table = parser.phrase_table(sentence.inner().lattice(&grammar)?, max_phrases)?;
        Ok(Chart {
            grammar,
            lattice: parser.lattice().clone(),
            total: if table.total > max_phrases { table.total } else { table.phrases.len() },
            phrases: table.phrases,
            has_parse: parser.forest().root().is_some(),
        })
    }

    /// How many phrases there are, including those that were not kept.
    pub fn total(&self) -> usize {
        self.total
    }

    /// Whether the sentence has a parse.
    pub fn has_parse(&self) -> bool {
        self.has_parse
    }

    /// The table for a terminal of `width` columns: the triangle if it fits, and then each phrase
    /// with its back-pointers. A `*` marks the phrases of a parse. With weights it is Viterbi's
    /// table, which has only the best back-pointer.
    pub fn draw(&self, width: usize) -> String {
        let weights: render::chart::Weights =
            has_weights(&self.grammar).then_some(render::weight::write);
        render::chart::table(&self.grammar, &self.lattice, &self.phrases, weights, width)
    }
}

fn has_weights(grammar: &Grammar) -> bool {
    grammar.rules.iter().any(|rule| rule.log_weight != 0.0)
        || grammar.code.iter().any(|instruction| matches!(instruction.step, Step::Weight(_)))
}

impl fmt::Debug for Chart {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Chart").field("total", &self.total).finish_non_exhaustive()
    }
}

/// What Earley's algorithm does on a sentence, without the look-ahead that parsing otherwise uses.
pub struct Trace {
    grammar: Arc<Grammar>,
    lattice: Lattice,
    actions: Vec<TraceStep>,
    is_cut: bool,
}

impl Trace {
    /// Parses the sentence, and keeps the first `max_actions` of the parser's actions.
    ///
    /// A goal's error or a limit is no error here: the trace ends there, and so explains it.
    pub fn new(
        session: &Session,
        sentence: &Sentence,
        options: &ParseOptions,
        max_actions: usize,
    ) -> Result<Trace, Error> {
        let mut parser = session.chart_parser(Settings { filters: false, ..options.settings() })?;
        let grammar = parser.grammar().clone();
        let _ = parser.parse(sentence.inner().lattice(&grammar)?);
        let actions = parser.steps(max_actions)?;
        let is_cut = actions.len() == max_actions;
        Ok(Trace { grammar, lattice: parser.lattice().clone(), actions, is_cut })
    }

    /// Whether it has as many actions as were allowed, so that there may have been more.
    pub fn is_cut(&self) -> bool {
        self.is_cut
    }

    /// The trace for a terminal of `width` columns: the sentence, and then a line for each action.
    pub fn draw(&self, width: usize) -> String {
        render::chart::trace(&self.grammar, &self.lattice, &self.actions, width)
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Trace").field("actions", &self.actions.len()).finish_non_exhaustive()
    }
}
