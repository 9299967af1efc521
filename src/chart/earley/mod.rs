//! Earley's algorithm over the automaton's states, from left to right over a lattice.
//!
//! The chart is context-free and knows only ids. It has three kinds of entry:
//!
//! - A *prediction* is a call at a vertex, such as "an `np` from vertex 2".
//! - An *edge* belongs to a prediction and ends at some vertex. It holds either a state of the
//!   automaton, which stands for all the dotted rules that have got this far, or a phrase.
//! - A *link* is one way of making an edge. An edge with several links is a packed ambiguity.
//!
//! Whether a phrase fits a rule is never decided here: the automaton is asked for the transition.
//! `algorithm` has the main loop, and `extract` turns the filled chart into a forest.
//! `descent` does without a chart where a long text has only one derivation.

mod algorithm;
mod chart;
mod descent;
mod edges;
mod extract;
mod filter;
mod leo;
mod phase;
mod procedural;
mod solver_input;
mod vertices;

pub use chart::{Chart, Extent};
pub use descent::{DescentStep, OnlyDerivation, Steps};
pub use edges::{Content, EdgeId, LinkKind};
pub use extract::{Accepted, ForestStep};
pub use procedural::SolutionTerms;

use super::automaton::{Automaton, CallId, Halt};
use super::workspace::Workspace;
use crate::corpus::Lattice;
use crate::forest::Forest;
use algorithm::Earley;
use descent::{Descent, Threads};
use extract::{Extractor, Visits};
use filter::Filter;
use leo::ChainTops;
use phase::{Phase, Postponed};
use solver_input::SolverInput;

/// A chart, with all that is needed to fill it. One recogniser serves for many sentences.
///
/// The three public parts refer to each other by id, so they are only ever replaced together.
pub struct Recogniser {
    pub workspace: Workspace,
    pub automaton: Automaton,
    /// The chart of the last sentence.
    pub chart: Chart,
    filter: Filter,

    /// Scratch space, which is kept for its memory.
    phase: Phase,
    postponed: Postponed,
    visits: Visits,
}

impl Recogniser {
    pub fn new(workspace: Workspace) -> Recogniser {
        Recogniser {
            automaton: Automaton::new(&workspace.grammar),
            chart: Chart::default(),
            filter: Filter::new(&workspace.grammar),
            phase: Phase::default(),
            postponed: Postponed::default(),
            visits: Visits::default(),
            workspace,
        }
    }

    /// An estimate of the memory that is kept from one sentence to the next.
    pub fn remembered_bytes(&self) -> usize {
        self.automaton.size_bytes(&self.workspace) + self.filter.size_bytes()
    }

    /// Fills the chart for a sentence, beginning with `start` at the first vertex.
    pub fn fill(&mut self, lattice: &Lattice, start: CallId, extent: Extent) -> Result<(), Halt> {
        self.reset(lattice, start, extent)?;
        self.phase.reset();
        self.postponed.reset(lattice);

        let earley = Earley {
            workspace: &mut self.workspace,
            automaton: &mut self.automaton,
            chart: &mut self.chart,
            filter: &mut self.filter,
            phase: &mut self.phase,
            postponed: &mut self.postponed,
            chain_tops: ChainTops::default(),
            solver_input: SolverInput::default(),
            lattice,
            extent,
        };
        earley.run(start)
    }

    /// Looks for the only derivation of a lattice with one path, and leaves the chart empty.
    pub fn descend(
        &mut self,
        lattice: &Lattice,
        start: CallId,
    ) -> Result<Option<OnlyDerivation>, Halt> {
        self.reset(lattice, start, Extent::Whole)?;
        let Recogniser { workspace, automaton, filter, chart, .. } = self;
        let threads = Threads::default();
        Descent { workspace, automaton, filter, chart, lattice, threads }.run(start)
    }

    fn reset(&mut self, lattice: &Lattice, start: CallId, extent: Extent) -> Result<(), Halt> {
        self.chart.reset(&mut self.workspace, lattice)?;
        let start_nonterminal = self.automaton.catalogue()[start].nonterminal;
        self.filter.reset(start_nonterminal, extent, &self.workspace.settings);
        Ok(())
    }

    /// Replaces `forest` by the part of the chart that the accepted phrases are made of.
    pub fn extract(
        &mut self,
        lattice: &Lattice,
        accepted: &[Accepted],
        forest: &mut Forest,
    ) -> Result<(), Halt> {
        let extractor = Extractor {
            workspace: &mut self.workspace,
            automaton: &mut self.automaton,
            chart: &mut self.chart,
            visits: &mut self.visits,
            lattice,
            forest,
        };
        extractor.extract(accepted)
    }
}
