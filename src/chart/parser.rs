//! A parser: one thread's scratch space for one grammar, and the sentence that it has parsed last.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::automaton::{Automaton, Factor, FactorId, Halt};
use super::earley::Extent;
use super::earley::edges::{Chart, FLAG};
use super::earley::extract::{Accepted, Extractor};
use super::prolog::phrase::ChartHost;
use super::readout::expand::Expansion;
pub use super::settings::Settings;
use super::workspace::Workspace;
use crate::corpus::{Lattice, Value};
use crate::disjunction::{Checker, Constraints, Strength, rank};
use crate::forest::{Choice, Count, Forest, Ranking, Tree};
use crate::grammar::{Grammar, Mode, Outputs, Start};
use crate::logic::{Database, Stop};
use crate::term::{Symbol, Tag, Term};
use crate::text::{Budget, Diagnostic, Exhausted};

/// Remembered steps are forgotten between two sentences once they take this much memory.
const MAX_REMEMBERED_BYTES: usize = 48 << 20;

pub struct Parser {
    pub(super) automaton: Automaton,
    pub(super) chart: Chart,
    pub(super) forest: Forest,
    pub(super) lattice: Lattice,
    pub(super) target: Start,
    outputs: Arc<Outputs>,
    /// The automaton and the chart with the other treatment of outputs, if both have been needed.
    spare: Option<Box<(Automaton, Chart)>>,
    pub(super) database: Database,
    depth: usize,
    places: Vec<u32>,
    pub(super) ranking: Option<Ranking>,
    pub(super) next_parse: u32,
    pub(super) expansion: Expansion,
}

impl Parser {
    /// Fails if the grammar has no rule at all.
    pub fn new(grammar: &Arc<Grammar>, settings: Settings) -> Result<Parser, Diagnostic> {
        let start = grammar.start.clone().ok_or_else(|| {
            let name = grammar.sources.iter().next().map_or("the grammar", |source| &source.name);
            Diagnostic::error(format!("{name} has no rules"))
                .hint("a rule looks like this: s --> np, vp.")
        })?;
        Ok(Parser::nested(grammar, settings, start, grammar.outputs.clone(), 0))
    }

    pub(super) fn nested(
        grammar: &Arc<Grammar>,
        settings: Settings,
        target: Start,
        outputs: Arc<Outputs>,
        depth: usize,
    ) -> Parser {
        let outputs = if settings.strips_outputs { outputs } else { Arc::default() };
        Parser {
            automaton: Automaton::new(grammar, outputs.clone(), settings, depth),
            chart: Chart::new(&grammar.flow),
            forest: Forest::default(),
            lattice: Lattice::default(),
            target,
            outputs,
            spare: None,
            database: grammar.database.clone(),
            depth,
            places: Vec::new(),
            ranking: None,
            next_parse: 0,
            expansion: Expansion::default(),
        }
    }

    pub fn grammar(&self) -> &Arc<Grammar> {
        &self.automaton.grammar
    }

    pub fn settings(&self) -> Settings {
        self.automaton.settings.clone()
    }

    pub fn start(&self) -> &Start {
        &self.target
    }

    pub fn forest(&self) -> &Forest {
        &self.forest
    }

    pub fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    /// An empty workspace for a second parser, whose goals see the same clauses as this one's.
    pub(super) fn new_workspace(&self, settings: Settings) -> Workspace {
        let grammar = self.grammar();
        let host = Box::new(ChartHost::new(grammar, settings.clone()));
        let mut workspace = Workspace::new(grammar, grammar.outputs.clone(), settings, host);
        workspace.machine.database = self.database.clone();
        workspace
    }

    /// Takes a sentence and replaces its unknown words, but does not parse it.
    pub(super) fn load_without_parsing(&mut self, lattice: Lattice) -> Result<(), Diagnostic> {
        (self.lattice, self.forest, self.ranking) = (lattice, Default::default(), None);
        self.begin();
        self.replace_unknown_words().map_err(|stop| self.explain(&stop))
    }

    /// The numbers of edges and of links in the chart.
    pub fn chart_size(&self) -> (usize, usize) {
        (self.chart.edges.len(), self.chart.links.len())
    }

