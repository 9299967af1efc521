//! Leaving outputs off the chart, the filters, Leo's shortcut and remembered steps change no
//! result.
//!
//! Each test parses the same sentences with an optimisation switched on and off. The parser that
//! has it on is reused, and is also compared with a new one, which remembers nothing of earlier
//! sentences.

use fastrand::Rng;

use super::model::{NAMES, pick};
use super::{brackets, load, parse, parser, seeds, sentences, trees};
use crate::chart::{Parser, Settings};
use crate::semantics::Writer;
use crate::term::Heap;
use crate::text::Limits;

/// Limits that are low enough to end soon where a random grammar would go on for ever.
pub fn settings() -> Settings {
    Settings {
        limits: Limits { categories: 60, term_size: 300, edges: 20_000, ..Limits::default() },
        ..Settings::default()
    }
}

/// What a parser makes of a sentence.
#[derive(Debug, PartialEq)]
struct Outcome {
    count: String,
    /// The brackets and the root category of each parse, if the parses are few.
    parses: Vec<String>,
}

impl Outcome {
    /// Gives `None` if the parser stops at a limit.
    fn of(parser: &mut Parser, words: &[&str]) -> Option<Outcome> {
        parse(parser, words).ok()?;
        let count = parser.count().unwrap();
        let most = count.to_usize().filter(|&count| count < 60).unwrap_or(0);

        let mut parses = Vec::new();
        for tree in trees(parser, most) {
            let mut heap = Heap::default();
            let root = tree.instantiate(&mut heap).nodes[0];
            let operators = &parser.grammar().dialect.operators;
            let root = Writer::new(operators).singletons(&heap, &[root]).write(&heap, root);
            parses.push(format!("{} {root}", brackets(&tree)));
        }
        Some(Outcome { count: count.to_string(), parses })
    }
}

/// Compares the usual parser with one that has the settings `plain`, and with a new one for each
/// sentence. Gives the number of sentences that parsed.
pub fn compare(
    text: &str,
    plain: Settings,
    sentences: impl Iterator<Item = Vec<&'static str>>,
) -> usize {
    let grammar = load(text).unwrap();
    let settings = Settings { limits: plain.limits.clone(), ..settings() };
    let mut usual = parser(&grammar, settings.clone());
    let mut plain = parser(&grammar, plain);

    let mut parsed = 0;
    for words in sentences {
        let Some(mut ours) = Outcome::of(&mut usual, &words) else { continue };
        assert_eq!(
            Some(&ours),
            Outcome::of(&mut parser(&grammar, settings.clone()), &words).as_ref(),
            "a new parser differs on {words:?}:\n{text}"
        );

        let Some(mut theirs) = Outcome::of(&mut plain, &words) else { continue };
        ours.parses.sort();
        theirs.parses.sort();
        assert_eq!(ours, theirs, "{words:?}:\n{text}");
        parsed += usize::from(ours.count != "0");
    }
    parsed
}

/// A term over `variables` that is nested at most `depth` deep.
pub fn term(rng: &mut Rng, variables: &[String], depth: usize) -> String {
    match rng.u8(..if depth == 0 { 5 } else { 10 }) {
        _ if variables.is_empty() => pick(rng, &["x", "y", "_"]).into(),
        0 => pick(rng, &["x", "y"]).into(),
        1..5 => variables[rng.usize(..variables.len())].clone(),
        5..7 => format!("f({})", term(rng, variables, depth - 1)),
        _ => format!("g({}, {})", term(rng, variables, depth - 1), term(rng, variables, depth - 1)),
    }
}

