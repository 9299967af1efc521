//! The host that gives a grammar's goals and queries the use of the chart.
//!
//! It answers two foreign predicates, and passes all others on to the grammar:
//!
//! - `'$has_chart'` succeeds. It tells the prelude that the other may be called.
//! - `'$chart'(+Nonterminal, ?Category, ?Tree, +Input-Extent, -Count-Pushback-Exclusions)` parses
//!   the list `Input`, all of it if `Extent` is `whole`. In each solution the category has read
//!   `Count` words, and has left the list `Pushback` in front of the others. `Tree` is bound to its
//!   derivation, unless the caller has passed a constant there.

use std::sync::Arc;

use super::answers::Wanted;
use super::pool::{CallPattern, Pool};
use super::solutions::Solutions;
use crate::chart::earley::Extent;
use crate::chart::engine::Engine;
use crate::chart::settings::Settings;
use crate::chart::workspace::ParsingHost;
use crate::corpus::Lattice;
use crate::disjunction::Description;
use crate::grammar::{EntryHost, Grammar, NonterminalId, Outputs, Start};
use crate::logic::{Answers, Host, Machine, Stop};
use crate::term::{Heap, Stored, Symbol, Term, sym};
use crate::text::Diagnostic;

/// The most parses that may lie inside one another. Each nests on the native stack.
const MAX_DEPTH: usize = 200;

/// The calling goal is charged one inference for this many links of the chart.
const LINKS_PER_INFERENCE: u64 = 8;

/// The host that a grammar's goals and queries run with.
pub struct ChartHost {
    grammar: Arc<Grammar>,
    /// The settings for the engines that it starts.
    settings: Settings,
    /// The number of calls of `phrase` that its callers lie inside.
    depth: usize,
    pool: Pool,
}

/// The arguments of a call of `'$chart'/5` that it reads.
struct ChartCall {
    nonterminal: NonterminalId,
    category: Term,
    wanted: Wanted,
    input: Term,
    extent: Extent,
}

impl ChartCall {
    /// Gives `None` if the arguments are not those that the prelude passes.
    fn of(grammar: &Grammar, heap: &Heap, arguments: &[Term]) -> Option<ChartCall> {
        let &[nonterminal, category, tree, input_and_extent, _] = arguments else { return None };
        let nonterminal = NonterminalId(heap.dereference(nonterminal).payload() as u32);
        if nonterminal.index() >= grammar.nonterminals.len() {
            return None;
        }
        let [input, extent] = heap.destructure(input_and_extent, sym::MINUS)?;
        let is_whole = heap.dereference(extent) == Term::atom(Symbol::new("whole"));
        let wants_tree = !heap.dereference(tree).is_constant();
        Some(ChartCall {
            nonterminal,
            category: heap.dereference(category),
            wanted: if wants_tree { Wanted::CategoryAndTree } else { Wanted::Category },
            input,
            extent: if is_whole { Extent::Whole } else { Extent::Prefix },
        })
    }

    /// The start category that the call asks for, and the pattern that it fits.
    fn start(&self, grammar: &Grammar, heap: &mut Heap) -> (Start, CallPattern) {
        let nonterminal = grammar.nonterminal(self.nonterminal);
        let snapshot = heap.snapshot();
        let mut parts = heap.arguments(self.category).to_vec();
        parts.resize_with(nonterminal.arity + 1, || heap.new_structure([]));
        let constrained = Outputs::constrained(heap, &parts, nonterminal.arity, &[]);
        let description = Description::capture(heap, &parts, &[]);
        heap.rollback(snapshot);

        let span = nonterminal.span;
        let start = Start { nonterminal: self.nonterminal, description, span, is_declared: true };
        (start, CallPattern { nonterminal: self.nonterminal, constrained })
    }
}

impl ChartHost {
    /// The host for goals that do not lie inside any call of `phrase`.
    pub fn new(grammar: &Arc<Grammar>, settings: Settings) -> ChartHost {
        ChartHost::at_depth(grammar, settings, 0)
    }

    fn at_depth(grammar: &Arc<Grammar>, settings: Settings, depth: usize) -> ChartHost {
        // A solution decides only the disjunctions of its category, so the chart lists no readings.
        let settings = Settings { expand: false, ..settings };
        ChartHost { grammar: grammar.clone(), settings, depth, pool: Pool::default() }
    }

    /// Answers `'$chart'/5`.
    fn parse(&self, arguments: &[Term], machine: &mut Machine) -> Result<Box<dyn Answers>, Stop> {
        let grammar = &self.grammar;
        let Some(call) = ChartCall::of(grammar, &machine.heap, arguments) else {
            return Err(Stop::instantiation_error());
        };
        if self.depth >= MAX_DEPTH {
            return Err(self.too_deep(call.nonterminal));
        }

        let (start, pattern) = call.start(grammar, &mut machine.heap);
        let mut loan = self.pool.lend(grammar, pattern, |outputs| {
            let host =
                Box::new(ChartHost::at_depth(grammar, self.settings.clone(), self.depth + 1));
            Engine::new(grammar, self.settings.clone(), start.clone(), outputs, host)
        });
        let engine = loan.engine();
        engine.set_start(start);
        engine.set_database(machine.database.clone());

        let lattice = Lattice::of_list(&mut machine.heap, call.input, grammar);
        let parsed = engine.parse(lattice, call.extent);
        let cost = engine.chart().link_count() as u64 / LINKS_PER_INFERENCE + 1;
        if let Err(stop) = parsed.and_then(|()| Ok(machine.spend(cost)?)) {
            loan.discard();
            return Err(stop);
        }
        Ok(Box::new(Solutions::new(loan, call.wanted, machine)?))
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
