//! From the rules that end in a state to its finals: equal mothers count once, outputs come off,
//! and the further heads of a type-0 rule become pending symbols.
//!
//! A pending symbol goes into a vertex, apart from the mother. If the two share a variable, a
//! structure or a disjunction, the symbol is also pushed on a stack that is threaded through the
//! categories between here and where it is read, as in Pereira's extraposition grammars.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::arrivals::{Arrival, pending_category};
use super::merge::{groups, marks};
use super::{Automaton, CategoryId, Factor, Final, Halt, NONE, PendingSymbol};
use crate::disjunction::{Checker, Constraints, Strength, places, touches};
use crate::grammar::{NonterminalId, Pc, Step};
use crate::term::{Heap, Interned, Tag, Term, sym};
use crate::text::Exhausted;

/// Mothers that are written differently are compared reading by reading if they have this few.
const MAX_COMPARED_READINGS: usize = 256;

/// What a mother says, however its disjunctions happen to be written and checked.
#[derive(PartialEq)]
enum Meaning {
    Readings(FxHashSet<Interned>),
    Description(Interned),
}

/// A rule's result on the heap.
struct Thawed {
    mother: Term,
    constraints: Constraints,
    thread: Term,
    pending: Term,
}

impl Automaton {
    pub fn root_count(&self, pc: Pc) -> usize {
        3 + usize::from(
            matches!(self.grammar.step(pc), Step::Finish(finish) if !finish.pending.is_empty()),
        )
    }

    fn instantiate_result(&mut self, pc: Pc, interned: Interned) -> Thawed {
        let count = self.root_count(pc);
        let roots = self.interner.instantiate(&mut self.machine.heap, interned, count);
        let (mother, open, thread, pending) =
            (roots[0], roots[1], roots[2], roots.get(3).copied().unwrap_or(Term::NIL));
        let mut constraints = Constraints::default();
        constraints.add_term(&mut self.machine.heap, open);
        Thawed { mother, constraints, thread, pending }
    }

    /// Adds a final for each different mother. Tells whether readings were merged.
    pub fn add_finals(&mut self, ended: &mut [Arrival], first_item: usize) -> Result<bool, Halt> {
        let (mut to, mut merges_readings) = ((self.items.len() - first_item) as u32, false);
        if ended.iter().any(|arrival| arrival.interned != ended[0].interned) {
            self.interner.reset(&mut self.machine.heap);
            self.identify_equivalents(ended)
                .map_err(self.grammar.clone().exhausted(ended[0].pc))?;
            self.require_distinct_outputs(ended)?;
        }
        for group in groups(ended) {
            let (arrival, merged) = self.merge(group, to)?;
            let (rule, mut factor) =
                (self.grammar.code[arrival.pc as usize].rule, arrival.factor.clone());
            let id = self.grammar.rule(rule).head;
            let (category, pending) = match arrival.interned {
                None => (id.0, NONE),
                _ if arrival.category != NONE => (arrival.category, NONE),
                Some(interned)
                    if self.root_count(arrival.pc) == 3 && self.outputs.of(id).is_empty() =>
                {
                    (self.catalogue.category(id, interned, false), NONE)
                }
                Some(interned) => {
                    self.interner.reset(&mut self.machine.heap);
                    let result = self.instantiate_result(arrival.pc, interned);
                    let Some(parts) = self
                        .take_apart(id, result, &mut factor)
                        .map_err(self.grammar.clone().exhausted(arrival.pc))?
                    else {
                        let traces = self
                            .traces
                            .iter()
                            .rev()
                            .take(if merged { usize::MAX } else { 1 })
                            .take_while(|trace| trace.to == to)
                            .count();
                        self.traces.truncate(self.traces.len() - traces.min(group.len()));
                        continue;
                    };
                    parts
                }
            };
            self.finals.push(Final {
                rule,
                category,
                pending,
                factor: self.catalogue.factor(&factor),
            });
            (to, merges_readings) = (to + 1, merges_readings | merged);
        }
        Ok(merges_readings)
    }

