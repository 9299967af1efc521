//! What Earley's algorithm did, step by step, as a textbook would list it.
//!
//! The chart keeps its edges in the order in which they were made. So the steps are read off it
//! afterwards, and the parser itself records nothing. An edge with a root state was a prediction,
//! any other dotted edge was an advance, and a phrase was a completion.

use super::category::category_tree;
use crate::chart::automaton::{CategoryId, StateId};
use crate::chart::earley::{Content, EdgeId, LinkKind, Recogniser};
use crate::chart::engine::Engine;
use crate::forest::Tree;
use crate::grammar::{NonterminalId, Pc, RuleId};
use crate::logic::Stop;
use crate::text::SharedSort;

/// Something that happened over a span of the lattice.
pub struct TraceStep {
    /// The positions at which the span begins and ends.
    pub from: u32,
    pub to: u32,
    pub action: Action,
}

/// What happened in a [`TraceStep`].
pub enum Action {
    /// These categories are looked for.
    Predict(Vec<NonterminalId>),
    /// A rule has read a daughter, and waits at this step.
    Advance(Pc),
    /// A phrase is found. It comes as a tree of one node, with the first rule that made it.
    Complete(Tree, Option<RuleId>),
    /// The rule that waits at this step cannot take the phrase that was just completed.
    Reject(Pc),
}

/// The first `most` steps of an engine's last parse.
pub fn trace(engine: &mut Engine, most: usize) -> Result<Vec<TraceStep>, Stop> {
    let (recogniser, _) = engine.recogniser_and_lattice();
    let edges = recogniser.chart.edge_ids();
    let mut tracer = Tracer { recogniser, steps: Vec::new() };
    for edge in edges.iter() {
        if tracer.steps.len() >= most {
            break;
        }
        match tracer.recogniser.chart[edge].content() {
            Content::Dotted(state) => tracer.add_dotted(edge, state),
            Content::Phrase(category) => tracer.add_phrase(edge, category)?,
        }
    }
    tracer.steps.truncate(most);
    Ok(tracer.steps)
}

struct Tracer<'a> {
    recogniser: &'a mut Recogniser,
    steps: Vec<TraceStep>,
}

impl Tracer<'_> {
    fn add_dotted(&mut self, edge: EdgeId, state: StateId) {
        let states = self.recogniser.automaton.states();
        if states[state].root_of.is_some() {
            self.add_prediction(edge);
            return;
        }
        let mut dots: Vec<Pc> = states[state].items.iter().map(|item| states[item].pc).collect();
        dots.shared_sort();
        dots.dedup();
        for pc in dots {
            self.add_step(edge, edge, Action::Advance(pc));
        }
    }

    /// Predictions that follow each other at one position make a single step.
    fn add_prediction(&mut self, edge: EdgeId) {
        let chart = &self.recogniser.chart;
        let nonterminal = chart[chart[edge].prediction].nonterminal;
        if let Some(last) = self.steps.last_mut()
            && last.to == chart.position(chart[edge].end)
            && let Action::Predict(nonterminals) = &mut last.action
        {
            if !nonterminals.contains(&nonterminal) {
                nonterminals.push(nonterminal);
            }
        } else {
            self.add_step(edge, edge, Action::Predict(vec![nonterminal]));
        }
    }

    /// Adds the completion of a phrase, and a rejection for each waiting rule that cannot read it.
    fn add_phrase(&mut self, phrase: EdgeId, category: CategoryId) -> Result<(), Stop> {
        let Recogniser { workspace, automaton, chart, .. } = &mut *self.recogniser;
        let Some(tree) = category_tree(workspace, automaton.catalogue()[category])? else {
            return Ok(());
        };
        let first_rule = match chart.links_of(phrase).last() {
            Some(LinkKind::Completed { item, .. }) => Some(automaton.states()[item].rule),
            _ => None,
        };
        let waiters: Vec<_> = chart.waiters_for(chart[phrase].prediction).collect();
        self.add_step(phrase, phrase, Action::Complete(tree, first_rule));

        for waiter in waiters {
            let Recogniser { workspace, automaton, .. } = &mut *self.recogniser;
            if let Ok(None) = automaton.read_category(workspace, waiter.goto, category) {
                for item in automaton.states()[waiter.goto].items.iter() {
                    let pc = self.recogniser.automaton.states()[item].pc;
                    self.add_step(waiter.edge, phrase, Action::Reject(pc));
                }
            }
        }
        Ok(())
    }

    /// Adds a step whose span goes from the beginning of the edge `first` to the end of `last`.
    fn add_step(&mut self, first: EdgeId, last: EdgeId, action: Action) {
        let chart = &self.recogniser.chart;
        let from = chart.position(chart[chart[first].prediction].vertex);
        let to = chart.position(chart[last].end);
        self.steps.push(TraceStep { from, to, action });
    }
}
