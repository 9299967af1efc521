//! Finds the parts of categories that are only built, so that the chart can leave them out.
//!
//! A *port* is a place in a nonterminal's categories, such as an argument, a feature, or the right
//! side of the `^` in an argument. Unification there can fail only if both the callers and the
//! rules may supply a value. A port that only one side supplies is *one-way*:
//!
//! ```text
//! s(S)      --> np(X^VP, S), vp(X^VP).
//! np(X^S, S) --> [X].
//! vp(X^sleeps(X)) --> [sleeps].
//! ```
//!
//! Both sides write `^`, and never anything else, so that port is split in two. `X` goes up from
//! `np` and down into `vp`. `VP` goes up from `vp` and down into `np`, and `S` goes up. These are
//! the synthesised and inherited attributes of an attribute grammar (Knuth, 1968), with the
//! directions inferred.
//!
//! The *outputs* are the one-way ports whose values can grow with the tree. The others cost little,
//! and on the chart they make equal answers pack. Leaving the outputs out changes no parse:
//!
//! 1. No variable gets a value from an output and also from anywhere else, since each of the two
//!    ports would then be supplied from both sides. So no output takes part in a clash.
//! 2. No such variable is seen by a word, a goal, a weight or a disjunction, or lies in a port that
//!    is not one-way. Each of those counts as supplying a value, so this follows from 1.
//! 3. No value becomes a part of itself, so the occurs check never fails. `dependencies` sees to it.
//! 4. Any port that an output's value reaches can grow too, so nothing on the chart holds one.
//!
//! | module | job |
//! |---|---|
//! | `clauses` | puts the rules, and the predicates that their goals call, into one form |
//! | `ports` | the tree of ports, and what is known of each |
//! | `tops` | the parts of each clause that are still of interest |
//! | `flow` | works out which side supplies each port |
//! | `dependencies` | finds the ports that can grow, and the values that could contain themselves |
//! | `burdens` | finds what grows and has to stay on the chart, for messages |

mod burdens;
mod clauses;
mod dependencies;
mod flow;
mod ports;
mod tops;

use std::sync::OnceLock;

use crate::grammar::{Grammar, NonterminalId, Position, Start};
use crate::term::{Heap, Symbol, Tag, Term};
use burdens::Burden;
use clauses::Clauses;
use flow::Flow;
use ports::{PortId, Ports, Side, State};

/// The daughters of a rule whose outputs can be told apart while it is applied.
pub const MAX_NUMBERED_DAUGHTERS: u8 = 12;

/// For each nonterminal, what stays off the chart.
#[derive(Debug, Default)]
pub struct Outputs {
    cuts: Vec<Vec<Cut>>,
    /// For each nonterminal, whether its callers supply one of its outputs.
    is_passed_down: Vec<bool>,
    /// Whether a goal is given an output, which it then only builds into another.
    pub reach_goals: bool,
    /// The features that the grammar itself asks to keep off the chart, wherever they stand. Nothing
    /// proves that harmless, so each parse that is found without them has to be checked.
    pub hidden_features: Vec<Symbol>,
    /// What grows and stays on the chart, once a message has needed it.
    burdens: OnceLock<Vec<Burden>>,
}

/// What stays off the chart at one position of a term. The parts of a category are taken as the
/// arguments of a compound, with its structure last.
#[derive(Debug)]
pub struct Cut {
    pub position: Position,
    pub extent: CutExtent,
}

/// How much of the value at a position stays off the chart.
#[derive(Debug)]
pub enum CutExtent {
    /// All of it, and the phrase supplies it. The number tells it from the nonterminal's others.
    Up(usize),
    /// All of it, and the caller supplies it.
    Down,
    /// Some parts of it.
    Inside(Vec<Cut>),
}

impl Outputs {
    /// The outputs when parsing from `start`, whose `pinned` positions must stay on the chart.
    pub fn find(grammar: &Grammar, start: NonterminalId, pinned: &[Position]) -> Outputs {
        let Some(flow) = analyse(grammar, start, pinned) else { return Outputs::default() };
        let ports = &flow.ports;

        let mut outputs = Outputs::default();
        for id in grammar.nonterminal_ids() {
            let mut collector = CutCollector { ports, up_count: 0, is_passed_down: false };
            outputs.cuts.push(collector.cuts_below(PortId::of(id)));
            outputs.is_passed_down.push(collector.is_passed_down);
        }
        outputs.reach_goals = flow.outputs_given_to(&flow.clauses.pure_goals).next().is_some();
        outputs
    }

