//! The host that gives a grammar's goals and queries the use of the chart.
//!
//! It answers five foreign predicates, and passes all others on to the grammar:
//!
//! - `'$has_chart'` succeeds. It tells the prelude that the others may be called.
//! - `'$chart'/5` parses a list, and opens a guide (see `consultation`).
//! - `'$descend'(+Guide, +Set, +Pc, +Tails-Input, -Way)` asks that guide about one call, and fails if
//!   the call is of no use.
//! - `'$is_new'(+Guide, +Hash)` notes a solution, and fails if an earlier pass has found it.
//! - `'$without_outputs'(+Guide, +Nonterminal, +Category, -Copy)` gives what its chart would keep of
//!   a category.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::consultation::{
    ARITY, Effort, Guides, OpenGuide, Pass, Question, Verdicts, answer_with_last, atom, way_term,
};
use super::guide::{CallInput, Guide, SetId, Way};
use super::pool::{Loan, Pool};
use crate::chart::arena::Id;
use crate::chart::earley::Extent;
use crate::chart::engine::Engine;
use crate::chart::settings::Settings;
use crate::chart::workspace::ParsingHost;
use crate::corpus::Lattice;
use crate::forest::Forest;
use crate::grammar::{EntryHost, Grammar, NonterminalId, Outputs, Pc, Start};
use crate::logic::{Answers, Database, Host, Machine, Stop};
use crate::term::{Heap, Stored, Symbol, Term, sym};
use crate::text::{Diagnostic, thresholds};

/// The most parses that may lie inside one another. Each nests on the native stack.
const MAX_DEPTH: usize = 200;

/// The calling goal is charged one inference for this many links of the chart.
const LINKS_PER_INFERENCE: u64 = 8;

/// A chart with a budget may have one edge for this many inferences of it.
const INFERENCES_PER_EDGE: u64 = 8;

/// Starting an engine costs about this many inferences, so it is not worth starting for fewer.
const LEAST_BUDGET: u64 = 20_000;

/// The host that a grammar's goals and queries run with.
pub struct ChartHost {
    grammar: Arc<Grammar>,
    /// The settings for the engines that it starts.
    settings: Settings,
    /// The number of calls of `phrase` that its callers lie inside.
    depth: usize,
    pool: Pool,
    guides: Guides,
}

impl ChartHost {
    /// The host for goals that do not lie inside any call of `phrase`.
    pub fn new(grammar: &Arc<Grammar>, settings: Settings) -> ChartHost {
        ChartHost::at_depth(grammar, settings, 0)
    }

    fn at_depth(grammar: &Arc<Grammar>, settings: Settings, depth: usize) -> ChartHost {
        // A guide lists no readings, but must show each of two rules that count as one.
        let settings = Settings { expand: false, traces_every_way: true, ..settings };
        ChartHost {
            grammar: grammar.clone(),
            settings,
            depth,
            pool: Pool::default(),
            guides: Guides::default(),
        }
    }

    /// Answers `'$chart'/5`.
    fn consult(&self, arguments: &[Term], machine: &mut Machine) -> Result<Box<dyn Answers>, Stop> {
        let Some(question) = Question::of(&self.grammar, &machine.heap, arguments) else {
            return Err(Stop::instantiation_error());
        };
        if self.depth >= MAX_DEPTH {
            return Err(self.too_deep(question.nonterminal));
        }
        let may_decline = !matches!(question.effort, Effort::Binding | Effort::Productive);

        // The chart is not told of the goals that wait on the call, and its own goals could tell.
        let reaches = self.grammar.nonterminal(question.nonterminal).reaches;
        let misses_goals = question.has_waiting_goals
            && reaches.goals
            && matches!(question.effort, Effort::Budget(_));
        if misses_goals || (may_decline && self.has_unforeseen_clauses(&machine.database)) {
            return Ok(verdict("alone", &mut machine.heap));
        }

        let mut loan = self.borrow_engine(&question, &mut machine.heap);
        if let Err(stop) = self.parse(loan.engine_mut(), &question, machine) {
            loan.discard();
            return match (question.effort, &stop) {
                // To try twice at each depth would take time that is exponential in the depth.
                (Effort::Lenient, _) if self.depth == 0 => Ok(verdict("retry", &mut machine.heap)),
                (Effort::Budget(_), Stop::Exhausted { .. }) => {
                    Ok(verdict("retry", &mut machine.heap))
                }
                (Effort::Budget(_), _) => Ok(verdict("alone", &mut machine.heap)),
                _ => Err(stop),
            };
        }

        // What the chart's goals have done is thrown away, since the clauses do it again.
        loan.engine_mut().workspace_mut().machine.output.clear();

        // A table gives each answer once, in an order that the forest does not have.
        let has_own_order = reaches.tabling && loan.engine().forest().root().is_some();
        if may_decline && (loan.engine().has_had_effects() || has_own_order) {
            return Ok(verdict("alone", &mut machine.heap));
        }

        // A cycle that builds something has solutions without end, which the clauses may yet give.
        let is_endless = !loan.engine().forest().cycles.is_empty() && has_outputs(loan.engine());
        if is_endless && question.effort == Effort::Lenient {
            return Ok(verdict("retry", &mut machine.heap));
        }

        let passes = passes(loan.engine(), &question);
        let mut guide = Guide::new(loan);
        let has_cycles = !guide.engine().forest().cycles.is_empty();
        let wants_repeats = !question.is_distinct && (!has_cycles || is_endless);
        let wants_items = question.wants_derivation || reaches.deferred_goals;
        guide.shares_answers = !wants_repeats && !wants_items && is_worth_sharing(guide.engine());
        let database = (may_decline && reaches.goals).then(|| machine.database.clone());
        let open = OpenGuide { guide, database, finders: FxHashMap::default() };
        Ok(Box::new(Verdicts::new(&self.guides, open, &question, passes)))
    }

