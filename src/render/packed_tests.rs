//! Parses and readings with nested structures, as they are printed, allow just the ground values
//! that the grammar allows. Both texts are read by a small interpreter, which unifies nothing.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;

use super::categories;
use crate::chart::tests::nested::{HEAD, grammar};
use crate::chart::tests::seeds;
use crate::chart::{Parser, Settings};
use crate::corpus::Sentence;
use crate::grammar::Loader;
use crate::syntax::{Dialect, Kind, Node, read_term};
use crate::term::{Symbol, sym};
use crate::text::{FileId, Source};

const ATOMS: [&str; 3] = ["p", "q", "r"];

/// A value without variables or disjunctions.
#[derive(Clone, Debug, PartialEq)]
enum Ground {
    Atom(&'static str),
    /// `k(Argument)`.
    Compound(Box<Ground>),
    Structure(BTreeMap<&'static str, Ground>),
}

/// The values of variables.
type Case = BTreeMap<Symbol, Ground>;

/// Every value that a feature can have in these grammars.
fn universe() -> Vec<Ground> {
    let atoms = ATOMS.map(Ground::Atom);
    let pairs = atoms.iter().flat_map(|f| {
        atoms.iter().map(|g| Ground::Structure([("f", f.clone()), ("g", g.clone())].into()))
    });
    let compounds = ATOMS.map(|atom| Ground::Compound(Box::new(Ground::Atom(atom))));
    atoms.iter().cloned().chain(compounds).chain(pairs).collect()
}

/// Each way in which a written value describes a ground one.
fn describes(node: &Node, value: &Ground, mut case: Case) -> Vec<Case> {
    let holds = match (&node.kind, value) {
        (Kind::Variable(sym::ANONYMOUS), _) => true,
        (Kind::Variable(name), _) => case.entry(*name).or_insert(value.clone()) == value,
        (Kind::Atom(name), _) => name.name() == "s" || *value == Ground::Atom(name.name()),
        (Kind::Compound(sym::NOT, parts), _) => {
            describes(&parts[0], value, case.clone()).is_empty()
        }
        (Kind::Chain(sym::BAR, parts), _) => {
            return parts.iter().flat_map(|part| describes(part, value, case.clone())).collect();
        }
        (Kind::Structure(written), Ground::Structure(values)) => {
            let features = written.features.iter().map(|it| (&it.value, &values[it.name.name()]));
            let parts = features.chain(written.whole.iter().map(|whole| (whole, value)));
            return parts.fold(vec![case], |cases, (part, value)| {
                cases.into_iter().flat_map(|case| describes(part, value, case)).collect()
            });
        }
        (Kind::Compound(_, parts), Ground::Compound(inner)) => {
            return describes(&parts[0], inner, case);
        }
        (Kind::Structure(_) | Kind::Compound(..), _) => false,
        _ => panic!("not a value: {node:?}"),
    };
    if holds { vec![case] } else { Vec::new() }
}

/// Each way in which a written goal holds, given the values in `case`.
fn solutions(goal: &Node, case: Case) -> Vec<Case> {
    match &goal.kind {
        Kind::Atom(sym::TRUE) => vec![case],
        Kind::Chain(sym::BAR, goals) => {
            goals.iter().flat_map(|goal| solutions(goal, case.clone())).collect()
        }
        Kind::Chain(sym::COMMA, goals) => goals.iter().fold(vec![case], |cases, goal| {
            cases.into_iter().flat_map(|case| solutions(goal, case)).collect()
        }),
        Kind::Compound(sym::CURLY, goal) => solutions(&goal[0], case),
        Kind::Compound(name, sides) if name.name() == "dif" => {
            let value = sides[0].variable().and_then(|name| case.get(&name));
            let differs = value.is_none_or(|it| describes(&sides[1], it, case.clone()).is_empty());
            if differs { vec![case] } else { Vec::new() }
        }
        Kind::Compound(sym::UNIFY, sides) => {
            // `_{f: X} = _{f: Value}` is how `X` gets a `|` or a `not`.
            let sides = match (&sides[0].kind, &sides[1].kind) {
                (Kind::Structure(one), Kind::Structure(other)) if one.whole.is_none() => {
                    [one, other].map(|side| &side.features[0].value)
                }
                _ => [&sides[0], &sides[1]],
            };
            let known = sides[0].variable().and_then(|name| case.get(&name));
            let mut found = Vec::new();
            for value in known.map_or_else(universe, |known| vec![known.clone()]) {
                for case in describes(sides[0], &value, case.clone()) {
                    found.extend(describes(sides[1], &value, case));
                }
            }
            found
        }
        _ => panic!("not a goal: {goal:?}"),
    }
}

/// For `Category` or `Category, { Goals }`.
fn allows(written: &Node, value: &Ground) -> bool {
    let parts = written.operands(sym::COMMA);
    let holds = |case| parts.get(1).is_none_or(|goals| !solutions(goals, case).is_empty());
    describes(&parts[0], value, Case::new()).into_iter().any(holds)
}

/// The root of each parse or reading. `None` if the grammar contradicts itself.
fn printed(text: &str, expand: bool) -> Option<Vec<String>> {
    let grammar = Loader::of_text("w.dcg", text).load().grammar?;
    let mut parser = Parser::new(&grammar, Settings { expand, ..Settings::default() }).unwrap();
    parser.parse(Sentence::of_words(["w", "w"]).lattice(&grammar).unwrap()).unwrap();
    let trees = std::iter::from_fn(|| parser.next_tree().unwrap());
    let roots: Vec<_> = trees.map(|it| categories::root(&it, &grammar.dialect.operators)).collect();
    assert_eq!(parser.count().unwrap().to_usize(), Some(roots.len()), "{text}");
    Some(roots)
}

#[test]
fn printed_parses_and_readings_say_what_the_grammar_says() {
    let read = |text: &String| {
        read_term(&Arc::new(Source::new("", text)), FileId(0), &Dialect::default()).unwrap()
    };
    let values = universe();
    // How many of the values tried were refused, and how many allowed.
    let mut answers = [0; 2];
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let (text, body) = grammar(rng);
        let source = read(&format!("{HEAD}, {{{body}}}"));
        let roots = [false, true].map(|expand| printed(&text, expand).unwrap_or_default());
        let whole = roots.iter().filter(|roots| !roots.concat().contains("..."));
        let shown: Vec<_> = whole.map(|it| (it, it.iter().map(read).collect::<Vec<_>>())).collect();
        for _ in 0..100 {
            // The first are atoms, which most constraints name.
            let mut value =
                || values[rng.usize(..values.len()).min(rng.usize(..values.len()))].clone();
            let value = Ground::Structure(["a", "b", "c"].map(|name| (name, value())).into());
            let expected = allows(&source, &value);
            for (roots, written) in &shown {
                let found = written.iter().any(|root| allows(root, &value));
                assert_eq!(found, expected, "seed {seed}, {value:?} in {roots:?}:\n{text}");
            }
            answers[usize::from(expected)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 500), "too tame: {answers:?}");
}
