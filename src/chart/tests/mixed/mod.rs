//! Counts are exact, and nothing but the rules that a sentence uses changes its parses.
//!
//! The grammars mix everything that the chart has a mechanism for (see `grammar`). Each count is
//! checked against a naive `reference`. The other tests parse the same sentences twice, with one
//! thing changed that must not matter, and compare the trees with all their categories.
//!
//! A grammar that fails a test is shrunk before it is printed.

mod grammar;
mod reading;
mod reference;
mod text;

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;

use super::{brackets, load, parse, parser, seeds, sentences, trees};
use crate::chart::{Parser, Settings};
use crate::disjunction::Strength;
use crate::grammar::Grammar;
use crate::semantics::Writer;
use crate::term::Heap;
use crate::text::Thresholds;
use grammar::{Element, Feature, Rule, random_rules};
use text::Spelling;

/// The length of the longest sentence.
const LONGEST: usize = 3;
/// The trees of a sentence are compared if it has at most this many.
const MAX_TREES: usize = 12;

/// A random grammar.
#[derive(Clone)]
struct Case {
    seed: u64,
    rules: Vec<Rule>,
    spelling: Spelling,
}

/// What a parser makes of a sentence.
#[derive(Debug, PartialEq)]
struct Outcome {
    count: usize,
    /// Each tree with all its categories, if the trees are few.
    trees: Vec<String>,
}

/// Why a grammar fails a test.
type Verdict = Result<(), String>;

impl Case {
    fn new(seed: u64) -> Case {
        let rng = &mut Rng::with_seed(seed);
        let spelling = Spelling { has_features: rng.bool(), suffix: String::new() };
        let mut rules = random_rules(rng);
        // An entry that contradicts itself is an error, and not just of no use.
        if load(&spelling.grammar(&rules)).is_none() {
            let loads = |rule: &Rule| load(&spelling.grammar(std::slice::from_ref(rule))).is_some();
            rules.retain(|rule| !rule.is_entry || loads(rule));
        }
        Case { seed, rules, spelling }
    }

    fn text(&self) -> String {
        self.spelling.grammar(&self.rules)
    }

    /// The grammars that lack one rule, or one goal. The first rule stays, since it names the start.
    fn smaller(&self) -> Vec<Case> {
        let mut smaller = Vec::new();
        for (index, rule) in self.rules.iter().enumerate().rev() {
            for position in 0..rule.body.len() {
                if matches!(rule.body[position], Element::Goal(_)) {
                    let mut case = self.clone();
                    case.rules[index].body.remove(position);
                    smaller.push(case);
                }
            }
            if index > 0 {
                let mut case = self.clone();
                case.rules.remove(index);
                smaller.insert(0, case);
            }
        }
        smaller
    }
}

/// Runs a test on `usual` random grammars, and panics with a small one that fails it.
fn check(usual: u64, mut test: impl FnMut(&Case) -> Verdict) {
    for mut case in seeds(usual).map(Case::new) {
        let Err(mut fault) = test(&case) else { continue };
        while let Some(smaller) =
            case.smaller().into_iter().find_map(|case| Some((test(&case).err()?, case)))
        {
            (fault, case) = smaller;
        }
        panic!("seed {}: {fault}\n{}", case.seed, case.text());
    }
}

fn loaded(text: &str) -> Arc<Grammar> {
    load(text).unwrap_or_else(|| panic!("this does not load:\n{text}"))
}

impl Outcome {
    fn of(parser: &mut Parser, words: &[&str]) -> Result<Outcome, String> {
        let count = parse(parser, words).and_then(|()| parser.count());
        let count = count.map_err(|error| format!("{words:?}: {}", error.message))?;
        let count = count.to_usize().ok_or_else(|| format!("{words:?} has endless parses"))?;
        if count > MAX_TREES {
            return Ok(Outcome { count, trees: Vec::new() });
        }

        let mut written = Vec::new();
        for tree in trees(parser, count + 1) {
            let mut heap = Heap::default();
            let nodes = tree.instantiate(&mut heap).nodes;
            let operators = &parser.grammar().dialect.operators;
            let mut writer = Writer::new(operators).singletons(&heap, &nodes);
            let categories: Vec<_> = nodes.iter().map(|&node| writer.write(&heap, node)).collect();
            written.push(format!("{} {}", brackets(&tree), categories.join(" ")));
        }
        if written.len() != count {
            return Err(format!("{words:?} has the count {count}, but the trees {written:#?}"));
        }
        Ok(Outcome { count, trees: written })
    }

    /// The outcome of each sentence, parsed one after another.
    fn of_all(text: &str, settings: Settings) -> Result<Vec<Outcome>, String> {
        let mut parser = parser(&loaded(text), settings);
        sentences(LONGEST).map(|words| Outcome::of(&mut parser, &words)).collect()
    }
}