    /// Whether goals have asserted clauses for a category of which the chart knows only the rules.
    fn has_unforeseen_clauses(&self, database: &Database) -> bool {
        let mut on_chart = self.grammar.nonterminals.iter().filter(|each| !each.has_clauses);
        on_chart.any(|nonterminal| database.defines(nonterminal.name, nonterminal.arity + 2))
    }

    fn borrow_engine(&self, question: &Question, heap: &mut Heap) -> Loan {
        let (start, pattern) = question.start(&self.grammar, heap);
        let Effort::Budget(budget) = question.effort else {
            let new_engine =
                |outputs| self.new_engine(self.settings.clone(), start.clone(), outputs);
            let mut loan = self.pool.lend(&self.grammar, pattern, new_engine);
            loan.engine_mut().set_start(start);
            return loan;
        };

        let mut settings = self.settings.clone();
        let budget = budget.max(LEAST_BUDGET);
        let edges = usize::try_from(budget / INFERENCES_PER_EDGE).unwrap_or(usize::MAX);
        settings.limits.edges = settings.limits.edges.min(edges);
        settings.limits.inferences = settings.limits.inferences.min(budget);
        // Look-ahead would skip goals that the clauses reach, and so hide their errors.
        settings.filters &= !self.grammar.nonterminal(question.nonterminal).reaches.goals;
        let outputs = Outputs::find(&self.grammar, pattern.nonterminal, &pattern.constrained);
        Loan::unpooled(self.new_engine(settings, start, Arc::new(outputs)))
    }

    fn new_engine(&self, settings: Settings, start: Start, outputs: Arc<Outputs>) -> Engine {
        let host = Box::new(ChartHost::at_depth(&self.grammar, settings.clone(), self.depth + 1));
        Engine::new(&self.grammar, settings, start, outputs, host)
    }

    /// Parses the input of a call, and charges the work to `caller`.
    fn parse(
        &self,
        engine: &mut Engine,
        question: &Question,
        caller: &mut Machine,
    ) -> Result<(), Stop> {
        engine.set_database(caller.database.clone());
        let lattice = Lattice::of_list(&mut caller.heap, question.input, &self.grammar);
        let extent = if question.unread == Some(0) { Extent::Whole } else { Extent::Prefix };
        let result = engine.parse(lattice, extent);

        // Charts inside each other share one budget, or their work would multiply. The outermost
        // caller does not pay for a chart that has failed, since its clauses may still end.
        if result.is_ok() || self.depth > 0 {
            caller.spend(engine.workspace().machine.inferences())?;
        }
        result?;
        Ok(caller.spend(engine.chart().link_count() as u64 / LINKS_PER_INFERENCE + 1)?)
    }

    /// Answers `'$descend'/5`.
    fn descend(&self, arguments: &[Term], machine: &mut Machine) -> Option<Stored> {
        let &[guide, set, pc, lists, _] = arguments else { return None };
        let heap = &mut machine.heap;
        let [tails, list] = heap.destructure(lists, sym::MINUS)?;
        let [guide, set, pc, tails, list] =
            [guide, set, pc, tails, list].map(|term| heap.dereference(term));
        let mut guides = self.guides.lock();
        let OpenGuide { guide, database, .. } = guides.open.get_mut(&guide.payload())?;

        let mut way = Way::Free;
        if database.as_ref().is_none_or(|database| database.same_as(&machine.database)) {
            let set = SetId::from_index(set.payload());
            way = guide.descend(
                set,
                Pc::from_index(pc.payload()),
                &CallInput { heap, list, tails },
            )?;
        }
        Some(answer_with_last(heap, arguments.len(), |heap| way_term(heap, way)))
    }

