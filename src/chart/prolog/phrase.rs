//! `phrase/2,3` through the chart.
//!
//! While parses are few, each is one solution, in the order in which Prolog would find them, so
//! that `once/1` and `findall/3` give Prolog's results. Beyond that, each different answer comes
//! once, and only when it is asked for.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::chart::automaton::Automaton;
use crate::chart::earley::Extent;
use crate::chart::parser::{Parser, Settings};
use crate::chart::readout::Analysis;
use crate::chart::workspace::ParsingHost;
use crate::corpus::Lattice;
use crate::disjunction::{Checker, Constraints, Description};
use crate::forest::{Choice, Ranking};
use crate::grammar::{EntryHost, Grammar, Kid, NonterminalId, Outputs, Position, Start, Step};
use crate::logic::{Answers, Host, Machine, Stop};
use crate::semantics::Evaluator;
use crate::term::{Copier, Heap, Stored, Symbol, Term, sym};
use crate::text::{Diagnostic, Exhausted};

const MAX_ORDERED_PARSES: usize = 2000;
/// Each `phrase` inside a goal of a rule nests on the native stack.
const MAX_DEPTH: usize = 200;

type Key = (NonterminalId, Vec<Position>);
/// Idle parsers, for each start and each set of positions that calls have constrained.
type Idle = FxHashMap<Key, (Arc<Outputs>, Vec<Parser>)>;
type Pool = Arc<Mutex<Idle>>;

/// The host that a grammar's goals and queries run with.
pub struct ChartHost {
    grammar: Arc<Grammar>,
    settings: Settings,
    depth: usize,
    pool: Pool,
}

fn lock(pool: &Pool) -> MutexGuard<'_, Idle> {
    pool.lock().unwrap_or_else(PoisonError::into_inner)
}

impl ChartHost {
    pub fn new(grammar: &Arc<Grammar>, settings: Settings) -> ChartHost {
        ChartHost::nested(grammar, settings, 0)
    }

    pub(crate) fn nested(grammar: &Arc<Grammar>, settings: Settings, depth: usize) -> ChartHost {
        ChartHost {
            grammar: grammar.clone(),
            settings: Settings { expand: false, ..settings },
            depth,
            pool: Pool::default(),
        }
    }

    /// `'$chart'(+Nonterminal, ?Category, ?Tree, +Input-Extent, -Count-Pushed-Exclusions)`.
    fn parse(&self, arguments: &[Term], machine: &mut Machine) -> Result<Box<dyn Answers>, Stop> {
        let (grammar, heap) = (&self.grammar, &mut machine.heap);
        let (id, category) = (
            NonterminalId(heap.dereference(arguments[0]).payload() as u32),
            heap.dereference(arguments[1]),
        );
        let (Some(nonterminal), Some([input, extent])) =
            (grammar.nonterminals.get(id.index()), heap.destructure(arguments[3], sym::MINUS))
        else {
            return Err(Stop::instantiation_error());
        };
        if self.depth >= MAX_DEPTH {
            let limit = Diagnostic::limit(format!(
                "stopped at {MAX_DEPTH} parses inside one another: the result is incomplete"
            ));
            let place = grammar.sources.place(nonterminal.span);
            return Err(Stop::Reported(
                limit
                    .label(place, "while parsing this")
                    .hint("left recursion cannot pass through a cut or a goal"),
            ));
        }
        let (mark, mut parts) = (heap.snapshot(), heap.arguments(category).to_vec());
        parts.resize_with(nonterminal.arity + 1, || heap.new_structure([]));
        let key = (id, Outputs::constrained(heap, &parts, nonterminal.arity, &[]));
        let target = Start {
            nonterminal: id,
            description: Description::capture(heap, &parts, &[]),
            span: nonterminal.span,
            is_declared: true,
        };
        heap.rollback(mark);
        let (outputs, idle) = {
            let mut pool = lock(&self.pool);
            let (outputs, idle) = pool
                .entry(key.clone())
                .or_insert_with(|| (Arc::new(Outputs::find(grammar, id, &key.1)), Vec::new()));
            (outputs.clone(), idle.pop())
        };
        let mut parser = idle.unwrap_or_else(|| {
            Parser::nested(grammar, self.settings.clone(), target.clone(), outputs, self.depth + 1)
        });
        (parser.target, parser.database) = (target, machine.database.clone());
        let extent = if heap.dereference(extent) == Term::atom(Symbol::new("whole")) {
            Extent::Whole
        } else {
            Extent::Prefix
        };
        let wants_tree = !heap.dereference(arguments[2]).is_constant();
        parser.parse_to(Lattice::of_list(heap, input, grammar), extent)?;
        machine.spend(parser.chart_size().1 as u64 / 8 + 1)?;
        let mut parses = Parses {
            parser: Some(parser),
            pool: self.pool.clone(),
            key,
            wants_tree,
            ready: Vec::new(),
            seen: None,
        };
        parses.prepare(machine)?;
        Ok(Box::new(parses))
    }
}

