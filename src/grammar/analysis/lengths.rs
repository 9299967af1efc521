//! Bounds on the lengths of phrases, found without parsing.
//!
//! Generation lists sentences by length, so it wants to know where to begin and whether it can ever
//! stop. The lints want to know which nonterminals derive nothing at all. Both bounds are safe
//! rather than exact: goals are taken to succeed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::disjunction::{Checker, Constraints};
use crate::grammar::runner::Strict;
use crate::grammar::{Category, Grammar, NonterminalId, Rule, Start, Step};
use crate::term::{Copier, Heap, Stored, Term};
use crate::text::{Budget, Limits};

// The search for the longest sentence gives up at any of these limits.
/// The most calls inside one another.
const MAX_DEPTH: usize = 2000;
/// The largest category.
const MAX_CATEGORY_CELLS: usize = 1000;
/// The most rules that are tried in all.
const MAX_RULES_TRIED: usize = 2_000_000;
/// The effort that may go into deciding the start's disjunctions.
const MAX_START_INFERENCES: u64 = 100_000;

/// For each nonterminal, the fewest words that it can have, whatever its features. It is `None` for
/// one that derives nothing. Those that are `given` are taken to need no words.
///
/// This is Knuth's generalisation of Dijkstra's algorithm: the shortest length on the agenda is
/// final, and the rules that call its nonterminal are then measured again.
pub fn shortest(grammar: &Grammar, given: impl Fn(NonterminalId) -> bool) -> Vec<Option<usize>> {
    shortest_given(grammar, &given)
}

fn shortest_given(grammar: &Grammar, given: &dyn Fn(NonterminalId) -> bool) -> Vec<Option<usize>> {
    let mut lengths = vec![None; grammar.nonterminals.len()];
    let mut agenda = BinaryHeap::new();
    for rule in &grammar.rules {
        if let Some(length) = shortest_by_rule(grammar, rule, &lengths) {
            agenda.push(Reverse((length, rule.head)));
        }
    }
    for id in grammar.nonterminal_ids() {
        let nonterminal = grammar.nonterminal(id);
        if given(id) || nonterminal.has_clauses || nonterminal.can_be_pushed_back {
            agenda.push(Reverse((0, id)));
        }
    }

    let callers = grammar.callers();
    while let Some(Reverse((length, id))) = agenda.pop() {
        if lengths[id.index()].is_some() {
            continue;
        }
        lengths[id.index()] = Some(length);
        for rule in &callers[id.index()] {
            if lengths[rule.head.index()].is_none()
                && let Some(length) = shortest_by_rule(grammar, rule, &lengths)
            {
                agenda.push(Reverse((length, rule.head)));
            }
        }
    }
    lengths
}

fn shortest_by_rule(grammar: &Grammar, rule: &Rule, lengths: &[Option<usize>]) -> Option<usize> {
    best_way(grammar, rule, usize::min, &mut |daughter| lengths[daughter.nonterminal.index()])
}

/// The length of the way through a rule that `prefer` likes best, going through each loop once. It
/// is `None` if every way meets a daughter to which `length_of` gives no length.
fn best_way(
    grammar: &Grammar,
    rule: &Rule,
    prefer: fn(usize, usize) -> usize,
    length_of: &mut dyn FnMut(&Category) -> Option<usize>,
) -> Option<usize> {
    let mut length_before: SmallVec<[Option<usize>; 16]> = smallvec![None; rule.steps().len()];
    length_before[0] = Some(0);
    for (pc, step) in grammar.steps(rule) {
        let own = match step {
            Step::Call(daughter) => length_of(daughter),
            _ => Some(usize::from(step.reads_word())),
        };
        let (Some(before), Some(own)) = (length_before[rule.offset_of(pc)], own) else { continue };

        let length = before.saturating_add(own);
        for next in step.successors(pc).filter(|&next| next > pc) {
            let best = &mut length_before[rule.offset_of(next)];
            *best = Some(best.map_or(length, |other| prefer(other, length)));
        }
    }
    length_before[rule.offset_of(rule.last_step())]
}

/// A length that no sentence exceeds, if one can be shown. Features are passed down from the start,
/// so `np{per: 1}` can be finite where `np` is not.
pub fn longest(grammar: &Grammar, start: &Start) -> Option<usize> {
    let mut search = LongestSearch {
        grammar,
        shortest: shortest(grammar, |_| false),
        heap: grammar.new_heap(),
        known: FxHashMap::default(),
        under_way: FxHashSet::default(),
        rules_tried: 0,
    };

    let mut longest = 0;
    for case in start_cases(grammar, start, &mut search.heap)? {
        let category = search.heap.load(&case);
        let length = search.by_category(start.nonterminal, category).ok()?;
        longest = longest.max(length.unwrap_or(0));
    }
    Some(longest)
}

