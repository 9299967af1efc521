//! The ways in which one application of a rule came about.
//!
//! The forest gives the transitions that led from a root state to a completed item. Each transition
//! has traces, which say from which earlier item each of its items came. So a *way* is found
//! backwards, from the completed item, and has one trace for each transition.
//!
//! Nearly always there is just one. There are several where the automaton has merged items that
//! differ in their disjuncts, since each may have readings that the others lack.

use smallvec::SmallVec;

use crate::chart::automaton::{Automaton, CompletedId, Source, Trace, TransitionId};
use crate::grammar::RuleId;

/// The traces of one way, from the start of the rule to its end. A rule that begins with a given
/// word has no trace for the transition to the root state.
pub type Way = SmallVec<[Trace; 4]>;

/// One application of a rule in a derivation.
pub struct Application {
    /// The transition to the root state, and then one for each daughter.
    pub transitions: SmallVec<[TransitionId; 4]>,
    /// The completed item that ends it, in the target of the last transition.
    pub item: CompletedId,
}

impl Application {
    /// The rule that was applied. If several count as one here, it is the best of them.
    #[inline]
    pub fn rule(&self, automaton: &Automaton) -> RuleId {
        automaton.states()[self.item].rule
    }

    /// Puts the application's way into `way`, and returns `true`, if it has exactly one.
    #[inline]
    pub fn find_only_way(&self, automaton: &Automaton, way: &mut Way) -> bool {
        way.clear();
        let mut traces = self.last_traces(automaton);
        while let [only] = traces {
            way.push(*only);
            match self.traces_before(automaton, way) {
                Some(earlier) => traces = earlier,
                None => {
                    way.reverse();
                    return true;
                }
            }
        }
        false
    }

    /// The first `most` ways, with the best first.
    pub fn ways(&self, automaton: &Automaton, most: usize) -> Vec<Way> {
        let mut ways = Vec::new();
        let mut backwards = Way::new();
        // For each trace in `backwards`, and for the next one, the alternatives still to be tried.
        let mut untried = vec![self.last_traces(automaton).iter()];
        while ways.len() < most
            && let Some(alternatives) = untried.last_mut()
        {
            let Some(&trace) = alternatives.next() else {
                untried.pop();
                backwards.pop();
                continue;
            };
            backwards.push(trace);
            if let Some(earlier) = self.traces_before(automaton, &backwards) {
                untried.push(earlier.iter());
            } else {
                ways.push(backwards.iter().rev().copied().collect());
                backwards.pop();
            }
        }
        ways
    }

    /// The traces of the completed item.
    #[inline]
    fn last_traces<'a>(&self, automaton: &'a Automaton) -> &'a [Trace] {
        let Some(&last) = self.transitions.last() else { return &[] };
        let state = &automaton.states()[automaton.transitions()[last].state];
        let target = state.items.len() as u32 + state.completed.offset_of(self.item);
        automaton.transitions().traces_to(last, target)
    }

    /// The traces that can come before the end of a way, which is given from its last trace
    /// backwards. Gives `None` if it has reached the start of the rule.
    #[inline]
    fn traces_before<'a>(
        &self,
        automaton: &'a Automaton,
        backwards: &[Trace],
    ) -> Option<&'a [Trace]> {
        let Source::Item { offset, .. } = backwards.last()?.source else { return None };
        let &transition = self.transitions.iter().rev().nth(backwards.len())?;
        Some(automaton.transitions().traces_to(transition, offset))
    }
}
