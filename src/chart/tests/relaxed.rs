//! With nothing relaxed, the parser behind `why` accepts just what the real one accepts.

use fastrand::Rng;

use super::shortcuts::{building_grammar, settings};
use super::{disjunction, load, nested, parse, parser, parses, seeds, sentences};

const WORK: u64 = 200_000;

fn check(grammar: impl Fn(&mut Rng) -> String, sentences: &[Vec<&str>]) {
    let mut answers = [0; 2];
    for seed in seeds(200) {
        let text = grammar(&mut Rng::with_seed(seed));
        let Some(grammar) = load(&text) else { continue };
        let mut parser = parser(&grammar, settings());
        for words in sentences {
            let parsed = parse(&mut parser, words).ok();
            let Some(Ok(relaxed)) = parsed.map(|()| parser.needs_no_relaxing(WORK)) else {
                continue;
            };
            let real = parser.forest().root().is_some();
            assert_eq!(relaxed, real, "seed {seed}, {words:?}:\n{text}");
            answers[usize::from(real)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count >= 10), "too tame: {answers:?}");
}

#[test]
fn with_empty_rules_and_loops() {
    check(|rng| parses::random_grammar(rng).0, &Vec::from_iter(sentences(3)));
}

#[test]
fn with_arguments_and_goals() {
    check(building_grammar, &Vec::from_iter(sentences(3)));
}

#[test]
fn with_disjunctions() {
    check(disjunction::random_grammar, &Vec::from_iter(sentences(3)));
}

#[test]
fn with_nested_structures() {
    check(|rng| nested::grammar(rng).0, &[vec!["w", "w"]]);
}
