//! How far a sentence can be read from the left with nothing relaxed, and what stands in the way.
//!
//! For `the girl the sleeps`, the reach is the vertex after `girl`, and what is expected there is a
//! `vp` or a `pp`. Often no rule has a place for the next word. Two other obstacles are looked for:
//! a rule that reads the word and then fails, and a pushback symbol that nothing reads.

use rustc_hash::FxHashSet;

use super::attempt::Successor;
use super::automaton::{Automaton, Input};
use super::catalogue::Symbol;
use super::chart::{Chart, Content, Edge, Vertex};
use super::context::{GaveUp, Leniency};
use super::cost::Cost;
use super::derivation::{FailedGoal, Outcome};
use super::search::{self, Seeding};
use super::solving::failing_conjunct;
use crate::chart::parser::Parser;
use crate::grammar::{Pc, RuleId};
use crate::term::{Stored, Term};

pub struct Reach {
    /// The last vertex of the lattice that some rule has got to.
    pub vertex: u32,
    /// The steps that wait there for the input, rather than for a pushback symbol.
    pub expected: Vec<Expected>,
    /// The rules that read the next word and fail. If nothing is expected, they are those that read
    /// the phrase before the vertex and fail.
    pub refusals: Vec<Refusal>,
    pub unread: Option<Unread>,
    /// Whether the words before the vertex are a phrase of the start category's name.
    pub could_end: bool,
}

/// A step of a rule that stands where the parse stopped.
pub struct Expected {
    pub pc: Pc,
    /// The vertex at which its rule began.
    pub since: u32,
    /// Whether its rule has read a word or a pushback symbol.
    pub has_begun: bool,
}

/// A rule that reads something, and then fails.
pub struct Refusal {
    /// The step that reads.
    pub pc: Pc,
    /// If it is a goal that fails: the goal's step, and the conjunct at fault.
    pub goal: Option<(Pc, FailedGoal)>,
}

/// A pushback symbol that nothing reads.
pub struct Unread {
    /// The rule that leaves it.
    pub rule: RuleId,
    /// A category's name, or a list of one word.
    pub symbol: Stored,
}

/// How far the parser's last sentence can be read from the left.
pub fn reach(parser: &Parser, work: u64) -> Result<Reach, GaveUp> {
    let mut automaton = Automaton::new(parser, work, Leniency::Exact);
    let chart = search::fill(&mut automaton, parser.lattice(), Seeding::Unfiltered, Cost::FREE)?;
    let vertex = chart.all_edges().iter().map(|edge| chart.base(edge.end)).max().unwrap_or(0);
    let unread = unread(&mut automaton, &chart, vertex);

    let mut expected = Vec::new();
    let mut could_end = false;
    for edge in edges_to(&chart, vertex) {
        let Content::Dotted(state) = edge.content else {
            could_end |= chart.answers_start(edge);
            continue;
        };
        let start = chart.start_of(edge);
        for &item in automaton.catalogue.items_of(state) {
            let pc = automaton.catalogue.item(item).pc;
            expected.push(Expected { pc, since: chart.base(start), has_begun: start != edge.end });
        }
    }

    let inputs = if expected.is_empty() && !could_end && vertex > 0 {
        phrase_inputs(&chart, vertex)
    } else {
        word_inputs(&automaton, &chart, vertex)
    };
    // If the work runs out here, the rest is still worth telling.
    let refusals = refusals(&mut automaton, &inputs).unwrap_or_default();
    Ok(Reach { vertex, expected, refusals, unread, could_end })
}

/// The edges that end at a vertex of the lattice, with nothing pushed back.
fn edges_to<'c>(chart: &'c Chart, vertex: u32) -> impl Iterator<Item = &'c Edge> {
    chart.all_edges().iter().filter(move |edge| edge.end == Vertex::Lattice(vertex))
}

