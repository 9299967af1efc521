//! Leaving outputs off the chart, the filters, Leo's shortcut and remembered steps change no result.

use fastrand::Rng;

use super::model::{NAMES, pick};
use super::parses::brackets;
use super::{load, parse, parser, seeds, sentences, trees};
use crate::chart::{Parser, Settings};
use crate::logic::Writer;
use crate::term::Heap;
use crate::text::Limits;

pub fn settings() -> Settings {
    Settings {
        limits: Limits { categories: 60, term_size: 300, edges: 20_000, ..Limits::default() },
        ..Settings::default()
    }
}

/// The count, and while they are few the parses with all their categories; `None` at a limit.
fn result(parser: &mut Parser, words: &[&str]) -> Option<(String, Vec<String>)> {
    parse(parser, words).ok()?;
    let (count, operators) = (parser.count().unwrap(), parser.grammar().dialect.operators.clone());
    let write = |tree: crate::forest::Tree| {
        let mut heap = Heap::default();
        let terms = tree.load(&mut heap).0;
        let root = Writer::new(&operators).singletons(&heap, &terms[..1]).write(&heap, terms[0]);
        format!("{} {root}", brackets(&tree))
    };
    let most = count.to_usize().filter(|&count| count < 60).unwrap_or(0);
    Some((count.to_string(), trees(parser, most).into_iter().map(write).collect()))
}

/// Compares the usual parser with a `plain` one, and gives the number of sentences that parsed.
fn compare(
    text: &str,
    plain: Settings,
    sentences: impl Iterator<Item = Vec<&'static str>>,
) -> usize {
    let (grammar, settings) =
        (load(text).unwrap(), Settings { limits: plain.limits.clone(), ..settings() });
    let (mut usual, mut plain, mut parsed) =
        (parser(&grammar, settings.clone()), parser(&grammar, plain), 0);
    for words in sentences {
        let Some(mut ours) = result(&mut usual, &words) else { continue };
        assert_eq!(
            Some(&ours),
            result(&mut parser(&grammar, settings.clone()), &words).as_ref(),
            "a new parser differs on {words:?}:\n{text}"
        );
        let Some(mut theirs) = result(&mut plain, &words) else { continue };
        ours.1.sort();
        theirs.1.sort();
        assert_eq!(ours, theirs, "{words:?}:\n{text}");
        parsed += usize::from(ours.0 != "0");
    }
    parsed
}

fn term(rng: &mut Rng, variables: &[String], depth: usize) -> String {
    match rng.u8(..if depth == 0 { 5 } else { 10 }) {
        _ if variables.is_empty() => pick(rng, &["x", "y", "_"]).into(),
        0 => pick(rng, &["x", "y"]).into(),
        1..5 => variables[rng.usize(..variables.len())].clone(),
        5..7 => format!("f({})", term(rng, variables, depth - 1)),
        _ => format!("g({}, {})", term(rng, variables, depth - 1), term(rng, variables, depth - 1)),
    }
}

/// Rules that mostly build their first argument, and now and then look at it.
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
        let (mut body, mut variables) = (Vec::new(), Vec::new());
        for place in 0..pick(rng, &[1, 1, 2, 2, 3]) {
            let (name, agreed) = (pick(rng, &NAMES), pick(rng, &["N", "N", "_", "_", "x"]));
            let variable = if rng.u8(..25) == 0 {
                pick(rng, &["V0", "N", "f(_)"]).into()
            } else {
                format!("V{place}")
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
            variables.extend(body[place].contains(&variable).then_some(variable));
        }
        variables.extend((rng.u8(..6) == 0).then(|| "N".into()));
        let mut built = term(rng, &variables, 2);
        if rng.u8(..4) == 0 {
            body.push(format!("{{ T = {} }}", std::mem::replace(&mut built, "T".into())));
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
    let (mut parsed, plain) = (0, Settings { strips_outputs: false, ..settings() });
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

/// On random grammars whose bodies are categories and `others`.
fn compare_filters(others: &[&'static str], limits: Limits) {
    let (mut parsed, plain) = (0, Settings { filters: false, limits, ..settings() });
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let symbol = |rng: &mut Rng| {
            let name = format!("{}({})", pick(rng, &NAMES), pick(rng, &["N", "N", "_", "x", "y"]));
            if rng.bool() { name } else { pick(rng, others).into() }
        };
        let mut text = format!("s(N) --> [a], {}(N).\n", pick(rng, &NAMES));
        for _ in 0..rng.usize(3..7) {
            let pending = if rng.u8(..6) == 0 {
                format!(", {}", pick(rng, &["[a]", "[b]", "p(N)", "q(x)"]))
            } else {
                String::new()
            };
            let body: Vec<String> = (0..rng.usize(1..3)).map(|_| symbol(rng)).collect();
            text += &format!(
                "{}({}){pending} --> {}.\n",
                pick(rng, &NAMES),
                pick(rng, &["N", "N", "x", "y"]),
                body.join(", ")
            );
        }
        let long = [
            vec!["a"; 20],
            [vec!["a"; 19], vec!["b"]].concat(),
            [vec!["a"; 18], vec!["b", "a"]].concat(),
        ];
        parsed += compare(&text, plain.clone(), sentences(3).chain(long));
    }
    assert!(parsed > 300, "the grammars are too tame: {parsed}");
}