/// The start category, with its disjunctions decided in each possible way.
fn start_cases(grammar: &Grammar, start: &Start, heap: &mut Heap) -> Option<Vec<Stored>> {
    let mut constraints = Constraints::default();
    let nonterminal = grammar.nonterminal(start.nonterminal);
    let category = nonterminal.instantiate(&start.description, heap, &mut constraints.open);

    let mut cases = Vec::new();
    let mut keep = |heap: &mut Heap, _: &Constraints| {
        cases.push(heap.store(&[category]));
        true
    };
    let mut budget =
        Budget::start(&Limits { inferences: MAX_START_INFERENCES, ..Limits::default() });
    let mut checker = Checker::new(&grammar.disjunctions, &[], &mut budget);
    checker.split(heap, &constraints, &[category], &mut keep).ok()?;
    Some(cases)
}

/// No bound could be shown.
struct Unbounded;

/// The greatest length of a category, or `None` if no rule derives it.
type Bound = Result<Option<usize>, Unbounded>;

/// A depth-first search from the start down. A category that calls a variant of itself is
/// unbounded.
struct LongestSearch<'a> {
    grammar: &'a Grammar,
    shortest: Vec<Option<usize>>,
    heap: Heap,
    /// The result for each category that is finished, up to variants.
    known: FxHashMap<Stored, Option<usize>>,
    under_way: FxHashSet<Stored>,
    rules_tried: usize,
}

impl LongestSearch<'_> {
    fn by_category(&mut self, id: NonterminalId, category: Term) -> Bound {
        let variant = Copier::default().variant(&mut self.heap, &[category], MAX_CATEGORY_CELLS);
        let variant = variant.map_err(|_| Unbounded)?;
        if let Some(&known) = self.known.get(&variant) {
            return Ok(known);
        }

        let nonterminal = self.grammar.nonterminal(id);
        self.rules_tried += nonterminal.rules.len();
        let gives_up = self.rules_tried > MAX_RULES_TRIED || self.under_way.len() > MAX_DEPTH;
        if gives_up || nonterminal.has_clauses || self.under_way.contains(&variant) {
            return Err(Unbounded);
        }
        self.under_way.insert(variant.clone());

        let mut longest = nonterminal.can_be_pushed_back.then_some(0);
        for &rule in &nonterminal.rules {
            let snapshot = self.heap.snapshot();
            longest = longest.max(self.by_rule(self.grammar.rule(rule), category)?);
            self.heap.rollback(snapshot);
        }
        self.under_way.remove(&variant);
        self.known.insert(variant, longest);
        Ok(longest)
    }

    fn by_rule(&mut self, rule: &Rule, category: Term) -> Bound {
        let grammar = self.grammar;
        let mut slots = vec![Term::UNSET; rule.slot_count()];
        let fits = match grammar.finish(rule) {
            Some(finish) => Strict(&mut self.heap).read(&finish.head, category, &mut slots),
            None => true,
        };
        if !fits || shortest_by_rule(grammar, rule, &self.shortest).is_none() {
            return Ok(None);
        }
        if rule.is_procedural || grammar.has_step(rule, |step| matches!(step, Step::Repeat(_))) {
            return Err(Unbounded);
        }
        if !self.solve_equations(rule, &mut slots) {
            return Ok(None);
        }

        let mut is_unbounded = false;
        let length = best_way(grammar, rule, usize::max, &mut |daughter| {
            if is_unbounded {
                return None;
            }
            let bound = self.by_daughter(daughter, &slots);
            is_unbounded = bound.is_err();
            bound.unwrap_or(None)
        });
        if is_unbounded { Err(Unbounded) } else { Ok(length) }
    }

    /// Solves a rule's equations, and returns whether they hold. Those of a rule with branches are
    /// ignored, since they need not all apply.
    fn solve_equations(&mut self, rule: &Rule, slots: &mut [Term]) -> bool {
        if self.grammar.has_step(rule, Step::branches) {
            return true;
        }
        for (_, step) in self.grammar.steps(rule) {
            let Step::Unify(sides) = step else { continue };
            let left = sides[0].build(&mut self.heap, slots);
            if !sides[1].unify(left, &mut self.heap, slots) {
                return false;
            }
        }
        true
    }

    /// Each daughter is measured by itself, so what it binds is undone.
    fn by_daughter(&mut self, daughter: &Category, slots: &[Term]) -> Bound {
        let nonterminal = self.grammar.nonterminal(daughter.nonterminal);
        let snapshot = self.heap.snapshot();
        let category = Strict(&mut self.heap).category(daughter, nonterminal, &mut slots.to_vec());
        let bound = match category {
            Some(category) => self.by_category(daughter.nonterminal, category),
            None => Ok(None),
        };
        self.heap.rollback(snapshot);
        bound
    }
}
