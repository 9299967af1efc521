//! The parser, through which the rest of the library uses the chart.
//!
//! A parser belongs to one thread and one grammar. It holds the sentence that it has parsed last,
//! and what the automaton has learnt from all the sentences before, so it should be kept and
//! reused:
//!
//! ```text
//! let mut parser = Parser::new(&grammar, Settings::default())?;
//! parser.parse(lattice)?;
//! let count = parser.count()?;
//! while let Some(tree) = parser.next_tree()? { ... }
//! ```
//!
//! The work is done in the other modules. This one keeps the place in the list of trees, and turns
//! the reasons for which the work stopped into diagnostics.

use std::sync::Arc;

use super::cky::Kernel;
use super::earley::Extent;
use super::engine::Engine;
use super::inspect::{self, PhraseTable, Posterior, TraceStep};
use super::prolog::ChartHost;
use super::readout::{self, Expansion, ParseQueue, Readout};
use super::settings::Settings;
use super::workspace::Workspace;
use crate::corpus::Lattice;
use crate::disjunction::{Description, Weighed};
use crate::forest::{Count, Forest, Tree};
use crate::grammar::{Grammar, NonterminalId, Start};
use crate::logic::{Database, Stop};
use crate::term::{Heap, Term};
use crate::text::{Diagnostic, Exhausted, Limits};

/// Parses sentences, one after another.
pub struct Parser {
    engine: Engine,
    /// The parses of the last sentence, once a tree has been asked for.
    queue: Option<ParseQueue>,
    /// Their readings, if the settings ask for those.
    expansion: Expansion,
}

/// How large the chart of a sentence has grown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChartSize {
    pub edges: usize,
    /// The number of ways of making an edge, over all edges.
    pub links: usize,
}

impl Parser {
    /// A parser for the grammar's start category. It fails if the grammar has no rule at all.
    pub fn new(grammar: &Arc<Grammar>, settings: Settings) -> Result<Parser, Diagnostic> {
        let Some(start) = grammar.start.clone() else {
            let name = grammar.sources.iter().next().map_or("the grammar", |source| &source.name);
            let error = Diagnostic::error(format!("{name} has no rules"));
            return Err(error.hint("a rule looks like this: s --> np, vp."));
        };
        let host = Box::new(ChartHost::new(grammar, settings.clone()));
        let engine = Engine::new(grammar, settings, start, grammar.outputs.clone(), host);
        Ok(Parser { engine, queue: None, expansion: Expansion::default() })
    }

    /// A parser with the same grammar, settings and database, which remembers no sentence.
    pub fn blank(&self) -> Result<Parser, Diagnostic> {
        let mut blank = Parser::new(self.grammar(), self.settings())?;
        blank.use_database(self.engine.database().clone());
        Ok(blank)
    }

    pub fn grammar(&self) -> &Arc<Grammar> {
        self.engine.grammar()
    }

    pub fn settings(&self) -> Settings {
        self.engine.workspace().settings.clone()
    }

    pub fn start(&self) -> &Start {
        self.engine.start()
    }

    /// The last sentence, with its unknown words replaced.
    pub fn lattice(&self) -> &Lattice {
        self.engine.lattice()
    }

    /// The parses of the last sentence.
    pub fn forest(&self) -> &Forest {
        self.engine.forest()
    }

    /// The size of the last sentence's chart.
    pub fn size(&self) -> ChartSize {
        let chart = self.engine.chart();
        ChartSize { edges: chart.edge_count(), links: chart.link_count() }
    }

    /// Makes goals see these clauses in place of those that the grammar asserted.
    pub fn use_database(&mut self, database: Database) {
        self.engine.set_database(database);
    }

