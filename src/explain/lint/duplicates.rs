//! Rules and entries that say the same as an earlier one, but for weights and variables' names.
//!
//! Rules are compared as they are compiled, where variables are numbered in order. So
//! `s --> np(X), vp(X).` and `s --> np(N), vp(N) @ 0.5.` have the same steps, and the same *key*.

use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashMap;

use super::survey::{is_own, quoted_name};
use super::warnings::Warnings;
use crate::disjunction::{Description, DisjunctionId};
use crate::grammar::{Category, Grammar, NonterminalId, Pushback, RegexId, Rule, Step};
use crate::term::{Pattern, Stored, Tag};
use crate::text::Diagnostic;

struct Duplicate<'a> {
    rule: &'a Rule,
    /// The first rule that says the same.
    original: &'a Rule,
}

pub fn rules(grammar: &Grammar, warnings: &mut Warnings) {
    let mut originals = FxHashMap::default();
    let mut duplicates = Vec::new();
    for rule in &grammar.rules {
        // The steps of a procedural rule do not tell all that it does.
        if rule.is_procedural || !is_own(grammar, rule.span) {
            continue;
        }
        let original: &Rule = originals.entry(Key::of(grammar, rule)).or_insert(rule);
        // One entry's body may well find one word in two ways.
        if original.body_span != rule.body_span {
            duplicates.push(Duplicate { rule, original });
        }
    }

    duplicates.dedup_by_key(|each| (each.rule.body_span, each.original.body_span));
    warnings.add_each(&mut duplicates.iter().map(|duplicate| Some(warning(grammar, duplicate))));
}

fn warning(grammar: &Grammar, &Duplicate { rule, original }: &Duplicate) -> Diagnostic {
    let instance_of = |rule: &Rule| grammar.signs.instance_of(grammar.instruction(rule.start).rule);
    if let (Some(copy), Some(original)) = (instance_of(rule), instance_of(original)) {
        return Diagnostic::warning(format!(
            "`{}` and `{}` are the same",
            original.name, copy.name
        ))
        .label(grammar.sources.place(copy.name_span), "this")
        .label(grammar.sources.place(original.name_span), "says the same as this")
        .hint("each parse that has one is found again with the other; remove one");
    }

    let first_word = grammar.step(rule.start).keys().first().copied();
    let what = match first_word {
        _ if !rule.is_entry => format!("a rule for {}", quoted_name(grammar, rule.head)),
        Some(word) if word.is(Tag::Atom) => format!("an entry for `{}`", word.symbol()),
        _ => "an entry".into(),
    };
    let hint = if rule.log_weight == original.log_weight {
        "they give one parse, not two; remove one"
    } else {
        "only the greater weight counts; keep one, with the weight that you mean"
    };
    Diagnostic::warning(format!("{what} is given twice"))
        .label(grammar.sources.place(rule.body_span), "this")
        .label(grammar.sources.place(original.body_span), "says the same as this")
        .hint(hint)
}

/// All that a compiled rule says, as a flat list, without its spans and its own weight.
#[derive(PartialEq, Eq, Hash)]
struct Key<'a>(Vec<Part<'a>>);

#[derive(PartialEq, Eq, Hash)]
enum Part<'a> {
    /// The beginning of a step of this kind.
    Step(Discriminant<Step>),
    Nonterminal(NonterminalId),
    Character(char),
    Regex(RegexId),
    Slot(usize),
    /// Where a fork or a jump leads, counted from the rule's first step.
    Target(usize),
    Pattern(&'a Pattern),
    Terms(&'a Stored),
    /// The first of the disjunctions that are written alike.
    Disjunction(DisjunctionId),
}

impl<'a> Key<'a> {
    fn of(grammar: &'a Grammar, rule: &Rule) -> Key<'a> {
        let mut key = Key(vec![Part::Nonterminal(rule.head)]);
        for pc in rule.steps() {
            key.add_step(grammar, rule, grammar.step(pc));
        }
        key
    }

    fn add_step(&mut self, grammar: &Grammar, rule: &Rule, step: &'a Step) {
        self.0.push(Part::Step(discriminant(step)));
        match step {
            Step::Word(pattern)
            | Step::Unknown(pattern)
            | Step::Weight(pattern)
            | Step::Deferred(pattern)
            | Step::Position(pattern)
            | Step::Annotate(pattern) => self.0.push(Part::Pattern(pattern)),
            Step::Match(regex, word) => self.0.extend([Part::Regex(*regex), Part::Pattern(word)]),
            Step::Goal(goal) => self.0.push(Part::Pattern(&goal.term)),
            Step::Character(character) => self.0.push(Part::Character(*character)),
            Step::Call(category) => self.add_category(category),
            Step::Unify(sides) => self.0.extend(sides.iter().map(Part::Pattern)),
            Step::Constrain(constraint) => {
                self.0.extend(constraint.slots.iter().copied().map(Part::Slot));
                self.add_description(grammar, &constraint.description);
            }
            Step::Fork(target) | Step::Jump(target) | Step::Repeat(target) => {
                self.0.push(Part::Target(rule.offset_of(*target)));
            }
            Step::Round(_) => {}
            Step::Pick(group) => self.0.push(Part::Target(rule.offset_of(group.last_pick))),
            Step::Entry { description, .. } => self.add_description(grammar, description),
            Step::Finish(finish) => {
                self.add_category(&finish.head);
                for pushback in &finish.pushback {
                    match pushback {
                        Pushback::Word(word) => self.0.push(Part::Pattern(word)),
                        Pushback::Category(category) => self.add_category(category),
                    }
                }
            }
        }
    }

    fn add_category(&mut self, category: &'a Category) {
        self.0.push(Part::Nonterminal(category.nonterminal));
        self.0.extend(category.arguments.iter().chain(&category.features).map(Part::Pattern));
        if let Some(slot) = category.whole {
            self.0.push(Part::Slot(slot));
        }
    }

    fn add_description(&mut self, grammar: &Grammar, description: &'a Description) {
        self.0.push(Part::Terms(&description.terms));
        for disjunction in &description.disjunctions {
            self.0.push(Part::Disjunction(disjunction.shape(&grammar.disjunctions)));
        }
    }
}
