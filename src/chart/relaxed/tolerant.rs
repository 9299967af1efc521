//! Unification that charges for its clashes and goes on. A value that clashes is forgotten, since
//! either side may be the wrong one and neither should cause a second clash further up.
//!
//! A feature that rules mostly share or pass up, such as number or verb form, is *pliable*. A word
//! in the wrong form gets several of these wrong at once, so all that clash in one step cost 1
//! together. A feature by which rules select, such as a bar level or a verb's frame, tells what
//! kind of phrase something is; each clash there costs 2.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Category, Grammar, Nonterminal, Step};
use crate::term::{Heap, Pattern, Symbol, Tag, Term, sym};

/// Costs within one step: the first is or-ed in, and the second added.
pub const PLIABLE: u8 = 1;
pub const RIGID: u8 = 2;

/// Structures below this depth clash as wholes.
const MAX_DEPTH: usize = 12;

/// The constants that a category has for its arguments and top-level features, in a fixed order,
/// each with whether it is rigid. A named structure stands for its name.
#[derive(Default)]
pub struct Outline(Box<[(u32, bool, Term)]>);

impl Outline {
    /// Whether it is sure to cost more than `most` to unify the two categories.
    pub fn costs_beyond(&self, other: &Outline, most: u8) -> bool {
        let (mut ours, mut theirs, mut cost) = (0, 0, 0);
        while let (Some(one), Some(another)) = (self.0.get(ours), other.0.get(theirs)) {
            if one.0 == another.0 && one.2 != another.2 {
                cost = if one.1 || another.1 { cost + RIGID } else { cost | PLIABLE };
                if cost > most {
                    return true;
                }
            }
            ours += usize::from(one.0 <= another.0);
            theirs += usize::from(another.0 <= one.0);
        }
        false
    }
}

/// The unifier for one grammar.
pub struct Tolerant {
    rigid: FxHashSet<Symbol>,
}

impl Tolerant {
    /// A feature is rigid if the phrasal rules give it a constant more than twice as often as a
    /// variable.
    pub fn new(grammar: &Grammar) -> Tolerant {
        let mut balances = FxHashMap::<Symbol, i64>::default();
        let is_phrasal =
            |rule: &&_| grammar.steps(rule).any(|step| matches!(step.1, Step::Call(_)));
        for (_, step) in
            grammar.rules.iter().filter(is_phrasal).flat_map(|rule| grammar.steps(rule))
        {
            let features = match step {
                Step::Call(category) => &category.features,
                Step::Finish(finish) => &finish.head.features,
                _ => continue,
            };
            let Some(pattern) = features else { continue };
            let mut todo = vec![pattern.root()];
            while let Some(part) = todo.pop() {
                for &[name, value] in pattern.features(part) {
                    match value.tag() {
                        Tag::Structure => todo.push(value),
                        Tag::Slot => *balances.entry(name.symbol()).or_default() -= 2,
                        _ => *balances.entry(name.symbol()).or_default() += 1,
                    }
                }
            }
        }
        Tolerant {
            rigid: balances.into_iter().filter(|each| each.1 > 0).map(|each| each.0).collect(),
        }
    }

    pub fn outline(&self, heap: &Heap, nonterminal: &Nonterminal, category: Term) -> Outline {
        let (arguments, structure) = heap.arguments(category).split_at(nonterminal.arity);
        let features =
            structure.iter().flat_map(|&structure| heap.features(heap.dereference(structure)));
        let arguments = (0..).zip(arguments).map(|(index, &value)| (index, None, value));
        let features = features
            .map(|&[name, value]| (1 << 31 | name.payload() as u32, Some(name.symbol()), value));
        let constant = |(key, feature, value): (u32, Option<Symbol>, Term)| {
            let name = heap.feature(value, sym::NAME);
            let value = Some(name.unwrap_or(heap.dereference(value)))
                .filter(|value| value.is_constant())?;
            Some((key, name.is_some() || self.is_rigid(feature), value))
        };
        Outline(arguments.chain(features).filter_map(constant).collect())
    }

    fn is_rigid(&self, feature: Option<Symbol>) -> bool {
        feature.is_some_and(|feature| self.rigid.contains(&feature))
    }

