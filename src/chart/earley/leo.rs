//! Leo's shortcut (1991), which keeps right recursion linear.
//!
//! With `list --> [x], list`, each new word completes a `list` that ends the one above it, and so
//! on up to the first word. That is a quadratic number of edges in all. But where a phrase has only
//! one waiter, and reading it can only end that waiter's rule, the next completion leaves no
//! choice. The top of such a chain is remembered, and the chart jumps straight to it with one link.
//!
//! The edges that were jumped over are made after all, by [`fill_in_shortcuts`], for those few
//! links that turn out to be part of a parse.

use rustc_hash::FxHashMap;

use super::chart::{Chart, Waiter};
use super::edges::{Content, Edge, EdgeId, Link, LinkKind, PredictionId};
use crate::chart::automaton::{Automaton, CategoryId, CompletedId, Halt, Transition, TransitionId};
use crate::chart::workspace::Workspace;
use crate::text::thresholds;

/// A phrase in a chain of completions. All the phrases of a chain end at the same vertex.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ChainPhrase {
    pub prediction: PredictionId,
    pub category: CategoryId,
}

/// The only thing that can come of a phrase: its one waiter reads it, and one rule ends.
struct OnlyCompletion {
    waiter: Waiter,
    transition: TransitionId,
    item: CompletedId,
    /// The phrase that this makes.
    mother: ChainPhrase,
}

impl OnlyCompletion {
    fn of(
        phrase: ChainPhrase,
        workspace: &mut Workspace,
        automaton: &mut Automaton,
        chart: &Chart,
    ) -> Result<Option<OnlyCompletion>, Halt> {
        let prediction = &chart[phrase.prediction];
        let Some(last_waiter) = prediction.last_waiter else { return Ok(None) };
        let waiter = chart[last_waiter];
        if waiter.previous.is_some() || prediction.depth < thresholds().leo_depth {
            return Ok(None);
        }

        let transition = automaton.read_category(workspace, waiter.goto, phrase.category)?;
        let Some(transition) = transition else { return Ok(None) };
        let states = automaton.states();
        let Transition { state, sibling, .. } = automaton.transitions()[transition];
        let state = &states[state];
        if sibling.is_some() || !state.items.is_empty() || state.completed.len() != 1 {
            return Ok(None);
        }

        let item = state.completed.start();
        if states[item].pushback.is_some() {
            return Ok(None);
        }
        let mother = ChainPhrase { prediction: waiter.prediction, category: states[item].category };
        Ok(Some(OnlyCompletion { waiter, transition, item, mother }))
    }
}

/// The top of the chain above each phrase that has been passed in this sentence.
#[derive(Default)]
pub struct ChainTops {
    tops: FxHashMap<ChainPhrase, ChainPhrase>,
}

impl ChainTops {
    /// The last of the phrases that must follow from `bottom`, each ending the one above it. That
    /// is `bottom` itself if there is a choice at once.
    pub fn top_of(
        &mut self,
        bottom: ChainPhrase,
        workspace: &mut Workspace,
        automaton: &mut Automaton,
        chart: &Chart,
    ) -> Result<ChainPhrase, Halt> {
        let mut top = bottom;
        let mut passed = Vec::new();
        while let Some(completion) = OnlyCompletion::of(top, workspace, automaton, chart)? {
            if let Some(&known) = self.tops.get(&top) {
                top = known;
                break;
            }
            passed.push(top);
            top = completion.mother;
        }

        for phrase in passed {
            self.tops.insert(phrase, top);
        }
        workspace.budget.spend(1)?;
        Ok(top)
    }
}

/// Replaces each shortcut among the links of `top` by the edges and links that it jumped over.
pub fn fill_in_shortcuts(
    top: EdgeId,
    workspace: &mut Workspace,
    automaton: &mut Automaton,
    chart: &mut Chart,
) -> Result<(), Halt> {
    if let Content::Dotted(_) = chart[top].content() {
        return Ok(());
    }
    let mut next = chart.last_link(top);
    while let Some(id) = next {
        next = chart.links[id].previous;
        if let LinkKind::Shortcut { bottom } = chart.links[id].kind()
            && let Some(mut link) = build_chain(bottom, workspace, automaton, chart)?
        {
            link.previous = next;
            chart.links[id] = link;
        }
    }
    Ok(())
}

/// Adds the edges of the chain above the phrase `bottom`, and gives the link that makes its top.
fn build_chain(
    bottom: EdgeId,
    workspace: &mut Workspace,
    automaton: &mut Automaton,
    chart: &mut Chart,
) -> Result<Option<Link>, Halt> {
    let Edge { prediction, end, .. } = chart[bottom];
    let Content::Phrase(category) = chart[bottom].content() else { return Ok(None) };
    let mut phrase = ChainPhrase { prediction, category };
    let mut below = bottom;
    let mut last_link = None;

    while let Some(completion) = OnlyCompletion::of(phrase, workspace, automaton, chart)? {
        let OnlyCompletion { waiter, transition, item, mother } = completion;
        let state = automaton.transitions()[transition].state;
        let dotted = chart.push_edge(Edge::dotted(mother.prediction, state, end));
        let read = LinkKind::ReadPhrase { dotted: waiter.edge, phrase: below, transition };
        chart.push_link(dotted, Link::new(read));

        let completed = Link::new(LinkKind::Completed { dotted, item });
        below = chart.push_edge(Edge::phrase(mother.prediction, mother.category, end));
        chart.push_link(below, completed);
        last_link = Some(completed);
        phrase = mother;
    }
    Ok(last_link)
}
