//! Values that go down into phrases as well as up may stay off the chart, and no result changes.
//!
//! The random grammars are attribute grammars with faults: now and then a value is supplied twice,
//! is built into itself, or is looked at. Each is parsed with and without its outputs on the chart.

use fastrand::Rng;

use super::model::{NAMES, pick};
use super::shortcuts::{compare, settings, term};
use super::{load, seeds, sentences};
use crate::chart::Settings;

/// Ways of writing a category with a value that goes down, one that goes up, and one that agrees.
const SHAPES: [&str; 5] = [
    "(DOWN^UP, AGREED)",
    "(DOWN, UP, AGREED)",
    "((AGREED^DOWN)^UP)",
    "{head: {n: AGREED, out: UP}, in: DOWN}",
    "([n:AGREED, sem:DOWN^UP])",
];

const PREDICATES: &str = "
    join(A, B, g(A, B)).
    either(A, _, A).  either(_, B, f(B)).
    reduce(A^B, A, B).
    wrap(A, B) :- B = f(A).
    test(A, A) :- A \\== x.
";

struct Generator<'a> {
    rng: &'a mut Rng,
    shape: &'static str,
    /// One in this many choices is a fault.
    rarity_of_faults: u8,
}

impl Generator<'_> {
    fn is_fault(&mut self) -> bool {
        self.rng.u8(..self.rarity_of_faults) == 0
    }

    fn category(&mut self, name: &str, down: &str, up: &str) -> String {
        let agreed = pick(self.rng, &["N", "N", "_", "_", "_", "x"]);
        let parts = self.shape.replace("AGREED", agreed);
        format!("{name}{}", parts.replace("DOWN", down).replace("UP", up))
    }

    /// A term over the values that are known so far or, by a fault, over any.
    fn value(&mut self, known: &[String]) -> String {
        if self.is_fault() {
            return term(self.rng, &["In", "V0", "V1", "N"].map(String::from), 1);
        }
        term(self.rng, known, 1)
    }

    /// A part of a body that gives `result` a value, if it is no word.
    fn part(&mut self, known: &[String], result: &str) -> String {
        let one = self.value(known);
        let other = self.value(known);
        let result = if self.is_fault() { self.value(known) } else { result.into() };
        let name = pick(self.rng, &NAMES);
        match self.rng.u8(..24) {
            0..8 => pick(self.rng, &["[a]", "[b]"]).into(),
            8 => format!("{{ {}({one}, {other}, {result}) }}", pick(self.rng, &["join", "either"])),
            9 => format!("{{ reduce(A^g(A, {one}), {other}, {result}) }}"),
            10 => format!("{{ wrap({one}, {result}) }}"),
            11 => format!("{{ {result} = {one} }}"),
            12 if self.is_fault() => format!("{{ test({one}, {result}) }}"),
            13 if self.is_fault() => format!("star(([a], {}))", self.category(name, &one, &result)),
            14 => {
                let first = self.category(name, &one, &result);
                format!("({first} | [b], {})", self.category("s", &other, &result))
            }
            _ => self.category(name, &one, &result),
        }
    }

    fn rule(&mut self, name: &str) -> String {
        let mut known = vec!["In".to_string()];
        let mut body = Vec::new();
        for index in 0..pick(self.rng, &[1, 2, 2, 3]) {
            let result = format!("V{index}");
            let part = self.part(&known, &result);
            // Values flow in any order between the daughters.
            body.insert(self.rng.usize(..=body.len()), part);
            known.push(result);
        }
        let down = if self.is_fault() { "f(In)" } else { "In" };
        let up = self.value(&known);
        format!("{} --> {}.\n", self.category(name, down, &up), body.join(", "))
    }

    fn entry(&mut self, name: &str) -> String {
        let up = self.value(&["In".to_string()]);
        let word = pick(self.rng, &["a", "b"]);
        let category = self.category(name, "In", &up);
        match self.rng.u8(..8) {
            0 => format!("{word} := {category} :- ( N = x | N = y ).\n"),
            1 if self.is_fault() => format!("{word} := {category} :- ( In = x | In = f(_) ).\n"),
            _ => format!("{word} := {category}.\n"),
        }
    }
}

fn attribute_grammar(rng: &mut Rng) -> String {
    let shape = pick(rng, &SHAPES);
    let rarity_of_faults = pick(rng, &[8, 20, 100]);
    let rule_count = rng.usize(2..5);
    let mut generator = Generator { rng, shape, rarity_of_faults };

    let mut text = generator.rule("s");
    for _ in 0..rule_count {
        let name = pick(generator.rng, &NAMES);
        text += &generator.rule(name);
    }
    for name in NAMES {
        text += &generator.entry(name);
    }
    text + PREDICATES
}

#[test]
fn values_that_go_down_may_stay_off_the_chart() {
    let plain = Settings { strips_outputs: false, ..settings() };
    let mut parsed = 0;
    for text in seeds(120).map(|seed| attribute_grammar(&mut Rng::with_seed(seed))) {
        let grammar = load(&text).unwrap_or_else(|| panic!("does not load:\n{text}"));
        if grammar.nonterminal_ids().any(|id| grammar.outputs.are_passed_to(id)) {
            parsed += compare(&text, plain.clone(), sentences(3));
        }
    }
    assert!(parsed > 150, "the grammars are too tame: {parsed}");
}