    /// Answers `'$is_new'/2`.
    fn is_new(&self, arguments: &[Term], heap: &mut Heap) -> Option<Stored> {
        let &[guide, hash] = arguments else { return None };
        let number = heap.dereference(guide).payload();
        let mut guides = self.guides.lock();
        let finders = &mut guides.open.get_mut(&number)?.finders;
        let finder = *finders.entry(heap.dereference(hash).value()).or_insert(number);
        (finder == number).then(|| heap.store(arguments))
    }

    /// Answers `'$without_outputs'/4`.
    fn without_outputs(&self, arguments: &[Term], heap: &mut Heap) -> Option<Stored> {
        let &[guide, nonterminal, category, _] = arguments else { return None };
        let nonterminal = NonterminalId(heap.dereference(nonterminal).payload() as u32);
        let guides = self.guides.lock();
        let open = guides.open.get(&heap.dereference(guide).payload())?;
        let restrictor = &open.guide.engine().workspace().restrictor;
        let copy = |heap: &mut Heap| restrictor.without_outputs(heap, nonterminal, category);
        Some(answer_with_last(heap, arguments.len(), copy))
    }

    fn too_deep(&self, nonterminal: NonterminalId) -> Stop {
        let message =
            format!("stopped at {MAX_DEPTH} parses inside one another: the result is incomplete");
        let place = self.grammar.sources.place(self.grammar.nonterminal(nonterminal).span);
        let limit = Diagnostic::limit(message)
            .label(place, "while parsing this")
            .hint("left recursion cannot pass through a cut or a goal");
        Stop::Reported(limit)
    }
}

/// Sharing copies the input for each call. Over many words, that pays only if there is ambiguity.
fn is_worth_sharing(engine: &Engine) -> bool {
    let is_ambiguous = |forest: &Forest| forest.edges.len() > forest.nodes.len();
    engine.lattice().words.len() <= thresholds().words_shared_blindly
        || is_ambiguous(engine.forest())
}

/// The passes that give the solutions of a forest. A cycle has infinitely many derivations. If they
/// build nothing, they only repeat answers. If they do, and the clauses have got stuck in Prolog's
/// order, those without a cycle come first. No pass gives again what came before it.
fn passes(engine: &Engine, question: &Question) -> Vec<Pass> {
    if engine.forest().cycles.is_empty() {
        vec![Pass::All]
    } else if !has_outputs(engine) {
        vec![Pass::WithoutCycles]
    } else if let Effort::Budget(_) | Effort::Productive = question.effort {
        vec![Pass::All]
    } else if question.is_distinct {
        vec![Pass::WithoutCycles, Pass::All]
    } else {
        vec![Pass::Given, Pass::WithoutCycles, Pass::All]
    }
}

/// Whether the start category has more to it than is on the chart.
fn has_outputs(engine: &Engine) -> bool {
    engine.workspace().restrictor.has_outputs(engine.start().nonterminal)
}

fn verdict(name: &str, heap: &mut Heap) -> Box<dyn Answers> {
    at_most_one(Some(answer_with_last(heap, ARITY, |_| atom(name))))
}

fn at_most_one(answer: Option<Stored>) -> Box<dyn Answers> {
    Box::new(Vec::from_iter(answer).into_iter())
}

impl Host for ChartHost {
    fn call(
        &self,
        name: Symbol,
        arguments: &[Term],
        machine: &mut Machine,
    ) -> Result<Box<dyn Answers>, Stop> {
        match (name.name(), arguments.len()) {
            ("$has_chart", 0) => Ok(at_most_one(Some(Stored::default()))),
            ("$chart", 5) => self.consult(arguments, machine),
            ("$descend", 5) => Ok(at_most_one(self.descend(arguments, machine))),
            ("$is_new", 2) => Ok(at_most_one(self.is_new(arguments, &mut machine.heap))),
            ("$without_outputs", 4) => {
                Ok(at_most_one(self.without_outputs(arguments, &mut machine.heap)))
            }
            _ => {
                let sentence = self.settings.sentence_host.as_ref();
                EntryHost(&self.grammar).call_during(sentence, name, arguments, machine)
            }
        }
    }
}

impl ParsingHost for ChartHost {
    fn blank(&self, settings: Settings) -> Box<dyn ParsingHost> {
        Box::new(ChartHost::at_depth(&self.grammar, settings, self.depth))
    }
}