    /// The outputs when parsing from the grammar's own start.
    pub(in crate::grammar) fn for_start(grammar: &Grammar, start: &Start) -> Outputs {
        if grammar.signs.are_parsed() {
            let settings = &grammar.signs.settings;
            let restrictor = settings.values("parsing_packing_restrictor").unwrap_or_default();
            let mut hidden_features = restrictor.to_vec();
            hidden_features.extend(settings.value("mrs_icons_list"));
            return Outputs { hidden_features, ..Outputs::default() };
        }
        Outputs::find(grammar, start.nonterminal, &pinned_by(grammar, start))
    }

    /// The positions of a category on the heap that say anything, or that are shared with another
    /// position or with `others`. `parts` are its `arity` arguments, and perhaps its structure.
    pub fn constrained(
        heap: &Heap,
        parts: &[Term],
        arity: usize,
        others: &[Term],
    ) -> Vec<Position> {
        let mut positions: Vec<Position> = (0..arity).map(Position::Argument).collect();
        let mut values = parts[..arity].to_vec();
        if let Some(&structure) = parts.get(arity) {
            for &[name, value] in heap.features(heap.dereference(structure)) {
                positions.push(Position::Feature(name.symbol()));
                values.push(value);
            }
        }

        let mut constrained = Vec::new();
        for (index, position) in positions.into_iter().enumerate() {
            let value = heap.dereference(values[index]);
            let is_shared = || {
                let rest = [&values[..index], &values[index + 1..], others].concat();
                heap.reachable_parts(&rest).contains(&value)
            };
            if !value.is(Tag::Variable) || is_shared() {
                constrained.push(position);
            }
        }
        constrained
    }

    #[inline]
    pub fn of(&self, nonterminal: NonterminalId) -> &[Cut] {
        self.cuts.get(nonterminal.index()).map_or(&[], Vec::as_slice)
    }

    /// Whether the callers of a nonterminal supply one of its outputs.
    pub fn are_passed_to(&self, nonterminal: NonterminalId) -> bool {
        self.is_passed_down.get(nonterminal.index()) == Some(&true)
    }

    pub fn is_empty(&self) -> bool {
        self.cuts.iter().all(Vec::is_empty)
    }
}

/// The positions that a start category says something of.
fn pinned_by(grammar: &Grammar, start: &Start) -> Vec<Position> {
    let arity = grammar.nonterminal(start.nonterminal).arity;
    let mut heap = Heap::default();
    let mut open = Vec::new();
    let parts = start.description.instantiate(&mut heap, arity + 1, &mut open).to_vec();

    let in_disjunctions: Vec<Term> = open.iter().map(|open| open.arguments).collect();
    Outputs::constrained(&heap, &parts, arity, &in_disjunctions)
}

/// Runs the whole analysis. It gives `None` for a grammar that passes no values.
fn analyse(grammar: &Grammar, start: NonterminalId, pinned: &[Position]) -> Option<Flow> {
    if grammar.rules.iter().all(|rule| rule.slots.is_empty()) {
        return None;
    }
    let mut ports = Ports::new(grammar);
    if let Some(span) = grammar.start.as_ref().map(|start| start.span) {
        for &position in pinned {
            let port = ports.top_level(grammar, start, position);
            ports.keep(port, span);
        }
    }

    let clauses = Clauses::of(grammar, &mut ports);
    ports.splits_structures = clauses.may_have_nested_outputs();
    let mut flow = Flow::new(clauses, ports);
    loop {
        flow.settle();
        dependencies::mark_growing(&mut flow);
        let time = flow.ports.time;
        dependencies::keep_circular(&mut flow);
        flow.keep_outputs_of_testing_goals();
        if flow.ports.time == time {
            return Some(flow);
        }
    }
}

/// Turns the ports of one nonterminal into cuts.
struct CutCollector<'a> {
    ports: &'a Ports,
    up_count: usize,
    is_passed_down: bool,
}

impl CutCollector<'_> {
    /// This recurses as deep as ports are split, which `ports` limits.
    fn cuts_below(&mut self, port: PortId) -> Vec<Cut> {
        let mut cuts = Vec::new();
        if !matches!(self.ports[port].state, State::Split(_)) {
            return cuts;
        }
        for &(position, child) in &self.ports[port].children {
            let extent = match self.ports[child].supplier_of_output() {
                Some(Side::Rule) => {
                    self.up_count += 1;
                    CutExtent::Up(self.up_count - 1)
                }
                Some(Side::Caller) => {
                    self.is_passed_down = true;
                    CutExtent::Down
                }
                None => CutExtent::Inside(self.cuts_below(child)),
            };
            if !matches!(&extent, CutExtent::Inside(inside) if inside.is_empty()) {
                cuts.push(Cut { position, extent });
            }
        }
        cuts
    }
}
