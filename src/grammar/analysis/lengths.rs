//! Bounds on the lengths of phrases, found without parsing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::disjunction::{Checker, Constraints};
use crate::grammar::{Category, Grammar, NonterminalId, Rule, Start, Step};
use crate::term::{Copier, Heap, Stored, Term};
use crate::text::{Budget, Limits};

/// The search for the longest sentence gives up at this depth, this size of a category, and this
/// many rules tried.
const MAX_DEPTH: usize = 2000;
const MAX_CELLS: usize = 1000;
const MAX_TRIED: usize = 2_000_000;

/// The length of the way through a rule that `prefer` likes best, going through each loop once.
/// `None` if every way meets a category without a length.
fn through(
    grammar: &Grammar,
    rule: &Rule,
    prefer: fn(usize, usize) -> usize,
    mut length_of: impl FnMut(&Category) -> Option<usize>,
) -> Option<usize> {
    let mut reached =
        smallvec::SmallVec::<[_; 16]>::from_elem(None, (rule.end - rule.start) as usize);
    reached[0] = Some(0usize);
    for (pc, step) in grammar.steps(rule) {
        let own = match step {
            Step::Call(category) => length_of(category),
            step => Some(usize::from(step.reads_word())),
        };
        let Some((before, own)) = reached[(pc - rule.start) as usize].zip(own) else { continue };
        for next in step.successors(pc).filter(|&next| next > pc) {
            let (slot, length) =
                (&mut reached[(next - rule.start) as usize], before.saturating_add(own));
            *slot = Some(slot.map_or(length, |other| prefer(other, length)));
        }
    }
    reached.pop()?
}

/// For each nonterminal the fewest words, whatever its features, by Knuth's generalisation of
/// Dijkstra's algorithm; `None` if it derives nothing. Those that are `given` may have no words.
pub fn shortest(grammar: &Grammar, given: impl Fn(NonterminalId) -> bool) -> Vec<Option<usize>> {
    let (mut lengths, callers) = (vec![None; grammar.nonterminals.len()], grammar.callers());
    let offer = |rule: &Rule, lengths: &[Option<usize>]| {
        let length = through(grammar, rule, usize::min, |call| lengths[call.nonterminal.index()]);
        Some(Reverse((length?, rule.head)))
    };
    let is_given = |&id: &NonterminalId| {
        given(id) || grammar.nonterminal(id).has_clauses || grammar.nonterminal(id).can_be_pending
    };
    let mut agenda: BinaryHeap<_> = (grammar.rules.iter().filter_map(|rule| offer(rule, &lengths)))
        .chain(grammar.nonterminal_ids().filter(is_given).map(|id| Reverse((0, id))))
        .collect();
    while let Some(Reverse((length, id))) = agenda.pop() {
        if lengths[id.index()].is_none() {
            lengths[id.index()] = Some(length);
            let open =
                callers[id.index()].iter().filter(|rule| lengths[rule.head.index()].is_none());
            agenda.extend(open.filter_map(|rule| offer(rule, &lengths)));
        }
    }
    lengths
}

/// A length that no sentence exceeds, if one can be shown. Features are passed down from the start,
/// so `np{per: 1}` can be finite where `np` is not; goals are taken to succeed.
pub fn longest(grammar: &Grammar, start: &Start) -> Option<usize> {
    let mut search = Descent {
        grammar,
        shortest: shortest(grammar, |_| false),
        heap: Heap::default(),
        known: FxHashMap::default(),
        open: FxHashSet::default(),
        tried: 0,
    };
    let (nonterminal, heap) = (grammar.nonterminal(start.nonterminal), &mut search.heap);
    let mut constraints = Constraints::default();
    let category = nonterminal.instantiate(&start.description, heap, &mut constraints.open);
    let mut cases = Vec::new();
    let mut keep = |heap: &mut Heap, _: &Constraints| {
        cases.push(heap.store(&[category]));
        true
    };
    let budget = &mut Budget::start(&Limits { inferences: 100_000, ..Limits::default() });
    Checker::new(&grammar.disjunctions, &[], budget)
        .split(heap, &constraints, &[category], &mut keep)
        .ok()?;
    cases.iter().try_fold(0, |longest: usize, case| {
        let category = search.heap.load(case);
        Some(longest.max(search.longest(start.nonterminal, category).ok()?.unwrap_or(0)))
    })
}

struct Unbounded;

struct Descent<'a> {
    grammar: &'a Grammar,
    shortest: Vec<Option<usize>>,
    heap: Heap,
    /// For each call, up to variants; `None` if no rule fits it.
    known: FxHashMap<Stored, Option<usize>>,
    open: FxHashSet<Stored>,
    tried: usize,
}

impl Descent<'_> {
    fn longest(&mut self, id: NonterminalId, category: Term) -> Result<Option<usize>, Unbounded> {
        let (grammar, nonterminal) = (self.grammar, self.grammar.nonterminal(id));
        let call = Copier::default().variant(&mut self.heap, &[category], MAX_CELLS);
        let call = call.map_err(|_| Unbounded)?;
        if let Some(&known) = self.known.get(&call) {
            return Ok(known);
        }
        self.tried += nonterminal.rules.len();
        let is_too_much = self.tried > MAX_TRIED || self.open.len() > MAX_DEPTH;
        if is_too_much || nonterminal.has_clauses || !self.open.insert(call.clone()) {
            return Err(Unbounded);
        }
        let mut longest = nonterminal.can_be_pending.then_some(0);
        for &rule in &nonterminal.rules {
            let mark = self.heap.snapshot();
            longest = longest.max(self.by_rule(grammar.rule(rule), category)?);
            self.heap.rollback(mark);
        }
        self.open.remove(&call);
        self.known.insert(call, longest);
        Ok(longest)
    }

    fn by_rule(&mut self, rule: &Rule, category: Term) -> Result<Option<usize>, Unbounded> {
        let (grammar, mut slots) = (self.grammar, vec![Term::UNSET; rule.slot_count()]);
        let has = |test: fn(&Step) -> bool| grammar.steps(rule).any(|(_, step)| test(step));
        let fits = match grammar.step(rule.end - 1) {
            Step::Finish(finish) => finish.head.unify(category, false, &mut self.heap, &mut slots),
            _ => true,
        };
        let least = |call: &Category| self.shortest[call.nonterminal.index()];
        if !fits || through(grammar, rule, usize::min, least).is_none() {
            return Ok(None);
        }
        if rule.is_procedural || has(|step| matches!(step, Step::Repeat(_))) {
            return Err(Unbounded);
        }
        let branches = has(|step| matches!(step, Step::Fork(_)));
        for (_, step) in grammar.steps(rule).filter(|_| !branches) {
            if let Step::Unify(sides) = step
                && !sides[1].unify(
                    sides[0].build(&mut self.heap, &mut slots),
                    &mut self.heap,
                    &mut slots,
                )
            {
                return Ok(None);
            }
        }
        let mut is_unbounded = false;
        let length = through(grammar, rule, usize::max, |call| {
            let (id, mark) = (call.nonterminal, self.heap.snapshot());
            let daughter = call.build(grammar.nonterminal(id), &mut self.heap, &mut slots.clone());
            let length = daughter.filter(|_| !is_unbounded).map(|term| self.longest(id, term));
            self.heap.rollback(mark);
            length?.map_err(|_| is_unbounded = true).ok()?
        });
        if is_unbounded { Err(Unbounded) } else { Ok(length) }
    }
}
