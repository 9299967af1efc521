//! Reading out only the root of a derivation that is given as a list of steps.
//!
//! The rules are applied as for any tree, but a daughter is forgotten as soon as its mother has been
//! made. What that leaves on the heap is collected now and then, so a long text takes little more
//! memory than its root category and its deferred goals do.

use super::analysis::Analysis;
use super::reader::Readout;
use super::replay::{Daughter, Replay, Scratch};
use super::ways::Application;
use crate::chart::automaton::{CompletedId, TransitionId};
use crate::chart::earley::{DescentStep, Steps};
use crate::grammar::Grammar;
use crate::logic::Stop;
use crate::term::{Collection, Snapshot};
use crate::text::{Exhausted, thresholds};

/// Between two collections, the heap may grow by one in this many of the cells that were kept.
const GROWTH_DIVISOR: usize = 4;

impl Readout<'_> {
    /// As [`Readout::analyse`], but the analysis has no node other than its root.
    pub fn analyse_root(&mut self, steps: Steps) -> Result<Option<Analysis>, Stop> {
        let grammar = self.workspace.grammar.clone();
        self.workspace.reset_heap();
        let reader = RootReader {
            grammar: &grammar,
            analysis: Analysis::default(),
            open: Vec::new(),
            transitions: Vec::new(),
            daughters: Vec::new(),
            scratch: Scratch::default(),
            base: self.workspace.machine.heap.snapshot(),
            collection_due: 0,
            readout: self,
        };
        match reader.read(steps)? {
            Some(analysis) => self.fit_to_start(analysis),
            None => Ok(None),
        }
    }
}

/// A phrase whose rule has not ended yet.
struct OpenPhrase {
    /// The number of words before it.
    start: u32,
    daughter_count: u32,
}

struct RootReader<'a, 'r> {
    readout: &'a mut Readout<'r>,
    grammar: &'a Grammar,
    analysis: Analysis,
    /// The open phrases, outermost first, and the transitions and daughters of one after another.
    open: Vec<OpenPhrase>,
    transitions: Vec<TransitionId>,
    daughters: Vec<Daughter>,
    scratch: Scratch,
    /// The empty heap.
    base: Snapshot,
    /// The number of the heap's entries from which garbage is collected.
    collection_due: usize,
}

impl RootReader<'_, '_> {
    fn read(mut self, steps: Steps) -> Result<Option<Analysis>, Exhausted> {
        let mut last_item = None;
        for step in steps.into_iter() {
            match step {
                DescentStep::Call(transition) => {
                    let start = self.analysis.word_count as u32;
                    self.open.push(OpenPhrase { start, daughter_count: 0 });
                    self.transitions.push(transition);
                }
                DescentStep::Read(transition) => {
                    if last_item.take().is_none() {
                        self.add_word();
                    }
                    if let Some(phrase) = self.open.last_mut() {
                        phrase.daughter_count += 1;
                    }
                    self.transitions.push(transition);
                }
                DescentStep::End(item) => {
                    if !self.apply(item)? {
                        return Ok(None);
                    }
                    last_item = Some(item);
                    self.collect_if_due()?;
                }
            }
        }
        Ok(last_item.map(|item| self.with_root(item)))
    }

    fn add_word(&mut self) {
        let token = self.readout.chart.token(self.analysis.word_count);
        self.analysis.word_count += 1;
        let term = self.readout.workspace.token_value(token);
        self.daughters.push(Daughter { term, end: self.analysis.word_count });
    }

    /// Replaces the daughters of the innermost phrase by their mother. Returns `false` if the rule
    /// does not apply after all.
    fn apply(&mut self, item: CompletedId) -> Result<bool, Exhausted> {
        let Some(phrase) = self.open.pop() else { return Ok(false) };
        let first_daughter = self.daughters.len() - phrase.daughter_count as usize;
        let first_transition = self.transitions.len() - phrase.daughter_count as usize - 1;
        let transitions = self.transitions.drain(first_transition..).collect();
        let application = Application { transitions, item };
        self.analysis.shape.log_weight += self.log_weight_of(&application);

        let mut replay = Replay {
            grammar: self.grammar,
            workspace: self.readout.workspace,
            automaton: self.readout.automaton,
            constraints: &mut self.analysis.constraints,
            extra_disjunctions: &mut self.analysis.shape.extra_disjunctions,
            application: &application,
            daughters: &self.daughters[first_daughter..],
            start: phrase.start as usize,
        };
        let Some(applied) = replay.apply(&mut self.scratch)? else { return Ok(false) };

        self.daughters.truncate(first_daughter);
        self.daughters.push(Daughter { term: applied.mother, end: self.analysis.word_count });
        if applied.later.is_pointer() {
            self.analysis.later.push(applied.later);
        }
        Ok(true)
    }

    fn log_weight_of(&self, application: &Application) -> f64 {
        let automaton = self.readout.automaton;
        let completed = automaton.states()[application.item];
        let on_the_way =
            application.transitions.iter().map(|&id| automaton.transitions()[id].factor);
        let factors = on_the_way.chain([completed.factor]);
        let gathered: f64 = factors.map(|factor| automaton.catalogue()[factor].log_weight).sum();
        gathered + self.grammar.rule(completed.rule).log_weight
    }

    fn collect_if_due(&mut self) -> Result<(), Exhausted> {
        let workspace = &mut *self.readout.workspace;
        let heap = &mut workspace.machine.heap;
        if heap.entries() < self.collection_due {
            return Ok(());
        }
        // Open disjunctions hold terms too, which only their own code can move.
        if self.analysis.constraints.open.is_empty() {
            let mut snapshots = [self.base];
            let mut collection = Collection::start(heap, self.base.cells, &mut snapshots);
            let daughters = self.daughters.iter_mut().map(|daughter| &mut daughter.term);
            for root in daughters.chain(&mut self.analysis.later) {
                collection.keep(root);
            }
            let moves = collection.finish();
            let daughters = self.daughters.iter_mut().map(|daughter| &mut daughter.term);
            for root in daughters.chain(&mut self.analysis.later) {
                *root = moves.term(*root);
            }
        }
        let kept = heap.entries() + self.daughters.len();
        let growth = thresholds().cells_between_collections.max(kept / GROWTH_DIVISOR);
        self.collection_due = heap.entries() + growth;
        workspace.budget.clock.check()
    }

    /// The analysis, with a node for the phrase that `item` has ended last.
    fn with_root(mut self, item: CompletedId) -> Analysis {
        let rule = self.readout.automaton.states()[item].rule;
        let nonterminal = self.grammar.rule(rule).head;
        let root =
            self.analysis.add_phrase(self.grammar, nonterminal, self.daughters[0].term, None);
        self.analysis.shape.nodes[root].rule = Some(rule);
        self.analysis.shape.nodes[root].words = 0..self.analysis.word_count;
        self.analysis
    }
}
