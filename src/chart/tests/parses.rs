//! The chart's parses equal a naive enumerator's, on grammars with empty rules, cycles, features,
//! weights, `opt` and `star`.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::model::{Bindings, Category, NAMES, Symbol, pick};
use super::{assert_best_first, load, parse, parser, seeds, sentences, trees};
use crate::chart::Settings;
use crate::forest::{Count, Label, Tree};

const LONGEST: usize = 3;

/// A rule with `opt` and `star` written out.
type Rule = (Category, Vec<Symbol>, f64);
/// A category or a word, from one position to another.
type Item = (Result<Category, &'static str>, usize, usize);
/// For each item: each list of daughters that gives it, and the best weight at which it does.
type Applications = BTreeMap<Item, BTreeMap<Vec<Item>, f64>>;

pub fn random_grammar(rng: &mut Rng) -> (String, Vec<Rule>) {
    let (mut text, mut rules, chance) = (String::new(), Vec::new(), pick(rng, &[0.0, 0.4, 0.8]));
    for index in 0..rng.usize(3..8) {
        let name = if index == 0 { "s" } else { pick(rng, &NAMES) };
        let (head, weight) =
            (Category::random(rng, name, chance), pick(rng, &[1.0, 1.0, 0.5, 0.2]));
        let (mut written, mut bodies) = (Vec::new(), vec![Vec::new()]);
        for _ in 0..pick(rng, &[0, 1, 1, 1, 2, 2, 2, 3]) {
            let name = pick(rng, &NAMES);
            let symbol = if rng.u8(..5) < 2 {
                Symbol::Word(pick(rng, &["a", "b"]))
            } else {
                Symbol::Category(Category::random(rng, name, chance))
            };
            let (text, times) = match (rng.u8(..8), &symbol) {
                (0, _) => (format!("opt({symbol})"), 0..=1),
                (1, Symbol::Word(_)) => (format!("star({symbol})"), 0..=LONGEST),
                (2, Symbol::Word(_)) => (format!("plus({symbol})"), 1..=LONGEST),
                _ => (symbol.to_string(), 1..=1),
            };
            written.push(text);
            bodies = bodies
                .iter()
                .flat_map(|body| {
                    times.clone().map(|times| [body.clone(), vec![symbol.clone(); times]].concat())
                })
                .collect();
        }
        text += &format!(
            "{head} --> {} @ {weight:?}.\n",
            if written.is_empty() { "[]".into() } else { written.join(", ") }
        );
        rules.extend(bodies.into_iter().map(|body| (head.clone(), body, weight)));
    }
    (text, rules)
}

/// Applies every rule to everything, until nothing is new.
fn applications(rules: &[Rule], words: &[&'static str]) -> Applications {
    let mut found = Applications::new();
    loop {
        let items: Vec<Item> = found
            .keys()
            .cloned()
            .chain(words.iter().enumerate().map(|(at, &word)| (Err(word), at, at + 1)))
            .collect();
        let before = found.clone();
        for ((head, body, weight), start) in
            rules.iter().flat_map(|rule| (0..=words.len()).map(move |start| (rule, start)))
        {
            let mut partial = vec![(Bindings::default(), Vec::<Item>::new(), start)];
            for (index, symbol) in body.iter().enumerate() {
                let extend = |(bindings, daughters, at): &(Bindings, Vec<Item>, usize),
                              item: &Item| {
                    let mut bindings = bindings.clone();
                    let fits = item.1 == *at
                        && match (symbol, &item.0) {
                            (Symbol::Word(word), Err(found)) => word == found,
                            (Symbol::Category(wanted), Ok(found)) => {
                                bindings.unify_categories(wanted, &found.renamed(10 * (index + 1)))
                            }
                            _ => false,
                        };
                    fits.then(|| {
                        (bindings, [&daughters[..], std::slice::from_ref(item)].concat(), item.2)
                    })
                };
                partial = partial
                    .iter()
                    .flat_map(|each| items.iter().filter_map(|item| extend(each, item)))
                    .collect();
            }
            for (bindings, daughters, end) in partial {
                let mother = bindings.canonical(std::slice::from_ref(head)).0.remove(0);
                let best = found
                    .entry((Ok(mother), start, end))
                    .or_default()
                    .entry(daughters)
                    .or_insert(0.0);
                *best = weight.max(*best);
            }
        }
        if found == before {
            return found;
        }
    }
}

/// Every tree of an item with its weight, unless a cycle makes them endless.
fn enumerate(
    item: &Item,
    found: &Applications,
    above: &mut BTreeSet<Item>,
) -> Option<Vec<(String, f64)>> {
    let category = match &item.0 {
        Ok(category) => category,
        Err(word) => return Some(vec![(word.to_string(), 1.0)]),
    };
    above.insert(item.clone()).then_some(())?;
    let mut all = Vec::new();
    for (daughters, &weight) in &found[item] {
        let mut partial = vec![(format!("({}", category.name), weight)];
        for daughter in daughters {
            let below = enumerate(daughter, found, above)?;
            partial = partial
                .iter()
                .flat_map(|(text, weight)| {
                    below
                        .iter()
                        .map(move |(more, times)| (format!("{text} {more}"), weight * times))
                })
                .collect();
        }
        all.extend(partial.into_iter().map(|(text, weight)| (text + ")", weight)));
    }
    above.remove(item);
    Some(all)
}

pub fn brackets(tree: &Tree) -> String {
    let mut text = String::new();
    tree.walk(|index, entering| match (&tree.nodes[index].label, entering) {
        (Label::Phrase(name), true) => text += &format!(" ({name}"),
        (Label::Phrase(_), false) => text += ")",
        (Label::Word(word), true) => text += &format!(" {word}"),
        (Label::Word(_), false) => {}
    });
    text.trim().into()
}

#[test]
fn parses_equal_the_naive_enumerators() {
    let (mut ambiguous, mut endless) = (0, 0);
    for seed in seeds(250) {
        let (text, rules) = random_grammar(&mut Rng::with_seed(seed));
        let mut parser = parser(&load(&text).unwrap(), Settings::default());
        for words in sentences(LONGEST) {
            let (context, found) =
                (format!("seed {seed}, {words:?}:\n{text}"), applications(&rules, &words));
            let roots = found.keys().filter(|item| matches!(item, (Ok(root), 0, end) if root.name == "s" && *end == words.len()));
            let expected: Option<Vec<_>> =
                roots.map(|root| enumerate(root, &found, &mut BTreeSet::new())).collect();
            parse(&mut parser, &words).unwrap();
            let (count, listed) = (
                parser.count().unwrap(),
                trees(&mut parser, expected.as_ref().map_or(20, |_| usize::MAX)),
            );
            assert_best_first(&listed, &context);
            let Some(expected) = expected else {
                assert_eq!((count, listed.len()), (Count::Infinite, 20), "{context}");
                endless += 1;
                continue;
            };
            let sorted = |trees: &mut dyn Iterator<Item = (String, f64)>| {
                let mut trees: Vec<_> = trees
                    .map(|(text, log_weight)| (text, (log_weight * 1e4).round() as i64))
                    .collect();
                trees.sort();
                trees
            };
            let expected = sorted(
                &mut expected.into_iter().flatten().map(|(text, weight)| (text, weight.ln())),
            );
            assert_eq!(
                sorted(&mut listed.iter().map(|tree| (brackets(tree), tree.log_weight))),
                expected,
                "{context}"
            );
            assert_eq!(count.to_usize(), Some(expected.len()), "{context}");
            ambiguous += usize::from(expected.len() > 1);
        }
    }
    assert!(ambiguous > 50 && endless > 50, "the grammars are too tame: {ambiguous}, {endless}");
}
