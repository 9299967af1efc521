//! The chart's parses equal a naive enumerator's, on grammars with empty rules, cycles, features,
//! weights, `opt` and `star`.
//!
//! The enumerator applies every rule to everything, bottom up, until nothing is new. It then lists
//! the trees by recursion. It has the definition of a parse built in: two applications count
//! once, at the better weight, if they read the same phrases and make the same of the mother and of
//! each daughter.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::model::{Bindings, Canonical, Category, NAMES, Symbol, UNUSED_RULES, pick};
use super::{assert_best_first, brackets, load, parse, parser, seeds, sentences, trees};
use crate::chart::Settings;
use crate::forest::Count;
use crate::text::Thresholds;

/// The length of the longest sentence, and so the most rounds that a loop needs.
const LONGEST: usize = 3;

/// A grammar, both for the chart and for the enumerator.
pub struct RandomGrammar {
    pub text: String,
    rules: Vec<Rule>,
}

/// A rule with `opt`, `star` and `plus` written out.
struct Rule {
    head: Category,
    body: Vec<Symbol>,
    weight: f64,
}

pub fn random_grammar(rng: &mut Rng) -> RandomGrammar {
    let mut grammar = RandomGrammar { text: String::new(), rules: Vec::new() };
    let feature_chance = pick(rng, &[0.0, 0.4, 0.8]);
    for index in 0..rng.usize(3..8) {
        let name = if index == 0 { "s" } else { pick(rng, &NAMES) };
        let head = Category::random(rng, name, feature_chance);
        add_random_rule(&mut grammar, rng, head, feature_chance);
    }
    grammar
}

fn add_random_rule(
    grammar: &mut RandomGrammar,
    rng: &mut Rng,
    head: Category,
    feature_chance: f64,
) {
    let weight = pick(rng, &[1.0, 1.0, 0.5, 0.2]);
    let mut written = Vec::new();
    let mut bodies = vec![Vec::new()];
    for _ in 0..pick(rng, &[0, 1, 1, 1, 2, 2, 2, 3]) {
        let name = pick(rng, &NAMES);
        let symbol = if rng.u8(..5) < 2 {
            Symbol::Word(pick(rng, &["a", "b"]))
        } else {
            Symbol::Category(Category::random(rng, name, feature_chance))
        };
        let (text, repetitions) = match (rng.u8(..8), &symbol) {
            (0, _) => (format!("opt({symbol})"), 0..=1),
            (1, Symbol::Word(_)) => (format!("star({symbol})"), 0..=LONGEST),
            (2, Symbol::Word(_)) => (format!("plus({symbol})"), 1..=LONGEST),
            _ => (symbol.to_string(), 1..=1),
        };
        written.push(text);

        for body in std::mem::take(&mut bodies) {
            for times in repetitions.clone() {
                bodies.push([body.clone(), vec![symbol.clone(); times]].concat());
            }
        }
    }

    let written = if written.is_empty() { "[]".into() } else { written.join(", ") };
    grammar.text += &format!("{head} --> {written} @ {weight:?}.\n");
    for body in bodies {
        grammar.rules.push(Rule { head: head.clone(), body, weight });
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Word(&'static str),
    Category(Category),
}

/// A word or a category, from one position to another.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Constituent {
    content: Content,
    from: usize,
    to: usize,
}

/// All that tells one application from another.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Application {
    daughters: Vec<Constituent>,
    /// The categories of the daughters and the mother, as the rule has instantiated them.
    instantiated: Canonical,
}

/// For each phrase: each application that gives it, and the best weight at which it does.
type Applications = BTreeMap<Constituent, BTreeMap<Application, f64>>;

/// A rule that has read some daughters.
#[derive(Clone, Default)]
struct Partial {
    bindings: Bindings,
    daughters: Vec<Constituent>,
    /// The daughters' categories, with the variables that `bindings` speaks of.
    categories: Vec<Category>,
    end: usize,
}

impl Partial {
    /// The rule after it has read one more daughter as `symbol`, if it can.
    fn read(&self, symbol: &Symbol, daughter: &Constituent) -> Option<Partial> {
        if daughter.from != self.end {
            return None;
        }
        let mut next = self.clone();
        next.daughters.push(daughter.clone());
        next.end = daughter.to;
        let fits = match (symbol, &daughter.content) {
            (Symbol::Word(wanted), Content::Word(found)) => wanted == found,
            (Symbol::Category(wanted), Content::Category(found)) => {
                let found = found.renamed(10 * next.daughters.len());
                next.categories.push(found.clone());
                next.bindings.unify_categories(wanted, &found)
            }
            _ => false,
        };
        fits.then_some(next)
    }
}

