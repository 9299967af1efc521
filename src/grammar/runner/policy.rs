//! What each step of a rule unifies with what, for any policy towards clashes.
//!
//! A category is handled as its *parts*: its arguments, and then its feature structure if it has
//! one. The parts of `v(Tense){num: N}` are `Tense` and `{num: N}`.

use smallvec::SmallVec;

use super::Progress;
use super::progress::variable;
use crate::disjunction::{Constraints, Description};
use crate::grammar::{Category, Grammar, Nonterminal, Step};
use crate::term::{Heap, Pattern, Term};

/// The arguments of a category, and then its structure.
pub type Parts<Value> = SmallVec<[Value; 8]>;

/// A way of building and unifying the terms of a rule.
///
/// The first group of methods is what a policy decides. The second group is the meaning of the
/// steps, and no policy overrides it. A result of `None` or `false` ends the attempt.
pub trait ClashPolicy {
    /// What stands for a term.
    type Value: Copy;

    /// Builds a term of the rule. A slot that has no value yet gets a new variable.
    fn build(&mut self, pattern: &Pattern, slots: &mut [Term]) -> Self::Value;

    /// Builds the `count` terms of a description, and keeps its disjunctions open.
    fn describe(
        &mut self,
        description: &Description,
        count: usize,
        constraints: &mut Constraints,
    ) -> Parts<Self::Value>;

    /// The structure of a category that is written without features, if the policy wants one.
    fn empty_structure(&mut self) -> Option<Self::Value>;

    /// Unifies two values, and gives what they agree on.
    fn unify(&mut self, left: Self::Value, right: Self::Value) -> Option<Self::Value>;

    /// Tells the variables of a pattern what was agreed on. This matters only to a policy that
    /// forgets values that clash; otherwise unification has bound the variables already.
    #[inline]
    fn rebind(&mut self, _pattern: &Pattern, _agreed: Self::Value, _slots: &mut [Term]) {}

    /// Unifies a term of the rule with a value. A policy may do so without building the term.
    fn unify_pattern(
        &mut self,
        pattern: &Pattern,
        value: Self::Value,
        slots: &mut [Term],
    ) -> Option<Self::Value> {
        let built = self.build(pattern, slots);
        self.unify(built, value)
    }

    /// Unifies a structure of the rule with the variable that names it, as in `np{NP, num: sg}`.
    fn name_structure(
        &mut self,
        structure: Self::Value,
        slot: usize,
        slots: &mut [Term],
    ) -> Option<Self::Value> {
        let whole = self.build(&variable(slot), slots);
        self.unify(structure, whole)
    }

    // The meaning of the steps.

    /// Takes an equation, a constraint or the start of a loop's round. Other steps bind nothing by
    /// themselves, and hold.
    fn take(&mut self, step: &Step, progress: &mut Progress) -> bool {
        let slots = &mut progress.slots[..];
        match step {
            Step::Unify(sides) => {
                let left = self.build(&sides[0], slots);
                let right = self.build(&sides[1], slots);
                let Some(agreed) = self.unify(left, right) else { return false };
                self.rebind(&sides[0], agreed, slots);
                self.rebind(&sides[1], agreed, slots);
            }
            Step::Constrain(constraint) => {
                progress.is_disjunctive = true;
                let ours: Parts<Self::Value> = constraint
                    .slots
                    .iter()
                    .map(|&slot| self.build(&variable(slot), slots))
                    .collect();
                let described =
                    self.describe(&constraint.description, ours.len(), &mut progress.constraints);
                for (at, &slot) in constraint.slots.iter().enumerate() {
                    let Some(agreed) = self.unify(ours[at], described[at]) else { return false };
                    self.rebind(&variable(slot), agreed, slots);
                }
            }
            Step::Round(renewed) => {
                for &slot in renewed {
                    slots[slot] = Term::UNSET;
                }
            }
            _ => {}
        }
        true
    }

    /// Gives a step the word that it reads. The word's value is asked for only if the step has a
    /// variable; a constant was compared with the word when that was looked up.
    #[inline]
    fn read_word(
        &mut self,
        step: &Step,
        word: impl FnOnce(&mut Self) -> Self::Value,
        slots: &mut [Term],
    ) -> bool {
        match step {
            Step::Word(pattern) | Step::Unknown(pattern) | Step::Match(_, pattern)
                if !pattern.root().is_constant() =>
            {
                let word = word(self);
                self.unify_pattern(pattern, word, slots).is_some()
            }
            _ => true,
        }
    }

    /// Unifies a category of the rule with the parts of one that was found, or that was called.
    #[inline]
    fn read_category(
        &mut self,
        wanted: &Category,
        found: &[Self::Value],
        slots: &mut [Term],
    ) -> bool {
        let mut read = |pattern: &Pattern, value: Self::Value| {
            let agreed = self.unify_pattern(pattern, value, slots)?;
            self.rebind(pattern, agreed, slots);
            Some(agreed)
        };

        for (argument, &value) in wanted.arguments.iter().zip(found) {
            if read(argument, value).is_none() {
                return false;
            }
        }
        let Some(&structure) = found.get(wanted.arguments.len()) else { return true };
        let structure = match &wanted.features {
            Some(features) => read(features, structure),
            None => Some(structure),
        };
        match (structure, wanted.whole) {
            (Some(structure), Some(slot)) => read(&variable(slot), structure).is_some(),
            (structure, _) => structure.is_some(),
        }
    }

