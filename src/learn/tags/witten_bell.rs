//! The probability of a terminal given a list of conditions, with Witten and Bell's (1991)
//! interpolation.
//!
//! A *context* is the first few conditions. Each context mixes its own counts with the estimate of
//! the context that is one shorter, and trusts that estimate the more, the more different terminals
//! it has seen:
//!
//! ```text
//! P(t | context) = (count(t) + types × P(t | shorter context)) / (tokens + types)
//! ```

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::grammar::Terminal;
use super::options::TagsOptions;
use crate::text::SharedSort;

/// What a terminal is predicted from, the weightiest first.
pub(super) type Conditions = [Terminal; TagsOptions::MAX_ORDER - 1];

/// A terminal that followed some conditions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Event {
    pub conditions: Conditions,
    pub terminal: Terminal,
}

/// A node of the trie. Both its ranges are sorted, for binary search.
struct Context {
    last_condition: Terminal,
    /// The contexts that add one more condition to this one.
    longer: Range<usize>,
    followers: Range<usize>,
    /// The sum of the followers' counts.
    tokens: f64,
}

/// A terminal that was seen in a context.
struct Follower {
    terminal: Terminal,
    count: f64,
}

/// A context that waits for its turn to be put into the trie.
struct Waiting<'a> {
    last_condition: Terminal,
    length: usize,
    /// The events that start with its conditions, each with its count.
    events: &'a [(Event, f64)],
}

/// A trie of contexts in breadth-first order, whose root is the empty one.
pub(super) struct WittenBell {
    contexts: Vec<Context>,
    followers: Vec<Follower>,
}

impl WittenBell {
    /// A model that looks at the first `depth` conditions of each event.
    pub fn new(counts: FxHashMap<Event, f64>, depth: usize) -> WittenBell {
        let mut events: Vec<(Event, f64)> = counts.into_iter().collect();
        events.shared_sort_by_key(|&(event, _)| event);

        let mut model = WittenBell { contexts: Vec::new(), followers: Vec::new() };
        let root = Waiting { last_condition: Terminal::BOUNDARY, length: 0, events: &events };
        let mut queue = VecDeque::from([root]);
        while let Some(Waiting { last_condition, length, events }) = queue.pop_front() {
            // The contexts in the queue will follow this one in the trie, in the same order.
            let first_in_queue = model.contexts.len() + 1;
            let first_longer = first_in_queue + queue.len();
            if length < depth {
                let condition = |(event, _): &(Event, f64)| event.conditions[length];
                for events in events.chunk_by(|one, other| condition(one) == condition(other)) {
                    let last_condition = condition(&events[0]);
                    queue.push_back(Waiting { last_condition, length: length + 1, events });
                }
            }
            let longer = first_longer..first_in_queue + queue.len();

            let followers = model.add_followers(events);
            let tokens = model.followers[followers.clone()].iter().map(|each| each.count).sum();
            model.contexts.push(Context { last_condition, longer, followers, tokens });
        }
        model
    }

    fn add_followers(&mut self, events: &[(Event, f64)]) -> Range<usize> {
        let mut counts: BTreeMap<Terminal, f64> = BTreeMap::new();
        for (event, count) in events {
            *counts.entry(event.terminal).or_default() += count;
        }
        let first = self.followers.len();
        self.followers
            .extend(counts.into_iter().map(|(terminal, count)| Follower { terminal, count }));
        first..self.followers.len()
    }

    pub fn log_probability(&self, conditions: Conditions, terminal: Terminal) -> f64 {
        // Below the empty context lies an even share for each terminal, and for one more.
        let mut context = &self.contexts[0];
        let uniform = 1.0 / (context.followers.len() + 1) as f64;
        let mut probability = self.interpolate(context, terminal, uniform);

        for condition in conditions {
            let longer = &self.contexts[context.longer.clone()];
            let Ok(index) = longer.binary_search_by_key(&condition, |each| each.last_condition)
            else {
                break;
            };
            context = &longer[index];
            probability = self.interpolate(context, terminal, probability);
        }
        probability.ln()
    }

    fn interpolate(&self, context: &Context, terminal: Terminal, shorter: f64) -> f64 {
        let followers = &self.followers[context.followers.clone()];
        if followers.is_empty() {
            return shorter;
        }
        let found = followers.binary_search_by_key(&terminal, |follower| follower.terminal);
        let count = found.map_or(0.0, |index| followers[index].count);
        let types = followers.len() as f64;
        (count + types * shorter) / (context.tokens + types)
    }
}