/// Applies every rule to everything, until nothing is new.
fn applications(rules: &[Rule], words: &[&'static str]) -> Applications {
    let mut found = Applications::new();
    loop {
        let before = found.clone();
        let mut known: Vec<Constituent> = found.keys().cloned().collect();
        for (from, &word) in words.iter().enumerate() {
            known.push(Constituent { content: Content::Word(word), from, to: from + 1 });
        }
        for rule in rules {
            for from in 0..=words.len() {
                apply(rule, from, &known, &mut found);
            }
        }
        if found == before {
            return found;
        }
    }
}

/// Adds to `found` every application of a rule at a position, whose daughters are among `known`.
fn apply(rule: &Rule, from: usize, known: &[Constituent], found: &mut Applications) {
    let mut partials = vec![Partial { end: from, ..Partial::default() }];
    for symbol in &rule.body {
        for partial in std::mem::take(&mut partials) {
            partials.extend(known.iter().filter_map(|daughter| partial.read(symbol, daughter)));
        }
    }

    for Partial { bindings, daughters, mut categories, end } in partials {
        let category = bindings.canonical(std::slice::from_ref(&rule.head)).categories.remove(0);
        let mother = Constituent { content: Content::Category(category), from, to: end };
        categories.push(rule.head.clone());
        let application = Application { daughters, instantiated: bindings.canonical(&categories) };
        let best = found.entry(mother).or_default().entry(application).or_insert(0.0);
        *best = rule.weight.max(*best);
    }
}

struct WeightedTree {
    brackets: String,
    weight: f64,
}

/// Every tree of a constituent, unless a cycle makes them endless. `above` has its ancestors.
fn enumerate(
    constituent: &Constituent,
    found: &Applications,
    above: &mut BTreeSet<Constituent>,
) -> Option<Vec<WeightedTree>> {
    let category = match &constituent.content {
        Content::Word(word) => {
            return Some(vec![WeightedTree { brackets: word.to_string(), weight: 1.0 }]);
        }
        Content::Category(category) => category,
    };
    if !above.insert(constituent.clone()) {
        return None;
    }

    let mut all = Vec::new();
    for (Application { daughters, .. }, &weight) in &found[constituent] {
        let mut unclosed = vec![WeightedTree { brackets: format!("({}", category.name), weight }];
        for daughter in daughters {
            let below = enumerate(daughter, found, above)?;
            for left in std::mem::take(&mut unclosed) {
                unclosed.extend(below.iter().map(|right| WeightedTree {
                    brackets: format!("{} {}", left.brackets, right.brackets),
                    weight: left.weight * right.weight,
                }));
            }
        }
        for tree in unclosed {
            all.push(WeightedTree { brackets: tree.brackets + ")", ..tree });
        }
    }
    above.remove(constituent);
    Some(all)
}

/// Every parse of a sentence, unless they are endless.
fn naive_parses(rules: &[Rule], words: &[&'static str]) -> Option<Vec<WeightedTree>> {
    let found = applications(rules, words);
    let mut parses = Vec::new();
    for root in found.keys().filter(|root| root.from == 0 && root.to == words.len()) {
        if matches!(&root.content, Content::Category(category) if category.name == "s") {
            parses.extend(enumerate(root, &found, &mut BTreeSet::new())?);
        }
    }
    Some(parses)
}

/// Pairs of brackets and a log weight, rounded and sorted so that they can be compared.
fn comparable(trees: impl Iterator<Item = (String, f64)>) -> Vec<(String, i64)> {
    let mut rounded: Vec<_> =
        trees.map(|(brackets, log_weight)| (brackets, (log_weight * 1e4).round() as i64)).collect();
    rounded.sort();
    rounded
}

#[test]
fn parses_equal_the_naive_enumerators() {
    check("");
}

#[test]
fn so_they_do_with_unused_rules_that_need_their_inputs() {
    check(UNUSED_RULES);
}

#[test]
fn so_they_do_with_every_switch_at_its_lowest() {
    Thresholds::LOWEST_SWITCHES.during(|| check(""));
}

/// Compares the two on random grammars, to which the chart's copy has `more_rules` added.
fn check(more_rules: &str) {
    let mut ambiguous = 0;
    let mut endless = 0;
    for seed in seeds(250) {
        let RandomGrammar { text, rules } = random_grammar(&mut Rng::with_seed(seed));
        let text = text + more_rules;
        let mut parser = parser(&load(&text).unwrap(), Settings::default());
        for words in sentences(LONGEST) {
            let context = format!("seed {seed}, {words:?}:\n{text}");
            let expected = naive_parses(&rules, &words);

            parse(&mut parser, &words).unwrap();
            let count = parser.count().unwrap();
            let listed = trees(&mut parser, if expected.is_some() { usize::MAX } else { 20 });
            assert_best_first(&listed, &context);

            let Some(expected) = expected else {
                assert_eq!((count, listed.len()), (Count::Infinite, 20), "{context}");
                endless += 1;
                continue;
            };
            let expected = comparable(expected.into_iter().map(|it| (it.brackets, it.weight.ln())));
            let found = comparable(listed.iter().map(|tree| (brackets(tree), tree.log_weight)));
            assert_eq!(found, expected, "{context}");
            assert_eq!(count.to_usize(), Some(expected.len()), "{context}");
            ambiguous += usize::from(expected.len() > 1);
        }
    }
    assert!(ambiguous > 50 && endless > 50, "the grammars are too tame: {ambiguous}, {endless}");
}