    /// Gives mothers with the same readings the same interned form, so that they count once at any
    /// strength of checking.
    fn identify_equivalents(&mut self, ended: &mut [Arrival]) -> Result<(), Exhausted> {
        if !ended.iter().any(|arrival| arrival.is_disjunctive) {
            return Ok(());
        }
        let mut meanings: Vec<(Meaning, Option<Interned>)> = Vec::new();
        let mut by_key = rustc_hash::FxHashMap::default();
        for arrival in ended {
            let Some(interned) = arrival.interned else { continue };
            let mark = self.machine.heap.snapshot();
            let meaning = self.meaning(arrival.pc, interned)?;
            self.machine.heap.rollback(mark);
            let key = match &meaning {
                Meaning::Readings(readings) => {
                    readings.iter().map(|reading| u64::from(reading.0)).sum::<u64>()
                }
                Meaning::Description(interned) => u64::from(interned.0),
            };
            let similar: &mut Vec<usize> = by_key.entry(key).or_default();
            match similar.iter().find(|&&index| meanings[index].0 == meaning) {
                Some(&index) if arrival.interned == meanings[index].1 => {}
                Some(&index) => {
                    // The first one's preferences now stand for this one's. They must not make a
                    // reading of this one seem worse than it is, so the worst of them is made up for.
                    arrival.interned = meanings[index].1;
                    if let Some(first) = arrival.interned.filter(|_| self.settings.expand) {
                        let open = self.instantiate_result(arrival.pc, first).constraints.open;
                        let checker =
                            Checker::new(&self.grammar.disjunctions, &[], &mut self.budget);
                        arrival.factor.log_preference -=
                            open.iter().map(|open| checker.worst(open.disjunction)).sum::<f64>();
                    }
                }
                None => {
                    similar.push(meanings.len());
                    meanings.push((meaning, arrival.interned));
                }
            }
        }
        Ok(())
    }

    fn meaning(&mut self, pc: Pc, interned: Interned) -> Result<Meaning, Exhausted> {
        let Thawed { mother, mut constraints, thread, pending } =
            self.instantiate_result(pc, interned);
        let (heap, roots) = (&mut self.machine.heap, [mother, thread, pending]);
        let mut checker = Checker::new(&self.grammar.disjunctions, &[], &mut self.budget);
        if !checker.check(heap, &mut constraints, Strength::Full)? {
            return Ok(Meaning::Readings(FxHashSet::default()));
        }
        checker.take_unreachable(heap, &mut constraints, &roots, true);
        let few = checker
            .count(heap, &mut self.interner, constraints.open.clone(), Some(&roots))
            .is_ok_and(|count| count <= MAX_COMPARED_READINGS.into());
        if few
            && let Some(readings) = checker.outcomes(
                heap,
                &mut self.interner,
                &constraints,
                &roots,
                MAX_COMPARED_READINGS,
            )?
        {
            return Ok(Meaning::Readings(readings));
        }
        let open = constraints.to_term(heap);
        let interned = self.interner.intern(
            heap,
            &[mother, thread, pending, open],
            self.settings.limits.term_size,
        );
        interned.map(Meaning::Description).map_err(|_| Exhausted::TermSize)
    }

    /// Fails if two mothers that differ here might be equal once their daughters' outputs are in.
    fn require_distinct_outputs(&mut self, ended: &[Arrival]) -> Result<(), Halt> {
        // Marks come from daughters, and an entry has none.
        let is_entry =
            |arrival: &Arrival| matches!(self.grammar.step(arrival.pc), Step::Entry { .. });
        if self.outputs.is_empty() || ended.iter().all(is_entry) {
            return Ok(());
        }
        self.interner.reset(&mut self.machine.heap);
        let mut results = Vec::new();
        for (pc, interned) in
            ended.iter().filter_map(|arrival| Some((arrival.pc, arrival.interned?)))
        {
            let Thawed { mother, thread, pending, .. } = self.instantiate_result(pc, interned);
            let result = self.machine.heap.new_compound(sym::NODE, &[mother, thread, pending]);
            results.push((interned, result, !marks(&self.machine.heap, &[result]).is_empty()));
        }
        for one in results.iter().filter(|result| result.2) {
            self.budget.spend(results.len() as u64)?;
            if results
                .iter()
                .any(|other| other.0 != one.0 && may_be_equal(&self.machine.heap, one.1, other.1))
            {
                return Err(Halt::NeedsOutputs);
            }
        }
        Ok(())
    }

