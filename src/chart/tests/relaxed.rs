//! With nothing relaxed, the parser behind `why` accepts just what the real one accepts.
//!
//! The two have separate charts and automata, so each is a check on the other. The grammars are
//! those of the other tests in this folder.

use fastrand::Rng;

use super::flat_disjunction::{Mothers, RandomGrammar};
use super::shortcuts::{building_grammar, settings};
use super::{load, nested, parse, parser, parses, seeds, sentences};
use crate::chart::relaxed::needs_no_relaxing;

/// The work that the relaxed parser may spend on a sentence. One that needs more is skipped.
const WORK: u64 = 200_000;

/// Compares the two parsers on random grammars. Enough sentences must parse, and enough must fail.
fn check(grammar: impl Fn(&mut Rng) -> String, sentences: &[Vec<&str>]) {
    let mut answers = [0; 2];
    for seed in seeds(200) {
        let text = grammar(&mut Rng::with_seed(seed));
        let Some(grammar) = load(&text) else { continue };
        let mut parser = parser(&grammar, settings());
        for words in sentences {
            if parse(&mut parser, words).is_err() {
                continue;
            }
            let Ok(relaxed) = needs_no_relaxing(&parser, WORK) else { continue };
            let real = parser.forest().root().is_some();
            assert_eq!(relaxed, real, "seed {seed}, {words:?}:\n{text}");
            answers[usize::from(real)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count >= 10), "too tame: {answers:?}");
}

#[test]
fn with_empty_rules_and_loops() {
    check(|rng| parses::random_grammar(rng).text, &Vec::from_iter(sentences(3)));
}

#[test]
fn with_arguments_and_goals() {
    check(building_grammar, &Vec::from_iter(sentences(3)));
}

#[test]
fn with_disjunctions() {
    check(|rng| RandomGrammar::new(rng, Mothers::MayBeEqual).text, &Vec::from_iter(sentences(3)));
}

#[test]
fn with_nested_structures() {
    check(|rng| nested::grammar(rng).0, &[vec!["w", "w"]]);
}
