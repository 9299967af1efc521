//! The engine: from a lattice to a forest, for one start category.
//!
//! It does what has to be done around the chart for each sentence: it decides whether the automaton
//! can be kept, replaces unknown words, checks the phrases that cover the input against the start
//! category, and tries again if it turns out that outputs are needed on the chart.
//!
//! A `Parser` has an engine, and so has each call of `phrase/2,3` in a goal.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::automaton::{Automaton, CallId, Cataloguer, CategoryId, Factor, FactorId, Halt};
use super::earley::{Accepted, Chart, Content, Extent, Recogniser};
use super::readout::{Readout, all_parses_hold, build_tree, can_wake};
use super::settings::Settings;
use super::workspace::{ParsingHost, Workspace};
use crate::corpus::{Lattice, Value};
use crate::disjunction::Strength;
use crate::forest::{Forest, Tree};
use crate::grammar::{Grammar, Mode, Outputs, Pc, Start};
use crate::logic::{Database, Stop};
use crate::term::{Symbol, Tag, Term};
use crate::text::{Exhausted, thresholds};

const BYTES_PER_MB: usize = 1 << 20;

/// One thread's means of parsing, and the sentence that it has parsed last.
pub struct Engine {
    recogniser: Recogniser,
    /// The recogniser with the other treatment of outputs, once both have been needed.
    spare: Option<Box<Recogniser>>,
    /// Whether the spare recogniser is the one that keeps things off the chart.
    are_swapped: bool,
    /// A step of the rule because of which the last sentence has its outputs on the chart.
    doubtful_step: Option<Pc>,
    start: Start,
    /// The dynamic clauses that goals see at the beginning of each sentence.
    database: Database,
    /// Whether the goals of the last sentence had side effects.
    has_had_effects: bool,
    /// Whether those of any sentence may have, so that nothing is kept from one to the next.
    expects_effects: bool,
    lattice: Lattice,
    forest: Forest,
}

impl Engine {
    /// An engine for the category `start`. `outputs` are those that the grammar has under that
    /// category, and `host` answers the goals' calls of `phrase`.
    pub fn new(
        grammar: &Arc<Grammar>,
        settings: Settings,
        start: Start,
        outputs: Arc<Outputs>,
        host: Box<dyn ParsingHost>,
    ) -> Engine {
        let outputs = if settings.strips_outputs { outputs } else { Arc::default() };
        Engine {
            recogniser: Recogniser::new(Workspace::new(grammar, outputs, settings, host)),
            spare: None,
            are_swapped: false,
            doubtful_step: None,
            start,
            database: grammar.database.clone(),
            has_had_effects: false,
            expects_effects: grammar.has_side_effects,
            lattice: Lattice::default(),
            forest: Forest::default(),
        }
    }

    pub fn grammar(&self) -> &Arc<Grammar> {
        &self.workspace().grammar
    }

    pub fn workspace(&self) -> &Workspace {
        &self.recogniser.workspace
    }

    pub fn workspace_mut(&mut self) -> &mut Workspace {
        &mut self.recogniser.workspace
    }

    pub fn automaton(&self) -> &Automaton {
        &self.recogniser.automaton
    }

    pub fn chart(&self) -> &Chart {
        &self.recogniser.chart
    }

    pub fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    pub fn forest(&self) -> &Forest {
        &self.forest
    }

    pub fn start(&self) -> &Start {
        &self.start
    }

    /// Changes the start category to another of the same nonterminal, with the same outputs.
    pub fn set_start(&mut self, start: Start) {
        self.start = start;
    }

    pub fn database(&self) -> &Database {
        &self.database
    }

    pub fn set_database(&mut self, database: Database) {
        self.database = database;
    }

    pub fn has_had_effects(&self) -> bool {
        self.has_had_effects
    }

    /// The recogniser and the lattice of the last sentence, for a closer look at its chart.
    pub fn recogniser_and_lattice(&mut self) -> (&mut Recogniser, &Lattice) {
        (&mut self.recogniser, &self.lattice)
    }

