//! Sums, posteriors, k-best and the CKY kernel, against a list of all the parses of random
//! weighted grammars; and cycles and long sentences, against figures worked out on paper.

use std::collections::BTreeMap;

use crate::chart::{Kernel, Parser, Settings};
use crate::corpus::{InputFormat, Lattice, Sentence};
use crate::forest::Tree;
use crate::grammar::Loader;

/// The symbols of a grammar. The first `CATEGORIES` are categories, and the others are words.
const NAMES: [&str; 6] = ["s", "a", "b", "c", "x", "y"];
const CATEGORIES: usize = 4;

/// A rule, whose symbols are indexes into `NAMES`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rule {
    mother: usize,
    daughters: Vec<usize>,
}

/// Some rules with their weights. A unary rule leads to a later name, so there is no cycle.
pub struct RandomGrammar {
    weights: BTreeMap<Rule, f64>,
}

/// A category over some words.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Span {
    from: usize,
    to: usize,
    label: &'static str,
}

/// A parse, or a part of one, as the spans of its phrases.
struct Parse {
    weight: f64,
    spans: Vec<Span>,
}

impl RandomGrammar {
    pub fn new(random: &mut fastrand::Rng) -> RandomGrammar {
        let mut weights = BTreeMap::new();
        for index in 0..18 {
            let mother = index % CATEGORIES;
            // The first rule of each category reads a word, so that none is useless.
            let kind = if index < CATEGORIES { 0 } else { random.u8(1..6) };
            let daughters = match kind {
                0 => vec![random.usize(CATEGORIES..NAMES.len())],
                1 => vec![random.usize(mother + 1..NAMES.len())],
                2..5 => (0..2).map(|_| random.usize(..NAMES.len())).collect(),
                _ => (0..3).map(|_| random.usize(..NAMES.len())).collect(),
            };
            weights.insert(Rule { mother, daughters }, f64::from(random.u32(1..2000)) / 1000.0);
        }
        RandomGrammar { weights }
    }

    pub fn text(&self) -> String {
        let name = |&at: &usize| {
            if at < CATEGORIES { NAMES[at].into() } else { format!("[{}]", NAMES[at]) }
        };
        let mut text = String::new();
        for (rule, weight) in &self.weights {
            let daughters: Vec<String> = rule.daughters.iter().map(name).collect();
            text += &format!("{} --> {} @ {weight:?}.\n", NAMES[rule.mother], daughters.join(", "));
        }
        text
    }

    /// Every way in which a row of symbols covers `words[from..to]`.
    fn parses(&self, row: &[usize], words: &[&str], from: usize, to: usize) -> Vec<Parse> {
        let mut found = Vec::new();
        match *row {
            [word] if word >= CATEGORIES => {
                if words[from..to] == [NAMES[word]] {
                    found.push(Parse { weight: 1.0, spans: Vec::new() });
                }
            }
            [mother] => {
                for (rule, weight) in self.weights.iter().filter(|(rule, _)| rule.mother == mother)
                {
                    for mut parse in self.parses(&rule.daughters, words, from, to) {
                        parse.weight *= weight;
                        parse.spans.push(Span { from, to, label: NAMES[mother] });
                        found.push(parse);
                    }
                }
            }
            _ => {
                for middle in from + 1..to {
                    let rests = self.parses(&row[1..], words, middle, to);
                    for first in self.parses(&row[..1], words, from, middle) {
                        found.extend(rests.iter().map(|rest| Parse {
                            weight: first.weight * rest.weight,
                            spans: [&first.spans[..], &rest.spans].concat(),
                        }));
                    }
                }
            }
        }
        found
    }
}

/// A sentence of one to five words.
pub fn random_words(random: &mut fastrand::Rng) -> Vec<&'static str> {
    (0..random.usize(1..6)).map(|_| NAMES[random.usize(CATEGORIES..NAMES.len())]).collect()
}

fn parser(text: &str) -> Parser {
    let loaded = Loader::of_text("test.dcg", text).load();
    let grammar = loaded.grammar.unwrap_or_else(|| panic!("{:?}", loaded.diagnostics));
    Parser::new(&grammar, Settings::default()).unwrap()
}

fn lattice(parser: &Parser, text: &str) -> Lattice {
    Sentence::of_line(text, InputFormat::Text).lattice(parser.grammar()).unwrap()
}

/// A parser for a grammar, which has just parsed `text`.
fn parsed(grammar: &str, text: &str) -> Parser {
    let mut parser = parser(grammar);
    parser.parse(lattice(&parser, text)).unwrap();
    parser
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-9 * expected.abs().max(1.0),
        "{found} against {expected}"
    );
}

