//! Typed grammars with disjunctions, against trying every derivation with every choice of disjuncts.
//!
//! The two must agree on whether the types can hold, on the number of parses, and on the type at
//! every path of every phrase in every reading.

mod grammar;
mod reference;

use std::collections::BTreeSet;

use super::{load, parse, parser, seeds, sentences, trees};
use crate::chart::Settings;
use crate::forest::{Label, Tree};
use crate::grammar::Grammar;
use crate::term::{Heap, Symbol, Term};
use grammar::{Generator, Production};
use reference::{Declared, Graph, Types, Variables, Written, combinations, outline};

/// A production, with a choice of its disjuncts.
#[derive(Clone)]
struct Application {
    number: usize,
    categories: Vec<Written>,
}

/// The applications of one derivation, mothers first.
type Reading = Vec<Application>;

/// For each phrase, the number of its production and the outline of its category.
type Outcome = Vec<(usize, String)>;

/// What a reading makes of its phrases, if it can hold.
fn outcome(declared: &[Declared], reading: &Reading) -> Option<Outcome> {
    let mut graph = Graph::new(declared);
    let mut expected = vec![graph.add(Types::MAX)];
    let mut phrases = Vec::new();
    for Application { number, categories } in reading {
        let mut nodes = vec![expected.pop().unwrap()];
        nodes.extend(categories[1..].iter().map(|_| graph.add(Types::MAX)));
        let mut variables = Variables::new();
        for (&node, category) in nodes.iter().zip(categories) {
            graph.describe(node, category, &mut variables);
        }
        phrases.push((*number, nodes[0]));
        expected.extend(nodes[1..].iter().rev());
    }
    if !graph.is_consistent() {
        return None;
    }
    Some(phrases.into_iter().map(|(number, node)| (number, graph.outline(node))).collect())
}

fn readings(declared: &[Declared], productions: &[Production], words: &[&str]) -> Vec<Reading> {
    let mut daughters = Vec::new();
    for middle in 1..words.len() {
        let sides = [&words[..middle], &words[middle..]];
        let sides = sides.into_iter().map(|side| readings(declared, productions, side));
        daughters.extend(combinations(sides).iter().map(|both| both.concat()));
    }

    let mut all = Vec::new();
    for (number, production) in productions.iter().enumerate() {
        let rests = match production.word {
            Some(word) if words == [word] => &[Reading::new()][..],
            Some(_) => &[],
            None => &daughters,
        };
        for categories in combinations(production.categories.iter().map(Written::variants)) {
            let top = [Application { number, categories }];
            all.extend(rests.iter().map(|rest| [&top[..], rest].concat()));
        }
    }
    all.retain(|reading| outcome(declared, reading).is_some());
    all
}

fn outcome_of_tree(grammar: &Grammar, type_count: usize, tree: &Tree) -> Outcome {
    let mut heap = grammar.new_heap();
    let terms = tree.instantiate(&mut heap).nodes;
    let mut outcome = Outcome::new();
    for (node, &term) in tree.nodes.iter().zip(&terms) {
        let Label::Phrase(label) = node.label else { continue };
        assert_eq!(Some(label), heap.type_name(term));
        let number = heap.feature(term, Symbol::new("number")).unwrap().payload();
        outcome.push((number, outline_of_term(&heap, type_count, term)));
    }
    outcome
}

fn outline_of_term(heap: &Heap, type_count: usize, term: Term) -> String {
    let hierarchy = &heap.types().unwrap().hierarchy;
    let own = heap.type_of(term);
    let mut types = if own.is_some() { 0 } else { Types::MAX };
    let mut features = std::collections::BTreeMap::new();
    for id in 0..type_count {
        let declared = hierarchy.find(Symbol::new(&format!("t{id}"))).unwrap();
        types |= Types::from(own.is_some_and(|own| hierarchy.subsumes(own, declared))) << id;
        if let Some(value) = heap.feature(term, Symbol::new(&format!("f{id}"))) {
            features.insert(id, outline_of_term(heap, type_count, value));
        }
    }
    outline(types, features)
}

/// Checks one grammar, and gives the number of its sentences of several words that have a parse.
fn check_parses(generator: &mut Generator, seed: u64) -> usize {
    let words = [Some("a"), Some("b"), Some("b"), None, None];
    let productions = words.map(|word| generator.production(word));
    let rules: String = productions.iter().zip(0..).map(|(it, number)| it.text(number)).collect();
    let text = generator.declarations() + &rules;
    let grammar = load(&text).unwrap_or_else(|| panic!("seed {seed} does not load:\n{text}"));
    let mut counter = parser(&grammar, Settings::default());
    let mut reader =
        parser(&grammar, Settings { expand: true, shows_daughters: true, ..Settings::default() });

    let declared = &generator.declared;
    let mut parsed = 0;
    for words in sentences(2).skip(1).chain([vec!["a", "a", "a"]]) {
        let context = format!("seed {seed}, {words:?}:\n{text}");
        let readings = readings(declared, &productions, &words);
        let expected: BTreeSet<Outcome> =
            readings.iter().filter_map(|reading| outcome(declared, reading)).collect();
        let numbers = |outcome: &Outcome| outcome.iter().map(|phrase| phrase.0).collect();
        let derivations: BTreeSet<Vec<usize>> = expected.iter().map(numbers).collect();

        parse(&mut counter, &words).unwrap();
        let count = counter.count().unwrap().to_string();
        assert_eq!(count, derivations.len().to_string(), "{context}");

        parse(&mut reader, &words).unwrap();
        let found = trees(&mut reader, usize::MAX);
        assert_eq!(reader.count().unwrap().to_string(), found.len().to_string(), "{context}");
        let found = found.iter().map(|tree| outcome_of_tree(&grammar, declared.len(), tree));
        assert_eq!(found.collect::<BTreeSet<_>>(), expected, "{context}");
        parsed += usize::from(words.len() > 1 && !expected.is_empty());
    }
    parsed
}

#[test]
fn typed_grammars_parse_as_the_reference_does() {
    let mut refused = 0;
    let mut parsed = 0;
    let mut tried = 0;
    for seed in seeds(16) {
        let mut generator = Generator::new(seed);
        if generator.are_types_satisfiable() {
            parsed += check_parses(&mut generator, seed);
            tried += 1;
        } else {
            let text = generator.declarations() + "a := t12.";
            assert!(load(&text).is_none(), "seed {seed} loads:\n{text}");
            refused += 1;
        }
    }
    assert!(refused > 0 && tried > refused, "{tried} grammars tried, and {refused} refused");
    assert!(parsed > tried && parsed < 5 * tried, "{parsed} sentences of {tried} grammars parse");
}