    /// What the grammar's goals have written since the last call.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.automaton.machine.output)
    }

    /// Parses a sentence. Its count and its trees can then be asked for.
    pub fn parse(&mut self, lattice: Lattice) -> Result<(), Diagnostic> {
        self.parse_to(lattice, Extent::Whole).map_err(|stop| self.explain(&stop))
    }

    pub fn count(&mut self) -> Result<Count, Diagnostic> {
        if self.automaton.settings.expand {
            self.count_readings().map_err(|stop| self.explain(&stop))
        } else {
            Ok(self.forest.count())
        }
    }

    /// The next parse or reading, best first. Each has a budget of its own.
    pub fn next_tree(&mut self) -> Result<Option<Tree>, Diagnostic> {
        self.begin();
        let result = self.with_ranking(|parser, ranking| {
            if parser.automaton.settings.expand {
                return parser.next_reading(ranking);
            }
            while let Some(parse) = parser.upcoming(ranking) {
                parser.next_parse += 1;
                parser
                    .automaton
                    .budget
                    .spend(100 * (parser.lattice.words.len() as u64 + 1).min(1000))?;
                if let Some(analysis) = parser.analyse(ranking, parse, false)?
                    && let Some(tree) = parser.automaton.tree(
                        analysis.shape,
                        analysis.terms,
                        &analysis.later,
                        analysis.constraints,
                    )?
                {
                    return Ok(Some(tree));
                }
            }
            Ok(None)
        });
        result.map_err(|stop| self.explain(&stop))
    }

    pub(super) fn with_ranking<T>(
        &mut self,
        work: impl FnOnce(&mut Parser, &mut Ranking) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let mut ranking = match self.ranking.take() {
            Some(ranking) => ranking,
            None => self.rank()?,
        };
        let result = work(self, &mut ranking);
        self.ranking = Some(ranking);
        result
    }

    pub(super) fn upcoming(&self, ranking: &mut Ranking) -> Option<Choice> {
        ranking.nth(&self.forest, self.forest.root()?, self.next_parse)
    }

    pub(super) fn rank(&self) -> Result<Ranking, Stop> {
        let rank_of = |edge: &crate::forest::Edge| {
            rank(edge.log_weight) + rank(self.automaton.factor(edge.factor).log_preference)
        };
        Ranking::new(&self.forest, rank_of).map_err(|cycle| {
            let error =
                Diagnostic::error("no parse is best: a cycle of rules adds weight each time round");
            Stop::Reported(
                self.label_cycle(error, &cycle)
                    .hint("the weights along a cycle must multiply to 1 or less"),
            )
        })
    }

    /// Names the rules that make the count infinite, if any do.
    pub fn cycle(&self) -> Option<Diagnostic> {
        let cycle = self.forest.cycles.first()?;
        let mut names: Vec<&str> = self
            .forest
            .rules_in(cycle)
            .iter()
            .map(|&rule| self.grammar().nonterminal(self.grammar().rule(rule).head).name.name())
            .collect();
        names.dedup();
        names.extend(names.first().copied());
        let warning = Diagnostic::warning(format!(
            "infinitely many parses, because of the cycle {}",
            names.join(" --> ")
        ));
        Some(self.label_cycle(warning, cycle).hint("each time round, these rules read no word"))
    }

    fn label_cycle(&self, diagnostic: Diagnostic, cycle: &std::ops::Range<u32>) -> Diagnostic {
        self.forest.label_cycle(self.grammar(), diagnostic, cycle)
    }

    pub(super) fn explain(&self, stop: &Stop) -> Diagnostic {
        let grammar = self.grammar();
        stop.diagnostic(
            grammar.parsing_program(),
            &grammar.sources,
            &self.automaton.settings.limits,
        )
    }

    pub(super) fn begin(&mut self) {
        self.automaton.machine.begin();
        self.automaton.budget = Budget::start(&self.automaton.settings.limits);
    }

    fn blank(&self, outputs: Arc<Outputs>) -> (Automaton, Chart) {
        (
            Automaton::new(self.grammar(), outputs, self.automaton.settings.clone(), self.depth),
            Chart::new(&self.grammar().flow),
        )
    }

    /// Changes between keeping outputs off the chart and keeping them on it.
    fn swap(&mut self) {
        let mut spare = self.spare.take().unwrap_or_else(|| Box::new(self.blank(Arc::default())));
        std::mem::swap(&mut spare.0, &mut self.automaton);
        std::mem::swap(&mut spare.1, &mut self.chart);
        self.spare = Some(spare);
    }

    pub fn parse_to(&mut self, lattice: Lattice, extent: Extent) -> Result<(), Stop> {
        if !Arc::ptr_eq(&self.automaton.outputs, &self.outputs) {
            self.swap();
        }
        (self.lattice, self.ranking, self.next_parse, self.expansion) =
            (lattice, None, 0, Expansion::default());
        loop {
            match self.attempt(extent) {
                Ok(()) => return Ok(()),
                Err(Halt::NeedsOutputs) => self.swap(),
                Err(Halt::Stop(stop)) => return Err(*stop),
            }
        }
    }

    fn attempt(&mut self, extent: Extent) -> Result<(), Halt> {
        // A remembered step would neither repeat a side effect nor see one.
        let is_stale = self.grammar().has_side_effects
            || self.grammar().extension.is_some()
            || !self.automaton.machine.database.same_as(&self.database)
                && !self.automaton.transitions.is_empty();
        let max_bytes = MAX_REMEMBERED_BYTES.min(self.automaton.settings.limits.memory_mb << 18);
        if is_stale || self.automaton.size_bytes() + self.chart.lookaheads.size_bytes() > max_bytes
        {
            (self.automaton, self.chart) = self.blank(self.automaton.outputs.clone());
        }
        self.forest.nodes.clear();
        self.forest.cycles.clear();
        self.automaton.machine.database = self.database.clone();
        self.automaton.reads_codes = matches!(self.lattice.words.first().map(|word| &word.value), Some(Value::Constant(code)) if code.is(Tag::Integer));
        self.begin();
        self.replace_unknown_words()?;
        let call = self.start_call()?;
        self.chart.fill(&mut self.automaton, &self.lattice, call, extent)?;
        let mut accepted = Vec::new();
        let first = if extent == Extent::Prefix { 0 } else { self.chart.last_phase_start };
        for edge in first..self.chart.edges.len() {
            let phrase = self.chart.edges[edge];
            if phrase.prediction == 0
                && phrase.content & FLAG != 0
                && (phrase.end == self.lattice.end || extent == Extent::Prefix)
            {
                accepted.extend(
                    self.accept(phrase.content & !FLAG)?
                        .map(|factor| Accepted { edge: edge as u32, factor }),
                );
            }
        }
        let Parser { chart, automaton, lattice, forest, places, .. } = self;
        Extractor { chart, automaton, lattice, forest, places }.extract(&accepted)
    }

    /// Asks the grammar's `unknown_word/2`, if it has one, what each unknown word is to be read as.
    pub(super) fn replace_unknown_words(&mut self) -> Result<(), Stop> {
        let Automaton { grammar, machine, host, interner, .. } = &mut self.automaton;
        for word in self
            .lattice
            .words
            .iter_mut()
            .filter(|word| !word.is_known && grammar.vocabulary.replaces_unknown_words)
        {
            let Value::Spelt(Some(spelling)) = word.value else { continue };
            interner.reset(&mut machine.heap);
            let substitute = machine.heap.new_variable();
            let goal = machine
                .heap
                .new_compound(Symbol::new("unknown_word"), &[Term::atom(spelling), substitute]);
            machine.solve(
                grammar.parsing_program(),
                host,
                goal,
                &mut |_| ControlFlow::Break(()),
            )?;
            let substitute = machine.heap.dereference(substitute);
            if substitute.is(Tag::Atom) {
                (word.value, word.is_known) = (
                    Value::Spelt(Some(substitute.symbol())),
                    grammar.vocabulary.knows(substitute.symbol().name()),
                );
            }
        }
        Ok(())
    }

    /// The start category on an empty heap, and its disjunctions.
    fn start_category(&mut self) -> (Term, Constraints) {
        let Automaton { grammar, machine, interner, .. } = &mut self.automaton;
        let (nonterminal, mut constraints) =
            (grammar.nonterminal(self.target.nonterminal), Constraints::default());
        interner.reset(&mut machine.heap);
        let description = &self.target.description;
        (
            nonterminal.instantiate(description, &mut machine.heap, &mut constraints.open),
            constraints,
        )
    }

    fn start_call(&mut self) -> Result<u32, Exhausted> {
        let (id, (category, constraints)) = (self.target.nonterminal, self.start_category());
        let (mut collector, machine, _) = self.automaton.collector();
        if collector.grammar.nonterminal(id).mode == Mode::ByName || category.is_constant() {
            return Ok(id.0);
        }
        let category = collector.without_outputs(&mut machine.heap, id, category);
        collector.call_with(&mut machine.heap, id, category, &constraints)
    }

    /// Checks a phrase against the start category, and settles all that is still open. Whatever
    /// a weak check has let through ends here.
    fn accept(&mut self, category: u32) -> Result<Option<FactorId>, Exhausted> {
        let ((wanted, mut constraints), mut factor) = (self.start_category(), Factor::UNIT);
        let interned = self.automaton.category(category).interned;
        let (mut collector, machine, budget) = self.automaton.collector();
        let heap = &mut machine.heap;
        if let Some(interned) = interned {
            let roots = collector.interner.instantiate(heap, interned, 2);
            let (found, open) = (roots[0], roots[1]);
            constraints.add_checked(heap, open);
            if !heap.unify(found, wanted) {
                return Ok(None);
            }
        }
        let mut checker = Checker::new(&collector.grammar.disjunctions, &[], budget);
        if !checker.check(heap, &mut constraints, Strength::Shallow)?
            || !collector.settle(&mut checker, heap, &mut constraints, &[], &mut factor)?
        {
            return Ok(None);
        }
        factor.log_preference =
            if collector.settings.expand { constraints.log_preference } else { 0.0 };
        Ok(Some(collector.catalogue.factor(&factor)))
    }
}