impl ParsingHost for ChartHost {
    fn blank(&self) -> Box<dyn ParsingHost> {
        Box::new(ChartHost::nested(&self.grammar, self.settings.clone(), self.depth))
    }
}

impl Host for ChartHost {
    fn call(
        &self,
        name: Symbol,
        arguments: &[Term],
        machine: &mut Machine,
    ) -> Result<Box<dyn Answers>, Stop> {
        match (name.name(), arguments.len()) {
            ("$has_chart", 0) => Ok(Box::new(vec![Stored::default()].into_iter())),
            ("$chart", 5) => self.parse(arguments, machine),
            _ => EntryHost(&self.grammar).call(name, arguments, machine),
        }
    }
}

struct Parses {
    parser: Option<Parser>,
    pool: Pool,
    key: Key,
    wants_tree: bool,
    /// Answers that have been read out, the next one last.
    ready: Vec<Stored>,
    /// While parses are read out one by one: the answers so far.
    seen: Option<FxHashSet<Stored>>,
}

impl Parses {
    fn prepare(&mut self, machine: &mut Machine) -> Result<(), Stop> {
        let Some(parser) = &mut self.parser else { return Ok(()) };
        let (grammar, count) = (parser.grammar().clone(), parser.forest.count().to_usize());
        let Some(root) = parser.forest.root() else { return Ok(()) };
        let is_on_chart = parser.automaton.outputs.of(self.key.0).is_empty()
            && !grammar.code.iter().any(|instruction| {
                matches!(instruction.step, Step::Deferred(_) | Step::Position(_))
            });
        // Weights play no part in Prolog's order, and a cycle must not make one best.
        let mut ranking = Ranking::new(&parser.forest, |_| 0).map_err(|_| Exhausted::Edges)?;
        let parses: Vec<Choice> = match count.filter(|&count| count <= MAX_ORDERED_PARSES) {
            Some(count) => (0..count as u32)
                .filter_map(|index| ranking.nth(&parser.forest, root, index))
                .collect(),
            None if is_on_chart && !self.wants_tree => {
                parser.forest.node(root).edges.clone().map(Choice::by_edge).collect()
            }
            None => {
                parser.ranking = Some(ranking);
                self.seen = Some(FxHashSet::default());
                return Ok(());
            }
        };
        let mut found = Vec::new();
        for &parse in &parses {
            found.push(parser.answers(
                &ranking,
                parse,
                self.wants_tree,
                parses.len() > 1,
                machine,
            )?);
        }
        found.sort_by(|one, other| one.0.cmp(&other.0));
        self.ready = found.into_iter().flat_map(|each| each.1).rev().collect();
        Ok(())
    }
}

impl Answers for Parses {
    fn next(&mut self, machine: &mut Machine) -> Result<Option<Stored>, Stop> {
        while self.ready.is_empty()
            && let (Some(parser), Some(seen)) = (&mut self.parser, &mut self.seen)
        {
            let found = parser.with_ranking(|parser, ranking| {
                let Some(parse) = parser.upcoming(ranking) else { return Ok(None) };
                parser.next_parse += 1;
                parser.answers(ranking, parse, self.wants_tree, false, machine).map(Some)
            })?;
            let Some((_, answers)) = found else { break };
            let is_new = |answer: &Stored| {
                let mut heap = Heap::default();
                let roots = heap.load_roots(answer, 5).to_vec();
                Copier::default()
                    .variant(&mut heap, &roots, machine.limits.term_size)
                    .map_or(true, |variant| seen.insert(variant))
            };
            self.ready = answers.into_iter().filter(is_new).rev().collect();
        }
        Ok(self.ready.pop())
    }
}