/// A grammar whose rules mostly build their first argument, and now and then look at it.
pub fn building_grammar(rng: &mut Rng) -> String {
    let has_features = rng.bool();
    let category = |name: &str, built: &str, agreed: &str| {
        if has_features {
            format!("{name}{{t: {built}, n: {agreed}}}")
        } else {
            format!("{name}({built}, {agreed})")
        }
    };
    let mut text = String::new();
    for index in 0..rng.usize(4..8) {
        let mut body = Vec::new();
        let mut variables = Vec::new();
        for position in 0..pick(rng, &[1, 1, 2, 2, 3]) {
            let name = pick(rng, &NAMES);
            let agreed = pick(rng, &["N", "N", "_", "_", "x"]);
            let variable = if rng.u8(..25) == 0 {
                pick(rng, &["V0", "N", "f(_)"]).into()
            } else {
                format!("V{position}")
            };
            body.push(match rng.u8(..12) {
                0..4 => pick(rng, &["[a]", "[b]"]).into(),
                4 => format!("[{variable}]"),
                5 => format!(
                    "({} | {})",
                    category(name, &variable, agreed),
                    category(pick(rng, &NAMES), &variable, "_")
                ),
                _ => category(name, &variable, agreed),
            });
            if body[position].contains(&variable) {
                variables.push(variable);
            }
        }

        if rng.u8(..6) == 0 {
            variables.push("N".into());
        }
        let mut built = term(rng, &variables, 2);
        if rng.u8(..4) == 0 {
            body.push(format!("{{ T = {built} }}"));
            built = "T".into();
        }
        let name = if index == 0 { "s" } else { pick(rng, &NAMES) };
        text += &format!(
            "{} --> {}.\n",
            category(name, &built, pick(rng, &["N", "N", "x", "y"])),
            body.join(", ")
        );
    }
    text
}

#[test]
fn outputs_may_stay_off_the_chart() {
    let plain = Settings { strips_outputs: false, ..settings() };
    let mut parsed = 0;
    for text in seeds(400).map(|seed| building_grammar(&mut Rng::with_seed(seed))) {
        if !load(&text).unwrap().outputs.is_empty() {
            parsed += compare(&text, plain.clone(), sentences(3));
        }
    }
    assert!(parsed > 200, "the grammars are too tame: {parsed}");
}

#[test]
fn filters_and_shortcuts_lose_nothing() {
    compare_filters(&["[a]", "[a]", "[b]", "[_]", "[]"], settings().limits);
}

#[test]
fn nor_do_they_where_categories_run_in_prologs_order() {
    // Many of these grammars loop, as they would in Prolog.
    let limits = Limits { inferences: 3000, ..settings().limits };
    compare_filters(&["[a]", "[a]", "[b]", "[_]", "[]", "!", "\\+ [b]"], limits);
}

/// Compares parsing with and without filters, on random grammars whose bodies are categories and
/// `others`.
fn compare_filters(others: &[&'static str], limits: Limits) {
    let plain = Settings { filters: false, limits, ..settings() };
    let mut parsed = 0;
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let symbol = |rng: &mut Rng| {
            let name = format!("{}({})", pick(rng, &NAMES), pick(rng, &["N", "N", "_", "x", "y"]));
            if rng.bool() { name } else { pick(rng, others).into() }
        };
        let mut text = format!("s(N) --> [a], {}(N).\n", pick(rng, &NAMES));
        for _ in 0..rng.usize(3..7) {
            let pushback = if rng.u8(..6) == 0 {
                format!(", {}", pick(rng, &["[a]", "[b]", "p(N)", "q(x)"]))
            } else {
                String::new()
            };
            let body: Vec<String> = (0..rng.usize(1..3)).map(|_| symbol(rng)).collect();
            text += &format!(
                "{}({}){pushback} --> {}.\n",
                pick(rng, &NAMES),
                pick(rng, &["N", "N", "x", "y"]),
                body.join(", ")
            );
        }

        // These are long enough for Leo's shortcut to be taken.
        let long = [
            vec!["a"; 20],
            [vec!["a"; 19], vec!["b"]].concat(),
            [vec!["a"; 18], vec!["b", "a"]].concat(),
        ];
        parsed += compare(&text, plain.clone(), sentences(3).chain(long));
    }
    assert!(parsed > 300, "the grammars are too tame: {parsed}");
}
