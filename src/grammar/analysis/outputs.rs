//! Finds the arguments and features that are only built, so that the chart can leave them out.
//!
//! A position is an *output* if every call leaves it to a variable that nothing ever looks at:
//! one that only goes into outputs of the mother, or into `&{ }` goals. No unification can then
//! fail on it. Of these, only the ones that can grow with the tree are left out; the others cost
//! little, and on the chart they make equal answers pack.

use rustc_hash::FxHashSet;

use crate::disjunction::places;
use crate::grammar::{Category, Grammar, Mode, NonterminalId, Pc, Rule, Start, Step};
use crate::term::{Heap, Pattern, Symbol, Tag, Term};

/// An argument, from 0, or a top-level feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Position {
    Argument(usize),
    Feature(Symbol),
}

/// For each nonterminal, the positions that stay off the chart.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Outputs(Vec<Vec<Position>>);

type Positions = FxHashSet<(NonterminalId, Position)>;

impl Category {
    /// Each position that it says something of, with the pattern and the part that says it.
    pub fn positions(&self) -> impl Iterator<Item = (Position, &Pattern, Term)> {
        let arguments = self
            .arguments
            .iter()
            .enumerate()
            .map(|(index, pattern)| (Position::Argument(index), pattern, pattern.root()));
        let features = self.features.iter().flat_map(|pattern| {
            pattern
                .features(pattern.root())
                .iter()
                .map(move |pair| (Position::Feature(pair[0].symbol()), pattern, pair[1]))
        });
        arguments.chain(features)
    }
}

impl Outputs {
    pub fn of(&self, nonterminal: NonterminalId) -> &[Position] {
        self.0.get(nonterminal.index()).map_or(&[], |positions| positions)
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    /// The positions of a category on the heap that say anything, or are shared with `others`.
    pub fn constrained(
        heap: &Heap,
        parts: &[Term],
        arity: usize,
        others: &[Term],
    ) -> Vec<Position> {
        let features = parts
            .get(arity)
            .map_or(&[][..], |&structure| heap.features(heap.dereference(structure)));
        let arguments = parts[..arity]
            .iter()
            .enumerate()
            .map(|(index, &value)| (Position::Argument(index), value));
        let all: Vec<_> = arguments
            .chain(features.iter().map(|pair| (Position::Feature(pair[0].symbol()), pair[1])))
            .collect();
        let is_free = |position: Position, value: Term| {
            let rest = all.iter().filter(|each| each.0 != position).map(|each| each.1);
            let rest: Vec<Term> = rest.chain(others.iter().copied()).collect();
            heap.dereference(value).is(Tag::Variable)
                && !places(heap, &rest).contains(&heap.dereference(value))
        };
        all.iter()
            .filter(|&&(position, value)| !is_free(position, value))
            .map(|each| each.0)
            .collect()
    }

    pub(crate) fn for_start(grammar: &Grammar, start: &Start) -> Outputs {
        let (mut heap, mut open, arity) =
            (Heap::default(), Vec::new(), grammar.nonterminal(start.nonterminal).arity);
        let parts = start.description.instantiate(&mut heap, arity + 1, &mut open).to_vec();
        let others: Vec<Term> = open.iter().map(|open| open.arguments).collect();
        Outputs::find(
            grammar,
            start.nonterminal,
            &Outputs::constrained(&heap, &parts, arity, &others),
        )
    }

    /// The outputs when parsing from `start`, whose `pinned` positions must stay on the chart.
    pub fn find(grammar: &Grammar, start: NonterminalId, pinned: &[Position]) -> Outputs {
        let on_chart = |rule: &&Rule| {
            !rule.slots.is_empty() && grammar.nonterminal(rule.head).mode != Mode::Procedural
        };
        let rules: Vec<&Rule> = grammar.rules.iter().filter(on_chart).collect();
        let mut barred: Positions = pinned.iter().map(|&position| (start, position)).collect();
        let mut opaque = FxHashSet::default();
        for instruction in &grammar.code {
            let Step::Call(category) = &instruction.step else { continue };
            if grammar.nonterminal(grammar.rule(instruction.rule).head).mode != Mode::Procedural {
                opaque.extend(category.whole.map(|_| category.nonterminal));
                let matched = category.positions().filter(|(.., part)| !part.is(Tag::Slot));
                barred.extend(matched.map(|(position, ..)| (category.nonterminal, position)));
            }
        }
        let allowed = |id: NonterminalId, position| {
            let named = matches!(position, Position::Feature(_)) && opaque.contains(&id);
            !named
                && !barred.contains(&(id, position))
                && grammar.nonterminal(id).mode != Mode::Procedural
        };
        let mut outputs = Positions::default();
        fixpoint(&mut outputs, |outputs| {
            rules.iter().for_each(|rule| add_growing(grammar, rule, &allowed, outputs))
        });
        if !outputs.is_empty() {
            fixpoint(&mut outputs, |outputs| {
                rules.iter().for_each(|rule| remove_examined(grammar, rule, outputs))
            });
        }
        let mut table = vec![Vec::new(); grammar.nonterminals.len()];
        outputs.into_iter().for_each(|(id, position)| table[id.index()].push(position));
        table.iter_mut().for_each(|positions| positions.sort_unstable());
        Outputs(table)
    }
}

fn fixpoint(positions: &mut Positions, round: impl Fn(&mut Positions)) {
    let mut before = usize::MAX;
    while std::mem::replace(&mut before, positions.len()) != positions.len() {
        round(positions);
    }
}

/// How a slot's value relates to the daughters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Size {
    Unrelated,
    FromDaughter,
    Growing,
}

