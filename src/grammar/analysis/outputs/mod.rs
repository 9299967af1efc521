//! Finds the arguments and features that are only built, so that the chart can leave them out.
//!
//! A position is an *output* if every call leaves it to a variable that nothing ever looks at:
//! one that only goes into outputs of the mother, or into `&{ }` goals. No unification can then
//! fail on it. Of these, only the ones that can grow with the tree are left out; the others cost
//! little, and on the chart they make equal answers pack.
//!
//! In `s(s(NP, VP)) --> np(NP, Num), vp(VP, Num)` the trees are outputs, and `Num` is not. Without
//! its tree, each `np` over the same words and with the same number is one edge.
//!
//! There are two fixpoints. `growing` adds the positions that can grow, until it finds no more.
//! `examined` then takes away those that some rule looks at, until it finds no more.

mod examined;
mod growing;

use rustc_hash::FxHashSet;

use crate::grammar::{Grammar, Mode, NonterminalId, Position, Rule, Start, Step};
use crate::term::{Heap, Tag, Term};
use crate::text::SharedSort;

/// For each nonterminal, the positions that stay off the chart, in order.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Outputs(Vec<Vec<Position>>);

/// A set of positions of any nonterminals.
type Positions = FxHashSet<(NonterminalId, Position)>;

impl Outputs {
    /// The outputs when parsing from `start`, whose `pinned` positions must stay on the chart.
    pub fn find(grammar: &Grammar, start: NonterminalId, pinned: &[Position]) -> Outputs {
        let is_relevant = |rule: &&Rule| !rule.slots.is_empty() && is_on_chart(grammar, rule.head);
        let rules: Vec<&Rule> = grammar.rules.iter().filter(is_relevant).collect();
        let candidates = Candidates::new(grammar, start, pinned);

        let mut outputs = Positions::default();
        repeat_until_stable(&rules, &mut outputs, &|rule, outputs| {
            growing::add(grammar, rule, &candidates, outputs);
        });
        if !outputs.is_empty() {
            repeat_until_stable(&rules, &mut outputs, &|rule, outputs| {
                examined::remove(grammar, rule, outputs);
            });
        }

        let mut table = vec![Vec::new(); grammar.nonterminals.len()];
        for (nonterminal, position) in outputs {
            table[nonterminal.index()].push(position);
        }
        for positions in &mut table {
            positions.shared_sort();
        }
        Outputs(table)
    }

    /// The outputs when parsing from the grammar's own start.
    pub(in crate::grammar) fn for_start(grammar: &Grammar, start: &Start) -> Outputs {
        let arity = grammar.nonterminal(start.nonterminal).arity;
        let mut heap = Heap::default();
        let mut open = Vec::new();
        let parts = start.description.instantiate(&mut heap, arity + 1, &mut open).to_vec();

        let in_disjunctions: Vec<Term> = open.iter().map(|open| open.arguments).collect();
        let pinned = Outputs::constrained(&heap, &parts, arity, &in_disjunctions);
        Outputs::find(grammar, start.nonterminal, &pinned)
    }

    /// The positions of a category on the heap that say anything, or that are shared with another
    /// position or with `others`. `parts` are its `arity` arguments, and perhaps its structure.
    pub fn constrained(
        heap: &Heap,
        parts: &[Term],
        arity: usize,
        others: &[Term],
    ) -> Vec<Position> {
        let mut positions: Vec<Position> = (0..arity).map(Position::Argument).collect();
        let mut values = parts[..arity].to_vec();
        if let Some(&structure) = parts.get(arity) {
            for &[name, value] in heap.features(heap.dereference(structure)) {
                positions.push(Position::Feature(name.symbol()));
                values.push(value);
            }
        }

        let mut constrained = Vec::new();
        for (index, position) in positions.into_iter().enumerate() {
            let value = heap.dereference(values[index]);
            let is_shared = || {
                let rest = [&values[..index], &values[index + 1..], others].concat();
                heap.reachable_parts(&rest).contains(&value)
            };
            if !value.is(Tag::Variable) || is_shared() {
                constrained.push(position);
            }
        }
        constrained
    }

    #[inline]
    pub fn of(&self, nonterminal: NonterminalId) -> &[Position] {
        self.0.get(nonterminal.index()).map_or(&[], Vec::as_slice)
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }
}

fn is_on_chart(grammar: &Grammar, nonterminal: NonterminalId) -> bool {
    grammar.nonterminal(nonterminal).mode != Mode::Procedural
}

/// Applies `change` to all the rules, again and again until the number of positions stays the same.
fn repeat_until_stable(
    rules: &[&Rule],
    positions: &mut Positions,
    change: &dyn Fn(&Rule, &mut Positions),
) {
    loop {
        let count_before = positions.len();
        for rule in rules {
            change(rule, positions);
        }
        if positions.len() == count_before {
            return;
        }
    }
}

/// The positions that could be outputs, because every call leaves them to a variable.
struct Candidates<'a> {
    grammar: &'a Grammar,
    /// The positions that the start pins, or that some call matches against a term.
    matched: Positions,
    /// The nonterminals whose whole structure some call names, and so may see any feature of.
    named_whole: FxHashSet<NonterminalId>,
}

impl<'a> Candidates<'a> {
    fn new(grammar: &'a Grammar, start: NonterminalId, pinned: &[Position]) -> Self {
        let mut matched: Positions = pinned.iter().map(|&position| (start, position)).collect();
        let mut named_whole = FxHashSet::default();
        for instruction in &grammar.code {
            let Step::Call(daughter) = &instruction.step else { continue };
            if !is_on_chart(grammar, grammar.rule(instruction.rule).head) {
                continue;
            }

            if daughter.whole.is_some() {
                named_whole.insert(daughter.nonterminal);
            }
            for (position, _, value) in daughter.positions() {
                if !value.is(Tag::Slot) {
                    matched.insert((daughter.nonterminal, position));
                }
            }
        }
        Candidates { grammar, matched, named_whole }
    }

    fn contains(&self, nonterminal: NonterminalId, position: Position) -> bool {
        let is_in_named_structure =
            matches!(position, Position::Feature(_)) && self.named_whole.contains(&nonterminal);
        !is_in_named_structure
            && !self.matched.contains(&(nonterminal, position))
            && is_on_chart(self.grammar, nonterminal)
    }
}