#[test]
fn sums_posteriors_and_ranks_are_those_of_enumeration() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut ambiguous = 0;
    for _ in 0..200 {
        let grammar = RandomGrammar::new(&mut random);
        let words = random_words(&mut random);
        let mut all = grammar.parses(&[0], &words, 0, words.len());
        let mut parser = parsed(&grammar.text(), &words.join(" "));
        let total: f64 = all.iter().map(|parse| parse.weight).sum();
        assert_close(parser.log_probability().unwrap().exp(), total);

        let mut expected = BTreeMap::new();
        for parse in &all {
            for &span in &parse.spans {
                *expected.entry(span).or_insert(0.0) += parse.weight / total;
            }
        }
        let posteriors = parser.posteriors().unwrap();
        assert_eq!(posteriors.len(), expected.len());
        for span in posteriors {
            assert_close(
                span.expected,
                expected
                    [&Span { from: span.from as usize, to: span.to as usize, label: span.label }],
            );
        }

        all.sort_by(|one, other| other.weight.total_cmp(&one.weight));
        for rank in 0..30 {
            let found = parser.next_tree().unwrap().map_or(0.0, |tree| tree.log_weight.exp());
            assert_close(found, all.get(rank).map_or(0.0, |parse| parse.weight));
        }
        ambiguous += usize::from(all.len() > 1);
    }
    assert!(ambiguous > 40, "{ambiguous}");
}

#[test]
fn the_kernel_finds_one_of_the_charts_best_parses() {
    let shape = |tree: &Tree| format!("{:?}", tree.nodes);
    let mut random = fastrand::Rng::with_seed(4);
    let mut parsed = 0;
    for _ in 0..150 {
        let mut parser = parser(&RandomGrammar::new(&mut random).text());
        let mut kernel = Kernel::new(parser.grammar()).unwrap();
        for _ in 0..3 {
            let text = [random_words(&mut random), random_words(&mut random)].concat().join(" ");
            let dense = parser.best_by_kernel(&mut kernel, lattice(&parser, &text)).unwrap();
            parser.parse(lattice(&parser, &text)).unwrap();
            let mut trees = std::iter::from_fn(|| parser.next_tree().unwrap()).peekable();
            assert_eq!(dense.is_some(), trees.peek().is_some());
            if let (Some(dense), Some(best)) = (dense, trees.peek().map(|tree| tree.log_weight)) {
                let mut tied = trees.take_while(|tree| tree.log_weight > best - 1e-4);
                let same = tied.find(|tree| shape(tree) == shape(&dense)).unwrap();
                assert_close(dense.log_weight, same.log_weight);
                parsed += 1;
            }
        }
    }
    assert!(parsed > 100, "{parsed}");
}

#[test]
fn the_kernel_reads_lattices_and_leaves_other_grammars_to_the_chart() {
    let mut cutter =
        parser("s --> s, s @ 0.5. 東 := s @ 0.1. 京都 := s. 東京 := s @ 0.3. 都 := s @ 0.2.");
    let mut kernel = Kernel::new(cutter.grammar()).unwrap();
    let best = cutter.best_by_kernel(&mut kernel, lattice(&cutter, "東京都")).unwrap().unwrap();
    assert!(best.words().eq(["東", "京都"]));
    for other in
        ["s --> [].", "s --> n{a: b}. w := n.", "s --> [_].", "s --> [w], {true}, star(s)."]
    {
        assert!(Kernel::new(parser(other).grammar()).is_none(), "{other}");
    }
}

#[test]
fn cycles_are_summed_exactly() {
    // a = 0.001 + 0.999 a, and a parse goes round 999 times on average.
    let unary = parsed("a --> b @ 0.999 | [x] @ 0.001. b --> a.", "x");
    assert_close(unary.log_probability().unwrap(), 0.0);
    let posteriors = unary.posteriors().unwrap();
    assert_close(posteriors[0].expected, 1000.0);
    assert_close(posteriors[1].expected, 999.0);
    // e = 0.6 e² + 0.4, whose least root is 2/3.
    let empty = parsed("s --> e, [x]. e --> e, e @ 0.6 | [] @ 0.4.", "x");
    assert_close(empty.log_probability().unwrap().exp(), 2.0 / 3.0);
    for endless in ["a --> b | [x]. b --> a.", "s --> e, [x]. e --> e, e @ 0.6 | [] @ 0.5."] {
        let error = parsed(endless, "x").log_probability().unwrap_err();
        assert!(error.message.contains("infinity") && !error.labels.is_empty());
    }
}

#[test]
fn five_hundred_words_do_not_underflow() {
    let grammar = "s --> a, s @ 0.001 | b, s @ 0.003 | [] . a --> [w]. b --> [w].";
    let mut parser = parsed(grammar, &["w"; 500].join(" "));
    assert_close(parser.log_probability().unwrap(), 500.0 * 0.004_f64.ln());
    assert_close(parser.next_tree().unwrap().unwrap().log_weight, 500.0 * 0.003_f64.ln());
    let posteriors = parser.posteriors().unwrap();
    assert_close(posteriors.iter().rfind(|span| span.label == "a").unwrap().expected, 0.25);
    assert_eq!(posteriors[0].text, "w w w w w … w w w w w");
}