    /// Builds the parts of a category of the rule.
    #[inline]
    fn parts(
        &mut self,
        category: &Category,
        nonterminal: &Nonterminal,
        slots: &mut [Term],
    ) -> Option<Parts<Self::Value>> {
        let mut parts = Parts::new();
        for argument in &category.arguments {
            parts.push(self.build(argument, slots));
        }
        if !nonterminal.has_features {
            return Some(parts);
        }

        let written = match &category.features {
            Some(features) => Some(self.build(features, slots)),
            None => self.empty_structure(),
        };
        match (written, category.whole) {
            (Some(structure), Some(slot)) => {
                parts.push(self.name_structure(structure, slot, slots)?)
            }
            (Some(structure), None) => parts.push(structure),
            (None, Some(slot)) => parts.push(self.build(&variable(slot), slots)),
            (None, None) => {}
        }
        Some(parts)
    }

    /// Takes the last step of a rule or an entry, at which `progress` stands, and gives the parts
    /// of the mother. An entry's parts always end with a structure.
    #[inline]
    fn mother_parts(
        &mut self,
        grammar: &Grammar,
        progress: &mut Progress,
    ) -> Option<Parts<Self::Value>> {
        let nonterminal = grammar.nonterminal(grammar.rule_at(progress.pc).head);
        match grammar.step(progress.pc) {
            Step::Entry { description, log_preference } => {
                progress.is_disjunctive |= !description.disjunctions.is_empty();
                progress.constraints.log_preference += log_preference;
                Some(self.describe(description, nonterminal.arity + 1, &mut progress.constraints))
            }
            Step::Finish(finish) => self.parts(&finish.head, nonterminal, &mut progress.slots),
            _ => None,
        }
    }
}

/// The policy of parsing: terms are on a heap, and a clash ends the attempt.
pub struct Strict<'a>(pub &'a mut Heap);

impl ClashPolicy for Strict<'_> {
    type Value = Term;

    #[inline]
    fn build(&mut self, pattern: &Pattern, slots: &mut [Term]) -> Term {
        pattern.build(self.0, slots)
    }

    #[inline]
    fn describe(
        &mut self,
        description: &Description,
        count: usize,
        constraints: &mut Constraints,
    ) -> Parts<Term> {
        Parts::from_slice(description.instantiate(self.0, count, &mut constraints.open))
    }

    #[inline]
    fn empty_structure(&mut self) -> Option<Term> {
        Some(self.0.new_structure([]))
    }

    #[inline]
    fn unify(&mut self, left: Term, right: Term) -> Option<Term> {
        self.0.unify(left, right).then_some(left)
    }

    #[inline]
    fn unify_pattern(
        &mut self,
        pattern: &Pattern,
        value: Term,
        slots: &mut [Term],
    ) -> Option<Term> {
        pattern.unify(value, self.0, slots).then_some(value)
    }

    #[inline]
    fn name_structure(&mut self, structure: Term, slot: usize, slots: &mut [Term]) -> Option<Term> {
        self.unify_pattern(&variable(slot), structure, slots)
    }
}

impl Strict<'_> {
    /// Builds a category of a rule. `None` if its structure clashes with the variable that names it.
    #[inline]
    pub fn category(
        &mut self,
        category: &Category,
        nonterminal: &Nonterminal,
        slots: &mut [Term],
    ) -> Option<Term> {
        let parts = self.parts(category, nonterminal, slots)?;
        Some(self.0.new_compound(nonterminal.name, &parts))
    }

    /// Takes the last step of a rule or an entry, at which `progress` stands, and gives the mother.
    #[inline]
    pub fn mother(&mut self, grammar: &Grammar, progress: &mut Progress) -> Option<Term> {
        let parts = self.mother_parts(grammar, progress)?;
        let nonterminal = grammar.nonterminal(grammar.rule_at(progress.pc).head);
        Some(nonterminal.category(self.0, &parts))
    }

    /// Unifies a category of a rule with a whole category of the same nonterminal.
    #[inline]
    pub fn read(&mut self, wanted: &Category, found: Term, slots: &mut [Term]) -> bool {
        let found = self.0.dereference(found);
        let parts = Parts::from_slice(self.0.arguments(found));
        self.read_category(wanted, &parts, slots)
    }

    /// Does what `read` does, for a dereferenced category that has no arguments and that nothing
    /// else will look at. Its structure then need not be given the features that it lacks.
    #[inline]
    pub fn read_unshared(&mut self, wanted: &Category, found: Term, slots: &mut [Term]) -> bool {
        match (&wanted.features, wanted.whole, self.0.arguments(found)) {
            (Some(features), None, &[structure]) => {
                let structure = self.0.dereference(structure);
                features.unify_common(features.root(), structure, self.0, slots)
            }
            _ => self.read(wanted, found, slots),
        }
    }
}
