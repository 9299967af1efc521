//! The choices among a sentence's parses, put into words.

use num_bigint::BigUint;
use serde_json::{Value, json};

use super::choices::{Alternative, Choice, Choices, Constituent, Way};
use crate::explain::why::names;
use crate::explain::why::words::{MAX_DAUGHTERS, Words, spaced};
use crate::explain::why::{Finding, FindingKind};
use crate::grammar::Grammar;
use crate::text::{Place, Remedy};

/// The most ways of one choice that get a label.
const MAX_WAYS_SHOWN: usize = 4;

/// Says how many choices there are, of which the first `told` will follow.
pub fn overview(choices: &Choices, told: usize) -> String {
    let found = choices.found.len();
    if choices.is_complete && found == 1 {
        return "one choice tells them apart".into();
    }
    if choices.is_complete && found == told {
        return format!("{found} choices tell them apart");
    }
    let or_more = if choices.is_complete { "" } else { " or more" };
    let which = if told == 1 { "this one does".into() } else { format!("these {told} do") };
    format!("of the {found}{or_more} choices that tell them apart, {which} most")
}

pub fn finding(choice: &Choice, grammar: &Grammar, words: &Words) -> Finding {
    let Choice { phrase, alternatives, .. } = choice;
    let vertices = phrase.vertices();
    let category = name(grammar, *phrase);
    let subject = if vertices.is_empty() {
        format!("the gap before word {}", words.number(vertices.start))
    } else {
        format!("`{}`", words.text(&vertices))
    };
    let what = category.map_or("a phrase".into(), |name| format!("`{name}`"));
    let message = format!("{subject} is {what} in {} ways", alternatives.len());
    let mut finding = Finding::new(FindingKind::Choice, message);

    let (shown, others) = alternatives.split_at(alternatives.len().min(MAX_WAYS_SHOWN));
    for Alternative { way, parses } in shown {
        let unit = if *parses == 1u8.into() { "parse" } else { "parses" };
        let place = rule_place(grammar, way).unwrap_or_else(|| words.place(&vertices));
        finding =
            finding.label(place, format!("{parses} {unit}: {}", described(grammar, words, way)));
    }
    if !others.is_empty() {
        let parses: BigUint = others.iter().map(|each| &each.parses).sum();
        finding.note.advise(Remedy::SeeAllParses(parses.to_string()));
    }

    let fact = |Alternative { way, parses }: &Alternative| {
        json!({
            "parses": parses.to_string(),
            "rule": rule_place(grammar, way).map(|place| place.to_string()),
            "daughters": described(grammar, words, way),
        })
    };
    finding
        .fact("words", words.numbers(&vertices))
        .fact("category", category)
        .fact("ways", alternatives.iter().map(fact).collect::<Value>())
}

/// A word has no name, and nor has a sign.
fn name(grammar: &Grammar, constituent: Constituent) -> Option<&'static str> {
    let id = constituent.nonterminal.filter(|_| !grammar.signs.are_parsed())?;
    Some(grammar.nonterminal(id).name.name())
}

fn rule_place(grammar: &Grammar, way: &Way) -> Option<Place> {
    let rule = way.rule?;
    let name_span = grammar.signs.instance_of(rule).map(|instance| instance.name_span);
    Some(grammar.sources.place(name_span.unwrap_or(grammar.rule(rule).body_span)))
}

/// A way as its daughters, such as `v[saw] np[a girl]`.
fn described(grammar: &Grammar, words: &Words, way: &Way) -> String {
    let Some(rule) = way.rule else { return "found in Prolog's order".into() };
    if let Some(instance) = grammar.signs.instance_of(rule) {
        let phrases = way.daughters.iter().filter(|daughter| daughter.nonterminal.is_some());
        let phrases = phrases.map(|phrase| format!(" [{}]", words.text(&phrase.vertices())));
        return format!("by {}{}", names::described(instance), phrases.collect::<String>());
    }
    let bracketed =
        |&daughter: &Constituent| words.bracketed(name(grammar, daughter), &daughter.vertices());
    let daughters = spaced(way.daughters.iter().map(bracketed).collect(), MAX_DAUGHTERS);
    match way.result {
        0 if grammar.rule(rule).is_entry => "by this entry".into(),
        0 if way.daughters.is_empty() => "empty".into(),
        0 => daughters,
        result => format!("{daughters}, with result {} of this rule", result + 1),
    }
}
