//! Tests the kernel on random grammars against a textbook CKY, which shares no code with it and
//! takes the rules as they are given.

use fastrand::Rng;

use super::derivation::{DerivationNode, Seed};
use super::grammar::{DenseCategory, DenseGrammar, PlainRule};
use super::lanes::IMPOSSIBLE;
use super::parser::{DenseParser, Effort};
use crate::text::{Clock, Exhausted};

const CATEGORIES: usize = 5;
const START: DenseCategory = DenseCategory(0);
const SEEDS_PER_WORD: usize = 3;

fn effort(beam: Option<f32>) -> Effort {
    Effort { beam, max_bytes: 1 << 20, clock: Clock::default() }
}

fn random_category(rng: &mut Rng) -> DenseCategory {
    DenseCategory(rng.u32(..CATEGORIES as u32))
}

/// A small whole number, so that sums are exact in any order. Zero gives ties and free cycles.
fn random_log_weight(rng: &mut Rng) -> f32 {
    -f32::from(rng.u8(..5))
}

/// A grammar and a sentence.
struct Case {
    rules: Vec<PlainRule>,
    seeds: Vec<Seed>,
    word_count: usize,
}

/// The best log weights, by start, end and category.
type Cells = Vec<Vec<[f32; CATEGORIES]>>;

impl Case {
    fn random(rng: &mut Rng, word_count: usize) -> Case {
        let mut rules = Vec::new();
        for _ in 0..rng.usize(3..14) {
            rules.push(PlainRule {
                mother: random_category(rng),
                daughters: (0..rng.usize(1..4)).map(|_| random_category(rng)).collect(),
                log_weight: random_log_weight(rng),
            });
        }

        let mut seeds = Vec::new();
        for start in 0..word_count {
            for _ in 0..SEEDS_PER_WORD {
                let length = if rng.u8(..8) == 0 { 2 } else { 1 };
                seeds.push(Seed {
                    span: start..word_count.min(start + length),
                    category: random_category(rng),
                    log_weight: random_log_weight(rng),
                });
            }
        }
        Case { rules, seeds, word_count }
    }

    /// The log weight of the best parse, by textbook CKY.
    fn best_log_weight(&self) -> f32 {
        let mut cells = vec![vec![[IMPOSSIBLE; CATEGORIES]; self.word_count + 1]; self.word_count];
        for seed in &self.seeds {
            let best = &mut cells[seed.span.start][seed.span.end][seed.category.index()];
            *best = best.max(seed.log_weight);
        }

        // No chain of unary rules needs to be longer than the number of categories.
        let mut rules: Vec<&PlainRule> = self.rules.iter().collect();
        for _ in 0..CATEGORIES {
            rules.extend(self.rules.iter().filter(|rule| rule.daughters.len() == 1));
        }

        for start in (0..self.word_count).rev() {
            for end in start + 1..=self.word_count {
                for rule in &rules {
                    let below = best_sequence(&cells, &rule.daughters, start, end);
                    let best = &mut cells[start][end][rule.mother.index()];
                    *best = best.max(rule.log_weight + below);
                }
            }
        }
        cells[0][self.word_count][START.index()]
    }

    /// Checks that `nodes` are a derivation of the whole input, and gives its log weight.
    fn log_weight_of(&self, nodes: &[DerivationNode]) -> f32 {
        let mut expected = vec![START];
        let mut position = 0;
        let mut log_weight = 0.0;
        for node in nodes {
            match node {
                DerivationNode::Seed(index) => {
                    let seed = &self.seeds[*index];
                    assert_eq!(expected.pop(), Some(seed.category));
                    assert_eq!(position, seed.span.start);
                    position = seed.span.end;
                    log_weight += seed.log_weight;
                }
                DerivationNode::Phrase { rule, span } => {
                    let rule = &self.rules[rule.index()];
                    assert_eq!(expected.pop(), Some(rule.mother));
                    assert_eq!(position, span.start);
                    expected.extend(rule.daughters.iter().rev());
                    log_weight += rule.log_weight;
                }
            }
        }
        assert!(expected.is_empty());
        assert_eq!(position, self.word_count);
        log_weight
    }
}

/// The best log weight of `daughters` in a row from `start` to `end`.
fn best_sequence(cells: &Cells, daughters: &[DenseCategory], start: usize, end: usize) -> f32 {
    let first_up_to = |end: usize| cells[start][end][daughters[0].index()];
    if daughters.len() == 1 {
        return first_up_to(end);
    }
    (start + 1..end)
        .map(|middle| first_up_to(middle) + best_sequence(cells, &daughters[1..], middle, end))
        .fold(IMPOSSIBLE, f32::max)
}

#[test]
fn the_best_weight_is_that_of_plain_cky() {
    let mut rng = Rng::with_seed(2);
    let mut parser = DenseParser::default();
    let mut parsed_lengths = Vec::new();
    for number in 0..600 {
        // A few sentences have more spans than the registers hold, and more than one block of
        // splits.
        let word_count = if number % 60 == 0 { rng.usize(65..72) } else { rng.usize(1..12) };
        let case = Case::random(&mut rng, word_count);
        let grammar = DenseGrammar::new(CATEGORIES, START, &case.rules).unwrap();
        let mut log_weight_with = |beam| {
            let nodes = parser.parse(&grammar, word_count, &case.seeds, effort(beam)).unwrap();
            nodes.map_or(IMPOSSIBLE, |nodes| case.log_weight_of(&nodes))
        };

        let exact = log_weight_with(None);
        assert_eq!(exact, case.best_log_weight(), "case {number}");

        let pruned = log_weight_with(Some(0.5));
        assert!(pruned <= exact && (pruned > IMPOSSIBLE) == (exact > IMPOSSIBLE), "case {number}");

        if exact > IMPOSSIBLE {
            parsed_lengths.push(word_count);
        }
    }
    let has_long_sentence = parsed_lengths.iter().any(|&word_count| word_count > 64);
    assert!(parsed_lengths.len() > 200 && has_long_sentence, "too tame: {parsed_lengths:?}");
}

#[test]
fn a_gaining_cycle_and_a_huge_sentence_are_refused() {
    let grammar_with = |daughters: &[DenseCategory]| {
        let rule = PlainRule { mother: START, daughters: daughters.into(), log_weight: 1.0 };
        DenseGrammar::new(1, START, &[rule])
    };
    assert!(grammar_with(&[START]).is_none());

    let grammar = grammar_with(&[START, START]).unwrap();
    let parse = |word_count| DenseParser::default().parse(&grammar, word_count, &[], effort(None));
    assert_eq!(parse(100_000), Err(Exhausted::Memory));
    assert_eq!(parse(0), Ok(None));
}
