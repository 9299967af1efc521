//! `kakari::generation`.

use kakari::generation::{GenerationOptions, Order, Sentences, Unit};
use kakari::{Cancellation, Grammar};

const NESTED: &str = "s --> [a], [b] | [a], s, [b].";

fn sentences(rules: &str, options: &GenerationOptions) -> Sentences {
    Sentences::new(&Grammar::from_text("g.dcg", rules).unwrap(), options).unwrap()
}

fn first(count: usize, sentences: Sentences) -> Vec<String> {
    sentences.take(count).map(Result::unwrap).collect()
}

#[test]
fn an_infinite_language_is_listed_lazily() {
    let all = sentences(NESTED, &GenerationOptions::default());
    assert_eq!(first(3, all), ["a b", "a a b b", "a a a b b b"]);
}

#[test]
fn a_finite_language_ends_and_obeys_cuts() {
    let all = sentences("s --> w, !, [z]. w --> [x] | [x], [y].", &GenerationOptions::default());
    assert_eq!(first(10, all), ["x z"]);
}

#[test]
fn the_length_and_the_unit_can_be_set() {
    let mut options = GenerationOptions::default();
    options.max_length = Some(4);
    options.unit = Some(Unit::Chars);
    assert_eq!(first(10, sentences(NESTED, &options)), ["ab", "aabb"]);
}

#[test]
fn a_seed_decides_the_random_sentences() {
    let with_seed = |seed| {
        let mut options = GenerationOptions::default();
        options.order = Order::Random { seed };
        first(20, sentences(NESTED, &options))
    };
    assert_eq!(with_seed(1), with_seed(1));
    assert_ne!(with_seed(1), with_seed(2));
}

#[test]
fn cancelling_ends_the_sentences_with_one_error() {
    let cancellation = Cancellation::new();
    let mut options = GenerationOptions::default();
    options.parsing.limits.cancellation = Some(cancellation.clone());
    let mut all = sentences(NESTED, &options);
    assert!(all.next().unwrap().is_ok());

    cancellation.cancel();
    assert!(all.next().unwrap().unwrap_err().is_limit());
    assert!(all.next().is_none());
}