/// Adds the head positions that hold something built around a daughter's value.
fn add_growing(
    grammar: &Grammar,
    rule: &Rule,
    allowed: &impl Fn(NonterminalId, Position) -> bool,
    growing: &mut Positions,
) {
    let mut sizes = vec![Size::Unrelated; rule.slot_count()];
    let size_of = |sizes: &[Size], pattern: &Pattern, part: Term| {
        let largest =
            pattern.slots_in(part).map(|slot| sizes[slot]).max().unwrap_or(Size::Unrelated);
        if largest == Size::FromDaughter && !part.is(Tag::Slot) { Size::Growing } else { largest }
    };
    let mut equations = Vec::new();
    for (_, step) in grammar.steps(rule) {
        match step {
            Step::Call(category) => {
                category.whole.into_iter().for_each(|slot| sizes[slot] = Size::Growing);
                for (position, pattern, part) in category.positions() {
                    let size = if growing.contains(&(category.nonterminal, position)) {
                        Size::Growing
                    } else {
                        Size::FromDaughter
                    };
                    pattern.slots_in(part).for_each(|slot| sizes[slot] = sizes[slot].max(size));
                }
            }
            Step::Unify(sides) => {
                equations.extend([(&sides[0], &sides[1]), (&sides[1], &sides[0])])
            }
            Step::Finish(finish) => {
                let mut before = Vec::new();
                while !equations.is_empty()
                    && std::mem::replace(&mut before, sizes.clone()) != sizes
                {
                    for (to, from) in equations.iter().filter(|(to, _)| to.root().is(Tag::Slot)) {
                        sizes[to.root().payload()] =
                            sizes[to.root().payload()].max(size_of(&sizes, from, from.root()));
                    }
                }
                for category in finish.categories() {
                    let grown = category.positions().filter(|&(_, pattern, part)| {
                        size_of(&sizes, pattern, part) == Size::Growing
                    });
                    let grown =
                        grown.filter(|&(position, ..)| allowed(category.nonterminal, position));
                    growing.extend(grown.map(|(position, ..)| (category.nonterminal, position)));
                }
            }
            _ => {}
        }
    }
}

/// Removes the daughters' positions whose variable this rule might look at.
fn remove_examined(grammar: &Grammar, rule: &Rule, outputs: &mut Positions) {
    let mut examined = vec![false; rule.slot_count()];
    // Where each slot gets a value. Two such places on one path compare their values.
    let mut sources: Vec<Vec<Pc>> = vec![Vec::new(); rule.slot_count()];
    let (mut equations, mut taken) = (Vec::new(), Vec::new());
    for (pc, step) in grammar.steps(rule) {
        match step {
            Step::Call(category) => {
                category.whole.into_iter().for_each(|slot| sources[slot].push(pc));
                for (position, pattern, part) in category.positions() {
                    if outputs.contains(&(category.nonterminal, position)) {
                        sources[part.payload()].push(pc);
                        taken.push((part.payload(), (category.nonterminal, position)));
                    } else {
                        pattern.slots_in(part).for_each(|slot| examined[slot] = true);
                    }
                }
            }
            Step::Unify(sides) => equations.push((pc, sides)),
            Step::Finish(finish) => {
                finish
                    .pending_words()
                    .flat_map(Pattern::slots)
                    .for_each(|slot| examined[slot] = true);
                for category in finish.categories() {
                    let is_kept = |position| {
                        category.whole.is_some() && matches!(position, Position::Feature(_))
                            || !outputs.contains(&(category.nonterminal, position))
                    };
                    let kept = category.positions().filter(|&(position, ..)| is_kept(position));
                    kept.flat_map(|(_, pattern, part)| pattern.slots_in(part))
                        .chain(category.whole)
                        .for_each(|slot| examined[slot] = true);
                }
            }
            step => step.visit_slots(|slot| examined[slot] = true),
        }
    }
    // An equation builds the value of a side that is a variable with no other source, if any is.
    let mut built = Vec::new();
    for (pc, sides) in equations {
        let candidates = (0..2).filter(|&side| sides[side].root().is(Tag::Slot));
        let cost = |&side: &usize| {
            (examined[sides[side].root().payload()], sources[sides[side].root().payload()].len())
        };
        match candidates.min_by_key(cost) {
            Some(side) => {
                sources[sides[side].root().payload()].push(pc);
                built.push((sides[side].root().payload(), &sides[1 - side]));
            }
            None => sides.iter().flat_map(Pattern::slots).for_each(|slot| examined[slot] = true),
        }
    }
    for (slot, places) in sources.iter().enumerate() {
        let twice_at_once = (1..places.len()).any(|index| places[..index].contains(&places[index]));
        examined[slot] |=
            twice_at_once || places.iter().any(|&from| reaches(grammar, from, places, slot));
    }
    while let Some(index) = built.iter().position(|&(slot, _)| examined[slot]) {
        built.swap_remove(index).1.slots().for_each(|slot| examined[slot] = true);
    }
    taken
        .into_iter()
        .filter(|&(slot, _)| examined[slot])
        .for_each(|(_, position)| _ = outputs.remove(&position));
}

/// Whether one of `targets` can come after `from` with the same variable in `slot`.
fn reaches(grammar: &Grammar, from: Pc, targets: &[Pc], slot: usize) -> bool {
    let (mut todo, mut seen) = (vec![from + 1], FxHashSet::default());
    while let Some(pc) = todo.pop() {
        if targets.contains(&pc) {
            return true;
        }
        if seen.insert(pc)
            && !matches!(grammar.step(pc), Step::Round(renewed) if renewed.contains(&slot))
        {
            todo.extend(grammar.step(pc).successors(pc));
        }
    }
    false
}