/// Whether trees of equal weight must come in the same order. They come as the chart found them, so
/// a change in how it searches may change that.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    Same,
    Any,
}

/// Checks that `other` gets the usual outcomes from each grammar, and that many sentences parse.
fn check_unchanged(order: Order, other: impl Fn(&Case) -> Result<Vec<Outcome>, String>) {
    const GRAMMARS: u64 = 25;
    let mut parsed = 0;
    check(GRAMMARS, |case| {
        let expected = Outcome::of_all(&case.text(), Settings::default())?;
        for ((words, mut expected), mut found) in sentences(LONGEST).zip(expected).zip(other(case)?)
        {
            if order == Order::Any {
                expected.trees.sort();
                found.trees.sort();
            }
            if found != expected {
                return Err(format!("{words:?} gives {found:#?}, but usually {expected:#?}"));
            }
            parsed += u64::from(found.count > 0);
        }
        Ok(())
    });
    assert!(
        parsed > 2 * seeds(GRAMMARS).end,
        "the grammars are too tame: {parsed} sentences parse"
    );
}

#[test]
fn counts_are_those_of_the_naive_reference() {
    const GRAMMARS: u64 = 40;
    let mut ambiguous = 0;
    let mut mixing = 0;
    let mut sentences_using = BTreeMap::new();
    check(GRAMMARS, |case| {
        let outcomes = Outcome::of_all(&case.text(), Settings::default())?;
        for (words, found) in sentences(LONGEST).zip(outcomes) {
            let expected = reference::parses(&case.rules, &words);
            if found.count != expected.len() {
                return Err(format!("{words:?} has {} parses, not {found:#?}", expected.len()));
            }
            ambiguous += u64::from(found.count > 1);
            mixing += u64::from(expected.iter().any(Feature::are_all_kinds));
            for feature in Feature::ALL {
                let is_used = expected.iter().any(|used| used.contains(&feature));
                *sentences_using.entry(feature).or_insert(0) += u64::from(is_used);
            }
        }
        Ok(())
    });

    let grammars = seeds(GRAMMARS).end;
    let covers_each = sentences_using.values().all(|&count| count > grammars / 2);
    assert!(
        covers_each && ambiguous > grammars && mixing > grammars / 50,
        "the grammars are too tame: {sentences_using:?}, {ambiguous} ambiguous, {mixing} mixing"
    );
}

#[test]
fn thresholds_change_nothing() {
    check_unchanged(Order::Any, |case| {
        Thresholds::LOWEST_SWITCHES.during(|| Outcome::of_all(&case.text(), Settings::default()))
    });
}

#[test]
fn nor_do_the_strength_of_checks_and_the_filters() {
    check_unchanged(Order::Any, |case| {
        let strength = if case.seed % 2 == 0 { Strength::Full } else { Strength::Kasper };
        let plain =
            Settings { strength, filters: false, strips_outputs: false, ..Settings::default() };
        Outcome::of_all(&case.text(), plain)
    });
}

#[test]
fn nor_do_unused_rules_and_facts() {
    check_unchanged(Order::Any, |case| {
        let unused = case.spelling.unused_statements(&mut Rng::with_seed(case.seed));
        let outcomes = Outcome::of_all(&(case.text() + &unused), Settings::default());
        outcomes.map_err(|fault| format!("{fault}\nwith\n{unused}"))
    });
}

#[test]
fn nor_does_the_order_in_which_names_are_met() {
    check_unchanged(Order::Same, |case| {
        let suffix = format!("_{}_", case.seed);
        let spelling = Spelling { suffix: suffix.clone(), ..case.spelling.clone() };
        spelling.meet_names(&mut Rng::with_seed(case.seed));

        let mut outcomes = Outcome::of_all(&spelling.grammar(&case.rules), Settings::default())?;
        for tree in outcomes.iter_mut().flat_map(|outcome| &mut outcome.trees) {
            *tree = tree.replace(&suffix, "");
        }
        Ok(outcomes)
    });
}

#[test]
fn nor_does_the_order_of_the_sentences() {
    check_unchanged(Order::Same, |case| {
        let mut parser = parser(&loaded(&case.text()), Settings::default());
        let mut batch: Vec<_> = sentences(LONGEST).enumerate().collect();
        Rng::with_seed(case.seed).shuffle(&mut batch);

        let mut outcomes = BTreeMap::new();
        for (index, words) in batch {
            outcomes.insert(index, Outcome::of(&mut parser, &words)?);
        }
        Ok(outcomes.into_values().collect())
    });
}

#[test]
fn nor_does_parsing_each_sentence_alone() {
    check_unchanged(Order::Same, |case| {
        let grammar = loaded(&case.text());
        let alone =
            |words: Vec<&str>| Outcome::of(&mut parser(&grammar, Settings::default()), &words);
        sentences(LONGEST).map(alone).collect()
    });
}