    /// What the grammar's goals have written since the last call.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.engine.workspace_mut().machine.output)
    }

    /// Parses a sentence. Its count and its trees can then be asked for.
    pub fn parse(&mut self, lattice: Lattice) -> Result<(), Diagnostic> {
        self.forget_trees();
        self.engine.parse(lattice, Extent::Whole).map_err(|stop| self.explain(&stop))
    }

    /// As [`Parser::parse`], unless the sentence is long and its only parse is found without a
    /// chart. That parse is then given, as a tree that has only its root, and no forest is left.
    pub fn parse_or_descend(&mut self, lattice: Lattice) -> Result<Option<Tree>, Diagnostic> {
        self.forget_trees();
        self.engine.parse_or_descend(lattice).map_err(|stop| self.explain(&stop))
    }

    /// Finds the best parse of a sentence with the CKY kernel. This leaves no forest behind.
    pub fn best_by_kernel(
        &mut self,
        kernel: &mut Kernel,
        lattice: Lattice,
    ) -> Result<Option<Tree>, Diagnostic> {
        self.forget_trees();
        self.engine.load_without_parsing(lattice).map_err(|stop| self.explain(&stop))?;
        kernel.best(self.grammar(), self.lattice(), &self.engine.workspace().settings.limits)
    }

    /// The number of parses of the last sentence, or of its readings if the settings ask for those.
    pub fn count(&mut self) -> Result<Count, Diagnostic> {
        if !self.engine.workspace().settings.expand {
            return Ok(self.forest().count());
        }
        let count = readout::count_readings(&mut self.engine.readout());
        self.trusted(count)
    }

    /// The next parse or reading, best first. Each has a budget of its own.
    pub fn next_tree(&mut self) -> Result<Option<Tree>, Diagnostic> {
        let tree = self.read_next_tree();
        self.trusted(tree)
    }

    fn read_next_tree(&mut self) -> Result<Option<Tree>, Stop> {
        let mut readout = self.engine.readout();
        let queue = begin_reading(&mut readout, &mut self.queue)?;
        if readout.workspace.settings.expand {
            self.expansion.next_reading(&mut readout, queue)
        } else {
            readout::next_parse(&mut readout, queue)
        }
    }

    /// How much the readings of the last sentence use each disjunct. The settings must ask for
    /// readings.
    pub fn weigh_readings(&mut self) -> Result<Weighed, Diagnostic> {
        let mut readout = self.engine.readout();
        begin_reading(&mut readout, &mut self.queue)
            .and_then(|queue| readout::weigh_readings(&mut readout, queue))
            .map_err(|stop| self.explain(&stop))
    }

    /// The logarithm of the summed weights of the last sentence's parses.
    pub fn log_probability(&self) -> Result<f64, Diagnostic> {
        inspect::log_probability(self.grammar(), self.forest())
    }

    /// The phrases of the last sentence's parses with their probabilities: from the left, and the
    /// longer first.
    pub fn posteriors(&self) -> Result<Vec<Posterior>, Diagnostic> {
        inspect::posteriors(self.grammar(), self.forest(), self.lattice())
    }

    /// A warning that names the rules which make the count infinite, if any do.
    pub fn cycle(&self) -> Option<Diagnostic> {
        inspect::cycle_warning(self.grammar(), self.forest())
    }

    /// The first `most` steps of the last parse. With `filters` off, they are the textbook's.
    pub fn steps(&mut self, most: usize) -> Result<Vec<TraceStep>, Diagnostic> {
        inspect::trace(&mut self.engine, most).map_err(|stop| self.explain(&stop))
    }

    /// Parses a sentence while looking for every category everywhere, and lists the first `most` of
    /// the phrases that are found.
    pub fn phrase_table(
        &mut self,
        lattice: Lattice,
        most: usize,
    ) -> Result<PhraseTable, Diagnostic> {
        self.forget_trees();
        inspect::phrase_table(&mut self.engine, lattice, most).map_err(|stop| self.explain(&stop))
    }

    /// Whether the last sentence is found to have a parse as another nonterminal, within `limits`.
    pub fn would_parse_as(&self, nonterminal: NonterminalId, limits: Limits) -> bool {
        let grammar = self.grammar();
        let mut heap = Heap::default();
        let arity = grammar.nonterminal(nonterminal).arity;
        let mut parts: Vec<Term> = (0..arity).map(|_| heap.new_variable()).collect();
        parts.push(heap.new_structure([]));
        let description = Description::capture(&mut heap, &parts, &[]);
        let start = Start { nonterminal, description, span: self.start().span, is_declared: true };

        let settings = Settings { limits, expand: false, ..self.settings() };
        let host = Box::new(ChartHost::new(grammar, settings.clone()));
        let mut engine = Engine::new(grammar, settings, start, grammar.outputs.clone(), host);
        engine.set_database(self.engine.database().clone());
        engine.parse(self.lattice().clone(), Extent::Whole).is_ok()
            && engine.forest().root().is_some()
    }

    /// An empty workspace for a second parser, whose goals see what this one's see.
    pub(super) fn new_workspace(&self, mut settings: Settings) -> Workspace {
        let own = self.engine.workspace();
        settings.sentence_host = own.settings.sentence_host.clone();
        // A second parser does not check its parses in full, so no feature can be hidden from it.
        let outputs =
            Some(self.grammar().outputs.clone()).filter(|it| it.hidden_features.is_empty());
        let mut workspace = own.blank(outputs.unwrap_or_default(), settings);
        workspace.machine.database = self.engine.database().clone();
        workspace
    }

    fn forget_trees(&mut self) {
        self.queue = None;
        self.expansion = Expansion::default();
    }

    /// A result of reading out, unless a unification on the way to it did not end.
    fn trusted<T>(&self, result: Result<T, Stop>) -> Result<T, Diagnostic> {
        match self.engine.workspace().machine.heap.endless_constraint() {
            Some(limit) => Err(limit),
            None => result.map_err(|stop| self.explain(&stop)),
        }
    }

    fn explain(&self, stop: &Stop) -> Diagnostic {
        let Workspace { grammar, settings, .. } = self.engine.workspace();
        let report = stop.diagnostic(grammar.parsing_program(), &grammar.sources, &settings.limits);
        let Stop::Exhausted { limit, .. } = stop else { return report };
        if matches!(limit, Exhausted::Choices | Exhausted::Readings | Exhausted::Interrupted) {
            return report;
        }
        if let Some(pc) = self.engine.doubtful_step() {
            return grammar.blame_rivals(pc, report);
        }
        match grammar.burdens().first() {
            Some(burden) => burden.blame(grammar, report),
            None => report,
        }
    }
}

/// Renews the budgets, and gives the queue of parses. It is made if this is the first time.
fn begin_reading<'q>(
    readout: &mut Readout,
    queue: &'q mut Option<ParseQueue>,
) -> Result<&'q mut ParseQueue, Stop> {
    readout.workspace.renew_budgets();
    match queue {
        Some(queue) => Ok(queue),
        None => {
            let catalogue = readout.automaton.catalogue();
            let new =
                ParseQueue::best_first(readout.forest, catalogue, &readout.workspace.grammar)?;
            Ok(queue.insert(new))
        }
    }
}