    /// What the two terms agree on. Charges their clashes to `cost`.
    pub fn merge(&self, heap: &mut Heap, left: Term, right: Term, cost: &mut u8) -> Term {
        self.merge_below(heap, [left, right], cost, (None, 0))
    }

    fn merge_below(
        &self,
        heap: &mut Heap,
        sides: [Term; 2],
        cost: &mut u8,
        (feature, depth): (Option<Symbol>, usize),
    ) -> Term {
        let (mark, [left, right]) = (heap.snapshot(), sides.map(|side| heap.dereference(side)));
        if heap.unify(left, right) {
            return left;
        }
        heap.rollback(mark);
        let names = [left, right].map(|term| heap.feature(term, sym::NAME));
        let are_alike = !matches!(names, [Some(one), Some(other)] if !heap.unifiable(one, other));
        if !(left.is(Tag::Structure) && right.is(Tag::Structure) && are_alike && depth < MAX_DEPTH)
        {
            let is_pliable = left.is_constant() && right.is_constant() && !self.is_rigid(feature);
            *cost = if is_pliable { *cost | PLIABLE } else { cost.saturating_add(RIGID) };
            return heap.new_variable();
        }
        let pairs = |term| heap.features(term).iter().map(|pair| (pair[0].symbol(), pair[1]));
        let (mut ours, theirs): (Vec<(Symbol, Term)>, Vec<_>) =
            (pairs(left).collect(), pairs(right).collect());
        for (name, value) in &mut ours {
            if let Ok(at) = theirs.binary_search_by_key(name, |pair| pair.0) {
                *value =
                    self.merge_below(heap, [*value, theirs[at].1], cost, (Some(*name), depth + 1));
            }
        }
        // With no clash among the values, one structure lay inside the other.
        *cost = (*cost).max(PLIABLE);
        heap.new_structure(ours.into_iter().chain(theirs))
    }

    /// Unifies a category of a rule with a resolved one on the heap, and gives the cost.
    pub fn unify_category(
        &self,
        wanted: &Category,
        found: Term,
        heap: &mut Heap,
        slots: &mut [Term],
    ) -> u8 {
        let mut cost = 0;
        let mut unify = |pattern: &Pattern, term: Term, heap: &mut Heap| {
            let built = pattern.build(heap, slots);
            let merged = self.merge(heap, built, term, &mut cost);
            if cost > 0 {
                rebind(pattern, merged, heap, slots);
            }
            merged
        };
        for (index, argument) in wanted.arguments.iter().enumerate() {
            unify(argument, heap.argument(found, index), heap);
        }
        if let Some(&(mut structure)) = heap.arguments(found).get(wanted.arguments.len()) {
            if let Some(features) = &wanted.features {
                structure = unify(features, structure, heap);
            }
            if let Some(slot) = wanted.whole {
                unify(&Pattern::leaf(Term::new(Tag::Slot, slot)), structure, heap);
            }
        }
        cost
    }

    /// Builds a category of a rule, even if its structure clashes with what its name is bound to.
    pub fn build_category(
        &self,
        (category, nonterminal): (&Category, &Nonterminal),
        heap: &mut Heap,
        slots: &mut [Term],
        cost: &mut u8,
    ) -> Term {
        let mut parts: Vec<Term> =
            category.arguments.iter().map(|each| each.build(heap, slots)).collect();
        if nonterminal.has_features {
            let mut structure = match &category.features {
                Some(features) => features.build(heap, slots),
                None => heap.new_structure([]),
            };
            if let Some(slot) = category.whole {
                let whole = Pattern::leaf(Term::new(Tag::Slot, slot)).build(heap, slots);
                structure = self.merge(heap, structure, whole, cost);
            }
            parts.push(structure);
        }
        heap.new_compound(nonterminal.name, &parts)
    }
}

/// Gives each variable of a pattern what `merged` has in its place.
pub fn rebind(pattern: &Pattern, merged: Term, heap: &Heap, slots: &mut [Term]) {
    let mut todo = vec![(pattern.root(), merged)];
    while let Some((part, term)) = todo.pop() {
        if part.is(Tag::Slot) {
            slots[part.payload()] = term;
        }
        let values = pattern.features(part).iter();
        todo.extend(
            values.filter_map(|pair| Some((pair[1], heap.feature(term, pair[0].symbol())?))),
        );
    }
}