/// The ways of reading a word after `vertex`. Rules that have read something before it come first.
fn word_inputs(automaton: &Automaton, chart: &Chart, vertex: u32) -> Vec<Input> {
    let mut inputs = Vec::new();
    for &token in &chart.tokens[chart.lattice.leaving(vertex)] {
        for edge in edges_to(chart, vertex) {
            if let Content::Dotted(state) = edge.content
                && automaton.catalogue.awaited(state).is_none()
            {
                inputs.push(Input::Word(state, token));
            }
        }
        for prediction in &chart.predictions[chart.predictions.ids()] {
            if prediction.vertex == Vertex::Lattice(vertex) {
                inputs.push(Input::FirstWord(prediction.call, token));
            }
        }
    }
    inputs
}

/// The ways of reading a phrase that ends at `vertex`.
fn phrase_inputs(chart: &Chart, vertex: u32) -> Vec<Input> {
    let mut inputs = Vec::new();
    for edge in edges_to(chart, vertex) {
        let Content::Phrase(category) = edge.content else { continue };
        for &waiter in &chart.predictions[edge.prediction].waiters {
            if let Content::Dotted(state) = chart.edges[waiter].content {
                inputs.push(Input::Category(state, category));
            }
        }
    }
    inputs
}

/// The steps that take one of `inputs` once failing is allowed, and then meet a goal that fails or
/// turn out to want another word.
fn refusals(automaton: &mut Automaton, inputs: &[Input]) -> Result<Vec<Refusal>, GaveUp> {
    let grammar = automaton.context.grammar.clone();
    let mut seen = FxHashSet::default();
    let mut refusals = Vec::new();
    for &input in inputs {
        let transition = automaton.read(input, Cost::GENEROUS)?;
        for at in 0..automaton.transition(transition).traces.len() {
            let trace = &automaton.transition(transition).traces[at];
            let Some(pc) = trace.from.read_by else { continue };
            let failed = trace.steps.iter().find_map(|step| match &step.outcome {
                Outcome::Failed(failed) => Some((step.pc, failed.goal.clone())),
                _ => None,
            });
            let step = grammar.step(pc);
            let reads_any_word = step.reads_word() && step.keys().is_empty();
            if failed.is_none() && !reads_any_word || !seen.insert(pc) {
                continue;
            }

            let mut goal = None;
            if let Some((goal_pc, conjunction)) = failed {
                goal = Some((goal_pc, failing_conjunct(&mut automaton.context, &conjunction)?));
            }
            refusals.push(Refusal { pc, goal });
        }
    }
    Ok(refusals)
}

/// The first pushback symbol before `vertex` that no edge gets past.
fn unread(automaton: &mut Automaton, chart: &Chart, vertex: u32) -> Option<Unread> {
    let ends: FxHashSet<Vertex> = chart.all_edges().iter().map(|edge| edge.end).collect();
    for edge in chart.all_edges().iter().filter(|edge| chart.base(edge.end) == vertex) {
        let Some((transition, completion)) = chart.first_completion(edge) else { continue };
        let own_count = automaton.catalogue.pushback(completion.pushback).len();
        let mut own = chart.all_pushback_at(edge.end).take(own_count);
        let Some(stuck) = own.find(|each| !ends.contains(&each.next)) else { continue };

        let traces = &automaton.transition(transition).traces;
        let rule = traces.iter().find(|trace| trace.to == Successor::Completed(completion))?.rule;
        return Some(Unread { rule, symbol: written(automaton, stuck.symbol) });
    }
    None
}

/// A pushback symbol as a rule would write it, without its arguments.
fn written(automaton: &mut Automaton, symbol: Symbol) -> Stored {
    let context = &mut automaton.context;
    context.workspace.reset_heap();
    let term = match symbol {
        Symbol::Word(token) => {
            let word = context.workspace.token_value(token);
            context.heap().new_list(&[word], Term::NIL)
        }
        Symbol::Category(category) => {
            let id = automaton.catalogue.category(category).nonterminal;
            Term::atom(context.grammar.nonterminal(id).name)
        }
    };
    context.heap().store(&[term])
}
