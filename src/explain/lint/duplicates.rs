//! Rules and entries that say the same as an earlier one, but for weights and variables' names.

use rustc_hash::FxHashMap;

use super::Linter;
use crate::disjunction::Description;
use crate::grammar::{Category, Grammar, Pending, Rule, Step};
use crate::term::{Pattern, Stored};
use crate::text::Diagnostic;

/// A part of a compiled rule, without its place.
#[derive(PartialEq, Eq, Hash)]
enum Part<'a> {
    Step(std::mem::Discriminant<Step>),
    Number(usize),
    Pattern(&'a Pattern),
    Terms(&'a Stored),
}

struct Key<'a>(&'a Grammar, Vec<Part<'a>>);

impl<'a> Key<'a> {
    fn category(&mut self, category: &'a Category) {
        self.1.push(Part::Number(category.nonterminal.index()));
        self.1.extend(category.arguments.iter().chain(&category.features).map(Part::Pattern));
        self.1.extend(category.whole.map(Part::Number));
    }

    fn description(&mut self, description: &'a Description) {
        let shapes = description
            .disjunctions
            .iter()
            .map(|disjunction| disjunction.shape(&self.0.disjunctions));
        self.1.push(Part::Terms(&description.terms));
        self.1.extend(shapes.map(|shape| Part::Number(shape.0 as usize)));
    }

    fn of(grammar: &'a Grammar, rule: &Rule) -> Vec<Part<'a>> {
        let mut key = Key(grammar, vec![Part::Number(rule.head.index())]);
        for step in (rule.start..rule.end).map(|pc| grammar.step(pc)) {
            key.1.push(Part::Step(std::mem::discriminant(step)));
            match step {
                Step::Word(pattern)
                | Step::Unknown(pattern)
                | Step::Weight(pattern)
                | Step::Deferred(pattern)
                | Step::Position(pattern)
                | Step::Annotate(pattern) => key.1.push(Part::Pattern(pattern)),
                Step::Goal(goal) => key.1.push(Part::Pattern(&goal.term)),
                Step::Character(character) => key.1.push(Part::Number(*character as usize)),
                Step::Call(category) => key.category(category),
                Step::Unify(sides) => key.1.extend(sides.iter().map(Part::Pattern)),
                Step::Constrain(constraint) => {
                    key.1.extend(constraint.slots.iter().copied().map(Part::Number));
                    key.description(&constraint.description);
                }
                Step::Fork(target) | Step::Jump(target) | Step::Repeat(target) => {
                    key.1.push(Part::Number((target - rule.start) as usize))
                }
                Step::Round(_) => {}
                Step::Entry { description, .. } => key.description(description),
                Step::Finish(finish) => {
                    key.category(&finish.head);
                    for pending in &finish.pending {
                        match pending {
                            Pending::Word(word) => key.1.push(Part::Pattern(word)),
                            Pending::Category(category) => key.category(category),
                        }
                    }
                }
            }
        }
        key.1
    }
}

impl Linter<'_> {
    pub(super) fn duplicates(&mut self) {
        let (grammar, mut firsts, mut found) = (self.grammar, FxHashMap::default(), Vec::new());
        // The steps of a procedural rule do not tell all that it does.
        for rule in
            grammar.rules.iter().filter(|rule| !rule.is_procedural && self.is_own(rule.span))
        {
            let first: &Rule = firsts.entry(Key::of(grammar, rule)).or_insert(rule);
            // A lexical rule may find one word in two ways.
            found.extend((first.body_span != rule.body_span).then_some((rule, first)));
        }
        found.dedup_by_key(|(rule, first)| (rule.body_span, first.body_span));
        self.warn(found, |this, (rule, first)| {
            let what = match grammar.step(rule.start).keys().first() {
                _ if !rule.is_entry => format!("a rule for {}", this.name(rule.head)),
                Some(word) if word.is(crate::term::Tag::Atom) => {
                    format!("an entry for `{}`", word.symbol())
                }
                _ => "an entry".into(),
            };
            let hint = match rule.log_weight == first.log_weight {
                true => "they give one parse, not two; remove one",
                false => "only the greater weight counts; keep one, with the weight that you mean",
            };
            Some(
                Diagnostic::warning(format!("{what} is given twice"))
                    .label(this.place(rule.body_span), "this")
                    .label(this.place(first.body_span), "says the same as this")
                    .hint(hint),
            )
        });
    }
}