    /// The last sentence, ready for its parses to be read out.
    pub fn readout(&mut self) -> Readout<'_> {
        let Recogniser { workspace, automaton, chart, .. } = &mut self.recogniser;
        let Engine { forest, lattice, start, .. } = self;
        Readout { workspace, automaton, chart, forest, lattice, start }
    }

    /// Parses a sentence, and leaves its forest in [`Engine::forest`].
    pub fn parse(&mut self, lattice: Lattice, extent: Extent) -> Result<(), Stop> {
        self.take_first_recogniser();
        // Each attempt replaces the unknown words anew, since that may have side effects too.
        let as_given = self.grammar().vocabulary.replaces_unknown_words.then(|| lattice.clone());
        self.lattice = lattice;
        loop {
            if let Some(lattice) = &as_given {
                self.lattice = lattice.clone();
            }
            let result = self.attempt(extent);
            if let Some(reason) = self.workspace().machine.heap.irreducible {
                // The automaton has taken a comparison that did not end for a clash.
                self.forget();
                return Err(Stop::Reported(reason.into()));
            }
            if let Some(limit) = self.workspace().machine.heap.endless_constraint() {
                self.forget();
                return Err(Stop::Reported(limit));
            }

            // No analysis foresees every side effect. Remembered transitions have not seen this one.
            if self.has_had_effects && !self.expects_effects {
                self.expects_effects = true;
                continue;
            }
            match result {
                Ok(()) if self.hides_a_clash()? => self.swap_recognisers(),
                Ok(()) => return Ok(()),
                Err(Halt::NeedsOutputs(pc)) => {
                    self.doubtful_step = Some(pc);
                    self.swap_recognisers();
                }
                Err(Halt::Stop(stop)) => return Err(*stop),
            }
        }
    }

    /// Whether the forest may have a parse that is there only because some features were hidden.
    fn hides_a_clash(&mut self) -> Result<bool, Stop> {
        let hides = !self.workspace().restrictor.outputs().hidden_features.is_empty();
        Ok(hides && !all_parses_hold(&mut self.readout())?)
    }

    /// Gives the root of a long sentence's only parse, if that is found without a chart. Otherwise
    /// it does what [`Engine::parse`] does.
    pub fn parse_or_descend(&mut self, mut lattice: Lattice) -> Result<Option<Tree>, Stop> {
        if self.may_descend(&lattice) {
            self.take_first_recogniser();
            self.lattice = lattice;
            if let Some(tree) = self.descend()? {
                return Ok(Some(tree));
            }
            self.workspace_mut().machine.output.clear();
            lattice = std::mem::take(&mut self.lattice);
        }
        self.parse(lattice, Extent::Whole)?;
        Ok(None)
    }

    /// Meanings and a treebank's shape are worked out from the whole tree.
    fn may_descend(&self, lattice: &Lattice) -> bool {
        let Workspace { grammar, settings, .. } = self.workspace();
        lattice.words.len() >= thresholds().descended_words
            && lattice.is_linear()
            && !lattice.words.iter().any(|word| matches!(word.value, Value::Term(..)))
            && !(settings.expand || settings.shows_daughters || self.expects_effects)
            && !(grammar.has_semantics || grammar.has_treebank_shape || grammar.signs.are_parsed())
            && !grammar.vocabulary.replaces_unknown_words
    }

    /// Gives `None` for all that is unusual. That includes errors, since the one to report is the
    /// first that the chart meets.
    fn descend(&mut self) -> Result<Option<Tree>, Stop> {
        self.begin_attempt();
        let before = self.workspace().machine.footprint();
        let start = self.start_call()?;
        let found = self.recogniser.descend(&self.lattice, start);

        let Workspace { machine, budget, .. } = self.workspace();
        budget.clock.check()?;
        if machine.footprint() != before || machine.heap.irreducible.is_some() {
            self.forget();
            return Ok(None);
        }
        let Ok(Some(found)) = found else { return Ok(None) };
        if self.accept(found.category)?.is_none() {
            return Ok(None);
        }
        self.workspace_mut().renew_budgets();
        let Some(analysis) = self.readout().analyse_root(found.steps)? else { return Ok(None) };
        build_tree(self.workspace_mut(), analysis)
    }

    /// Goes back to the recogniser that keeps outputs off the chart.
    fn take_first_recogniser(&mut self) {
        self.doubtful_step = None;
        if self.are_swapped {
            self.swap_recognisers();
        }
    }

    /// Takes a sentence and replaces its unknown words, but leaves the forest empty.
    pub fn load_without_parsing(&mut self, lattice: Lattice) -> Result<(), Stop> {
        self.lattice = lattice;
        self.forest = Forest::default();
        if self.lattice.sentence_host.is_some() {
            self.forget();
        }
        self.begin_sentence();
        self.replace_unknown_words()
    }

    /// Takes back all that the goals of earlier sentences have done.
    fn begin_sentence(&mut self) {
        self.recogniser.workspace.machine.database = self.database.clone();
        self.workspace_mut().renew_budgets();
    }

    /// A step of the rule because of which the last sentence has its outputs on the chart, if it has.
    pub fn doubtful_step(&self) -> Option<Pc> {
        self.doubtful_step
    }

    /// Changes between keeping outputs off the chart and keeping them on it.
    fn swap_recognisers(&mut self) {
        let workspace = &self.recogniser.workspace;
        let spare = self.spare.get_or_insert_with(|| {
            Box::new(Recogniser::new(workspace.blank(Arc::default(), workspace.settings.clone())))
        });
        std::mem::swap(&mut **spare, &mut self.recogniser);
        self.are_swapped = !self.are_swapped;
    }

    fn begin_attempt(&mut self) {
        if self.is_stale() || self.remembers_too_much() {
            self.forget();
        }
        self.forest.nodes.clear();
        self.forest.cycles.clear();
        self.begin_sentence();
    }

    fn attempt(&mut self, extent: Extent) -> Result<(), Halt> {
        self.begin_attempt();
        let before = self.workspace().machine.footprint();
        let result = self.fill_forest(extent);
        self.has_had_effects = self.workspace().machine.footprint() != before;
        result
    }

    fn fill_forest(&mut self, extent: Extent) -> Result<(), Halt> {
        self.replace_unknown_words()?;

        let start = self.start_call()?;
        self.recogniser.fill(&self.lattice, start, extent)?;
        let accepted = self.accepted_phrases(extent)?;
        self.recogniser.extract(&self.lattice, &accepted, &mut self.forest)
    }

    /// Whether the automaton's transitions may no longer be right. A remembered transition would
    /// neither repeat a side effect nor see one.
    fn is_stale(&self) -> bool {
        if self.expects_effects || self.grammar().extension.is_some() {
            return true;
        }
        !self.recogniser.automaton.transitions().is_empty()
            && !self.workspace().machine.database.same_as(&self.database)
    }

    fn remembers_too_much(&self) -> bool {
        let quarter_of_limit =
            self.workspace().settings.limits.memory_mb.saturating_mul(BYTES_PER_MB / 4);
        self.recogniser.remembered_bytes() > thresholds().remembered_bytes.min(quarter_of_limit)
    }

    /// Starts again with an empty automaton, whose goals are answered for the present sentence.
    fn forget(&mut self) {
        let workspace = self.workspace();
        let mut settings = workspace.settings.clone();
        // The lattice of a call of `phrase` has no host, and keeps that of the sentence around it.
        if let Some(host) = &self.lattice.sentence_host {
            settings.sentence_host = Some(host.clone());
        }
        let outputs = workspace.restrictor.outputs().clone();
        self.recogniser = Recogniser::new(workspace.blank(outputs, settings));
    }

    /// Asks the grammar's `unknown_word/2`, if it has one, what each unknown word is to be read as.
    fn replace_unknown_words(&mut self) -> Result<(), Stop> {
        let workspace = &mut self.recogniser.workspace;
        if !workspace.grammar.vocabulary.replaces_unknown_words {
            return Ok(());
        }
        for word in &mut self.lattice.words {
            if !word.is_known
                && let Value::Spelt(Some(spelling)) = word.value
                && let Some(substitute) = substitute_for(workspace, spelling)?
            {
                word.value = Value::Spelt(Some(substitute));
                word.is_known = workspace.grammar.vocabulary.knows(&substitute.text());
            }
        }
        Ok(())
    }

    /// The call with which the chart begins.
    fn start_call(&mut self) -> Result<CallId, Exhausted> {
        let Recogniser { workspace, automaton, .. } = &mut self.recogniser;
        let id = self.start.nonterminal;
        let (category, constraints) = workspace.start_category(&self.start);
        if workspace.grammar.nonterminal(id).mode == Mode::ByName || category.is_constant() {
            return Ok(CallId::by_name(id));
        }
        let inputs =
            workspace.restrictor.without_outputs(&mut workspace.machine.heap, id, category);
        Cataloguer::new(workspace, automaton.catalogue_mut()).call(id, inputs, &constraints)
    }

    /// The phrases on the chart that are parses.
    fn accepted_phrases(&mut self, extent: Extent) -> Result<Vec<Accepted>, Stop> {
        let may_end_early = extent == Extent::Prefix;
        let chart = self.chart();
        let candidates = if may_end_early { chart.edge_ids() } else { chart.furthest_edge_ids() };

        let mut accepted = Vec::new();
        for edge in candidates.iter() {
            let chart = self.chart();
            if chart[edge].prediction == Chart::start_prediction()
                && (may_end_early || chart.ends_at(edge, self.lattice.end))
                && let Content::Phrase(category) = chart[edge].content()
                && let Some(factor) = self.accept(category)?
            {
                accepted.push(Accepted { edge, factor });
            }
        }
        Ok(accepted)
    }

    /// Checks a phrase against the start category, and settles all that is still open in it, so
    /// that whatever a weak check has let through ends here. Gives `None` if the phrase is not a
    /// parse.
    fn accept(&mut self, id: CategoryId) -> Result<Option<FactorId>, Stop> {
        let Recogniser { workspace, automaton, .. } = &mut self.recogniser;
        let (wanted, mut constraints) = workspace.start_category(&self.start);
        let category = automaton.catalogue()[id];
        if category.interned.is_some() {
            let found = category.instantiate(workspace);
            let heap = &mut workspace.machine.heap;
            constraints.add_checked(heap, found.open);
            if !heap.unify(found.category, wanted) {
                return Ok(None);
            }
            if !can_wake(workspace, &constraints)? {
                return Ok(None);
            }
        }

        let mut cataloguer = Cataloguer::new(workspace, automaton.catalogue_mut());
        let mut factor = Factor::UNIT;
        if !cataloguer.check(&mut constraints, Strength::Shallow)? {
            return Ok(None);
        }
        if !cataloguer.settle(&mut constraints, &[], &mut factor)? {
            return Ok(None);
        }
        if cataloguer.settings.expand {
            factor.log_preference = constraints.log_preference;
        }
        Ok(Some(cataloguer.catalogue.intern_factor(&factor)))
    }
}

/// The atom that `unknown_word/2` first gives for a spelling, if it gives one.
fn substitute_for(workspace: &mut Workspace, spelling: Symbol) -> Result<Option<Symbol>, Stop> {
    workspace.reset_heap();
    let heap = &mut workspace.machine.heap;
    let substitute = heap.new_variable();
    let goal = heap.new_compound(Symbol::new("unknown_word"), &[Term::atom(spelling), substitute]);
    workspace.solve(goal, &mut |_| ControlFlow::Break(()))?;

    let substitute = workspace.machine.heap.dereference(substitute);
    Ok(substitute.is(Tag::Atom).then(|| substitute.symbol()))
}
