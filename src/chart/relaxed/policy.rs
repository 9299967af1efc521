//! The clash policy of the relaxed parser: a clash is charged for, and its value forgotten.
//!
//! When `s --> np{num: N}, vp{num: N}` has read a plural subject and meets a singular verb, the
//! step's cost goes up and `N` becomes a new variable. Either word may be the wrong one, so the
//! sentence has no number from then on, and causes no second clash further up.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cost::Cost;
use super::typed;
use crate::disjunction::{Constraints, Description};
use crate::grammar::{Category, ClashPolicy, Grammar, Parts, Rule, Step, Strict};
use crate::term::{Clash, Heap, Mismatch, Pattern, Symbol, Tag, Term};

/// The features of a grammar by which rules select their daughters (see `cost`).
pub struct RigidFeatures {
    names: FxHashSet<Symbol>,
    pub is_for_signs: bool,
}

/// How often the phrasal rules give one feature each kind of value.
#[derive(Default)]
struct Uses {
    constants: usize,
    variables: usize,
}

impl RigidFeatures {
    /// A feature is rigid if the phrasal rules give it a constant more than twice as often as a
    /// variable, or if its type makes it a switch.
    pub fn of(grammar: &Grammar) -> RigidFeatures {
        let is_call = |pc| matches!(grammar.step(pc), Step::Call(_));
        let is_phrasal = |rule: &&Rule| rule.steps().any(is_call);

        let mut uses = FxHashMap::default();
        for pc in grammar.rules.iter().filter(is_phrasal).flat_map(Rule::steps) {
            match grammar.step(pc) {
                Step::Call(category) => count_uses(category, &mut uses),
                Step::Finish(finish) => count_uses(&finish.head, &mut uses),
                _ => {}
            }
        }
        uses.retain(|_, uses| uses.constants > 2 * uses.variables);
        let names = uses.into_keys().chain(typed::switches(grammar)).collect();
        RigidFeatures { names, is_for_signs: grammar.signs.are_parsed() }
    }

    pub fn contains(&self, feature: Symbol) -> bool {
        self.names.contains(&feature)
    }
}

fn count_uses(category: &Category, uses: &mut FxHashMap<Symbol, Uses>) {
    let Some(pattern) = &category.features else { return };
    let mut structures = vec![pattern.root()];
    while let Some(structure) = structures.pop() {
        for &[name, value] in pattern.features(structure) {
            match value.tag() {
                Tag::Structure => structures.push(value),
                Tag::Slot => uses.entry(name.symbol()).or_default().variables += 1,
                _ => uses.entry(name.symbol()).or_default().constants += 1,
            }
        }
    }
}

/// Unifies on a heap, never fails, and adds what it forgave to the cost of the present step.
pub struct Charging<'a> {
    pub heap: &'a mut Heap,
    pub rigid: &'a RigidFeatures,
    pub cost: &'a mut Cost,
    /// Typed terms are large, so they are not unified further once the step costs more than this.
    pub allowance: Cost,
}

impl Charging<'_> {
    fn unify_typed(&mut self, left: Term, right: Term) -> Term {
        let Charging { heap, rigid, cost, allowance } = self;
        if heap.unify(left, right) {
            return left;
        }
        let mut forgives = |heap: &Heap, mismatch: Mismatch| {
            **cost = typed::charge(heap, rigid, mismatch, **cost);
            **cost <= *allowance
        };
        heap.unify_forgiving_types(left, right, &mut forgives).unwrap_or_else(|| {
            **cost = Cost::TOO_MUCH;
            left
        })
    }
}

impl ClashPolicy for Charging<'_> {
    type Value = Term;

    fn build(&mut self, pattern: &Pattern, slots: &mut [Term]) -> Term {
        Strict(self.heap).build(pattern, slots)
    }

    fn describe(
        &mut self,
        description: &Description,
        count: usize,
        constraints: &mut Constraints,
    ) -> Parts<Term> {
        Strict(self.heap).describe(description, count, constraints)
    }

    fn empty_structure(&mut self) -> Option<Term> {
        Strict(self.heap).empty_structure()
    }

    fn unify(&mut self, left: Term, right: Term) -> Option<Term> {
        if self.heap.types().is_some() {
            return Some(self.unify_typed(left, right));
        }
        let Charging { heap, rigid, cost, .. } = self;
        let mut charge = |clash| {
            **cost = match clash {
                Clash::Constants { feature: Some(feature) } if rigid.contains(feature) => {
                    cost.with_rigid_clash()
                }
                Clash::Constants { .. } => cost.with_pliable_clash(),
                Clash::Terms => cost.with_rigid_clash(),
                Clash::Cycle if cost.is_free() => cost.with_pliable_clash(),
                Clash::Cycle => **cost,
            }
        };
        Some(heap.unify_forgiving(left, right, &mut charge))
    }

    /// Gives each variable of the pattern what `agreed` has at the same path.
    fn rebind(&mut self, pattern: &Pattern, agreed: Term, slots: &mut [Term]) {
        if self.cost.is_free() {
            return;
        }
        let mut pairs = vec![(pattern.root(), agreed)];
        while let Some((part, term)) = pairs.pop() {
            if part.is(Tag::Slot) {
                slots[part.payload()] = term;
            }
            for &[name, inner_part] in pattern.features(part) {
                if let Some(inner_term) = self.heap.feature(term, name.symbol()) {
                    pairs.push((inner_part, inner_term));
                }
            }
        }
    }
}
