//! What Earley's algorithm did, step by step. The chart keeps its edges in the order in which they
//! were made, so the steps are read off afterwards and the parser itself records nothing.

use crate::chart::automaton::{NONE, indexes};
use crate::chart::earley::edges::{Edge, FLAG};
use crate::chart::parser::Parser;
use crate::forest::Tree;
use crate::grammar::{NonterminalId, Pc, RuleId};
use crate::logic::Stop;
use crate::text::Diagnostic;

/// Something that happened over the vertices `from` to `to`.
pub struct TraceStep {
    pub from: u32,
    pub to: u32,
    pub action: Action,
}

pub enum Action {
    /// These categories are looked for.
    Predict(Vec<NonterminalId>),
    /// A rule has read a daughter, and waits at this step.
    Advance(Pc),
    /// A phrase, as a tree of one node, and the first rule that made it.
    Complete(Tree, Option<RuleId>),
    /// The rule that waits at this step cannot take the phrase that was just completed.
    Reject(Pc),
}

impl Parser {
    /// The first `most` steps of the last parse. With `filters` off, they are the textbook's.
    pub fn steps(&mut self, most: usize) -> Result<Vec<TraceStep>, Diagnostic> {
        let mut steps = Vec::new();
        for index in 0..self.chart.edges.len() {
            if steps.len() >= most {
                break;
            }
            self.add_steps(self.chart.edges[index], &mut steps)
                .map_err(|stop| self.explain(&stop))?;
        }
        steps.truncate(most);
        Ok(steps)
    }

    fn add_steps(&mut self, edge: Edge, steps: &mut Vec<TraceStep>) -> Result<(), Stop> {
        let vertex = |vertex| self.chart.base(&self.lattice, vertex);
        let prediction = &self.chart.predictions[edge.prediction as usize];
        let (from, to, name) =
            (vertex(prediction.vertex), vertex(edge.end), prediction.nonterminal);
        let mut waiter = prediction.last_waiter;
        let step = |action| TraceStep { from, to, action };
        if edge.content & FLAG == 0 {
            let state = self.automaton.state(edge.content);
            if state.root == NONE {
                let mut dots: Vec<Pc> = self.automaton.items[indexes(&state.items)]
                    .iter()
                    .map(|item| item.pc)
                    .collect();
                dots.sort_unstable();
                dots.dedup();
                steps.extend(dots.into_iter().map(|pc| step(Action::Advance(pc))));
            } else if let Some(TraceStep { action: Action::Predict(names), .. }) =
                steps.last_mut().filter(|last| last.to == to)
            {
                names.extend((!names.contains(&name)).then_some(name));
            } else {
                steps.push(step(Action::Predict(vec![name])));
            }
            return Ok(());
        }
        let (category, link) = (edge.content & !FLAG, |at: u32| self.chart.links.get(at as usize));
        let first =
            std::iter::successors(link(edge.last_link), |later| link(later.previous)).last();
        let rule = first
            .and_then(|link| self.automaton.finals.get(link.step as usize))
            .map(|last| last.rule);
        let Some(tree) = self.category_tree(category)? else { return Ok(()) };
        steps.push(step(Action::Complete(tree, rule)));
        while let Some(&each) = self.chart.waiters.get(waiter as usize) {
            waiter = each.previous;
            if matches!(self.automaton.read_category(each.wait, category), Ok(NONE)) {
                let items =
                    &self.automaton.items[indexes(&self.automaton.waits[each.wait as usize].items)];
                let from = self
                    .chart
                    .base(&self.lattice, self.chart.predictions[each.prediction as usize].vertex);
                steps.extend(items.iter().map(|item| TraceStep {
                    from,
                    to,
                    action: Action::Reject(item.pc),
                }));
            }
        }
        Ok(())
    }
}