impl Drop for Parses {
    fn drop(&mut self) {
        if let Some((_, idle)) = lock(&self.pool).get_mut(&self.key) {
            idle.extend(self.parser.take());
        }
    }
}

impl Parser {
    /// A parse's place in Prolog's order, and one answer for each way of deciding its category.
    fn answers(
        &mut self,
        ranking: &Ranking,
        parse: Choice,
        wants_tree: bool,
        with_order: bool,
        caller: &mut Machine,
    ) -> Result<(Vec<u32>, Vec<Stored>), Stop> {
        let end = self.chart.base(&self.lattice, parse.edge(&self.forest).step);
        let Some(mut analysis) = self.analyse(ranking, parse, with_order)? else {
            return Ok(Default::default());
        };
        caller.spend(10 * analysis.terms.len() as u64)?;
        let has_solution = self
            .automaton
            .run_later(
                &analysis.later,
                &mut analysis.constraints,
                &analysis.shape.extra_disjunctions,
            )?
            .is_some();
        caller.write_output(&self.take_output())?;
        let Automaton { grammar, machine: Machine { heap, limits, .. }, budget, .. } =
            &mut self.automaton;
        let (category, mut answers, mut fault) = (analysis.terms[0], Vec::new(), None);
        let kids = wants_tree.then(|| kids(heap, &analysis));
        let mut checker =
            Checker::new(&grammar.disjunctions, &analysis.shape.extra_disjunctions, budget);
        let disjunctions = (&grammar.disjunctions[..], &analysis.shape.extra_disjunctions[..]);
        let pushed = heap.new_list(analysis.pending.make_contiguous(), Term::NIL);
        let rest = heap.new_compound(sym::MINUS, &[Term::index(end as usize), pushed]);
        let mut keep = |heap: &mut Heap, decided: &Constraints| {
            let left = decided.exclusions_on(heap, &[category]);
            let tree = match kids {
                Some(kids) => {
                    let choices = Kid::of_choices(
                        heap,
                        &decided.written_choices(disjunctions.0, disjunctions.1),
                        &left,
                    );
                    let kids = heap.new_list(&choices, kids);
                    heap.new_compound(Symbol::new("tree"), &[kids])
                }
                None => heap.new_variable(),
            };
            let exclusions = left.exclusions(heap);
            let exclusions = heap.new_list(&exclusions, Term::NIL);
            let rest = heap.new_compound(sym::MINUS, &[rest, exclusions]);
            let evaluated = if grammar.has_semantics {
                Evaluator::default().evaluate(heap, category)
            } else {
                Ok(category)
            };
            let roots = [
                heap.new_variable(),
                evaluated.unwrap_or_else(|error| (category, fault = Some(error)).0),
                tree,
                heap.new_variable(),
                rest,
            ];
            answers.push(heap.store(&roots));
            answers.len() < limits.memory_mb << 10
        };
        if has_solution && !checker.split(heap, &analysis.constraints, &[category], &mut keep)? {
            return Err(Exhausted::Memory.into());
        }
        fault.map_or(Ok((analysis.prolog_order, answers)), |error| Err(Stop::Reported(error)))
    }
}

/// The kids of the root, as the translated rules would have listed them.
fn kids(heap: &mut Heap, Analysis { shape, terms, .. }: &Analysis) -> Term {
    let mut lists = vec![Term::NIL; terms.len()];
    for (index, node) in shape.nodes.iter().enumerate().rev() {
        let mut items: Vec<Term> = node
            .rule
            .map(|rule| heap.new_compound(sym::RULE_USED, &[Term::index(rule.index())]))
            .into_iter()
            .collect();
        items.extend(node.is_pending.then_some(Term::atom(sym::PENDING)));
        items.extend(node.children.iter().map(|&child| match shape.nonterminals[child] {
            Some(id) => {
                heap.new_compound(sym::NODE, &[Term::index(id.index()), terms[child], lists[child]])
            }
            None => heap.new_compound(sym::WORD, &[terms[child]]),
        }));
        lists[index] = heap.new_list(&items, Term::NIL);
    }
    lists[0]
}
