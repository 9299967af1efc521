//! The dense kernel against a plain CKY over the rules as they are given.

use super::grammar::{DenseGrammar, PlainRule};
use super::{DenseParser, Effort, Seed, Step};
use crate::text::{Clock, Exhausted};

const CATEGORIES: u32 = 5;
const NONE: f32 = f32::NEG_INFINITY;

fn effort(beam: Option<f32>) -> Effort {
    Effort { beam, max_bytes: 1 << 20, clock: Clock::default() }
}

/// Small whole weights, whose sums are exact in any order; 0 gives ties and free cycles.
fn random_case(random: &mut fastrand::Rng, words: usize) -> (Vec<PlainRule>, Vec<Seed>) {
    let rules = (0..random.usize(3..14)).map(|_| PlainRule {
        mother: random.u32(..CATEGORIES),
        daughters: (0..random.usize(1..4)).map(|_| random.u32(..CATEGORIES)).collect(),
        log_weight: -f32::from(random.u8(..5)),
    });
    let rules = rules.collect();
    let seeds = (0..words * 3).map(|at| Seed {
        span: at / 3..words.min(at / 3 + 1 + usize::from(random.u8(..8) == 0)),
        category: random.u32(..CATEGORIES),
        log_weight: -f32::from(random.u8(..5)),
    });
    (rules, seeds.collect())
}

fn plain_best(rules: &[PlainRule], seeds: &[Seed], words: usize) -> f32 {
    type Table = Vec<Vec<[f32; CATEGORIES as usize]>>;
    fn row(table: &Table, daughters: &[u32], start: usize, end: usize) -> f32 {
        let first = |end: usize| table[start][end][daughters[0] as usize];
        let splits = (start + 1..end).map(|at| first(at) + row(table, &daughters[1..], at, end));
        if daughters.len() == 1 { first(end) } else { splits.fold(NONE, f32::max) }
    }
    let mut table: Table = vec![vec![[NONE; CATEGORIES as usize]; words + 1]; words];
    for seed in seeds {
        let best = &mut table[seed.span.start][seed.span.end][seed.category as usize];
        *best = best.max(seed.log_weight);
    }
    for (start, end) in (0..words).rev().flat_map(|at| (at + 1..=words).map(move |end| (at, end))) {
        let unary = rules.iter().filter(|rule| rule.daughters.len() == 1);
        for rule in rules.iter().chain((0..CATEGORIES).flat_map(|_| unary.clone())) {
            let weight = rule.log_weight + row(&table, &rule.daughters, start, end);
            let best = &mut table[start][end][rule.mother as usize];
            *best = best.max(weight);
        }
    }
    table[0][words][0]
}

/// Checks that the steps are a derivation of the whole input, and gives its weight.
fn weight_of(steps: &[Step], rules: &[PlainRule], seeds: &[Seed], words: usize) -> f32 {
    let (mut expected, mut position, mut weight) = (vec![0], 0, 0.0);
    for step in steps {
        match *step {
            Step::Seed(seed) => {
                assert_eq!(
                    (expected.pop(), position),
                    (Some(seeds[seed].category), seeds[seed].span.start)
                );
                position = seeds[seed].span.end;
                weight += seeds[seed].log_weight;
            }
            Step::Rule(rule, ref span) => {
                let rule = &rules[rule as usize];
                assert_eq!((expected.pop(), position), (Some(rule.mother), span.start));
                expected.extend(rule.daughters.iter().rev());
                weight += rule.log_weight;
            }
        }
    }
    assert_eq!((expected.len(), position), (0, words));
    weight
}

#[test]
fn the_best_weight_is_that_of_plain_cky() {
    let mut random = fastrand::Rng::with_seed(2);
    let (mut parser, mut parsed) = (DenseParser::default(), Vec::new());
    for case in 0..600 {
        // A few sentences are longer than a register file and than a word of the bitsets.
        let words = if case % 60 == 0 { random.usize(65..72) } else { random.usize(1..12) };
        let (rules, seeds) = random_case(&mut random, words);
        let grammar = DenseGrammar::new(CATEGORIES as usize, 0, &rules).unwrap();
        let mut weight = |beam| {
            let steps = parser.parse(&grammar, words, &seeds, effort(beam)).unwrap();
            steps.map_or(NONE, |steps| weight_of(&steps, &rules, &seeds, words))
        };
        let (exact, pruned) = (weight(None), weight(Some(0.5)));
        assert_eq!(exact, plain_best(&rules, &seeds, words), "case {case}");
        assert!(pruned <= exact && (pruned > NONE) == (exact > NONE), "case {case}");
        parsed.extend((exact > NONE).then_some(words));
    }
    assert!(parsed.len() > 200 && parsed.iter().any(|&words| words > 64), "{parsed:?}");
}

#[test]
fn a_gaining_cycle_and_a_huge_sentence_are_refused() {
    let rule =
        |daughters: &[u32]| PlainRule { mother: 0, daughters: daughters.into(), log_weight: 1.0 };
    assert!(DenseGrammar::new(1, 0, &[rule(&[0])]).is_none());
    let grammar = DenseGrammar::new(1, 0, &[rule(&[0, 0])]).unwrap();
    assert_eq!(
        DenseParser::default().parse(&grammar, 100_000, &[], effort(None)),
        Err(Exhausted::Memory)
    );
    assert_eq!(DenseParser::default().parse(&grammar, 0, &[], effort(None)), Ok(None));
}
