//! Making one of the arrivals that count once, and keeping the traces of how each came about.

use rustc_hash::FxHashMap;

use super::arrivals::Arrival;
use super::{Automaton, Factor, Halt, Item, Trace, TransitionId, UNIT, indexes};
use crate::term::{Heap, Tag, Term, sym};

impl Automaton {
    /// Adds an item for each different arrival. Tells whether readings were merged.
    pub fn add_items(&mut self, waiting: &mut [Arrival]) -> Result<bool, Halt> {
        let (first_item, mut merges_readings) = (self.items.len(), false);
        for same_step in waiting.chunk_by_mut(|one, other| one.pc == other.pc) {
            for group in groups(same_step) {
                let to = (self.items.len() - first_item) as u32;
                let (arrival, merged) = self.merge(group, to)?;
                let factor = self.catalogue.factor(&arrival.factor);
                self.items.push(Item {
                    pc: arrival.pc,
                    bindings: arrival.interned,
                    call: arrival.call,
                    factor,
                    is_disjunctive: arrival.is_disjunctive,
                });
                merges_readings |= merged;
            }
        }
        Ok(merges_readings)
    }

    /// Makes one of arrivals that count once, at the best weight, and records how it came about.
    /// The others' traces are kept only where their readings may differ.
    pub fn merge<'a>(
        &mut self,
        group: &'a mut [Arrival],
        to: u32,
    ) -> Result<(&'a Arrival, bool), Halt> {
        let trace = |arrival: &Arrival, loss| Trace {
            to,
            from: arrival.from.0,
            pc: arrival.from.1,
            events: arrival.events.clone(),
            loss,
        };
        if let [only] = group {
            self.traces.push(trace(only, UNIT));
            return Ok((only, false));
        } else if self.has_inexact_mark(&group[0]) {
            return Err(Halt::NeedsOutputs);
        }
        let own_weight = |arrival: &Arrival| {
            self.grammar.rule_at(arrival.pc).log_weight + arrival.factor.log_weight
        };
        group.sort_by(|one, other| own_weight(other).total_cmp(&own_weight(one)));
        let merges_readings = group.iter().any(|arrival| arrival.is_disjunctive);
        let (best, mut log_preference) = (own_weight(&group[0]), f64::NEG_INFINITY);
        for arrival in if merges_readings { &*group } else { &group[..1] } {
            let loss = if own_weight(arrival) < best { own_weight(arrival) - best } else { 0.0 };
            log_preference = log_preference.max(arrival.factor.log_preference + loss);
            let loss = self.catalogue.factor(&Factor { log_preference: loss, ..Factor::UNIT });
            self.traces.push(trace(arrival, loss));
        }
        (group[0].is_disjunctive, group[0].factor.log_preference) =
            (merges_readings, log_preference);
        Ok((&group[0], merges_readings))
    }

    fn has_inexact_mark(&mut self, arrival: &Arrival) -> bool {
        let Some(interned) = arrival.interned.filter(|_| !self.outputs.is_empty()) else {
            return false;
        };
        let rule = self.grammar.rule_at(arrival.pc);
        let count = if arrival.pc + 1 == rule.end {
            self.root_count(arrival.pc)
        } else {
            rule.slot_count() + 1
        };
        self.interner.reset(&mut self.machine.heap);
        let roots = self.interner.instantiate(&mut self.machine.heap, interned, count).to_vec();
        marks(&self.machine.heap, &roots)
            .iter()
            .any(|&mark| self.machine.heap.argument(mark, 2) == Term::index(0))
    }

    /// The traces of one item or final of a transition's state; the best is first.
    #[inline]
    pub fn traces_to(&self, transition: TransitionId, to: u32) -> &[Trace] {
        let traces = &self.traces[indexes(&self.transitions[transition as usize].traces)];
        // Each has a trace, so if the last has its own position, none has two.
        if traces.last().is_some_and(|last| last.to as usize + 1 == traces.len()) {
            return traces.get(to as usize).map_or(&[], std::slice::from_ref);
        }
        &traces[traces.partition_point(|trace| trace.to < to)
            ..traces.partition_point(|trace| trace.to <= to)]
    }
}

/// Brings equal arrivals together, keeping the order of their first occurrences.
pub fn groups(arrivals: &mut [Arrival]) -> impl Iterator<Item = &mut [Arrival]> {
    if arrivals.len() > 2 {
        let mut first = FxHashMap::default();
        arrivals.sort_by_cached_key(|arrival| {
            let next = first.len();
            *first.entry(arrival.interned).or_insert(next)
        });
    }
    arrivals.chunk_by_mut(|one, other| one.interned == other.interned)
}

/// The marks in `roots` that stand for daughters' outputs.
pub fn marks(heap: &Heap, roots: &[Term]) -> Vec<Term> {
    let (mut todo, mut found, mut seen) =
        (roots.to_vec(), Vec::new(), rustc_hash::FxHashSet::default());
    while let Some(term) = todo.pop() {
        let term = heap.dereference(term);
        if term.is(Tag::Compound) && heap.functor(term) == Term::functor(sym::OUTPUT, 3) {
            found.push(term);
        } else if seen.insert(term) {
            todo.extend(
                heap.arguments(term).iter().chain(heap.features(term).iter().map(|pair| &pair[1])),
            );
        }
    }
    found
}
