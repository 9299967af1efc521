//! Checks the trainers' guarantees on random grammars, and their results on toy ones.

use super::loglinear::Prior;
use super::{Examples, Observer, em, loglinear, perceptron};
use crate::chart::Settings;
use crate::chart::tests::weighted::{RandomGrammar, random_words};
use crate::corpus::formats::penn::Treebank;
use crate::grammar::Loader;
use crate::text::Source;

#[derive(Default)]
struct Figures(Vec<f64>);

impl Observer for Figures {
    fn round(&mut self, _: usize, figure: f64) {
        self.0.push(figure);
    }
}

fn with<T>(grammar: &str, corpus: &str, work: impl FnOnce(&mut Examples, &mut Figures) -> T) -> T {
    let grammar = Loader::of_text("test.dcg", grammar).load().grammar.unwrap();
    let treebank = Treebank::read(Source::new("corpus", corpus), None).unwrap();
    let mut figures = Figures::default();
    let examples = Examples::new(&grammar, Settings::default(), &treebank, &mut figures);
    work(&mut examples.unwrap(), &mut figures)
}

/// Sentences with one bracket each, or none. Every third grammar has a cycle.
fn random_case(random: &mut fastrand::Rng) -> (String, String) {
    let cycle = if random.u8(..3) == 0 { "c --> s @ 0.01." } else { "" };
    let sentence = |_| {
        let words = random_words(random);
        let (before, rest) = words.split_at(random.usize(..words.len()));
        let (inside, after) = rest.split_at(random.usize(..=rest.len()));
        format!("{} ({}) {}\n", before.join(" "), inside.join(" "), after.join(" "))
    };
    let corpus: String = (0..8).map(sentence).collect();
    (RandomGrammar::new(random).text() + cycle, corpus + "x\ny\nx y\n")
}

#[test]
fn the_likelihood_of_em_never_falls() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut rises = 0;
    for seed in 0..40 {
        let (grammar, corpus) = random_case(&mut random);
        with(&grammar, &corpus, |examples, figures| {
            em::train(examples, 12, Some(seed), figures).unwrap();
            for pair in figures.0.windows(2) {
                assert!(pair[1] >= pair[0] - 1e-9 && pair[1] <= 1e-9, "{pair:?}\n{grammar}");
                rises += usize::from(pair[1] > pair[0] + 1e-6);
            }
        });
    }
    assert!(rises > 150, "{rises}");
}

#[test]
fn the_loglinear_gradient_agrees_with_finite_differences() {
    const STEP: f64 = 1e-5;
    let mut random = fastrand::Rng::with_seed(6);
    let mut informative = 0;
    for _ in 0..30 {
        let (grammar, corpus) = random_case(&mut random);
        with(&grammar, &corpus, |examples, figures| {
            informative += usize::from(examples.is_informative());
            let prior = Prior { mean: examples.starting_weights(), l2: 0.1 };
            let point: Vec<f64> = prior.mean.iter().map(|weight| weight - random.f64()).collect();
            let mut at =
                |point: &[f64]| loglinear::objective(examples, point, &prior, figures).unwrap();
            for (index, slope) in at(&point).gradient.into_iter().enumerate() {
                let [below, above] = [-STEP, STEP].map(|step| {
                    let mut moved = point.clone();
                    moved[index] += step;
                    at(&moved).value
                });
                assert!((slope - (above - below) / (2.0 * STEP)).abs() < 1e-6, "{grammar}");
            }
        });
    }
    assert!(informative > 15, "{informative}");
}

#[test]
fn the_discriminative_trainers_end_on_any_grammar_and_loglinear_only_improves() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..30 {
        let (grammar, corpus) = random_case(&mut random);
        with(&grammar, &corpus, |examples, figures| {
            loglinear::train(examples, 15, 0.1, figures).unwrap();
            assert!(figures.0.is_sorted());
            for margin in [None, Some(1.0)] {
                let weights = perceptron::train(examples, 5, margin, figures).unwrap();
                assert!(weights.iter().all(|weight| weight.is_finite()));
            }
        });
    }
}

const TWO_WAYS: &str = "s --> a, [z] | [x], b.\na --> [x, y].\nb --> [y, z].\n";

#[test]
fn loglinear_reaches_the_corpus_proportions() {
    let corpus = "(x y) z\n".repeat(3) + "x (y z)\n";
    let weights =
        with(TWO_WAYS, &corpus, |examples, figures| loglinear::train(examples, 50, 0.0, figures));
    let [left, right, a, b] = weights.unwrap()[..] else { panic!() };
    assert!(((left + a - right - b).exp() - 3.0).abs() < 0.01);
}

#[test]
fn the_margin_is_reached_and_not_passed() {
    // The right parse has a bracket, and the wrong one crosses it: two points between them.
    let train = |examples: &mut Examples, figures: &mut Figures| {
        perceptron::train(examples, 50, Some(3.0), figures)
    };
    let [left, right, a, b] = with(TWO_WAYS, "x (y z)\n", train).unwrap()[..] else { panic!() };
    assert!((right + b - left - a - 6.0).abs() < 0.01);
}

#[test]
fn brackets_and_labels_pick_out_parses() {
    let grammar = "s --> np, [z] | vp, [z] | [x, y, z] | big, [z].\nnp --> [x, y].\nvp --> [x, y].\nbig --> np.";
    let shares = |corpus| {
        let weights =
            with(grammar, corpus, |examples, figures| em::train(examples, 1, None, figures));
        weights.unwrap()[..4].iter().map(|weight| (weight.exp() * 12.0).round()).collect::<Vec<_>>()
    };
    assert_eq!(shares("x y z"), [3.0, 3.0, 3.0, 3.0]);
    assert_eq!(shares("(x y) z"), [4.0, 4.0, 0.0, 4.0]);
    assert_eq!(shares("(S (NP-SBJ x y) z)"), [12.0, 0.0, 0.0, 0.0]);
    assert_eq!(shares("(s (big (np x y)) z)"), [0.0, 0.0, 0.0, 12.0]);
}

#[test]
fn weights_are_written_into_the_text_and_the_rest_stays() {
    let grammar = "% A remark.\ns --> n, (n | []) @ 3 | v.  % Another.\nv --> [go] @ 0.\n\
                   W := n :- member(W, [a, b]).\nc := n @ 2.\nd := n @ X :- X = 2.\n";
    let text = with(grammar, "a c", |examples, _| {
        let parameters = examples.parameters();
        parameters.write(&parameters.normalized(parameters.initial().to_vec()))
    });
    let expected = "% A remark.\ns --> n, (n | []) @ 0.75 | v @ 0.25.  % Another.\nv --> [go] @ 0.\n\
                    W := n @ 0.25 :- member(W, [a, b]).\nc := n @ 0.5.\nd := n @ X :- X = 2.\n";
    assert_eq!(text, expected);
}