    /// The category that goes on the chart, and the pending symbols. `None` if the disjunctions
    /// that only outputs could reach have no solution.
    fn take_apart(
        &mut self,
        id: NonterminalId,
        result: Thawed,
        factor: &mut Factor,
    ) -> Result<Option<(CategoryId, u32)>, Exhausted> {
        let Thawed { mother, mut constraints, mut thread, pending } = result;
        let (collector, machine, _) = self.collector();
        let heap = &mut machine.heap;
        let mother = collector.without_outputs(heap, id, mother);
        let mut heads: Vec<(Option<NonterminalId>, Term)> = Vec::new();
        for symbol in heap.items(pending).0 {
            heads.push(match pending_category(collector.grammar, heap, symbol) {
                Some((id, category)) => (Some(id), collector.without_outputs(heap, id, category)),
                None => (None, symbol),
            });
        }
        let (mut symbols, mut entangled) = (SmallVec::<[PendingSymbol; 4]>::new(), Vec::new());
        for (index, &(nonterminal, head)) in heads.iter().enumerate() {
            let Some(nonterminal) = nonterminal else {
                symbols.push(PendingSymbol::Word(self.token(head, None, true)?));
                continue;
            };
            let heap = &mut self.machine.heap;
            let others =
                heads.iter().enumerate().filter(|other| other.0 != index).map(|other| other.1.1);
            let (ours, theirs) = (
                places(heap, &[head]),
                places(heap, &others.chain([mother, thread]).collect::<Vec<_>>()),
            );
            let shares =
                ours.iter().any(|place| !place.is(Tag::Compound) && theirs.contains(place));
            let mut own_thread = Term::NIL;
            if shares || constraints.open.iter().any(|open| touches(heap, open, &ours)) {
                let rest = heap.new_variable();
                let stack = heap.new_list(&[head], rest);
                own_thread = heap.new_compound(sym::THREAD, &[stack, rest]);
                entangled.push(head);
            }
            symbols.push(PendingSymbol::Category(
                self.category_id(nonterminal, [head, Term::NIL, own_thread])?,
            ));
        }
        let (mut collector, machine, budget) = self.collector();
        let heap = &mut machine.heap;
        if !entangled.is_empty() {
            let [before, now] =
                heap.destructure(thread, sym::THREAD).unwrap_or_else(|| [heap.new_variable(); 2]);
            let after = heap.new_list(&entangled, now);
            thread = heap.new_compound(sym::THREAD, &[before, after]);
        }
        if !constraints.open.is_empty() {
            let mut checker = Checker::new(&collector.grammar.disjunctions, &[], budget);
            if !collector.settle(&mut checker, heap, &mut constraints, &[mother, thread], factor)? {
                return Ok(None);
            }
            factor.log_preference += constraints.log_preference;
        }
        let open = constraints.to_term(heap);
        Ok(Some((self.category_id(id, [mother, open, thread])?, self.catalogue.pending(&symbols))))
    }

    /// The number of a category without outputs, with its open disjunctions and its thread.
    pub fn category_id(
        &mut self,
        id: NonterminalId,
        roots @ [category, _, thread]: [Term; 3],
    ) -> Result<CategoryId, Exhausted> {
        if roots.iter().all(|root| root.is_constant()) {
            return Ok(id.0);
        }
        let (mut collector, machine, _) = self.collector();
        let interned = collector.intern(&mut machine.heap, &roots)?;
        Ok(collector.category(&mut machine.heap, id, [category, thread], interned))
    }
}

/// Whether some values of the marks could make two terms variants of each other. It may say yes
/// where the answer is no.
fn may_be_equal(heap: &Heap, one: Term, other: Term) -> bool {
    let is_mark = |term| heap.destructure::<3>(term, sym::OUTPUT).is_some();
    let mut todo = vec![(one, other)];
    while let Some((one, other)) = todo.pop() {
        let (one, other) = (heap.dereference(one), heap.dereference(other));
        if is_mark(one) || is_mark(other) {
            // An output is never a proper part of itself.
            let (mark, term) = if is_mark(one) { (one, other) } else { (other, one) };
            if !is_mark(term)
                && heap.argument(mark, 2) == Term::index(1)
                && marks(heap, &[term]).contains(&mark)
            {
                return false;
            }
        } else if one.is(Tag::Variable) || other.is(Tag::Variable) || one == other {
            // A disjunction may yet bind the variable.
        } else if one.is(Tag::Structure) && other.is(Tag::Structure) {
            todo.extend(
                heap.features(one)
                    .iter()
                    .filter_map(|pair| Some((pair[1], heap.feature(other, pair[0].symbol())?))),
            );
        } else if one.is(Tag::Compound)
            && other.is(Tag::Compound)
            && heap.functor(one) == heap.functor(other)
        {
            todo.extend(
                heap.arguments(one).iter().copied().zip(heap.arguments(other).iter().copied()),
            );
        } else {
            return false;
        }
    }
    true
}
